"""The text of a proof in version 3 of VeriPB's format, and the numbers of its constraints."""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..integer cimport variable

cdef enum:
    FLUSHED_BYTES = 1 << 18  # so that memory does not grow with the proof


cdef class ProofWriter:
    def __init__(self, write, ids=None, int64_t constraints=0):
        self.write, self.ids, self.last = write, ids or (), constraints

    cdef int put(self, const char* text) except -1:
        self.text.append(text)
        return 0

    cdef int put_number(self, int64_t number) except -1:
        """One that is not negative, and a blank."""
        cdef char[21] digits
        cdef int first = 20
        digits[20] = c" "
        while first == 20 or number:
            first -= 1
            digits[first], number = c"0" + number % 10, number // 10
        self.text.append(&digits[first], 21 - first)
        return 0

    cdef int put_literal(self, int32_t lit) except -1:
        cdef int64_t var = variable(lit), known = self.ids.size()
        if known:
            var = self.ids[var] if var < known else self.ids.back() + var - known + 1
        self.put("x" if lit > 0 else "~x")
        return self.put_number(var)

    cdef int put_clause(self, const int32_t* lits, size_t size) except -1:
        cdef size_t i
        for i in range(size):
            self.put("1 ")
            self.put_literal(lits[i])
        return self.put(">= 1 ")

    cdef int64_t end_step(self) except -1:
        """Of one that derives a constraint. Returns its number."""
        self.put(";\n")
        self.last += 1
        if self.text.size() >= FLUSHED_BYTES:
            self.flush()
        return self.last

    cdef int64_t derive_clause(self, const int32_t* lits, size_t size, int64_t hint, int64_t other_hint) except -1:
        """By unit propagation: over the constraints that are not 0, or if both are, over all."""
        self.put("rup ")
        self.put_clause(lits, size)
        if hint:
            self.put(": ~ ")
            self.put_number(hint)
        if other_hint:
            self.put_number(other_hint)
        return self.end_step()

    cpdef flush(self):
        self.write(<bytes>self.text)
        self.text.clear()

    def name(self, int32_t lit):
        cdef size_t start = self.text.size()
        self.put_literal(lit)
        name = self.text.substr(start, self.text.size() - start - 1)
        self.text.resize(start)
        return name.decode()

    def line(self, str text not None):
        """One that derives nothing."""
        self.text.append(<bytes>f"{text}\n".encode())

    def step(self, str text not None):
        """One that derives a constraint. Returns its number."""
        self.text.append(<bytes>text.encode())
        return self.end_step()

    def clause(self, vector[int32_t] lits, int64_t hint=0):
        """Derive it by unit propagation, and return its number."""
        return self.derive_clause(lits.data(), lits.size(), hint, 0)

    def suppose_not(self, str constraint not None):
        """Begin a proof by contradiction, which `step("qed : -1")` ends. Returns the number of the negation."""
        self.line(f"pbc {constraint} : subproof")
        self.last += 1
        return self.last
