"""All steps of presolve, for a model, a file and a batch alike."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from pbenc._core.rows import Rows
from pbenc.presolve import tuning
from pbenc.presolve.factors import Implied
from pbenc.presolve.implied import could_imply, implied_row, relax
from pbenc.presolve.structure import Stated, Structure
from pbenc.presolve.tight_bound import fixed_by, objective_row, row_of_reduced_costs

if TYPE_CHECKING:
    from pbenc.presolve.relaxation import Relaxation

MIN_FIXED_PERCENT = 5  # of the variables; fewer are not worth another presolve


class Presolved:
    """If it `is_optimised`, the optimiser solves the relaxation too. `work` is all that solving may take.

    If it `is_certified`, it takes only steps that a proof can follow, and keeps its earlier rounds for that.
    """

    def __init__(
        self,
        stated: Stated,
        find_groups: bool,
        relaxes: bool,
        is_optimised: bool,
        work: int | None = None,
        is_certified: bool = False,
    ) -> None:
        self._relaxes, self._is_optimised, self._work, self._is_certified = relaxes, is_optimised, work, is_certified
        self.structure, self._earlier_work = Structure(stated, find_groups), 0
        self.earlier_rounds: list[tuple[Structure, Implied | None]] = []
        if find_groups and not is_optimised:
            self._fix(stated)

    def _fix(self, stated: Stated) -> None:
        """Take what the implied row fixes out of every row. The smaller problem may then imply more."""
        units = Rows()
        for _ in range(tuning.FIXING_ROUNDS):
            if not self.implied:
                return
            fixed = fixed_by(self.implied.rows)
            is_refuted = len(fixed) > fixed.size
            if not is_refuted and 100 * len(fixed) <= MIN_FIXED_PERCENT * self.structure.open_variables:
                return
            units.extend(fixed)
            if self._is_certified:
                self.earlier_rounds.append((self.structure, self.implied))
            self.structure, self._earlier_work = Structure(stated, True, units), self.relaxation_work
            del self.implied, self.relaxation

    @functools.cached_property
    def implied(self) -> Implied | None:
        if not self._relaxes:
            return None
        objective = None if self._is_optimised else objective_row(self.structure)
        if not could_imply(self.structure, self._is_optimised, objective is not None) or not self.relaxation:
            return None
        if objective is not None:
            return row_of_reduced_costs(self.relaxation, self.structure, objective, with_cuts=not self._is_certified)
        return implied_row(self.relaxation)

    @functools.cached_property
    def relaxation(self) -> Relaxation | None:
        return relax(self.structure, self._work) if self._relaxes else None

    @property
    def relaxation_work(self) -> int:
        relaxation = vars(self).get("relaxation")
        return self._earlier_work + (relaxation.work if relaxation else 0)
