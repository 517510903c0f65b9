"""The invariants that the checked build asserts. Other builds leave assertions out."""

from .cnf cimport Cnf, Mark
from .integer cimport Integer, variable
from .normalise cimport Part, Row


cdef int is_settled(Row* row) except -1 nogil:
    """What every encoding may assume of its row."""
    cdef Integer total, zero
    cdef Part* part
    cdef size_t i, term
    for i in range(row.parts.size()):
        part = &row.parts[i]
        if not part.begin <= part.first < part.end <= part.stop <= row.terms.size():
            return False
        for term in range(part.first, part.end):
            if row.terms[term].lit == 0 or row.terms[term].weight <= zero or row.bound < row.terms[term].weight:
                return False
            if term > part.first and row.terms[term].weight < row.terms[term - 1].weight:
                return False
        total = total + row.terms[part.end - 1].weight
    return total == row.total and row.bound < total


cdef bint are_well_formed(Cnf* cnf, Mark start) noexcept nogil:
    """The clauses since `start` are ended, counted, and over variables that exist."""
    cdef size_t i, ends = 0
    for i in range(start.size, cnf.size):
        ends += cnf.data[i] == 0
        if variable(cnf.data[i]) > cnf.top:
            return False
    return <size_t>(cnf.count - start.count) == ends and (cnf.size == 0 or cnf.data[cnf.size - 1] == 0)
