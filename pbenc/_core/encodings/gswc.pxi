"""GSWC: the generalised sequential weight counter (Bofill, Coll, Suy and Villaret, 2019).

s(i, j) means "the first i parts sum to at least j". It exists only if they can sum to exactly j and the bound
depends on it; any other threshold is rounded up to the next sum. With x a literal of weight q in part i:

    s(i-1, j) -> s(i, j)        s(i-1, j-q) and x -> s(i, j)        not (s(i-1, K+1-q) and x)

Size: O(nK). Arc consistent for positive weights and at-most-one groups.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector

from ..cnf cimport Cnf, define, new_var, require, spend
from ..integer cimport integer
from ..normalise cimport Row, largest, narrow_total, require_narrow, run_end, run_literal, sort_parts, weight

# from restating.pxi: mean_parts_reach
# from sumset.pxi: Values, part_values, sumset
# from tree_meanings.pxi: restate_by_runs


cdef struct Output:
    int64_t threshold
    int32_t var


cdef int reachable_sums(Cnf* cnf, Row* row, vector[Values]& sums) except -1 nogil:
    """sums[i]: what the first i parts can reach, if that is within the bound and the rest can take it over."""
    cdef Values weights
    cdef int64_t bound = row.bound.value(), rest = narrow_total(row)
    cdef size_t i
    sums.resize(row.parts.size())
    sums[0].push_back(0)
    for i in range(1, row.parts.size()):
        rest -= largest(row, i - 1)
        part_values(row, i - 1, weights)
        sumset(cnf, sums[i - 1], weights, bound + 1 - rest, bound, sums[i])
    return 0


cdef inline int32_t input_at(Cnf* cnf, vector[int32_t]& inputs, size_t index) except -1 nogil:
    if index and inputs[index] == 0:
        inputs[index] = new_var(cnf)
    return inputs[index]


cdef int add_weight(
    Cnf* cnf, Values& sums, vector[int32_t]& inputs, vector[Output]& outputs, int32_t x, int64_t q
) except -1 nogil:
    cdef size_t i, index = 0
    spend(cnf, sums.size())
    for i in range(outputs.size()):
        while index < sums.size() and sums[index] < outputs[i].threshold - q:
            index += 1
        if index == sums.size():
            break
        define(cnf, -input_at(cnf, inputs, index), -x, outputs[i].var)
    return 0


cdef int encode_gswc(Cnf* cnf, Row* row) except -1 nogil:
    cdef vector[Values] sums
    cdef vector[Output] outputs
    cdef vector[int32_t] inputs
    cdef size_t i, term, end, index
    cdef int32_t x
    require_narrow(row)
    sort_parts(row)
    reachable_sums(cnf, row, sums)
    if cnf.is_certified:
        restate_by_runs(cnf, row)
    # Last counter first, so that each knows which of its outputs are used.
    for i in reversed(range(row.parts.size())):
        inputs.assign(sums[i].size(), 0)
        add_weight(cnf, sums[i], inputs, outputs, 0, 0)
        term = row.parts[i].first
        while term < row.parts[i].end:
            end = run_end(row, term, row.parts[i].end)
            x = run_literal(cnf, row, i, term, end)
            add_weight(cnf, sums[i], inputs, outputs, x, weight(row, term))
            index = lower_bound(
                sums[i].begin(), sums[i].end(), row.bound.value() + 1 - weight(row, term)
            ) - sums[i].begin()
            if index < sums[i].size():
                require(cnf, -input_at(cnf, inputs, index), -x, 0)
            term = end
        outputs.clear()
        for index in range(inputs.size()):
            if inputs[index]:
                outputs.push_back(Output(sums[i][index], inputs[index]))
                if cnf.is_certified:
                    mean_parts_reach(cnf, inputs[index], 0, i, integer(sums[i][index]))
        sums.pop_back()
    return 0
