"""The plain clauses that presolve may rely on in a batch: those of the sink, and those that the encoder was shown."""

from collections.abc import Iterable

from pbenc._core.presolve.structure import ClauseIndex
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.feed import Feed

NEW_CONTEXT_LITERALS = 150_000  # of the clauses that no batch has seen, which is all of a usual problem
NEW_CONTEXT_SHARE = 20  # or one in so many of those, which keeps presolve below the time to load them


class Context:
    def __init__(self, feed: Feed) -> None:
        self._feed, self._remembered = feed, Clauses()
        self._of_sink, self._of_remembered = ClauseIndex(feed.engine), ClauseIndex(feed.engine)

    def remember(self, clauses: Clauses, is_assumed: bool) -> None:
        """For later batches. Those that were delivered are kept only for a solver, whose own cannot be read."""
        if is_assumed or self._feed.sink.is_solver:
            self._remembered._extend(clauses)

    def around(self, seeds: list[Rows], literals: int, more: Iterable[Clauses], reads_sink: bool) -> Rows:
        """Those nearest to the rows, for so many literals, and a share of those that no batch has seen yet."""
        sources: list[tuple[ClauseIndex, Clauses | list[list[int]]]] = [
            (self._of_sink, self._feed.sink.clauses_held() if reads_sink else []),
            (self._of_remembered, self._remembered),
            *((ClauseIndex(self._feed.engine), clauses) for clauses in more),
        ]
        found = Rows()
        for index, clauses in sources:
            if len(clauses):
                found.extend(clauses_around(seeds, literals, index, clauses))
        return found


def clauses_around(seeds: list[Rows], literals: int, index: ClauseIndex, clauses: Clauses | list[list[int]]) -> Rows:
    new = index.take_in(clauses)
    return index.around(seeds, literals + max(min(new, NEW_CONTEXT_LITERALS), new // NEW_CONTEXT_SHARE))
