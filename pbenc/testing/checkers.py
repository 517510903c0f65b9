"""Brute-force checks of clauses against a constraint. A failure is an `AssertionError` with a counterexample."""

import contextlib
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pbenc.errors import InvalidConstraintError
from pbenc.limits import decimal_text
from pbenc.pysat_internals import ctrl_c_error, recover_from_ctrl_c
from pbenc.testing.reference import Constraint, evaluate, groups_hold, total

MAX_ENUMERATED = 20
MAX_PROPAGATED = 12


def assert_equivalent(constraint: Constraint, clauses: Iterable[Iterable[int]], *, assume_groups: bool = False) -> None:
    """Check that an assignment of the constraint's variables extends to a model exactly if it is a solution.

    Args:
        constraint: What the clauses should mean. It has at most 20 variables.
        clauses: Lists of DIMACS literals. Any other variable is an auxiliary.
        assume_groups: If true, assignments that break a group or chain are not looked at.

    Raises:
        AssertionError: The check fails. The message has a counterexample.
        InvalidConstraintError: The constraint has too many variables to enumerate.

    >>> from pbenc.testing import Constraint, assert_equivalent
    >>> assert_equivalent(Constraint([1, 2], [2, 3], "<=", 4), [[-1]])
    Traceback (most recent call last):
    AssertionError: the clauses reject a solution of ...: with x1=1 x2=0, the sum is 2
    """
    with _solver_of(clauses) as (solver, renamed, _):
        for assignment in _assignments(constraint, MAX_ENUMERATED):
            true_variables = {lit for lit in assignment if lit > 0}
            grouped = groups_hold(constraint, true_variables)
            if assume_groups and not grouped:
                continue
            expected = evaluate(constraint, assignment)
            if solver.solve(assumptions=renamed(assignment)) != expected:
                fault = "reject a solution" if expected else "accept an assignment that is no solution"
                detail = f"the sum is {decimal_text(total(constraint, true_variables))}"
                detail += "" if grouped else "; a group or chain is broken"
                raise AssertionError(f"the clauses {fault} of {constraint}: with {_show(assignment)}, {detail}")


def assert_parsimonious(
    constraint: Constraint, clauses: Iterable[Iterable[int]], *, assume_groups: bool = False
) -> None:
    """Check that the clauses have exactly one model for each solution, and no other.

    Args:
        constraint: What the clauses should mean. It has at most 20 variables.
        clauses: Lists of DIMACS literals. Any other variable is an auxiliary.
        assume_groups: If true, assignments that break a group or chain are not looked at.

    Raises:
        AssertionError: The check fails. The message has a counterexample.
        InvalidConstraintError: The constraint has too many variables to enumerate.

    >>> from pbenc.testing import Constraint, assert_parsimonious
    >>> assert_parsimonious(Constraint([1, 2], [2, 3], "<=", 4), [[-1, 3], [-2, -3]])
    Traceback (most recent call last):
    AssertionError: with x1=0 x2=0, x3 can take either value, for ...
    """
    lists = _as_lists(clauses)
    assert_equivalent(constraint, lists, assume_groups=assume_groups)
    with _solver_of(lists) as (solver, renamed, ids):
        auxiliaries = {ids[var]: var for var in ids.keys() - set(constraint.variables)}
        for assignment in _assignments(constraint, MAX_ENUMERATED):
            if evaluate(constraint, assignment) and solver.solve(assumptions=(given := renamed(assignment))):
                first = [lit for lit in solver.get_model() if abs(lit) in auxiliaries]
                solver.add_clause([-lit for lit in given + first])
                if solver.solve(assumptions=given):
                    free = min(auxiliaries[abs(lit)] for lit in set(first) - set(solver.get_model()))
                    raise AssertionError(f"with {_show(assignment)}, x{free} can take either value, for {constraint}")


@contextlib.contextmanager
def _solver_of(
    clauses: Iterable[Iterable[int]],
) -> Iterator[tuple[Any, Callable[[Iterable[int]], list[int]], dict[int, int]]]:
    """With dense ids, because a solver allocates by the highest: the solver, what renames literals, and the ids."""
    from pysat.solvers import Solver

    ids: dict[int, int] = {}

    def renamed(lits: Iterable[int]) -> list[int]:
        return [ids.setdefault(abs(lit), len(ids) + 1) * (1 if lit > 0 else -1) for lit in lits]

    with Solver(name="minisat22") as solver:
        for clause in _as_lists(clauses):
            solver.add_clause(renamed(clause))
        try:
            yield solver, renamed, ids
        except ctrl_c_error():
            recover_from_ctrl_c(solver)
            raise KeyboardInterrupt from None


