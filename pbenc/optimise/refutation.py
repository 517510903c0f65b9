"""Once the incumbent has long stood still, it is probably the best. So this asks for a better one on a new solver.

There the bound is a row like any other. Presolve fixes literals by it, its encoding is built for that one value, and
the solver is free of all that the other searches have added. It does not wait long if the reduced costs fix most
variables, since the new problem is then a small one.
"""

import bisect

from pbenc.optimise import tuning
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.scheduler import LINEAR_SHARE, Priority, Search
from pbenc.optimise.session import Session
from pbenc.presolve.implied import PRECISION
from pbenc.presolve.reduced_costs import ReducedCosts

MOST_PERCENT = 50  # of the open variables


class FreshRefutation(Search):
    share = LINEAR_SHARE

    def __init__(self, bounds: CostBounds, reduced: ReducedCosts | None) -> None:
        super().__init__(bounds)
        self._fresh: Session | None = None
        self._upper = 0  # the cost that it is to beat
        self._patience = tuning.WORK_BEFORE_REFUTING + 2 * self.session.backend.backlog
        self._base, self._reduced = (reduced.base, sorted(reduced.costs.values())) if reduced else (0, [])

    @property
    def priority(self) -> Priority:
        gap = PRECISION * (self.bounds.upper - 1) - self._base
        fixed = len(self._reduced) - bisect.bisect_right(self._reduced, gap)
        is_small = 100 * fixed > MOST_PERCENT * self.session.presolved.structure.open_variables
        has_stood_still = self.session.work() >= 2 * self.bounds.improved_at + (0 if is_small else self._patience)
        return Priority.NORMAL if self.bounds.has_incumbent and has_stood_still else Priority.IDLE

    def step(self, conflicts: int) -> bool:
        if self._upper != self.bounds.upper:
            self._upper, self._fresh = self.bounds.upper, None
        before = self._fresh.work() if self._fresh else 0
        self._fresh = fresh = self._fresh or self._start()
        answer = False if fresh.presolved.is_refuted else fresh.solve((), conflicts)
        self.session.other_work += fresh.work() - before
        if answer:
            self.bounds.offer(fresh.solution())
        elif answer is False:
            self.bounds.raise_lower(self.bounds.upper)
        return answer is not None

    def _start(self) -> Session:
        session, goal = self.session, self.session.problem.objective
        assert goal and self.bounds.incumbent
        problem = session.problem.with_units(session.assumptions[len(session.when) :])
        problem.objective, best = None, goal.value(self.bounds.incumbent) - goal.constant
        problem.rows.append(goal.lits, goal.weights, "<" if goal.sense > 0 else ">", best)
        return Session(problem, session.options._replace(encoding="auto"), session.solver)
