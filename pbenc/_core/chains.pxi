"""A chain's share of a row (Abio, Mayer-Eichberger and Stuckey, 2015). Its values are the sums of its prefixes.

With weights of one sign they rise, and the literals serve as they are. With mixed signs the part is an exactly-one
group of stops:  s_j <-> x_j and not x_(j+1).  So `w x[t] - w x[t-1]` is one quantity of 0 or w.
"""

from libc.stdint cimport int32_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from .cnf cimport DOWN, UP, Cnf, define, helper, new_var
from .integer cimport Integer, Term, integer, push_term
from .proofs.trace cimport CHAIN_GATE, note, note_term

# from normalise.pxd: Hit, Part, Row, Share
# from normalise.pyx: add_part, first_place, read_weight, shift_to_zero


cdef bint comes_first(const Hit& a, const Hit& b) noexcept nogil:
    return a.place < b.place


cdef int add_chain(Row* row, vector[Term]& merged, bint negate, Share* share) except -1 nogil:
    cdef Hit* hits = row.known.claimed.data()
    cdef size_t i, falling = 0, begin = row.terms.size()
    cdef Integer step, value
    sort(hits + share.first, hits + share.end, comes_first)
    for i in range(share.first, share.end):
        read_weight(row, merged, negate, &hits[i], &step)
        falling += step.is_negative()
        value = value + step
        push_term(row.terms, hits[i].lit, value)
    cdef size_t last = row.terms.size() - 1
    if falling:
        # Stop j lies between literals j and j + 1. Where all steps fall, "stop j or lower" is one literal.
        for i in range(begin, last):
            if falling == share.end - share.first:
                row.terms[i].lit = -row.terms[i + 1].lit
            else:
                row.terms[i].unless = row.terms[i + 1].lit
        push_term(row.terms, -hits[share.first].lit, integer(0))
        shift_to_zero(row, begin)
    cdef Part* part = add_part(row, begin, first_place(row, merged, share))
    part.is_chain = falling == 0 or falling == share.end - share.first
    part.is_exactly_one = part.has_stops = not part.is_chain
    return 0


cdef int make_stops(Cnf* cnf, Row* row, Part* part) except -1 nogil:
    cdef size_t term
    cdef int new_roles
    for term in range(part.begin, part.stop):
        if row.terms[term].unless:
            row.scratch.assign(1, -row.terms[term].lit)
            row.scratch.push_back(row.terms[term].unless)
            row.terms[term].lit = -helper(cnf, row.scratch, UP | DOWN, &new_roles)
    return 0


cdef int32_t chain_literal(Cnf* cnf, Row* row, size_t part, vector[char]& chosen, bint both_ways) except? -1 nogil:
    """A literal that is true if the chain ends at a chosen term, and only then if `both_ways`. 0 if none is chosen.

    `chosen` has a flag for each of terms[first:end]. Each run of like flags takes one clause.
    """
    cdef Term* terms = row.terms.data() + row.parts[part].first
    cdef size_t i, changes = 0, last_change = 0
    cdef int32_t result, start = 0
    cdef bint flag = False
    for i in range(chosen.size()):
        if chosen[i] != (chosen[i - 1] if i else 0):
            changes, last_change = changes + 1, i
    if changes <= 1:
        return terms[last_change].lit if changes else 0
    result = new_var(cnf)
    if cnf.is_certified:
        mean_chosen(cnf, result, terms, chosen)
    for i in range(chosen.size() + 1):
        if i == chosen.size() or chosen[i] != flag:
            if flag or both_ways:
                define(cnf, -start, terms[i].lit if i < chosen.size() else 0, result if flag else -result)
            start, flag = terms[i].lit if i < chosen.size() else 0, not flag
    return result


cdef int mean_chosen(Cnf* cnf, int32_t lit, Term* terms, vector[char]& chosen) except -1 nogil:
    """The chain has passed more starts of chosen runs than ends."""
    cdef size_t i, ends = 0, first = cnf.trace.terms.size()
    for i in range(chosen.size()):
        if chosen[i] != (chosen[i - 1] if i else 0):
            note_term(&cnf.trace, terms[i].lit if chosen[i] else -terms[i].lit, integer(1), 0)
            ends += not chosen[i]
    return note(&cnf.trace, CHAIN_GATE, lit, first, cnf.trace.terms.size(), integer(ends + 1))
