"""Rows with few distinct weights: count each class of equal weights, then combine the counts in an MDD.

A count is a chain that rises by the class's weight, and has only the digits that the MDD reads. So two classes are
two counters and one clause a value. Arc consistent.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, mark, new_var, refuse_size, roll_back
from ..integer cimport integer, push_term, variable
from ..normalise cimport Part, Row, has_one_weight, largest, some_term, tighten

from pbenc._core import tuning

# from counter.pxi: Counter, UPWARDS, Unary, digit, enforce, expect, forbid, plan, unary
# from mdd.pxi: diagram_size, diagram_within
# from tallies.pxi: Leaves, add_leaf, cache_counts, count_shared, recall_counts

cdef size_t MIN_CLASS = tuning.MIN_CLASS
cdef size_t MAX_CLASSES = 12  # the diagram over the counts grows with the product of their ranges


cdef cppclass WeightClass:
    int64_t weight
    vector[size_t] parts
    vector[int32_t] counts  # those that the MDD may read, rising
    vector[int32_t] lits  # by entry of `counts`
    Unary total


cdef int find_classes(Row* row, vector[WeightClass]& classes) except -1 nogil:
    """Returns whether the classes leave few parts."""
    cdef vector[pair[int64_t, size_t]] order
    cdef size_t i, first = 0, left = row.parts.size()
    cdef int64_t count, size, step, excess = row.total.value() - row.bound.value()
    for i in range(row.parts.size()):
        if has_one_weight(row, i):
            order.push_back(pair[int64_t, size_t](largest(row, i), i))
    sort(order.begin(), order.end())
    while first < order.size():
        step, size = order[first].first, 1
        while <size_t>(first + size) < order.size() and order[first + size].first == step:
            size += 1
        if <size_t>size >= MIN_CLASS:
            if classes.size() == MAX_CLASSES:
                return False
            left -= size - 1
            classes.resize(classes.size() + 1)
            classes.back().weight = step
            for i in range(first, first + <size_t>size):
                classes.back().parts.push_back(order[i].second)
            # A lower count passes the bound with nothing that the other parts can add.
            for count in range(max(1, size - (excess - 1) // step), min(size, row.bound.value() // step) + 1):
                classes.back().counts.push_back(count)
        first += size
    return 2 * left <= row.parts.size()


cdef int combine_classes(Cnf* cnf, Row* row, vector[WeightClass]& classes, int64_t clauses) except -1 nogil:
    """Encode the row with a chain of `lits` for each class, if that takes at most `clauses`."""
    cdef Row combined = row[0]
    cdef size_t i, j, begin
    for i in range(classes.size()):
        for j in range(classes[i].parts.size()):
            combined.parts[classes[i].parts[j]].first = combined.parts[classes[i].parts[j]].end
        begin = combined.terms.size()
        for j in range(classes[i].counts.size()):
            push_term(combined.terms, classes[i].lits[j], integer(classes[i].counts[j] * classes[i].weight))
        j = combined.terms.size()
        combined.parts.push_back(Part(begin, begin, j, j, -1, False, False, True, False, 0, 0, 0))
    tighten(&combined)
    if combined.parts.empty():
        return 1
    return diagram_size(&combined) <= 4 * clauses and diagram_within(cnf, &combined, clauses)


cdef double plan_classes(Cnf* cnf, Row* row, vector[WeightClass]& classes, Counter* counter) except -1 nogil:
    cdef Leaves leaves
    cdef Part* part
    cdef size_t i, j
    counter.networks = True
    for i in range(classes.size()):
        for j in range(classes[i].parts.size()):
            part = &row.parts[classes[i].parts[j]]
            add_leaf(&leaves, unary(some_term(cnf, row, part, False)), part.path)
        count_shared(counter, &leaves, &classes[i].total)
        forbid(cnf, counter, classes[i].total, row.bound.value() // classes[i].weight + 1)
        if not classes[i].counts.empty():
            expect(counter, classes[i].total, classes[i].counts.front(), classes[i].counts.back())
    return plan(cnf, counter)


cdef double try_classes(Cnf* cnf, Row* row, vector[WeightClass]& classes, double clauses) except -1 nogil:
    """Estimate the size, and drop the counts that the MDD does not read. Emits nothing. 0 if it passes `clauses`."""
    cdef Mark start = mark(cnf)
    cdef Counter counter
    cdef vector[char] is_read  # by variable, from the first stand-in for a count
    cdef size_t i, j, kept
    cdef int32_t first = cnf.top
    if not find_classes(row, classes):
        return 0
    for i in range(classes.size()):
        for j in range(classes[i].counts.size()):
            classes[i].lits.push_back(new_var(cnf))
    cdef bint fits = combine_classes(cnf, row, classes, <int64_t>clauses)
    cdef double size = cnf.count - start.count
    if fits:
        is_read.resize(cnf.top - first + 1)
        for i in range(start.size, cnf.size):
            is_read[max(variable(cnf.data[i]) - first, 0)] = True
        for i in range(classes.size()):
            kept = 0
            for j in range(classes[i].counts.size()):
                classes[i].counts[kept] = classes[i].counts[j]
                kept += is_read[classes[i].lits[j] - first]
            classes[i].counts.resize(kept)
        size += plan_classes(cnf, row, classes, &counter)
    roll_back(cnf, start)
    return max(size, 1.0) if fits and size <= clauses else 0


cdef int encode_classes(Cnf* cnf, Row* row, vector[WeightClass]& classes) except -1 nogil:
    """After `try_classes` found that it fits."""
    cdef Counter counter
    cdef size_t i, j
    plan_classes(cnf, row, classes, &counter)
    recall_counts(cnf, &counter)
    for i in range(classes.size()):
        classes[i].lits.clear()
        for j in range(classes[i].counts.size()):
            classes[i].lits.push_back(digit(cnf, &counter, classes[i].total, classes[i].counts[j], UPWARDS))
    enforce(cnf, &counter)
    cache_counts(cnf, &counter)
    if not combine_classes(cnf, row, classes, INT32_MAX):
        refuse_size()
    return 0
