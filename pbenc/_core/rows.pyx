"""Linear constraints as the caller wrote them, in flat arrays. Every argument is checked here, once."""

from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.number cimport PyNumber_Index
from libc.stdint cimport INT32_MAX
from libcpp.algorithm cimport stable_sort

from .integer cimport from_python, integer, push_term, variable

from array import array
from collections import namedtuple
from collections.abc import Mapping

from pbenc.errors import InvalidConstraintError

cdef dict OPERATORS = {
    "<=": LESS | EQUAL, "<": LESS, ">=": GREATER | EQUAL, ">": GREATER, "=": EQUAL, "==": EQUAL, "!=": UNEQUAL
}
cdef list NO_CONDITIONS = []
cdef dict SYMBOLS = {code: symbol for symbol, code in OPERATORS.items()}

WrittenRow = namedtuple("WrittenRow", ["lits", "weights", "op", "bound", "when", "iff", "line"], module=__name__)


cpdef list as_list(values, str name):
    if type(values) is list:
        return values
    if type(values) is tuple or type(values) is range:
        return list(values)
    if not isinstance(values, (str, bytes, Mapping)):
        if getattr(values, "ndim", 0) == 1 and hasattr(values, "tolist"):
            return values.tolist()
        if hasattr(values, "__array__") and getattr(values, "shape", ()):
            import numpy

            return numpy.asarray(values, dtype=object).tolist()  # iterating over a table gives its labels or columns
        try:
            items = iter(values)
        except TypeError:
            pass
        else:
            return list(items)
    raise TypeError(f"{name} must be an iterable such as a list, not {type(values).__name__}")


cpdef object in_order(values, str name):
    if isinstance(values, (set, frozenset)) and len(values) > 1:
        raise TypeError(f"a set has no order, and that of {name} matters; use a list")
    return values


cdef str place(str name, Py_ssize_t position):
    return name if position < 0 else f"{name}[{position}]"


cpdef object as_integer(value, str name, Py_ssize_t position=-1):
    if type(value) is int:
        return value
    try:
        return int(PyNumber_Index(value))
    except TypeError:
        raise TypeError(f"{place(name, position)} must be an integer, not {type(value).__name__}") from None


cdef int32_t as_literal(value, str name, Py_ssize_t position) except 0:
    cdef int overflow
    if type(value) is not int:
        if isinstance(value, bool):
            raise TypeError(f"{place(name, position)} must be a literal, not bool")
        value = as_integer(value, name, position)
    cdef long long lit = PyLong_AsLongLongAndOverflow(value, &overflow)
    if overflow or not -INT32_MAX <= lit <= INT32_MAX:
        raise InvalidConstraintError(f"{place(name, position)} is out of range: variable ids end at {INT32_MAX}")
    if lit == 0:
        raise InvalidConstraintError(f"{place(name, position)} is 0, which is not a literal")
    return lit


cdef int as_comparator(op) except -1:
    if not isinstance(op, str):
        raise TypeError(f"op must be a string such as '<=', not {type(op).__name__}")
    if op not in OPERATORS:
        raise InvalidConstraintError(f"op must be one of {', '.join(OPERATORS)}, not {op!r}")
    return OPERATORS[op]


cdef inline bint is_true(const unsigned char* values, int32_t lit) noexcept nogil:
    return values[lit] != 0 if lit > 0 else values[-lit] == 0


