"""Lets searches take turns, and gives the work to those that are closing the gap.

Turns are measured in work, not in seconds, so a run repeats exactly.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pbenc.solve import tuning
from pbenc.solve.gap import Gap


class Search:
    can_prove = True  # otherwise it loses its share as the best solution grows old

    @property
    def is_ready(self) -> bool:
        return True

    @property
    def extra_share(self) -> float:
        """Of the work, for what it is expected to achieve."""
        return 0

    def proved(self, gap: Gap) -> int:
        """The lower bound by which its progress is judged."""
        return gap.lower

    def step(self, conflicts: int) -> bool:
        """Work on the gap. Returns False if so many conflicts were too few."""
        raise NotImplementedError


@dataclass
class Turn:
    search: Search
    share: int  # of the work, while nothing succeeds
    conflicts: int = tuning.FIRST_CONFLICTS
    least: int = tuning.FIRST_CONFLICTS // 4  # conflicts
    due: float = 0  # the turn with the least is next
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

    def take(self, gap: Gap) -> int:
        """One step. Returns its work."""
        backend, search = gap.session.backend, self.search
        start, backlog, lower, upper, own = gap.work(), backend.backlog, gap.lower, gap.upper, search.proved(gap)
        had_enough = search.step(self.conflicts)
        work = max(1, gap.work() - start - (0 if backend.backlog else backlog))  # loading serves them all
        wanted = tuning.FIRST_SLICE + tuning.SLICE_PER_VARIABLE * gap.session.problem.variables + start // tuning.SLICES
        if not had_enough or work > wanted:
            # Most of a short call can be the solver's upkeep, which fewer conflicts would not save.
            self.least += 0 if had_enough else 1 + self.least // 4 * (self.least < wanted // 1000)
            least = max(self.least, self.conflicts // 2)
            self.conflicts = max(least, min(2 * self.conflicts, self.conflicts * wanted // work))
        self.work += work
        gain = (search.proved(gap) - own) / max(1, min(upper - own, search.proved(gap)), lower - own)
        self.proved += gain if search.proved(gap) >= lower else gain / tuning.CATCHING_UP
        if gap.upper < upper and gap.improvements > 2:  # any search improves on the first solutions
            self.found += (upper - gap.upper) / (upper - lower)
            self.successes += 1
        return work


def take_turns(gap: Gap, turns: Sequence[Turn]) -> Iterator[None]:
    """Yields after each turn, until the gap is closed. Some search must be ready at all times."""
    now = 0.0
    while not gap.is_closed:
        turn = min((turn for turn in turns if turn.search.is_ready), key=lambda turn: turn.due)
        work = turn.take(gap)
        age = gap.work() + tuning.MEMORY_WORK
        for each in turns:
            each.fade((1 - work / age) ** tuning.FADING)
        share = turn.share * (1 if turn.search.can_prove else ((gap.improved_at + tuning.MEMORY_WORK) / age) ** 2)
        finding = turn.rate and min(1, turn.successes) * turn.rate / sum(each.rate for each in turns)
        share += max(tuning.FINDING_SHARE * finding, turn.search.extra_share)
        share += tuning.PROVING_SHARE * min(1, 4 * turn.proved)
        now = max(now, turn.due)
        turn.due = now + work / share
        yield
