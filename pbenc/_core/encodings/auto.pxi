"""The default: picks an encoding for each row from its estimated sizes. docs/encodings.md gives the evidence."""

from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, mark, roll_back
from ..engine cimport Engine
from ..integer cimport Integer, Term
from ..normalise cimport (
    Row, has_tree, is_cardinality, is_impossible, is_narrow, largest, merge_terms, normalise, restore_order, settle,
    sort_parts, tighten,
)
from ..rows cimport GREATER, LESS, Header, Rows

from pbenc._core import tuning

# from adder.pxi: adder_at_most, adder_equals
# from buckets.pxi: bucket_entries
# from cardinality.pxi: cardinality_within, is_counting
# from classes.pxi: MIN_CLASS, WeightClass, encode_classes, try_classes
# from coarse.pxi: coarse_within
# from gmto.pxi: radix_totalizer
# from mdd.pxi: diagram_size, diagram_within
# from small_weights.pxi: has_small_weights, totalizer_within
# from watchdog.pxi: watchdog_within
# from windows.pxi: Window, cache_window, slide_window

cdef double SMALL_DIAGRAM = tuning.SMALL_DIAGRAM
cdef size_t MAX_SHORT_TERMS = tuning.MAX_SHORT_TERMS
cdef double DIAGRAM_PER_BIT = tuning.DIAGRAM_PER_BIT
cdef double TRIAL_PER_BIT = tuning.TRIAL_PER_BIT
cdef double MAX_TRIAL = tuning.MAX_TRIAL
cdef double TOTALIZERS_PER_BIT = tuning.TOTALIZERS_PER_BIT
cdef double NETWORKS_PER_BIT = tuning.NETWORKS_PER_BIT
cdef double COARSE_PER_BIT = tuning.COARSE_PER_BIT
cdef double NUMBER_DIAGRAM_PER_TERM = tuning.NUMBER_DIAGRAM_PER_TERM
cdef double COUNTER_SHARES = tuning.COUNTER_SHARES
cdef size_t MIN_BUDGETED_TERMS = tuning.MIN_BUDGETED_TERMS
cdef int MIN_NUMBER_BITS = tuning.MIN_NUMBER_BITS
cdef double MAX_WATCHDOG = tuning.MAX_WATCHDOG
cdef double MAX_CARDINALITY = tuning.MAX_CARDINALITY
cdef size_t MIN_TOTALIZER_PARTS = tuning.MIN_TOTALIZER_PARTS
cdef double UNARY_PER_BIT = tuning.UNARY_PER_BIT
cdef double UNSORTED_PREMIUM = tuning.UNSORTED_PREMIUM
cdef double TIED_DIAGRAM_PER_BIT = tuning.TIED_DIAGRAM_PER_BIT
cdef int32_t TIED_RADIX = tuning.TIED_RADIX


cdef inline double allowance(Cnf* cnf, double clauses) noexcept nogil:
    return min(clauses, <double>(cnf.preferred_count - cnf.count))


cdef inline bint kept(Cnf* cnf, Mark start, const char* name) noexcept nogil:
    """Accept what was emitted since `start`, unless its estimate was too low for the caller's limit."""
    if cnf.count > cnf.preferred_count:
        roll_back(cnf, start)
        return False
    cnf.method = name
    return True


cdef inline double per_bit(Cnf* cnf, double clauses) noexcept nogil:
    return min(clauses, cnf.clauses_per_bit)


cdef int choose(Cnf* cnf, Row* row) except -1 nogil:
    cdef Window window
    cdef int64_t before = cnf.count
    if cnf.is_exact:
        return choose_exact(cnf, row)
    if slide_window(cnf, row, &window):
        cnf.method = "cardinality" if is_counting(row) else "gswc"
    elif is_short(row) and diagram_within(cnf, row, <int64_t>allowance(cnf, SMALL_DIAGRAM)):
        cnf.method = "mdd"
    else:
        restore_order(row)
        choose_alone(cnf, row)
    return cache_window(cnf, &window, cnf.count - before)


cdef int is_short(Row* row) except -1 nogil:
    """Few terms, and no class of equal weights: nothing beats the MDD, and estimates would take as long as it does."""
    cdef size_t i
    if row.terms.size() > MAX_SHORT_TERMS or not is_narrow(row) or is_counting(row):
        return False
    sort_parts(row)
    for i in range(MIN_CLASS - 1, row.parts.size() if row.parts.size() >= 2 * MIN_CLASS else 0):
        if largest(row, i) == largest(row, i + 1 - MIN_CLASS):
            return False
    return True


