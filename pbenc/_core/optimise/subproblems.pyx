"""Restricts a problem to a sub-problem, by fixing most variables as they are in a solution, or in a guess at one.

Each value is propagated, and one that would be a conflict is left open. The sub-problem then has exactly the solutions
that agree with what is fixed. `walk` chooses a neighbourhood along the constraint graph.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from ..integer cimport Integer, Term, variable
from ..presolve.structure cimport Inequalities, Propagator, slot
from ..rows cimport ANY_ORDER, EQUAL, GREATER, LESS, Header, Rows

cdef int64_t STEPS_PER_START = 20_000  # for what a neighbourhood's first literal implies, which may be everything


@cython.final
cdef class Restriction:
    """A solution, and each set of flags, is a byte for each variable after an unused byte 0."""

    cdef Propagator propagator
    cdef Rows inequalities
    cdef bytes solution
    cdef vector[int32_t] ids  # by variable: its id in the sub-problem, or 0 if it is fixed
    cdef uint64_t state
    cdef vector[char] is_seen, is_entered  # in a walk, by variable and by row
    cdef vector[uint32_t] frontier

    def __cinit__(self, Rows rows not None, int32_t top):
        cdef Inequalities problem = Inequalities(rows)
        self.inequalities, self.propagator = problem.rows, Propagator(problem, top)
        self.propagator.fix_units()
        self.ids.resize(top + 1)

    @property
    def steps(self):
        return self.propagator.steps

    cdef inline size_t below(self, size_t limit) noexcept:
        self.state = self.state * 6364136223846793005ULL + 1442695040888963407ULL
        return (self.state >> 33) % limit

    def walk(self, list starts, bytes solution not None, bytes wanted not None, size_t count, size_t per_row,
             size_t per_start, uint64_t seed):
        """About `count` wanted variables: what a literal of `starts` would change, and then some of random rows."""
        cdef vector[int32_t] fresh, found
        cdef size_t at, room, step = 0, next_start = 0
        cdef int32_t var
        self.check_covers(solution)
        self.check_covers(wanted)
        self.state, self.solution = seed, solution
        self.frontier.clear()
        self.is_seen.assign(self.ids.size(), False)
        self.is_entered.assign(self.inequalities.headers.size(), False)
        while found.size() < count:
            if step < <size_t>len(starts) and (self.frontier.empty() or found.size() >= next_start):
                self.list_changes(starts[step], fresh)
                step, next_start, room = step + 1, found.size() + per_start, fresh.size()
            elif not self.frontier.empty():
                self.list_next_row(fresh)
                room = min(per_row, count - found.size())
            else:
                break
            while room and not fresh.empty():
                at = self.below(fresh.size())
                var, fresh[at] = fresh[at], fresh.back()
                fresh.pop_back()
                if self.enter(var) and wanted[var]:
                    found.push_back(var)
                    room -= 1
        return found

    cdef int list_changes(self, int32_t lit, vector[int32_t]& changed) except -1:
        cdef Propagator propagator = self.propagator
        cdef size_t i, units = propagator.trail.size()
        changed.clear()
        if not self.is_seen.at(variable(lit)) and propagator.is_open(lit):
            propagator.assign(lit)
            propagator.propagate(STEPS_PER_START)
        for i in range(units, propagator.trail.size()):
            if not self.is_true(propagator.trail[i]):
                changed.push_back(variable(propagator.trail[i]))
        propagator.backtrack(units)
        return 0

    cdef int list_next_row(self, vector[int32_t]& variables) except -1:
        cdef size_t i, at = self.below(self.frontier.size())
        cdef Header* header = &self.inequalities.headers[self.frontier[at]]
        self.frontier[at] = self.frontier.back()
        self.frontier.pop_back()
        variables.clear()
        for i in range(header.first, header.end):
            variables.push_back(variable(self.inequalities.terms[i].lit))
        return 0

    cdef int enter(self, int32_t var) except -1:
        """Add its rows to the frontier, or return 0 if it is nothing new."""
        cdef size_t i, row
        if self.is_seen[var] or not self.propagator.is_open(var):
            return 0
        self.is_seen[var] = True
        for i in range(self.propagator.starts[slot(var)], self.propagator.starts[slot(-var) + 1]):
            row = self.propagator.occurrences[i].row
            if not self.is_entered[row]:
                self.is_entered[row] = True
                self.frontier.push_back(row)
        return 1

    cdef int check_covers(self, bytes flags) except -1:
        if <size_t>len(flags) != self.ids.size():
            raise IndexError("expected a byte for each variable")
        return 0

    def fix(self, bytes values not None, bytes variables not None):
        """Give these int32 variables their values in turn, but for any that would be a conflict, with all that follows.

        Returns the values then, and the open variables, which `apply` numbers from 1.
        """
        cdef Propagator propagator = self.propagator
        cdef const int32_t* order = <const int32_t*><const char*>variables
        cdef size_t i, before, units = propagator.trail.size()
        cdef bytearray result = bytearray(values)
        cdef vector[int32_t] free
        cdef int32_t var
        self.check_covers(values)
        for i in range(len(variables) // sizeof(int32_t)):
            var, before = order[i], propagator.trail.size()
            assert 0 < <size_t>var < self.ids.size()
            if propagator.is_open(var):
                propagator.assign(var if values[var] else -var)
                if not propagator.propagate(<int64_t>(INT64_MAX // 2)):
                    propagator.backtrack(before)
        for var in range(1, <int32_t>self.ids.size()):
            self.ids[var] = 0
            if propagator.is_open(var):
                free.push_back(var)
                self.ids[var] = free.size()
            else:
                result[var] = propagator.is_true[slot(var)]
        propagator.backtrack(units)
        self.solution = bytes(result)
        return result, free

    cdef inline int32_t renamed(self, int32_t lit) noexcept:
        return self.ids[lit] if lit > 0 else -self.ids[-lit]

    cdef inline bint is_true(self, int32_t lit) noexcept:
        return ((<const char*>self.solution)[variable(lit)] != 0) == (lit > 0)

    def apply(self, Rows rows not None):
        """What is left of the rows after `fix`, without those that can no longer fail."""
        cdef Rows left = Rows()
        cdef size_t row, kept
        if <size_t>rows.top >= self.ids.size():
            raise IndexError("the rows have another problem's variables")
        for row in range(rows.headers.size()):
            kept = left.terms.size()
            if not self.restrict_row(rows.terms.data(), &rows.headers[row], left):
                left.terms.resize(kept)
        return left

    cdef int restrict_row(self, Term* terms, Header* header, Rows left) except -1:
        cdef Integer bound = header.bound, least, most
        cdef size_t i, conditions
        cdef int op = header.op, possible
        cdef int32_t iff = self.renamed(header.iff)
        for i in range(header.first, header.conditions):
            if self.renamed(terms[i].lit):
                left.push(self.renamed(terms[i].lit), terms[i].weight)
                if terms[i].weight.is_negative():
                    least = least + terms[i].weight
                else:
                    most = most + terms[i].weight
            elif self.is_true(terms[i].lit):
                bound = bound - terms[i].weight
        conditions = left.terms.size()
        for i in range(header.conditions, header.end):
            if self.renamed(terms[i].lit):
                left.push(self.renamed(terms[i].lit), terms[i].weight)
            elif not self.is_true(terms[i].lit):
                return 0
        if header.iff and not iff and not self.is_true(header.iff):
            op ^= ANY_ORDER
        possible = 0
        if least < bound:
            possible |= LESS
        if least <= bound and bound <= most:
            possible |= EQUAL
        if bound < most:
            possible |= GREATER
        if not iff and not possible & ~op:
            return 0
        left.close(conditions, op, bound, iff, header.line)
        return 1
