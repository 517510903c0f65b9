"""The one representation of a whole instance, whichever way it came in."""

from __future__ import annotations

import copy
import itertools
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from pbenc._core.rows import Rows, WrittenRow
from pbenc.encoder.clauses import Clauses
from pbenc.errors import EncodingTooLargeError
from pbenc.limits import MAX_UNUSED_IDS, decimal_text
from pbenc.presolve.signed import Costs, SignedSum


class Objective(NamedTuple):
    """The value is `constant + sum(weights * lits)`; `sense` is 1 to minimise it and -1 to maximise it.

    That value is `scale` times the one that the user wrote, whose numbers need not be whole.
    """

    lits: list[int]
    weights: list[int]
    constant: int = 0
    sense: int = 1
    scale: int = 1

    def value(self, values: bytes | bytearray) -> int:
        terms = zip(self.lits, self.weights, strict=True)
        return self.constant + sum(weight for lit, weight in terms if values[abs(lit)] == (lit > 0))

    def costs(self) -> Costs:
        """`sense * value`, the amount to minimise."""
        total = SignedSum(self.sense * self.constant)
        total.add(self.lits, self.weights, self.sense)
        return total.costs()

    def then(self, later: Objective) -> Objective:
        """One that orders solutions as this does, and its ties as `later` does, which has the same sense."""
        factor = sum(map(abs, later.weights)) + 1
        weights = [factor * weight for weight in self.weights] + later.weights
        return Objective(self.lits + later.lits, weights, factor * self.constant + later.constant, self.sense)

    def relabelled(self, ids: Sequence[int]) -> Objective:
        """With the id `ids[v]` for each variable v."""
        return self._replace(lits=[ids[lit] if lit > 0 else -ids[-lit] for lit in self.lits])

    def comments(self, offset: int) -> list[str]:
        """How to get its value from a cost that is `offset` less than the amount to minimise."""
        units = f"objective = {decimal_text(self.sense * offset)} {'+' if self.sense > 0 else '-'} cost"
        return [units, f"objective scale {decimal_text(self.scale)}"] if self.scale > 1 else [units]


class Size(NamedTuple):
    """How far a problem has grown."""

    variables: int = 0
    rows: int = 0
    plain: int = 0  # a position among those clauses


