"""A first solution, before the objective has cost any clause."""

from collections.abc import Sequence

from pbenc.problem.problem import Problem
from pbenc.solve import tuning
from pbenc.solve.session import Session


def trivial_solution(problem: Problem) -> bytearray | None:
    """The first that is a solution of: all false or all true where nothing costs, and the cheap values elsewhere."""
    costs = problem.costs()
    for cheap in (costs, {}):
        for value in (0, 1):
            values = bytearray([0]) + bytearray([value]) * problem.variables
            for lit in cheap:
                values[abs(lit)] = lit < 0
            if problem.fault(values) is None:
                return values
    return None


def follow_hint(session: Session, hint: Sequence[int]) -> bool:
    """Look for a model with as much of the hint as is quickly seen to fit."""
    session.backend.prefer(list(hint))
    for _ in range(tuning.HINT_REPAIRS):
        answer = session.solve(hint, tuning.HINT_CONFLICTS) if hint else None
        if answer is not False:
            return bool(answer)
        if not (blamed := set(session.blamed(hint))):
            break
        hint = [lit for lit in hint if lit not in blamed]
    return False
