"""Sums whose bound can move, and that can grow."""

import bisect
import contextlib
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import SupportsIndex

from pbenc._core.encodings.kernels import MovingBound
from pbenc._core.rows import Rows, as_integer, one_row
from pbenc.encoder import tuning
from pbenc.encoder.feed import Feed
from pbenc.errors import EncodingTooLargeError, InvalidConstraintError
from pbenc.limits import MAX_CLAUSES, decimal_text

# Within a call of the feed, a sum takes blocks of terms. It gives them back if the call then fails.
Take = Callable[[list[Rows]], contextlib.AbstractContextManager[None]]
# Claims the terms for a sum, and passes them on at once or when the batch ends.
Hold = Callable[[Rows, Take], None]

MAX_UNASKED_CLAUSES = 1_000_000  # for all bounds of a sum whose user has named none
MAX_BUILT_BOUNDS = 250_000  # more would take over that many clauses


class Side:
    """The upper bounds of the sum of all terms of `rows`, or those of its negation. More rows may be appended."""

    def __init__(self, feed: Feed, rows: Rows, negate: bool, max_clauses: int = MAX_CLAUSES) -> None:
        self._feed, self._arguments = feed, (rows, negate, min(max_clauses, tuning.MOVING_NETWORKS))
        self._bound: MovingBound | None = None
        self._selectors: dict[int, int] = {}

    @property
    def is_chain(self) -> bool:
        """The sum is one integer, whose own literals bound it."""
        return self._moving().is_chain

    def _moving(self) -> MovingBound:
        moving, self._bound = self._bound, None
        if moving is None or moving.is_behind:
            self._selectors = {}
            if moving is None or not moving.catch_up():
                moving = MovingBound(self._feed.engine, *self._arguments)
        self._bound = moving
        return moving

    def at_most(self, bound: int, alone: bool = False) -> list[int]:
        """Assumptions for the bound. With `alone` they propagate better, and suit no tighter bound beside them."""
        moving = self._moving()
        level = moving.level(bound)
        if level is None:
            return []
        if level not in self._selectors:
            self._bound = None  # if the call fails, the structure names variables that were taken back
            with self._feed as engine:
                (selector,) = engine.new_vars(1)
                moving.enforce(selector, level)
            self._bound, self._selectors[level] = moving, selector
        return [self._selectors[level], *(moving.tare(level) if alone else ())]

    def build(self, bounds: list[int], max_clauses: float) -> list[int]:
        """Within a call of the feed that may take so many clauses: a selector for each bound, or 0 if it needs none."""
        moving, engine = self._moving(), self._feed.engine
        levels = list(map(moving.level, bounds))
        new = moving.expect_levels([each for each in set(levels) - self._selectors.keys() if each is not None])
        for level, selector in zip(new, engine.new_vars(len(new)), strict=True):
            moving.enforce(selector, level)
            self._selectors[level] = selector
            if engine.added[1] > max_clauses:
                raise _too_many_bounds()
        return [0 if level is None else self._selectors[level] for level in levels]

    def forget(self) -> None:
        """After a call that failed, whose variables were taken back."""
        self._bound = None


def _too_many_bounds() -> EncodingTooLargeError:
    return EncodingTooLargeError(
        f"a sink that is no solver gets the clauses of all bounds of a sum at once, and these pass "
        f"{MAX_UNASKED_CLAUSES:,}; name those that you need with bounds=, make a solver the sink, or use pbenc.Solver"
    )


def _possible_values(weights: list[int]) -> list[int]:
    """Rising. Where they lie close, it has those between them too."""
    least, most = sum(each for each in weights if each < 0), sum(each for each in weights if each > 0)
    step, values = math.gcd(*weights) or 1, {least}
    for weight, count in Counter(map(abs, weights)).items():
        for bit in range(count.bit_length()):
            times = min(1 << bit, count + 1 - (1 << bit))
            values |= {value + times * weight for value in values}
            if len(values) > MAX_BUILT_BOUNDS:
                raise _too_many_bounds()
            if 2 * step * len(values) > most - least:
                return list(range(least, most + 1, step))
    return sorted(values)


