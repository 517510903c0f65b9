"""What the rules of `auto` ask about a row. None of these changes it."""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..cnf cimport Cnf
from ..normalise cimport Row, has_tree, is_cardinality, is_narrow, largest

from pbenc._core import tuning

# from buckets.pxi: bucket_entries
# from cardinality.pxi: is_counting
# from classes.pxi: MIN_CLASS, WeightClass, find_classes
# from small_weights.pxi: has_small_weights

cdef size_t MAX_SHORT_COUNT = tuning.MAX_SHORT_COUNT
cdef size_t MAX_SHORT_TERMS = tuning.MAX_SHORT_TERMS
cdef int MIN_NUMBER_BITS = tuning.MIN_NUMBER_BITS
cdef size_t MIN_TOTALIZER_PARTS = tuning.MIN_TOTALIZER_PARTS
cdef size_t MAX_UNCLASSED = 8  # parts outside the classes, each of which adds a layer to the diagram
cdef double MAX_LOAD = 6  # parts of mean weight that fill a capacity; with more, it propagates too late to pay
cdef double MIN_OVERLOAD = 3  # times that all parts would fill it; with fewer, it is seldom full
cdef double MIN_MAIN_PERCENT = 40  # of the bits of a problem's weights, so that at most two rows are main sums


cdef int is_any(Cnf* cnf, Row* row) except -1 nogil:
    return True


cdef int fits_a_word(Cnf* cnf, Row* row) except -1 nogil:
    return is_narrow(row)


cdef int is_parsimonious(Cnf* cnf, Row* row) except -1 nogil:
    return cnf.is_parsimonious and is_narrow(row)


cdef int is_short_count(Cnf* cnf, Row* row) except -1 nogil:
    return row.parts.size() <= MAX_SHORT_COUNT and is_cardinality(row)


cdef int is_middle_count(Cnf* cnf, Row* row) except -1 nogil:
    """At either end of its range, an equality is only a clause and an at-most-one."""
    return is_cardinality(row) and 1 < row.bound.value() < <int64_t>row.parts.size() - 1


cdef int is_count(Cnf* cnf, Row* row) except -1 nogil:
    return is_counting(row) and not has_two_long_chains(row)


cdef bint has_two_long_chains(Row* row) noexcept nogil:
    """With at most a short part beside them, an MDD needs no auxiliary for each value, as a counter would."""
    cdef size_t i, long_parts = 0
    if row.parts.size() > 3:
        return False
    for i in range(row.parts.size()):
        long_parts += row.parts[i].end - row.parts[i].first > 3
    return long_parts == 2


cdef int is_short(Cnf* cnf, Row* row) except -1 nogil:
    return row.terms.size() <= MAX_SHORT_TERMS and is_narrow(row)


cdef int adds_binary_numbers(Cnf* cnf, Row* row) except -1 nogil:
    """Whether most weights are followed by their double and that by its own, as the bits of numbers are."""
    cdef vector[int64_t] weights
    cdef size_t i, twice = 0, four_times = 0, matched = 0
    if not is_narrow(row) or row.terms.size() != row.parts.size() or row.bound.value() >> 60:
        return False
    for i in range(row.parts.size()):
        weights.push_back(largest(row, i))
    sort(weights.begin(), weights.end())
    if weights.back() >> (MIN_NUMBER_BITS - 1) < weights.front():
        return False
    for i in range(weights.size()):
        while twice < weights.size() and weights[twice] < 2 * weights[i]:
            twice += 1
        while four_times < weights.size() and weights[four_times] < 4 * weights[i]:
            four_times += 1
        if four_times < weights.size() and weights[twice] == 2 * weights[i] and weights[four_times] == 4 * weights[i]:
            matched, twice, four_times = matched + 1, twice + 1, four_times + 1
    return 5 * matched >= 3 * weights.size()


cdef int has_few_weights(Cnf* cnf, Row* row) except -1 nogil:
    return weight_classes(row) > 0


cdef int has_two_weights(Cnf* cnf, Row* row) except -1 nogil:
    """Counting them apart keeps most of the order, though less of it than a main sum needs."""
    return 0 < weight_classes(row) <= 2 and not (is_long_and_light(cnf, row) and is_main_sum(cnf, row))


cdef int weight_classes(Row* row) except -1 nogil:
    """How many there are, or 0 if they leave many parts out."""
    cdef vector[WeightClass] classes
    cdef size_t i, classed = 0
    if row.parts.size() < 2 * MIN_CLASS or not is_narrow(row) or not find_classes(row, classes):
        return 0
    for i in range(classes.size()):
        classed += classes[i].parts.size()
    return classes.size() if row.parts.size() - classed <= MAX_UNCLASSED else 0


cdef int is_long_and_light(Cnf* cnf, Row* row) except -1 nogil:
    return row.parts.size() >= MIN_TOTALIZER_PARTS and is_narrow(row) and has_small_weights(row)


cdef int is_main_sum(Cnf* cnf, Row* row) except -1 nogil:
    """Presolve has ordered it, and it is much of the problem. A capacity, or one row of many, needs propagation."""
    if not has_tree(row) or not is_narrow(row) or is_capacity(cnf, row):
        return False
    return 100 * bucket_entries(row) >= MIN_MAIN_PERCENT * cnf.budget.problem_bits


cdef int is_capacity(Cnf* cnf, Row* row) except -1 nogil:
    """A few parts of many fill it, so it often propagates."""
    return is_narrow(row) and takes_few_parts(row, row.bound.value())


cdef int is_capacity_or_demand(Cnf* cnf, Row* row) except -1 nogil:
    """A demand is met by a few parts of many."""
    return is_narrow(row) and takes_few_parts(row, nearer_bound(row))


cdef int64_t nearer_bound(Row* row) noexcept nogil:
    """From the nearer end of the row's range, since normalising negates a demand."""
    return min(row.bound.value(), row.total.value() - row.bound.value())


cdef bint takes_few_parts(Row* row, double amount) noexcept nogil:
    cdef double total = row.total.value()
    return amount * row.parts.size() <= MAX_LOAD * total and MIN_OVERLOAD * amount <= total


cdef int is_capacity_without_groups(Cnf* cnf, Row* row) except -1 nogil:
    """Two inequalities would not tell each other how full it is. Counts and short rows have better ways."""
    cdef size_t i
    if is_cardinality(row) or is_short(cnf, row) or not is_capacity(cnf, row):
        return False
    for i in range(row.parts.size()):
        if row.parts[i].end - row.parts[i].first != 1 or row.parts[i].has_none or row.parts[i].has_stops:
            return False
    return True
