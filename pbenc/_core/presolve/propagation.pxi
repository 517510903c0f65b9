"""Unit propagation over the inequalities of a problem, by counters.

Each row keeps its slack: the bound less the weights of its true literals. A literal that weighs more than the slack is
false, and a negative slack is a conflict. `backtrack` restores every slack.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from ..integer cimport Term
from ..normalise cimport CLAUSE
from ..rows cimport Header

# from inequalities.pxi: Inequalities
# from structure.pxd: Occurrence, slot


@cython.final
cdef class Propagator:
    """Plain rows go first, so the trail begins with the `plain` literals that follow from them alone."""

    def __cinit__(self, Inequalities problem not None, int32_t top):
        cdef size_t row, i, first
        cdef Term* terms = problem.rows.terms.data()
        self.problem = problem
        self.is_true.resize(2 * <size_t>top + 2)
        self.starts.resize(self.is_true.size() + 2)
        for i in range(problem.rows.terms.size()):
            self.starts[slot(terms[i].lit) + 2] += 1
        for i in range(2, self.starts.size()):
            self.starts[i] += self.starts[i - 1]
        self.occurrences.resize(problem.rows.terms.size())
        for row in range(problem.rows.headers.size()):
            self.slack.push_back(problem.rows.headers[row].bound.value())
            first = problem.rows.headers[row].first
            for i in range(first, problem.rows.headers[row].end):
                self.occurrences[self.starts[slot(terms[i].lit) + 1]] = Occurrence(
                    terms[i].weight.value(), row, -terms[2 * first + 1 - i].lit if problem.is_binary(row) else 0
                )
                self.starts[slot(terms[i].lit) + 1] += 1

    cdef int fix_units(self) except -1:
        """Set all that follows from nothing. Returns 0 on a conflict."""
        cdef size_t row
        for row in range(self.slack.size()):
            if self.slack[row] < 0:
                return 0
            self.force(row)
        return self.propagate(INT64_MAX // 2)

    cdef int force(self, size_t row) except -1:
        """Falsify the open literals that no longer fit in the row."""
        cdef Header* header = &self.problem.rows.headers[row]
        cdef Term* term = self.problem.rows.terms.data() + header.end
        cdef Term* first = self.problem.rows.terms.data() + header.first
        while term > first and (term - 1).weight.value() > self.slack[row]:
            term -= 1
            self.steps += 1
            if self.is_open(term.lit):
                self.assign(-term.lit)
        return 0

    cdef int propagate(self, int64_t steps) except -1:
        """Propagate for about so many steps. Returns 0 on a conflict."""
        cdef int64_t stop = self.steps + steps
        cdef Occurrence* each
        cdef size_t i, at
        cdef bint consistent = True, is_plain = True
        self.waiting.clear()
        while consistent and self.steps < stop:
            if self.propagated == self.trail.size():
                if is_plain:
                    self.plain, is_plain = self.trail.size(), False
                if self.waiting.empty():
                    break
                self.force(self.waiting.back())
                self.waiting.pop_back()
                continue
            at = slot(self.trail[self.propagated])
            self.propagated += 1
            self.steps += 1 + self.starts[at + 1] - self.starts[at]
            for i in range(self.starts[at], self.starts[at + 1]):
                each = &self.occurrences[i]
                if each.implied and self.problem.is_plain[each.row]:
                    consistent &= not self.is_true[slot(-each.implied)]
                    if self.is_open(each.implied):
                        self.assign(each.implied)
                    continue
                self.slack[each.row] -= each.weight
                consistent &= self.slack[each.row] >= 0
                if consistent and not self.problem.is_plain[each.row]:
                    self.waiting.push_back(each.row)
                elif consistent and (self.slack[each.row] < each.weight or self.problem.shapes[each.row] != CLAUSE):
                    self.force(each.row)
        if is_plain:
            self.plain = self.trail.size()
        return consistent

    cdef void backtrack(self, size_t size) noexcept:
        cdef Occurrence* each
        cdef size_t i, at
        while self.trail.size() > size:
            at = slot(self.trail.back())
            self.is_true[at] = False
            self.trail.pop_back()
            if self.trail.size() < self.propagated:
                self.propagated -= 1
                for i in range(self.starts[at], self.starts[at + 1]):
                    each = &self.occurrences[i]
                    if not each.implied or not self.problem.is_plain[each.row]:
                        self.slack[each.row] += each.weight
