"""The owner of the flat clause buffer, and the ways out of it: Python lists, a NumPy view and DIMACS text."""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.number cimport PyNumber_Index
from cpython.ref cimport PyObject, Py_INCREF, Py_XDECREF
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy
from libcpp.vector cimport vector

from ..cnf cimport lift_budget, make_room
from ..integer cimport Integer, integer, variable
from ..rows cimport EQUAL, GREATER, Header, Rows, id_table

# from dimacs.pxi: dimacs_lines

include "dimacs.pxi"
include "numbering.pxi"

cdef extern from "Python.h":
    int PyGC_Disable()
    int PyGC_Enable()
    void PyObject_GC_UnTrack(PyObject*)

cdef struct SharedInt:
    int32_t lit
    PyObject* number


@cython.final
cdef class ListMaker:
    """Makes lists of int in which equal literals mostly share one object."""

    cdef vector[SharedInt] cache

    def __cinit__(self, size_t ints):
        cdef size_t slots = 16
        while slots < 1 << 15 and 2 * slots < ints:
            slots *= 2
        self.cache.resize(slots)

    def __dealloc__(self):
        cdef size_t i
        for i in range(self.cache.size()):
            Py_XDECREF(self.cache[i].number)

    cdef inline list clause_at(self, const int32_t* data, size_t* position):
        cdef const int32_t* lits = data + position[0]
        cdef Py_ssize_t i, size = 0
        cdef SharedInt* slot
        while lits[size]:
            size += 1
        cdef list clause = PyList_New(size)
        for i in range(size):
            slot = &self.cache[(2 * <size_t>variable(lits[i]) + (lits[i] < 0)) & (self.cache.size() - 1)]
            if slot.lit != lits[i]:
                number = <object>lits[i]
                Py_INCREF(number)
                Py_XDECREF(slot.number)
                slot.lit, slot.number = lits[i], <PyObject*>number
            Py_INCREF(<object>slot.number)
            PyList_SET_ITEM(clause, i, <object>slot.number)
        # A list of ints is in no cycle, so the collector need never scan it.
        PyObject_GC_UnTrack(<PyObject*>clause)
        position[0] += size + 1
        return clause


cdef class Block:
    """Memory that outlives its buffer's growth for as long as somebody views it."""

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.length, True, flags)
        self.views += 1

    def __releasebuffer__(self, Py_buffer* view):
        self.views -= 1

    def __dealloc__(self):
        free(self.data)


