"""A whole problem, stated with named variables."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex

from pbenc._core.model.expressions import (
    BoolVar,
    Comparison,
    Expr,
    IntVar,
    Linear,
    Store,
    as_linear,
    is_array,
    is_bool,
    weighted_sum,
)
from pbenc._core.rows import as_integer, as_list, in_order
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.dimacs import one_line
from pbenc.encoder.encodings import kernel_named
from pbenc.encoder.files import Destination
from pbenc.encoder.targets import PysatFormulaSink, open_sink
from pbenc.errors import InvalidConstraintError, VariableClashError
from pbenc.model import arithmetic, scheduling, selection
from pbenc.model.constraint import only_when, post
from pbenc.model.diagrams import Automaton, Table
from pbenc.model.integers import Domain, as_domain, new_int
from pbenc.model.lowering import Lowered
from pbenc.model.nested import flatten
from pbenc.model.objective import Goal
from pbenc.model.results import Result, read_values
from pbenc.model.searches import enumerate_values, improve
from pbenc.model.solving import Encoded, as_hint, deadline_of, explain, follow, runner_for
from pbenc.problem.opb import write_opb
from pbenc.problem.outputs import ONLY_READ, file_comments, output_named
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options, write_problem
from pbenc.problem.wcnf import WcnfSink
from pbenc.solvers.backend import DEFAULT_SOLVER, as_solver

if TYPE_CHECKING:
    from pbenc.model.arrays import ExprArray


class _Variables(dict[str, Any]):
    """A name from a file's comments finds its variable too, and is not listed."""

    def __init__(self, named: dict[str, Any], aliases: dict[str, str]) -> None:
        super().__init__(named)
        self._aliases = aliases

    def __missing__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(name)
        return self[self._aliases[one_line(name)]]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or (isinstance(name, str) and one_line(name) in self._aliases)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401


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
        self._store = Store()
        self._named_rows: dict[str, list[int]] = {}
        self._encoded: Encoded | None = None  # for the next call with assumptions
        self._auxiliaries: dict[int, tuple[float, int]] = {}  # by id() of a sink: the first and last that it got

    @cached_property
    def _named(self) -> dict[str, Any]:
        """At first those of the file, whose objects a program may never need."""
        store, count = self._store, self._store.base.variables if self._store.base else 0
        named = enumerate(zip(store.names, store.pins, strict=True))
        return {name: store.boolean(ref) for ref, (name, pin) in named if name is not None and 0 < pin <= count}

    @cached_property
    def _declared(self) -> list[Expr]:
        return list(self._named.values())

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Model cannot be copied or pickled; write a function that builds it")

    def __repr__(self) -> str:
        store = self._store
        constraints = len(store.rows) - len(store.definitions) + len(store.constraints)
        constraints += store.base.row_count if store.base else 0
        counts = {"variable": len(self._declared), "constraint": constraints}
        words = [f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items()]
        if store.objective:
            words.append(f"an objective to {'minimize' if store.objective.sense > 0 else 'maximize'}")
        return f"<pbenc.Model: {', '.join(words)}>"

    @property
    def variables(self) -> dict[str, Any]:
        """The named variables, by name."""
        return _Variables(self._named, self._store.base.aliases if self._store.base else {})

    def bool_var(self, name: str | None = None) -> BoolVar:
        """A new Boolean variable. `~x` is its negation."""
        self._check_name(name)
        return self._declare(name, self._store.new_bool(name, pinned=True))  # type: ignore[no-any-return]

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
        return self._declare(name, new_int(self._store, domain, name))  # type: ignore[no-any-return]

    def _check_name(self, name: str | None) -> None:
        if name is not None and not isinstance(name, str):
            raise TypeError(f"name must be a string, not {type(name).__name__}")
        if name in self._named or (name and self._store.base and one_line(name) in self._store.base.aliases):
            raise InvalidConstraintError(f"the model already has a variable named {name!r}")

    def _declare(self, name: str | None, variable: Expr) -> Any:
        self._declared.append(variable)
        if name is not None:
            self._named[name] = variable
        return variable

    def add(self, constraint: Any, *, when: Any = (), iff: Any = None, name: str | None = None) -> None:
        """Require a comparison or a literal, or each one of an array or list.

        It holds if all of `when` are true; `iff` is true exactly if it holds. Both take literals and comparisons.
        `explain` speaks of it by `name`, which several constraints may share.
        """
        store = self._store
        if type(constraint) is Comparison and iff is None and type(when) is tuple and not when and name is None:
            return store.post(constraint)
        if name is not None and not isinstance(name, str):
            raise TypeError(f"name must be a string, not {type(name).__name__}")
        parts = flatten(constraint)
        if parts and hasattr(type(constraint), "iloc") and all(map(is_bool, parts)):
            raise InvalidConstraintError(
                "this table holds only True and False, as `isin` gives whatever the variables; "
                "state a constraint for each cell, as in `s.map(lambda e: (e == 1) | (e == 3))`"
            )
        if iff is not None and len(parts) != 1:
            raise InvalidConstraintError(f"iff= goes with one constraint, not {len(parts)}")
        if len(parts) > 1 and is_array(when):
            raise InvalidConstraintError(
                "an array in when= is ambiguous beside several constraints: for each its own condition, "
                "add them in a loop; for all conditions on each, pass a list"
            )
        for part in parts:  # so that an error adds none of them
            store.check(part)
        conditions, reified = self._conditions(when), 0 if iff is None else store.literal(iff)
        first = len(store.rows)
        for part in parts:
            store.post(part, conditions, reified)
        if name is not None:
            added = (row for row in range(first, len(store.rows)) if not store.is_definition(row))
            self._named_rows.setdefault(name, []).extend(added)

    def _conditions(self, when: Any) -> list[int]:
        return list(map(self._store.literal, flatten(when)))

    def minimize(self, expression: Any) -> None:
        """Set the objective, in place of any earlier one."""
        self._store.objective = Goal(*self._store.parts(expression), 1)

    def maximize(self, expression: Any) -> None:
        """Set the objective, in place of any earlier one."""
        self._store.objective = Goal(*self._store.parts(expression), -1)

    def all_different(self, *expressions: Any) -> None:
        """Require that no two of the expressions are equal."""
        selection.all_different(self._store, self._operands(flatten(expressions)))

    def table(self, variables: Any, rows: Iterable[Iterable[SupportsIndex]]) -> None:
        """Require that the variables take the values of one of the rows."""
        operands, allowed = self._operands(flatten(variables, "variables")), []
        for index, row in enumerate(as_list(rows, "rows")):
            allowed.append(
                tuple(as_integer(value, f"rows[{index}]", at) for at, value in enumerate(flatten(row, "a row")))
            )
            if len(allowed[-1]) != len(operands):
                raise InvalidConstraintError(f"rows[{index}] must have a value for each of {len(operands)} variables")
        post(self._store, Table(list(map(self._store.variable, operands)), allowed))

    def automaton(
        self, variables: Any, start: Hashable, accepting: Iterable[Hashable], transitions: Iterable[Iterable[Any]]
    ) -> None:
        """Require that the values, read in order, lead from `start` to an accepting state.

        A transition is (state, value, next state). States are anything hashable.
        """
        operands, moves = self._operands(flatten(variables, "variables")), []
        for index, each in enumerate(as_list(transitions, "transitions")):
            if len(move := as_list(in_order(each, "a transition"), f"transitions[{index}]")) != 3:
                raise InvalidConstraintError(f"transitions[{index}] must be (state, value, next state)")
            moves.append((move[0], as_integer(move[1], f"transitions[{index}]", 1), move[2]))
        refs = list(map(self._store.variable, operands))
        post(self._store, Automaton(refs, start, as_list(accepting, "accepting"), moves))

    def cumulative(self, starts: Any, durations: Any, demands: Any, capacity: Any) -> None:
        """Require that at each time the tasks that run demand at most the capacity. No amount may be negative."""
        columns = self._tasks(starts=starts, durations=durations, demands=demands)
        scheduling.cumulative(self._store, columns[0], columns[1], columns[2], *self._operands([capacity]))

    def no_overlap(self, starts: Any, durations: Any) -> None:
        """Require that no two tasks run at once. A task of no duration never runs, and none may be negative."""
        scheduling.no_overlap(self._store, *self._tasks(starts=starts, durations=durations))

    def _tasks(self, **given: Any) -> list[list[Any]]:
        columns = [self._operands(flatten(column, name)) for name, column in given.items()]
        if len(set(map(len, columns))) > 1:
            counts = ", ".join(f"{len(column)} {name}" for name, column in zip(given, columns, strict=True))
            raise InvalidConstraintError(f"there are {counts}")
        return columns

    def abs(self, expression: Any) -> Linear:
        """The absolute value."""
        return as_linear(selection.absolute(self._store, *self._operands([expression])))

    def min(self, *expressions: Any) -> Linear:
        """The least of the expressions."""
        return as_linear(selection.extreme(self._store, -1, self._operands(flatten(expressions))))

    def max(self, *expressions: Any) -> Linear:
        """The greatest of the expressions."""
        return as_linear(selection.extreme(self._store, 1, self._operands(flatten(expressions))))

    def element(self, options: Any, index: Any, *, when: Any = ()) -> Linear:
        """`options[index]`, counting from 0. Requires the index to be in range, if all of `when` are true.

        If they are not, it is the first option.
        """
        *choices, position = self._operands([*flatten(options, "options"), index])
        if not choices:
            raise InvalidConstraintError("there is no element of an empty list")
        position = only_when(self._store, position, self._conditions(when), 0)
        return as_linear(selection.element(self._store, choices, position))

    def product(self, a: Any, b: Any) -> Linear:
        """`a * b`."""
        first, second = self._operands([a, b])
        if not isinstance(first, Expr) or not isinstance(second, Expr):
            return as_linear(first * second)
        return as_linear(arithmetic.apply(self._store, arithmetic.Product, first, second))

    def quotient(self, a: Any, b: Any, *, when: Any = ()) -> Linear:
        """`a / b` rounded towards zero, as in C and MiniZinc. Requires `b != 0`, if all of `when` are true.

        If they are not, `b` counts as 1.
        """
        return self._divide(arithmetic.Quotient, a, b, when)

    def remainder(self, a: Any, b: Any, *, when: Any = ()) -> Linear:
        """`a - b * quotient(a, b)`, which has the sign of `a`. `when` is as for `quotient`."""
        return self._divide(arithmetic.Remainder, a, b, when)

    def _divide(self, kind: type[arithmetic.Quotient], a: Any, b: Any, when: Any) -> Linear:
        dividend, divisor = self._operands([a, b])
        divisor = only_when(self._store, divisor, self._conditions(when), 1)
        return as_linear(arithmetic.apply(self._store, kind, dividend, divisor))

    def xor(self, *literals: Any) -> BoolVar:
        """A literal that is true exactly if an odd number of the literals are."""
        odd = selection.parity(self._store, flatten(literals))
        self._store.pin(max(odd.ref, -odd.ref))
        return odd

    def _operands(self, expressions: list[Any]) -> list[Any]:
        """Each as an expression of this model, or as an int if it is constant."""
        parts = map(self._store.parts, expressions)
        return [each if refs else constant for each, (refs, _, constant) in zip(expressions, parts, strict=True)]

    def encode(
        self,
        sink: Any = None,
        *,
        encoding: str = "auto",
        find_groups: bool = True,
        implied_row: bool = True,
        parsimonious: bool = False,
    ) -> Clauses | None:
        """Write the constraints to any sink of `Encoder`, or return them if there is none.

        A PySAT `WCNF`, or a path that ends in `.wcnf`, also gets the objective, as soft clauses.
        With `parsimonious`, the clauses have one model for each solution.
        """
        options = _options(encoding, find_groups, implied_row, parsimonious)
        is_file = isinstance(sink, str | os.PathLike) or hasattr(sink, "write")
        problem = Lowered(self._store, named=is_file, keep_all=parsimonious, exact=parsimonious).problem
        comments = file_comments(problem, parsimonious) if is_file else []
        if output_named(sink, ("opb", "wbo", "lp", "mps", "fzn")):
            warnings.warn(f"{sink} gets DIMACS, whatever its name; write() gives the rows as OPB", stacklevel=2)
        target = WcnfSink(sink, problem, comments) if output_named(sink) == "wcnf" else open_sink(sink, comments)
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

    def write(self, file: Destination) -> None:
        """Write the rows and the objective, before any encoding, as OPB in the competition's strict form.

        A path that ends in `.cnf`, `.dimacs` or `.wcnf` gets what `encode` would give it. One that names a format
        that pbenc only reads is refused.
        """
        if not isinstance(file, str | os.PathLike) and not hasattr(file, "write"):
            raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
        if suffix := output_named(file, ONLY_READ):
            raise InvalidConstraintError(f"pbenc does not write .{suffix} files; choose .opb, .cnf or .wcnf")
        if (output := output_named(file, ("cnf", "dimacs", "wcnf"))) is None:
            write_opb(Lowered(self._store, named=True, exact=True).problem, file)
            return
        if self._store.objective and output != "wcnf":
            warnings.warn("the objective is left out of a CNF; a name in .wcnf or .opb keeps it", stacklevel=2)
        self.encode(file)

    def solve(
        self,
        time_limit: float | None = None,
        *,
        solver: str | Sequence[str | os.PathLike[str]] = DEFAULT_SOLVER,
        encoding: str = "auto",
        find_groups: bool = True,
        implied_row: bool = True,
        assumptions: Any = None,
        hint: Mapping[Any, Any] | None = None,
        on_solution: Callable[[Result], Any] | None = None,
        seed: SupportsIndex | None = None,
    ) -> Result:
        """Find a solution, or the best one that `time_limit` seconds allow.

        `solver` is a PySAT name, or the command of an outside program. `assumptions` are literals and comparisons
        that hold for this call. `hint` gives variables the values to try first. `on_solution` gets a result for
        each better solution, and stops the search by returning True.
        """
        store, deadline, chosen = self._store, deadline_of(time_limit), as_solver(solver)
        options = _options(encoding, find_groups, implied_row)._replace(
            seed=0 if seed is None else as_integer(seed, "seed")
        )
        if on_solution is not None and not callable(on_solution):
            raise TypeError(f"on_solution must be a function, not {type(on_solution).__name__}")
        hinted = () if hint is None else as_hint(store, hint)
        if assumptions is None:
            search = partial(improve, store.copy() if on_solution else store, options, chosen)
            return follow(store, runner_for(search, options, chosen).run(hinted, deadline=deadline), [], on_solution)
        assumed = flatten(assumptions)
        refs = self._conditions(assumed)
        if not self._encoded or not self._encoded.serves(options, chosen):
            self._encoded = Encoded(store, options, chosen)
        return follow(store, self._encoded.search(hinted, refs, deadline), assumed, on_solution)

    def explain(self, time_limit: float | None = None) -> list[str] | None:
        """A minimal list of names whose constraints cannot hold beside the unnamed ones; None if there is a solution.

        If the time runs out it warns and gives a list that may be longer, or raises `TimeoutError` if it has none.
        """
        return explain(self._store, self._named_rows, Options(), DEFAULT_SOLVER, deadline_of(time_limit))

    def solutions(
        self,
        variables: Any = None,
        *,
        solver: str | Sequence[str | os.PathLike[str]] = DEFAULT_SOLVER,
        encoding: str = "auto",
        find_groups: bool = True,
        implied_row: bool = True,
    ) -> Iterator[Any]:
        """Each distinct value of `result[variables]`, lazily. The objective is ignored.

        `variables` is a variable, or an array, list or dict of them; by default, a list of all that were declared.
        """
        store, options = self._store, _options(encoding, find_groups, implied_row)
        if variables is None:
            variables = list(self._declared)
        elif isinstance(variables, Iterator):
            variables = list(variables)
        shown = flatten(list(variables.values()) if isinstance(variables, Mapping) else variables)
        sums = list(map(store.parts, shown))
        snapshot, size = store.copy(), len(store) + 1
        snapshot.objective = None
        # Different terms can give a sum one value, so a sum is told apart through a variable of its own.
        refs = [each[0][0] if len(each[0]) == 1 else snapshot.variable_for(*each) for each in sums]
        chosen = as_solver(solver)
        search = runner_for(enumerate_values, options, chosen).run(snapshot, refs, options, chosen)
        return (read_values(store, values[:size], variables) for values in search)


def model_of_problem(problem: Problem) -> Model:
    """A model around rows that were read from a file."""
    store = Store()
    store.base = problem
    refs = store.new_pinned(problem.names[1:])
    if problem.objective:
        lits, weights, constant, sense, scale = problem.objective
        terms = [store.boolean(refs[lit - 1] if lit > 0 else -refs[-lit - 1]) for lit in lits]
        store.objective = Goal(*store.parts(weighted_sum(terms, weights) + constant), sense, scale)
    model = Model()
    model._store = store
    return model


def model_of(store: Store, named: dict[str, Any]) -> Model:
    model = Model()
    model._store, model._named, model._declared = store, named, flatten(list(named.values()))
    return model


def _domain_and_name(domain: Any, high: SupportsIndex | str | None, name: str | None) -> tuple[Domain, str | None]:
    if high is None or (isinstance(high, str) and name is None):
        return as_domain(domain), name if high is None else high
    return as_domain(range(as_integer(domain, "the lower end"), as_integer(high, "the upper end") + 1)), name


def _options(encoding: str, find_groups: bool, implied_row: bool, parsimonious: bool = False) -> Options:
    kernel_named(encoding, parsimonious)
    return Options(encoding, find_groups, implied_row, parsimonious=parsimonious)
