"""Core-guided search (OLL, with stratification): raises the lower bound one unsatisfiable core at a time."""

from pbenc._core.rows import one_row
from pbenc.encoder.sums import Side
from pbenc.solve.gap import Gap
from pbenc.solve.turns import Search


class CoreSearch(Search):
    """What is paid plus the costs of the broken assumptions is at most the cost of any solution."""

    def __init__(self, gap: Gap) -> None:
        self._gap, self._session, costs = gap, gap.session, gap.costs
        self._paid = 0
        self._costs = {-lit: cost for lit, cost in costs.items()}  # by assumption
        self._counts: dict[int, tuple[Side, int]] = {}  # assumption -> the count that it bounds, and the bound
        self._pending: list[tuple[list[int], int]] = []  # cores that are paid for and not yet counted
        self._threshold = max(costs.values(), default=0)

    def proved(self, gap: Gap) -> int:
        """While the relaxation's bound is higher, this is all that shows its progress."""
        return min(self._paid, gap.upper)

    def step(self, conflicts: int) -> bool:
        self._harden()
        assumptions = [lit for lit, cost in self._costs.items() if cost >= self._threshold]
        self._gap.work_apart += len(self._costs) // 2
        answer = self._session.solve(assumptions, conflicts)
        if answer:
            self._gap.take_model()
            if not self._pending:
                cheaper = [cost for cost in self._costs.values() if cost < self._threshold]
                self._threshold = (max(cheaper, default=0) + 1) // 2
            self._count_pending()
        elif answer is False:
            self._pay_for(self._session.blamed(assumptions))
        return answer is not None

    def _harden(self) -> None:
        """An assumption that costs more than is left of the gap holds in every better solution."""
        room = self._gap.upper - 1 - self._paid
        if self._costs and max(self._costs.values()) > room:
            self._session.add_clauses([lit] for lit, cost in self._costs.items() if cost > room)
            self._costs = {lit: cost for lit, cost in self._costs.items() if cost <= room}

    def _pay_for(self, core: list[int]) -> None:
        if not core:
            self._gap.raise_lower(self._gap.upper)
            return
        least = min(self._costs[lit] for lit in core)
        self._paid += least
        self._gap.raise_lower(self._paid)
        self._session.add_clause([-lit for lit in core])
        self._pending.append((core, least))
        for lit in core:
            self._costs[lit] -= least
            if not self._costs[lit]:
                del self._costs[lit]

    def _count_pending(self) -> None:
        """Each core has a broken assumption, which is paid for. Every further one is to cost as much again."""
        for core, cost in self._pending:
            for lit in core:
                if lit in self._counts:
                    count, bound = self._counts[lit]
                    self._assume(count, bound + 1, cost)
            if len(core) > 1:
                rows = one_row([-lit for lit in core], None, "<=", 0)
                self._assume(Side(self._session.feed, rows, negate=False), 1, cost)
        self._pending.clear()

    def _assume(self, count: Side, bound: int, cost: int) -> None:
        for lit in count.at_most(bound):
            self._costs[lit] = self._costs.get(lit, 0) + cost
            self._counts[lit] = (count, bound)
