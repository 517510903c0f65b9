from .cnf cimport Cnf
from .normalise cimport Row

# Encodes `sum <= bound` for a settled row.
ctypedef int (*Inequality)(Cnf* cnf, Row* row) except -1 nogil
# Settles and encodes `sum == bound` and returns 1, or returns 0 having done nothing, to ask for two inequalities.
ctypedef int (*Equality)(Cnf* cnf, Row* row) except -1 nogil


cdef struct Method:
    const char* name
    Inequality inequality
    Equality equality  # may be NULL


cdef class Kernel:
    cdef Method method


cdef Kernel make_kernel(const char* name, Inequality inequality, Equality equality)
