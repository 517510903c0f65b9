"""A problem as unconditional rows `sum <= bound` with positive, rising weights: the form that presolve works on.

A condition becomes a term heavy enough to switch its row off. `!=` has no such form and is left out, as are rows
with numbers beyond 62 bits, so the result is a relaxation.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..integer cimport Integer, Term, integer, push_term, sort_by_weight
from ..normalise cimport (
    CLAUSE, EITHER_SIDE, GROUP, NO_SHAPE, WEIGHTED, Inequality, Shape, Spread, include_part, merge_terms, shape_of,
    split_row,
)
from ..rows cimport EQUAL, LESS, Header, Rows

cdef size_t MIN_KNAPSACK_WEIGHTS = 5  # different ones; a row with fewer is more like a count


@cython.final
cdef class Inequalities:
    def __cinit__(self, Rows problem not None):
        cdef vector[Term] merged
        cdef vector[Inequality] inequalities
        cdef Header* header
        cdef Integer bound
        cdef size_t source, i
        self.rows = Rows()
        self.rows.terms.reserve(problem.terms.size())
        self.is_whole.resize(problem.headers.size(), True)
        for source in range(problem.headers.size()):
            header = &problem.headers[source]
            bound = header.bound
            merge_terms(problem.terms.data() + header.first, header.conditions - header.first, merged, &bound)
            split_row(source, header.op, bound, header.iff, False, inequalities)
            for i in range(inequalities.size()):
                if inequalities[i].side == EITHER_SIDE:
                    add_inequality(self, problem, merged, &inequalities[i])
                else:
                    self.is_whole[source] = False
            if source % 1024 == 0:
                PyErr_CheckSignals()
        self.rows.top = max(self.rows.top, problem.top)

    @property
    def weighted(self):
        """A flag for each row: it is neither a clause nor an at-most-one."""
        return bytes([shape == WEIGHTED for shape in self.shapes])

    def origin(self, size_t row):
        """The index of its written row, and whether it is the `>=` of that."""
        return self.sources.at(row), self.is_negated.at(row) != 0

    def group_rows(self):
        cdef size_t row
        return [row for row in range(self.shapes.size()) if self.shapes[row] == GROUP]

    def lengths_of_weighted(self):
        """The length and the index of each weighted row that is alone from its source."""
        cdef size_t row
        return [
            (self.length(row), row)
            for row in range(self.shapes.size())
            if self.shapes[row] == WEIGHTED and not self.is_paired(row)
        ]

    @property
    def knapsacks(self):
        """How many rows are long inequalities with many different weights."""
        cdef size_t row, i, distinct, found = 0
        for row in range(self.shapes.size()):
            if self.shapes[row] == WEIGHTED and not self.is_paired(row):
                distinct = 1
                for i in range(self.rows.headers[row].first + 1, self.rows.headers[row].end):
                    distinct += self.rows.terms[i].weight != self.rows.terms[i - 1].weight
                found += distinct >= MIN_KNAPSACK_WEIGHTS
        return found

    @property
    def paired(self):
        """A flag for each row: it is one of two from the same source, such as the directions of an equality."""
        cdef size_t row
        return bytes([self.is_paired(row) for row in range(self.sources.size())])

    cdef bint is_paired(self, size_t row) noexcept:
        return row > 0 and self.sources[row - 1] == self.sources[row] or (
            row + 1 < self.sources.size() and self.sources[row + 1] == self.sources[row]
        )


def export(Rows rows not None):
    """Unconditional rows of small numbers as arrays: row ends (int64), literals (int32), weights, bounds (double)."""
    cdef vector[int64_t] ends
    cdef vector[int32_t] lits
    cdef vector[double] weights, bounds
    cdef size_t i
    for i in range(rows.terms.size()):
        lits.push_back(rows.terms[i].lit)
        weights.push_back(rows.terms[i].weight.value())
    for i in range(rows.headers.size()):
        ends.push_back(rows.headers[i].end)
        bounds.push_back(rows.headers[i].bound.value())
    return (
        PyBytes_FromStringAndSize(<char*>ends.data(), ends.size() * sizeof(int64_t)),
        PyBytes_FromStringAndSize(<char*>lits.data(), lits.size() * sizeof(int32_t)),
        PyBytes_FromStringAndSize(<char*>weights.data(), weights.size() * sizeof(double)),
        PyBytes_FromStringAndSize(<char*>bounds.data(), bounds.size() * sizeof(double)),
    )


cdef int add_inequality(Inequalities result, Rows problem, vector[Term]& merged, Inequality* inequality) except -1:
    cdef Header* header = &problem.headers[inequality.source]
    cdef vector[Term]* terms = &result.rows.terms
    cdef size_t i, first = terms.size()
    cdef Integer size, total, zero, bound = inequality.bound
    if inequality.negate:
        bound = -bound
    for i in range(merged.size()):
        size = merged[i].weight
        if size.is_negative():
            size = -size
        total = total + size
        if merged[i].weight.is_negative() == inequality.negate:
            push_term(terms[0], merged[i].lit, size)
        else:
            push_term(terms[0], -merged[i].lit, size)
            bound = bound + size
    cdef Integer excess = total - bound
    if excess <= zero:
        terms.resize(first)
        return 0
    for i in range(header.conditions, header.end):
        push_term(terms[0], problem.terms[i].lit, excess)
    if inequality.truth:
        push_term(terms[0], inequality.truth, excess)
    # A weight above the excess says no more than the excess does.
    total = zero
    for i in range(first, terms.size()):
        if excess < terms[0][i].weight:
            terms[0][i].weight = excess
        total = total + terms[0][i].weight
    bound = total - excess
    if not total.is_small() or not bound.is_small():
        result.is_whole[inequality.source] = False
        terms.resize(first)
        return 0
    sort_by_weight(terms.data() + first, terms.data() + terms.size())
    cdef Shape shape = shape_of_terms(terms.data() + first, terms.size() - first, bound)
    if shape != CLAUSE and shape != GROUP:
        shape = WEIGHTED
    result.shapes.push_back(shape)
    result.sources.push_back(inequality.source)
    result.is_negated.push_back(inequality.negate)
    # The engine keeps a clause as it is. But it may use groups to rewrite an equality, or a row with `iff`.
    cdef bint is_plain = shape == CLAUSE and header.op != EQUAL and not header.iff
    result.is_plain.push_back(is_plain)
    return result.rows.close(terms.size(), LESS | EQUAL, bound, 0, 0)


cdef Shape shape_of_terms(Term* terms, size_t size, Integer& bound) except NO_SHAPE:
    cdef Spread spread
    cdef size_t i
    spread.parts = 0
    for i in range(size):
        include_part(&spread, terms[i].weight, terms[i].weight)
    return shape_of(&spread, bound)
