"""GMTO: the generalised mixed-radix totalizer (Bofill, Coll, Nightingale, Suy, Ulrich-Oltean and Villaret, 2022).

Each node of a balanced tree holds its sum in a mixed radix: a literal O_d for each digit d of each position, and
a carry c. With B the conjunction of a left digit, a right digit and a carry in, which add up to s in radix m:

    s < m:  B -> O_s or c            s >= m:  B -> c,  and B -> O_(s-m)

At the root, a digit above K's is forbidden while all higher digits equal K's. Size: O(N log K) for small radices.
Unit propagation guarantees nothing, even on a full assignment, because the clauses are not Horn.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, any_of, define4, new_var, require, require_all, spend, write_clause
from ..normalise cimport Row, chain_literal, require_narrow, weight

# from tree.pxi: left_size, list_paths

cdef int64_t MAX_RADIX = 64  # a position takes about radix^2 clauses
cdef int64_t MAX_TALLIED = 4096  # the weight up to which radices are rated from a tally, an array of that size


cdef struct Position:
    int32_t radix
    int32_t digit  # the bound's
    size_t first  # digit d is slot first + d of a number

ctypedef vector[Position] Base
ctypedef vector[int32_t] Number  # a literal for each slot; 0 for digit 0 and for digits that cannot occur


cdef inline int64_t quotient(int64_t number, int32_t radix) noexcept nogil:
    """Most radices are 2 and most weights short, and a 64-bit division is slow."""
    if radix == 2:
        return number >> 1
    return number // radix if number >> 32 else <uint32_t>number // <uint32_t>radix


cdef int32_t best_radix(Cnf* cnf, vector[int64_t]& weights, int64_t bound) except -1 nogil:
    """The radix that divides most of these non-zero weights; the largest on a tie."""
    cdef vector[int32_t] tally
    cdef int64_t multiple, most = 0, divided, best_divided = 1
    cdef int32_t radix, best = 2
    cdef size_t i
    for i in range(weights.size()):
        most = max(most, weights[i])
    if most <= MAX_TALLIED:
        tally.resize(most + 1)
        for i in range(weights.size()):
            tally[weights[i]] += 1
    for radix in range(2, min(MAX_RADIX, bound, most) + 1):
        divided = 0
        if tally.empty():
            spend(cnf, weights.size())
            for i in range(weights.size()):
                divided += weights[i] % radix == 0
        else:
            multiple = radix
            while multiple <= most:
                divided += tally[multiple]
                multiple += radix
        if divided >= best_divided:
            best, best_divided = radix, divided
    return best


cdef int choose_base(Cnf* cnf, Row* row, int32_t fixed, Base& base) except -1 nogil:
    cdef vector[int64_t] weights
    cdef int64_t bound = row.bound.value()
    cdef size_t part, i, kept, slots = 0
    cdef int32_t radix
    weights.reserve(row.terms.size())
    for part in range(row.parts.size()):
        for i in range(row.parts[part].first, row.parts[part].end):
            weights.push_back(weight(row, i))
    while bound > 1:
        radix = min(fixed, bound) or best_radix(cnf, weights, bound)
        base.push_back(Position(radix, bound % radix, slots))
        bound, slots, kept = bound // radix, slots + radix, 0
        for i in range(weights.size()):
            weights[kept] = quotient(weights[i], radix)
            kept += weights[kept] > 0
        weights.resize(kept)
    base.push_back(Position(2, 1, slots))  # the bound's top digit is 1, and 2 is too much
    return 0


cdef int leaf(Cnf* cnf, Row* row, size_t part, Base& base, Number& number) except -1 nogil:
    cdef size_t h, i, kept, first = row.parts[part].first
    cdef int32_t digit
    cdef int64_t higher
    cdef vector[int64_t] rest
    cdef vector[int32_t] digits
    cdef vector[char] chosen
    rest.resize(row.parts[part].end - first)
    digits.resize(rest.size())
    for i in range(rest.size()):
        rest[i] = weight(row, first + i)
    for h in range(base.size()):
        if rest.back() == 0:
            break
        for i in range(rest.size()):
            higher = quotient(rest[i], base[h].radix)
            digits[i], rest[i] = rest[i] - higher * base[h].radix, higher
        for digit in range(1, base[h].radix):
            if row.parts[part].is_chain:
                chosen.resize(rest.size())
                for i in range(rest.size()):
                    chosen[i] = digits[i] == digit
                number[base[h].first + digit] = chain_literal(cnf, row, part, chosen, False)
                continue
            row.scratch.resize(rest.size())
            kept = 0
            for i in range(rest.size()):
                row.scratch[kept] = row.terms[first + i].lit
                kept += digits[i] == digit
            row.scratch.resize(kept)
            if kept:
                number[base[h].first + digit] = any_of(cnf, row.scratch)
    return 0


cdef inline int32_t highest(const int32_t* digits, int32_t radix) noexcept nogil:
    cdef int32_t digit = radix - 1
    while digit and digits[digit] == 0:
        digit -= 1
    return digit


cdef int32_t add_digits(
    Cnf* cnf, const int32_t* left, const int32_t* right, int32_t carry_in, int32_t* out,
    int32_t radix, int32_t least, bint is_top,
) except -1 nogil:
    """Add one position and return its carry, or 0. Digits below `least` are of no interest."""
    cdef int32_t a, b, e, total, carry = 0
    cdef int32_t top_a = highest(left, radix), top_b = highest(right, radix)
    cdef int32_t[5] clause
    if top_a + top_b + (carry_in != 0) >= radix:
        carry = 0 if is_top else new_var(cnf)
    elif (top_a != 0) + (top_b != 0) + (carry_in != 0) <= 1:
        # Nothing to add: the digits pass through.
        for a in range(1, radix):
            out[a] = left[a] | right[a]
        out[1] |= carry_in
        return 0
    for a in range(top_a + 1):
        for b in range(top_b + 1):
            if a and left[a] == 0 or b and right[b] == 0:
                continue
            for e in range(1 + (carry_in != 0)):
                total = a + b + e
                clause[0], clause[1], clause[2], clause[3] = -left[a], -right[b], -e * carry_in, carry
                if total >= radix:
                    if a + b < radix or not e:
                        if is_top:
                            require(cnf, clause[0], clause[1], clause[2])
                        else:
                            define4(cnf, clause[0], clause[1], clause[2], carry)
                    total, clause[3] = 0 if is_top else total - radix, 0
                if total >= least:
                    if out[total] == 0:
                        out[total] = new_var(cnf)
                    clause[4] = out[total]
                    write_clause(cnf, clause, 5, False)
    return carry


cdef int add_parts(
    Cnf* cnf, Row* row, const int32_t* paths, size_t first, size_t end, Base& base, Number& number
) except -1 nogil:
    cdef Number left, right
    cdef size_t h, slot
    cdef int32_t least, carry = 0
    number.assign(base.back().first + base.back().radix, 0)
    if end - first == 1:
        return leaf(cnf, row, first, base, number)
    cdef size_t middle = first + left_size(paths + first, end - first)
    add_parts(cnf, row, paths, first, middle, base, left)
    add_parts(cnf, row, paths, middle, end, base, right)
    spend(cnf, number.size())
    for h in range(base.size()):
        slot = base[h].first
        least = max(1, base[h].digit + (h == 0)) if end - first == row.parts.size() else 1
        carry = add_digits(cnf, &left[slot], &right[slot], carry, &number[slot], base[h].radix, least,
                           h + 1 == base.size())
    return 0


cdef int encode_gmto(Cnf* cnf, Row* row) except -1 nogil:
    return radix_totalizer(cnf, row, 0)


cdef int radix_totalizer(Cnf* cnf, Row* row, int32_t radix) except -1 nogil:
    cdef Base base
    cdef Number total
    cdef vector[int32_t] paths, prefix
    cdef size_t h
    cdef int32_t digit
    require_narrow(row)
    list_paths(row, paths)
    choose_base(cnf, row, radix, base)
    add_parts(cnf, row, paths.data(), 0, row.parts.size(), base, total)
    for h in reversed(range(base.size())):
        for digit in range(base[h].digit + 1, base[h].radix):
            if total[base[h].first + digit]:
                prefix.push_back(-total[base[h].first + digit])
                require_all(cnf, prefix)
                prefix.pop_back()
        if base[h].digit:
            if total[base[h].first + base[h].digit] == 0:
                break
            prefix.push_back(-total[base[h].first + base[h].digit])
    return 0
