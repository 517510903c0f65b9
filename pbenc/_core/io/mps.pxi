"""Reads MPS with names that hold no blanks, as docs/lp.md describes it.

The order of the sections does not matter: a first pass finds them, and each is read after those that it refers to.
"""

from libc.stdint cimport int32_t
from libc.string cimport memchr, strchr
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.string_view cimport string_view
from libcpp.vector cimport vector

from ..rows cimport EQUAL, GREATER, LESS

from pbenc.errors import ParseError

# from decimals.pxi: Ratio, as_number, decimal_end, halve, magnitude, ratio, ratio_sum, starts_decimal
# from lp.pxi: is_letter, mirrored
# from program.pxi: ABSENT, CONSTANT, Column, HAS_HIGH, HAS_LOW, IS_BINARY, IS_FREE, IS_INTEGER, IS_SEMI, Index
# from program.pxi: OBJECTIVE_ROW, ProgramScanner, is_infinity, is_word, look_up
# from text.pxi: SENSES, Text

cdef enum:
    MAX_FIELDS = 6
    FREE_ROW = -2  # of type N, and not the objective

# In the order in which they are read.
cdef enum MpsSection:
    NAME
    OBJSENSE
    OBJNAME
    ROWS
    COLUMNS
    RHS
    RANGES
    COLUMN_BOUNDS
    SOS
    INDICATORS
    QUADOBJ  # one triangle of Q, for the term xQx / 2
    QSECTION  # the same for the row that it names
    QMATRIX  # all of Q
    QCMATRIX  # all of Q, for the term xQx of the row that it names
    ENDATA

cdef dict MPS_HEADERS = {
    b"NAME": NAME, b"OBJSENSE": OBJSENSE, b"OBJNAME": OBJNAME, b"ROWS": ROWS, b"LAZYCONS": ROWS, b"USERCUTS": ROWS,
    b"COLUMNS": COLUMNS, b"RHS": RHS, b"RANGES": RANGES, b"BOUNDS": COLUMN_BOUNDS, b"SOS": SOS,
    b"INDICATORS": INDICATORS, b"QUADOBJ": QUADOBJ, b"QSECTION": QSECTION, b"QMATRIX": QMATRIX, b"QCMATRIX": QCMATRIX,
    b"ENDATA": ENDATA,
}


cdef struct Stretch:
    MpsSection section
    Text start  # of its header's line
    Text end
    int32_t line


cdef cppclass MpsRow:
    int op
    Ratio rhs
    Ratio width
    bint has_rhs
    bint has_width


