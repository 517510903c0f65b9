from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .cnf cimport Cnf

cdef int at_most_one(Cnf* cnf, vector[int32_t]& lits) except -1 nogil
