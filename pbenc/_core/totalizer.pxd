from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from .cnf cimport Cnf
from .normalise cimport Row
from .sumset cimport Values


cdef cppclass Branch:
    int64_t left  # -1 in a leaf
    int64_t right
    int64_t most  # the largest sum below it
    Values values  # the least value of each class, from 0
    vector[int32_t] lits  # by class; 0 for the class of 0

# Leaf i is part i, children come before their parent, and the root is last.
ctypedef vector[Branch] Tree

cdef int plant(Row* row, Tree& tree) except -1 nogil
cdef int64_t join(Tree& tree, int64_t left, int64_t right) except -1 nogil
cdef int64_t join_evenly(Tree& tree, int64_t first, int64_t end) except -1 nogil
cdef int fill_values(Cnf* cnf, Row* row, Tree& tree) except -1 nogil
cdef int emit_tree(Cnf* cnf, Row* row, Tree& tree) except -1 nogil
