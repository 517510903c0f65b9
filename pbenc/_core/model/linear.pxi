"""Lowers the lines. One of up to three integers can be clauses with no auxiliary:

    [a x >= u] and [b y >= v] -> [c z <= K - u - v], for each value of all but the longest

Any other is a row over chains or bits, which the encodings take from there.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport variable
from ..rows cimport EQUAL


cdef int32_t scaled_at_most(View view, weight, bound) except 0:
    return -view.at_least(bound // weight + 1) if weight > 0 else view.at_least(-(bound // -weight))


cdef int32_t scaled_equal(View view, weight, total) except 0:
    value, rest = divmod(total, weight)
    return -ALWAYS if rest else view.equal(value)


cdef class LineWriter(Uses):
    cdef int32_t at_least(self, int32_t var, value) except 0:
        cdef View view = self.view_of(var)
        if view is None:
            return ALWAYS if self.bounds.end(var, False) >= value else -ALWAYS
        return -scaled_at_most(view, self.bounds.scales[var], value - 1 - self.bounds.shifts[var])

    cdef int32_t equal(self, int32_t var, value) except 0:
        cdef View view = self.view_of(var)
        if view is None:
            return ALWAYS if self.bounds.end(var, False) == value else -ALWAYS
        return scaled_equal(view, self.bounds.scales[var], value - self.bounds.shifts[var])

    cdef int32_t literal(self, int32_t ref) except 0:
        return self.at_least(ref, 1) if ref > 0 else -self.at_least(-ref, 1)

    cdef int32_t lone_literal(self, Line line) except 0:
        """The truth of a line of at most one term."""
        cdef int32_t lit
        if line.roots.empty():
            lit = ALWAYS if (0 <= line.bound if line.op == AT_MOST else 0 == line.bound) else -ALWAYS
        elif line.op == AT_MOST:
            lit = scaled_at_most(self.views[line.roots[0]], line.weights[0], line.bound)
        else:
            lit = scaled_equal(self.views[line.roots[0]], line.weights[0], line.bound)
        return -lit if line.op == UNEQUAL else lit

    cdef int write_lines(self) except -1:
        cdef Line line
        cdef int32_t lit
        cdef bint is_lone
        for line in self.lines:
            if line.defines and (line.must_hold or line.must_fail):
                self.source, is_lone = line.source, line.roots.size() <= 1
                lit = self.lone_literal(line) if is_lone else self.new_lit()
                # The constant literals fit in no row.
                if variable(lit) == ALWAYS:
                    lit, is_lone = self.new_lit(), False
                (<View>self.views[variable(line.iff)]).set_literal(lit if line.iff > 0 else -lit)
                if not is_lone:
                    self.write_line(line)
        for line in self.lines:
            if not line.defines:
                self.write_line(line)
        self.guard.clear()
        return 0

    cdef int write_line(self, Line line) except -1:
        cdef size_t i
        self.source = line.source
        self.guard.clear()
        for i in range(line.when.size()):
            self.guard.push_back(-self.literal(line.when[i]))
        cdef int32_t truth = self.literal(line.iff) if line.iff else ALWAYS
        if line.must_hold:
            self.guard.push_back(-truth)
            self.enforce(line)
            self.guard.pop_back()
        if line.must_fail:
            line.negate()
            self.guard.push_back(truth)
            self.enforce(line)
            line.negate()
        PyErr_CheckSignals()
        return 0

    cdef int enforce(self, Line line) except -1:
        if line.roots.size() <= 1:
            return self.require(self.lone_literal(line), -ALWAYS)
        if line.mode == BY_VALUE:
            return self.enforce_by_value(line)
        if line.mode == TABULATED:
            return self.enforce_as_table(line)
        if line.mode == DIRECT:
            return self.enforce_directly(line)
        if line.op == AT_MOST and self.is_boolean(line) and self.enforce_gate(line):
            return 0
        if line.mode == BINARY and line.op == EQUAL and self.enforce_bit_by_bit(line):
            return 0
        cdef size_t i
        bound = line.bound
        for i in range(line.roots.size()):
            bound -= (<View>self.views[line.roots[i]]).push_terms(self.rows, line.weights[i], line.mode == BINARY)
        return self.close_guarded(line.op, bound)

    cdef int enforce_gate(self, Line line) except -1:
        """Write a clause or a conjunction as clauses, or return 0."""
        cdef vector[int32_t] lowering
        cdef size_t i
        self.bounds.span.measure(self.bounds, line)
        slack, excess = line.bound - self.bounds.span.least, self.bounds.span.most - line.bound
        if slack < 0 or excess <= 0 or min(slack, excess - 1) >= self.least_step(line):
            return 0
        for i in range(line.roots.size()):
            lowering.push_back((<View>self.views[line.roots[i]]).order[1] * (-1 if line.weights[i] > 0 else 1))
        if slack >= self.least_step(line):
            self.write(lowering.data(), lowering.size(), True)
        else:
            for i in range(lowering.size()):
                self.require(lowering[i], -ALWAYS)
        return 1

    cdef int enforce_directly(self, Line line) except -1:
        cdef int32_t below
        cdef vector[int32_t] conditions
        if line.op == AT_MOST:
            return self.enforce_from(line, 0, 1, line.bound)
        if line.op == EQUAL:
            self.enforce_from(line, 0, 1, line.bound)
            return self.enforce_from(line, 0, -1, -line.bound)
        below = self.new_lit()
        if self.bounds.store.is_exact:
            # Where the conditions fail, `below` must still have one value.
            conditions.swap(self.guard)
            self.enforce_when(-below, line, -1, -line.bound)
        self.enforce_when(below, line, 1, line.bound - 1)
        if self.bounds.store.is_exact:
            conditions.swap(self.guard)
        return self.enforce_when(-below, line, -1, -line.bound - 1)

    cdef int enforce_when(self, int32_t condition, Line line, int sign, bound) except -1:
        self.guard.push_back(-condition)
        self.enforce_from(line, 0, sign, bound)
        self.guard.pop_back()
        return 0

    cdef int enforce_from(self, Line line, size_t first, int sign, bound) except -1:
        """`sign` times the sum of the terms from `first` on is at most the bound."""
        cdef View view = self.views[line.roots[first]], last = self.views[line.roots.back()]
        cdef Py_ssize_t step, i, size = view.size
        cdef int32_t lit, reached, earlier = ALWAYS
        weight, last_weight = sign * line.weights[first], sign * line.weights[line.roots.size() - 1]
        cdef bint rises = weight > 0
        for step in range(size):
            i = step if rises else size - 1 - step
            reached = ALWAYS if step == 0 else view.order[i] if rises else -view.order[i + 1]
            rest = bound - weight * view.value(i)
            if first + 2 < line.roots.size():
                self.guard.push_back(-reached)
                self.enforce_from(line, first + 1, sign, rest)
                self.guard.pop_back()
                continue
            lit = scaled_at_most(last, last_weight, rest)
            if lit != earlier:
                self.require(-reached, lit)
            if lit == -ALWAYS:
                break
            earlier = lit
        return 0

    cdef int enforce_by_value(self, Line line) except -1:
        """Value by value, which propagates gaps where order literals would propagate bounds."""
        cdef View own, other
        cdef Py_ssize_t i, side
        cdef int32_t partner
        for side in range(2 if line.op == EQUAL else 1):
            own, other = self.views[line.roots[side]], self.views[line.roots[1 - side]]
            for i in range(own.size if side == 0 or own.size > 2 or other.size > 2 else 0):
                partner = scaled_equal(other, line.weights[1 - side], line.bound - line.weights[side] * own.value(i))
                self.require(-own.equal(own.value(i)), partner if line.op == EQUAL else -partner)
        if line.op == EQUAL and line.when.empty() and not line.iff and own.order.size() > 2 and other.order.size() > 2:
            self.enforce_directly(line)
        return 0

    cdef int enforce_as_table(self, Line line) except -1:
        outcomes = []
        for first in self.bounds.values(line.roots[0]):
            for second in self.bounds.values(line.roots[1]):
                value, rest = divmod(line.bound - line.weights[0] * first - line.weights[1] * second, line.weights[2])
                outcomes.append(None if rest else value)
        return self.tabulate([line.roots[0], line.roots[1]], line.roots[2], outcomes)

    cpdef int tabulate(self, list inputs, int32_t result, list outcomes) except -1:
        """`outcomes` has the result, or None, for each value or pair of values of one or two inputs, in order."""
        cdef vector[vector[int32_t]] choices
        cdef vector[int32_t] clause
        cdef int32_t first, second, lit
        cdef Py_ssize_t position, entry = 0
        cdef dict supports = {}, reached = {}
        for var in inputs:
            choices.push_back([self.equal(var, value) for value in self.bounds.values(var)])
        choices.resize(2, [ALWAYS])
        for first in choices[0]:
            for second in choices[1]:
                lit = -ALWAYS if outcomes[entry] is None else self.equal(result, outcomes[entry])
                self.define(-first, -second, lit)
                if lit != -ALWAYS:
                    supports.setdefault((lit, 0), {})[first] = supports.setdefault((lit, 1), {})[second] = None
                    reached.setdefault(first, {})[lit] = reached.setdefault(second, {})[lit] = None
                entry += 1
        for value in self.bounds.values(result):
            lit = self.equal(result, value)
            for position in range(len(inputs)):
                found = supports.get((lit, position), ())
                if <size_t>len(found) < choices[position].size():
                    clause = [-lit, *found]
                    self.write(clause.data(), clause.size(), False)
        for lit, found in reached.items() if len(inputs) == 2 else ():
            if len(found) < self.bounds.size(result):
                clause = [-lit, *found]
                self.write(clause.data(), clause.size(), False)
        return 0

    cdef int enforce_bit_by_bit(self, Line line) except -1:
        """Make two integers equal whose bits line up, or return 0."""
        cdef View a = self.views[line.roots[0]], b = self.views[line.roots[1]]
        cdef size_t i
        cdef int32_t left, right
        if line.roots.size() != 2 or line.weights[0] != -line.weights[1] or a.bits.empty() or b.bits.empty():
            return 0
        if line.weights[0] * (a.offset - b.offset) != line.bound:
            return 0
        for i in range(max(a.bits.size(), b.bits.size())):
            left, right = a.bits[i] if i < a.bits.size() else -ALWAYS, b.bits[i] if i < b.bits.size() else -ALWAYS
            self.require(-left, right)
            self.require(left, -right)
        return 1
