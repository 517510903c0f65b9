"""The ways in which a user can put a program into a solver."""

from functools import partial

from pysat import card, pb

import pbenc
from pbenc import compat


class RowByRow:
    """Calls classes with PySAT's interface, each of which knows only the row that it is given."""

    def __init__(self, card_enc, pb_enc, card_options=(), pb_options=()):
        self.counts = _by_comparator(card_enc, dict(card_options))
        self.sums = _by_comparator(pb_enc, dict(pb_options))

    def __call__(self, solver, program):
        for clauses in self.pieces(program):
            solver.append_formula(clauses)

    def pieces(self, program):
        yield program.clauses
        highest = program.top
        for row in program.rows:
            piece = self.encode(row, highest)
            highest = max(highest, piece.nv)
            yield piece.clauses

    def encode(self, row, top):
        if row.weights is None or set(row.weights) == {1}:
            return self.counts[row.op](row.lits, bound=row.bound, top_id=top)
        return self.sums[row.op](row.lits, weights=row.weights, bound=row.bound, top_id=top)


def _by_comparator(methods, options):
    plain = {"<=": methods.atmost, ">=": methods.atleast, "==": methods.equals}
    return {op: partial(method, **options) for op, method in plain.items()}


def in_single_calls(solver, program):
    program.state(pbenc.Encoder(solver, top_id=program.top))


def in_a_batch(solver, program):
    encoder = pbenc.Encoder(solver, top_id=program.top)
    with encoder.batch():
        program.state(encoder)


THEIRS = {
    "PySAT": RowByRow(card.CardEnc, pb.PBEnc),
    "PySAT, tuned": RowByRow(
        card.CardEnc, pb.PBEnc, {"encoding": card.EncType.kmtotalizer}, {"encoding": pb.EncType.binmerge}
    ),
}
OURS = {"a batch": in_a_batch, "single calls": in_single_calls, "`compat`": RowByRow(compat.CardEnc, compat.PBEnc)}
