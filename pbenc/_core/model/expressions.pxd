from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport Term
from ..rows cimport Rows

# A reference is the index of a variable, or for one of 0..1 its negative, which means 1 minus it.
cdef enum:
    TRUTH = 1  # the variable that is always 1


cdef class Store:
    cdef public Rows rows
    cdef public list lows, highs  # by variable; None where there is no bound
    cdef public list names
    cdef public dict domains  # variable -> its values as a list or a range with a step, if it has gaps
    cdef public list pins  # by variable: its number in the lowered problem, or 0 if that is not known yet
    cdef public int32_t pin_count
    cdef public dict definitions  # variable -> the row whose truth it is
    cdef public list constraints  # those that are not rows
    cdef public dict made  # what each expression became, so that it is made once
    # By variable that stands for a continuous one: the step between the values that its file needs for an optimum.
    cdef public dict continuous
    cdef public object objective  # a tuple that begins with variables, weights, a constant and the sense; or None
    cdef public object base  # a problem over the first pins, which the lowered one begins with; or None
    cdef public int32_t line  # of the file item that is being added
    cdef public bint is_parsimonious  # it is being lowered so that each solution has one assignment of the literals
    cdef vector[Term] merged

    cdef int32_t add_variable(self, low, high, name) except 0
    cdef int32_t reify(self, Term* terms, size_t size, int op, constant) except 0
    cdef int32_t disjunction(self, vector[int32_t]& refs) except 0
    cdef int32_t define(self, tuple key, int op, bound) except 0
    cdef int add_row(self, Term* terms, size_t size, int op, bound, vector[int32_t]& when, int32_t iff) except -1
    cdef int check_owns(self, Store owner, item) except -1
    cdef int check_continuous(self, condition, bint is_required) except -1
    cdef int32_t pin_of(self, int32_t var) except -1
    cpdef int32_t pin(self, int32_t var) except 0
    cpdef int32_t literal(self, condition) except 0
