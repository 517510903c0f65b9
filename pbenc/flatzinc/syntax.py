"""Parses FlatZinc into variables and calls. Parameters and aliases are replaced by their values on the way."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NoReturn

from pbenc.errors import ParseError
from pbenc.limits import MAX_FLATZINC_INTEGER, MAX_NESTING
from pbenc.model.integers import Domain

_TOKEN = re.compile(
    r"""(?:\s+|%[^\n]*|/\*[\s\S]*?\*/)
      | (?P<name>[A-Za-z_][A-Za-z0-9_]*)
      | (?P<float>[-+]?[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+))
      | (?P<int>[-+]?(?:0x[0-9A-Fa-f]+|0o[0-7]+|[0-9]+))
      | (?P<string>"(?:[^"\\\n]|\\.)*")
      | (?P<mark>\.\.|::|[\[\](){},:;=])
      | (?P<other>/\*|.)""",
    re.VERBOSE,
)


@dataclass(eq=False)
class Var:
    """`low` and `high` are infinite until a declaration or a constraint bounds them."""

    name: str
    line: int
    is_bool: bool = False
    low: Any = -math.inf
    high: Any = math.inf
    values: Domain | None = None  # as declared, if that has holes


class IntSet(NamedTuple):
    domain: Domain


class Call(NamedTuple):
    """A constraint or an annotation. An argument is an int, bool, `Var`, `IntSet`, or a list of those."""

    name: str
    arguments: list[Any]
    line: int


class Output(NamedTuple):
    name: str
    value: Any
    ranges: list[Domain] | None  # the index sets of an array


@dataclass
class Program:
    variables: list[Var] = field(default_factory=list)
    constraints: list[Call] = field(default_factory=list)
    outputs: list[Output] = field(default_factory=list)
    objective: Any = None
    sense: int = 0  # 1 to minimise, -1 to maximise


class Parser:
    def __init__(self, file: str, text: bytes) -> None:
        self._file, self._text = file, text.decode("utf-8", "replace")
        self._tokens = (match for match in _TOKEN.finditer(self._text) if match.lastgroup)
        self._kind = self._token = ""
        self._position, self._line = 0, 1
        self._symbols: dict[str, Any] = {"true": True, "false": False}
        self._program = Program()
        self._advance()

    def parse(self) -> Program:
        while not self._accept("solve"):
            if not self._kind:
                self._fail("the file ends without a solve item; it may have been cut short")
            if self._accept("predicate"):
                while self._kind and self._token != ";":
                    self._advance()
            elif self._accept("constraint"):
                line, name = self._line, self._name()
                self._expect("(")
                self._program.constraints.append(Call(name, self._items(")", 1, False), line))
                self._annotations()
            else:
                self._declaration()
            self._expect(";")
        self._annotations()
        if not self._accept("satisfy"):
            if self._token not in ("minimize", "maximize"):
                self._expected("satisfy, minimize or maximize")
            self._program.sense = 1 if self._advance() == "minimize" else -1
            self._program.objective = self._expression(0, False)
            if not isinstance(self._program.objective, int | Var):
                self._fail("the objective must be an integer")
        self._expect(";")
        if self._kind:
            self._expected("the end of the file after the solve item")
        return self._program

    def _declaration(self) -> None:
        line, length = self._line, None
        if self._accept("array"):
            self._expect("[")
            indices = self._set()
            if not isinstance(indices, range) or (indices and indices.start != 1):
                self._fail("an array is indexed from 1")
            length = max(indices.stop - 1, 0) if indices else 0
            self._expect("]")
            self._expect("of")
        is_var = self._accept("var")
        kind, domain = self._type()
        self._expect(":")
        name = self._name()
        if kind == "float" or (kind == "set" and is_var):
            raise ParseError(self._file, line, 0, f"{name} is a {kind}{' variable' * is_var}, which is not supported")
        if name in self._symbols:
            self._fail(f"{name} is declared twice")
        annotations = self._annotations()
        if is_var and length is None and self._token != "=":
            value: Any = self._new_variable(name, line, kind == "bool", domain)
        else:
            self._expect("=")
            value = self._expression(0, False)
            self._check_value(name, line, value, kind, length, domain)
        self._symbols[name] = value
        for annotation in annotations:
            self._note_output(name, value, annotation)

    def _type(self) -> tuple[str, Domain | None]:
        if self._accept("set"):
            self._expect("of")
            return ("float" if self._token == "set" or self._type()[0] == "float" else "set"), None
        if self._token in ("bool", "int", "float"):
            return self._advance(), None
        if self._kind != "int" and self._kind != "float" and self._token != "{":
            self._expected("a declaration, a constraint or a solve item")
        value = self._expression(0, True)
        if isinstance(value, float):
            return "float", None
        if not isinstance(value, IntSet):
            self._expected("'..'")
        return "int", value.domain

    def _new_variable(self, name: str, line: int, is_bool: bool, domain: Domain | None) -> Var:
        var = Var(name, line, is_bool)
        if is_bool:
            var.low, var.high = 0, 1
        elif domain is not None:
            var.low, var.high = (domain[0], domain[-1]) if domain else (1, 0)
            var.values = None if isinstance(domain, range) else domain
        self._program.variables.append(var)
        return var

    def _check_value(
        self, name: str, line: int, value: Any, kind: str, length: int | None, domain: Domain | None
    ) -> None:
        if isinstance(value, list) != (length is not None) or (length is not None and len(value) != length):
            self._fail(f"the value of {name} does not have the declared size")
        for item in value if isinstance(value, list) else [value]:
            if kind_of(item) != kind:
                self._fail(f"the value of {name} is not of type {kind}")
            if domain is not None:
                self._program.constraints.append(Call("set_in", [item, IntSet(domain)], line))

    def _note_output(self, name: str, value: Any, annotation: Any) -> None:
        if not isinstance(annotation, Call) or annotation.name not in ("output_var", "output_array"):
            return
        ranges = None
        if isinstance(value, list):
            sets = annotation.arguments[0] if annotation.arguments else None
            if not isinstance(sets, list) or not sets or not all(isinstance(each, IntSet) for each in sets):
                self._fail(f"output_array of {name} needs a list of index sets")
            ranges = [each.domain for each in sets]
        if all(kind_of(item) != "set" for item in (value if ranges else [value])):
            self._program.outputs.append(Output(name, value, ranges))

    def _annotations(self) -> list[Any]:
        annotations = []
        while self._accept("::"):
            annotations.append(self._expression(0, True))
        return annotations

    def _expression(self, depth: int, lenient: bool) -> Any:
        """`lenient` is for annotations, which may hold floats, strings, calls and unknown names."""
        if depth > MAX_NESTING:
            self._fail(f"brackets are nested more than {MAX_NESTING} deep")
        if self._kind == "int":
            low = self._integer()
            if not self._accept(".."):
                return low
            return self._expression(depth + 1, True) if self._kind == "float" and lenient else self._range(low)
        if self._kind == "name":
            return self._reference(depth, lenient)
        if self._accept("["):
            return self._items("]", depth + 1, lenient)
        if self._accept("{"):
            items = self._items("}", depth + 1, lenient)
            if all(type(item) is int for item in items):
                return IntSet(sorted(set(items)))
            return 0.0 if lenient else self._fail("a set must list integers")
        if self._kind == "float":
            if not lenient:
                self._fail(f"{self._token[:30]} is a float, which is not supported")
            self._advance()
            if self._accept(".."):
                self._expression(depth + 1, True)
            return 0.0
        return self._advance() if self._kind == "string" and lenient else self._expected("a value")

    def _range(self, low: int) -> IntSet:
        return IntSet(range(low, self._integer() + 1))

    def _reference(self, depth: int, lenient: bool) -> Any:
        line, name = self._line, self._token
        if not lenient and name not in self._symbols:
            self._fail(f"{name} is not declared")
        self._advance()
        if lenient and self._accept("("):
            return Call(name, self._items(")", depth + 1, True), line)
        value = self._symbols.get(name, Call(name, [], line))
        if self._accept("["):
            index = self._integer()
            if not isinstance(value, list) or not 1 <= index <= len(value):
                self._fail(f"{name} has no element {index}")
            self._expect("]")
            return value[index - 1]
        return value

    def _items(self, closer: str, depth: int, lenient: bool) -> list[Any]:
        items = []
        while not self._accept(closer):
            items.append(self._expression(depth, lenient))
            if self._token != closer:
                self._expect(",")
        return items

    def _set(self) -> Domain:
        value = self._expression(0, False)
        return value.domain if isinstance(value, IntSet) else self._expected("an index set")

    def _integer(self) -> int:
        if self._kind != "int":
            self._expected("an integer")
        text = self._token
        value = int(text, 0 if "x" in text or "o" in text else 10) if len(text) < 100 else MAX_FLATZINC_INTEGER
        if abs(value) >= MAX_FLATZINC_INTEGER:
            self._fail("an integer has more than 128 bits")
        self._advance()
        return value

    def _name(self) -> str:
        return self._advance() if self._kind == "name" else self._expected("a name")

    def _advance(self) -> str:
        passed, match = self._token, next(self._tokens, None)
        self._kind, self._token = (match.lastgroup or "", match[0]) if match else ("", "")
        if match:
            self._line += self._text.count("\n", self._position, match.start())
            self._position = match.start()
        if self._kind == "other":
            self._fail(
                "this comment is never closed" if self._token == "/*" else f"unexpected character {self._token!r}"
            )
        return passed

    def _accept(self, token: str) -> bool:
        return self._token == token and bool(self._advance())

    def _expect(self, token: str) -> None:
        if not self._accept(token):
            self._expected(repr(token))

    def _expected(self, what: str) -> NoReturn:
        if not self._kind:
            self._fail(f"the file ends where {what} should follow; it may have been cut short")
        self._fail(f"expected {what}, found {self._token[:30]!r}")

    def _fail(self, cause: str) -> NoReturn:
        column = self._position - self._text.rfind("\n", 0, self._position)
        raise ParseError(self._file, self._line, column, cause)


def kind_of(value: Any) -> str:
    if isinstance(value, Var):
        return "bool" if value.is_bool else "int"
    return {bool: "bool", int: "int", IntSet: "set"}.get(type(value), "array")
