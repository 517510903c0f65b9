"""Core-guided search by OLL (Morgado, Dodaro and Marques-Silva, 2014): raises the lower bound one core at a time.

It assumes that no literal with a cost is true. Some assumption of an unsatisfiable core must fail, so the least cost in
the core is paid, and a counter over the core lets one fail for free. What is paid, plus the costs of the assumptions
that a solution breaks, is at most the cost of that solution.

Stratification assumes the costliest literals first, and hardening fixes those that the gap cannot pay for (Ansotegui,
Bonet, Gabas and Levy, 2012). Counters wait until the other assumptions hold (Berg and Jarvisalo, 2017). Assumptions
that exclude each other are paid for without a call (Ignatiev, Morgado and Marques-Silva, 2019).
"""

import itertools

from pbenc._core.rows import one_row
from pbenc.encoder.sums import Side
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.scheduler import LINEAR_SHARE, Search


class CoreGuidedSearch(Search):
    share = 4

    def __init__(self, bounds: CostBounds) -> None:
        super().__init__(bounds)
        self._paid = 0
        self._costs = {-lit: cost for lit, cost in bounds.costs.items()}  # by assumption
        self._counts: dict[int, tuple[Side, int]] = {}  # assumption -> the count that it bounds, and the bound
        self._pending: list[tuple[list[int], int]] = []  # cores that are paid for and not yet counted
        groups = self.session.presolved.structure.groups
        for group in sorted((groups[index].lits for index in range(len(groups))), key=len, reverse=True):
            self._pay_for_group(group)
        self._threshold = max(self._costs.values(), default=0)

    @property
    def extra_share(self) -> float:
        """The nearer its own bound is to the best one, the sooner it may finish."""
        return (LINEAR_SHARE - self.share) * min(1, (self._paid + 1) / (self.bounds.lower + 1)) ** 4

    @property
    def own_bound(self) -> int:
        """While the relaxation's bound is higher, this is all that shows its progress."""
        return min(self._paid, self.bounds.upper)

    def _pay_for_group(self, group: list[int]) -> None:
        """Only one of these can hold. What remains to assume is that one of the dearest does, level by level."""
        members = sorted(((self._costs[lit], lit) for lit in group if lit in self._costs), reverse=True)
        if len(members) < 2:
            return
        for _, lit in members:
            del self._costs[lit]
        self._paid += sum(cost for cost, _ in members[1:])
        self.bounds.raise_lower(self._paid)
        levels = [(cost, [lit for _, lit in alike]) for cost, alike in itertools.groupby(members, lambda each: each[0])]
        dearer: list[int] = []
        for (cost, lits), (below, _) in itertools.pairwise([*levels, (0, [])]):
            level = self.session.new_literal()
            self.session.add_clause([-level, *dearer, *lits])
            self._costs[level], dearer = cost - below, [level]

    def step(self, conflicts: int) -> bool:
        self._harden()
        assumptions = [lit for lit, cost in self._costs.items() if cost >= self._threshold]
        self.session.other_work += len(self._costs) // 2
        answer = self.session.solve(assumptions, conflicts)
        if answer:
            self.bounds.offer(self.session.solution())
            if not self._pending:
                cheaper = [cost for cost in self._costs.values() if cost < self._threshold]
                self._threshold = max(cheaper, default=0) * 3 // 4 + 1
            self._count_pending()
        elif answer is False:
            self._pay_for(self.session.core_among(assumptions))
        return answer is not None

    def _harden(self) -> None:
        """An assumption that costs more than is left of the gap holds in every better solution."""
        room = self.bounds.upper - 1 - self._paid
        if self._costs and max(self._costs.values()) > room:
            self.session.add_clauses([lit] for lit, cost in self._costs.items() if cost > room)
            self._costs = {lit: cost for lit, cost in self._costs.items() if cost <= room}

    def _pay_for(self, core: list[int]) -> None:
        if not core:
            self.bounds.raise_lower(self.bounds.upper)
            return
        least = min(self._costs[lit] for lit in core)
        self._paid += least
        self.bounds.raise_lower(self._paid)
        self.session.add_clause([-lit for lit in core])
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
                self._assume(Side(self.session.feed, rows, negate=False), 1, cost)
        self._pending.clear()

    def _assume(self, count: Side, bound: int, cost: int) -> None:
        for lit in count.at_most(bound):
            self._costs[lit] = self._costs.get(lit, 0) + cost
            self._counts[lit] = (count, bound)
