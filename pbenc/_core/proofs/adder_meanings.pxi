"""Notes each full or half adder. prover.pyx derives its equation, and with all of those the row over the sum's bits."""

from libc.stdint cimport int32_t

from ..cnf cimport Cnf
from ..integer cimport Integer, integer
from ..proofs.trace cimport FULL_ADDER, note, note_term


cdef int mean_adder(
    Cnf* cnf, const int32_t* inputs, size_t size, int32_t total, int32_t carry, Integer& unit
) except -1 nogil:
    cdef size_t i, first = cnf.trace.terms.size()
    for i in range(size):
        note_term(&cnf.trace, inputs[i], integer(1), 0)
    note_term(&cnf.trace, carry, integer(2), 0)
    return note(&cnf.trace, FULL_ADDER, total, first, first + size, unit)
