"""Random sequences of additions and questions to a model, with the answers by brute force."""

import itertools
import operator
from fractions import Fraction

from random_models import DOMAINS, FLAGS, INTEGERS, POSTS, random_model, random_sum, random_truth

import pbenc


class Dialogue:
    """A model, and its solutions as tuples of values. Each step looks at a random choice of its variables."""

    def __init__(self, seed):
        self.rng, self.model, self.xs, self.points = random_model(seed, most=2)
        self.goals, self.soft, self.sense = [], [], 1

    def on_some(self, make):
        """What `make(variables)` gives, as a function of all variables or of their values."""
        flags = [at for at, x in enumerate(self.xs) if isinstance(x, pbenc.BoolVar)]
        others = [at for at in range(len(self.xs)) if at not in flags]
        pick = operator.itemgetter(*self.rng.sample(others, INTEGERS), *self.rng.sample(flags, FLAGS))
        function = make(pick(self.xs))
        return lambda values: function(pick(values))

    def truth(self):
        return self.on_some(lambda _: random_truth(self.rng, self.rng.randint(0, 2)))

    def add_constraint(self):
        post = self.rng.choice(POSTS if len(self.points) > 60 else POSTS[:3])
        self.points = list(filter(self.on_some(lambda xs: post(self.rng, self.model, xs)), self.points))

    def add_variable(self):
        if len(self.points) < 1000:
            domain = self.rng.choice([[False, True], self.rng.choice(DOMAINS)])
            self.xs.append(self.model.bool_var() if domain[0] is False else self.model.int_var(domain))
            self.points = [(*point, value) for point in self.points for value in domain]

    def add_total(self):
        """An objective over it is replaced by its terms."""
        total, truth = self.on_some(lambda _: random_sum(self.rng)), self.truth()
        self.xs.append(self.model.int_var(-60, 60))
        self.model.add(self.xs[-1] == total(self.xs) + truth(self.xs))
        self.points = [(*each, value) for each in self.points if abs(value := total(each) + truth(each)) <= 60]

    def add_wish(self):
        wish, when, iff = self.truth(), self.truth(), self.truth()
        penalty, name = self.rng.choice([0, 1, 5, Fraction(5, 2)]), self.rng.choice([None, "a", "b", "c"])
        options, holds = self.rng.choice(
            [
                ({}, wish),
                ({"when": when(self.xs)}, lambda point: wish(point) or not when(point)),
                ({"iff": iff(self.xs)}, lambda point: wish(point) == iff(point)),
            ]
        )
        self.model.add(wish(self.xs), penalty=penalty, name=name, **options)
        self.soft.append((holds, penalty, name))

    def set_goals(self):
        self.goals = [self.on_some(lambda _: random_sum(self.rng, 2)) for _ in range(self.rng.randint(1, 3))]
        self.sense = self.rng.choice([1, -1])
        (self.model.minimize if self.sense > 0 else self.model.maximize)(*(goal(self.xs) for goal in self.goals))

    def objectives(self, point):
        values = [goal(point) for goal in self.goals] or [0] * bool(self.soft)
        paid = self.sense * sum(penalty for holds, penalty, _ in self.soft if not holds(point))
        return tuple(value + paid * (not rank) for rank, value in enumerate(values))

    def best_among(self, points):
        return (min if self.sense > 0 else max)(map(self.objectives, points), default=())

    def assume(self):
        truths = [self.truth() for _ in range(self.rng.randint(0, 2))]
        return truths, [truth(self.xs) for truth in truths]

    def satisfying(self, truths):
        return [point for point in self.points if all(truth(point) for truth in truths)]

    def check(self, result, truths=(), assumed=()):
        allowed = self.satisfying(truths)
        assert result.objectives == (best := self.best_among(allowed))
        assert result.status == ("OPTIMUM" if best else "SATISFIABLE" if allowed else "UNSATISFIABLE")
        if result:
            point = tuple(result[self.xs])
            assert point in allowed and self.objectives(point) == best
            names = [name for holds, _, name in self.soft if name and not holds(point)]
            assert result.broken == list(dict.fromkeys(names))
        else:
            in_core = [any(each is other for other in result.core) for each in assumed]
            assert not self.satisfying(list(itertools.compress(truths, in_core)))

    def solve(self, **options):
        truths, assumed = self.assume()
        hint = {x: self.rng.randint(0, 1) for x in self.rng.sample(self.xs, self.rng.choice([0, 0, 3]))}
        self.check(self.model.solve(assumptions=assumed, hint=hint, **options), truths, assumed)

    def solve_plainly(self, **options):
        self.check(self.model.solve(**options))
        assert self.model.copy().solve().objectives == self.best_among(self.points)

    def list_options(self, time_limit=None, **_):
        (truths, assumed), total, truth = self.assume(), self.on_some(lambda _: random_sum(self.rng)), self.truth()
        rows = [(*point, total(point) / 4, truth(point)) for point in self.satisfying(truths)]
        items = [*self.xs, total(self.xs) / 4, truth(self.xs)]
        found = self.model.options(items, assumptions=assumed, time_limit=time_limit)
        assert found == [sorted({row[at] for row in rows}) for at in range(len(items))]

    def run(self, steps=10, options=dict):
        changes = [self.add_constraint] * 4 + [self.add_variable] * 3 + [self.add_total]
        changes += [self.add_wish, self.set_goals] * self.rng.choice([0, 1, 2])
        for _ in range(steps if self.points else 1):
            for change in self.rng.choices(changes, k=self.rng.randint(0, 3)):
                change()
            self.rng.choice([self.solve] * 4 + [self.list_options] * 2 + [self.solve_plainly])(**options())
            if not self.points:
                return self.solve(**options())


def with_wishes(seed, goals):
    dialogue = Dialogue(seed)
    for _ in range(4):
        dialogue.add_wish()
    if goals:
        dialogue.set_goals()
    return dialogue
