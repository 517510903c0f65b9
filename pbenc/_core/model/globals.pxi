"""The lowering as a whole: the clauses of the global constraints, and the way back from a SAT model to values.

All-different is an at-most-one for each value, over the direct encoding. A binary table takes the support encoding
(Gent, 2002), and a longer table or an automaton is a decision diagram. Both are arc consistent.
"""

cimport cython
from libc.stdint cimport int32_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..integer cimport Integer, variable
from ..rows cimport EQUAL, Rows

from collections import Counter

# from clauses.pxi: ClauseWriter
# from integers.pxi: ALWAYS, EncodedInteger
# from linear.pxi: AT_MOST, LinearConstraint, new_linear
# from nearby.pxi: move_nearby
# from tightening.pxi: Bounds


@cython.final
cdef class Lowering(ClauseWriter):
    """A constraint that is no row has `ask(lowering)`, which calls `want`, and `lower(lowering)`."""

    cdef readonly tuple objective  # literals, weights and a constant, of the amount to minimise
    # What `decode` works out, sorted by kind, since a model may be asked thousands of questions.
    cdef vector[pair[int32_t, int32_t]] flags  # roots of 0..1, with their literals
    cdef vector[int32_t] integers, aliases  # the other roots with literals; the variables that are no roots
    cdef list definitions

    def __init__(self, Bounds bounds not None, Rows rows not None, shown):
        """The rows are added to `rows`. The `shown` variables get literals that decide their values."""
        self.rows, self.groups, self.chains, self.top = rows, Rows(), Rows(), bounds.store.pin_count
        self.clauses = Rows()
        self.read(bounds)
        self.want(shown)
        if shown:
            for _, terms, _, _ in bounds.inlined:  # a shown variable may stand for their sum
                self.want(terms)
        for constraint in bounds.store.constraints:
            constraint.ask(self)
        self.choose_directions()
        self.choose_modes()
        self.make_encodings()
        for var, lit in enumerate(bounds.store.pins):
            if lit and self.encodings[var] is None:
                self.define(lit if bounds.lows[var] else -lit, -ALWAYS, -ALWAYS)
        self.write_linears()
        for constraint in bounds.store.constraints:
            self.line = constraint.line
            constraint.lower(self)
        self.objective = self.expand(bounds.objective)
        for encoding in self.encodings:
            if encoding is not None:
                (<EncodedInteger>encoding).declare_group()
                (<EncodedInteger>encoding).out = None
        move_nearby(self.clauses, rows, self.counted, self.top)
        self.plan_decoding()

    cdef int plan_decoding(self) except -1:
        cdef EncodedInteger encoding
        cdef int32_t var
        for var, encoding in enumerate(self.encodings):
            if encoding is None:
                if var and self.bounds.root_of(var) != var:
                    self.aliases.push_back(var)
            elif encoding.low == 0 and encoding.high == 1 and not encoding.is_defined:
                self.flags.push_back(pair[int32_t, int32_t](var, encoding.order[1]))
            elif not encoding.is_defined:
                self.integers.push_back(var)
        self.definitions = [linear for linear in self.linears if (<LinearConstraint>linear).defines]
        return 0

    cdef tuple expand(self, LinearConstraint linear):
        cdef Rows terms = Rows()
        cdef EncodedInteger encoding
        cdef Integer zero
        cdef size_t i
        constant = -linear.bound
        for i in range(linear.roots.size()):
            encoding = self.encodings[linear.roots[i]]
            constant += encoding.push_terms(terms, linear.weights[i], linear.roots.size() > 1)
        terms.close(terms.terms.size(), EQUAL, zero, 0, 0)
        return terms[0].lits, terms[0].weights, constant

    def values_of(self, int32_t var):
        return self.bounds.values(var)

    def domain_of(self, int32_t var):
        """None for a variable that a sum has replaced."""
        root = self.bounds.root_of(var)
        return None if root in [entry[0] for entry in self.bounds.inlined] else self.bounds.values(var)

    def contains(self, int32_t var, value):
        return self.bounds.contains(var, value)

    def all_different(self, variables):
        """An at-most-one row for each value."""
        cdef vector[int32_t] lits
        takers = {}
        for var in variables:
            for value in self.bounds.values(var):
                takers.setdefault(value, []).append(self.equal(var, value))
        if len(takers) < len(variables):
            self.define(-ALWAYS, -ALWAYS, -ALWAYS)
            return
        for candidates in takers.values():
            if ALWAYS in candidates:
                candidates.remove(ALWAYS)
                for lit in candidates:
                    self.define(-lit, -ALWAYS, -ALWAYS)
            elif len(takers) == len(variables) or len(candidates) > 1:
                lits = candidates
                self.group(self.rows, lits, len(takers) == len(variables))

    def maximum(self, int32_t result, variables):
        """[result >= v] <-> some [x >= v]."""
        cdef vector[int32_t] clause
        for var in variables:
            for value in self.bounds.values(var):
                self.define(-self.at_least(var, value), self.at_least(result, value), -ALWAYS)
        for value in self.bounds.values(result):
            clause = [-self.at_least(result, value), *[self.at_least(var, value) for var in variables]]
            self.write(clause.data(), clause.size(), False)

    def diagram(self, variables, list layers):
        """The variables spell a path. A layer maps (node, next node) to values; the ends have one node each.

        An edge implies both its nodes and one of its values. A node implies an edge on either side, and a value
        implies an edge that has it. Arc consistent.
        """
        cdef vector[int32_t] clause
        cdef int32_t edge
        cdef dict sources = {}, targets, leaving, arrivals, carriers
        for var, layer in zip(variables, layers):
            targets, leaving, arrivals, carriers = {}, {}, {}, {}
            fan_out = Counter([source for source, _ in layer])
            for (source, target), values in layer.items():
                node = sources.get(source, ALWAYS)
                edge = node if fan_out[source] == 1 else self.new_lit()
                if edge != node:
                    self.define(-edge, node, -ALWAYS)
                leaving.setdefault(source, []).append(edge)
                arrivals.setdefault(target, []).append(edge)
                clause = [-edge, *[self.equal(var, value) for value in values]]
                if len(values) < self.bounds.size(var):
                    self.write(clause.data(), clause.size(), False)
                for value in values:
                    carriers.setdefault(value, []).append(edge)
            for source, edges in leaving.items():
                if len(edges) > 1:
                    clause = [-sources.get(source, ALWAYS), *edges]
                    self.write(clause.data(), clause.size(), False)
            for value in self.bounds.values(var):
                clause = [-self.equal(var, value), *carriers.get(value, ())]
                self.write(clause.data(), clause.size(), False)
            for target, edges in arrivals.items():
                if len(arrivals) == 1:
                    targets[target] = ALWAYS
                else:
                    targets[target] = edges[0] if len(edges) == 1 else self.new_lit()
                if len(edges) > 1 and len(arrivals) > 1:
                    for edge in edges:
                        self.define(-edge, targets[target], -ALWAYS)
                    clause = [-targets[target], *edges]
                    self.write(clause.data(), clause.size(), False)
            sources = targets

    def pairs(self, int32_t first, int32_t second, allowed):
        """Each value of either variable implies one of its partners."""
        cdef vector[int32_t] clause
        for side, (own, other) in enumerate([(first, second), (second, first)]):
            partners = {}
            for values in allowed:
                partners.setdefault(values[side], []).append(self.equal(other, values[1 - side]))
            for value in self.bounds.values(own):
                clause = [-self.equal(own, value), *partners.get(value, ())]
                self.write(clause.data(), clause.size(), False)

    def literals_of(self, variables):
        """The problem's variables that decide the values of these, which were shown."""
        encodings = [self.encoding_of(var) for var in variables]
        literals = [(<EncodedInteger>each).own_literals() for each in encodings if each is not None]
        return sorted({abs(lit) for own in literals for lit in own})

    def sum_of(self, refs, weights):
        """A sum of shown variables, as literals, weights and a constant."""
        cdef Bounds bounds = self.bounds
        cdef int32_t ref, root
        by_root, constant = Counter(), 0
        for ref, weight in zip(refs, weights):
            if ref < 0:
                ref, weight, constant = -ref, -weight, constant + weight
            by_root[bounds.root_of(ref)] += weight * bounds.scales[ref]
            constant += weight * bounds.shifts[ref]
        for root, others, factors, shift in bounds.inlined:
            weight = by_root.pop(root, 0)
            constant += weight * shift
            by_root.update({other: weight * factor for other, factor in zip(others, factors)})
        return self.expand(new_linear(bounds, by_root, by_root.values(), EQUAL, -constant))

    def spell(self, int32_t var, value):
        """Literals that give the variable this value; none if it has no choice, or cannot take it."""
        cdef EncodedInteger encoding = self.encoding_of(var)
        if encoding is None or encoding.is_defined or not self.bounds.contains(var, value):
            return []
        return encoding.spell((value - self.bounds.shifts[var]) // self.bounds.scales[var])

    def write_names(self, list names):
        for encoding, name in zip(self.encodings, self.bounds.store.names):
            if encoding is not None and name is not None:
                (<EncodedInteger>encoding).write_names(names, name)
        for lit, name in zip(self.bounds.store.pins, self.bounds.store.names):
            if lit:
                names[lit] = name

    def decode(self, bytearray model not None, int32_t count):
        """The values of the store's first variables, after an unused entry 0."""
        cdef Bounds bounds = self.bounds
        cdef const unsigned char* is_true = model
        cdef LinearConstraint linear
        cdef int32_t var
        cdef size_t i
        if len(model) <= self.top:
            raise IndexError("the model has no entry for some variable")
        cdef list values = bounds.lows.copy()
        for i in range(self.flags.size()):
            if is_true[self.flags[i].second]:
                values[self.flags[i].first] = 1
        for var in self.integers:
            values[var] = (<EncodedInteger>self.encodings[var]).read(is_true)
        # The literal of a definition may be missing, or tied to it in one direction only.
        for linear in self.definitions:
            total = -linear.bound
            for i in range(linear.roots.size()):
                total += linear.weights[i] * values[linear.roots[i]]
            holds = total <= 0 if linear.op == AT_MOST else (total == 0) == (linear.op == EQUAL)
            values[variable(linear.iff)] = int(holds == (linear.iff > 0))
        for root, refs, weights, shift in reversed(bounds.inlined):
            values[root] = shift + sum([weight * values[ref] for ref, weight in zip(refs, weights)])
        for var in self.aliases:
            values[var] = bounds.scales[var] * values[bounds.roots[var]] + bounds.shifts[var]
        del values[count + 1:]
        return values
