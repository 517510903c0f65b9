"""Finding groups and adding the implied row: the solutions stay, and the formula gains."""

import dataclasses
import io
import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver
from support import knapsack, opb_text, projected_models, random_problem, solutions_of

import pbenc
from pbenc._core import tuning
from pbenc.problem import implied, relaxation
from pbenc.testing import Constraint


@pytest.fixture(autouse=True, scope="module")
def relax_small_problems():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "MIN_RELAXED_VARIABLES", 0)
        yield


def model_of(rows, count):
    model = pbenc.Model()
    x = [model.bool_var() for _ in range(count)]

    def literal(lit):
        return x[lit - 1] if lit > 0 else ~x[-lit - 1]

    for row in rows:
        total = sum((weight * literal(lit) for lit, weight in zip(row.lits, row.weights, strict=True)), 0 * x[0])
        compare = {"<=": "le", "<": "lt", ">=": "ge", ">": "gt", "==": "eq", "!=": "ne"}[row.op]
        comparison = getattr(total, f"__{compare}__")(row.bound)
        model.add(comparison, when=map(literal, row.when), iff=row.iff and literal(row.iff))
    return model


def encode_text(rows, **options):
    return pbenc.read(io.StringIO(opb_text(rows))).encode(**options)


def pairwise(group):
    return [Constraint(pair, [1, 1], "<=", 1) for pair in itertools.combinations(group.lits, 2)]


@given(st.integers(), st.booleans(), st.booleans())
def test_presolve_keeps_the_solutions(seed, find_groups, implied_row):
    rng = random.Random(seed)
    rows = [
        dataclasses.replace(row, **rng.choice([{}] * 6 + [{"when": [rng.randint(1, 8)]}, {"iff": -rng.randint(1, 8)}]))
        for row in random_problem(rng, 8)
    ]
    clauses = model_of(rows, 8).encode(find_groups=find_groups, implied_row=implied_row)
    assert projected_models(clauses, range(1, 9)) == solutions_of(rows, range(1, 9))


@pytest.mark.parametrize("seed", range(25))
def test_any_multipliers_give_a_valid_row(monkeypatch, seed):
    rng = random.Random(seed)
    convert, calls = relaxation.Relaxation._as_multipliers, []

    def noise(self, duals, chosen):
        calls.append(duals)
        return convert(self, [rng.uniform(-1, 0.3) for _ in duals], chosen)

    monkeypatch.setattr(implied, "has_room", lambda *_: False)
    monkeypatch.setattr(relaxation.Relaxation, "_as_multipliers", noise)
    groups, rows = knapsack(rng, 3, 3, 3, 1000, 1.1)
    assert projected_models(encode_text(groups + rows), range(1, 10)) == solutions_of(groups + rows, range(1, 10))
    assert calls


@pytest.mark.parametrize("encoding", ["auto", *pbenc.ENCODINGS])
def test_a_group_deduced_from_a_row_is_enforced(encoding):
    """The first three terms exclude each other only through the row, whose encoding then assumes that they do."""
    rows = [Constraint(range(1, 8), [11, 12, 13, 2, 3, 4, 5], "<=", 20)]
    found, plain = (encode_text(rows, encoding=encoding, find_groups=switch) for switch in (True, False))
    assert found.tolist() != plain.tolist()
    assert projected_models(found, range(1, 8)) == solutions_of(rows, range(1, 8))


@pytest.mark.parametrize("size, largest", [(5, 10), (10, 60), (40, 1000)])
def test_pairwise_groups_encode_like_explicit_ones(size, largest):
    rng = random.Random(size)
    groups, rows = knapsack(rng, 12, size, 2, largest, 0.5)
    clauses = [each for group in groups for each in [*pairwise(group), dataclasses.replace(group, op=">=")]]
    rng.shuffle(clauses)
    explicit = len(encode_text(rows + groups))
    assert len(encode_text(rows + clauses)) <= 1.1 * explicit < len(encode_text(rows + clauses, find_groups=False))


def test_probing_finds_groups_behind_auxiliary_variables():
    groups, rows = knapsack(random.Random(1), 12, 8, 3, 60, 1)
    hidden = pbenc.Encoder(top_id=96)
    for group in groups:
        hidden.exactly_one(group.lits)
    clauses = [Constraint(clause, [1] * len(clause), ">=", 1) for clause in hidden.clauses]
    sizes = [len(encode_text(rows + each, encoding="mdd", implied_row=False)) for each in (clauses, groups)]
    assert sizes[0] <= 1.1 * sizes[1]


def test_the_order_of_rows_does_not_decide_the_groups():
    groups, rows = knapsack(random.Random(2), 10, 5, 2, 30, 1)
    assert len(encode_text(groups + rows, implied_row=False)) == len(
        encode_text(rows + groups[::-1], implied_row=False)
    )


def refuted_within(clauses, conflicts):
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        solver.conf_budget(conflicts)
        return solver.solve_limited() is False


def test_the_implied_row_refutes_what_search_cannot():
    groups, rows = knapsack(random.Random(3), 15, 10, 10, 60, 0.62)
    assert refuted_within(encode_text(groups + rows), 2000)
    assert not refuted_within(encode_text(groups + rows, implied_row=False), 2000)


def test_the_implied_row_counts_pigeons():
    pigeons = [Constraint(range(20 * i + 1, 20 * i + 21), [1] * 20, ">=", 1) for i in range(21)]
    holes = [Constraint(range(j, 421, 20), [1] * 21, "<=", 1) for j in range(1, 21)]
    assert refuted_within(encode_text(pigeons + holes), 1)


@pytest.mark.parametrize("count, tightness", [(1, 0.8), (5, 1.7)], ids=["one row", "loose rows"])
def test_a_row_that_says_nothing_is_skipped(count, tightness):
    groups, rows = knapsack(random.Random(4), 10, 5, count, 30, tightness)
    assert encode_text(groups + rows).tolist() == encode_text(groups + rows, implied_row=False).tolist()


@pytest.mark.parametrize("signs", list(itertools.product([1, -1], repeat=2)))
def test_a_group_replaces_only_the_clauses_that_it_implies(signs):
    rows = [Constraint([1, 2, 3], None, "<=", 1), Constraint([signs[0], 2 * signs[1]], None, ">=", 1)]
    assert projected_models(encode_text(rows), [1, 2, 3]) == solutions_of(rows, [1, 2, 3])


def test_a_row_is_kept_if_one_of_its_directions_is_too_wide_for_presolve():
    rows = [Constraint([1, 2, 3, 4], [2**70, 2**70 + 1, 2**70 + 2, 2**70 + 3], "==", 2**71 + 3)]
    assert projected_models(encode_text(rows), [1, 2, 3, 4]) == solutions_of(rows, [1, 2, 3, 4])
