"""Decides where a search runs: in the caller's process, or in a child."""

import contextlib
import importlib
import math
import os
import threading
import weakref
from collections.abc import Callable, Generator, Iterator
from typing import Generic

from pbenc.encoder.solvers import abilities_of
from pbenc.solvers.backend import Solver, ctrl_c_crashes_solver, new_solver
from pbenc.solvers.child import Child, T, can_fork


class Runner(Generic[T]):
    """If it `stays`, `search` keeps its state from one whole run to the next. After any other, the runner is spent.

    The module named by `preload` is imported before a fork: once, and not in every child.
    """

    def __init__(self, search: Callable[..., Iterator[T]], solver: Solver, preload: str, stays: bool = False) -> None:
        self._search, self._preload, self._stays = search, preload, stays
        self._is_tidy = isinstance(solver, str) and _is_tidy(solver)
        self._child: Child[T] | None = None
        self._owner: tuple[int, threading.Thread] | None = (os.getpid(), threading.current_thread())
        self._cleanup = contextlib.ExitStack()
        if stays:
            weakref.finalize(self, _close_in, os.getpid(), self._cleanup)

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


def _is_tidy(solver: str) -> bool:
    with new_solver(solver) as sample:
        abilities = abilities_of(sample)
    return abilities.tidy and (abilities.budgets or not ctrl_c_crashes_solver())


def _close_in(process: int, cleanup: contextlib.ExitStack) -> None:
    if os.getpid() == process:
        cleanup.close()
