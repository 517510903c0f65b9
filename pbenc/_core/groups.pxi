"""The known groups and chains, and the greedy choice of those that a row uses."""

from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libcpp.algorithm cimport pop_heap, push_heap, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .integer cimport Term, variable

from pbenc._core import tuning

# from normalise.pxd: AT_MOST_ONE, EXACTLY_ONE, GROUPS_PER_VARIABLE, Group, Groups, Hit, Kind, MINOR_CHAIN, Member
# from normalise.pxd: Share, Slot, group_size, slot_of

cdef size_t LISTED_LITERALS = tuning.LISTED_LITERALS
cdef size_t LISTED_PER_TERM = tuning.LISTED_PER_TERM


cdef int remember(Groups* known, vector[int32_t]& lits, Kind kind) except -1 nogil:
    """Add a group or chain of distinct variables."""
    cdef size_t i, first = known.members.size()
    cdef int32_t group = known.groups.size()
    cdef Slot* slot
    make_slots(known, lits.size())
    if kind == AT_MOST_ONE or kind == EXACTLY_ONE:
        sort(lits.begin(), lits.end())
    known.groups.push_back(Group(first, first + lits.size(), kind, -1, 0))
    for i in range(lits.size()):
        slot = slot_of(known, variable(lits[i]))
        known.variables += slot.variable == 0
        known.members.push_back(Member(lits[i], group, slot.member))
        slot[0] = Slot(variable(lits[i]), first + i)
    return 0


cdef int make_slots(Groups* known, size_t extra) except -1 nogil:
    cdef vector[Slot] old
    cdef size_t i, size = max(<size_t>512, known.newest.size())
    if known.newest.empty():
        known.variables = 0
    while size < 2 * (known.variables + extra):
        size *= 2
    if size > known.newest.size():
        old.resize(size, Slot(0, -1))
        old.swap(known.newest)
        for i in range(old.size()):
            if old[i].variable:
                slot_of(known, old[i].variable)[0] = old[i]
    return 0


cdef void forget(Groups* known, size_t count) noexcept nogil:
    """Keep only the first `count` groups."""
    while known.groups.size() > count:
        while known.members.size() > known.groups.back().first:
            slot_of(known, variable(known.members.back().lit)).member = known.members.back().older
            known.members.pop_back()
        known.groups.pop_back()


cdef int partition(Groups* known, Term* terms, size_t size) except -1 nogil:
    """Share out terms over distinct variables: each time to the group that takes most, if that is two or more."""
    known.shares.clear()
    known.claimed.clear()
    known.queue.clear()
    known.taken.assign(size, False)
    if known.groups.empty():
        return 0
    collect_hits(known, terms, size)

    cdef int32_t group, hit
    cdef int64_t promised
    cdef size_t i, first
    for i in range(known.touched.size()):
        if known.groups[known.touched[i]].hits >= 2:
            enqueue(known, known.touched[i])
    while not known.queue.empty():
        pop_heap(known.queue.begin(), known.queue.end())
        promised, group = known.queue.back().first, -known.queue.back().second
        known.queue.pop_back()
        first = known.claimed.size()
        hit = known.groups[group].last_hit
        while hit >= 0:
            if not known.taken[known.hits[hit].term]:
                known.claimed.push_back(known.hits[hit])
            hit = known.hits[hit].older
        known.groups[group].hits = known.claimed.size() - first
        if merit(known, group) < promised:
            known.claimed.resize(first)
            if known.groups[group].hits >= 2:
                enqueue(known, group)
            continue
        for i in range(first, known.claimed.size()):
            assert not known.taken[known.claimed[i].term]
            known.taken[known.claimed[i].term] = True
        known.shares.push_back(Share(group, first, known.claimed.size()))
    return 0


cdef int collect_hits(Groups* known, Term* terms, size_t size) except -1 nogil:
    cdef size_t i
    cdef int64_t entry
    cdef int seen
    cdef Group* group
    for i in range(known.touched.size()):
        if <size_t>known.touched[i] < known.groups.size():
            known.groups[known.touched[i]].last_hit = -1
            known.groups[known.touched[i]].hits = 0
    known.touched.clear()
    known.hits.clear()
    known.hits.reserve(size)
    known.claimed.reserve(size)
    for i in range(size):
        entry = slot_of(known, variable(terms[i].lit)).member
        seen = 0
        while entry >= 0 and seen < GROUPS_PER_VARIABLE:
            group = &known.groups[known.members[entry].group]
            if group.hits == 0:
                known.touched.push_back(known.members[entry].group)
            known.hits.push_back(Hit(i, entry - group.first, known.members[entry].lit, group.last_hit))
            group.last_hit = known.hits.size() - 1
            group.hits += 1
            entry = known.members[entry].older
            seen += 1
    return 0


cdef inline int64_t merit(Groups* known, int32_t group) noexcept nogil:
    # A whole exactly-one group has one value fewer than an at-most-one group, and lowers the bound.
    cdef int64_t hits = known.groups[group].hits
    cdef Kind kind = known.groups[group].kind
    if kind == MINOR_CHAIN:
        return hits - INT32_MAX
    if kind == AT_MOST_ONE:
        return 2 * hits
    return 2 * hits + (3 if kind == EXACTLY_ONE and <size_t>hits == group_size(known, group) else 1)


cdef inline int enqueue(Groups* known, int32_t group) except -1 nogil:
    known.queue.push_back(pair[int64_t, int32_t](merit(known, group), -group))
    push_heap(known.queue.begin(), known.queue.end())
    return 0


cdef inline bint worth_listing(Groups* known, int32_t group, size_t in_row) noexcept nogil:
    """Whether a row may name the group's other literals. A huge group would make many short rows quadratic."""
    return group_size(known, group) <= LISTED_LITERALS + LISTED_PER_TERM * in_row
