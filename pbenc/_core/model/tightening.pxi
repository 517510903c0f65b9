"""Bounds propagation through all constraints, before any literal is made. MIP presolve calls it bound tightening.

In a linear constraint, each term is at most the bound less the least activity of the others. A queue repeats that, and
each global constraint's `narrow`, towards a fixed point. It removes only values that are in no solution, and it may
stop early, because every constraint that can still fail is lowered.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t
from libcpp.deque cimport deque
from libcpp.vector cimport vector

from ..integer cimport variable
from ..rows cimport EQUAL, GREATER
from .expressions cimport Store

from pbenc._core import tuning

# from domains.pxi: Domains, Infeasible, OPEN
# from linear.pxi: AT_MOST, LinearConstraint, Span, find_aliases, new_linear, read_linear

cdef int64_t NARROWING_ROUNDS = 12  # through each constraint, since x < y < x would narrow a step at a time without end
cdef int64_t NARROWING_STEPS = 600  # and more for a short one, in terms visited


@cython.final
cdef class Bounds(Domains):
    """Raises `Infeasible` if there is no solution. A constraint that is no row has `variables` and `narrow`."""

    cdef list linears  # a constraint's index is its item; the store's constraints follow
    cdef LinearConstraint objective  # its sum is to be minimised, and its bound is minus the constant
    cdef list inlined  # roots that no constraint has any more, each with the sum that gives its value
    cdef vector[vector[int32_t]] users  # by root: items
    cdef vector[int64_t] sizes  # by item
    cdef Span span

    def __init__(self, Store store, bint drop_totals=False):
        """With `drop_totals`, a variable that only names a long sum gets no literals."""
        cdef size_t row
        self.span, self.inlined = Span(), []
        self.read_gaps()
        find_aliases(self)
        self.linears = [read_linear(self, row) for row in range(store.rows.headers.size())]
        refs, weights, constant, sense = store.objective[:4] if store.objective else ([], [], 0, 1)
        self.objective = new_linear(self, refs, [sense * weight for weight in weights], EQUAL, -sense * constant)
        self.list_users()
        if self.inline_sums(drop_totals):
            self.list_users()
        self.propagate(range(self.sizes.size()))

    cdef int list_users(self) except -1:
        cdef LinearConstraint linear
        cdef size_t i
        self.users.clear()
        self.users.resize(self.roots.size())
        self.sizes.clear()
        for linear in self.linears:
            for i in range(linear.roots.size()):
                self.users[linear.roots[i]].push_back(self.sizes.size())
            for i in range(linear.when.size()):
                self.users[self.root_of(variable(linear.when[i]))].push_back(self.sizes.size())
            if linear.iff:
                self.users[self.root_of(variable(linear.iff))].push_back(self.sizes.size())
            self.sizes.push_back(1 + linear.roots.size() + linear.when.size())
        for constraint in self.store.constraints:
            for var in constraint.variables:
                self.users[self.root_of(var)].push_back(self.sizes.size())
            self.sizes.push_back(constraint.effort)
        return 0

    cdef int inline_sums(self, bint drop_totals) except -1:
        """Put a sum in place of a variable that only it defines.

        The search is far stronger on the terms of an objective, and two inequalities propagate better than an equation.
        """
        cdef LinearConstraint linear, limit
        cdef int32_t root, item
        costs, constant = dict(zip(self.objective.roots, self.objective.weights)), -self.objective.bound
        limits, used, limited = [], set(), set()
        pending = list(costs)
        if drop_totals:
            for linear in self.linears:
                if linear.op == EQUAL and linear.roots.size() > 3:
                    pending += [root for root in linear.roots if self.users[root].size() == 1]
        for root in pending:
            items = [item for item in self.users[root] if item not in used]
            if len(items) != 1 or items[0] >= len(self.linears) or self.gapped[root] is not None:
                continue
            linear = self.linears[items[0]]
            terms = dict(zip(linear.roots, linear.weights))
            if linear.op != EQUAL or linear.iff or linear.when.size() or terms.get(root) not in (1, -1):
                continue
            if self.store.pin_of(root) or self.size(root) <= 2 or root in limited:
                continue
            own, cost = terms.pop(root), costs.pop(root, 0)
            weights, shift = [-own * weight for weight in terms.values()], own * linear.bound
            constant += cost * shift
            for var, weight in zip(terms, weights):
                costs[var] = costs.get(var, 0) + cost * weight
            self.inlined.append((root, list(terms), weights, shift))
            for end, op in ((self.lows[root], GREATER | EQUAL), (self.highs[root], AT_MOST)):
                if end is not None:
                    limits.append((list(terms), weights, op, end - shift, linear.line))
                    limited.update(terms)
            self.linears[items[0]] = new_linear(self, [], [], EQUAL, 0)
            used.add(items[0])
            pending += terms if cost else ()
        for refs, weights, op, bound, source in limits:
            limit = new_linear(self, refs, weights, op, bound)
            limit.source = source
            self.linears.append(limit)
        self.objective = new_linear(self, costs, costs.values(), EQUAL, -constant)
        for entry in self.inlined:
            self.lows[entry[0]] = self.highs[entry[0]] = 0
        return len(self.inlined)

    cdef int propagate(self, items) except -1:
        cdef deque[int32_t] queue
        cdef vector[char] is_queued
        cdef vector[int64_t] spent
        cdef int32_t item, root, user
        cdef int64_t total = 0, allowed = 1000 * NARROWING_STEPS
        cdef size_t i
        is_queued.resize(self.sizes.size())
        spent.resize(self.sizes.size())
        for item in items:
            queue.push_back(item)
            is_queued[item] = True
        for i in range(self.sizes.size()):
            allowed += NARROWING_ROUNDS * self.sizes[i]
        while True:
            for root in self.changed:
                for user in self.users[variable(root)]:
                    # A first bound always spreads, however long the trail that it came down.
                    if not is_queued[user] and (root < 0 or total < allowed and (
                        spent[user] < NARROWING_STEPS + NARROWING_ROUNDS * self.sizes[user]
                    )):
                        queue.push_back(user)
                        is_queued[user] = True
            self.changed.clear()
            if queue.empty():
                return 0
            item = queue.front()
            queue.pop_front()
            spent[item] += self.sizes[item]
            total += self.sizes[item]
            is_queued[item] = False
            if item < len(self.linears):
                self.narrow(self.linears[item])
            else:
                self.store.constraints[item - len(self.linears)].narrow(self)
            PyErr_CheckSignals()

    cdef int narrow(self, LinearConstraint linear) except -1:
        cdef size_t i, open_conditions = 0
        cdef int32_t condition = 0
        cdef int truth
        for i in range(linear.when.size()):
            truth = self.truth(linear.when[i])
            if truth == 0:
                return 0
            if truth == OPEN:
                open_conditions, condition = open_conditions + 1, linear.when[i]
        cdef int verdict = self.span.verdict(self, linear), wanted = self.truth(linear.iff) if linear.iff else 1
        if wanted == OPEN:
            is_decided = verdict != OPEN and not open_conditions
            if is_decided:
                return self.make_true(linear.iff if verdict else -linear.iff)
            return 0
        if verdict == 1 - wanted and not open_conditions:
            raise Infeasible
        if verdict == 1 - wanted and open_conditions == 1:
            return self.make_true(-condition)
        if verdict != OPEN or open_conditions:
            return 0
        if linear.op == AT_MOST:
            return self.push(linear, 1, linear.bound) if wanted else self.push(linear, -1, -linear.bound - 1)
        if (linear.op == EQUAL) == wanted:
            self.push(linear, 1, linear.bound)
            self.span.measure(self, linear)
            return self.push(linear, -1, -linear.bound)
        if self.span.open_terms == 1:
            self.remove(linear.roots[self.span.last_open], self.span.lone_value(self, linear))
        return 0

    cdef int push(self, LinearConstraint linear, int sign, bound) except -1:
        """Narrow by `sign * sum <= bound`, with `span` measured."""
        cdef size_t i, unbounded = self.span.unbounded_below if sign > 0 else self.span.unbounded_above
        cdef int32_t root
        slack = bound - (self.span.least if sign > 0 else -self.span.most)
        if unbounded >= 2:
            return 0  # each of them can make up for any value of the others
        for i in range(linear.roots.size()):
            root, weight = linear.roots[i], sign * linear.weights[i]
            start = self.lows[root] if weight > 0 else self.highs[root]
            if (start is None) == (unbounded == 1):
                if weight > 0:
                    self.restrict(root, None, (start or 0) + slack // weight)
                else:
                    self.restrict(root, (start or 0) - slack // -weight, None)
        return 0

    cdef int remove(self, int32_t root, value) except -1:
        if value == self.lows[root]:
            return self.restrict(root, value + 1, None)
        if value == self.highs[root]:
            return self.restrict(root, None, value - 1)
        if self.size(root) <= tuning.MAX_GAPPED:
            self.set_values(root, [other for other in self.values(root) if other != value])
        return 0

    def save(self):
        """Write the domains into the store."""
        cdef int32_t var, root
        skipped = {entry[0] for entry in self.inlined}
        for var in range(1, len(self.store.lows)):
            root = self.root_of(var)
            if root not in skipped:
                self.store.lows[var], self.store.highs[var] = self.end(var, False), self.end(var, True)
                if self.gapped[root] is not None and (root == var or root >= len(self.store.lows)):
                    self.store.domains[var] = self.values(var)

    def unbounded(self):
        cdef int32_t var
        return [
            var for var in range(1, len(self.store.lows))
            if self.roots[var] == var and (self.lows[var] is None or self.highs[var] is None)
        ]

    def tighten(self, int32_t var, low, high):
        self.restrict(var, low, high)
        self.propagate(())

    def open_condition(self, int32_t root):
        """A reference that is not fixed, and on which a constraint with this variable depends; or None."""
        cdef LinearConstraint linear
        for item in self.users[root]:
            if item < len(self.linears):
                linear = self.linears[item]
                refs = list(linear.when)
                if linear.iff:
                    refs.append(linear.iff)
                truths = [self.truth(ref) for ref in refs]
                if OPEN in truths and 0 not in truths[:linear.when.size()]:
                    return refs[truths.index(OPEN)]
        return None

    def suppose(self, int32_t ref, explore):
        """`explore()` while the reference is 1, or None if it cannot be."""
        cdef list outer = self.trail
        self.trail = []
        try:
            self.make_true(ref)
            self.propagate(())
            return explore()
        except Infeasible:
            return None
        finally:
            for root, low, high, values in reversed(self.trail):
                self.lows[root], self.highs[root], self.gapped[root] = low, high, values
            self.trail = outer
            self.changed.clear()

    def far_enough(self, int32_t root, int sign):
        """A value beyond which, upwards for sign 1, the variable helps no row and not the objective; or None."""
        cdef LinearConstraint linear
        cost = dict(zip(self.objective.roots, self.objective.weights)).get(root, 0)
        if sign * cost < 0:
            return None
        needed = [sign * end for end in [self.lows[root] if sign > 0 else self.highs[root]] if end is not None]
        if not needed and not cost and self.users[root].empty():
            return 0  # any value will do
        for item in self.users[root]:
            linear = self.linears[item] if item < len(self.linears) else None
            if linear is None or linear.op != AT_MOST or linear.iff:
                return None
            weight = sign * dict(zip(linear.roots, linear.weights))[root]
            if weight < 0:
                self.span.measure(self, linear)
                own = self.lows[root] if sign > 0 else self.highs[root]
                if self.span.unbounded_above > <size_t>(own is None):
                    return None
                needed.append(-((linear.bound - self.span.most + weight * sign * (own or 0)) // -weight))
        return sign * max(needed) if needed else None
