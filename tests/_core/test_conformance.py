"""Every encoding in the table has exactly the constraint's solutions, and the propagation that it claims."""

import dataclasses
import itertools
import random

import pytest
from hypothesis import given, note
from hypothesis import strategies as st
from pysat.solvers import Solver
from support import propagated, solutions_of, weight_of
from ways import WAYS

import pbenc
from pbenc.testing import Constraint, assert_equivalent, assert_propagation, constraints, evaluate

ALL = ["auto", *pbenc.ENCODINGS]
ANY_WIDTH = ["auto", "ggpw", "gbm", "glpw", "adder"]
DISJOINT = {"overlapping_groups": False, "conditions": False, "repeats": False, "max_variables": 6}
every_encoding = pytest.mark.parametrize("encoding", ALL)


def encode(constraint, encoding, **options):
    return pbenc.encode(**constraint.arguments(), encoding=encoding, **options)


def tight_constraints(
    seed, count, parts, sizes, signs=(1,), exact=0.0, ops=("<=",), largest=(1, 3, 9, 60, 1000), longest=8
):
    """Rows with several parts and a bound in the middle, which no shortcut settles."""
    rng = random.Random(seed)
    for _ in range(count):
        lits, groups = [], ([], [])
        for _ in range(parts):
            size = rng.choice(sizes)
            group = [var * rng.choice([1, -1]) for var in range(len(lits) + 1, len(lits) + size + 1)]
            lits += group
            groups[size > 1 and rng.random() < exact].append(group)
        if len(lits) > longest:
            continue
        most = rng.choice(largest)
        weights = [rng.randint(1, most) * rng.choice(signs) for _ in lits]
        chosen = [rng.choice(group) for group in groups[0] if rng.random() < 0.6] + list(map(rng.choice, groups[1]))
        yield Constraint(lits, weights, rng.choice(ops), weight_of(lits, weights, chosen), *groups)


# Drawing a constraint takes longer than checking it, so each one serves every encoding.


@given(constraints())
def test_solutions(constraint):
    for encoding in ALL:
        note(encoding)
        try:
            clauses = encode(constraint, encoding)
        except pbenc.EncodingTooLargeError:
            assert encoding not in ANY_WIDTH
            assert sum(map(abs, constraint.weights)) > 2**61
        else:
            assert_equivalent(constraint, clauses)


@given(constraints(max_weight=1000))
def test_solutions_when_groups_are_assumed(constraint):
    for encoding in ALL:
        note(encoding)
        assert_equivalent(constraint, encode(constraint, encoding, assume_groups=True), assume_groups=True)


@every_encoding
def test_solutions_of_tight_rows(encoding):
    rows = tight_constraints(1, 60, 5, [1, 1, 2, 3], (1, 1, -1), 0.5, ("<=", ">=", "==", "!="))
    for index, row in enumerate(rows):
        condition = [{}, {"when": [row.top_id + 1]}, {"iff": -row.top_id - 1}][index % 3]
        constraint = dataclasses.replace(row, **condition)
        assert_equivalent(constraint, encode(constraint, encoding))


@pytest.mark.parametrize(
    "encoding", [pytest.param(name, marks=pytest.mark.slow) if name in ("ggt", "glpw") else name for name in ALL]
)
def test_long_rows_at_their_bound(encoding):
    """Beyond brute force: assignments whose sum is on either side of the bound. Only long rows use networks."""
    rng = random.Random(2)
    for row in tight_constraints(2, 8, 36, [1, 1, 3], (1, 1, 1, -1), 0.5, largest=(1, 1, 2, 7, 40), longest=120):
        chosen = {rng.choice(group) for group in [*row.exactly_one, *rng.sample(row.at_most_one, 12)]}
        assignment = [lit if lit in chosen else -lit for lit in row.lits]
        for op, shift in itertools.product(["<=", ">=", "=="], [-1, 0, 1]):
            constraint = dataclasses.replace(row, op=op, bound=weight_of(row.lits, row.weights, chosen) + shift)
            with Solver(name="cadical153", bootstrap_with=encode(constraint, encoding)) as solver:
                assert solver.solve(assumptions=assignment) == evaluate(constraint, assignment), constraint


