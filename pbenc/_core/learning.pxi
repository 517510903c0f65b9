"""Recognises a row that is a group, so that an `Encoder` can use it for later rows."""

from .normalise cimport AT_MOST_ONE, CLAUSE, EXACTLY_ONE, GROUP, Inequality, Shape, list_raising, shape_of_sum
from .rows cimport EQUAL, UNEQUAL, Header

# from constraint.pxi: groups_add_nothing, list_clause
# from engine.pxd: Workspace

cdef enum:
    NO_GROUP = -1


cdef int written_group(Workspace* space, Header* header) except -2:
    """The kind of group that the row just encoded is, with its literals left in `space.lits`; or NO_GROUP."""
    if header.iff or header.conditions < header.end or header.op == UNEQUAL or space.merged.size() < 2:
        return NO_GROUP
    cdef Inequality* first = &space.inequalities[0]
    if header.op == EQUAL:
        if is_exactly_one(space, first, first + 1) or is_exactly_one(space, first + 1, first):
            return EXACTLY_ONE
        return NO_GROUP
    if shape_of_sum(space.merged, first) == CLAUSE and is_over_whole_group(space, first):
        return EXACTLY_ONE
    # Of two literals, "at least one" is rarely meant as a group of their negations.
    if first.negate and space.merged.size() == 2:
        return NO_GROUP
    return AT_MOST_ONE if is_at_most_one(space, first) else NO_GROUP


cdef int is_at_most_one(Workspace* space, Inequality* inequality) except -1:
    cdef Shape shape = shape_of_sum(space.merged, inequality)
    if shape == GROUP or shape == CLAUSE and space.merged.size() == 2:
        list_raising(space.merged, inequality.negate, space.lits)
        return True
    return False


cdef int is_exactly_one(Workspace* space, Inequality* at_most, Inequality* at_least) except -1:
    return shape_of_sum(space.merged, at_least) == CLAUSE and is_at_most_one(space, at_most)


cdef int is_over_whole_group(Workspace* space, Inequality* clause) except -1:
    list_clause(space, clause)
    if not groups_add_nothing(space):
        return False
    return space.row.known.claimed.size() == space.merged.size() and space.row.known.shares.size() == 1
