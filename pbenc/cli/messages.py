"""What the command says on standard error."""

import sys
import time

from pbenc.encoder.dimacs import one_line
from pbenc.errors import Error

EXPECTED_ERRORS = (Error, OSError, MemoryError)

_QUIET_SECONDS = 0.7
_BAR_WIDTH = 30


def note(message: str) -> None:
    print(f"pbenc: {one_line(message)}", file=sys.stderr)


def describe(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)


class ProgressBar:
    """Appears only on a terminal, and only once the run has taken a while."""

    def __init__(self, total: int) -> None:
        self._total, self._shown = total, False
        self._next = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")

    def update(self, done: int) -> None:
        if time.monotonic() >= self._next:
            bar = "#" * (_BAR_WIDTH * done // self._total)
            print(f"\r[{bar:<{_BAR_WIDTH}}] {done:,} of {self._total:,} rows", end="", file=sys.stderr, flush=True)
            self._next, self._shown = time.monotonic() + 0.1, True

    def clear(self) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
