"""Closes the gap between the bounds on the cost: which searches take part, and from when."""

import math
from collections.abc import Callable, Iterator

from pbenc.solve import tuning
from pbenc.solve.cores import CoreSearch
from pbenc.solve.descent import Bisection, Diving, LinearSearch
from pbenc.solve.gap import Gap
from pbenc.solve.turns import Turn, take_turns


def optimise(gap: Gap) -> Iterator[None]:
    """Yields after each step, until the gap is closed."""
    backend, presolved = gap.session.backend, gap.session.presolved
    turns = [Turn(LinearSearch(gap) if backend.abilities.budgets else Bisection(gap), tuning.LINEAR_SHARE)]
    if backend.backlog <= tuning.START_WORK:
        yield from _run(gap, turns, tuning.START_WORK, until=lambda: gap.best is not None)
    if not gap.is_closed:
        gap.relax()
        yield
    if backend.abilities.budgets and not gap.is_closed:
        from pbenc.solve.neighbourhoods import neighbourhoods
        from pbenc.solve.probing import Probing
        from pbenc.solve.rounding import Rounding
        from pbenc.solve.surroundings import Surroundings

        around = Surroundings(gap, _optimise_small)
        if gap.reduced and presolved.relaxation:
            rounding = Rounding(around, presolved.relaxation, gap.reduced)
            turns.append(Turn(rounding, tuning.ROUNDING_SHARE))
            # It needs no clauses, so it goes first for longer where they are slow to load.
            yield from _run(gap, turns[1:], tuning.START_WORK + 2 * backend.backlog, lambda: not rounding.is_promising)
        turns = _with_provers(gap, turns)
        if gap.reduced:
            turns.append(Turn(Probing(around, gap.reduced), tuning.PROBING_SHARE))
        yield from _run(gap, turns, tuning.WORK_BEFORE_NEIGHBOURHOODS + 3 * around.size + backend.backlog)
        turns += [Turn(search, tuning.NEIGHBOURHOOD_SHARE) for search in neighbourhoods(around)]
    yield from _run(gap, turns, math.inf)


def _optimise_small(gap: Gap) -> Iterator[None]:
    gap.relax()
    yield
    yield from take_turns(gap, _with_provers(gap, [Turn(LinearSearch(gap), tuning.LINEAR_SHARE)]))


def _with_provers(gap: Gap, turns: list[Turn]) -> list[Turn]:
    # A core would raise the bound of one integer by one value.
    if not gap.session.cost.is_chain:
        turns = [*turns, Turn(CoreSearch(gap), tuning.CORES_SHARE)]
    if gap.reduced:
        turns = [Turn(Diving(gap, gap.reduced), tuning.DIVING_SHARE), *turns]
    return turns


def _run(gap: Gap, turns: list[Turn], work: float, until: Callable[[], bool] = lambda: False) -> Iterator[None]:
    end, steps = gap.work() + work, take_turns(gap, turns)
    while not gap.is_closed and gap.work() < end and not until():
        yield next(steps)
