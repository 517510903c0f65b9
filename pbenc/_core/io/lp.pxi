"""Reads CPLEX's LP format, as docs/lp.md describes it.

A keyword may also be a name. It opens a section only where the grammar needs no name, and nothing shows that it is one.
"""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport strchr

from ..rows cimport ANY_ORDER, EQUAL, GREATER, LESS

# from decimals.pxi: Ratio, as_number, decimal_end, halve, ratio, starts_decimal
# from program.pxi: ABSENT, CONSTANT, HAS_LOW, IS_BINARY, IS_FREE, IS_INTEGER, IS_SEMI, Limits, MAX_NAME_BYTES
# from program.pxi: OBJECTIVE_ROW, ProgramScanner, is_infinity, is_word, look_up
# from text.pxi: SENSES, Text, is_digit, is_sign, skip_blanks

cdef enum:
    BACKSLASH = 92
    MAX_BRACKETED = 255  # bytes of a name between its brackets
    SECTION_SHIFT = 48  # a column's place is its first section, and then its first mention

# In the order that numbers the columns.
cdef enum LpSection:
    NO_SECTION
    OBJECTIVE
    CONSTRAINTS
    BOUNDS
    GENERALS
    BINARIES
    SEMIS
    SETS
    UNSUPPORTED
    END

cdef dict LP_HEADERS = {
    header.encode(): section
    for section, headers in [
        (CONSTRAINTS, "subject to,such that,st,st.,s.t.,lazy constraints,user cuts"),
        (BOUNDS, "bounds,bound"),
        (GENERALS, "generals,general,gen,integers,integer"),
        (BINARIES, "binaries,binary,bin"),
        (SEMIS, "semi continuous,semis,semi"),
        (SETS, "sos"),
        (UNSUPPORTED, "general constraints,general constraint,gencons,genconstrs,pwl,pwlobj,scenario"),
        (END, "end"),
    ]
    for header in headers.split(",")
}


cdef inline bint is_letter(unsigned char c) noexcept:
    return c"a" <= c | 32 <= c"z"


cdef inline bint is_name_byte(Text at) noexcept:
    if is_letter(at[0]) or is_digit(at[0]) or at[0] == c"_":
        return True
    return at[0] > c" " and at[0] != BACKSLASH and not strchr("+-*^<>=:[](", at[0]) and not is_sign(at)


cdef inline bint at_lp_hyphen(Text at) noexcept:
    """Just after a name, this could go on with it."""
    return at[0] == c"-" and is_name_byte(at + 1)


cdef inline bint at_comparator(Text at) noexcept:
    return c"<" <= at[0] <= c">" or is_sign(at)


cdef inline bint at_line_end(Text at) noexcept:
    return at[0] == c"\n" or at[0] == BACKSLASH or at[0] == 0


cdef Text closing_bracket(Text name, Text start) noexcept:
    """Of an index, as in y[1, -2] or x(New-York); NULL if this is no index, as in 2(a-b) or x/(a-b)."""
    cdef unsigned char closing = c"]" if start[0] == c"[" else c")"
    cdef Text at = start
    cdef int depth = 0
    cdef bint may_be_difference = closing == c")" and (name[0] == c"(" or (start - 1)[0] == c"/")
    while at - start < MAX_BRACKETED and not at_line_end(at):
        depth += (at[0] == start[0]) - (at[0] == closing)
        if depth == 0:
            return at
        if (at[0] <= c" " or may_be_difference and at[0] == c"-") and not strchr(",( ", (at - 1)[0]):
            break
        if closing == c")" and at[0] == c"+":
            break
        at += 1
    return NULL


cdef Text lp_name_end(Text at, bint hyphens_join) noexcept:
    """`at` itself, if no name starts there."""
    cdef Text closing, name = at
    if not is_letter(at[0]) and (is_digit(at[0]) or strchr(".,;/[)", at[0])):
        return at
    while True:
        if is_name_byte(at) or hyphens_join and at > name and at_lp_hyphen(at):
            at += 1
            continue
        closing = closing_bracket(name, at) if at[0] == c"[" or at[0] == c"(" else NULL
        if closing == NULL:
            return at
        at = closing + 1


cdef Text keyword_end(Text at) noexcept:
    """`at` itself, unless the name there has only letters and points."""
    cdef Text end = at
    while end - at < 16 and (is_letter(end[0]) or end[0] == c"."):
        end += 1
    return end if end > at and lp_name_end(at, False) == end else at


