"""The searches of the optimiser, in the order in which they join. The same list serves its sub-problems."""

from collections.abc import Iterator

from pbenc.optimise.binary_search import BinarySearch
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.core_guided import CoreGuidedSearch
from pbenc.optimise.cutoff import Cutoff
from pbenc.optimise.diving import Diving
from pbenc.optimise.first_solution import FirstSolution
from pbenc.optimise.linear_search import LinearSearch
from pbenc.optimise.refutation import FreshRefutation
from pbenc.optimise.scheduler import Search, schedule


def optimise(bounds: CostBounds) -> Iterator[None]:
    """Yields after each step, until the bounds meet."""
    return schedule(bounds, _searches(bounds))


def _searches(bounds: CostBounds) -> Iterator[Search]:
    """Each is made only when none before it is urgent, so an easy problem loads neither NumPy nor HiGHS."""
    session = bounds.session
    wanted = "all" if session.is_subproblem else session.options.searches
    yield FirstSolution(bounds, goes_first=not session.is_subproblem)
    # A core would raise the bound of one integer by one value.
    if wanted != "solutions" and session.backend.abilities.budgets and not session.cost.is_chain:
        yield CoreGuidedSearch(bounds)
        if wanted == "cores":
            return
    if reduced := session.reduced_costs:
        bounds.raise_lower(reduced.lower)
    cutoff = Cutoff(bounds, reduced)
    if not session.backend.abilities.budgets:
        yield BinarySearch(bounds, cutoff)
        return
    yield LinearSearch(bounds, cutoff)
    if not session.is_subproblem:
        yield FreshRefutation(bounds, reduced)
    if reduced:
        yield Diving(bounds, cutoff, reduced)
    if session.is_subproblem:
        return

    from pbenc.optimise.knapsack import MeetInTheMiddle, is_knapsack
    from pbenc.optimise.lns import NEIGHBOURHOODS, LargeNeighbourhoodSearch
    from pbenc.optimise.subproblems import Subproblems

    subproblems = Subproblems(bounds, optimise)
    if reduced:
        from pbenc.optimise.rounding import IterativeRounding  # it loads HiGHS, which only here is known to work

        yield IterativeRounding(bounds, subproblems, reduced)
    if reduced and is_knapsack(session):
        yield MeetInTheMiddle(bounds, reduced)
    for neighbourhood in NEIGHBOURHOODS:
        yield LargeNeighbourhoodSearch(bounds, subproblems, neighbourhood)
