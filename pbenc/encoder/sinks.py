"""The interface of a place that clauses go to."""

import contextlib
from collections.abc import Callable

from pbenc.encoder.clauses import Clauses


class Sink:
    takes_clauses = False
    is_buffer = False
    streams = False  # it takes a whole problem in chunks, and is of no use after an error
    is_incremental = True
    is_solver = False  # otherwise a solver may get a copy of its clauses, which later ones do not reach
    tells_top = True  # `top` covers every id that its owner uses
    can_lose_clauses = False  # its owner can remove some
    irrevocable = False  # the current call has handed over clauses that cannot be taken back

    def top(self) -> int:
        """The highest id that the sink is known to hold."""
        return 0

    def has_lost_clauses(self) -> bool:
        """Whether `top` has seen that since this was last asked."""
        return False

    def clauses_held(self) -> list[list[int]]:
        """The hard clauses that it holds, if they can be read."""
        return []

    def declare(self, top: int) -> None:
        """The ids up to this one may be assumed from now on."""

    def holding(self, top: Callable[[], int]) -> contextlib.AbstractContextManager[object]:
        """The block of a batch, whose calls name ids up to `top()` that the sink has not seen."""
        return contextlib.nullcontext()

    def reserve(self, top: int) -> None:
        """Within that block, a call has named this id."""

    def deliver(self, clauses: Clauses, top: int) -> None:
        """Take all of the clauses. On an error, take none or set `irrevocable`."""

    def finish(self) -> None:
        """No more clauses will come."""

    def discard(self) -> None:
        """No more clauses will come, and the formula is incomplete."""


class BufferSink(Sink):
    """Leaves the clauses in the buffer. A feed need not call it at all."""

    is_buffer = True


BUFFER = BufferSink()
