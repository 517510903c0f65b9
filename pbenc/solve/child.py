"""Runs a generator in a child process, which can be ended at once whatever it is doing.

Most of PySAT's solvers cannot be interrupted, or only when they restart. The child is a fork where that is safe,
which is quick, and otherwise a new Python that gets the job as a pickle.
"""

from __future__ import annotations

import contextlib
import gc
import os
import pickle
import queue
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any, Generic, NoReturn, TypeVar

from pbenc.errors import Error

T = TypeVar("T")

_READ_AHEAD = 64  # items
_PR_SET_PDEATHSIG = 1
_LAUNCHER = "import sys; sys.path[:] = sys.argv[3:]; from pbenc.solve.child import resume; resume(*sys.argv[1:3])"


class OutOfTime(Exception):
    """The deadline has passed."""


def can_fork() -> bool:
    """Another thread may hold a lock, which a forked child would wait on for ever."""
    return sys.platform == "linux" and threading.active_count() == 1


class Child(Generic[T]):
    """`with Child(job) as child:` starts `job()`. Its items, warnings and errors come out of `child.items()`."""

    def __init__(self, job: Callable[[], Iterable[T]]) -> None:
        self._job = job
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._room = threading.Semaphore(_READ_AHEAD)

    def __enter__(self) -> Child[T]:
        with contextlib.ExitStack() as stack:
            pipe, kill = (_fork if can_fork() else _spawn)(self._job, stack)
            listener = threading.Thread(target=self._listen, args=(pipe,), daemon=True)
            try:
                listener.start()
            except RuntimeError:
                raise MemoryError("no thread is left to listen to the solver's process") from None
            stack.callback(listener.join)
            stack.callback(self._room.release, 1 << 16)
            stack.callback(kill)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    def _listen(self, pipe: IO[bytes]) -> None:
        try:
            while self._room.acquire():
                self._inbox.put(pickle.load(pipe))
        except (EOFError, pickle.UnpicklingError):
            self._inbox.put(("error", Error("the solver's process died: it crashed, was killed or ran out of memory")))
        except Exception as error:
            self._inbox.put(("error", error))

    def items(self, deadline: float) -> Iterator[T]:
        """Raises `OutOfTime` once `time.monotonic()` passes the deadline; a later call goes on from there."""
        while (seconds := deadline - time.monotonic()) > 0:
            try:
                kind, content = self._inbox.get(timeout=min(seconds, 0.1))  # Windows takes no Ctrl-C in a wait
            except queue.Empty:
                continue
            self._room.release()
            if kind == "item":
                yield content
            elif kind == "warning":
                warnings.warn(content, stacklevel=2)
            elif kind == "error":
                raise content
            else:
                return
        raise OutOfTime


_Started = tuple[IO[bytes], Callable[[], object]]  # the child's messages, and what ends it


def _fork(job: Callable[[], Iterable[Any]], stack: contextlib.ExitStack) -> _Started:
    def kill() -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)

    def reap() -> None:
        kill()
        with contextlib.suppress(ChildProcessError):  # the caller may ignore SIGCHLD
            os.waitpid(child, 0)

    reader, writer = os.pipe()
    pipe = stack.enter_context(open(reader, "rb"))  # noqa: SIM115
    # A terminal signals both processes, and the caller's handlers are not to run twice.
    handled = {number for number in signal.valid_signals() if callable(signal.getsignal(number))} - {signal.SIGALRM}
    parent, mask = os.getpid(), signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, *handled})
    try:
        if not (child := os.fork()):
            gc.freeze()  # nor are the finalizers of its garbage
            os.close(reader)
            _serve(lambda: job, writer, parent)
        stack.callback(reap)
    finally:
        os.close(writer)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return pipe, kill


def _spawn(job: Callable[[], Iterable[Any]], stack: contextlib.ExitStack) -> _Started:
    import subprocess
    import tempfile

    # In a file, since the child may need standard input for itself.
    path = os.path.join(stack.enter_context(tempfile.TemporaryDirectory(prefix="pbenc-")), "job")
    with open(path, "wb") as file:
        pickle.dump(job, file, pickle.HIGHEST_PROTOCOL)
    command = [sys.executable, "-c", _LAUNCHER, path, str(os.getpid()), *map(str, sys.path)]
    # In a group of its own, a terminal's Ctrl-C does not reach it.
    apart = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    process = subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True, creationflags=apart)
    stack.enter_context(process)
    stack.callback(process.kill)
    assert process.stdout
    return process.stdout, process.kill


def resume(path: str, parent: str) -> NoReturn:
    """The start of a spawned child."""

    def load() -> Any:
        with open(path, "rb") as file:
            return pickle.load(file)

    _serve(load, 1, int(parent))


def _serve(load: Callable[[], Callable[[], Iterable[Any]]], writer: int, parent: int) -> NoReturn:
    def send(kind: str, content: object = None) -> None:
        pipe.write(pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL))
        pipe.flush()

    try:
        pipe = open(os.dup(writer) if writer == 1 else writer, "wb")  # noqa: SIM115
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # some solvers print
        warnings.showwarning = lambda message, *_, **__: send("warning", message)
        try:
            if _die_with(parent):
                for item in load()():
                    send("item", item)
                send("end")
        except BaseException as error:
            send("error", error)
    finally:
        os._exit(0)


def _die_with(parent: int) -> bool:
    """Returns False if it has died already. Elsewhere than on Linux, an orphan ends at its next message."""
    if sys.platform != "linux":
        return True
    with contextlib.suppress(ImportError, OSError):
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    return os.getppid() == parent
