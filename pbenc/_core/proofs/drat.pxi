"""Turns a SAT solver's DRAT proof, as text or binary, into steps of VeriPB."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

# from writer.pxi: ProofWriter

cdef enum:
    # In VeriPB a deletion undoes what its clause propagated. Short clauses cost the checker little, and the tautologies
    # that only declare a variable to a solver are among them.
    MIN_DELETED = 3


@cython.final
cdef class DratReader:
    """It takes the proof in blocks that may end anywhere. A `ValueError` says what is wrong with one.

    With `variables`, which are those that the CNF's clauses name, a lemma may be RAT. Any other id is then the solver's
    own, and is written `yN`, since `xN` may be a variable of the OPB file that no clause names.
    """

    cdef ProofWriter writer
    cdef bint is_binary, keeps_deletions, may_be_rat
    cdef unordered_set[int32_t] variables
    cdef readonly bint is_refuted  # the empty clause has come, and the rest is ignored
    cdef readonly int64_t steps
    # The step and the number that are being read.
    cdef vector[int32_t] clause
    cdef bint in_step, is_deletion, in_number, is_negative, in_comment
    cdef int64_t number
    cdef int shift

    def __cinit__(self, ProofWriter writer not None, *, bint is_binary, bint keeps_deletions, variables=None):
        self.writer, self.is_binary = writer, is_binary
        self.keeps_deletions, self.may_be_rat = keeps_deletions, variables is not None
        self.variables = variables or ()

    def read(self, bytes block not None):
        cdef const unsigned char* data = block
        cdef Py_ssize_t i
        for i in range(len(block)):
            if self.is_refuted:
                break
            if self.is_binary:
                self.read_binary(data[i])
            else:
                self.read_text(data[i])
        PyErr_CheckSignals()

    def finish(self):
        if not self.is_binary:
            self.read(b"\n")
        if self.in_step and not self.is_refuted:
            raise ValueError("the last step is cut short")

    cdef inline int read_binary(self, unsigned char byte) except -1:
        """A step is `a` or `d`, and then 2 v or 2 v + 1 for each literal, seven bits at a time, and 0."""
        if not self.in_step:
            if byte != c"a" and byte != c"d":
                raise ValueError(f"a step of a binary proof begins with 'a' or 'd', not with the byte {byte}")
            self.in_step, self.is_deletion = True, byte == c"d"
            return 0
        if self.shift > 28:
            raise ValueError(f"variable ids end at {INT32_MAX}")
        self.number |= <int64_t>(byte & 127) << self.shift
        self.shift += 7
        if byte < 128:
            self.is_negative, self.number = self.number & 1, self.number >> 1
            self.end_number()
        return 0

    cdef inline int read_text(self, unsigned char byte) except -1:
        if self.in_comment:
            self.in_comment = byte != c"\n"
        elif c"0" <= byte <= c"9":
            self.number = min(10 * self.number + byte - c"0", <int64_t>INT32_MAX + 1)
            self.in_step = self.in_number = True
        elif byte in b" \t\r\n":
            if self.in_number:
                self.end_number()
        elif byte == c"-" and not self.in_number and not self.is_negative:
            self.in_step = self.is_negative = True
        elif byte == c"d" and not self.in_step:
            self.in_step = self.is_deletion = True
        elif byte == c"c" and not self.in_step:
            self.in_comment = True
        else:
            raise ValueError(f"{chr(byte)!r} has no place in a DRAT proof")
        return 0

    cdef int end_number(self) except -1:
        cdef int64_t lit = -self.number if self.is_negative else self.number
        if self.number > INT32_MAX:
            raise ValueError(f"variable ids end at {INT32_MAX}")
        self.number = self.shift = self.in_number = self.is_negative = 0
        if lit:
            self.clause.push_back(lit)
            return 0
        if self.is_deletion:
            self.write_deletion()
        else:
            self.write_lemma()
        self.clause.clear()
        self.in_step = self.is_deletion = False
        self.steps += 1
        return 0

    cdef int write_deletion(self) except -1:
        if self.keeps_deletions and self.clause.size() >= MIN_DELETED:
            self.writer.put("del spec ")
            self.writer.put_clause(self.clause.data(), self.clause.size())
            self.writer.put(";\n")
        return 0

    cdef int write_lemma(self) except -1:
        """A RAT clause may be added because its first literal can be made true."""
        cdef int32_t lit
        self.is_refuted = self.clause.empty()
        if self.is_refuted or not self.may_be_rat:
            self.writer.derive_clause(self.clause.data(), self.clause.size(), 0, 0)
            return 0
        self.writer.put("red ")
        for lit in self.clause:
            self.writer.put("1 ")
            self.put_literal(lit)
        self.writer.put(">= 1 : ")
        self.put_literal(abs(self.clause[0]))
        self.writer.put("-> 1" if self.clause[0] > 0 else "-> 0")
        self.writer.end_step()
        return 0

    cdef int put_literal(self, int32_t lit) except -1:
        if self.variables.count(abs(lit)):
            return self.writer.put_literal(lit)
        self.writer.put("y" if lit > 0 else "~y")
        return self.writer.put_number(abs(lit))
