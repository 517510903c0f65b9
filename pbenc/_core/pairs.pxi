"""A Bloom filter of the pairs of variables that share a small group.

A variable can be in any number of small groups, and a short row uses few. The filter says which of its terms are
worth looking up. It has a word for each pair, and keeps the pairs of forgotten groups.
"""

from libc.stdint cimport int32_t, uint64_t

from .integer cimport Term, variable

# from normalise.pxd: Groups, group_size, slot_of

cdef enum:
    MAX_PAIRED = 4  # literals of a small group
    MAX_FILTERED = 12  # terms of a short row


cdef inline uint64_t* pair_word(Groups* known, int32_t a, int32_t b, uint64_t* bits) noexcept nogil:
    cdef uint64_t mixed = (<uint64_t>min(a, b) << 32 | <uint64_t>max(a, b)) * 0x9E3779B97F4A7C15ULL
    mixed = (mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15ULL
    bits[0] = <uint64_t>1 << (mixed >> 58) | <uint64_t>1 << (mixed >> 52 & 63)
    return &known.pairs[mixed >> 20 & known.pairs.size() - 1]


cdef int remember_pairs(Groups* known) except -1 nogil:
    """Those of the newest group, or of all groups if the filter has to grow."""
    cdef size_t index, i, j, first = known.groups.size() - 1
    cdef uint64_t bits
    cdef uint64_t* word
    if known.pair_count >= known.pairs.size():
        known.pairs.assign(max(<size_t>16, 2 * known.pairs.size()), 0)
        first = known.pair_count = 0
    for index in range(first, known.groups.size()):
        if group_size(known, index) <= MAX_PAIRED:
            for i in range(known.groups[index].first, known.groups[index].end):
                for j in range(known.groups[index].first, i):
                    word = pair_word(known, variable(known.members[i].lit), variable(known.members[j].lit), &bits)
                    word[0] |= bits
                    known.pair_count += 1
    return 0


cdef uint64_t sharing_terms(Groups* known, Term* terms, size_t size) noexcept nogil:
    """Bit i % 64 is clear only if term i shares no group with another."""
    cdef size_t i, j
    cdef uint64_t bits, word, found = 0
    if size > MAX_FILTERED:
        return ~found
    for i in range(size):
        found |= <uint64_t>slot_of(known, variable(terms[i].lit)).is_in_large_group << i
    if found & found - 1 == 0:
        found = 0
    for i in range(size):
        for j in range(i):
            word = pair_word(known, variable(terms[i].lit), variable(terms[j].lit), &bits)[0]
            if word & bits == bits:
                found |= 1 << i | 1 << j
    return found
