"""Large neighbourhood search, LNS (Shaw, 1998): fixes most of the incumbent, and optimises the rest as a sub-problem.

A neighbourhood says which variables may be fixed, and how to choose those that stay free. As in CP-SAT, it grows while
its sub-problems are solved in time and shrinks otherwise. LNS only finds solutions, and never moves the lower bound.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pbenc.optimise import tuning
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.scheduler import Priority, Search
from pbenc.optimise.subproblems import Flags, Subproblems, Variables

NEIGHBOURHOOD_WORK = 150_000  # for solving one; many small ones find more than a few large ones
PATIENCE = 2  # per cent more work after each that did not help, so that they grow once the small ones are spent


class Neighbourhood(NamedTuple):
    fixable: Callable[[Subproblems, Flags], Flags]  # for the incumbent
    choose: Callable[[Subproblems, Flags, Flags, int], Variables]  # for it, those that are fixable, and a count


def _at_random(subproblems: Subproblems, incumbent: Flags, among: Flags, count: int) -> Variables:
    return subproblems.random.permutation(np.flatnonzero(among))[:count]


def _connected(subproblems: Subproblems, incumbent: Flags, among: Flags, count: int) -> Variables:
    """Those that share rows, around literals whose costs the incumbent pays."""
    signs, random = subproblems.cost_signs, subproblems.random
    paid = _at_random(subproblems, incumbent, signs == np.where(incumbent, 1, -1), count)
    per_row, per_start = (1 + int(count ** random.uniform(least, 1)) for least in (0.3, 0.6))
    starts, seed = (-paid * signs[paid]).tolist(), int(random.integers(2**62))
    found = subproblems.restriction.walk(starts, incumbent.tobytes(), among.tobytes(), count, per_row, per_start, seed)
    return np.array(found, np.intp)


NEIGHBOURHOODS = [
    Neighbourhood(lambda _, incumbent: np.ones_like(incumbent), _connected),
    Neighbourhood(lambda _, incumbent: incumbent.copy(), _at_random),  # of a choice among many, only what is chosen
    Neighbourhood(lambda subproblems, _: subproblems.cost_signs != 0, _connected),  # only the objective's variables
    Neighbourhood(lambda _, incumbent: ~incumbent, _connected),  # of an integer, only its upper bound
    Neighbourhood(lambda _, incumbent: np.ones_like(incumbent), _at_random),
]


class LargeNeighbourhoodSearch(Search):
    share, can_prove = 1, False

    def __init__(self, bounds: CostBounds, subproblems: Subproblems, neighbourhood: Neighbourhood) -> None:
        super().__init__(bounds)
        self._subproblems, self._neighbourhood = subproblems, neighbourhood
        self._free_share, self._steps, self._work = 0.0, 0, NEIGHBOURHOOD_WORK + subproblems.size // 2
        delay = tuning.WORK_BEFORE_LNS + 3 * subproblems.size + self.session.backend.backlog
        self._start = self.session.work() + delay

    @property
    def priority(self) -> Priority:
        is_ready = self.bounds.incumbent is not None and self.session.work() >= self._start
        return Priority.NORMAL if is_ready else Priority.IDLE

    def step(self, conflicts: int) -> bool:
        subproblems, upper, (fixable, choose) = self._subproblems, self.bounds.upper, self._neighbourhood
        incumbent = np.frombuffer(self.bounds.incumbent or b"", np.bool_)
        fixed = fixable(subproblems, incumbent)
        fixed[0] = False
        count = max(1, int(fixed.sum()))
        free_share = self._free_share or min(0.2, tuning.FIRST_NEIGHBOURHOOD / count)
        fixed[choose(subproblems, incumbent, fixed, math.ceil(free_share * count))] = False
        is_solved = subproblems.search(incumbent, np.flatnonzero(fixed), self._work)
        self._steps += 1
        factor = 1 + max(0.1, 1 / math.sqrt(self._steps))
        self._free_share = min(0.9, free_share * factor) if is_solved else max(1 / count, free_share / factor)
        if self.bounds.upper == upper:
            more = self._work + self._work * PATIENCE // 100
            self._work = min(more, max(self._work, self.session.work()))
        return True
