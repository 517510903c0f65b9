"""Array expressions against NumPy's own arithmetic on the values."""

import numpy as np
import pytest

import pbenc

RNG = np.random.default_rng(0)
VALUES = RNG.integers(-4, 5, (3, 4))
LEFT, RIGHT = RNG.integers(-2, 3, (5, 3)), RNG.integers(-2, 3, (4, 2))
EXPRESSIONS = {
    "matrix times matrix": lambda x: LEFT @ x @ RIGHT,
    "matrix times vector": lambda x: LEFT @ x[:, 1],
    "vector times matrix": lambda x: LEFT[0] @ x,
    "vector times vector": lambda x: x[0] @ RIGHT[:, 0],
    "dot": lambda x: np.dot(x, RIGHT),
    "whole floats": lambda x: LEFT.astype(float) @ x + VALUES[0].astype(float),
    "broadcast product": lambda x: (RIGHT[:, 0] * x).sum(axis=1),
    "mask": lambda x: (x * (VALUES > 0)).sum(),
    "sum that keeps its axis": lambda x: x - x.sum(axis=0, keepdims=True),
    "sum of nothing": lambda x: x[:0].sum(axis=0) + x[0],
    "comparisons": lambda x: ((x > 0) & (x != x[::-1])).sum(axis=-1),
}


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_values(name):
    m = pbenc.Model()
    x = m.int_vars(VALUES.shape, -4, 4)
    m.add(x == VALUES)
    assert np.array_equal(m.solve()[EXPRESSIONS[name](x)], EXPRESSIONS[name](VALUES))


def test_shapes_must_agree():
    with pytest.raises(ValueError, match=r"\(5, 3\) and \(4,\)"):
        LEFT @ pbenc.Model().bool_vars(4)
