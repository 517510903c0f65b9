"""The record of a model: its variables, and its linear constraints in flat arrays. Nothing is encoded here.

A comparison that is used as a literal is reified: it gets a variable, and a row that defines it. Equal comparisons
share that variable (common subexpression elimination). A definition names only earlier variables.
"""

from cpython.list cimport PyList_GET_ITEM
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort, unique
from libcpp.vector cimport vector

from ..integer cimport Integer, Term, from_python, integer, push_term, sort_by_variable, variable
from ..normalise cimport merge_terms
from ..rows cimport ANY_ORDER, EQUAL, GREATER, LESS, Header, Rows

from math import gcd

from pbenc.errors import InvalidConstraintError

# from expressions.pxd: TRUTH
# from expressions.pyx: BoolVar, Comparison, Condition, IntVar, Junction, Linear, SYMBOLS, accepts
# from expressions.pyx: as_linear, is_bool, value_of

# So many products of two numbers below WIDE add up within 63 bits.
cdef enum:
    WIDE = 1 << 22
    MAX_QUICK_TERMS = 1 << 18
cdef object ZERO = 0


PLAIN_FIELDS = ("lows", "highs", "names", "domains", "pins", "definitions", "made", "continuous")


cdef class Store:
    def __cinit__(self):
        self.rows, self.lows, self.highs, self.names = Rows(), [None, 1], [None, 1], [None, None]
        self.domains, self.pins, self.definitions, self.constraints, self.made = {}, [0, 0], {}, [], {}
        self.continuous = {}

    def __len__(self):
        return len(self.lows) - 1

    def __setstate__(self, tuple state):
        """Only an old pickle has one. It names this class, which is why the core calls upward here."""
        from pbenc.legacy import pickles
        from pbenc.model.pickling import fill_store

        fill_store(self, pickles.store(state))

    def copy(self):
        cdef Store other = Store()
        other.objective, other.base, other.pin_count = self.objective, self.base, self.pin_count
        for name in ("rows", "constraints", *PLAIN_FIELDS):
            setattr(other, name, getattr(self, name).copy())
        return other

    def __deepcopy__(self, memo):
        """What a copy shares with its original never changes."""
        return self.copy()

    cdef int32_t add_variable(self, low, high, name) except 0:
        self.lows.append(low)
        self.highs.append(high)
        self.names.append(name)
        self.pins.append(0)
        return len(self.lows) - 1

    def new_int(self, low=None, high=None, name=None, domain=None):
        """`domain` has its values, if there are gaps between `low` and `high`."""
        cdef int32_t ref = self.add_variable(low, high, name)
        if domain is not None:
            self.domains[ref] = domain
        return self.integer(ref)

    def new_bool(self, name=None, bint pinned=False):
        cdef int32_t ref = self.add_variable(0, 1, name)
        if pinned:
            self.pin(ref)
        return self.boolean(ref)

    def new_pinned(self, list names):
        """As `new_bool` for each name or None. Returns their references."""
        cdef int32_t first = len(self.lows), count = len(names)
        self.lows += [0] * count
        self.highs += [1] * count
        self.names += names
        self.pins += range(self.pin_count + 1, self.pin_count + 1 + count)
        self.pin_count += count
        return range(first, first + count)

    def integer(self, int32_t ref):
        cdef IntVar result = IntVar.__new__(IntVar)
        result.store, result.ref = self, ref
        return result

    def boolean(self, int32_t ref):
        cdef BoolVar result = BoolVar.__new__(BoolVar)
        result.store, result.known = self, ref
        return result

    cdef int32_t pin_of(self, int32_t var) except -1:
        """Or 0. Lowering has variables of its own, after the store's."""
        return self.pins[var] if var < len(self.pins) else 0

    cpdef int32_t pin(self, int32_t var) except 0:
        if not self.pins[var]:
            self.pin_count += 1
            self.pins[var] = self.pin_count
        return self.pins[var]

    def label(self, int32_t var):
        return self.names[var] or f"_{var - 1}"

    cdef int check_owns(self, Store owner, item) except -1:
        if owner is not self and owner is not None:
            raise InvalidConstraintError(f"{item!r:.60} belongs to another model")
        return 0

    def scaled_parts(self, item, bint may_be_continuous=False):
        """The variables, weights and constant of an expression or number, and their denominator."""
        cdef Linear total = as_linear(item)
        self.check_owns(total.store, item)
        parts = total.parts()
        if self.continuous and not may_be_continuous:
            for ref in self.continuous.keys() & parts[0]:
                raise continuous_refusal(self.label(ref))
        return parts

    cdef int check_continuous(self, condition, bint is_required) except -1:
        """A bound on one such variable, in whole steps, keeps the proof that those are enough. No other row does."""
        if isinstance(condition, Junction):
            for member in (<Junction>condition).shared[:(<Junction>condition).size]:
                self.check_continuous(member, is_required and (<Junction>condition).is_and)
        elif isinstance(condition, Comparison):
            terms = (<Comparison>condition).difference.by_variable()
            for ref in self.continuous.keys() & terms.keys():
                step = terms.pop(ref) * self.continuous[ref]
                is_bound = is_required and (<Comparison>condition).op & EQUAL
                if not is_bound or self.continuous.keys() & terms.keys() or gcd(*terms.values()) % step:
                    raise continuous_refusal(self.label(ref))
        return 0

    def parts(self, item):
        """The variables, weights and constant of an expression or number that must be whole."""
        refs, weights, constant, scale = self.scaled_parts(item)
        if scale != 1:
            raise InvalidConstraintError(f"{item!r:.60} has a number that is not whole, where an integer is needed")
        return refs, weights, constant

    def variable(self, item):
        """A variable that equals the expression or integer."""
        if isinstance(item, IntVar) and (<IntVar>item).store is self:
            return (<IntVar>item).ref
        return self.variable_for(*self.parts(item))

    def variable_for(self, list refs, list weights, constant):
        if weights == [1] and not constant:
            return refs[0]
        key = (constant, *refs, *weights)
        if key not in self.made:
            self.made[key] = self.add_variable(None if refs else constant, None if refs else constant, None)
            if refs:
                self.rows.append([*refs, self.made[key]], [*weights, -1], "==", -constant, line=self.line)
        return self.made[key]

    def check(self, condition):
        """Raise as `post` would."""
        if isinstance(condition, Condition):
            self.check_owns((<Condition>condition).store, condition)
            if self.continuous:
                self.check_continuous(condition, True)
        elif not is_bool(condition):
            kind = "a sum" if isinstance(condition, Linear) else type(condition).__name__
            raise TypeError(f"expected a Boolean variable or a comparison, not {kind}")

    def row_of(self, Comparison comparison not None):
        """Its variables, weights, comparator and bound."""
        self.check(comparison)
        refs, weights, constant, _ = comparison.difference.parts()
        return refs, weights, SYMBOLS[comparison.op], -constant

    cpdef int32_t literal(self, condition) except 0:
        """A reference that is 1 exactly if the condition holds."""
        cdef vector[int32_t] refs
        cdef int32_t sign
        if not isinstance(condition, Condition) or (<Condition>condition).store is not self:
            self.check(condition)
            return TRUTH if value_of(condition, []) else -TRUTH
        cdef Condition truth = condition
        cdef Linear difference
        if truth.known:
            return truth.known
        if self.continuous:
            self.check_continuous(truth, False)
        if isinstance(truth, Comparison):
            difference = (<Comparison>truth).difference
            truth.known = self.reify(difference.terms(), difference.size, (<Comparison>truth).op, difference.constant)
        else:
            sign = -1 if (<Junction>truth).is_and else 1
            for member in (<Junction>truth).shared[:(<Junction>truth).size]:
                refs.push_back(sign * self.literal(member))
            truth.known = sign * self.disjunction(refs)
        return truth.known

    cdef int32_t reify(self, Term* terms, size_t size, int op, constant) except 0:
        """Every form of one comparison gets the same variable: that of `<=` or `==` with a positive first weight."""
        cdef Integer shift
        cdef int32_t var, sign = 1
        cdef size_t i
        merge_terms(terms, size, self.merged, &shift)
        sort_by_variable(self.merged.data(), self.merged.data() + self.merged.size())
        bound = shift.to_python() - constant
        if self.merged.empty():
            return TRUTH if accepts(op, 0, bound) else -TRUTH
        var = self.merged[0].lit
        if self.merged.size() == 1 and self.lows[var] == 0 and self.highs[var] == 1:
            if_set, if_clear = accepts(op, self.merged[0].weight.to_python(), bound), accepts(op, 0, bound)
            if if_set == if_clear:
                return TRUTH if if_set else -TRUTH
            return var if if_set else -var
        if self.merged[0].weight.is_negative():
            bound, op = -bound, op & EQUAL | (GREATER if op & LESS else 0) | (LESS if op & GREATER else 0)
            for i in range(self.merged.size()):
                self.merged[i].weight = -self.merged[i].weight
        if op & GREATER:
            sign, op = -1, ANY_ORDER ^ op
        if op == LESS:
            bound, op = bound - 1, LESS | EQUAL
        key = [SYMBOLS[op], bound]
        for i in range(self.merged.size()):
            key.append(self.merged[i].lit)
            key.append(self.merged[i].weight.to_python())
        return sign * self.define(tuple(key), op, bound)

    cdef int32_t disjunction(self, vector[int32_t]& refs) except 0:
        cdef Integer one = integer(1)
        cdef size_t i
        sort(refs.begin(), refs.end())
        refs.erase(unique(refs.begin(), refs.end()), refs.end())
        if refs.size() == 1:
            return refs[0]
        self.merged.clear()
        key = ["or"]
        for i in range(refs.size()):
            push_term(self.merged, refs[i], one)
            key.append(refs[i])
        return self.define(tuple(key), GREATER | EQUAL, 1)

    cdef int32_t define(self, tuple key, int op, bound) except 0:
        """The variable for `merged op bound`."""
        cdef vector[int32_t] always
        ref = self.made.get(key)
        if ref is None:
            self.made[key] = ref = self.add_variable(0, 1, None)
            self.definitions[ref] = self.rows.headers.size()
            self.add_row(self.merged.data(), self.merged.size(), op, bound, always, ref)
        return ref

    cdef int add_row(self, Term* terms, size_t size, int op, bound, vector[int32_t]& when, int32_t iff) except -1:
        cdef Integer limit = from_python(bound), one = integer(1)
        cdef size_t i
        for i in range(size):
            self.rows.push(terms[i].lit, terms[i].weight)
        cdef size_t conditions = self.rows.terms.size()
        for i in range(when.size()):
            self.rows.push(when[i], one)
        return self.rows.close(conditions, op, limit, iff, self.line)

    def post(self, condition, when=(), int32_t iff=0):
        """Require it if all references in `when` are 1. With `iff`, require that that reference is its truth."""
        cdef vector[int32_t] guard
        cdef vector[Term] terms
        cdef Integer one = integer(1)
        cdef Linear difference
        cdef Junction junction
        for ref in when:
            guard.push_back(ref)
        if isinstance(condition, Comparison):
            difference = (<Comparison>condition).difference
            self.check_owns(difference.store, condition)
            if self.continuous:
                self.check_continuous(condition, not iff)
            self.add_row(
                difference.terms(), difference.size, (<Comparison>condition).op, -difference.constant, guard, iff
            )
            return
        members, needed = [condition], 1
        if isinstance(condition, Junction):
            junction = condition
            members, needed = junction.shared[:junction.size], junction.size if junction.is_and else 1
            if junction.is_and and not iff:
                for member in members:
                    self.post(member, when)
                return
        for member in members:
            push_term(terms, self.literal(member), one)
        self.add_row(terms.data(), terms.size(), GREATER | EQUAL, needed, guard, iff)

    def post_definition(self, condition, int32_t ref):
        """As `post` with `iff`, for a variable that may do without a literal, or with one direction."""
        self.post(condition, (), ref)
        self.definitions.setdefault(variable(ref), self.rows.headers.size() - 1)

    def is_definition(self, Py_ssize_t row):
        return self.definitions.get(variable(self.rows.header(row).iff)) == row

    def add_conditions(self, dict by_row):
        """Require each of these rows only if its reference is 1."""
        cdef Rows rows = Rows()
        for index in range(len(self.rows)):
            row = self.rows[index]
            rows.append(*(row._replace(when=[*row.when, by_row[index]]) if index in by_row else row))
        self.rows = rows

    def value_of(self, int32_t ref, list values):
        """Writing `a | (b > 2)` makes variables, also after solving. This gives them their values."""
        cdef int32_t var = variable(ref)
        while len(values) <= var:
            row = self.definitions.get(len(values))
            values.append(None if row is None else truth_of(self.rows, row, values))
        if values[var] is None:
            raise InvalidConstraintError(f"{self.label(var)} was made after this solution, or from a variable that was")
        return values[var] if ref > 0 else 1 - values[var]

    def derive(self, list values, Py_ssize_t first):
        """Set each defined variable from this one on to the truth of its row."""
        for var in range(first, len(values)):
            row = self.definitions.get(var)
            if row is not None:
                values[var] = truth_of(self.rows, row, values)

    def first_out_of_bounds(self, list values):
        """A variable, or 0."""
        cdef Py_ssize_t var
        cdef PyObject* item
        if not len(values) == len(self.lows) == len(self.highs):
            raise IndexError("expected a value for each variable")
        for var in range(1, len(values)):
            item = PyList_GET_ITEM(values, var)
            if (item == PyList_GET_ITEM(self.lows, var)) | (item == PyList_GET_ITEM(self.highs, var)):
                continue  # most are flags, which this spares the comparisons
            low, value, high = self.lows[var], values[var], self.highs[var]
            if low is not None and value < low or high is not None and value > high:
                return var
        return 0

    def first_violated(self, list values):
        """The line and the index of the first row that a solution breaks, or None."""
        cdef vector[int64_t] table  # by reference: its value, or WIDE
        cdef int64_t count = len(self.lows), ref, number
        cdef Header* header
        cdef size_t row, i
        cdef int overflow
        if len(values) < count or self.rows.top >= count:
            raise IndexError("expected a value for each variable")
        table.resize(2 * count)
        cdef int64_t* numbers = table.data() + count
        for ref in range(1, count):
            if PyList_GET_ITEM(values, ref) != <PyObject*>ZERO:
                number = PyLong_AsLongLongAndOverflow(values[ref], &overflow)
                numbers[ref] = number if not overflow and -WIDE < number < WIDE else WIDE
            numbers[-ref] = 1 - numbers[ref]
        for row in range(self.rows.headers.size()):
            header = &self.rows.headers[row]
            for i in range(header.conditions, header.end):
                if numbers[self.rows.terms[i].lit] != 1:
                    break
            else:
                if quick_truth_of(self.rows, row, numbers, values) != (not header.iff or numbers[header.iff] == 1):
                    return header.line, row
        return None


