"""Whoever is told how each row becomes clauses. This one keeps nothing, and so allows every step. A prover does not."""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .cnf cimport Cnf
from .rows cimport Rows

# from normalise.pxd: Inequality, Row


cdef class Witness:
    """The clauses that a method is about are those from `start` on."""

    def __cinit__(self, *args):
        self.follows_shortcuts = True

    cdef int follows_one_structure(self, Row* row) except -1 nogil:
        """For both directions of an equality, whose `<=` this is."""
        return True

    cdef int select(self, Rows rows) except -1:
        """The next row is one of these."""
        return 0

    cdef int see_inputs(self, Cnf* cnf, Row* row, vector[int32_t]& lits, int32_t sign) except -1 nogil:
        """`sign` times each of these stands for a part."""
        return 0

    cdef int see_clause(self, Cnf* cnf, size_t start, Inequality* inequality) except -1 nogil:
        """It was emitted as the clause that it is."""
        return 0

    cdef int see_row(self, Cnf* cnf, size_t start, Row* row, Inequality* inequality, bint is_equality) except -1 nogil:
        """The inequality was encoded, or the equality whose `<=` it is."""
        return 0

    cdef int see_group(self, Cnf* cnf, size_t start, vector[int32_t]& lits) except -1:
        return 0
