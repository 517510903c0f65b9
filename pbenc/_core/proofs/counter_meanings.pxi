"""Output j of a direct merger means that the leaves below it reach j units, with the tare that was added among them.

In a count the unit is 1. In bucket r of a watchdog it is 2^r, and the merger that takes the carry has all lower buckets
below it. The meanings of a clause's outputs then add up to a contradiction, as in a totalizer.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf
from ..integer cimport Integer, integer
from ..normalise cimport Row, has_one_weight
from ..proofs.trace cimport RESTATED, THRESHOLD, note, note_term

# from buckets.pxi: Buckets
# from counter.pxi: Counter, Merger, Span, Unary, is_input
# from restating.pxi: note_runs, restate_parts


cdef int64_t span_mergers(Cnf* cnf, Counter* counter, Unary number, int64_t leaf, Integer& unit) except -1 nogil:
    """The terms of each leaf, from this one on, are in `Trace.starts`. Returns the leaf after those of the number."""
    if is_input(counter, number):
        return leaf + 1
    cdef int64_t middle = span_mergers(cnf, counter, counter.mergers[number.node].left, leaf, unit)
    cdef int64_t end = span_mergers(cnf, counter, counter.mergers[number.node].right, middle, unit)
    counter.spans.resize(counter.mergers.size())
    cdef Span* span = &counter.spans[number.node]
    span.first, span.end, span.unit = cnf.trace.starts[leaf], cnf.trace.starts[end], unit
    return end


cdef int span_count(Cnf* cnf, Row* row, Counter* counter, Unary total) except -1 nogil:
    """For a counter with one leaf for each part."""
    cdef Integer one = integer(1)
    cdef size_t part
    restate_parts(cnf, row, True)
    for part in range(row.parts.size()):
        if not has_one_weight(row, part) and not row.parts[part].is_chain:
            note_runs(cnf, row, part, True)
    return span_mergers(cnf, counter, total, 0, one)


cdef int restate_buckets(Cnf* cnf, Row* row, Buckets* buckets) except -1 nogil:
    """Lowest bit first. `Trace.starts` gets where each part's entry in each bucket begins."""
    cdef Integer unit = integer(1)
    cdef size_t bit, i
    cnf.trace.starts.clear()
    for bit in range(buckets.lits.size()):
        for i in range(buckets.lits[bit].size()):
            if i == 0 or buckets.parts[bit][i] != buckets.parts[bit][i - 1]:
                cnf.trace.starts.push_back(cnf.trace.terms.size())
            note_term(&cnf.trace, buckets.lits[bit][i], unit, row.parts[buckets.parts[bit][i]].begin)
        unit = unit + unit
    cnf.trace.starts.push_back(cnf.trace.terms.size())
    return note(&cnf.trace, RESTATED, 0, cnf.trace.starts.front(), cnf.trace.starts.back(), integer(0))


cdef int span_watchdog(
    Cnf* cnf, Counter* counter, vector[Unary]& counts, vector[Unary]& totals, vector[char]& digits
) except -1 nogil:
    """By bit: the count of its bucket, the sum of that and the carry, and the digit of the bound."""
    cdef Integer tare, unit = integer(1)
    cdef int64_t leaf = 0
    cdef size_t bit
    cdef Span* span
    counter.spans.resize(counter.mergers.size())
    for bit in range(counts.size()):
        if counts[bit].size:
            leaf = span_mergers(cnf, counter, counts[bit], leaf, unit)
        if 0 < counts[bit].size < totals[bit].size:
            span = &counter.spans[totals[bit].node]
            span.first, span.end, span.unit, span.tare = cnf.trace.starts[0], cnf.trace.starts[leaf], unit, tare
        if bit < digits.size() and not digits[bit]:
            tare = tare + unit
        unit = unit + unit
    return 0


cdef int mean_outputs(Cnf* cnf, Counter* counter) except -1 nogil:
    cdef size_t node
    cdef int32_t output, lit
    cdef Merger* merger
    cdef Span* span
    for node in range(counter.spans.size()):
        merger, span = &counter.mergers[node], &counter.spans[node]
        if merger.slots < 0 or span.first == span.end:
            continue  # it has no output, or it is a chain
        for output in range(merger.low, merger.high + 1):
            lit = counter.outputs[merger.slots + output - merger.low]
            if lit:
                note(&cnf.trace, THRESHOLD, lit, span.first, span.end, integer(output) * span.unit - span.tare)
    return 0
