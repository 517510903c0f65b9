"""`pbenc.encode` and `pbenc.Clauses`: the inputs that encoders get wrong, errors, and the ways out."""

import io
import os
import pickle
import random
import re
import subprocess
import sys

import numpy as np
import pytest
from pysat.formula import CNF
from support import projected_models

import pbenc
from pbenc.testing import Constraint, assert_equivalent

ROW = ([1, 2, 3, 4, 5, 6], [3, 5, 7, 9, 11, 13], "<=", 24)


@pytest.mark.parametrize("bits", [30, 31, 62, 63, 64])
def test_sums_do_not_wrap(bits):
    weight = 2**bits
    assert projected_models(pbenc.encode([1, 2], [weight] * 2, "<=", weight), [1, 2]) == {(-1, -2), (1, -2), (-1, 2)}
    clauses = pbenc.encode([1, 2, 3], [weight, weight + 1, weight + 2], ">=", weight + 2)
    assert len(projected_models(clauses, [1, 2, 3])) == 5


@pytest.mark.parametrize("encoding", ["auto", *pbenc.ENCODINGS])
@pytest.mark.parametrize(
    "row, options, expected",
    [
        (([], [], ">=", 1), {}, [[]]),
        (([], [], "<=", 1), {}, []),
        (([1], [-2], "<=", -1), {}, [[1]]),
        (([1, 1, 2], [2, 3, 1], "<=", 4), {}, [[-1]]),
        (([1, -1], [2, 2], "==", 2), {}, []),
        (([1], [3], "==", 2), {"when": [2]}, [[-2]]),
        (([1, 2, 3], [2, 4, 6], "==", 5), {"iff": 4}, [[-4]]),
        (([1, 2, 3, 4], [30, 70, 290, 291], "==", 370), {}, [[]]),
        (([1, 2, 3], [5, 7, 9], ">=", 2), {}, [[1, 2, 3]]),
    ],
)
def test_trivial_rows(encoding, row, options, expected):
    assert pbenc.encode(*row, **options, encoding=encoding).tolist() == expected


def test_nv_is_never_below_top_id():
    assert pbenc.encode([], [], "<=", 1, top_id=50).nv == 50
    assert pbenc.encode([7], [0], "<=", 1, top_id=2).nv == 7
    clauses = pbenc.encode(*ROW, top_id=50)
    assert {abs(lit) for clause in clauses for lit in clause} == {*range(1, 7), *range(51, clauses.nv + 1)}


@pytest.mark.parametrize(
    "convert", [tuple, iter, np.array, lambda xs: np.array(xs, np.uint8), lambda xs: map(np.int32, xs)]
)
def test_any_iterable_of_integers(convert):
    expected = pbenc.encode(*ROW, at_most_one=[[1, 2]], when=[7]).tolist()
    found = pbenc.encode(
        convert(ROW[0]), convert(ROW[1]), "<=", np.int64(24), at_most_one=iter([convert([1, 2])]), when=convert([7])
    )
    assert found.tolist() == expected


def test_a_literal_twice_in_a_group_counts_twice():
    constraint = Constraint([1, 2, 3], [2, 3, 4], ">=", 3, [[1, 1, 2]], [[3, -3]])
    assert_equivalent(constraint, pbenc.encode(**constraint.arguments()))


@pytest.mark.parametrize(
    "row, options, error, message",
    [
        (([1, 0], None, "<=", 1), {}, pbenc.InvalidConstraintError, r"lits\[1\] is 0"),
        (([2**32 + 1], None, "<=", 1), {}, pbenc.InvalidConstraintError, r"lits\[0\] is out of range"),
        (([-(2**31)], None, "<=", 1), {}, pbenc.InvalidConstraintError, "out of range"),
        (([10**5000], None, "<=", 1), {}, pbenc.InvalidConstraintError, "out of range"),
        (([1, 2], [1, 2.5], "<=", 1), {}, TypeError, r"weights\[1\] must be an integer, not float"),
        (([1, 2], np.array([1.0, 2.0]), "<=", 1), {}, TypeError, "not float"),
        (([True], None, "<=", 1), {}, TypeError, "not bool"),
        (([1, 2], [1], "<=", 1), {}, ValueError, "2 literals and 1 weights"),
        (("12", None, "<=", 1), {}, TypeError, "lits must be an iterable"),
        (([1, 2], {1: 5, 2: 6}, "<=", 3), {}, TypeError, "not dict"),
        (({1, 2}, [5, 6], "<=", 5), {}, TypeError, "no order"),
        (([1], None, "=<", 1), {}, pbenc.InvalidConstraintError, "op must be one of"),
        (([1], None, "<=", 1.0), {}, TypeError, "bound must be an integer"),
        (ROW, {"encoding": "bdd"}, pbenc.InvalidConstraintError, "one of auto, mdd"),
        (ROW, {"at_most_one": [1, 2]}, TypeError, r"list of groups.*at_most_one\[0\]"),
        (ROW, {"exactly_one": [[1], [0]]}, pbenc.InvalidConstraintError, r"exactly_one\[1\]"),
        (ROW, {"when": 3}, TypeError, "when must be an iterable"),
        (ROW, {"iff": 0}, pbenc.InvalidConstraintError, "iff is 0"),
        (ROW, {"top_id": -1}, pbenc.InvalidConstraintError, "top_id"),
        (ROW, {"vpool": 5}, TypeError, "IDPool"),
        (ROW, {"top_id": 2**31 - 2}, pbenc.EncodingTooLargeError, "no variable id is left"),
    ],
)
def test_bad_arguments(row, options, error, message):
    with pytest.raises(error, match=message):
        pbenc.encode(*row, **options)


