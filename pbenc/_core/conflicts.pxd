from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from .inequalities cimport Inequalities


cdef struct Occurrence:
    size_t row
    int64_t weight


cdef class ConflictGraph:
    cdef Inequalities problem
    cdef int64_t budget  # steps left; once it is negative no literal has neighbours

    cdef vector[size_t] starts  # by literal: its range of occurrences
    cdef vector[Occurrence] occurrences
    cdef vector[int64_t] slack
    cdef vector[char] is_true  # by literal
    cdef vector[int32_t] trail
    cdef size_t propagated

    cdef bint probing
    cdef vector[vector[int32_t]] lists
    cdef vector[int32_t] list_of  # by literal: 1 + its index in lists, or 0

    cdef int start(self, bint probing, int64_t budget) except -1
    cdef vector[int32_t]* neighbours(self, int32_t lit) except NULL
    cdef int assign(self, int32_t lit) except -1
    cdef int force(self, size_t row) except -1
    cdef int propagate(self, int64_t steps) except -1
    cdef void backtrack(self, size_t size) noexcept


cdef inline size_t slot(int32_t lit) noexcept:
    return 2 * <size_t>lit if lit > 0 else 2 * <size_t>(-lit) + 1
