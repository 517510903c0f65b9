# What the optimiser takes from presolve. inequalities.pxi and propagation.pxi define the rest.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t
from libcpp.vector cimport vector

from ..normalise cimport CLAUSE
from ..rows cimport Rows


@cython.final
cdef class Inequalities:
    cdef readonly Rows rows
    cdef vector[char] shapes  # CLAUSE, GROUP, or WEIGHTED for any other
    cdef vector[size_t] sources  # the index of the written row
    cdef vector[char] is_negated  # by row: it is the `>=` of that one
    cdef vector[char] is_plain  # by row: a clause or group that is encoded without assuming any other group
    cdef vector[char] is_whole  # by source row: its inequalities say all that it says

    cdef bint is_paired(self, size_t row) noexcept

    cdef inline size_t length(self, size_t row) noexcept:
        return self.rows.headers[row].end - self.rows.headers[row].first

    cdef inline bint is_binary(self, size_t row) noexcept:
        return self.shapes[row] == CLAUSE and self.length(row) == 2


cdef struct Occurrence:
    int64_t weight
    uint32_t row
    int32_t implied  # in a binary clause: what the literal implies; otherwise 0


cdef inline size_t slot(int32_t lit) noexcept:
    return 2 * <size_t>lit if lit > 0 else 2 * <size_t>(-lit) + 1


@cython.final
cdef class Propagator:
    cdef Inequalities problem
    cdef int64_t steps  # taken so far
    cdef vector[size_t] starts  # by literal: its range of occurrences
    cdef vector[Occurrence] occurrences
    cdef vector[int64_t] slack
    cdef vector[char] is_true  # by literal
    cdef vector[int32_t] trail
    cdef vector[uint32_t] waiting  # other rows that may force something
    cdef size_t propagated, plain

    cdef int fix_units(self) except -1
    cdef int force(self, size_t row) except -1
    cdef int propagate(self, int64_t steps) except -1
    cdef void backtrack(self, size_t size) noexcept

    cdef inline bint is_open(self, int32_t lit) noexcept:
        return not self.is_true[slot(lit)] and not self.is_true[slot(-lit)]

    cdef inline int assign(self, int32_t lit) except -1:
        self.trail.push_back(lit)
        self.is_true[slot(lit)] = True
        return 0
