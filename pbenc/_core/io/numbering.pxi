"""Gives a solver dense ids, while the problem's variables and the auxiliaries both go on growing."""

cimport cython
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport variable

# from buffer.pyx: ClauseBuffer

cdef enum:
    LAST_OWN = 1 << 30

BEFORE_AUXILIARIES = LAST_OWN  # a feed that starts here leaves room for the problem to grow


@cython.final
cdef class Numbering:
    cdef vector[int32_t] of_own, of_auxiliary  # the solver's id for each, from the first
    cdef vector[int32_t] meanings  # by the solver's id, from 1

    @property
    def top(self):
        """The solver's highest id."""
        return self.meanings.size()

    @property
    def keeps_own_ids(self):
        return self.of_own.empty() or <size_t>self.of_own.back() == self.of_own.size()

    def extend(self, int32_t top):
        """The problem's variables up to this one, or the auxiliaries."""
        cdef vector[int32_t]* ids = &self.of_own if top <= LAST_OWN else &self.of_auxiliary
        cdef int32_t before = 0 if top <= LAST_OWN else LAST_OWN
        while before + <int32_t>ids.size() < top != LAST_OWN:
            self.meanings.push_back(before + ids.size() + 1)
            ids.push_back(self.meanings.size())

    cdef inline int32_t to_solver(self, int32_t lit) except 0:
        cdef size_t var = variable(lit)
        cdef int32_t number = self.of_own.at(var - 1) if var <= LAST_OWN else self.of_auxiliary.at(var - LAST_OWN - 1)
        return number if lit > 0 else -number

    def renumber(self, ClauseBuffer clauses not None):
        cdef size_t i
        clauses.check_idle()
        clauses.own_data()
        for i in range(clauses.cnf.size):
            if clauses.cnf.data[i]:
                clauses.cnf.data[i] = self.to_solver(clauses.cnf.data[i])

    def for_solver(self, lits):
        return [self.to_solver(lit) for lit in lits]

    def from_solver(self, lits):
        cdef int32_t lit
        return [self.meanings.at(lit - 1) if lit > 0 else -self.meanings.at(-lit - 1) for lit in lits]

    def assignment(self, list model not None, size_t variables):
        """Of so many of the problem's. The model has a literal for each id in turn, and any after those is false."""
        cdef bytearray assignment = bytearray(variables + 1)
        cdef unsigned char* values = assignment
        cdef size_t var
        for var in range(min(variables, self.of_own.size())):
            if self.of_own[var] <= len(model):
                values[var + 1] = <int32_t>model[self.of_own[var] - 1] > 0
        return assignment


def excluding(bytearray assignment not None, list variables not None, int32_t selector):
    """The clause that under the selector, one of these variables differs from the assignment."""
    cdef list clause = [-selector]
    for var in variables:
        clause.append(-<int32_t>var if assignment[<Py_ssize_t>var] else var)
    return clause


cdef list LITERALS = []  # -1, 1, -2, 2 and so on, since making the objects is most of the time for a model
cdef Py_ssize_t MAX_KEPT_VARIABLES = 100_000


def literals_of(bytearray assignment not None):
    """The true one of each variable."""
    cdef unsigned char* values = assignment
    cdef Py_ssize_t var, end = len(assignment)
    if end > MAX_KEPT_VARIABLES:
        return [var * (2 * values[var] - 1) for var in range(1, end)]
    for var in range(len(LITERALS) // 2 + 1, end):
        LITERALS.extend((-var, var))
    return [LITERALS[2 * var - 2 + (values[var] != 0)] for var in range(1, end)]
