"""Many questions to one model, on one solver: solving under assumptions, the options left, and explanations."""

import contextlib
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from typing import Any

from pbenc._core.model.expressions import Comparison, Condition, Store, is_bool
from pbenc._core.model.numbers import nearest
from pbenc.errors import InvalidConstraintError
from pbenc.model.additions import Addition, added_since, size_of
from pbenc.model.backbone import possible_values
from pbenc.model.incremental import Incremental
from pbenc.model.nested import flatten
from pbenc.model.objective import Goal, Relation
from pbenc.model.searches import Hint, News, Task, lexicographic, runner_for
from pbenc.problem.translate import Options
from pbenc.solvers.backend import SolverName
from pbenc.solvers.child import OutOfTime, T

Assumption = int | Relation  # a reference, or a comparison, which would make the store grow if it got one

MIN_QUESTIONS = 100  # that an encoding answers before it may be replaced, so that encoding never dominates
MIN_CLUTTER = 10_000  # auxiliaries left by questions; fewer do not slow an answer


def assumed_conditions(assumptions: Any) -> list[Any]:
    if isinstance(assumptions, Mapping):
        raise InvalidConstraintError("assumptions is a list of conditions, such as [x == 3, ~y], and not a dict")
    return [] if assumptions is None else flatten(assumptions)


def as_assumptions(store: Store, conditions: list[Any]) -> list[Assumption]:
    return [store.row_of(each) if type(each) is Comparison else store.literal(each) for each in conditions]


class Encoded:
    """The caller's handle on a model's encoding, which may live in a child process."""

    def __init__(self, store: Store, options: Options, solver: SolverName | None) -> None:
        self._store, self._copy, self._sent, self.settings = store, store.copy(), size_of(store), (options, solver)
        self._runner = runner_for(_Answerer(self._copy, options, solver), options, solver, stays=True)

    def serves(self, options: Options, solver: SolverName | None) -> bool:
        return self._runner.is_usable and self.settings == (options, solver)

    def solve(self, task: Task, assumptions: Sequence[Assumption], deadline: float) -> Generator[News, None, None]:
        return self.ask(task.goals, assumptions, deadline, _optimise if task.goals else _satisfy, task)

    def ask(
        self,
        goals: list[Goal],
        assumptions: Sequence[Assumption],
        deadline: float,
        question: Callable[[Incremental, list[int], Any], Iterator[T]],
        argument: object,
    ) -> Generator[T, None, None]:
        """The items of `question(encoding, the assumptions' literals, argument)`."""
        size = size_of(self._store)
        if addition := None if size == self._sent else added_since(self._store, self._sent):
            addition.apply(self._copy)  # a child that has died is started again from this
        yield from self._runner.run(addition, goals, assumptions, question, argument, deadline=deadline)
        self._sent = size


class _Answerer:
    def __init__(self, store: Store, options: Options, solver: SolverName | None) -> None:
        self._store, self._settings = store, (options, solver)
        self._encoding: Incremental | None = None
        self._questions = self._first_top = 0  # on this encoding; the solver's variables after the first

    def __reduce__(self) -> tuple[Any, ...]:
        return _Answerer, (self._store, *self._settings)

    def __call__(
        self,
        addition: Addition | None,
        goals: list[Goal],
        assumptions: Sequence[Assumption],
        question: Callable[[Incremental, list[int], Any], Iterator[Any]],
        argument: object,
    ) -> Iterator[Any]:
        if addition:
            addition.apply(self._store)
        if not self._encoding or self._is_cluttered(self._encoding) or not self._encoding.catch_up():
            self._encoding, self._questions = Incremental(self._store, goals, *self._settings), 0
        encoding = self._encoding
        lits = [encoding.literal(each) if isinstance(each, int) else encoding.truth_of(each) for each in assumptions]
        yield from question(encoding, lits, argument)
        self._first_top = self._first_top if self._questions else encoding.searcher.worker.variables
        self._questions += 1

    def _is_cluttered(self, encoding: Incremental) -> bool:
        """Questions leave auxiliaries behind, to which the solver must give a value in every later answer."""
        is_old = self._questions >= MIN_QUESTIONS
        return is_old and encoding.searcher.worker.variables > 2 * self._first_top + MIN_CLUTTER


def _satisfy(encoding: Incremental, lits: list[int], task: Task) -> Iterator[News]:
    solution, _, core, remark = encoding.decide(lits, encoding.hint_literals(task.hint))
    yield News(encoding.values(solution) if solution else None, None, core and _places(core, lits), remark)


def _optimise(encoding: Incremental, lits: list[int], task: Task) -> Iterator[News]:
    def search_for(goal: Goal | None, limits: list[Relation], hint: Hint) -> Generator[News, None, None]:
        assert goal
        assumed, hinted = [*lits, *map(encoding.truth_of, limits)], encoding.hint_literals(hint)
        with contextlib.closing(encoding.optimise(goal, assumed, hinted)) as search:
            for solution, bound, core, remark in search:
                values = None if solution is None else encoding.values(solution)
                yield News(values, bound, None if core is None else _places(core, lits), remark)

    return lexicographic(task, search_for)


def _places(core: list[int], lits: list[int]) -> list[int]:
    in_core = set(core)
    return [at for at, lit in enumerate(lits) if lit in in_core]


def options_of(
    store: Store, encoded: Encoded, goals: list[Goal], items: list[Any], conditions: list[Any], deadline: float
) -> list[list[Any]]:
    sums, assumptions = list(map(store.scaled_parts, items)), as_assumptions(store, conditions)
    try:
        (found,) = encoded.ask(goals, assumptions, deadline, possible_values, [each[:2] for each in sums])
    except OutOfTime:
        raise TimeoutError("the time ran out before all options were known") from None
    return [
        [bool(total + constant) for total in sorted(totals)]
        if isinstance(item, Condition) or is_bool(item)
        else [nearest(total + constant, scale) for total in sorted(totals)]
        for item, (_, _, constant, scale), totals in zip(items, sums, found, strict=True)
    ]


def explain(
    store: Store, rows: dict[str, list[int]], assumptions: list[Assumption], deadline: float
) -> list[str] | None:
    """Each name's rows get a condition. Names are left out one by one, and with each all that its core does without."""
    store = store.copy()
    names = {store.new_bool().ref: name for name in rows}
    store.add_conditions({row: ref for ref, name in names.items() for row in rows[name]})
    encoded = Encoded(store, Options(), None)

    def conflict_in(refs: list[int]) -> list[int] | None:
        *_, last = encoded.solve(Task([]), [*refs, *assumptions], deadline)
        if last.values is not None:
            return None
        return refs if last.core is None else [refs[at] for at in last.core if at < len(refs)]

    try:
        if (conflict := conflict_in(list(names))) is None:
            return None
    except OutOfTime:
        raise TimeoutError("the time ran out before it was known whether the model has a solution") from None
    try:
        for ref in names:
            if ref in conflict and (smaller := conflict_in([each for each in conflict if each != ref])) is not None:
                conflict = smaller
    except OutOfTime:
        warnings.warn("the time ran out: these names cannot hold together, but fewer may not either", stacklevel=3)
    return [names[ref] for ref in conflict]
