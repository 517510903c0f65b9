from .cnf cimport Cnf
from .normalise cimport Row

cdef int modulo_totalizer(Cnf* cnf, Row* row) except -1 nogil
