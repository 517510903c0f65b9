"""Prints what a search in a child process finds, until it ends, its time is up or a signal comes."""

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pbenc.cli.messages import EXPECTED_ERRORS, StatusLine, note
from pbenc.cli.reports import write_out
from pbenc.interrupts import noting_signals
from pbenc.solvers.child import Child, OutOfTime

_POLL_SECONDS = 0.05


class Update(NamedTuple):
    text: str  # to print now
    ending: str  # to print, with this exit code, if no other update follows
    exit_code: int
    has_solution: bool = False
    is_final: bool = False  # the search has ended by itself


class Remark(NamedTuple):
    text: str  # for standard error


class Standing(NamedTuple):
    text: str  # for the line that a terminal keeps up to date


Message = Update | Remark | Standing


def supervise(search: Callable[[], Iterator[Message]], latest: Update, deadline: float, forks: bool = True) -> Update:
    """Returns the last update."""
    line, standing, start = StatusLine(), "no solution yet", time.monotonic()
    # An exception from a handler could come in the middle of a printed line.
    with noting_signals() as signals, Child(search, forks=forks) as child, contextlib.closing(line):
        while not signals and (now := time.monotonic()) < deadline:
            line.show(f"{standing}, {now - start:.1f} s")
            try:
                for message in child.items(min(deadline, now + _POLL_SECONDS)):
                    if isinstance(message, Standing):
                        standing = message.text
                        continue
                    line.close()
                    if isinstance(message, Remark):
                        note(message.text)
                    else:
                        latest = message
                        write_out(latest.text)
                break
            except OutOfTime:
                continue
            except EXPECTED_ERRORS:
                if latest.has_solution:
                    line.close()
                    write_out(latest.ending)
                raise
        line.close()
        write_out(latest.ending)
    return latest
