"""The classic cardinality encodings, each as itself, for callers who compare them.

A literal that is listed twice has the weight 2. The counters then give way to their forms for weights.
"""

from libc.math cimport INFINITY, ceil, sqrt
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, mark, new_var, require, roll_back
from ..normalise cimport Row, is_cardinality, some_term

# from cardinality.pxi: cardinality_within
# from ggt.pxi: encode_ggt
# from gmto.pxi: radix_totalizer
# from gswc.pxi: encode_gswc
# from watchdog.pxi: encode_gbm


cdef int encode_totalizer(Cnf* cnf, Row* row) except -1 nogil:
    return cardinality_within(cnf, row, False, False, INFINITY) if is_cardinality(row) else encode_ggt(cnf, row)


cdef int encode_network(Cnf* cnf, Row* row) except -1 nogil:
    return cardinality_within(cnf, row, False, True, INFINITY) if is_cardinality(row) else encode_gbm(cnf, row)


cdef int encode_modulo(Cnf* cnf, Row* row) except -1 nogil:
    """The modulo totalizer of Ogawa, Liu, Hasegawa, Koshimura and Fujita (2013), whose modulus follows the length."""
    return smallest_modulo(cnf, row, row.parts.size())


cdef int encode_k_modulo(Cnf* cnf, Row* row) except -1 nogil:
    """The same with a modulus that follows the bound (Morgado, Ignatiev and Marques-Silva, 2014)."""
    return smallest_modulo(cnf, row, row.bound.value())


cdef int smallest_modulo(Cnf* cnf, Row* row, int64_t size) except -1 nogil:
    """The literature takes the root. This tries a few moduli from half of that, and one that no sum reaches."""
    cdef Mark start = mark(cnf)
    cdef int32_t modulus, best = 0, bound = row.bound.value(), root = min(<int32_t>ceil(sqrt(size)), bound)
    cdef int64_t least = INT32_MAX
    for modulus in range(max(2, root // 2), min(root // 2 + 5, bound) + 1):
        radix_totalizer(cnf, row, modulus)
        if cnf.count - start.count < least:
            best, least = modulus, cnf.count - start.count
        roll_back(cnf, start)
    if best == 0:
        return encode_totalizer(cnf, row)
    if is_cardinality(row) and cardinality_within(cnf, row, False, False, 2 * least):
        if cnf.count - start.count <= least:
            return 0
        roll_back(cnf, start)
    return radix_totalizer(cnf, row, best)


cdef int encode_bitwise(Cnf* cnf, Row* row) except -1 nogil:
    """For an at-most-one: each literal implies its own index, in binary."""
    cdef vector[int32_t] bits
    cdef size_t part, bit
    cdef int32_t lit
    if not is_cardinality(row) or not row.bound.is_one():
        return encode_gswc(cnf, row)
    while <size_t>1 << bits.size() < row.parts.size():
        bits.push_back(new_var(cnf))
    for part in range(row.parts.size()):
        lit = some_term(cnf, row, &row.parts[part], False)
        for bit in range(bits.size()):
            require(cnf, -lit, bits[bit] if part >> bit & 1 else -bits[bit], 0)
    return 0
