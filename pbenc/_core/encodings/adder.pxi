"""Adder: a network of full adders gives the sum in binary, which is compared with the bound (Een and Sorensson).

Three literals a, b, c of one bit position give a sum s there and a carry k in the next, until one is left:

    k <-> at least two of a, b, c   (6 clauses)            s <-> a xor b xor c   (8 clauses)

With S_r the bits of the sum, for each bit r that K lacks:  not (S_r and every higher S whose bit K has).
The adders are defined in both directions, so a full assignment of the inputs propagates to the result, and an
equality needs one network. Size: 14 clauses for each bit set in a weight. No guarantee on partial assignments.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.map cimport map
from libcpp.vector cimport vector

from ..cnf cimport (
    ADDER_KEY, DOWN, UP, Cnf, add_entry, content, define, define4, define_all_of, find_entry, helper, new_var,
    require, require_all,
)
from ..integer cimport Integer, integer
from ..normalise cimport Row, has_one_weight, is_narrow, largest, low_zeros, settle

from pbenc._core import tuning

# from adder_meanings.pxi: mean_adder
# from buckets.pxi: Buckets, fill_buckets
# from counter_meanings.pxi: restate_buckets
# from keys.pxi: has_only_lone_terms, sum_key
# from tallies.pxi: MAX_CACHE_WORDS

cdef size_t MAX_PREFIX = tuning.MAX_PREFIX


cdef int add_three(Cnf* cnf, int32_t a, int32_t b, int32_t c, int32_t total, int32_t carry) except -1 nogil:
    cdef int32_t s
    for s in range(1, -2, -2):  # negating every input negates both outputs
        define(cnf, -s * a, -s * b, s * carry)
        define(cnf, -s * a, -s * c, s * carry)
        define(cnf, -s * b, -s * c, s * carry)
        define4(cnf, -s * a, -s * b, -s * c, s * total)
        define4(cnf, -s * a, s * b, s * c, s * total)
        define4(cnf, s * a, -s * b, s * c, s * total)
        define4(cnf, s * a, s * b, -s * c, s * total)
    return 0


cdef int add_two(Cnf* cnf, int32_t a, int32_t b, int32_t total, int32_t carry) except -1 nogil:
    define(cnf, -a, -b, carry)
    define(cnf, a, -carry, 0)
    define(cnf, b, -carry, 0)
    define(cnf, -a, b, total)
    define(cnf, a, -b, total)
    define(cnf, -a, -b, -total)
    return define(cnf, a, b, -total)


cdef int add_up(Cnf* cnf, Row* row, vector[int32_t]& bits) except -1 nogil:
    """The bits of the sum, lowest first; 0 for one that is never set."""
    cdef Buckets buckets
    cdef Row rest
    if is_narrow(row) and not cnf.is_certified:
        rest = row[0]
        add_multiples(cnf, &rest, &buckets)
        row = &rest
    fill_buckets(cnf, row, True, &buckets)
    if cnf.is_certified:
        restate_buckets(cnf, row, &buckets)
    return add_columns(cnf, buckets.lits, bits)


cdef int add_multiples(Cnf* cnf, Row* row, Buckets* buckets) except -1 nogil:
    """Take out the many terms that are one odd factor times powers of two: add them first, and multiply once."""
    cdef map[int64_t, vector[size_t]] by_factor
    cdef vector[vector[int32_t]] columns
    cdef vector[int32_t] bits
    cdef size_t part, bit, i, length, kept = 0
    cdef int64_t factor
    cdef int new_roles
    for part in range(row.parts.size()):
        if has_one_weight(row, part):
            by_factor[largest(row, part) >> low_zeros(largest(row, part))].push_back(part)
    for each in by_factor:
        factor, length = each.first, 0
        for part in each.second:
            length = max(length, <size_t>(low_zeros(largest(row, part)) + 1))
        if factor == 1 or each.second.size() < 2 * length + 4:
            continue
        columns.clear()
        columns.resize(length)
        for part in each.second:
            row.scratch.clear()
            for i in range(row.parts[part].first, row.parts[part].end):
                row.scratch.push_back(row.terms[i].lit)
            columns[low_zeros(largest(row, part))].push_back(helper(cnf, row.scratch, UP | DOWN, &new_roles))
            row.parts[part].end = row.parts[part].first
        bits.clear()
        add_columns(cnf, columns, bits)
        for i in range(63):
            if not factor >> i & 1:
                continue
            for bit in range(bits.size()):
                if bits[bit]:
                    buckets.lits.resize(max(buckets.lits.size(), i + bit + 1))
                    buckets.lits[i + bit].push_back(bits[bit])
    for part in range(row.parts.size()):
        row.parts[kept] = row.parts[part]
        kept += row.parts[part].end > row.parts[part].first
    row.parts.resize(kept)
    return 0


cdef int add_columns(Cnf* cnf, vector[vector[int32_t]]& columns, vector[int32_t]& bits) except -1 nogil:
    cdef vector[int32_t] queue
    cdef size_t head, bit = 0
    cdef int32_t total, carry
    cdef Integer unit = integer(1)  # of the bit, for a proof
    while bit < columns.size():
        queue.swap(columns[bit])
        if queue.size() > 1 and bit + 1 == columns.size():
            columns.resize(bit + 2)
        head = 0
        while queue.size() - head > 1:
            total = new_var(cnf)
            carry = new_var(cnf)
            if cnf.is_certified:
                mean_adder(cnf, &queue[head], min(queue.size() - head, <size_t>3), total, carry, unit)
            if queue.size() - head > 2:
                add_three(cnf, queue[head], queue[head + 1], queue[head + 2], total, carry)
                head += 3
            else:
                add_two(cnf, queue[head], queue[head + 1], total, carry)
                head += 2
            queue.push_back(total)
            columns[bit + 1].push_back(carry)
        # Not a conditional expression, for which Cython would keep a reference to a temporary.
        queue.resize(head + 1)
        bits.push_back(queue[head])
        bit += 1
        if cnf.is_certified:
            unit = unit + unit
    return 0


cdef int bits_at_most(Cnf* cnf, vector[int32_t]& bits, vector[char]& bound) except -1 nogil:
    """A bit that the bound lacks is forbidden when all higher bits of the bound are set."""
    cdef vector[int32_t] prefix
    cdef size_t bit
    cdef int32_t matched
    if bound.size() > bits.size():
        return 0
    for bit in reversed(range(bits.size())):
        if bit < bound.size() and bound[bit]:
            if bits[bit] == 0:
                break
            prefix.push_back(-bits[bit])
        elif bits[bit]:
            if prefix.size() > MAX_PREFIX:
                matched = new_var(cnf)
                prefix.push_back(matched)
                define_all_of(cnf, prefix.data(), prefix.size())
                prefix.assign(1, -matched)
            prefix.push_back(-bits[bit])
            require_all(cnf, prefix)
            prefix.pop_back()
    return 0


cdef int shared_sum(Cnf* cnf, Row* row, vector[int32_t]& bits) except -1 nogil:
    """As `add_up`. Returns 1 if `bits` are an earlier row's, for the sum of the negated literals."""
    cdef vector[int32_t] key
    cdef int32_t sign, entry
    if not is_narrow(row) or cnf.is_certified:
        return add_up(cnf, row, bits)
    for sign in range(-1, 2, 2):
        if sign < 0 and not has_only_lone_terms(row):
            continue  # the negation of a group is no group
        sum_key(row, ADDER_KEY, sign, key)
        entry = find_entry(&cnf.cache, key)
        if entry >= 0:
            bits.assign(content(&cnf.cache, entry), content(&cnf.cache, entry) + cnf.cache.entries[entry].size)
            return sign < 0
    add_up(cnf, row, bits)
    if key.size() < MAX_CACHE_WORDS:
        add_entry(&cnf.cache, key, bits.data(), bits.size())
    return 0


