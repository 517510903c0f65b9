from libc.stdint cimport int32_t

cdef bytes dimacs_lines(const int32_t* lits, size_t size, bytes prefix)
