"""Shares the count of a list of literals between rows.

An output means "at least j of these literals", whatever row asked for it, and its clauses have no guard. So a later
row takes it as it is. A row over the negated literals takes it too, negated and for the other direction.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport COUNT_KEY, Cnf, add_entry, content, find_entry, older_entry

from pbenc._core import tuning

# from counter.pxi: Counter, DOWNWARDS, Merger, Tally, UPWARDS, Unary, enforce, merge_all, open_merger
# from counter_meanings.pxi: mean_outputs

cdef size_t MAX_CACHE_WORDS = tuning.MAX_CACHE_WORDS
cdef size_t MIN_SHARED_COUNT = tuning.MIN_SHARED_COUNT

cdef enum:
    RECALLED = 2  # shifts a direction to the bits of Counter.defined that say "by an earlier row"


# What a counter adds up: unary numbers in the order of their paths.
cdef cppclass Leaves:
    vector[Unary] numbers
    vector[int32_t] paths


cdef inline int add_leaf(Leaves* leaves, Unary number, int32_t path) except -1 nogil:
    leaves.numbers.push_back(number)
    leaves.paths.push_back(path)
    return 0


cdef int count_shared(Counter* counter, Leaves* leaves, Unary* total) except -1 nogil:
    """Add up the leaves, and empty them. Only a count of lone literals is shared."""
    cdef size_t i, first = counter.mergers.size(), key = counter.keys.size(), size = leaves.numbers.size(), lone = 0
    cdef int32_t sign
    merge_all(counter, leaves.numbers.data(), leaves.paths.data(), size, total)
    while lone < size and leaves.numbers[lone].step == 0:
        lone += 1
    if lone == size >= MIN_SHARED_COUNT:
        sign = 1 if leaves.numbers[0].node > 0 else -1
        counter.keys.resize(key + size + 2)
        counter.keys[key], counter.keys[key + 1] = COUNT_KEY, size
        for i in range(size):
            counter.keys[key + i + 2] = sign * leaves.numbers[i].node
        if <size_t>total.size > size:
            for i in range(size):
                counter.keys.push_back(-leaves.numbers[i].size)  # negative, so that no list of paths is the same
        if leaves.paths.front() != leaves.paths.back():
            counter.keys.insert(counter.keys.end(), leaves.paths.begin(), leaves.paths.end())
        counter.tallies.push_back(Tally(first, counter.mergers.size(), key, counter.keys.size(), sign))
    leaves.numbers.clear()
    leaves.paths.clear()
    return 0


cdef inline void orient(Tally* tally, Merger* merger, int32_t* output, int32_t* lit, int32_t* ways) noexcept nogil:
    """Between the counter's terms and the cache's: at least j of n negations is not at least n - j + 1 of them."""
    if tally.sign < 0:
        output[0], lit[0] = merger.left.size + merger.right.size + 1 - output[0], -lit[0]
        ways[0] = (ways[0] & UPWARDS) << 1 | (ways[0] & DOWNWARDS) >> 1


cdef int recall_counts(Cnf* cnf, Counter* counter) except -1 nogil:
    """After `plan`: fill in the expected outputs that earlier rows made."""
    cdef vector[int32_t] key
    cdef Tally* tally
    cdef const int32_t* words
    cdef int32_t entry, at, node, output, lit, directions
    cdef size_t i, slot
    for i in range(counter.tallies.size()):
        tally = &counter.tallies[i]
        key.assign(counter.keys.begin() + tally.key, counter.keys.begin() + tally.key_end)
        entry = find_entry(&cnf.cache, key)
        while entry >= 0:
            words = content(&cnf.cache, entry)
            for at in range(0, cnf.cache.entries[entry].size, 3):
                node, directions = tally.first + words[at] // 4, words[at] % 4
                output, lit = words[at + 1], words[at + 2]
                orient(tally, &counter.mergers[node], &output, &lit, &directions)
                if counter.mergers[node].low <= output <= counter.mergers[node].high:
                    if counter.mergers[node].slots < 0:
                        open_merger(cnf, counter, node)
                    slot = counter.mergers[node].slots + output - counter.mergers[node].low
                    if counter.outputs[slot] == 0 or counter.outputs[slot] == lit:
                        counter.outputs[slot] = lit
                        counter.defined[slot] |= directions | directions << RECALLED
            entry = older_entry(&cnf.cache, entry)
    return 0


cdef int cache_counts(Cnf* cnf, Counter* counter) except -1 nogil:
    cdef vector[int32_t] key, words
    cdef Tally* tally
    cdef Merger* merger
    cdef int32_t output, lit, directions
    cdef size_t i, node, used
    cdef int64_t slot
    if counter.outputs.size() > MAX_CACHE_WORDS:
        return 0
    words.resize(3 * counter.outputs.size())
    for i in range(counter.tallies.size()):
        tally, used = &counter.tallies[i], 0
        for node in range(tally.first, tally.end):
            merger = &counter.mergers[node]
            if merger.slots < 0:
                continue
            for slot in range(merger.slots, merger.slots + merger.high - merger.low + 1):
                directions = counter.defined[slot] & ~(counter.defined[slot] >> RECALLED) & (UPWARDS | DOWNWARDS)
                if directions:
                    output, lit = merger.low + slot - merger.slots, counter.outputs[slot]
                    orient(tally, merger, &output, &lit, &directions)
                    words[used], words[used + 1], words[used + 2] = 4 * (node - tally.first) + directions, output, lit
                    used += 3
        if used:
            key.assign(counter.keys.begin() + tally.key, counter.keys.begin() + tally.key_end)
            add_entry(&cnf.cache, key, words.data(), used)
    return 0


cdef int enforce_shared(Cnf* cnf, Counter* counter) except -1 nogil:
    if cnf.is_certified:  # a proof forgets the meanings after each row, so its rows share no outputs
        enforce(cnf, counter)
        return mean_outputs(cnf, counter)
    recall_counts(cnf, counter)
    enforce(cnf, counter)
    return cache_counts(cnf, counter)
