"""The one normaliser: from a written row to inequalities, and from each to parts of positive weights under a bound.

`normalise` gives a row's inequalities and their shapes, whatever the groups. `make_parts` and `saturate` bring in the
groups and only compute, so that the caller can still find the row trivial. `settle` emits.
"""

from libc.stdint cimport INT32_MAX
from libcpp.algorithm cimport binary_search, sort
from libcpp.pair cimport pair

from .cnf cimport COVERS, DOWN, EXCLUDES, UP, any_of, define, define_all, helper, refuse_width, require
from .integer cimport integer, push_term, sort_by_place, sort_by_variable, sort_by_weight

# from chains.pxi: add_chain, make_stops
# from groups.pxi: partition, worth_listing
# from history.pxi: record_shift, record_stage, start_history
# from shapes.pxi: shape_of_parts

include "splitting.pxi"
include "shapes.pxi"
include "written.pxi"
include "conditions.pxi"
include "witness.pxi"
include "groups.pxi"
include "chains.pxi"
include "proofs/history.pxi"

cdef enum:
    MAX_COMPARED_TERMS = 24


cdef int merge_terms(Term* terms, size_t size, vector[Term]& merged, Integer* bound) except -1 nogil:
    """One non-zero coefficient for each variable, in the order of first mention. Constants move into `bound`."""
    cdef size_t i, kept = 0
    cdef bint has_zero = False
    merged.clear()
    merged.reserve(size)
    for i in range(size):
        if terms[i].lit > 0:
            merged.push_back(terms[i])
        else:
            push_term(merged, -terms[i].lit, -terms[i].weight)
            bound[0] = bound[0] - terms[i].weight
        merged.back().place = i
        has_zero |= terms[i].weight.is_zero()
    if not has_zero and are_plainly_distinct(merged.data(), size):
        return 0
    sort_by_variable(merged.data(), merged.data() + size)
    for i in range(size):
        if kept and merged[kept - 1].lit == merged[i].lit:
            merged[kept - 1].weight = merged[kept - 1].weight + merged[i].weight
            merged[kept - 1].place = min(merged[kept - 1].place, merged[i].place)
        else:
            if kept and merged[kept - 1].weight.is_zero():
                kept -= 1
            merged[kept] = merged[i]
            kept += 1
    if kept and merged[kept - 1].weight.is_zero():
        kept -= 1
    merged.resize(kept)
    sort_by_place(merged.data(), merged.data() + merged.size())
    return 0


cdef bint are_plainly_distinct(const Term* terms, size_t size) noexcept nogil:
    """Whether their variables rise, or are so few that every pair can be compared."""
    cdef size_t i, j, rising = 1
    cdef bint is_repeated = False
    while rising < size and terms[rising - 1].lit < terms[rising].lit:
        rising += 1
    if size > MAX_COMPARED_TERMS:
        return rising == size
    for i in range(rising, size):
        for j in range(i):
            is_repeated |= terms[i].lit == terms[j].lit
    return not is_repeated


cdef bint is_before(const Part& a, const Part& b) noexcept nogil:
    return a.rank < b.rank if a.path == b.path else a.path < b.path


cdef void restore_order(Row* row) noexcept nogil:
    """Put the parts in the order of their paths, and then of their ranks."""
    cdef size_t i
    for i in range(1, row.parts.size()):
        if is_before(row.parts[i], row.parts[i - 1]):
            sort(row.parts.begin(), row.parts.end(), is_before)
            return


