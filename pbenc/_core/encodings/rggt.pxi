"""RGGT: the reduced GGT, on a minRatio tree (Bofill, Coll, Nightingale, Suy, Ulrich-Oltean and Villaret, 2022).

Sums of a node that the rest of the tree cannot tell apart form a class and share a variable.
The clauses are in totalizer.pxi. Size: O(N K^2). Arc consistent for positive weights and at-most-one groups.
"""

from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ..cnf cimport Cnf, spend
from ..integer cimport integer
from ..normalise cimport Row, narrow_total, require_narrow, sort_parts, tighten, weight

from pbenc._core import tuning

# from sumset.pxi: Values, sumset
# from totalizer.pxi: Branch, Tree, emit_tree, fill_values, join, join_evenly, plant

cdef size_t MAX_RATED_PARTS = tuning.MAX_RATED_PARTS
cdef int64_t RATING_STEPS = 2 * 10**7  # after so much work, a few hundredths of a second, the ratings are estimates
cdef int64_t MAX_REDUCTIONS = 4  # rounds of lowering the weights; each plans the whole tree again


ctypedef pair[double, pair[int64_t, int64_t]] Candidate


cdef int add_values(Cnf* cnf, Row* row, int64_t total, Branch* a, Branch* b, Values& sums) except -1 nogil:
    cdef int64_t bound = row.bound.value()
    return sumset(cnf, a.values, b.values, bound + 1 - (total - a.most - b.most), bound, sums)


cdef int join_by_ratio(Cnf* cnf, Row* row, Tree& tree) except -1 nogil:
    """Keep joining the two roots that minimise |A + B| / (|A| |B|)."""
    cdef priority_queue[Candidate] queue
    cdef vector[char] joined
    cdef Values sums
    cdef int64_t a, b, rated = 0, total = narrow_total(row), bound = row.bound.value()
    cdef double pairs, size, steps = 0
    joined.resize(2 * tree.size())
    while tree.size() < 2 * row.parts.size() - 1:
        for b in range(rated, <int64_t>tree.size()):
            for a in range(b):
                if joined[a]:
                    continue
                pairs = <double>tree[a].values.size() * tree[b].values.size()
                size = min(pairs, <double>min(bound, tree[a].most + tree[b].most))
                if steps + pairs < RATING_STEPS:
                    steps += pairs
                    add_values(cnf, row, total, &tree[a], &tree[b], sums)
                    size = sums.size() + (tree[a].most + tree[b].most > bound)
                queue.push(Candidate(-size / pairs, pair[int64_t, int64_t](-a, -b)))
        rated = tree.size()
        while joined[-queue.top().second.first] or joined[-queue.top().second.second]:
            queue.pop()
        a, b = -queue.top().second.first, -queue.top().second.second
        joined[a] = joined[b] = True
        join(tree, a, b)
        add_values(cnf, row, total, &tree[a], &tree[b], tree.back().values)
    return 0


cdef int mark_classes(
    Cnf* cnf, Values& values, Values& sibling, Values& borders, vector[char]& starts
) except -1 nogil:
    """A value starts a class if, with some value of the sibling, it is the first to reach a border of the parent."""
    cdef size_t border, other, index, found = 1
    cdef int64_t needed
    starts.assign(values.size(), False)
    starts[0] = True
    for border in range(borders.size()):
        spend(cnf, values.size() + sibling.size())
        index = 0
        for other in reversed(range(sibling.size())):
            needed = borders[border] - sibling[other]
            while index < values.size() and values[index] < needed:
                index += 1
            if index == values.size():
                break
            found += not starts[index]
            starts[index] = True
        if found == values.size():
            break
    return 0


cdef void keep_marked(Values& values, vector[char]& starts) noexcept nogil:
    cdef size_t i, kept = 0
    for i in range(values.size()):
        values[kept] = values[i]
        kept += starts[i]
    while values.size() > kept:
        values.pop_back()


cdef int reduce(Cnf* cnf, Row* row, Tree& tree) except -1 nogil:
    cdef Values borders
    cdef vector[char] left_starts, right_starts
    cdef Branch* left
    cdef Branch* right
    cdef size_t i, c
    for i in reversed(range(row.parts.size(), tree.size())):
        left, right = &tree[tree[i].left], &tree[tree[i].right]
        borders.assign(1, row.bound.value() + 1)
        for c in range(1, tree[i].values.size()):
            borders.push_back(tree[i].values[c])
        mark_classes(cnf, left.values, right.values, borders, left_starts)
        mark_classes(cnf, right.values, left.values, borders, right_starts)
        keep_marked(left.values, left_starts)
        keep_marked(right.values, right_starts)
    return 0


cdef int lower_weights(Row* row, Tree& tree) except -1 nogil:
    """Lower each weight to the least of its class. Returns whether any changed."""
    cdef size_t part, term, c
    cdef bint changed = False
    for part in range(row.parts.size()):
        c = 0
        for term in range(row.parts[part].first, row.parts[part].end):
            while c + 1 < tree[part].values.size() and tree[part].values[c + 1] <= weight(row, term):
                c += 1
            changed |= tree[part].values[c] != weight(row, term)
            row.terms[term].weight = integer(tree[part].values[c])
    return changed


cdef int plan_rggt(Cnf* cnf, Row* row, Tree& tree) except -1 nogil:
    """This lowers the row's weights."""
    cdef int rounds = 0
    while True:
        sort_parts(row)
        plant(row, tree)
        if row.parts.size() <= MAX_RATED_PARTS:
            join_by_ratio(cnf, row, tree)
        else:
            join_evenly(tree, 0, row.parts.size())
            fill_values(cnf, row, tree, row.bound.value() + 1)
        reduce(cnf, row, tree)
        rounds += 1
        if rounds == MAX_REDUCTIONS or not lower_weights(row, tree):
            return 0
        tighten(row)


cdef int encode_rggt(Cnf* cnf, Row* row) except -1 nogil:
    cdef Tree tree
    require_narrow(row)
    plan_rggt(cnf, row, tree)
    return emit_tree(cnf, row, tree)
