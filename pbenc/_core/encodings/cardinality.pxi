"""Rows of equal weights: one counter over the parts, each merger direct or odd-even, whichever is smaller.

An equality bounds the same counter from both sides. Size: O(N log^2 K). Arc consistent.
"""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, mark, roll_back
from ..normalise cimport Row, some_term


cdef int cardinality_within(Cnf* cnf, Row* row, bint equal, double clauses) except -1 nogil:
    """Encode the row if that is estimated to take at most `clauses`. Otherwise emit nothing and return 0."""
    cdef Mark start = mark(cnf)
    cdef vector[int32_t] inputs
    cdef Counter counter
    cdef Unary total
    cdef size_t part
    for part in range(row.parts.size()):
        inputs.push_back(some_term(cnf, row, &row.parts[part], equal))
    counter.networks = True
    count(&counter, inputs.data(), inputs.size(), &total)
    forbid(cnf, &counter, total, row.bound.value() + 1)
    if equal:
        demand(cnf, &counter, total, row.bound.value())
    if plan(cnf, &counter) * (1 + equal) > clauses:
        roll_back(cnf, start)
        return 0
    enforce(cnf, &counter)
    return 1
