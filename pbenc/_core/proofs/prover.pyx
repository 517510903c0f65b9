"""Derives each clause that the engine emits, right after the inequality that it belongs to."""

cimport cython

from ..cnf cimport Cnf, refuse_size
from ..integer cimport Term, integer
from ..normalise cimport History, Inequality, Part, Row, Stage, Witness
from ..rows cimport Rows
from .trace cimport RESTATED, Trace, note, note_term

from pbenc._core.proofs import stages

# from derivation.pxi: Consequence, Derivation, clause_size
# from writer.pxi: ProofWriter

include "writer.pxi"
include "derivation.pxi"
include "drat.pxi"


@cython.final
cdef class Prover(Witness):
    """Its writer knows where rows and groups come from. That gives `sources_of`, `at_most_one` and `restate`."""

    cdef ProofWriter writer
    cdef Rows rows  # that are being encoded
    cdef list sources  # a `Source` for each of them

    def __cinit__(self, ProofWriter writer not None):
        self.writer, self.follows_shortcuts = writer, False

    cdef int follows_one_structure(self, Row* row) except -1 nogil:
        """A proof takes heavy terms out of the `<=` alone, so with those it needs an inequality for each direction."""
        cdef size_t term
        for term in range(row.terms.size()):
            if row.history.stages[0].bound < row.history.stages[0].weights[term]:
                return False
        return True

    cdef int select(self, Rows rows) except -1:
        if rows is not self.rows:
            self.rows, self.sources = rows, self.writer.sources_of(rows)
        return 0

    cdef int see_inputs(self, Cnf* cnf, Row* row, vector[int32_t]& lits, int32_t sign) except -1 nogil:
        cdef size_t part, first = cnf.trace.terms.size()
        for part in range(row.parts.size()):
            note_term(&cnf.trace, sign * lits[part], integer(1), row.parts[part].begin)
        return note(&cnf.trace, RESTATED, 0, first, cnf.trace.terms.size(), integer(0))

    cdef int see_clause(self, Cnf* cnf, size_t start, Inequality* inequality) except -1 nogil:
        cdef int64_t number
        with gil:
            number = self.sources[inequality.source][not inequality.negate]
            self.writer.derive_clause(cnf.data + start, clause_size(cnf.data + start), number, 0)
        return 0

    cdef int see_row(self, Cnf* cnf, size_t start, Row* row, Inequality* inequality, bint is_equality) except -1 nogil:
        if cnf.count > cnf.max_count:
            refuse_size()  # now, because what is written cannot be rolled back
        if start < cnf.size:
            with gil:
                self.derive_row(cnf, start, row, inequality, is_equality)
        return 0

    cdef int derive_row(self, Cnf* cnf, size_t start, Row* row, Inequality* inequality, bint is_equality) except -1:
        cdef Trace* trace = &cnf.trace
        cdef size_t i, first = 0, end = 0
        for i in range(trace.notes.size()):
            if trace.notes[i].kind == RESTATED:
                first, end = trace.notes[i].first, trace.notes[i].end
        cdef Derivation derivation = begin_derivation(self.writer, trace)
        at_least, at_most = self.sources[inequality.source]
        source = stages.Source(at_least if is_equality else 0, at_least if inequality.negate else at_most)
        inputs = inputs_of(trace.terms.data() + first, end - first)
        normalised = stages.NormalisedRow(written_parts(row), stages_of(row.history), inputs)
        derivation.at_least, derivation.at_most = self.writer.restate(source, normalised)
        for i in range(cnf.guard.size()):
            derivation.consequences[-cnf.guard[i]] = Consequence(0, 0, False, False)
        derivation.take_row(first, end, {part.begin for part in normalised.parts if part.is_chain})
        return end_derivation(derivation, cnf, start)

    cdef int see_group(self, Cnf* cnf, size_t start, vector[int32_t]& lits) except -1:
        cdef size_t i, first = cnf.trace.terms.size()
        cdef int64_t at_most = self.writer.at_most_one(lits)
        for i in range(lits.size()):
            note_term(&cnf.trace, lits[i], integer(1), 0)
        cdef Derivation derivation = begin_derivation(self.writer, &cnf.trace)
        derivation.at_most = at_most
        derivation.take_row(first, cnf.trace.terms.size(), set())
        return end_derivation(derivation, cnf, start)


cdef Derivation begin_derivation(ProofWriter writer, Trace* trace):
    cdef Derivation derivation = Derivation.__new__(Derivation)
    derivation.writer, derivation.trace = writer, trace
    derivation.define_gates()
    writer.put("setlvl 1;\n")
    return derivation


cdef int end_derivation(Derivation derivation, Cnf* cnf, size_t start) except -1:
    """Only the clauses and the gates stay, since the rest would slow every later step."""
    derivation.derive_inputs()
    derivation.derive_adders()
    derivation.derive_clauses(cnf, start)
    derivation.writer.put("wiplvl 1;\nsetlvl 0;\n")
    cnf.trace.terms.clear()
    cnf.trace.notes.clear()
    return 0


cdef list inputs_of(Term* terms, size_t size):
    cdef size_t i
    return [stages.Input(terms[i].part, terms[i].lit, terms[i].weight.to_python()) for i in range(size)]


cdef list written_parts(Row* row):
    cdef History* history = row.history
    cdef Part* part
    cdef size_t i, at
    cdef list parts = []
    shifts = {each.part: each.weight for each in inputs_of(history.shifts.data(), history.shifts.size())}
    for i in range(history.parts.size()):
        part = &history.parts[i]
        terms = [stages.Case(history.terms[at].lit, history.terms[at].unless) for at in range(part.begin, part.stop)]
        settled = [row.terms[at].lit for at in range(part.begin, part.stop)]
        is_whole_group = part.is_exactly_one and not part.has_none and not part.has_stops
        shift = shifts[part.begin] if is_whole_group else 0
        parts.append(stages.Part(part.begin, part.is_chain, terms, settled, shift))
    return parts


cdef list stages_of(History* history):
    cdef Stage* stage
    cdef size_t i, term
    cdef list found = []
    for i in range(history.stages.size()):
        stage = &history.stages[i]
        weights = [stage.weights[term].to_python() for term in range(stage.weights.size())]
        conditions = inputs_of(stage.conditions.data(), stage.conditions.size())
        bound, divisor = stage.bound.to_python(), stage.divisor.to_python()
        found.append(stages.Stage(weights, bound, divisor, stage.is_saturated, conditions))
    return found
