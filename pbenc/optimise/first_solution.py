"""Ways to a first solution, before the objective has cost any clause: a trivial or lucky one, a hint, or a plain call.

Every solution is checked against the problem's rows, so a wrong hint only costs time.
"""

from collections.abc import Sequence

from pbenc._core.presolve.structure import Inequalities, lucky_assignments
from pbenc.optimise import tuning
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.scheduler import LINEAR_SHARE, Priority, Search
from pbenc.optimise.session import Session
from pbenc.problem.problem import Problem

HINT_CONFLICTS = 10_000  # for completing a hint, so that a wrong one costs little
HINT_REPAIRS = 100  # times that a part of it may be dropped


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


def lucky_solution(problem: Problem) -> bytearray | None:
    """One that lucky phases find, whatever it costs."""
    (rows := problem.rows.copy()).extend(problem.clauses)
    found = lucky_assignments(Inequalities(rows), problem.variables)
    return next((values for values in found if problem.fault(values) is None), None)


def follow_hint(session: Session, hint: Sequence[int]) -> bool:
    """Look for a model with as much of the hint as is quickly seen to fit."""
    session.backend.set_phases(list(hint))
    for _ in range(HINT_REPAIRS):
        answer = session.solve(hint, HINT_CONFLICTS) if hint else None
        if answer is not False:
            return bool(answer)
        if not (core := set(session.core_among(hint))):
            break
        hint = [lit for lit in hint if lit not in core]
    return False


class FirstSolution(Search):
    """Solves the constraints alone. If it `goes_first`, it has a short time before the relaxation is solved."""

    share = LINEAR_SHARE

    def __init__(self, bounds: CostBounds, goes_first: bool) -> None:
        super().__init__(bounds)
        is_quick_to_load = self.session.backend.backlog <= tuning.START_WORK
        self._alone_until = self.session.work() + tuning.START_WORK if goes_first and is_quick_to_load else 0
        self._tries = 0
        self.session.backend.set_default_phase(False)

    @property
    def priority(self) -> Priority:
        if self.bounds.has_incumbent:
            return Priority.IDLE
        return Priority.URGENT if self.session.work() < self._alone_until else Priority.NORMAL

    def step(self, conflicts: int) -> bool:
        """False is an integer's least value and an item left out, so it mostly comes first. What succeeds is kept."""
        backend, self._tries = self.session.backend, self._tries + 1
        phase = self._tries == 2
        backend.set_default_phase(phase, always=phase)
        answer = self.bounds.attempt(self.bounds.upper - 1, [], conflicts)
        backend.set_default_phase(phase and bool(answer))
        return answer is not None