def test_the_default_stays_small_on_large_weights():
    rng = random.Random(1)
    weights = [rng.randrange(1, 10**6) for _ in range(30)]
    assert len(pbenc.encode(range(1, 31), weights, "<=", sum(weights) // 2)) < 10_000


@pytest.mark.parametrize("encoding", pbenc.ENCODINGS)
def test_max_clauses_is_exact_and_the_error_names_a_way_out(encoding):
    rng = random.Random(2)
    row = (range(1, 25), [rng.randrange(1, 200) for _ in range(24)], "<=", 1100)
    sizes = {name: len(pbenc.encode(*row, encoding=name)) for name in pbenc.ENCODINGS}
    assert len(pbenc.encode(*row, encoding=encoding, max_clauses=sizes[encoding])) == sizes[encoding]
    with pytest.raises(pbenc.EncodingTooLargeError, match="max_clauses") as caught:
        pbenc.encode(*row, encoding=encoding, max_clauses=sizes[encoding] - 1)
    named = re.search(r"'(\w+)' fits", str(caught.value))
    assert sizes[named[1]] < sizes[encoding] if named else sizes[encoding] == min(sizes.values())


def test_a_sum_beyond_62_bits_is_refused_by_name():
    with pytest.raises(pbenc.EncodingTooLargeError, match=r"mdd works in 64 bits.*'ggpw' fits"):
        pbenc.encode(ROW[0], [2**70 + weight for weight in ROW[1]], "<=", 3 * 2**70 + 24, encoding="mdd")


@pytest.mark.parametrize("op", ["<=", "=="])
@pytest.mark.parametrize("weights", [ROW[1], [8] * 6])
def test_auto_never_fails_for_size(op, weights):
    constraint = Constraint(ROW[0], weights, op, 24)
    assert_equivalent(constraint, pbenc.encode(**constraint.arguments(), max_clauses=1))


def test_every_way_out_gives_the_same_clauses(tmp_path):
    clauses = pbenc.encode([1, 22, 333, 1000, 10**9, 2 * 10**9], ROW[1], "==", 24, exactly_one=[[]])
    lists = clauses.tolist()
    text = f"p cnf {clauses.nv} {len(lists)}\n" + "".join(" ".join(map(str, [*each, 0])) + "\n" for each in lists)
    assert [] in lists and len(clauses) == len(lists)
    assert list(clauses) == pickle.loads(pickle.dumps(clauses)).tolist() == lists
    assert clauses.to_numpy().tolist() == [lit for each in lists for lit in [*each, 0]]
    assert clauses.to_numpy().dtype == np.int32 and np.shares_memory(clauses.to_numpy(), clauses.to_numpy())
    assert isinstance(clauses.to_pysat(), CNF)
    assert (clauses.to_pysat().clauses, clauses.to_pysat().nv) == (lists, clauses.nv)
    stream = io.StringIO()
    clauses.write(stream)
    clauses.write(tmp_path / "out.cnf")
    assert clauses.to_dimacs() == stream.getvalue() == (tmp_path / "out.cnf").read_text() == text


def test_output_is_the_same_across_batches():
    rng = random.Random(3)
    clauses = pbenc.encode(range(1, 61), [rng.randrange(1, 400) for _ in range(60)], "<=", 6000, encoding="mdd")
    assert len(clauses.to_numpy()) > 2**19
    assert list(clauses) == clauses.tolist() == CNF(from_string=clauses.to_dimacs()).clauses


def test_clauses_do_not_depend_on_the_hash_seed():
    program = (
        "import pbenc; m = pbenc.Model(); x = m.int_vars(4, 0, 9, name='x'); m.all_different(x);"
        "m.add(m.product(x[0], x[1]) + 3 * x[2] <= 20); m.add(x.sum() >= 19); print(m.encode().to_dimacs())"
    )
    outputs = {
        subprocess.check_output([sys.executable, "-c", program], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(outputs) == 1
