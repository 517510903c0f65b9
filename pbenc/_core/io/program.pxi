"""What the readers of LP and MPS share: the columns, rows and entries of a linear program, scaled to whole numbers."""

from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.string_view cimport string_view
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ..integer cimport Integer, sort_by_variable
from ..rows cimport EQUAL, GREATER, LESS, Rows

from pbenc import limits
from pbenc.errors import ParseError

# from decimals.pxi: DOUBTFUL, Ratio, TOO_LONG, as_number, common_multiple, magnitude, parse_decimal, power_of_ten
# from decimals.pxi: ratio, scaled, too_long
# from text.pxi: Reader, Text

cdef Py_ssize_t MAX_NAME_BYTES = limits.MAX_NAME_BYTES

cdef enum:
    CONSTANT = 0  # the column of a term without a variable
    OBJECTIVE_ROW = 0
    ABSENT = -1

cdef enum:
    IS_INTEGER = 1
    IS_BINARY = 2
    IS_SEMI = 4  # it may also be 0
    HAS_LOW = 8
    HAS_HIGH = 16
    IS_FREE = 32  # on each side that has no bound of its own


cdef cppclass Column:
    Ratio low
    Ratio high
    int64_t place  # the columns are numbered in this order
    int32_t line
    int flags


cdef cppclass Limits:
    Ratio low
    Ratio high
    int32_t condition  # a column that must be 1, or its negative if 0, for the row to count
    int32_t line


cdef cppclass Entry:
    Ratio weight
    int32_t row
    int32_t column


ctypedef unordered_map[string_view, int32_t] Index


cdef inline int32_t look_up(Index& index, Text start, Text end) noexcept:
    cdef unordered_map[string_view, int32_t].iterator found = index.find(string_view(<const char*>start, end - start))
    return ABSENT if found == index.end() else dereference(found).second


cdef inline bint is_word(Text start, Text end, const char* lower) noexcept:
    """In any letter case."""
    while start < end and lower[0] and start[0] | 32 == lower[0] | 32:
        start, lower = start + 1, lower + 1
    return start == end and not lower[0]


cdef inline bint is_infinity(Text start, Text end) noexcept:
    return is_word(start, end, "inf") or is_word(start, end, "infinity")


cdef int exceeds(Ratio& number, int exponent) except -1:
    """Whether its size is 10^exponent or more, for an exponent of at least 15."""
    if number.below.is_zero():
        return True
    if number.above.is_small() and magnitude(number.above) < power_of_ten(15):
        return False
    return number.below * power_of_ten(exponent) <= magnitude(number.above)


cdef inline int is_no_limit(Ratio& number, bint is_low) except -1:
    """By convention, 10^20 is infinite."""
    return number.above.is_negative() == is_low and exceeds(number, 20)


