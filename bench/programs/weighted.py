"""Programs whose rows have weights. Each family takes a random generator and the number of the instance."""

import itertools
import math

from bench import budgets, instances
from bench.programs.program import Program


def project(rng, _):
    """Tasks with precedences under four resources, whose makespan falls. A row is the load at one time."""
    p, horizon = Program(), 70
    lengths = [rng.randint(1, 7) for _ in range(22)]
    started = p.new(len(lengths), horizon)
    running = p.new(len(lengths), horizon)
    for task, (by, runs, length) in enumerate(zip(started, running, lengths, strict=True)):
        p.clauses += [[-earlier, later] for earlier, later in itertools.pairwise(by)]
        p.add(by[horizon - length])
        for time in range(horizon):
            p.add(-by[time], *by[max(time - length, 0) : max(time - length + 1, 0)], runs[time])
        for before in rng.sample(range(task), min(task, rng.choice((0, 1, 1, 2)))):
            wait = lengths[before]
            p.clauses += [[-by[time], *[started[before][time - wait]] * (time >= wait)] for time in range(horizon)]
    for _ in range(4):
        demands = {task: rng.randint(1, 10) for task in rng.sample(range(len(lengths)), 17)}
        for time in range(horizon):
            p.weigh([running[task][time] for task in sorted(demands)], map(demands.get, sorted(demands)), "<=", 20)
    for end in range(horizon - 1, 7, -1):
        p.tightenings.append(p.new())
        p.clauses += [[-p.tightenings[-1], by[end - length]] for by, length in zip(started, lengths, strict=True)]
    return p


def stations(rng, _):
    """An assembly line with nearly full stations, where a task may not come before those that it needs."""
    p, count = Program(), 8
    times = [rng.randint(4, 90) for _ in range(34)]
    at = p.new(len(times), count)
    for task, places in enumerate(at):
        p.choose_pairwise(places)
        for before in rng.sample(range(max(task - 12, 0), task), min(task, rng.choice((0, 1, 1)))):
            p.clauses += [
                [-at[before][late], -places[early]] for early, late in itertools.combinations(range(count), 2)
            ]
    for tasks in zip(*at, strict=True):
        p.weigh(tasks, times, "<=", math.ceil(1.006 * sum(times) / count))
    return p


def servers(rng, _):
    """Jobs on servers with little memory and processor time to spare. Some jobs must be apart."""
    p, count = Program(), 7
    on = p.new(30, count)
    for places in on:
        p.count(places, "==", 1)
    for _ in range(25):
        p.clauses += [[-a, -b] for a, b in zip(*rng.sample(on, 2), strict=True)]
    for heaviest in (16, 200):
        needs = [rng.randint(1, heaviest) for _ in on]
        for jobs in zip(*on, strict=True):
            p.weigh(jobs, needs, "<=", math.ceil(1.04 * sum(needs) / count))
    return p