cdef class MpsScanner(ProgramScanner):
    cdef Text[MAX_FIELDS + 1] starts, ends  # of the fields of this line
    cdef int fields
    cdef Text next_line
    cdef Index row_index
    cdef vector[MpsRow] kinds
    cdef bytes objective_name, first_set
    cdef bint has_objective, is_marked
    cdef int32_t quadratic_row

    def read(self, int sense):
        """`sense` holds unless the file has OBJSENSE."""
        cdef vector[Stretch] stretches
        cdef vector[pair[int, size_t]] order
        cdef size_t i
        self.sense = sense
        self.add_kind(EQUAL)
        self.find_sections(stretches)
        for i in range(stretches.size()):
            order.push_back(pair[int, size_t](stretches[i].section, i))
        sort(order.begin(), order.end())
        for i in range(order.size()):
            if i and order[i].first != order[i - 1].first:
                self.first_set = None
            self.read_section(stretches[order[i].second])
        if self.objective_name and not self.has_objective:
            cause = f"OBJNAME names {self.objective_name.decode()[:40]!r}, which is no row of type N"
            raise ParseError(self.file, self.sides[OBJECTIVE_ROW].line, 0, cause)
        self.apply_sides()
        self.apply_default_bounds()
        self.finish()

    cdef int start_line(self) except -1:
        """Move to the next line. Returns False if it is empty or a comment."""
        self.line, self.line_start = self.line + 1, self.next_line
        cdef Text end = <Text>memchr(self.line_start, c"\n", self.end - self.line_start)
        self.next_line = end + 1 if end else self.end
        self.at = self.line_start
        while self.at < self.next_line and self.at[0] <= c" ":
            self.at += 1
        return self.at < self.next_line and self.line_start[0] != c"*"

    cdef int split_line(self) except -1:
        cdef Text at = self.at
        self.fields = 0
        while at < self.next_line and self.fields <= MAX_FIELDS:
            self.starts[self.fields] = at
            while at[0] > c" ":
                at += 1
            self.ends[self.fields] = at
            if self.starts[self.fields][0] == c"$" and self.fields >= 2 and not self.is_name(self.fields):
                break  # a comment
            self.fields += 1
            while at < self.next_line and at[0] <= c" ":
                at += 1
        return 0

    cdef int is_name(self, int field) except -1:
        return (
            look_up(self.row_index, self.starts[field], self.ends[field]) != ABSENT
            or look_up(self.column_index, self.starts[field], self.ends[field]) != ABSENT
        )

    cdef inline bytes field(self, int i):
        return self.starts[i][:self.ends[i] - self.starts[i]]

    cdef inline bint field_is(self, int i, const char* word) noexcept:
        return is_word(self.starts[i], self.ends[i], word)

    cdef int fail_at(self, int i, str cause) except -1:
        """With the field in place of {}."""
        self.at = self.starts[i]
        shown = self.starts[i][:min(self.ends[i] - self.starts[i], 40)].decode("utf-8", "ignore")
        return self.fail(cause.replace("{}", repr(shown)))

    cdef object header(self, bint has_data):
        """The section that this line opens, or None. A column may be named like one, but its lines are longer."""
        cdef Text end = self.at
        while is_letter(end[0]):
            end += 1
        if not 3 <= end - self.at <= 10 or end[0] > c" ":
            return None
        section = MPS_HEADERS.get(self.at[:end - self.at].upper())
        if section is None or section == NAME:
            return None if has_data else section
        self.split_line()
        if section == ROWS and self.fields == 2 and not self.field_is(0, "rows"):
            return section if self.field(1).removeprefix(b"-").isdigit() else None  # Gurobi's level of laziness
        return section if self.fields <= 1 + (section in (OBJSENSE, OBJNAME, QSECTION, QCMATRIX)) else None

    cdef int find_sections(self, vector[Stretch]& stretches) except -1:
        cdef bint has_data = False
        self.next_line, self.line = self.at, 0
        while self.next_line < self.end:
            if not self.start_line():
                continue
            section = self.header(has_data)
            if section is None:
                if stretches.empty():
                    self.split_line()
                    self.fail_at(0, "{} is not a section of MPS that pbenc reads")
                continue
            if not stretches.empty():
                stretches.back().end = self.line_start
            if section == ENDATA:
                return self.check_rest()
            has_data |= section >= ROWS
            stretches.push_back(Stretch(section, self.line_start, self.end, self.line))
        self.at = self.end
        self.line += (self.end - 1)[0] == c"\n" if self.end > self.line_start else 1
        return self.expected("ENDATA")

    cdef int check_rest(self) except -1:
        while self.next_line < self.end:
            if self.start_line():
                self.split_line()
                if self.field(0).upper() in MPS_HEADERS:
                    self.fail("a section follows ENDATA; move ENDATA to the end, or delete what is not of the problem")
        return 0

    cdef int read_section(self, Stretch stretch) except -1:
        cdef MpsSection section = stretch.section
        self.next_line, self.line = stretch.start, stretch.line - 1
        self.start_line()
        self.split_line()
        self.quadratic_row = OBJECTIVE_ROW
        if section == QSECTION or section == QCMATRIX:
            if self.fields < 2:
                self.fail_at(0, "{} must name its row")
            self.quadratic_row = self.row_at(1)
        elif section in (OBJSENSE, OBJNAME) and self.fields == 2:
            self.read_setting(section, 1)
        while self.next_line < stretch.end:
            if self.start_line():
                self.split_line()
                self.read_line(section)
        return 0

    cdef int read_line(self, MpsSection section) except -1:
        if section == OBJSENSE or section == OBJNAME:
            return self.read_setting(section, 0)
        if section == NAME or self.fields == 1 and section != SOS:
            self.fail_at(0, "{} is not a section of MPS that pbenc reads")
        if section == COLUMNS:
            return self.read_entries()
        if section == ROWS:
            return self.read_row()
        if section == RHS or section == RANGES:
            return self.read_sides(section)
        if section == COLUMN_BOUNDS:
            return self.read_bound()
        if section == SOS:
            return self.read_set_item()
        return self.read_indicator() if section == INDICATORS else self.read_product(section)

    cdef int read_setting(self, MpsSection section, int i) except -1:
        if section == OBJNAME:
            if self.fields > i + 1 or self.objective_name:
                self.fail_at(i, "OBJNAME takes the name of one row")
            self.objective_name, self.sides[OBJECTIVE_ROW].line = self.field(i), self.line
            return 0
        self.sense = SENSES.get(self.field(i).decode("utf-8", "replace").lower(), 0)
        if not self.sense or self.fields > i + 1:
            self.fail_at(self.fields - 1, "expected MAX or MIN, found {}")
        return 0

    cdef int add_kind(self, int op) except -1:
        cdef MpsRow row
        row.op, row.rhs, row.has_rhs, row.has_width = op, ratio(0, 1), False, False
        self.kinds.push_back(row)
        return 0

    cdef int read_row(self) except -1:
        cdef unsigned char kind = self.starts[0][0] | 32
        cdef int32_t row = FREE_ROW
        if self.fields > 2 or self.ends[0] - self.starts[0] > 1 or not strchr("nelg", kind):
            self.fail("expected N, E, L or G, and a name without blanks")
        if look_up(self.row_index, self.starts[1], self.ends[1]) != ABSENT:
            self.fail_at(1, "there is already a row {}")
        if kind != c"n":
            row = self.add_row()
            self.add_kind(EQUAL | (LESS if kind == c"l" else GREATER if kind == c"g" else 0))
        elif not self.has_objective and self.field(1) == (self.objective_name or self.field(1)):
            row, self.has_objective, self.sides[OBJECTIVE_ROW].line = OBJECTIVE_ROW, True, self.line
        self.row_index[string_view(<const char*>self.starts[1], self.ends[1] - self.starts[1])] = row
        return 0

    cdef int32_t row_at(self, int i) except -1:
        cdef int32_t row = look_up(self.row_index, self.starts[i], self.ends[i])
        return self.fail_at(i, "there is no row {}") if row == ABSENT else row

    cdef int32_t column_at(self, int i) except -1:
        cdef int32_t column = look_up(self.column_index, self.starts[i], self.ends[i])
        return self.fail_at(i, "there is no column {}") if column == ABSENT else column

    cdef int number_at(self, int i, bint may_be_infinite, Ratio* number) except -1:
        cdef bint is_negative = self.starts[i][0] == c"-"
        cdef Text start = self.starts[i] + (is_negative or self.starts[i][0] == c"+")
        if starts_decimal(start) and decimal_end(start, True) == self.ends[i]:
            return self.take_decimal(start, self.ends[i], is_negative, number)
        if not may_be_infinite or not is_infinity(start, self.ends[i]):
            self.fail_at(i, "expected a number, found {}")
        number[0] = ratio(-1 if is_negative else 1, 0)
        return 0

    cdef int check_pairs(self, int first) except -1:
        if self.fields - first != 2 and self.fields - first != 4:
            self.fail("expected a name without blanks, then one or two rows, each with its value")
        return 0

    cdef int read_entries(self) except -1:
        cdef size_t known = self.domains.size()
        cdef Ratio weight
        cdef int32_t row, column
        cdef int i
        if self.field_is(1, "'marker'") and self.fields == 3:
            self.is_marked = self.field_is(2, "'intorg'")
            if not self.is_marked and not self.field_is(2, "'intend'"):
                self.fail_at(2, "expected 'INTORG' or 'INTEND', found {}")
            return 0
        self.check_pairs(1)
        column = self.column_named(self.starts[0], self.ends[0])
        if self.domains.size() > known:
            self.domains[column].flags = IS_INTEGER * self.is_marked
        elif self.domains[column].flags != IS_INTEGER * self.is_marked:
            self.fail_at(0, "the column {} stands both inside and outside the markers of integers")
        for i in range(1, self.fields, 2):
            row = self.row_at(i)
            self.number_at(i + 1, False, &weight)
            if row != FREE_ROW:
                self.add_entry(row, column, weight)
        return 0

    cdef int is_of_first_set(self, int i) except -1:
        name = self.field(i)
        if self.first_set is None:
            self.first_set = name
        elif name != self.first_set:
            first, other = self.first_set.decode()[:40], name.decode()[:40]
            self.note("set", self.line, f"only the first set of a section counts: {first!r}, and not {other!r}")
        return name == self.first_set

    cdef int read_sides(self, MpsSection section) except -1:
        cdef int i, first = self.fields % 2
        cdef int32_t index
        cdef MpsRow* row
        cdef Ratio value
        self.check_pairs(first)
        cdef bint counts = not first or self.is_of_first_set(0)
        for i in range(first, self.fields, 2):
            index = self.row_at(i)
            self.number_at(i + 1, index != OBJECTIVE_ROW, &value)
            if not counts or index == FREE_ROW:
                continue
            row = &self.kinds[index]
            if row.has_rhs if section == RHS else row.has_width:
                if as_number(value) != as_number(row.rhs if section == RHS else row.width):
                    self.fail_at(i, "the row {} already has another value in this section")
            if section == RHS:
                row.rhs, row.has_rhs = value, True
            else:
                row.width, row.has_width = value, True
        return 0

    cdef int read_bound(self) except -1:
        kind = self.field(0).upper()
        cdef bint takes_value = kind in (b"UP", b"LO", b"FX", b"LI", b"UI", b"SC", b"SI")
        cdef Ratio value
        if not takes_value and kind not in (b"BV", b"FR", b"MI", b"PL"):
            self.fail_at(0, "{} is no kind of bound, and no section that pbenc reads")
        cdef int at = 1 + (self.fields > 3 or not takes_value and self.fields == 3 and (
            look_up(self.column_index, self.starts[2], self.ends[2]) != ABSENT
            or not starts_decimal(self.starts[2])
        ))
        if self.fields > at + 2 or takes_value and self.fields < at + 2:
            self.fail("expected a kind of bound, a name without blanks, a column and a value")
        cdef int32_t column = self.column_at(at)
        if self.fields == at + 2:
            self.number_at(at + 1, True, &value)
        if at == 2 and not self.is_of_first_set(1):
            return 0
        if kind == b"BV":
            self.domains[column].flags |= IS_BINARY
        elif takes_value:
            self.bound_once(column, EQUAL | (0 if kind == b"FX" else GREATER if kind[0] == c"L" else LESS), value)
            self.domains[column].flags |= IS_INTEGER * (kind[1] == c"I") | IS_SEMI * (kind[0] == c"S")
        elif kind == b"FR":
            self.set_free(column)
        elif kind == b"MI":
            self.bound_once(column, GREATER | EQUAL, ratio(-1, 0))
        else:
            self.bound_once(column, LESS | EQUAL, ratio(1, 0))
        return 0

    cdef int bound_once(self, int32_t column, int op, Ratio bound) except -1:
        """Solvers differ on which of two bounds holds."""
        cdef Column before = self.domains[column]
        self.set_bound(column, op, bound)
        if before.flags & HAS_LOW and as_number(before.low) != as_number(self.domains[column].low) or (
            before.flags & HAS_HIGH and as_number(before.high) != as_number(self.domains[column].high)
        ):
            self.fail(f"{self.names[column]} already has another bound on this side")
        if before.flags & IS_FREE:
            self.note_if_bounded(column)
        return 0

    cdef int read_set_item(self) except -1:
        """A set's type with its name, or a column and its weight, perhaps after the set's name."""
        cdef Ratio weight
        cdef int last = self.fields - 1
        cdef Text colon = <Text>memchr(self.starts[last], c":", self.ends[last] - self.starts[last])
        is_member = self.fields == 2 and self.is_name(0) and starts_decimal(self.starts[1])
        if (self.field_is(0, "s1") or self.field_is(0, "s2")) and not is_member and not (
            self.sets and self.fields == 3 and look_up(self.column_index, self.starts[1], self.ends[1]) != ABSENT
        ):
            self.sets.append((self.starts[0][1] - c"0", [], self.line))
            return 0
        if colon and last < MAX_FIELDS:
            self.starts[last + 1], self.ends[last + 1], self.ends[last] = colon + 1, self.ends[last], colon
            last += 1
        if not self.sets or not 1 <= last <= 2:
            self.fail("expected S1 or S2, or a column of that set and its weight")
        self.number_at(last, False, &weight)
        return self.add_member(self.column_at(last - 1), weight)

    cdef int read_indicator(self) except -1:
        cdef Ratio value
        if self.fields != 4 or not self.field_is(0, "if"):
            self.fail("expected IF, a row, a binary column, and 0 or 1")
        cdef int32_t row = self.row_at(1), column = self.column_at(2)
        self.number_at(3, False, &value)
        if row <= OBJECTIVE_ROW or self.sides[row].condition or as_number(value) not in (0, 1):
            self.fail("an indicator is 0 or 1, and each row of type E, L or G takes at most one")
        self.sides[row].condition = -column if value.above.is_zero() else column
        return 0

    cdef int read_product(self, MpsSection section) except -1:
        cdef Ratio weight
        if self.fields != 3:
            self.fail("expected two columns and a value")
        cdef int32_t a = self.column_at(0), b = self.column_at(1)
        self.number_at(2, False, &weight)
        if section == QMATRIX or section != QCMATRIX and a == b:
            halve(&weight)
        return 0 if self.quadratic_row == FREE_ROW else self.add_entry(self.quadratic_row, self.product(a, b), weight)

    cdef int apply_sides(self) except -1:
        cdef MpsRow* row = &self.kinds[OBJECTIVE_ROW]
        cdef size_t i
        cdef int op
        row.rhs.above = -row.rhs.above
        self.add_entry(OBJECTIVE_ROW, CONSTANT, row.rhs)
        for i in range(1, self.kinds.size()):
            row, self.line, self.line_start = &self.kinds[i], self.sides[i].line, self.at
            op = row.op
            if row.has_width:
                if op == EQUAL:
                    op |= LESS if row.width.above.is_negative() else GREATER
                row.width.above = -magnitude(row.width.above) if op & LESS else magnitude(row.width.above)
                self.limit_row(i, mirrored(op), ratio_sum(row.width, row.rhs))
            self.limit_row(i, op, row.rhs)
        return 0

    cdef int apply_default_bounds(self) except -1:
        cdef Column* column
        cdef size_t i
        for i in range(1, self.domains.size()):
            column = &self.domains[i]
            if column.flags == IS_INTEGER:
                column.high = ratio(1, 1)
            elif column.high.above.is_negative() and not column.flags & (HAS_LOW | IS_BINARY | IS_FREE):
                column.low = ratio(-1, 0)
                cause = f"{self.names[i]} has a negative upper bound and no other, so it has no lower bound"
                self.note("negative", column.line, f"{cause}; some solvers would keep 0")
        return 0
