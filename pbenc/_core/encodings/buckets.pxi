"""Splits a row by the bits of its weights.

A group enters a bucket once, as "one of its terms with that bit". So does a chain for an adder. For a counter it
enters with each literal whose step has that bit, and those are a unary number as they stand.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..cnf cimport DOWN, UP, Cnf, helper, spend
from ..integer cimport Integer
from ..normalise cimport Row, chain_literal

# from counter.pxi: Counter, Unary, given
# from tallies.pxi: Leaves, add_leaf, count_shared
# from tree.pxi: list_paths

cdef int64_t STEPS_PER_BIT = 4  # about the nanoseconds that a bit of a weight takes

cdef enum:
    RESERVED_ENTRIES = 32


# The sum as sum over r of 2^r times the number of true literals in bucket r.
cdef cppclass Buckets:
    vector[vector[int32_t]] lits
    vector[vector[size_t]] parts  # the part that each literal stands for, rising
    vector[int32_t] paths  # by part
    Leaves leaves  # working space


cdef int make_buckets(Buckets* buckets, size_t count, size_t parts) except -1 nogil:
    cdef size_t bit, made = buckets.parts.size()
    if made < count:
        buckets.lits.resize(max(buckets.lits.size(), count))
        buckets.parts.resize(count)
        for bit in range(made, count):
            buckets.lits[bit].reserve(min(parts, <size_t>RESERVED_ENTRIES))
            buckets.parts[bit].reserve(min(parts, <size_t>RESERVED_ENTRIES))
    return 0


cdef int fill_buckets(Cnf* cnf, Row* row, bint both_ways, Buckets* buckets) except -1 nogil:
    """`both_ways` is for an adder: a helper is also false whenever its terms are."""
    cdef vector[int32_t] members  # of one part, by bit
    cdef vector[size_t] sizes
    cdef vector[pair[int32_t, size_t]] order
    cdef Integer* amount
    cdef vector[char] digits
    cdef size_t part, term, bit, i, first, end, length
    cdef int new_roles
    list_paths(row, buckets.paths)
    for part in range(row.parts.size()):
        if row.parts[part].is_chain:
            fill_from_chain(cnf, row, part, both_ways, buckets)
            continue
        first, end = row.parts[part].first, row.parts[part].end
        row.terms[end - 1].weight.binary(digits)  # the last weight is the longest
        length = digits.size()
        spend(cnf, STEPS_PER_BIT * length * (end - first))
        make_buckets(buckets, length, row.parts.size())
        # In order of literal, so that no helper has to sort its members.
        order.clear()
        for term in range(first, end):
            order.push_back(pair[int32_t, size_t](row.terms[term].lit, term))
        sort(order.begin(), order.end())
        sizes.assign(length, 0)
        members.resize(length * (end - first))
        for i in range(order.size()):
            amount = &row.terms[order[i].second].weight
            # Each literal is written to the next place of every bit, and kept by counting it where it has that bit.
            if amount.is_small():
                for bit in range(min(length, <size_t>62)):
                    members[bit * order.size() + sizes[bit]] = order[i].first
                    sizes[bit] += amount.value() >> bit & 1
            else:
                amount.binary(digits)
                for bit in range(digits.size()):
                    members[bit * order.size() + sizes[bit]] = order[i].first
                    sizes[bit] += digits[bit]
        for bit in range(length):
            if sizes[bit]:
                row.scratch.assign(&members[bit * order.size()], &members[bit * order.size()] + sizes[bit])
                buckets.lits[bit].push_back(helper(cnf, row.scratch, UP | DOWN if both_ways else UP, &new_roles))
                buckets.parts[bit].push_back(part)
    return 0


cdef int fill_from_chain(Cnf* cnf, Row* row, size_t part, bint both_ways, Buckets* buckets) except -1 nogil:
    cdef size_t term, bit, first = row.parts[part].first, end = row.parts[part].end
    cdef vector[vector[char]] chosen  # by bit, by term
    cdef vector[char] digits
    cdef Integer amount
    for term in range(first, end):
        amount = row.terms[term].weight
        if term > first and not both_ways:
            amount = amount - row.terms[term - 1].weight
        amount.binary(digits)
        spend(cnf, STEPS_PER_BIT * digits.size())
        make_buckets(buckets, digits.size(), row.parts.size())
        chosen.resize(max(chosen.size(), digits.size()))
        for bit in range(digits.size()):
            if digits[bit] and both_ways:
                chosen[bit].resize(end - first)
                chosen[bit][term - first] = True
            elif digits[bit]:
                buckets.lits[bit].push_back(row.terms[term].lit)
                buckets.parts[bit].push_back(part)
    for bit in range(chosen.size()):
        if not chosen[bit].empty():
            buckets.lits[bit].push_back(chain_literal(cnf, row, part, chosen[bit], True))
            buckets.parts[bit].push_back(part)
    return 0


cdef inline size_t entry_end(Buckets* buckets, size_t bit, size_t first) noexcept nogil:
    """Where the literals of one part end."""
    cdef size_t end = first + 1
    while end < buckets.parts[bit].size() and buckets.parts[bit][end] == buckets.parts[bit][first]:
        end += 1
    return end


cdef int count_bucket(Counter* counter, Buckets* buckets, size_t bit, Unary* total) except -1 nogil:
    cdef size_t end, first = 0
    while first < buckets.lits[bit].size():
        end = entry_end(buckets, bit, first)
        given(counter, buckets.lits[bit].data() + first, end - first, total)
        add_leaf(&buckets.leaves, total[0], buckets.paths[buckets.parts[bit][first]])
        first = end
    return count_shared(counter, &buckets.leaves, total)


cdef double bucket_entries(Row* row) except -1 nogil:
    """About how many literals the buckets hold: the yardstick for the size of any encoding of the row."""
    cdef vector[char] digits
    cdef size_t part, term, bit
    cdef double entries = 0
    cdef Integer step
    for part in range(row.parts.size()):
        if row.parts[part].is_chain:
            for term in range(row.parts[part].first, row.parts[part].end):
                step = row.terms[term].weight
                if term > row.parts[part].first:
                    step = step - row.terms[term - 1].weight
                step.binary(digits)
                for bit in range(digits.size()):
                    entries += digits[bit]
            continue
        row.terms[row.parts[part].end - 1].weight.binary(digits)
        for bit in range(digits.size()):
            if digits[bit] != 0 or row.parts[part].end - row.parts[part].first > 1:
                entries += 1
    return entries
