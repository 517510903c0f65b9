"""Optimises in one session, and says what has been found."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pbenc.limits import decimal_text
from pbenc.optimise.bounds import CostBounds
from pbenc.optimise.first_solution import follow_hint
from pbenc.optimise.portfolio import optimise
from pbenc.solvers.answer import Status


class Progress(NamedTuple):
    solution: bytearray | None = None  # if it is better than all before it
    bound: int | None = None  # no solution has a better objective
    core: list[int] | None = None  # if there is no solution: the assumptions that conflict, or None for all
    remark: str = ""  # for a user who has asked to be told

    @property
    def is_news(self) -> bool:
        return self.solution is not None or self.bound is not None or self.core is not None or bool(self.remark)


class OutOfWork(Exception):
    """A search has done the work that it was allowed. Its argument is the best solution so far, or None."""


def close_gap(
    bounds: CostBounds, heard: deque[Progress], hint: Sequence[int] = (), work: float = math.inf
) -> Iterator[Progress]:
    """Yields after each step, until the last solution is proved best or there is proved to be none.

    It takes the solutions and bounds that others put in `heard`. Raises `OutOfWork` after so much.
    """
    session = bounds.session
    end, objective = session.work() + session.backend.backlog + work, session.problem.objective
    assert objective
    lower, upper = -1, bounds.upper

    def listen() -> None:
        nonlocal upper
        while heard:
            solution, bound, *_ = heard.popleft()
            if solution is not None:
                bounds.offer(solution)
            if bound is not None:
                bounds.raise_lower(objective.sense * bound - session.costs.offset)
        upper = bounds.upper

    def news() -> Iterator[Progress]:
        nonlocal lower
        has_moved = bounds.lower > lower or bounds.upper < upper
        bound = objective.sense * (bounds.lower + session.costs.offset) if has_moved else None
        lower = bounds.lower
        yield Progress(bounds.incumbent if bounds.upper < upper else None, bound)
        listen()

    listen()
    if hint and follow_hint(session, hint):
        bounds.offer(session.solution())
    elif not bounds.costs and not bounds.has_incumbent:
        bounds.attempt(0, [], None)
    yield from news()
    for _ in optimise(bounds):
        yield from news()
        if session.work() > end and not bounds.have_met:
            raise OutOfWork(bounds.incumbent)
    yield from news()
    if bounds.incumbent is None:
        yield Progress(core=bounds.core)


def status_of(has_objective: bool, found: bool, finished: bool) -> Status:
    """What is known after some of a search, or all if `finished`."""
    if not found:
        return "UNSATISFIABLE" if finished else "UNKNOWN"
    return "OPTIMUM" if finished and has_objective else "SATISFIABLE"


def describe_gap(objective: float | None, bound: float | None, scale: int = 1) -> str:
    known = {"objective": objective, "bound": bound}
    words = [f"{name} {decimal_text(value, scale)}" for name, value in known.items() if value is not None]
    if objective is not None and bound is not None:
        gap = abs(objective - bound) / max(abs(objective), abs(bound), 1)
        words.append("gap under 0.1%" if 0 < gap < 0.001 else f"gap {gap:.1%}")
    return ", ".join(words)
