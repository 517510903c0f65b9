from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .cnf cimport Cnf
from .normalise cimport Row

ctypedef vector[int64_t] Values  # rising, without repeats

cdef int part_values(Row* row, size_t part, Values& values) except -1 nogil
cdef int sumset(Cnf* cnf, Values& a, Values& b, int64_t low, int64_t high, Values& sums) except -1 nogil
