"""A model's linear constraints, each as `<=`, `==` or `!=` over the roots of its variables.

A root occurs once in a constraint, with a weight that is not 0. An equation between two variables makes one an affine
view of the other, as domains.pxi describes. `Span` is the least and greatest activity of a sum, as in MIP presolve.
"""

cimport cython
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport Integer, from_python, variable
from ..normalise cimport Inequality, split_row
from ..rows cimport ANY_ORDER, EQUAL, LESS, UNEQUAL, Header, Rows
from .expressions cimport Store

# from domains.pxi: Domains, OPEN

cdef enum:
    AT_MOST = LESS | EQUAL

# How a constraint is lowered.
cdef enum Mode:
    ORDER_CLAUSES  # clauses over the order encoding
    DIRECT_CLAUSES  # clauses over the direct encoding
    TABULATED  # the same, with the last variable as a function of the other two
    ORDER_ROW  # a pseudo-Boolean row over the chains of the order encoding
    BINARY_ROW  # and one over the bits of the binary encoding


@cython.final
@cython.no_gc
cdef class LinearConstraint:
    cdef vector[int32_t] roots
    cdef list weights
    cdef int op
    cdef object bound
    cdef vector[int32_t] when  # references
    cdef int32_t iff
    cdef size_t source  # the index of its row in the store
    cdef int32_t line  # of that row in a file
    cdef bint defines  # `iff` is a variable that exists only as its truth
    cdef bint must_hold, must_fail  # the directions to lower; without `iff`, the first
    cdef Mode mode
    cdef double cost  # in clauses, over order literals

    cdef int split(self, bint parsimonious, vector[Inequality]& inequalities) except -1:
        """Those of the comparison alone, without `iff`."""
        cdef Integer bound = from_python(self.bound)
        return split_row(self.source, self.op, bound, 0, parsimonious, inequalities)

    cdef int compare_by(self, int op) except -1:
        """Any comparator but `==` and `!=` is one inequality, which this writes with `<=`."""
        cdef vector[Inequality] inequalities
        self.op = op
        if op == EQUAL or op == UNEQUAL or op == AT_MOST:
            return 0
        self.split(False, inequalities)
        self.op, self.bound = AT_MOST, inequalities[0].bound.to_python()
        if inequalities[0].negate:
            self.weights, self.bound = [-weight for weight in self.weights], -self.bound
        return 0

    cdef int negate(self) except -1:
        return self.compare_by(ANY_ORDER ^ self.op)


cdef LinearConstraint new_linear(Domains domains, refs, weights, int op, bound):
    cdef LinearConstraint linear = LinearConstraint.__new__(LinearConstraint)
    cdef int32_t ref, root
    cdef dict merged = {}
    for ref, weight in zip(refs, weights):
        if ref < 0:
            ref, weight, bound = -ref, -weight, bound - weight
        root = domains.root_of(ref)
        if root != ref:
            weight, bound = weight * domains.scales[ref], bound - weight * domains.shifts[ref]
        if domains.is_fixed(root):
            bound -= weight * domains.lows[root]
        else:
            merged[root] = merged.get(root, 0) + weight
    linear.weights, linear.bound = [], bound
    for root, weight in merged.items():
        if weight:
            linear.roots.push_back(root)
            linear.weights.append(weight)
    linear.compare_by(op)
    return linear


cdef LinearConstraint read_linear(Domains domains, size_t row):
    cdef Rows rows = domains.store.rows
    cdef Header* header = &rows.headers[row]
    cdef size_t i
    cdef LinearConstraint linear = new_linear(
        domains,
        [rows.terms[i].lit for i in range(header.first, header.conditions)],
        [rows.terms[i].weight.to_python() for i in range(header.first, header.conditions)],
        header.op,
        header.bound.to_python(),
    )
    for i in range(header.conditions, header.end):
        linear.when.push_back(rows.terms[i].lit)
    linear.iff, linear.source, linear.line = header.iff, row, header.line
    linear.defines = linear.iff != 0 and domains.store.definitions.get(variable(linear.iff)) == row
    return linear


cdef int find_aliases(Domains domains) except -1:
    """Use up the equations between two variables. A pinned or defined variable stays a root."""
    cdef Store store = domains.store
    cdef Header* header
    cdef LinearConstraint linear
    cdef size_t row, later, side, turn
    cdef int32_t var
    for row in range(store.rows.headers.size()):
        header = &store.rows.headers[row]
        if header.op != EQUAL or header.iff or header.conditions < header.end or header.end - header.first > 3:
            continue
        linear = read_linear(domains, row)
        if linear.roots.size() != 2:
            continue
        later = linear.roots[1] > linear.roots[0]
        for turn in range(2):
            side = later ^ turn
            var, own, other = linear.roots[side], linear.weights[side], linear.weights[1 - side]
            if not other % own and not linear.bound % own and not store.pin_of(var) and var not in store.definitions:
                domains.alias(var, linear.roots[1 - side], -other // own, linear.bound // own)
                break
    return 0


@cython.final
cdef class Span:
    """The least and greatest value of a constraint's sum, without the terms that have none, which are counted."""

    cdef object least, most
    cdef size_t unbounded_below, unbounded_above, open_terms
    cdef size_t last_open

    cdef int measure(self, Domains domains, LinearConstraint linear) except -1:
        cdef size_t i
        self.least = self.most = 0
        self.unbounded_below = self.unbounded_above = self.open_terms = 0
        for i in range(linear.roots.size()):
            weight, low, high = linear.weights[i], domains.lows[linear.roots[i]], domains.highs[linear.roots[i]]
            if low is None or low != high:
                self.open_terms, self.last_open = self.open_terms + 1, i
            if weight < 0:
                low, high = high, low
            if low is None:
                self.unbounded_below += 1
            else:
                self.least += weight * low
            if high is None:
                self.unbounded_above += 1
            else:
                self.most += weight * high
        return 0

    cdef object lone_value(self, Domains domains, LinearConstraint linear):
        """The value at which the one open term makes the sum equal the bound, or None."""
        cdef size_t i
        rest = linear.bound
        for i in range(linear.roots.size()):
            if i != self.last_open:
                rest -= linear.weights[i] * domains.lows[linear.roots[i]]
        value, rest = divmod(rest, linear.weights[self.last_open])
        return value if not rest and domains.contains(linear.roots[self.last_open], value) else None

    cdef int verdict(self, Domains domains, LinearConstraint linear) except -2:
        """The truth of the comparison."""
        self.measure(domains, linear)
        cdef bint is_above = not self.unbounded_below and self.least > linear.bound
        if linear.op == AT_MOST:
            if is_above:
                return False
            if not self.unbounded_above and self.most <= linear.bound:
                return True
            return OPEN
        if is_above or not self.unbounded_above and self.most < linear.bound:
            return linear.op != EQUAL
        if self.open_terms == 1 and self.lone_value(domains, linear) is None:
            return linear.op != EQUAL
        return OPEN if self.open_terms else linear.op == EQUAL
