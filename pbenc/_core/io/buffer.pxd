from ..cnf cimport Cnf


cdef class Block:
    cdef void* data
    cdef Py_ssize_t length
    cdef Py_ssize_t views


cdef class ClauseBuffer:
    cdef Cnf* cnf
    cdef Block lent  # owns cnf.data while that may be viewed from outside
    cdef bint is_lent
    cdef bint busy
    cdef readonly size_t _fed

    cdef int check_idle(self) except -1
    cdef int own_data(self) except -1
