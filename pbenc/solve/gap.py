"""What the searches share: a lower bound on the cost, and the best solution so far."""

from pbenc.encoder.together import add_implied
from pbenc.solve import tuning
from pbenc.solve.reduced import ReducedCosts
from pbenc.solve.session import Session


class Gap:
    """Only solutions better than the best so far are of interest, so what they imply is added for good."""

    def __init__(self, session: Session) -> None:
        self.session, self.costs = session, session.costs.by_literal
        self.lower, self.upper = 0, sum(self.costs.values()) + 1  # the cost of the best solution, once there is one
        self.best: bytearray | None = None
        self.is_limited = False  # by a solution, or by one that is known elsewhere
        self.reduced: ReducedCosts | None = None
        self.core: list[int] | None = None  # what was given and is to blame, if the constraints alone are refuted
        self.improvements = self.improved_at = 0  # how many, and the work at the last
        self.work_apart = 0  # on other solvers
        self._enforced = self._implied_for = self.upper - 1  # the bounds that the solver has for good
        is_cheap = session.options.work or session.problem.chains
        per_bit = tuning.WORK_PER_SMALL_COST_BIT if is_cheap else tuning.WORK_PER_COST_BIT
        self._price = per_bit * sum(cost.bit_count() for cost in self.costs.values())

    @property
    def is_closed(self) -> bool:
        return self.lower >= self.upper

    @property
    def can_bound(self) -> bool:
        """Encoding the cost waits for a solution, and until solvers have worked about as long as that will take."""
        searched = self.work() - self.session.presolved.relaxation_work
        return self.is_limited and (searched >= self._price or self.session.cost.is_chain)

    @property
    def trusts_relaxation(self) -> bool:
        """One that explains less than half of the best cost only misleads the solver."""
        return self.reduced is not None and (self.best is None or 2 * self.reduced.lower >= self.upper)

    def work(self) -> int:
        return self.session.work() + self.work_apart

    def relax(self) -> None:
        self.reduced = self.session.reduced
        if self.reduced:
            self.raise_lower(self.reduced.lower)

    def raise_lower(self, bound: int) -> None:
        """No solution that is better than the best costs less than this."""
        self.lower = max(self.lower, min(bound, self.upper))

    def limit(self, upper: int) -> None:
        """Solutions that cost this or more are of no use."""
        self.is_limited, self._price = True, 0
        if upper < self.upper:
            self.upper, self.best = upper, None

    def demand_better(self) -> list[int]:
        """Require a cost below the upper bound, and return assumptions that help."""
        target, reduced, session = self.upper - 1, self.reduced if self.trusts_relaxation else None, self.session
        assumptions = session.cost.at_most(target, alone=True)
        if target < self._enforced:
            self._enforced = target
            session.add_clauses([selector] for selector in assumptions[:1])
            # A new row of reduced costs is worth its size only once the gap has shrunk by a good part.
            if reduced and 2 * (target - reduced.lower) < self._implied_for - reduced.lower:
                self._implied_for = target
                with session.feed as engine:
                    add_implied(engine, reduced.row(target, session.when))
        return assumptions[1:]

    def attempt(self, target: int, assumptions: list[int], conflicts: int | None) -> bool | None:
        """Look for a solution under assumptions that say "it costs at most `target`"."""
        answer = self.session.solve(assumptions, conflicts)
        if answer:
            self.take_model()
        elif answer is False:
            self.raise_lower(target + 1)
            if self.best is None and not assumptions:
                # What the searches added under `when` may rest on anything that was given.
                self.core = None if self.session.blamed(self.session.when) else self.session.blamed(self.session.given)
        return answer

    def take_model(self) -> None:
        self.offer(self.session.solution())

    def offer(self, solution: bytearray) -> None:
        """One that is as good as the best takes its place, which moves the searches around it along."""
        cost = sum(amount for lit, amount in self.costs.items() if solution[abs(lit)] == (lit > 0))
        if cost <= self.upper:
            if cost < self.upper:
                self.improvements, self.improved_at = self.improvements + 1, self.work()
            self.upper, self.best, self.is_limited = cost, solution, True
