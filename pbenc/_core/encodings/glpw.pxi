"""GLPW: the generalised local polynomial watchdog (Bofill, Coll, Nightingale, Suy, Ulrich-Oltean and Villaret, 2022).

For each literal x of weight q, a watchdog (see watchdog.pxi) over the other parts, with K - q + 1 + T = m * 2^p:

    A_a and B_b -> O_(a+b), in each merger            x -> not O_m, of that watchdog's top bucket

A bucket's count without one part merges the sibling subtrees along that part's path.
The watchdogs share their bucket counts, and their carries as far as the low bits of K - q agree.
Size: O(n N^2 log q). Arc consistent for positive weights and at-most-one groups.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, require, spend
from ..integer cimport Integer
from ..normalise cimport Row, run_end, run_literal

# from buckets.pxi: Buckets, bucket_entries, entry_end, fill_buckets
# from counter.pxi: Counter, Unary, given, half, merge, plan_every_output, reaches, unary
# from watchdog.pxi: split_bound

cdef int64_t STEPS_PER_ENTRY = 400  # about the nanoseconds that a bucket entry takes
cdef int64_t STEPS_PER_CARRY = 100  # and a carry


# The count of one bucket with its carry, for the tare bits on the way to it.
cdef struct Prefix:
    Unary total
    size_t[2] following  # by the next tare bit; 0 if not built


cdef int count_spans(
    Counter* counter, const Unary* entries, size_t size, vector[Unary]& spans, size_t span
) except -1 nogil:
    """Count a balanced tree of spans of the entries. The halves of span s are 2s and 2s + 1."""
    if size <= 1:
        spans[span] = entries[0] if size else unary(0)
        return 0
    count_spans(counter, entries, size // 2, spans, 2 * span)
    count_spans(counter, entries + size // 2, size - size // 2, spans, 2 * span + 1)
    return merge(counter, spans[2 * span], spans[2 * span + 1], &spans[span])


cdef int count_others(
    Counter* counter, vector[Unary]& spans, size_t span, size_t size, Unary outside, vector[Unary]& others
) except -1 nogil:
    """Append, for each entry of the span, the count of all the others."""
    cdef Unary around
    if size <= 1:
        others.push_back(outside)
        return 0
    merge(counter, outside, spans[2 * span + 1], &around)
    count_others(counter, spans, 2 * span, size // 2, around, others)
    merge(counter, outside, spans[2 * span], &around)
    return count_others(counter, spans, 2 * span + 1, size - size // 2, around, others)


cdef int watch_part(Cnf* cnf, Row* row, size_t part, Counter* counter, vector[Unary]& counts) except -1 nogil:
    cdef vector[Prefix] prefixes
    cdef vector[char] digits
    cdef Prefix added
    cdef Integer allowed
    cdef size_t end, bit, prefix, planned, term = row.parts[part].first
    cdef int64_t multiple
    cdef int32_t x
    added.total, added.following[0], added.following[1] = counts[0], 0, 0
    prefixes.push_back(added)
    while term < row.parts[part].end:
        end = run_end(row, term, row.parts[part].end)
        allowed = row.bound - row.terms[term].weight
        multiple = split_bound(allowed, counts.size() - 1, digits)
        prefix, planned = 0, counter.mergers.size()
        spend(cnf, STEPS_PER_CARRY * counts.size())
        for bit in range(digits.size()):
            if prefixes[prefix].following[<int>digits[bit]] == 0:
                merge(counter, counts[bit + 1], half(prefixes[prefix].total, not digits[bit]), &added.total)
                prefixes[prefix].following[<int>digits[bit]] = prefixes.size()
                prefixes.push_back(added)
            prefix = prefixes[prefix].following[<int>digits[bit]]
        plan_every_output(counter, planned)
        if multiple <= prefixes[prefix].total.size:
            x = run_literal(cnf, row, part, term, end)
            require(cnf, -x, -reaches(cnf, counter, prefixes[prefix].total, multiple), 0)
        term = end
    return 0


cdef int encode_glpw(Cnf* cnf, Row* row) except -1 nogil:
    cdef Buckets buckets
    cdef Counter counter
    cdef vector[vector[Unary]] others  # by bucket: the count without each entry, then the whole count
    cdef vector[Unary] entries, spans, counts
    cdef vector[size_t] seen
    cdef size_t bit, part, size, first, end
    spend(cnf, <int64_t>(STEPS_PER_ENTRY * bucket_entries(row)))
    counter.networks = False
    fill_buckets(cnf, row, False, &buckets)
    others.resize(buckets.lits.size())
    for bit in range(others.size()):
        entries.clear()
        first = size = 0
        while first < buckets.lits[bit].size():
            end = entry_end(&buckets, bit, first)
            entries.resize(size + 1)
            given(&counter, &buckets.lits[bit][first], end - first, &entries[size])
            buckets.parts[bit][size] = buckets.parts[bit][first]
            first, size = end, size + 1
        buckets.parts[bit].resize(size)
        spans.resize(4 * size + 2)
        count_spans(&counter, entries.data(), size, spans, 1)
        count_others(&counter, spans, 1, size, unary(0), others[bit])
        others[bit].push_back(spans[1])
    plan_every_output(&counter, 0)

    seen.resize(others.size())
    counts.resize(others.size())
    for part in range(row.parts.size()):
        for bit in range(others.size()):
            if seen[bit] < buckets.parts[bit].size() and buckets.parts[bit][seen[bit]] == part:
                counts[bit] = others[bit][seen[bit]]
                seen[bit] += 1
            else:
                counts[bit] = others[bit].back()
        watch_part(cnf, row, part, &counter, counts)
    return 0
