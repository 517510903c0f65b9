"""Chooses the encodings of each integer, and for each linear constraint its mode and its directions.

The order encoding propagates bounds, so constraints take it while the model's budget of clauses lasts. The direct
encoding serves `!=` and tables, and the binary encoding serves what is left. A comparison that is used as a literal is
half-reified where one direction is enough (Feydy, Somogyi and Stuckey, 2011). Every choice keeps the solutions.
"""

from libc.math cimport log2
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..integer cimport Integer, from_python, variable
from ..normalise cimport GROUP, NO_SHAPE, WEIGHTED, Shape, Spread, include_part, shape_of
from ..rows cimport EQUAL

from math import gcd

from pbenc._core import tuning

# from domains.pxi: OPEN
# from integers.pxi: EncodedInteger, Output
# from linear.pxi: AT_MOST, BINARY_ROW, DIRECT_CLAUSES, LinearConstraint, ORDER_CLAUSES, ORDER_ROW, TABULATED
# from tightening.pxi: Bounds

cdef double CLAUSES_PER_ADDED_BIT = 14
cdef int64_t MODEL_CLAUSES = 700_000  # over order literals; beyond that, size costs more than propagation gains


cdef inline double size_of(EncodedInteger encoding) except -1:
    return min(encoding.size, 1e30)


cdef bint is_worth_unary(EncodedInteger encoding, double worth) except -1:
    return size_of(encoding) <= min(tuning.SMALL_INTEGER + worth, tuning.MAX_UNARY)


