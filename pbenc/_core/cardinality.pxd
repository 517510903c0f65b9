from .cnf cimport Cnf
from .normalise cimport Row

cdef int cardinality_within(Cnf* cnf, Row* row, bint equal, double clauses) except -1 nogil
