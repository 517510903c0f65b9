"""A whole problem, stated with named variables."""

from __future__ import annotations

import contextlib
import math
import numbers
import time
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex

from pbenc._core.rows import as_integer
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encodings import kernel_named
from pbenc.encoder.targets import PysatFormulaSink, open_sink
from pbenc.errors import InvalidConstraintError, VariableClashError
from pbenc.model import arithmetic, functions
from pbenc.model.builder import Builder
from pbenc.model.expressions import BoolVar, Comparison, IntVar, Linear, Variable, as_linear, flatten, is_array
from pbenc.model.integers import Domain, as_domain, new_int
from pbenc.model.results import Result, read_values
from pbenc.model.tables import as_variable
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import Options, write_problem
from pbenc.problem.wcnf import WcnfSink, names_wcnf
from pbenc.solve.backend import DEFAULT_SOLVER
from pbenc.solve.child import OutOfTime
from pbenc.solve.running import run
from pbenc.solve.search import all_solutions, better_solutions, status_of

if TYPE_CHECKING:
    from pbenc.model.arrays import ExprArray


class Model:
    """Variables, constraints and an objective. Nothing is encoded until `encode`, `solve` or `solutions`.

    Those three take `encoding=`, and the presolve switches `find_groups=` and `implied_row=`.

    >>> m = Model()
    >>> x = m.bool_vars(3, name="x")
    >>> m.add(([2, 3, 4] * x).sum() <= 6)
    >>> m.maximize(([3, 4, 5] * x).sum())
    >>> result = m.solve()
    >>> result.objective, result[x].tolist()
    (8, [1, 0, 1])
    """

    def __init__(self) -> None:
        self._builder = Builder(Problem())
        self._named: dict[str, Any] = {}
        self._declared: list[Variable] = []
        self._auxiliaries: dict[int, tuple[float, int]] = {}  # by id() of a sink: the first and last that it got

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Model cannot be copied or pickled; write a function that builds it")

    @property
    def variables(self) -> dict[str, Any]:
        """The named variables, by name."""
        return dict(self._named)

    def bool_var(self, name: str | None = None) -> BoolVar:
        """A new Boolean variable. `~x` is its negation."""
        self._check_name(name)
        return self._declare(name, BoolVar(self._builder, self._builder.new_lit(name)))  # type: ignore[no-any-return]

    def bool_vars(self, shape: SupportsIndex | Iterable[SupportsIndex], name: str | None = None) -> ExprArray:
        """A NumPy array of new Boolean variables, named `name[i,j]`."""
        from pbenc.model.arrays import new_array

        self._check_name(name)
        return new_array(shape, name, self.bool_var)

    def int_var(self, domain: Any, high: SupportsIndex | str | None = None, name: str | None = None) -> IntVar:
        """A new integer variable: `int_var(range(1, 10))`, `int_var({2, 3, 5})`, or `int_var(1, 9)` with both ends."""
        return self._int_var(*_domain_and_name(domain, high, name))

    def int_vars(
        self,
        shape: SupportsIndex | Iterable[SupportsIndex],
        domain: Any,
        high: SupportsIndex | str | None = None,
        name: str | None = None,
    ) -> ExprArray:
        """A NumPy array of new integer variables over one domain."""
        from pbenc.model.arrays import new_array

        values, name = _domain_and_name(domain, high, name)
        self._check_name(name)
        return new_array(shape, name, lambda each: self._int_var(values, each))

    def _int_var(self, domain: Domain, name: str | None) -> IntVar:
        self._check_name(name)
        return self._declare(name, new_int(self._builder, domain, name))  # type: ignore[no-any-return]

    def _check_name(self, name: str | None) -> None:
        if name is not None and not isinstance(name, str):
            raise TypeError(f"name must be a string, not {type(name).__name__}")
        if name in self._named:
            raise InvalidConstraintError(f"the model already has a variable named {name!r}")

    def _declare(self, name: str | None, variable: Variable) -> Any:
        self._declared.append(variable)
        if name is not None:
            self._named[name] = variable
        return variable

    def add(self, constraint: Any, *, when: Any = (), iff: Any = None) -> None:
        """Require a comparison or a literal, or each one of an array or list.

        It holds if all of `when` are true; `iff` is true exactly if it holds. Both take literals and comparisons.
        """
        builder = self._builder
        parts = [each if isinstance(each, Comparison) else self._as_comparison(each) for each in flatten(constraint)]
        if iff is not None and len(parts) != 1:
            raise InvalidConstraintError(f"iff= goes with one constraint, not {len(parts)}")
        if len(parts) > 1 and is_array(when):
            raise InvalidConstraintError(
                "an array in when= is ambiguous beside several constraints: for each its own condition, "
                "add them in a loop; for all conditions on each, pass a list"
            )
        for part in parts[1:]:  # so that an error adds none of them
            builder.coefficients(part.difference)
        conditions = [builder.literal(condition) for condition in flatten(when)]
        reified = None if iff is None else builder.literal(iff)
        for part in parts:
            builder.post(part, conditions, reified)

    def _as_comparison(self, literal: Any) -> Comparison:
        return Comparison(BoolVar(self._builder, self._builder.literal(literal)) - 1, ">=")

    def minimize(self, expression: Any) -> None:
        """Set the objective, in place of any earlier one."""
        self._builder.problem.objective = Objective(*self._builder.expand(as_linear(expression)), 1)

    def maximize(self, expression: Any) -> None:
        """Set the objective, in place of any earlier one."""
        self._builder.problem.objective = Objective(*self._builder.expand(as_linear(expression)), -1)

    def all_different(self, *expressions: Any) -> None:
        """Require that no two of the expressions are equal."""
        functions.all_different(self._builder, self._operands(expressions))

    def abs(self, expression: Any) -> Linear:
        """The absolute value."""
        return arithmetic.absolute(self._builder, *self._operands([expression], 1))

    def min(self, *expressions: Any) -> Linear:
        """The least of the expressions."""
        return functions.extreme(self._builder, -1, self._operands(expressions))

    def max(self, *expressions: Any) -> Linear:
        """The greatest of the expressions."""
        return functions.extreme(self._builder, 1, self._operands(expressions))

    def element(self, options: Any, index: Any) -> Linear:
        """`options[index]`, counting from 0. Requires the index to be in range."""
        return functions.element(self._builder, self._operands(options), *self._operands([index], 1))

    def product(self, a: Any, b: Any) -> Linear:
        """`a * b`."""
        return arithmetic.product(self._builder, *self._operands([a, b], 2))

    def quotient(self, a: Any, b: Any) -> Linear:
        """`a / b` rounded towards zero, as in C and MiniZinc. Requires `b != 0`."""
        return arithmetic.divide(self._builder, 0, *self._operands([a, b], 2))

    def remainder(self, a: Any, b: Any) -> Linear:
        """`a - b * quotient(a, b)`, which has the sign of `a`. Requires `b != 0`."""
        return arithmetic.divide(self._builder, 1, *self._operands([a, b], 2))

    def xor(self, *literals: Any) -> BoolVar:
        """A literal that is true exactly if an odd number of the literals are."""
        return BoolVar(self._builder, functions.parity(self._builder, [*map(self._builder.literal, flatten(literals))]))

    def _operands(self, expressions: Any, count: int | None = None) -> list[Linear]:
        operands = [as_linear(each) for each in (expressions if count else flatten(expressions))]
        for operand in operands:
            self._builder.coefficients(operand)
        return operands

    def encode(
        self, sink: Any = None, *, encoding: str = "auto", find_groups: bool = True, implied_row: bool = True
    ) -> Clauses | None:
        """Write the constraints to any sink of `Encoder`, or return them if there is none.

        A PySAT `WCNF`, or a path that ends in `.wcnf`, also gets the objective, as soft clauses.
        """
        problem, options = self._builder.problem, _options(encoding, find_groups, implied_row)
        target = WcnfSink(sink, problem) if names_wcnf(sink) else open_sink(sink, problem.name_comments())
        first, last = self._auxiliaries.get(id(sink), (math.inf, 0))
        if problem.dimacs_id(problem.variables) >= first and target.top() >= last:
            raise VariableClashError(f"this sink has variable {first} as an auxiliary of an earlier encode()")
        start = max(problem.dimacs_id(problem.variables), target.top())
        clauses = write_problem(problem, target, options)
        if target.top() > start:
            self._auxiliaries[id(sink)] = min(first, start + 1), target.top()
        if isinstance(target, PysatFormulaSink) and target.takes_soft_clauses:
            for cost, lit in problem.soft_clauses():
                sink.append([lit], weight=cost)
        return clauses if sink is None else None

    def solve(
        self,
        time_limit: float | None = None,
        *,
        solver: str = DEFAULT_SOLVER,
        encoding: str = "auto",
        find_groups: bool = True,
        implied_row: bool = True,
    ) -> Result:
        """Find a solution, or the best one that `time_limit` seconds allow. `solver` is a PySAT name."""
        if time_limit is not None:
            if not isinstance(time_limit, numbers.Real):
                raise TypeError(f"time_limit must be a number of seconds, not {type(time_limit).__name__}")
            if not time_limit >= 0:
                raise InvalidConstraintError("time_limit must be a number of seconds that is not negative")
        deadline = math.inf if time_limit is None or time_limit > 1e99 else time.monotonic() + time_limit
        problem, options = self._builder.problem, _options(encoding, find_groups, implied_row)
        best, finished = None, False
        search = run(partial(better_solutions, problem, options, solver), options, solver, deadline)
        with contextlib.closing(search), contextlib.suppress(OutOfTime):
            for values in search:
                best = values
            finished = True
        return Result(self._builder, status_of(problem, best is not None, finished), best)

    def solutions(
        self,
        variables: Any = None,
        *,
        solver: str = DEFAULT_SOLVER,
        encoding: str = "auto",
        find_groups: bool = True,
        implied_row: bool = True,
    ) -> Iterator[Any]:
        """Each distinct value of `result[variables]`, lazily. The objective is ignored.

        `variables` is a variable, or an array, list or dict of them; by default, a list of all that were declared.
        """
        builder, options = self._builder, _options(encoding, find_groups, implied_row)
        if variables is None:
            variables = list(self._declared)
        elif isinstance(variables, Iterator):
            variables = list(variables)
        shown = flatten(list(variables.values()) if isinstance(variables, dict) else variables)
        # Different terms can give a sum one value, so a sum is told apart through a variable of its own.
        lits = [lit for each in self._operands(shown) for lit in builder.expand(as_variable(builder, each))[0]]
        problem = builder.problem.snapshot()
        problem.objective = None
        search = partial(all_solutions, problem, options, solver, sorted({abs(lit) for lit in lits}))
        return (read_values(builder, values, variables) for values in run(search, options, solver))


def model_of(problem: Problem, named: dict[str, Any] | None = None, builder: Builder | None = None) -> Model:
    """A model around a problem that was read from a file."""
    model = Model()
    model._builder = builder or Builder(problem)
    if named is None:
        named = {name: BoolVar(model._builder, var) for var, name in enumerate(problem.names) if name is not None}
    model._named, model._declared = named, flatten(list(named.values()))
    return model


def _domain_and_name(domain: Any, high: SupportsIndex | str | None, name: str | None) -> tuple[Domain, str | None]:
    if high is None or (isinstance(high, str) and name is None):
        return as_domain(domain), name if high is None else high
    return as_domain(range(as_integer(domain, "the lower end"), as_integer(high, "the upper end") + 1)), name


def _options(encoding: str, find_groups: bool, implied_row: bool) -> Options:
    kernel_named(encoding)
    return Options(encoding, find_groups, implied_row)
