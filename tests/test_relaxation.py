"""The relaxation can be solved again, and its cutting planes lose no solution."""

import numpy as np
from support import read

from pbenc.problem.translate import Options, Presolved


def presolved(text):
    return Presolved(read(text)._store.base, Options(), optimising=True)


def test_it_is_solved_again_under_other_bounds():
    cover = presolved("min: x1 +2 x2 +4 x3; x1 +x2 +x3 >= 1;")
    assert cover.relaxation.minimum(cover.structure.costs.by_literal).point.tolist() == [1, 0, 0]
    assert cover.relaxation.minimum_within(np.zeros(3), np.array([0.0, 1, 1])).tolist() == [0, 1, 0]
    assert cover.relaxation.minimum_within(np.zeros(3), np.array([0.0, 0, 1])).tolist() == [0, 0, 1]
    assert cover.relaxation.minimum_within(np.zeros(3), np.zeros(3)) is None
