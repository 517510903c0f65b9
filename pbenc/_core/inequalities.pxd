from libcpp.vector cimport vector

from .rows cimport Rows

cdef enum Shape:
    CLAUSE  # not all of its literals
    AT_MOST_ONE
    WEIGHTED


cdef class Inequalities:
    cdef readonly Rows rows
    cdef vector[char] shapes
    cdef vector[size_t] sources
    cdef vector[char] is_whole  # by source row: its inequalities say all that it says
