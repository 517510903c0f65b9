"""Finds a solution, a best one, or all of them."""

from collections.abc import Callable, Iterator, Sequence

from pbenc.problem.problem import Status
from pbenc.solve.backend import OutOfTime
from pbenc.solve.optimise import Optimiser
from pbenc.solve.session import Session


def solve(session: Session, report: Callable[[bytearray], None]) -> Status:
    """Report a solution, or with an objective each better one, and return what is known at the end."""
    objective = session.problem.objective
    found = False

    def note(values: bytearray) -> None:
        nonlocal found
        found = True
        report(values)

    try:
        session.load()
        if costs := session.presolved.costs:
            Optimiser(session, costs, note).run()
        elif session.backend.solve():
            note(session.solution())
    except OutOfTime:
        return "SATISFIABLE" if found else "UNKNOWN"
    return "UNSATISFIABLE" if not found else "OPTIMUM" if objective else "SATISFIABLE"


def all_solutions(session: Session, variables: Sequence[int]) -> Iterator[bytearray]:
    """One solution for each assignment of the variables that has any."""
    session.load()
    while session.backend.solve():
        values = session.solution()
        yield values
        session.exclude(values, variables)