cdef object continuous_refusal(str name):
    return InvalidConstraintError(
        f"{name} is continuous, and its file only proves which values an optimum needs; for this use, state the "
        "constraint in the file, or declare the variable an integer there, in a smaller unit if need be"
    )


cdef inline int quick_truth_of(Rows rows, size_t row, const int64_t* numbers, list values) except -1:
    """As `truth_of`, in 64 bits unless some number is too wide for that."""
    cdef Header* header = &rows.headers[row]
    cdef int64_t total = 0, bound = header.bound.value(), weight, number
    cdef size_t i
    if rows.has_large or header.conditions - header.first >= MAX_QUICK_TERMS:
        return truth_of(rows, row, values)
    for i in range(header.first, header.conditions):
        weight, number = rows.terms[i].weight.value(), numbers[rows.terms[i].lit]
        if number == WIDE or not -WIDE < weight < WIDE:
            return truth_of(rows, row, values)
        total += weight * number
    return header.op & (LESS if total < bound else EQUAL if total == bound else GREATER) != 0


cdef object truth_of(Rows rows, size_t row, list values):
    """1 or 0 for the comparison, whatever its conditions; None if a value is unknown."""
    cdef Header* header = &rows.headers[row]
    cdef size_t i
    total = 0
    for i in range(header.first, header.conditions):
        value = values[variable(rows.terms[i].lit)]
        if value is None:
            return None
        total += rows.terms[i].weight.to_python() * (value if rows.terms[i].lit > 0 else 1 - value)
    return <int>accepts(header.op, total, header.bound.to_python())
