"""Linear expressions over a model's variables, comparisons between them, and their logic."""

cimport cython
from cpython.number cimport PyNumber_Index
from cpython.object cimport Py_EQ, Py_GE, Py_GT, Py_LE, Py_LT, PyObject_RichCompare

from ..integer cimport Integer, from_python, integer, push_term, sort_by_variable, variable
from ..normalise cimport merge_terms
from ..rows cimport ANY_ORDER, EQUAL, GREATER, LESS

import operator
import sys
from fractions import Fraction
from functools import partial
from math import gcd

from pbenc._core.model.numbers import exact, is_long_value, nearest, numerators_of
from pbenc._core.model.readings import ADVICE, Doubtful, doubtful, reading_matters
from pbenc.errors import InvalidConstraintError
from pbenc.limits import MAX_SCALE, decimal_text

# from store.pxi: Store

include "store.pxi"

cdef dict SYMBOLS = {
    LESS | EQUAL: "<=", LESS: "<", GREATER | EQUAL: ">=", GREATER: ">", EQUAL: "==", LESS | GREATER: "!="
}
COMPARATORS = {
    "<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt, "==": operator.eq, "!=": operator.ne
}
cdef tuple CONTAINER_LIBRARIES = ("pandas", "xarray", "polars")
cdef object on_arrays = None


def handle_arrays(function):
    """`function(operation, left, right)` is to serve an operator that meets a NumPy array."""
    global on_arrays
    on_arrays = function


cpdef bint is_array(value):
    """NumPy's, or one with labels, whose iteration may give those or its columns."""
    if not hasattr(type(value), "__array__"):
        return False
    numpy = sys.modules.get("numpy")
    return numpy is None or not isinstance(value, numpy.generic)


cdef object refusal(str cause):
    """pandas takes a TypeError for False or for NaN, and goes on. So such a library gets an error that it passes on."""
    try:
        library = sys._getframe().f_globals.get("__name__", "").partition(".")[0]
    except ValueError:
        library = None
    return InvalidConstraintError(f"within {library}, {cause}") if library in CONTAINER_LIBRARIES else TypeError(cause)


cpdef bint is_bool(value):
    if value is True or value is False:
        return True
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.bool_)


cdef inline bint takes_array(other):
    return type(other) is not int and not isinstance(other, Expression) and is_array(other)


cpdef object as_number(value, str name="a coefficient or bound"):
    """An int or a Fraction."""
    if type(value) is int:
        return value
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) <= 2.0**53 else exact(value, name)
    try:
        return int(value) if is_bool(value) else int(PyNumber_Index(value))
    except TypeError:
        number = exact(value, name)
    if number is None:
        raise refusal(f"expected a number or a linear expression, not {type(value).__name__}")
    return number


cpdef Linear as_linear(value):
    if isinstance(value, Expression):
        return (<Expression>value).linear()
    cdef Linear result = new_linear(None, 0)
    result.add(value, 1)
    return result


cdef int comparator_of(int relation) noexcept:
    """For one of Python's rich comparisons."""
    if relation == Py_LE:
        return LESS | EQUAL
    if relation == Py_GE:
        return GREATER | EQUAL
    if relation == Py_LT:
        return LESS
    if relation == Py_GT:
        return GREATER
    return EQUAL if relation == Py_EQ else LESS | GREATER


