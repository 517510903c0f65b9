"""The one table of thresholds and budgets: for each its value, its range and its meaning.

No value in range changes the solutions, only size and speed. For experiments and tests, the environment variable
PBENC_TUNING takes `NAME=VALUE,...`, or `lowest` for the low end of every range. Most are read once, at import.
"""

import os


class _Knob(int):
    least: int
    most: int
    meaning: str


def _knob(value: int, least: int, most: int, meaning: str) -> int:
    knob = _Knob(value)
    knob.least, knob.most, knob.meaning = least, most, meaning
    return knob


# Rows and groups
MAX_GUARD = _knob(3, 1, 100, "conditions written into each clause; more share one variable")
GROUPS_PER_VARIABLE = _knob(64, 1, 10**4, "newest groups of a variable that a row considers")
LISTED_LITERALS = _knob(64, 0, 10**6, "literals of a group that any row may name beside its own")
LISTED_PER_TERM = _knob(8, 1, 100, "and more for each of its own terms in the group")
MAX_SUBSET_PARTS = _knob(32, 0, 10**4, "of an equality whose sums are listed, to see if it can hold")
MAX_SUBSET_BOUND = _knob(2**13, 0, 2**30, "and its bound")
MAX_PAIRWISE = _knob(5, 2, 100, "literals of an at-most-one that is written pair by pair")
MAX_COMMANDER = _knob(32, 2, 10**4, "literals of one with commanders; a larger one is a product")

# The choice of `auto`, in clauses. A bit is one of the row's weights.
SMALL_DIAGRAM = _knob(1000, 0, 10**8, "an MDD that any row can afford")
MAX_SHORT_TERMS = _knob(12, 0, 100, "terms of a row that tries it at once")
DIAGRAM_PER_BIT = _knob(60, 0, 10**4, "and more for each bit")
TIED_DIAGRAM_PER_BIT = _knob(12, 0, 10**4, "the same for a row that presolve has ordered, since an MDD sorts it")
TIED_RADIX = _knob(4, 2, 64, "of the modulo totalizer that such a row takes instead")
MIN_TOTALIZER_PARTS = _knob(40, 2, 10**9, "of a row whose small weights are added in unary, in its own order")
MAX_MEAN_UNARY_WEIGHT = _knob(4, 1, 100, "and their mean")
UNARY_PER_BIT = _knob(300, 0, 10**4, "and the clauses of that, for each bit")
UNSORTED_PREMIUM = _knob(8, 0, 10**4, "and at most so many times those of the row when it is sorted by weight")
TRIAL_PER_BIT = _knob(12, 0, 10**4, "a trial of an MDD whose estimate is too high, for each bit")
MAX_TRIAL = _knob(50_000, 0, 10**8, "and at most")
TOTALIZERS_PER_BIT = _knob(60, 0, 10**4, "a watchdog of totalizers, for each bit")
NETWORKS_PER_BIT = _knob(300, 0, 10**4, "a watchdog of networks, for each bit")
MAX_WATCHDOG = _knob(10**6, 0, 10**9, "either watchdog at most")
MAX_CARDINALITY = _knob(2 * 10**7, 0, 10**9, "a counter of equal weights")
COARSE_PER_BIT = _knob(8, 0, 10**4, "the coarse copy of a row beside its adder, for each bit")
MIN_CLASS = _knob(4, 2, 10**6, "parts of equal weight that are counted as a class")
MAX_CLASSES = _knob(12, 2, 10**3, "classes of a row")
MIN_NUMBER_BITS = _knob(7, 3, 62, "bits that a sum of binary numbers spans")
NUMBER_DIAGRAM_PER_TERM = _knob(14, 0, 10**4, "an MDD for such a sum, for each term; a larger one is an adder")
PROBLEM_CLAUSES = _knob(150_000, 0, 10**10, "that the weighted rows of a problem divide by their bits")
MIN_SHARE_PER_BIT = _knob(25, 0, 10**4, "and the least share")
COUNTER_SHARES = _knob(3, 1, 100, "shares that a counter may take, being arc consistent")
MIN_BUDGETED_TERMS = _knob(16, 0, 10**6, "a shorter row takes no share")

