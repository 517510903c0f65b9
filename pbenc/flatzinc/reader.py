"""Reads a FlatZinc file, and prints its solutions as the FlatZinc specification asks."""

from typing import Any

from pbenc.flatzinc.compiler import Compiler
from pbenc.flatzinc.syntax import Output, Parser, kind_of
from pbenc.limits import decimal_text
from pbenc.model.expressions import flatten
from pbenc.model.results import read_values


class FlatZinc:
    def __init__(self, file: str, text: bytes) -> None:
        program = Parser(file, text).parse()
        self._outputs = program.outputs
        self._compiler = Compiler(program, file)
        self.problem = self._compiler.compile()
        self.builder = self._compiler.builder
        self.named: dict[str, Any] = {var.name: self._compiler.values[var] for var in program.variables}
        for output in self._outputs:
            self.named.setdefault(output.name, self._expressions(output))

    def _expressions(self, output: Output) -> Any:
        expression = self._compiler.expression
        return [*map(expression, output.value)] if output.ranges else expression(output.value)

    def shown_variables(self) -> list[int]:
        """The problem's variables that decide what is printed."""
        shown = flatten([self.named[output.name] for output in self._outputs])
        return sorted({abs(lit) for each in shown for lit in self.builder.expand(each.linear())[0]})

    def format(self, values: bytearray) -> str:
        def show(item: Any) -> str:
            value = read_values(self.builder, values, self._compiler.expression(item))
            return ("true" if value else "false") if kind_of(item) == "bool" else decimal_text(value)

        lines = []
        for name, value, ranges in self._outputs:
            if ranges is None:
                lines.append(f"{name} = {show(value)};\n")
            else:
                indices = "".join(f"{each[0]}..{each[-1]}, " if each else "1..0, " for each in ranges)
                lines.append(f"{name} = array{len(ranges)}d({indices}[{', '.join(map(show, value))}]);\n")
        return "".join(lines)