cdef class Expression:
    """Anything that has a value in a solution: a variable, a sum, or a condition, which counts 1 when it is true.

    It takes `+` and `-`, and `*` and `/` by a number, and each of the six comparators gives a `Condition`. A number may
    be an int, a float, a `Fraction` or a `Decimal`. It has no truth value of its own, so `if x == 1:` and
    `1 <= x <= 2` raise `TypeError`.

    >>> x = pbenc.Model().int_var(0, 9, "x")
    >>> 2 * (x - 1) <= 5
    2*x <= 7
    >>> x / 4 + 0.1
    0.25*x + 0.1
    """

    cdef readonly Store store  # None for a constant

    __array_ufunc__ = None  # NumPy then leaves `number <= expression` to the reflected operator
    __pandas_priority__ = 5000  # and so does pandas

    cdef Linear linear(self):
        cdef Linear result = new_linear(self.store, 0)
        result.add(self, 1)
        return result

    def __bool__(self):
        error = refusal(
            "a constraint or expression has no truth value before it is solved. A Series, a DataFrame or a NumPy array "
            "that the model did not make asks for one when it is compared: write `s.map(lambda e: e == 1)` or "
            "`[e == 1 for e in array.flat]`."
        )
        if isinstance(error, TypeError):
            error = TypeError(
                f"{error} Write `1 <= x + y <= 2` as two constraints, and use `~`, `&`, `|` and the model's methods "
                "instead of `not`, `and`, `or`, `in`, `min` and `max`"
            )
        raise error

    def __hash__(self):
        return <size_t><void*>self >> 4

    def __neg__(self):
        return self * -1

    def __pos__(self):
        return self.linear()

    def __add__(self, other):
        return on_arrays(operator.add, self, other) if takes_array(other) else combine(self, other, 1)

    def __radd__(self, other):
        return self + other

    def __sub__(self, other):
        return on_arrays(operator.sub, self, other) if takes_array(other) else combine(self, other, -1)

    def __rsub__(self, other):
        return on_arrays(operator.sub, other, self) if takes_array(other) else combine(other, self, -1)

    def __mul__(self, other):
        if takes_array(other):
            return on_arrays(operator.mul, self, other)
        cdef Linear result = new_linear(self.store, 0)
        if not isinstance(other, Expression):
            result.add(self, other if type(other) is int else as_number(other))
        elif not (<Expression>other).linear().size:
            result.add(self, (<Expression>other).linear().offset())
        elif not self.linear().size:
            result.add(other, self.linear().offset())
        else:
            raise refusal("a product of two expressions is not linear; use model.product(a, b)")
        return result

    def __rmul__(self, other):
        return self * other

    def __truediv__(self, other):
        if takes_array(other):
            return on_arrays(operator.truediv, self, other)
        if isinstance(other, Expression):
            raise refusal("a quotient of two expressions is not linear; use model.quotient(a, b)")
        divisor = as_number(other, "a divisor")
        if not divisor:
            raise ZeroDivisionError("an expression cannot be divided by zero")
        return self * doubtful(Fraction(1, divisor), Fraction(1, second_reading(divisor)))

    # Never NotImplemented: Python would make `x == "1"` plain False, and the model silently unsatisfiable.
    def __richcmp__(self, other, int relation):
        if takes_array(other):
            return on_arrays(lambda a, b: PyObject_RichCompare(a, b, relation), self, other)
        cdef int op = comparator_of(relation)
        if type(self) is Linear and (<Linear>self).denominator is not None and isinstance(other, float):
            return compare_with_float(self, op, other)
        return compare(self, op, other)


cdef Comparison compare(left, int op, right):
    cdef Comparison result = Comparison.__new__(Comparison)
    result.difference = combine(left, right, -1)
    result.store, result.op = result.difference.store, op
    if result.difference.correction is not None:
        check_readings(result.difference, op)
    return result


cdef inline object second_reading(number):
    return number.second if type(number) is Doubtful else number


cdef int check_readings(Linear difference, int op) except -1:
    first, second = difference.by_variable(), (<Linear>(difference + difference.correction)).by_variable()
    store = difference.store
    ends = {var: (store.lows[var], store.highs[var]) for var in first.keys() | second.keys() if var}
    if reading_matters(first, second, partial(holds_for, op), ends.get):
        raise InvalidConstraintError(
            f"in {difference!r:.100} {SYMBOLS[op]} 0, {ADVICE}, give a Fraction or a Decimal, or convert a table of "
            "float32 with .astype(str).astype(float)"
        )
    return 0


def holds_for(int op, difference):
    return accepts(op, difference, 0)


cdef Condition compare_with_float(Linear total, int op, bound):
    """The float may stand for several values of the sum."""
    span = numerators_of(float(bound), total.denominator, lambda: total.parts()[1])
    if span is None or total.correction is not None and not is_long_value(bound):
        return compare(total, op, bound)
    total = total.first_reading()
    low, high = Fraction(span[0], total.denominator), Fraction(span[1], total.denominator)
    if low == high or op == LESS or op == GREATER | EQUAL:
        return compare(total, op, low)
    if op == GREATER or op == LESS | EQUAL:
        return compare(total, op, high)
    is_equal = join(True, [compare(total, GREATER | EQUAL, low), compare(total, LESS | EQUAL, high)])
    return is_equal if op == EQUAL else ~is_equal


@cython.final
@cython.no_gc
cdef class TermList:
    cdef vector[Term] terms
    cdef size_t merge_at  # repeats are merged at this size, so `e + e` cannot blow up


