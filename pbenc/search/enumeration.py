"""All solutions, in time linear in their number.

A clause for each solution found would slow every later call. So they are blocked only within a cube, under a selector.
Once a cube has many, it is split on the variable that divides them most evenly, and its clauses are retired.
"""

from collections.abc import Iterator, Sequence

from pbenc._core.io.buffer import excluding
from pbenc.optimise.session import checked
from pbenc.search import tuning
from pbenc.search.kept import Kept
from pbenc.search.worker import Worker

MAX_SELECTORS = 8  # and more in a large solver, before a new one takes over. Each lengthens every later model.


def other_solutions(
    worker: Worker, first: bytearray, variables: Sequence[int], assumptions: Sequence[int]
) -> Iterator[bytearray]:
    """One for each other assignment of the variables that has any. What the problem gains meanwhile counts."""
    kept, problem, selectors = worker.kept(), worker.problem, 0
    pending = [(list(assumptions), list(variables), [first])]  # cubes, their open variables and their solutions so far
    while pending:
        cube, free, found = pending.pop()
        if (selectors := selectors + 1) > MAX_SELECTORS + worker.variables // 4:
            kept, selectors = worker.kept(afresh=True), 1
        selector = kept.catch_up().new_literal()
        try:
            _block(kept, selector, free, found)
            while len(found) < tuning.BLOCKED_SOLUTIONS and kept.session.backend.solve([*cube, selector]):
                found.append(checked(problem, kept.session.backend.values(problem.variables)))
                yield found[-1][:]
                kept.catch_up()
                _block(kept, selector, free, found[-1:])
        finally:
            kept.retired.append(selector)
        if len(found) >= tuning.BLOCKED_SOLUTIONS:
            var = _most_even(free, found)
            rest = [each for each in free if each != var]
            pending += [([*cube, lit], rest, [each for each in found if each[var] == (lit > 0)]) for lit in (var, -var)]


def _most_even(variables: list[int], solutions: list[bytearray]) -> int:
    size = min(map(len, solutions))  # the problem may have grown between them
    table = b"".join([each[:size] for each in solutions])
    return min(variables, key=lambda var: abs(2 * table[var::size].count(1) - len(solutions)))


def _block(kept: Kept, selector: int, variables: list[int], solutions: list[bytearray]) -> None:
    for values in solutions:
        kept.session.backend.add_clause(excluding(values, variables, selector))
