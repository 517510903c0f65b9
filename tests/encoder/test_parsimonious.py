"""One model for each solution, by enumeration and by a real counter."""

import itertools
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF
from pysat.solvers import Solver
from random_models import random_model
from support import opb_text, random_problem, read, run_pbenc, solutions_of

import pbenc
from pbenc.testing import Constraint, assert_parsimonious, constraints

OFFERED = ["auto", "mdd", "adder"]


def count_models(clauses, most=10**5):
    """Over all ids up to `nv`."""
    with Solver(name="glucose4") as solver:
        solver.append_formula([*clauses, *([var, -var] for var in range(1, clauses.nv + 1))])
        return sum(1 for _ in itertools.islice(solver.enum_models(), most)) if clauses.nv else int(solver.solve())


def count_by_ganak(cnf, shown=None):
    counter = pytest.importorskip("pyganak").Counter()
    counter.new_vars(cnf.nv)
    counter.add_clauses(list(cnf))
    if shown:
        counter.set_sampling_set(shown)
    return counter.count()


@given(constraints(chains=True), st.sampled_from(OFFERED))
def test_any_constraint(c, encoding):
    encoding = encoding if sum(map(abs, c.weights)) < 2**60 else "auto"
    assert_parsimonious(c, pbenc.encode(**c.arguments(), encoding=encoding, parsimonious=True))


@pytest.mark.slow
@pytest.mark.parametrize("encoding", OFFERED)
def test_rows_over_long_groups_and_many_conditions(encoding):
    rng = random.Random(1)
    for _ in range(20):
        lits, op = list(range(1, 10)), rng.choice(["<=", ">=", "==", "!="])
        weights = rng.choices(range(rng.choice([1, -9]), rng.choice([2, 9, 5000])), k=9)
        parts = {rng.choice(["at_most_one", "exactly_one", "chains"]): [lits[:4], lits[4:7]][: rng.randint(0, 2)]}
        when = [-1, 10, 11, -12][: rng.choice([0, 2, 4])]
        c = Constraint(lits, weights, op, sum(rng.sample(weights, 3)), when=when, **parts)
        assert_parsimonious(c, pbenc.encode(**c.arguments(), encoding=encoding, parsimonious=True))


def test_the_check_notices_a_free_auxiliary():
    c = Constraint([1, 2, 3, 4, 5, 6], [2, 3, 4, 5, 6, 7], "<=", 13)
    with pytest.raises(AssertionError, match="can take either value"):
        assert_parsimonious(c, pbenc.encode(**c.arguments()))


@pytest.mark.parametrize("size, most", [(7, 1), (40, 1), (60, 2), (20, 3), (18, 15)])
def test_counts_that_share_their_counter(size, most):
    enc, lits = pbenc.Encoder(top_id=size, parsimonious=True), range(1, size + 1)
    enc.add(lits, None, "<=", most + 1)
    enc.add(lits, None, "<=", most)
    enc.add(lits, None, ">=", most - 1)
    assert count_models(enc.clauses) == math.comb(size, most) + math.comb(size, most - 1)


def test_a_wide_adder():
    c = Constraint([1, 2, 3], [2**30 - 1, 2**29 + 12345, 3**18], "<=", 2**31 - 2**29 - 6)
    assert_parsimonious(c, pbenc.encode([1, 2, 3], c.weights, "<=", c.bound, encoding="adder", parsimonious=True))


@pytest.mark.parametrize("name", sorted(set(pbenc.ENCODINGS) - set(OFFERED)))
def test_other_encodings_are_refused_by_name(name):
    with pytest.raises(pbenc.InvalidConstraintError, match=f"{name} cannot be parsimonious"):
        pbenc.encode([1], None, "<=", 1, encoding=name, parsimonious=True)


def test_a_moving_bound_is_refused():
    with pytest.raises(pbenc.InvalidConstraintError, match="cannot be parsimonious"):
        pbenc.Encoder(parsimonious=True).sum([1, 2])


def test_through_presolve():
    for seed in range(80):
        rows = random_problem(random.Random(seed), 8)
        model = read(opb_text(rows) + "".join(f"x{var} >= 0;" for var in range(1, 9)))
        assert count_models(model.encode(parsimonious=True)) == len(solutions_of(rows, range(1, 9))), seed


def test_products_soft_rows_and_unused_ids():
    assert (
        count_models(read("soft: ;\n[2] x1 x5 +x3 >= 1;\n[1] x3 +x5 != 1;\nx1 +x3 >= 1;").encode(parsimonious=True))
        == 6
    )


def test_through_integers(integer_encoding):
    for seed in (f"{integer_encoding}{number}" for number in range(50)):
        _, m, _, solutions = random_model(seed)
        if len(solutions) < 600:
            assert count_models(m.encode(parsimonious=True), 700) == len(solutions), seed


def test_through_division(integer_encoding):
    m = pbenc.Model()
    a, b = m.int_var(-7, 7), m.int_var(-3, 3)
    m.add(m.quotient(a, b, when=b != 0) + m.remainder(a, 4) + m.element([a, 1, b], m.abs(b), when=b == 2) <= 99)
    assert count_models(m.encode(parsimonious=True)) == 15 * 7


@pytest.mark.slow
def test_with_a_real_counter(file_with):
    rng = random.Random(3)
    weights, ways = rng.choices(range(1, 12), k=16), [1] + [0] * 40
    for weight in weights:
        ways = [count + (ways[total - weight] if total >= weight else 0) for total, count in enumerate(ways)]
    path = file_with(opb_text([Constraint(range(1, 17), weights, "<=", 40)]))
    assert count_by_ganak(CNF(from_string=run_pbenc("encode", path, "--parsimonious").stdout)) == sum(ways)
    path = file_with("2 a +3 b +4 c +5 d +6 e +7 f <= 13;")
    cnf = CNF(from_string=run_pbenc("encode", path, "--show").stdout)
    assert "c p show 1 2 3 4 5 6 0" in cnf.comments
    assert count_by_ganak(cnf, [1, 2, 3, 4, 5, 6]) == 32 < count_by_ganak(cnf)
