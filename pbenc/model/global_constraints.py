"""The methods of `Model` for global constraints, and for functions that are not linear."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from typing import Any, SupportsIndex

from pbenc._core.model.expressions import (
    BoolVar,
    Expression,
    Store,
    as_linear,
)
from pbenc._core.rows import as_integer, as_list, in_order
from pbenc.errors import InvalidConstraintError
from pbenc.model import arithmetic, scheduling, selection
from pbenc.model.arguments import Conditions, ExpressionLike, Expressions
from pbenc.model.constraint import only_when, post
from pbenc.model.diagrams import Automaton, Table
from pbenc.model.nested import flatten, references


class GlobalConstraints:
    _store: Store

    def all_different(self, *expressions: Expressions) -> None:
        """Require that no two of the `expressions` are equal.

        >>> m = pbenc.Model()
        >>> x = m.int_vars(2, 0, 1)
        >>> m.all_different(x)
        >>> sorted(m.solutions())
        [[0, 1], [1, 0]]
        """
        selection.all_different(self._store, self._scaled(flatten(expressions))[0])

    def table(self, variables: Expressions, rows: Iterable[Iterable[SupportsIndex]]) -> None:
        """Require that the `variables` take the values of one of the `rows`.

        Raises:
            InvalidConstraintError: A row has another length than the variables.

        >>> m = pbenc.Model()
        >>> m.table(m.int_vars(2, 0, 9), [(1, 2), (3, 40)])
        >>> list(m.solutions())
        [[1, 2]]
        """
        operands, allowed = self._operands(flatten(variables, "variables")), []
        for index, row in enumerate(as_list(rows, "rows")):
            allowed.append(
                tuple(as_integer(value, f"rows[{index}]", at) for at, value in enumerate(flatten(row, "a row")))
            )
            if len(allowed[-1]) != len(operands):
                raise InvalidConstraintError(f"rows[{index}] must have a value for each of {len(operands)} variables")
        post(self._store, Table(list(map(self._store.variable, operands)), allowed))

    def automaton(
        self,
        variables: Expressions,
        start: Hashable,
        accepting: Iterable[Hashable],
        transitions: Iterable[Iterable[Hashable]],
    ) -> None:
        """Require that an automaton accepts the values of the variables, which is the regular constraint.

        Args:
            variables: The expressions whose values are read, in order.
            start: The first state. A state is anything hashable.
            accepting: The states in which it may end.
            transitions: Triples (state, value, next state). A state may have several for one value.

        Raises:
            InvalidConstraintError: A transition is no triple.

        >>> m = pbenc.Model()
        >>> m.automaton(m.bool_vars(2), "off", ["on"], [("off", 0, "off"), ("off", 1, "on"), ("on", 1, "on")])
        >>> sorted(m.solutions())
        [[False, True], [True, True]]
        """
        operands, moves = self._operands(flatten(variables, "variables")), []
        for index, each in enumerate(as_list(transitions, "transitions")):
            if len(move := as_list(in_order(each, "a transition"), f"transitions[{index}]")) != 3:
                raise InvalidConstraintError(f"transitions[{index}] must be (state, value, next state)")
            moves.append((move[0], as_integer(move[1], f"transitions[{index}]", 1), move[2]))
        refs = list(map(self._store.variable, operands))
        post(self._store, Automaton(refs, start, as_list(accepting, "accepting"), moves))

    def cumulative(
        self, starts: Expressions, durations: Expressions, demands: Expressions, capacity: ExpressionLike
    ) -> None:
        """Require that at each time the tasks that run demand at most the capacity.

        Args:
            starts, durations, demands: An expression or a number for each task. Only a start may be negative.
            capacity: An expression or a number.

        Raises:
            InvalidConstraintError: The lists differ in length.

        >>> m = pbenc.Model()
        >>> start = m.int_vars(3, 0, 9)
        >>> m.cumulative(start, [2, 2, 2], [1, 1, 1], 2)
        >>> m.minimize(m.max(start))
        >>> m.solve().objective
        2
        """
        columns = _columns(starts=starts, durations=durations, demands=demands)
        *amounts, limit = self._scaled([*columns[2], capacity])[0]
        scheduling.cumulative(self._store, *self._times(*columns[:2]), amounts, limit)

    def no_overlap(self, starts: Expressions, durations: Expressions) -> None:
        """Require that no two tasks run at once.

        Args:
            starts, durations: An expression or a number for each task. A task of no duration never runs.

        Raises:
            InvalidConstraintError: The lists differ in length.

        >>> m = pbenc.Model()
        >>> m.no_overlap(m.int_vars(2, 0, 2), [2, 3])
        >>> list(m.solutions())
        [[0, 2]]
        """
        scheduling.no_overlap(self._store, *self._times(*_columns(starts=starts, durations=durations)))

    def _times(self, starts: list[Any], durations: list[Any]) -> tuple[list[Any], list[Any]]:
        times = self._scaled(starts + durations)[0]
        return times[: len(starts)], times[len(starts) :]

    def abs(self, expression: ExpressionLike) -> Expression:
        """Returns the absolute value of the `expression`.

        >>> m = pbenc.Model()
        >>> sorted(m.solutions(m.abs(m.int_var(-2, 1))))
        [0, 1, 2]
        """
        operands, scale = self._scaled([expression])
        return _over(selection.absolute(self._store, *operands), scale)

    def min(self, *expressions: Expressions) -> Expression:
        """Returns the least of the `expressions`. Raises `InvalidConstraintError` if there are none.

        >>> m = pbenc.Model()
        >>> sorted(m.solutions(m.min(m.int_var(1, 3), 2)))
        [1, 2]
        """
        operands, scale = self._scaled(flatten(expressions))
        return _over(selection.extreme(self._store, -1, operands), scale)

    def max(self, *expressions: Expressions) -> Expression:
        """Returns the greatest of the `expressions`. Raises `InvalidConstraintError` if there are none.

        >>> m = pbenc.Model()
        >>> sorted(m.solutions(m.max(m.int_var(1, 3), 2)))
        [2, 3]
        """
        operands, scale = self._scaled(flatten(expressions))
        return _over(selection.extreme(self._store, 1, operands), scale)

    def element(self, options: Expressions, index: ExpressionLike, *, when: Conditions = ()) -> Expression:
        """Returns `options[index]`, and requires the index to be in range.

        Args:
            options: Expressions or numbers.
            index: An expression that counts from 0.
            when: Conditions. Unless all hold, the index may be anything, and the result is the first option.

        Raises:
            InvalidConstraintError: There are no options.

        >>> m = pbenc.Model()
        >>> sorted(m.solutions(m.element([7, 4, 9], m.int_var(1, 5))))
        [4, 9]
        """
        (choices, scale), (position,) = self._scaled(flatten(options, "options")), self._operands([index])
        if not choices:
            raise InvalidConstraintError("there is no element of an empty list")
        position = only_when(self._store, position, references(self._store, when), 0)
        return _over(selection.element(self._store, choices, position), scale)

    def product(self, a: ExpressionLike, b: ExpressionLike) -> Expression:
        """Returns `a * b`, where both may be expressions.

        >>> m = pbenc.Model()
        >>> x = m.int_var(-2, 2)
        >>> sorted(m.solutions(m.product(x, x)))
        [0, 1, 4]
        """
        ((first,), one), ((second,), other) = self._scaled([a]), self._scaled([b])
        if not isinstance(first, Expression) or not isinstance(second, Expression):
            return _over(first * second, one * other)
        return _over(arithmetic.apply(self._store, arithmetic.Product, first, second), one * other)

    def quotient(self, a: ExpressionLike, b: ExpressionLike, *, when: Conditions = ()) -> Expression:
        """Returns `a / b` rounded towards zero, as in C and MiniZinc, and requires `b != 0`.

        Args:
            a, b: The dividend and the divisor, each an expression or a number.
            when: Conditions. Unless all hold, `b` may be 0, and counts as 1.

        >>> m = pbenc.Model()
        >>> list(m.solutions(m.quotient(m.int_var([-7]), 2)))
        [-3]
        """
        return self._divide(arithmetic.Quotient, a, b, when)

    def remainder(self, a: ExpressionLike, b: ExpressionLike, *, when: Conditions = ()) -> Expression:
        """Returns `a - b * quotient(a, b)`, which has the sign of `a`, and requires `b != 0`.

        Args:
            a, b: The dividend and the divisor, each an expression or a number.
            when: Conditions. Unless all hold, `b` may be 0, and counts as 1.

        >>> m = pbenc.Model()
        >>> list(m.solutions(m.remainder(m.int_var([-7]), 2)))
        [-1]
        """
        return self._divide(arithmetic.Remainder, a, b, when)

    def _divide(
        self, kind: type[arithmetic.Quotient], a: ExpressionLike, b: ExpressionLike, when: Conditions
    ) -> Expression:
        (dividend, divisor), scale = self._scaled([a, b])
        divisor = only_when(self._store, divisor, references(self._store, when), scale)
        result = arithmetic.apply(self._store, kind, dividend, divisor)
        return _over(result, scale if kind is arithmetic.Remainder else 1)

    def xor(self, *literals: Conditions) -> BoolVar:
        """Returns a Boolean variable that is true exactly if an odd number of the `literals` are.

        >>> m = pbenc.Model()
        >>> m.add(m.xor(m.bool_vars(2)))
        >>> sorted(m.solutions())
        [[False, True], [True, False]]
        """
        odd = selection.parity(self._store, flatten(literals))
        self._store.pin(max(odd.ref, -odd.ref))
        return odd

    def _operands(self, expressions: list[Any]) -> list[Any]:
        """Each as an expression of this model, or as an int if it is constant. Their numbers must be whole."""
        parts = map(self._store.parts, expressions)
        return [each if refs else constant for each, (refs, _, constant) in zip(expressions, parts, strict=True)]

    def _scaled(self, expressions: list[Any]) -> tuple[list[Any], int]:
        """As `_operands`, after multiplying all by the least factor that makes their numbers whole; and that factor."""
        parts = list(map(self._store.scaled_parts, expressions))
        scale = math.lcm(*{each[3] for each in parts})
        if scale > 1:
            return self._operands([scale * as_linear(each) for each in expressions]), scale
        return [each if refs else constant for each, (refs, _, constant, _) in zip(expressions, parts, strict=True)], 1


def _over(result: Any, scale: int) -> Expression:
    return as_linear(result) if scale == 1 else as_linear(result) / scale


def _columns(**given: Expressions) -> list[list[Any]]:
    columns = [flatten(column, name) for name, column in given.items()]
    if len(set(map(len, columns))) > 1:
        counts = ", ".join(f"{len(column)} {name}" for name, column in zip(given, columns, strict=True))
        raise InvalidConstraintError(f"there are {counts}")
    return columns
