"""Programs whose rows only count. Each family takes a random generator and the number of the instance."""

import itertools

from bench import budgets
from bench.programs.program import Program


def _graph(rng, nodes, density):
    return [pair for pair in itertools.combinations(range(nodes), 2) if rng.random() < density]


def furnaces(rng, _):
    """When each furnace of a foundry burns. It takes hours to cool, its lining limits its runs, and orders vary."""
    p, count, hours = Program(), 14, 60
    burns = p.new(count, hours)
    lit_at = [[p.both(now, -before) for before, now in itertools.pairwise(plan)] for plan in burns]
    for plan, lightings in zip(burns, lit_at, strict=True):
        cooling, span = rng.randint(2, 4), rng.randint(9, 14)
        for hour, pause in itertools.product(range(1, hours), range(1, cooling)):
            if hour + pause < hours:
                p.add(-plan[hour - 1], plan[hour], -plan[hour + pause])
        for end in range(span, hours + 1):
            p.count(plan[end - span : end], "<=", 3 * span // 5)
        p.count(lightings, "<=", hours // span + 2)
    for hour, burning in enumerate(zip(*burns, strict=True)):
        p.count(burning, ">=", rng.randint(7, 8) if hour % 24 < 12 else rng.randint(5, 7))
    for lightings in zip(*lit_at, strict=True):
        p.count(lightings, "<=", 4)  # the grid takes no more at once
    return p


def tomography(rng, _):
    """A picture from its sums along rows, columns and both diagonals."""
    p, side = Program(), 19
    pixels = dict(zip(itertools.product(range(side), repeat=2), p.new(side * side), strict=True))
    black = {pixel for pixel in pixels.values() if rng.random() < 0.4}
    for direction in ((1, 0), (0, 1), (1, 1), (1, -1)):
        lines = {}
        for (x, y), pixel in pixels.items():
            lines.setdefault(direction[0] * x + direction[1] * y, []).append(pixel)
        for line in lines.values():
            p.count(line, "==", len(black.intersection(line)))
    return p


def treewidth(rng, _):
    """An elimination order in which no vertex has more than seven later neighbours."""
    p, nodes = Program(), 22
    arc, before = p.new(nodes, nodes), p.new_precedences(nodes)
    for a, b, c in itertools.permutations(range(nodes), 3):
        p.add(-before[a, b], -before[b, c], before[a, c])
        p.add(-arc[a][b], -arc[a][c], -before[b, c], arc[b][c])
    for a, b in _graph(rng, nodes, 0.31):
        p.clauses += [[-before[a, b], arc[a][b]], [-before[b, a], arc[b][a]]]
    for node, arcs in enumerate(arc):
        p.count(arcs[:node] + arcs[node + 1 :], "<=", 7)
    return p


def clique(rng, _):
    """No clique is larger than the largest."""
    p = Program()
    chosen = p.new(90)
    p.clauses += [[-chosen[a], -chosen[b]] for a, b in _graph(rng, len(chosen), 0.4)]
    p.bound_at_optimum([-each for each in chosen], None, miss=1)
    return p


def cut(rng, _):
    """No cut of a graph leaves fewer edges uncut than the best, as MaxSAT programs ask."""
    p = Program()
    side, uncut = p.new(34), []
    for a, b in _graph(rng, len(side), 0.17):
        uncut.append(p.new())
        p.clauses += [[side[a], side[b], uncut[-1]], [-side[a], -side[b], uncut[-1]]]
    p.bound_at_optimum(uncut, None, miss=1)
    return p


def design(rng, _):
    """A block design on eleven points, with blocks of five and each pair four times. The seed shuffles the rows."""
    p = Program()
    incidence = p.new(11, 22)
    for point in incidence:
        p.count(point, "==", 10)
    for block in zip(*incidence, strict=True):
        p.count(block, "==", 5)
    for one, other in itertools.combinations(incidence, 2):
        p.count(list(map(p.both, one, other)), "==", 4)
    rng.shuffle(p.rows)
    return p


def switching(rng, _):
    """The circuits of `budgets.py`."""
    p, instance = Program(), budgets.circuit(1, rng, 1)
    p.top, p.clauses = instance.variables, instance.clauses
    p.bound_at_optimum(instance.rows[0][0], None, miss=1)
    return p


def cars(rng, _):
    """Car sequencing: each option may be on so many of any so many cars in a row. One sequence is planted."""
    p, length, limits = Program(), 30, [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]
    planted = []
    for _ in range(length):
        is_free = [sum(car[at] for car in planted[1 - span :]) < most for at, (most, span) in enumerate(limits)]
        planted.append(tuple(free and rng.random() < 0.8 for free in is_free))
    kinds = sorted(set(planted))
    slots, has = p.new(length, len(kinds)), p.new(len(limits), length)
    for place, slot in enumerate(slots):
        p.count(slot, "==", 1)
        for lit, kind in zip(slot, kinds, strict=True):
            p.clauses += [
                [-lit, option[place] if wanted else -option[place]] for option, wanted in zip(has, kind, strict=True)
            ]
    for lits, kind in zip(zip(*slots, strict=True), kinds, strict=True):
        p.count(lits, "==", planted.count(kind))
    for option, (most, span) in zip(has, limits, strict=True):
        for first in range(length - span + 1):
            p.count(option[first : first + span], "<=", most)
    return p


def code(rng, _):
    """No word of a sparse parity-check code is lighter than the lightest."""
    p = Program()
    word = p.new(110)
    checks = [[] for _ in range(66)]
    for bit in word:
        for check in rng.sample(checks, 3):
            check.append(bit)
    for first, *others in filter(None, checks):
        for bit in others:
            first = p.differ(first, bit)
        p.add(-first)
    p.add(*word)
    p.bound_at_optimum(word, None, miss=1)
    return p


def golfers(rng, _):
    """Twenty golfers play in fours for four weeks, and no two meet twice. The seed fixes the first week."""
    p, players = Program(), 20
    plays = p.new(4, 5, players)
    for week in plays:
        for group in week:
            p.count(group, "==", 4)
        for groups in zip(*week, strict=True):
            p.count(groups, "==", 1)
    for a, b in itertools.combinations(range(players), 2):
        p.count([p.both(group[a], group[b]) for week in plays for group in week], "<=", 1)
    p.clauses += [[plays[0][at // 4][player]] for at, player in enumerate(rng.sample(range(players), players))]
    return p


def committee(rng, _):
    """No committee is smaller than the smallest in which every voter has three of the candidates that they named."""
    p = Program()
    elected = p.new(30)
    for _ in range(36):
        p.count(rng.sample(elected, 10), ">=", 3)
    p.bound_at_optimum(elected, None, miss=1)
    return p


TUNING = [furnaces, tomography, treewidth, clique, cut, design, switching]
HELD_OUT = [cars, code, golfers, committee]
