"""The default: picks an encoding for each row from its estimated sizes. docs/encodings.md gives the evidence."""

from libc.stdint cimport int64_t

from ..cnf cimport Cnf, Mark, mark, roll_back
from ..normalise cimport Row, is_cardinality, is_narrow, settle

from pbenc._core import tuning

cdef double SMALL_DIAGRAM = tuning.SMALL_DIAGRAM
cdef double DIAGRAM_PER_BIT = tuning.DIAGRAM_PER_BIT
cdef double TRIAL_PER_BIT = tuning.TRIAL_PER_BIT
cdef double MAX_TRIAL = tuning.MAX_TRIAL
cdef double TOTALIZERS_PER_BIT = tuning.TOTALIZERS_PER_BIT
cdef double NETWORKS_PER_BIT = tuning.NETWORKS_PER_BIT
cdef double MAX_WATCHDOG = tuning.MAX_WATCHDOG
cdef double MAX_CARDINALITY = tuning.MAX_CARDINALITY


cdef inline double allowance(Cnf* cnf, double clauses) noexcept nogil:
    return min(clauses, <double>(cnf.preferred_count - cnf.count))


cdef inline bint kept(Cnf* cnf, Mark start, const char* name) noexcept nogil:
    """Accept what was emitted since `start`, unless its estimate was too low for the caller's limit."""
    if cnf.count > cnf.preferred_count:
        roll_back(cnf, start)
        return False
    cnf.method = name
    return True


cdef int choose(Cnf* cnf, Row* row) except -1 nogil:
    cdef Mark start = mark(cnf)
    cdef double clauses, bits = bucket_entries(row)
    if is_counting(row):
        if cardinality_within(cnf, row, False, allowance(cnf, MAX_CARDINALITY)) and kept(cnf, start, "cardinality"):
            return 0
    else:
        if is_narrow(row):
            clauses = SMALL_DIAGRAM + DIAGRAM_PER_BIT * bits
            if diagram_size(row) > 2 * clauses:
                # Structured weights can give a far smaller diagram than the estimate; large groups seldom do.
                clauses = min(TRIAL_PER_BIT * bits, MAX_TRIAL) if row.terms.size() <= 3 * row.parts.size() else 0
            if clauses and diagram_within(cnf, row, <int64_t>allowance(cnf, clauses)) and kept(cnf, start, "mdd"):
                return 0
        clauses = allowance(cnf, min(TOTALIZERS_PER_BIT * bits, MAX_WATCHDOG))
        if watchdog_within(cnf, row, False, clauses) and kept(cnf, start, "ggpw"):
            return 0
        clauses = allowance(cnf, min(NETWORKS_PER_BIT * bits, MAX_WATCHDOG))
        if watchdog_within(cnf, row, True, clauses) and kept(cnf, start, "gbm"):
            return 0
    cnf.method = "adder"
    return adder_at_most(cnf, row)


cdef int choose_for_equality(Cnf* cnf, Row* row) except -1 nogil:
    """Share one structure between the directions if it is a counter, or if neither would get a diagram or watchdog."""
    cdef double bits = bucket_entries(row)
    cdef Mark start
    if is_cardinality(row):
        if not 1 < row.bound.value() < <int64_t>row.parts.size() - 1:
            return 0  # a clause and an at-most-one are smaller
        settle(cnf, row, True)
        start = mark(cnf)
        if cardinality_within(cnf, row, True, allowance(cnf, MAX_CARDINALITY)) and kept(cnf, start, "cardinality"):
            return 1
    else:
        if is_narrow(row) and diagram_size(row) <= SMALL_DIAGRAM + DIAGRAM_PER_BIT * bits:
            return 0
        # Weights of one or two bits are those of binary numbers, whose arithmetic an adder follows best.
        if bits > 2 * row.parts.size() and TOTALIZERS_PER_BIT * bits <= allowance(cnf, MAX_WATCHDOG) / 2:
            return 0
        settle(cnf, row, True)
    cnf.method = "adder"
    return adder_equals(cnf, row)
