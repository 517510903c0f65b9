"""`Encoder.add_matrix`, and rows that an `Encoder` recognises as groups."""

import random

import numpy as np
import pytest
from scipy import sparse
from support import knapsack, projected_models, solutions_of

import pbenc
from pbenc.testing import Constraint

A = [[2, 0, 3, -4, 5], [0, 0, 0, 0, 0], [1, 1, 0, 1, 0]]
LITS = [1, -2, 3, 4, 5]
FORMS = [list, np.array, lambda a: np.array(a, float), sparse.csr_matrix, sparse.coo_array, sparse.lil_matrix]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "op, b, options",
    [("<=", 1, {}), (["<", "==", ">="], np.array([6.0, 0, 2]), {"when": [6]}), ("!=", [3, 0, 1], {"iff": [6, 7, -8]})],
)
def test_solutions(form, op, b, options):
    enc = pbenc.Encoder()
    assert enc.add_matrix(form(A), LITS, op, b, **options).clauses == len(enc.clauses)
    ops, bounds = np.broadcast_to(op, 3).tolist(), np.broadcast_to(b, 3).astype(int).tolist()
    rows = [
        Constraint(LITS, A[i], ops[i], bounds[i], when=options.get("when", ()), iff=options.get("iff", [None] * 3)[i])
        for i in range(3)
    ]
    variables = range(1, max(row.top_id for row in rows) + 1)
    assert projected_models(enc.clauses, variables) == solutions_of(rows, variables)


def test_large_integers_stay_exact():
    enc = pbenc.Encoder()
    enc.add_matrix([[2**63 + 1, 2**63, -1]], [1, 2, 3], "==", 2**63 + 1)
    assert projected_models(enc.clauses, [1, 2, 3]) == {(1, -2, -3)}


def test_a_matrix_too_large_to_be_dense():
    size, enc = 200_000, pbenc.Encoder()
    assert enc.add_matrix(sparse.eye_array(size), range(1, size + 1), ">=", 1) == ("direct", 0, size)


@pytest.mark.parametrize(
    "arguments, options, error, message",
    [
        (([[1, 2], [3]], [1, 2], "<=", 1), {}, ValueError, "equal length"),
        (([1, 2], [1, 2], "<=", 1), {}, ValueError, "must be a matrix"),
        ((A, [1, 2], "<=", 1), {}, ValueError, "5 columns, and there are 2"),
        ((A, LITS, "<=", [1, 2]), {}, ValueError, "b has 2"),
        ((A, LITS, "<=", 1.5), {}, ValueError, r"b\[0\] is 1.5"),
        ((A, LITS, "=<", 1), {}, ValueError, "op must be"),
        ((A, [1, 2, 0, 4, 5], "<=", 1), {}, ValueError, r"lits\[2\] is 0"),
        ((np.array([[1, 0], [0, 0.5]]), [1, 2], "<=", 1), {}, ValueError, r"A\[1, 1\] is 0.5"),
        ((np.array([[2.0**60, np.nan]]), [1, 2], "<=", 1), {}, ValueError, "not an exact whole number"),
        (([[1, None]], [1, 2], "<=", 1), {}, TypeError, r"A\[0, 1\] must be an integer"),
        ((A, LITS, "<=", 1), {"iff": 6}, TypeError, "iff must be an iterable"),
        ((A[::-1], LITS, "<=", [1, 0, 4]), {"encoding": "adder", "max_clauses": 9}, pbenc.Error, "row 2: adder"),
    ],
)
def test_an_error_adds_nothing(arguments, options, error, message):
    enc = pbenc.Encoder()
    with pytest.raises(error, match=message):
        enc.add_matrix(*arguments, **options)
    assert (len(enc.clauses), enc.top_id) == (0, 0)


@pytest.mark.parametrize(
    "declare, state",
    [
        ("at_most_one", lambda enc, g: enc.add(g, None, "<=", 1)),
        ("at_most_one", lambda enc, g: enc.add([-lit for lit in g], [3] * len(g), ">", 3 * len(g) - 4)),
        ("exactly_one", lambda enc, g: enc.add(g, None, "==", 1)),
        ("exactly_one", lambda enc, g: enc.add(g, [-2] * len(g), "==", -2)),
        ("exactly_one", lambda enc, g: (enc.add(g, None, "<", 2), enc.add(g, None, ">=", 1))),
    ],
)
def test_a_row_that_is_a_group_is_remembered(declare, state):
    groups, (row,) = knapsack(random.Random(1), 8, 6, 1, 30, 1)
    declared, stated = pbenc.Encoder(top_id=48), pbenc.Encoder(top_id=48)
    for group in groups:
        getattr(declared, declare)(group.lits)
        state(stated, group.lits)
    assert len({enc.add(row.lits, row.weights, "<=", row.bound) for enc in (declared, stated)}) == 1


def test_the_groups_of_a_matrix_serve_the_rows_above_them():
    groups, (row,) = knapsack(random.Random(1), 8, 6, 1, 30, 1)
    matrix = [row.weights, *([int(lit in group.lits) for lit in row.lits] for group in groups)]
    added = pbenc.Encoder().add_matrix(matrix, row.lits, "<=", [row.bound] + [1] * 8)
    assert added.clauses == len(pbenc.encode(**{**row.arguments(), "at_most_one": [each.lits for each in groups]}))


@pytest.mark.parametrize("matrix", [[[1, 1, 0]], [[1, 0, 1]], [[0, 0, 0]]])
def test_a_column_of_zeros_keeps_its_variable_free(matrix):
    enc = pbenc.Encoder(formula := [])
    enc.add_matrix(matrix, [1, 2, 3], "<=", 1)
    assert formula == ([[-var for var in (1, 2, 3) if matrix[0][var - 1]]] if any(matrix[0]) else [])
    assert enc.new_var() == 4
