"""The first half of normalising: what a written row says, whatever the groups. Emission and presolve both read it."""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .integer cimport Integer, Term, push_term, sort_by_weight
from .rows cimport EQUAL, UNEQUAL, Header

# from normalise.pxd: CLAUSE, Inequality, NO_SHAPE, Normalised, Shape, Spread, include_part
# from normalise.pyx: merge_terms
# from shapes.pxi: shape_of
# from splitting.pxi: split_row


cdef int normalise(Normalised* row, Term* terms, Header* header, size_t index, bint parsimonious) except -1 nogil:
    cdef Integer size, below_zero, bound = header.bound
    cdef Inequality* each
    cdef Spread spread
    cdef size_t i
    row.written, row.conditions, row.end = terms + header.first, terms + header.conditions, terms + header.end
    merge_terms(row.written, header.conditions - header.first, row.merged, &bound)
    parsimonious = parsimonious and (header.iff != 0 or header.conditions < header.end)
    split_row(index, header.op, bound, header.iff, parsimonious, row.inequalities)
    spread.parts = 0
    for i in range(row.merged.size()):
        size = row.merged[i].weight
        if size.is_negative():
            size = -size
            below_zero = below_zero + size
        include_part(&spread, size, size)
    for i in range(row.inequalities.size()):
        each = &row.inequalities[i]
        bound = each.bound + below_zero
        if each.negate:
            bound = spread.total - bound
        each.excess, each.shape = spread.total - bound, shape_of(&spread, bound)
        each.is_plain = each.shape == CLAUSE and header.op != EQUAL and header.op != UNEQUAL and not header.iff
    return 0


cdef int list_raising(Normalised* row, Inequality* inequality, int32_t sign, vector[int32_t]& lits) except -1 nogil:
    """For each term, `sign` times the literal whose truth brings the inequality nearer to failing."""
    cdef size_t i
    lits.clear()
    for i in range(row.merged.size()):
        lits.push_back(sign * raising_literal(&row.merged[i], inequality))
    return 0


cdef inline int32_t raising_literal(Term* term, Inequality* inequality) noexcept nogil:
    return term.lit if term.weight.is_negative() == inequality.negate else -term.lit


cdef Shape fold_conditions(
    Normalised* row, Inequality* inequality, vector[Term]& terms, Integer* bound
) except NO_SHAPE nogil:
    """Append an inequality that can fail as `sum <= bound`, over positive, rising weights.

    A condition becomes a term that weighs the excess, and so switches the row off. No term need weigh more.
    """
    cdef size_t i, first = terms.size()
    cdef Term* condition = row.conditions
    cdef Integer size
    cdef Spread spread
    for i in range(row.merged.size()):
        size = row.merged[i].weight
        if size.is_negative():
            size = -size
        if inequality.excess < size:
            size = inequality.excess
        push_term(terms, raising_literal(&row.merged[i], inequality), size)
    while condition < row.end:
        push_term(terms, condition.lit, inequality.excess)
        condition += 1
    if inequality.truth:
        push_term(terms, inequality.truth, inequality.excess)
    sort_by_weight(terms.data() + first, terms.data() + terms.size())
    spread.parts = 0
    for i in range(first, terms.size()):
        include_part(&spread, terms[i].weight, terms[i].weight)
    bound[0] = spread.total - inequality.excess
    return shape_of(&spread, bound[0])
