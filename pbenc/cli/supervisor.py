"""Runs a search in a child process, so that a time limit or a signal ends it at once, whatever it is doing.

Neither HiGHS nor most of PySAT's solvers can be interrupted from Python.
"""

import contextlib
import os
import signal
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import NamedTuple, NoReturn

from pbenc.cli.messages import EXPECTED_ERRORS, describe
from pbenc.cli.reports import write_out
from pbenc.errors import Error

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_POLL_SECONDS = 0.05
_PR_SET_PDEATHSIG = 1


class Update(NamedTuple):
    text: str  # to print now
    ending: str  # to print, with this exit code, if no other update follows
    exit_code: int
    has_solution: bool = False


Work = Callable[[Callable[[Update], None]], None]


def supervise(work: Work, latest: Update, deadline: float) -> int:
    """Print the updates that `work` sends until it returns, the deadline passes or a signal comes."""
    if not hasattr(os, "fork"):
        raise Error("`pbenc solve` needs a system with fork(); use pbenc.read(FILE).solve() instead")
    stopped: list[int] = []
    handlers = {number: signal.signal(number, lambda number, _: stopped.append(number)) for number in _STOP_SIGNALS}
    reader, writer = Pipe(duplex=False)
    parent = os.getpid()
    if not (child := os.fork()):
        reader.close()
        _be_child(work, writer, parent)
    writer.close()
    try:
        while not stopped and (seconds := deadline - time.monotonic()) > 0:
            if not reader.poll(min(seconds, _POLL_SECONDS)):
                continue
            try:
                message = reader.recv()
            except (EOFError, OSError):
                message = "the solver's process died: it crashed, was killed or ran out of memory"
            if message is None:
                break
            if isinstance(message, str):
                if latest.has_solution:
                    write_out(latest.ending)
                raise Error(message)
            latest = message
            write_out(latest.text)
        write_out(latest.ending)
        return latest.exit_code
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        reader.close()
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _be_child(work: Work, writer: Connection, parent: int) -> NoReturn:
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)  # a terminal sends them to both processes
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # some solvers print
        if sys.platform == "linux":
            with contextlib.suppress(ImportError, OSError):
                import ctypes

                ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() == parent:
            work(writer.send)
            writer.send(None)
    except EXPECTED_ERRORS as error:
        with contextlib.suppress(OSError):
            writer.send(describe(error))
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(0)
