"""The methods of `Model` for global constraints, and for functions that are not linear."""

from __future__ import annotations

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
        selection.all_different(self._store, self._operands(flatten(expressions)))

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
            starts, durations, demands: An expression or an integer for each task. Only a start may be negative.
            capacity: An expression or an integer.

        Raises:
            InvalidConstraintError: The lists differ in length.

        >>> m = pbenc.Model()
        >>> start = m.int_vars(3, 0, 9)
        >>> m.cumulative(start, [2, 2, 2], [1, 1, 1], 2)
        >>> m.minimize(m.max(start))
        >>> m.solve().objective
        2
        """
        columns = self._tasks(starts=starts, durations=durations, demands=demands)
        scheduling.cumulative(self._store, columns[0], columns[1], columns[2], *self._operands([capacity]))

    def no_overlap(self, starts: Expressions, durations: Expressions) -> None:
        """Require that no two tasks run at once.

        Args:
            starts, durations: An expression or an integer for each task. A task of no duration never runs.

        Raises:
            InvalidConstraintError: The lists differ in length.

        >>> m = pbenc.Model()
        >>> m.no_overlap(m.int_vars(2, 0, 2), [2, 3])
        >>> list(m.solutions())
        [[0, 2]]
        """
        scheduling.no_overlap(self._store, *self._tasks(starts=starts, durations=durations))

    def _tasks(self, **given: Expressions) -> list[list[Any]]:
        columns = [self._operands(flatten(column, name)) for name, column in given.items()]
        if len(set(map(len, columns))) > 1:
            counts = ", ".join(f"{len(column)} {name}" for name, column in zip(given, columns, strict=True))
            raise InvalidConstraintError(f"there are {counts}")
        return columns

    def abs(self, expression: ExpressionLike) -> Expression:
        """Returns the absolute value of the `expression`.

        >>> m = pbenc.Model()
        >>> sorted(m.solutions(m.abs(m.int_var(-2, 1))))
        [0, 1, 2]
        """
        return as_linear(selection.absolute(self._store, *self._operands([expression])))

    def min(self, *expressions: Expressions) -> Expression:
        """Returns the least of the `expressions`. Raises `InvalidConstraintError` if there are none.

        >>> m = pbenc.Model()
        >>> sorted(m.solutions(m.min(m.int_var(1, 3), 2)))
        [1, 2]
        """
        return as_linear(selection.extreme(self._store, -1, self._operands(flatten(expressions))))

    def max(self, *expressions: Expressions) -> Expression:
        """Returns the greatest of the `expressions`. Raises `InvalidConstraintError` if there are none.

        >>> m = pbenc.Model()
        >>> sorted(m.solutions(m.max(m.int_var(1, 3), 2)))
        [2, 3]
        """
        return as_linear(selection.extreme(self._store, 1, self._operands(flatten(expressions))))

    def element(self, options: Expressions, index: ExpressionLike, *, when: Conditions = ()) -> Expression:
        """Returns `options[index]`, and requires the index to be in range.

        Args:
            options: Expressions or integers.
            index: An expression that counts from 0.
            when: Conditions. Unless all hold, the index may be anything, and the result is the first option.

        Raises:
            InvalidConstraintError: There are no options.

        >>> m = pbenc.Model()
        >>> sorted(m.solutions(m.element([7, 4, 9], m.int_var(1, 5))))
        [4, 9]
        """
        *choices, position = self._operands([*flatten(options, "options"), index])
        if not choices:
            raise InvalidConstraintError("there is no element of an empty list")
        position = only_when(self._store, position, references(self._store, when), 0)
        return as_linear(selection.element(self._store, choices, position))

    def product(self, a: ExpressionLike, b: ExpressionLike) -> Expression:
        """Returns `a * b`, where both may be expressions.

        >>> m = pbenc.Model()
        >>> x = m.int_var(-2, 2)
        >>> sorted(m.solutions(m.product(x, x)))
        [0, 1, 4]
        """
        first, second = self._operands([a, b])
        if not isinstance(first, Expression) or not isinstance(second, Expression):
            return as_linear(first * second)
        return as_linear(arithmetic.apply(self._store, arithmetic.Product, first, second))

    def quotient(self, a: ExpressionLike, b: ExpressionLike, *, when: Conditions = ()) -> Expression:
        """Returns `a / b` rounded towards zero, as in C and MiniZinc, and requires `b != 0`.

        Args:
            a, b: The dividend and the divisor, each an expression or an integer.
            when: Conditions. Unless all hold, `b` may be 0, and counts as 1.

        >>> m = pbenc.Model()
        >>> list(m.solutions(m.quotient(m.int_var([-7]), 2)))
        [-3]
        """
        return self._divide(arithmetic.Quotient, a, b, when)

    def remainder(self, a: ExpressionLike, b: ExpressionLike, *, when: Conditions = ()) -> Expression:
        """Returns `a - b * quotient(a, b)`, which has the sign of `a`, and requires `b != 0`.

        Args:
            a, b: The dividend and the divisor, each an expression or an integer.
            when: Conditions. Unless all hold, `b` may be 0, and counts as 1.

        >>> m = pbenc.Model()
        >>> list(m.solutions(m.remainder(m.int_var([-7]), 2)))
        [-1]
        """
        return self._divide(arithmetic.Remainder, a, b, when)

    def _divide(
        self, kind: type[arithmetic.Quotient], a: ExpressionLike, b: ExpressionLike, when: Conditions
    ) -> Expression:
        dividend, divisor = self._operands([a, b])
        divisor = only_when(self._store, divisor, references(self._store, when), 1)
        return as_linear(arithmetic.apply(self._store, kind, dividend, divisor))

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
        """Each as an expression of this model, or as an int if it is constant."""
        parts = map(self._store.parts, expressions)
        return [each if refs else constant for each, (refs, _, constant) in zip(expressions, parts, strict=True)]
