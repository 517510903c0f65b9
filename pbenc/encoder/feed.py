"""Feeds the clauses of an engine to a sink, one atomic call at a time, with ids from a pool."""

from __future__ import annotations

from array import array
from types import TracebackType

from pbenc._core import tuning
from pbenc._core.cnf import OverBudget, TooWide
from pbenc._core.engine import Engine, Kernel
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encodings import KERNELS, PARSIMONIOUS
from pbenc.encoder.ids import Pool
from pbenc.encoder.sinks import Sink
from pbenc.errors import EncodingTooLargeError, InvalidConstraintError
from pbenc.limits import MAX_VARIABLE

AUTO = KERNELS["auto"]
SIZE_REFUSALS = (OverBudget, TooWide)

UNLIMITED = 2**50


class Feed:
    """Each `with feed:` block is one call: it takes effect whole, or raises and changes nothing.

    With `ids`, variable v is delivered as `ids[v]`, and later variables follow the last of them.
    """

    def __init__(
        self,
        sink: Sink,
        top: int = 0,
        pool: Pool | None = None,
        ids: array[int] | None = None,
        parsimonious: bool = False,
    ) -> None:
        self.clauses = Clauses()
        self.engine = Engine(self.clauses, parsimonious)
        self.sink, self.pool, self.closed, self.parsimonious = sink, pool, False, parsimonious
        self._ids = ids
        self._shift = ids[-1] - (len(ids) - 1) if ids else 0
        self.engine.begin(max(top, self.top()), ())
        self.engine.commit(keep_clauses=True)

    def top(self) -> int:
        return max(self.clauses.nv, self.sink.top() - self._shift, self.pool.top if self.pool else 0)

    def __enter__(self) -> Engine:
        if self.closed:
            raise InvalidConstraintError("the file of this Encoder is already closed")
        self.engine.begin(self.top(), self.pool.occupied if self.pool else ())
        self.sink.irrevocable = False
        return self.engine

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        committed = False
        try:
            if error is None:
                self._deliver()
                self.engine.commit(keep_clauses=not self.sink.takes_clauses)
                committed = True
        finally:
            if not committed:
                self.engine.undo(keep_ids=self.sink.irrevocable)
            if self.pool and (committed or self.sink.irrevocable):
                self.pool.advance(self.clauses.nv)

    def flush(self) -> None:
        """Deliver the call's clauses so far, giving up its atomicity to keep the buffer small."""
        self._deliver()
        self.sink.irrevocable = True
        self.engine.clear()

    def _deliver(self) -> None:
        top = self.clauses.nv + self._shift
        if self._ids:
            if top > MAX_VARIABLE:
                raise EncodingTooLargeError(f"no variable id is left: ids end at {MAX_VARIABLE}, auxiliaries included")
            self.clauses._relabel(self._ids, for_good=not self.sink.takes_clauses)
        self.sink.deliver(self.clauses, top)

    def add(self, rows: Rows, kernel: Kernel, max_clauses: int, learn: bool) -> str:
        """Within a call, encode the first row and return the name of the encoding that ran."""
        limit = min(max_clauses, UNLIMITED)
        try:
            return self.engine.add(rows, 0, kernel, max_clauses=limit, strict=kernel is not AUTO, learn=learn)
        except SIZE_REFUSALS as refusal:
            raise EncodingTooLargeError(self.explain(refusal, rows, 0, kernel, max_clauses)) from None

    def add_all(self, rows: Rows, kernel: Kernel, max_clauses: int) -> str:
        """As `add`, for every row."""
        try:
            return self.engine.add_all(rows, kernel, max_clauses=min(max_clauses, UNLIMITED), strict=kernel is not AUTO)
        except SIZE_REFUSALS as refusal:
            row = self.engine.cursor
            raise EncodingTooLargeError(f"row {row}: {self.explain(refusal, rows, row, kernel, max_clauses)}") from None

    def explain(self, refusal: Exception, rows: Rows, index: int, kernel: Kernel, max_clauses: int) -> str:
        """Why the encoding refused the row, and which one takes it."""
        if isinstance(refusal, TooWide):
            cause = f"{kernel.name} works in 64 bits, and the weights of this constraint add up to more than 2^62"
        else:
            cause = f"{kernel.name} cannot encode this constraint within max_clauses={max_clauses:,}"
        # Only the adder, whose size is linear, is worth a long trial.
        for name in dict.fromkeys(["ggpw", "gbm", "adder", *KERNELS]):
            if KERNELS[name] not in (kernel, AUTO) and (name in PARSIMONIOUS or not self.parsimonious):
                try:
                    limit = min(max_clauses, UNLIMITED if name == "adder" else tuning.SUGGESTION_CLAUSES)
                    clauses = self.engine.measure(rows, index, KERNELS[name], limit)
                except SIZE_REFUSALS:
                    continue
                return f"{cause}; '{name}' fits, with {clauses:,} clauses, or use 'auto'"
        return f"{cause}; no other encoding fits, so raise max_clauses or use 'auto', which may pass it"