# The encodings
MAX_DENSE_SLOTS = _knob(2**26, 0, 2**30, "budgets that an MDD indexes in arrays, not in a tree")
MDD_TRIAL_CLAUSES = _knob(10**6, 10**4, 10**9, "clauses tried when the estimate is over the limit")
MAX_DENSE_SPAN = _knob(2**27, 0, 2**31, "range of partial sums kept as flags; a wider one is sorted")
MAX_RATED_PARTS = _knob(256, 0, 10**4, "parts of an RGGT tree that rates every pair of roots")
RATING_STEPS = _knob(2 * 10**7, 0, 10**10, "work after which those ratings are estimates")
MAX_REDUCTIONS = _knob(4, 1, 100, "rounds in which RGGT lowers its weights")
MAX_RADIX = _knob(64, 2, 1000, "of GMTO, where a position takes about radix^2 clauses")
MAX_TALLIED = _knob(4096, 0, 10**7, "weight up to which GMTO rates radices from a tally")
MAX_BUCKET_ENTRIES = _knob(12 * 10**6, 10**4, 10**8, "of a watchdog; more would take a gigabyte of mergers")
MAX_PREFIX = _knob(8, 1, 100, "matching high bits in a clause of a binary comparison")
MOVING_TOTALIZERS = _knob(200_000, 0, 10**8, "clauses of a moving bound made of totalizers")
MAX_DIRECT_BOUND = _knob(32, 0, 10**6, "or slack of its first bound, below which it may be larger")
MOVING_NETWORKS = _knob(10**7, 0, 10**9, "and of one made of networks; a larger one is an adder")
MOVING_ENTRIES = _knob(500_000, 0, 10**7, "bucket entries above which neither is tried")

# Sharing between rows
MAX_NOTE_WORDS = _knob(2**21, 2**8, 2**30, "ints that describe earlier rows; beyond that they are forgotten")
MIN_SHARED_COUNT = _knob(8, 2, 10**6, "literals of a count that later rows may share")
MIN_SHARED_DIAGRAM = _knob(256, 0, 10**9, "estimated clauses of an MDD that they may")
MIN_WINDOW = _knob(5, 4, 10**6, "parts of a sliding window")
MIN_WEIGHTED_WINDOW = _knob(12, 4, 10**6, "and of one with lone terms of unequal weights")
MAX_STRIDE = _knob(8, 1, 100, "parts by which a window may have moved")

# Work, in steps of about a nanosecond. It bounds the time and memory of an encoding that ends in a refusal.
FREE_STEPS = _knob(2**27, 2**24, 2**40, "that any encoding may take")
STEPS_PER_CLAUSE = _knob(12, 1, 10**4, "and more for each clause that it is allowed")
STEPS_PER_BIT = _knob(4, 1, 10**3, "charged for a bit of a weight")
STEPS_PER_MERGER = _knob(48, 1, 10**3, "charged for a merger of a counter")
STEPS_PER_ENTRY = _knob(400, 1, 10**4, "charged for a bucket entry of GLPW")
STEPS_PER_CARRY = _knob(100, 1, 10**4, "charged for a carry of GLPW")
STEPS_PER_SORTED = _knob(48, 1, 10**3, "charged for a partial sum that is sorted")
STEPS_PER_KEPT = _knob(12, 1, 10**3, "charged for one that is kept")
POLL_STEPS = _knob(2**23, 2**6, 2**30, "between looks at the limits and at Ctrl-C")
SUGGESTION_CLAUSES = _knob(10**6, 10**4, 10**8, "tried for each encoding that a refusal might suggest")

# Buffers and threads
POLL_INTS = _knob(2**21, 2**4, 2**30, "ints written between looks at the limits and at Ctrl-C")
SPARE_INTS = _knob(2**22, 1, 2**30, "room that a buffer keeps when it shrinks")
BATCH_INTS = _knob(2**15, 1, 2**24, "turned into lists or text at a time")
CHUNK_INTS = _knob(2**18, 1, 2**28, "of a problem that are encoded before a sink gets them")
SPOOLED_BYTES = _knob(2**19, 0, 2**30, "of DIMACS that wait for their header in memory, not on disk")
REREAD_CLAUSES = _knob(1000, 1000, 10**6, "a list of no more clauses is read in full at each call, for its ids")
MIN_TERMS_WITHOUT_GIL = _knob(16, 0, 10**6, "a shorter row ends before a thread could start")

