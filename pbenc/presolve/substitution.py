"""Equivalent literal substitution: fixed and equivalent literals leave the rows, and become facts."""

import copy
import functools
from typing import NamedTuple

from pbenc._core.presolve.structure import Inequalities, Substitution
from pbenc._core.rows import Rows
from pbenc.presolve import tuning


class Stated(NamedTuple):
    """Rows that are seen together, over the variables 1..variables."""

    variables: int
    rows: Rows
    clauses: Rows  # more rows, all plain clauses, which only say what is near
    groups: Rows  # these two are enforced without any weighted row's help
    chains: Rows
    sums: Rows  # they are to be bounded later; a row stands for its sum less its bound
    held: Rows = Rows()  # clauses that the solver has already, so that none of what they say is emitted


class Reduced:
    """With the facts of its substitutions, it says what was stated. Rows keep their indices, unless refuted."""

    def __init__(self, stated: Stated) -> None:
        self.stated, self.rows, self.sums = stated, stated.rows, stated.sums
        self.groups, self.chains = stated.groups, stated.chains
        if len(stated.held):
            self.rows = self.rows.copy()
            self.rows.extend(stated.held)
        self.substitutions: list[Substitution] = []
        self.facts_to_emit: list[Rows] = []

    @functools.cached_property
    def inequalities(self) -> Inequalities:
        return Inequalities(self.rows)

    def without(self, found: Substitution, is_held: bool = False) -> "Reduced":
        if not found.replaced:
            return self
        other = copy.copy(self)
        vars(other).pop("inequalities", None)
        other.substitutions, other.sums = [*self.substitutions, found], found.apply(self.sums)
        other.facts_to_emit = self.facts_to_emit if is_held else [*self.facts_to_emit, found.facts]
        if found.replaced > self.stated.variables:  # the facts are a refutation
            other.rows, other.groups, other.chains = Rows(), Rows(), Rows()
        else:
            other.rows, other.groups, other.chains = map(found.apply, (self.rows, self.groups, self.chains))
        return other


def substituted(stated: Stated, units: Rows) -> Reduced:
    """`units` follow from the problem, and join the facts."""
    reduced, variables = Reduced(stated), stated.variables
    if stated.held:
        reduced = reduced.without(Substitution(Inequalities(stated.held), variables), is_held=True)
    if units:
        reduced = reduced.without(Substitution(Inequalities(units), variables))
    for _ in range(tuning.SUBSTITUTION_ROUNDS):
        found = Substitution(reduced.inequalities, variables)
        reduced = reduced.without(found)
        if not 0 < found.replaced <= variables <= 1000 * found.replaced:  # another round is not worth its time
            break
    return reduced
