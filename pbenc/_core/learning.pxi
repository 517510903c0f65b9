"""Recognises a row that is a group, so that an `Encoder` can use it for later rows."""

from .normalise cimport (
    AT_MOST_ONE, CLAUSE, EXACTLY_ONE, GROUP, Groups, Inequality, Normalised, Share, group_size, is_chain, list_raising,
    partition,
)
from .rows cimport EQUAL, UNEQUAL

# from engine.pxd: Workspace

cdef enum:
    NO_GROUP = -1

# How the groups that a clause meets twice lie in it.
cdef enum Inside:
    PARTLY  # with the clause, they then propagate less than they imply
    WHOLLY
    AS_ONE_GROUP  # which is all of the clause


cdef int list_group(Workspace* space) except -2:
    """Put the literals of the row just encoded in `space.lits`, and return its kind of group; or NO_GROUP."""
    cdef Normalised* row = &space.normalised
    cdef Inequality* first = &row.inequalities[0]
    cdef size_t side
    if first.truth or row.conditions < row.end or first.op == UNEQUAL or row.merged.size() < 2:
        return NO_GROUP
    if first.op == EQUAL:
        for side in range(2):
            if is_at_most_one(row, first + side) and first[1 - side].shape == CLAUSE:
                list_raising(row, first + side, 1, space.lits)
                return EXACTLY_ONE
        return NO_GROUP
    if first.shape == CLAUSE:
        list_raising(row, first, -1, space.lits)
        if groups_inside(space) == AS_ONE_GROUP:
            return EXACTLY_ONE
    # Of two literals, "at least one" is rarely meant as a group of their negations.
    if not is_at_most_one(row, first) or first.negate and row.merged.size() == 2:
        return NO_GROUP
    list_raising(row, first, 1, space.lits)
    return AT_MOST_ONE


cdef inline bint is_at_most_one(Normalised* row, Inequality* inequality) noexcept:
    return inequality.shape == GROUP or inequality.shape == CLAUSE and row.merged.size() == 2


cdef int groups_inside(Workspace* space) except -1 nogil:
    """For the clause in `space.lits`."""
    cdef Groups* known = space.row.known
    cdef Share* share
    cdef size_t i
    partition(known, space.normalised.merged.data(), space.normalised.merged.size())
    for i in range(known.shares.size()):
        share = &known.shares[i]
        if is_chain(known, share.group) or share.end - share.first != group_size(known, share.group):
            return PARTLY
    for i in range(known.claimed.size()):
        if known.claimed[i].lit != space.lits[known.claimed[i].term]:
            return PARTLY
    return AS_ONE_GROUP if known.shares.size() == 1 and known.claimed.size() == space.lits.size() else WHOLLY
