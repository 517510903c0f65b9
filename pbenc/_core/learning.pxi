"""Recognises a row that is a group, so that an `Encoder` can use it for later rows."""

from .normalise cimport AT_MOST_ONE, CLAUSE, EXACTLY_ONE, GROUP, Inequality, Shape, list_raising, shape_of_sum
from .rows cimport EQUAL, UNEQUAL, Header

# from constraint.pxi: groups_add_nothing, list_clause
# from engine.pxd: Task

cdef enum:
    NO_GROUP = -1


cdef int written_group(Task* task, Header* header) except -2:
    """The kind of group that the row just encoded is, with its literals left in `task.lits`; or NO_GROUP."""
    if header.iff or header.conditions < header.end or header.op == UNEQUAL or task.merged.size() < 2:
        return NO_GROUP
    cdef Inequality* first = &task.inequalities[0]
    if header.op == EQUAL:
        if is_exactly_one(task, first, first + 1) or is_exactly_one(task, first + 1, first):
            return EXACTLY_ONE
        return NO_GROUP
    if shape_of_sum(task.merged, first) == CLAUSE and is_over_whole_group(task, first):
        return EXACTLY_ONE
    # Of two literals, "at least one" is rarely meant as a group of their negations.
    if first.negate and task.merged.size() == 2:
        return NO_GROUP
    return AT_MOST_ONE if is_at_most_one(task, first) else NO_GROUP


cdef int is_at_most_one(Task* task, Inequality* inequality) except -1:
    cdef Shape shape = shape_of_sum(task.merged, inequality)
    if shape == GROUP or shape == CLAUSE and task.merged.size() == 2:
        list_raising(task.merged, inequality.negate, task.lits)
        return True
    return False


cdef int is_exactly_one(Task* task, Inequality* at_most, Inequality* at_least) except -1:
    return shape_of_sum(task.merged, at_least) == CLAUSE and is_at_most_one(task, at_most)


cdef int is_over_whole_group(Task* task, Inequality* clause) except -1:
    list_clause(task, clause)
    if not groups_add_nothing(task):
        return False
    return task.row.known.claimed.size() == task.merged.size() and task.row.known.shares.size() == 1
