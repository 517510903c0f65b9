"""A greedy clique cover of one row's lone terms in the conflict graph, heaviest term first.

A clique is an at-most-one group, and a path of binary implications is a chain. No term is covered twice.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport reverse
from libcpp.vector cimport vector

from ..integer cimport Term

# from conflicts.pxi: Conflict, ConflictGraph, Evidence, NONE, PLAIN, evidence, other_literal
# from propagation.pxi: Propagator
# from structure.pxd: slot


cdef cppclass Clique:
    vector[int32_t] lits
    size_t in_row  # how many of them are lone terms of the row, or their negations
    int64_t gain  # by how much it narrows the range of the sum
    bint is_plain  # the plain rows imply it


@cython.final
cdef class Cover:
    cdef ConflictGraph graph
    cdef vector[int32_t] lone  # heaviest first
    cdef vector[int64_t] weights
    cdef vector[int32_t] rank  # by literal: 1 + its index in `lone` while nothing covers it, or 0
    cdef vector[int32_t] candidates
    cdef vector[char] is_plain  # by candidate: its conflicts with the clique so far are

    def __cinit__(self, ConflictGraph graph not None):
        self.graph = graph
        self.rank.resize(graph.propagator.is_true.size())

    cdef int start(self, Term* terms, vector[char]& taken) except -1:
        cdef size_t i
        self.take(self.lone)
        self.lone.clear()
        self.weights.clear()
        for i in reversed(range(taken.size())):
            if not taken[i] and not self.rank[slot(terms[i].lit)] and not self.rank[slot(-terms[i].lit)]:
                self.lone.push_back(terms[i].lit)
                self.weights.push_back(terms[i].weight.value())
                self.rank[slot(terms[i].lit)] = self.lone.size()
        return 0

    cdef void take(self, vector[int32_t]& lits) noexcept:
        cdef size_t i
        for i in range(lits.size()):
            self.rank[slot(lits[i])] = self.rank[slot(-lits[i])] = 0

    cdef int grow(self, size_t seed, int32_t sign, Clique* clique) except -1:
        """Grow a clique of the terms times `sign`.

        Binary clauses extend it beyond the row, since other rows can use it and it replaces those clauses.
        """
        cdef vector[Conflict]* conflicts = self.graph.conflicts(sign * self.lone[seed])
        cdef size_t i, kept, best
        cdef int32_t lit, place, best_place
        cdef Evidence found
        clique.lits.assign(1, sign * self.lone[seed])
        clique.in_row, clique.gain, clique.is_plain = 1, 0, True
        self.candidates.clear()
        self.is_plain.clear()
        self.graph.budget -= conflicts.size() // 4
        for i in range(conflicts.size()):
            lit = other_literal(conflicts[0][i])
            if self.rank[slot(sign * lit)] or not self.graph.probing and not self.rank[slot(-sign * lit)]:
                if self.candidates.empty() or self.candidates.back() != lit:
                    self.candidates.push_back(lit)
                    self.is_plain.push_back(not conflicts[0][i] & 1)
        while not self.candidates.empty():
            self.graph.budget -= self.candidates.size()
            best, best_place = 0, 0
            for i in range(self.candidates.size()):
                place = self.rank[slot(sign * self.candidates[i])]
                if place and (best_place == 0 or place < best_place):
                    best, best_place = i, place
            if best_place:
                clique.in_row, clique.gain = clique.in_row + 1, clique.gain + self.weights[best_place - 1]
            elif clique.in_row < 2:
                break
            clique.lits.push_back(self.candidates[best])
            clique.is_plain &= self.is_plain[best]
            if self.candidates.size() == 1 or self.graph.budget < 0:
                break
            conflicts, kept = self.graph.conflicts(self.candidates[best]), 0
            for i in range(self.candidates.size()):
                found = evidence(conflicts, self.candidates[i])
                self.candidates[kept], self.is_plain[kept] = self.candidates[i], self.is_plain[i] and found == PLAIN
                kept += found != NONE
            self.candidates.resize(kept)
            self.is_plain.resize(kept)
        return 0

    cdef int walk(self, size_t seed, bint one_weight, vector[int32_t]& chain) except -1:
        """A chain of terms through the seed, along plain binary clauses. With `one_weight`, all are as heavy."""
        cdef vector[int32_t] places
        cdef int32_t sign, lit
        cdef size_t i
        chain.assign(1, self.lone[seed])
        places.assign(1, seed + 1)
        self.rank[slot(chain[0])] = 0
        for sign in range(1, -2, -2):
            lit = self.next_link(chain.back(), sign, self.weights[seed] if one_weight else 0)
            while lit:
                chain.push_back(lit)
                places.push_back(self.rank[slot(lit)])
                self.rank[slot(lit)] = 0
                lit = self.next_link(lit, sign, self.weights[seed] if one_weight else 0)
            if sign > 0:
                reverse(chain.begin(), chain.end())
        for i in range(places.size()):
            self.rank[slot(self.lone[places[i] - 1])] = places[i]
        return 0

    cdef int32_t next_link(self, int32_t lit, int32_t sign, int64_t weight) except? -1:
        """A term that `lit` implies, or with sign -1 one that implies it; or 0. The nearest has most links onward."""
        cdef Propagator graph = self.graph.propagator
        cdef size_t i, at = slot(sign * lit), links, most = 0
        cdef int32_t other, place, best = 0
        self.graph.budget -= graph.starts[at + 1] - graph.starts[at]
        if self.graph.budget < 0:
            return 0
        for i in range(graph.starts[at], graph.starts[at + 1]):
            other = sign * graph.occurrences[i].implied
            place = self.rank[slot(other)] if other else 0
            if place and graph.problem.is_plain[graph.occurrences[i].row] and weight in (0, self.weights[place - 1]):
                links = 1 + graph.starts[slot(sign * other) + 1] - graph.starts[slot(sign * other)]
                if links > most:
                    best, most = other, links
        return best
