"""Reads DIMACS CNF and its relatives: both forms of WCNF, KNF, PySAT's CNF+ and WCNF+, and parity rows."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport lower_bound, sort, unique
from libcpp.vector cimport vector

from ..integer cimport Integer, Term, from_python, integer, push_term, variable
from ..rows cimport EQUAL, GREATER, LESS, Header, Rows

from pbenc.limits import MAX_SCALE

# from decimals.pxi: Ratio, TOO_LONG, common_multiple, decimal_end, parse_decimal, scaled, starts_decimal, too_long
# from text.pxi: MAX_FAST_DIGITS, Reader, Text, is_digit, skip_blanks, skip_digits


def numbered_names(numbers):
    """The name xN for each, in a third of the time that formatting takes."""
    cdef char[11] digits
    cdef char* at
    cdef int32_t number
    cdef list names = []
    for number in numbers:
        at = digits + 10
        while number:
            at[0], at, number = c"0" + number % 10, at - 1, number // 10
        at[0] = c"x"
        names.append(at[:digits + 11 - at].decode("ascii"))
    return names


cdef size_t count_of(unsigned char letter, Text at, Text end) noexcept:
    """In blocks whose count fits a byte, which the compiler turns into vector instructions."""
    cdef size_t i, total = 0
    cdef unsigned char found
    while at < end:
        found = 0
        for i in range(<size_t>min(end - at, 240)):
            found += at[i] == letter
        total, at = total + found, at + min(end - at, 240)
    return total


cdef inline int read_digits(Text at, int32_t* number) noexcept:
    """Up to seven of the eight bytes here, with no branch to guess wrong. Returns how many were digits."""
    cdef uint64_t word, ones = 0x0101010101010101ULL
    word = four_bytes(at) | <uint64_t>four_bytes(at + 4) << 32
    word ^= 0x30 * ones  # a digit is now its value
    cdef uint64_t others = ((word + 0x76 * ones) | word | 1ULL << 63) & 0x80 * ones
    cdef int count = (((others - 1) & ~others) >> 7 & ones) * ones >> 56
    word = word << 8 * (7 - count) << 8
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFULL
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFULL
    number[0] = <uint32_t>(word * 10000 + (word >> 32))
    return count


cdef inline uint32_t four_bytes(Text at) noexcept:
    return at[0] | <uint32_t>at[1] << 8 | <uint32_t>at[2] << 16 | <uint32_t>at[3] << 24


cdef class ClauseScanner(Reader):
    """It skips the `p` line, whose figures the caller has. A clause that costs `hard` or more is no soft one."""

    cdef readonly size_t statements
    cdef readonly Rows parities  # an odd number of each one's literals are true
    cdef bint is_weighted
    cdef readonly object scale  # the objective is so many times the weights as written, which may be decimals
    cdef object hard
    cdef Integer unit, hard_cost  # the weights 1 and `hard` in the objective
    cdef vector[size_t] soft  # rows, whose last term stands for a variable that has no id yet
    cdef vector[size_t] soft_costs  # by those: the term of the objective

    def __cinit__(self, bytes text not None, str file, bint is_weighted, hard):
        self.is_weighted, self.hard, self.parities, self.scale = is_weighted, hard, Rows(), 1
        self.scale_up(1)

    def read(self):
        cdef Integer zero
        cdef bint has_header = False
        self.reserve()
        while True:
            self.skip_space()
            if self.at == self.end:
                break
            if self.at[0] == c"%":  # SATLIB's files end in this and a 0
                if self.at[1:self.end - self.at].split() not in ([], [b"0"]):
                    self.fail("there is more after the % that ends the formula")
                break
            if self.at[0] == c"p":
                if has_header or self.statements:
                    self.fail("a second `p` line, or one after a clause; give each formula a file of its own")
                has_header = True
                self.skip_line()
                continue
            self.read_statement()
            self.statements += 1
            if self.statements % 65536 == 0:
                PyErr_CheckSignals()
        self.objective.close(self.objective.terms.size(), LESS | EQUAL, zero, 0, 0)

    cdef int reserve(self) except -1:
        """Growing would copy the rows several times, which takes longer than reading them."""
        cdef size_t size = self.end - self.at
        self.rows.terms.reserve(min(count_of(c" ", self.at, self.end) + 1, size // 4))
        self.rows.headers.reserve(min(count_of(c"\n", self.at, self.end) + 1, size // 12))
        return 0

    cdef inline void skip_space(self) noexcept:
        """And comments."""
        while True:
            if self.at[0] == c" " or c"\t" <= self.at[0] <= c"\r":
                self.step()
            elif self.at[0] == c"c":
                self.skip_line()
            else:
                return

    cdef inline bint skip_letter(self, unsigned char letter) noexcept:
        if self.at[0] != letter or self.at[1] > c" ":
            return False
        self.at += 1
        self.skip_space()
        return True

    cdef int read_number(self, Integer* value, str what) except -1:
        cdef Text first = self.at + (self.at[0] == c"-" or self.at[0] == c"+"), end = skip_digits(first)
        cdef int64_t number = 0
        if end == first or end[0] > c" " and end[0] != c"*":
            self.expected(what)
        if end - first > MAX_FAST_DIGITS:
            value[0] = from_python(self.whole_up_to(end))
        else:
            while first < end:
                number = 10 * number + (first[0] - c"0")
                first += 1
            value[0] = integer(-number if self.at[0] == c"-" else number)
        self.at = end
        return 0

    cdef int read_cost(self, Integer* cost) except -1:
        cdef Text end = decimal_end(self.at, False)
        cdef Ratio number
        if not starts_decimal(self.at) or end[0] > c" " or end == skip_digits(self.at):
            self.read_number(cost, "a weight or 'h'")
            cost[0] = cost[0] * self.unit
            return 0
        if parse_decimal(self.at, end, &number, False) == TOO_LONG:
            self.fail(too_long())
        if not self.unit.remainder(number.below).is_zero():
            self.scale_up(common_multiple(self.unit, number.below).quotient(self.unit).to_python())
        cost[0], self.at = scaled(number, self.unit), end
        return 0

    cdef int scale_up(self, factor) except -1:
        cdef Integer times = from_python(factor)
        cdef size_t i
        self.scale *= factor
        if self.scale >= MAX_SCALE:
            self.fail("the common denominator of the weights has over 1,000 digits")
        self.unit, self.hard_cost = from_python(self.scale), from_python(-(-(self.hard or 0) * self.scale // 1))
        for i in range(self.objective.terms.size()):
            self.objective.terms[i].weight = self.objective.terms[i].weight * times
            self.objective.has_large |= not self.objective.terms[i].weight.is_small()
        return 0

    cdef int read_short_literals(self) except -1:
        """As many as follow with single blanks, which is nearly all of a file."""
        cdef Text start = self.at, at
        cdef int32_t var, top = self.rows.top, is_negative
        while True:
            is_negative = start[0] == c"-"
            at, var = start + is_negative, 0
            if self.end - at >= 8:
                at += read_digits(at, &var)
            while is_digit(at[0]) and var < INT32_MAX // 10 - 1:
                var, at = 10 * var + (at[0] - c"0"), at + 1
            if var == 0 or at[0] != c" ":
                self.at, self.rows.top = start, top
                return 0
            push_term(self.rows.terms, var * (1 - 2 * is_negative), self.one)  # a branch would guess half wrong
            top, start = max(top, var), at + 1

    cdef int read_statement(self) except -1:
        cdef Integer cost, weight = self.one, bound = self.one
        cdef int32_t line = self.line
        cdef size_t first = self.rows.terms.size()
        cdef int op = GREATER | EQUAL
        cdef bint is_soft = self.is_weighted and not self.skip_letter(c"h"), is_clause = True, has_weights
        if is_soft:
            self.read_cost(&cost)
            if cost.is_negative():
                self.fail("the weight of a clause is negative")
            is_soft = self.hard is None or cost < self.hard_cost
            self.skip_space()
        if self.at[0] == c"x":
            return self.fail("a parity row cannot be soft") if is_soft else self.read_parity()
        if self.skip_letter(c"k"):
            self.read_number(&bound, "how many literals are to be true")
            is_clause = False
        has_weights = is_clause and self.skip_letter(c"w")
        while True:
            if not has_weights:
                self.read_short_literals()
                if self.at[0] == c"0" and self.at[1] <= c" ":
                    self.at += 1
                    break
            self.skip_space()
            if is_clause and c"<" <= self.at[0] <= c">":
                op, is_clause = self.read_comparator(), False
                self.read_number(&bound, "the bound")
                self.at = skip_blanks(self.at)
                if is_digit(self.at[0]):
                    self.expected("the end of the line")
                break
            if has_weights:
                self.read_number(&weight, "a term such as 3*-2, or a comparator")
                if self.at[0] != c"*":
                    self.expected("'*' and a literal")
                self.at += 1
            if not self.read_literal(self.rows, weight, not has_weights):
                break
        cdef size_t end = self.rows.terms.size()
        if is_soft and is_clause and end == first + 1:
            self.objective.push(-self.rows.terms[first].lit, cost)
            self.rows.terms.resize(first)
            return 0
        if is_soft:
            self.soft.push_back(self.rows.headers.size())
            self.soft_costs.push_back(self.objective.terms.size())
            self.objective.push(0, cost)
            self.rows.push(0, self.one)
        return self.rows.close(end, op, bound, 0, line)

    cdef int read_comparator(self) except -1:
        cdef int op = EQUAL
        if self.at[0] != c"=":
            if self.at[1] != c"=":
                self.expected("<=, >= or =")
            op |= LESS if self.at[0] == c"<" else GREATER
        self.at = skip_blanks(self.at + (2 if self.at[1] == c"=" else 1))
        return op

    cdef int read_literal(self, Rows rows, Integer& weight, bint may_end) except -1:
        """Returns False for the 0 that ends a clause."""
        cdef Text start = self.at
        cdef Integer number
        self.read_number(&number, "a literal, or the 0 that ends a clause")
        if number.is_zero() and may_end:
            return False
        if number.is_zero() or not number.is_small() or not -INT32_MAX <= number.value() <= INT32_MAX:
            self.at = start
            self.fail(f"this is no literal: ids start at 1 and end at {INT32_MAX}")
        rows.push(<int32_t>number.value(), weight)
        return True

    cdef int read_parity(self) except -1:
        cdef int32_t line = self.line
        self.at += 1
        self.skip_space()
        while self.read_literal(self.parities, self.one, True):
            self.skip_space()
        return self.parities.close(self.parities.terms.size(), EQUAL, self.one, 0, line)

    @property
    def top(self):
        return max(self.rows.top, self.objective.top, self.parities.top)

    def renumber(self, list kept):
        """Close the gaps among the ids that are used or kept. Returns those."""
        cdef vector[int32_t] ids = [0, *kept]
        cdef Rows rows
        cdef Term* term
        cdef size_t i
        for rows in (self.rows, self.objective, self.parities):
            for i in range(rows.terms.size()):
                ids.push_back(variable(rows.terms[i].lit))
        sort(ids.begin(), ids.end())
        ids.erase(unique(ids.begin(), ids.end()), ids.end())
        for rows in (self.rows, self.objective, self.parities):
            rows.top = ids.size() - 1
            for i in range(rows.terms.size()):
                term = &rows.terms[i]
                term.lit = (lower_bound(ids.begin(), ids.end(), variable(term.lit)) - ids.begin()) * (
                    -1 if term.lit < 0 else 1
                )
        return ids

    def number_soft_rows(self, int32_t top):
        """Give each a variable after `top`, which is true if it holds."""
        cdef size_t i
        for i in range(self.soft.size()):
            top += 1
            self.rows.terms[self.rows.headers[self.soft[i]].end - 1].lit = top
            self.objective.terms[self.soft_costs[i]].lit = -top
            self.rows.top = self.objective.top = top
        self.derived = self.soft
