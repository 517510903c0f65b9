"""Reads a FlatZinc file, and prints its solutions as the FlatZinc specification asks."""

import contextlib
from collections.abc import Iterator
from typing import Any

from pbenc._core.io.fzn import Program, Var, kind_of
from pbenc._core.model.lowering import Infeasible
from pbenc.errors import ParseError
from pbenc.flatzinc.compiler import compile_program
from pbenc.limits import decimal_text
from pbenc.model.lowering import Lowered, finite_bounds
from pbenc.model.unbounded import Unbounded


class FlatZinc:
    def __init__(self, file: str, text: bytes, pinned: bool = False) -> None:
        self.file, self.text, self._program = file, text, Program(file, text)
        self.store = compile_program(self._program, file, pinned)

    def named(self) -> dict[str, Any]:
        """The expression of each variable, and of each output that is none."""

        def expression(item: Any) -> Any:
            return item.expression if isinstance(item, Var) else self.store.integer(self.store.variable(item))

        named = {var.name: var.expression for var in self._program.variables}
        for name, value, ranges in self._program.outputs:
            named.setdefault(name, list(map(expression, value)) if ranges else expression(value))
        return named

    def lower(self, **options: bool) -> Lowered:
        outputs = (item for _, value, ranges in self._program.outputs for item in (value if ranges else [value]))
        shown = [item.expression.ref for item in outputs if type(item) is Var]
        with self._locating_unbounded():
            lowered = Lowered(self.store, shown, **options)
        lowered.problem.source = self.file
        return lowered

    def check_bounds(self) -> None:
        if any(var.expression.low is None or var.expression.high is None for var in self._program.variables):
            with self._locating_unbounded(), contextlib.suppress(Infeasible):
                finite_bounds(self.store.copy(), may_cap=True)

    @contextlib.contextmanager
    def _locating_unbounded(self) -> Iterator[None]:
        try:
            yield
        except Unbounded as error:
            lines = (var.line for var in self._program.variables if var.expression.ref == error.args[1])
            raise ParseError(self.file, next(lines, 0), 0, str(error)) from None

    def format(self, values: list[int]) -> str:
        def show(item: Any) -> str:
            value = values[item.expression.ref] if type(item) is Var else item
            return ("true" if value else "false") if kind_of(item) == "bool" else decimal_text(value)

        lines = []
        for name, value, ranges in self._program.outputs:
            if ranges is None:
                lines.append(f"{name} = {show(value)};\n")
            else:
                indices = "".join(f"{each[0]}..{each[-1]}, " if each else "1..0, " for each in ranges)
                lines.append(f"{name} = array{len(ranges)}d({indices}[{', '.join(map(show, value))}]);\n")
        return "".join(lines)
