"""An implied row with the multipliers that made it, from which a proof derives it again."""

from typing import NamedTuple

from pbenc._core.rows import Rows


class Factors(NamedTuple):
    """By index in the structure. Cuts are not among them, so a proof does without those."""

    of_inequalities: dict[int, int]
    of_groups: dict[int, int]


class Implied(NamedTuple):
    rows: Rows  # one
    factors: Factors
