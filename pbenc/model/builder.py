"""Turns variables and comparisons into the literals and rows of a `Problem`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from pbenc._core import tuning
from pbenc.errors import InvalidConstraintError
from pbenc.model.expressions import COMPARE, Comparison, Expr, IntVar, Linear, Truth, Variable, is_bool
from pbenc.problem.problem import Problem


class Builder:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.line = 0  # of the file item that is being posted
        self.definitions: dict[int, Comparison] = {}  # what each variable made for a comparison means
        self._true = 0
        self._reified: dict[tuple[Any, ...], int] = {}

    def new_lit(self, name: str | None = None) -> int:
        self.problem.names.append(name)
        self.problem.is_numbered &= name is None
        return self.problem.variables

    def constant(self, truth: bool) -> int:
        if not self._true:
            self._true = self.new_lit()
            self.definitions[self._true] = Comparison(Linear([]), "==")
            self.problem.rows.append([self._true], None, ">=", 1)
        return self._true if truth else -self._true

    def clause(self, lits: Iterable[int]) -> None:
        distinct = dict.fromkeys(lits)
        if self._true not in distinct:
            distinct.pop(-self._true, None)
            self.problem.rows.append(list(distinct), None, ">=", 1, line=self.line)

    def coefficients(self, expression: Linear) -> dict[Variable, int]:
        coefficients = expression.coefficients()
        for var in coefficients:
            if var.builder is not self:
                raise InvalidConstraintError(f"the variable {var!r} belongs to another model")
        return coefficients

    def expand(self, expression: Linear) -> tuple[list[int], list[int], int]:
        """The expression as literals, their weights and a constant."""
        lits: list[int] = []
        weights: list[int] = []
        constant = expression.constant
        for var, factor in self.coefficients(expression).items():
            lits += var.lits
            weights += var.weights if factor == 1 else [factor * weight for weight in var.weights]
            constant += factor * var.offset
        return lits, weights, constant

    def literal(self, condition: Any) -> int:
        """A literal that is true exactly if the condition is."""
        if is_bool(condition):
            return self.constant(bool(condition))
        if not isinstance(condition, Truth):
            kind = "a sum" if isinstance(condition, Expr) else type(condition).__name__
            raise TypeError(f"expected a Boolean variable or a comparison, not {kind}")
        if not isinstance(condition, Comparison):
            return self.expand(condition.linear())[0][0]
        if condition.op in ("!=", ">", ">="):
            return -self.literal(~condition)

        tables = self._tables(condition.difference)
        if tables is not None and len(tables) <= 1:
            choices = tables[0] if tables else [(0, 0)]
            accepts = [COMPARE[condition.op](value + self._base(condition.difference), 0) for _, value in choices]
            if all(accepts) or not any(accepts):
                return self.constant(accepts[0])
            if accepts.count(True) == 1:
                return choices[accepts.index(True)][0]
            if accepts.count(False) == 1:
                return -choices[accepts.index(False)][0]
        lits, weights, constant = self.expand(condition.difference)
        key = (*lits, *weights, condition.op, constant)
        if key not in self._reified:
            self._reified[key] = self.new_lit()
            self.definitions[self._reified[key]] = condition
            self.post(condition, iff=self._reified[key])
        return self._reified[key]

    def post(self, comparison: Comparison, when: Sequence[int] = (), iff: int | None = None) -> None:
        if self._true and -self._true in when:
            return
        when = [lit for lit in when if lit != self._true]
        if iff is not None and abs(iff) == self._true:
            comparison, iff = comparison if iff > 0 else ~comparison, None
        tables = self._tables(comparison.difference)
        if tables and self._are_plain_clauses(tables, comparison.op):
            sides = [(comparison, when)] if iff is None else [(comparison, [*when, iff]), (~comparison, [*when, -iff])]
            for side, conditions in sides:
                self._post_clauses(tables, side.op, self._base(side.difference), [-lit for lit in conditions])
        else:
            lits, weights, constant = self.expand(comparison.difference)
            self.problem.rows.append(lits, weights, comparison.op, -constant, when, iff, self.line)

    def _tables(self, expression: Linear) -> list[list[tuple[int, int]]] | None:
        """For a sum of at most two variables with a literal for each value: those literals and their terms' values."""
        coefficients = self.coefficients(expression) if expression.size <= 8 else None
        if coefficients is None:
            return None
        tables = []
        for var, factor in coefficients.items():
            if var.lits:
                if (choices := value_literals(var)) is None:
                    return None
                tables.append([(lit, factor * value) for lit, value in choices])
        return tables if len(tables) <= 2 else None

    def _base(self, expression: Linear) -> int:
        """The part of the expression that is constant, fixed variables included."""
        fixed = (factor * var.offset for var, factor in expression.coefficients().items() if not var.lits)
        return expression.constant + sum(fixed)

    @staticmethod
    def _are_plain_clauses(tables: list[list[tuple[int, int]]], op: str) -> bool:
        # Rows over Booleans stay rows, which the relaxation reads better.
        if all(len(table) == 2 for table in tables):
            return len(tables) == 2 and op == "!="
        return op in ("==", "!=") and (len(tables) == 1 or len(tables[0]) * len(tables[1]) <= tuning.MAX_SUPPORT_PAIRS)

    def _post_clauses(self, tables: list[list[tuple[int, int]]], op: str, base: int, guard: list[int]) -> None:
        """An equality or difference, value by value, which propagates holes where a row would propagate bounds."""
        if len(tables) == 1:
            match = [lit for lit, value in tables[0] if value + base == 0]
            if op == "==" or match:
                self.clause([*guard, *(match if op == "==" else [-match[0]])])
            return
        for own, other in [tables] if op == "!=" else [tables, tables[::-1]]:
            partners = {-value - base: lit for lit, value in other}
            for lit, value in own:
                if value in partners:
                    self.clause([*guard, -lit, partners[value] if op == "==" else -partners[value]])
                elif op == "==":
                    self.clause([*guard, -lit])


def value_literals(var: Variable) -> list[tuple[int, int]] | None:
    """(literal, value) pairs of which exactly one is true, if the variable has a literal for each value."""
    if isinstance(var, IntVar) and var.values is not None:
        return list(zip(var.lits, var.values, strict=True))
    if len(var.lits) == 1:
        return [(-var.lits[0], var.offset), (var.lits[0], var.offset + var.weights[0])]
    return None
