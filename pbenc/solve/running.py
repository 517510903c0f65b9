"""Decides where a search runs: in the caller's process, or in a child."""

import contextlib
import importlib
import math
from collections.abc import Callable, Generator, Iterator

from pbenc.encoder.solvers import abilities_of
from pbenc.problem.translate import Options
from pbenc.solve.backend import new_solver
from pbenc.solve.child import Child, T, can_fork


def run(
    search: Callable[[], Iterator[T]], options: Options, solver: str, deadline: float = math.inf
) -> Generator[T, None, None]:
    """The solutions of the search. Raises `OutOfTime` at the deadline."""
    with new_solver(solver) as sample:
        is_tidy = abilities_of(sample).tidy
    if is_tidy and deadline == math.inf:
        yield from search()
        return
    if options.implied_row and can_fork():
        with contextlib.suppress(ImportError):
            importlib.import_module("pbenc.problem.relaxation")  # once, not in every child
    with Child(search) as child:
        yield from child.items(deadline)
