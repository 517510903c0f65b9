"""From a parsed FlatZinc program to a model's record."""

import math

from pbenc._core.io.fzn import Call, Program, Var
from pbenc._core.model.expressions import Store
from pbenc.errors import InvalidConstraintError, ParseError
from pbenc.flatzinc.builtins import BUILTINS, Builtin
from pbenc.model.objective import Goal

_KINDS = {"i": "an integer", "c": "a constant integer", "b": "a Boolean", "s": "a set"}


def compile_program(program: Program, file: str, pinned: bool) -> Store:
    """Sets each variable's `expression`. With `pinned`, each Boolean has a literal that is known beforehand."""
    store = Store()
    for var in program.variables:
        if var.is_bool:
            var.expression = store.new_bool(var.name, pinned)
        elif var.low > var.high:
            var.expression = store.new_int(0, 0, var.name)
            store.post(False)
        else:
            low, high = (None if abs(end) == math.inf else end for end in (var.low, var.high))
            var.expression = store.new_int(low, high, var.name, var.values)
    for call in program.constraints:
        store.line = call.line
        try:
            _post(store, call, _look_up(call))
        except InvalidConstraintError as error:
            raise ParseError(file, call.line, 0, str(error)) from None
    if program.sense:
        goal = program.objective.expression if isinstance(program.objective, Var) else program.objective
        store.objective = Goal(*store.parts(goal), program.sense)
    store.line = 0
    return store


def _look_up(call: Call) -> Builtin:
    builtin = BUILTINS.get((call.name, len(call.arguments)))
    if builtin is None:
        if any(name == call.name for name, _ in BUILTINS):
            raise InvalidConstraintError(f"{call.name} does not take {len(call.arguments)} arguments")
        raise InvalidConstraintError(f"the predicate {call.name} is not supported")
    if (position := call.mismatch(builtin.signature)) is not None:
        letter = builtin.signature[position]
        wanted = f"an array, each item {_KINDS[letter.lower()]}" if letter.isupper() else _KINDS[letter]
        raise InvalidConstraintError(f"argument {position + 1} of {call.name} must be {wanted}")
    if builtin.parallel and len({len(call.arguments[at]) for at in builtin.parallel}) > 1:
        raise InvalidConstraintError(f"the arrays of {call.name} differ in length")
    return builtin


def _post(store: Store, call: Call, builtin: Builtin) -> None:
    arguments, form = call.expressions(), builtin.form
    if form == "function":
        builtin.build(store, *arguments)
    elif form == "relation":
        store.post(builtin.build(store, *arguments))
    else:
        flag = store.literal(arguments.pop())
        if form == "imp":
            store.post(builtin.build(store, *arguments), [flag])
        else:
            store.post_definition(builtin.build(store, *arguments), flag)
