"""The default: each row takes the first rule that applies to it and fits. `python -m bench rules` measures each."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, mark, roll_back
from ..normalise cimport Row, is_cardinality, is_narrow, restore_order

from pbenc._core import tuning

# from attempts.pxi: MAX_WATCHDOG, by_adder, by_adder_and_coarse_copy, by_binary_merger, by_classes, by_diagram
# from attempts.pxi: by_likely_diagram, by_modulo_totalizer, by_networks, by_small_diagram, by_totalizer, by_watchdog
# from attempts.pxi: equal_by_adder, equal_by_networks, equal_by_totalizer, equal_by_tree
# from buckets.pxi: bucket_entries
# from cardinality.pxi: is_counting
# from families.pxi: family_rule, note_family_rule
# from mdd.pxi: diagram_size
# from small_weights.pxi: totalizer_within
# from traits.pxi: adds_binary_numbers, fits_a_word, has_few_weights, has_two_long_chains, has_two_weights, is_any
# from traits.pxi: is_capacity_or_demand, is_capacity_without_groups, is_count, is_long_and_light, is_main_sum
# from traits.pxi: is_middle_count, is_parsimonious, is_short, is_short_count
# from windows.pxi: Window, cache_window, slide_window

ctypedef int (*Predicate)(Cnf* cnf, Row* row) except -1 nogil
ctypedef int (*Attempt)(Cnf* cnf, Row* row, double clauses) except -1 nogil


# In clauses: SMALL_DIAGRAM, and `per_bit` more for each bit of the weights, up to `most`.
cdef struct Allowance:
    double per_bit  # infinite if there is no limit
    double shares  # of a problem's budget, which lower `per_bit`
    double most


# Whether a rule also serves parsimonious formulas, and those with a proof.
cdef enum Uses:
    NEITHER = 0
    COUNTING = 1
    PROVING = 2
    BOTH = 3


cdef struct Rule:
    const char* rows
    Predicate applies
    const char* encoding
    Attempt attempt
    Allowance allowance
    Uses uses


cdef double SMALL_DIAGRAM = tuning.SMALL_DIAGRAM
cdef double MAX_COUNTER = 2 * 10**7  # clauses; a count loses most by an adder, so it may take far more than other rows
cdef double GAC_SHARES = 3  # times its share of a problem's budget that an arc-consistent encoding is worth
cdef double FAMILY_MARGIN = 2  # times its allowance that a rule may take for a row of its family

# The numbers are from solving times on Glucose and CaDiCaL, and favour the best worst case over the best mean. The more
# a row propagates, the more clauses pay. A totalizer solves faster than a smaller network.
cdef Allowance SMALL = Allowance(0, 1, INFINITY)
cdef Allowance UNLIMITED = Allowance(INFINITY, INFINITY, INFINITY)
cdef Allowance TOTALIZER = Allowance(100, GAC_SHARES, MAX_WATCHDOG)
cdef Allowance NETWORK_COUNTER = Allowance(INFINITY, GAC_SHARES, MAX_COUNTER)
cdef Allowance NUMBERS = Allowance(14, 1, INFINITY)
cdef Allowance PARSIMONIOUS_DIAGRAM = Allowance(120, INFINITY, INFINITY)
cdef Allowance CLASSES = Allowance(300, GAC_SHARES, MAX_COUNTER)
cdef Allowance UNARY = Allowance(300, GAC_SHARES, MAX_WATCHDOG)
cdef Allowance EQUAL_CAPACITY = Allowance(150, GAC_SHARES, MAX_WATCHDOG)
cdef Allowance CAPACITY = Allowance(60, GAC_SHARES, INFINITY)
cdef Allowance DIAGRAM = Allowance(15, 1, INFINITY)
cdef Allowance WATCHDOG = Allowance(60, 1, MAX_WATCHDOG)
cdef Allowance BINARY_MERGER = Allowance(300, 1, MAX_WATCHDOG)

cdef vector[Rule] RULES
RULES.push_back(Rule("Short count", is_short_count, "cardinality", by_diagram, SMALL, BOTH))
RULES.push_back(Rule("Count", is_count, "cardinality", by_totalizer, TOTALIZER, BOTH))
RULES.push_back(Rule("Count", is_count, "cardinality", by_networks, NETWORK_COUNTER, COUNTING))
RULES.push_back(Rule("Parsimonious", is_parsimonious, "mdd", by_diagram, PARSIMONIOUS_DIAGRAM, BOTH))
RULES.push_back(Rule("Short", is_short, "mdd", by_diagram, SMALL, PROVING))
RULES.push_back(Rule("Binary numbers", adds_binary_numbers, "mdd", by_diagram, NUMBERS, PROVING))
RULES.push_back(Rule("Binary numbers", adds_binary_numbers, "adder", by_adder, UNLIMITED, PROVING))
RULES.push_back(Rule("Two weights", has_two_weights, "mdd", by_classes, CLASSES, NEITHER))
RULES.push_back(Rule("Any", fits_a_word, "mdd", by_small_diagram, SMALL, PROVING))
# It keeps the sum of each cluster, which a watchdog does not. Where many tight rows meet, it is slow.
RULES.push_back(Rule("Main sum", is_main_sum, "gmto", by_modulo_totalizer, UNLIMITED, NEITHER))
cdef int FIRST_FAMILY_RULE = RULES.size()  # the attempts from here on can take any narrow row
RULES.push_back(Rule("Long and light", is_long_and_light, "ggt", totalizer_within, UNARY, PROVING))
RULES.push_back(Rule("Few weights", has_few_weights, "mdd", by_classes, CLASSES, NEITHER))
RULES.push_back(Rule("Capacity or demand", is_capacity_or_demand, "mdd", by_likely_diagram, CAPACITY, PROVING))
RULES.push_back(Rule("Any", fits_a_word, "mdd", by_likely_diagram, DIAGRAM, PROVING))
RULES.push_back(Rule("Any", is_any, "ggpw", by_watchdog, WATCHDOG, PROVING))
RULES.push_back(Rule("Any", is_any, "gbm", by_binary_merger, BINARY_MERGER, NEITHER))
RULES.push_back(Rule("Any", is_any, "adder", by_adder_and_coarse_copy, UNLIMITED, BOTH))


# Both directions in one structure. An equality that takes none of these becomes two inequalities.
cdef vector[Rule] EQUALITY_RULES
EQUALITY_RULES.push_back(Rule("Count", is_middle_count, "cardinality", equal_by_totalizer, TOTALIZER, BOTH))
EQUALITY_RULES.push_back(Rule("Count", is_middle_count, "cardinality", equal_by_networks, NETWORK_COUNTER, COUNTING))
EQUALITY_RULES.push_back(Rule("Capacity", is_capacity_without_groups, "ggt", equal_by_tree, EQUAL_CAPACITY, NEITHER))
EQUALITY_RULES.push_back(Rule("Large", is_large_equality, "adder", equal_by_adder, UNLIMITED, BOTH))


def auto_rules(bint for_equalities):
    """For each rule: the rows that it is for, and its encoding."""
    cdef vector[Rule]* rules = &EQUALITY_RULES if for_equalities else &RULES
    cdef Rule rule
    return [(rule.rows.decode(), rule.encoding.decode()) for rule in rules[0]]


def switch_off_rule(bint for_equalities, size_t index):
    """For the benchmarks, in a process that ends afterwards."""
    cdef vector[Rule]* rules = &EQUALITY_RULES if for_equalities else &RULES
    rules.at(index).applies = is_none


cdef int is_none(Cnf* cnf, Row* row) except -1 nogil:
    return False


cdef double allowed(Cnf* cnf, Row* row, Allowance* allowance) except? -1 nogil:
    cdef double per_bit = min(allowance.per_bit, allowance.shares * cnf.budget.clauses_per_bit)
    return min(SMALL_DIAGRAM + (per_bit * bucket_entries(row) if per_bit else 0), allowance.most)


cdef int choose(Cnf* cnf, Row* row) except -1 nogil:
    cdef Window window
    cdef int64_t before = cnf.count
    if cnf.is_parsimonious or cnf.is_certified:
        return follow_rules(cnf, row, RULES)
    if slide_window(cnf, row, &window):
        cnf.method = "cardinality" if is_counting(row) else "gswc"
    else:
        follow_rules(cnf, row, RULES)
    return cache_window(cnf, &window, cnf.count - before)


cdef int choose_for_equality(Cnf* cnf, Row* row) except -1 nogil:
    return follow_rules(cnf, row, EQUALITY_RULES)


cdef int follow_rules(Cnf* cnf, Row* row, vector[Rule]& rules) except -1 nogil:
    """Returns whether a rule took the row."""
    cdef int i, inherited = -1, last = rules.size() - 1
    cdef int needed = (COUNTING if cnf.is_parsimonious else NEITHER) | (PROVING if cnf.is_certified else NEITHER)
    cdef bint has_family = False
    for i in range(last + 1):
        if &rules == &RULES and i == FIRST_FAMILY_RULE and is_narrow(row):
            has_family, inherited = True, family_rule(cnf, row)
            if 0 <= inherited < last and try_rule(cnf, row, &rules[inherited], FAMILY_MARGIN, False):
                note_family_rule(cnf, row, inherited)
                return True
        if rules[i].uses & needed == needed and rules[i].applies(cnf, row):
            if try_rule(cnf, row, &rules[i], 1, i == last):
                if has_family:
                    note_family_rule(cnf, row, i)
                return True
    return False


cdef int try_rule(Cnf* cnf, Row* row, Rule* rule, double margin, bint is_last) except -1 nogil:
    cdef Mark start = mark(cnf)
    cdef double room = cnf.preferred_count - cnf.count
    cnf.method = rule.encoding
    if rule.attempt(cnf, row, min(margin * allowed(cnf, row, &rule.allowance), room)):
        # An estimate can be too low for the caller's limit. The last rule stays, for the caller to refuse.
        if cnf.count <= cnf.preferred_count or is_last:
            return True
    roll_back(cnf, start)
    restore_order(row)
    return False


cdef int is_large_equality(Cnf* cnf, Row* row) except -1 nogil:
    """Whether each direction would get an adder, which both can share. It is here since it reads the allowances."""
    cdef double bits = bucket_entries(row), room = min(MAX_WATCHDOG, <double>(cnf.preferred_count - cnf.count))
    if is_cardinality(row):
        return is_middle_count(cnf, row)  # no counter has fitted
    if is_counting(row) or has_two_long_chains(row):
        return False
    if adds_binary_numbers(cnf, row):
        return diagram_size(row) > SMALL_DIAGRAM
    if not cnf.is_parsimonious and WATCHDOG.per_bit * bits <= room / 2:
        return False
    if not is_narrow(row):
        return True
    return diagram_size(row) > SMALL_DIAGRAM + min(CAPACITY.per_bit, cnf.budget.clauses_per_bit) * bits
