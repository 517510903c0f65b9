"""Turns linear constraints over integers into clauses, or into pseudo-Boolean rows.

Up to three integers need no auxiliary in the order encoding (Tamura, Taga, Kitagawa and Banbara, 2009):

    [a x >= u] and [b y >= v] -> [c z <= K - u - v], for each value of all but the integer with the most values

Unit propagation then achieves bounds consistency. Any other constraint becomes a row over chains or bits.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport variable
from ..normalise cimport ALL_FALSE, CLAUSE, EITHER_SIDE, Inequality, Shape
from ..rows cimport EQUAL, UNEQUAL

# from choice.pxi: EncodingChoice
# from integers.pxi: ALWAYS, EncodedInteger
# from linear.pxi: AT_MOST, BINARY_ROW, DIRECT_CLAUSES, LinearConstraint, ORDER_CLAUSES, TABULATED


cdef int32_t scaled_at_most(EncodedInteger encoding, weight, bound) except 0:
    return -encoding.at_least(bound // weight + 1) if weight > 0 else encoding.at_least(-(bound // -weight))


cdef int32_t scaled_equal(EncodedInteger encoding, weight, total) except 0:
    value, rest = divmod(total, weight)
    return -ALWAYS if rest else encoding.equal(value)


cdef class ClauseWriter(EncodingChoice):
    cdef int32_t at_least(self, int32_t var, value) except 0:
        cdef EncodedInteger encoding = self.encoding_of(var)
        if encoding is None:
            return ALWAYS if self.bounds.end(var, False) >= value else -ALWAYS
        return -scaled_at_most(encoding, self.bounds.scales[var], value - 1 - self.bounds.shifts[var])

    cdef int32_t equal(self, int32_t var, value) except 0:
        cdef EncodedInteger encoding = self.encoding_of(var)
        if encoding is None:
            return ALWAYS if self.bounds.end(var, False) == value else -ALWAYS
        return scaled_equal(encoding, self.bounds.scales[var], value - self.bounds.shifts[var])

    cdef int32_t literal(self, int32_t ref) except 0:
        return self.at_least(ref, 1) if ref > 0 else -self.at_least(-ref, 1)

    cdef int32_t lone_literal(self, LinearConstraint linear) except 0:
        """The truth of a constraint of at most one term."""
        cdef int32_t lit
        if linear.roots.empty():
            lit = ALWAYS if (0 <= linear.bound if linear.op == AT_MOST else 0 == linear.bound) else -ALWAYS
        elif linear.op == AT_MOST:
            lit = scaled_at_most(self.encodings[linear.roots[0]], linear.weights[0], linear.bound)
        else:
            lit = scaled_equal(self.encodings[linear.roots[0]], linear.weights[0], linear.bound)
        return -lit if linear.op == UNEQUAL else lit

    cdef int write_linears(self) except -1:
        cdef LinearConstraint linear
        cdef int32_t lit
        cdef bint is_lone
        for linear in self.linears:
            if linear.defines and (linear.must_hold or linear.must_fail):
                self.line, is_lone = linear.line, linear.roots.size() <= 1
                lit = self.lone_literal(linear) if is_lone else self.new_lit()
                # The constant literals fit in no row.
                if variable(lit) == ALWAYS:
                    lit, is_lone = self.new_lit(), False
                (<EncodedInteger>self.encodings[variable(linear.iff)]).set_literal(lit if linear.iff > 0 else -lit)
                if not is_lone:
                    self.write_linear(linear)
        for linear in self.linears:
            if not linear.defines:
                self.write_linear(linear)
        self.guard.clear()
        return 0

    cdef int write_linear(self, LinearConstraint linear) except -1:
        cdef size_t i
        self.line = linear.line
        self.guard.clear()
        for i in range(linear.when.size()):
            self.guard.push_back(-self.literal(linear.when[i]))
        cdef int32_t truth = self.literal(linear.iff) if linear.iff else ALWAYS
        if linear.must_hold:
            self.guard.push_back(-truth)
            self.enforce(linear)
            self.guard.pop_back()
        if linear.must_fail:
            linear.negate()
            self.guard.push_back(truth)
            self.enforce(linear)
            linear.negate()
        PyErr_CheckSignals()
        return 0

    cdef int enforce(self, LinearConstraint linear) except -1:
        if linear.roots.size() <= 1:
            return self.require(self.lone_literal(linear), -ALWAYS)
        if linear.mode == DIRECT_CLAUSES:
            return self.enforce_by_value(linear)
        if linear.mode == TABULATED:
            return self.enforce_as_table(linear)
        if linear.mode == ORDER_CLAUSES:
            return self.enforce_in_order(linear)
        if linear.op == AT_MOST and self.is_boolean(linear) and self.enforce_gate(linear):
            return 0
        if linear.mode == BINARY_ROW and linear.op == EQUAL and self.enforce_bit_by_bit(linear):
            return 0
        cdef EncodedInteger encoding
        cdef size_t i
        bound = linear.bound
        for i in range(linear.roots.size()):
            encoding = self.encodings[linear.roots[i]]
            bound -= encoding.push_terms(self.rows, linear.weights[i], linear.mode == BINARY_ROW)
        return self.close_guarded(linear.op, bound)

    cdef int enforce_gate(self, LinearConstraint linear) except -1:
        """Write a clause or a conjunction as clauses, or return 0."""
        cdef vector[int32_t] lowering
        cdef int32_t lit
        cdef size_t i
        cdef Shape shape = self.boolean_shape(linear)
        if shape != CLAUSE and shape != ALL_FALSE:
            return 0
        for i in range(linear.roots.size()):
            lit = (<EncodedInteger>self.encodings[linear.roots[i]]).order[1]
            lowering.push_back(-lit if linear.weights[i] > 0 else lit)
        if shape == CLAUSE:
            self.write(lowering.data(), lowering.size(), True)
        else:
            for i in range(lowering.size()):
                self.require(lowering[i], -ALWAYS)
        return 1

    cdef int enforce_in_order(self, LinearConstraint linear) except -1:
        cdef vector[Inequality] inequalities
        cdef size_t i
        cdef int32_t below = self.new_lit() if linear.op == UNEQUAL else 0
        linear.split(self.bounds.store.is_parsimonious, inequalities)
        for i in range(inequalities.size()):
            self.enforce_inequality(linear, &inequalities[i], below)
        return 0

    cdef int enforce_inequality(self, LinearConstraint linear, Inequality* inequality, int32_t below) except -1:
        cdef vector[int32_t] conditions = self.guard
        cdef int sign = -1 if inequality.negate else 1
        if inequality.defines_side:
            self.guard.clear()
        if inequality.side != EITHER_SIDE:
            self.guard.push_back(-inequality.side * below)
        self.enforce_from(linear, 0, sign, sign * inequality.bound.to_python())
        self.guard.swap(conditions)
        return 0

    cdef int enforce_from(self, LinearConstraint linear, size_t first, int sign, bound) except -1:
        """`sign` times the sum of the terms from `first` on is at most the bound."""
        cdef EncodedInteger encoding = self.encodings[linear.roots[first]], last = self.encodings[linear.roots.back()]
        cdef Py_ssize_t step, i, size = encoding.size
        cdef int32_t lit, reached, earlier = ALWAYS
        weight, last_weight = sign * linear.weights[first], sign * linear.weights[linear.roots.size() - 1]
        cdef bint rises = weight > 0
        for step in range(size):
            i = step if rises else size - 1 - step
            if step == 0:
                reached = ALWAYS
            else:
                reached = encoding.order[i] if rises else -encoding.order[i + 1]
            rest = bound - weight * encoding.value(i)
            if first + 2 < linear.roots.size():
                self.guard.push_back(-reached)
                self.enforce_from(linear, first + 1, sign, rest)
                self.guard.pop_back()
                continue
            lit = scaled_at_most(last, last_weight, rest)
            if lit != earlier:
                self.require(-reached, lit)
            if lit == -ALWAYS:
                break
            earlier = lit
        return 0

    cdef int enforce_by_value(self, LinearConstraint linear) except -1:
        """Value by value, which propagates gaps where order literals would propagate bounds."""
        cdef EncodedInteger first = self.encodings[linear.roots[0]], second = self.encodings[linear.roots[1]]
        self.enforce_values_of(linear, 0)
        if linear.op != EQUAL:
            return 0
        if first.size > 2 or second.size > 2:  # for two Booleans, the other side has the same clauses
            self.enforce_values_of(linear, 1)
        if linear.when.empty() and not linear.iff and first.order.size() > 2 and second.order.size() > 2:
            self.enforce_in_order(linear)
        return 0

    cdef int enforce_values_of(self, LinearConstraint linear, size_t side) except -1:
        """Each value of that integer requires the value of the other that meets the bound, or for `!=` excludes it."""
        cdef EncodedInteger own = self.encodings[linear.roots[side]], other = self.encodings[linear.roots[1 - side]]
        cdef Py_ssize_t i
        cdef int32_t partner
        for i in range(own.size):
            rest = linear.bound - linear.weights[side] * own.value(i)
            partner = scaled_equal(other, linear.weights[1 - side], rest)
            self.require(-own.equal(own.value(i)), partner if linear.op == EQUAL else -partner)
        return 0

    cdef int enforce_as_table(self, LinearConstraint linear) except -1:
        outcomes = []
        for first in self.bounds.values(linear.roots[0]):
            for second in self.bounds.values(linear.roots[1]):
                total = linear.bound - linear.weights[0] * first - linear.weights[1] * second
                value, rest = divmod(total, linear.weights[2])
                outcomes.append(None if rest else value)
        return self.tabulate([linear.roots[0], linear.roots[1]], linear.roots[2], outcomes)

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
        if len(inputs) == 2:
            for lit, found in reached.items():
                if len(found) < self.bounds.size(result):
                    clause = [-lit, *found]
                    self.write(clause.data(), clause.size(), False)
        return 0

    cdef int enforce_bit_by_bit(self, LinearConstraint linear) except -1:
        """Make two integers equal whose bits line up, or return 0."""
        cdef EncodedInteger a = self.encodings[linear.roots[0]], b = self.encodings[linear.roots[1]]
        cdef size_t i
        cdef int32_t left, right
        if linear.roots.size() != 2 or linear.weights[0] != -linear.weights[1] or a.bits.empty() or b.bits.empty():
            return 0
        if linear.weights[0] * (a.offset - b.offset) != linear.bound:
            return 0
        for i in range(max(a.bits.size(), b.bits.size())):
            left = a.bits[i] if i < a.bits.size() else -ALWAYS
            right = b.bits[i] if i < b.bits.size() else -ALWAYS
            self.require(-left, right)
            self.require(left, -right)
        return 1
