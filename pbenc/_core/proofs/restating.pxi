"""Restates a row over the literals that an encoding takes as its inputs. A meaning is then a stretch of those."""

from libc.stdint cimport int32_t

from ..cnf cimport Cnf
from ..integer cimport Integer, integer
from ..normalise cimport Part, Row, has_one_weight, run_end, run_literal, some_term
from ..proofs.trace cimport REACHES, RESTATED, THRESHOLD, note, note_term


cdef int restate_parts(Cnf* cnf, Row* row, bint as_one_literal) except -1 nogil:
    """Each part by its terms, in order. With `as_one_literal`, one whose weights are equal by `some_term`."""
    cdef size_t i, term
    cdef Part* part
    cdef Integer step
    cnf.trace.starts.assign(1, cnf.trace.terms.size())
    for i in range(row.parts.size()):
        part = &row.parts[i]
        if as_one_literal and has_one_weight(row, i):
            note_term(&cnf.trace, some_term(cnf, row, part, False), row.terms[part.first].weight, part.begin)
        else:
            for term in range(part.first, part.end):
                step = row.terms[term].weight
                if part.is_chain and term > part.first:
                    step = step - row.terms[term - 1].weight
                if not step.is_zero():
                    note_term(&cnf.trace, row.terms[term].lit, step, part.begin)
        cnf.trace.starts.push_back(cnf.trace.terms.size())
    return note(&cnf.trace, RESTATED, 0, cnf.trace.starts.front(), cnf.trace.starts.back(), integer(0))


cdef int mean_parts_reach(Cnf* cnf, int32_t lit, size_t first, size_t end, Integer amount) except -1 nogil:
    """The new literal is true exactly if those parts add up to at least the amount."""
    return note(&cnf.trace, THRESHOLD, lit, cnf.trace.starts[first], cnf.trace.starts[end], amount)


cdef int note_reach(Cnf* cnf, Row* row, size_t part, int32_t lit, size_t term) except -1 nogil:
    """The literal implies that the part weighs at least what that term does. A group's own term needs no note."""
    if lit == row.terms[term].lit and not row.parts[part].is_chain:
        return 0
    return note(&cnf.trace, REACHES, lit, cnf.trace.starts[part], cnf.trace.starts[part + 1], row.terms[term].weight)


cdef int note_runs(Cnf* cnf, Row* row, size_t part, bint with_heavier) except -1 nogil:
    """For the literal of each run of equal weights, which may stand for all heavier terms too."""
    cdef size_t after, term = row.parts[part].first, end = row.parts[part].end
    while term < end:
        after = run_end(row, term, end)
        note_reach(cnf, row, part, run_literal(cnf, row, part, term, end if with_heavier else after), term)
        term = after
    return 0
