"""The relaxation can be solved again, and its cuts lose no solution."""

import itertools
import math
import random

import numpy as np
import pytest
from support import opb_sum, read

from pbenc._core.presolve.cuts import MirSeparator
from pbenc._core.presolve.structure import Inequalities
from pbenc._core.rows import Rows, one_row
from pbenc.presolve.driver import Purpose
from pbenc.presolve.implied import relax
from pbenc.presolve.reduced_costs import reduced_costs
from pbenc.problem.translate import Options, presolve


def presolved(text):
    state = presolve(read(text)._store.base, Options(), Purpose(is_optimised=True))
    return state._replace(relaxation=relax(state.structure))


def test_it_is_solved_again_under_other_bounds():
    cover = presolved("min: x1 +2 x2 +4 x3; x1 +x2 +x3 >= 1;")
    assert cover.relaxation.minimum(cover.structure.costs[0].by_literal).point.tolist() == [1, 0, 0]
    assert cover.relaxation.minimum_within(np.zeros(3), np.array([0.0, 1, 1])).tolist() == [0, 1, 0]
    assert cover.relaxation.minimum_within(np.zeros(3), np.array([0.0, 0, 1])).tolist() == [0, 0, 1]
    assert cover.relaxation.minimum_within(np.zeros(3), np.zeros(3)) is None


def total(lits, weights, values):
    return sum(w * (values[lit] if lit > 0 else 1 - values[-lit]) for lit, w in zip(lits, weights, strict=True))


@pytest.mark.parametrize("largest", [6, 1000, 2**55])
def test_a_cut_keeps_every_solution_and_cuts_off_the_point(largest):
    rng, seen = random.Random(largest), 0
    for _ in range(400):
        lits = [var * rng.choice([1, -1]) for var in rng.sample(range(1, 8), 7)]
        weights = [rng.randint(1, largest) for _ in lits]
        when = rng.choice([[], [], [rng.choice(lits) * rng.choice([1, -1])], [8]])
        groups, members = Rows(), [rng.sample(lits, rng.randint(2, 4)) for _ in range(rng.randint(0, 2))]
        groups.append_groups(members, "<=", "group")
        point = [0.0, *(rng.choice([0, 1, rng.random(), rng.random() / 3]) for _ in range(7)), 1.0]
        bound = math.ceil(total(lits, weights, point))
        row = Inequalities(one_row(lits, weights, "<=", bound, when))
        found = MirSeparator(groups, 8).separate(row, np.array(point).tobytes())
        if len(found):
            seen, cut = seen + 1, found[0]
            if all(total(group, [1] * len(group), point) <= 1 for group in members):
                assert total(cut.lits, cut.weights, point) > cut.bound
            for values in itertools.product([0], *[[0, 1]] * 8):
                fits = total(lits, weights, values) <= bound or total(when, [1] * len(when), values) < len(when)
                if fits and all(total(group, [1] * len(group), values) <= 1 for group in members):
                    assert total(cut.lits, cut.weights, values) <= cut.bound
    assert seen > 60


def test_cuts_close_the_gap_of_a_cover():
    """Only two of the items fit, though the relaxation takes nearly three."""
    knapsack = presolved(
        f"min: {opb_sum(range(1, 6), [-100] * 5)}; {opb_sum(range(1, 6), [10, 11, 12, 13, 14])} <= 32;"
    )
    (costs,) = knapsack.structure.costs
    assert reduced_costs(knapsack.relaxation, knapsack.structure, costs.by_literal).lower + costs.offset == -200
