from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from .integer cimport Integer, Term

# A comparator is the set of orderings that it accepts, so its negation is the complement.
cdef enum:
    LESS = 1
    EQUAL = 2
    GREATER = 4
    UNEQUAL = 5
    ANY_ORDER = 7


# Its terms are terms[first:conditions], and its conditions the literals of terms[conditions:end].
cdef cppclass Header:
    size_t first
    size_t conditions
    size_t end
    Integer bound
    int op
    int32_t iff  # 0 if none
    int32_t line  # in the file that it came from, or 0


cdef class Rows:
    cdef vector[Term] terms
    cdef vector[Header] headers
    cdef readonly int32_t top
    cdef bint has_large  # some number is a Python int, so releasing the GIL would not pay

    cdef int read(self, lits, weights, op, bound, when, iff, int32_t line) except -1
    cdef void clear(self) noexcept
    cdef int push(self, int32_t lit, Integer& weight) except -1 nogil
    cdef int close(self, size_t conditions, int op, Integer& bound, int32_t iff, int32_t line) except -1 nogil
    cdef Header* header(self, Py_ssize_t index) except NULL
    cdef int evaluate(self, Header* row, const unsigned char* values, Integer* total) except -1 nogil
    cdef int accepts(self, Header* row, const unsigned char* values) except -1 nogil


cpdef list as_list(values, str name)
cdef int32_t as_literal(value, str name, Py_ssize_t position) except 0
cdef int as_comparator(op) except -1
cdef const int32_t* id_table(table) except NULL
