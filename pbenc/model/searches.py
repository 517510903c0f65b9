"""The searches on a model's record. Each lowers it first, so that a time limit covers that too."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pbenc._core.model.expressions import Store
from pbenc._core.rows import WrittenRow, one_row
from pbenc.encoder.encodings import AUTO
from pbenc.model.lowering import Lowered, Undecided
from pbenc.optimise.session import Session
from pbenc.optimise.solving import all_solutions, solve_problem, solve_session
from pbenc.problem.translate import Options
from pbenc.solvers.backend import Solver

Hint = Sequence[tuple[int, int]]  # variables and values


class News(NamedTuple):
    """As `Progress`, with a value for each variable of the store, and the places of the assumptions in the core."""

    values: list[int] | None = None
    bound: int | None = None
    core: list[int] | None = None


def improve(store: Store, options: Options, solver: Solver, hint: Hint) -> Iterator[News]:
    lowered = Lowered(store, may_cap=True)
    is_sure = not lowered.is_capped
    for solution, bound, _ in solve_problem(lowered.problem, options, solver, lowered.hint_literals(hint)):
        if is_sure := is_sure or solution is not None:
            yield News(None if solution is None else lowered.values(solution), bound)
    if not is_sure:
        raise Undecided


def enumerate_values(store: Store, shown: Sequence[int], options: Options, solver: Solver) -> Iterator[list[int]]:
    lowered = Lowered(store, shown)
    yield from map(lowered.values, all_solutions(lowered.problem, options, solver, lowered.shown_literals()))


class UnderAssumptions:
    """`improve` for one list of assumptions after another, on one encoding."""

    def __init__(self, store: Store, options: Options, solver: Solver) -> None:
        self._arguments = store, options, solver
        self._literals: dict[int, tuple[int, set[int]]] = {}  # by variable: its literal, and what decides that

    def __reduce__(self) -> tuple[Any, ...]:
        return UnderAssumptions, self._arguments

    @functools.cached_property
    def _lowered(self) -> Lowered:
        store = self._arguments[0]
        return Lowered(store, shown=range(1, len(store) + 1), keep_all=True)

    @functools.cached_property
    def _session(self) -> Session:
        return Session(self._lowered.problem, *self._arguments[1:])

    def __call__(self, hint: Hint, refs: Sequence[int], definitions: dict[int, WrittenRow]) -> Iterator[News]:
        """`definitions` has the comparisons that these references need, and the store does not have."""
        lowered, session = self._lowered, self._session
        for var in sorted(definitions.keys() - self._literals.keys()):
            self._define(var, definitions[var])
        for var in sorted(set(map(abs, refs)) - self._literals.keys()):
            self._define(var, WrittenRow([var], [1], ">=", 1, [], var, 0))
        lits = [self._literals[abs(ref)][0] * (1 if ref > 0 else -1) for ref in refs]
        frozen = sorted(set().union(*(self._literals[abs(ref)][1] for ref in refs)))
        with session.assuming(lits, frozen):
            for solution, bound, core in solve_session(session, lowered.hint_literals(hint)):
                in_core = None if core is None else set(core)
                places = None if in_core is None else [at for at, lit in enumerate(lits) if lit in in_core]
                yield News(None if solution is None else lowered.values(solution), bound, places)

    def _define(self, var: int, row: WrittenRow) -> None:
        session, terms = self._session, list(zip(row.lits, row.weights, strict=True))
        own = [term for term in terms if abs(term[0]) <= len(self._arguments[0])]
        lits, weights, constant = self._lowered.sum_of([ref for ref, _ in own], [weight for _, weight in own])
        deciding = set(map(abs, lits))
        for ref, weight in (term for term in terms if abs(term[0]) > len(self._arguments[0])):
            lit, variables = self._literals[abs(ref)]
            lits, weights, deciding = [*lits, lit if ref > 0 else -lit], [*weights, weight], deciding | variables
        if weights == [1] and row.op == ">=" and row.bound - constant == 1:
            self._literals[var] = lits[0], deciding
            return
        with session.feed as engine:
            (truth,) = engine.new_vars(1)
            comparison = one_row(lits, weights, row.op, row.bound - constant, iff=truth)
            session.feed.add(comparison, AUTO, session.options.max_clauses, learn=False)
        self._literals[var] = truth, deciding
