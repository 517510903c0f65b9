"""What the searches share: a lower bound on the cost, and the incumbent, which is the best solution so far.

The cost is the objective as a sum of positive costs of literals, which is to be minimised. Only solutions that cost
less than `upper` are of interest, and none of those costs less than `lower`. So a search may add to the solver any
clause that all such solutions satisfy, and the incumbent is optimal once the bounds meet.
"""

from pbenc.optimise.session import Session


class CostBounds:
    def __init__(self, session: Session) -> None:
        self.session, self.costs = session, session.costs.by_literal
        self.lower, self.upper = 0, sum(self.costs.values()) + 1
        self.incumbent: bytearray | None = None
        self.improved_at = session.work()
        self.core: list[int] | None = None  # of the session's assumptions, if those and the constraints conflict

    @property
    def have_met(self) -> bool:
        return self.lower >= self.upper

    @property
    def has_incumbent(self) -> bool:
        return self.incumbent is not None

    def raise_lower(self, bound: int) -> None:
        self.lower = max(self.lower, min(bound, self.upper))

    def offer(self, solution: bytearray) -> None:
        """One that is as good as the incumbent takes its place, which lets LNS move across a plateau."""
        cost = sum(amount for lit, amount in self.costs.items() if solution[abs(lit)] == (lit > 0))
        if cost < self.upper:
            self.improved_at = self.session.work()
        if cost <= self.upper:
            self.upper, self.incumbent = cost, solution

    def attempt(self, target: int, assumptions: list[int], conflicts: int | None) -> bool | None:
        """One call of the solver, under assumptions that say "the cost is at most `target`". Either answer is used."""
        session = self.session
        answer = session.solve(assumptions, conflicts)
        if answer:
            self.offer(session.solution())
        elif answer is False:
            self.raise_lower(target + 1)
            if self.incumbent is None and not assumptions:
                # What the searches added under `when` may rest on any of the session's assumptions.
                self.core = None if session.core_among(session.when) else session.core_among(session.assumptions)
        return answer
