"""Finds a solution, a best one, or all of them."""

from collections.abc import Iterator, Sequence

from pbenc.problem.problem import Problem, Status
from pbenc.problem.translate import Options
from pbenc.solve.gap import Gap
from pbenc.solve.optimise import optimise
from pbenc.solve.session import Session


def better_solutions(problem: Problem, options: Options, solver: str) -> Iterator[bytearray]:
    """A solution, or with an objective each better one."""
    session = Session(problem, options, solver)
    if session.costs.by_literal:
        yield from optimise(Gap(session))
    elif session.backend.solve():
        yield session.solution()


def all_solutions(problem: Problem, options: Options, solver: str, variables: Sequence[int]) -> Iterator[bytearray]:
    """One solution for each assignment of the variables that has any."""
    session = Session(problem, options, solver)
    while session.backend.solve():
        values = session.solution()
        yield values
        session.exclude(values, variables)


def status_of(has_objective: bool, found: bool, finished: bool) -> Status:
    """What is known after some of `better_solutions`, or all if `finished`."""
    if not found:
        return "UNSATISFIABLE" if finished else "UNKNOWN"
    return "OPTIMUM" if finished and has_objective else "SATISFIABLE"