cdef class Rows:
    """An assignment, for the methods that take one, has a byte for each variable id; byte 0 is unused."""

    def __len__(self):
        return self.headers.size()

    @property
    def size(self):
        """The number of terms and conditions in all rows."""
        return self.terms.size()

    def append(self, lits, weights, op, bound, when=(), iff=None, int32_t line=0):
        """Add a row, or raise and add nothing."""
        self.read(lits, weights, op, bound, when, iff, line)

    cdef int read(self, lits, weights, op, bound, when, iff, int32_t line) except -1:
        if weights is not None and (isinstance(lits, (set, frozenset)) or isinstance(weights, (set, frozenset))):
            raise TypeError("a set has no order in which to pair literals with weights; use lists")
        cdef list literals = as_list(lits, "lits")
        cdef list coefficients = None if weights is None else as_list(weights, "weights")
        cdef list conditions = as_list(when, "when") if type(when) is not tuple or when else NO_CONDITIONS
        if coefficients is not None and len(coefficients) != len(literals):
            raise InvalidConstraintError(f"there are {len(literals)} literals and {len(coefficients)} weights")
        cdef int comparator = as_comparator(op)
        cdef Integer limit = from_python(as_integer(bound, "bound"))
        cdef int32_t reified = 0 if iff is None else as_literal(iff, "iff", -1)

        cdef Integer weight = integer(1)
        cdef size_t start = self.terms.size(), end
        cdef int32_t top = self.top
        cdef Py_ssize_t i
        if start == 0:
            self.terms.reserve(len(literals) + len(conditions))
        try:
            for i, lit in enumerate(literals):
                if coefficients is not None:
                    if i >= len(coefficients):
                        raise InvalidConstraintError("weights changed while they were read")
                    weight = from_python(as_integer(coefficients[i], "weights", i))
                self.push(as_literal(lit, "lits", i), weight)
            end = self.terms.size()
            for i, lit in enumerate(conditions):
                self.push(as_literal(lit, "when", i), weight)
            self.close(end, comparator, limit, reified, line)
        except BaseException:
            self.terms.resize(start)
            self.top = top
            raise
        return 0

    cdef void clear(self) noexcept:
        self.terms.clear()
        self.headers.clear()
        self.top, self.has_large = 0, False

    def append_groups(self, groups, op, str name):
        """A row `sum op 1` for each list of literals. After an error, discard them all."""
        cdef Integer one = integer(1)
        cdef Py_ssize_t index, i
        for index, group in enumerate(as_list(groups, name)):
            try:
                for i, lit in enumerate(as_list(in_order(group, "a chain") if op == ">=" else group, "lits")):
                    self.push(as_literal(lit, "lits", i), one)
            except (TypeError, InvalidConstraintError) as error:
                raise type(error)(f"{name} is a list of groups of literals; in {name}[{index}], {error}") from None
            self.close(self.terms.size(), as_comparator(op), one, 0, 0)

    def append_matrix(self, list ends, list columns, list weights, list lits, list ops, list bounds, when, list iffs):
        """Rows in compressed form: row i has the entries from ends[i] to ends[i + 1]. After an error, discard it."""
        cdef vector[int32_t] by_column, conditions
        cdef Integer weight, one = integer(1)
        cdef Py_ssize_t i, entry, column
        cdef size_t end
        for i, lit in enumerate(lits):
            by_column.push_back(as_literal(lit, "lits", i))
            self.top = max(self.top, variable(by_column.back()))
        for i, lit in enumerate(as_list(when, "when")):
            conditions.push_back(as_literal(lit, "when", i))
        self.terms.reserve(self.terms.size() + len(weights))
        for i, (op, bound, iff, first, last) in enumerate(zip(ops, bounds, iffs, ends, ends[1:])):
            if not 0 <= first <= last <= min(len(columns), len(weights)):
                raise InvalidConstraintError(f"row {i} of the sparse matrix is damaged")
            for entry in range(first, last):
                column = columns[entry]
                if not 0 <= column < <Py_ssize_t>by_column.size():
                    raise InvalidConstraintError(f"row {i} of the sparse matrix has no column {column}")
                weight = from_python(as_integer(weights[entry], "A", -1))
                self.push(by_column[column], weight)
            end = self.terms.size()
            for entry in range(<Py_ssize_t>conditions.size()):
                self.push(conditions[entry], one)
            weight = from_python(as_integer(bound, "b", i))
            self.close(end, as_comparator(op), weight, 0 if iff is None else as_literal(iff, "iff", i), 0)

    cdef int push(self, int32_t lit, Integer& weight) except -1 nogil:
        push_term(self.terms, lit, weight)
        self.top = max(self.top, variable(lit))
        self.has_large |= not weight.is_small()
        return 0

    cdef int close(self, size_t conditions, int op, Integer& bound, int32_t iff, int32_t line) except -1 nogil:
        """Make a row of what was pushed since the last one."""
        cdef Header row
        row.first = self.headers.back().end if self.headers.size() else 0
        row.conditions, row.end, row.op, row.iff, row.line = conditions, self.terms.size(), op, iff, line
        row.bound = bound
        self.headers.push_back(row)
        self.top = max(self.top, variable(iff))
        self.has_large |= not bound.is_small()
        return 0

    cdef Header* header(self, Py_ssize_t index) except NULL:
        if not 0 <= index < <Py_ssize_t>self.headers.size():
            raise IndexError("no such row")
        return &self.headers[index]

    def __getitem__(self, Py_ssize_t index):
        """The row as the arguments of `append`."""
        cdef Header* row = self.header(index)
        cdef size_t i
        return WrittenRow(
            [self.terms[i].lit for i in range(row.first, row.conditions)],
            [self.terms[i].weight.to_python() for i in range(row.first, row.conditions)],
            SYMBOLS[row.op],
            row.bound.to_python(),
            [self.terms[i].lit for i in range(row.conditions, row.end)],
            row.iff or None,
            row.line,
        )

    def __reduce__(self):
        return rows_of, (self.as_data(),)

    def __setstate__(self, state):
        """Only an old pickle has one."""
        from pbenc.legacy import pickles

        self.extend(rows_of(pickles.rows(state)))

    def as_data(self):
        """In plain numbers, as a pickled model holds them."""
        cdef size_t i
        lits = [self.terms[i].lit for i in range(self.terms.size())]
        weights = [self.terms[i].weight.to_python() for i in range(self.terms.size())]
        headers = []
        for i in range(self.headers.size()):
            row = &self.headers[i]
            headers.append((row.conditions, row.end, SYMBOLS[row.op], row.bound.to_python(), row.iff, row.line))
        return {"lits": lits, "weights": weights, "headers": headers}

    def copy(self):
        cdef Rows other = Rows()
        other.terms.assign(self.terms.begin(), self.terms.end())
        other.headers.assign(self.headers.begin(), self.headers.end())
        other.top, other.has_large = self.top, self.has_large
        return other

    def extend(self, Rows other not None):
        cdef Header* row
        cdef size_t i, shift = self.terms.size()
        for i in range(other.terms.size()):
            self.terms.push_back(other.terms[i])
        for i in range(other.headers.size()):
            self.headers.push_back(other.headers[i])
            row = &self.headers.back()
            row.first, row.conditions, row.end = row.first + shift, row.conditions + shift, row.end + shift
        self.top, self.has_large = max(self.top, other.top), self.has_large or other.has_large

    def truncate(self, size_t count):
        """Keep so many rows. `top` stays."""
        if count < self.headers.size():
            self.terms.resize(self.headers[count].first)
            self.headers.resize(count)

    def since(self, size_t first):
        """New rows with those from this one on."""
        cdef Rows other = Rows()
        cdef Header* row
        cdef size_t index, i
        for index in range(first, self.headers.size()):
            row = &self.headers[index]
            for i in range(row.first, row.end):
                other.push(self.terms[i].lit, self.terms[i].weight)
            other.close(other.terms.size() - (row.end - row.conditions), row.op, row.bound, row.iff, row.line)
        return other

    def only(self, Py_ssize_t index):
        """New rows with that one, a row without conditions."""
        cdef Header* row = self.header(index)
        cdef Rows other = Rows()
        cdef size_t i
        for i in range(row.first, row.conditions):
            other.push(self.terms[i].lit, self.terms[i].weight)
            other.terms.back().path = self.terms[i].path
        other.close(other.terms.size(), row.op, row.bound, 0, row.line)
        return other

    def naming(self, bytes is_wanted not None):
        """The indices of the rows whose sum has a variable with that byte set."""
        cover(len(is_wanted), self.top)
        cdef const char* wanted = is_wanted
        cdef size_t index, i
        cdef list found = []
        for index in range(self.headers.size()):
            for i in range(self.headers[index].first, self.headers[index].conditions):
                if wanted[variable(self.terms[i].lit)]:
                    found.append(index)
                    break
        return found

    def comparators(self):
        cdef size_t index
        return [SYMBOLS[self.headers[index].op] for index in range(self.headers.size())]

    def conditions(self):
        """For each variable that is a condition, the line of its first row."""
        cdef size_t index, i
        cdef dict found = {}
        for index in range(self.headers.size()):
            for i in range(self.headers[index].conditions, self.headers[index].end):
                found.setdefault(variable(self.terms[i].lit), self.headers[index].line)
        return found

    def relabel(self, table):
        """Give each variable v the id `ids[v]`."""
        cover(len(table), self.top)
        cdef const int32_t* ids = id_table(table)
        cdef size_t i
        cdef int32_t lit
        self.top = 0
        for i in range(self.terms.size()):
            lit = self.terms[i].lit
            self.terms[i].lit = ids[lit] if lit > 0 else -ids[-lit]
            self.top = max(self.top, ids[variable(lit)])
        for i in range(self.headers.size()):
            lit = self.headers[i].iff
            if lit:
                self.headers[i].iff = ids[lit] if lit > 0 else -ids[-lit]
                self.top = max(self.top, ids[variable(lit)])

    cdef int evaluate(self, Header* row, const unsigned char* values, Integer* total) except -1 nogil:
        cdef size_t i
        for i in range(row.first, row.conditions):
            if is_true(values, self.terms[i].lit):
                total[0] = total[0] + self.terms[i].weight
        return 0

    cdef int accepts(self, Header* row, const unsigned char* values) except -1 nogil:
        """Whether the comparison is true, whatever the conditions."""
        cdef Integer total
        self.evaluate(row, values, &total)
        return row.op & (LESS if total < row.bound else EQUAL if total == row.bound else GREATER) != 0

    def first_violated(self, bytearray assignment not None):
        """The index of the first row that the assignment breaks, or None."""
        cover(len(assignment), self.top)
        cdef unsigned char* values = assignment
        cdef size_t index, i
        cdef Header* row
        for index in range(self.headers.size()):
            row = &self.headers[index]
            for i in range(row.conditions, row.end):
                if not is_true(values, self.terms[i].lit):
                    break
            else:
                if self.accepts(row, values) != (row.iff == 0 or is_true(values, row.iff)):
                    return index
        return None

    def derive(self, bytearray assignment not None, indices):
        """For each of these rows, set its `iff` literal, or else its last condition, to the comparison's truth."""
        cover(len(assignment), self.top)
        cdef unsigned char* values = assignment
        cdef Header* row
        cdef int32_t lit
        for index in indices:
            row = self.header(index)
            lit = row.iff or self.terms[row.end - 1].lit
            values[variable(lit)] = self.accepts(row, values) == (lit > 0)


