"""Feeds the clauses of an engine to a sink, one atomic call at a time, with ids from a pool.

It is in the core because a call for a short row would otherwise spend most of its time here.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t

from .io.buffer cimport ClauseBuffer
from .rows cimport Rows

from pbenc._core.cnf import OverBudget, TooWide
from pbenc.errors import EncodingTooLargeError, InvalidConstraintError

# from engine.pyx: Engine, Policy

cdef enum:
    MAX_SPARE_TERMS = 1024


cdef class Feed:
    """Each `with feed:` block is one call: it takes effect whole, or raises and changes nothing.

    With `ids`, variable v is delivered as `ids[v]`, and later variables follow the last of them.
    A subclass gives `explain`, the message for a row that an encoding refuses.
    """

    cdef readonly ClauseBuffer clauses
    cdef readonly Engine engine
    cdef readonly object sink, pool
    cdef readonly bint parsimonious
    cdef public bint closed
    cdef public bint is_holding  # a batch is open, and no clause may reach the sink
    cdef bint takes_clauses, is_buffer, can_lose_clauses
    cdef object ids
    cdef int64_t shift
    cdef Rows spare

    def __cinit__(self, ClauseBuffer clauses not None, sink, int32_t top=0, pool=None, ids=None,
                  bint parsimonious=False):
        self.clauses, self.engine = clauses, Engine.__new__(Engine, clauses, parsimonious)
        self.sink, self.pool, self.ids, self.parsimonious = sink, pool, ids, parsimonious
        self.takes_clauses, self.is_buffer = sink.takes_clauses, sink.is_buffer
        self.can_lose_clauses = not self.is_buffer and sink.can_lose_clauses
        self.shift = ids[len(ids) - 1] - (len(ids) - 1) if ids else 0
        clauses.cnf.top = max(top, self.top())

    cpdef int32_t top(self) except -1:
        cdef int64_t top = self.clauses.cnf.top
        if not self.is_buffer:
            top = max(top, <int64_t>self.sink.top() - self.shift)
        if self.pool is not None:
            top = max(top, <int64_t>self.pool.top)
        if top > INT32_MAX:
            raise OverflowError(f"the sink holds the id {top}, and ids end at {INT32_MAX}")
        return top

    def __enter__(self):
        self.begin()
        return self.engine

    def __exit__(self, kind, error, trace):
        self.end(error is None)

    cdef int begin(self) except -1:
        if self.closed:
            raise InvalidConstraintError("the file of this Encoder is already closed")
        cdef int32_t top = self.top()
        if self.can_lose_clauses and not self.engine.in_call and self.sink.has_lost_clauses():
            self.engine.forget_earlier_rows()
        self.engine.begin(top, None if self.pool is None else self.pool.occupied)
        if not self.is_buffer:
            self.sink.irrevocable = False
        return 0

    cdef int end(self, bint succeeded) except -1:
        cdef bint committed = False
        try:
            if succeeded:
                self.deliver()
                self.engine.commit(not self.takes_clauses)
                committed = True
        finally:
            if not committed:
                self.engine.undo(self.sink.irrevocable)
            if self.pool is not None and (committed or self.sink.irrevocable):
                self.pool.advance(self.clauses.cnf.top)
        return 0

    def flush(self):
        """Deliver the call's clauses so far, giving up its atomicity to keep the buffer small."""
        self.deliver()
        self.sink.irrevocable = True
        self.engine.clear()

    cdef int deliver(self) except -1:
        cdef int64_t top = self.clauses.cnf.top + self.shift
        if self.ids:
            if top > INT32_MAX:
                raise EncodingTooLargeError(f"no variable id is left: ids end at {INT32_MAX}, auxiliaries included")
            self.clauses._relabel(self.ids, not self.takes_clauses)
        if not self.is_buffer:
            self.sink.deliver(self.clauses, top)
        return 0

    cpdef str add(self, Rows rows, Policy policy, Py_ssize_t index=0):
        """Within a call, encode one row and return the name of the encoding that ran."""
        try:
            return self.engine.add(rows, index, policy)
        except (OverBudget, TooWide) as refusal:
            raise EncodingTooLargeError(self.explain(refusal, rows, index, policy)) from None

    def add_one(self, lits, weights, op, bound, when, iff, Policy policy not None):
        """A whole call for one row. Returns the name of its encoding, and the auxiliaries and clauses that it added."""
        # Reading the arguments may run the caller's code, and that may come back here.
        cdef Rows rows = Rows.__new__(Rows) if self.spare is None else self.spare
        self.spare = None
        rows.clear()
        rows.read(lits, weights, op, bound, when, iff, 0)
        self.begin()
        try:
            self.engine.claim(rows)
            added = self.add(rows, policy), self.engine.new_auxiliaries(), self.engine.new_clauses()
        except BaseException:
            self.end(False)
            raise
        self.end(True)
        if rows.terms.size() <= MAX_SPARE_TERMS:
            self.spare = rows
        return added
