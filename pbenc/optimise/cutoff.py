"""The objective cutoff as clauses: the main solver is told that the cost is below the upper bound.

The cost is encoded once, with a bound that moves. Beside it goes the row of reduced costs, which is the same cutoff
with the other rows added in: it propagates where the objective's own weights say little. Both hold in every solution
that is better than the incumbent, so they are added for good.
"""

from pbenc.encoder.together import add_implied
from pbenc.optimise.bounds import CostBounds
from pbenc.presolve.reduced_costs import ReducedCosts

WORK_PER_COST_BIT = 1500  # about what the objective's clauses take to make and load, for each bit of its costs
WORK_PER_SMALL_COST_BIT = 400  # the same in a sub-problem or over chains, which take fewer


class Cutoff:
    def __init__(self, bounds: CostBounds, reduced: ReducedCosts | None) -> None:
        self._bounds, self._reduced, session = bounds, reduced, bounds.session
        self._enforced = self._implied_for = sum(bounds.costs.values())  # the bounds that the solver has for good
        is_cheap = session.is_subproblem or session.problem.chains
        per_bit = WORK_PER_SMALL_COST_BIT if is_cheap else WORK_PER_COST_BIT
        self._price = per_bit * sum(cost.bit_count() for cost in bounds.costs.values())

    @property
    def is_worth_encoding(self) -> bool:
        """Other searches do without it, so it waits until they have worked about as long as its clauses will take."""
        session = self._bounds.session
        searched = session.work() - session.relaxation_work
        return self._bounds.has_incumbent and (searched >= self._price or session.cost.is_chain)

    def enforce(self) -> list[int]:
        """Require a cost below the upper bound, and return assumptions under which that propagates better."""
        target, session = self._bounds.upper - 1, self._bounds.session
        assumptions = session.cost.at_most(target, alone=True)
        if target < self._enforced:
            self._enforced = target
            session.add_clauses([selector] for selector in assumptions[:1])
            self._add_reduced_costs(target)
        return assumptions[1:]

    def _add_reduced_costs(self, target: int) -> None:
        """A new row is worth its size only once the gap has halved."""
        reduced, session = self._reduced, self._bounds.session
        if reduced and is_tight(reduced, self._bounds) and 2 * target - reduced.lower < self._implied_for:
            self._implied_for = target
            with session.feed as engine:
                add_implied(engine, reduced.row(target, session.when), session.options.max_clauses)


def is_tight(reduced: ReducedCosts, bounds: CostBounds) -> bool:
    """A relaxation that explains less than half of the incumbent's cost only misleads the solver."""
    return bounds.incumbent is None or 2 * reduced.lower >= bounds.upper