class Sum:
    """A weighted sum that is encoded once and bounded many times. `Encoder.sum` makes one.

    Each bound gives a list of assumptions. They imply the bound, and do not follow from it. Bounds may be asked
    for in any order, combined, or kept as unit clauses. The encoder's `max_clauses` applies to each bound as it does to
    "auto" in `add`: the bound stays under it if it can, and otherwise takes an adder and passes it.

    Only a solver gets clauses for a new bound. Any other sink got them when the sum was made or extended.

    >>> from pysat.solvers import Solver
    >>> solver = Solver(bootstrap_with=[[1, 2], [3]])
    >>> cost = pbenc.Encoder(solver).sum([1, 2, 3], [5, 1, 2])
    >>> [solver.solve(assumptions=cost.at_most(k)) for k in (3, 2)]
    [True, False]
    """

    def __init__(
        self, feed: Feed, rows: Rows, hold: Hold, max_clauses: int, bounds: Iterable[SupportsIndex] | None
    ) -> None:
        self._feed, self._hold, self._rows, self._constant = feed, hold, Rows(), 0
        self._upper, self._lower = (Side(feed, self._rows, negate, max_clauses) for negate in (False, True))
        self._named = None if bounds is None or feed.sink.is_solver else _as_bounds(bounds)
        self._built: dict[Side, tuple[list[int], list[int]]] = {}  # its rising bounds, and their selectors
        self._unasked_clauses = 0
        hold(rows, self._growing)

    def at_most(self, k: SupportsIndex) -> list[int]:
        """Returns assumptions under which the sum is at most `k`. There are none if that always holds.

        Raises:
            InvalidConstraintError: `k` is not among the sum's `bounds`, a batch is open, or the sum's batch failed.

        >>> len(pbenc.Encoder().sum([1, 2, 3]).at_most(1))
        1
        """
        return self._bound(self._upper, 1, as_integer(k, "k"))

    def at_least(self, k: SupportsIndex) -> list[int]:
        """Returns assumptions under which the sum is at least `k`. There are none if that always holds.

        Raises:
            InvalidConstraintError: `k` is not among the sum's `bounds`, a batch is open, or the sum's batch failed.

        >>> pbenc.Encoder().sum([1, 2, 3]).at_least(0)
        []
        """
        return self._bound(self._lower, -1, as_integer(k, "k"))

    def extend(self, lits: Iterable[SupportsIndex], weights: Iterable[SupportsIndex] | None = None) -> None:
        """Add terms to the sum, and reuse what is built.

        Earlier bounds keep their meaning over the earlier terms.

        Args:
            lits: Non-zero DIMACS literals.
            weights: Integers of any sign and size, or None for all ones.

        Raises:
            VariableClashError: A literal is an auxiliary variable of the encoder.
            EncodingTooLargeError: As for `Encoder.sum`.

        >>> count = pbenc.Encoder(top_id=3).sum([1, 2])
        >>> count.at_most(2)
        []
        >>> count.extend([3])
        >>> len(count.at_most(2))
        1
        """
        self._hold(one_row(lits, weights, "<=", 0), self._growing)

    @contextlib.contextmanager
    def _growing(self, blocks: list[Rows]) -> Iterator[None]:
        count, before = len(self._rows), (self._constant, self._built, self._unasked_clauses)
        try:
            for rows in blocks:
                self._rows.extend(rows)
                self._constant -= rows[0].bound
            if not self._feed.sink.is_solver:
                self._build()
            yield
        except BaseException:
            self._rows.truncate(count)
            self._constant, self._built, self._unasked_clauses = before
            self._upper.forget()
            self._lower.forget()
            raise

    def _build(self) -> None:
        engine, built = self._feed.engine, {}
        start = engine.added[1]
        if self._named is None:
            values = _possible_values([weight for row in range(len(self._rows)) for weight in self._rows[row].weights])
            limit: float = start + MAX_UNASKED_CLAUSES - self._unasked_clauses
        else:
            values, limit = [each - self._constant for each in self._named], math.inf
        for side, sign in ((self._upper, 1), (self._lower, -1)):
            bounds = [sign * value for value in values[::sign]]
            if self._named is None:
                bounds.insert(0, bounds[0] - 1)  # which stands for all that never hold
            built[side] = bounds, side.build(bounds, limit)
        self._built, self._unasked_clauses = built, self._unasked_clauses + engine.added[1] - start

    def _bound(self, side: Side, sign: int, k: int) -> list[int]:
        if self._feed.is_holding:
            raise InvalidConstraintError("a sum cannot be bounded inside a batch; ask for its bounds after the block")
        if not len(self._rows):
            raise InvalidConstraintError("this sum was made in a batch that failed; make it again")
        bound = sign * (k - self._constant)
        if self._feed.sink.is_solver:
            return side.at_most(bound)
        bounds, selectors = self._built[side]
        place = max(bisect.bisect_right(bounds, bound) - 1, 0)
        if self._named is not None and bounds[place : place + 1] != [bound]:
            cause = f"{decimal_text(k):.30} is not among the bounds= that this sum was built for"
            raise InvalidConstraintError(f"{cause}; name it there, make a solver the sink, or use pbenc.Solver")
        return [selectors[place]] if selectors[place] else []


def _as_bounds(bounds: Iterable[SupportsIndex]) -> list[int]:
    if not isinstance(bounds, Iterable):
        raise TypeError(f"bounds must be a list or a range of integers, not {type(bounds).__name__}")
    named = [as_integer(each, "a bound") for each in itertools.islice(bounds, MAX_BUILT_BOUNDS + 1)]
    if len(named) > MAX_BUILT_BOUNDS:
        raise EncodingTooLargeError(
            f"bounds= names over {MAX_BUILT_BOUNDS:,}; make a solver the sink, or use pbenc.Solver"
        )
    return sorted(set(named))
