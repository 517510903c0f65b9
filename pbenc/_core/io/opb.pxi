"""Reads OPB and WBO statements from UTF-8 text, straight into rows. docs/formats.md lists the accepted forms."""

from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference, preincrement
from libc.stdint cimport int32_t, int64_t
from libc.string cimport strchr
from libcpp.algorithm cimport sort, unique
from libcpp.map cimport map
from libcpp.string cimport npos, string
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ..integer cimport Integer, from_python, integer
from ..rows cimport ANY_ORDER, EQUAL, GREATER, LESS, Rows

from pbenc.errors import ParseError

# from text.pxi: MAX_FAST_DIGITS, Reader, SENSES, Text, is_digit, is_sign, skip_blanks, skip_digits

cdef enum:
    QUOTE = 34
    IMPLIES = 1  # ==>
    FOLLOWS = 2  # <==

cdef frozenset HEADINGS = frozenset({"c", "st", "s.t.", "constraints", "bounds", "binary", "end", *SENSES})


cdef inline bint starts_name(Text at) noexcept:
    return c"a" <= at[0] | 32 <= c"z" or at[0] == c"_" or at[0] >= 0x80 and not is_sign(at)


cdef inline bint at_hyphen(Text at) noexcept:
    """Just after a name, this could go on with it."""
    return at[0] == c"-" and (starts_name(at + 1) or is_digit(at[1]))


cdef Text name_end(Text at, bint hyphens_join) noexcept:
    """A bracket that is never closed, or a power such as ^2, is not part of the name, and so is refused."""
    cdef int depth = 0
    cdef Text bracket = NULL
    while True:
        if starts_name(at) or is_digit(at[0]) or hyphens_join and at_hyphen(at):
            pass
        elif at[0] <= c" " or (at[0] == c"^" and is_digit(at[1]) and not depth):
            break
        elif strchr("[{(", at[0]):
            bracket = bracket if depth else at
            depth += 1
        elif depth and strchr("]})", at[0]):
            depth -= 1
        elif not strchr(",+-.^$#@'" if depth else ".^$#@'", at[0]):
            break
        at += 1
    return bracket if depth else at


