"""Equivalent literal substitution: finds the literals that are fixed or equivalent, and takes them out of the rows.

Unit propagation finds the fixed ones. The equivalent ones are the strongly connected components of the binary
implication graph (Aspvall, Plass and Tarjan, 1979). What is found is kept as clauses of its own, so the rows and those
facts have exactly the problem's solutions.
"""

from libc.stdint cimport INT32_MAX, int32_t
from libcpp.vector cimport vector

from ..integer cimport Integer, Term, integer, variable
from ..rows cimport ANY_ORDER, EQUAL, GREATER, Header, Rows

# from inequalities.pxi: Inequalities
# from propagation.pxi: Propagator
# from structure.pxd: slot

cdef int32_t ALWAYS = INT32_MAX  # a problem has far fewer variables


cdef class Substitution:
    cdef readonly Rows facts  # units, equivalences, or the empty clause
    cdef readonly size_t replaced  # variables
    cdef readonly int32_t contradiction  # a literal that is equivalent to its negation, or 0
    cdef vector[int32_t] images  # by variable: a literal of the least variable equivalent to it, ALWAYS or -ALWAYS

    def __cinit__(self, Inequalities problem not None, int32_t top):
        cdef Propagator units = Propagator(problem, top)
        cdef int32_t var
        self.facts = Rows()
        self.images.resize(top + 1)
        cdef bint is_consistent = units.fix_units()
        if is_consistent:
            self.contradiction = find_equivalences(units, self.images)
        if not is_consistent or self.contradiction:
            self.add_fact(0, 0)
            for var in range(1, top + 1):
                self.images[var] = -ALWAYS
            self.replaced = top + 1
            return
        for var in range(1, top + 1):
            if not units.is_open(var):
                self.images[var] = ALWAYS if units.is_true[slot(var)] else -ALWAYS
                self.add_fact(var if self.images[var] > 0 else -var, 0)
            elif self.images[var] != var:
                self.add_fact(var, -self.images[var])
                self.add_fact(-var, self.images[var])
            self.replaced += self.images[var] != var

    cdef int add_fact(self, int32_t a, int32_t b) except -1:
        cdef Integer one = integer(1)
        for lit in (a, b):
            if lit:
                self.facts.push(lit, one)
        return self.facts.close(self.facts.terms.size(), GREATER | EQUAL, one, 0, 0)

    cdef inline int32_t image(self, int32_t lit) noexcept:
        return self.images[lit] if lit >= 0 else -self.images[-lit]

    def replaced_variables(self):
        cdef size_t var
        return [var for var in range(1, self.images.size()) if self.images[var] != <int32_t>var]

    def apply(self, Rows rows not None):
        """The rows over what is left, each at its old index."""
        cdef Rows result = Rows()
        cdef Header* header
        cdef Term* term
        cdef Integer bound
        cdef size_t index, i, first, conditions
        cdef int32_t lit, iff
        cdef int op
        if <size_t>rows.top >= self.images.size():
            raise IndexError("the rows have variables that the problem lacks")
        result.terms.reserve(rows.terms.size())
        result.headers.reserve(rows.headers.size())
        for index in range(rows.headers.size()):
            header, first = &rows.headers[index], result.terms.size()
            bound, op, iff = header.bound, header.op, self.image(header.iff)
            if variable(iff) == ALWAYS:
                op, iff = op if iff > 0 else ANY_ORDER ^ op, 0
            conditions = first
            for i in range(header.first, header.end):
                term = &rows.terms[i]
                lit = self.image(term.lit)
                if variable(lit) != ALWAYS:
                    result.push(lit, term.weight)
                    conditions += i < header.conditions
                elif i < header.conditions and lit > 0:
                    bound = bound - term.weight
                elif i >= header.conditions and lit < 0:
                    result.terms.resize(first)
                    conditions, op, iff, bound = first, EQUAL, 0, integer(0)
                    break
            result.close(conditions, op, bound, iff, header.line)
        return result


cdef struct Visit:
    int32_t lit
    size_t next_occurrence
    int32_t number


cdef int32_t find_equivalences(Propagator graph, vector[int32_t]& images) except? -1:
    """The strong components of the binary clauses (Tarjan). Returns a literal equivalent to its negation, or 0."""
    cdef vector[int32_t] lowest, unplaced  # by literal: 0 if not seen, and ALWAYS once it is in a component
    cdef vector[Visit] path
    cdef Visit* visit
    cdef int32_t var, lit, least, seen = 0
    cdef size_t i, first
    lowest.resize(graph.is_true.size())
    for var in range(1, <int32_t>images.size()):
        lit = var if graph.is_open(var) and not lowest[slot(var)] else 0
        while lit or not path.empty():
            if lit:
                seen += 1
                lowest[slot(lit)] = seen
                path.push_back(Visit(lit, graph.starts[slot(lit)], seen))
                unplaced.push_back(lit)
            visit, lit = &path.back(), 0
            while visit.next_occurrence < graph.starts[slot(visit.lit) + 1]:
                lit = graph.occurrences[visit.next_occurrence].implied
                if lit and graph.is_open(lit):
                    if not lowest[slot(lit)]:
                        break
                    lowest[slot(visit.lit)] = min(lowest[slot(visit.lit)], lowest[slot(lit)])
                visit.next_occurrence, lit = visit.next_occurrence + 1, 0
            if lit:
                continue
            if lowest[slot(visit.lit)] == visit.number:
                first, least = unplaced.size() - 1, visit.lit
                while unplaced[first] != visit.lit:
                    least = unplaced[first] if variable(unplaced[first]) < variable(least) else least
                    first -= 1
                for i in range(first, unplaced.size()):
                    if unplaced[i] == -least:
                        return least
                    lowest[slot(unplaced[i])] = ALWAYS
                    images[variable(unplaced[i])] = least if unplaced[i] > 0 else -least
                unplaced.resize(first)
            path.pop_back()
    return 0
