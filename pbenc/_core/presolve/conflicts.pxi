"""Which literals cannot be true together: read from binary clauses, or found by probing.

A probe sets one literal and propagates all rows, so it also finds the pairs that overflow a row.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort, unique
from libcpp.vector cimport vector

from ..integer cimport Term, variable
from ..rows cimport Header

from pbenc._core import tuning

cdef int64_t STEPS_PER_PROBE = tuning.STEPS_PER_PROBE


cdef struct Occurrence:
    size_t row
    int64_t weight


cdef inline size_t slot(int32_t lit) noexcept:
    return 2 * <size_t>lit if lit > 0 else 2 * <size_t>(-lit) + 1


cdef class ConflictGraph:
    cdef Inequalities problem
    cdef int64_t budget  # steps left; once it is negative no literal has neighbours

    cdef vector[size_t] starts  # by literal: its range of occurrences
    cdef vector[Occurrence] occurrences
    cdef vector[int64_t] slack
    cdef vector[char] is_true  # by literal
    cdef vector[int32_t] trail
    cdef size_t propagated

    cdef bint probing
    cdef vector[vector[int32_t]] lists
    cdef vector[int32_t] list_of  # by literal: 1 + its index in lists, or 0

    def __cinit__(self, Inequalities problem not None, int32_t top):
        cdef size_t row, i
        cdef vector[Term]* terms = &problem.rows.terms
        self.problem = problem
        self.is_true.resize(2 * <size_t>top + 2)
        self.starts.resize(self.is_true.size() + 2)
        for i in range(terms.size()):
            self.starts[slot(terms[0][i].lit) + 2] += 1
        for i in range(2, self.starts.size()):
            self.starts[i] += self.starts[i - 1]
        self.occurrences.resize(terms.size())
        for row in range(problem.rows.headers.size()):
            self.slack.push_back(problem.rows.headers[row].bound.value())
            for i in range(problem.rows.headers[row].first, problem.rows.headers[row].end):
                self.occurrences[self.starts[slot(terms[0][i].lit) + 1]] = Occurrence(row, terms[0][i].weight.value())
                self.starts[slot(terms[0][i].lit) + 1] += 1

    cdef int start(self, bint probing, int64_t budget) except -1:
        cdef size_t row
        self.probing, self.budget = probing, budget
        self.lists.clear()
        self.lists.resize(1)  # the empty list
        self.list_of.assign(self.is_true.size(), 0)
        if probing:
            for row in range(self.slack.size()):
                self.force(row)
            if not self.propagate(self.budget) or self.propagated < self.trail.size():
                self.budget = -1
        return 0

    cdef vector[int32_t]* neighbours(self, int32_t lit) except NULL:
        """Literals that exclude `lit`, sorted. The pointer lasts until the next call."""
        if self.budget < 0:
            return &self.lists[0]
        if self.list_of[slot(lit)]:
            return &self.lists[self.list_of[slot(lit)] - 1]
        PyErr_CheckSignals()
        self.lists.resize(self.lists.size() + 1)
        self.list_of[slot(lit)] = self.lists.size()
        cdef vector[int32_t]* found = &self.lists.back()
        cdef size_t i, fixed = self.trail.size()
        cdef Header* header
        cdef Term* pair
        if not self.probing:
            self.budget -= self.starts[slot(lit) + 1] - self.starts[slot(lit)]
            for i in range(self.starts[slot(lit)], self.starts[slot(lit) + 1]):
                header = &self.problem.rows.headers[self.occurrences[i].row]
                if header.end - header.first == 2 and self.problem.shapes[self.occurrences[i].row] == CLAUSE:
                    pair = &self.problem.rows.terms[header.first]
                    if variable(pair[0].lit) != variable(pair[1].lit):
                        found.push_back(pair[1].lit if pair[0].lit == lit else pair[0].lit)
        elif not self.is_true[slot(lit)] and not self.is_true[slot(-lit)]:
            self.assign(lit)
            if self.propagate(STEPS_PER_PROBE):
                for i in range(fixed + 1, self.trail.size()):
                    found.push_back(-self.trail[i])
            self.backtrack(fixed)
        sort(found.begin(), found.end())
        found.erase(unique(found.begin(), found.end()), found.end())
        self.budget -= 4 * found.size()
        return found

    cdef int assign(self, int32_t lit) except -1:
        self.trail.push_back(lit)
        self.is_true[slot(lit)] = True
        return 0

    cdef int force(self, size_t row) except -1:
        """Falsify the open literals that no longer fit in the row."""
        cdef Header* header = &self.problem.rows.headers[row]
        cdef Term* term = self.problem.rows.terms.data() + header.end
        cdef Term* first = self.problem.rows.terms.data() + header.first
        while term > first and (term - 1).weight.value() > self.slack[row]:
            term -= 1
            self.budget -= 1
            if not self.is_true[slot(term.lit)] and not self.is_true[slot(-term.lit)]:
                self.assign(-term.lit)
        return 0

    cdef int propagate(self, int64_t steps) except -1:
        """Propagate for about so many steps. Returns 0 on a conflict."""
        cdef int64_t stop = self.budget - steps
        cdef size_t i, at
        cdef bint consistent = True
        while consistent and self.propagated < self.trail.size() and self.budget > stop:
            at = slot(self.trail[self.propagated])
            self.propagated += 1
            self.budget -= 1 + self.starts[at + 1] - self.starts[at]
            for i in range(self.starts[at], self.starts[at + 1]):
                self.slack[self.occurrences[i].row] -= self.occurrences[i].weight
                consistent &= self.slack[self.occurrences[i].row] >= 0
                if consistent:
                    self.force(self.occurrences[i].row)
        return consistent

    cdef void backtrack(self, size_t size) noexcept:
        cdef size_t i, at
        while self.trail.size() > size:
            at = slot(self.trail.back())
            self.is_true[at] = False
            self.trail.pop_back()
            if self.trail.size() < self.propagated:
                self.propagated -= 1
                for i in range(self.starts[at], self.starts[at + 1]):
                    self.slack[self.occurrences[i].row] += self.occurrences[i].weight
