"""From a parsed FlatZinc program to the rows of a `Problem`."""

import math
from collections import deque
from typing import Any

from pbenc._core import tuning
from pbenc.errors import InvalidConstraintError, ParseError
from pbenc.flatzinc.bounds import Infeasible
from pbenc.flatzinc.builtins import BUILTINS, Builtin
from pbenc.flatzinc.syntax import Call, Program, Var, kind_of
from pbenc.model.builder import Builder
from pbenc.model.expressions import BoolVar, Expr, Linear, as_linear
from pbenc.model.integers import as_domain, new_int
from pbenc.problem.problem import Objective, Problem

_KINDS = {
    "i": ("int", "an integer"),
    "c": ("int", "a constant integer"),
    "b": ("bool", "a Boolean"),
    "s": ("set", "a set"),
}


class Compiler:
    """A variable is made when first used, so that one which only names a literal or the objective needs none."""

    def __init__(self, program: Program, file: str) -> None:
        self._program, self._file = program, file
        self.builder = Builder(Problem(source=file))
        self.values: dict[Var, Expr] = {}

    def compile(self) -> Problem:
        program = self._program
        calls = [(call, self._look_up(call)) for call in program.constraints]
        try:
            _narrow(calls)
            for var in program.variables:
                self._check_domain(var)
        except Infeasible:
            self.builder.clause([])
            self.values = {var: as_linear(0) for var in program.variables}
            return self.builder.problem

        definition = self._objective_definition()
        calls.sort(key=lambda each: _priority(each[0], definition))
        for call, builtin in calls:
            self.builder.line = call.line
            try:
                if call is not definition or not self._substitute_objective(call):
                    self._post(call, builtin)
            except InvalidConstraintError as error:
                raise ParseError(self._file, call.line, 0, f"{call.name}: {error}") from None
        for var in program.variables:
            self.expression(var)
        if program.sense:
            self.builder.problem.objective = Objective(
                *self.builder.expand(self.expression(program.objective)), program.sense
            )
        return self.builder.problem

    def _look_up(self, call: Call) -> Builtin:
        builtin = BUILTINS.get((call.name, len(call.arguments)))
        if builtin is None:
            if any(name == call.name for name, _ in BUILTINS):
                raise ParseError(self._file, call.line, 0, f"{call.name} does not take {len(call.arguments)} arguments")
            raise ParseError(self._file, call.line, 0, f"the predicate {call.name} is not supported")
        for position, (letter, argument) in enumerate(zip(builtin.signature, call.arguments, strict=True), 1):
            kind, described = _KINDS[letter.lower()]
            items = argument if isinstance(argument, list) else [argument]
            fits = all(kind_of(item) == kind and not (letter in "cC" and isinstance(item, Var)) for item in items)
            if not fits or isinstance(argument, list) != letter.isupper():
                wanted = f"an array, each item {described}" if letter.isupper() else described
                raise ParseError(self._file, call.line, 0, f"argument {position} of {call.name} must be {wanted}")
        if builtin.signature[0] == "C" and len(call.arguments[0]) != len(call.arguments[1]):
            raise ParseError(self._file, call.line, 0, f"the arrays of {call.name} differ in length")
        return builtin

    def _check_domain(self, var: Var) -> None:
        if var.values is not None:
            var.values = [value for value in var.values if var.low <= value <= var.high]
            var.low, var.high = (var.values[0], var.values[-1]) if var.values else (1, 0)
        if var.low > var.high:
            raise Infeasible
        if math.inf in (-var.low, var.high):
            side = "upper" if var.high == math.inf else "lower"
            raise ParseError(
                self._file, var.line, 0, f"{var.name} is unbounded: it has no {side} bound; give it a domain"
            )

    def expression(self, value: Any) -> Linear:
        if not isinstance(value, Var):
            return as_linear(value)
        if value not in self.values:
            if value.is_bool and value.low < value.high:
                self.values[value] = BoolVar(self.builder, self.builder.new_lit(value.name))
            elif value.low == value.high:
                self.values[value] = as_linear(value.low)
            else:
                domain = as_domain(value.values or range(value.low, value.high + 1))
                self.values[value] = new_int(self.builder, domain, value.name)
        return self.values[value].linear()

    def _argument(self, letter: str, value: Any) -> Any:
        if letter in "cCs":
            return value.domain if letter == "s" else value
        return [self.expression(item) for item in value] if letter.isupper() else self.expression(value)

    def _is_open_flag(self, value: Any) -> bool:
        return isinstance(value, Var) and value not in self.values and (value.low, value.high) == (0, 1)

    def _post(self, call: Call, builtin: Builtin) -> None:
        builder, last = self.builder, call.arguments[-1]
        if call.name == "bool2int" and self._is_open_flag(last):
            self.values[last] = self.expression(call.arguments[0])
            return
        count = len(call.arguments) - (builtin.form in ("reif", "imp"))
        truth = builtin.build(builder, *map(self._argument, builtin.signature[:count], call.arguments))
        if builtin.form == "relation":
            builder.post(truth)
        elif builtin.form == "imp":
            builder.post(truth, when=[builder.literal(self.expression(last) >= 1)])
        elif builtin.form == "reif" and self._is_open_flag(last):
            self.values[last] = BoolVar(builder, builder.literal(truth))
        elif builtin.form == "reif":
            builder.post(truth, iff=builder.literal(self.expression(last) >= 1))

    def _objective_definition(self) -> Call | None:
        """An equation that gives the objective as a sum. The search is far stronger on the sum's own terms."""
        objective = self._program.objective
        if not isinstance(objective, Var) or objective.values is not None:
            return None
        for call in self._program.constraints:
            if call.name == "int_lin_eq" and call.arguments[2] is not objective:
                weights = [weight for weight, var in zip(*call.arguments[:2], strict=True) if var is objective]
                if weights in ([1], [-1]):
                    return call
        return None

    def _substitute_objective(self, call: Call) -> bool:
        objective = self._program.objective
        if objective in self.values:
            return False
        weights, variables, bound = call.arguments
        rest = self.expression(bound)
        for weight, var in zip(weights, variables, strict=True):
            if var is objective:
                sign = weight
            else:
                rest -= weight * self.expression(var)
        self.values[objective] = total = rest.times(sign)
        self.builder.post(total >= objective.low)
        self.builder.post(total <= objective.high)
        return True


