from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .cnf cimport Cnf
from .normalise cimport Row


# The sum as sum over r of 2^r times the number of true literals in bucket r.
cdef cppclass Buckets:
    vector[vector[int32_t]] lits
    vector[vector[size_t]] parts  # the part that each literal stands for, rising

cdef int fill_buckets(Cnf* cnf, Row* row, bint exact, Buckets* buckets) except -1 nogil
cdef double bucket_entries(Row* row) except -1 nogil
