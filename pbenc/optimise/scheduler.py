"""Runs a portfolio of searches on one core, in turns, and gives more of the work to those that move the bounds.

This is stride scheduling: a search's next turn is due after the work of its last one divided by its share. The share
grows with the part of the gap that the search has lately closed. Turns are measured in work and not in seconds, so a
run repeats exactly.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from pbenc.optimise import tuning
from pbenc.optimise.bounds import CostBounds

FIRST_CONFLICTS = 100  # of a search's first turn, before its speed is known
SLICE_PER_VARIABLE = 20  # more work in a turn for each variable, since a call must assign them all
SLICES = 25  # a turn also takes one in so many parts of the work so far, so that turns grow with the run
LINEAR_SHARE = 20  # of a search that can finish alone; the shares of the others are relative to it
FINDING_SHARE = 60  # more, divided among the searches that are lowering the cost
PROVING_SHARE = 30  # more for one that is raising its bound fast
CATCHING_UP = 4  # times less for that, while its bound is below the best one and proves nothing new
FADING = 4  # a success counts 2^this times less once the run is twice as long
MEMORY_WORK = 2 * 10**6  # by which a run is taken to be longer for that, so that the first successes last


class Priority(IntEnum):
    URGENT = 0  # it runs alone, and no further search joins
    NORMAL = 1
    RESERVE = 2  # it runs only if no other can
    IDLE = 3


class Search:
    """A technique that improves `bounds` in short steps."""

    share: int  # of the work, while nothing succeeds
    can_prove = True  # otherwise it loses its share as the incumbent grows old

    def __init__(self, bounds: CostBounds) -> None:
        self.bounds, self.session = bounds, bounds.session

    @property
    def priority(self) -> Priority:
        return Priority.NORMAL

    @property
    def extra_share(self) -> float:
        """For what it is expected to achieve."""
        return 0

    @property
    def own_bound(self) -> int:
        """The lower bound by which its progress is judged."""
        return self.bounds.lower

    def step(self, conflicts: int) -> bool:
        """Work on the bounds. Returns False if so many conflicts were too few."""
        raise NotImplementedError


@dataclass
class _Record:
    search: Search
    conflicts: int = FIRST_CONFLICTS
    least: int = FIRST_CONFLICTS // 4  # conflicts
    due: float = 0
    # These fade as the run goes on: the parts of the gap that it closed from above and below, and what that took.
    found: float = 0
    proved: float = 0
    successes: float = 0
    work: float = 0

    @property
    def rate(self) -> float:
        return self.found / (self.work + 1)

    def fade(self, factor: float) -> None:
        self.found, self.proved = self.found * factor, self.proved * factor
        self.work, self.successes = self.work * factor, self.successes * factor

    def take_turn(self) -> int:
        """Returns its work, and adapts the conflicts so that the next takes a slice."""
        search, session = self.search, self.search.session
        start, backlog, lower, own = session.work(), session.backend.backlog, search.bounds.lower, search.own_bound
        upper, had_enough = search.bounds.upper, search.step(self.conflicts)
        work = max(1, session.work() - start - (0 if session.backend.backlog else backlog))  # loading serves them all
        wanted = tuning.FIRST_SLICE + SLICE_PER_VARIABLE * session.problem.variables + start // SLICES
        if not had_enough or work > wanted:
            # Most of a short call can be the solver's upkeep, which fewer conflicts would not save.
            if not had_enough:
                if self.least < wanted // 1000:
                    self.least += self.least // 4
                self.least += 1
            least = max(self.least, self.conflicts // 2)
            self.conflicts = max(least, min(2 * self.conflicts, self.conflicts * wanted // work))
        gain = (search.own_bound - own) / max(1, min(upper - own, search.own_bound), lower - own)
        self.proved += gain if search.own_bound >= lower else gain / CATCHING_UP
        self.work += work
        return work

    def share(self, total_rate: float, freshness: float) -> float:
        """`freshness` falls from 1 as the incumbent grows old."""
        finding = self.rate and min(1, self.successes) * self.rate / total_rate
        share = self.search.share * (1 if self.search.can_prove else freshness**2)
        share += max(FINDING_SHARE * finding, self.search.extra_share)
        return share + PROVING_SHARE * min(1, 4 * self.proved)


def schedule(bounds: CostBounds, searches: Iterator[Search]) -> Iterator[None]:
    """Yields after each turn, until the bounds meet. The searches join in order, and one must never be idle."""
    records: list[_Record] = []
    now, improvements = 0.0, 0
    while not bounds.have_met:
        record = min(records, key=lambda each: (each.search.priority, each.due), default=None)
        is_urgent = record is not None and record.search.priority == Priority.URGENT
        if not is_urgent and (search := next(searches, None)):
            records.append(_Record(search))
            yield
            continue
        assert record
        lower, upper = bounds.lower, bounds.upper
        work = record.take_turn()
        if bounds.upper < upper:
            improvements += 1
            if improvements > 2:  # any search improves on the first solutions
                record.found += (upper - bounds.upper) / (upper - lower)
                record.successes += 1
        age = bounds.session.work() + MEMORY_WORK
        for each in records:
            each.fade((1 - work / age) ** FADING)
        now = now if is_urgent else max(now, record.due)
        share = record.share(sum(each.rate for each in records), (bounds.improved_at + MEMORY_WORK) / age)
        record.due = max(now, record.due) + work / share
        yield
