"""The caller's side of a solve: the arguments, and what becomes of the search's news."""

import math
import numbers
import sys
import time
from collections.abc import Callable, Generator, Iterator, Mapping
from fractions import Fraction
from typing import Any

from pbenc._core.model.expressions import Expression, Store, as_number, is_bool, value_of
from pbenc._core.rows import as_integer
from pbenc.encoder.files import Path
from pbenc.errors import Error, InvalidConstraintError
from pbenc.model.lowering import Undecided
from pbenc.model.objective import Goal
from pbenc.model.results import Result, Subject
from pbenc.model.searches import Gap, Hint, News
from pbenc.optimise.solving import describe_gap, status_of
from pbenc.solvers.child import OutOfTime


def check_callback(on_solution: object) -> None:
    if on_solution is not None and not callable(on_solution):
        raise TypeError(f"on_solution must be a function, not {type(on_solution).__name__}")


def as_gap(gap: float | None) -> Gap:
    if gap is None:
        return 0
    if not isinstance(gap, numbers.Number):
        raise TypeError(f"gap must be a number, such as 0.01 for 1%, not {type(gap).__name__}")
    if (fraction := as_number(gap, "gap")) < 0:
        raise InvalidConstraintError("gap must not be negative")
    return fraction


def as_hint(store: Store, hint: Any) -> Hint:
    if isinstance(hint, Result):
        size, other = min(hint._size, len(store) + 1), hint._store
        if other is None or (
            other is not store and (other.names[:size], other.lows[:size]) != (store.names[:size], store.lows[:size])
        ):
            raise InvalidConstraintError("the hint is a result of another model; give a dict from variables to values")
        return list(enumerate(hint._values or ()))[1:size]
    if not isinstance(hint, Mapping):
        raise TypeError(f"hint must be a dict from variables to values, or a result, not {type(hint).__name__}")
    return list(_hinted(store, hint))


def _hinted(store: Store, hint: Mapping[Any, Any]) -> Iterator[tuple[int, int]]:
    for key, value in hint.items():
        if not isinstance(key, Expression):
            raise TypeError(f"a key of hint must be a variable, not {type(key).__name__}")
        refs, weights, constant, scale = store.scaled_parts(key, may_be_continuous=True)
        if len(refs) > 1:
            raise InvalidConstraintError(f"a key of hint must be a variable, not the sum {key!r:.60}")
        place = f"hint[{key!r:.30}]"
        if is_bool(value):
            wanted: int | Fraction = scale * int(value)
        else:
            wanted = as_integer(value, place) if scale == 1 else scale * as_number(value, place)
        if refs and not (wanted - constant) % weights[0]:
            yield refs[0], (wanted - constant) // weights[0]


def follow(
    subject: Subject,
    search: Generator[News, None, None],
    on_solution: Callable[[Result], Any] | None,
    verbose: bool,
    proof: Path | None,
) -> Result:
    """A search that ends by itself has written the `proof`."""
    store, goals, _, assumptions = subject
    best, bounds, core, finished = None, [_plain_bound(store, goal) for goal in goals], assumptions, False
    news, log = News(), _Log(goals) if verbose else None

    def result() -> Result:
        status = status_of(bool(goals), best is not None, finished)
        return Result(subject, status, best, bounds[0] if goals else None, core, proof if finished else None)

    try:
        for news in search:
            if news.bound is not None and goals:
                bound = bounds[news.rank]
                if bound is None or (news.bound - bound) * goals[news.rank].sense > 0:
                    bounds[news.rank] = news.bound
            if news.core is not None:
                core = [assumptions[place] for place in news.core]
            best = best if news.values is None else news.values
            if log:
                log.show(news.rank, best, bounds, is_due=news.values is not None)
                log.winner = news.remark or log.winner
            if news.values is not None:
                if store is not None and not all(value_of(each, news.values) for each in assumptions):
                    raise Error("the solver's model breaks an assumption; that is a fault of pbenc or of the solver")
                if on_solution and is_bool(answer := on_solution(result())) and answer:
                    break
        else:
            finished = not news.leaves_gap
    except (OutOfTime, Undecided):
        pass
    finally:
        search.close()
    if log:
        log.show(news.rank, best, bounds, ending=result().status)
    return result()


class _Log:
    """The command's progress line, once for each change, so that a notebook or a file can take it too."""

    def __init__(self, goals: list[Goal]) -> None:
        self._goals, self._start, self._last = goals, time.monotonic(), -math.inf
        self.winner = ""

    def show(
        self, rank: int, best: list[int] | None, bounds: list[int | None], is_due: bool = False, ending: str = ""
    ) -> None:
        """A new bound alone is shown at most once a second."""
        if not ending and (not self._goals or (not is_due and time.monotonic() < self._last + 1)):
            return
        words = []
        if len(self._goals) > 1:
            words.append(f"goal {rank + 1} of {len(self._goals)}")
        if self._goals and ending != "UNSATISFIABLE":
            goal = self._goals[rank]
            words.append(describe_gap(goal.value(best) if best else None, bounds[rank], goal.divisor))
        self._last = time.monotonic()
        if ending or not best:
            words.append(ending or "no solution yet")
        words.append(f"{self._last - self._start:.1f} s")
        words.append(ending and self.winner and f"by {self.winner}")
        print(", ".join(filter(None, words)), file=sys.stderr, flush=True)


def _plain_bound(store: Store | None, goal: Goal) -> int | None:
    """From the domains alone, for a search that ends before it has said anything."""
    total = goal.constant
    for ref, weight in zip(goal.refs, goal.weights, strict=True):
        is_low = goal.sense * weight > 0
        if (end := int(not is_low) if store is None else (store.lows if is_low else store.highs)[ref]) is None:
            return None
        total += weight * end
    return total
