"""The searches on a model's record. Each lowers it first, so that a time limit covers that too."""

import contextlib
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from pbenc._core.model.expressions import Store
from pbenc.errors import InvalidConstraintError
from pbenc.model.lowering import Lowered, Undecided
from pbenc.model.objective import Goal, Relation, with_objective
from pbenc.problem.translate import Options
from pbenc.search.searcher import all_solutions, solve_problem
from pbenc.solvers.backend import SolverName
from pbenc.solvers.child import T
from pbenc.solvers.running import Runner

Hint = Sequence[tuple[int, int]]  # variables and values
Gap = int | Fraction


class Task(NamedTuple):
    goals: list[Goal]
    hint: Hint = ()
    gap: Gap = 0


class News(NamedTuple):
    """As `Progress`, with a value for each variable of the store, and the places of the assumptions in the core."""

    values: list[int] | None = None
    bound: int | None = None
    core: list[int] | None = None
    remark: str = ""
    rank: int = 0  # of the goal that the bound is for
    leaves_gap: bool = False  # in the last news: the search has ended without a proof


# A search for one goal or for any solution, under further rows, from a hint.
GoalSearch = Callable[[Goal | None, list[Relation], Hint], Generator[News, None, None]]


def runner_for(
    search: Callable[..., Iterator[T]], options: Options, solver: SolverName | None, stays: bool = False
) -> Runner[T]:
    return Runner(search, solver, "pbenc.presolve.relaxation" if options.implied_row else "", stays)


def lexicographic(task: Task, search_for: GoalSearch) -> Generator[News, None, None]:
    """Optimise each goal in turn, while those before it keep the values that they have reached."""
    goals, hint, gap = task
    if not goals:
        yield from search_for(None, [], hint)
    best, leaves_gap = None, False
    limits: list[Relation] = []
    for rank, goal in enumerate(goals):
        value = goal.value(best) if best else None
        with contextlib.closing(search_for(goal, limits, hint)) as search:
            for values, bound, core, remark, *_ in search:
                if values and (value is None or goal.sense * (goal.value(values) - value) < 0):
                    best, value = values, goal.value(values)
                yield News(values if values is best else None, bound, core, remark, rank)
                if value is not None and bound is not None and 0 < abs(value - bound) <= gap * abs(bound):
                    leaves_gap = True
                    break
        if best is None or value is None:
            return
        limits.append(goal.at_least_as_good(value))
        hint = list(enumerate(best))[1:]
    if leaves_gap:
        yield News(rank=len(goals) - 1, leaves_gap=True)


def solve_afresh(store: Store, options: Options, solver: SolverName | None, task: Task) -> Iterator[News]:
    """Each goal gets an encoding of its own, so that presolve and the relaxation see the limits on the others."""

    def search_for(goal: Goal | None, limits: list[Relation], hint: Hint) -> Generator[News, None, None]:
        lowered = Lowered(with_objective(store, goal, limits), may_cap=True)
        is_sure = not lowered.is_capped
        search = solve_problem(lowered.problem, options, solver, lowered.hint_literals(hint))
        for solution, bound, _, remark in search:
            if is_sure := is_sure or solution is not None:
                yield News(None if solution is None else lowered.values(solution), bound, None, remark)
        if not is_sure:
            raise Undecided

    return lexicographic(task, search_for)


def enumerate_values(
    store: Store, shown: Sequence[int], goals: list[Goal], options: Options, solver: SolverName | None
) -> Iterator[list[int]]:
    """With goals, only the solutions that are best by all of them."""
    limits = []
    if goals:
        try:
            found = deque((each.values for each in solve_afresh(store, options, solver, Task(goals)) if each.values), 1)
        except Undecided:
            raise InvalidConstraintError("no optimum was found; give the objective's variables bounds") from None
        if not found:
            return
        limits = [goal.at_least_as_good(goal.value(found[0])) for goal in goals]
    lowered = Lowered(with_objective(store, None, limits), shown)
    yield from map(lowered.values, all_solutions(lowered.problem, options, solver, lowered.shown_literals()))