class Problem:
    """Rows over the variables 1..n. An assignment is a byte for each, after an unused byte 0."""

    def __init__(self, source: str = "") -> None:
        self.source = source
        self.rows = Rows()
        self.clauses = Rows()  # more rows, all plain clauses, which presolve does not read
        self.groups, self.chains = Rows(), Rows()  # known to follow from plain clauses of either kind
        self.plain = Clauses()  # still more, in a sixth of the memory. Only a search for any solution reads them there.
        self.names: list[str | None] = [None]  # by variable; None for an auxiliary
        self.numbered = 0  # so many variables, from the first, are named xN for their id N
        self.aliases: dict[str, str] = {}  # further names, from a file's comments, for those
        self.has_only_ids = False  # in its file, xN stands for the id N and was never a name
        self.files: list[tuple[int, str]] = []  # if there are several: the first row of each, and its name
        self.objective: Objective | None = None
        self.derived: Sequence[int] = ()  # rows that define a variable from those before it
        self.projections: dict[str, list[int]] = {}  # for counters: "p show" or "ind", and the variables
        self.ids: array[int] | None = None  # the DIMACS ids, where they are not 1..n; later variables follow the last
        self.dialect: Literal["opb", "cnf", "wcnf"] = "opb"  # whose competition's form a printed solution takes
        self.declared = 0  # variables by an OPB header, which rows need not name
        self.counting_comments: list[str] = []

    def snapshot(self) -> Problem:
        """A copy that later additions do not reach, with the clauses of `plain` among its rows."""
        other = copy.copy(self)
        other.rows, other.names, other.plain = self.rows.copy(), list(self.names), Clauses()
        other.rows.extend(self.plain._as_rows())
        return other

    def with_units(self, lits: Iterable[int]) -> Problem:
        other = self.snapshot()
        for lit in lits:
            other.rows.append([lit], None, ">=", 1)
        return other

    @property
    def size(self) -> Size:
        return Size(len(self.names) - 1, len(self.rows), self.plain._end)

    @property
    def terms(self) -> int:
        return self.rows.size + self.clauses.size + self.plain._end

    def new_variables(self, count: int) -> range:
        self.names += [None] * count
        return range(len(self.names) - count, len(self.names))

    def soft_definitions(self) -> dict[int, WrittenRow]:
        """By index, each soft row with its last condition turned into a literal that is true exactly if it holds."""
        rows = ((index, self.rows[index]) for index in self.derived)
        return {index: row._replace(when=row.when[:-1], iff=row.when[-1]) for index, row in rows if not row.iff}

    def determined(self) -> Problem:
        """A copy without gaps, whose derived variables are defined in both directions."""
        other = self.snapshot()
        for row in self.soft_definitions().values():
            other.rows.append(*row)
        return other.without_gaps()

    def without_gaps(self) -> Problem:
        """With a variable for each id up to the highest. One that was unused is false."""
        if not self.ids:
            return self
        if self.ids[-1] - len(self.ids) >= MAX_UNUSED_IDS:
            raise EncodingTooLargeError(f"{self.source} leaves over {MAX_UNUSED_IDS:,} ids unused, too many to count")
        other, ids = copy.copy(self), array("i", map(self.dimacs_id, range(self.variables + 1)))
        for part in ("rows", "clauses", "groups", "chains"):
            setattr(other, part, rows := getattr(other, part).copy())
            rows.relabel(ids)
        other.ids, other.names, other.numbered = None, [None] * (ids[-1] + 1), ids[self.numbered]
        for number, name in zip(ids, self.names, strict=True):
            other.names[number] = name
        other.objective = self.objective and self.objective.relabelled(ids)
        other.projections = {word: [ids[var] for var in shown] for word, shown in self.projections.items()}
        other.rows.append(sorted(set(range(ids[-1])) - set(ids)), None, "<=", 0)
        return other

    @property
    def variables(self) -> int:
        return len(self.names) - 1

    @property
    def row_count(self) -> int:
        return len(self.rows) + len(self.clauses)

    def dimacs_id(self, var: int) -> int:
        if self.ids is None:
            return var
        return self.ids[var] if var < len(self.ids) else self.ids[-1] + var - len(self.ids) + 1

    def name_comments(self) -> list[str]:
        """The `var ID NAME` comments, unless every name gives its own id."""
        comments = [f"var {name[1:]} {alias}" for alias, name in self.aliases.items()]
        named = [(self.dimacs_id(var), name) for var in self._named_after(self.numbered) if (name := self.names[var])]
        if any(name != f"x{number}" for number, name in named):
            comments += [f"var {number} {name}" for number, name in named]
        return comments

    def _named_after(self, var: int) -> Iterator[int]:
        return itertools.compress(itertools.count(var + 1), self.names[var + 1 :])

    @property
    def shown(self) -> list[int]:
        """The variables that tell solutions apart: those of the projection, or else all that have names."""
        return self.projections.get("p show", self.projections.get("ind", list(self._named_after(0))))

    def projection_comments(self, show: bool = False) -> list[str]:
        """With `show`, there is a `p show` line in any case."""
        projections = dict(self.projections)
        if show:
            projections["p show"] = self.shown
        return [" ".join([word, *map(str, map(self.dimacs_id, shown)), "0"]) for word, shown in projections.items()]

    def costs(self) -> dict[int, int]:
        """What each true literal adds to the amount to minimise."""
        return self.objective.costs().by_literal if self.objective else {}

    def soft_clauses(self) -> list[tuple[int, int]]:
        """The objective for a MaxSAT solver: (cost, DIMACS literal), where the cost is paid if the literal is false."""
        return [(cost, self.dimacs_id(abs(lit)) * (-1 if lit > 0 else 1)) for lit, cost in self.costs().items()]

    def charge_offset(self) -> None:
        """Put the least value of a sum to minimise on a variable that is true, so that a MaxSAT cost includes it."""
        goal = self.objective
        if goal and goal.sense > 0 and (offset := goal.costs().offset) > 0:
            self.names.append(None)
            self.rows.append([self.variables], None, ">=", 1)
            terms = [*goal.lits, self.variables], [*goal.weights, offset]
            self.objective = Objective(*terms, goal.constant - offset, goal.sense, goal.scale)

    def locate(self, row: int) -> str:
        source = next((name for first, name in reversed(self.files) if first <= row), self.source)
        line = (self.rows[row] if row < len(self.rows) else self.clauses[row - len(self.rows)]).line
        return f"{source}:{line}" if line else f"{source}{': ' if source else ''}row {row + 1}"

    def fault(self, values: bytearray) -> str | None:
        """Set the derived variables, then say which row the assignment breaks, if any."""
        self.rows.derive(values, self.derived)
        if (row := self.rows.first_violated(values)) is not None:
            return self.locate(row)
        row = self.clauses.first_violated(values)
        return None if row is None else self.locate(len(self.rows) + row)

    def bound_objective(self, objective: Objective, bound: int) -> None:
        """Add the row: the objective is `bound` or better."""
        self.rows.append(
            objective.lits, objective.weights, "<=" if objective.sense > 0 else ">=", bound - objective.constant
        )
