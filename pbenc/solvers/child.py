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
from typing import IO, Any, Generic, NamedTuple, TypeVar

from pbenc.encoder.files import errors_name
from pbenc.errors import Error
from pbenc.solvers.serving import END_SIGNAL, REQUEST_FILE, Request, serve
from pbenc.threads import POLL_SECONDS

T = TypeVar("T")

_READ_AHEAD = 64  # items
_GRACE_SECONDS = 0.4
_LISTENER = "pbenc listener"
_PROGRAM = "import sys; sys.path[:] = sys.argv[3:]; from pbenc.solvers.serving import resume; resume(*sys.argv[1:3])"


class OutOfTime(Exception):
    """The deadline has passed."""


def can_fork() -> bool:
    """Another thread may hold a lock, which a forked child would wait on for ever. A listener holds none of its."""
    others = [each for each in threading.enumerate() if each.name != _LISTENER]
    return sys.platform == "linux" and hasattr(os, "fork") and len(others) == 1


class Child(Generic[T]):
    """`with Child(job, *args) as child:` starts `job(*args)`. Its items, warnings and errors come out of `items()`.

    One that `stays` takes further arguments for the same job, on its standard input. Each message rings the `bell`,
    by which a caller waits for several children.
    """

    def __init__(
        self,
        job: Callable[..., Iterable[T]],
        *args: object,
        stays: bool = False,
        forks: bool = True,
        bell: Callable[[], object] = int,
    ) -> None:
        self._task, self._forks, self._bell = Request(job, args, stays), forks, bell
        self.is_busy = False  # some of its items have not been taken
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        # Ctrl-C can leave a semaphore locked, and this queue never. Each True lets the listener read one message.
        self._room: queue.SimpleQueue[bool] = queue.SimpleQueue()
        for _ in range(_READ_AHEAD):
            self._room.put(True)
        self._listener: threading.Thread | None = None

    def __enter__(self) -> Child[T]:
        with contextlib.ExitStack() as stack:
            self._process = (_fork if self._forks and can_fork() else _spawn)(self._task, stack)
            stack.callback(self._end)
            self._start_listening()
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    def _end(self) -> None:
        self._process.end()
        self._room.put(False)
        if self._listener:
            self._listener.join()

    def again(self, *args: object) -> None:
        """Once all items are taken. Raises `OSError` if the child is gone."""
        assert self._process.requests
        self._process.requests.write(pickle.dumps(args, pickle.HIGHEST_PROTOCOL))
        self._process.requests.flush()
        self._start_listening()

    def _start_listening(self) -> None:
        listener = threading.Thread(target=self._listen, name=_LISTENER, daemon=True)
        try:
            listener.start()
        except RuntimeError:
            raise MemoryError("no thread is left to listen to the solver's process") from None
        self._listener, self.is_busy = listener, True

    def _listen(self) -> None:
        try:
            kind = ""
            while kind != "end" and self._room.get():
                kind, content = pickle.load(self._process.messages)
                self._inbox.put((kind, content))
                self._bell()
        except (EOFError, pickle.UnpicklingError):
            self._inbox.put(("error", Error("the solver's process died: it crashed, was killed or ran out of memory")))
        except Exception as error:
            self._inbox.put(("error", error))
        self._bell()

    def items(self, deadline: float) -> Iterator[T]:
        """Raises `OutOfTime` once `time.monotonic()` passes the deadline; a later call goes on from there."""
        while self.is_busy:
            if (seconds := deadline - time.monotonic()) <= 0:
                raise OutOfTime
            yield from self._next(min(seconds, POLL_SECONDS))

    def arrived(self) -> Iterator[T]:
        """The items that are here already."""
        while not self._inbox.empty():
            yield from self._next(0)

    def _next(self, seconds: float) -> Iterator[T]:
        try:
            kind, content = self._inbox.get(timeout=seconds)
        except queue.Empty:
            return
        self._room.put(True)
        if kind == "item":
            yield content
        elif kind == "warning":
            warnings.warn(content, stacklevel=3)
        elif kind == "error":
            raise content
        else:
            assert self._listener
            self._listener.join()
            self.is_busy = False


