"""The order, direct and binary encodings of an integer, and the clauses that channel between them.

The order encoding has a literal [x >= v] for each value (Tamura, Taga, Kitagawa and Banbara, 2009), the direct encoding
a literal [x = v], and the binary encoding a literal for each bit. With v' the value after v:

    [x >= v'] -> [x >= v]          [x = v] <-> [x >= v] and not [x >= v']
    [x >= v] and not [x >= w] -> each bit that is the same from v up to w

A direct encoding alone is an exactly-one row. Any other literal is made when it is first asked for. Each value of the
integer has exactly one assignment of all its literals.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t
from libcpp.vector cimport vector

from ..integer cimport Integer, from_python, integer, variable
from ..rows cimport EQUAL, GREATER, LESS, Rows

from bisect import bisect_left

from pbenc.limits import decimal_text

cdef int32_t ALWAYS = INT32_MAX  # as a literal


cdef class Output:
    """The rows being written. `guard` has literals of which one excuses the next row or clause."""

    cdef readonly Rows rows, clauses
    cdef readonly Rows groups, chains  # the clauses imply these
    cdef vector[int32_t] counted  # variables of weighted rows and of the objective whose structure is not known
    cdef readonly int32_t top
    cdef vector[int32_t] guard
    cdef int32_t line

    cdef inline int32_t new_lit(self) except 0:
        if self.top == ALWAYS - 1:
            raise MemoryError
        self.top += 1
        return self.top

    cdef int write(self, const int32_t* lits, size_t size, bint guarded) except -1:
        cdef Integer one = integer(1)
        cdef size_t i, first = self.clauses.terms.size(), guards = self.guard.size() if guarded else 0
        cdef int32_t lit
        for i in range(guards + size):
            lit = self.guard[i] if i < guards else lits[i - guards]
            if lit == ALWAYS:
                self.clauses.terms.resize(first)
                return 0
            if lit != -ALWAYS:
                self.clauses.push(lit, one)
        return self.clauses.close(self.clauses.terms.size(), GREATER | EQUAL, one, 0, self.line)

    cdef inline int define(self, int32_t a, int32_t b, int32_t c) except -1:
        cdef int32_t[3] lits = [a, b, c]
        return self.write(lits, 3, False)

    cdef inline int require(self, int32_t a, int32_t b) except -1:
        cdef int32_t[2] lits = [a, b]
        return self.write(lits, 2, True)

    cdef int group(self, Rows target, vector[int32_t]& lits, bint is_exactly_one) except -1:
        cdef Integer one = integer(1)
        cdef size_t i
        for i in range(lits.size()):
            target.push(lits[i], one)
        return target.close(target.terms.size(), EQUAL if is_exactly_one else LESS | EQUAL, one, 0, self.line)

    cdef int close_guarded(self, int op, bound) except -1:
        """End a row whose terms have been pushed."""
        cdef Integer limit = from_python(bound), one = integer(1)
        cdef size_t i, conditions = self.rows.terms.size()
        for i in range(self.guard.size()):
            if self.guard[i] != -ALWAYS:
                self.rows.push(-self.guard[i], one)
        return self.rows.close(conditions, op, limit, 0, self.line)


@cython.final
@cython.no_gc
cdef class EncodedInteger:
    cdef Output out
    cdef object low, high, size
    cdef list gapped  # its values, if they have gaps
    cdef vector[int32_t] order  # by index of a value: the integer is at least that
    cdef vector[int32_t] equals  # by index of a value, if all are to have a literal or it has `order`; 0 until made
    cdef vector[int32_t] bits  # of the integer less `offset`
    cdef object offset
    cdef dict on_bits  # literals made from the bits, by value and relation

    # What the constraints ask of it.
    cdef bint wants_order, wants_direct, wants_binary
    cdef double thresholds, points  # about how many order and value literals will be asked for
    cdef bint is_defined  # as the truth of a constraint, which is lowered only as far as needed
    cdef bint used_true, used_false  # something follows from its being 1, or 0

    cdef inline object value(self, Py_ssize_t index):
        return self.low + index if self.gapped is None else self.gapped[index]

    cdef inline Py_ssize_t index(self, value) except -1:
        """Of the first value from this one on, for one in low..high."""
        return value - self.low if self.gapped is None else bisect_left(self.gapped, value)

    cdef int set_literal(self, int32_t lit) except -1:
        """For an integer of two values."""
        self.order.assign(1, ALWAYS)
        self.order.push_back(lit)
        return 0

    cdef int make_order_encoding(self) except -1:
        cdef vector[int32_t] chain
        cdef Py_ssize_t i
        self.order.assign(1, ALWAYS)
        for i in range(1, self.size):
            self.order.push_back(self.out.new_lit())
            self.out.define(-self.order[i], self.order[i - 1], -ALWAYS)
        chain.assign(self.order.begin() + 1, self.order.end())
        return self.out.group(self.out.chains, chain, False)

    cdef int make_direct_encoding(self) except -1:
        cdef Py_ssize_t i
        for i in range(self.size):
            if self.order.empty():
                self.equals.push_back(self.out.new_lit())
            else:
                self.equal(self.value(i))
        return self.out.group(self.out.rows, self.equals, True) if self.order.empty() else 0

    cdef int make_binary_encoding(self) except -1:
        # Counting from 0 where that costs at most one bit lets the bits of different integers line up.
        span = self.high - self.low
        self.offset = 0 if self.low >= 0 and self.high.bit_length() <= span.bit_length() + 1 else self.low
        self.on_bits = {}
        for _ in range((self.high - self.offset).bit_length()):
            self.bits.push_back(self.out.new_lit())
        if not self.order.empty():
            return self.tie_bits_to_order()
        self.bound_bits(LESS | EQUAL, self.high, 0)
        self.bound_bits(GREATER | EQUAL, self.low, 0)
        if self.gapped:
            for below, above in zip(self.gapped, self.gapped[1:]):
                if below + 1 < above:
                    self.out.define(-self.at_least(below + 1), self.at_least(above), -ALWAYS)
        return 0

    cdef int tie_bits_to_order(self) except -1:
        cdef size_t bit, i, start, size = self.order.size()
        cdef bint has_bit
        numbers = [self.value(i) - self.offset for i in range(size)]
        for bit in range(self.bits.size()):
            start = 0
            for i in range(1, size + 1):
                has_bit = numbers[start] >> bit & 1
                if i == size or numbers[i] >> bit & 1 != has_bit:
                    self.out.define(
                        -self.order[start], self.order[i] if i < size else -ALWAYS, (2 * has_bit - 1) * self.bits[bit]
                    )
                    start = i
        return 0

    cdef int bound_bits(self, int op, value, int32_t iff) except -1:
        weights = [(<object>1) << bit for bit in range(self.bits.size())]
        self.out.rows.append(self.bits, weights, "<=" if op & LESS else ">=", value - self.offset, (), iff or None)
        return 0

    cdef int32_t at_least(self, value) except 0:
        cdef int32_t lit
        if value <= self.low or value > self.high:
            return ALWAYS if value <= self.low else -ALWAYS
        if not self.order.empty():
            return self.order[self.index(value)]
        if (value, GREATER) not in self.on_bits:
            self.on_bits[value, GREATER] = lit = self.out.new_lit()
            self.bound_bits(GREATER | EQUAL, value, lit)
        return self.on_bits[value, GREATER]

    cdef int32_t equal(self, value) except 0:
        cdef Py_ssize_t i
        cdef int32_t lit, above
        if value < self.low or value > self.high or self.gapped is not None and self.value(self.index(value)) != value:
            return -ALWAYS
        if self.order.empty() and self.equals.empty():
            return self.equal_bits(value)
        i = self.index(value)
        if self.equals.empty():
            self.equals.resize(self.order.size())
        if self.equals[i] == 0:
            above = self.order[i + 1] if <size_t>i + 1 < self.order.size() else -ALWAYS
            if i == 0:
                self.equals[i] = -above
            elif above == -ALWAYS:
                self.equals[i] = self.order[i]
            else:
                self.equals[i] = lit = self.out.new_lit()
                self.out.define(-lit, self.order[i], -ALWAYS)
                self.out.define(-lit, -above, -ALWAYS)
                self.out.define(lit, -self.order[i], above)
        return self.equals[i]

    cdef int32_t equal_bits(self, value) except 0:
        cdef vector[int32_t] differs
        cdef size_t bit
        if (value, EQUAL) not in self.on_bits:
            differs.push_back(self.out.new_lit())
            for bit in range(self.bits.size()):
                differs.push_back(-self.bits[bit] if value - self.offset >> bit & 1 else self.bits[bit])
                self.out.define(-differs[0], -differs.back(), -ALWAYS)
            self.out.write(differs.data(), differs.size(), False)
            self.on_bits[value, EQUAL] = differs[0]
        return self.on_bits[value, EQUAL]

    cdef int declare_group(self) except -1:
        """Its value literals, unless they are a row already."""
        cdef vector[int32_t] lits
        if not self.order.empty():
            lits = [lit for lit in self.equals if lit]
        elif self.on_bits:
            lits = [lit for (_, relation), lit in self.on_bits.items() if relation == EQUAL]
        if self.size > 2 and lits.size() > 1:
            self.out.group(self.out.groups, lits, lits.size() == self.size)
        return 0

    cdef object push_terms(self, Rows rows, factor, bint binary):
        """Push `factor` times the integer, less the constant that this returns."""
        cdef Integer weight = from_python(factor)
        cdef size_t i
        if not self.bits.empty() and (binary or self.order.empty()):
            for i in range(self.bits.size()):
                rows.push(self.bits[i], weight)
                weight = weight + weight
            return factor * self.offset
        if self.order.size() == 2 and self.out is not None:
            self.out.counted.push_back(variable(self.order[1]))
        for i in range(1, self.order.size()):
            if self.gapped is not None:
                weight = from_python(factor * (self.gapped[i] - self.gapped[i - 1]))
            rows.push(self.order[i], weight)
        if self.order.empty():
            for i in range(1, self.equals.size()):
                weight = from_python(factor * (self.value(i) - self.low))
                rows.push(self.equals[i], weight)
        return factor * self.low

    cdef list own_literals(self):
        """Those that decide its value."""
        if not self.order.empty():
            return [self.order[i] for i in range(1, self.order.size())]
        return self.bits if self.equals.empty() else self.equals

    cdef list spell(self, value):
        """Its own literals, as they are when it has this value."""
        cdef size_t i, at
        if not self.order.empty():
            at = self.index(value)
            return [self.order[i] if i <= at else -self.order[i] for i in range(1, self.order.size())]
        if not self.equals.empty():
            return [self.equals[self.index(value)]]
        return [self.bits[i] if value - self.offset >> i & 1 else -self.bits[i] for i in range(self.bits.size())]

    cdef object read(self, const unsigned char* model):
        cdef size_t i, fits = 0, over = self.order.size()
        if not self.order.empty():
            while over - fits > 1:
                i = (fits + over) // 2
                fits, over = (i, over) if is_set(model, self.order[i]) else (fits, i)
            return self.value(fits)
        for i in range(self.equals.size()):
            if model[self.equals[i]]:
                return self.value(i)
        return (self.offset or 0) + sum([(<object>1) << i for i in range(self.bits.size()) if model[self.bits[i]]])

    cdef int write_names(self, list names, str name) except -1:
        cdef size_t i
        if self.size == 2:
            if self.order.size() and not self.is_defined:
                is_flag = self.low == 0 and self.high == 1
                names[self.order[1]] = name if is_flag else f"{name}={decimal_text(self.high)}"
            return 0
        for i in range(1, self.order.size()):
            names[self.order[i]] = f"{name}>={decimal_text(self.value(i))}"
        for i in range(self.equals.size()):
            if self.equals[i] > 0 and names[self.equals[i]] is None:
                names[self.equals[i]] = f"{name}={decimal_text(self.value(i))}"
        for i in range(self.bits.size()):
            names[self.bits[i]] = f"{name}.from{decimal_text(self.offset)}.bit{i}"
        return 0


cdef inline bint is_set(const unsigned char* model, int32_t lit) noexcept:
    return lit == ALWAYS or lit != -ALWAYS and (model[variable(lit)] != 0) == (lit > 0)
