"""The two ways to encode your own literals: `encode` for one constraint, `Encoder` for many."""

from __future__ import annotations

import contextlib
import functools
import warnings
from collections.abc import Callable, Iterable, Iterator
from types import TracebackType
from typing import Any, NamedTuple, SupportsIndex

from pbenc._core.rows import Rows, in_order, one_row
from pbenc.encoder.batch import Batch, HeldClause, HeldPart, HeldRows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.encodings import AUTO, kernel_named
from pbenc.encoder.feed import Feed
from pbenc.encoder.ids import Pool, as_count, as_id
from pbenc.encoder.matrices import matrix_rows
from pbenc.encoder.sinks import BUFFER
from pbenc.encoder.sums import Sum
from pbenc.encoder.targets import open_sink
from pbenc.errors import EncodingTooLargeError, InvalidConstraintError
from pbenc.limits import MAX_CLAUSES, MAX_VARIABLE

Integers = Iterable[SupportsIndex]
_NONE: Iterable[Integers] = ()


class Added(NamedTuple):
    """What a call did: the encoding that ran, and the auxiliary variables and clauses that it added."""

    encoding: str
    variables: int
    clauses: int


_DEFERRED = Added("deferred", 0, 0)
_added: Callable[[tuple[str, int, int]], Added] = functools.lru_cache(1024)(Added._make)  # quicker than a new one


