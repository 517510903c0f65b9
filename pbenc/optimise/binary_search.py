"""Binary search on the cost, for a solver whose calls cannot be cut short, and which therefore cannot take turns.

Each call asks for a cost in the lower half of the gap, so either answer at least halves the gap.
"""

from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.cutoff import Cutoff
from pbenc.optimise.scheduler import LINEAR_SHARE, Priority, Search


class BinarySearch(Search):
    share = LINEAR_SHARE

    def __init__(self, bounds: CostBounds, cutoff: Cutoff) -> None:
        super().__init__(bounds)
        self._cutoff = cutoff

    @property
    def priority(self) -> Priority:
        return Priority.NORMAL if self.bounds.has_incumbent else Priority.RESERVE

    def step(self, conflicts: int) -> bool:
        self._cutoff.enforce()
        target = (self.bounds.lower + self.bounds.upper - 1) // 2
        return self.bounds.attempt(target, self.session.cost.at_most(target, alone=True), conflicts) is not None
