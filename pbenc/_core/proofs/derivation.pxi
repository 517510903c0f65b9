"""Derives the clauses of one inequality from what its encoding has noted.

Suppose that a clause is false. Each of its literals then says that a stretch of the restated row is at least, or at
most, some amount. Those inequalities add up to a contradiction, with the row if they all point one way. So a clause is
one `pol` and one `rup` that reads only its result. The clauses of gates and adders follow from their definitions.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport sort, unique
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from ..cnf cimport Cnf
from ..integer cimport Integer, Term, integer, variable
from .trace cimport CHAIN_GATE, COMMANDER, FULL_ADDER, GATE, PREFIX, REACHES, THRESHOLD, Note, Trace

from pbenc.limits import decimal_text

# from writer.pxi: ProofWriter

cdef enum:
    AT_LEAST = 1
    AT_MOST = 2


# What follows about the row's sum from a literal's being true.
cdef struct Consequence:
    int direction  # 0 for a condition of the row
    int64_t constraint  # that says so; 0 for one of the row's own terms
    bint needs_groups  # it is a link of a chain, which counts only with the other links
    bint is_threshold


# The numbers of `literal -> meaning` and of its converse.
cdef struct Definition:
    int64_t forward
    int64_t backward


# Its literal is true exactly if at least `needed` of its inputs are.
cdef struct Gate:
    Definition definition
    int32_t lit
    size_t inputs
    size_t needed


@cython.final
cdef class Derivation:
    cdef ProofWriter writer
    cdef Trace* trace
    cdef int64_t at_most, at_least  # the restated row, and for an equality its other direction
    cdef unordered_map[int32_t, Consequence] consequences
    cdef unordered_map[int32_t, Gate] gates  # by variable
    cdef unordered_set[uint64_t] gate_inputs  # a gate and one of its inputs, as `pair_of` gives them
    cdef unordered_map[int32_t, Definition] low_bits  # of the adders
    cdef string row_text  # of the restated terms, which most meanings repeat a stretch of
    cdef vector[size_t] row_offsets
    cdef size_t row_first

    cdef int put_integer(self, Integer& number) except -1:
        if number.is_small():
            return self.writer.put_number(number.value())
        return self.writer.put(f"{decimal_text(number.to_python())} ".encode())

    cdef int put_terms(self, size_t first, size_t end) except -1:
        cdef size_t i
        if self.row_first <= first and end < self.row_first + self.row_offsets.size():
            first, end = self.row_offsets[first - self.row_first], self.row_offsets[end - self.row_first]
            self.writer.text.append(self.row_text.data() + first, end - first)
            return 0
        for i in range(first, end):
            self.put_integer(self.trace.terms[i].weight)
            self.writer.put_literal(self.trace.terms[i].lit)
        return 0

    cdef int put_implication(self, const char* rule, Note* note, const char* arrow) except -1:
        self.writer.put(rule)
        self.writer.put_literal(note.lit)
        self.writer.put(arrow)
        self.put_terms(note.first, note.end)
        self.writer.put(">= ")
        return self.put_integer(note.amount)

    cdef Definition define(self, Note* note) except *:
        """Nothing names the variable yet, so either half can be added by giving it the value that satisfies that."""
        cdef int half
        for half in range(2):
            self.put_implication("red ", note, "<== " if half else "==> ")
            self.writer.put(": ")
            self.writer.put_literal(variable(note.lit))
            self.writer.put("-> 1" if (note.lit > 0) == half else "-> 0")
            self.writer.end_step()
        return Definition(self.writer.last - 1, self.writer.last)

    cdef int define_gate(self, Note* note) except -1:
        cdef size_t i
        self.gates[variable(note.lit)] = Gate(self.define(note), note.lit, note.end - note.first, note.amount.value())
        for i in range(note.first, note.end):
            self.gate_inputs.insert(pair_of(note.lit, self.trace.terms[i].lit))
        return 0

    cdef int define_gates(self) except -1:
        """These stay, since later rows use the same helpers."""
        cdef Note* note
        cdef size_t i
        for i in range(self.trace.notes.size()):
            note = &self.trace.notes[i]
            if note.kind == GATE or note.kind == COMMANDER:
                self.define_gate(note)
            elif note.kind == CHAIN_GATE:
                self.define(note)
        return 0

    cdef int take_row(self, size_t first, size_t end, set chains) except -1:
        """`chains` has the `begin` of each part that is one."""
        cdef size_t i, start = self.writer.text.size()
        cdef vector[size_t] offsets
        cdef Term* term
        cdef bint is_link
        for i in range(first, end):
            term = &self.trace.terms[i]
            is_link = term.part in chains if chains else False
            self.consequences[term.lit] = Consequence(AT_LEAST, 0, is_link, False)
            self.consequences[-term.lit] = Consequence(AT_MOST, 0, is_link, False)
            offsets.push_back(self.writer.text.size() - start)
            self.put_terms(i, i + 1)
        offsets.push_back(self.writer.text.size() - start)
        self.row_text, self.row_offsets, self.row_first = self.writer.text.substr(start), offsets, first
        self.writer.text.resize(start)
        return 0

    cdef int derive_inputs(self) except -1:
        """What the literals that stand for several terms say about the row."""
        cdef Note* note
        cdef size_t i
        for i in range(self.trace.notes.size()):
            note = &self.trace.notes[i]
            if note.kind == REACHES:
                self.put_implication("rup ", note, "==> ")
                self.consequences[note.lit] = Consequence(AT_LEAST, self.writer.end_step(), False, False)
            elif note.kind == COMMANDER:
                self.consequences[note.lit] = Consequence(AT_LEAST, self.expand_commander(note), False, False)
        return 0

    cdef int64_t expand_commander(self, Note* note) except -1:
        """It implies one of its inputs, and each input that is a commander implies one of its own."""
        cdef size_t i
        self.writer.put("pol ")
        self.writer.put_number(self.gates[note.lit].definition.forward)
        for i in range(note.first, note.end):
            self.add(self.consequences[self.trace.terms[i].lit].constraint)
        return self.writer.end_step()

    cdef int add(self, int64_t constraint) except -1:
        """To the sum of a `pol` step."""
        if constraint:
            self.writer.put_number(constraint)
            self.writer.put("+ ")
        return 0

    cdef int derive_adders(self) except -1:
        """Then the row holds over the bits of the sum, from which its comparison with the bound propagates."""
        cdef vector[size_t] adders
        cdef size_t i
        for i in range(self.trace.notes.size()):
            if self.trace.notes[i].kind == FULL_ADDER:
                adders.push_back(i)
                self.define_adder(self.trace.notes[i])
            elif self.trace.notes[i].kind == PREFIX:
                self.define_gate(&self.trace.notes[i])
        if not adders.empty():
            self.at_most = self.add_equations(self.at_most, adders, False)
            if self.at_least:
                self.at_least = self.add_equations(self.at_least, adders, True)
        return 0

    cdef int define_adder(self, Note adder) except -1:
        """The carry is `inputs >= 2`, and the low bit is `inputs + 2 (not carry) >= 3`."""
        cdef Term* carry = &self.trace.terms[adder.end]
        cdef int32_t low_bit = adder.lit
        adder.lit, adder.amount = carry.lit, integer(2)
        self.define_gate(&adder)
        adder.lit, adder.end, adder.amount = low_bit, adder.end + 1, integer(3)
        carry.lit = -carry.lit
        self.low_bits[low_bit] = self.define(&adder)
        carry.lit = -carry.lit
        return 0

    cdef int64_t add_equations(self, int64_t row, vector[size_t]& adders, bint is_at_least) except -1:
        """Twice the carry's half of a definition, and the low bit's, over 3, relate an adder's inputs and outputs."""
        cdef Note* adder
        cdef Definition carry, low_bit
        cdef size_t i
        self.writer.put("pol ")
        self.writer.put_number(row)
        for i in adders:
            adder = &self.trace.notes[i]
            carry, low_bit = self.gates[self.trace.terms[adder.end].lit].definition, self.low_bits[adder.lit]
            self.writer.put_number(carry.backward if is_at_least else carry.forward)
            self.writer.put("2 * ")
            self.add(low_bit.backward if is_at_least else low_bit.forward)
            self.writer.put("3 d ")
            self.put_integer(adder.amount)
            self.writer.put("* + ")
        return self.writer.end_step()

    cdef int mark_thresholds(self) except -1:
        cdef size_t i
        for i in range(self.trace.notes.size()):
            if self.trace.notes[i].kind == THRESHOLD:
                self.consequences[self.trace.notes[i].lit] = Consequence(AT_LEAST, 0, False, True)
                self.consequences[-self.trace.notes[i].lit] = Consequence(AT_MOST, 0, False, True)
        return 0

    cdef int define_thresholds(self) except -1:
        cdef Note* note
        cdef Definition definition
        cdef size_t i
        for i in range(self.trace.notes.size()):
            note = &self.trace.notes[i]
            if note.kind == THRESHOLD:
                definition = self.define(note)
                self.consequences[note.lit].constraint = definition.forward
                self.consequences[-note.lit].constraint = definition.backward
        return 0

    cdef int derive_clauses(self, Cnf* cnf, size_t start) except -1:
        """Those without a threshold come first, while propagation does not have to visit all the thresholds."""
        cdef vector[size_t] early, late
        cdef bint has_threshold = False
        cdef size_t i
        self.mark_thresholds()
        for i in range(start, cnf.size):
            if cnf.data[i] == 0:
                if has_threshold:
                    late.push_back(start)
                else:
                    early.push_back(start)
                start, has_threshold = i + 1, False
            elif self.consequences.count(cnf.data[i]):
                has_threshold |= self.consequences[cnf.data[i]].is_threshold
        self.derive_each(cnf, early, False)
        self.define_thresholds()
        return self.derive_each(cnf, late, True)

    cdef int derive_each(self, Cnf* cnf, vector[size_t]& starts, bint have_thresholds) except -1:
        """The sums are on level 1, which is wiped after the inequality, and the clauses on level 0."""
        cdef vector[Definition] hints
        cdef size_t i
        if starts.empty():
            return 0
        for i in starts:
            hints.push_back(self.hints_for(cnf.data + i, clause_size(cnf.data + i), have_thresholds))
        self.writer.put("setlvl 0;\n")
        for i in range(starts.size()):
            self.writer.derive_clause(
                cnf.data + starts[i], clause_size(cnf.data + starts[i]), hints[i].forward, hints[i].backward
            )
        return self.writer.put("setlvl 1;\n")

    cdef Definition hints_for(self, const int32_t* clause, size_t size, bint has_threshold) except *:
        """The constraints over which the clause propagates, or none if it may take the groups or several gates."""
        cdef vector[int64_t] summands
        cdef Consequence consequence
        cdef int directions = 0
        cdef bint needs_groups = not has_threshold
        cdef size_t i
        for i in range(size):
            if self.gates.count(variable(clause[i])) and self.follows_from_gate(clause, size, clause[i]):
                return self.gates[variable(clause[i])].definition
        for i in range(size):
            if not self.consequences.count(-clause[i]):
                needs_groups = True
                continue
            consequence = self.consequences[-clause[i]]
            directions |= consequence.direction
            needs_groups |= consequence.needs_groups
            if consequence.constraint:
                summands.push_back(consequence.constraint)
        if directions == AT_LEAST and self.at_most:
            summands.push_back(self.at_most)
        elif directions == AT_MOST and self.at_least:
            summands.push_back(self.at_least)
        if summands.empty():
            return Definition(0, 0)
        cdef int64_t total = self.add_up(summands)
        return Definition(0 if needs_groups else total, 0)

    cdef int follows_from_gate(self, const int32_t* clause, size_t size, int32_t output) except -1:
        """Whether the other literals, if false, set so many of that gate's inputs that `output` is true.

        Naming only the gate and its inputs is not enough: an input of an adder may also be a bit of the sum, and so
        meet the carry in a clause that only the row implies.
        """
        cdef Gate* gate = &self.gates[variable(output)]
        cdef int32_t sign = -1 if output == gate.lit else 1
        cdef vector[int32_t] inputs
        cdef size_t i
        for i in range(size):
            if clause[i] != output:
                if not self.gate_inputs.count(pair_of(gate.lit, sign * clause[i])):
                    return False
                inputs.push_back(clause[i])
        sort(inputs.begin(), inputs.end())
        cdef size_t distinct = unique(inputs.begin(), inputs.end()) - inputs.begin()
        return distinct >= gate.needed if output == gate.lit else gate.inputs - distinct < gate.needed

    cdef int64_t add_up(self, vector[int64_t]& summands) except -1:
        cdef size_t i
        if summands.size() == 1:
            return summands[0]
        self.writer.put("pol ")
        self.writer.put_number(summands[0])
        for i in range(1, summands.size()):
            self.add(summands[i])
        return self.writer.end_step()


cdef inline uint64_t pair_of(int32_t gate, int32_t lit) noexcept:
    return <uint64_t>variable(gate) << 32 | <uint32_t>lit


cdef inline size_t clause_size(const int32_t* clause) noexcept:
    cdef size_t size = 0
    while clause[size]:
        size += 1
    return size
