"""Searches near the best solution. A kind of neighbourhood is what may be fixed, and how to choose what is not."""

import math
from collections.abc import Callable

import numpy as np

from pbenc.solve import tuning
from pbenc.solve.surroundings import Flags, Surroundings, Variables
from pbenc.solve.turns import Search

Fixable = Callable[[Flags], Flags]  # for the best solution
Chooser = Callable[[Surroundings, Flags, Flags, int], Variables]  # for it, those that are fixable, and a count


class Neighbourhoods(Search):
    """They grow while they are solved in time and shrink otherwise, and get more time while none helps."""

    can_prove = False

    def __init__(self, around: Surroundings, fixable: Fixable, choose: Chooser) -> None:
        self._around, self._fixable, self._choose = around, fixable, choose
        self._part, self._steps, self._work = 0.0, 0, tuning.NEIGHBOURHOOD_WORK + around.size // 2

    @property
    def is_ready(self) -> bool:
        return self._around.gap.best is not None

    def step(self, conflicts: int) -> bool:
        around, upper = self._around, self._around.gap.upper
        best = np.frombuffer(around.gap.best or b"", np.bool_)
        fixed = self._fixable(best)
        fixed[0] = False
        count = max(1, int(fixed.sum()))
        self._part = self._part or min(0.2, tuning.FIRST_NEIGHBOURHOOD / count)
        fixed[self._choose(around, best, fixed, math.ceil(self._part * count))] = False
        is_solved = around.search(best, np.flatnonzero(fixed), self._work)
        self._steps += 1
        factor = 1 + max(0.1, 1 / math.sqrt(self._steps))
        self._part = min(0.9, self._part * factor) if is_solved else max(1 / count, self._part / factor)
        if around.gap.upper == upper:
            self._work = min(self._work + self._work * tuning.PATIENCE // 100, max(self._work, around.gap.work()))
        return True


def neighbourhoods(around: Surroundings) -> list[Neighbourhoods]:
    kinds: list[tuple[Fixable, Chooser]] = [
        (np.ones_like, _connected),
        (np.copy, _at_random),
        (lambda best: around.dear != 0, _connected),
        (np.logical_not, _connected),  # of an integer, only its upper bound
        (np.ones_like, _at_random),
    ]
    return [Neighbourhoods(around, *kind) for kind in kinds]


def _at_random(around: Surroundings, best: Flags, among: Flags, count: int) -> Variables:
    return around.random.permutation(np.flatnonzero(among))[:count]


def _connected(around: Surroundings, best: Flags, among: Flags, count: int) -> Variables:
    """Those that share rows, around literals that are being paid for."""
    paid = _at_random(around, best, around.dear == np.where(best, 1, -1), count)
    per_row, per_start = (1 + int(count ** around.random.uniform(least, 1)) for least in (0.3, 0.6))
    starts, seed = (-paid * around.dear[paid]).tolist(), int(around.random.integers(2**62))
    found = around.cutter.walk(starts, best.tobytes(), among.tobytes(), count, per_row, per_start, seed)
    return np.array(found, np.intp)