cdef class EncodingChoice(Output):
    cdef Bounds bounds
    cdef list encodings  # by root; None for one that is fixed
    cdef list linears  # those that can still fail, without their fixed parts

    cdef int read(self, Bounds bounds) except -1:
        cdef EncodedInteger encoding
        cdef int32_t root, count = bounds.roots.size()
        self.bounds, self.encodings, self.linears = bounds, [None] * count, []
        for root in range(1, count):
            if bounds.roots[root] == root and not bounds.is_fixed(root):
                self.encodings[root] = encoding = EncodedInteger.__new__(EncodedInteger)
                encoding.out, encoding.low, encoding.high = self, bounds.lows[root], bounds.highs[root]
                encoding.gapped, encoding.size = bounds.gapped[root], bounds.size(root)
        cdef vector[char] is_read  # by root: an earlier definition depends on it
        is_read.resize(bounds.roots.size())
        for linear in bounds.linears:
            if self.simplify(linear):
                self.note_definition(linear, is_read)
                self.linears.append(linear)
        self.drop_fixed(bounds.objective)
        return 0

    cdef int drop_fixed(self, LinearConstraint linear) except -1:
        cdef size_t i, kept = 0
        for i in range(linear.roots.size()):
            if self.encodings[linear.roots[i]] is None:
                linear.bound -= linear.weights[i] * self.bounds.lows[linear.roots[i]]
            else:
                linear.roots[kept], linear.weights[kept] = linear.roots[i], linear.weights[i]
                kept += 1
        linear.roots.resize(kept)
        del linear.weights[kept:]
        return 0

    cdef int simplify(self, LinearConstraint linear) except -1:
        """Returns 0 if the constraint cannot fail."""
        cdef size_t i, kept = 0
        cdef int truth
        for i in range(linear.when.size()):
            truth = self.bounds.truth(linear.when[i])
            if truth == 0:
                return 0
            linear.when[kept] = linear.when[i]
            kept += truth == OPEN
        linear.when.resize(kept)
        truth = self.bounds.truth(linear.iff) if linear.iff else 1
        if truth != OPEN:
            if not truth:
                linear.negate()
            linear.iff, linear.defines = 0, False
            if self.bounds.span.verdict(self.bounds, linear) == 1:
                return 0
        self.drop_fixed(linear)
        linear.must_hold, linear.must_fail = True, linear.iff != 0
        return 1

    cdef int note_definition(self, LinearConstraint linear, vector[char]& is_read) except -1:
        """Definitions must come in order, so that each can be worked out from those before it."""
        cdef size_t i
        if not linear.defines:
            return 0
        for i in range(linear.roots.size()):
            is_read[linear.roots[i]] = True
        linear.defines = not is_read[variable(linear.iff)] and not self.bounds.store.pin_of(variable(linear.iff))
        (<EncodedInteger>self.encodings[variable(linear.iff)]).is_defined = linear.defines
        return 0

    cdef EncodedInteger encoding_of(self, int32_t var):
        return self.encodings[self.bounds.root_of(var)]

    cdef int use_literal(self, int32_t ref) except -1:
        """Something follows from the reference's being 1."""
        cdef EncodedInteger encoding = self.encoding_of(variable(ref))
        if (ref > 0) == (self.bounds.scales[variable(ref)] > 0):
            encoding.used_true = True
        else:
            encoding.used_false = True
        return 0

    def want(self, variables, bint order=False, bint direct=False):
        """For a constraint that is not linear, or a variable that is to be read."""
        cdef EncodedInteger encoding
        for var in variables:
            encoding = self.encoding_of(var)
            if encoding is not None:
                encoding.used_true = encoding.used_false = True
                encoding.wants_order |= order
                encoding.wants_direct |= direct

    cdef int choose_directions(self) except -1:
        """A definition needs "its variable implies it" only if the variable's being 1 satisfies something."""
        cdef LinearConstraint linear
        cdef EncodedInteger encoding
        goal = self.bounds.store.objective
        if goal and goal.has_penalties:
            # A solution may then be charged for a constraint that it keeps, but a best one is not.
            for root, weight in zip(self.bounds.objective.roots, self.bounds.objective.weights):
                self.use_literal(root if weight > 0 else -root)
        else:
            self.want(self.bounds.objective.roots)
        for linear in self.linears:
            if not linear.defines:
                self.pass_directions(linear)
        for linear in reversed(self.linears):
            if linear.defines:
                encoding = self.encodings[variable(linear.iff)]
                linear.must_hold = encoding.used_false if linear.iff > 0 else encoding.used_true
                linear.must_fail = encoding.used_true if linear.iff > 0 else encoding.used_false
                if self.bounds.store.is_parsimonious and (linear.must_hold or linear.must_fail):
                    linear.must_hold = linear.must_fail = True
                self.pass_directions(linear)
        return 0

    cdef int pass_directions(self, LinearConstraint linear) except -1:
        cdef EncodedInteger encoding
        cdef size_t i
        if not linear.must_hold and not linear.must_fail:
            return 0
        for i in range(linear.when.size()):
            self.use_literal(linear.when[i])
        if linear.iff and not linear.defines:
            self.use_literal(linear.iff)
            self.use_literal(-linear.iff)
        # A literal that is counted keeps both directions, by which presolve finds its groups.
        cdef bint both = linear.op != AT_MOST or linear.must_hold and linear.must_fail
        both = both or linear.roots.size() > 3 and not self.is_gate(linear)
        for i in range(linear.roots.size()):
            encoding = self.encodings[linear.roots[i]]
            encoding.used_true |= both or (linear.weights[i] > 0) == linear.must_hold
            encoding.used_false |= both or (linear.weights[i] > 0) != linear.must_hold
        return 0

    cdef bint is_gate(self, LinearConstraint linear) except -1:
        """Whether a `<=` constraint is at most a clause or a conjunction."""
        return self.is_boolean(linear) and self.boolean_shape(linear) not in (GROUP, WEIGHTED)

    cdef Shape boolean_shape(self, LinearConstraint linear) except NO_SHAPE:
        """Of a `<=` constraint whose integers have two values each."""
        cdef EncodedInteger encoding
        cdef Spread spread
        cdef Integer step, slack
        cdef size_t i
        spread.parts = 0
        for i in range(linear.roots.size()):
            encoding = self.encodings[linear.roots[i]]
            step = from_python(abs(linear.weights[i]) * (encoding.high - encoding.low))
            include_part(&spread, step, step)
        self.bounds.span.measure(self.bounds, linear)
        slack = from_python(linear.bound - self.bounds.span.least)
        return shape_of(&spread, slack)

    cdef bint is_boolean(self, LinearConstraint linear) except -1:
        cdef size_t i
        for i in range(linear.roots.size()):
            if (<EncodedInteger>self.encodings[linear.roots[i]]).size != 2:
                return False
        return True

    cdef int choose_modes(self) except -1:
        """Constraints take the order encoding, cheapest first, within the model's budget. The rest take the binary."""
        cdef double limit = tuning.MAX_LINE_CLAUSES
        cdef LinearConstraint linear
        cdef list linears = []  # over integers
        for linear in self.linears:
            if not linear.must_hold and not linear.must_fail:
                continue
            if self.is_boolean(linear):
                linear.mode = DIRECT_CLAUSES if linear.op != AT_MOST and linear.roots.size() == 2 else ORDER_ROW
            else:
                linears.append(linear)
        for linear in linears:
            self.note_values(linear)
        costly = [linear for linear in linears if self.weigh(linear)]
        while self.ordered_cost(costly, limit) > MODEL_CLAUSES:
            limit /= 2
        for linear in linears:
            if linear.mode in (ORDER_CLAUSES, ORDER_ROW) and linear.cost > max(limit, self.binary_cost(linear)):
                linear.mode = BINARY_ROW
            self.note_order(linear)
        self.note_objective(self.bounds.objective)
        return 0

    cdef double ordered_cost(self, list linears, double limit) except -1:
        """Of the constraints up to the limit, with the order literals that they need, and the ties of those to bits."""
        cdef vector[char] needs_order, needs_bits  # by root
        cdef double total = 0
        cdef LinearConstraint linear
        cdef size_t i
        needs_order.resize(len(self.encodings))
        needs_bits.resize(len(self.encodings))
        for linear in linears:
            if linear.cost <= limit:
                total += linear.cost
                for i in range(linear.roots.size()):
                    needs_order[linear.roots[i]] = True
            else:
                for i in range(linear.roots.size()):
                    needs_bits[linear.roots[i]] = True
        for i in range(needs_order.size()):
            if needs_order[i]:
                # A clause for each order literal, and about two more to tie it to bits.
                total += (3 if needs_bits[i] else 1) * size_of(self.encodings[i])
        return total

    cdef int note_values(self, LinearConstraint linear) except -1:
        """Sort the constraint's terms by their number of values, and note what `!=` and `==` ask for."""
        cdef EncodedInteger encoding
        cdef size_t i
        if 1 < linear.roots.size() <= 3:
            sizes = [(<EncodedInteger>self.encodings[linear.roots[i]]).size for i in range(linear.roots.size())]
            terms = sorted(zip(sizes, range(len(sizes))))
            linear.roots, linear.weights = [linear.roots[i] for _, i in terms], [linear.weights[i] for _, i in terms]
        encoding = self.encodings[linear.roots.back()]
        if linear.op != AT_MOST and linear.roots.size() == 1:
            encoding.points += 1
        elif linear.roots.size() == 2 and self.can_differ(linear) and size_of(encoding) <= tuning.MAX_BY_VALUE:
            encoding.wants_direct = (<EncodedInteger>self.encodings[linear.roots[0]]).wants_direct = True
        return 0

    cdef inline bint can_differ(self, LinearConstraint linear) noexcept:
        return linear.op != AT_MOST and (linear.must_fail if linear.op == EQUAL else linear.must_hold)

    cdef bint has_direct(self, EncodedInteger encoding) except -1:
        if encoding.wants_direct or encoding.size == 2:
            return True
        return encoding.points > 0 and is_worth_unary(encoding, tuning.VALUES_PER_POINT * encoding.points)

    cdef int weigh(self, LinearConstraint linear) except -1:
        """Set the mode that order literals would give. Returns whether it has a cost that bits could save."""
        cdef size_t i, size = linear.roots.size()
        cdef EncodedInteger first = self.encodings[linear.roots[0]], last = self.encodings[linear.roots.back()]
        cdef double digits = 0, others = 1, longest = 0
        linear.mode, linear.cost = ORDER_CLAUSES, 0
        if size == 1:
            return False
        if size <= 3:
            for i in range(size - 1):
                others *= size_of(self.encodings[linear.roots[i]])
        if linear.op != AT_MOST and size == 2 and self.has_direct(first) and self.has_direct(last):
            linear.mode = DIRECT_CLAUSES
            return False
        if linear.op == EQUAL and size == 3 and not linear.iff and linear.when.empty() and last.wants_direct:
            if others <= 4 * size_of(last):
                linear.mode = TABULATED
                return False
        unit = gcd(*linear.weights)
        for i in range(size):
            digits += (size_of(self.encodings[linear.roots[i]]) - 1) * (abs(linear.weights[i]) // unit).bit_count()
            longest = max(longest, size_of(self.encodings[linear.roots[i]]))
        linear.cost = tuning.CLAUSES_PER_DIGIT * digits if longest <= tuning.MAX_UNARY else 1e30
        if size <= 3 and others <= tuning.MAX_UNARY:
            # The last integer gets order literals, or else a comparison of its bits for each threshold.
            others += min(size_of(last), tuning.VALUES_PER_THRESHOLD * others) / 2
            linear.cost = min(linear.cost, others)
        linear.mode = ORDER_CLAUSES if size <= 3 and linear.cost == others else ORDER_ROW
        linear.cost *= (linear.must_hold + linear.must_fail) * (1 if linear.op == AT_MOST else 2)
        return linear.cost > self.binary_cost(linear)

    cdef double binary_cost(self, LinearConstraint linear) except -1:
        """Times the premium that propagation is worth."""
        cdef double bits = 0
        cdef size_t i
        unit = gcd(*linear.weights)
        for i in range(linear.roots.size()):
            bits += log2(size_of(self.encodings[linear.roots[i]])) * (abs(linear.weights[i]) // unit).bit_count()
        return tuning.ORDER_PREMIUM * CLAUSES_PER_ADDED_BIT * bits

    cdef int note_order(self, LinearConstraint linear) except -1:
        cdef EncodedInteger encoding
        cdef size_t i, size = linear.roots.size()
        cdef double others = 1
        if size == 1 and linear.op != AT_MOST:
            return 0
        for i in range(size):
            encoding = self.encodings[linear.roots[i]]
            if linear.mode == DIRECT_CLAUSES or linear.mode == TABULATED:
                encoding.wants_direct = True
            elif linear.mode == ORDER_CLAUSES and i + 1 == size:
                encoding.thresholds += others
            elif linear.mode == BINARY_ROW and size_of(encoding) > tuning.SMALL_INTEGER:
                encoding.wants_binary = True
            else:
                encoding.wants_order = True
                others *= size_of(encoding)
        return 0

    cdef int note_objective(self, LinearConstraint linear) except -1:
        cdef EncodedInteger encoding
        cdef size_t i
        for i in range(linear.roots.size()):
            encoding = self.encodings[linear.roots[i]]
            if size_of(encoding) <= tuning.MAX_ORDERED_OBJECTIVE / linear.roots.size() + tuning.SMALL_INTEGER:
                encoding.wants_order = True
            elif not encoding.wants_order and not encoding.thresholds:
                encoding.wants_binary = True
        return 0

    cdef int make_encodings(self) except -1:
        cdef EncodedInteger encoding
        cdef int32_t root
        cdef bint has_direct, has_order
        for root in range(len(self.encodings)):
            encoding = self.encodings[root]
            if encoding is None or encoding.is_defined:
                continue
            if encoding.size == 2:
                encoding.set_literal(self.bounds.store.pin_of(root) or self.new_lit())
                continue
            has_direct = self.has_direct(encoding)
            has_order = encoding.wants_order or has_direct and (encoding.thresholds > 0 or encoding.wants_binary)
            if not has_direct and not has_order:
                comparisons = encoding.thresholds + encoding.points
                has_order = is_worth_unary(encoding, tuning.VALUES_PER_THRESHOLD * comparisons)
                # Each gap would cost the bits two comparisons.
                has_order |= encoding.gapped is not None and 10 * (encoding.high - encoding.low) > 11 * encoding.size
            if has_order:
                encoding.make_order_encoding()
            if has_direct:
                encoding.make_direct_encoding()
            if encoding.wants_binary or not has_order and not has_direct:
                encoding.make_binary_encoding()
        return 0
