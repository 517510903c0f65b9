"""The keys under which a row's structure is cached for later rows over the same sum."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from ..normalise cimport Part, Row, weight


cdef inline int push_wide(vector[int32_t]& words, int64_t number) except -1 nogil:
    cdef int32_t[2] halves
    memcpy(halves, &number, sizeof(number))
    words.push_back(halves[0])
    words.push_back(halves[1])
    return 0


cdef inline int64_t read_wide(const int32_t* words) noexcept nogil:
    cdef int64_t number
    memcpy(&number, words, sizeof(number))
    return number


cdef bint has_only_lone_terms(Row* row) noexcept nogil:
    """Then the sum of the negated literals is the total less this sum."""
    cdef size_t i
    for i in range(row.parts.size()):
        if row.parts[i].stop - row.parts[i].begin > 1:
            return False
    return True


cdef int sum_key(Row* row, int32_t tag, int32_t sign, vector[int32_t]& key) except -1 nogil:
    """All of a narrow row but its bound, with the literals times `sign`."""
    cdef Part* part
    cdef size_t i, term
    key.reserve(1 + 3 * (row.parts.size() + row.terms.size()))
    key.assign(1, tag)
    for i in range(row.parts.size()):
        part = &row.parts[i]
        key.push_back(part.stop - part.begin)
        key.push_back(2 * part.is_exactly_one + part.is_chain)
        for term in range(part.begin, part.stop):
            key.push_back(sign * row.terms[term].lit)
            push_wide(key, weight(row, term) if term < part.end else -1)
    return 0
