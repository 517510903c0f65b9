"""Finding groups and adding the implied row: the solutions stay, and the formula gains."""

import collections
import dataclasses
import io
import itertools
import os
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver
from support import (
    EXAMPLES,
    knapsack,
    opb_text,
    pigeonhole,
    projected_models,
    random_problem,
    random_row,
    read,
    run_python,
    solutions_of,
)

import pbenc
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.feed import Feed
from pbenc.encoder.sinks import BUFFER
from pbenc.model.lowering import Lowered
from pbenc.presolve import implied, relaxation, tuning
from pbenc.presolve.driver import Purpose, as_stated, steps_for
from pbenc.presolve.substitution import Stated
from pbenc.problem.translate import Options, presolve, translate
from pbenc.testing import Constraint, evaluate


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

    def noise(self, duals):
        calls.append(duals)
        return convert(self, [rng.uniform(-1, 0.3) for _ in duals])

    monkeypatch.setattr(implied, "has_slack", lambda *_: False)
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


def structure_of(rows):
    return presolve(read(opb_text(rows))._store.base, Options(implied_row=False)).structure


def implication(a, b):
    return Constraint([-a, b], None, ">=", 1)


def random_structured_problem(rng, count):
    """Rows, some with conditions, beside units, cycles of implications, chains and gates over the same variables."""
    planted = [var * rng.choice([1, -1]) for var in range(1, count + 1)]
    rows = [random_row(rng, count, rng.choice([1, 2, 30]), planted=planted) for _ in range(rng.randint(1, 3))]
    for _ in range(rng.randint(1, 5)):
        lits = rng.sample(planted, rng.randint(2, 5))
        kind = rng.choice(["unit", "cycle", "chain", "chain", "gate", "clause"])
        if kind == "unit":
            rows.append(Constraint(lits[:1], None, ">=", 1))
        elif kind == "gate":
            rows.append(Constraint(lits[1:3], None, rng.choice([">=", "=="]), rng.randint(1, 2), iff=lits[0]))
        elif kind == "clause":
            rows.append(Constraint([lits[0], *(-lit for lit in lits[1:3])], None, ">=", 1))
        else:
            cut = rng.randint(0, len(lits)) if kind == "chain" else 0
            path = [-lit for lit in lits[:cut]] + lits[cut:] + lits[:1] * (kind == "cycle")
            rows += itertools.starmap(implication, itertools.pairwise(path))
    conditions = [{}] * 5 + [{"when": [rng.choice(planted)]}, {"when": [-rng.choice(planted)]}]
    return [dataclasses.replace(row, **rng.choice(conditions)) for row in rows]


@pytest.mark.parametrize("encoding", ["auto", "ggpw", "adder"])
@pytest.mark.slow
def test_each_step_keeps_the_solutions(encoding, monkeypatch):
    monkeypatch.setattr("pbenc._core.tuning.ALWAYS_PRESOLVED", 10**6)  # so that the steps see every clause
    variables, used = range(1, 9), collections.Counter()
    for seed in range(120):
        rows = random_structured_problem(random.Random(f"{seed} {encoding}"), 8)
        model, expected = model_of(rows, 8), solutions_of(rows, variables)
        found = presolve(Lowered(model._store).problem, Options(implied_row=False)).structure
        facts, left = [row for each in found.reduced.substitutions for row in each.facts], list(found.rows)
        rewritten = [Constraint(*row[:4], when=row.when, iff=row.iff) for row in facts + left]
        assert solutions_of(rewritten, variables) == expected
        for row in found.groups:
            assert all(evaluate(Constraint(*row[:4]), each) for each in expected)
        for row in (chains := [*found.finder.chains, *found.finder.minor_chains]):
            assert all(evaluate(Constraint([], [], "<=", 0, chains=[row.lits]), each) for each in expected)
        assert projected_models(model.encode(encoding=encoding), variables) == expected, rows
        used.update(len(fact.lits) for fact in facts)
        used.update(chains=len(chains), implied=len(found.finder.groups(emitted=False, implied=True)))
    assert "PBENC_TUNING" in os.environ or all(used[each] >= 3 for each in (0, 1, 2, "chains", "implied")), used


