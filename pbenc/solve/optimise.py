"""Closes the gap between the bounds on the cost, with several searches that take turns on one solver.

Turns are measured in the solver's work, not in seconds, so a run repeats exactly.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from pbenc._core import tuning
from pbenc.solve.cores import CoreSearch
from pbenc.solve.descent import Bisection, Diving, LinearSearch, Probing
from pbenc.solve.gap import Gap


class Search(Protocol):
    def step(self, conflicts: int) -> bool:
        """Work on the gap. Returns False if so many conflicts were too few."""


@dataclass
class _Turn:
    search: Search
    share: int
    conflicts: int = tuning.FIRST_CONFLICTS
    spent: float = 0


def optimise(gap: Gap) -> Iterator[bytearray]:
    """Each better solution. It ends once the last is proved best, or there is proved to be none."""
    turns = _turns(gap)
    while not gap.is_closed:
        turn = min(turns, key=lambda turn: turn.spent)
        work, best = gap.backend.work(), gap.best
        if not turn.search.step(turn.conflicts):
            turn.conflicts += turn.conflicts // 4
        turn.spent += (gap.backend.work() - work) / turn.share
        if gap.best is not None and gap.best is not best:
            yield gap.best


def _turns(gap: Gap) -> list[_Turn]:
    if not gap.backend.abilities.budgets:
        return [_Turn(Bisection(gap), 1)]
    turns = [_Turn(LinearSearch(gap), tuning.LINEAR_SHARE), _Turn(CoreSearch(gap), tuning.CORES_SHARE)]
    if gap.reduced:
        turns.insert(0, _Turn(Diving(gap, gap.reduced), tuning.DIVING_SHARE))
        turns.append(_Turn(Probing(gap, gap.reduced), tuning.PROBING_SHARE))
    return turns
