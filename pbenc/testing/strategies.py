"""Hypothesis strategies. Every choice shrinks towards few positive literals, small weights, `<=` and no extras."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pbenc.errors import InvalidConstraintError
from pbenc.testing.reference import COMPARATORS, Constraint

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

_WORD_SIZES = (31, 32, 61, 62, 63, 64, 128)


def constraints(
    *,
    max_variables: int = 7,
    ops: Sequence[str] = ("<=", ">=", "==", "<", ">", "!="),
    max_weight: int | None = None,
    negative_weights: bool = True,
    negative_literals: bool = True,
    repeats: bool = True,
    at_most_one: bool = True,
    exactly_one: bool = True,
    overlapping_groups: bool = True,
    conditions: bool = True,
) -> SearchStrategy[Constraint]:
    """Constraints over the variables 1..`max_variables`, most with a bound at or beside a reachable sum.

    Without `max_weight`, some weights lie around 2^31, 2^63 and beyond. `repeats` lets a variable occur twice in
    the sum. Without `overlapping_groups`, groups are disjoint and hold a literal as the sum does. `conditions`
    draws `when` and `iff`.
    """
    try:
        from hypothesis import strategies as st
    except ImportError as error:
        raise ImportError("pbenc.testing.constraints needs Hypothesis: install pbenc's extra `testing`") from error
    if max_variables < 1 or (max_weight is not None and max_weight < 1):
        raise InvalidConstraintError("max_variables and max_weight must be at least 1")
    if isinstance(ops, str) or not ops or not set(ops) <= set(COMPARATORS):
        raise InvalidConstraintError(f"ops must be a list of some of {', '.join(COMPARATORS)}")

    def one_in(n: int) -> SearchStrategy[bool]:
        return st.sampled_from([False] * (n - 1) + [True])

    def signed(draw: DrawFn, value: int, allowed: bool) -> int:
        return -value if allowed and draw(one_in(3)) else value

    def weight_sizes(draw: DrawFn) -> SearchStrategy[int]:
        limits = [9, 1, 3, 40, 1000, 10**6]
        if max_weight is not None:
            return st.integers(1, min(max_weight, draw(st.sampled_from([*limits, max_weight]))))
        if not draw(one_in(5)):
            return st.integers(1, draw(st.sampled_from(limits)))
        power = 2 ** draw(st.sampled_from(_WORD_SIZES))
        return st.integers(1, 9) | st.integers(power - 2, power + 2) | st.integers(1, power)

    def groups_over(draw: DrawFn, pool: list[int]) -> list[list[int]]:
        groups: list[list[int]] = []
        free = list(draw(st.permutations(pool)))
        for size in draw(st.lists(st.integers(2, 4), max_size=3)):
            if overlapping_groups and draw(one_in(3)):
                members = draw(st.lists(st.sampled_from(pool), min_size=1, max_size=size, unique=True))
                groups.append([signed(draw, lit, negative_literals) for lit in members])
            elif len(free) >= size:
                groups.append(free[:size])
                del free[:size]
        return groups

    @st.composite
    def constraint(draw: DrawFn) -> Constraint:
        # The larger of two draws, because tiny constraints are all trivial.
        count = max(draw(st.integers(1, max_variables)), draw(st.integers(1, max_variables)))
        pool = [signed(draw, var, negative_literals) for var in range(1, count + 1)]
        lits = [lit for lit in pool if not draw(one_in(8))]
        if repeats and draw(one_in(4)):
            extra = draw(st.lists(st.sampled_from(pool), max_size=3))
            lits += [signed(draw, lit, negative_literals) for lit in extra]
        sizes, mixed = weight_sizes(draw), negative_weights and draw(st.booleans())
        weights = [0 if draw(one_in(20)) else signed(draw, draw(sizes), mixed) for _ in lits]

        loose: list[list[int]] = []
        exact: list[list[int]] = []
        for group in groups_over(draw, pool) if at_most_one or exactly_one else ():
            (exact if exactly_one and (not at_most_one or draw(st.booleans())) else loose).append(group)
        chosen = {lit for lit in pool if draw(st.booleans())}
        for group in loose + exact:
            chosen -= set([lit for lit in group if lit in chosen][1:])
        bound = sum(weight for lit, weight in zip(lits, weights, strict=True) if lit in chosen)
        bound += draw(st.sampled_from([0, 0, 0, -1, 1, -2, 2]))

        when, iff = [], None
        if conditions and draw(one_in(3)):
            variable = st.integers(1, min(count + 2, max_variables))
            when = [signed(draw, var, negative_literals) for var in draw(st.lists(variable, max_size=4))]
            iff = signed(draw, draw(variable), negative_literals) if draw(st.booleans()) else None
        return Constraint(lits, weights, draw(st.sampled_from(ops)), bound, loose, exact, when, iff)

    return constraint()
