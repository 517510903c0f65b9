"""Models, results and expressions in a pickle: plain data with a version, which names only `restore`.

To change that data, raise `VERSION`, and convert the earlier form in pbenc/legacy.
"""

import copyreg
from array import array
from collections.abc import Callable
from typing import Any

import pbenc
from pbenc._core.model import expressions
from pbenc._core.model.expressions import PLAIN_FIELDS, Store
from pbenc._core.rows import rows_of
from pbenc.errors import Error
from pbenc.model import arithmetic, constraint, diagrams, scheduling, selection
from pbenc.model.objective import Goal
from pbenc.problem.problem import Objective, Problem

Data = dict[str, Any]

VERSION = 2

_CONSTRAINTS: dict[str, Callable[..., constraint.GlobalConstraint]] = {
    "all different": selection.AllDifferent,
    "automaton": diagrams.Automaton,
    "choice": constraint.Choice,
    "cumulative": scheduling.Cumulative,
    "element": selection.Element,
    "lookup": selection.Lookup,
    "maximum": selection.Maximum,
    "no overlap": scheduling.NoOverlap,
    "power": arithmetic.Power,
    "product": arithmetic.Product,
    "quotient": arithmetic.Quotient,
    "remainder": arithmetic.Remainder,
    "table": diagrams.Table,
}
_PROBLEM_ROWS = ("rows", "clauses", "groups", "chains")
_PROBLEM_FIELDS = (
    *("source", "names", "numbered", "aliases", "has_only_ids", "files", "derived", "projections"),
    *("dialect", "declared", "counting_comments"),
)


def restore(version: int, kind: str, *data: Any) -> Any:
    if version > VERSION:
        raise Error(f"a later pbenc pickled this model, in version {version}; this one reads up to {VERSION}")
    return _BUILDERS[kind](*data)


def reduced(kind: str, *data: Any) -> tuple[Any, ...]:
    return restore, (VERSION, kind, *data)


def blank(item: object, public_name: str) -> tuple[Any, ...]:
    """The start of a `__reduce__` that goes on with a state. Only a user's own subclass is named as a class."""
    return reduced("blank", public_name if type(item) is getattr(pbenc, public_name) else type(item))


def _blank(kind: Any) -> Any:
    kind = getattr(pbenc, kind) if isinstance(kind, str) else kind
    return kind.__new__(kind)


def _store_data(store: Store) -> Data:
    return {name: getattr(store, name) for name in (*PLAIN_FIELDS, "pin_count")} | {
        "rows": store.rows.as_data(),
        "objective": store.objective and tuple(store.objective),
        "base": store.base and _problem_data(store.base),
        "constraints": [(_NAMES[type(each)], each.line, each.arguments()) for each in store.constraints],
    }


def fill_store(store: Store, data: Data) -> Store:
    for name in (*PLAIN_FIELDS, "pin_count"):
        setattr(store, name, data[name])
    store.rows, store.objective = rows_of(data["rows"]), data["objective"] and Goal(*data["objective"])
    store.base = data["base"] and _problem_of(data["base"])
    for name, line, arguments in data["constraints"]:
        store.constraints.append(_CONSTRAINTS[name](*arguments))
        store.constraints[-1].line = line
    return store


def _problem_data(problem: Problem) -> Data:
    data = {name: getattr(problem, name) for name in _PROBLEM_FIELDS}
    data |= {name: getattr(problem, name).as_data() for name in _PROBLEM_ROWS}
    return data | {"objective": problem.objective and tuple(problem.objective), "ids": list(problem.ids or ())}


def _problem_of(data: Data) -> Problem:
    problem = Problem()
    vars(problem).update({name: data[name] for name in _PROBLEM_FIELDS})
    vars(problem).update({name: rows_of(data[name]) for name in _PROBLEM_ROWS})
    problem.objective = data["objective"] and Objective(*data["objective"])
    problem.ids = array("i", data["ids"]) if data["ids"] else None
    return problem


def _expression(item: expressions.Expression) -> tuple[Any, ...]:
    build, data = item.__reduce__()  # type: ignore[str-unpack]
    return reduced(_NAMES[build], *data)


_BUILDERS: dict[str, Callable[..., Any]] = {
    "blank": _blank,
    "store": lambda data: fill_store(Store(), data),
    "array": lambda items: items.view(pbenc.ExpressionArray),
    "integer": Store.integer,
    "boolean": Store.boolean,
    "sum": expressions.linear_of,
    "junction": expressions.join,
    **expressions.COMPARATORS,
}
_NAMES: dict[object, str] = {build: name for name, build in (_BUILDERS | _CONSTRAINTS).items()}

copyreg.pickle(Store, lambda store: reduced("store", _store_data(store)))
for _kind in [*expressions.Expression.__subclasses__(), *expressions.Condition.__subclasses__()]:
    copyreg.pickle(_kind, _expression)
