"""Says whether an inequality is trivial, a clause or an at-most-one.

Soundness needs all layers to agree on that: presolve lets a group rest on a clause only because the engine emits that
clause as it is. So each describes its terms in a `Spread`, and `shape_of` alone decides.
"""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .integer cimport Integer, Term

# from normalise.pxd: ALL_FALSE, CLAUSE, GROUP, IMPOSSIBLE, Inequality, NO_SHAPE, Row, Shape, Spread, TRIVIAL
# from normalise.pxd: WEIGHTED, include_part, is_impossible


cdef Shape shape_of(Spread* spread, Integer& bound) except NO_SHAPE nogil:
    """Of `sum <= bound`. With two literals, an at-most-one is a clause."""
    if bound.is_negative():
        return IMPOSSIBLE
    if spread.total <= bound:
        return TRIVIAL
    if spread.total - spread.least <= bound:
        return CLAUSE
    if bound < spread.least:
        return ALL_FALSE
    if spread.most <= bound and bound < spread.least + spread.second_least:
        return GROUP
    return WEIGHTED


cdef Shape shape_of_sum(vector[Term]& merged, Inequality* inequality) except NO_SHAPE nogil:
    """Over the literals that `list_raising` gives, whatever their groups."""
    cdef Spread spread
    cdef Integer size, bound = inequality.bound
    cdef size_t i
    spread.parts = 0
    if inequality.negate:
        bound = -bound
    for i in range(merged.size()):
        size = merged[i].weight
        if size.is_negative():
            size = -size
        if merged[i].weight.is_negative() != inequality.negate:
            bound = bound + size
        include_part(&spread, size, size)
    return shape_of(&spread, bound)


cdef int list_raising(vector[Term]& merged, bint negate, vector[int32_t]& lits) except -1 nogil:
    """For each term, the literal whose truth brings the inequality nearer to failing."""
    cdef size_t i
    lits.clear()
    for i in range(merged.size()):
        lits.push_back(merged[i].lit if merged[i].weight.is_negative() == negate else -merged[i].lit)
    return 0


cdef Shape shape_of_parts(Row* row) except NO_SHAPE nogil:
    """Over one literal for each part of a tightened row, which says that the part adds to the sum."""
    cdef Spread spread
    cdef size_t i
    if is_impossible(row):
        return IMPOSSIBLE  # and its parts are not tidied
    spread.parts = 0
    for i in range(row.parts.size()):
        include_part(&spread, row.terms[row.parts[i].first].weight, row.terms[row.parts[i].end - 1].weight)
    return shape_of(&spread, row.bound)