class _Process(NamedTuple):
    messages: IO[bytes]
    requests: IO[bytes] | None
    end: Callable[[], None]


def _ender(pid: int, has_ended: Callable[[], bool], kill: Callable[[], None]) -> Callable[[], None]:
    def end() -> None:
        give_up = time.monotonic() + (_GRACE_SECONDS if END_SIGNAL else 0)
        if END_SIGNAL and not has_ended():
            os.kill(pid, END_SIGNAL)
        pause = 1e-4
        while not has_ended():
            if time.monotonic() >= give_up:
                kill()
            time.sleep(pause := min(2 * pause, 0.01))

    return end


def _fork(task: Request, stack: contextlib.ExitStack) -> _Process:
    def has_ended() -> bool:
        try:
            return os.waitpid(child, os.WNOHANG)[0] != 0
        except ChildProcessError:  # the caller may ignore SIGCHLD
            return True

    (reader, writer), (asked, asker) = os.pipe(), os.pipe()
    messages, requests = stack.enter_context(open(reader, "rb")), open(asker, "wb")  # noqa: SIM115
    stack.callback(_close_quietly, requests)
    # A terminal signals both processes, and the caller's handlers are not to run twice.
    handled = {number for number in signal.valid_signals() if callable(signal.getsignal(number))} - {signal.SIGALRM}
    parent, mask = os.getpid(), signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, *handled})
    try:
        with warnings.catch_warnings():
            # Python 3.12 may still count the threads that OpenBLAS has just ended for the fork.
            warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
            child = os.fork()
        if not child:
            gc.freeze()  # nor are the finalizers of its garbage
            signal.set_wakeup_fd(-1)  # through which its signals would reach the caller's event loop
            os.close(reader)
            if task.stays:
                os.dup2(asked, 0)
                _let_go_of_files(keep=writer)
            serve(lambda: task, writer, parent)
    finally:
        os.close(writer)
        os.close(asked)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return _Process(messages, requests, _ender(child, has_ended, lambda: os.kill(child, signal.SIGKILL)))


def _let_go_of_files(keep: int) -> None:
    """A pipe or socket that the caller closes would stay open in a child that outlives the call."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    with contextlib.suppress(OSError):
        for number in set(map(int, os.listdir("/proc/self/fd"))) - {0, 2, keep}:
            os.dup2(nowhere, number)


def _close_quietly(pipe: IO[bytes] | None) -> None:
    with contextlib.suppress(OSError):
        if pipe:
            pipe.close()


def _interpreter() -> tuple[str, dict[str, str] | None]:
    """The program that is this Python, and the environment that it needs.

    In a virtual environment on Windows, `sys.executable` is a launcher. If that is killed early, it leaves a suspended
    Python, which holds the pipe open for ever. So it is passed over, in the way that `multiprocessing` does it.
    """
    if os.name == "nt" and sys.prefix != sys.base_prefix:
        return getattr(sys, "_base_executable", sys.executable), {**os.environ, "__PYVENV_LAUNCHER__": sys.executable}
    return sys.executable, None


def _spawn(task: Request, stack: contextlib.ExitStack) -> _Process:
    import subprocess
    import tempfile

    # In a file, since the child may need standard input for itself.
    folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="pbenc-", ignore_cleanup_errors=True))
    with errors_name(tempfile.gettempdir()), open(os.path.join(folder, REQUEST_FILE), "wb") as file:
        pickle.dump(task, file, pickle.HIGHEST_PROTOCOL)
    if os.name == "nt":
        from pbenc.solvers.windows import job_object

        stack.enter_context(job_object(os.path.basename(folder)))
    python, environment = _interpreter()
    process = subprocess.Popen(
        [python, "-c", _PROGRAM, folder, str(os.getpid()), *map(str, sys.path)],
        env=environment,
        stdin=subprocess.PIPE if task.stays else None,
        stdout=subprocess.PIPE,
        start_new_session=True,  # where a terminal's Ctrl-C does not reach it
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    assert process.stdout
    stack.enter_context(process.stdout)
    stack.callback(_close_quietly, process.stdin)
    return _Process(
        process.stdout, process.stdin, _ender(process.pid, lambda: process.poll() is not None, process.kill)
    )