cdef class ClauseBuffer:
    def __cinit__(self):
        self.cnf = new Cnf()
        self.cnf.data = NULL
        self.cnf.size = self.cnf.capacity = self.cnf.checkpoint = 0
        self.cnf.count = self.cnf.top = self.cnf.last_free = self.cnf.helpers.dropped = self.cnf.cache.dropped = 0
        self.cnf.is_certified = False
        lift_budget(self.cnf)
        make_room(self.cnf, 1)

    def __dealloc__(self):
        if self.cnf != NULL and self.cnf.data != NULL and not self.is_lent:
            free(self.cnf.data)
        del self.cnf

    cdef int check_idle(self) except -1:
        if self.busy:
            raise RuntimeError("this Encoder is in the middle of a call; give each thread its own")
        return 0

    cdef int own_data(self) except -1:
        """Make the memory ours to move and overwrite, copying it if a view of it is alive."""
        cdef void* copy
        if not self.is_lent:
            return 0
        if self.lent.views:
            copy = malloc(self.cnf.capacity * sizeof(int32_t) + 1)
            if copy == NULL:
                raise MemoryError
            self.cnf.data = <int32_t*>memcpy(copy, self.cnf.data, self.cnf.size * sizeof(int32_t))
        else:
            self.lent.data, self.lent.length = NULL, 0
        self.lent, self.is_lent = None, False
        return 0

    def __len__(self):
        return self.cnf.count

    @property
    def nv(self):
        """The highest variable id in use."""
        return self.cnf.top

    def _view(self):
        """The literals as read-only bytes, not copied."""
        self.check_idle()
        if not self.is_lent:
            self.lent = Block.__new__(Block)
            self.lent.data, self.lent.length = self.cnf.data, self.cnf.size * sizeof(int32_t)
            self.is_lent = True
        return memoryview(self.lent)

    def _load(self, bytes data, int32_t top):
        """Append zero-terminated clauses from `_view`."""
        cdef size_t i, size = len(data) // sizeof(int32_t)
        self.check_idle()
        self.own_data()
        make_room(self.cnf, size + 1)
        memcpy(self.cnf.data + self.cnf.size, <char*>data, size * sizeof(int32_t))
        if size and self.cnf.data[self.cnf.size + size - 1]:
            raise ValueError("the last clause has no end")
        for i in range(self.cnf.size, self.cnf.size + size):
            self.cnf.count += self.cnf.data[i] == 0
        self.cnf.size += size
        self.cnf.top = max(top, self.cnf.top)

    @property
    def _end(self):
        """The position after its last clause."""
        return self.cnf.size

    def _extend(self, ClauseBuffer other not None):
        """Append the clauses of another buffer."""
        cdef size_t size = other.cnf.size
        self.check_idle()
        self.own_data()
        make_room(self.cnf, size + 1)
        memcpy(self.cnf.data + self.cnf.size, other.cnf.data, size * sizeof(int32_t))
        self.cnf.size, self.cnf.count = self.cnf.size + size, self.cnf.count + other.cnf.count

    def _truncate(self, int64_t count, int32_t top):
        """Keep so many clauses, over ids up to `top`."""
        self.check_idle()
        self.own_data()
        self.cnf.top = top
        while self.cnf.count > count:
            self.cnf.size, self.cnf.count = self.cnf.size - 1, self.cnf.count - 1
            while self.cnf.size and self.cnf.data[self.cnf.size - 1]:
                self.cnf.size -= 1

    def _as_rows(self):
        cdef Rows rows = Rows()
        cdef Integer one = integer(1)
        cdef size_t i
        self.check_idle()
        rows.terms.reserve(self.cnf.size - self.cnf.count)
        rows.headers.reserve(self.cnf.count)
        for i in range(self.cnf.size):
            if self.cnf.data[i]:
                rows.push(self.cnf.data[i], one)
            else:
                rows.close(rows.terms.size(), GREATER | EQUAL, one, 0, 0)
        return rows

    def _take_clauses(self, Rows rows not None):
        """Append the rows that are written as clauses. Returns the others."""
        cdef Rows others = Rows()
        cdef Header* row
        cdef size_t index, i
        self.check_idle()
        self.own_data()
        for index in range(rows.headers.size()):
            row = &rows.headers[index]
            if is_written_as_clause(rows, row):
                make_room(self.cnf, row.end - row.first + 1)
                for i in range(row.first, row.end):
                    self.cnf.data[self.cnf.size + i - row.first] = rows.terms[i].lit
                self.cnf.size, self.cnf.count = self.cnf.size + row.end - row.first + 1, self.cnf.count + 1
                self.cnf.data[self.cnf.size - 1] = 0
            else:
                for i in range(row.first, row.end):
                    others.push(rows.terms[i].lit, rows.terms[i].weight)
                others.close(others.terms.size() - (row.end - row.conditions), row.op, row.bound, row.iff, row.line)
        self.cnf.top = max(self.cnf.top, rows.top)
        return others

    def _first_violated(self, bytearray assignment not None):
        """The index of the first clause that it breaks, or None."""
        cdef unsigned char* values = assignment
        cdef size_t i, index = 0
        cdef bint holds = False
        if len(assignment) <= self.cnf.top:
            raise ValueError("the assignment lacks some variables")
        for i in range(self.cnf.size):
            if self.cnf.data[i]:
                holds |= values[variable(self.cnf.data[i])] == (self.cnf.data[i] > 0)
            elif holds:
                holds, index = False, index + 1
            else:
                return index
        return None

    def _relabel(self, table, bint for_good):
        """Give variable v the id `ids[v]`; those beyond the table follow its last id. `for_good` moves `nv` too."""
        cdef const int32_t* ids = id_table(table)
        cdef int32_t var, last = len(table) - 1
        cdef int32_t shift = ids[last] - last
        cdef size_t i
        self.check_idle()
        self.own_data()
        if self.cnf.top > INT32_MAX - shift:
            raise OverflowError
        for i in range(self.cnf.size):
            var = variable(self.cnf.data[i])
            var = ids[var] if var <= last else var + shift
            self.cnf.data[i] = var if self.cnf.data[i] > 0 else -var
        if for_good:
            self.cnf.top += shift

    def _lists(self, size_t start, size_t room):
        """The clauses that begin in the `room` ints from `start`, as lists, and the position after them."""
        self.check_idle()
        cdef size_t end = min(self.cnf.size, start + room)
        cdef ListMaker maker = ListMaker(end - start if end > start else 0)
        cdef list clauses = []
        # Collections triggered by so many new lists would take longer than making them.
        cdef bint collecting = PyGC_Disable()
        try:
            while start < end:
                clauses.append(maker.clause_at(self.cnf.data, &start))
        finally:
            if collecting:
                PyGC_Enable()
        return clauses, start

    def _feed(self, add_clause, size_t start, size_t room):
        """Pass those clauses to `add_clause` one by one, counting them in `_fed`. Returns the position after them."""
        cdef size_t end = min(self.cnf.size, start + room)
        cdef ListMaker maker = ListMaker(end - start if end > start else 0)
        while start < min(end, self.cnf.size):
            self.check_idle()
            add_clause(maker.clause_at(self.cnf.data, &start))
            self._fed += 1
        return start

    def _text(self, size_t start, size_t room, bytes prefix=b""):
        """As `_lists`, in DIMACS lines that each begin with `prefix`."""
        self.check_idle()
        cdef size_t end = min(self.cnf.size, start + room)
        if start >= end:
            return b"", start
        while self.cnf.data[end - 1]:
            end += 1
        view = self._view()  # keeps the memory in place while the GIL is released
        with view:
            return dimacs_lines(self.cnf.data + start, end - start, prefix), end


cdef bint is_written_as_clause(Rows rows, Header* row) noexcept:
    cdef size_t i
    for i in range(row.first, row.end):
        if not rows.terms[i].weight.is_one():
            return False
    return row.op == GREATER | EQUAL and row.bound.is_one() and row.conditions == row.end and not row.iff


def highest_variable(clauses, Py_ssize_t start):
    """In a caller's list of clauses, from `start` on."""
    cdef long long lit, top = 0
    try:
        for clause in clauses[start:]:
            for item in clause:
                lit = PyNumber_Index(item)
                top = max(top, lit, -max(lit, -INT32_MAX))
    except (TypeError, OverflowError):
        raise TypeError("a list that is a sink must hold clauses, each a list of literals") from None
    return min(top, INT32_MAX)
