cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from .cnf cimport Budget, Cnf, IdRange, Mark
from .io.buffer cimport ClauseBuffer
from .normalise cimport Groups, History, Kind, Normalised, Row, Witness
from .rows cimport Rows

# Encodes `sum <= bound` for a settled row.
ctypedef int (*EncodeInequality)(Cnf* cnf, Row* row) except -1 nogil
# Settles and encodes `sum == bound` and returns 1, or returns 0 having done nothing, to ask for two inequalities.
ctypedef int (*EncodeEquality)(Cnf* cnf, Row* row) except -1 nogil


cdef struct Method:
    const char* name
    EncodeInequality inequality
    EncodeEquality equality  # may be NULL
    # As `auto` does: terms that satisfy the row alone become its guard, and the limit on clauses is a preference.
    bint chooses
    bint takes_at_most_one  # which otherwise gets the encoding of a group


cdef class Kernel:
    cdef Method method


cdef Kernel make_kernel(Method method)


# All that a caller decides about how a row is encoded. Nothing of it outlasts that row.
@cython.final
cdef class Policy:
    cdef readonly Kernel kernel
    cdef readonly object max_clauses
    cdef Budget budget
    cdef bint keeps_clauses  # a row that is a clause is emitted as it is, whatever the groups
    cdef bint learns  # a row that is a group is remembered as one
    cdef int64_t resolution  # if not 0, weaken each inequality to about this bound


# The state of the row that is being encoded. It is kept from row to row only to save allocations.
cdef cppclass Workspace:
    Cnf* cnf
    void* witness  # the engine's
    Normalised normalised
    Row row
    Row opposite  # the `>=` of an equality, whose `<=` is `row`
    History history
    vector[int32_t] lits


cdef class Engine:
    cdef ClauseBuffer clauses
    cdef Cnf* cnf
    cdef Witness witness
    cdef Groups known
    cdef Workspace space
    cdef vector[IdRange] issued  # the auxiliary variables, rising
    cdef readonly size_t cursor  # of `add_rows`

    # The state at `begin`.
    cdef Mark start
    cdef size_t groups_at_start
    cdef int32_t callers_top  # ids above it are auxiliaries of this call
    cdef int64_t recorded  # auxiliaries of this call that lie before that
    cdef bint in_call

    cdef int begin(self, int32_t top, occupied) except -1
    cdef void forget_earlier_rows(self) noexcept
    cdef int enter(self) except -1
    cdef bint is_issued(self, int32_t var) noexcept
    cpdef check(self, Rows rows)
    cpdef claim(self, Rows rows)
    cdef int64_t new_auxiliaries(self) noexcept
    cdef int64_t new_clauses(self) noexcept
    cdef int commit(self, bint keep_clauses) except -1
    cdef int undo(self, bint keep_ids) except -1
    cdef int clear(self) except -1
    cpdef str add(self, Rows rows, Py_ssize_t index, Policy policy)
    cdef int record_auxiliaries(self) except -1
    cdef int read_literals(self, Rows rows, size_t index) except -1
    cdef int remember_literals(self, Kind kind) except -1
