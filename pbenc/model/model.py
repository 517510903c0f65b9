"""A whole problem, stated with named variables."""

from __future__ import annotations

import copy
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, SupportsIndex, TypeVar

from pbenc._core.model.expressions import (
    Comparison,
    Condition,
    Expression,
    Store,
    is_array,
    is_bool,
    weighted_sum,
)
from pbenc.errors import InvalidConstraintError
from pbenc.legacy import pickles
from pbenc.model.arguments import Conditions, Expressions
from pbenc.model.declaring import Declaring
from pbenc.model.global_constraints import GlobalConstraints
from pbenc.model.nested import flatten, references
from pbenc.model.numbering import SinkHistory
from pbenc.model.objective import Goal, Objectives, Soft
from pbenc.model.pickling import blank
from pbenc.model.questions import Encoded, as_assumptions, assumed_conditions, explain, options_of
from pbenc.model.results import Result, Subject, in_shape_of, reader_of
from pbenc.model.searches import Task, enumerate_values, runner_for, solve_afresh
from pbenc.model.soft import as_penalties, broken_literal
from pbenc.model.solving import as_gap, as_hint, check_callback, follow
from pbenc.model.writing import Writing
from pbenc.problem.problem import Problem
from pbenc.problem.translate import Options, checked_options, for_search
from pbenc.solvers.backend import SolverName, as_solver
from pbenc.solvers.running import deadline_of

_Key = TypeVar("_Key")
_Variable = TypeVar("_Variable", bound=Expression)
_Model = TypeVar("_Model", bound="Model")

_STORED = ("store", "named_rows", "named", "declared")  # as they are; the last two only once they have been made
_OWN = {*(f"_{name}" for name in _STORED), *("_later", "_soft", "_encoded", "_sinks", "_sources")}
_CACHED = {"_goals", "_of_file", "_aliases"}


