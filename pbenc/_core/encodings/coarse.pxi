"""A coarse copy of a row, which propagates beside an adder that is exact and does not.

The weights are divided by a power of two, rounded so that no solution is lost. Where the bound is near the total, what
counts is how far each part stays below its largest weight, and that is rounded up; otherwise the weights are
rounded down.
"""

from libc.stdint cimport int64_t

from ..cnf cimport Cnf
from ..integer cimport integer
from ..normalise cimport Row, largest, restore_order, tighten, weight

# from mdd.pxi: diagram_size, diagram_within
# from watchdog.pxi: watchdog_size, watchdog_within


cdef inline int64_t rounded_up(int64_t number, int shift) noexcept nogil:
    return (number + (<int64_t>1 << shift) - 1) >> shift


cdef int shift_weights(Row* row, int shift) except -1 nogil:
    cdef int64_t most, total = 0, bound = row.bound.value(), excess = row.total.value() - bound
    cdef size_t part, term
    for part in range(row.parts.size()):
        most = largest(row, part)
        total += rounded_up(most, shift)
        for term in range(row.parts[part].first, row.parts[part].end):
            row.terms[term].weight = integer(
                rounded_up(most, shift) - rounded_up(most - weight(row, term), shift) if excess < bound
                else weight(row, term) >> shift
            )
    row.bound = integer(total - rounded_up(excess, shift) if excess < bound else bound >> shift)
    return tighten(row)


cdef int coarse_within(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    """Emit the finest copy of a narrow row whose watchdog is estimated to take at most `clauses`, if there is one."""
    cdef Row coarse
    cdef size_t part
    cdef int shift, too_fine = 0, fits = 1
    for part in range(row.parts.size()):
        while largest(row, part) >> fits:
            fits += 1
    cdef int too_coarse = fits
    while fits - too_fine > 1:
        shift, coarse = (too_fine + fits) // 2, row[0]
        shift_weights(&coarse, shift)
        if coarse.parts.empty() or watchdog_size(cnf, &coarse, True) <= clauses:
            fits = shift
        else:
            too_fine = shift
    if fits < too_coarse:
        coarse = row[0]
        shift_weights(&coarse, fits)
        if not coarse.parts.empty():
            if diagram_size(&coarse) > clauses or not diagram_within(cnf, &coarse, <int64_t>clauses):
                restore_order(&coarse)
                watchdog_within(cnf, &coarse, True, clauses)
    return 0
