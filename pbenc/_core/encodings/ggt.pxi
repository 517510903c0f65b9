"""GGT: the generalised generalised totalizer (Bofill, Coll, Suy and Villaret, 2019).

A balanced tree with one leaf for each part, and a variable for each sum of a node that the bound depends on.
The clauses are in totalizer.pxi. Size: O(N K^2). Arc consistent for positive weights and at-most-one groups.

An equality bounds one tree from both sides. With a' and b' the values after a and b, it adds:

    not L_a' and not R_b' -> not (the first value above a + b)
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport upper_bound

from ..cnf cimport Cnf, require
from ..normalise cimport Row, require_narrow, sort_parts

# from totalizer.pxi: Branch, Tree, emit_tree, fill_values, join_evenly, plant
# from tree_meanings.pxi: mean_subtree, restate_by_runs


cdef int encode_ggt(Cnf* cnf, Row* row) except -1 nogil:
    cdef Tree tree
    require_narrow(row)
    plan_ggt(cnf, row, tree, row.bound.value() + 1)
    emit_tree(cnf, row, tree)
    if cnf.is_certified:
        restate_by_runs(cnf, row)
        mean_subtree(cnf, tree, tree.size() - 1, 0)
    return 0


cdef int plan_ggt(Cnf* cnf, Row* row, Tree& tree, int64_t needed) except -1 nogil:
    """A partial sum that the rest of the row cannot take up to `needed` counts as 0."""
    sort_parts(row)
    plant(row, tree)
    join_evenly(tree, 0, row.parts.size())
    return fill_values(cnf, row, tree, needed)


cdef int emit_equality(Cnf* cnf, Row* row, Tree& tree) except -1 nogil:
    """For a narrow row whose parts are single literals, with a tree that needs the bound itself."""
    cdef size_t i
    emit_tree(cnf, row, tree)
    for i in range(row.parts.size(), tree.size()):
        emit_downwards(cnf, &tree[i], &tree[tree[i].left], &tree[tree[i].right])
    return require(cnf, literal_of(&tree.back(), 1), 0, 0)


cdef int emit_downwards(Cnf* cnf, Branch* parent, Branch* left, Branch* right) except -1 nogil:
    """Under the row's conditions, since a sum above the bound has no value. A higher pair can stand for a lower."""
    cdef size_t a, b, above
    cdef int64_t least
    for a in range(left.values.size()):
        for b in range(right.values.size()):
            least = left.values[a] + right.values[b]
            above = upper_bound(parent.values.begin(), parent.values.end(), least) - parent.values.begin()
            if above == parent.values.size():
                break
            if a + 1 < left.values.size() and left.values[a + 1] + right.values[b] < parent.values[above]:
                continue
            if b + 1 == right.values.size() or left.values[a] + right.values[b + 1] >= parent.values[above]:
                require(cnf, literal_of(left, a + 1), literal_of(right, b + 1), -parent.lits[above])
    return 0


cdef inline int32_t literal_of(Branch* node, size_t index) noexcept nogil:
    return node.lits[index] if index < node.lits.size() else 0
