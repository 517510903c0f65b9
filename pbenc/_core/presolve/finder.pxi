"""At-most-one detection (Ansotegui, Bofill, Coll and others, 2019): finds the groups and chains of a whole problem.

Rows that are groups count as they stand, and the other rows are covered with cliques and chains.
A group that took a weighted row to deduce is emitted with its own clauses. It would otherwise be assumed by that
row's encoding and enforced by nothing. So is one that replaces rows. The others follow from the plain rows as they are.
"""

from cython.operator cimport dereference, preincrement
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport binary_search, sort
from libcpp.map cimport map
from libcpp.vector cimport vector

from ..integer cimport Integer, Term, integer, variable
from ..normalise cimport (
    AT_MOST_ONE, CHAIN, CLAUSE, EXACTLY_ONE, GROUP, MINOR_CHAIN, WEIGHTED, Groups, Kind, group_size, is_chain,
    partition, remember, slot_of,
)
from ..rows cimport EQUAL, LESS, Header, Rows

from pbenc._core import tuning

# from conflicts.pxi: Conflict, ConflictGraph, Evidence, NONE, PLAIN, evidence
# from cover.pxi: Clique, Cover
# from inequalities.pxi: Inequalities
# from structure.pxd: slot

cdef int64_t SEARCH_STEPS = tuning.SEARCH_STEPS
cdef int64_t SEARCH_STEPS_PER_TERM = 12  # beside SEARCH_STEPS, so that the search is linear in the problem
cdef int64_t STEPS_PER_CLAUSE_AT_STAKE = 2  # and more for each clause that a row's lone terms would take
cdef int64_t STEPS_PER_CLAUSE_SAVED = 300  # and for each that it saves, about what loading that clause would cost
cdef int64_t MAX_STAKE_PER_TERM = 40  # clauses that a lone term is taken to cost; `auto` seldom spends more
cdef int64_t GROUPS_PER_PAIR = 64  # searched for one that implies a binary clause, which keeps that linear

cdef enum Pass:
    BINARY_CLAUSES
    PROBING
    LEFTOVER_CHAINS


