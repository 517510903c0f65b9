"""Hypothesis strategies. Every choice shrinks towards few positive literals, small weights, `<=` and no extras."""

from __future__ import annotations

import functools
import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from pbenc.errors import InvalidConstraintError
from pbenc.testing.reference import COMPARATORS, Constraint

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

_WORD_SIZES = (31, 32, 61, 62, 63, 64, 128)
_ANY_WORD = 0  # in place of a limit: each weight has its own word size, and is small once it is cut to that


class _Variable(NamedTuple):
    terms: list[tuple[int, int]]  # polarity and weight
    groups: dict[int | None, int]  # the polarity in which each group has it
    value: int  # its polarity in the assignment that sets the bound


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
    chains: bool = False,
) -> SearchStrategy[Constraint]:
    """Returns a Hypothesis strategy for constraints, most of which have a bound at or beside a reachable sum.

    Args:
        max_variables: The variables are 1 up to this.
        ops: The comparators to draw from.
        max_weight: With None, some weights lie around 2^31, 2^63 and beyond.
        negative_weights, negative_literals: Whether those occur.
        repeats: Whether a variable may occur twice in the sum.
        at_most_one, exactly_one, chains: Whether those are drawn.
        overlapping_groups: If false, groups are disjoint and hold a literal as the sum does.
        conditions: Whether `when` and `iff` are drawn.

    Raises:
        ImportError: Hypothesis is not installed.
        InvalidConstraintError: A limit is below 1, or a comparator is unknown.

    >>> from hypothesis import given
    >>> from pbenc.testing import assert_equivalent, constraints
    >>> @given(constraints(max_variables=3))
    ... def test_encoder(c):
    ...     assert_equivalent(c, pbenc.encode(**c.arguments()))
    >>> test_encoder()
    """
    try:
        from hypothesis import strategies as st
    except ImportError as error:
        raise ImportError("pbenc.testing.constraints needs Hypothesis: install pbenc's extra `testing`") from error
    if max_variables < 1 or (max_weight is not None and max_weight < 1):
        raise InvalidConstraintError("max_variables and max_weight must be at least 1")
    if isinstance(ops, str) or not ops or not set(ops) <= set(COMPARATORS):
        raise InvalidConstraintError(f"ops must be a list of some of {', '.join(COMPARATORS)}")

    @functools.cache
    def rarely(allowed: bool, one_in: int) -> SearchStrategy[bool]:
        return st.sampled_from([False] * (one_in - 1) + [allowed])

    @functools.cache
    def sizes_up_to(limit: int) -> SearchStrategy[int]:
        if limit == _ANY_WORD:
            words = st.sampled_from([2**bits for bits in _WORD_SIZES])
            return st.integers(1, 9) | st.builds(operator.add, words, st.integers(0, 9))
        if limit <= 10**6:
            return st.integers(1, limit)
        return st.integers(1, 9) | st.integers(limit - 4, limit) | st.integers(1, limit)

    limits = [9, 1, 3, 40, 1000, 10**6] * 3 + [2**bits + 2 for bits in _WORD_SIZES]
    if max_weight is None:
        limits += [_ANY_WORD] * 10
    else:
        limits = [*(min(limit, max_weight) for limit in limits), max_weight]
    group = st.sampled_from([None, 0, 1, 2, 0, 1] if at_most_one or exactly_one or chains else [None])

    # All about one variable is drawn together, so that shrinking can drop it without disturbing the others.
    @functools.cache
    @st.composite
    def variable(draw: DrawFn, limit: int, mixed: bool) -> _Variable:
        def weight() -> int:
            return draw(sizes_up_to(limit)) * (-1 if draw(rarely(mixed, 3)) else 1)

        def polarity() -> int:
            return -1 if draw(rarely(negative_literals, 3)) else 1

        sign = polarity()
        terms = [] if draw(rarely(True, 10)) else [(sign, 0 if draw(rarely(True, 20)) else weight())]
        terms += [(polarity(), weight())] if draw(rarely(repeats, 12)) else []
        groups = {draw(group): sign}
        if draw(rarely(overlapping_groups, 6)):
            groups[draw(group)] = polarity()
        return _Variable(terms, groups, sign if draw(st.booleans()) else -sign)

    @st.composite
    def constraint(draw: DrawFn) -> Constraint:
        each = variable(draw(st.sampled_from(limits)), negative_weights and draw(st.booleans()))
        least = min(draw(st.sampled_from([0, 4, 5])), max_variables)  # tiny constraints are all trivial
        drawn = draw(st.lists(each, min_size=least, max_size=max_variables))
        terms = [(sign * var, weight) for var, v in enumerate(drawn, 1) for sign, weight in v.terms]
        true = {v.value * var for var, v in enumerate(drawn, 1)}

        at_most_ones: list[list[int]] = []
        exactly_ones: list[list[int]] = []
        ordered: list[list[int]] = []
        for index in range(3):
            is_chain = chains and (not (at_most_one or exactly_one) or draw(st.booleans()))
            is_exactly_one = exactly_one and (not at_most_one or draw(st.booleans()))
            members = [v.groups[index] * var for var, v in enumerate(drawn, 1) if index in v.groups]
            if members and is_chain:
                ordered.append(members := list(draw(st.permutations(members))))
                surplus = members[sum(lit in true for lit in members) :]
                true = true.difference(-lit for lit in members).union(members).difference(surplus)
                true.update(-lit for lit in surplus)
            elif members:
                (exactly_ones if is_exactly_one else at_most_ones).append(members)
                surplus = [lit for lit in members if lit in true][1:]
                true = true.difference(surplus).union(-lit for lit in surplus)
        bound = sum(weight for lit, weight in terms if lit in true) + draw(st.sampled_from([0, 0, 0, -1, 1, -2, 2]))

        when, iff = [], None
        if draw(rarely(conditions, 3)):
            signs = st.sampled_from([1, -1] if negative_literals else [1])
            literal = st.builds(operator.mul, st.integers(1, min(len(drawn) + 2, max_variables)), signs)
            when, iff = draw(st.lists(literal, max_size=4)), draw(st.none() | literal)
        lits, weights = [lit for lit, _ in terms], [weight for _, weight in terms]
        return Constraint(
            lits, weights, draw(st.sampled_from(ops)), bound, at_most_ones, exactly_ones, when, iff, ordered or ()
        )

    return constraint()
