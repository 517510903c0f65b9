"""The caller's side of `Model.solve` and `Model.explain`: the arguments, and what becomes of the search's news."""

import contextlib
import math
import numbers
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping
from typing import Any

from pbenc._core.model.expressions import Expression, Store, is_bool
from pbenc._core.rows import WrittenRow, as_integer
from pbenc.errors import Error, InvalidConstraintError
from pbenc.model.lowering import Undecided
from pbenc.model.objective import Goal
from pbenc.model.results import Result
from pbenc.model.searches import Hint, News, UnderAssumptions
from pbenc.optimise.solving import status_of
from pbenc.problem.translate import Options
from pbenc.solvers.backend import Solver
from pbenc.solvers.child import OutOfTime, T
from pbenc.solvers.running import Runner


def deadline_of(time_limit: float | None) -> float:
    if time_limit is None:
        return math.inf
    if not isinstance(time_limit, numbers.Real):
        raise TypeError(f"time_limit must be a number of seconds, not {type(time_limit).__name__}")
    if not time_limit >= 0:
        raise InvalidConstraintError("time_limit must be a number of seconds that is not negative")
    return math.inf if time_limit > 1e99 else time.monotonic() + time_limit


def as_hint(store: Store, hint: Any) -> Hint:
    if not isinstance(hint, Mapping):
        raise TypeError(f"hint must be a dict from variables to values, not {type(hint).__name__}")
    return list(_hinted(store, hint))


def _hinted(store: Store, hint: Mapping[Any, Any]) -> Iterator[tuple[int, int]]:
    for key, value in hint.items():
        if not isinstance(key, Expression):
            raise TypeError(f"a key of hint must be a variable, not {type(key).__name__}")
        refs, weights, constant = store.parts(key)
        if len(refs) > 1:
            raise InvalidConstraintError(f"a key of hint must be a variable, not the sum {key!r:.60}")
        wanted = int(value) if is_bool(value) else as_integer(value, f"hint[{key!r:.30}]")
        if refs and not (wanted - constant) % weights[0]:
            yield refs[0], (wanted - constant) // weights[0]


def runner_for(search: Callable[..., Iterator[T]], options: Options, solver: Solver, stays: bool = False) -> Runner[T]:
    return Runner(search, solver, "pbenc.presolve.relaxation" if options.implied_row else "", stays)


class Encoded:
    """A model as it is now, which is encoded once for any number of lists of assumptions."""

    def __init__(self, store: Store, options: Options, solver: Solver) -> None:
        self._store, self._size, self._key = store, len(store), _key(store, options, solver)
        self._runner = runner_for(UnderAssumptions(store.copy(), options, solver), options, solver, stays=True)

    def serves(self, options: Options, solver: Solver) -> bool:
        return self._runner.is_usable and self._key == _key(self._store, options, solver)

    def search(self, hint: Hint, refs: list[int], deadline: float) -> Generator[News, None, None]:
        definitions: dict[int, WrittenRow] = {}
        pending = list(refs)
        for var in map(abs, pending):
            if var > self._size and var not in definitions:
                definitions[var] = self._store.rows[self._store.definitions[var]]
                pending += definitions[var].lits
        return self._runner.run([each for each in hint if each[0] <= self._size], refs, definitions, deadline=deadline)


def _key(store: Store, options: Options, solver: Solver) -> tuple[object, ...]:
    """A model only grows, and naming the truth of a comparison does not change it."""
    defined = len(store.definitions)
    return len(store) - defined, len(store.rows) - defined, len(store.constraints), store.objective, options, solver


def follow(
    store: Store,
    search: Generator[News, None, None],
    assumptions: list[Any],
    on_solution: Callable[[Result], Any] | None,
) -> Result:
    objective, finished = store.objective, False
    best, bound, core = None, _plain_bound(store), assumptions

    def result() -> Result:
        status = status_of(objective is not None, best is not None, finished)
        return Result(store, objective, status, best, bound, core)

    with contextlib.closing(search), contextlib.suppress(OutOfTime, Undecided):
        for news in search:
            if objective and news.bound is not None and (bound is None or (news.bound - bound) * objective.sense > 0):
                bound = news.bound
            if news.core is not None:
                core = [assumptions[place] for place in news.core]
            if news.values is not None:
                best = news.values
                if assumptions and not all(result()[assumptions]):
                    raise Error("the solver's model breaks an assumption; that is a fault of pbenc or of the solver")
                if on_solution and is_bool(answer := on_solution(result())) and answer:
                    break
        else:
            finished = True
    return result()


def _plain_bound(store: Store) -> int | None:
    """From the domains alone, for a search that ends before it has said anything."""
    if store.objective is None:
        return None
    goal: Goal = store.objective
    refs, weights, total, sense = goal[:4]
    for ref, weight in zip(refs, weights, strict=True):
        if (end := (store.lows if sense * weight > 0 else store.highs)[ref]) is None:
            return None
        total += weight * end
    return total


def explain(
    store: Store, rows: dict[str, list[int]], options: Options, solver: Solver, deadline: float
) -> list[str] | None:
    """Each name's rows get a condition. Names are left out one by one, and with each all that its core does without."""
    store = store.copy()
    store.objective, names = None, {store.new_bool().ref: name for name in rows}
    store.add_conditions({row: ref for ref, name in names.items() for row in rows[name]})
    encoded = Encoded(store, options, solver)

    def conflict_in(refs: list[int]) -> list[int] | None:
        *_, last = encoded.search((), refs, deadline)
        return None if last.values is not None else refs if last.core is None else [refs[at] for at in last.core]

    try:
        if (conflict := conflict_in(list(names))) is None:
            return None
    except OutOfTime:
        raise TimeoutError("the time ran out before it was known whether the model has a solution") from None
    try:
        for ref in names:
            if ref in conflict and (smaller := conflict_in([each for each in conflict if each != ref])) is not None:
                conflict = smaller
    except OutOfTime:
        warnings.warn("the time ran out: these names cannot hold together, but fewer may not either", stacklevel=3)
    return [names[ref] for ref in conflict]
