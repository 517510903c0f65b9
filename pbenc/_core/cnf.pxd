from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

ctypedef pair[int32_t, int32_t] IdRange


cdef struct Helper:
    uint64_t key
    size_t first  # of its members in Cnf.helper_members
    int32_t size
    int32_t var
    int32_t older  # the next helper in the same hash bucket, or -1
    int roles


cdef struct Mark:
    size_t size
    int64_t count
    int32_t top
    size_t helpers
    size_t role_changes


# The formula under construction: all that an encoding may touch.
cdef cppclass Cnf:
    int32_t* data  # zero-terminated clauses
    size_t size
    size_t capacity
    size_t checkpoint  # writing past it calls make_room, which also polls
    int64_t count

    int32_t top
    int32_t last_free  # ids up to here are known not to be blocked
    vector[IdRange] blocked  # sorted by start

    vector[int32_t] guard  # the negated conditions, added to each clause that restricts the inputs
    int64_t max_count  # passing it is an error
    int64_t preferred_count  # `auto` stays under it if it can
    int64_t work
    int64_t next_poll
    int64_t max_work
    const char* method  # the encoding that ran

    vector[Helper] helpers
    vector[int32_t] helper_members
    vector[int32_t] helper_buckets
    vector[pair[int32_t, int]] role_changes  # undo log: a helper and its earlier roles


cdef int make_room(Cnf* cnf, size_t extra) except -1 nogil
cdef int poll(Cnf* cnf) except -1 nogil
cdef int skip_blocked(Cnf* cnf) except -1 nogil
cdef int refuse_size() except -1 nogil
cdef int refuse_width() except -1 nogil
cdef void set_budget(Cnf* cnf, int64_t clauses, bint strict) noexcept nogil
cdef Mark mark(Cnf* cnf) noexcept nogil
cdef void roll_back(Cnf* cnf, Mark start) noexcept nogil
cdef int write_clause(Cnf* cnf, const int32_t* lits, size_t size, bint guarded) except -1 nogil


cdef inline int32_t new_var(Cnf* cnf) except 0 nogil:
    if cnf.top >= cnf.last_free:
        skip_blocked(cnf)
    cnf.top += 1
    return cnf.top


cdef inline int spend(Cnf* cnf, int64_t steps) except -1 nogil:
    """Account for work that emits no clause, so that it too can be interrupted and refused."""
    cnf.work += steps
    if cnf.work > cnf.next_poll:
        poll(cnf)
    return 0


# A literal 0 is left out of a clause: it stands for a true premise or a false conclusion.

cdef inline int define4(Cnf* cnf, int32_t a, int32_t b, int32_t c, int32_t d) except -1 nogil:
    if cnf.size + 5 > cnf.checkpoint:
        make_room(cnf, 5)
    cdef int32_t* out = cnf.data + cnf.size
    out[0] = a
    out += a != 0
    out[0] = b
    out += b != 0
    out[0] = c
    out += c != 0
    out[0] = d
    out += d != 0
    out[0] = 0
    cnf.size = out + 1 - cnf.data
    cnf.count += 1
    return 0


cdef inline int define(Cnf* cnf, int32_t a, int32_t b, int32_t c) except -1 nogil:
    """A clause that only defines auxiliary variables, and so holds whatever the conditions."""
    return define4(cnf, a, b, c, 0)


cdef inline int require(Cnf* cnf, int32_t a, int32_t b, int32_t c) except -1 nogil:
    """A clause that restricts the inputs, and so holds only under the conditions."""
    if cnf.guard.empty():
        return define4(cnf, a, b, c, 0)
    cdef int32_t[3] lits = [a, b, c]
    return write_clause(cnf, lits, 3, True)


cdef inline int define_all(Cnf* cnf, vector[int32_t]& lits) except -1 nogil:
    return write_clause(cnf, lits.data(), lits.size(), False)


cdef inline int require_all(Cnf* cnf, vector[int32_t]& lits) except -1 nogil:
    return write_clause(cnf, lits.data(), lits.size(), True)


# helpers.pxi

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
