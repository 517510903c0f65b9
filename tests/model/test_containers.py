"""Tables with labels go wherever an array does, and what cannot work raises: nothing is dropped in silence."""

import collections
import itertools
import types

import numpy as np
import pandas as pd
import pytest

import pbenc
from pbenc.compat import PBEnc


def count(m):
    return len(list(m.solutions()))


@pytest.mark.parametrize(
    "compare",
    [
        lambda df: df.sum(axis=0) == 1,
        lambda df: df.sum(axis=1) != 0,
        lambda df: df["a"] <= df["b"],
        lambda df: df["a"] == df["b"],
        lambda df: df == 1,
        lambda df: df.eq(1),
        lambda df: df.groupby([0, 0, 1]).sum() == 1,
        lambda df: df["a"] * df["b"],
    ],
)
def test_what_pandas_cannot_do_raises(compare):
    df = pd.DataFrame(pbenc.Model().bool_vars((3, 3)), columns=list("abc"))
    with pytest.raises(pbenc.InvalidConstraintError, match="within pandas"):
        compare(df)


def test_a_label_that_one_side_lacks_raises():
    with pytest.raises(pbenc.InvalidConstraintError, match="is nan"):
        pd.Series(pbenc.Model().bool_vars(3)) * pd.Series([1, 2])


def test_a_table_of_plain_truths_is_no_constraint():
    m = pbenc.Model()
    with pytest.raises(pbenc.InvalidConstraintError, match="only True and False"):
        m.add(pd.Series(m.int_vars(2, range(3))).isin([1, 2]))


def test_the_advice_works():
    m = pbenc.Model()
    df = pd.DataFrame(m.bool_vars((3, 3)))
    with pytest.raises(TypeError, match=r"a NumPy array that the model did not make.*s\.map"):
        m.add(df.to_numpy() == 1)
    m.add(df.sum(axis=0).map(lambda e: e == 1))
    m.add([e == 1 for e in df.sum(axis=1).to_numpy().flat])
    assert count(m) == 6


def test_a_table_stands_for_its_cells():
    m = pbenc.Model()
    df = pd.DataFrame(m.int_vars((2, 2), range(4)), index=["p", "q"], columns=[7, 9])
    m.all_different(df)
    assert count(m) == 24
    m.table(df.loc["p"], pd.DataFrame([[3, 0], [1, 2]], columns=[0, 3]))
    m.add(m.max(df) == df.loc["p", 7])
    m.minimize((df * pd.DataFrame([[0, 0], [1, 2]], index=df.index, columns=df.columns)).sum().sum())
    result = m.solve()
    assert result[df].equals(pd.DataFrame([[3, 0], [2, 1]], index=df.index, columns=df.columns))
    assert result[df[9]].equals(pd.Series([0, 1], index=df.index)) and result[df[9]].name == 9
    assert sorted(each.loc["q", 7] for each in m.solutions(df)) == [1, 2]


@pytest.mark.parametrize(
    "state, holds",
    [
        (lambda x, n, w: (w * x).sum() <= 4, lambda x, n: 2 * x[0] + 3 * x[1] <= 4),
        (lambda x, n, w: (x * w.astype(float)).sum() <= 4, lambda x, n: 2 * x[0] + 3 * x[1] <= 4),
        (lambda x, n, w: x @ w >= n, lambda x, n: 2 * x[0] + 3 * x[1] >= n),
        (lambda x, n, w: w @ x >= n, lambda x, n: 2 * x[0] + 3 * x[1] >= n),
        (
            lambda x, n, w: pd.DataFrame([w, -w]) @ np.asarray(x)[:, None] <= n,
            lambda x, n: abs(2 * x[0] + 3 * x[1]) <= n,
        ),
        (lambda x, n, w: w != n, lambda x, n: n not in (2, 3)),
        (lambda x, n, w: w - 2 == x, lambda x, n: x == (0, 1)),
        (lambda x, n, w: pd.Series(x) < n - 2, lambda x, n: max(x) < n - 2),
        (lambda x, n, w: w - n <= x, lambda x, n: 2 - n <= x[0] and 3 - n <= x[1]),
    ],
)
def test_a_series_beside_expressions(state, holds):
    m = pbenc.Model()
    x, n = m.bool_vars(2), m.int_var(0, 5)
    m.add(state(x, n, pd.Series([2, 3], index=[1, 0])))
    expected = [
        [*each, value] for each in itertools.product((0, 1), repeat=2) for value in range(6) if holds(each, value)
    ]
    assert sorted(m.solutions()) == expected


def test_a_table_of_literals_gives_its_rows():
    groups = pd.DataFrame([[1, 2], [3, 4]], columns=[5, 6])
    clauses = pbenc.encode(pd.Series([1, 2, 3, 4]), pd.Series([2, 3, 4, 7]), "<=", 9, at_most_one=groups)
    assert clauses.tolist() == [[-1, -2], [-3, -4], [-2, -4]]


class Columns:
    """As a table of polars or xarray: NumPy can read it, and iteration gives something else than its rows."""

    def __init__(self, rows):
        self.rows, self.shape = rows, np.shape(rows)

    def __array__(self, dtype=None, copy=None):
        return np.array(self.rows, dtype=dtype)

    def __iter__(self):
        return zip(*self.rows, strict=True)


def test_any_table_that_numpy_reads():
    m = pbenc.Model()
    x = m.int_vars(4, range(4))
    m.table(Columns(x.reshape(2, 2).tolist()), Columns([[0, 1, 2, 3]]))
    assert m.solve()[x].tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("mapping", [dict, types.MappingProxyType, collections.UserDict])
def test_a_mapping_does_not_stand_for_its_keys(mapping):
    m = pbenc.Model()
    x = mapping({1: m.int_var(0, 0), 2: m.int_var(3, 3)})
    with pytest.raises(pbenc.InvalidConstraintError, match="values"):
        m.all_different(x)
    with pytest.raises(TypeError, match="must be an iterable such as a list"):
        pbenc.encode([1, 2], mapping({1: 5, 2: 7}), "<=", 6)
    assert m.solve()[x] == {1: 0, 2: 3} == next(m.solutions(x))


@pytest.mark.parametrize(
    "call",
    [
        lambda m, x: m.table(set(x), [[0, 1]]),
        lambda m, x: m.table(x, [{1, 0}]),
        lambda m, x: m.element({5, 3}, x[0]),
        lambda m, x: m.no_overlap(x, {2, 1}),
        lambda m, x: m.automaton(set(x), 0, [0], [(0, 0, 0)]),
        lambda m, x: pbenc.Encoder().chain({2, 1}),
        lambda m, x: pbenc.encode([1, 2], None, "<=", 1, chains=[{2, 1}]),
        lambda m, x: pbenc.Encoder().add_matrix([[1, 2]], {2, 1}, "<=", 1),
        lambda m, x: PBEnc.leq({2, 1}, (1, 2), 1),
    ],
)
def test_a_set_is_refused_where_order_matters(call):
    m = pbenc.Model()
    with pytest.raises(TypeError, match="a set has no order"):
        call(m, list(m.int_vars(2, range(3))))
