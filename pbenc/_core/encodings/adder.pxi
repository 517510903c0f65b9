"""Adder: a network of full adders gives the sum in binary, which is compared with the bound (Een and Sorensson).

Three literals a, b, c of one bit position give a sum s there and a carry k in the next, until one is left:

    k <-> at least two of a, b, c   (6 clauses)            s <-> a xor b xor c   (8 clauses)

With S_r the bits of the sum, for each bit r that K lacks:  not (S_r and every higher S whose bit K has).
The adders are defined in both directions, so a full assignment of the inputs propagates to the result, and an
equality needs one network. Size: 14 clauses for each bit set in a weight. No guarantee on partial assignments.
"""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, define, define4, define_all, new_var, require, require_all
from ..normalise cimport Row, settle

from pbenc._core import tuning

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
    cdef vector[int32_t] queue
    cdef size_t head, bit = 0
    cdef int32_t total, carry
    fill_buckets(cnf, row, True, &buckets)
    while bit < buckets.lits.size():
        queue.swap(buckets.lits[bit])
        if queue.size() > 1 and bit + 1 == buckets.lits.size():
            buckets.lits.resize(bit + 2)
        head = 0
        while queue.size() - head > 1:
            total = new_var(cnf)
            carry = new_var(cnf)
            if queue.size() - head > 2:
                add_three(cnf, queue[head], queue[head + 1], queue[head + 2], total, carry)
                head += 3
            else:
                add_two(cnf, queue[head], queue[head + 1], total, carry)
                head += 2
            queue.push_back(total)
            buckets.lits[bit + 1].push_back(carry)
        # Not a conditional expression, for which Cython would keep a reference to a temporary.
        queue.resize(head + 1)
        bits.push_back(queue[head])
        bit += 1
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
                define_all(cnf, prefix)
                prefix.assign(1, -matched)
            prefix.push_back(-bits[bit])
            require_all(cnf, prefix)
            prefix.pop_back()
    return 0


cdef int adder_at_most(Cnf* cnf, Row* row) except -1 nogil:
    cdef vector[int32_t] bits
    cdef vector[char] bound
    add_up(cnf, row, bits)
    row.bound.binary(bound)
    return bits_at_most(cnf, bits, bound)


cdef int adder_equals(Cnf* cnf, Row* row) except -1 nogil:
    cdef vector[int32_t] bits
    cdef vector[char] bound
    cdef size_t bit
    add_up(cnf, row, bits)
    row.bound.binary(bound)
    bound.resize(max(bound.size(), bits.size()))
    bits.resize(bound.size())
    for bit in range(bits.size()):
        if bound[bit] or bits[bit]:
            require(cnf, bits[bit] if bound[bit] else -bits[bit], 0, 0)
    return 1


cdef int encode_adder_equality(Cnf* cnf, Row* row) except -1 nogil:
    settle(cnf, row, True)
    return adder_equals(cnf, row)
