from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .cnf cimport Cnf

# What the clauses emitted so far say about a helper y for the set S.
cdef enum:
    UP = 1  # x -> y for each x in S
    DOWN = 2  # y -> some x in S
    EXCLUDES = 4  # y -> no other literal of the group (emitted by the caller)
    COVERS = 8  # no other literal of an exactly-one group -> y (emitted by the caller)

cdef int32_t helper(Cnf* cnf, vector[int32_t]& members, int roles, int* new_roles) except 0 nogil


cdef inline int32_t any_of(Cnf* cnf, vector[int32_t]& members) except 0 nogil:
    cdef int new_roles
    return members[0] if members.size() == 1 else helper(cnf, members, UP, &new_roles)
