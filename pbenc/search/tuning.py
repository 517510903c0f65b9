"""When a question counts as hard, which the tests lower. Work is in the units of `Backend.work`."""

from pbenc.knobs import knob, override

QUICK_CONFLICTS = knob(200, 1, 10**9, "of the solver's first call; the later ones grow")
LONG_LOAD_TERMS = knob(200_000, 0, 10**15, "that take so long to load that the other workers start meanwhile")
PATIENCE = knob(2 * 10**6, 0, 10**15, "work before a full presolve and the relaxation, about twice what they take")
PATIENCE_PER_TERM = knob(8, 0, 1000, "and more for each term of the problem")
CORES_WORK = knob(3 * 10**6, 0, 10**15, "at most, after which core-guided search alone must show progress")
SWITCHING_WORK = knob(40 * 10**6, 0, 10**15, "at most, after which the solver for long searches takes over")
FIRST_LEMMAS = knob(20_000, 0, 10**9, "and one for each term, after which it does so under a caller's budgets")
MIN_ADDED_TERMS = knob(2000, 0, 10**9, "of rows that a kept solver takes without presolve; a larger one, its own size")
BLOCKED_SOLUTIONS = knob(512, 2, 10**9, "that are excluded by a clause each, before their space is split")

override(globals())
