"""Makes one problem of several files. Variables of the same name are the same, and xN keeps the id N."""

import re
from array import array
from collections.abc import Iterable, Sequence

from pbenc.errors import ParseError
from pbenc.limits import MAX_VARIABLE
from pbenc.problem.problem import Problem


def join(parts: Sequence[Problem]) -> Problem:
    if len(parts) == 1:
        return parts[0]
    whole = Problem(parts[0].source if parts else "")
    whole.aliases = _joint_aliases(parts)
    renamed = {alias: name for alias, name in whole.aliases.items() if not _is_numbered(alias)}
    names = dict.fromkeys(renamed.get(name, name) for part in parts for name in filter(None, part.names))
    numbers = sorted(int(name[1:]) for name in names if _is_numbered(name))
    whole.names += dict.fromkeys([*(f"x{number}" for number in numbers), *names])
    whole.numbered, whole.declared = len(numbers), max((part.declared for part in parts), default=0)
    if parts and "opb" not in (dialects := {part.dialect for part in parts}):
        whole.dialect = "wcnf" if "wcnf" in dialects else "cnf"
    whole.counting_comments = list(dict.fromkeys(each for part in parts for each in part.counting_comments))
    places = {name: var for var, name in enumerate(whole.names)}
    places.update({alias: places[name] for alias, name in renamed.items()})
    for part in parts:
        _append(whole, part, places)
    if numbers and numbers[-1] > len(numbers):
        if numbers[-1] + whole.variables - len(numbers) > MAX_VARIABLE:
            cause = f"x{numbers[-1]} is too high: ids end at {MAX_VARIABLE}, auxiliaries included"
            raise ParseError(whole.source, 0, 0, cause)
        whole.ids = array("i", [0, *numbers])
    return whole


def _is_numbered(name: str) -> bool:
    return bool(re.fullmatch("x[1-9][0-9]{0,17}", name))


def _joint_aliases(parts: Sequence[Problem]) -> dict[str, str]:
    aliases: dict[str, str] = {}
    owners: dict[str, str] = {}  # by xN: a name that it has
    for part in parts:
        for alias, name in part.aliases.items():
            if aliases.setdefault(alias, name) != name:
                raise ParseError(part.source, 0, 0, f"{alias!r} is {name} here, and {aliases[alias]} in another file")
            if name in owners and part.aliases.get(owners[name]) != name:
                cause = f"{name} is {alias!r} here, and {owners[name]!r} in another file"
                raise ParseError(part.source, 0, 0, f"{cause}; give the files that these were written from")
        owners.update({name: alias for alias, name in part.aliases.items()})
    for part in parts:
        check_names(part.source, () if part.has_only_ids else part.names, aliases)
    return aliases


def check_names(file: str, names: Iterable[str | None], aliases: dict[str, str]) -> None:
    """A model with x0, x1, ... is written with x1 as the name of variable 2."""
    if not aliases:
        return
    for name in names:
        if name in aliases and _is_numbered(name):
            cause = (
                f"{name} could be variable {name[1:]}, or {aliases[name][1:]}, which another file's comments call so"
            )
            raise ParseError(file, 0, 0, f"{cause}; give the source of that file instead, or drop its comments")


def _append(whole: Problem, part: Problem, places: dict[str | None, int]) -> None:
    ids = array("i", [0])
    for name in part.names[1:]:
        if name is None:
            whole.names.append(None)
        ids.append(whole.variables if name is None else places[name])
    if part.objective:
        if whole.objective:
            raise second_objective(part.source)
        whole.objective = part.objective.relabelled(ids)
    for word, shown in part.projections.items():
        whole.projections[word] = list(dict.fromkeys([*whole.projections.get(word, ()), *map(ids.__getitem__, shown)]))
    whole.files.append((len(whole.rows), part.source))
    whole.derived = [*whole.derived, *(len(whole.rows) + row for row in part.derived)]
    part.rows.relabel(ids)
    whole.rows.extend(part.rows)


def second_objective(file: str) -> ParseError:
    return ParseError(file, 0, 0, "this file has an objective, and so has another; only one is supported")