class Encoder:
    """Encodes constraints into one sink, sharing variable ids, groups and helper variables between them.

    `sink` is a PySAT solver, `CNF` or `WCNF`, a list, anything with `add_clause`, a path or open file (written as
    DIMACS when the `with` block ends), or None to gather the clauses in `.clauses`. Auxiliary variables come after
    `top_id`, or from `vpool`. A call that raises changes nothing. `parsimonious` is as for `encode`.

    >>> enc = Encoder(top_id=4)
    >>> _ = enc.exactly_one([1, 2])
    >>> enc.add([1, 2, 3, 4], [2, 3, 4, 7], "<=", 9).encoding
    'mdd'
    """

    def __init__(
        self,
        sink: Any = None,
        *,
        top_id: SupportsIndex | None = None,
        vpool: Any = None,
        max_clauses: SupportsIndex = MAX_CLAUSES,
        parsimonious: bool = False,
    ) -> None:
        self._max_clauses = as_count(max_clauses, "max_clauses")
        top, pool = 0 if top_id is None else as_id(top_id, "top_id"), None if vpool is None else Pool(vpool)
        self._feed = Feed(Clauses(), open_sink(sink), top, pool, None, parsimonious)
        self._batch = Batch(self._feed)
        if top_id is None and vpool is None and not self._feed.sink.tells_top:
            advice = "so auxiliaries could take them; give top_id= (0 if it is empty) or vpool="
            warnings.warn(f"pbenc cannot tell which ids this {type(sink).__name__} uses, {advice}", stacklevel=2)

    @property
    def top_id(self) -> int:
        """The highest variable id in use."""
        return max(self._feed.top(), self._batch.top)

    @property
    def clauses(self) -> Clauses:
        """The clauses so far if there is no sink; empty otherwise."""
        return self._feed.clauses

    def new_var(self) -> int:
        """A fresh id for the caller's own use."""
        return self.new_vars(1)[0]

    def new_vars(self, n: SupportsIndex) -> list[int]:
        """`n` fresh ids for the caller's own use."""
        count = as_count(n, "n")
        if count > MAX_VARIABLE - self.top_id:
            raise EncodingTooLargeError(f"there are not so many variable ids left: ids end at {MAX_VARIABLE}")
        with self._feed as engine:
            return engine.new_vars(count, self._batch.top)

    def add_clause(self, lits: Integers) -> None:
        """Emit one clause as it is."""
        rows = one_row(lits, None, ">=", 1)
        if self._feed.is_holding:
            self._batch.hold(HeldClause(rows))
            return
        with self._feed as engine:
            engine.claim(rows)
            engine.add_clauses(rows)

    def at_most_one(self, lits: Integers, *, assume: bool = False) -> Added:
        """Emit and remember a group. With `assume`, only remember it: the caller's formula must imply it."""
        return self._add_part(HeldPart(one_row(lits, None, "<=", 1), False, assume))

    def exactly_one(self, lits: Integers, *, assume: bool = False) -> Added:
        """As `at_most_one`, and one of the literals is true."""
        return self._add_part(HeldPart(one_row(lits, None, "==", 1), False, assume))

    def chain(self, lits: Integers, *, assume: bool = False) -> Added:
        """As `at_most_one`, for literals of which each implies the one before it, such as `x >= 1`, `x >= 2`, ..."""
        return self._add_part(HeldPart(one_row(in_order(lits, "a chain"), None, ">=", 0), True, assume))

    def _add_part(self, part: HeldPart) -> Added:
        if self._feed.is_holding:
            self._batch.hold(part)
            return _DEFERRED
        with self._feed as engine:
            engine.claim(part.rows)
            (engine.add_chains if part.is_chain else engine.add_groups)(part.rows, part.assume)
            return Added("direct", *engine.added)

    def add(
        self,
        lits: Integers,
        weights: Integers | None,
        op: str,
        bound: SupportsIndex,
        *,
        encoding: str = "auto",
        when: Integers = (),
        iff: SupportsIndex | None = None,
        max_clauses: SupportsIndex | None = None,
    ) -> Added:
        """Encode `sum(weights * lits) op bound` with the known groups and chains. Arguments are as for `encode`."""
        feed = self._feed
        kernel = AUTO if encoding == "auto" else kernel_named(encoding, feed.parsimonious)
        limit = self._max_clauses if max_clauses is None else as_count(max_clauses, "max_clauses")
        if feed.is_holding:
            self._batch.hold(HeldRows(one_row(lits, weights, op, bound, when, iff), kernel, limit))
            return _DEFERRED
        return _added(feed.add_one(lits, weights, op, bound, when, iff, kernel, limit, True))

    def add_matrix(
        self,
        A: Any,
        lits: Integers,
        op: str | Iterable[str],
        b: Any,
        *,
        encoding: str = "auto",
        when: Integers = (),
        iff: Integers | None = None,
        max_clauses: SupportsIndex | None = None,
    ) -> Added:
        """Encode `A @ lits op b` as a batch. `A` is dense or SciPy sparse.

        `op` and `b` are one for all rows, or one for each. `when` holds for all rows, and `iff` has a literal for each.
        """
        kernel = kernel_named(encoding, self._feed.parsimonious)
        limit = self._max_clauses if max_clauses is None else as_count(max_clauses, "max_clauses")
        call = HeldRows(matrix_rows(A, lits, op, b, when, iff), kernel, limit)
        if self._feed.is_holding:
            self._batch.hold(call)
            return _DEFERRED
        with self._batch.holding():
            self._batch.hold(call)
            return Added(*self._batch.encode(lambda _, row: f"row {row}"))

    @contextlib.contextmanager
    def batch(self, *, find_groups: bool = True, implied_row: bool = True) -> Iterator[None]:
        """Hold the calls of a `with` block, and presolve and encode them together when it ends.

        Presolve finds groups and chains, orders long sums and adds the implied row, as for `Model.encode`. It also
        reads the clauses that a list, `CNF` or `WCNF` sink holds, so those must stay. Every id keeps its meaning.
        After an exception, nothing of the block has reached the sink. A block inside another is part of that one.

        >>> enc = Encoder(top_id=3)
        >>> with enc.batch():
        ...     enc.add([1, 2, 3], [3, 3, 2], "<=", 5).encoding
        ...     enc.add_clause([-1, -2])
        'deferred'
        >>> enc.clauses.tolist()
        [[-1, -2]]
        """
        is_outermost = not self._feed.is_holding
        with self._batch.holding(find_groups, implied_row):
            yield
            if is_outermost:
                self._batch.encode(self._batch.place)

    def sum(self, lits: Integers, weights: Integers | None = None) -> Sum:
        """A sum to bound by assumptions. Its clauses are emitted as the bounds ask for them."""
        rows = one_row(lits, weights, "<=", 0)
        if self._feed.parsimonious:
            raise InvalidConstraintError("a sum cannot be parsimonious, since its assumptions are free; use add(iff=)")
        if not self._feed.sink.is_incremental:
            raise InvalidConstraintError("Kissat ignores assumptions, so a sum cannot be bounded on it; use add()")
        return Sum(self._feed, rows, self._batch.take_terms)

    def close(self) -> None:
        """Write the file, if the sink is one. The end of a `with` block does the same."""
        self._end(complete=True)

    def __enter__(self) -> Encoder:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self._end(complete=error is None)

    def _end(self, complete: bool) -> None:
        sink = self._feed.sink
        if complete and self._feed.is_holding:
            raise InvalidConstraintError("the file cannot be closed inside a batch, whose clauses it would lack")
        if isinstance(sink, DimacsSink) and not self._feed.closed:
            sink.variables, self._feed.closed = self.top_id, True
            if complete:
                sink.finish()
            else:
                sink.discard()


