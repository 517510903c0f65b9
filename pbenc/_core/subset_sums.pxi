"""Whether the sum of a row can be exactly its bound."""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from .integer cimport integer
from .normalise cimport Row, is_cardinality, weight

from pbenc._core import tuning

cdef size_t MAX_SUBSET_PARTS = tuning.MAX_SUBSET_PARTS
cdef int64_t MAX_SUBSET_BOUND = 2**13  # of an equality whose sums are listed, in a bitset that must stay small


cdef int can_equal(Row* at_most, Row* at_least) except -1 nogil:
    """A cheap necessary condition, on the two directions."""
    return at_least.can_equal and at_most.can_equal and can_reach_bound(at_most)


cdef int can_reach_bound(Row* row) except -1 nogil:
    """Exact for a short row with a small bound, which is where the sums have gaps. Otherwise true."""
    cdef vector[uint64_t] before, sums  # a bit for each
    cdef size_t part, term, i, whole, shift
    if row.parts.size() > MAX_SUBSET_PARTS or not row.bound < integer(MAX_SUBSET_BOUND) or is_cardinality(row):
        return True
    sums.resize(row.bound.value() // 64 + 1)
    sums[0] = 1
    for part in range(row.parts.size()):
        before = sums
        for term in range(row.parts[part].first, row.parts[part].end):
            whole, shift = weight(row, term) // 64, weight(row, term) % 64
            for i in range(whole, sums.size()):
                sums[i] |= before[i - whole] << shift
                if shift and i > whole:
                    sums[i] |= before[i - whole - 1] >> (64 - shift)
    return sums.back() >> (row.bound.value() % 64) & 1
