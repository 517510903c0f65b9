from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from .cnf cimport Cnf


# A number in unary: its digit j, from 1, is output first + (j - 1) * step of a merger.
# With step 0 it has at most one digit, and `node` is that literal.
cdef struct Unary:
    int32_t node
    int32_t first
    int32_t step
    int32_t size


cdef struct Merger:
    Unary left
    Unary right
    int32_t low  # only outputs low..high are asked for,
    int32_t high
    int32_t stride  # and among them only each stride-th
    int32_t too_many  # a sum that it must not reach, or 0
    int32_t enough  # a sum that it must reach, or 0
    int32_t halves  # the first of its two odd-even sub-mergers, or -1 if it merges directly
    int64_t slots  # where its outputs start in Counter.outputs; -1 until one is asked for


cdef struct Job:
    int32_t node
    int32_t output
    int direction


cdef cppclass Counter:
    bint networks  # use odd-even merging where that is smaller
    vector[Merger] mergers
    vector[int32_t] outputs
    vector[char] defined  # by output: the directions emitted or queued
    vector[Job] jobs


cdef int merge(Counter* counter, Unary a, Unary b, Unary* total) except -1 nogil
cdef int count(Counter* counter, const int32_t* lits, size_t size, Unary* total) except -1 nogil
cdef int forbid(Cnf* cnf, Counter* counter, Unary number, int64_t value) except -1 nogil
cdef int demand(Cnf* cnf, Counter* counter, Unary number, int64_t value) except -1 nogil
cdef double plan(Cnf* cnf, Counter* counter) except -1 nogil
cdef int enforce(Cnf* cnf, Counter* counter) except -1 nogil
cdef double plan_every_output(Counter* counter, size_t first_merger) noexcept nogil
cdef int32_t reaches(Cnf* cnf, Counter* counter, Unary number, int32_t value) except 0 nogil


cdef inline Unary unary(int32_t lit) noexcept nogil:
    """The count of one literal, or the constant 0 for the literal 0."""
    return Unary(lit, 1, 0, lit != 0)


cdef inline Unary half(Unary number, bint plus_one) noexcept nogil:
    """(number + plus_one) // 2, which only renumbers digits."""
    cdef int32_t size = (number.size + plus_one) // 2
    if size <= 1 and number.step:
        # Repeated halving must not overflow the step.
        return Unary(number.node, number.first + (0 if plus_one or size == 0 else number.step), 1, size)
    return Unary(number.node, number.first + (0 if plus_one else number.step), 2 * number.step, size)
