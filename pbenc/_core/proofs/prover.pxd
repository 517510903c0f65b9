from libc.stdint cimport int32_t, int64_t
from libcpp.string cimport string
from libcpp.vector cimport vector


cdef class ProofWriter:
    cdef object write
    cdef string text  # that is not written yet
    cdef vector[int32_t] ids  # by variable, if they are not its own; later variables follow the last
    cdef readonly int64_t last  # the number of the newest constraint

    cdef int put(self, const char* text) except -1
    cdef int put_number(self, int64_t number) except -1
    cdef int put_literal(self, int32_t lit) except -1
    cdef int put_clause(self, const int32_t* lits, size_t size) except -1
    cdef int64_t end_step(self) except -1
    cdef int64_t derive_clause(self, const int32_t* lits, size_t size, int64_t hint, int64_t other_hint) except -1
    cpdef flush(self)
