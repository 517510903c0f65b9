"""Sweeps sums, rows and `options` across their thresholds of size, to show what ten times the job costs."""

import random
from functools import partial

import pbenc
from bench.counting import CountingSolver
from bench.tables import best_time, sized, table

STEPS = 2  # of the sweep, for each factor of ten


def weights_of(size, heaviest):
    return random.Random(size).choices(range(1, heaviest + 1), k=size)


def bound_of(weights, bound):
    return sum(weights) // 2 if bound is None else bound


def row(heaviest, bound, size):
    weights = weights_of(size, heaviest)
    return lambda: len(pbenc.encode(range(1, size + 1), weights, "<=", bound_of(weights, bound)))


def bounded_sum(heaviest, bound, size):
    weights = weights_of(size, heaviest)

    def job():
        encoder = pbenc.Encoder(sink := CountingSolver())
        encoder.sum(range(1, size + 1), weights).at_most(bound_of(weights, bound))
        return sink.count

    return job


def grown_sum(heaviest, bound, size):
    weights = weights_of(size, heaviest)

    def job():
        encoder = pbenc.Encoder(sink := CountingSolver(), top_id=size)
        total = encoder.sum([])
        for lit, weight in enumerate(weights, 1):
            total.extend([lit], [weight])
            total.at_most(bound)
        return sink.count

    return job


def options_of_groups(size):
    def job():
        m = pbenc.Model()
        x = m.bool_vars((size // 10, 10))
        m.add(x.sum(axis=1) == 1)
        m.options(x)

    return job


def options_under_knapsacks(size):
    def job():
        m, rng = pbenc.Model(), random.Random(size)
        x = m.bool_vars(size)
        for _ in range(size):
            weights = rng.choices(range(1, 21), k=6)
            m.add(weights @ x[rng.sample(range(size), 6)] <= sum(weights) // 2)
        m.options(x)

    return job


def small_batches(size):
    def job():
        encoder, rng = pbenc.Encoder([], top_id=2 * size), random.Random(size)
        for _ in range(size):
            lits, weights = rng.sample(range(1, 2 * size + 1), 13), rng.choices(range(1, 21), k=10)
            with encoder.batch():
                encoder.add_clause(lits[:3])
                encoder.add(lits[3:], weights, "<=", sum(weights) // 2)

    return job


def options_of_an_integer(size):
    def job():
        m = pbenc.Model()
        x = m.int_var(1, size)
        m.add(x >= m.int_var(1, 9))
        m.options(m.max(1.01 * x - 24, 0))

    return job


SUMS = {
    "equal weights, at most 5": (1, 5),
    "equal weights, at most 100": (1, 100),
    "equal weights, at most half": (1, None),
    "weights to 100, at most 300": (100, 300),
    "weights to 100, at most half": (100, None),
}
# By label: what makes the job for a size, and the powers of ten of the first and last size.
SWEEPS = {
    **{f"A row, {label}": (partial(row, *shape), 3, 6) for label, shape in SUMS.items()},
    **{f"A sum, {label}": (partial(bounded_sum, *shape), 3, 6) for label, shape in SUMS.items()},
    **{f"A grown sum, {label}": (partial(grown_sum, *shape), 3, 5) for label, shape in SUMS.items() if shape[1]},
    "`options` for exactly-one groups of ten": (options_of_groups, 2, 4),
    "`options` for Booleans under as many knapsacks of six": (options_under_knapsacks, 2, 4),
    "Batches of a clause and a row of ten, into a list": (small_batches, 2, 4),
    "`options` for a maximum of decimals": (options_of_an_integer, 1, 3),
}


def worst_step(sizes, costs):
    """The largest factor between the costs of two sizes that are ten times apart, and the smaller of those."""
    factor, size = max((large / small, size) for size, small, large in zip(sizes, costs, costs[STEPS:], strict=False))
    return f"{factor:.1f}, from {size:,}"


def run(options):
    lines = []
    for label, (make, first, last) in SWEEPS.items():
        sizes = [round(10 ** (step / STEPS)) for step in range(STEPS * first, STEPS * sized(last, first + 1) + 1)]
        seconds, clauses = zip(*(best_time(make(size), 1) for size in sizes), strict=True)
        cells = [worst_step(sizes, clauses) if clauses[0] else "", worst_step(sizes, seconds)]
        lines.append([label, f"{sizes[0]:,} to {sizes[-1]:,}", *cells])
    return {"cliffs": table(["Job", "Sizes", "Clauses", "Time"], lines)}