cdef class Scanner(Reader):
    """Variables are numbered by first appearance. `names[v]` is None for one that the scanner made itself."""

    cdef readonly list names
    cdef readonly int sense  # 1 to minimise, -1 to maximise, 0 for no objective
    cdef readonly list preserved  # the variables of a projection, if there is one
    cdef bint is_soft
    cdef readonly object top_cost
    cdef readonly object constant  # of the objective
    cdef readonly size_t statements, equations  # the rows as written, and those of them with `=`
    cdef dict exponents  # "e1" in a coefficient such as 2e1, which is also 2 times a variable: its first place

    cdef int32_t objective_line
    cdef unordered_map[string, int32_t] ids
    cdef map[vector[int32_t], int32_t] products
    cdef vector[int32_t] factors

    def __cinit__(self, bytes text not None, str file, bint hyphens_join):
        self.hyphens_join, self.exponents, self.names, self.constant = hyphens_join, {}, [None], 0

    def read(self):
        cdef Integer zero
        while True:
            self.skip_space()
            if self.at == self.end:
                break
            if self.at[0] == c"*":
                self.skip_line()
            elif self.at[0] == c";":
                self.at += 1
            else:
                self.read_statement()
                PyErr_CheckSignals()
        self.objective.close(self.objective.terms.size(), LESS | EQUAL, zero, 0, self.objective_line)
        self.define_products()
        for name, place in self.exponents.items():
            if self.ids.count(name):
                cause = f"{name.decode()} is a variable and could also be an exponent; add a blank, or use digits"
                raise ParseError(self.file, *place, cause)

    cdef int skip_space(self) except -1:
        """Skip blanks, lines that begin with `*`, and /* comments */."""
        cdef bint at_line_start = self.at == self.line_start
        while True:
            if self.at[0] == c" " or c"\t" <= self.at[0] <= c"\r":
                at_line_start |= self.at[0] == c"\n"
                self.step()
            elif self.at[0] == c"*" and at_line_start:
                self.skip_line()
            elif self.at[0] == c"/" and self.at[1] == c"*":
                close = self.text.find(b"*/", self.at + 2 - <Text><char*>self.text)
                if close < 0:
                    self.fail("this comment is never closed")
                while self.at - <Text><char*>self.text < close + 2:
                    self.step()
            else:
                return 0

    cdef int expect(self, unsigned char symbol) except -1:
        self.skip_space()
        if self.at[0] != symbol:
            self.expected(repr(chr(symbol)))
        self.at += 1
        return 0

    cdef int read_statement(self) except -1:
        cdef Text end, after
        if starts_name(self.at):
            end = name_end(self.at, True)
            word, after = self.at[:end - self.at].decode("utf-8", "replace").lower(), skip_blanks(end)
            if after[0] == c":" and word == "preserved" and is_list(after):
                self.at = after + 1
                self.skip_space()
                self.preserved = self.preserved or []
                while self.at_literal():
                    self.preserved.append(abs(self.read_literal()))
                    self.skip_space()
                return self.expect(c";")
            if after[0] == c":" and (word in SENSES or word == "soft"):
                return self.read_objective(word, after + 1)
            # Words in a row would read as a product, and so slip silently into the row on the next line.
            if starts_name(after) or word in HEADINGS and (after[0] == c"\n" or is_digit(after[0])):
                while after[0] and not strchr("\n<>=;", after[0]) and not is_sign(after):
                    after += 1
                if after[0] == c"\n":
                    self.fail("this line reads as words; start a comment with '*', and a product with a coefficient")
        return self.read_row()

    cdef int skip_label(self) except -1:
        self.skip_space()
        if self.at[0] == c"@":
            while self.at[0] > c" " and self.at[0] != c";":
                self.at += 1
            self.skip_space()
        if starts_name(self.at) and skip_blanks(name_end(self.at, True))[0] == c":":
            self.at = skip_blanks(name_end(self.at, True)) + 1
        return 0

    cdef int read_objective(self, str keyword, Text body) except -1:
        cdef Integer top
        if self.sense and not (keyword == "soft" and self.is_soft and self.top_cost is None):
            self.fail("a second objective; only one is supported")
        self.at, self.objective_line = body, self.line
        self.is_soft = keyword == "soft"
        self.sense = SENSES.get(keyword, 1)
        self.skip_space()
        if not self.is_soft:
            self.read_sum(self.objective)
        elif self.at[0] != c";":
            self.read_signed(&top, "the top cost")
            self.top_cost = top.to_python()
        return self.expect(c";")

    cdef int read_row(self) except -1:
        cdef Integer cost, bound
        cdef int arrow
        cdef int32_t holds = 0, premise = 0, line = self.line
        self.skip_label()
        self.skip_space()
        if self.at[0] == c"[":
            if self.sense and not self.is_soft:
                self.fail("a soft row beside min: or max: would be a second objective; only one is supported")
            self.sense, self.is_soft = 1, True
            self.at += 1
            self.read_signed(&cost, "a cost")
            if cost.is_negative():
                self.fail("the cost of a soft row is negative")
            self.expect(c"]")
            holds = self.new_variable(None)
            self.objective.push(-holds, cost)
            self.skip_label()
        cdef size_t first = self.rows.terms.size()
        cdef bint has_premise = self.at_literal()
        self.read_sum(self.rows)
        if arrow := self.read_arrow():
            if not has_premise or self.rows.terms.size() != first + 1:
                self.fail("expected only literals before this arrow")
            premise = self.rows.terms[first].lit
            if holds:
                self.fail("a soft row cannot have an arrow")
            self.rows.terms.resize(first)
            self.read_sum(self.rows)
        cdef size_t end = self.rows.terms.size()
        cdef int op = self.read_comparator()
        self.statements += 1
        self.equations += op == EQUAL or arrow == IMPLIES | FOLLOWS
        if arrow == IMPLIES or arrow == FOLLOWS:
            self.rows.push(premise if arrow == IMPLIES else -premise, self.one)
            op = op if arrow == IMPLIES else ANY_ORDER ^ op
        self.read_signed(&bound, "the bound, a whole number")
        self.expect(c";")
        if holds:
            self.rows.push(holds, self.one)
            self.derived.append(self.rows.headers.size())
        return self.rows.close(end, op, bound, premise if arrow == IMPLIES | FOLLOWS else 0, line)

    cdef int read_arrow(self) noexcept:
        cdef int arrow = FOLLOWS if self.at[0] == c"<" else 0
        cdef Text at = self.at + (arrow != 0)
        if at[0] != c"=" or at[1] != c"=":
            return 0
        arrow |= IMPLIES if at[2] == c">" else 0
        if arrow:
            self.at = at + 2 + (at[2] == c">")
        return arrow

    cdef int read_comparator(self) except -1:
        cdef int op
        cdef unsigned char first = self.at[0]
        if is_sign(self.at):
            op = LESS | GREATER if self.at[2] == 0xA0 else EQUAL | (LESS if self.at[2] == 0xA4 else GREATER)
            self.at += 3
            return op
        if first == c"!" and self.at[1] == c"=" or first == c"<" and self.at[1] == c">":
            self.at += 2
            return LESS | GREATER
        if first != c"<" and first != c">" and first != c"=":
            self.expected("a term or a comparator")
        op = LESS if first == c"<" else GREATER if first == c">" else EQUAL
        self.at += 1
        if self.at[0] == c"=":
            op |= EQUAL
            self.at += 1
        return op

    cdef int read_signs(self) except -2:
        """-1 or 1 for a run of signs, and 0 if there is none."""
        cdef int sign = 0
        self.skip_space()
        while self.at[0] == c"+" or self.at[0] == c"-":
            sign = (sign or 1) * (-1 if self.at[0] == c"-" else 1)
            self.at += 1
            self.skip_space()
        return sign

    cdef inline bint at_number(self) noexcept:
        return is_digit(self.at[0]) or self.at[0] == c"." and is_digit(self.at[1])

    cdef int read_signed(self, Integer* value, str what) except -1:
        cdef int sign = self.read_signs()
        if not self.at_number():
            self.expected(what)
        return self.read_number(value, sign, False)

    cdef int read_number(self, Integer* value, int sign, bint is_coefficient) except -1:
        cdef Text end = self.at, exponent
        cdef int64_t number = 0
        while is_digit(end[0]) and end - self.at < MAX_FAST_DIGITS:
            number = 10 * number + (end[0] - c"0")
            end += 1
        cdef Text plain = end
        while is_digit(end[0]) or end[0] == c".":
            end += 1
        if end[0] | 32 == c"e":
            exponent = end + 1 + (end[1] == c"+" or end[1] == c"-")
            if is_digit(exponent[0]) and not starts_name(skip_digits(exponent)):
                name = end[:(skip_digits(exponent) if exponent == end + 1 else end + 1) - end]
                if is_coefficient and name not in self.exponents:
                    self.exponents[name] = self.place()
                end = skip_digits(exponent)
        if (end[0] == c"_" or end[0] == c"," or end[0] == c"'") and is_digit(end[1]):
            self.fail(f"a number has {chr(end[0])!r} in it; write whole numbers with digits only")
        if end == plain:
            value[0] = integer(-number if sign < 0 else number)
        else:
            whole = self.whole_up_to(end)
            value[0] = from_python(-whole if sign < 0 else whole)
        self.at = end
        return 0

    cdef int read_sum(self, Rows target) except -1:
        cdef Integer weight
        cdef int sign
        while True:
            sign = self.read_signs()
            if self.at_number():
                self.read_number(&weight, sign, True)
                if target is self.objective and self.at_end_of_term():
                    self.constant += weight.to_python()
                    continue
                self.note_style_after_number()
                self.skip_times()
            elif sign or self.at_literal():
                weight = integer(sign or 1)
                self.style.has_bare_term = True
            else:
                return 0
            target.push(self.read_product(), weight)
            if target.terms.size() % 65536 == 0:
                PyErr_CheckSignals()

    cdef inline bint at_end_of_term(self) noexcept:
        cdef Text after = self.at
        while after[0] and after[0] <= c" ":
            after += 1
        return after[0] == c";" or after[0] == c"+" or after[0] == c"-"

    cdef inline bint at_literal(self) noexcept:
        return self.at[0] == c"~" or self.at[0] == QUOTE or starts_name(self.at)

    cdef inline int skip_times(self) except -1:
        """Skip blanks and at most one `*`. Returns whether there was one."""
        self.skip_space()
        if self.at[0] != c"*":
            return False
        self.at += 1
        self.skip_space()
        return True

    cdef int32_t read_product(self) except 0:
        cdef bint starred, first_starred = False
        self.factors.clear()
        while True:
            self.factors.push_back(self.read_literal())
            starred = self.skip_times()
            if not starred and not self.at_literal():
                break
            if self.factors.size() == 1:
                first_starred = starred
            elif starred != first_starred:
                self.fail("a product has '*' between only some factors; a comment cannot begin inside a statement")
        if self.factors.size() > 1:
            sort(self.factors.begin(), self.factors.end())
            self.factors.erase(unique(self.factors.begin(), self.factors.end()), self.factors.end())
        if self.factors.size() == 1:
            return self.factors[0]
        if not self.products.count(self.factors):
            self.products[self.factors] = self.new_variable(None)
        return self.products[self.factors]

    cdef int32_t read_literal(self) except 0:
        cdef int32_t sign = 1
        while self.at[0] == c"~":
            sign = -sign
            self.at += 1
            self.skip_space()
        cdef bint is_quoted = self.at[0] == QUOTE
        if not is_quoted and not starts_name(self.at):
            self.expected("a variable")
        cdef Text end = self.quote_end() if is_quoted else name_end(self.at, self.hyphens_join)
        cdef string key = string(<const char*>self.at + is_quoted, end - self.at - 2 * is_quoted)
        cdef unordered_map[string, int32_t].iterator found = self.ids.find(key)
        cdef int32_t var
        if found != self.ids.end():
            var = dereference(found).second
        else:
            name = key.decode("utf-8", "replace")
            if not name.isascii() and not is_quoted:
                for symbol in name:
                    # A symbol taken for part of a name would turn a mistyped sum into a product.
                    if not symbol.isascii() and not ("x" + symbol).isidentifier() or symbol == "\u00b7":
                        self.fail(f"unexpected character {symbol!r}")
            var = self.ids[key] = self.new_variable(name)
        self.at = end
        if self.hyphens_join:
            self.note_style_after_name()
            if key.rfind(b"-") != npos and is_digit((end - 1)[0]) and starts_name(skip_blanks(end)):
                self.style.has_glued_term = True
        elif self.first_hyphen is None and at_hyphen(end):
            self.first_hyphen = self.place()
        return sign * var

    cdef Text quote_end(self) except NULL:
        cdef Text end = self.at + 1
        while end[0] and end[0] != QUOTE and end[0] != c"\n":
            end += 1
        if end[0] != QUOTE or end == self.at + 1:
            self.fail("this name in quotes is empty, or does not end on its line")
        return end + 1

    cdef int32_t new_variable(self, name) except 0:
        self.names.append(name)
        return len(self.names) - 1

    cdef int define_products(self) except -1:
        cdef map[vector[int32_t], int32_t].iterator product = self.products.begin()
        cdef Integer count
        cdef size_t i
        first = self.rows.headers.size()
        while product != self.products.end():
            for i in range(dereference(product).first.size()):
                self.rows.push(dereference(product).first[i], self.one)
            count = integer(dereference(product).first.size())
            self.rows.close(self.rows.terms.size(), GREATER | EQUAL, count, dereference(product).second, 0)
            preincrement(product)
        self.derived[:0] = range(first, self.rows.headers.size())  # soft rows may hold products
        return 0


cdef bint is_list(Text at) noexcept:
    """No comparator comes before the end of the statement."""
    while at[0] and not strchr("<>=;", at[0]) and not is_sign(at):
        at += 1
    return at[0] == c";"