def encode(
    lits: Integers,
    weights: Integers | None,
    op: str,
    bound: SupportsIndex,
    *,
    at_most_one: Iterable[Integers] = _NONE,
    exactly_one: Iterable[Integers] = _NONE,
    chains: Iterable[Integers] = _NONE,
    assume_groups: bool = False,
    encoding: str = "auto",
    when: Integers = (),
    iff: SupportsIndex | None = None,
    top_id: SupportsIndex | None = None,
    vpool: Any = None,
    max_clauses: SupportsIndex = MAX_CLAUSES,
    parsimonious: bool = False,
) -> Clauses:
    """Encode `sum(weights * lits) op bound` as CNF.

    `lits` are non-zero DIMACS integers, and `weights` integers of any sign and size, or None for all ones.
    `op` is one of `<=`, `<`, `>=`, `>`, `==`, `=` and `!=`. The groups in `at_most_one` and `exactly_one` shrink
    the encoding, and so do `chains`, in which each literal implies the one before it. Their own clauses are included
    unless `assume_groups` says that the caller's formula implies them.
    The constraint holds if all literals in `when` are true; the literal `iff` is true exactly if it holds.
    Auxiliary variables come after `top_id` and the given literals, or from `vpool`.
    With `parsimonious`, each solution gives them one value, so the clauses have as many models.

    >>> encode([1, 2, 3], [2, 3, 4], "<=", 4).tolist()
    [[-1, -2], [-1, -3], [-2, -3]]
    """
    kernel = AUTO if encoding == "auto" else kernel_named(encoding, parsimonious)
    limit = MAX_CLAUSES if max_clauses is MAX_CLAUSES else as_count(max_clauses, "max_clauses")
    top, pool = 0 if top_id is None else as_id(top_id, "top_id"), None if vpool is None else Pool(vpool)
    feed = Feed(clauses := Clauses(), BUFFER, top, pool, None, parsimonious)
    if exactly_one is at_most_one is chains is _NONE:
        feed.add_one(lits, weights, op, bound, when, iff, kernel, limit, False)
        return clauses
    rows, groups, ordered = one_row(lits, weights, op, bound, when, iff), Rows(), Rows()
    groups.append_groups(exactly_one, "==", "exactly_one")
    groups.append_groups(at_most_one, "<=", "at_most_one")
    ordered.append_groups(chains, ">=", "chains")
    with feed as engine:
        for each in (rows, groups, ordered):
            engine.claim(each)
        engine.add_groups(groups, assume_groups)
        engine.add_chains(ordered, assume_groups)
        feed.add(rows, kernel, limit, False)
    return clauses
