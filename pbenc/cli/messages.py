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
        self._next = time.monotonic() + _QUIET_SECONDS if _terminal_width() else float("inf")

    def show(self, text: str) -> None:
        if time.monotonic() >= self._next:
            _overwrite_line(text)
            self._next, self._is_shown = time.monotonic() + 0.1, True

    def close(self) -> None:
        """Erase it, until it is shown again."""
        if self._is_shown:
            _overwrite_line("")
            self._is_shown = False


def _terminal_width() -> int:
    """0 if standard error is no terminal. On Windows, NUL claims to be one, and has no size."""
    if not sys.stderr.isatty():
        return 0
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 0


def _overwrite_line(text: str) -> None:
    width = _terminal_width() - 1  # a wrapped line cannot be erased
    # A Windows console shows an escape sequence as text, unless some program has set it otherwise.
    line = f"{' ' * width}\r{text[:width]}" if os.name == "nt" else f"{text[:width]}\x1b[K"
    print(f"\r{line}", end="", file=sys.stderr, flush=True)


def progress_bar(done: int, total: int) -> str:
    return f"[{'#' * (_BAR_WIDTH * done // total):<{_BAR_WIDTH}}] {done:,} of {total:,} rows"
