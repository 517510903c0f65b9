"""Linear SAT-UNSAT search (Een and Sorensson, 2006): asks the solver for a solution that is better than the incumbent.

It asks for one that is better by a stride, which doubles with each success and falls back otherwise. A solution lowers
the upper bound, and a refutation raises the lower bound past the cost that was asked for. So it can finish alone.
"""

from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.cutoff import Cutoff
from pbenc.optimise.scheduler import LINEAR_SHARE, Priority, Search


class LinearSearch(Search):
    share = LINEAR_SHARE

    def __init__(self, bounds: CostBounds, cutoff: Cutoff) -> None:
        super().__init__(bounds)
        self._cutoff = cutoff
        self._stride: int | None = None

    @property
    def priority(self) -> Priority:
        return Priority.NORMAL if self._cutoff.is_worth_encoding else Priority.RESERVE

    def step(self, conflicts: int) -> bool:
        bounds, assumptions = self.bounds, self._cutoff.enforce()
        upper, gap = bounds.upper, bounds.upper - bounds.lower
        stride = gap // 4 if self._stride is None else min(self._stride, gap // 2)
        if bounds.incumbent is None or stride <= 1:
            stride = 1
        else:
            assumptions = self.session.cost.at_most(upper - stride, alone=True)
        answer = bounds.attempt(upper - stride, assumptions, conflicts)
        if answer:
            self._stride = max(2 * stride, upper - bounds.upper)
        elif answer is False:
            self._stride = stride // 2
        else:
            self._stride = stride // 4
        return answer is not None
