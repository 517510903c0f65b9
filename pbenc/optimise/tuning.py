"""The knobs of the optimiser, which the tests lower. Work is in the units of `Backend.work`."""

from pbenc.knobs import knob, override

START_WORK = knob(10**6, 0, 10**12, "for the constraints alone, before the relaxation is solved")
OBJECTIVE_CLAUSES = knob(300_000, 0, 10**9, "of the objective as a watchdog; a larger one is an adder")
WORK_BEFORE_LNS = knob(300_000, 0, 10**15, "so that an easy problem does without LNS")
WORK_BEFORE_REFUTING = knob(
    20 * 10**6, 0, 10**15, "for which the incumbent must stand still, before a fresh refutation"
)
FIRST_NEIGHBOURHOOD = knob(100, 1, 10**9, "variables that LNS leaves free at first")
FIRST_SLICE = knob(100_000, 1, 10**12, "work that a search's turn should take")

override(globals())
