"""The conflict graph: which literals cannot be true together, read from binary clauses or found by probing.

A probe sets one literal and propagates all rows, so it also finds the pairs that overflow a row. Each literal is
probed once, whichever row asks. An edge records whether plain clauses and groups alone imply it.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport lower_bound, sort, unique
from libcpp.vector cimport vector

from ..integer cimport variable

from pbenc._core import tuning

# from inequalities.pxi: Inequalities
# from propagation.pxi: Propagator
# from structure.pxd: Occurrence, slot

cdef int64_t STEPS_PER_PROBE = tuning.STEPS_PER_PROBE

# Twice the other literal, plus 1 if it takes more than the plain rows to exclude it.
ctypedef int64_t Conflict

cdef enum Evidence:
    PLAIN
    DEDUCED
    NONE


cdef inline int32_t other_literal(Conflict conflict) noexcept:
    return conflict >> 1


cdef inline Evidence evidence(vector[Conflict]* conflicts, int32_t lit) noexcept:
    cdef size_t at = lower_bound(conflicts.begin(), conflicts.end(), 2 * <Conflict>lit) - conflicts.begin()
    if at == conflicts.size() or other_literal(conflicts[0][at]) != lit:
        return NONE
    return DEDUCED if conflicts[0][at] & 1 else PLAIN


@cython.final
cdef class ConflictGraph:
    cdef Propagator propagator
    cdef vector[char] is_weighted  # by variable: it is in a weighted row or the objective; probes report only those
    cdef bint probing
    cdef int64_t budget  # steps left; while it is negative, only what is known already is given
    cdef vector[vector[Conflict]] lists
    cdef vector[int32_t] list_of  # by literal: its index in lists, or 0

    def __cinit__(self, Inequalities problem not None, int32_t top):
        self.propagator = Propagator(problem, top)
        self.is_weighted.resize(top + 1)

    cdef int start(self, bint probing) except -1:
        self.probing = probing
        self.lists.clear()
        self.lists.resize(1)  # the empty list
        self.list_of.assign(self.propagator.is_true.size(), 0)
        return 0

    cdef vector[Conflict]* conflicts(self, int32_t lit) except NULL:
        """What excludes `lit`, sorted. The pointer lasts until the next call."""
        if self.list_of[slot(lit)] or self.budget < 0:
            return &self.lists[self.list_of[slot(lit)]]
        if self.lists.size() % 64 == 0:
            PyErr_CheckSignals()
        self.list_of[slot(lit)] = self.lists.size()
        self.lists.resize(self.lists.size() + 1)
        cdef vector[Conflict]* found = &self.lists.back()
        if self.probing:
            self.probe(lit, found)
        else:
            self.read_binary_clauses(lit, found)
        sort(found.begin(), found.end())
        found.erase(unique(found.begin(), found.end()), found.end())
        self.budget -= 4 * found.size()
        return found

    cdef int read_binary_clauses(self, int32_t lit, vector[Conflict]* found) except -1:
        cdef Propagator graph = self.propagator
        cdef Occurrence* each
        cdef size_t i
        self.budget -= graph.starts[slot(lit) + 1] - graph.starts[slot(lit)]
        for i in range(graph.starts[slot(lit)], graph.starts[slot(lit) + 1]):
            each = &graph.occurrences[i]
            if each.implied and variable(each.implied) != variable(lit):
                found.push_back(-2 * <Conflict>each.implied + (not graph.problem.is_plain[each.row]))
        return 0

    cdef int probe(self, int32_t lit, vector[Conflict]* found) except -1:
        cdef Propagator graph = self.propagator
        cdef int64_t before = graph.steps
        cdef size_t i
        graph.assign(lit)
        if graph.propagate(STEPS_PER_PROBE):
            for i in range(1, graph.trail.size()):
                if self.is_weighted[variable(graph.trail[i])]:
                    found.push_back(-2 * <Conflict>graph.trail[i] + (i >= graph.plain))
        graph.backtrack(0)
        self.budget -= graph.steps - before
        return 0
