"""What the searches share: a lower bound on the cost, and the best solution so far."""

from pbenc._core.rows import one_row
from pbenc.encoder.sums import Side
from pbenc.problem.translate import add_implied
from pbenc.solve.reduced import reduced_costs
from pbenc.solve.session import Session


class Gap:
    """Only solutions better than the best so far are of interest, so what they imply is added for good."""

    def __init__(self, session: Session) -> None:
        self.session, self.backend, self.costs = session, session.backend, session.costs.by_literal
        self.reduced = reduced_costs(session, self.costs)
        self.lower = max(0, self.reduced.lower) if self.reduced else 0
        self.upper = sum(self.costs.values()) + 1  # the cost of the best solution, once there is one
        self.best: bytearray | None = None
        self.sum = Side(session.feed, one_row(self.costs.keys(), self.costs.values(), "<=", 0), negate=False)
        self._enforced = self._implied_for = self.upper - 1  # the bounds that the solver has for good
        self.backend.prefer(self.reduced.point if self.reduced else [-lit for lit in self.costs])

    @property
    def is_closed(self) -> bool:
        return self.lower >= self.upper

    def raise_lower(self, bound: int) -> None:
        """No solution that is better than the best costs less than this."""
        self.lower = max(self.lower, min(bound, self.upper))

    def demand_better(self) -> list[int]:
        """Require a cost below the upper bound, and return assumptions that help."""
        target, reduced = self.upper - 1, self.reduced
        assumptions = self.sum.at_most(target, alone=True)
        if target < self._enforced:
            self._enforced = target
            for selector in assumptions[:1]:
                self.session.add_clause([selector])
            # A new row of reduced costs is worth its size only once the gap has shrunk by a good part.
            if reduced and 2 * (target - reduced.lower) < self._implied_for - reduced.lower:
                self._implied_for = target
                with self.session.feed:
                    add_implied(self.session.feed, reduced.row(target, []))
        return assumptions[1:]

    def attempt(self, target: int, assumptions: list[int], conflicts: int) -> bool:
        """Look for a solution under assumptions that say "it costs at most `target`". False if that is left open."""
        answer = self.backend.solve(assumptions, conflicts)
        if answer:
            self.take_model()
        elif answer is False:
            self.raise_lower(target + 1)
        return answer is not None

    def take_model(self) -> None:
        values = self.session.solution()
        cost = sum(amount for lit, amount in self.costs.items() if values[abs(lit)] == (lit > 0))
        if cost < self.upper:
            self.upper, self.best = cost, values
