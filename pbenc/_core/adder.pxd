from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .cnf cimport Cnf
from .normalise cimport Row

cdef int add_up(Cnf* cnf, Row* row, vector[int32_t]& bits) except -1 nogil
cdef int bits_at_most(Cnf* cnf, vector[int32_t]& bits, vector[char]& bound) except -1 nogil
cdef int adder_at_most(Cnf* cnf, Row* row) except -1 nogil
cdef int adder_equals(Cnf* cnf, Row* row) except -1 nogil
