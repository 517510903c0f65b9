from libc.stdint cimport int32_t, int64_t
from libcpp.pair cimport pair
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from .integer cimport Term


cdef struct Group:
    size_t first  # its literals are members[first:end], sorted
    size_t end
    bint exact  # exactly-one
    int32_t last_hit  # while a row is partitioned: its newest hit, or -1
    int32_t hits


cdef struct Member:
    int32_t lit
    int32_t group
    int64_t older  # the same variable's entry in an older group, or -1


cdef struct Hit:
    int32_t term
    int32_t lit  # as the group has it
    int32_t older


# Terms of one row that one group takes: claimed[first:end].
cdef struct Share:
    int32_t group
    size_t first
    size_t end


cdef cppclass Groups:
    vector[Group] groups
    vector[Member] members
    unordered_map[int32_t, int64_t] newest  # variable -> its entry in members

    # The result of `partition`.
    vector[Share] shares
    vector[Hit] claimed
    vector[char] taken  # by term

    vector[Hit] hits
    vector[int32_t] touched
    vector[pair[int64_t, int32_t]] queue


cdef int remember(Groups* known, vector[int32_t]& lits, bint exact) except -1 nogil
cdef void forget(Groups* known, size_t count) noexcept nogil
cdef int partition(Groups* known, Term* terms, size_t size) except -1 nogil


cdef inline size_t group_size(Groups* known, int32_t group) noexcept nogil:
    return known.groups[group].end - known.groups[group].first


cdef inline bint worth_listing(Groups* known, int32_t group, size_t in_row) noexcept nogil:
    """Whether a row may name the group's other literals. A huge group would make many short rows quadratic."""
    return group_size(known, group) <= 64 + 8 * in_row
