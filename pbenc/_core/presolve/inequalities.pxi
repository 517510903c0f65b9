"""A problem as unconditional rows `sum <= bound` with positive, rising weights: the form that presolve works on.

`!=` has no such form and is left out, as are rows with numbers beyond 62 bits, so the result is a relaxation.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..integer cimport Integer
from ..normalise cimport (
    CLAUSE, EITHER_SIDE, GROUP, TRIVIAL, WEIGHTED, Inequality, Normalised, Shape, fold_conditions, normalise,
)
from ..rows cimport EQUAL, LESS, Rows

cdef size_t MIN_KNAPSACK_WEIGHTS = 5  # different ones; a row with fewer is more like a count


@cython.final
cdef class Inequalities:
    def __cinit__(self, Rows problem not None):
        cdef Normalised row
        cdef size_t source, i
        self.rows = Rows()
        self.rows.terms.reserve(problem.terms.size())
        self.is_whole.resize(problem.headers.size(), True)
        for source in range(problem.headers.size()):
            normalise(&row, problem.terms.data(), &problem.headers[source], source, False)
            for i in range(row.inequalities.size()):
                if row.inequalities[i].side != EITHER_SIDE:
                    self.is_whole[source] = False
                elif row.inequalities[i].shape != TRIVIAL:
                    add_inequality(self, &row, &row.inequalities[i])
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


cdef int add_inequality(Inequalities result, Normalised* row, Inequality* inequality) except -1:
    cdef size_t first = result.rows.terms.size()
    cdef Integer bound
    cdef Shape shape = fold_conditions(row, inequality, result.rows.terms, &bound)
    if not bound.is_small() or not (bound + inequality.excess).is_small():
        result.is_whole[inequality.source] = False
        result.rows.terms.resize(first)
        return 0
    result.shapes.push_back(shape if shape == CLAUSE or shape == GROUP else WEIGHTED)
    result.sources.push_back(inequality.source)
    result.is_negated.push_back(inequality.negate)
    result.is_plain.push_back(inequality.is_plain)
    return result.rows.close(result.rows.terms.size(), LESS | EQUAL, bound, 0, 0)
