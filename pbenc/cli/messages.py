"""What the command says on standard error."""

import re
import sys
import time
from typing import TYPE_CHECKING, NoReturn

from pbenc.encoder.dimacs import one_line
from pbenc.errors import Error

if TYPE_CHECKING:
    from tqdm import tqdm

EXPECTED_ERRORS = (Error, OSError, MemoryError)

_QUIET_SECONDS = 0.7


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

    def __init__(self, rows: int | None = None) -> None:
        self._rows, self._start = rows, time.monotonic() + _QUIET_SECONDS
        self._bar: tqdm[NoReturn] | None = None

    def show(self, text: str = "", rows_done: int = 0) -> None:
        if self._bar is None and time.monotonic() >= self._start and sys.stderr.isatty():
            from shutil import get_terminal_size

            from tqdm import tqdm

            tqdm.monitor_interval = 0  # its thread would rule out a fork
            form = "{bar:30} {n:,} of {total:,} rows" if self._rows else "{desc}\x1b[K"
            width = get_terminal_size().columns - 1  # tqdm itself draws nothing on a terminal that has no size
            self._bar = tqdm(None, text, self._rows, leave=False, ncols=width, nrows=2, miniters=0, bar_format=form)
        if self._bar is not None:
            self._bar.set_description_str(text, refresh=False)
            self._bar.update(rows_done - self._bar.n)

    def close(self) -> None:
        """Erase it, until it is shown again."""
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def as_options(arguments: str) -> str:
    """Those of `Model.solve`, in the command's words."""
    switched = re.sub(r"(\w+)_(\w+)=False,?", r"--no-\1-\2", arguments)
    return re.sub(r"(\w+)='?([-\w]+)'?,?", r"--\1 \2", switched)