class Model(Declaring, GlobalConstraints, Writing, Objectives):
    """Variables, constraints and an objective. Nothing is encoded until the model is solved or written.

    Every method raises `TypeError` for an argument of the wrong type, and `InvalidConstraintError` for a value that
    cannot be used, such as a variable of another model.

    >>> m = pbenc.Model()
    >>> x = m.bool_vars(3, name="x")
    >>> m.add([2, 3, 4] @ x <= 6)
    >>> m.maximize([3, 4, 5] @ x)
    >>> result = m.solve()
    >>> result.objective, result[x].tolist()
    (8, [1, 0, 1])
    """

    def __init__(self) -> None:
        self._store = Store()
        self._named_rows: dict[str, list[int]] = {}
        self._encoded: Encoded | None = None  # for the next question
        self._later, self._soft, self._sinks, self._sources = [], [], SinkHistory(), []

    def __reduce__(self) -> tuple[object, ...]:
        data = {name: vars(self).get(f"_{name}") for name in _STORED}
        data |= {"later": list(map(tuple, self._later)), "soft": list(map(tuple, self._soft))}
        data["others"] = {name: value for name, value in vars(self).items() if name not in _OWN | _CACHED}
        return *blank(self, "Model"), data

    def __setstate__(self, state: dict[str, Any]) -> None:
        data = pickles.model(state) if "_store" in state else state
        Model.__init__(self)
        vars(self).update({f"_{name}": data[name] for name in _STORED if data[name] is not None} | data["others"])
        self._later, self._soft = [Goal(*each) for each in data["later"]], [Soft(*each) for each in data["soft"]]

    def copy(self: _Model) -> _Model:
        """Returns an independent model with the same contents. Its own variables are in its `variables`.

        >>> m = pbenc.Model()
        >>> m.maximize(m.int_var(0, 9, "x"))
        >>> other = m.copy()
        >>> other.add(other.variables["x"] <= 4)
        >>> m.solve().objective, other.solve().objective
        (9, 4)
        """
        other = copy.deepcopy(self)
        other._sources = self._sources
        return other

    def __copy__(self: _Model) -> _Model:
        return self.copy()

    def __repr__(self) -> str:
        store = self._store
        constraints = len(store.rows) - len(store.definitions) + len(store.constraints)
        if store.base:
            constraints += store.base.row_count
        counts = {"variable": len(self._declared), "constraint": constraints}
        if self._soft:
            counts["soft constraint"] = len(self._soft)
        words = [f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items()]
        if store.objective:
            goals = f"{len(self._later) + 1} objectives" if self._later else "an objective"
            words.append(f"{goals} to {'minimize' if store.objective.sense > 0 else 'maximize'}")
        return f"<pbenc.Model: {', '.join(words)}>"

    def add(
        self,
        constraint: Conditions,
        *,
        when: Conditions = (),
        iff: Condition | bool | None = None,
        name: str | None = None,
        penalty: Expressions | None = None,
    ) -> None:
        """Require a constraint. If the call raises, nothing is added.

        Args:
            constraint: A comparison or a Boolean variable, or an array or list of them.
            when: Conditions. The constraint need only hold if all of them do.
            iff: A condition that is to be true exactly if the one constraint holds.
            name: What `explain` and `Result.broken` call it. Several constraints may share a name.
            penalty: It makes the constraints soft: each may be broken, at this cost to the first objective. It is one
                number for all of them, or an array or list with a number for each.

        Raises:
            InvalidConstraintError: `iff`, or an array in `when`, is given beside several constraints, or a penalty
                is negative.

        >>> m = pbenc.Model()
        >>> x, large = m.int_var(0, 2), m.bool_var()
        >>> m.add(x >= 2, iff=large)
        >>> sorted(m.solutions())
        [[0, False], [1, False], [2, True]]
        """
        store = self._store
        if iff is None and name is None and penalty is None:  # noqa: SIM102
            if type(constraint) is Comparison and type(when) is tuple and not when:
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
        conditions, reified = references(store, when), 0 if iff is None else store.literal(iff)
        if penalty is not None:
            pairs = zip(parts, as_penalties(penalty, constraint, len(parts)), strict=True)
            soft = [Soft(broken_literal(store, part, conditions, reified), cost, name) for part, cost in pairs]
            return self._add_soft(soft)
        first = len(store.rows)
        for part in parts:
            store.post(part, conditions, reified)
        if name is not None:
            added = (row for row in range(first, len(store.rows)) if not store.is_definition(row))
            self._named_rows.setdefault(name, []).extend(added)

    def solve(
        self,
        time_limit: float | None = None,
        *,
        solver: str | Sequence[str | os.PathLike[str]] | None = None,
        encoding: str = "auto",
        find_groups: bool = True,
        implied_row: bool = True,
        assumptions: Conditions | None = None,
        hint: Mapping[_Variable, SupportsIndex] | Result | None = None,
        on_solution: Callable[[Result], object] | None = None,
        seed: SupportsIndex | None = None,
        gap: float | None = None,
        verbose: bool = False,
        proof: str | os.PathLike[str] | None = None,
        workers: SupportsIndex = 1,
    ) -> Result:
        """Find a solution, or with an objective the best one that the time allows.

        Args:
            time_limit: Seconds for encoding and for all objectives. With a limit, the search runs in a child process.
            solver: The name of a PySAT solver, or an outside command as a list. By default, pbenc chooses.
            encoding: "auto", or a name in `pbenc.ENCODINGS`.
            find_groups: Whether presolve looks for fixed and equivalent literals, at-most-one groups and chains.
            implied_row: Whether to use the linear relaxation: for a surrogate constraint, and to guide the search.
            assumptions: Conditions for this call alone. With any list of them, the solver is kept for the next call.
            hint: The values to try first, as a dict from variables or an earlier `Result`. It may be partial or wrong.
            on_solution: It is called with a `Result` for each better solution. Returning True stops the search.
            seed: Another number gives another search.
            gap: Stop once the objective is within this fraction of the bound, as 0.01 for 1%.
            verbose: If true, print the objective, the bound, the gap and the time on standard error as they change.
            proof: A path for a proof of the answer. VeriPB checks it against the file of that name with `.opb` added.
            workers: So many processes race on a hard question, each with another solver or encoding.

        Returns:
            The `Result`, whose status is "UNKNOWN" if the time ran out before any answer.

        Raises:
            EncodingTooLargeError: The encoding that was asked for cannot take some constraint.
            Error: The solver crashed, or gave a wrong model.

        >>> m = pbenc.Model()
        >>> x = m.int_var(0, 9)
        >>> m.maximize(x)
        >>> print(m.solve(10, assumptions=[x <= 4]))
        OPTIMUM: objective 4
        """
        store, deadline, chosen = self._store, deadline_of(time_limit), as_solver(solver)
        options = for_search(checked_options(encoding, find_groups, implied_row), seed, workers)
        check_callback(on_solution)
        task = Task(self._goals, () if hint is None else as_hint(store, hint), as_gap(gap))
        assumed = assumed_conditions(assumptions)
        if proof is not None:
            from pbenc.model.proofs import search_with_proof

            if assumptions is not None:
                raise InvalidConstraintError("a proof takes no assumptions; add them to a copy of the model")
            search = search_with_proof(store, task, options, chosen, proof, self._sources, deadline)
        elif assumptions is not None:
            search = self._encoding(options, chosen).solve(task, as_assumptions(store, assumed), deadline)
        else:
            job = partial(solve_afresh, store.copy() if on_solution else store, options, chosen)
            search = runner_for(job, options, chosen).run(task, deadline=deadline)
        return follow(Subject(store, task.goals, list(self._soft), assumed), search, on_solution, verbose, proof)

    def _encoding(self, options: Options, solver: SolverName | None) -> Encoded:
        if not self._encoded or not self._encoded.serves(options, solver):
            self._encoded = Encoded(self._store, options, solver)
        return self._encoded

    def options(
        self,
        variables: Expressions | Mapping[_Key, Expressions] | None = None,
        *,
        assumptions: Conditions | None = None,
        time_limit: float | None = None,
    ) -> Any:
        """Find the values that each variable can still take. Objectives and soft constraints play no part.

        Args:
            variables: An expression, or an array, list or dict of them. By default, a list of all declared variables.
            assumptions: Conditions that hold for this call alone.
            time_limit: Seconds, encoding included.

        Returns:
            For each, the sorted list of the values that some solution gives it, in the shape of `result[variables]`.
            All those lists are empty if there is no solution.

        Raises:
            TimeoutError: The time ran out.

        >>> m = pbenc.Model()
        >>> size, turbo = m.int_var(1, 4), m.bool_var()
        >>> m.add(size >= 3, when=turbo)
        >>> m.options([size, turbo]), m.options(size, assumptions=[turbo])
        ([[1, 2, 3, 4], [False, True]], [3, 4])
        """
        deadline, (variables, items) = deadline_of(time_limit), self._wanted(variables)
        encoded = self._encoding(*(self._encoded.settings if self._encoded else (Options(), None)))
        found = iter(options_of(self._store, encoded, self._goals, items, assumed_conditions(assumptions), deadline))
        return in_shape_of(variables, lambda _: next(found))

    def _wanted(self, variables: Any) -> tuple[Any, list[Any]]:
        """The argument in a form that can be read again, and its items."""
        if variables is None or isinstance(variables, Iterator):
            variables = list(self._declared if variables is None else variables)
        items: list[Any] = []
        in_shape_of(variables, items.append)
        return variables, items

    def explain(self, time_limit: float | None = None, *, assumptions: Conditions | None = None) -> list[str] | None:
        """Find out why there is no solution, as a minimal unsatisfiable subset of the named constraints.

        Args:
            time_limit: Seconds. If they run out, it warns and gives a list that may not be minimal.
            assumptions: Conditions that hold for this call, as the unnamed constraints do.

        Returns:
            Names whose constraints cannot hold beside the unnamed ones, or None if there is a solution.

        Raises:
            TimeoutError: The time ran out before it was known whether there is a solution.

        >>> m = pbenc.Model()
        >>> x = m.int_var(0, 9)
        >>> for name, rule in {"cover": x >= 5, "rest": x != 7, "budget": x <= 4}.items():
        ...     m.add(rule, name=name)
        >>> m.explain()
        ['cover', 'budget']
        """
        assumed = as_assumptions(self._store, assumed_conditions(assumptions))
        return explain(self._store, self._named_rows, assumed, deadline_of(time_limit))

    def solutions(
        self,
        variables: Expressions | Mapping[_Key, Expressions] | None = None,
        *,
        solver: str | Sequence[str | os.PathLike[str]] | None = None,
        encoding: str = "auto",
        find_groups: bool = True,
        implied_row: bool = True,
        optimal: bool = False,
    ) -> Iterator[Any]:
        """Enumerate the solutions lazily.

        Args:
            variables: An expression, or an array, list or dict of them. By default, a list of all declared variables,
                or of those in the projection of the file that was read.
            solver: The name of a PySAT solver, or an outside command as a list. By default, pbenc chooses.
            encoding: "auto", or a name in `pbenc.ENCODINGS`.
            find_groups: Whether presolve looks for fixed and equivalent literals, at-most-one groups and chains.
            implied_row: Whether to use the linear relaxation: it adds a surrogate constraint.
            optimal: If true, only the solutions that reach the optimum. Otherwise the objective plays no part.

        Returns:
            An iterator over the distinct values that `result[variables]` can have.

        >>> m = pbenc.Model()
        >>> x, y = m.int_var(0, 2), m.int_var(0, 2)
        >>> m.add(x < y)
        >>> sorted(m.solutions(x + y))
        [1, 2, 3]
        """
        store, options = self._store, checked_options(encoding, find_groups, implied_row)
        variables, shown = self._wanted(self._projected() if variables is None else variables)
        sums = [store.scaled_parts(each)[:3] for each in shown]
        snapshot, size = store.copy(), len(store) + 1
        snapshot.objective = None
        # Different terms can give a sum one value, so a sum is told apart through a variable of its own.
        refs = [each[0][0] if len(each[0]) == 1 else snapshot.variable_for(*each) for each in sums]
        chosen, goals = as_solver(solver), self._goals if optimal else []
        search = runner_for(enumerate_values, options, chosen).run(snapshot, refs, goals, options, chosen)
        read = reader_of(store, variables)
        return (read(values[:size]) for values in search)


_blank_model = pickles.blank_model  # where old pickles look for it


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
