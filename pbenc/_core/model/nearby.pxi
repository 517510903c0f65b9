"""Chooses the clauses that presolve gets to see. Most only tie an integer's literals, and would just cost it time."""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport variable
from ..rows cimport Header, Rows

from pbenc._core import tuning

cdef int32_t PRESOLVED_DISTANCE = 2  # in clauses from a counted literal; a group is a conflict at one or two removes
cdef size_t MAX_PRESOLVED_CLAUSES = 200_000  # so that presolve stays quicker than loading the model


cdef int move_nearby(Rows clauses, Rows rows, const vector[int32_t]& counted, int32_t top) except -1:
    """Move to `rows` the units, and the clauses nearest to the counted variables."""
    cdef vector[int32_t] distance  # by variable
    cdef vector[char] is_moved
    cdef Header* header
    cdef size_t row, i, first, kept = 0, end = 0, room = MAX_PRESOLVED_CLAUSES
    cdef int32_t step, reach = PRESOLVED_DISTANCE
    cdef bint is_small = clauses.headers.size() <= <size_t>tuning.ALWAYS_PRESOLVED
    distance.resize(top + 1, reach)
    is_moved.resize(clauses.headers.size(), is_small)
    for i in range(counted.size()):
        distance[counted[i]] = 0
    for step in range(reach):
        if counted.empty():
            break
        for row in range(clauses.headers.size()):
            header = &clauses.headers[row]
            if room and not is_moved[row] and is_within(clauses, header, distance, step):
                is_moved[row], room = True, room - 1
                for i in range(header.first, header.end):
                    distance[variable(clauses.terms[i].lit)] = min(distance[variable(clauses.terms[i].lit)], step + 1)
    for row in range(clauses.headers.size()):
        header, first = &clauses.headers[row], end
        if is_moved[row] or header.end - header.first <= 1:
            for i in range(header.first, header.end):
                rows.push(clauses.terms[i].lit, clauses.terms[i].weight)
            rows.close(rows.terms.size(), header.op, header.bound, 0, header.line)
            continue
        for i in range(header.first, header.end):
            clauses.terms[end].lit = clauses.terms[i].lit
            end += 1
        header.first, header.conditions, header.end = first, end, end
        clauses.headers[kept] = header[0]
        kept += 1
    clauses.terms.resize(end)
    clauses.headers.resize(kept)
    return 0


cdef bint is_within(Rows clauses, Header* header, const vector[int32_t]& distance, int32_t step) noexcept:
    cdef size_t i
    for i in range(header.first, header.end):
        if distance[variable(clauses.terms[i].lit)] <= step:
            return True
    return False
