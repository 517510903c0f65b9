"""Iterative rounding: rounds a few fractional variables of the LP solution up, solves the LP again, and so on.

MIP solvers call this fractional diving. It ends in a sub-problem of the variables that were fractional longest, as RENS
does (Berthold, 2014). It needs none of the whole problem's clauses, so it goes first, for longer where those are slow
to load. It only finds solutions, and each is checked against the rows.
"""

import itertools
from collections.abc import Generator, Iterator

import numpy as np

from pbenc.optimise import tuning
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.scheduler import FINDING_SHARE, Priority, Search
from pbenc.optimise.subproblems import Subproblems
from pbenc.presolve.reduced_costs import WHOLE, ReducedCosts
from pbenc.presolve.simplex import Floats

ROUNDED_AT_ONCE = 10  # one in so many fractional variables, so that the number of relaxations is logarithmic
FIRST_ROUNDING_WORK = 4 * 10**6  # after so much, about a second, the first rounding is no longer favoured
ROUNDING_WORK = 500_000  # for the sub-problem that rounding leaves, which is harder than a neighbourhood


class IterativeRounding(Search):
    share, can_prove = 4, False

    def __init__(self, bounds: CostBounds, subproblems: Subproblems, reduced: ReducedCosts) -> None:
        super().__init__(bounds)
        assert self.session.relaxation
        self._subproblems, self._relaxation = subproblems, self.session.relaxation
        self._start, self._steps, self._is_first = np.array(reduced.point), self._roundings(reduced), True
        self._alone_until = self.session.work() + tuning.START_WORK + 2 * self.session.backend.backlog

    @property
    def _is_promising(self) -> bool:
        has_lasted = self.bounds.incumbent is not None and self._relaxation.work > FIRST_ROUNDING_WORK
        return self._is_first and not has_lasted

    @property
    def priority(self) -> Priority:
        return Priority.URGENT if self._is_promising and self.session.work() < self._alone_until else Priority.NORMAL

    @property
    def extra_share(self) -> float:
        return FINDING_SHARE * self._is_promising

    def step(self, conflicts: int) -> bool:
        next(self._steps)
        return True

    def _roundings(self, reduced: ReducedCosts) -> Iterator[None]:
        subproblems, free = self._subproblems, float(tuning.FIRST_NEIGHBOURHOOD)
        work, substituted = ROUNDING_WORK + subproblems.size, self.session.presolved.structure.substituted()
        costs, largest = np.zeros(len(self._start) + 1), max(reduced.costs.values(), default=1)
        costs[[abs(lit) for lit in reduced.costs]] = [cost / largest for cost in reduced.costs.values()]
        while True:
            point, ages = yield from self._round()
            fractionality = np.r_[0, np.minimum(point, 1 - point).round(5)]
            noisy_costs = costs * subproblems.random.exponential(size=len(costs))
            surest_first = np.lexsort((-noisy_costs, np.r_[0, ages], fractionality))
            order, is_whole = surest_first[~np.isin(surest_first, [0, *substituted])], not fractionality.any()
            fixed = order if is_whole else order[: len(order) - int(free)]
            is_solved = subproblems.search(np.r_[False, point > 0.5], fixed, work)
            if not is_whole:
                free = min(3 * free, len(order)) if is_solved else free / 2
                if not is_solved and work <= self.session.work():
                    work += work // 4
            self._is_first = False
            yield

    def _round(self) -> Generator[None, None, tuple[Floats, Floats]]:
        """The last point that had a solution, and by variable the last round in which it was fractional."""
        point, most = self._start, len(self._start)
        lows, highs, ages = np.zeros(len(point)), np.ones(len(point)), np.zeros(len(point))
        for age in itertools.count(1):
            fractional = np.flatnonzero((abs(point - 0.5) < 0.5 - WHOLE) & (lows < highs))
            if not len(fractional):
                break
            ages[fractional] = age
            noise = self._subproblems.random.uniform(0, 0.2, len(fractional))
            ranked = fractional[np.argsort(-point[fractional] - noise)]
            batch = ranked[: min(most, 1 + len(ranked) // ROUNDED_AT_ONCE)]
            batch = batch[(point[batch] > 0.5) | (batch == batch[0])]
            lows[batch] = 1
            found = self._relaxation.minimum_within(lows, highs)
            if found is None and len(batch) == 1:
                lows[batch] = highs[batch] = 0
                if (found := self._relaxation.minimum_within(lows, highs)) is None:
                    break
            if found is None:
                lows[batch], most = 0, max(1, len(batch) // 4)
            else:
                point, most = found, min(2 * most, len(point))
            yield
        return point, ages
