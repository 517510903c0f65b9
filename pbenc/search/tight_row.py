"""A decision with one long, tight row is an optimisation that may stop early, and the optimiser is good at those."""

from collections import deque
from collections.abc import Iterator

from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.session import Session
from pbenc.optimise.solving import Progress, close_gap
from pbenc.presolve.driver import Presolved
from pbenc.presolve.tight_bound import objective_row
from pbenc.problem.problem import Objective, Problem
from pbenc.search.table import Line


def tight_row(problem: Problem, presolved: Presolved) -> int | None:
    """Its index. It stands out, and the relaxation leaves it little slack."""
    inequality = objective_row(presolved.structure) if presolved.implied and not problem.derived else None
    if inequality is None:
        return None
    index, _ = presolved.structure.inequalities.origin(inequality)
    return None if problem.rows[index].when or problem.rows[index].iff else index


class AsOptimisation:
    """Pushes that row's sum towards its bound, under the other rows."""

    def __init__(self, problem: Problem, index: int, line: Line) -> None:
        lits, weights, op, bound, *_ = problem.rows[index]
        rest = problem.snapshot()
        rest.rows.truncate(index)
        rest.rows.extend(problem.rows.since(index + 1))
        sense = 1 if op[0] == "<" else -1
        self._excess = Objective(lits, [sense * each for each in weights], (op[-1] != "=") - sense * bound)
        rest.objective = self._excess
        self.session = Session(rest, line.options._replace(searches="all", native_counts=False), line.optimiser)

    def steps(self) -> Iterator[Progress]:
        """They end with a solution of all rows, or once there is proved to be none."""
        for solution, bound, *_ in close_gap(CostBounds(self.session), deque()):
            if solution is not None and self._excess.value(solution) <= 0:
                yield Progress(solution)
                return
            if bound is not None and bound > 0:
                return
            yield Progress()