def assert_propagation(constraint: Constraint, clauses: Iterable[Iterable[int]], strength: str) -> None:
    """Check what unit propagation finds from every partial assignment of the constraint's variables.

    Args:
        constraint: What the clauses should mean. It has at most 12 variables.
        clauses: Lists of DIMACS literals. They include those of the groups and chains.
        strength: With "none", propagation never rules out a solution. With "conflict", it also fails whenever none is
            left. With "gac", it also sets every literal that all remaining solutions share.

    Raises:
        AssertionError: The check fails. The message has a counterexample.
        InvalidConstraintError: The constraint has too many variables to enumerate.

    >>> from pbenc.testing import Constraint, assert_propagation
    >>> assert_propagation(Constraint([1, 2], [2, 3], "<=", 4), [[-1, -2]], "gac")
    """
    if strength not in ("gac", "conflict", "none"):
        raise InvalidConstraintError(f"strength must be 'gac', 'conflict' or 'none', not {strength!r}")
    variables = constraint.variables
    solutions = [set(each) for each in _assignments(constraint, MAX_PROPAGATED) if evaluate(constraint, each)]
    propagator = _Propagator(_as_lists(clauses))
    inputs = {sign * var for var in variables for sign in (1, -1)}

    def check(given: list[int], derived: set[int] | None, left: list[set[int]], start: int) -> None:
        def fail(fault: str) -> None:
            raise AssertionError(f"from {_show(given)}, unit propagation {fault}, for {constraint}")

        if not left:
            if derived is not None and strength != "none":
                fail("finds no conflict, though no solution is left")
            return
        if derived is None:
            return fail(f"finds a conflict, though {_show(left[0])} is a solution")
        forced = set.intersection(*left)
        if wrong := (derived & inputs) - forced:
            fail(f"sets {_show(wrong)}, which loses a solution")
        if strength == "gac" and (missed := forced - derived):
            fail(f"does not set {_show(missed)}, which every remaining solution has")
        for index in range(start, len(variables)):
            for lit in (variables[index], -variables[index]):
                if lit not in derived:
                    rest = [solution for solution in left if lit in solution]
                    check([*given, lit], propagator.extend(derived, [lit]), rest, index + 1)

    check([], propagator.initial(), solutions, 0)


class _Propagator:
    def __init__(self, clauses: list[list[int]]) -> None:
        self._clauses = [set(clause) for clause in clauses]
        self._weakened_by: defaultdict[int, list[set[int]]] = defaultdict(list)
        for clause in self._clauses:
            for lit in clause:
                self._weakened_by[-lit].append(clause)

    def initial(self) -> set[int] | None:
        if not all(self._clauses):
            return None
        return self.extend(set(), [lit for clause in self._clauses if len(clause) == 1 for lit in clause])

    def extend(self, derived: set[int], queue: list[int]) -> set[int] | None:
        """The literals that follow from those derived and those queued, or None on a conflict."""
        derived = set(derived)
        while queue:
            lit = queue.pop()
            if -lit in derived:
                return None
            if lit not in derived:
                derived.add(lit)
                for clause in self._weakened_by[lit]:
                    unrefuted = [other for other in clause if -other not in derived]
                    if not unrefuted:
                        return None
                    if len(unrefuted) == 1:
                        queue.append(unrefuted[0])
        return derived


def _as_lists(clauses: Iterable[Iterable[int]]) -> list[list[int]]:
    lists = [[int(lit) for lit in clause] for clause in clauses]
    for clause in lists:
        if 0 in clause:
            raise AssertionError(f"the clause {clause} holds 0, which is not a literal")
    return lists


def _assignments(constraint: Constraint, limit: int) -> Iterable[tuple[int, ...]]:
    variables = constraint.variables
    if len(variables) > limit:
        raise InvalidConstraintError(f"this check enumerates, so it takes {limit} variables, not {len(variables)}")
    return itertools.product(*[(-var, var) for var in variables])


def _show(lits: Iterable[int]) -> str:
    return " ".join(f"x{abs(lit)}={int(lit > 0)}" for lit in sorted(lits, key=abs)) or "nothing assigned"