def test_fixed_and_equivalent_literals_leave_the_rows():
    weights = random.Random(1).choices(range(1, 100), k=40)
    row = Constraint(range(1, 41), weights, "<=", sum(weights) // 2)
    facts = [Constraint([1], None, ">=", 1), *(implication(var, var + 1) for var in range(1, 10))]
    facts += [Constraint([var, var + 10], None, "==", 1) for var in range(11, 21)]
    assert structure_of([row, *facts]).substituted() == {*range(1, 11), *range(21, 31)}
    assert 2 * len(encode_text([row, *facts])) < len(encode_text([row, *facts], find_groups=False))


def test_integers_written_as_binary_clauses_become_chains():
    rng = random.Random(2)
    x, y = (lits := rng.sample(range(1, 401), 400))[:200], lits[200:]
    rows = [implication(later, earlier) for chain in (x, y) for earlier, later in itertools.pairwise(chain)]
    rng.shuffle(rows)
    assert len(encode_text([*rows, Constraint(lits, [1] * 200 + [-1] * 200, "<=", 7)])) <= len(rows) + 200


def test_steps_between_periods_are_found_among_other_implications():
    rng = random.Random(3)
    weights, now, before = rng.sample(range(1, 5000), 60), range(1, 61), range(61, 121)
    rows = list(map(implication, before, now))
    for a, b in (sorted(rng.sample(now, 2)) for _ in range(90)):
        rows += [implication(a, b), implication(a + 60, b + 60)]
    bound = sum(weights) // 4
    steps = encode_text([*rows, Constraint([*now, *before], weights + [-w for w in weights], "<=", bound)])
    assert len(steps) <= len(pbenc.encode(now, weights, "<=", bound)) + len(rows) + 2 * 60


def test_the_search_reaches_every_row_that_has_groups_to_gain():
    """Tasks that follow each other never run at once, which takes a long probe to see."""
    rng, horizon, numbers = random.Random(4), 70, itertools.count(1)
    hidden, written, running = [], [], collections.defaultdict(list)
    for _ in range(4):
        starts = [[next(numbers) for _ in range(horizon)] for _ in range(6)]  # "at time t or later"
        for start, following in itertools.zip_longest(starts, starts[1:]):
            hidden += [implication(later, earlier) for earlier, later in itertools.pairwise(start)]
            hidden += map(implication, start, following[3:] if following else [])
        for time in range(25, horizon - 10):
            group = [next(numbers) for _ in starts]
            for lit, start in zip(group, starts, strict=True):
                hidden += [implication(lit, -start[time + 1]), implication(lit, start[time - 2])]
            written.append(Constraint(group, None, "<=", 1))
            running[time] += group
    rows = [Constraint(lits, rng.choices(range(1, 20), k=24), "<=", 35) for lits in running.values()]
    sizes = [len(encode_text(hidden + rows + groups, implied_row=False)) for groups in ([], written)]
    assert sizes[0] <= sizes[1] < 0.8 * len(encode_text(hidden + rows, implied_row=False, find_groups=False))


def test_many_long_rows_divide_one_budget():
    rng = random.Random(5)
    rows = [Constraint(range(1, 101), rng.choices(range(1, 10**4), k=100), "<=", 230_000) for _ in range(30)]
    alone = len(encode_text(rows[:1]))
    assert alone == len(pbenc.encode(**rows[0].arguments())) and len(encode_text(rows)) < 0.6 * 30 * alone


@pytest.mark.parametrize("tightness, is_loaded", [(0.8, True), (1.6, False)])
def test_highs_is_loaded_only_for_tight_rows(file_with, tightness, is_loaded):
    groups, rows = knapsack(random.Random(6), 15, 10, 10, 60, tightness)
    program = "import sys, pbenc; pbenc.read(sys.argv[1]).encode(); print('highspy' in sys.modules)"
    assert run_python(program, file_with(opb_text(groups + rows))) == f"{is_loaded}\n"
    assert run_python(program, EXAMPLES / "knapsack.opb") == "False\n"


def test_counting_refutes_a_problem_with_an_objective():
    assert read("min: +1 x1 +2 x2;" + pigeonhole(30)).solve().status == "UNSATISFIABLE"


@pytest.mark.parametrize("done", range(6))
def test_any_prefix_of_the_steps_can_be_encoded_and_then_continued(done):
    def clauses_of(state):
        translate(problem, state, feed := Feed(Clauses(), BUFFER, problem.variables), Options())
        return feed.clauses.tolist()

    for seed in range(30):
        rows, steps = random_structured_problem(random.Random(seed), 8), steps_for(searches=True, relaxes=True)
        problem = Lowered(model_of(rows, 8)._store).problem
        stated = Stated(problem.variables, problem.rows, problem.clauses, problem.groups, problem.chains, Rows())
        part = as_stated(stated, Purpose()).after(steps[:done])
        assert projected_models(first := clauses_of(part), range(1, 9)) == solutions_of(rows, range(1, 9))
        assert clauses_of(part.after(steps[done:])) == clauses_of(presolve(problem, Options()))
        assert clauses_of(part) == first
