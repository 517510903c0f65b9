from libc.stdint cimport int32_t, int64_t
from libcpp.string cimport string
from libcpp.vector cimport vector

from ..cnf cimport Cnf
from ..normalise cimport Inequality, Row
from ..rows cimport Rows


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


cdef class Prover(ProofWriter):
    cdef Rows rows  # that are being encoded
    cdef list sources  # for each of them, the numbers of its `>=` and of its `<=`

    cdef int select(self, Rows rows) except -1
    cdef int prove_clause(self, Cnf* cnf, size_t start, Inequality* inequality) except -1
    cdef int prove_row(self, Cnf* cnf, size_t start, Row* row, Inequality* inequality, bint is_equality) except -1
    cdef int prove_group(self, Cnf* cnf, size_t start, vector[int32_t]& lits) except -1
