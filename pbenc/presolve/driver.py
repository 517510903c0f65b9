"""Presolve as a list of steps, for a model, a file and a batch alike.

Each step is a function from one state to the next, and leaves the earlier one as it was. Every state can be encoded, so
a caller may run some of the steps, and the rest later.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from pbenc._core.rows import Rows
from pbenc.presolve import tuning
from pbenc.presolve.factors import Implied
from pbenc.presolve.implied import could_imply, implied_row, relax
from pbenc.presolve.signed import excess_of
from pbenc.presolve.structure import Structure, in_order_of_proximity, with_groups, without_groups
from pbenc.presolve.substitution import Reduced, Stated, substituted
from pbenc.presolve.tight_bound import fixed_by, objective_row, row_of_reduced_costs

if TYPE_CHECKING:
    from pbenc.presolve.relaxation import Relaxation

MIN_FIXED_PERCENT = 5  # of the variables; fewer are not worth another presolve


class Purpose(NamedTuple):
    is_optimised: bool = False  # the optimiser solves the relaxation too
    is_certified: bool = False  # a proof is to follow each step
    work: int | None = None  # all that solving may take


class Presolved(NamedTuple):
    purpose: Purpose
    structure: Structure
    units: Rows = Rows()  # that the implied rows have fixed
    implied: Implied | None = None
    relaxation: Relaxation | None = None  # if the implied row needed it
    relaxation_work: int = 0  # of those before it
    earlier_rounds: tuple[Presolved, ...] = ()  # for a proof

    @property
    def is_refuted(self) -> bool:
        return self.structure.open_variables < 0 or bool(self.implied and excess_of(self.implied.rows[0]).offset > 0)

    def after(self, steps: Iterable[Step]) -> Presolved:
        state = self
        for step in steps:
            state = step(state)
        return state


Step = Callable[[Presolved], Presolved]


def as_stated(stated: Stated, purpose: Purpose) -> Presolved:
    return Presolved(purpose, without_groups(Reduced(stated)))


def steps_for(searches: bool, relaxes: bool) -> list[Step]:
    steps: list[Step] = [substitute_literals, find_groups] if searches else [take_written_groups]
    steps.append(order_sums)
    if relaxes:
        steps.append(add_implied_row)
    if relaxes and searches:
        steps.append(fix_by_implied_row)
    return steps


def substitute_literals(state: Presolved) -> Presolved:
    return state._replace(structure=without_groups(substituted(state.structure.reduced.stated, state.units)))


def take_written_groups(state: Presolved) -> Presolved:
    return state._replace(structure=with_groups(state.structure.reduced, search=False))


def find_groups(state: Presolved) -> Presolved:
    return state._replace(structure=with_groups(state.structure.reduced, search=True))


def order_sums(state: Presolved) -> Presolved:
    return state._replace(structure=in_order_of_proximity(state.structure))


def add_implied_row(state: Presolved) -> Presolved:
    structure, (is_optimised, is_certified, work) = state.structure, state.purpose
    objective = None if is_optimised else objective_row(structure)
    if not could_imply(structure, is_optimised, objective is not None) or not (relaxation := relax(structure, work)):
        return state
    if objective is None:
        implied = implied_row(relaxation)
    else:
        implied = row_of_reduced_costs(relaxation, structure, objective, with_cuts=not is_certified)
    return state._replace(implied=implied, relaxation=relaxation)


def fix_by_implied_row(state: Presolved) -> Presolved:
    """Take what it fixes out of every row, and start again. The smaller problem may imply more."""
    for _ in range(0 if state.purpose.is_optimised else tuning.FIXING_ROUNDS):
        if not state.implied or not state.relaxation:
            break
        fixed = fixed_by(state.implied.rows)
        is_refuted = len(fixed) > fixed.size
        if not is_refuted and 100 * len(fixed) <= MIN_FIXED_PERCENT * state.structure.open_variables:
            break
        (units := state.units.copy()).extend(fixed)
        rounds = (*state.earlier_rounds, state) if state.purpose.is_certified else ()
        work = state.relaxation_work + state.relaxation.work
        state = Presolved(state.purpose, state.structure, units, relaxation_work=work, earlier_rounds=rounds)
        state = state.after([substitute_literals, find_groups, order_sums, add_implied_row])
    return state
