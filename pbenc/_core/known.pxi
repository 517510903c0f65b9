"""Looks up the groups and chains that an engine remembers."""

from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from .integer cimport Integer, integer, variable
from .normalise cimport CHAIN, EXACTLY_ONE, GROUPS_PER_VARIABLE, MINOR_CHAIN, Group, Groups, Kind, group_size, slot_of
from .rows cimport EQUAL, LESS, Rows

cdef enum:
    RECENT_GROUPS = 8


cdef int is_known(Groups* known, vector[int32_t]& lits, Kind kind) except -1:
    """Whether it is among the newest groups of its first variable. Each batch states its groups again."""
    cdef int64_t entry = -1 if known.groups.empty() else slot_of(known, variable(lits[0])).member
    cdef size_t i
    cdef Group* group
    if kind != CHAIN and kind != MINOR_CHAIN:
        sort(lits.begin(), lits.end())
    for _ in range(RECENT_GROUPS):
        if entry < 0:
            break
        group = &known.groups[known.members[entry].group]
        if group.kind == kind and group.end - group.first == lits.size():
            i = 0
            while i < lits.size() and known.members[group.first + i].lit == lits[i]:
                i += 1
            if i == lits.size():
                return True
        entry = known.members[entry].older
    return False


cdef tuple groups_of(Groups* known, Rows rows, int64_t literals):
    cdef Rows groups = Rows(), chains = Rows(), found
    cdef unordered_set[int32_t] seen
    cdef Integer one = integer(1)
    cdef Group* group
    cdef int64_t entry, depth, size
    cdef int32_t index
    cdef size_t i, member
    if known.groups.empty():
        return groups, chains
    for i in range(rows.terms.size()):
        entry, depth = slot_of(known, variable(rows.terms[i].lit)).member, 0
        while entry >= 0 and depth < GROUPS_PER_VARIABLE and literals > 0:
            index = known.members[entry].group
            group = &known.groups[index]
            size = group_size(known, index)
            if group.kind != MINOR_CHAIN and size <= literals and seen.insert(index).second:
                found, literals = chains if group.kind == CHAIN else groups, literals - size
                for member in range(group.first, group.end):
                    found.push(known.members[member].lit, one)
                found.close(found.terms.size(), EQUAL if group.kind == EXACTLY_ONE else LESS | EQUAL, one, 0, 0)
            entry, depth = known.members[entry].older, depth + 1
    return groups, chains
