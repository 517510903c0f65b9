"""Closes the gap between a lower and an upper bound on the cost. Four searches share one solver:

- linear: ask for any better solution. It measures best alone, and gets most of the work.
- diving: the same near the relaxation's optimum, freeing the cheapest variables first. It finds good solutions early.
- probing: try a bound just above the lower one, where the reduced costs fix many variables.
- core-guided: see cores.py.

Turns are measured in the solver's work, not in seconds, so a run without a time limit repeats exactly.
"""

from collections.abc import Callable

from pbenc._core import tuning
from pbenc._core.rows import one_row
from pbenc.encoder.sums import Side
from pbenc.problem.translate import add_implied
from pbenc.solve.cores import CoreSearch
from pbenc.solve.reduced import reduced_costs
from pbenc.solve.session import Session

SHARES = {
    "linear": tuning.LINEAR_SHARE,
    "diving": tuning.DIVING_SHARE,
    "probing": tuning.PROBING_SHARE,
    "cores": tuning.CORES_SHARE,
}


class Optimiser:
    """Only solutions better than the best so far are of interest, so what they imply is added for good."""

    def __init__(self, session: Session, costs: dict[int, int], report: Callable[[bytearray], None]) -> None:
        self._session, self._backend, self._costs, self._report = session, session.backend, costs, report
        self._lower, self._upper = 0, sum(costs.values()) + 1  # the upper bound is the cost of the best solution
        self._reduced = reduced_costs(session, costs)
        if self._reduced:
            self._lower = max(0, self._reduced.lower)
        self._backend.prefer(self._reduced.point if self._reduced else [-lit for lit in costs])
        rows = one_row(costs.keys(), costs.values(), "<=", 0)
        self._sum = Side(session.feed, rows, False)
        self._cores = CoreSearch(session, costs, self._take_model)
        self._enforced = self._implied_for = self._upper - 1  # the bounds that the solver has for good
        self._probe_target, self._probe_selector = -1, 0
        self._step = 0
        self._fixed: list[int] = []  # what the dive still assumes, dearest to give up first
        if self._reduced:
            penalties = self._reduced.costs
            self._fixed = sorted(self._reduced.whole, key=lambda lit: -penalties.get(-lit, 0))

    def run(self) -> None:
        """Returns once the last solution reported is proved best, or there is proved to be none."""
        searches = {"linear": self._improve}  # each takes a budget of conflicts, and says whether that sufficed
        if self._backend.has_budgets:
            searches["cores"] = self._follow_cores
            if self._reduced:
                searches = {"diving": self._dive, **searches, "probing": self._probe}
        spent = dict.fromkeys(searches, 0.0)
        conflicts = dict.fromkeys(searches, tuning.FIRST_CONFLICTS)
        while self._lower < self._upper:
            name = min(spent, key=spent.__getitem__)
            before = self._backend.work()
            if not searches[name](conflicts[name]):
                conflicts[name] += conflicts[name] // 4
            spent[name] += (self._backend.work() - before) / SHARES[name]

    def _improve(self, conflicts: int) -> bool:
        return self._try(self._upper - 1, self._demand_better(), conflicts) is not None

    def _dive(self, conflicts: int) -> bool:
        answer = self._backend.solve([*self._demand_better(), *self._fixed], conflicts)
        if answer:
            self._take_model()
        elif answer is False:
            core = set(self._backend.core())
            blamed = [lit for lit in self._fixed if lit in core]
            if not blamed:
                self._lower = self._upper
            freed = set(blamed[-1 - len(blamed) // 8 :])
            self._fixed = [lit for lit in self._fixed if lit not in freed]
        return answer is not None

    def _demand_better(self) -> list[int]:
        """Require a cost below the upper bound, and return assumptions that help."""
        target = self._upper - 1
        assumptions = self._sum.at_most(target, alone=True)
        if target < self._enforced:
            self._enforced = target
            for selector in assumptions[:1]:
                self._session.add_clause([selector])
            # A new row of reduced costs is worth its size only once the gap has shrunk by a good part.
            if self._reduced and 2 * (target - self._reduced.lower) < self._implied_for - self._reduced.lower:
                self._implied_for = target
                with self._session.feed:
                    add_implied(self._session.feed, self._reduced.row(target, []))
        return assumptions[1:]

    def _probe(self, conflicts: int) -> bool:
        if not self._lower <= self._probe_target < self._upper and self._reduced:
            if self._probe_selector:
                self._session.add_clause([-self._probe_selector])
            gap = self._upper - 1 - self._lower
            self._step = max(2 * self._step + 1, gap // 1000)
            self._probe_target = self._lower + min(self._step, gap // 2)
            with self._session.feed as engine:
                (self._probe_selector,) = engine.new_vars(1)
                add_implied(self._session.feed, self._reduced.row(self._probe_target, [self._probe_selector]))
        assumptions = [self._probe_selector, *self._sum.at_most(self._probe_target, alone=True)]
        return self._try(self._probe_target, assumptions, conflicts) is not None

    def _follow_cores(self, conflicts: int) -> bool:
        answered = self._cores.step(conflicts)
        self._lower = self._upper if self._cores.is_refuted else max(self._lower, self._cores.lower)
        return answered

    def _try(self, target: int, assumptions: list[int], conflicts: int) -> bool | None:
        """Look for a solution that costs at most `target`."""
        answer = self._backend.solve(assumptions, conflicts)
        if answer:
            self._take_model()
        elif answer is False:
            self._lower = target + 1
        return answer

    def _take_model(self) -> None:
        values = self._session.solution()
        cost = sum(amount for lit, amount in self._costs.items() if values[abs(lit)] == (lit > 0))
        if cost < self._upper:
            self._upper = cost
            self._report(values)
