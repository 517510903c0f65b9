"""At-most-one, arc consistent at every size.

Up to 5 literals: one clause for each pair. Up to 32: three at a time are replaced by a commander variable
that each of them implies, 3n - 6 clauses. Above: Chen's product encoding, in which each literal implies a row
and a column of a grid, with at most one of either, 2n + O(sqrt n) clauses.
"""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .cnf cimport Cnf, define, define_down, new_var, require

from pbenc._core import tuning

cdef size_t MAX_PAIRWISE = tuning.MAX_PAIRWISE
cdef size_t MAX_COMMANDER = tuning.MAX_COMMANDER


cdef int at_most_one(Cnf* cnf, vector[int32_t]& lits) except -1 nogil:
    if lits.size() <= MAX_PAIRWISE:
        return pairwise(cnf, lits.data(), lits.size())
    if lits.size() <= MAX_COMMANDER:
        return commanders(cnf, lits)
    return product(cnf, lits)


cdef int pairwise(Cnf* cnf, const int32_t* lits, size_t size) except -1 nogil:
    cdef size_t i, j
    for i in range(size):
        for j in range(i + 1, size):
            require(cnf, -lits[i], -lits[j], 0)
    return 0


cdef int commanders(Cnf* cnf, vector[int32_t]& lits) except -1 nogil:
    cdef vector[int32_t] queue
    cdef size_t i, head = 0
    queue.assign(lits.begin(), lits.end())
    while queue.size() - head > 4:
        pairwise(cnf, &queue[head], 3)
        queue.push_back(new_var(cnf))
        for i in range(head, head + 3):
            define(cnf, -queue[i], queue.back(), 0)
        define_down(cnf, queue.back(), &queue[head], 3, 1)
        head += 3
    return pairwise(cnf, &queue[head], queue.size() - head)


cdef int product(Cnf* cnf, vector[int32_t]& lits) except -1 nogil:
    cdef vector[int32_t] rows, columns
    cdef size_t i
    while columns.size() * columns.size() < lits.size():
        columns.push_back(new_var(cnf))
    for i in range(lits.size()):
        if i % columns.size() == 0:
            rows.push_back(new_var(cnf))
        define(cnf, -lits[i], rows.back(), 0)
        define(cnf, -lits[i], columns[i % columns.size()], 0)
    for i in range(columns.size()):
        define_down(cnf, columns[i], &lits[i], lits.size() - i, columns.size())
    for i in range(rows.size()):
        define_down(cnf, rows[i], &lits[i * columns.size()], min(columns.size(), lits.size() - i * columns.size()), 1)
    at_most_one(cnf, rows)
    return at_most_one(cnf, columns)
