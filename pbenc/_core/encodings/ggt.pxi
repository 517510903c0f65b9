"""GGT: the generalised generalised totalizer (Bofill, Coll, Suy and Villaret, 2019).

A balanced tree with one leaf for each part, and a variable for each sum of a node that the bound depends on.
The clauses are in totalizer.pxi. Size: O(N K^2). Arc consistent for positive weights and at-most-one groups.
"""

from ..cnf cimport Cnf
from ..normalise cimport Row, require_narrow, sort_parts

# from totalizer.pxi: Tree, emit_tree, fill_values, join_evenly, plant


cdef int encode_ggt(Cnf* cnf, Row* row) except -1 nogil:
    cdef Tree tree
    require_narrow(row)
    sort_parts(row)
    plant(row, tree)
    join_evenly(tree, 0, row.parts.size())
    fill_values(cnf, row, tree)
    return emit_tree(cnf, row, tree)
