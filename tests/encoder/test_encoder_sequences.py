"""Any sequence of `Encoder` calls, failing ones included, leaves exactly the solutions of those that succeeded."""

import contextlib

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule
from pysat.formula import IDPool
from support import projected_models, solutions_of

import pbenc
from pbenc.testing import Constraint, constraints

VARIABLES = range(1, 7)
rows = constraints(max_variables=6, at_most_one=False, exactly_one=False)
groups = st.lists(st.sampled_from([*VARIABLES, -1, -2, -3]), min_size=2, max_size=4)
encodings = st.sampled_from(["auto", *pbenc.ENCODINGS])


class Refused(Exception):
    pass


class Sink:
    def __init__(self):
        self.clauses, self.is_broken = [], False

    def add_clause(self, clause):
        if self.is_broken:
            raise Refused
        self.clauses.append(clause)


class Calls(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.sink, self.pool = Sink(), IDPool(start_from=7, occupied=[[9, 11], [30, 40]])
        self.encoder = pbenc.Encoder(self.sink, vpool=self.pool)
        self.accepted, self.sums, self.foreign = [], [], {*range(9, 12), *range(30, 41)}

    @contextlib.contextmanager
    def attempt(self, broken=False, refusal=()):
        """The call may fail only through a broken sink or with `refusal`, and then changes nothing."""

        def state():
            return list(self.sink.clauses), self.pool.top, list(self.pool._occupied), self.encoder.top_id

        before, self.sink.is_broken = state(), broken
        try:
            yield
        except Refused:
            assert broken and state() == before
        except refusal:
            assert state() == before
        self.sink.is_broken = False

    @rule(row=rows, encoding=encodings, limit=st.sampled_from([None, None, 2, 10]), broken=st.booleans())
    def add(self, row, encoding, limit, broken):
        may_be_too_large = encoding != "auto" and (limit or sum(map(abs, row.weights)) > 2**61)
        with self.attempt(broken, pbenc.EncodingTooLargeError if may_be_too_large else ()):
            arguments = {"when": row.when, "iff": row.iff, "encoding": encoding, "max_clauses": limit}
            self.encoder.add(row.lits, row.weights, row.op, row.bound, **arguments)
            self.accepted.append(row)

    @rule(lits=groups, exact=st.booleans(), broken=st.booleans())
    def add_group(self, lits, exact, broken):
        with self.attempt(broken):
            (self.encoder.exactly_one if exact else self.encoder.at_most_one)(lits)
            self.accepted.append(Constraint(lits, [1] * len(lits), "==" if exact else "<=", 1))

    @rule(lits=groups, broken=st.booleans())
    def add_chain(self, lits, broken):
        with self.attempt(broken):
            self.encoder.chain(lits)
            self.accepted.append(Constraint([], [], "<=", 0, chains=[lits]))

    @rule(row=rows, bad=st.sampled_from([0, 2**31, 1.5, None]))
    def add_bad_literal(self, row, bad):
        with self.attempt(refusal=pbenc.InvalidConstraintError if isinstance(bad, int) else TypeError):
            self.encoder.add([*row.lits, 500, bad], [*row.weights, 1, 1], row.op, row.bound)
            raise AssertionError("a bad literal was accepted")

    @rule(row=rows)
    def start_sum(self, row):
        self.sums.append((row, self.encoder.sum(row.lits, row.weights)))

    @precondition(lambda self: self.sums)
    @rule(data=st.data(), shift=st.integers(-3, 3), upper=st.booleans(), broken=st.booleans())
    def bound_sum(self, data, shift, upper, broken):
        row, total = data.draw(st.sampled_from(self.sums))
        with self.attempt(broken):
            assumptions = (total.at_most if upper else total.at_least)(row.bound + shift)
            self.sink.is_broken = False
            for lit in assumptions:
                self.encoder.add_clause([lit])
            self.accepted.append(Constraint(row.lits, row.weights, "<=" if upper else ">=", row.bound + shift))

    @rule(from_pool=st.booleans())
    def take_id(self, from_pool):
        self.foreign.add(self.pool.id() if from_pool else self.encoder.new_var())

    @invariant()
    def has_the_right_solutions(self):
        assert projected_models(self.sink.clauses, VARIABLES) == solutions_of(self.accepted, VARIABLES)
        assert self.foreign.isdisjoint(abs(lit) for clause in self.sink.clauses for lit in clause)


TestCalls = Calls.TestCase
TestCalls.settings = settings(stateful_step_count=8)
