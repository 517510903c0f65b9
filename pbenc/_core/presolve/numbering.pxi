"""Presolve has arrays by variable, and a caller's ids may be anywhere up to 2^31. So a batch is numbered from 1."""

from libc.stdint cimport int32_t
from libcpp.algorithm cimport lower_bound, sort, unique
from libcpp.vector cimport vector

from ..integer cimport variable
from ..rows cimport Rows

from array import array


def number_densely(list all_rows):
    """Relabel the rows in place, keeping the order of their variables. Returns the former id of each."""
    cdef vector[int32_t] ids
    cdef Rows rows
    cdef size_t i
    ids.push_back(0)
    for rows in all_rows:
        for i in range(rows.terms.size()):
            ids.push_back(variable(rows.terms[i].lit))
        for i in range(rows.headers.size()):
            if rows.headers[i].iff:
                ids.push_back(variable(rows.headers[i].iff))
    sort(ids.begin(), ids.end())
    ids.erase(unique(ids.begin(), ids.end()), ids.end())
    for rows in all_rows:
        rows.top = 0  # which may have counted a variable that is in no row, such as a matrix's column of zeros
        for i in range(rows.terms.size()):
            rows.terms[i].lit = dense_literal(ids, rows.terms[i].lit, &rows.top)
        for i in range(rows.headers.size()):
            rows.headers[i].iff = dense_literal(ids, rows.headers[i].iff, &rows.top)
    return array("i", (<char*>ids.data())[:ids.size() * sizeof(int32_t)])


cdef inline int32_t dense_literal(vector[int32_t]& ids, int32_t lit, int32_t* top) noexcept:
    cdef int32_t var = variable(lit)
    if <size_t>ids.back() >= ids.size():
        var = lower_bound(ids.begin(), ids.end(), var) - ids.begin()
    top[0] = max(top[0], var)
    return var if lit >= 0 else -var
