"""How `auto` tries each encoding. An attempt returns 0 if it would take over `clauses`; its caller then rolls back."""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, mark, roll_back
from ..normalise cimport Row, is_narrow, settle

# from adder.pxi: adder_at_most, encode_adder_equality
# from buckets.pxi: bucket_entries
# from cardinality.pxi: cardinality_within
# from classes.pxi: WeightClass, encode_classes, try_classes
# from coarse.pxi: coarse_within
# from ggt.pxi: emit_equality, plan_ggt
# from gmto.pxi: radix_totalizer
# from mdd.pxi: diagram_size, diagram_within
# from totalizer.pxi: Tree, estimate_tree
# from watchdog.pxi: watchdog_within

cdef double TRIAL_PER_BIT = 12  # clauses that may be wasted on a diagram whose estimate is too high
cdef double MAX_TRIAL = 50_000  # and so many at most, which is a millisecond or two
cdef double COARSE_PER_BIT = 8  # clauses for the coarse copy, which keeps it smaller than its adder
cdef double MAX_WATCHDOG = 10**6  # clauses of a watchdog or totalizer; more cost more than they propagate
cdef int32_t MAIN_SUM_RADIX = 4  # small, so that a digit is cheap to merge, and yet says more than a bit does


cdef int by_totalizer(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    return cardinality_within(cnf, row, False, False, clauses)


cdef int by_networks(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    return cardinality_within(cnf, row, False, True, clauses)


cdef int by_diagram(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    return diagram_within(cnf, row, <int64_t>clauses)


cdef int by_likely_diagram(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    """Structured weights can give a far smaller diagram than the estimate. Large groups seldom do."""
    if diagram_size(row) > 2 * clauses:
        if row.terms.size() > 3 * row.parts.size():
            return 0
        clauses = min(clauses, TRIAL_PER_BIT * bucket_entries(row), MAX_TRIAL)
    return diagram_within(cnf, row, <int64_t>clauses)


cdef int by_small_diagram(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    return diagram_size(row) <= 2 * clauses and diagram_within(cnf, row, <int64_t>clauses)


cdef int by_classes(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    """Or by a diagram over the parts themselves, if that is smaller."""
    cdef vector[WeightClass] classes
    cdef double plain = diagram_size(row)
    cdef double classed = try_classes(cnf, row, classes, min(plain, clauses))
    if classed and (plain >= 4 * classed or not diagram_within(cnf, row, <int64_t>classed)):
        encode_classes(cnf, row, classes)
    return classed > 0


cdef int by_modulo_totalizer(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    radix_totalizer(cnf, row, MAIN_SUM_RADIX)
    return 1


cdef int by_watchdog(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    return watchdog_within(cnf, row, False, clauses)


cdef int by_binary_merger(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    return watchdog_within(cnf, row, True, clauses)


cdef int by_adder(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    adder_at_most(cnf, row)
    return 1


cdef int by_adder_and_coarse_copy(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    adder_at_most(cnf, row)
    cdef Mark start = mark(cnf)
    cdef double bits = bucket_entries(row)
    if is_narrow(row) and bits <= MAX_WATCHDOG and not cnf.is_parsimonious and not cnf.is_certified:
        coarse_within(cnf, row, min(COARSE_PER_BIT * bits, MAX_WATCHDOG, <double>(cnf.preferred_count - cnf.count)))
        if cnf.count > cnf.preferred_count:
            roll_back(cnf, start)
    return 1


# An equality is not settled yet. An attempt that may fail settles a copy, since a rollback takes back what that emits.

cdef int equal_by_totalizer(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    cdef Row settled = row[0]
    settle(cnf, &settled, True)
    return cardinality_within(cnf, &settled, True, False, 2 * clauses)


cdef int equal_by_networks(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    cdef Row settled = row[0]
    settle(cnf, &settled, True)
    return cardinality_within(cnf, &settled, True, True, 2 * clauses)


cdef int equal_by_tree(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    if diagram_size(row) > clauses:  # which bounds the work of planning it
        return 0
    cdef Row settled = row[0]
    cdef Tree tree
    plan_ggt(cnf, &settled, tree, row.bound.value())
    if estimate_tree(&settled, tree) > clauses:
        return 0
    settle(cnf, &settled, True)
    emit_equality(cnf, &settled, tree)
    return 1


cdef int equal_by_adder(Cnf* cnf, Row* row, double clauses) except -1 nogil:
    return encode_adder_equality(cnf, row)
