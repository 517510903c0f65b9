"""Variables that mean "one of these literals is true", shared by all constraints of a formula.

Their clauses are never guarded, and each direction is emitted once, when first needed.
"""

from libc.stdint cimport int32_t
from libcpp.algorithm cimport is_sorted, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .proofs.trace cimport GATE, note_any_of

# from cnf.pxd: Cnf, DOWN, UP, content, define, new_var
# from cnf.pyx: write_clause
# from table.pxi: add_entry, find_entry


cdef int32_t helper(Cnf* cnf, vector[int32_t]& members, int roles, int* new_roles) except 0 nogil:
    """The helper for `members`, which this sorts. `new_roles` receives those of `roles` that it lacked."""
    new_roles[0] = 0
    if cnf.is_parsimonious:
        roles |= UP | DOWN
    if members.size() == 1:
        return members[0]
    if not is_sorted(members.begin(), members.end()):
        sort(members.begin(), members.end())
    cdef size_t i
    cdef int32_t index = find_entry(&cnf.helpers, members)
    cdef int32_t[2] fresh
    cdef int32_t* known
    if index < 0:
        fresh[0], fresh[1] = new_var(cnf), 0
        add_entry(&cnf.helpers, members, fresh, 2)
        known = content(&cnf.helpers, cnf.helpers.entries.size() - 1)
        if cnf.is_certified:
            note_any_of(&cnf.trace, GATE, fresh[0], members.data(), members.size(), 1)
    else:
        known = content(&cnf.helpers, index)
        if roles & ~known[1]:
            cnf.role_changes.push_back(pair[int32_t, int](index, known[1]))
    cdef int32_t y = known[0]
    new_roles[0] = roles & ~known[1]
    known[1] |= roles
    if new_roles[0] & UP:
        for i in range(members.size()):
            define(cnf, -members[i], y, 0)
    if new_roles[0] & DOWN:
        members.push_back(-y)
        write_clause(cnf, members.data(), members.size(), False)
        members.pop_back()
    return y