@cython.final
@cython.no_gc
cdef class Linear(Expression):
    """`constant` plus the first `size` terms of a list, all whole numbers, divided by their common `denominator`.

    Adding to the newest expression on a list extends that list in place, so a sum of n terms is built in O(n),
    and the older expressions keep their values.
    """

    cdef TermList shared
    cdef readonly size_t size
    cdef readonly object constant
    cdef object denominator  # None for 1, which is quicker to test
    cdef Linear correction  # what it gains under the second reading of its doubtful numbers, or None

    cdef Linear linear(self):
        return self

    cdef object offset(self):
        return self.constant if self.denominator is None else Fraction(self.constant, self.denominator)

    cdef inline Term* terms(self) noexcept:
        return self.shared.terms.data() if self.size else NULL

    cdef int add(self, item, factor) except -1:
        """Only while this is the newest expression on its list, and nobody else has seen it."""
        if not isinstance(item, Expression):
            number = item if type(item) is int else as_number(item)
            if type(number) is Doubtful or type(factor) is Doubtful:
                self.correct(second_reading(number) * second_reading(factor) - number * factor)
            factor = factor * number
            if type(factor) is not int or self.denominator is not None:
                factor = self.numerator_of(factor, None)
            self.constant = self.constant + factor
            return 0
        if type(factor) is Doubtful:
            self.correct((<Expression>item).linear().first_reading() * (factor.second - factor))
        if type(item) is Linear and (<Linear>item).correction is not None:
            self.correct((<Linear>item).correction * second_reading(factor))
        if type(item) is Linear and (<Linear>item).denominator is not None:
            factor = self.numerator_of(factor, (<Linear>item).denominator)
        elif type(factor) is not int or self.denominator is not None:
            factor = self.numerator_of(factor, None)
        cdef Store owner = (<Expression>item).store
        cdef Integer scale = from_python(factor), weight
        cdef Linear other
        cdef size_t i
        if self.store is None:
            self.store = owner
        elif owner is not self.store:
            self.store.check_owns(owner, item)
        if self.shared is None:
            self.shared = TermList.__new__(TermList)
            self.shared.merge_at = 64
        if isinstance(item, Linear):
            other = item
            self.constant = self.constant + factor * other.constant
            for i in range(other.size):
                weight = other.shared.terms[i].weight * scale
                push_term(self.shared.terms, other.shared.terms[i].lit, weight)
        elif isinstance(item, IntVar):
            push_term(self.shared.terms, (<IntVar>item).ref, scale)
        elif owner is None:
            self.constant = self.constant + factor * (<Condition>item).value([])
        else:
            push_term(self.shared.terms, owner.literal(item), scale)
        self.size = self.shared.terms.size()
        return self.merge() if self.size >= self.shared.merge_at else 0

    cdef int correct(self, change) except -1:
        self.correction = combine(0 if self.correction is None else self.correction, change, 1)
        return 0

    cdef Linear first_reading(self):
        cdef Linear sure = new_linear(self.store, self.constant)
        sure.shared, sure.size, sure.denominator = self.shared, self.size, self.denominator
        return sure

    cdef dict by_variable(self):
        """The numerators, with the constant's under 0."""
        refs, weights, constant, _ = self.parts()
        return dict(zip([0, *refs], [constant, *weights]))

    cdef object numerator_of(self, number, divisor):
        """Of `number / divisor` over this sum's denominator, which grows if it has to."""
        above, below = number.numerator * (self.denominator or 1), number.denominator * (divisor or 1)
        common = gcd(above, below)
        if common != below:
            self.expand(below // common)
        return above // common

    cdef int expand(self, factor) except -1:
        """Multiply the numerators and the denominator, on a list of its own."""
        cdef TermList expanded = TermList.__new__(TermList)
        cdef Integer scale = from_python(factor), weight
        cdef size_t i
        denominator = factor * (self.denominator or 1)
        if denominator >= MAX_SCALE:
            raise InvalidConstraintError("the common denominator of a sum has over 1,000 digits; round its numbers")
        for i in range(self.size):
            weight = self.shared.terms[i].weight * scale
            push_term(expanded.terms, self.shared.terms[i].lit, weight)
        expanded.merge_at = self.shared.merge_at if self.size else 64
        self.shared, self.constant, self.denominator = expanded, self.constant * factor, denominator
        return 0

    cdef int merge(self) except -1:
        cdef TermList merged = TermList.__new__(TermList)
        cdef Integer shift
        merge_terms(self.terms(), self.size, merged.terms, &shift)
        sort_by_variable(merged.terms.data(), merged.terms.data() + merged.terms.size())
        merged.merge_at = 4 * merged.terms.size() + 64
        self.shared, self.size, self.constant = merged, merged.terms.size(), self.constant - shift.to_python()
        return 0

    def parts(self):
        """Its distinct variables, their weights, the constant, and the least denominator that makes those whole."""
        cdef Linear copy = new_linear(self.store, self.constant)
        cdef size_t i
        copy.shared, copy.size = self.shared, self.size
        copy.merge()
        refs = [copy.shared.terms[i].lit for i in range(copy.size)]
        weights = [copy.shared.terms[i].weight.to_python() for i in range(copy.size)]
        if self.denominator is None:
            return refs, weights, copy.constant, 1
        common = gcd(self.denominator, copy.constant, *weights)
        return refs, [weight // common for weight in weights], copy.constant // common, self.denominator // common

    def __reduce__(self):
        return linear_of, (self.store, *self.parts())

    cdef object numerator_in(self, list values):
        cdef size_t i
        total = self.constant
        for i in range(self.size):
            total += self.shared.terms[i].weight.to_python() * self.store.value_of(self.shared.terms[i].lit, values)
        return total

    def __repr__(self):
        refs, weights, constant, scale = self.parts()
        terms = [f"{decimal_text(weight, scale)}*{self.store.label(ref)}" for ref, weight in zip(refs, weights)]
        return " + ".join([*terms, decimal_text(constant, scale)] if constant or not terms else terms)


cdef inline Linear new_linear(Store store, constant):
    cdef Linear result = Linear.__new__(Linear)
    result.store, result.constant = store, constant
    return result


def linear_of(Store store, refs, weights, constant, denominator):
    return (weighted_sum([store.integer(ref) for ref in refs], weights) + constant) / denominator


cdef Linear combine(left, right, int sign):
    """left + sign * right."""
    cdef Linear result, longer
    if sign > 0 and isinstance(right, Linear):
        if not isinstance(left, Linear) or (<Linear>right).size > (<Linear>left).size:
            left, right = right, left
    if isinstance(left, Linear):
        longer = left
        result = new_linear(longer.store, longer.constant)
        if longer.size and (longer.size == longer.shared.terms.size() or not isinstance(right, Expression)):
            result.shared, result.size, result.denominator = longer.shared, longer.size, longer.denominator
            result.correction = longer.correction
            result.add(right, sign)
            return result
    result = new_linear(None, 0)
    result.add(left, 1)
    result.add(right, sign)
    return result


def weighted_sums(list ends, list columns, list weights, list items):
    """For each row of a compressed matrix, the sum of its weights times the items of their columns."""
    cdef Linear total
    cdef Py_ssize_t row, entry
    sums = []
    for row in range(len(ends) - 1):
        total = new_linear(None, 0)
        for entry in range(ends[row], ends[row + 1]):
            total.add(items[columns[entry]], weights[entry])
        sums.append(total)
    return sums


def weighted_sum(items, weights=None):
    cdef Linear total = new_linear(None, 0)
    if weights is None:
        for item in items:
            if type(item) is not Linear or (<Linear>item).size or (<Linear>item).constant:
                total.add(item, 1)
    else:
        for item, weight in zip(items, weights):
            total.add(item, weight)
    return total


@cython.final
@cython.no_gc
cdef class IntVar(Expression):
    """An integer variable, as `Model.int_var` gives. `low` and `high` are the ends of its domain.

    >>> x = pbenc.Model().int_var({2, 3, 5}, name="x")
    >>> x.name, x.low, x.high
    ('x', 2, 5)
    """

    cdef readonly int32_t ref

    @property
    def name(self):
        return self.store.names[self.ref]

    @property
    def low(self):
        return self.store.lows[self.ref]

    @property
    def high(self):
        return self.store.highs[self.ref]

    def __reduce__(self):
        return Store.integer, (self.store, self.ref)

    def __repr__(self):
        return self.store.label(self.ref)


cdef class Condition(Expression):
    """An expression that is true or false: a Boolean variable, a comparison, or those joined by `~`, `&`, `|` or `^`.

    It serves as a constraint, as an assumption, in `when=` and `iff=`, and as a term of a sum.

    >>> x = pbenc.Model().int_var(0, 9, "x")
    >>> (x <= 2) | ~(x == 5)
    (1*x <= 2) | (1*x != 5)
    """

    cdef int32_t known  # its literal, once it has one

    cdef object value(self, list values):
        raise NotImplementedError

    def __invert__(self):
        raise NotImplementedError

    def __and__(self, other):
        return on_arrays(operator.and_, self, other) if takes_array(other) else join(True, [self, other])

    def __or__(self, other):
        return on_arrays(operator.or_, self, other) if takes_array(other) else join(False, [self, other])

    def __xor__(self, other):
        if takes_array(other):
            return on_arrays(operator.xor, self, other)
        return combine(self, as_truth(other), 1) == 1

    def __rand__(self, other):
        return self & other

    def __ror__(self, other):
        return self | other

    def __rxor__(self, other):
        return self ^ other


cdef Condition as_truth(value):
    if isinstance(value, Condition):
        return value
    if not is_bool(value):
        raise TypeError("&, | and ^ take literals and comparisons; put each comparison in parentheses")
    return new_linear(None, int(value)) == 1


@cython.final
@cython.no_gc
cdef class BoolVar(Condition):
    """A Boolean variable, as `Model.bool_var` gives, or with `~` its negation.

    >>> x = pbenc.Model().bool_var("x")
    >>> x.name, x.lit, (~x).lit
    ('x', 1, -1)
    """

    cdef object value(self, list values):
        return self.store.value_of(self.known, values) == 1

    @property
    def ref(self):
        return self.known

    @property
    def lit(self):
        """Its literal in the clauses of `Model.encode`."""
        number = self.store.pin(variable(self.known))
        number = number if self.store.base is None else self.store.base.dimacs_id(number)
        return number if self.known > 0 else -number

    @property
    def name(self):
        return self.store.names[variable(self.known)]

    @property
    def low(self):
        return 0

    @property
    def high(self):
        return 1

    def __invert__(self):
        return self.store.boolean(-self.known)

    def __reduce__(self):
        return Store.boolean, (self.store, self.known)

    def __repr__(self):
        return ("~" if self.known < 0 else "") + self.store.label(variable(self.known))


@cython.final
@cython.no_gc
cdef class Comparison(Condition):
    """`difference op 0`. Add it to a model, or use it as a literal: in `when=`, in `iff=` or in a sum."""

    cdef Linear difference
    cdef int op

    cdef object value(self, list values):
        return accepts(self.op, self.difference.numerator_in(values), 0)

    def __invert__(self):
        cdef Comparison result = Comparison.__new__(Comparison)
        result.store, result.difference, result.op = self.store, self.difference, ANY_ORDER ^ self.op
        result.known = -self.known
        return result

    def __reduce__(self):
        return COMPARATORS[SYMBOLS[self.op]], (self.difference, 0)

    def __repr__(self):
        constant, scale = self.difference.parts()[2:]
        return f"{self.difference - Fraction(constant, scale)!r} {SYMBOLS[self.op]} {decimal_text(-constant, scale)}"


cdef inline bint accepts(int op, left, right) except -1:
    return op & (LESS if left < right else EQUAL if left == right else GREATER) != 0


@cython.final
@cython.no_gc
cdef class Junction(Condition):
    """All or any of the first `size` members of a list, which grows in place as that of a sum does."""

    cdef list shared
    cdef Py_ssize_t size
    cdef bint is_and

    cdef object value(self, list values):
        return self.store.value_of(self.store.literal(self), values) == 1

    def __invert__(self):
        return join(not self.is_and, [~member for member in self.shared[:self.size]])

    def __reduce__(self):
        return join, (self.is_and, self.shared[:self.size])

    def __repr__(self):
        return (" & " if self.is_and else " | ").join([f"({member!r})" for member in self.shared[:self.size]])


cpdef Condition join(bint is_and, list operands):
    """A junction of the other kind becomes its literal, so no nesting is deep."""
    cdef Junction inner, result = Junction.__new__(Junction)
    cdef Condition member
    result.shared, result.is_and = [], is_and
    for operand in operands:
        member = as_truth(operand)
        if member.store is None:
            if member.value([]) != is_and:
                return member
            continue
        if result.store is None:
            result.store = member.store
        result.store.check_owns(member.store, member)
        if not isinstance(member, Junction):
            result.shared.append(member)
            continue
        inner = member
        if inner.is_and != is_and:
            result.shared.append(result.store.boolean(result.store.literal(inner)))
        elif inner.size == len(inner.shared) and inner.size > len(result.shared):
            inner.shared.extend(result.shared)
            result.shared = inner.shared
        else:
            result.shared.extend(inner.shared[:inner.size])
    result.size = len(result.shared)
    return result if result.size else as_truth(is_and)


cpdef object value_of(item, list values):
    """In a solution: a bool for a truth, an int if all numbers in the item are whole, and otherwise a float."""
    if isinstance(item, Condition):
        return (<Condition>item).value(values)
    if not isinstance(item, Expression) and is_bool(item):
        return bool(item)
    cdef Linear total = as_linear(item)
    numerator = total.numerator_in(values)
    if total.denominator is None:
        return numerator
    return numerator // total.denominator if total.parts()[3] == 1 else nearest(numerator, total.denominator)
