"""States LP and MPS files in a model, beside the rows of any other files."""

import contextlib
import itertools
import math
from array import array
from collections.abc import Iterator, Sequence
from typing import Any

from pbenc._core.model.expressions import BoolVar, weighted_sum
from pbenc._core.model.lowering import Infeasible
from pbenc._core.rows import Rows, WrittenRow
from pbenc.errors import ParseError
from pbenc.formats.joining import check_names, second_objective
from pbenc.formats.linear_program import LinearProgram
from pbenc.model.lowering import Lowered, finite_bounds
from pbenc.model.model import model_of_problem
from pbenc.model.objective import Goal, with_objective
from pbenc.model.unbounded import Unbounded
from pbenc.problem.problem import Problem


class Programs:
    """A variable that is continuous in its file is `scales[name]` times as large in `variables`."""

    def __init__(self, base: Problem, programs: Sequence[LinearProgram]) -> None:
        self.model = model_of_problem(base)
        self.variables: dict[str, Any] = dict(self.model.variables)
        self.scales: dict[str, int] = {}
        self._store = self.model._store
        self._origins: dict[int, tuple[LinearProgram, int]] = {}  # by variable without a bound: its column
        self.source = max(programs, key=lambda program: bool(program.objective.lits)).source
        base.source = base.source or self.source
        base.files.append((len(base.rows), " or ".join(program.source for program in programs)))
        for program in programs:
            check_names(program.source, (column.name for column in program.columns.values()), base.aliases)
            self._add(program)
        self.has_objective = bool(self._store.objective)
        if self._origins and not self.has_objective:
            self.model.minimize(0)  # so that a variable may stop where it helps no row

    def lower(self, **options: bool) -> Lowered:
        with self._naming_unbounded():
            return Lowered(self._store, (), **options)

    def lower_all(self) -> Lowered:
        """Solutions differ in a variable that is not continuous, or that an equation defines."""
        shown = [each.ref for each in self.variables.values() if each.ref not in self._store.continuous]
        with self._naming_unbounded():
            return Lowered(with_objective(self._store, None), shown)

    def check_bounds(self) -> None:
        if self._origins:
            with self._naming_unbounded(), contextlib.suppress(Infeasible):
                finite_bounds(self._store.copy(), may_cap=True)

    @contextlib.contextmanager
    def _naming_unbounded(self) -> Iterator[None]:
        try:
            yield
        except Unbounded as error:
            _, var, side = error.args
            program, column = self._origins.get(var) or next(iter(self._origins.values()))
            cause = f"is unbounded: it has no {side} bound, and none was found to follow; give it one among the bounds"
            raise program.refusal(column, cause) from None

    def _add(self, program: LinearProgram) -> None:
        scales, steps = _scales_of(program)
        known = self.model.variables
        variables = {
            index: self._variable(program, index, scales.get(index, 1), known)
            for index, column in program.columns.items()
            if column.name is not None
        }
        for index, *factors in program.products:
            for factor in factors:
                if not program.columns[factor].is_integer:
                    raise program.refusal(factor, "is continuous, and a factor must be an integer")
            product = self.model.product(*map(variables.__getitem__, factors))
            variables[index] = self._store.integer(self._store.variable(product))
        for index, line in program.rows.conditions().items():
            if not program.columns[index].is_integer or not isinstance(variables[index], BoolVar):
                raise program.refusal(index, "is the indicator of this row, so it must be binary", line)
        scales = {index: scale for index, scale in scales.items() if scale > 1}
        rows = _rescaled_rows(program.rows, scales) if scales else program.rows
        rows.relabel(array("i", [0, *(variables[index].ref for index in program.columns)]))
        self._store.rows.extend(rows)
        for kind, members, line in program.sets:
            if len(set(members)) < len(members):
                raise ParseError(program.source, line, 0, "this special ordered set has a variable twice")
            self._add_set(kind, [variables[index] != 0 for index in members])
        objective, factor = _rescaled(program.objective, scales)
        if objective.lits or objective.bound:
            if self._store.objective:
                raise second_objective(program.source)
            total = weighted_sum(map(variables.get, objective.lits), objective.weights) - objective.bound
            self._store.objective = Goal(*self._store.parts(total), program.sense, program.scale * factor)
        self._store.continuous.update({variables[index].ref: step for index, step in steps.items()})

    def _variable(self, program: LinearProgram, index: int, scale: int, known: dict[str, Any]) -> Any:
        name, least, most, is_integer, is_semi, _ = program.columns[index]
        assert name is not None
        low = None if least is None else math.ceil(least * scale)
        high = None if most is None else math.floor(most * scale)
        is_continuous = not is_integer and (scale > 1 or low is None or low != high or is_semi)
        if is_semi:
            inner, low, high = (low, high), low and min(low, 0), high and max(high, 0)
        if known and name in known:
            variable = self.variables.get(name, known[name])
            if is_continuous or name in self.scales:
                raise program.refusal(index, "is continuous, so no other file may constrain it")
            if _is_below(low, variable.low) or _is_below(_negated(high), _negated(variable.high)):
                ends = ["" if end is None else end for end in (low, high, variable.low, variable.high)]
                raise program.refusal(index, "is {}..{} here, and {}..{} in another file".format(*ends))
        elif low is not None and high is not None and low >= 0 and high <= 1 and scale == 1:
            variable = self._declare(name, self._store.new_bool(name, pinned=True), scale)
        else:
            top = high if low is None or high is None else max(low, high)
            variable = self._declare(name, self._store.new_int(low, top, name), scale)
            if low is None or high is None:
                self._origins[variable.ref] = program, index
        if is_continuous:
            self.scales[name] = scale
        if (low, high) != (variable.low, variable.high):
            self.model.add(_between(variable, low, high))
        if is_semi:
            self.model.add(_between(variable, *inner), when=variable != 0)
        return variable

    def _declare(self, name: str, variable: Any, scale: int) -> Any:
        self.variables[name] = variable
        self.model._declare(name, variable / scale if scale > 1 else variable)
        return variable

    def _add_set(self, kind: int, are_used: list[Any]) -> None:
        """At most `kind` members are not 0, and two must be neighbours."""
        used = weighted_sum(are_used)
        self.model.add(used <= kind)
        if kind == 2:
            self.model.add(used - weighted_sum(a & b for a, b in itertools.pairwise(are_used)) <= 1)