cdef int bits_at_least(Cnf* cnf, vector[int32_t]& bits, vector[char]& bound) except -1 nogil:
    """The complement is at most the bound's. A bit that is never set gets a variable that is false."""
    cdef size_t bit
    bits.resize(max(bits.size(), bound.size()))
    bound.resize(bits.size())
    for bit in range(bits.size()):
        if bits[bit] == 0:
            bits[bit] = new_var(cnf)
            define(cnf, -bits[bit], 0, 0)
        bits[bit], bound[bit] = -bits[bit], not bound[bit]
    return bits_at_most(cnf, bits, bound)


cdef int adder_at_most(Cnf* cnf, Row* row) except -1 nogil:
    cdef vector[int32_t] bits
    cdef vector[char] bound
    cdef Integer least
    if shared_sum(cnf, row, bits):
        least = row.total - row.bound
        least.binary(bound)
        return bits_at_least(cnf, bits, bound)
    row.bound.binary(bound)
    return bits_at_most(cnf, bits, bound)


cdef int adder_equals(Cnf* cnf, Row* row) except -1 nogil:
    cdef vector[int32_t] bits
    cdef vector[char] bound
    cdef size_t bit
    cdef Integer target = row.bound
    if shared_sum(cnf, row, bits):
        target = row.total - row.bound
    target.binary(bound)
    bound.resize(max(bound.size(), bits.size()))
    bits.resize(bound.size())
    for bit in range(bits.size()):
        if bound[bit] or bits[bit]:
            require(cnf, bits[bit] if bound[bit] else -bits[bit], 0, 0)
    return 1


cdef int encode_adder_equality(Cnf* cnf, Row* row) except -1 nogil:
    settle(cnf, row, True)
    return adder_equals(cnf, row)
