"""Finds a solution, a best one, or all of them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pbenc.limits import decimal_text
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.first_solution import follow_hint, trivial_solution
from pbenc.optimise.portfolio import optimise
from pbenc.optimise.session import Session
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options
from pbenc.solvers.answer import Status
from pbenc.solvers.backend import Solver


class Progress(NamedTuple):
    solution: bytearray | None = None  # if it is better than all before it
    bound: int | None = None  # no solution has a better objective
    core: list[int] | None = None  # if there is no solution: the assumptions that conflict, or None for all


def solve_problem(problem: Problem, options: Options, solver: Solver, hint: Sequence[int] = ()) -> Iterator[Progress]:
    """It ends once the last solution is proved best, or there is proved to be none."""
    known = trivial_solution(problem) if problem.objective and not hint and options.encoding == "auto" else None
    if problem.objective:
        yield Progress(known, problem.objective.sense * problem.objective.costs().offset)
    yield from solve_session(Session(problem, options, solver), hint, known)


class OutOfWork(Exception):
    """A search has done the work that it was allowed. Its argument is the best solution so far, or None."""


def solve_session(
    session: Session, hint: Sequence[int] = (), known: bytearray | None = None, work: float = math.inf
) -> Iterator[Progress]:
    """As `solve_problem`, for solutions that are better than the known one. Raises `OutOfWork` after so much."""
    end = session.work() + session.backend.backlog + work
    bounds, objective = CostBounds(session), session.problem.objective
    if known is not None:
        bounds.offer(known)
    lower, upper = -1, bounds.upper

    def news() -> Iterator[Progress]:
        nonlocal lower, upper
        if bounds.upper < upper or bounds.lower > lower:
            bound = objective.sense * (bounds.lower + session.costs.offset) if objective else None
            yield Progress(bounds.incumbent if bounds.upper < upper else None, bound)
        lower, upper = bounds.lower, bounds.upper

    if hint and follow_hint(session, hint):
        bounds.offer(session.solution())
    elif not bounds.costs and known is None:
        bounds.attempt(0, [], None)
    yield from news()
    for _ in optimise(bounds):
        yield from news()
        if session.work() > end and not bounds.have_met:
            raise OutOfWork(bounds.incumbent)
    yield from news()
    if bounds.incumbent is None:
        yield Progress(core=bounds.core)


def all_solutions(problem: Problem, options: Options, solver: Solver, variables: Sequence[int]) -> Iterator[bytearray]:
    """One solution for each assignment of the variables that has any."""
    session = Session(problem, options, solver)
    while session.solve():
        values = session.solution()
        yield values
        session.exclude(values, variables)


def status_of(has_objective: bool, found: bool, finished: bool) -> Status:
    """What is known after some of `solve_problem`, or all if `finished`."""
    if not found:
        return "UNSATISFIABLE" if finished else "UNKNOWN"
    return "OPTIMUM" if finished and has_objective else "SATISFIABLE"


def describe_gap(objective: float | None, bound: float | None, scale: int = 1) -> str:
    known = {"objective": objective, "bound": bound}
    words = [f"{name} {decimal_text(value, scale)}" for name, value in known.items() if value is not None]
    if objective is not None and bound is not None:
        words.append(f"gap {abs(objective - bound) / max(abs(objective), abs(bound), 1):.1%}")
    return ", ".join(words)