# Presolve
SEARCH_STEPS = _knob(2 * 10**6, 0, 10**10, "work that the search for groups may take on any problem")
SEARCH_STEPS_PER_TERM = _knob(12, 0, 10**4, "and more for each term")
STEPS_PER_CLAUSE_AT_STAKE = _knob(2, 0, 10**5, "and for each clause that a row's lone terms would take")
STEPS_PER_CLAUSE_SAVED = _knob(300, 0, 10**5, "and for each of those that it saves")
MAX_STAKE_PER_TERM = _knob(40, 1, 10**4, "clauses that a lone term is taken to cost")
MIN_MINOR_CHAIN = _knob(2, 2, 10**9, "literals of a chain over terms of unequal weight")
SUBSTITUTION_ROUNDS = _knob(3, 1, 100, "of fixing and merging literals, which makes new binary clauses")
STEPS_PER_PROBE = _knob(20_000, 1, 10**9, "work for the consequences of one literal")
GROUPS_PER_PAIR = _knob(64, 0, 10**4, "groups searched for one that implies a binary clause")
MIN_ORDERED_PARTS = _knob(20, 2, 10**9, "of a sum that is ordered by proximity")
TIE_REACH = _knob(3, 1, 100, "terms to each side that a row ties a term to")
TIED_TERMS = _knob(50_000, 0, 10**10, "terms of the rows around the long sums that are read for that")
TIED_TERMS_PER_VARIABLE = _knob(50, 1, 10**4, "and more for each variable of those sums")
CONTEXT_LITERALS = _knob(2000, 0, 10**10, "of the sink's clauses, and of known groups, that any batch reads")
CONTEXT_PER_TERM = _knob(30, 0, 10**4, "and more for each of its terms, beside all that are new in the sink")
MIN_RELAXED_VARIABLES = _knob(25, 0, 10**6, "a solver needs no implied row for fewer")
MIN_KNAPSACK_WEIGHTS = _knob(5, 1, 10**6, "different weights of a row that counts as a knapsack")
LOOSE_PERCENT = _knob(20, 0, 10**4, "of its length that a loose row has to spare")
MAX_SWEEPS = _knob(60, 0, 10**4, "in the search for a point where all rows are loose")
SWEEPS_TIMES_TERMS = _knob(2 * 10**6, 0, 10**10, "which lowers that for a large problem")
MAX_RELAXED_ROWS = _knob(10_000, 0, 10**7, "of a problem whose relaxation is solved")
MAX_RELAXED_TERMS = _knob(250_000, 0, 10**8, "and its terms")
MAX_ITERATIONS = _knob(10_000, 0, 10**7, "of the simplex method")
ITERATIONS_TIMES_TERMS = _knob(6 * 10**8, 0, 10**12, "which lowers that for a large matrix")
IMPLIED_ITERATIONS_TIMES_TERMS = _knob(5 * 10**7, 0, 10**12, "the same for the implied row")
PLANE_ROUNDS = _knob(30, 0, 1000, "of cutting planes, at most")
IDLE_PLANE_ROUNDS = _knob(3, 1, 1000, "in a row that may gain under a hundredth of what those before gained")
PLANES_WORK = _knob(10**6, 0, 10**12, "for all of them")
MAX_ROUNDED_CHOICES = _knob(60, 2, 10**3, "fractional values of a row's parts, for a plane to be sought")
IMPLIED_RESOLUTION = _knob(200, 1, 10**6, "the bound that an implied row is rounded down to")
MAX_IMPLIED_DIAGRAM = _knob(100_000, 0, 10**8, "clauses of an implied row as an MDD")