def _priority(call: Call, definition: Call | None) -> int:
    """First the constraints that can name an existing literal."""
    if call.name in ("int_eq_reif", "int_ne_reif", "int_le_reif", "int_lt_reif"):
        return 0
    return 1 if call.name == "bool2int" else 3 if call is definition else 2


def _narrow(calls: list[tuple[Call, Builtin]]) -> None:
    rules = [(builtin.narrow, call.arguments) for call, builtin in calls if builtin.narrow]
    scopes = [
        [item for each in arguments for item in (each if isinstance(each, list) else [each]) if isinstance(item, Var)]
        for _, arguments in rules
    ]
    users: dict[Var, list[int]] = {}
    for index, scope in enumerate(scopes):
        for var in scope:
            users.setdefault(var, []).append(index)
    queue, is_queued = deque(range(len(rules))), [True] * len(rules)
    rounds = [0] * len(rules)
    while queue:
        index = queue.popleft()
        is_queued[index] = False
        rounds[index] += 1
        before = [(var.low, var.high) for var in scopes[index]]
        rule, arguments = rules[index]
        rule(*arguments)
        for var, (low, high) in zip(scopes[index], before, strict=True):
            # A first bound always spreads, however long the chain that it came down.
            is_first = (low == -math.inf and var.low != low) or (high == math.inf and var.high != high)
            for user in users[var] if (low, high) != (var.low, var.high) else ():
                if not is_queued[user] and (is_first or rounds[user] < tuning.NARROWING_ROUNDS):
                    is_queued[user] = True
                    queue.append(user)