def magic(rng, _):
    """A square of the numbers 1 to 25 with equal sums, of which a few are given."""
    p, side = Program(), 5
    values = range(1, side * side + 1)
    cells = p.new(side * side, len(values))
    for lits in [*cells, *zip(*cells, strict=True)]:
        p.count(lits, "==", 1)
    for cell, value in zip(rng.sample(cells, 3), rng.sample(range(len(values)), 3), strict=True):
        p.add(cell[value])
    lines = [cells[side * at : side * at + side] for at in range(side)] + [cells[at::side] for at in range(side)]
    for line in lines:
        p.weigh(itertools.chain(*line), [*values] * side, "==", sum(values) // side)
    return p


def classifier(rng, _):
    """Inputs on which most of a layer of threshold units with small weights stay off. Each has its own order."""
    p = Program()
    inputs, units = p.new(32), p.new(14)
    for unit in units:
        lits = [rng.choice((lit, -lit)) for lit in rng.sample(inputs, 20)]
        weights = [rng.randint(1, 4) for _ in lits]
        p.weigh([*lits, -unit], [*weights, sum(weights)], "<=", sum(weights) + round(0.36 * sum(weights)))
    p.count(units, "<=", 1)
    return p


def _of_instance(instance):
    p = Program()
    p.top, p.clauses = instance.variables, list(instance.clauses)
    for group in instance.groups:
        p.count(group, "==", 1)
    for lits, weights, bound in instance.rows:
        terms = [(lit if weight > 0 else -lit, abs(weight)) for lit, weight in zip(lits, weights, strict=True)]
        p.weigh(*zip(*terms, strict=True), "<=", bound - sum(min(weight, 0) for weight in weights))
    return p


def modes(rng, _):
    """The schedules of `instances.py`."""
    return _of_instance(instances.schedule(rng.randint(8, 11), rng.getrandbits(30)))


def choices(rng, _):
    """Ten knapsack rows over eight choices of one in five."""
    groups = [list(range(first, first + 5)) for first in range(1, 41, 5)]
    rows = [(range(1, 41), rng.choices(range(1, 61), k=40), rng.randint(195, 215)) for _ in range(10)]
    return _of_instance(instances.Instance(40, groups, rows))


def depots(rng, number):
    """The road maps of `budgets.py`, with prices."""
    p = _of_instance(budgets.roads(0, rng, (5, 40)[number // 2 % 2]))
    p.bound_at_optimum(*p.rows.pop()[:2], miss=1)
    return p


def agents(rng, number):
    """Generalised assignment: jobs take each agent another time, and the total cost is at the optimum or just below."""
    p, count = Program(), 4
    by = p.new(14, count)
    for agents in by:
        p.choose_pairwise(agents)
    for jobs in zip(*by, strict=True):
        times = [rng.randint(5, 25) for _ in jobs]
        p.weigh(jobs, times, "<=", round(0.75 * sum(times) / count))
    p.bound_at_optimum([*itertools.chain(*by)], [rng.randint(10, 50) for _ in range(count * len(by))], number % 2)
    return p


def trail(rng, _):
    """No differential trail through a small random cipher beats the best: one long sum of twos and threes."""
    p, boxes, flags = Program(), 6, []
    substitution, wiring = rng.sample(range(16), 16), rng.sample(range(4 * boxes), 4 * boxes)
    pairs = [(step, substitution[x] ^ substitution[x ^ step]) for step in range(16) for x in range(16)]
    bits = p.new(4 * boxes)
    p.add(*bits)
    for _ in range(7):
        outputs = p.new(4 * boxes)
        for first in range(0, 4 * boxes, 4):
            wires, (likely, unlikely) = bits[first : first + 4] + outputs[first : first + 4], p.new(2)
            flags += [likely, unlikely]
            for pair in itertools.product(range(16), repeat=2):
                if pair != (0, 0):
                    other = [-wire if (pair[0] + 16 * pair[1]) >> at & 1 else wire for at, wire in enumerate(wires)]
                    p.add(*other, *{0: [], 2: [unlikely]}.get(pairs.count(pair), [likely]))
        bits = [outputs[at] for at in wiring]
    p.bound_at_optimum(flags, [2, 3] * (len(flags) // 2), miss=1)
    return p


def teams(rng, _):
    """Teams of equal size whose total ratings lie within a narrow band. Some players may not meet."""
    p, count = Program(), 6
    member, ratings = p.new(30, count), [rng.randint(100, 999) for _ in range(30)]
    for places in member:
        p.choose_pairwise(places)
    for _ in range(30):
        p.clauses += [[-a, -b] for a, b in zip(*rng.sample(member, 2), strict=True)]
    for players in zip(*member, strict=True):
        p.count(players, "==", len(member) // count)
        p.weigh(players, ratings, "<=", round(1.012 * sum(ratings) / count))
        p.weigh(players, ratings, ">=", round(0.988 * sum(ratings) / count))
    return p


def ranking(rng, _):
    """No ranking of the players of a tournament overturns fewer points than the best. Wins count one to three."""
    p, players = Program(), 19
    above = p.new_precedences(players)
    for a, b, c in itertools.permutations(range(players), 3):
        if a < min(b, c):
            p.add(-above[a, b], -above[b, c], -above[c, a])
    games = [rng.sample(pair, 2) for pair in itertools.combinations(range(players), 2) if rng.random() < 0.8]
    p.bound_at_optimum([above[loser, winner] for winner, loser in games], [rng.randint(1, 3) for _ in games], miss=1)
    return p


def channels(rng, number):
    """Three channels for nearby transmitters, with a penalty for each pair on one, at the optimum or just below."""
    p, spots = Program(), [(rng.random(), rng.random()) for _ in range(42)]
    uses, clashes = p.new(len(spots), 3), []
    for lits in uses:
        p.count(lits, "==", 1)
    for a, b in itertools.combinations(range(len(spots)), 2):
        if math.dist(spots[a], spots[b]) < 0.25:
            clashes.append(p.new())
            p.clauses += [[-x, -y, clashes[-1]] for x, y in zip(uses[a], uses[b], strict=True)]
    p.bound_at_optimum(clashes, rng.choices((1, 2, 5, 10), k=len(clashes)), number % 2)
    return p


TUNING = [project, stations, servers, magic, classifier, modes, choices, depots, trail]
HELD_OUT = [agents, teams, ranking, channels]
