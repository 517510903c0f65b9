"""Long rows of small weights: a generalised totalizer over the parts in their order, built from counter.pxi.

A part is a unary number whose digit j says "it adds at least j", so a lone literal of weight w is w equal digits.
Every merger is direct, since a network would not know that those digits are one literal.
Size: O(N K). Arc consistent.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, mark, roll_back
from ..normalise cimport Row, has_one_weight, largest, run_end, run_literal, some_term, weight

# from counter.pxi: Counter, Unary, forbid, given, plan
# from counter_meanings.pxi: span_count
# from tallies.pxi: Leaves, add_leaf, count_shared, enforce_shared

cdef int64_t MAX_MEAN_UNARY_WEIGHT = 4  # a totalizer grows with the square of it


cdef inline bint has_small_weights(Row* row) noexcept nogil:
    return row.total.value() <= MAX_MEAN_UNARY_WEIGHT * <int64_t>row.parts.size()


cdef int totalizer_within(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    """Encode the row if that is estimated to take at most `clauses`. Otherwise emit nothing and return 0."""
    cdef Mark start = mark(cnf)
    cdef Counter counter
    cdef Leaves leaves
    cdef Unary total
    cdef size_t part
    counter.networks = False
    for part in range(row.parts.size()):
        part_in_unary(cnf, &counter, row, part, &total)
        add_leaf(&leaves, total, row.parts[part].path)
    count_shared(&counter, &leaves, &total)
    if cnf.is_certified:
        span_count(cnf, row, &counter, total)
    forbid(cnf, &counter, total, row.bound.value() + 1)
    if plan(cnf, &counter) > clauses:
        roll_back(cnf, start)
        return 0
    enforce_shared(cnf, &counter)
    return 1


cdef int part_in_unary(Cnf* cnf, Counter* counter, Row* row, size_t part, Unary* number) except -1 nogil:
    cdef vector[int32_t] digits
    cdef size_t term = row.parts[part].first, end = row.parts[part].end
    if has_one_weight(row, part):
        number[0] = Unary(some_term(cnf, row, &row.parts[part], False), 1, 0, largest(row, part))
        return 0
    while term < end:
        digits.resize(weight(row, term), run_literal(cnf, row, part, term, end))
        term = run_end(row, term, end)
    return given(counter, digits.data(), digits.size(), number)
