"""Variables that mean "one of these literals is true", shared by all constraints of a formula.

Their clauses are never guarded, and each direction is emitted once, when first needed.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcmp
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair


cdef int32_t helper(Cnf* cnf, vector[int32_t]& members, int roles, int* new_roles) except 0 nogil:
    """The helper for `members`, which this sorts. `new_roles` receives those of `roles` that it lacked."""
    new_roles[0] = 0
    if members.size() == 1:
        return members[0]
    sort(members.begin(), members.end())
    cdef size_t i, known = cnf.helpers.size()
    cdef int32_t index = find_or_add(cnf, members)
    cdef int32_t y = cnf.helpers[index].var
    new_roles[0] = roles & ~cnf.helpers[index].roles
    if new_roles[0] and <size_t>index < known:
        cnf.role_changes.push_back(pair[int32_t, int](index, cnf.helpers[index].roles))
    cnf.helpers[index].roles |= roles
    if new_roles[0] & UP:
        for i in range(members.size()):
            define(cnf, -members[i], y, 0)
    if new_roles[0] & DOWN:
        members.push_back(-y)
        write_clause(cnf, members.data(), members.size(), False)
        members.pop_back()
    return y


cdef int32_t find_or_add(Cnf* cnf, vector[int32_t]& members) except -1 nogil:
    cdef uint64_t key = 0
    cdef size_t i, size = members.size()
    for i in range(size):
        key = (key + <uint64_t>members[i]) * 0x9E3779B97F4A7C15ULL
        key ^= key >> 29
    if cnf.helpers.size() >= cnf.helper_buckets.size():
        rehash(cnf)

    cdef size_t bucket = key & (cnf.helper_buckets.size() - 1)
    cdef int32_t index = cnf.helper_buckets[bucket]
    cdef Helper* found
    while index >= 0:
        found = &cnf.helpers[index]
        if found.key == key and <size_t>found.size == size:
            if memcmp(&cnf.helper_members[found.first], members.data(), size * sizeof(int32_t)) == 0:
                return index
        index = found.older

    cdef Helper added = Helper(key, cnf.helper_members.size(), size, new_var(cnf), cnf.helper_buckets[bucket], 0)
    for i in range(size):
        cnf.helper_members.push_back(members[i])
    cnf.helpers.push_back(added)
    cnf.helper_buckets[bucket] = cnf.helpers.size() - 1
    return cnf.helpers.size() - 1


cdef int rehash(Cnf* cnf) except -1 nogil:
    # Oldest first, so that each bucket lists its newest helper first, as rollback needs.
    cdef vector[int32_t] buckets
    buckets.resize(max(<size_t>256, 4 * cnf.helper_buckets.size()), -1)
    cdef size_t i, bucket
    for i in range(cnf.helpers.size()):
        bucket = cnf.helpers[i].key & (buckets.size() - 1)
        cnf.helpers[i].older = buckets[bucket]
        buckets[bucket] = i
    cnf.helper_buckets.swap(buckets)
    return 0