def read_literals(lits, str name):
    """As ints, after the checks that a row's get."""
    cdef Py_ssize_t i
    return [as_literal(lit, name, i) for i, lit in enumerate(as_list(lits, name))]


def one_row(lits, weights, op, bound, when=(), iff=None):
    rows = Rows()
    rows.append(lits, weights, op, bound, when, iff)
    return rows


cdef const int32_t* id_table(table) except NULL:
    """The items of an `array("i")`. A typed memoryview would add 20,000 lines to each extension that has one."""
    if not isinstance(table, array) or table.typecode != "i" or not table:
        raise TypeError("expected an array of int that is not empty")
    return <const int32_t*><size_t>table.buffer_info()[0]


cdef int cover(Py_ssize_t length, int32_t top) except -1:
    if length <= top:
        raise IndexError("the array has no entry for some variable")
    return 0


def by_variable(lits, weights):
    """The literals and their weights in the order of their ids, after all checks, which name the places as written."""
    cdef Rows row = Rows.__new__(Rows)
    cdef size_t i
    row.read(lits, weights, "<=", 0, (), None, 0)
    cdef Term* terms = row.terms.data()
    cdef size_t size = row.terms.size()
    stable_sort(terms, terms + size, has_lower_id)
    return [terms[i].lit for i in range(size)], [terms[i].weight.to_python() for i in range(size)]


cdef bint has_lower_id(const Term& a, const Term& b) noexcept nogil:
    return variable(a.lit) < variable(b.lit)


def rows_of(dict data):
    """The inverse of `Rows.as_data`."""
    cdef Rows rows = Rows()
    cdef Integer number
    cdef size_t conditions, end
    lits, weights = data["lits"], data["weights"]
    for conditions, end, op, bound, iff, line in data["headers"]:
        while rows.terms.size() < end:
            number = from_python(as_integer(weights[rows.terms.size()], "weights"))
            rows.push(as_literal(lits[rows.terms.size()], "lits", -1), number)
        number = from_python(as_integer(bound, "bound"))
        rows.close(conditions, as_comparator(op), number, iff, line)
    return rows
