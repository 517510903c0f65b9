"""Parses FlatZinc into variables and calls. Parameters and aliases are replaced by their values on the way."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_DecodeASCII
from libc.string cimport strchr, strcspn, strlen, strncmp, strspn, strstr

import math
from collections import namedtuple

from pbenc.errors import ParseError
from pbenc.limits import MAX_FLATZINC_INTEGER, MAX_NESTING

ctypedef const char* Text

cdef enum Token:
    END
    NAME
    INTEGER
    FLOAT
    STRING
    MARK

cdef int DEEPEST = MAX_NESTING

IntSet = namedtuple("IntSet", ["domain"])
Output = namedtuple("Output", ["name", "value", "ranges"])  # the ranges are the index sets of an array


@cython.final
@cython.no_gc
cdef class Var:
    """`low` and `high` are infinite where it has no bound. `values` are as declared, if they have gaps."""

    cdef readonly str name
    cdef readonly int line
    cdef readonly bint is_bool
    cdef public object low, high, values, expression


@cython.final
@cython.no_gc
cdef class Call:
    """A constraint or an annotation. An argument is an int, bool, `Var`, `IntSet`, or a list of those."""

    cdef readonly str name
    cdef readonly list arguments
    cdef readonly int line

    def mismatch(self, str signature):
        """The position of the first argument that is not as its letter says, or None."""
        cdef Py_ssize_t position
        cdef Py_UCS4 letter
        for position, letter in enumerate(signature):
            argument = self.arguments[position]
            if (type(argument) is list) != letter.isupper():
                return position
            letter = letter.lower()
            for item in argument if type(argument) is list else [argument]:
                if kind_of(item) != ("bool" if letter == "b" else "set" if letter == "s" else "int"):
                    return position
                if letter == "c" and type(item) is Var:
                    return position
        return None

    def expressions(self):
        """The arguments, with each variable's `expression` in its place."""
        return [
            [(<Var>item).expression if type(item) is Var else item for item in <list>argument] if type(argument) is list
            else (<Var>argument).expression if type(argument) is Var else argument
            for argument in self.arguments
        ]


cdef Call new_call(str name, list arguments, int line):
    cdef Call call = Call.__new__(Call)
    call.name, call.arguments, call.line = name, arguments, line
    return call


cdef inline bint is_digit(char c) noexcept:
    return c"0" <= c <= c"9"


cdef inline bint is_letter(char c) noexcept:
    return c"a" <= c | 32 <= c"z" or c == c"_"


cdef inline Text skip_digits(Text at) noexcept:
    while is_digit(at[0]):
        at += 1
    return at