cdef Text label_end(Text at) noexcept:
    """Just after the colon of a label that starts here, or NULL."""
    cdef Text start = at
    while at[0] > c" " and at[0] != c":" and at[0] != BACKSLASH and not at_comparator(at):
        at += 1
        if at - start > MAX_NAME_BYTES:
            return NULL
    at = skip_blanks(at)
    return at + 1 if at[0] == c":" and at > start else NULL


cdef Text skip_comments(Text at) noexcept:
    while at[0] and (at[0] <= c" " or at[0] == BACKSLASH):
        if at[0] == BACKSLASH:
            while at[0] and at[0] != c"\n":
                at += 1
        else:
            at += 1
    return at


cdef class LpScanner(ProgramScanner):
    cdef LpSection section
    cdef bint has_constraints
    cdef Text header_end

    def __cinit__(self, bytes text not None, str file, bint hyphens_join, **options):
        self.hyphens_join = hyphens_join

    def read(self):
        self.skip_space()
        cdef Text end = keyword_end(self.at)
        self.sense = SENSES.get(self.at[:end - self.at].decode().lower().replace("imum", ""), 0)
        if not self.sense:
            self.expected("`Minimize` or `Maximize`")
        self.header_end = end
        self.enter(OBJECTIVE)
        self.sides[OBJECTIVE_ROW].line = self.line
        self.skip_label()
        self.read_sum(OBJECTIVE_ROW)
        if not self.header():
            self.expected("+, - or a section such as `Subject To`")
        while self.section != END:
            self.read_statement()
            self.skip_space()
        if self.at < self.end:
            self.fail("there is more after `End`; give each model a file of its own")
        self.check_columns()
        self.finish()

    cdef inline void skip_space(self) noexcept:
        """And comments."""
        while self.at[0] and (self.at[0] <= c" " or self.at[0] == BACKSLASH):
            if self.at[0] == BACKSLASH:
                self.skip_line()
            else:
                self.step()

    cdef int skip_label(self) except -1:
        cdef Text end = label_end(self.at)
        if end:
            self.at = end
            self.skip_space()
        return 0

    cdef LpSection header(self) except *:
        """The section that opens here, if any. It sets `header_end`."""
        cdef Text end = keyword_end(self.at), after = skip_blanks(end)
        if end == self.at:
            return NO_SECTION
        cdef bytes word = self.at[:end - self.at].lower()
        cdef Text second = after + (after[0] == c"-" and after == end)
        self.header_end = keyword_end(second)
        cdef LpSection section = LP_HEADERS.get(word + b" " + second[:self.header_end - second].lower(), NO_SECTION)
        if section and not self.goes_on_after(self.header_end):
            after = skip_blanks(self.header_end)
            if (after[0] == c":" or is_digit(after[0])) and at_line_end(skip_blanks(after + 1)):
                self.header_end = after + 1  # Gurobi may give lazy constraints a level
            return section
        section, self.header_end = LP_HEADERS.get(word, NO_SECTION), end
        if not section or at_comparator(after) or section == CONSTRAINTS and self.has_constraints:
            return NO_SECTION
        if self.goes_on_after(end):
            return NO_SECTION
        if after[0] == c":":  # a label, unless a full word stands alone with it
            self.header_end = after + 1
            is_full = section == CONSTRAINTS or end - self.at > 4
            return section if is_full and at_line_end(skip_blanks(after + 1)) else NO_SECTION
        cdef int32_t column = look_up(self.column_index, self.at, end)
        if not at_line_end(after) and strchr("+-*^", after[0]) and (column != ABSENT or section > BOUNDS):
            return NO_SECTION
        if column == ABSENT or skip_comments(end) == self.end:
            return section
        if is_word(after, keyword_end(after), "free"):
            return NO_SECTION
        if not self.flag_of_section() or self.domains[column].flags & self.flag_of_section():
            return section
        if section != END and skip_blanks(self.line_start) == self.at:
            self.note("keyword", self.line, f"{self.names[column]} is read as that variable, and not as a section")
        return NO_SECTION

    cdef int goes_on_after(self, Text end) except -1:
        """Whether the keyword from here to there only starts a label or a name, such as `end-date`."""
        if not at_lp_hyphen(end):
            return False
        if label_end(self.at):
            return True
        self.note_hyphen(end)
        return self.hyphens_join

    cdef int note_hyphen(self, Text hyphen) except -1:
        if self.first_hyphen is None:
            line, column = self.place()
            self.first_hyphen = line, column + len(self.at[:hyphen - self.at].decode("utf-8", "replace"))
        return 0

    cdef inline int flag_of_section(self) noexcept:
        if self.section == GENERALS:
            return IS_INTEGER
        return IS_BINARY if self.section == BINARIES else IS_SEMI if self.section == SEMIS else 0

    cdef int enter(self, LpSection section) except -1:
        if section == UNSUPPORTED:
            self.fail(f"pbenc does not read the section `{self.at[:self.header_end - self.at].decode()}`")
        self.section, self.at = section, self.header_end
        self.has_constraints |= section == CONSTRAINTS
        self.place_now = self.place_now % (<int64_t>1 << SECTION_SHIFT) + (<int64_t>section << SECTION_SHIFT)
        self.skip_space()
        return 0

    cdef int read_statement(self) except -1:
        cdef LpSection section = self.header()
        cdef int32_t column
        if section:
            return self.enter(section)
        if self.at == self.end:
            self.expected("`End`")
        if self.section == CONSTRAINTS:
            return self.read_row()
        if self.section == BOUNDS:
            return self.read_bound()
        if self.section == SETS:
            return self.read_set_item()
        column = self.read_column()
        self.domains[column].flags |= self.flag_of_section()
        return 0

    cdef int32_t read_column(self) except -1:
        cdef Text end = lp_name_end(self.at, self.hyphens_join)
        if end == self.at or end[0] == c"(" or end[0] == c"[":
            self.expected("the name of a variable")
        if (end - 1)[0] == c"," or (end - 1)[0] == c";":
            self.fail(f"a name ends in '{chr((end - 1)[0])}'; in CPLEX's form, only blanks stand between items")
        cdef int32_t column = self.column_named(self.at, end)
        self.domains[column].place = min(self.domains[column].place, self.place_now)
        if at_lp_hyphen(end):
            self.note_hyphen(end)
        self.at = end
        return column

    cdef int read_signs(self) except -2:
        """Their product, or 0 if there are none."""
        cdef int sign = 0
        while self.at[0] == c"+" or self.at[0] == c"-":
            sign = (sign or 1) * (-1 if self.at[0] == c"-" else 1)
            self.at += 1
            self.skip_space()
        return sign

    cdef int read_factor(self, int sign, Ratio* factor) except -1:
        """Returns whether there was a number."""
        cdef Text end
        if not starts_decimal(self.at):
            factor[0] = ratio(-1 if sign < 0 else 1, 1)
            return False
        end = decimal_end(self.at, False)
        self.take_decimal(self.at, end, sign < 0, factor)
        self.at = end
        return True

    cdef int read_limit(self, Ratio* limit) except -1:
        """A number with its sign, or an infinity."""
        self.skip_space()
        cdef int sign = self.read_signs()
        cdef Text end = keyword_end(self.at)
        if is_infinity(self.at, end):
            limit[0], self.at = ratio(-1 if sign < 0 else 1, 0), end
        elif not self.read_factor(sign, limit):
            self.expected("a number, with all variables on the left")
        return 0

    cdef Text limit_end(self, Text at) except NULL:
        """Of a number that `read_limit` would read there, or `at` itself."""
        cdef Text number = skip_comments(at + 1) if at[0] == c"+" or at[0] == c"-" else at
        if starts_decimal(number):
            return decimal_end(number, False)
        cdef Text end = keyword_end(number)
        if self.hyphens_join and at_lp_hyphen(end):
            return at
        return end if is_infinity(number, end) and look_up(self.column_index, number, end) == ABSENT else at

    cdef int read_comparator(self) except -1:
        """In this format, < means <=."""
        cdef int op = EQUAL
        self.skip_space()
        cdef Text start = self.at
        if is_sign(self.at) and self.at[2] != 0xA0:
            self.at += 3
            return EQUAL | (LESS if start[2] == 0xA4 else GREATER)
        while c"<" <= self.at[0] <= c">" and self.at - start < 2:
            op |= LESS if self.at[0] == c"<" else GREATER if self.at[0] == c">" else 0
            self.at += 1
        if self.at == start or op == ANY_ORDER or self.at - start == 2 and start[0] == start[1] != c"=":
            self.at = start
            self.expected("+, -, <=, >= or =")
        return op

    cdef int read_sum(self, int32_t row) except -1:
        cdef int sign = self.read_signs()
        if not sign and (at_comparator(self.at) or row == OBJECTIVE_ROW and self.ends_sum()):
            return 0
        while True:
            if self.at[0] == c"[":
                self.read_products(row, sign)
            else:
                self.read_term(row, sign)
            self.skip_space()
            sign = self.read_signs()
            if not sign:
                return 0

    cdef int ends_sum(self) except -1:
        """Where a name could follow, only a new line opens a section or a row."""
        return skip_blanks(self.line_start) == self.at and (label_end(self.at) != NULL or self.header() != NO_SECTION)

    cdef int read_term(self, int32_t row, int sign) except -1:
        cdef Ratio factor
        if self.read_factor(sign, &factor):
            if self.hyphens_join and lp_name_end(skip_blanks(self.at), True) > skip_blanks(self.at):
                self.note_style_after_number()
            self.skip_space()
            if self.at[0] == c"*":
                self.at += 1
                self.skip_space()
            elif lp_name_end(self.at, False) == self.at or self.ends_sum():
                return self.add_entry(row, CONSTANT, factor)
        self.add_entry(row, self.read_column(), factor)
        if self.hyphens_join:
            self.note_style_after_name()
        return 0

    cdef int read_products(self, int32_t row, int outer_sign) except -1:
        cdef size_t i, first = self.entries.size()
        cdef Ratio factor
        cdef int32_t column
        cdef int sign
        self.at += 1
        self.skip_space()
        while self.at[0] != c"]":
            sign = self.read_signs()
            if not sign and self.entries.size() > first:
                self.expected("+, - or ]")
            self.read_factor((sign or 1) * (outer_sign or 1), &factor)
            self.skip_space()
            column = self.read_column()
            self.skip_space()
            self.add_entry(row, self.product(column, self.read_second_factor(column)), factor)
            self.skip_space()
        self.at += 1
        if skip_comments(self.at)[0] == c"/":
            self.skip_space()
            self.at += 1
            self.read_two()
            for i in range(first, self.entries.size()):
                halve(&self.entries[i].weight)
        return 0

    cdef int32_t read_second_factor(self, int32_t column) except -1:
        if self.at[0] != c"*" and self.at[0] != c"^":
            self.expected("* or ^, since brackets hold only products")
        self.at += 1
        if (self.at - 1)[0] == c"^":
            self.read_two()
            return column
        self.skip_space()
        return self.read_column()

    cdef int read_two(self) except -1:
        cdef Ratio number
        self.skip_space()
        cdef Text start = self.at
        if not self.read_factor(1, &number) or as_number(number) != 2:
            self.at = start
            self.expected("2")
        return 0

    cdef int read_row(self) except -1:
        cdef int32_t row = self.add_row()
        cdef size_t first = self.entries.size()
        self.skip_label()
        self.read_comparison(row)
        if skip_comments(self.at)[0] == c"-" and skip_comments(self.at)[1] == c">":
            self.skip_space()
            self.take_as_condition(row, first)
            self.at += 2
            self.skip_space()
            self.read_comparison(row)
        if skip_blanks(self.at)[0] == c"<" and skip_blanks(self.at)[1] == c"-":
            self.fail("pbenc reads an indicator only with ->, and not with <- or <->")
        return self.check_row_ends()

    cdef int take_as_condition(self, int32_t row, size_t first) except -1:
        cdef Limits* sides = &self.sides[row]
        value = as_number(sides.low)
        is_lone = self.entries.size() == first + 1 and self.entries.back().column != CONSTANT
        if not is_lone or as_number(self.entries.back().weight) != 1 or value not in (0, 1) or (
            as_number(sides.high) != value
        ):
            self.fail("before -> there must be a binary variable, = and 0 or 1")
        sides.condition = self.entries.back().column * (1 if value else -1)
        sides.low, sides.high = ratio(-1, 0), ratio(1, 0)
        self.entries.pop_back()
        return 0

    cdef int read_comparison(self, int32_t row) except -1:
        cdef Ratio limit
        cdef int op, left = 0
        if self.starts_with_limit():
            self.read_limit(&limit)
            left = mirrored(self.read_comparator())
            self.limit_row(row, left, limit)
            self.skip_space()
        self.read_sum(row)
        if left and not at_comparator(self.at):
            return 0
        op = self.read_comparator()
        if left and left | op != ANY_ORDER:
            self.fail("the comparators of a range must both be <=, or both >=")
        self.read_limit(&limit)
        return self.limit_row(row, op, limit)

    cdef int starts_with_limit(self) except -1:
        """As in 3 <= x + y, but not in 0 >= -1, whose left side is its sum."""
        cdef Text end = self.limit_end(self.at), at = skip_comments(end)
        if end == self.at or not at_comparator(at):
            return False
        while at_comparator(at):
            at += 3 if is_sign(at) else 1
        at = skip_comments(at)
        end = self.limit_end(at)
        return end == at or not at_line_end(skip_blanks(end))

    cdef int check_row_ends(self) except -1:
        """The rest of `x <= 3 y` would otherwise slip into the next row."""
        cdef Text at = skip_blanks(self.at)
        if at_line_end(at) or skip_blanks(self.line_start) == self.at:
            return 0
        self.at = at
        if (at - 1)[0] <= c" " and (label_end(at) or self.header()):
            return 0
        while (self.at - 1)[0] <= c" " and not at_line_end(at):
            if at_comparator(at):
                return 0
            at += 1
        return self.expected("the end of the row after one number, with all variables on the left")

    cdef int read_bound(self) except -1:
        cdef Ratio limit
        cdef Text end = self.limit_end(self.at)
        cdef int op, left = 0
        if end > self.at:
            self.read_limit(&limit)
            left = mirrored(self.read_comparator())
            self.skip_space()
        cdef int32_t column = self.read_column()
        if left:
            self.set_bound(column, left, limit)
        self.skip_space()
        end = keyword_end(self.at)
        if not left and is_word(self.at, end, "free"):
            self.at = end
            return self.set_free(column)
        if left and not at_comparator(self.at):
            return 0
        op = self.read_comparator()
        if left and left | op != ANY_ORDER:
            self.fail("the comparators of a range must both be <=, or both >=")
        self.read_limit(&limit)
        if self.at[0] > c" " and self.at[0] != BACKSLASH:
            self.expected("a blank after the number")
        return self.set_bound(column, op, limit)

    cdef int read_set_item(self) except -1:
        """The label of a set, its `S1::` or `S2::`, or a member with its weight."""
        cdef Text colon = label_end(self.at)
        cdef Ratio weight
        if colon == NULL:
            self.expected("`S1::`, `S2::`, or a variable, a colon and its weight")
        if colon[0] == c":":
            if self.at[0] | 32 != c"s" or not c"1" <= self.at[1] <= c"2" or skip_blanks(self.at + 2) + 1 != colon:
                self.expected("`S1::` or `S2::`")
            self.sets.append((self.at[1] - c"0", [], self.line))
            self.at = colon + 1
        elif self.limit_end(skip_comments(colon)) == skip_comments(colon):
            self.at = colon
            self.skip_space()
            if label_end(self.at) == NULL or label_end(self.at)[0] != c":":
                self.expected("`S1::`, `S2::` or a weight")
        else:
            if not self.sets:
                self.expected("`S1::` or `S2::`")
            column = self.read_column()
            if skip_blanks(self.at) + 1 != colon:
                self.expected("a colon")
            self.at = colon
            self.read_limit(&weight)
            self.add_member(column, weight)
        return 0

    cdef int check_columns(self) except -1:
        cdef size_t i
        for i in range(1, self.domains.size()):
            if GENERALS <= self.domains[i].place >> SECTION_SHIFT <= SEMIS:
                cause = f"{self.names[i]} occurs only in a list of variables; a misspelt name or section would do so"
                self.note("unused", self.domains[i].line, cause)
            if self.domains[i].high.above.is_negative() and not self.domains[i].flags & (HAS_LOW | IS_FREE):
                cause = f"{self.names[i]} has a negative upper bound, and its lower bound is 0 unless one is given"
                self.note("negative", self.domains[i].line, cause)
        return 0


cdef inline int mirrored(int op) noexcept:
    return op if op == EQUAL else op ^ LESS ^ GREATER