cdef int make_parts(Row* row, vector[Term]& merged, bint negate, Integer& bound) except -1 nogil:
    """The row `sum <= bound`, or `sum >= bound` if `negate`. The sum keeps its value up to a factor and a shift."""
    cdef size_t i, start
    cdef Integer coefficient
    row.terms.clear()
    row.parts.clear()
    row.spent.clear()
    row.conditions.clear()
    row.forbidden.clear()
    row.terms.reserve(merged.size())
    row.parts.reserve(min(merged.size(), <size_t>MAX_COMPARED_TERMS))
    row.offset = bound
    if negate:
        row.offset = -bound
    row.bound = row.offset
    if row.history:
        row.history.shifts.clear()
    partition(row.known, merged.data(), merged.size())
    for i in range(row.known.shares.size()):
        if is_chain(row.known, row.known.shares[i].group):
            add_chain(row, merged, negate, &row.known.shares[i])
        else:
            add_group(row, merged, negate, &row.known.shares[i])
    for i in range(merged.size()):
        if not row.known.taken[i]:
            start = row.terms.size()
            coefficient = merged[i].weight
            if negate:
                coefficient = -coefficient
            if coefficient.is_negative():
                push_term(row.terms, -merged[i].lit, -coefficient)
                row.bound = row.bound - coefficient
            else:
                push_term(row.terms, merged[i].lit, coefficient)
            add_part(row, start, merged[i].place)
    restore_order(row)
    if row.history:
        start_history(row)

    row.offset = row.offset - row.bound
    row.scale = integer(1)
    row.can_equal = not is_impossible(row)
    if row.can_equal:
        for i in range(row.parts.size()):
            while row.parts[i].end > row.parts[i].first and row.terms[row.parts[i].end - 1].weight > row.bound:
                row.parts[i].end -= 1
        compact(row)
        row.can_equal &= row.bound <= row.total
    return 0


cdef inline int read_weight(Row* row, vector[Term]& merged, bint negate, Hit* hit, Integer* found) except -1 nogil:
    """The weight of the literal as its group has it. What that shifts moves into the bound."""
    found[0] = merged[hit.term].weight
    if negate:
        found[0] = -found[0]
    if hit.lit < 0:
        row.bound = row.bound - found[0]
        found[0] = -found[0]
    return 0


cdef int shift_to_zero(Row* row, size_t begin) except -1 nogil:
    """Sort the last terms, of which one always gives the value, and make the least weight 0."""
    cdef size_t i
    sort_by_weight(row.terms.data() + begin, row.terms.data() + row.terms.size())
    cdef Integer least = row.terms[begin].weight
    row.bound = row.bound - least
    if row.history:
        record_shift(row, begin, least)
    for i in range(begin, row.terms.size()):
        row.terms[i].weight = row.terms[i].weight - least
    return 0


cdef inline Part* add_part(Row* row, size_t begin, int32_t place) except NULL nogil:
    cdef size_t stop = row.terms.size()
    cdef int32_t path = row.written[place].path
    row.parts.push_back(Part(begin, begin, stop, stop, -1, False, False, False, False, place, place, path))
    return &row.parts.back()


cdef int32_t first_place(Row* row, vector[Term]& merged, Share* share) noexcept nogil:
    cdef size_t i
    cdef int32_t place = INT32_MAX
    for i in range(share.first, share.end):
        place = min(place, merged[row.known.claimed[i].term].place)
    return place


cdef int add_group(Row* row, vector[Term]& merged, bint negate, Share* share) except -1 nogil:
    """Add a part for one group. If exactly one of its literals is true, its least weight becomes 0."""
    cdef size_t i, begin = row.terms.size(), size = share.end - share.first
    cdef Integer coefficient, zero
    cdef bint has_negative = False
    for i in range(share.first, share.end):
        read_weight(row, merged, negate, &row.known.claimed[i], &coefficient)
        has_negative |= coefficient.is_negative()
        push_term(row.terms, row.known.claimed[i].lit, coefficient)

    cdef Kind kind = row.known.groups[share.group].kind
    cdef bint is_exactly_one = kind == EXACTLY_ONE and worth_listing(row.known, share.group, size)
    cdef bint has_none = has_negative and not is_exactly_one
    if has_none:
        push_term(row.terms, 0, zero)
    elif is_exactly_one and group_size(row.known, share.group) > size:
        gather(row, begin, row.terms.size())
        sort(row.scratch.begin(), row.scratch.end())
        for i in range(row.known.groups[share.group].first, row.known.groups[share.group].end):
            if not binary_search(row.scratch.begin(), row.scratch.end(), row.known.members[i].lit):
                push_term(row.terms, row.known.members[i].lit, zero)

    if is_exactly_one or has_none:
        shift_to_zero(row, begin)
    else:
        sort_by_weight(row.terms.data() + begin, row.terms.data() + row.terms.size())
    cdef Part* part = add_part(row, begin, first_place(row, merged, share))
    part.group, part.is_exactly_one, part.has_none = share.group, is_exactly_one or has_none, has_none
    return 0


