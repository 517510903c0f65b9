"""Finds conditions in disguise: a part whose one weight is the row's whole excess. Without it, the row holds."""

from .cnf cimport Cnf
from .integer cimport Integer, integer, push_term

# from history.pxi: record_stage
# from normalise.pxd: Part, Row, is_impossible
# from normalise.pyx: some_term, tighten


cdef int take_conditions(Cnf* cnf, Row* row) except -1 nogil:
    """Move them from the parts of a settled row to its `conditions`, and tighten what is left."""
    cdef Integer excess = row.total - row.bound, bound = row.bound
    cdef Part* part
    cdef size_t i
    for i in range(row.parts.size()):
        if row.terms[row.parts[i].first].weight == excess:
            bound = bound - excess
    if bound == row.bound:
        return 0
    for i in range(row.parts.size()):
        part = &row.parts[i]
        # Forbidding some terms of an exactly-one part, under a guard, would lose what its least weight propagates.
        if part.is_exactly_one and row.terms[part.first].weight != excess and bound < row.terms[part.end - 1].weight:
            return 0
    for i in range(row.parts.size()):
        part = &row.parts[i]
        if row.terms[part.first].weight == excess:
            push_term(row.conditions, some_term(cnf, row, part, False), excess)
            row.conditions.back().part, part.first = part.begin, part.end
    row.bound = bound
    if row.history:
        record_stage(row, integer(1), False)
        row.history.stages.back().conditions = row.conditions
    if not is_impossible(row):
        for i in range(row.parts.size()):
            part = &row.parts[i]
            while part.end > part.first and row.terms[part.end - 1].weight > row.bound:
                part.end -= 1
                row.forbidden.push_back(row.terms[part.end].lit)
    return tighten(row)