# Integers
NARROWING_ROUNDS = _knob(12, 1, 10**4, "of bounds through each constraint, since x < y < x narrows a step at a time")
NARROWING_STEPS = _knob(600, 0, 10**6, "and more for a short one, in terms visited")
MAX_GAPPED = _knob(1000, 0, 10**7, "values of a domain in which propagation makes gaps")
MAX_CASES = _knob(2000, 200, 10**6, "tried in order to bound a variable")
MAX_BOUNDING_PROGRAMS = _knob(400, 20, 10**6, "linear programs solved in order to bound variables")
FIRST_SOLUTION_CONFLICTS = _knob(5000, 1000, 10**9, "for a solution whose cost bounds them, in each width of domain")
SMALL_INTEGER = _knob(16, 2, 10**5, "values of an integer that never needs bits")
MAX_UNARY = _knob(100_000, 2, 10**7, "values of one that may get a literal for each")
VALUES_PER_THRESHOLD = _knob(24, 0, 10**4, "order literals that one comparison with a constant is worth")
VALUES_PER_POINT = _knob(4, 0, 10**4, "value literals that one equation with a constant is worth")
MAX_BY_VALUE = _knob(300, 0, 10**6, "values of two integers whose `!=` is written value by value")
MAX_ORDERED_OBJECTIVE = _knob(5000, 0, 10**7, "order literals that are made for the objective's sake")
CLAUSES_PER_DIGIT = _knob(20, 1, 10**4, "taken as the cost of an order literal in a long sum")
MAX_LINE_CLAUSES = _knob(100_000, 0, 10**9, "of one linear constraint over order literals")
MODEL_CLAUSES = _knob(700_000, 0, 10**10, "of all of them; the dearest go over bits")
ORDER_PREMIUM = _knob(2, 0, 10**4, "times the cost over bits, up to which one never does")
ALWAYS_PRESOLVED = _knob(10_000, 0, 10**9, "clauses of a model that presolve sees in full")
PRESOLVED_DISTANCE = _knob(2, 0, 100, "of a larger one, those so many clauses from a literal that is counted")
MAX_PRESOLVED_CLAUSES = _knob(200_000, 0, 10**9, "and at most")
MAX_SPARSITY = _knob(30, 0, 10**6, "values for each integer of an all-different that is written by value")
MAX_ORDERED_MAXIMUM = _knob(50_000, 0, 10**8, "values, in all, of a maximum over order literals")
MAX_TABLE_PAIRS = _knob(3000, 0, 10**6, "of a function of two integers that is tabulated")
MAX_FACTOR_CASES = _knob(16, 2, 10**3, "values of a factor by which a product is split")
ACTIVITIES_PER_PAIR = _knob(100, 0, 10**8, "tasks times steps, for each pair of tasks, of a cumulative by steps")
MAX_ACTIVITIES = _knob(200_000, 0, 10**8, "and at most")

# Optimisation. Work is in propagations, of about a third of a microsecond.
START_WORK = _knob(10**6, 0, 10**12, "for the constraints alone, before the relaxation is solved")
HINT_CONFLICTS = _knob(10_000, 100, 10**9, "for completing a hint")
HINT_REPAIRS = _knob(100, 1, 10**6, "times that a part of it may be dropped")
OBJECTIVE_CLAUSES = _knob(300_000, 0, 10**9, "of the objective as a watchdog; a larger one is an adder")
MAX_TRIMMED = _knob(40, 0, 10**4, "assumptions of a core that is made smaller")
TRIM_CONFLICTS = _knob(20, 1, 10**6, "for each attempt to drop one")
TRIM_WORK = _knob(400_000, 0, 10**12, "for all of them")
ROUNDED_AT_ONCE = _knob(10, 1, 10**6, "one in so many fractional variables is rounded before the next relaxation")
FIRST_DESCENT_WORK = _knob(4 * 10**6, 0, 10**12, "up to which the first rounding is favoured, once there is a solution")
ROUNDING_WORK = _knob(500_000, 1000, 10**12, "for the problem that rounding leaves")
PROBE_GROWTH = _knob(3, 1, 100, "times one probe's stride that the next has")
FIRST_PROBE = _knob(30, 1, 10**6, "the first stride is one in so many parts of the gap")
AFRESH_PERCENT = _knob(25, 10, 100, "of the variables that reduced costs must fix, for the rest to be encoded afresh")
WORK_BEFORE_NEIGHBOURHOODS = _knob(300_000, 0, 10**15, "so that an easy problem does without them")
FIRST_NEIGHBOURHOOD = _knob(100, 1, 10**9, "variables left free at first")
NEIGHBOURHOOD_WORK = _knob(150_000, 1000, 10**12, "for solving one")
PATIENCE = _knob(2, 0, 1000, "per cent more after each that did not help")

