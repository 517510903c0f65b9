# What an encoding notes for a proof while it works. It is rolled back with the clauses, and prover.pyx turns it into
# steps once the inequality is encoded. So an encoding only says what its auxiliaries mean.

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport Integer, Term, integer


# A note is about the sum of Trace.terms[first:end].
cdef enum NoteKind:
    RESTATED  # it is the row's sum, over the literals that the encoding counts
    THRESHOLD  # the new literal is true exactly if it is at least the amount
    GATE  # the same for one whose clauses follow from that alone, and which later rows may use
    CHAIN_GATE  # and for one whose clauses also need the links of a chain
    PREFIX  # a gate over the outputs of adders
    COMMANDER  # a gate that stands for its terms in an at-most-one
    REACHES  # the literal, which has a meaning already, implies that it is at least the amount
    FULL_ADDER  # the literal is its low bit, and terms[end] its carry; the amount is the value of that low bit


cdef cppclass Note:
    NoteKind kind
    int32_t lit
    size_t first
    size_t end
    Integer amount


cdef cppclass Trace:
    vector[Term] terms
    vector[Note] notes
    vector[size_t] starts  # in the last restatement: where the terms of each part begin, and where they end


cdef inline int note_term(Trace* trace, int32_t lit, Integer weight, int32_t part) except -1 nogil:
    trace.terms.resize(trace.terms.size() + 1)
    cdef Term* term = &trace.terms.back()
    term.lit, term.part = lit, part
    term.weight = weight
    return 0


cdef inline int note(
    Trace* trace, NoteKind kind, int32_t lit, size_t first, size_t end, Integer amount
) except -1 nogil:
    trace.notes.resize(trace.notes.size() + 1)
    cdef Note* added = &trace.notes.back()
    added.kind, added.lit, added.first, added.end = kind, lit, first, end
    added.amount = amount
    return 0


cdef inline int note_any_of(
    Trace* trace, NoteKind kind, int32_t lit, const int32_t* members, size_t size, size_t step
) except -1 nogil:
    """The literal is true exactly if one of members[0:size:step] is."""
    cdef size_t i = 0, first = trace.terms.size()
    while i < size:
        note_term(trace, members[i], integer(1), 0)
        i += step
    return note(trace, kind, lit, first, trace.terms.size(), integer(1))