def _scales_of(program: LinearProgram) -> tuple[dict[int, int], dict[int, int]]:
    if all(column.is_integer for column in program.columns.values()):
        return {}, {}
    from pbenc.formats.integrality import scales_of

    return scales_of(program)


def _between(variable: Any, low: int | None, high: int | None) -> list[Any]:
    sides = []
    if low is not None:
        sides.append(variable >= low)
    if high is not None:
        sides.append(variable <= high)
    return sides


def _negated(end: int | None) -> int | None:
    return end and -end


def _is_below(low: int | None, other: int | None) -> bool:
    return other is not None and (low is None or low < other)


def _rescaled(row: WrittenRow, scales: dict[int, int]) -> tuple[WrittenRow, int]:
    """Over the columns' units; and the least factor that keeps its weights whole."""
    terms = [(weight, scales.get(column, 1)) for column, weight in zip(row.lits, row.weights, strict=True)]
    factor = math.lcm(*{scale // math.gcd(weight, scale) for weight, scale in terms})
    return row._replace(weights=[weight * factor // scale for weight, scale in terms], bound=row.bound * factor), factor


def _rescaled_rows(rows: Rows, scales: dict[int, int]) -> Rows:
    rescaled = Rows()
    for index in range(len(rows)):
        row = rows[index]
        rescaled.append(*(row if scales.keys().isdisjoint(row.lits) else _rescaled(row, scales)[0]))
    return rescaled