cdef int compact(Row* row) except -1 nogil:
    """Leave out the zero weights, divide by the gcd and recompute the total."""
    cdef size_t i, term, kept = 0
    cdef Integer divisor
    cdef Part part
    row.total = integer(0)
    for i in range(row.parts.size()):
        part = row.parts[i]
        while part.first < part.end and row.terms[part.first].weight.is_zero():
            part.first += 1
        if part.first == part.end:
            row.spent.push_back(part)
            continue
        row.parts[kept] = part
        kept += 1
        row.total = row.total + row.terms[part.end - 1].weight
        for term in range(part.first, part.end):
            if divisor.is_one():
                break
            divisor = divisor.gcd(row.terms[term].weight)
    row.parts.resize(kept)
    if kept and not divisor.is_one():
        row.can_equal &= row.bound.remainder(divisor).is_zero()
        divide(row, divisor)
        row.scale = divisor
        row.total = row.total.quotient(divisor)
    return 0


cdef int divide(Row* row, Integer& divisor) except -1 nogil:
    cdef size_t i, term
    row.bound = row.bound.quotient(divisor)
    for i in range(row.parts.size()):
        for term in range(row.parts[i].first, row.parts[i].end):
            row.terms[term].weight = row.terms[term].weight.quotient(divisor)
    if row.history:
        record_stage(row, divisor, False)
    return 0


cdef int tighten(Row* row) except -1 nogil:
    """After its weights or its bound have changed."""
    if not is_impossible(row):
        compact(row)
    return saturate(row)


cdef int saturate(Row* row) except -1 nogil:
    """Shrink the weights of a compact row, keep its solutions, and tell its shape. One that holds has no parts left.

    A part that is `excess` or more below its largest weight satisfies the row alone, so all such weights are alike.
    """
    cdef size_t i, term
    cdef Integer excess, cut, zero
    cdef bint changed = False
    if is_impossible(row):
        row.shape = IMPOSSIBLE  # and its parts are not tidied
        return 0
    if row.total <= row.bound:
        for i in range(row.parts.size()):
            row.parts[i].first = row.parts[i].end
        row.shape = TRIVIAL
        return compact(row)
    if row.history:
        record_stage(row, integer(1), False)
    excess = row.total - row.bound
    for i in range(row.parts.size()):
        cut = row.terms[row.parts[i].end - 1].weight - excess
        if zero < cut:
            changed = True
            row.bound = row.bound - cut
            for term in range(row.parts[i].first, row.parts[i].end):
                if cut < row.terms[term].weight:
                    row.terms[term].weight = row.terms[term].weight - cut
                else:
                    row.terms[term].weight = zero
    if changed:
        if row.history:
            record_stage(row, integer(1), True)
        compact(row)
    row.shape = shape_of_parts(row)
    return 0


cdef int coarsen(Row* row, int64_t resolution) except -1 nogil:
    """Weaken the row until its bound is at most `resolution`. Rounding all down loses no solution."""
    cdef Integer divisor
    if integer(resolution) < row.bound:
        divisor = row.bound.quotient(integer(resolution)) + integer(1)
        divide(row, divisor)
        tighten(row)
    return 0


cdef int settle(Cnf* cnf, Row* row, bint both_ways) except -1 nogil:
    """Create the stops and the "none of them" literals, defined `both_ways` or not, and forbid the heavy terms."""
    cdef size_t i
    for i in range(row.parts.size()):
        settle_part(cnf, row, &row.parts[i], both_ways)
    for i in range(row.spent.size()):
        if row.spent[i].end < row.spent[i].stop:
            settle_part(cnf, row, &row.spent[i], False)
    return 0