cdef class ProgramScanner(Reader):
    """After `read`, the literals of `rows` and `objective` are columns, from 1, with any values.

    The objective's row is its sum less its bound, and `scale` times what the file says.
    """

    cdef readonly list columns  # name, low, high, whether it is integer, whether it may also be 0, and line
    cdef readonly list products  # a column without a name, and its two factors
    cdef readonly list sets  # special ordered sets: 1 or 2, the columns in order, and the line
    cdef readonly dict notes  # by kind: the line and the text of the first
    cdef readonly int sense
    cdef readonly object scale
    cdef readonly int32_t first_doubt  # the line of a number that has two readings, or 0
    cdef bint is_second_reading

    cdef list names
    cdef dict product_of
    cdef Index column_index
    cdef vector[Column] domains
    cdef vector[Limits] sides
    cdef vector[Entry] entries
    cdef int64_t place_now

    def __cinit__(self, bytes text not None, str file, *args, bint is_second_reading=False, **options):
        self.is_second_reading = is_second_reading
        self.names, self.product_of, self.sets, self.notes, self.sense = [], {}, [], {}, 1
        self.add_column(None)
        self.add_row()

    cdef int note(self, str kind, int32_t line, str text) except -1:
        self.notes.setdefault(kind, (line, text))
        return 0

    cdef int32_t add_column(self, str name) except -1:
        cdef Column column
        column.low, column.high = ratio(0, 1), ratio(1, 0)
        column.place, column.line, column.flags = self.place_now, self.line, 0
        self.domains.push_back(column)
        self.names.append(name)
        return self.domains.size() - 1

    cdef int32_t column_named(self, Text start, Text end) except -1:
        cdef int32_t column = look_up(self.column_index, start, end)
        self.place_now += 1
        if column == ABSENT:
            if end - start > MAX_NAME_BYTES:
                self.fail(f"a name is longer than {MAX_NAME_BYTES:,} bytes")
            column = self.add_column(start[:end - start].decode("utf-8", "replace"))
            self.column_index[string_view(<const char*>start, end - start)] = column
        return column

    cdef int32_t product(self, int32_t a, int32_t b) except -1:
        factors = min(a, b), max(a, b)
        if factors not in self.product_of:
            self.product_of[factors] = self.add_column(None)
            self.domains.back().place = <int64_t>1 << 62
        return self.product_of[factors]

    cdef int32_t add_row(self) except -1:
        cdef Limits row
        row.low, row.high, row.condition, row.line = ratio(-1, 0), ratio(1, 0), 0, self.line
        self.sides.push_back(row)
        return self.sides.size() - 1

    cdef int add_entry(self, int32_t row, int32_t column, Ratio& weight) except -1:
        cdef Entry entry
        entry.weight, entry.row, entry.column = weight, row, column
        self.entries.push_back(entry)
        if self.entries.size() % 65536 == 0:
            PyErr_CheckSignals()
        return 0

    cdef int add_member(self, int32_t column, Ratio& weight) except -1:
        """To the last set."""
        members = self.sets[len(self.sets) - 1][1]
        if weight.below.is_zero():
            self.fail("the weight of a member of a set must be finite")
        members.append((as_number(weight), len(members), column))
        return 0

    cdef int take_decimal(self, Text start, Text end, bint is_negative, Ratio* number) except -1:
        cdef int reading = parse_decimal(start, end, number, self.is_second_reading)
        if reading == TOO_LONG:
            self.fail(too_long())
        if reading == DOUBTFUL and not self.first_doubt:
            self.first_doubt = self.line
        if is_negative:
            number.above = -number.above
        return 0

    cdef int set_bound(self, int32_t column, int op, Ratio bound) except -1:
        """`column op bound`."""
        cdef Column* domain = &self.domains[column]
        if bound.below.is_zero() and op != EQUAL | (GREATER if bound.above.is_negative() else LESS):
            self.fail(f"this infinite bound leaves {self.names[column]} no value")
        if not op & LESS:
            domain.low, domain.flags = ratio(-1, 0) if is_no_limit(bound, True) else bound, domain.flags | HAS_LOW
        if not op & GREATER:
            domain.high, domain.flags = ratio(1, 0) if is_no_limit(bound, False) else bound, domain.flags | HAS_HIGH
        return 0

    cdef int set_free(self, int32_t column) except -1:
        """It drops only the default bound, since CBC writes `x <= 4` and then `x free` for -inf..4."""
        cdef Column* domain = &self.domains[column]
        domain.flags |= IS_FREE
        if not domain.flags & HAS_LOW:
            domain.low = ratio(-1, 0)
        return self.note_if_bounded(column)

    cdef int note_if_bounded(self, int32_t column) except -1:
        """For a free column."""
        cdef Column* domain = &self.domains[column]
        if not domain.low.below.is_zero() or not domain.high.below.is_zero():
            cause = f"{self.names[column]} is declared free and also has a bound, which holds"
            self.note("free", self.line, f"{cause}; some solvers would drop it")
        return 0

    cdef int finish(self) except -1:
        cdef vector[int32_t] numbers, starts, order
        cdef size_t i
        self.number_columns(numbers)
        starts.resize(self.sides.size() + 2)
        for i in range(self.entries.size()):
            starts[self.entries[i].row + 2] += 1
        for i in range(2, starts.size()):
            starts[i] += starts[i - 1]
        order.resize(self.entries.size())
        for i in range(self.entries.size()):
            order[starts[self.entries[i].row + 1]] = i
            starts[self.entries[i].row + 1] += 1
        self.rows.terms.reserve(self.entries.size())
        self.rows.headers.reserve(self.sides.size())
        for i in range(self.sides.size()):
            self.write_row(i, order.data() + starts[i], starts[i + 1] - starts[i], numbers)
        self.products = [(numbers[column], numbers[a], numbers[b]) for (a, b), column in self.product_of.items()]
        self.sets = [
            (kind, [numbers[column] for _, _, column in sorted(members)], line) for kind, members, line in self.sets
        ]
        return 0

    cdef int number_columns(self, vector[int32_t]& numbers) except -1:
        cdef vector[pair[int64_t, int32_t]] order
        cdef Column* column
        cdef size_t i
        for i in range(1, self.domains.size()):
            order.push_back(pair[int64_t, int32_t](self.domains[i].place, i))
        sort(order.begin(), order.end())
        numbers.resize(self.domains.size())
        self.columns = []
        for i in range(order.size()):
            numbers[order[i].second] = i + 1
            column, name = &self.domains[order[i].second], self.names[order[i].second]
            low, high = as_number(column.low), as_number(column.high)
            if column.flags & IS_BINARY:
                if (low or 0) < 0 or (high or 0) > 1:
                    self.note("binary", column.line, f"{name} is binary, so its wider bounds do not count")
                low, high = max(low or 0, 0), 1 if high is None else min(high, 1)
            is_integer = name is None or column.flags & (IS_INTEGER | IS_BINARY) != 0
            self.columns.append((name, low, high, is_integer, column.flags & IS_SEMI != 0, column.line))
        return 0

    cdef int write_row(self, size_t index, const int32_t* order, size_t size, vector[int32_t]& numbers) except -1:
        cdef Limits* row = &self.sides[index]
        cdef Integer scale, low, high
        cdef bint has_low = not row.low.below.is_zero(), has_high = not row.high.below.is_zero()
        cdef bint is_huge = False
        cdef size_t i
        for i in range(size):
            is_huge |= exceeds(self.entries[order[i]].weight, 15)
        if not is_huge:  # beside such weights, 10^20 is a number
            has_low, has_high = not is_no_limit(row.low, True), not is_no_limit(row.high, False)
        scale = common_multiple(row.low.below if has_low else self.one, row.high.below if has_high else self.one)
        for i in range(size):
            scale = common_multiple(scale, self.entries[order[i]].weight.below)
            if not scale.is_small() and scale.to_python() >= limits.MAX_SCALE:
                raise ParseError(self.file, row.line, 0, "the common denominator of this row has over 1,000 digits")
        if index == OBJECTIVE_ROW:
            self.scale = scale.to_python()
            return self.write_side(self.objective, row, order, size, numbers, scale, EQUAL, low)
        if has_low:
            low = scaled(row.low, scale)
        if has_high:
            high = scaled(row.high, scale)
        if has_low and has_high and low == high:
            return self.write_side(self.rows, row, order, size, numbers, scale, EQUAL, low)
        if has_low:
            self.write_side(self.rows, row, order, size, numbers, scale, GREATER | EQUAL, low)
        if has_high:
            self.write_side(self.rows, row, order, size, numbers, scale, LESS | EQUAL, high)
        return 0

    cdef int write_side(
        self, Rows rows, Limits* row, const int32_t* order, size_t size, vector[int32_t]& numbers, Integer& scale,
        int op, Integer bound
    ) except -1:
        cdef Entry* entry
        cdef Integer weight
        cdef size_t i, first = rows.terms.size()
        for i in range(size):
            entry = &self.entries[order[i]]
            weight = scaled(entry.weight, scale)
            if entry.column == CONSTANT:
                bound = bound - weight
            elif not weight.is_zero():
                rows.push(numbers[entry.column], weight)
        cdef size_t conditions = rows.terms.size()
        # By column, since the numbering of stored formulas can depend on the order of a row's terms.
        sort_by_variable(rows.terms.data() + first, rows.terms.data() + conditions)
        if row.condition:
            rows.push(numbers[row.condition] if row.condition > 0 else -numbers[-row.condition], self.one)
        return rows.close(conditions, op, bound, 0, row.line)

    cdef int limit_row(self, int32_t row, int op, Ratio bound) except -1:
        """`row op bound`."""
        if bound.below.is_zero() and op != EQUAL | (GREATER if bound.above.is_negative() else LESS):
            self.fail("no sum can meet this infinite bound")
        if not op & LESS:
            self.sides[row].low = bound
        if not op & GREATER:
            self.sides[row].high = bound
        return 0
