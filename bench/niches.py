"""Techniques that show little in the mean over all problems, each on the kind of problem that it is for."""

import itertools
import random
from functools import partial
from statistics import geometric_mean

from bench import applications
from bench.jobs import run_all, stopwatch
from bench.optimisers import Pbenc
from bench.switches import switch_off
from bench.tables import sized, solved, table

INSTANCES = sized(12, 1)
SECONDS = sized(6, 0.1)
LEAST_SECONDS = 0.05


def preferences(m, rng):
    """Each of 80 talks may get one of twelve slots, for a reward. Some pairs of talks must be apart."""
    talks = [[m.boolean() for _ in range(12)] for _ in range(80)]
    for slots in talks:
        m.add(sum(slots) <= 1)
    for first, second in (rng.sample(talks, 2) for _ in range(160)):
        for a, b in itertools.product(range(12), repeat=2):
            if abs(a - b) < 2:
                m.add(first[a] + second[b] <= 1)
    m.model.maximize(sum(rng.randint(1, 5) * slot for slots in talks for slot in slots))


def seating(m, rng):
    """Forty guests each accept some of thirty seats. That no two share a seat is written in pairs."""
    guests = [{seat: m.boolean() for seat in rng.sample(range(30), 20)} for _ in range(40)]
    for first, second in itertools.combinations(guests, 2):
        for seat in first.keys() & second.keys():
            m.add(first[seat] + second[seat] <= 1)
    standing = [m.boolean() for _ in guests]
    for stands, seats in zip(standing, guests, strict=True):
        m.add(stands + sum(seats.values()) >= 1)
    m.model.minimize(sum(standing))


def family(name, size):
    return lambda m, rng: m.model.minimize(applications.FAMILIES[name](m, rng, size))


def bounded(name, size):
    """The question whether a solution reaches the lower bound that a second of search proves."""

    def state(m, rng):
        cost = applications.FAMILIES[name](m, random.Random(seed := rng.random()), size)
        other = Pbenc()
        family(name, size)(other, random.Random(seed))
        m.add(cost <= other.model.solve(sized(1, 0.1)).bound)

    return state


NICHES = {
    "Fresh refutation": ("roster, small", family("roster", 0)),
    "Diving": ("stock, small", family("stock", 0)),
    "Groups of the objective": ("preferences", preferences),
    "Clique cuts alone": ("seating", seating),
    "Reduced-cost fixing": ("assignment, medium, at its bound", bounded("assignment", 1)),
}


def _solve(model, technique):
    if technique:
        switch_off(technique)
    with stopwatch(SECONDS) as elapsed:
        result = model.solve()
        return (result.status, result.objective), elapsed()


def run(options):
    rows = []
    for technique, (label, state) in NICHES.items():
        jobs = []
        for number in range(INSTANCES):
            state(modeller := Pbenc(), random.Random(f"{technique} {options.seed} {number}"))
            jobs += [(number, partial(_solve, modeller.model, off)) for off in (None, technique)]
        times = run_all(jobs)
        counted = [max(LEAST_SECONDS, each or 2 * SECONDS) for each in times]
        ratio = geometric_mean(counted[1::2]) / geometric_mean(counted[::2])
        rows.append([technique, label, f"{solved(times[::2])} / {solved(times[1::2])}", f"{ratio:.1f}"])
    return {"niches": table(["Switched off", "Problems", "Solved with / without", "Time without, over with"], rows)}
