"""Rows that are nearly alike, such as the capacities of many bins, take one rule of `auto`.

Otherwise a threshold may lie between them, and the solver cannot relate the auxiliaries of one to those of the next.
"""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..cnf cimport FAMILY_KEY, Cnf, add_entry, content, find_entry, older_entry
from ..normalise cimport Row

cdef int RECENT_ROWS = 8  # so that a few families may take turns
cdef float LIKENESS = 1.2  # the factor by which the rows of a family may differ, from one to the next


cdef struct Relative:
    float parts
    float bound
    float total
    int32_t rule


cdef inline Relative relative_of(Row* row, int32_t rule) noexcept nogil:
    return Relative(row.parts.size(), row.bound.value(), row.total.value(), rule)


cdef inline bint is_near(float a, float b) noexcept nogil:
    return max(a, b) <= LIKENESS * min(a, b)


cdef int family_rule(Cnf* cnf, Row* row) except -2 nogil:
    """The rule of a recent row that is like this narrow one, or -1."""
    cdef Relative own = relative_of(row, -1)
    cdef Relative* other
    cdef vector[int32_t] key
    key.assign(1, FAMILY_KEY)
    cdef int32_t entry = find_entry(&cnf.cache, key)
    for _ in range(RECENT_ROWS):
        if entry < 0:
            break
        other = <Relative*>content(&cnf.cache, entry)
        if is_near(own.parts, other.parts) and is_near(own.bound, other.bound) and is_near(own.total, other.total):
            return other.rule
        entry = older_entry(&cnf.cache, entry)
    return -1


cdef int note_family_rule(Cnf* cnf, Row* row, int32_t rule) except -1 nogil:
    cdef Relative own = relative_of(row, rule)
    cdef vector[int32_t] key
    key.assign(1, FAMILY_KEY)
    add_entry(&cnf.cache, key, <int32_t*>&own, sizeof(Relative) // sizeof(int32_t))
    return 0
