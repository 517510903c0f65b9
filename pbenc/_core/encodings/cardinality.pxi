"""Rows that count: one counter over the parts. It is a totalizer, or with `networks` each merger is odd-even where that
is smaller (Abio, Nieuwenhuis, Oliveras and Rodriguez-Carbonell, 2013).

Each part is worth 1, or is a chain that rises by 1. An equality bounds the same counter from both sides.
Size: O(N K), and with networks O(N log^2 K). Arc consistent.
"""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, mark, roll_back
from ..normalise cimport Row, is_narrow, largest, some_term, weight

# from counter.pxi: Counter, Unary, demand, forbid, given, plan, reserve_counter, unary
# from counter_meanings.pxi: span_count
# from tallies.pxi: Leaves, add_leaf, count_shared, enforce_shared


cdef int is_counting(Row* row) except -1 nogil:
    cdef size_t part, term
    if not is_narrow(row):
        return False
    for part in range(row.parts.size()):
        if weight(row, row.parts[part].first) > 1 or largest(row, part) > 1 and not row.parts[part].is_chain:
            return False
        for term in range(row.parts[part].first + 1, row.parts[part].end):
            if weight(row, term) > weight(row, term - 1) + 1:
                return False
    return True


cdef int cardinality_within(Cnf* cnf, Row* row, bint equal, bint networks, double clauses) except -1 nogil:
    """Encode the row if that is estimated to take at most `clauses`. Otherwise emit nothing and return 0."""
    cdef Mark start = mark(cnf)
    cdef vector[int32_t] chain
    cdef Leaves leaves
    cdef Counter counter
    cdef Unary total
    cdef size_t part, term
    reserve_counter(&counter, row.parts.size())
    leaves.numbers.reserve(row.parts.size())
    leaves.paths.reserve(row.parts.size())
    for part in range(row.parts.size()):
        if row.parts[part].is_chain:
            chain.clear()
            for term in range(row.parts[part].first, row.parts[part].end):
                if <size_t>weight(row, term) > chain.size():
                    chain.push_back(row.terms[term].lit)
            given(&counter, chain.data(), chain.size(), &total)
        else:
            total = unary(some_term(cnf, row, &row.parts[part], equal))
        add_leaf(&leaves, total, row.parts[part].path)
    counter.networks = networks
    count_shared(&counter, &leaves, &total)
    if cnf.is_certified:
        span_count(cnf, row, &counter, total)
    forbid(cnf, &counter, total, row.bound.value() + 1)
    if equal:
        demand(cnf, &counter, total, row.bound.value())
    if plan(cnf, &counter) * (1 + equal) > clauses:
        roll_back(cnf, start)
        return 0
    enforce_shared(cnf, &counter)
    return 1
