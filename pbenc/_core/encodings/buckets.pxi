"""Splits a row by the bits of its weights. A part enters a bucket once, as "one of its terms with that bit"."""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..cnf cimport DOWN, UP, Cnf, helper, spend
from ..normalise cimport Row

from pbenc._core import tuning

cdef int64_t STEPS_PER_BIT = tuning.STEPS_PER_BIT

cdef enum:
    TYPICAL_SIZE = 16


# The sum as sum over r of 2^r times the number of true literals in bucket r.
cdef cppclass Buckets:
    vector[vector[int32_t]] lits
    vector[vector[size_t]] parts  # the part that each literal stands for, rising


cdef int add_bucket(Buckets* buckets, vector[vector[int32_t]]& members) except -1 nogil:
    members.resize(members.size() + 1)
    buckets.lits.resize(members.size())
    buckets.parts.resize(members.size())
    members.back().reserve(TYPICAL_SIZE)
    buckets.lits.back().reserve(TYPICAL_SIZE)
    buckets.parts.back().reserve(TYPICAL_SIZE)
    return 0


cdef int fill_buckets(Cnf* cnf, Row* row, bint exact, Buckets* buckets) except -1 nogil:
    """If `exact`, a helper is also false whenever its terms are."""
    cdef vector[vector[int32_t]] members
    cdef vector[char] digits
    cdef size_t part, term, bit
    cdef int new_roles
    for part in range(row.parts.size()):
        for term in range(row.parts[part].first, row.parts[part].end):
            row.terms[term].weight.binary(digits)
            spend(cnf, STEPS_PER_BIT * digits.size())
            while digits.size() > members.size():
                add_bucket(buckets, members)
            for bit in range(digits.size()):
                if digits[bit]:
                    members[bit].push_back(row.terms[term].lit)
        for bit in range(digits.size()):  # the last weight is the longest
            if not members[bit].empty():
                buckets.lits[bit].push_back(helper(cnf, members[bit], UP | DOWN if exact else UP, &new_roles))
                buckets.parts[bit].push_back(part)
                members[bit].clear()
    return 0


cdef double bucket_entries(Row* row) except -1 nogil:
    """About how many literals the buckets hold: the yardstick for the size of any encoding of the row."""
    cdef vector[char] digits
    cdef size_t part, bit
    cdef double entries = 0
    for part in range(row.parts.size()):
        row.terms[row.parts[part].end - 1].weight.binary(digits)
        for bit in range(digits.size()):
            if digits[bit] != 0 or row.parts[part].end - row.parts[part].first > 1:
                entries += 1
    return entries
