"""The size of a problem's weighted rows, by which they share a budget of clauses."""

from ..engine cimport Engine
from ..normalise cimport WEIGHTED, Normalised, Row, make_parts, normalise, saturate
from ..rows cimport Header, Rows

# from buckets.pxi: bucket_entries

cdef size_t MIN_BUDGETED_TERMS = 16  # a shorter row fits the allowance that every row has, and takes no share


def weight_bits(Engine engine not None, Rows rows not None, bytes skip not None):
    """The bits of the rows' weights with the engine's groups, counting each inequality that needs an encoding."""
    cdef const char* skipped = skip
    cdef Header* header
    cdef Normalised written
    cdef Row* row = &engine.space.row
    cdef size_t index, i
    cdef double bits = 0
    engine.clauses.check_idle()
    for index in range(min(rows.headers.size(), <size_t>len(skip))):
        header = &rows.headers[index]
        if skipped[index] or header.conditions - header.first < MIN_BUDGETED_TERMS:
            continue
        normalise(&written, rows.terms.data(), header, index, False)
        row.written = written.written
        for i in range(written.inequalities.size()):
            make_parts(row, written.merged, written.inequalities[i].negate, written.inequalities[i].bound)
            saturate(row)
            if row.shape == WEIGHTED:
                bits += bucket_entries(row)
    return bits
