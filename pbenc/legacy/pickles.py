"""Turns the state in a pickle of 0.2.0 to 0.4.0 into the plain data that pbenc/model/pickling.py reads as version 2."""

import struct
from typing import Any

Data = dict[str, Any]

_SYMBOLS = {1: "<", 2: "==", 3: "<=", 4: ">", 5: "!=", 6: ">="}
_GOAL_DEFAULTS = (None, None, None, None, 1, 1, False)
_STORE_FIELDS = "rows objective base pin_count made lows highs names domains pins definitions constraints"


def blank_model(kind: Any, version: int) -> Any:
    return kind.__new__(kind)


def rows(state: Any) -> Data:
    """Version 0.2.0 wrote a list of rows, or the bytes of its arrays, in which a number is doubled."""
    if isinstance(state, dict):
        return state
    if isinstance(state, tuple):
        terms = list(struct.iter_unpack("<qi4x", state[0]))
        headers = struct.iter_unpack("<8xQQqiii4x", state[1])
        return {
            "lits": [lit for _, lit in terms],
            "weights": [weight // 2 for weight, _ in terms],
            "headers": [(start, end, _SYMBOLS[op], bound // 2, *rest) for start, end, bound, op, *rest in headers],
        }
    data: Data = {"lits": [], "weights": [], "headers": []}
    for lits, weights, op, bound, when, iff, line in state:
        data["lits"] += [*lits, *when]
        data["weights"] += [*weights, *[1] * len(when)]
        data["headers"].append((len(data["lits"]) - len(when), len(data["lits"]), op, bound, iff or 0, line))
    return data


def store(state: tuple[Any, ...]) -> Data:
    data: Data = dict(zip(_STORE_FIELDS.split(), state, strict=True), continuous={})
    data["rows"], data["objective"] = data["rows"].as_data(), data["objective"] and _goal(data["objective"])
    data["base"] = data["base"] and _problem(dict(vars(data["base"])))
    data["constraints"] = [_constraint(type(each).__name__, vars(each)) for each in data["constraints"]]
    return data


def _goal(goal: tuple[Any, ...]) -> tuple[Any, ...]:
    return *goal, *_GOAL_DEFAULTS[len(goal) :]


def _problem(old: Data) -> Data:
    data = {"projections": {}, "dialect": "opb", "declared": 0, "counting_comments": []} | old
    data |= {name: old[name].as_data() for name in ("rows", "clauses", "groups", "chains")}
    return data | {"objective": old["objective"] and tuple(old["objective"]), "ids": old["ids"] and list(old["ids"])}


def _constraint(name: str, old: Data) -> tuple[str, int, tuple[Any, ...]]:
    variables, line = old["variables"], old.get("line", 0)
    match name:
        case "Product" | "Quotient" | "Remainder" | "Power":
            return name.lower(), line, tuple(variables)
        case "AllDifferent":
            return "all different", line, (variables,)
        case "Table":
            return "table", line, (variables, list(old["_rows"]))
        case "Automaton":
            moves = [(state, *move) for state, each in old["_moves"].items() for move in each]
            return "automaton", line, (variables, 0, list(old["_accepting"]), moves)
        case "Cumulative" | "NoOverlap":
            return "cumulative" if name == "Cumulative" else "no overlap", line, (old["_tasks"], variables[0])
        case "Maximum":
            return "maximum", line, (variables[1:], variables[0])
        case "Lookup" | "Element":
            return name.lower(), line, (old.get("_constants", variables[2:]), *variables[:2])
    return "choice", line, (variables[1], old["_conditions"], old["_otherwise"], variables[0])


def model(state: Data) -> Data:
    others = dict(state)
    names = ("store", "named_rows", "later", "soft", "named", "declared")
    data = {name: others.pop(f"_{name}", None) for name in names}
    return data | {"later": list(map(_goal, data["later"])), "soft": list(map(tuple, data["soft"])), "others": others}


def result(state: Data) -> Data:
    objectives = () if state["objective"] is None else (state["objective"],)
    absent: Data = {"objectives": objectives, "broken": [], "proof": None, "size": len(state["_values"] or ())}
    return absent | {name.lstrip("_"): value for name, value in state.items()}
