from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from .cnf cimport Cnf
from .integer cimport Term
from .kernel cimport Method
from .normalise cimport Row
from .rows cimport Header


cdef cppclass Task:
    Cnf* cnf
    Method method
    bint keep_clauses  # a row that is a clause stays one, even where a group would propagate more
    int64_t resolution  # if not 0, weaken each inequality to about this bound
    # Working space, kept to save allocations.
    Row row
    vector[Term] merged
    vector[int32_t] lits


cdef int encode_constraint(Task* task, Term* terms, Header* header) except -1 nogil