@given(constraints(ops=["<="], negative_weights=False, exactly_one=False, max_weight=10**6, **DISJOINT))
def test_claimed_propagation(constraint):
    for encoding in pbenc.ENCODINGS.values():
        note(encoding.name)
        assert_propagation(constraint, encode(constraint, encoding.name), encoding.propagation)


@pytest.mark.parametrize("encoding", pbenc.ENCODINGS)
@pytest.mark.slow
def test_claimed_propagation_of_tight_rows(encoding):
    for constraint in tight_constraints(3, 60, 5, [1, 1, 1, 2, 3]):
        assert_propagation(constraint, encode(constraint, encoding), pbenc.ENCODINGS[encoding].propagation)


@pytest.mark.parametrize("encoding", ["mdd", "auto"])
@given(constraint=constraints(ops=["<=", ">="], max_weight=10**6, **DISJOINT))
def test_mdd_is_arc_consistent_with_any_signs_and_groups(encoding, constraint):
    assert_propagation(constraint, encode(constraint, encoding), "gac")


def test_mdd_is_arc_consistent_on_tight_rows():
    for constraint in tight_constraints(4, 60, 3, [1, 2, 3, 4], (1, -1), 0.6, ("<=", ">=")):
        assert_propagation(constraint, encode(constraint, "mdd"), "gac")


def test_the_weaker_claims_are_not_modesty():
    """Also shows that the checker can tell the strengths apart on real encodings."""
    for name, stronger in [("ggpw", "gac"), ("gbm", "gac"), ("gmto", "conflict"), ("adder", "conflict")]:
        with pytest.raises(AssertionError, match="unit propagation"):
            for constraint in tight_constraints(3, 60, 5, [1, 1, 1, 2, 3]):
                assert_propagation(constraint, encode(constraint, name), stronger)


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["auto", "ggpw", "gbm", "adder"])
def test_200_weights_of_200_bits(encoding):
    rng = random.Random(5)
    lits = list(range(1, 201))
    weights = [rng.getrandbits(200) for _ in lits]
    assignment = [lit * rng.choice([1, -1]) for lit in lits]
    for shift in (0, -1):
        clauses = pbenc.encode(lits, weights, "<=", weight_of(lits, weights, assignment) + shift, encoding=encoding)
        with Solver(name="minisat22", bootstrap_with=[[lit] for lit in assignment]) as solver:
            solver.append_formula(clauses)
            assert solver.solve() == (shift == 0)


@every_encoding
def test_a_total_of_exactly_2_to_the_62_fits(encoding):
    weights = [2**60 + 3, 2**60 + 1, 2**60 - 1, 2**59 + 4, 2**59 - 7]
    constraint = Constraint([1, 2, 3, 4, 5], weights, "<=", 2**61)
    assert sum(weights) == 2**62
    assert_equivalent(constraint, encode(constraint, encoding))


@every_encoding
@pytest.mark.parametrize(
    "constraint",
    [
        Constraint([1, 2, 3, 4], [2, 3, 4, 7], "<=", 8),
        Constraint([1, 2, 3, 4], [2, 3, 4, 7], "<=", 8, [[1, 2], [3, 4]]),
        Constraint([1, 2, 3, 4], [2, 3, 4, 7], "<", 9, [[1, 2], [3, 4]]),
        Constraint(range(1, 9), [2, 2, 3, 5, 3, 4, 4, 6], "<=", 7),
        Constraint(range(1, 9), [2, 2, 3, 5, 3, 4, 4, 6], "<=", 7, [[1, 2, 3, 4], [5, 6, 7, 8]]),
        Constraint([1, 2], [-2, 6], "<=", 5),
        Constraint(range(1, 7), [-1, -3, -4, -2, -3, -5], "<=", -6, [[1, 2, 3], [4, 5, 6]]),
    ],
    ids=repr,
)
def test_the_examples_of_bofill_et_al(encoding, constraint):
    assert_equivalent(constraint, encode(constraint, encoding))


