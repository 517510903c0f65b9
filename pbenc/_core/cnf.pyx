"""The slow paths of the formula under construction: growth, ids, budgets and rollback."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, INT64_MAX
from libc.stdlib cimport realloc

from pbenc._core import tuning
from pbenc.errors import EncodingTooLargeError

# from table.pxi: table_length, truncate

cdef int64_t FREE_STEPS = 2**27  # of about a nanosecond, that any encoding may take before it is refused
cdef int64_t STEPS_PER_CLAUSE = 12  # and more for each allowed clause, so that work grows no faster than output
cdef int64_t POLL_STEPS = 2**23  # between looks at the limits and at Ctrl-C, which is about a hundredth of a second
cdef size_t POLL_INTS = tuning.POLL_INTS

include "table.pxi"
include "helpers.pxi"


class OverBudget(Exception):
    """The encoding needs more clauses, or more work, than it was allowed."""


class TooWide(Exception):
    """The encoding works in 64 bits and the row does not fit."""


cdef int refuse_size() except -1 nogil:
    with gil:
        raise OverBudget


cdef int refuse_width() except -1 nogil:
    with gil:
        raise TooWide


cdef int poll(Cnf* cnf) except -1 nogil:
    cnf.next_poll = cnf.work + POLL_STEPS
    if cnf.count > cnf.max_count or cnf.work > cnf.max_work:
        refuse_size()
    with gil:
        PyErr_CheckSignals()
    return 0


cdef int make_room(Cnf* cnf, size_t extra) except -1 nogil:
    cdef size_t capacity = cnf.capacity
    cdef void* grown
    if cnf.size >= POLL_INTS:
        poll(cnf)
    if cnf.size + extra > capacity:
        capacity = max(cnf.size + extra + 1024, capacity + (capacity if capacity < 1 << 26 else capacity // 4))
        grown = realloc(cnf.data, capacity * sizeof(int32_t))
        if grown == NULL:
            with gil:
                raise MemoryError(f"no memory for more than {cnf.count:,} clauses")
        cnf.data = <int32_t*>grown
        cnf.capacity = capacity
    cnf.checkpoint = min(capacity, cnf.size + extra + POLL_INTS)
    return 0


cdef int skip_blocked(Cnf* cnf) except -1 nogil:
    """Move `top` so that the id after it is free."""
    cdef size_t i
    cnf.last_free = INT32_MAX
    for i in range(cnf.blocked.size()):
        if cnf.blocked[i].first - 1 > cnf.top:
            cnf.last_free = cnf.blocked[i].first - 1
            break
        cnf.top = max(cnf.top, cnf.blocked[i].second)
    if cnf.top == INT32_MAX:
        with gil:
            raise EncodingTooLargeError(f"no variable id is left: ids end at {INT32_MAX}, auxiliaries included")
    return 0


cdef void set_budget(Cnf* cnf, Budget budget) noexcept nogil:
    cnf.budget = budget
    cnf.preferred_count = cnf.count + budget.clauses
    cnf.max_count = cnf.preferred_count if budget.is_strict else INT64_MAX
    cnf.max_work = FREE_STEPS + STEPS_PER_CLAUSE * budget.clauses if budget.is_strict else INT64_MAX
    cnf.work = 0
    cnf.next_poll = POLL_STEPS


cdef void lift_budget(Cnf* cnf) noexcept nogil:
    """Between rows, nothing is refused."""
    set_budget(cnf, Budget(0, False, 0, 0))


cdef Mark mark(Cnf* cnf) noexcept nogil:
    return Mark(
        cnf.size, cnf.count, cnf.top, table_length(&cnf.helpers), table_length(&cnf.cache), cnf.role_changes.size(),
        cnf.trace.terms.size(), cnf.trace.notes.size(),
    )


cdef void roll_back(Cnf* cnf, Mark start) noexcept nogil:
    cnf.size, cnf.count, cnf.top = start.size, start.count, start.top
    cnf.checkpoint = cnf.last_free = 0
    while cnf.role_changes.size() > start.role_changes:
        content(&cnf.helpers, cnf.role_changes.back().first)[1] = cnf.role_changes.back().second
        cnf.role_changes.pop_back()
    truncate(&cnf.helpers, start.helpers)
    truncate(&cnf.cache, start.cache)
    # The prover may have taken and cleared them since.
    cnf.trace.terms.resize(min(start.traced_terms, cnf.trace.terms.size()))
    cnf.trace.notes.resize(min(start.notes, cnf.trace.notes.size()))


cdef int write_clause(Cnf* cnf, const int32_t* lits, size_t size, bint guarded) except -1 nogil:
    cdef size_t i, room = size + cnf.guard.size() + 1
    if cnf.size + room > cnf.checkpoint:
        make_room(cnf, room)
    cdef int32_t* out = cnf.data + cnf.size
    if guarded:
        for i in range(cnf.guard.size()):
            out[0] = cnf.guard[i]
            out += 1
    for i in range(size):
        out[0] = lits[i]
        out += lits[i] != 0
    out[0] = 0
    cnf.size = out + 1 - cnf.data
    cnf.count += 1
    return 0
