"""Random models of several interacting constraints, with their solutions by brute force."""

import itertools
import operator
import random

from support import fits_capacity

import pbenc

DOMAINS = [range(-2, 3), range(5), range(1, 4), range(-6, 7, 4), [-3, 0, 1, 4], [0, 1], [-1, 2], [2], range(7)]
COMPARATORS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]
INTEGERS, FLAGS = 4, 2


def random_sum(rng, most=4):
    """A function of a list of variables, or of their values."""
    terms = [(rng.randrange(INTEGERS + FLAGS), rng.choice([-3, -1, -1, 1, 1, 2])) for _ in range(rng.randint(1, most))]
    shift = rng.randint(-2, 2)
    return lambda xs: shift + sum(weight * xs[at] for at, weight in terms)


def random_truth(rng, depth=2):
    kind = rng.random()
    if kind < 0.2:
        at = INTEGERS + rng.randrange(FLAGS)
        return lambda xs: xs[at]
    if kind < 0.7 or not depth:
        total, compare = random_sum(rng, rng.choice([1, 2, 3, 5])), rng.choice(COMPARATORS)
        return lambda xs: compare(total(xs), 0)
    a, b, c = (random_truth(rng, depth - 1) for _ in range(3))
    if kind < 0.8:
        compare = rng.choice(COMPARATORS)
        return lambda xs: compare(a(xs) + 2 * b(xs) - c(xs), 1)
    join = rng.choice([operator.and_, operator.or_, operator.or_, operator.xor])
    return lambda xs: join(a(xs), b(xs) ^ True) | c(xs) if kind < 0.9 else join(a(xs), b(xs))


def random_operands(rng, count):
    """Mostly plain variables, which may repeat."""
    makers = [
        random_sum(rng, 1) if rng.random() < 0.3 else operator.itemgetter(rng.randrange(INTEGERS)) for _ in range(count)
    ]
    return lambda xs: [make(xs) for make in makers]


# Each of these posts a constraint, and returns its meaning as a function of the values.


def plain(rng, m, xs):
    truth = random_truth(rng)
    m.add(truth(xs))
    return truth


def conditional(rng, m, xs):
    truth, first, second = (random_truth(rng) for _ in range(3))
    if rng.random() < 0.5:
        m.add(truth(xs), when=[first(xs), ~second(xs)])
        return lambda values: truth(values) or not first(values) or second(values)
    m.add(truth(xs), when=first(xs), iff=second(xs))
    return lambda values: not first(values) or truth(values) == second(values)


def equation(rng, m, xs):
    at, total = rng.randrange(INTEGERS), random_sum(rng, 2)
    m.add(xs[at] == total(xs))
    return lambda values: values[at] == total(values)


def function(rng, m, xs):
    operands, compare = random_operands(rng, 3), rng.choice(COMPARATORS)
    build, meaning = rng.choice([(m.max, max), (m.min, min), (m.product, operator.mul)])
    a, b, c = operands(xs)
    m.add(compare(build(a, b), c))
    return lambda values: compare(meaning(*operands(values)[:2]), operands(values)[2])


def distinct(rng, m, xs):
    operands = random_operands(rng, rng.randint(0, 3))
    m.all_different(operands(xs))
    return lambda values: len(set(operands(values))) == len(operands(values))


def table(rng, m, xs):
    width = rng.randint(0, 4)
    operands, density = random_operands(rng, width), rng.choice([0.2, 0.8])
    rows = {row for row in itertools.product(range(-2, 4), repeat=width) if rng.random() < density}
    m.table(operands(xs), sorted(rows))
    return lambda values: tuple(operands(values)) in rows


def automaton(rng, m, xs):
    operands, accepting = random_operands(rng, rng.randint(0, 5)), rng.sample("abc", rng.randint(1, 2))
    moves = [move for move in itertools.product("abc", range(-2, 5), "abc") if rng.random() < 0.3]
    m.automaton(operands(xs), "a", accepting, moves)

    def accepts(state, word):
        if not word:
            return state in accepting
        return any(accepts(to, word[1:]) for source, value, to in moves if (source, value) == (state, word[0]))

    return lambda values: accepts("a", operands(values))


def resource(rng, m, xs):
    count = rng.randint(0, 4)
    starts, amounts = random_operands(rng, count), random_operands(rng, 2 * count + 1)
    constants = [rng.choice([None, 0, 1, 2, 2, 3]) for _ in range(2 * count)] + [rng.choice([None, 2, 3, 4])]

    def columns(values):
        chosen = [each if fixed is None else fixed for each, fixed in zip(amounts(values), constants, strict=True)]
        return starts(values), chosen[:count], chosen[count:-1], chosen[-1]

    if rng.random() < 0.4:
        m.no_overlap(*columns(xs)[:2])
        return lambda values: fits_capacity(*columns(values)[:2], [1] * count, 1)
    m.cumulative(*columns(xs))
    return lambda values: fits_capacity(*columns(values))


POSTS = [plain, plain, conditional, equation, function, distinct, table, automaton, resource]


def random_model(seed, most=5):
    rng, m = random.Random(seed), pbenc.Model()
    domains = rng.choices(DOMAINS, k=INTEGERS)
    xs = [*map(m.int_var, domains), *(m.bool_var() for _ in range(FLAGS))]
    solutions = list(itertools.product(*domains, *[[False, True]] * FLAGS))
    for _ in range(rng.randint(1, most)):
        solutions = list(filter(rng.choice(POSTS)(rng, m, xs), solutions))
        if len(solutions) < 20:
            break
    return rng, m, xs, solutions