cdef int choose_exact(Cnf* cnf, Row* row) except -1 nogil:
    """Among those that can define every auxiliary in both directions."""
    cdef Mark start = mark(cnf)
    cdef double bits = bucket_entries(row), clauses = allowance(cnf, SMALL_DIAGRAM + 2 * DIAGRAM_PER_BIT * bits)
    if is_counting(row) and not has_two_long_chains(row):
        if cardinality_within(cnf, row, False, counter_allowance(cnf, bits)) and kept(cnf, start, "cardinality"):
            return 0
    elif is_narrow(row) and diagram_within(cnf, row, <int64_t>clauses) and kept(cnf, start, "mdd"):
        return 0
    cnf.method = "adder"
    return adder_at_most(cnf, row)


cdef int choose_alone(Cnf* cnf, Row* row) except -1 nogil:
    cdef Mark start = mark(cnf)
    cdef double clauses, bits = bucket_entries(row)
    cdef bint counts = is_counting(row) and not has_two_long_chains(row)
    if counts:
        if cardinality_within(cnf, row, False, counter_allowance(cnf, bits)) and kept(cnf, start, "cardinality"):
            return 0
    elif is_narrow(row) and by_partial_sums(cnf, row, bits):
        return 0
    restore_order(row)
    if not counts and not adds_binary_numbers(row):
        if has_tree(row) and is_narrow(row):
            radix_totalizer(cnf, row, TIED_RADIX)
            if kept(cnf, start, "gmto"):
                return 0
        clauses = allowance(cnf, min(SMALL_DIAGRAM + per_bit(cnf, TOTALIZERS_PER_BIT) * bits, MAX_WATCHDOG))
        if watchdog_within(cnf, row, False, clauses) and kept(cnf, start, "ggpw"):
            return 0
        clauses = allowance(cnf, min(SMALL_DIAGRAM + per_bit(cnf, NETWORKS_PER_BIT) * bits, MAX_WATCHDOG))
        if watchdog_within(cnf, row, True, clauses) and kept(cnf, start, "gbm"):
            return 0
    adder_at_most(cnf, row)
    start = mark(cnf)
    if is_narrow(row) and bits <= MAX_WATCHDOG and not adds_binary_numbers(row):
        coarse_within(cnf, row, allowance(cnf, min(COARSE_PER_BIT * bits, MAX_WATCHDOG)))
        kept(cnf, start, "adder")
    cnf.method = "adder"
    return 0


cdef inline double counter_allowance(Cnf* cnf, double bits) noexcept nogil:
    return allowance(cnf, min(SMALL_DIAGRAM + COUNTER_SHARES * cnf.clauses_per_bit * bits, MAX_CARDINALITY))


cdef bint has_two_long_chains(Row* row) noexcept nogil:
    """With at most a short part beside them, an MDD needs no auxiliary for each value, as a counter would."""
    cdef size_t i, long_parts = 0
    for i in range(row.parts.size() if row.parts.size() <= 3 else 0):
        long_parts += row.parts[i].end - row.parts[i].first > 3
    return long_parts == 2


