"""Says whether an inequality is trivial, a clause or an at-most-one.

Soundness needs all layers to agree on that: presolve lets a group rest on a clause only because the engine emits that
clause as it is. So each describes its terms in a `Spread`, and `shape_of` alone decides.
"""

from .integer cimport Integer

# from normalise.pxd: ALL_FALSE, CLAUSE, GROUP, IMPOSSIBLE, NO_SHAPE, Row, Shape, Spread, TRIVIAL, WEIGHTED
# from normalise.pxd: include_part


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


cdef Shape shape_of_parts(Row* row) except NO_SHAPE nogil:
    """Over one literal for each part of a tightened row, which says that the part adds to the sum."""
    cdef Spread spread
    cdef size_t i
    spread.parts = 0
    for i in range(row.parts.size()):
        include_part(&spread, row.terms[row.parts[i].first].weight, row.terms[row.parts[i].end - 1].weight)
    return shape_of(&spread, row.bound)
