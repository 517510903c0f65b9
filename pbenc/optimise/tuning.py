"""The budgets of the searches and their shares of the work, in the units of `pbenc.solvers.tuning`."""

from pbenc.knobs import knob, override

# The first solution, and the cutoff
START_WORK = knob(10**6, 0, 10**12, "for the constraints alone, before the relaxation is solved")
HINT_CONFLICTS = knob(10_000, 100, 10**9, "for completing a hint")
HINT_REPAIRS = knob(100, 1, 10**6, "times that a part of it may be dropped")
OBJECTIVE_CLAUSES = knob(300_000, 0, 10**9, "of the objective as a watchdog; a larger one is an adder")
WORK_PER_COST_BIT = knob(1500, 0, 10**6, "expected for encoding the objective, for each bit of its costs")
WORK_PER_SMALL_COST_BIT = knob(400, 0, 10**6, "the same in a sub-problem, or over chains")

# Iterative rounding
ROUNDED_AT_ONCE = knob(10, 1, 10**6, "one in so many fractional variables is rounded before the next relaxation")
FIRST_ROUNDING_WORK = knob(4 * 10**6, 0, 10**12, "up to which the first rounding is favoured, once there is a solution")
ROUNDING_WORK = knob(500_000, 1000, 10**12, "for the sub-problem that rounding leaves")

# LNS and sub-problems
WORK_BEFORE_LNS = knob(300_000, 0, 10**15, "so that an easy problem does without it")
FIRST_NEIGHBOURHOOD = knob(100, 1, 10**9, "variables left free at first")
NEIGHBOURHOOD_WORK = knob(150_000, 1000, 10**12, "for solving one")
PATIENCE = knob(2, 0, 1000, "per cent more after each that did not help")
WORK_PER_SESSION = knob(3000, 0, 10**6, "charged for starting a solver")
WORK_PER_ALLOWED_CLAUSE = knob(20, 1, 10**4, "of a sub-problem's limit, for each clause that its rows may prefer")
RESTRICTED_TERMS_PER_WORK = knob(5, 1, 10**6, "terms of the problem whose restriction counts as one unit of work")

# The scheduler
FIRST_CONFLICTS = knob(100, 4, 10**6, "of a search's first turn")
FIRST_SLICE = knob(100_000, 1, 10**12, "work that a turn should take")
SLICE_PER_VARIABLE = knob(20, 0, 10**4, "and more for each variable")
SLICES = knob(25, 1, 10**4, "and one in so many parts of the work so far")
LINEAR_SHARE = knob(20, 1, 10**9, "of the work while no search succeeds, for linear search or the first solution")
CORES_SHARE = knob(4, 1, 10**9, "for core-guided search")
ROUNDING_SHARE = knob(4, 1, 10**9, "for iterative rounding")
DIVING_SHARE = knob(3, 1, 10**9, "for diving")
LNS_SHARE = knob(1, 1, 10**9, "for each neighbourhood")
FINDING_SHARE = knob(60, 0, 10**9, "more, divided among those that are lowering the cost")
PROVING_SHARE = knob(30, 0, 10**9, "more for one that is raising its bound fast")
CATCHING_UP = knob(4, 1, 10**9, "times less, while that bound is below the best one")
FADING = knob(4, 0, 100, "a success counts 2^this times less once the run is twice as long")
MEMORY_WORK = knob(2 * 10**6, 1, 10**12, "by which a run is taken to be longer for that")

override(globals())
