"""The knobs of the core. The benchmarks switch those of presolve, and the tests lower all."""

from pbenc.knobs import knob, override

# Rows and groups
MAX_GUARD = knob(3, 1, 100, "conditions written into each clause; more share one variable")
LISTED_LITERALS = knob(64, 0, 10**6, "literals of a group that any row may name beside its own")
LISTED_PER_TERM = knob(8, 1, 100, "and more for each of its own terms in the group")
MAX_SUBSET_PARTS = knob(32, 0, 10**4, "of an equality whose sums are listed, to see if it can hold")
MAX_PAIRWISE = knob(5, 2, 100, "literals of an at-most-one that is written pair by pair")
MAX_COMMANDER = knob(32, 2, 10**4, "literals of one with commanders; a larger one is a product")

# The rows that the rules of `auto` are for
MAX_SHORT_COUNT = knob(16, 0, 100, "parts of a short count")
MAX_SHORT_TERMS = knob(12, 0, 100, "terms of a short row")
MIN_NUMBER_BITS = knob(7, 3, 62, "bits that a sum of binary numbers spans")
MIN_CLASS = knob(4, 2, 10**6, "parts of equal weight that are counted as a class")
MIN_TOTALIZER_PARTS = knob(40, 2, 10**9, "of a long and light row")
SMALL_DIAGRAM = knob(1000, 0, 10**8, "clauses that any row can afford")

# The encodings
MAX_DENSE_SLOTS = knob(2**26, 0, 2**30, "budgets that an MDD indexes in arrays, not in a tree")
MAX_DENSE_SPAN = knob(2**27, 0, 2**31, "range of partial sums kept as flags; a wider one is sorted")
MAX_RATED_PARTS = knob(256, 0, 10**4, "parts of an RGGT tree that rates every pair of roots")
MAX_PREFIX = knob(8, 1, 100, "matching high bits in a clause of a binary comparison")
MOVING_TOTALIZERS = knob(200_000, 0, 10**8, "clauses of a moving bound made of totalizers")
MAX_DIRECT_BOUND = knob(32, 0, 10**6, "or slack of its first bound, below which it may be larger")

# Sharing between rows
MAX_CACHE_WORDS = knob(2**21, 2**8, 2**30, "ints that describe earlier rows; beyond that they are forgotten")
MIN_SHARED_COUNT = knob(8, 2, 10**6, "literals of a count that later rows may share")
MIN_SHARED_DIAGRAM = knob(256, 0, 10**9, "estimated clauses of an MDD that they may")
MIN_WINDOW = knob(5, 4, 10**6, "parts of a sliding window")
MIN_WEIGHTED_WINDOW = knob(12, 4, 10**6, "and of one with lone terms of unequal weights")

# Buffers and threads
POLL_INTS = knob(2**21, 2**4, 2**30, "ints written between looks at the limits and at Ctrl-C")
SPARE_INTS = knob(2**22, 1, 2**30, "room that a buffer keeps when it shrinks")
MIN_TERMS_WITHOUT_GIL = knob(16, 0, 10**6, "a shorter row ends before a thread could start")

# Presolve
SEARCH_STEPS = knob(2 * 10**6, 1, 10**10, "work that the search for groups may take on any problem; 0 turns it off")
MIN_CHAIN = knob(3, 2, 10**9, "literals of a chain over terms of one weight")
MIN_MINOR_CHAIN = knob(2, 2, 10**9, "literals of a chain over terms of unequal weight")
STEPS_PER_PROBE = knob(20_000, 1, 10**9, "work for the consequences of one literal; 0 turns probing off")
MIN_ORDERED_PARTS = knob(20, 2, 10**9, "of a sum that is ordered by proximity")

# Integers. The global constraints of `pbenc.model` read some of these too, since both choose the same encodings.
MAX_GAPPED = knob(1000, 0, 10**7, "values of a domain in which propagation makes gaps")
SMALL_INTEGER = knob(16, 2, 10**5, "values of an integer that never needs bits")
MAX_UNARY = knob(100_000, 2, 10**7, "values of one that may get a literal for each")
VALUES_PER_THRESHOLD = knob(24, 0, 10**4, "order literals that one comparison with a constant is worth")
VALUES_PER_POINT = knob(4, 0, 10**4, "value literals that one equation with a constant is worth")
MAX_BY_VALUE = knob(300, 0, 10**6, "values of two integers whose `!=` is written value by value")
MAX_ORDERED_OBJECTIVE = knob(5000, 0, 10**7, "order literals that are made for the objective's sake")
CLAUSES_PER_DIGIT = knob(20, 1, 10**4, "taken as the cost of an order literal in a long sum")
MAX_LINE_CLAUSES = knob(100_000, 0, 10**9, "of one linear constraint over order literals")
ORDER_PREMIUM = knob(2, 0, 10**4, "times the cost over bits, up to which one never does")
ALWAYS_PRESOLVED = knob(10_000, 0, 10**9, "clauses of a model that presolve sees in full")
MAX_SPARSITY = knob(30, 0, 10**6, "values for each integer of an all-different that is written by value")
MAX_ORDERED_MAXIMUM = knob(50_000, 0, 10**8, "values, in all, of a maximum over order literals")
MAX_TABLE_PAIRS = knob(3000, 0, 10**6, "of a function of two integers that is tabulated")
MAX_FACTOR_CASES = knob(16, 2, 10**3, "values of a factor by which a product is split")
MAX_ACTIVITIES = knob(200_000, 0, 10**8, "tasks times steps of a cumulative that is written step by step")

override(globals())
