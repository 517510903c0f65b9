"""The two ways to encode your own literals: `encode` for one constraint, `Encoder` for many."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator
from types import TracebackType
from typing import TYPE_CHECKING, NamedTuple, SupportsFloat, SupportsIndex

from pbenc._core.encodings.kernels import COUNTING_KERNELS
from pbenc._core.engine import Policy
from pbenc._core.rows import Rows, in_order, one_row
from pbenc.encoder.arguments import MatrixLike, SinkLike
from pbenc.encoder.batch import Batch, Report
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.encodings import AUTO, kernel_named
from pbenc.encoder.feed import Feed
from pbenc.encoder.ids import Pool, as_count, as_id
from pbenc.encoder.matrices import matrix_rows
from pbenc.encoder.sinks import BUFFER
from pbenc.encoder.sums import Sum
from pbenc.encoder.targets import highest_declared, open_sink, plain_clauses
from pbenc.errors import EncodingTooLargeError, InvalidConstraintError
from pbenc.limits import MAX_CLAUSES, MAX_VARIABLE

if TYPE_CHECKING:
    from pysat.formula import IDPool

_NONE: Iterable[Iterable[SupportsIndex]] = ()


class Added(NamedTuple):
    """What a call of an `Encoder` did.

    Attributes:
        encoding: A name in `pbenc.ENCODINGS`, "cardinality", "direct" if a few clauses were enough, or "deferred"
            inside a batch. Of several inequalities, it is that of the last one that needed an encoding.
        variables, clauses: How many auxiliary variables and clauses the call added.

    >>> pbenc.Encoder().at_most_one([1, 2, 3])
    Added(encoding='direct', variables=0, clauses=3)
    """

    encoding: str
    variables: int
    clauses: int


_DEFERRED = Added("deferred", 0, 0)
_added: Callable[[tuple[str, int, int]], Added] = functools.lru_cache(1024)(Added._make)  # quicker than a new one


def _place(call: int, row: int, rows: int) -> str:
    return f"call {call} of the batch" + (f", row {row}" if rows > 1 else "")


class Encoder:
    """Encodes constraints into one sink, sharing variable ids, groups and auxiliary variables between them.

    A call that raises changes nothing. Every method raises `TypeError` for an argument of the wrong type,
    `InvalidConstraintError` for a value that cannot be used, such as the literal 0, and `VariableClashError` for a
    literal that the encoder has already issued as an auxiliary.

    Args:
        sink: A PySAT solver, `CNF` or `WCNF`, a list, or anything with `add_clause`. A path or an open file gets
            DIMACS when the `with` block ends. An exception there writes nothing. With None, the clauses gather in
            `.clauses`.
        top_id: The highest id that you use. Auxiliary variables come after it, and after those of the sink.
        vpool: A PySAT `IDPool` that gives the auxiliary variables instead.
        max_clauses: The limit for one constraint, or one bound of a sum. A named encoding raises an error beyond it.
            "auto" and sums stay under it if they can, and otherwise take an adder and pass it.
        parsimonious: If true, each solution extends to exactly one model, so that models can be counted.

    >>> enc = pbenc.Encoder(top_id=4)
    >>> _ = enc.exactly_one([1, 2])
    >>> _ = enc.add([1, 2, 3, 4], [2, 3, 4, 7], "<=", 9)
    >>> enc.clauses.tolist()[:2]
    [[-1, -2], [1, 2]]
    """

    def __init__(
        self,
        sink: SinkLike | None = None,
        *,
        top_id: SupportsIndex | None = None,
        vpool: IDPool | None = None,
        max_clauses: SupportsIndex = MAX_CLAUSES,
        parsimonious: bool = False,
    ) -> None:
        self._max_clauses = as_count(max_clauses, "max_clauses")
        self._usual = Policy(AUTO, self._max_clauses, learns=True)  # made once, since a short row takes little longer
        top = 0 if top_id is None else as_id(top_id, "top_id")
        pool = None if vpool is None else Pool(vpool)
        target = open_sink(sink)
        if top_id is None and vpool is None and not target.tells_top:
            cause = f"pbenc cannot tell which ids this {type(sink).__name__} uses, so auxiliaries could take them"
            raise InvalidConstraintError(f"{cause}; give top_id= (0 if it is empty) or vpool=")
        self._feed = Feed(Clauses(), target, top, pool, None, parsimonious)
        target.declare(self._feed.top())
        self._batch = Batch(self._feed)

    @property
    def top_id(self) -> int:
        """The highest variable id in use."""
        return max(self._feed.top(), self._batch.top)

    @property
    def clauses(self) -> Clauses:
        """The clauses so far if there is no sink; empty otherwise."""
        return self._feed.clauses

    def new_var(self) -> int:
        """Returns a fresh id for your own use. Raises `EncodingTooLargeError` if none is left.

        >>> pbenc.Encoder(top_id=4).new_var()
        5
        """
        return self.new_vars(1)[0]

    def new_vars(self, n: SupportsIndex) -> list[int]:
        """Returns `n` fresh ids for your own use. Raises `EncodingTooLargeError` if they would pass 2^31 - 1.

        >>> pbenc.Encoder(top_id=4).new_vars(2)
        [5, 6]
        """
        count = as_count(n, "n")
        if count > MAX_VARIABLE - self.top_id:
            raise EncodingTooLargeError(f"there are not so many variable ids left: ids end at {MAX_VARIABLE}")
        with self._feed as engine:
            return engine.new_vars(count, self._batch.top)

    def add_clause(self, lits: Iterable[SupportsIndex]) -> None:
        """Emit the clause of `lits` as it is.

        >>> formula = []
        >>> pbenc.Encoder(formula).add_clause([1, -2])
        >>> formula
        [[1, -2]]
        """
        if self._feed.is_holding:
            self._batch.hold_clause(lits)
            return
        self._feed.engine.read_clause(lits, clause := Clauses())
        self._emit(clause, assume=False)

    def add_clauses(self, clauses: Iterable[Iterable[SupportsIndex]], *, assume: bool = False) -> None:
        """Emit many clauses as they are, far faster than one by one. Later batches use them to find structure.

        Args:
            clauses: Lists of literals, a PySAT `CNF` or a `Clauses`. Later auxiliaries come after its `nv`.
            assume: If true, none is emitted. Your solver must then have them already, or later clauses are wrong.

        >>> enc = pbenc.Encoder(formula := [], top_id=3)
        >>> with enc.batch():
        ...     enc.add_clauses([[-1, -2]], assume=True)
        ...     _ = enc.add([1, 2, 3], [3, 3, 2], "<=", 5)
        >>> formula
        []
        """
        self._feed.engine.read_clauses(plain_clauses(clauses), read := Clauses(), highest_declared(clauses))
        if self._feed.is_holding:
            self._batch.hold_clauses(read, assume)
        else:
            self._emit(read, assume)

    def _emit(self, clauses: Clauses, assume: bool) -> None:
        with self._feed as engine:
            engine.new_vars(0, clauses.nv)
            if not assume:
                engine.emit(clauses)
        self._batch.context.remember(clauses, assume)

    def at_most_one(self, lits: Iterable[SupportsIndex], *, assume: bool = False) -> Added:
        """Require that at most one literal is true, and use this group to make later constraints smaller.

        Args:
            lits: The literals of the group.
            assume: If true, no clause is emitted. Your formula must then imply the group, or later clauses are wrong.

        Returns:
            What was added.

        >>> enc = pbenc.Encoder()
        >>> enc.at_most_one([1, 2]).clauses, enc.add([1, 2, 3], [4, 4, 1], "<=", 5).clauses
        (1, 0)
        """
        return self._add_part(one_row(lits, None, "<=", 1), False, assume)

    def exactly_one(self, lits: Iterable[SupportsIndex], *, assume: bool = False) -> Added:
        """Require that exactly one literal is true, and use this group to make later constraints smaller.

        Args:
            lits: The literals of the group.
            assume: If true, no clause is emitted. Your formula must then imply the group, or later clauses are wrong.

        Returns:
            What was added.

        >>> pbenc.Encoder().exactly_one([1, 2, 3]).clauses
        4
        """
        return self._add_part(one_row(lits, None, "==", 1), False, assume)

    def chain(self, lits: Iterable[SupportsIndex], *, assume: bool = False) -> Added:
        """Require that each literal implies the one before it, and use this chain in later constraints.

        Args:
            lits: The order encoding of an integer: `x >= 1`, `x >= 2`, and so on.
            assume: If true, no clause is emitted. Your formula must then imply the chain, or later clauses are wrong.

        Returns:
            What was added.

        >>> formula = []
        >>> _ = pbenc.Encoder(formula).chain([1, 2, 3])
        >>> sorted(map(sorted, formula))
        [[-3, 2], [-2, 1]]
        """
        return self._add_part(one_row(in_order(lits, "a chain"), None, ">=", 0), True, assume)

    def _add_part(self, part: Rows, is_chain: bool, assume: bool) -> Added:
        if self._feed.is_holding:
            self._batch.hold_part(part, is_chain, assume)
            return _DEFERRED
        with self._feed as engine:
            engine.claim(part)
            (engine.add_chains if is_chain else engine.add_groups)(part, assume)
            return Added("direct", *engine.added)

    def add(
        self,
        lits: Iterable[SupportsIndex],
        weights: Iterable[SupportsIndex] | None,
        op: str,
        bound: SupportsIndex,
        *,
        encoding: str = "auto",
        when: Iterable[SupportsIndex] = (),
        iff: SupportsIndex | None = None,
        max_clauses: SupportsIndex | None = None,
    ) -> Added:
        """Encode `sum(weights * lits) op bound`, using the groups and chains that are known so far.

        A constraint that is an at-most-one or an exactly-one, with no condition, is remembered as a group.

        Args:
            lits: Non-zero DIMACS literals. In a long sum, list related literals together.
            weights: Integers of any sign and size, or None for all ones.
            op: One of "<=", "<", ">=", ">", "==", "=" and "!=".
            bound: An integer.
            encoding: "auto", or a name in `pbenc.ENCODINGS`.
            when: Literals. The constraint need only hold if all of them are true.
            iff: A literal that is to be true exactly if the constraint holds.
            max_clauses: The limit for this constraint, in place of the encoder's. "auto" stays under it if it can, and
                otherwise takes an adder and passes it.

        Returns:
            The encoding that ran, and what it added.

        Raises:
            EncodingTooLargeError: A named encoding would pass the limit. The message names one that fits.

        >>> pbenc.Encoder().add([1, 2, 3], [2, 3, 4], "<=", 6, encoding="mdd", when=[4]).encoding
        'mdd'
        """
        feed = self._feed
        policy = self._usual if encoding == "auto" and max_clauses is None else self._policy(encoding, max_clauses)
        if feed.is_holding:
            self._batch.hold_rows(one_row(lits, weights, op, bound, when, iff), policy.kernel, policy.max_clauses)
            return _DEFERRED
        return _added(feed.add_one(lits, weights, op, bound, when, iff, policy))

    def _policy(self, encoding: str, max_clauses: SupportsIndex | None) -> Policy:
        kernel = kernel_named(encoding, self._feed.parsimonious)
        limit = self._max_clauses if max_clauses is None else as_count(max_clauses, "max_clauses")
        return Policy(kernel, limit, learns=True)

    def add_matrix(
        self,
        A: MatrixLike,
        lits: Iterable[SupportsIndex],
        op: str | Iterable[str],
        b: SupportsFloat | Iterable[SupportsFloat],
        *,
        encoding: str = "auto",
        when: Iterable[SupportsIndex] = (),
        iff: Iterable[SupportsIndex] | None = None,
        max_clauses: SupportsIndex | None = None,
    ) -> Added:
        """Encode the rows `A @ lits op b` as one batch.

        Args:
            A: A nested list, a NumPy array or a SciPy sparse matrix, of integers or of whole floats up to 2^53.
            lits: A literal for each column.
            op, b: The comparator and the bound: one for all rows, or one for each.
            encoding: "auto", or a name in `pbenc.ENCODINGS`.
            when: Literals. The rows need only hold if all of them are true.
            iff: A literal for each row, which is to be true exactly if that row holds.
            max_clauses: The limit for each row, in place of the encoder's. "auto" stays under it if it can, and
                otherwise takes an adder and passes it.

        Returns:
            What all rows added, with the last encoding that one needed.

        Raises:
            EncodingTooLargeError: A row would pass the limit in a named encoding. The message gives its index.

        >>> pbenc.Encoder().add_matrix([[1, 1, 0], [2, 3, 4]], [1, 2, 3], "<=", [1, 6]).clauses
        2
        """
        policy = self._policy(encoding, max_clauses)
        rows = matrix_rows(A, lits, op, b, when, iff)
        if self._feed.is_holding:
            self._batch.hold_rows(rows, policy.kernel, policy.max_clauses)
            return _DEFERRED
        reports: list[Report] = []
        with self._batch.holding(reports.extend, lambda _, row, __: f"row {row}", reads_sink=False):
            self._batch.hold_rows(rows, policy.kernel, policy.max_clauses)
        return Added(reports[0][0], *self._batch.added)

    @contextlib.contextmanager
    def batch(self, *, find_groups: bool = True, implied_row: bool = True) -> Iterator[list[Added]]:
        """Hold the calls of a `with` block, and presolve and encode them together when it ends.

        Presolve also reads the clauses that a list, `CNF` or `WCNF` sink holds, so those must stay. Every id keeps its
        meaning. After an exception, nothing of the block has reached the sink. A block inside another is part of it.
        `sum` and `extend` may be called inside it, while bounds and `close` must wait. A group with `assume=True` that
        follows an `add` in the block gets its clauses all the same, since that row may be what implies it.

        Args:
            find_groups: Whether to look for fixed and equivalent literals, at-most-one groups and chains.
            implied_row: Whether to add a surrogate constraint, a weighted sum of the others.

        Returns:
            A context manager. It gives a list, which once the block has ended holds an `Added` for each call that
            gave "deferred". What presolve makes for the whole batch, such as its groups, counts for no call.

        Raises:
            EncodingTooLargeError: When the block ends, a row would pass its limit. The message numbers the call.

        >>> enc = pbenc.Encoder(top_id=3)
        >>> with enc.batch() as added:
        ...     enc.add([1, 2, 3], [3, 3, 2], "<=", 5).encoding
        ...     enc.add_clause([-1, -2])
        'deferred'
        >>> enc.clauses.tolist(), added
        ([[-1, -2]], [Added(encoding='direct', variables=0, clauses=0)])
        """
        added: list[Added] = []
        with self._batch.holding(lambda reports: added.extend(map(_added, reports)), _place, find_groups, implied_row):
            yield added

    def sum(
        self,
        lits: Iterable[SupportsIndex],
        weights: Iterable[SupportsIndex] | None = None,
        *,
        bounds: Iterable[SupportsIndex] | None = None,
    ) -> Sum:
        """Make a sum that is bounded by assumptions.

        A solver gets the clauses as the bounds ask for them. Any other sink gets them now, since it may be copied.
        Each bound stays under the encoder's `max_clauses` if it can, and otherwise takes an adder and passes it.

        Args:
            lits: Non-zero DIMACS literals.
            weights: Integers of any sign and size, or None for all ones.
            bounds: For a sink that is no solver, the values that `at_most` and `at_least` will get. By default, any.

        Returns:
            The `Sum`, whose `at_most` and `at_least` give the assumptions.

        Raises:
            InvalidConstraintError: The encoder is parsimonious, or its solver ignores assumptions.
            EncodingTooLargeError: Without `bounds`, a sink that is no solver would get over a million clauses.

        >>> cost = pbenc.Encoder().sum([1, 2, 3], [5, 1, 2])
        >>> len(cost.at_most(4)), cost.at_most(8)
        (1, [])
        """
        rows = one_row(lits, weights, "<=", 0)
        if self._feed.parsimonious:
            raise InvalidConstraintError("a sum cannot be parsimonious, since its assumptions are free; use add(iff=)")
        if not self._feed.sink.is_incremental:
            raise InvalidConstraintError("Kissat ignores assumptions, so a sum cannot be bounded on it; use add()")
        return Sum(self._feed, rows, self._batch.take_terms, self._max_clauses, bounds)

    def close(self) -> None:
        """Write the file, if the sink is one. The end of a `with` block does the same.

        Raises:
            OSError: The file cannot be written. One that was there before is then unchanged.
            InvalidConstraintError: A batch is still open.

        >>> import sys
        >>> enc = pbenc.Encoder(sys.stdout)
        >>> enc.add_clause([1, -2])
        >>> enc.close()
        p cnf 2 1
        1 -2 0
        """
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
    lits: Iterable[SupportsIndex],
    weights: Iterable[SupportsIndex] | None,
    op: str,
    bound: SupportsIndex,
    *,
    at_most_one: Iterable[Iterable[SupportsIndex]] = _NONE,
    exactly_one: Iterable[Iterable[SupportsIndex]] = _NONE,
    chains: Iterable[Iterable[SupportsIndex]] = _NONE,
    assume_groups: bool = False,
    encoding: str = "auto",
    when: Iterable[SupportsIndex] = (),
    iff: SupportsIndex | None = None,
    top_id: SupportsIndex | None = None,
    vpool: IDPool | None = None,
    max_clauses: SupportsIndex = MAX_CLAUSES,
    parsimonious: bool = False,
) -> Clauses:
    """Encode the constraint `sum(weights * lits) op bound` as CNF.

    Args:
        lits: Non-zero DIMACS literals, in any iterable or NumPy array. Repeated and opposite ones are merged. In a long
            sum, list related literals together.
        weights: Integers of any sign and size, or None for all ones.
        op: One of "<=", "<", ">=", ">", "==", "=" and "!=".
        bound: An integer.
        at_most_one, exactly_one: Groups of literals. They are required too, whatever `when` says, and make the encoding
            smaller. They may overlap, and hold literals outside the sum. One that is listed twice counts twice.
        chains: Likewise, lists of literals in which each implies the one before it.
        assume_groups: If true, the groups and chains get no clauses of their own. Your formula must imply them.
        encoding: "auto", or a name in `pbenc.ENCODINGS`.
        when: Literals. The constraint need only hold if all of them are true.
        iff: A literal that is to be true exactly if the constraint holds.
        top_id: The highest id that you use. Auxiliary variables come after it, and after the given literals.
        vpool: A PySAT `IDPool` that gives the auxiliary variables instead.
        max_clauses: The limit on the constraint's clauses. "auto" stays under it if it can, and otherwise takes an
            adder and passes it.
        parsimonious: If true, each solution extends to exactly one model, so that models can be counted.

    Returns:
        The clauses. Those of an impossible constraint are unsatisfiable, which is no error.

    Raises:
        TypeError: An argument has the wrong type, as a float weight has.
        InvalidConstraintError: A value cannot be used, such as the literal 0.
        EncodingTooLargeError: A named encoding would pass `max_clauses`. The message names one that fits.

    >>> pbenc.encode([1, 2, 3], [2, 3, 4], "<=", 4).tolist()
    [[-1, -2], [-1, -3], [-2, -3]]
    """
    kernel = AUTO if encoding == "auto" else kernel_named(encoding, parsimonious)
    policy = Policy(kernel, MAX_CLAUSES if max_clauses is MAX_CLAUSES else as_count(max_clauses, "max_clauses"))
    top = 0 if top_id is None else as_id(top_id, "top_id")
    pool = None if vpool is None else Pool(vpool)
    feed = Feed(clauses := Clauses(), BUFFER, top, pool, None, parsimonious)
    if exactly_one is at_most_one is chains is _NONE:
        feed.add_one(lits, weights, op, bound, when, iff, policy)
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
        feed.add(rows, policy)
    return clauses


def encode_count(
    lits: list[SupportsIndex], op: str, bound: SupportsIndex, kind: str, top_id: int, vpool: IDPool | None
) -> Clauses:
    """As `encode` without weights, in one of the kinds of `COUNTING_KERNELS`."""
    pool = None if vpool is None else Pool(vpool)
    feed = Feed(clauses := Clauses(), BUFFER, as_id(top_id, "top_id"), pool, None, False)
    feed.add_one(lits, None, op, bound, (), None, Policy(COUNTING_KERNELS[kind], MAX_CLAUSES))
    return clauses
