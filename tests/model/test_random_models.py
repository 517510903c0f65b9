"""Models of several interacting constraints against brute force, with each encoding of integers forced in turn."""

import itertools
import os

import pytest
from pysat.solvers import Solver
from random_models import FLAGS, INTEGERS, random_model, random_sum, random_truth

MODELS = int(os.environ.get("PBENC_EXAMPLES", 120))


@pytest.mark.parametrize("part", range(2))
def test_solutions_and_optimum(integer_encoding, part):
    for seed in (f"{integer_encoding}{number}" for number in range(part, MODELS, 2)):
        rng, m, xs, solutions = random_model(seed)
        shown = rng.sample(range(len(xs)), rng.randint(2, 3) if len(solutions) > 60 else len(xs))
        found = sorted(map(tuple, m.solutions([xs[at] for at in shown])))
        assert found == sorted({tuple(values[at] for at in shown) for values in solutions}), seed
        with Solver(name="glucose4") as solver:
            m.encode(solver)
            for flags in itertools.product([False, True], repeat=FLAGS):
                given = [(flag if value else ~flag).lit for flag, value in zip(xs[INTEGERS:], flags, strict=True)]
                assert solver.solve(given) == any(values[INTEGERS:] == flags for values in solutions), seed
        total, truth = random_sum(rng), random_truth(rng)
        goal = rng.choice([total, lambda values: total(values) + 3 * truth(values)])  # noqa: B023
        m.maximize(goal(xs))
        result = m.solve()
        assert result.objective == max(map(goal, solutions), default=None), seed
        assert not result or tuple(result[xs]) in solutions, seed
