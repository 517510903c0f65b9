"""Many small questions to one model of a configurable product, beside PySAT's solver on the same clauses."""

import itertools
import random
import statistics
import time

from pysat.solvers import Solver

import pbenc
from bench.tables import sized, table

OPTIONS, QUESTIONS, ADDITIONS = sized((2000, 2000, 40), (200, 20, 2))


def configurator(rng, has_budget):
    """Features with a few options each, of which some need or exclude others. One product is planted."""
    m, features = pbenc.Model(), []
    x = list(m.bool_vars(OPTIONS))
    places = iter(range(OPTIONS))
    while feature := list(itertools.islice(places, rng.randint(2, 8))):
        features.append(feature)
    planted = {rng.choice(feature) for feature in features}
    for feature in features:
        chosen = sum(x[at] for at in feature)
        m.add(chosen == 1 if rng.random() < 0.7 else chosen <= 1)
    for _ in range(OPTIONS):
        option, other = rng.randrange(OPTIONS), rng.choice(features)
        some = rng.sample(other, len(other) // 2 or 1)
        if rng.random() < 0.3 and (option not in planted or planted & {*some}):
            m.add(sum(x[at] for at in some) >= 1, when=x[option])
        elif not {option, some[0]} <= planted:
            m.add(~x[option] | ~x[some[0]])
    for _ in range(10 * has_budget):  # power, weight and the like, each drawn by some features
        demands = {at: rng.randint(1, 50) for feature in rng.sample(features, 25) for at in feature}
        m.add(sum(need * x[at] for at, need in demands.items()) <= 100 + sum(demands.get(at, 0) for at in planted))
    return m, x, planted


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def questions(rng, m, x, solver):
    """The two take turns on each question. Both fetch the model or the core, and the last ratio is without that."""
    ours = solving = fetching = 0
    for _ in range(QUESTIONS):
        assumed = rng.sample(x, rng.randint(1, 10))
        lits, start = [each.lit for each in assumed], time.perf_counter()
        is_possible = solver.solve(lits)
        solved = time.perf_counter()
        (solver.get_model if is_possible else solver.get_core)()
        fetched = time.perf_counter()
        assert bool(m.solve(assumptions=assumed)) == is_possible
        ours += time.perf_counter() - fetched
        solving, fetching = solving + solved - start, fetching + fetched - solved
    return f"{ours / (solving + fetching):.2f} ({1000 * ours / QUESTIONS:.2f} ms)", f"{ours / solving:.2f}"


def options(m, x, solver, assumed):
    lits, values = [each.lit for each in assumed], [{False: -each.lit, True: each.lit} for each in x]
    start = time.perf_counter()
    expected = [[value for value, lit in each.items() if solver.solve([*lits, lit])] for each in values]
    middle = time.perf_counter()
    assert m.options(x, assumptions=assumed) == expected
    ours = time.perf_counter() - middle
    return f"{ours / (middle - start):.3f} ({1000 * ours:.0f} ms)"


def additions(rng, m, x, planted):
    """The mean time for one row and a question, over the least for that question to a new copy."""
    times = []
    for _ in range(ADDITIONS):
        some, assumed = rng.sample(sorted(set(range(OPTIONS)) - planted), 6), [x[rng.choice(sorted(planted))]]
        start = time.perf_counter()
        m.add(sum(weight * x[at] for weight, at in enumerate(some, 2)) <= 12)
        assert m.solve(assumptions=assumed)
        times.append(time.perf_counter() - start)
    afresh = min(seconds(lambda other=other: other.solve(assumptions=[])) for other in [m.copy() for _ in range(3)])
    return f"{statistics.mean(times) / afresh:.3f} ({1000 * statistics.mean(times):.2f} ms)"


def run(arguments):
    columns = []
    for has_budget in (False, True):
        rng = random.Random(arguments.seed)
        m, x, planted = configurator(rng, has_budget)
        with Solver(name="cadical195", bootstrap_with=m.encode()) as solver:
            assert m.solve(assumptions=[]) and solver.solve()
            columns.append([*questions(rng, m, x, solver)])
            columns[-1].append(options(m, x, solver, [x[at] for at in rng.sample(sorted(planted), 5)]))
        columns[-1].append(additions(rng, m, x, planted))
    labels = [
        "A question, over the solver's time with its model or core",
        "The same, over the solver's time without those",
        "`options` for all variables, over the solver's time for each value in turn",
        "One more row and a question, over encoding again",
    ]
    return {"configurator": table(["Time", "Rules alone", "With ten budgets"], zip(labels, *columns, strict=True))}
