"""The searches that ask for a solution under a bound on its cost. Each `step` is one call of the solver."""

from pbenc.solve.gap import Gap
from pbenc.solve.reduced import ReducedCosts
from pbenc.solve.turns import Search


class LinearSearch(Search):
    """Asks for a solution that is better by a stride, which doubles with each success and falls back otherwise."""

    def __init__(self, gap: Gap) -> None:
        self._gap, self._tries = gap, 0
        gap.session.backend.lean(False)
        self._stride: int | None = None

    @property
    def is_ready(self) -> bool:
        return not self._gap.is_limited or self._gap.can_bound

    def step(self, conflicts: int) -> bool:
        gap, upper = self._gap, self._gap.upper
        if not gap.is_limited:
            return self._find_any(conflicts)
        assumptions = gap.demand_better()
        width = upper - gap.lower
        stride = (
            1 if gap.best is None else max(1, width // 4 if self._stride is None else min(self._stride, width // 2))
        )
        if stride > 1:
            assumptions = gap.session.cost.at_most(upper - stride, alone=True)
        answer = gap.attempt(upper - stride, assumptions, conflicts)
        self._stride = max(2 * stride, upper - gap.upper) if answer else stride // (2 if answer is False else 4)
        return answer is not None

    def _find_any(self, conflicts: int) -> bool:
        """False is an integer's least value and an item left out, so it mostly comes first. What succeeds is kept."""
        backend, self._tries = self._gap.session.backend, self._tries + 1
        value = self._tries == 2
        backend.lean(value, always=value)
        answer = self._gap.attempt(self._gap.upper - 1, [], conflicts)
        backend.lean(value and bool(answer))
        return answer is not None


class Bisection(Search):
    """Halves the gap with each call, for a solver whose calls cannot be cut short."""

    def __init__(self, gap: Gap) -> None:
        self._gap = gap

    def step(self, conflicts: int) -> bool:
        gap = self._gap
        gap.demand_better()
        target = gap.upper - 1 if gap.best is None else (gap.lower + gap.upper - 1) // 2
        return gap.attempt(target, gap.session.cost.at_most(target, alone=True), conflicts) is not None


class Diving(Search):
    """Asks for a solution near the relaxation's optimum, freeing the cheapest variables first.

    The first need not be a better one, which spares it the encoding of the cost.
    """

    can_prove = False

    def __init__(self, gap: Gap, reduced: ReducedCosts) -> None:
        self._gap, self._has_landed = gap, False
        self._fixed = sorted(reduced.whole, key=lambda lit: -reduced.costs.get(-lit, 0))

    @property
    def is_ready(self) -> bool:
        return self._gap.trusts_relaxation and (not self._has_landed or self._gap.can_bound)

    def step(self, conflicts: int) -> bool:
        gap = self._gap
        answer = gap.session.solve([*(gap.demand_better() if self._has_landed else ()), *self._fixed], conflicts)
        if answer:
            gap.take_model()
            self._has_landed = True
        elif answer is False:
            blamed = gap.session.blamed(self._fixed)
            if not blamed:
                gap.raise_lower(gap.upper)
            freed = set(blamed[-1 - len(blamed) // 8 :])
            self._fixed = [lit for lit in self._fixed if lit not in freed]
        return answer is not None
