from libc.stdint cimport int64_t

from .cnf cimport Cnf
from .normalise cimport Row

cdef double diagram_size(Row* row) except -1 nogil
cdef int diagram_within(Cnf* cnf, Row* row, int64_t clauses) except -1 nogil
