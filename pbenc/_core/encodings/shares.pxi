"""The size of a problem's weighted rows, by which they share a budget of clauses."""

from libcpp.vector cimport vector

from ..engine cimport Engine
from ..integer cimport Integer, Term
from ..normalise cimport (
    WEIGHTED, Inequality, Row, is_impossible, merge_terms, normalise, shape_of_parts, split_row, tighten,
)
from ..rows cimport Header, Rows

# from buckets.pxi: bucket_entries

cdef size_t MIN_BUDGETED_TERMS = 16  # a shorter row fits the allowance that every row has, and takes no share


def weight_bits(Engine engine not None, Rows rows not None, bytes skip not None):
    """The bits of the rows' weights with the engine's groups, counting each inequality that needs an encoding."""
    cdef const char* skipped = skip
    cdef Header* header
    cdef vector[Term] merged
    cdef vector[Inequality] inequalities
    cdef Integer bound
    cdef Row* row = &engine.space.row
    cdef size_t index, i
    cdef double bits = 0
    engine.clauses.check_idle()
    for index in range(min(rows.headers.size(), <size_t>len(skip))):
        header = &rows.headers[index]
        if skipped[index] or header.conditions - header.first < MIN_BUDGETED_TERMS:
            continue
        bound, row.written = header.bound, rows.terms.data() + header.first
        merge_terms(rows.terms.data() + header.first, header.conditions - header.first, merged, &bound)
        split_row(index, header.op, bound, header.iff, False, inequalities)
        for i in range(inequalities.size()):
            normalise(row, merged, inequalities[i].negate, inequalities[i].bound)
            if not is_impossible(row):
                tighten(row)
                if shape_of_parts(row) == WEIGHTED:
                    bits += bucket_entries(row)
    return bits
