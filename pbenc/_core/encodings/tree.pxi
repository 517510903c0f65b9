"""The shape of a tree over a row's parts, and whether an encoding may sort them by weight.

A tree's auxiliaries add up neighbouring parts. If those are neighbours in the problem, a learnt clause can say "this
corner needs three"; otherwise the solver enumerates (Reeves, Filipe, Hsu, Martins and Heule, 2025).

A part's path spells the way from the root of presolve's tree, one bit a fork, from the high bits down. Paths rise
along the row, so any subset of the parts has a tree of its own: it forks at the highest bit in which they differ.
Parts with one path, as all of a single call have, are halved in the order that they were written.
"""

from libc.stdint cimport int32_t
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector

from ..normalise cimport Row


cdef inline size_t left_size(const int32_t* paths, size_t size) noexcept nogil:
    """How many of two or more leaves are in the left branch."""
    cdef int32_t differing = paths[0] ^ paths[size - 1]
    if differing == 0:
        return size // 2
    while differing & (differing - 1):
        differing &= differing - 1
    return lower_bound(paths, paths + size, paths[size - 1] & -differing) - paths


cdef int list_paths(Row* row, vector[int32_t]& paths) except -1 nogil:
    cdef size_t i
    paths.resize(row.parts.size())
    for i in range(row.parts.size()):
        paths[i] = row.parts[i].path
    return 0
