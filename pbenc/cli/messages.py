"""What the command says on standard error."""

import os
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


class StatusLine:
    """One line that is written over. It appears only on a terminal, and only once the run has taken a while."""

    def __init__(self) -> None:
        self._is_shown = False
        self._next = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")

    def show(self, text: str) -> None:
        if time.monotonic() >= self._next:
            width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1  # a wrapped line cannot be erased
            print(f"\r{text[:width]}\x1b[K", end="", file=sys.stderr, flush=True)
            self._next, self._is_shown = time.monotonic() + 0.1, True

    def close(self) -> None:
        """Erase it, until it is shown again."""
        if self._is_shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._is_shown = False


def progress_bar(done: int, total: int) -> str:
    return f"[{'#' * (_BAR_WIDTH * done // total):<{_BAR_WIDTH}}] {done:,} of {total:,} rows"
