"""Derives each clause that the engine emits, right after the inequality that it belongs to."""

from ..cnf cimport refuse_size
from ..integer cimport Term, integer
from ..normalise cimport History, Part, Stage
from .trace cimport RESTATED, Trace, note_term

# from derivation.pxi: Consequence, Derivation, clause_size
# from writer.pxi: ProofWriter

include "writer.pxi"
include "derivation.pxi"
include "drat.pxi"


cdef class Prover(ProofWriter):
    """A subclass knows where rows and groups come from. It gives `sources_of`, `at_most_one` and `restate`."""

    cdef int select(self, Rows rows) except -1:
        if rows is not self.rows:
            self.rows, self.sources = rows, self.sources_of(rows)
        return 0

    cdef int prove_clause(self, Cnf* cnf, size_t start, Inequality* inequality) except -1:
        """For a row that is emitted as the clause that it is."""
        cdef int64_t source = self.sources[inequality.source][not inequality.negate]
        self.derive_clause(cnf.data + start, clause_size(cnf.data + start), source, 0)
        return 0

    cdef int prove_row(self, Cnf* cnf, size_t start, Row* row, Inequality* inequality, bint is_equality) except -1:
        """The clauses from `start` on are those of the inequality, or of the equality whose `<=` it is."""
        cdef Trace* trace = &cnf.trace
        cdef size_t i, first = 0, end = 0
        if cnf.count > cnf.max_count:
            refuse_size()  # now, because what is written cannot be rolled back
        if start == cnf.size:
            return 0
        for i in range(trace.notes.size()):
            if trace.notes[i].kind == RESTATED:
                first, end = trace.notes[i].first, trace.notes[i].end
        cdef Derivation derivation = begin_derivation(self, trace)
        at_least, at_most = self.sources[inequality.source]
        sources = (at_least, 0) if inequality.negate else (at_most, at_least if is_equality else 0)
        parts = written_parts(row)
        restated = listed(trace.terms.data() + first, end - first)
        derivation.at_most, derivation.at_least = self.restate(sources, parts, stages_of(row.history), restated)
        for i in range(cnf.guard.size()):
            derivation.consequences[-cnf.guard[i]] = Consequence(0, 0, False, False)
        derivation.take_row(first, end, {begin for begin, is_chain, *_ in parts if is_chain})
        return end_derivation(derivation, cnf, start)

    cdef int prove_group(self, Cnf* cnf, size_t start, vector[int32_t]& lits) except -1:
        cdef size_t i, first = cnf.trace.terms.size()
        cdef int64_t at_most = self.at_most_one(lits)
        for i in range(lits.size()):
            note_term(&cnf.trace, lits[i], integer(1), 0)
        cdef Derivation derivation = begin_derivation(self, &cnf.trace)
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


cdef list listed(Term* terms, size_t size):
    """For each, the `begin` of its part, its literal and its weight."""
    cdef size_t i
    return [(terms[i].link, terms[i].lit, terms[i].weight.to_python()) for i in range(size)]


cdef list written_parts(Row* row):
    """As the arguments of `Part` in pbenc/proofs/rows.py."""
    cdef History* history = row.history
    cdef Part* part
    cdef size_t i, term
    cdef list parts = []
    shifts = {begin: least for begin, _, least in listed(history.shifts.data(), history.shifts.size())}
    for i in range(history.parts.size()):
        part = &history.parts[i]
        terms = [(history.terms[term].lit, history.terms[term].link) for term in range(part.begin, part.stop)]
        settled = [row.terms[term].lit for term in range(part.begin, part.stop)]
        is_whole_group = part.is_exactly_one and not part.has_none and not part.has_stops
        shift = shifts[part.begin] if is_whole_group else 0
        parts.append((part.begin, part.is_chain, terms, settled, shift))
    return parts


cdef list stages_of(History* history):
    """As the arguments of `Stage` there."""
    cdef Stage* stage
    cdef size_t i, term
    cdef list stages = []
    for i in range(history.stages.size()):
        stage = &history.stages[i]
        weights = [stage.weights[term].to_python() for term in range(stage.weights.size())]
        conditions = listed(stage.conditions.data(), stage.conditions.size())
        stages.append((weights, stage.bound.to_python(), stage.divisor.to_python(), stage.is_saturated, conditions))
    return stages