cdef class GroupFinder:
    cdef readonly Rows chains, minor_chains
    cdef Inequalities problem
    cdef Rows objective
    cdef Groups known
    cdef map[vector[int32_t], int32_t] index  # sorted literals -> group
    cdef vector[char] is_emitted  # by group
    cdef vector[char] is_optional  # by group: it follows from plain rows, and is emitted only to replace them
    cdef size_t first_held
    cdef vector[char] replaced  # by inequality
    cdef ConflictGraph graph
    cdef Cover cover
    cdef size_t shortest_chain  # in this pass

    def __cinit__(self, Inequalities problem not None, Inequalities objective not None, Rows groups not None,
                  Rows chains not None, bint search, size_t first_held):
        """The terms of `objective` are to be covered too. The plain rows imply `groups` and `chains`.

        Without `search`, only those and the rows that are groups are used. The problem's rows from `first_held` on are
        clauses that the solver has already.
        """
        cdef size_t row
        cdef vector[int32_t] lits
        self.problem, self.objective, self.chains, self.minor_chains = problem, objective.rows, Rows(), Rows()
        self.first_held = first_held
        self.replaced.resize(problem.shapes.size())
        for row in range(problem.shapes.size()):
            if problem.shapes[row] == GROUP and distinct_literals(self.problem.rows, row, 1, lits):
                self.add_group(lits, True)
                self.replaced[row] = problem.is_plain[row] = True
        self.add_known(groups, chains)
        if search and tuning.SEARCH_STEPS and (self.objective.terms.size() > 1 or 1 in problem.weighted):
            self.graph = ConflictGraph(problem, max(problem.rows.top, objective.rows.top))
            self.cover = Cover(self.graph)
            self.mark_weighted()
            for current in (BINARY_CLAUSES, PROBING, LEFTOVER_CHAINS):
                if current != PROBING or tuning.STEPS_PER_PROBE:
                    self.search(current)
        if first_held < problem.is_whole.size():
            self.spare_held_groups()
        self.replace_clauses()

    def groups(self, bint emitted, bint implied):
        """Those to emit, the others, or both, in an order that does not depend on the order of the problem's rows."""
        cdef Rows rows = Rows()
        cdef map[vector[int32_t], int32_t].iterator entry = self.index.begin()
        cdef int32_t group
        while entry != self.index.end():
            group = dereference(entry).second
            if emitted if self.is_emitted[group] else implied:
                append_literals(rows, dereference(entry).first, self.known.groups[group].kind == EXACTLY_ONE)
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

    cdef int add_group(self, vector[int32_t]& lits, bint is_emitted, bint is_optional=False) except -1:
        sort(lits.begin(), lits.end())
        if not self.index.count(lits):
            self.index[lits] = self.known.groups.size()
            self.is_emitted.push_back(is_emitted)
            self.is_optional.push_back(is_optional)
            remember(&self.known, lits, AT_MOST_ONE)
        return 0

    cdef int add_known(self, Rows groups, Rows chains) except -1:
        """Substitution may have given one a true literal, or a variable twice."""
        cdef vector[int32_t] lits, ordered
        cdef size_t row, i
        for row in range(groups.headers.size()):
            if groups.headers[row].bound.is_one() and distinct_literals(groups, row, 1, lits) and lits.size() > 1:
                self.add_group(lits, False)
                if groups.headers[row].op == EQUAL:
                    self.known.groups[self.index[lits]].kind = EXACTLY_ONE
        for row in range(chains.headers.size()):
            ordered.clear()
            for i in range(chains.headers[row].first, chains.headers[row].end):
                if ordered.empty() or ordered.back() != chains.terms[i].lit:
                    ordered.push_back(chains.terms[i].lit)
            lits = ordered
            if ordered.size() > 1 and sort_distinct(lits):
                self.add_chain(ordered, CHAIN)
        return 0

    cdef int add_chain(self, vector[int32_t]& lits, Kind kind) except -1:
        append_literals(self.chains if kind == CHAIN else self.minor_chains, lits, False)
        self.is_emitted.push_back(False)
        self.is_optional.push_back(False)
        return remember(&self.known, lits, kind)

    cdef void mark_weighted(self) noexcept:
        cdef size_t row, i
        for i in range(self.objective.terms.size()):
            self.graph.is_weighted[variable(self.objective.terms[i].lit)] = True
        for row in range(self.problem.shapes.size()):
            if self.problem.shapes[row] == WEIGHTED:
                for i in range(self.problem.rows.headers[row].first, self.problem.rows.headers[row].end):
                    self.graph.is_weighted[variable(self.problem.rows.terms[i].lit)] = True

    cdef int search(self, Pass current) except -1:
        cdef int64_t free_steps = SEARCH_STEPS + SEARCH_STEPS_PER_TERM * <int64_t>self.problem.rows.terms.size()
        cdef size_t row
        self.shortest_chain = tuning.MIN_CHAIN if current == BINARY_CLAUSES else tuning.MIN_MINOR_CHAIN
        self.graph.start(current == PROBING)
        # Clauses first: one that is a clique is an exactly-one group, which greedy growth could split.
        self.graph.budget = free_steps // 2
        if current != LEFTOVER_CHAINS:
            for row in range(self.problem.shapes.size()):
                if self.problem.shapes[row] == CLAUSE and self.graph.budget >= 0:
                    self.try_clause(row)
        self.graph.budget = max(self.graph.budget, 0) + free_steps // 2
        for row in range(self.problem.shapes.size()):
            if self.problem.shapes[row] == WEIGHTED:
                self.cover_row(self.problem.rows, row, current)
        for row in range(self.objective.headers.size()):
            self.cover_row(self.objective, row, current)
        return 0

    cdef int try_clause(self, size_t row) except -1:
        cdef vector[int32_t] lits
        cdef size_t i, j, weighted = 0
        cdef vector[Conflict]* conflicts
        cdef Evidence weakest = PLAIN
        for i in range(self.problem.rows.headers[row].first, self.problem.rows.headers[row].end):
            weighted += self.graph.is_weighted[variable(self.problem.rows.terms[i].lit)]
        if weighted < 2 or self.graph.probing and weighted < self.problem.length(row):
            return 0
        if not distinct_literals(self.problem.rows, row, -1, lits) or self.index.count(lits):
            return 0
        for i in range(lits.size() - 1):
            conflicts = self.graph.conflicts(lits[i])
            for j in range(i + 1, lits.size()):
                weakest = max(weakest, evidence(conflicts, lits[j]))
                if weakest == NONE:
                    return 0
        return self.add_group(lits, weakest != PLAIN or not self.graph.probing, weakest == PLAIN)

    cdef int cover_row(self, Rows rows, size_t row, Pass current) except -1:
        """The row pays for the search by the clauses at stake, and a find pays for more by those that it saves."""
        cdef Header* header = &rows.headers[row]
        cdef Cover cover = self.cover
        cdef Clique clique, opposite
        cdef vector[int32_t] chain
        cdef int64_t total = 0, stake
        cdef size_t i
        if header.end - header.first < 3:
            return 0
        partition(&self.known, rows.terms.data() + header.first, header.end - header.first)
        cover.start(rows.terms.data() + header.first, self.known.taken)
        for i in range(header.first, header.end):
            total += rows.terms[i].weight.value()
        stake = min(header.bound.value(), total - header.bound.value(), <int64_t>(header.end - header.first))
        stake = min(stake, MAX_STAKE_PER_TERM) if rows is not self.objective else MAX_STAKE_PER_TERM
        self.graph.budget = max(self.graph.budget, 0) + STEPS_PER_CLAUSE_AT_STAKE * stake * cover.lone.size()
        for i in range(cover.lone.size()):
            if not cover.rank[slot(cover.lone[i])]:
                continue
            if self.graph.budget < 0:
                break
            clique.in_row, clique.gain = 1, 0
            chain.assign(1, cover.lone[i])
            if current != LEFTOVER_CHAINS:
                cover.grow(i, 1, &clique)
                cover.grow(i, -1, &opposite)
                if opposite.gain > clique.gain:
                    clique = opposite
            if current != PROBING:
                cover.walk(i, current == BINARY_CLAUSES, chain)
            if chain.size() >= max(clique.in_row + 1, self.shortest_chain):
                self.add_chain(chain, CHAIN if current == BINARY_CLAUSES else MINOR_CHAIN)
            elif clique.in_row > 1:
                chain.swap(clique.lits)
                replaces_clauses = not self.graph.probing and chain.size() > 2
                self.add_group(chain, replaces_clauses or not clique.is_plain, clique.is_plain)
            else:
                chain.assign(1, cover.lone[i])
            cover.take(chain)
            self.graph.budget += STEPS_PER_CLAUSE_SAVED * stake * (chain.size() - 1)
        return 0

    cdef inline bint is_held(self, size_t row) noexcept:
        return self.problem.sources[row] >= self.first_held

    cdef int spare_held_groups(self) except -1:
        """A group gains nothing by replacing its binary clauses if the solver has most of them."""
        cdef vector[size_t] pairs  # by group: those that it would replace
        cdef size_t row, size, index
        cdef int32_t group
        cdef Term* terms
        pairs.resize(self.is_emitted.size())
        for row in range(self.problem.shapes.size()):
            if self.problem.is_binary(row) and not self.is_held(row) and not pairs.empty():
                terms = &self.problem.rows.terms[self.problem.rows.headers[row].first]
                group = self.shared_group(terms[0].lit, terms[1].lit, True)
                if group >= 0:
                    pairs[group] += 1
        for index in range(pairs.size()):
            size = group_size(&self.known, index)
            if self.is_optional[index] and 4 * pairs[index] <= size * (size - 1):
                self.is_emitted[index] = False
        return 0

    cdef int replace_clauses(self) except -1:
        """A clause over a group's literals makes it exactly-one; a pair within an emitted group is implied by it."""
        cdef size_t row
        cdef vector[int32_t] lits
        cdef map[vector[int32_t], int32_t].iterator found
        if self.index.empty():
            return 0
        for row in range(self.problem.shapes.size()):
            if self.problem.shapes[row] == CLAUSE and distinct_literals(self.problem.rows, row, -1, lits):
                found = self.index.find(lits)
                if found != self.index.end():
                    if self.problem.is_plain[row] or self.is_emitted[dereference(found).second]:
                        self.known.groups[dereference(found).second].kind = EXACTLY_ONE
                    self.replaced[row] = self.is_emitted[dereference(found).second]
                elif lits.size() == 2:
                    self.replaced[row] = self.shared_group(-lits[0], -lits[1], not self.is_held(row)) >= 0
        return 0

    cdef int32_t shared_group(self, int32_t a, int32_t b, bint must_be_emitted) noexcept:
        """A group with both literals, or -1."""
        # Both lists run from the newest group to the oldest.
        cdef int64_t i = slot_of(&self.known, variable(a)).member, j = slot_of(&self.known, variable(b)).member
        cdef int32_t group, steps = 0
        while i >= 0 and j >= 0 and steps < 2 * GROUPS_PER_PAIR:
            group = self.known.members[i].group
            if group == self.known.members[j].group and not is_chain(&self.known, group):
                if self.known.members[i].lit == a and self.known.members[j].lit == b:
                    if self.is_emitted[group] or not must_be_emitted:
                        return group
            if group >= self.known.members[j].group:
                i = self.known.members[i].older
            else:
                j = self.known.members[j].older
            steps += 1
        return -1


cdef int append_literals(Rows rows, const vector[int32_t]& lits, bint is_exactly_one) except -1:
    cdef Integer one = integer(1)
    cdef size_t i
    for i in range(lits.size()):
        rows.push(lits[i], one)
    return rows.close(rows.terms.size(), EQUAL if is_exactly_one else LESS | EQUAL, one, 0, 0)


cdef int distinct_literals(Rows rows, size_t row, int32_t sign, vector[int32_t]& lits) except -1:
    """The row's literals times `sign`, sorted. Returns 0 if a variable is among them twice."""
    cdef size_t i
    lits.clear()
    for i in range(rows.headers[row].first, rows.headers[row].end):
        lits.push_back(sign * rows.terms[i].lit)
    return sort_distinct(lits)


cdef bint sort_distinct(vector[int32_t]& lits) noexcept:
    cdef size_t i
    sort(lits.begin(), lits.end())
    for i in range(lits.size()):
        if i and lits[i] == lits[i - 1] or lits[i] < 0 and binary_search(lits.begin(), lits.end(), -lits[i]):
            return False
    return True
