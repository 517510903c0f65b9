"""The searches that ask for a solution under a bound on its cost. Each `step` is one call of the solver."""

from pbenc.problem.translate import add_implied
from pbenc.solve.gap import Gap
from pbenc.solve.reduced import ReducedCosts


class LinearSearch:
    """Asks for any better solution."""

    def __init__(self, gap: Gap) -> None:
        self._gap = gap

    def step(self, conflicts: int) -> bool:
        return self._gap.attempt(self._gap.upper - 1, self._gap.demand_better(), conflicts)


class Bisection:
    """Halves the gap with each call, for a solver whose calls cannot be cut short."""

    def __init__(self, gap: Gap) -> None:
        self._gap = gap

    def step(self, conflicts: int) -> bool:
        gap = self._gap
        gap.demand_better()
        target = gap.upper - 1 if gap.best is None else (gap.lower + gap.upper - 1) // 2
        return gap.attempt(target, gap.sum.at_most(target, alone=True), conflicts)


class Diving:
    """Asks for a better solution near the relaxation's optimum, freeing the cheapest variables first."""

    def __init__(self, gap: Gap, reduced: ReducedCosts) -> None:
        self._gap = gap
        self._fixed = sorted(reduced.whole, key=lambda lit: -reduced.costs.get(-lit, 0))

    def step(self, conflicts: int) -> bool:
        gap = self._gap
        answer = gap.backend.solve([*gap.demand_better(), *self._fixed], conflicts)
        if answer:
            gap.take_model()
        elif answer is False:
            core = set(gap.backend.core())
            blamed = [lit for lit in self._fixed if lit in core]
            if not blamed:
                gap.raise_lower(gap.upper)
            freed = set(blamed[-1 - len(blamed) // 8 :])
            self._fixed = [lit for lit in self._fixed if lit not in freed]
        return answer is not None


class Probing:
    """Tries a bound just above the lower one, where the reduced costs fix many variables."""

    def __init__(self, gap: Gap, reduced: ReducedCosts) -> None:
        self._gap, self._reduced = gap, reduced
        self._target, self._selector, self._stride = -1, 0, 0

    def step(self, conflicts: int) -> bool:
        gap = self._gap
        if not gap.lower <= self._target < gap.upper:
            self._move_target()
        return gap.attempt(self._target, [self._selector, *gap.sum.at_most(self._target, alone=True)], conflicts)

    def _move_target(self) -> None:
        gap, session = self._gap, self._gap.session
        if self._selector:
            session.add_clause([-self._selector])
        width = gap.upper - 1 - gap.lower
        self._stride = max(2 * self._stride + 1, width // 1000)
        self._target = gap.lower + min(self._stride, width // 2)
        with session.feed as engine:
            (self._selector,) = engine.new_vars(1)
            add_implied(session.feed, self._reduced.row(self._target, [self._selector]))