cdef int settle_part(Cnf* cnf, Row* row, Part* part, bint both_ways) except -1 nogil:
    cdef size_t term, none = 0
    if part.has_stops:
        make_stops(cnf, row, part)
    if part.has_none:
        row.scratch.clear()
        for term in range(part.begin, part.stop):
            if row.terms[term].lit:
                row.scratch.push_back(row.terms[term].lit)
            else:
                none = term
        row.terms[none].lit = -group_helper(cnf, row, part, DOWN | EXCLUDES | (UP if both_ways else 0))
    for term in range(part.end, part.stop):
        require(cnf, -row.terms[term].lit, 0, 0)
        if part.is_chain:
            break
    return 0


cdef int32_t group_helper(Cnf* cnf, Row* row, Part* part, int roles) except 0 nogil:
    """The helper for the literals in `row.scratch`, tied to the rest of their group for the sake of propagation."""
    cdef int new_roles
    cdef size_t i
    cdef int32_t y = helper(cnf, row.scratch, roles, &new_roles)
    if new_roles & EXCLUDES and part.group >= 0 and worth_listing(row.known, part.group, row.scratch.size()):
        for i in range(row.known.groups[part.group].first, row.known.groups[part.group].end):
            if not binary_search(row.scratch.begin(), row.scratch.end(), row.known.members[i].lit):
                define(cnf, -y, -row.known.members[i].lit, 0)
    if new_roles & COVERS:
        gather(row, part.begin, part.first)
        for i in range(part.end, part.stop):
            row.scratch.push_back(row.terms[i].lit)
        row.scratch.push_back(y)
        define_all(cnf, row.scratch)
    return y


cdef int32_t some_term(Cnf* cnf, Row* row, Part* part, bint both_ways) except 0 nogil:
    """A literal that is true if the part adds to the sum, and only then if `both_ways`."""
    cdef int roles = UP | (COVERS if part.is_exactly_one else 0)
    if part.is_chain:
        return row.terms[part.first].lit
    if both_ways:
        # A "none" literal among the terms is compatible with the group's other literals.
        roles |= DOWN if part.has_none else DOWN | EXCLUDES
    gather(row, part.first, part.end)
    return group_helper(cnf, row, part, roles)


cdef int32_t run_literal(Cnf* cnf, Row* row, size_t part, size_t first, size_t end) except 0 nogil:
    """A literal that is true if one of the part's terms[first:end] is."""
    if row.parts[part].is_chain:
        return row.terms[first].lit
    gather(row, first, end)
    return any_of(cnf, row.scratch)


cdef inline int gather(Row* row, size_t first, size_t end) except -1 nogil:
    cdef size_t term
    row.scratch.clear()
    for term in range(first, end):
        row.scratch.push_back(row.terms[term].lit)
    return 0


cdef int sort_parts(Row* row) except -1 nogil:
    """Order the parts of a narrow row by falling largest weight. Those of equal weight keep their order."""
    cdef vector[pair[int64_t, size_t]] order
    cdef vector[Part] parts
    cdef size_t i, j
    cdef Part part
    if row.parts.size() <= MAX_COMPARED_TERMS:
        for i in range(1, row.parts.size()):
            part, j = row.parts[i], i
            while j and largest(row, j - 1) < weight(row, part.end - 1):
                row.parts[j] = row.parts[j - 1]
                j -= 1
            row.parts[j] = part
        return 0
    order.reserve(row.parts.size())
    parts.reserve(row.parts.size())
    for i in range(row.parts.size()):
        order.push_back(pair[int64_t, size_t](-largest(row, i), i))
    sort(order.begin(), order.end())
    for i in range(order.size()):
        parts.push_back(row.parts[order[i].second])
    row.parts.swap(parts)
    return 0


cdef int is_narrow(Row* row) except -1 nogil:
    """Whether the total is at most 2^62, so that two partial sums add up within 64 bits."""
    return (row.total - integer(1)).is_small()


cdef int require_narrow(Row* row) except -1 nogil:
    if not is_narrow(row):
        refuse_width()
    return 0
