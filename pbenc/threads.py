"""Runs a call into another library in another thread, while the caller's thread stays open to Ctrl-C.

The threads are plain ones, since an executor takes no work once the main thread has ended.
"""

import contextlib
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

T = TypeVar("T")

POLL_SECONDS = 0.1  # Windows takes no Ctrl-C within a wait


class _Call(Generic[T]):
    """One thread makes it, and rings the bell that another waits for."""

    def __init__(self, run: Callable[[], T], bell: SimpleQueue[None]) -> None:
        self._run, self._bell = run, bell
        self._results: list[T] = []
        self._errors: list[BaseException] = []

    @property
    def has_ended(self) -> bool:
        return bool(self._results or self._errors)

    def make(self) -> None:
        try:
            self._results.append(self._run())
        except BaseException as error:
            self._errors.append(error)
        self._bell.put(None)

    def wait(self) -> None:
        while True:
            with contextlib.suppress(Empty):
                return self._bell.get(timeout=POLL_SECONDS)

    def result(self) -> T:
        if self._errors:
            raise self._errors[0]
        return self._results[0]


def run_apart(run: Callable[[], T], cancel: Callable[[], object] | None = None) -> T:
    """On Ctrl-C it cancels the call and waits for that. One that cannot be cancelled is left to end by itself."""
    call = _Call(run, SimpleQueue())
    thread = threading.Thread(target=call.make, daemon=not cancel)
    try:
        try:
            thread.start()
        except RuntimeError:  # no thread is to be had
            call.make()
        call.wait()
    except BaseException:
        if cancel:
            cancel()
        raise
    finally:
        if thread.ident and (cancel or call.has_ended):
            thread.join()
    return call.result()


class _Worker:
    """A thread that makes one call after another, until it gets None."""

    def __init__(self) -> None:
        self.calls: SimpleQueue[_Call[Any] | None] = SimpleQueue()
        self.bell: SimpleQueue[None] = SimpleQueue()  # one for all calls, since a new lock is slow on Windows
        threading.Thread(target=self._work, name="pbenc worker", daemon=True).start()

    def _work(self) -> None:
        while call := self.calls.get():
            call.make()
            del call  # or an idle worker would keep the last solver in memory


_idle_workers: list[_Worker] = []


def run_on_worker(run: Callable[[], T]) -> T:
    """For the main thread's many short calls, which are quicker than the start of a thread.

    The thread stays, and so rules out `fork`. On Ctrl-C the call is left to end by itself, and its thread with it.
    """
    try:
        worker = _idle_workers.pop() if _idle_workers else _Worker()
    except RuntimeError:  # no thread is to be had
        return run()
    call = _Call(run, worker.bell)
    try:
        worker.calls.put(call)
        call.wait()
    except BaseException:
        worker.calls.put(None)
        raise
    _idle_workers.append(worker)
    return call.result()
