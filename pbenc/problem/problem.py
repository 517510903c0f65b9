"""The one representation of a whole instance, whichever way it came in."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Literal, NamedTuple

from pbenc._core.rows import Rows
from pbenc.problem.signed import Costs, SignedSum

Status = Literal["SATISFIABLE", "UNSATISFIABLE", "OPTIMUM", "UNKNOWN"]


class Objective(NamedTuple):
    """The value is `constant + sum(weights * lits)`; `sense` is 1 to minimise it and -1 to maximise it."""

    lits: list[int]
    weights: list[int]
    constant: int = 0
    sense: int = 1

    def value(self, values: bytes | bytearray) -> int:
        terms = zip(self.lits, self.weights, strict=True)
        return self.constant + sum(weight for lit, weight in terms if values[abs(lit)] == (lit > 0))

    def costs(self) -> Costs:
        """`sense * value`, the amount to minimise."""
        total = SignedSum(self.sense * self.constant)
        total.add(self.lits, self.weights, self.sense)
        return total.costs()


class Problem:
    """Rows over the variables 1..n. An assignment is a byte for each, after an unused byte 0."""

    def __init__(self, source: str = "") -> None:
        self.source = source
        self.rows = Rows()
        self.clauses = Rows()  # more rows, all plain clauses, which presolve does not read
        self.groups, self.chains = Rows(), Rows()  # known to follow from plain clauses of either kind
        self.names: list[str | None] = [None]  # by variable; None for an auxiliary
        self.is_numbered = False  # known to have only names of the form xN, for the id N
        self.objective: Objective | None = None
        self.derived: Sequence[int] = ()  # rows that define a variable from those before it
        self.ids: array[int] | None = None  # the DIMACS ids, where they are not 1..n; later variables follow the last

    def snapshot(self) -> Problem:
        """A copy that later additions do not reach."""
        other = Problem()
        vars(other).update(vars(self))
        other.rows, other.names = self.rows.copy(), list(self.names)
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
        if self.is_numbered:
            return []
        named = [(self.dimacs_id(var), name) for var, name in enumerate(self.names) if name is not None]
        if all(name == f"x{number}" for number, name in named):
            return []
        return [f"var {number} {name}" for number, name in named]

    def costs(self) -> dict[int, int]:
        """What each true literal adds to the amount to minimise."""
        return self.objective.costs().by_literal if self.objective else {}

    def soft_clauses(self) -> list[tuple[int, int]]:
        """The objective for a MaxSAT solver: (cost, DIMACS literal), where the cost is paid if the literal is false."""
        return [(cost, self.dimacs_id(abs(lit)) * (-1 if lit > 0 else 1)) for lit, cost in self.costs().items()]

    def locate(self, row: int) -> str:
        line = (self.rows[row] if row < len(self.rows) else self.clauses[row - len(self.rows)]).line
        return f"{self.source}:{line}" if line else f"{self.source}{': ' if self.source else ''}row {row + 1}"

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
