"""Chooses how each line is lowered, in which directions, and so which views each integer gets."""

from libc.math cimport log2
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport variable
from ..rows cimport EQUAL

from math import gcd

from pbenc._core import tuning

cdef double CLAUSES_PER_ADDED_BIT = 14


cdef inline double size_of(View view) except -1:
    return min(view.size, 1e30)


cdef bint is_worth_unary(View view, double worth) except -1:
    return size_of(view) <= min(tuning.SMALL_INTEGER + worth, tuning.MAX_UNARY)


cdef class Uses(Output):
    cdef Bounds bounds
    cdef list views  # by root; None for one that is fixed
    cdef list lines  # those that can still fail, without their fixed parts

    cdef int read(self, Bounds bounds) except -1:
        cdef View view
        cdef int32_t root, count = bounds.roots.size()
        self.bounds, self.views, self.lines = bounds, [None] * count, []
        for root in range(1, count):
            if bounds.roots[root] == root and not bounds.is_fixed(root):
                self.views[root] = view = View.__new__(View)
                view.out, view.low, view.high = self, bounds.lows[root], bounds.highs[root]
                view.gapped, view.size = bounds.gapped[root], bounds.size(root)
        cdef vector[char] is_read  # by root: an earlier definition depends on it
        is_read.resize(bounds.roots.size())
        for line in bounds.lines:
            if self.simplify(line):
                self.note_definition(line, is_read)
                self.lines.append(line)
        self.drop_fixed(bounds.objective)
        return 0

    cdef int drop_fixed(self, Line line) except -1:
        cdef size_t i, kept = 0
        for i in range(line.roots.size()):
            if self.views[line.roots[i]] is None:
                line.bound -= line.weights[i] * self.bounds.lows[line.roots[i]]
            else:
                line.roots[kept], line.weights[kept] = line.roots[i], line.weights[i]
                kept += 1
        line.roots.resize(kept)
        del line.weights[kept:]
        return 0

    cdef int simplify(self, Line line) except -1:
        """Returns 0 if the line cannot fail."""
        cdef size_t i, kept = 0
        cdef int truth
        for i in range(line.when.size()):
            truth = self.bounds.truth(line.when[i])
            if truth == 0:
                return 0
            line.when[kept] = line.when[i]
            kept += truth == OPEN
        line.when.resize(kept)
        truth = self.bounds.truth(line.iff) if line.iff else 1
        if truth != OPEN:
            if not truth:
                line.negate()
            line.iff, line.defines = 0, False
            if self.bounds.span.verdict(self.bounds, line) == 1:
                return 0
        self.drop_fixed(line)
        line.must_hold, line.must_fail = True, line.iff != 0
        return 1

    cdef int note_definition(self, Line line, vector[char]& is_read) except -1:
        """Definitions must come in order, so that each can be worked out from those before it."""
        cdef size_t i
        if not line.defines:
            return 0
        for i in range(line.roots.size()):
            is_read[line.roots[i]] = True
        line.defines = not is_read[variable(line.iff)] and not self.bounds.store.pin_of(variable(line.iff))
        (<View>self.views[variable(line.iff)]).is_defined = line.defines
        return 0

    cdef View view_of(self, int32_t var):
        return self.views[self.bounds.root_of(var)]

    cdef int use_literal(self, int32_t ref) except -1:
        """Something follows from the reference's being 1."""
        cdef View view = self.view_of(variable(ref))
        if (ref > 0) == (self.bounds.scales[variable(ref)] > 0):
            view.used_true = True
        else:
            view.used_false = True
        return 0

    def want(self, variables, bint order=False, bint values=False):
        """For a constraint that is no line, or a variable that is to be read."""
        cdef View view
        for var in variables:
            view = self.view_of(var)
            if view is not None:
                view.used_true = view.used_false = True
                view.wants_order |= order
                view.wants_values |= values

    cdef int choose_directions(self) except -1:
        """A definition needs "its variable implies it" only if the variable's being 1 satisfies something."""
        cdef Line line
        cdef View view
        self.want(self.bounds.objective.roots)
        for line in self.lines:
            if not line.defines:
                self.pass_directions(line)
        for line in reversed(self.lines):
            if line.defines:
                view = self.views[variable(line.iff)]
                line.must_hold = view.used_false if line.iff > 0 else view.used_true
                line.must_fail = view.used_true if line.iff > 0 else view.used_false
                if self.bounds.store.is_exact and (line.must_hold or line.must_fail):
                    line.must_hold = line.must_fail = True
                self.pass_directions(line)
        return 0

    cdef int pass_directions(self, Line line) except -1:
        cdef View view
        cdef size_t i
        if not line.must_hold and not line.must_fail:
            return 0
        for i in range(line.when.size()):
            self.use_literal(line.when[i])
        if line.iff and not line.defines:
            self.use_literal(line.iff)
            self.use_literal(-line.iff)
        # A literal that is counted keeps both directions, by which presolve finds its groups.
        cdef bint both = line.op != AT_MOST or line.must_hold and line.must_fail
        both = both or line.roots.size() > 3 and not self.is_gate(line)
        for i in range(line.roots.size()):
            view = self.views[line.roots[i]]
            view.used_true |= both or (line.weights[i] > 0) == line.must_hold
            view.used_false |= both or (line.weights[i] > 0) != line.must_hold
        return 0

    cdef bint is_gate(self, Line line) except -1:
        """Whether a `<=` line is a clause or a conjunction."""
        if not self.is_boolean(line):
            return False
        self.bounds.span.measure(self.bounds, line)
        return min(self.bounds.span.most - 1 - line.bound, line.bound - self.bounds.span.least) < self.least_step(line)

    cdef object least_step(self, Line line):
        cdef size_t i
        cdef View view
        least = None
        for i in range(line.roots.size()):
            view = self.views[line.roots[i]]
            step = abs(line.weights[i]) * (view.high - view.low)
            least = step if least is None or step < least else least
        return least or 0

    cdef bint is_boolean(self, Line line) except -1:
        cdef size_t i
        for i in range(line.roots.size()):
            if (<View>self.views[line.roots[i]]).size != 2:
                return False
        return True

    cdef int choose_modes(self) except -1:
        """Lines go over order literals, cheapest first, until the model's budget is spent. The rest go over bits."""
        cdef double limit = tuning.MAX_LINE_CLAUSES
        cdef Line line
        lines = [line for line in self.lines if (line.must_hold or line.must_fail) and self.has_integers(line)]
        for line in lines:
            self.note_values(line)
        costly = [line for line in lines if self.weigh(line)]
        while self.ordered_cost(costly, limit) > tuning.MODEL_CLAUSES:
            limit /= 2
        for line in lines:
            if line.mode in (DIRECT, ORDERED) and line.cost > limit and line.cost > self.binary_cost(line):
                line.mode = BINARY
            self.note_order(line)
        self.note_objective(self.bounds.objective)
        return 0

    cdef double ordered_cost(self, list lines, double limit) except -1:
        """Of the lines up to the limit, with the order literals that they need, and the ties of those to bits."""
        cdef vector[char] needs  # by root: 1 for order, 2 for bits
        cdef double total = 0
        cdef Line line
        cdef size_t i
        needs.resize(len(self.views))
        for line in lines:
            total += line.cost if line.cost <= limit else 0
            for i in range(line.roots.size()):
                needs[line.roots[i]] |= 1 if line.cost <= limit else 2
        for i in range(needs.size()):
            total += needs[i] * size_of(self.views[i]) if needs[i] & 1 else 0
        return total

    cdef bint has_integers(self, Line line) except -1:
        """Otherwise its mode is plain."""
        if not self.is_boolean(line):
            return True
        line.mode = BY_VALUE if line.op != AT_MOST and line.roots.size() == 2 else ORDERED
        return False

    cdef int note_values(self, Line line) except -1:
        """Sort the line's terms by their number of values, and note what `!=` and `==` ask for."""
        cdef View view
        cdef size_t i
        if 1 < line.roots.size() <= 3:
            terms = sorted([((<View>self.views[line.roots[i]]).size, i) for i in range(line.roots.size())])
            line.roots, line.weights = [line.roots[i] for _, i in terms], [line.weights[i] for _, i in terms]
        view = self.views[line.roots.back()]
        if line.op != AT_MOST and line.roots.size() == 1:
            view.points += 1
        elif line.roots.size() == 2 and self.can_differ(line) and size_of(view) <= tuning.MAX_BY_VALUE:
            view.wants_values = (<View>self.views[line.roots[0]]).wants_values = True
        return 0

    cdef inline bint can_differ(self, Line line) noexcept:
        return line.op != AT_MOST and (line.must_fail if line.op == EQUAL else line.must_hold)

    cdef bint has_values(self, View view) except -1:
        if view.wants_values or view.size == 2:
            return True
        return view.points > 0 and is_worth_unary(view, tuning.VALUES_PER_POINT * view.points)

    cdef int weigh(self, Line line) except -1:
        """Set the mode that order literals would give. Returns whether it has a cost that bits could save."""
        cdef size_t i, size = line.roots.size()
        cdef View last = self.views[line.roots.back()]
        cdef double digits = 0, others = 1, longest = 0
        line.mode, line.cost = DIRECT, 0
        if size == 1:
            return False
        for i in range(size - 1 if size <= 3 else 0):
            others *= size_of(self.views[line.roots[i]])
        if line.op != AT_MOST and size == 2 and self.has_values(last) and self.has_values(self.views[line.roots[0]]):
            line.mode = BY_VALUE
            return False
        if line.op == EQUAL and size == 3 and not line.iff and line.when.empty() and last.wants_values:
            if others <= 4 * size_of(last):
                line.mode = TABULATED
                return False
        unit = gcd(*line.weights)
        for i in range(size):
            digits += (size_of(self.views[line.roots[i]]) - 1) * (abs(line.weights[i]) // unit).bit_count()
            longest = max(longest, size_of(self.views[line.roots[i]]))
        line.cost = tuning.CLAUSES_PER_DIGIT * digits if longest <= tuning.MAX_UNARY else 1e30
        if size <= 3 and others <= tuning.MAX_UNARY:
            # The last integer gets order literals, or else a comparison of its bits for each threshold.
            others += min(size_of(last), tuning.VALUES_PER_THRESHOLD * others) / 2
            line.cost = min(line.cost, others)
        line.mode = DIRECT if size <= 3 and line.cost == others else ORDERED
        line.cost *= (line.must_hold + line.must_fail) * (1 if line.op == AT_MOST else 2)
        return line.cost > self.binary_cost(line)

    cdef double binary_cost(self, Line line) except -1:
        """Times the premium that propagation is worth."""
        cdef double bits = 0
        cdef size_t i
        unit = gcd(*line.weights)
        for i in range(line.roots.size()):
            bits += log2(size_of(self.views[line.roots[i]])) * (abs(line.weights[i]) // unit).bit_count()
        return tuning.ORDER_PREMIUM * CLAUSES_PER_ADDED_BIT * bits

    cdef int note_order(self, Line line) except -1:
        cdef View view
        cdef size_t i, size = line.roots.size()
        cdef double others = 1
        if size == 1 and line.op != AT_MOST:
            return 0
        for i in range(size):
            view = self.views[line.roots[i]]
            if line.mode == BY_VALUE or line.mode == TABULATED:
                view.wants_values = True
            elif line.mode == DIRECT and i + 1 == size:
                view.thresholds += others
            elif line.mode == BINARY and size_of(view) > tuning.SMALL_INTEGER:
                view.wants_bits = True
            else:
                view.wants_order = True
                others *= size_of(view)
        return 0

    cdef int note_objective(self, Line line) except -1:
        cdef View view
        cdef size_t i
        for i in range(line.roots.size()):
            view = self.views[line.roots[i]]
            if size_of(view) <= tuning.MAX_ORDERED_OBJECTIVE / line.roots.size() + tuning.SMALL_INTEGER:
                view.wants_order = True
            elif not view.wants_order and not view.thresholds:
                view.wants_bits = True
        return 0

    cdef int make_views(self) except -1:
        cdef View view
        cdef int32_t root
        cdef bint has_values, has_order
        for root in range(len(self.views)):
            view = self.views[root]
            if view is None or view.is_defined:
                continue
            if view.size == 2:
                view.set_literal(self.bounds.store.pin_of(root) or self.new_lit())
                continue
            has_values = self.has_values(view)
            has_order = view.wants_order or has_values and (view.thresholds > 0 or view.wants_bits)
            if not has_values and not has_order:
                has_order = is_worth_unary(view, tuning.VALUES_PER_THRESHOLD * (view.thresholds + view.points))
                # Each gap would cost the bits two comparisons.
                has_order = has_order or view.gapped is not None and 10 * (view.high - view.low) > 11 * view.size
            if has_order:
                view.make_order()
            if has_values:
                view.make_values()
            if view.wants_bits or not has_order and not has_values:
                view.make_bits()
        return 0
