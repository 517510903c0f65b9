"""The knobs of presolve, by which the benchmarks switch its steps off."""

from pbenc.knobs import knob, override

SUBSTITUTION_ROUNDS = knob(3, 1, 100, "of fixing and merging literals, which makes new binary clauses")
MIN_RELAXED_VARIABLES = knob(25, 0, 10**6, "a solver needs no implied row for fewer")
FIXING_ROUNDS = knob(3, 1, 100, "of fixing by reduced costs and presolving again")
CUT_ROUNDS = knob(30, 0, 1000, "of separating cuts and solving again, at most")

override(globals())