def chained_constraints(seed, count, parts, signs, ops=("<=", ">="), groups=0.3, longest=8):
    """Disjoint chains and groups with a bound that some solution meets. `signs` are those that one chain may mix."""
    rng = random.Random(seed)
    for row in tight_constraints(seed, count, parts, [1, 2, 2, 3, 4], exact=0.3, longest=longest):
        loose = [group for group in row.at_most_one if rng.random() < groups]
        chains = [rng.sample(group, len(group)) for group in row.at_most_one if group not in loose]
        weights = dict(zip(row.lits, row.weights, strict=True))
        for chain, mixed in zip(chains, rng.choices(signs, k=len(chains)), strict=True):
            step = rng.choice([None, None, 1, weights[chain[0]]])
            weights |= {lit: (step or weights[lit]) * rng.choice(mixed) for lit in chain}
        chosen = [lit for chain in chains for lit in chain[: rng.randint(0, len(chain))]]
        chosen += map(rng.choice, [*loose, *row.exactly_one])
        bound = weight_of(weights, weights.values(), chosen)
        yield Constraint(row.lits, [*weights.values()], rng.choice(ops), bound, loose, row.exactly_one, chains=chains)


ANY_SIGNS = [(1,), (-1,), (1, -1)]


@given(constraints(chains=True), st.booleans())
def test_solutions_with_chains(constraint, assume):
    for encoding in ALL if sum(map(abs, constraint.weights)) < 2**60 else ANY_WIDTH:
        note(encoding)
        assert_equivalent(constraint, encode(constraint, encoding, assume_groups=assume), assume_groups=assume)


@every_encoding
def test_solutions_of_tight_rows_with_chains(encoding):
    for index, row in enumerate(chained_constraints(5, 120, 3, ANY_SIGNS, ("<=", ">=", "==", "!="))):
        constraint = dataclasses.replace(row, **[{}, {"when": [row.top_id + 1]}, {"iff": -row.top_id - 1}][index % 3])
        assert_equivalent(constraint, encode(constraint, encoding))


@pytest.mark.parametrize("encoding", pbenc.ENCODINGS)
def test_claimed_propagation_with_rising_chains(encoding):
    for constraint in chained_constraints(6, 90, 3, [(1,)], ["<="]):
        if not constraint.exactly_one:
            assert_propagation(constraint, encode(constraint, encoding), pbenc.ENCODINGS[encoding].propagation)


@pytest.mark.parametrize("encoding", ["mdd", "auto"])
def test_mdd_is_arc_consistent_on_chains_of_any_signs(encoding):
    for constraint in chained_constraints(7, 150, 3, ANY_SIGNS):
        assert_propagation(constraint, encode(constraint, encoding), "gac")


@pytest.mark.parametrize("encoding", ["auto", "mdd", "ggpw", "gbm", "gmto", "adder"])
def test_long_chains_at_their_bound(encoding):
    rng = random.Random(8)
    for length, largest in itertools.product([5, 30], [1, 6]):
        chains = [list(range(start, start + length)) for start in range(1, 5 * length, length)]
        lits = [lit for chain in chains for lit in chain]
        weights = [weight for weight in rng.choices([-1, *range(1, largest + 1)], k=5) for _ in range(length)]
        chosen = [lit for chain in chains for lit in chain[: rng.randint(0, length)]]
        assignment = [lit if lit in chosen else -lit for lit in lits]
        for op, shift in itertools.product(["<=", ">=", "=="], [-1, 0, 1]):
            constraint = Constraint(lits, weights, op, weight_of(lits, weights, chosen) + shift, chains=chains)
            with Solver(name="cadical153", bootstrap_with=encode(constraint, encoding)) as solver:
                assert solver.solve(assumptions=assignment) == evaluate(constraint, assignment), constraint


# The promises hold however a constraint is stated.

every_way = pytest.mark.parametrize("way", WAYS)


