"""An output of GSWC or GGT means that a stretch of the parts weighs at least its value."""

from libc.stdint cimport int64_t

from ..cnf cimport Cnf
from ..integer cimport integer
from ..normalise cimport Row

# from restating.pxi: mean_parts_reach, note_runs, restate_parts
# from totalizer.pxi: Branch, Tree


cdef int restate_by_runs(Cnf* cnf, Row* row) except -1 nogil:
    cdef size_t part
    restate_parts(cnf, row, False)
    for part in range(row.parts.size()):
        note_runs(cnf, row, part, False)
    return 0


cdef int64_t mean_subtree(Cnf* cnf, Tree& tree, int64_t node, int64_t first) except -1 nogil:
    """Its leaves are the parts from `first` on. Returns the part after them."""
    cdef Branch* branch = &tree[node]
    cdef size_t c
    if branch.left < 0:
        return first + 1
    cdef int64_t end = mean_subtree(cnf, tree, branch.right, mean_subtree(cnf, tree, branch.left, first))
    for c in range(1, branch.values.size()):
        mean_parts_reach(cnf, branch.lits[c], first, end, integer(branch.values[c]))
    return end