cdef int by_partial_sums(Cnf* cnf, Row* row, double bits) except -1 nogil:
    """A totalizer, an MDD over the parts, or one over the counts of equal weights. Returns 0 if none fits."""
    cdef Mark start = mark(cnf)
    cdef vector[WeightClass] classes
    cdef double most = TIED_DIAGRAM_PER_BIT if has_tree(row) else DIAGRAM_PER_BIT
    cdef double estimate = diagram_size(row), clauses = SMALL_DIAGRAM + per_bit(cnf, most) * bits
    cdef double by_classes = 0
    if estimate > SMALL_DIAGRAM and adds_binary_numbers(row):
        clauses = min(clauses, SMALL_DIAGRAM + NUMBER_DIAGRAM_PER_TERM * row.parts.size())
        return diagram_within(cnf, row, <int64_t>allowance(cnf, clauses)) and kept(cnf, start, "mdd")
    if row.parts.size() >= 2 * MIN_CLASS:
        by_classes = try_classes(
            cnf, row, classes,
            min(estimate, counter_allowance(cnf, row.parts.size()), SMALL_DIAGRAM + NETWORKS_PER_BIT * bits),
        )
    if row.parts.size() >= MIN_TOTALIZER_PARTS and (by_classes or estimate) > SMALL_DIAGRAM and has_small_weights(row):
        if has_tree(row):
            return 0  # for GMTO, which does as well along presolve's tree and is smaller
        # One or two classes keep most of the order as they are.
        if not by_classes or classes.size() > 2:
            if by_totalizer(cnf, row, bits, by_classes or estimate) and kept(cnf, start, "ggt"):
                return 1
    if estimate > 2 * clauses:
        # Structured weights can give a far smaller diagram than the estimate; large groups seldom do.
        clauses = min(TRIAL_PER_BIT * bits, MAX_TRIAL) if row.terms.size() <= 3 * row.parts.size() else 0
    if by_classes:
        clauses = by_classes if estimate < 4 * by_classes else 0
    if clauses and diagram_within(cnf, row, <int64_t>allowance(cnf, clauses)):
        return kept(cnf, start, "mdd")
    if by_classes:
        encode_classes(cnf, row, classes)
    return by_classes > 0 and kept(cnf, start, "mdd")


cdef int by_totalizer(Cnf* cnf, Row* row, double bits, double sorted_size) except -1 nogil:
    """In a long row the order of the terms is worth more clauses than sorting them by weight would take."""
    cdef Row ordered = row[0]  # the classes refer to the parts as they are sorted now
    restore_order(&ordered)
    cdef double clauses = SMALL_DIAGRAM + min(UNARY_PER_BIT, COUNTER_SHARES * cnf.clauses_per_bit) * bits
    return totalizer_within(cnf, &ordered, allowance(cnf, min(clauses, UNSORTED_PREMIUM * sorted_size, MAX_WATCHDOG)))


cdef int adds_binary_numbers(Row* row) except -1 nogil:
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


cdef int choose_for_equality(Cnf* cnf, Row* row) except -1 nogil:
    """Share one structure between the directions if it is a counter, or if neither would get a diagram or watchdog."""
    cdef double bits = bucket_entries(row)
    cdef Mark start
    if is_cardinality(row):
        if not 1 < row.bound.value() < <int64_t>row.parts.size() - 1:
            return 0  # a clause and an at-most-one are smaller
        settle(cnf, row, True)
        start = mark(cnf)
        if cardinality_within(cnf, row, True, 2 * counter_allowance(cnf, bits)) and kept(cnf, start, "cardinality"):
            return 1
    else:
        if is_counting(row) or has_two_long_chains(row):
            return 0
        if adds_binary_numbers(row):
            if diagram_size(row) <= SMALL_DIAGRAM:
                return 0
        elif not cnf.is_exact and TOTALIZERS_PER_BIT * bits <= allowance(cnf, MAX_WATCHDOG) / 2:
            return 0
        elif is_narrow(row) and diagram_size(row) <= SMALL_DIAGRAM + per_bit(cnf, DIAGRAM_PER_BIT) * bits:
            return 0
        settle(cnf, row, True)
    cnf.method = "adder"
    return adder_equals(cnf, row)


def weight_bits(Engine engine not None, Rows rows not None, bytes skip not None):
    """The bits of the rows' weights with the engine's groups, counting each direction that is no clause."""
    cdef const char* skipped = skip
    cdef Header* header
    cdef vector[Term] merged
    cdef Integer bound
    cdef Row* row = &engine.task.row
    cdef size_t index
    cdef int direction
    cdef double bits = 0
    engine.clauses.check_idle()
    for index in range(min(rows.headers.size(), <size_t>len(skip))):
        header = &rows.headers[index]
        if skipped[index] or header.conditions - header.first < MIN_BUDGETED_TERMS:
            continue
        bound, row.written = header.bound, rows.terms.data() + header.first
        merge_terms(rows.terms.data() + header.first, header.conditions - header.first, merged, &bound)
        for direction in (LESS, GREATER):
            if header.iff or not header.op & (direction ^ LESS ^ GREATER) or header.op == LESS | GREATER:
                normalise(row, merged, direction == GREATER, bound)
                if not is_impossible(row):
                    tighten(row)
                    if not is_cardinality(row) or 1 < row.bound.value() < <int64_t>row.parts.size() - 1:
                        bits += bucket_entries(row)
    return bits
