"""Lucky phases: what they find is a solution, and they find first fit."""

import random

import pytest
from support import weight_of

import pbenc
from pbenc._core.presolve.structure import Inequalities, lucky_assignments
from pbenc._core.rows import Rows
from pbenc.optimise.first_solution import lucky_solution
from pbenc.problem.problem import Problem


def test_every_assignment_satisfies_the_rows():
    rng, found = random.Random(0), 0
    for _ in range(500):
        rows, written = Rows(), []
        for _ in range(rng.randint(1, 8)):
            lits = [rng.choice((-1, 1)) * rng.randint(1, 7) for _ in range(rng.randint(1, 5))]
            weights = [rng.randint(1, rng.choice((1, 9))) for _ in lits]
            written.append((lits, weights, rng.randint(0, sum(weights))))
            rows.append(lits, weights, "<=", written[-1][2])
        for values in lucky_assignments(Inequalities(rows), 7):
            model = [var if values[var] else -var for var in range(1, 8)]
            assert all(weight_of(lits, weights, model) <= bound for lits, weights, bound in written)
            found += 1
    assert found > 300


def first_fit(sizes, capacity):
    loads = [0] * len(sizes)
    for size in sizes:
        loads[next(at for at, load in enumerate(loads) if load + size <= capacity)] += size
    return len(loads) - loads.count(0)


@pytest.mark.parametrize("seed", range(3))
def test_a_packing_that_first_fit_finds_takes_little_search(seed):
    rng = random.Random(seed)
    sizes = sorted((rng.randint(5, 45) for _ in range(120)), reverse=True)
    bins = first_fit(sizes, 100)
    places = [range(item * bins + 1, (item + 1) * bins + 1) for item in range(len(sizes))]
    with pbenc.Solver() as s:
        for options in places:
            s.add(options, None, "==", 1)
        for contents in zip(*places, strict=True):
            s.add(contents, sizes, "<=", 100)
        assert s.solve()
        assert all(weight_of(contents, sizes, s.get_model()) <= 100 for contents in zip(*places, strict=True))
        assert s.accum_stats()["conflicts"] < 1000


def test_a_row_that_propagation_leaves_out_is_checked():
    problem = Problem()
    problem.rows.append(problem.new_variables(3), [2, 3, 4], "!=", 9)
    assert lucky_solution(problem) == bytes(4)
