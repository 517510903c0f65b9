"""Tries a bound just above the lower one. The reduced costs then fix many variables, and the rest is encoded afresh."""

from collections.abc import Iterator

import numpy as np

from pbenc.solve import tuning
from pbenc.solve.descent import Diving, LinearSearch
from pbenc.solve.gap import Gap
from pbenc.solve.reduced import ReducedCosts
from pbenc.solve.session import Session
from pbenc.solve.surroundings import Surroundings
from pbenc.solve.turns import Search, Turn, take_turns


class Probing(Search):
    """The stride from the lower bound grows with each probe. One lasts until it is settled, over many turns."""

    def __init__(self, around: Surroundings, reduced: ReducedCosts) -> None:
        self._around, self._reach, self._limit = around, _reach(around.gap, reduced), 0
        self._steps = self._probes(reduced)

    @property
    def is_ready(self) -> bool:
        gap = self._around.gap
        # What was given is no row, so a probe would not keep to it.
        return gap.trusts_relaxation and gap.is_limited and gap.lower < self._reach and not gap.session.given

    @property
    def extra_share(self) -> float:
        """It grows with the part of the gap that the probe would settle."""
        gap = self._around.gap
        return tuning.LAST_PROBE_SHARE * min(1, 2 * max(0, self._limit - gap.lower) / max(1, gap.upper - gap.lower))

    def step(self, conflicts: int) -> bool:
        next(self._steps)
        return True

    def _probes(self, reduced: ReducedCosts) -> Iterator[None]:
        gap, stride = self._around.gap, 0
        while True:
            stride = max(tuning.PROBE_GROWTH * stride + 1, (gap.upper - gap.lower) // tuning.FIRST_PROBE)
            self._limit = min(gap.lower + stride, gap.upper, self._reach)
            yield from _settle(self._around, reduced, self._limit)
            yield


def _reach(gap: Gap, reduced: ReducedCosts) -> int:
    """The highest limit that fixes enough variables to be worth another encoding."""
    return reduced.highest_limit(gap.session.problem.variables * tuning.AFRESH_PERCENT // 100)


def _settle(around: Surroundings, reduced: ReducedCosts, limit: int) -> Iterator[None]:
    """Yields until the gap has the best of the solutions that cost less than the limit, or knows that there is none."""
    gap, dear = around.gap, np.array(reduced.dear(limit), np.intp)
    centre = np.zeros(around.problem.variables + 1, np.bool_)
    centre[-dear[dear < 0]] = True
    part = around.part(centre, abs(dear))
    if np.isin(abs(dear), part.free).any() or (np.frombuffer(part.values, np.bool_) != centre)[abs(dear)].any():
        gap.raise_lower(limit)  # they cannot all be false
        return
    inner = Gap(Session(part.problem, gap.session.options._replace(encoding="auto", seed=0), gap.session.solver))
    shift, work, best = around.cost_apart(part) + inner.session.costs.offset, 0, None
    inner.limit(limit - shift)
    for _ in _close(Surroundings(inner, around.optimise)):
        gap.work_apart, work = gap.work_apart + inner.work() - work, inner.work()
        if inner.best is not None and inner.best is not best:
            around.offer(part, best := inner.best)
        gap.raise_lower(min(inner.lower + shift, limit))
        if gap.lower >= min(limit, gap.upper):
            return
        yield
        inner.limit(gap.upper - shift)


def _close(around: Surroundings) -> Iterator[None]:
    gap = around.gap
    gap.relax()
    turns = [Turn(LinearSearch(gap), tuning.LINEAR_SHARE)]
    if gap.reduced:
        turns.append(Turn(Diving(gap, gap.reduced), tuning.DIVING_SHARE))
    yield
    yield from take_turns(gap, turns)
    yield