@cython.final
cdef class Program:
    """Raises `ParseError` if the text is no FlatZinc."""

    cdef readonly list variables, constraints, outputs
    cdef readonly object objective
    cdef readonly int sense  # 1 to minimise, -1 to maximise

    cdef str file
    cdef bytes text
    cdef Text start, end, line_start  # of the current token, and of its line
    cdef Token kind
    cdef int line
    cdef dict symbols

    def __cinit__(self, str file, bytes text not None):
        self.file, self.text, self.line, self.symbols = file, text, 1, {"true": True, "false": False}
        self.variables, self.constraints, self.outputs = [], [], []
        self.start = self.end = self.line_start = text  # bytes end in a NUL, which stops every look-ahead
        self.advance()
        self.parse()
        self.symbols = self.text = None

    cdef int parse(self) except -1:
        while not self.accept("solve"):
            if self.kind == END:
                self.fail("the file ends without a solve item; it may have been cut short")
            if self.accept("predicate"):
                while self.kind != END and not self.is_at(";"):
                    self.advance()
            elif self.accept("constraint"):
                line, name = self.line, self.name()
                self.expect("(")
                self.constraints.append(new_call(name, self.items(")", 1, False), line))
                self.annotations()
            else:
                self.declaration()
            self.expect(";")
            PyErr_CheckSignals()
        self.annotations()
        if not self.accept("satisfy"):
            if not self.is_at("minimize") and not self.is_at("maximize"):
                self.expected("satisfy, minimize or maximize")
            self.sense = 1 if self.name() == "minimize" else -1
            self.objective = self.expression(0, False)
            if not isinstance(self.objective, (int, Var)):
                self.fail("the objective must be an integer")
        self.expect(";")
        if self.kind != END:
            self.expected("the end of the file after the solve item")
        return 0

    cdef int declaration(self) except -1:
        line, length = self.line, None
        if self.accept("array"):
            self.expect("[")
            indices = self.index_set()
            if not isinstance(indices, range) or (indices and indices.start != 1):
                self.fail("an array is indexed from 1")
            length = max(indices.stop - 1, 0) if indices else 0
            self.expect("]")
            self.expect("of")
        is_var = self.accept("var")
        kind, domain = self.declared_type()
        self.expect(":")
        name = self.name()
        if kind == "float" or (kind == "set" and is_var):
            raise ParseError(self.file, line, 0, f"{name} is a {kind}{' variable' * is_var}, which is not supported")
        if name in self.symbols:
            self.fail(f"{name} is declared twice")
        annotations = self.annotations()
        if is_var and length is None and not self.is_at("="):
            value = self.new_variable(name, line, kind == "bool", domain)
        else:
            self.expect("=")
            value = self.expression(0, False)
            self.check_value(name, line, value, kind, length, domain)
        self.symbols[name] = value
        for annotation in annotations:
            self.note_output(name, value, annotation)

    cdef tuple declared_type(self):
        if self.accept("set"):
            self.expect("of")
            return ("float" if self.is_at("set") or self.declared_type()[0] == "float" else "set"), None
        if self.is_at("bool") or self.is_at("int") or self.is_at("float"):
            return self.name(), None
        if self.kind != INTEGER and self.kind != FLOAT and not self.is_at("{"):
            self.expected("a declaration, a constraint or a solve item")
        value = self.expression(0, True)
        if isinstance(value, float):
            return "float", None
        if not isinstance(value, IntSet):
            self.expected("'..'")
        return "int", value.domain

    cdef Var new_variable(self, str name, int line, bint is_bool, domain):
        cdef Var var = Var.__new__(Var)
        var.name, var.line, var.is_bool, var.low, var.high = name, line, is_bool, -math.inf, math.inf
        if is_bool:
            var.low, var.high = 0, 1
        elif domain is not None:
            var.low, var.high = (domain[0], next(reversed(domain))) if domain else (1, 0)
            var.values = None if isinstance(domain, range) else domain
        self.variables.append(var)
        return var

    cdef int check_value(self, str name, int line, value, str kind, length, domain) except -1:
        if isinstance(value, list) != (length is not None) or (length is not None and len(value) != length):
            self.fail(f"the value of {name} does not have the declared size")
        for item in value if isinstance(value, list) else [value]:
            if kind_of(item) != kind:
                self.fail(f"the value of {name} is not of type {kind}")
            if domain is not None:
                self.constraints.append(new_call("set_in", [item, IntSet(domain)], line))

    cdef int note_output(self, str name, value, annotation) except -1:
        if not isinstance(annotation, Call) or annotation.name not in ("output_var", "output_array"):
            return 0
        ranges = None
        if isinstance(value, list):
            sets = annotation.arguments[0] if annotation.arguments else None
            if not isinstance(sets, list) or not sets or not all([isinstance(each, IntSet) for each in sets]):
                self.fail(f"output_array of {name} needs a list of index sets")
            ranges = [each.domain for each in sets]
        if all([kind_of(item) != "set" for item in (value if ranges else [value])]):
            self.outputs.append(Output(name, value, ranges))

    cdef list annotations(self):
        annotations = []
        while self.accept("::"):
            annotations.append(self.expression(0, True))
        return annotations

    cdef object expression(self, int depth, bint lenient):
        """`lenient` is for annotations, which may hold floats, strings, calls and unknown names."""
        if depth > DEEPEST:
            self.fail(f"brackets are nested more than {MAX_NESTING} deep")
        if self.kind == INTEGER:
            low = self.integer()
            if not self.accept(".."):
                return low
            if self.kind == FLOAT and lenient:
                return self.expression(depth + 1, True)
            return IntSet(range(low, self.integer() + 1))
        if self.kind == NAME:
            return self.reference(depth, lenient)
        if self.accept("["):
            return self.items("]", depth + 1, lenient)
        if self.accept("{"):
            items = self.items("}", depth + 1, lenient)
            if all([type(item) is int for item in items]):
                return IntSet(sorted(set(items)))
            return 0.0 if lenient else self.fail("a set must list integers")
        if self.kind == FLOAT:
            if not lenient:
                self.fail(f"{self.token()[:30]} is a float, which is not supported")
            self.advance()
            if self.accept(".."):
                self.expression(depth + 1, True)
            return 0.0
        if self.kind != STRING or not lenient:
            self.expected("a value")
        self.advance()
        return 0.0

    cdef object reference(self, int depth, bint lenient):
        cdef int line = self.line
        name = PyUnicode_DecodeASCII(self.start, self.end - self.start, NULL)
        value = self.symbols.get(name)
        if not lenient and value is None:
            self.fail(f"{name} is not declared")
        self.advance()
        if lenient and self.accept("("):
            return new_call(name, self.items(")", depth + 1, True), line)
        value = new_call(name, [], line) if value is None else value
        if self.accept("["):
            index = self.integer()
            if not isinstance(value, list) or not 1 <= index <= len(value):
                self.fail(f"{name} has no element {index}")
            self.expect("]")
            return value[index - 1]
        return value

    cdef list items(self, Text closer, int depth, bint lenient):
        items = []
        while not self.accept(closer):
            items.append(self.expression(depth, lenient))
            if not self.is_at(closer):
                self.expect(",")
        return items

    cdef object index_set(self):
        value = self.expression(0, False)
        return value.domain if isinstance(value, IntSet) else self.expected("an index set")

    cdef object integer(self):
        cdef long long small = 0
        cdef Text at = self.start + (not is_digit(self.start[0]))
        if self.kind != INTEGER:
            self.expected("an integer")
        if self.end - at < 18 and skip_digits(at) == self.end:
            while at < self.end:
                small, at = 10 * small + (at[0] - c"0"), at + 1
            value = -small if self.start[0] == c"-" else small
        else:
            text = self.token()
            value = int(text, 0 if "x" in text or "o" in text else 10) if len(text) < 100 else MAX_FLATZINC_INTEGER
            if abs(value) >= MAX_FLATZINC_INTEGER:
                self.fail("an integer has more than 128 bits")
        self.advance()
        return value

    cdef str name(self):
        if self.kind != NAME:
            self.expected("a name")
        word = PyUnicode_DecodeASCII(self.start, self.end - self.start, NULL)
        self.advance()
        return word

    cdef str token(self):
        return self.start[:self.end - self.start].decode("utf-8", "replace")

    cdef int advance(self) except -1:
        cdef Text at = self.end, stop, line_start = self.line_start
        cdef int line = self.line
        while True:
            stop = at + 1
            if at[0] == c"%":
                stop = at + strcspn(at, "\n")
            elif at[0] == c"/" and at[1] == c"*" and strstr(at + 2, "*/"):
                stop = strstr(at + 2, "*/") + 2
            elif at[0] != c" " and not c"\t" <= at[0] <= c"\r":
                break
            while at < stop:
                at += 1
                if (at - 1)[0] == c"\n":
                    line, line_start = line + 1, at
        if at[0] == 0:
            self.kind, self.end = END, self.start  # an error then names the last token's place
            return 0
        self.start, self.line, self.line_start = at, line, line_start
        self.end = self.token_end(at)
        return 0

    cdef Text token_end(self, Text at) except NULL:
        cdef Text digits = at + (at[0] == c"-" or at[0] == c"+")
        if is_letter(at[0]):
            self.kind = NAME
            while is_letter(at[0]) or is_digit(at[0]):
                at += 1
            return at
        if is_digit(digits[0]):
            return self.number_end(digits)
        self.kind = MARK
        if (at[0] == c"." or at[0] == c":") and at[1] == at[0]:
            return at + 2
        if strchr("[](){},:;=", at[0]):
            return at + 1
        if at[0] == c'"':
            self.kind, at = STRING, at + 1
            while at[0] and at[0] != c'"' and at[0] != c"\n":
                at += 2 if at[0] == c"\\" and at[1] and at[1] != c"\n" else 1
            if at[0] == c'"':
                return at + 1
        found = self.start[:min(strlen(self.start), <size_t>4)].decode("utf-8", "replace")
        self.fail("this comment is never closed" if found.startswith("/*") else f"unexpected character {found[0]!r}")

    cdef Text number_end(self, Text at) noexcept:
        cdef Text exponent, allowed = NULL
        self.kind = INTEGER
        if at[0] == c"0" and (at[1] == c"x" or at[1] == c"o"):
            allowed = <Text>"0123456789abcdefABCDEF" if at[1] == c"x" else <Text>"01234567"
        if allowed and strspn(at + 2, allowed):
            return at + 2 + strspn(at + 2, allowed)
        at = skip_digits(at)
        if at[0] == c"." and is_digit(at[1]):
            self.kind, at = FLOAT, skip_digits(at + 1)
        if at[0] | 32 == c"e":
            exponent = at + 1 + (at[1] == c"+" or at[1] == c"-")
            if is_digit(exponent[0]):
                self.kind, at = FLOAT, skip_digits(exponent)
        return at

    cdef inline bint is_at(self, Text word) noexcept:
        return <size_t>(self.end - self.start) == strlen(word) and strncmp(self.start, word, strlen(word)) == 0

    cdef inline bint accept(self, Text word) except -1:
        return self.is_at(word) and self.advance() == 0

    cdef inline int expect(self, Text word) except -1:
        return 0 if self.accept(word) else self.expected(repr(word.decode()))

    cdef int expected(self, str what) except -1:
        if self.kind == END:
            self.fail(f"the file ends where {what} should follow; it may have been cut short")
        return self.fail(f"expected {what}, found {self.token()[:30]!r}")

    cdef int fail(self, str cause) except -1:
        column = len(self.line_start[:self.start - self.line_start].decode("utf-8", "replace")) + 1
        raise ParseError(self.file, self.line, column, cause)


cpdef str kind_of(value):
    if type(value) is Var:
        return "bool" if (<Var>value).is_bool else "int"
    if type(value) is int or type(value) is bool:
        return "int" if type(value) is int else "bool"
    return "set" if type(value) is IntSet else "array"
