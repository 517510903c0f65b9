from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .cnf cimport Cnf
from .integer cimport Integer
from .normalise cimport Row

cdef int64_t split_bound(Integer& bound, size_t top_bit, vector[char]& digits) except -1 nogil
cdef int watchdog_within(Cnf* cnf, Row* row, bint networks, double clauses) except -1 nogil
