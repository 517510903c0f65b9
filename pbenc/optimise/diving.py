"""Diving, as in MIP heuristics (Berthold, 2006): passes the LP solution to the SAT solver as assumptions.

If they conflict, it drops those in the unsatisfiable core that have the least reduced costs, and tries again. Its first
solution need not be better than the incumbent, which spares it the clauses of the cutoff. It raises the lower bound
only if the core has none of its assumptions, since no better solution is then left.
"""

from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.cutoff import Cutoff, is_tight
from pbenc.optimise.scheduler import Priority, Search
from pbenc.presolve.reduced_costs import ReducedCosts


class Diving(Search):
    share, can_prove = 3, False

    def __init__(self, bounds: CostBounds, cutoff: Cutoff, reduced: ReducedCosts) -> None:
        super().__init__(bounds)
        self._cutoff, self._reduced, self._has_solution = cutoff, reduced, False
        self._fixed = sorted(reduced.whole, key=lambda lit: -reduced.costs.get(-lit, 0))

    @property
    def priority(self) -> Priority:
        can_ask = not self._has_solution or self._cutoff.is_worth_encoding
        return Priority.NORMAL if can_ask and is_tight(self._reduced, self.bounds) else Priority.IDLE

    def step(self, conflicts: int) -> bool:
        answer = self.session.solve([*(self._cutoff.enforce() if self._has_solution else ()), *self._fixed], conflicts)
        if answer:
            self.bounds.offer(self.session.solution())
            self._has_solution = True
        elif answer is False:
            core = self.session.core_among(self._fixed)
            if not core:
                self.bounds.raise_lower(self.bounds.upper)
            dropped = set(core[-1 - len(core) // 8 :])
            self._fixed = [lit for lit in self._fixed if lit not in dropped]
        return answer is not None