# Turns
FIRST_CONFLICTS = _knob(100, 4, 10**6, "of a search's first turn")
FIRST_SLICE = _knob(100_000, 1, 10**12, "work that a turn should take")
SLICE_PER_VARIABLE = _knob(20, 0, 10**4, "and more for each variable")
SLICES = _knob(25, 1, 10**4, "and one in so many parts of the work so far")
LINEAR_SHARE = _knob(20, 1, 10**9, "of the work while no search succeeds, for linear search")
CORES_SHARE = _knob(4, 1, 10**9, "for core-guided search")
ROUNDING_SHARE = _knob(4, 1, 10**9, "for rounding")
DIVING_SHARE = _knob(3, 1, 10**9, "for diving")
PROBING_SHARE = _knob(5, 1, 10**9, "for probing")
LAST_PROBE_SHARE = _knob(30, 0, 10**9, "more for a probe of half the gap")
NEIGHBOURHOOD_SHARE = _knob(1, 1, 10**9, "for each kind of neighbourhood")
FINDING_SHARE = _knob(60, 0, 10**9, "more, divided among those that are lowering the cost")
PROVING_SHARE = _knob(30, 0, 10**9, "more for one that is raising its bound fast")
CATCHING_UP = _knob(4, 1, 10**9, "times less, while that bound is below the best one")
FADING = _knob(4, 0, 100, "a success counts 2^this times less once the run is twice as long")
MEMORY_WORK = _knob(2 * 10**6, 1, 10**12, "by which a run is taken to be longer for that")

# What is charged as work
WORK_PER_CLAUSE = _knob(5, 0, 10**3, "for loading a clause")
WORK_PER_CONFLICT = _knob(100, 0, 10**6, "for a conflict")
WORK_PER_CALL = _knob(200, 1, 10**6, "for a call of the solver")
WORK_PER_SESSION = _knob(3000, 0, 10**6, "for starting one")
WORK_PER_TERM = _knob(4, 0, 10**3, "for presolving a term")
WORK_PER_COST_BIT = _knob(1500, 0, 10**6, "expected for encoding the objective, for each bit of its costs")
WORK_PER_SMALL_COST_BIT = _knob(400, 0, 10**6, "the same in a small problem, or over chains")
WORK_PER_ALLOWED_CLAUSE = _knob(20, 1, 10**4, "of a small problem's limit, for each clause that its rows may prefer")
WORK_PER_RELAXATION = _knob(15_000, 0, 10**6, "for starting HiGHS")
WORK_PER_ITERATION = _knob(100, 1, 10**6, "for one of its iterations")
TERMS_PER_WORK = _knob(250, 1, 10**6, "terms that add one to that")
ITERATIONS_PER_RUN = _knob(40, 1, 10**4, "iterations that each of its runs counts as, besides its own")
PLANE_STEPS_PER_WORK = _knob(10, 1, 10**6, "steps in the search for planes, for one")
CUT_TERMS_PER_WORK = _knob(5, 1, 10**6, "terms from which a small problem is cut, for one")


def _override(request: str) -> None:
    knobs = {name: knob for name, knob in globals().items() if isinstance(knob, _Knob)}
    for setting in filter(None, request.split(",")):
        name, _, text = setting.partition("=")
        if setting == "lowest":
            globals().update({name: knob.least for name, knob in knobs.items()})
        elif name not in knobs:
            raise ValueError(f"PBENC_TUNING: {name!r} is not in {__file__}")
        elif not text.isdecimal() or not knobs[name].least <= int(text) <= knobs[name].most:
            raise ValueError(f"PBENC_TUNING: {name} takes a number from {knobs[name].least} to {knobs[name].most}")
        else:
            globals()[name] = int(text)


_override(os.environ.get("PBENC_TUNING", ""))
