"""Finds the clauses around a batch's rows, without reading all clauses for each batch.

An index only says where to look, so variables may share a bucket. A clause of the caller's list is read when it is
used, and one that the caller has changed or moved is never believed.
"""

cimport cython
from cpython.number cimport PyNumber_Index
from libc.stdint cimport INT32_MAX, UINT32_MAX, int32_t, int64_t, uint32_t
from libcpp.algorithm cimport sort
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from ..engine cimport Engine
from ..integer cimport Integer, integer, variable
from ..io.buffer cimport ClauseBuffer
from ..rows cimport EQUAL, GREATER, Rows

cdef enum:
    # A clause that is only looked at costs about an eighth of one that presolve gets.
    LOOKS_PER_LITERAL = 8


cdef struct Use:
    uint32_t place  # of a clause
    uint32_t older  # the use before it in the same bucket; 0 for none


@cython.final
cdef class ClauseIndex:
    """Of a list of clauses, where a place is an index, or of a buffer, where it is an offset."""

    cdef list listed
    cdef ClauseBuffer buffer
    cdef Engine engine
    cdef vector[uint32_t] newest  # by bucket: its last use
    cdef vector[Use] uses
    cdef size_t indexed  # places before it
    cdef vector[int32_t] lits  # of the clause that was read last

    def __cinit__(self, Engine engine not None):
        self.engine = engine

    def take_in(self, clauses):
        """Index the clauses that are new. Returns their literals."""
        cdef int64_t before = self.uses.size()
        self.listed, self.buffer = (clauses, None) if isinstance(clauses, list) else (None, clauses)
        self.catch_up()
        return max(0, <int64_t>self.uses.size() - before)

    def around(self, list seeds not None, int64_t literals):
        """About so many literals: all clauses if they fit, and otherwise those nearest to the variables of these rows.

        It leaves out the clauses with an auxiliary of the engine, which only encode earlier rows.
        """
        cdef Rows found = Rows()
        cdef vector[uint32_t] places
        cdef Integer one = integer(1)
        cdef size_t i, place = 0
        if <int64_t>self.uses.size() <= literals and self.end() <= <size_t>(2 * literals):
            while place < self.end():
                places.push_back(place)
                place = self.next_place(place)
        else:
            self.search(seeds, literals, places)
            sort(places.begin(), places.end())
        for place in places:
            if self.read(place):
                for i in range(self.lits.size()):
                    found.push(self.lits[i], one)
                found.close(found.terms.size(), GREATER | EQUAL, one, 0, 0)
        return found

    cdef int search(self, list seeds, int64_t literals, vector[uint32_t]& places) except -1:
        """First the clauses over the seeds alone, in which groups are written, and then breadth first."""
        cdef Rows rows
        cdef unordered_set[int32_t] is_reached
        cdef unordered_set[uint32_t] is_taken
        cdef vector[int32_t] queue
        cdef int64_t looks = LOOKS_PER_LITERAL * literals
        cdef size_t i, visited = 0
        cdef uint32_t use, place
        cdef bint is_inner = True
        for rows in seeds:
            for i in range(rows.terms.size()):
                if is_reached.insert(variable(rows.terms[i].lit)).second:
                    queue.push_back(variable(rows.terms[i].lit))
        while visited < queue.size() and literals > 0 and looks > 0:
            use = self.newest[self.bucket(queue[visited])]
            while use and literals > 0 and looks > 0:
                place, use, looks = self.uses[use].place, self.uses[use].older, looks - 1
                if is_taken.count(place) or not self.read(place) or not self.names(queue[visited]):
                    continue
                if not is_inner or self.is_within(is_reached):
                    is_taken.insert(place)
                    places.push_back(place)
                    literals -= self.lits.size()
                    for i in range(self.lits.size()):
                        if is_reached.insert(variable(self.lits[i])).second:
                            queue.push_back(variable(self.lits[i]))
            visited += 1
            if is_inner and visited == queue.size():
                is_inner, visited = False, 0
        return 0

    cdef bint names(self, int32_t var) noexcept:
        cdef size_t i
        for i in range(self.lits.size()):
            if variable(self.lits[i]) == var:
                return True
        return False

    cdef bint is_within(self, unordered_set[int32_t]& variables) noexcept:
        cdef size_t i
        for i in range(self.lits.size()):
            if not variables.count(variable(self.lits[i])):
                return False
        return True

    cdef inline size_t bucket(self, int32_t var) noexcept:
        return var & (self.newest.size() - 1)

    cdef inline size_t end(self) except? 0:
        return min(self.buffer.cnf.size if self.listed is None else <size_t>len(self.listed), <size_t>UINT32_MAX)

    cdef inline size_t next_place(self, size_t place) noexcept:
        if self.listed is None:
            while self.buffer.cnf.data[place]:
                place += 1
        return place + 1

    cdef int catch_up(self) except -1:
        cdef size_t i, at, end = self.end(), buckets = 1024
        while buckets < min(end, <size_t>self.engine.cnf.top):
            buckets *= 2
        if end < self.indexed or buckets > 4 * self.newest.size():
            self.indexed = 0
            self.newest.assign(buckets, 0)
            self.uses.reserve(end if self.listed is None else 2 * end + 1)
            self.uses.resize(1)
        while self.indexed < end and self.uses.size() < INT32_MAX:
            if self.read(self.indexed):
                for i in range(self.lits.size()):
                    at = self.bucket(variable(self.lits[i]))
                    self.uses.push_back(Use(self.indexed, self.newest[at]))
                    self.newest[at] = self.uses.size() - 1
            self.indexed = self.next_place(self.indexed)
        return 0

    cdef int read(self, size_t place) except -1:
        """Returns 0 for what is not a clause over the caller's literals."""
        cdef int32_t lit
        self.lits.clear()
        if self.listed is None:
            while self.buffer.cnf.data[place]:
                self.lits.push_back(self.buffer.cnf.data[place])
                place += 1
            return 1
        if place >= <size_t>len(self.listed):
            return 0
        try:
            for item in self.listed[place]:
                lit = PyNumber_Index(item)
                if lit == 0 or lit < -INT32_MAX or self.engine.is_issued(variable(lit)):
                    return 0
                self.lits.push_back(lit)
        except (TypeError, OverflowError):
            return 0
        return 1
