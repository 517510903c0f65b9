"""Records how normalising changes a row, for pbenc/proofs/rows.py to follow step by step."""

from .integer cimport Integer, integer, push_term

# from normalise.pxd: Part, Row, Stage


cdef int start_history(Row* row) except -1 nogil:
    """With the parts as they are written, heavy terms and all."""
    row.history.terms, row.history.parts = row.terms, row.parts
    row.history.stages.clear()
    return record_stage(row, integer(1), False)


cdef int record_shift(Row* row, size_t begin, Integer& least) except -1 nogil:
    push_term(row.history.shifts, 0, least)
    row.history.shifts.back().part = begin
    return 0


cdef int record_stage(Row* row, Integer divisor, bint is_saturated) except -1 nogil:
    cdef size_t i, term
    cdef Part* part
    row.history.stages.resize(row.history.stages.size() + 1)
    cdef Stage* stage = &row.history.stages.back()
    stage.bound, stage.divisor, stage.is_saturated = row.bound, divisor, is_saturated
    stage.weights.resize(row.terms.size())
    for i in range(row.parts.size()):
        part = &row.parts[i]
        for term in range(part.first, part.end):
            stage.weights[term] = row.terms[term].weight
        # A heavy term counts as absent. In a chain, those before it are then still true.
        if part.is_chain and part.first < part.end:
            for term in range(part.end, part.stop):
                stage.weights[term] = row.terms[part.end - 1].weight
    return 0
