from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .buffer cimport ClauseBuffer
from .cnf cimport Cnf, IdRange, Mark
from .constraint cimport Task
from .groups cimport Groups
from .rows cimport Rows


cdef class Engine:
    cdef ClauseBuffer clauses
    cdef Cnf* cnf
    cdef Groups known
    cdef Task task
    cdef vector[IdRange] issued  # the auxiliary variables, rising

    # The state at `begin`.
    cdef Mark start
    cdef size_t groups_at_start
    cdef int32_t callers_top  # ids above it are auxiliaries of this call
    cdef bint in_call

    cdef int enter(self) except -1
    cdef int record_auxiliaries(self) except -1
    cdef int add_group(self, Rows rows, size_t index, bint assume) except -1
