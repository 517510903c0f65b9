"""The searches on a model's record. Each lowers it first, so that a time limit covers that too."""

from collections.abc import Iterator, Sequence

from pbenc._core.model.expressions import Store
from pbenc.model.lowering import Lowered, Undecided
from pbenc.problem.translate import Options
from pbenc.solve.search import all_solutions, better_solutions


def improve(store: Store, options: Options, solver: str) -> Iterator[list[int]]:
    lowered, found = Lowered(store, may_cap=True), False
    for model in better_solutions(lowered.problem, options, solver):
        found = True
        yield lowered.values(model)
    if lowered.is_capped and not found:
        raise Undecided


def enumerate_values(store: Store, shown: Sequence[int], options: Options, solver: str) -> Iterator[list[int]]:
    lowered = Lowered(store, shown)
    yield from map(lowered.values, all_solutions(lowered.problem, options, solver, lowered.shown_literals()))
