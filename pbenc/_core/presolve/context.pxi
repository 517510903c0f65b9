"""Finds the clauses around a batch in a list that the caller owns, without reading all of it for each batch.

The index only says where to look. A clause is read from the list when it is used, so one that the caller has changed
or moved is never believed.
"""

cimport cython
from cpython.number cimport PyNumber_Index
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from ..engine cimport Engine
from ..integer cimport Integer, integer, variable
from ..rows cimport EQUAL, GREATER, Rows


cdef struct Use:
    int64_t place  # of a clause in the list
    int64_t older  # the same variable's use before it, or -1


@cython.final
cdef class ClauseIndex:
    cdef unordered_map[int32_t, int64_t] newest  # by variable: its last use
    cdef vector[Use] uses
    cdef Py_ssize_t indexed
    cdef vector[int32_t] lits  # of the clause that was read last

    def around(self, list clauses not None, seeds, Engine engine not None, int64_t literals):
        """Breadth first from the variables of these rows, for so many literals and as many as are new in the list.

        It leaves out the clauses with an auxiliary of the engine, which only encode earlier rows.
        """
        cdef Rows rows, found = Rows()
        cdef unordered_set[int32_t] is_reached
        cdef vector[int32_t] queue
        cdef vector[int64_t] places
        cdef unordered_set[int64_t] is_taken
        cdef Integer one = integer(1)
        cdef size_t i, visited = 0
        cdef int64_t use, place
        literals += self.catch_up(clauses, engine)
        for rows in seeds:
            for i in range(rows.terms.size()):
                if is_reached.insert(variable(rows.terms[i].lit)).second:
                    queue.push_back(variable(rows.terms[i].lit))
        while visited < queue.size() and literals > 0:
            use = self.newest[queue[visited]] if self.newest.count(queue[visited]) else -1
            while use >= 0 and literals > 0:
                place, use = self.uses[use].place, self.uses[use].older
                if is_taken.insert(place).second and self.read(clauses, place, engine):
                    places.push_back(place)
                    literals -= self.lits.size()
                    for i in range(self.lits.size()):
                        if is_reached.insert(variable(self.lits[i])).second:
                            queue.push_back(variable(self.lits[i]))
            visited += 1
        sort(places.begin(), places.end())
        for place in places:
            if self.read(clauses, place, engine):
                for i in range(self.lits.size()):
                    found.push(self.lits[i], one)
                found.close(found.terms.size(), GREATER | EQUAL, one, 0, 0)
        return found

    cdef int64_t catch_up(self, list clauses, Engine engine) except -1:
        """Returns how many literals it indexed."""
        cdef size_t i, before
        cdef int32_t var
        if len(clauses) < self.indexed:
            self.newest.clear()
            self.uses.clear()
            self.indexed = 0
        before = self.uses.size()
        while self.indexed < len(clauses):
            if self.read(clauses, self.indexed, engine):
                for i in range(self.lits.size()):
                    var = variable(self.lits[i])
                    self.uses.push_back(Use(self.indexed, self.newest[var] if self.newest.count(var) else -1))
                    self.newest[var] = self.uses.size() - 1
            self.indexed += 1
        return self.uses.size() - before

    cdef int read(self, list clauses, Py_ssize_t place, Engine engine) except -1:
        """Returns 0 for what is not a clause over the caller's literals."""
        cdef int32_t lit
        self.lits.clear()
        if place >= len(clauses):
            return 0
        try:
            for item in clauses[place]:
                lit = PyNumber_Index(item)
                if lit == 0 or lit < -INT32_MAX or engine.is_issued(variable(lit)):
                    return 0
                self.lits.push_back(lit)
        except (TypeError, OverflowError):
            return 0
        return 1