def keeps_its_groups(constraint, way):
    """Whether the manual promises propagation: presolve makes a group of no row, and a model's groups stay groups."""
    if way in ("encode", "Encoder"):
        return True
    solutions = solutions_of([constraint], constraint.variables)
    if not solutions or set.intersection(*map(set, solutions)) or 2 in map(len, constraint.exactly_one):
        return False  # what is left after substitution is another row
    sign, sizes = -1 if constraint.op == ">=" else 1, sorted(map(abs, constraint.weights))
    room = sign * constraint.bound - sum(min(0, sign * weight) for weight in constraint.weights)
    if len(sizes) > 2 and sizes[-1] <= room < sizes[0] + sizes[1]:
        return False
    return way == "batch" or (not constraint.chains and 2 not in map(len, constraint.at_most_one))


@every_way
@every_encoding
def test_solutions_in_every_way(way, encoding):
    for index, row in enumerate(chained_constraints(9, 24, 3, ANY_SIGNS, ("<=", ">=", "==", "!="))):
        constraint = dataclasses.replace(row, **[{}, {"when": [row.top_id + 1]}, {"iff": -row.top_id - 1}][index % 3])
        assert_equivalent(constraint, WAYS[way](constraint, encoding))


@every_way
@pytest.mark.parametrize("encoding", [name for name, each in pbenc.ENCODINGS.items() if each.propagation != "none"])
@pytest.mark.slow
def test_claimed_propagation_in_every_way(way, encoding):
    rows = [*tight_constraints(10, 40, 4, [1, 1, 2, 3, 3]), *chained_constraints(11, 40, 3, [(1,)], ["<="])]
    rows = [row for row in rows if not row.exactly_one and keeps_its_groups(row, way)]
    assert len(rows) > 5
    for constraint in rows:
        assert_propagation(constraint, WAYS[way](constraint, encoding), pbenc.ENCODINGS[encoding].propagation)


@every_way
def test_mdd_is_arc_consistent_in_every_way(way):
    rows = [
        *tight_constraints(12, 150, 2, [1, 2, 3, 4], (1, -1), 0.6, ("<=", ">=")),
        *chained_constraints(13, 60, 3, ANY_SIGNS),
    ]
    rows = [row for row in rows if keeps_its_groups(row, way)]
    assert len(rows) > 20
    for constraint in rows:
        assert_propagation(constraint, WAYS[way](constraint, "mdd"), "gac")


@every_way
@pytest.mark.parametrize("size", [3, 20, 80])
def test_mdd_propagates_to_the_rest_of_a_large_group(way, size):
    groups = [list(range(first, first + size)) for first in (1, 101, 201)]
    constraint = Constraint([1, 2, 101, 102, 201, 202], [3, 5, 4, 6, 2, 7], ">=", 9, exactly_one=groups)
    assert -103 in propagated(WAYS[way](constraint, "mdd").tolist(), [3])


@pytest.mark.parametrize("way", ["encode", "Encoder", "batch"])
def test_max_clauses_in_every_way(way):
    row = Constraint(range(1, 41), random.Random(14).choices(range(1, 100), k=40), "<=", 900)
    for encoding in ALL:
        size = len(WAYS[way](row, encoding))
        if encoding == "auto":
            adder = len(WAYS[way](row, "adder"))
            assert adder <= len(WAYS[way](row, encoding, max_clauses=size - 1)) < size
            assert len(WAYS[way](row, encoding, max_clauses=1)) == adder
        else:
            assert len(WAYS[way](row, encoding, max_clauses=size)) == size
            with pytest.raises(pbenc.EncodingTooLargeError, match=f"max_clauses={size - 1:,}"):
                WAYS[way](row, encoding, max_clauses=size - 1)


@every_way
@pytest.mark.slow
def test_the_default_limit_in_every_way(way):
    row = Constraint(range(1, 201), random.Random(15).choices(range(10**6, 10**7), k=200), "<=", 5 * 10**8)
    assert len(WAYS[way](row, "auto")) < 10**6
    with pytest.raises(pbenc.EncodingTooLargeError, match="max_clauses=50,000,000"):
        WAYS[way](row, "mdd")
