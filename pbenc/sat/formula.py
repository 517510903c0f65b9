"""The methods of `Solver` that state its formula. Nothing is encoded here."""

from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex

from pbenc._core.engine import Engine
from pbenc._core.rows import Rows, one_row, read_literals
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.targets import plain_clauses
from pbenc.errors import InvalidConstraintError
from pbenc.limits import MAX_SOLVER_VARIABLE
from pbenc.problem.problem import Problem


class SolverFormula:
    def __init__(self) -> None:
        self._problem, self._reader = Problem(), Engine(Clauses(), False)
        self._plain, self._top = self._problem.plain, 0
        self._refusal = ""  # why no call may change it now

    def _check_is_open(self) -> None:
        if self._refusal:
            raise InvalidConstraintError(self._refusal)

    def _name(self, top: int) -> None:
        """The last check of a call, which has named this id."""
        if top > self._top:
            if top > MAX_SOLVER_VARIABLE:
                raise InvalidConstraintError(f"the id {top} is too high: a Solver's ids end at {MAX_SOLVER_VARIABLE:,}")
            self._top = top

    def _literals(self, lits: Iterable[SupportsIndex] | None, name: str) -> list[int]:
        read = [] if lits is None else read_literals(lits, name)
        if read:
            self._name(max(max(read), -min(read)))
        return read

    def _stated(self) -> Problem:
        """For a question."""
        self._check_is_open()
        if (new := self._top + 1 - len(self._problem.names)) > 0:
            self._problem.new_variables(new)
        return self._problem

    def _may_hold(self) -> bool:
        """False only if the formula has no solution, and always if unit propagation shows that."""
        raise NotImplementedError

    def add_clause(self, clause: Iterable[SupportsIndex], no_return: bool = True) -> bool | None:
        """Add a `clause`.

        Returns:
            None, unless `no_return` is false. Then False if unit propagation refutes the formula.

        >>> s = pbenc.Solver(bootstrap_with=[[1], [-1, 2]])
        >>> s.add_clause([-2], no_return=False)
        False
        """
        if self._refusal:
            self._check_is_open()
        if (top := self._reader.read_clause(clause, self._plain)) > self._top:
            if top > MAX_SOLVER_VARIABLE:
                self._plain._truncate(len(self._plain) - 1, self._top)
            self._name(top)
        return None if no_return else self._may_hold()

    def append_formula(self, formula: Iterable[Iterable[SupportsIndex]], no_return: bool = True) -> bool | None:
        """Add the clauses of a `formula`: lists, a `CNF` or a `Clauses`. A `CNFPlus` also gives its `atmosts`.

        Returns:
            As `add_clause` does, by `no_return`.

        >>> s = pbenc.Solver()
        >>> s.append_formula([[1, 2], [-1]])
        >>> s.solve(), s.get_model()
        (True, [-1, 2])
        """
        self._check_is_open()
        rows, count, clauses = Rows(), len(self._plain), formula
        if atmosts := getattr(formula, "atmosts", None):
            clauses = formula.clauses  # type: ignore[attr-defined]
            for lits, k, *weights in atmosts:
                rows.extend(_at_most(lits, k, *weights))
        try:
            self._reader.read_clauses(plain_clauses(clauses), self._plain, self._plain.nv)
            self._name(max(self._plain.nv, rows.top))
        except BaseException:
            self._plain._truncate(count, self._top)
            raise
        self._problem.rows.extend(rows)
        return None if no_return else self._may_hold()

    def add(
        self,
        lits: Iterable[SupportsIndex],
        weights: Iterable[SupportsIndex] | None,
        op: str,
        bound: SupportsIndex,
        *,
        when: Iterable[SupportsIndex] = (),
        iff: SupportsIndex | None = None,
    ) -> None:
        """Require `sum(weights * lits) op bound`.

        Args:
            lits: Non-zero DIMACS literals.
            weights: Integers of any sign and size, or None for all ones.
            op: One of "<=", "<", ">=", ">", "==", "=" and "!=".
            bound: An integer.
            when: Literals. The constraint need only hold if all of them are true.
            iff: A literal that is to be true exactly if the constraint holds.

        >>> s = pbenc.Solver()
        >>> s.add([1, 2, 3], [2, 3, 4], "==", 6)
        >>> s.solve(), s.get_model()
        (True, [1, -2, 3])
        """
        self._add_row(one_row(lits, weights, op, bound, when, iff))

    def add_atmost(
        self,
        lits: Iterable[SupportsIndex],
        k: SupportsIndex,
        weights: Iterable[SupportsIndex] | None = (),
        no_return: bool = True,
    ) -> bool | None:
        """As `add(lits, weights, "<=", k)`. No weights, or an empty list of them, means all ones.

        Returns:
            As `add_clause` does, by `no_return`.

        >>> pbenc.Solver(bootstrap_with=[[1], [2], [3]]).add_atmost([1, 2, 3], 2, no_return=False)
        False
        """
        self._add_row(_at_most(lits, k, weights))
        return None if no_return else self._may_hold()

    def _add_row(self, row: Rows) -> None:
        self._check_is_open()
        self._name(row.top)
        self._problem.rows.extend(row)

    def nof_vars(self) -> int:
        """Returns the highest id that any call has named. Auxiliary variables never count.

        >>> pbenc.Solver(bootstrap_with=[[-1, 7]]).nof_vars()
        7
        """
        return self._top

    def nof_clauses(self) -> int:
        """Returns how many clauses and rows were added.

        >>> pbenc.Solver(bootstrap_with=[[-1, 2], [-2, 3]]).nof_clauses()
        2
        """
        return len(self._plain) + len(self._problem.rows)


def _at_most(lits: Any, k: SupportsIndex, weights: Any = None) -> Rows:
    """PySAT's own engine also takes the weights as a dict, by literal."""
    if isinstance(weights, Mapping) and weights:
        lits = list(lits)
        weights = [weights.get(lit) for lit in lits]
    return one_row(lits, None if hasattr(weights, "__len__") and not len(weights) else weights, "<=", k)
