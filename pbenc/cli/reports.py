"""Solver output, in the manner of the pseudo-Boolean competition or of FlatZinc."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from pbenc.cli.streams import standard_output
from pbenc.encoder.files import writing
from pbenc.formats.reading import Instance
from pbenc.limits import MAX_UNUSED_IDS, decimal_text
from pbenc.problem.problem import Problem
from pbenc.solvers.answer import Status

if TYPE_CHECKING:
    from pbenc.formats.programs import Programs
    from pbenc.model.lowering import Lowered

_NAMES_PER_LINE = 12


def write_out(text: str) -> None:
    """As UTF-8 whatever the locale, since names come from the file."""
    with writing(standard_output()) as write:
        write(text.encode())


class OpbReport:
    """`found` gives the text to print at once for a solution; `ending`, the text to print if the run ends now."""

    def __init__(self, problem: Problem, statistics: bool = False, print_each: bool = False) -> None:
        self.problem, self._statistics, self._start = problem, statistics, time.monotonic()
        self._print_each = print_each
        self.best: bytearray | None = None
        self.count, self.scale = 0, problem.objective.scale if problem.objective else 1

    def found(self, values: bytearray) -> str:
        self.best, self.count = values, self.count + 1
        goal = self.problem.objective
        text = f"o {decimal_text(goal.value(values), self.scale)}\n" if goal else ""
        return text + " ".join(["v", *self.assignments(values)]) + "\n" if self._print_each else text

    def ending(self, status: Status, exhausted: bool = False) -> str:
        lines = [f"c {name} {value}" for name, value in self.statistics().items()]
        lines.append(f"s {'OPTIMUM FOUND' if status == 'OPTIMUM' else status}")
        if self.best is not None and not self._print_each:
            names = self.assignments(self.best)
            lines += [
                " ".join(["v", *names[i : i + _NAMES_PER_LINE]]) for i in range(0, len(names) or 1, _NAMES_PER_LINE)
            ]
        return "".join(f"{line}\n" for line in lines)

    def assignments(self, best: bytearray) -> list[str]:
        problem = self.problem
        values = {name: value for name, value in zip(problem.names, best, strict=True) if name is not None}
        if problem.declared and problem.declared - len(values) <= MAX_UNUSED_IDS:
            values = {f"x{number}": 0 for number in range(1, problem.declared + 1)} | values
        return [_word(name) if value else f"-{_word(name)}" for name, value in values.items()]

    def exit_code(self, status: Status) -> int:
        return {"SATISFIABLE": 10, "UNSATISFIABLE": 20, "OPTIMUM": 30, "UNKNOWN": 0}[status]

    def statistics(self) -> dict[str, str]:
        if not self._statistics:
            return {}
        figures = {"nSolutions": str(self.count), "solveTime": f"{time.monotonic() - self._start:.3f}"}
        if self.problem.objective and self.best is not None:
            figures["objective"] = decimal_text(self.problem.objective.value(self.best), self.scale)
        return figures


def _word(name: str) -> str:
    return f'"{name}"' if name[0] in "-~" or " " in name or not name.isprintable() else name


class DimacsReport(OpbReport):
    """Literals and a 0, or for MaxSAT a string of 0 and 1, which ids with wide gaps would make too long."""

    def assignments(self, best: bytearray) -> list[str]:
        problem = self.problem
        values = best[1 : problem.numbered + 1]
        if problem.dialect == "wcnf" and not problem.ids:
            return [values.translate(b"01".ljust(256)).decode()]
        return [*(f"{'-' * (not value)}{problem.dimacs_id(var)}" for var, value in enumerate(values, 1)), "0"]


class ProgramsReport(OpbReport):
    """A number is given as `name=value`, in the file's units."""

    def __init__(self, programs: Programs, lowered: Lowered, statistics: bool, print_each: bool) -> None:
        super().__init__(lowered.problem, statistics, print_each)
        self._variables, self._scales, self._lowered = programs.variables, programs.scales, lowered

    def assignments(self, best: bytearray) -> list[str]:
        values, words = self._lowered.values(best), []
        for name, variable in self._variables.items():
            value, is_boolean = values[variable.ref], hasattr(type(variable), "lit")
            number = decimal_text(value, self._scales.get(name, 1))
            words.append(f"{'-' * (not value)}{_word(name)}" if is_boolean else f"{_word(name)}={number}")
        return words


class FlatZincReport(OpbReport):
    def __init__(self, instance: Instance, statistics: bool = False, print_each: bool = False) -> None:
        super().__init__(instance.problem, statistics, print_each)
        self._instance, self._solution = instance, ""

    def found(self, values: bytearray) -> str:
        self.best, self.count = values, self.count + 1
        flatzinc, lowered = self._instance.flatzinc, self._instance.lowered
        assert flatzinc and lowered
        self._solution = f"{flatzinc.format(lowered.values(values))}----------\n"
        return self._solution if self._print_each else ""

    def ending(self, status: Status, exhausted: bool = False) -> str:
        text = "" if self._print_each else self._solution
        if status in ("UNSATISFIABLE", "UNKNOWN"):
            text += f"====={status}=====\n"
        elif exhausted or status == "OPTIMUM":
            text += "==========\n"
        if figures := self.statistics():
            text += "".join(f"%%%mzn-stat: {name}={value}\n" for name, value in figures.items()) + "%%%mzn-stat-end\n"
        return text

    def exit_code(self, status: Status) -> int:
        return 0


def report_for(instance: Instance, statistics: bool = False, print_each: bool = False) -> OpbReport:
    if instance.flatzinc:
        return FlatZincReport(instance, statistics, print_each)
    if instance.programs and instance.lowered:
        return ProgramsReport(instance.programs, instance.lowered, statistics, print_each)
    is_dimacs = instance.problem.dialect != "opb" and not instance.problem.aliases
    return (DimacsReport if is_dimacs else OpbReport)(instance.problem, statistics, print_each)
