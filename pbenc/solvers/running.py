"""Decides where a search runs: in the caller's process, or in a child."""

import contextlib
import importlib
import math
import numbers
import os
import threading
import time
import weakref
from collections.abc import Callable, Generator, Iterator
from typing import Generic

from pbenc.errors import InvalidConstraintError
from pbenc.solvers.backend import SolverName, is_tidy
from pbenc.solvers.child import Child, T, can_fork


def deadline_of(time_limit: float | None) -> float:
    if time_limit is None:
        return math.inf
    if not isinstance(time_limit, numbers.Real):
        raise TypeError(f"time_limit must be a number of seconds, not {type(time_limit).__name__}")
    if not time_limit >= 0:
        raise InvalidConstraintError("time_limit must be a number of seconds that is not negative")
    return math.inf if time_limit > 1e99 else time.monotonic() + time_limit


class Runner(Generic[T]):
    """If it `stays`, `search` keeps its state from one whole run to the next. After any other, the runner is spent.

    The module named by `preload` is imported before a fork: once, and not in every child.
    """

    def __init__(
        self, search: Callable[..., Iterator[T]], solver: SolverName | None, preload: str, stays: bool = False
    ) -> None:
        self._search, self._preload, self._stays = search, preload, stays
        self._is_tidy = solver is None or is_tidy(solver)
        self._child: Child[T] | None = None
        self._owner: tuple[int, threading.Thread] | None = (os.getpid(), threading.current_thread())
        self._cleanup = contextlib.ExitStack()
        if stays:
            weakref.finalize(self, close_in, os.getpid(), self._cleanup)

    @property
    def is_usable(self) -> bool:
        """A child belongs to the process and the thread that started it."""
        return self._owner == (os.getpid(), threading.current_thread())

    def run(self, *args: object, deadline: float = math.inf) -> Generator[T, None, None]:
        """The items of `search(*args)`. Raises `OutOfTime` at the deadline."""
        owner, self._owner = self._owner, None
        try:
            if self._child or deadline < math.inf or not self._is_tidy:
                yield from self._ask_child(args).items(deadline)
            else:
                yield from self._search(*args)
            self._owner = owner if self._stays else None
        finally:
            if not self._owner:
                self._cleanup.close()

    def _ask_child(self, args: tuple[object, ...]) -> Child[T]:
        if self._child:
            with contextlib.suppress(OSError):
                self._child.again(*args)
                return self._child
            self._cleanup.close()
        if self._preload and can_fork():
            with contextlib.suppress(ImportError):
                importlib.import_module(self._preload)
        self._child = self._cleanup.enter_context(Child(self._search, *args, stays=self._stays))
        return self._child


def close_in(process: int, cleanup: contextlib.ExitStack) -> None:
    if os.getpid() == process:
        cleanup.close()
