"""Lets the relaxation choose the values to assume: round a few variables up, solve it again, and so on."""

import itertools
from collections.abc import Generator, Iterator

import numpy as np

from pbenc.presolve.relaxation import Relaxation
from pbenc.presolve.simplex import Floats
from pbenc.solve import tuning
from pbenc.solve.reduced import WHOLE, ReducedCosts
from pbenc.solve.surroundings import Surroundings
from pbenc.solve.turns import Search


class Rounding(Search):
    """Each descent ends in a small problem, of the variables that were fractional longest."""

    can_prove = False

    def __init__(self, around: Surroundings, relaxation: Relaxation, reduced: ReducedCosts) -> None:
        self._around, self._relaxation, self._start = around, relaxation, np.array(reduced.point)
        self._left_out = [0, *around.gap.session.presolved.structure.substituted()]
        self._steps, self.is_promising = self._descents(), True

    @property
    def extra_share(self) -> float:
        return tuning.FINDING_SHARE * self.is_promising

    def step(self, conflicts: int) -> bool:
        next(self._steps)
        if self._around.gap.best is not None and self._relaxation.work > tuning.FIRST_DESCENT_WORK:
            self.is_promising = False
        return True

    def _descents(self) -> Iterator[None]:
        around, free = self._around, float(tuning.FIRST_NEIGHBOURHOOD)
        work = tuning.ROUNDING_WORK + around.size
        while True:
            point, ages = yield from self._descend()
            doubt = np.r_[0, np.minimum(point, 1 - point).round(5)]
            firmness = abs(around.firmness) * around.random.exponential(size=len(doubt))
            order = np.lexsort((-firmness, np.r_[0, ages], doubt))
            order = order[~np.isin(order, self._left_out)]
            is_whole = not doubt.any()
            is_solved = around.search(np.r_[False, point > 0.5], order[: len(order) - int(free) * (not is_whole)], work)
            if not is_whole:
                free = min(3 * free, len(order)) if is_solved else free / 2
                work += 0 if is_solved or work > around.gap.work() else work // 4
            self.is_promising = False
            yield

    def _descend(self) -> Generator[None, None, tuple[Floats, Floats]]:
        """The last point that had a solution, and by variable the last round in which it was fractional."""
        point, most = self._start, len(self._start)
        lows, highs, ages = np.zeros(len(point)), np.ones(len(point)), np.zeros(len(point))
        for age in itertools.count(1):
            fractional = np.flatnonzero((abs(point - 0.5) < 0.5 - WHOLE) & (lows < highs))
            if not len(fractional):
                break
            ages[fractional] = age
            ranked = fractional[np.argsort(-point[fractional] - self._around.random.uniform(0, 0.2, len(fractional)))]
            batch = ranked[: min(most, 1 + len(ranked) // tuning.ROUNDED_AT_ONCE)]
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
