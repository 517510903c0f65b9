"""The two ways to encode your own literals: `encode` for one constraint, `Encoder` for many."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from types import TracebackType
from typing import Any, NamedTuple, SupportsIndex

from pbenc._core.rows import Rows, one_row
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.encodings import kernel_named
from pbenc.encoder.feed import Feed
from pbenc.encoder.ids import Pool, as_count, as_id
from pbenc.encoder.matrices import matrix_rows
from pbenc.encoder.sinks import Sink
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
        top, pool = _numbering(top_id, vpool)
        self._feed = Feed(open_sink(sink), top, pool, parsimonious=parsimonious)
        if top_id is None and vpool is None and not self._feed.sink.tells_top:
            advice = "so auxiliaries could take them; give top_id= (0 if it is empty) or vpool="
            warnings.warn(f"pbenc cannot tell which ids this {type(sink).__name__} uses, {advice}", stacklevel=2)

    @property
    def top_id(self) -> int:
        """The highest variable id in use."""
        return self._feed.top()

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
            return engine.new_vars(count)

    def add_clause(self, lits: Integers) -> None:
        """Emit one clause as it is."""
        rows = one_row(lits, None, ">=", 1)
        with self._feed as engine:
            engine.claim(rows)
            engine.add_clauses(rows)

    def at_most_one(self, lits: Integers, *, assume: bool = False) -> Added:
        """Emit and remember a group. With `assume`, only remember it: the caller's formula must imply it."""
        return self._add_group(one_row(lits, None, "<=", 1), assume)

    def exactly_one(self, lits: Integers, *, assume: bool = False) -> Added:
        """As `at_most_one`, and one of the literals is true."""
        return self._add_group(one_row(lits, None, "==", 1), assume)

    def chain(self, lits: Integers, *, assume: bool = False) -> Added:
        """As `at_most_one`, for literals of which each implies the one before it, such as `x >= 1`, `x >= 2`, ..."""
        rows = one_row(lits, None, ">=", 0)
        with self._feed as engine:
            engine.claim(rows)
            engine.add_chains(rows, assume)
            return Added("direct", *engine.added)

    def _add_group(self, rows: Rows, assume: bool) -> Added:
        with self._feed as engine:
            engine.claim(rows)
            engine.add_groups(rows, assume)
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
        kernel, limit = kernel_named(encoding, self._feed.parsimonious), self._limit(max_clauses)
        rows = one_row(lits, weights, op, bound, when, iff)
        with self._feed as engine:
            engine.claim(rows)
            return Added(self._feed.add(rows, kernel, limit, learn=True), *engine.added)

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
        """Encode `A @ lits op b` in one call. `A` is dense or SciPy sparse; its rows that are groups go first.

        `op` and `b` are one for all rows, or one for each. `when` holds for all rows, and `iff` has a literal for each.
        """
        kernel, limit = kernel_named(encoding, self._feed.parsimonious), self._limit(max_clauses)
        rows = matrix_rows(A, lits, op, b, when, iff)
        with self._feed as engine:
            engine.claim(rows)
            return Added(self._feed.add_all(rows, kernel, limit), *engine.added)

    def _limit(self, max_clauses: SupportsIndex | None) -> int:
        return self._max_clauses if max_clauses is None else as_count(max_clauses, "max_clauses")

    def sum(self, lits: Integers, weights: Integers | None = None) -> Sum:
        """A sum to bound by assumptions. Its clauses are emitted as the bounds ask for them."""
        rows = one_row(lits, weights, "<=", 0)
        if self._feed.parsimonious:
            raise InvalidConstraintError("a sum cannot be parsimonious, since its assumptions are free; use add(iff=)")
        if not self._feed.sink.is_incremental:
            raise InvalidConstraintError("Kissat ignores assumptions, so a sum cannot be bounded on it; use add()")
        with self._feed as engine:
            engine.claim(rows)
        return Sum(self._feed, rows)

    def close(self) -> None:
        """Write the file, if the sink is one. The end of a `with` block does the same."""
        self._end(complete=True)

    def __enter__(self) -> Encoder:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self._end(complete=error is None)

    def _end(self, complete: bool) -> None:
        sink = self._feed.sink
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
    kernel, limit = kernel_named(encoding, parsimonious), as_count(max_clauses, "max_clauses")
    rows, groups, ordered = one_row(lits, weights, op, bound, when, iff), Rows(), Rows()
    if has_parts := not (exactly_one is at_most_one is chains is _NONE):
        groups.append_groups(exactly_one, "==", "exactly_one")
        groups.append_groups(at_most_one, "<=", "at_most_one")
        ordered.append_groups(chains, ">=", "chains")
    feed = Feed(Sink(), *_numbering(top_id, vpool), parsimonious=parsimonious)
    with feed as engine:
        engine.claim(rows)
        if has_parts:
            engine.claim(groups)
            engine.claim(ordered)
            engine.add_groups(groups, assume_groups)
            engine.add_chains(ordered, assume_groups)
        feed.add(rows, kernel, limit, learn=False)
    return feed.clauses


def _numbering(top_id: SupportsIndex | None, vpool: Any) -> tuple[int, Pool | None]:
    return 0 if top_id is None else as_id(top_id, "top_id"), None if vpool is None else Pool(vpool)
