"""Finds the groups of a whole problem: rows that are groups, and cliques of the conflict graph.

Every group found here is emitted with its own clauses. One deduced from a weighted row would otherwise be assumed
by that row's encoding and enforced by nothing. The rows that a group replaces can be left out.
"""

from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference, preincrement
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport binary_search, sort
from libcpp.map cimport map
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ..integer cimport Integer, integer, variable
from ..normalise cimport AT_MOST_ONE, EXACTLY_ONE, Groups, partition, remember
from ..rows cimport EQUAL, LESS, Header, Rows

from pbenc._core import tuning

cdef int64_t SEARCH_STEPS = tuning.SEARCH_STEPS
cdef int64_t SEARCH_STEPS_PER_TERM = tuning.SEARCH_STEPS_PER_TERM
cdef int64_t GROUPS_PER_PAIR = tuning.GROUPS_PER_PAIR


ctypedef vector[int32_t] Clique


cdef class GroupFinder:
    cdef Inequalities problem
    cdef Rows objective
    cdef int32_t top
    cdef Groups known
    cdef map[Clique, int32_t] index  # sorted literals -> group
    cdef vector[char] replaced  # by inequality
    cdef vector[char] is_weighted  # by variable: it is in a weighted row or the objective
    cdef vector[int32_t] rank  # by variable: while a row is covered, 1 + its place among the terms with no group
    cdef ConflictGraph graph

    def __cinit__(self, Inequalities problem not None, Inequalities objective not None, bint search):
        """`objective` has one row, whose terms are to be grouped too. Without `search`, only rows become groups."""
        cdef size_t row
        cdef Clique lits
        self.problem, self.objective = problem, objective.rows
        self.top = max(problem.rows.top, objective.rows.top)
        self.replaced.resize(problem.shapes.size())
        for row in range(problem.shapes.size()):
            if problem.shapes[row] == GROUP and self.literals(row, 1, lits):
                self.add(lits)
                self.replaced[row] = True
        if search and self.mark_weighted():
            self.graph = ConflictGraph(problem, self.top)
            self.search(False)
            self.search(True)
        self.replace_clauses()

    def groups(self):
        """The groups as rows, in an order that does not depend on the order of the problem's rows."""
        cdef Rows rows = Rows()
        cdef Integer one = integer(1)
        cdef size_t i
        cdef map[Clique, int32_t].iterator entry = self.index.begin()
        while entry != self.index.end():
            for i in range(dereference(entry).first.size()):
                rows.push(dereference(entry).first[i], one)
            rows.close(
                rows.terms.size(), EQUAL if self.known.groups[dereference(entry).second].kind == EXACTLY_ONE else LESS | EQUAL,
                one, 0, 0,
            )
            preincrement(entry)
        return rows

    def replaced_inequalities(self):
        return self.replaced.data()[:self.replaced.size()] if self.replaced.size() else b""

    def replaced_rows(self):
        """A flag for each row of the original problem: the groups say all that it says."""
        cdef size_t row
        cdef bytearray flags = bytearray(self.problem.is_whole.size())
        for row in range(self.problem.is_whole.size()):
            flags[row] = self.problem.is_whole[row]
        for row in range(self.replaced.size()):
            if not self.replaced[row]:
                flags[self.problem.sources[row]] = False
        return bytes(flags)

    cdef int literals(self, size_t row, int32_t sign, Clique& lits) except -1:
        """The row's literals times `sign`, sorted. Returns 0 if a variable is among them twice."""
        cdef size_t i
        lits.clear()
        for i in range(self.problem.rows.headers[row].first, self.problem.rows.headers[row].end):
            lits.push_back(sign * self.problem.rows.terms[i].lit)
        sort(lits.begin(), lits.end())
        for i in range(lits.size()):
            if i and lits[i] == lits[i - 1] or lits[i] < 0 and binary_search(lits.begin(), lits.end(), -lits[i]):
                return 0
        return 1

    cdef int add(self, Clique& lits) except -1:
        sort(lits.begin(), lits.end())
        if not self.index.count(lits):
            self.index[lits] = self.known.groups.size()
            remember(&self.known, lits, AT_MOST_ONE)
        return 0

    cdef int mark_weighted(self) except -1:
        """Returns whether any row could use a group."""
        cdef size_t row, i
        cdef bint found = self.objective.terms.size() > 1
        self.is_weighted.resize(self.top + 1)
        self.rank.resize(self.top + 1)
        for i in range(self.objective.terms.size()):
            self.is_weighted[variable(self.objective.terms[i].lit)] = True
        for row in range(self.problem.shapes.size()):
            if self.problem.shapes[row] == WEIGHTED:
                found = True
                for i in range(self.problem.rows.headers[row].first, self.problem.rows.headers[row].end):
                    self.is_weighted[variable(self.problem.rows.terms[i].lit)] = True
        return found

    cdef int search(self, bint probing) except -1:
        cdef size_t row
        self.graph.start(probing, SEARCH_STEPS + SEARCH_STEPS_PER_TERM * <int64_t>self.problem.rows.terms.size())
        # Clauses first: one that is a clique is an exactly-one group, which greedy growth could split.
        for row in range(self.problem.shapes.size()):
            if self.problem.shapes[row] == CLAUSE and self.graph.budget >= 0:
                self.try_clause(row)
        if self.objective.headers.size():
            self.cover(self.objective, &self.objective.headers[0])
        for row in range(self.problem.shapes.size()):
            if self.problem.shapes[row] == WEIGHTED and self.graph.budget >= 0:
                self.cover(self.problem.rows, &self.problem.rows.headers[row])
                PyErr_CheckSignals()
        return 0

    cdef int try_clause(self, size_t row) except -1:
        cdef Clique lits
        cdef size_t i, j, weighted = 0
        cdef vector[int32_t]* excluded
        for i in range(self.problem.rows.headers[row].first, self.problem.rows.headers[row].end):
            weighted += self.is_weighted[variable(self.problem.rows.terms[i].lit)]
        if weighted < 2 or not self.literals(row, -1, lits) or self.index.count(lits):
            return 0
        for i in range(lits.size() - 1):
            excluded = self.graph.neighbours(lits[i])
            for j in range(i + 1, lits.size()):
                if not binary_search(excluded.begin(), excluded.end(), lits[j]):
                    return 0
        return self.add(lits)

    cdef int cover(self, Rows rows, Header* header) except -1:
        """Group the terms that no known group takes, heaviest first."""
        cdef vector[int32_t] lone
        cdef Clique clique, opposite
        cdef size_t i, j, in_row, opposite_in_row
        partition(&self.known, rows.terms.data() + header.first, header.end - header.first)
        self.graph.budget -= self.known.hits.size() // 8
        for i in reversed(range(header.end - header.first)):
            if not self.known.taken[i]:
                lone.push_back(rows.terms[header.first + i].lit)
                self.rank[variable(lone.back())] = lone.size()
        for i in range(lone.size()):
            if self.rank[variable(lone[i])]:
                in_row = self.grow(lone[i], clique)
                opposite_in_row = self.grow(-lone[i], opposite)
                if opposite_in_row > in_row:
                    clique.swap(opposite)
                self.rank[variable(lone[i])] = 0
                if max(in_row, opposite_in_row) > 1:
                    for j in range(clique.size()):
                        self.rank[variable(clique[j])] = 0
                    self.add(clique)
        return 0

    cdef int grow(self, int32_t seed, Clique& clique) except -1:
        """Grow a clique greedily, and return how many of the row's lone terms it has.

        Binary clauses extend it beyond the row, since other rows can use it and it replaces those clauses.
        """
        cdef vector[int32_t] candidates
        cdef vector[int32_t]* excluded = self.graph.neighbours(seed)
        cdef size_t i, kept, in_row = 1
        cdef int32_t best, place
        clique.assign(1, seed)
        candidates.assign(excluded.begin(), excluded.end())
        while not candidates.empty() and self.graph.budget >= 0:
            self.graph.budget -= candidates.size()
            best = candidates[0]
            for i in range(candidates.size()):
                place = self.rank[variable(candidates[i])]
                if place and (self.rank[variable(best)] == 0 or place < self.rank[variable(best)]):
                    best = candidates[i]
            if self.rank[variable(best)]:
                in_row += 1
            elif self.graph.probing or in_row < 2:
                break
            clique.push_back(best)
            excluded = self.graph.neighbours(best)
            kept = 0
            for i in range(candidates.size()):
                candidates[kept] = candidates[i]
                kept += binary_search(excluded.begin(), excluded.end(), candidates[i])
            candidates.resize(kept)
        return in_row

    cdef int replace_clauses(self) except -1:
        """A clause over a group's literals makes it exactly-one; a pair within a group is implied by it."""
        cdef size_t row
        cdef Clique lits
        cdef map[Clique, int32_t].iterator found
        for row in range(self.problem.shapes.size() if self.index.size() else 0):
            if self.problem.shapes[row] == CLAUSE and self.literals(row, -1, lits):
                found = self.index.find(lits)
                if found != self.index.end():
                    self.known.groups[dereference(found).second].kind, self.replaced[row] = EXACTLY_ONE, True
                elif lits.size() == 2:
                    self.replaced[row] = self.share_a_group(-lits[0], -lits[1])
        return 0

    cdef bint share_a_group(self, int32_t a, int32_t b) noexcept:
        cdef unordered_map[int32_t, int64_t].iterator found_a = self.known.newest.find(variable(a))
        cdef unordered_map[int32_t, int64_t].iterator found_b = self.known.newest.find(variable(b))
        if found_a == self.known.newest.end() or found_b == self.known.newest.end():
            return False
        # Both lists run from the newest group to the oldest.
        cdef int64_t i = dereference(found_a).second, j = dereference(found_b).second
        cdef int steps = 0
        while i >= 0 and j >= 0 and steps < 2 * GROUPS_PER_PAIR:
            if self.known.members[i].group == self.known.members[j].group:
                if self.known.members[i].lit == a and self.known.members[j].lit == b:
                    return True
            if self.known.members[i].group >= self.known.members[j].group:
                i = self.known.members[i].older
            else:
                j = self.known.members[j].older
            steps += 1
        return False
