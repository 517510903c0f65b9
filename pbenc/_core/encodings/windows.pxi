"""Windows that slide over one sequence. A row is one if its parts, as written, are an earlier row's moved along.

A window is cut in two. The left run is counted from the cut leftwards and the right run rightwards, one part at a
time, so the next window reuses both but for one step. When the left run is used up, the cut moves to the right end.
With S_j "the run sums to at least j", P the run without its outer part, and y_q "that part is at least q":

    P_j -> S_j            P_(j-q) and y_q -> S_j            not (Left_j and Right_(K+1-j))

A run has only the digits that the bound depends on, at most B = min(K + 1, total - K). Size: about 4B a window,
whatever its length. Arc consistent.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..cnf cimport RUN_KEY, WINDOW_KEY, Cnf, add_entry, content, define, find_entry, new_var, require
from ..normalise cimport Part, Row, has_one_weight, is_cardinality, is_narrow, largest, run_end, some_term, weight

from pbenc._core import tuning

# from tallies.pxi: MAX_CACHE_WORDS

cdef size_t MAX_STRIDE = 8  # parts by which a window may have moved; each costs a look-up for every row
cdef size_t MIN_WINDOW = tuning.MIN_WINDOW
cdef size_t MIN_WEIGHTED_WINDOW = tuning.MIN_WEIGHTED_WINDOW


# What a row leaves for the next window.
cdef struct Trail:
    int32_t left  # the parts before the cut; 0 if it was encoded alone
    int32_t streak  # windows in a row that were encoded alone
    int32_t clauses  # of the last of those


cdef cppclass Window:
    bint is_candidate
    vector[pair[int32_t, size_t]] order  # the place and index of each part
    int64_t excess
    Trail trail
    vector[int32_t] name  # the key of its own trail
    vector[int32_t] key


cdef struct Run:
    int32_t entry  # its digits from `lowest_digit` on; -1 for the empty run
    int64_t total


cdef int window_key(Row* row, Window* window, size_t last) except -1 nogil:
    """Names a window by its shape and by the parts that end at `last`. A false match costs only clauses."""
    cdef size_t i
    window.key.assign(1, WINDOW_KEY)
    window.key.push_back(row.parts.size())
    window.key.push_back(row.bound.value())
    window.key.push_back(window.excess)
    for i in range(3):
        window.key.push_back(row.terms[row.parts[window.order[last - i * row.parts.size() // 4].second].first].lit)
    return 0


cdef int slide_window(Cnf* cnf, Row* row, Window* window) except -1 nogil:
    """Encode the row as a window if that pays, and return whether it did. Call `cache_window` in either case."""
    cdef size_t i, size = row.parts.size(), levels = 0
    cdef int32_t entry = -1, stride = 0
    window.trail = Trail(0, 1, 0)
    window.is_candidate = size >= MIN_WINDOW and is_narrow(row) and <size_t>row.total.value() < MAX_CACHE_WORDS
    # A short row of unequal weights is seldom a window, and never a costly one.
    if size == row.terms.size() and size < MIN_WEIGHTED_WINDOW and not is_cardinality(row):
        window.is_candidate = False
    if not window.is_candidate:
        return 0
    window.excess = row.total.value() - row.bound.value()
    for i in range(size):
        window.order.push_back(pair[int32_t, size_t](row.parts[i].place, i))
        levels += 1 if has_one_weight(row, i) else row.parts[i].end - row.parts[i].first
    sort(window.order.begin(), window.order.end())
    window_key(row, window, size - 1)
    window.name.swap(window.key)
    while entry < 0 and <size_t>stride < min(MAX_STRIDE, size // 3):
        stride += 1
        window_key(row, window, size - 1 - stride)
        entry = find_entry(&cnf.cache, window.key)
    if entry < 0:
        return 0

    cdef Trail before = (<Trail*>content(&cnf.cache, entry))[0]
    cdef double band = min(row.bound.value() + 1, window.excess)
    cdef double digits = band * (1 - 0.5 * band / row.total.value())  # of an average run
    cdef double left_run = digits * (size + levels)
    window.trail.streak = before.streak + 1
    if 2 * stride * left_run / size + digits >= before.clauses or size * band > MAX_CACHE_WORDS // 4:
        return 0
    # A first left run costs as much as many windows, so wait until as much has gone on single ones.
    if before.left == 0 and <double>window.trail.streak * before.clauses < left_run:
        return 0
    if left_run > cnf.preferred_count - cnf.count:
        return 0
    window.trail = Trail(before.left - stride if before.left > stride else size, 0, before.clauses)
    join_runs(cnf, row, window)
    return 1


cdef int cache_window(Cnf* cnf, Window* window, int64_t clauses) except -1 nogil:
    if window.is_candidate:
        window.trail.clauses = window.trail.clauses if window.trail.left else min(clauses, <int64_t>INT32_MAX)
        add_entry(&cnf.cache, window.name, <int32_t*>&window.trail, sizeof(Trail) // sizeof(int32_t))
    return 0


cdef inline int64_t lowest_digit(Window* window, Run run) noexcept nogil:
    """A lower sum passes the bound with nothing that the rest of the window can add."""
    return max(1, run.total - window.excess + 1)


cdef inline int32_t run_digit(Cnf* cnf, Window* window, Run run, int64_t j) noexcept nogil:
    return content(&cnf.cache, run.entry)[j - lowest_digit(window, run)] if j > 0 else 0


cdef int join_runs(Cnf* cnf, Row* row, Window* window) except -1 nogil:
    cdef Run left = Run(-1, 0), right = Run(-1, 0)
    cdef size_t i
    cdef int64_t j, over = row.bound.value() + 1
    for i in reversed(range(<size_t>window.trail.left)):
        extend_run(cnf, row, window, &left, window.order[i].second)
    for i in range(window.trail.left, row.parts.size()):
        extend_run(cnf, row, window, &right, window.order[i].second)
    for j in range(max(0, over - right.total), min(left.total, over) + 1):
        require(cnf, -run_digit(cnf, window, left, j), -run_digit(cnf, window, right, over - j), 0)
    return 0


cdef int extend_run(Cnf* cnf, Row* row, Window* window, Run* run, size_t index) except -1 nogil:
    cdef vector[int32_t]* key = &window.key
    cdef vector[int32_t] digits
    cdef Part upper = row.parts[index]
    cdef Run inner = run[0]
    cdef size_t level
    cdef int64_t j, rest
    key.assign(1, RUN_KEY)
    key.push_back(row.bound.value())
    key.push_back(window.excess)
    key.push_back(inner.entry)
    cdef size_t first_level = key.size()  # then each weight q, and y_q
    while upper.first < upper.end:
        key.push_back(weight(row, upper.first))
        key.push_back(some_term(cnf, row, &upper, False))
        upper.first = run_end(row, upper.first, upper.end)
    run.entry, run.total = find_entry(&cnf.cache, key[0]), inner.total + largest(row, index)
    if run.entry >= 0:
        return 0
    for j in range(lowest_digit(window, run[0]), min(run.total, row.bound.value() + 1) + 1):
        digits.push_back(new_var(cnf) if inner.total else 0)
        if j <= inner.total:
            define(cnf, -run_digit(cnf, window, inner, j), digits.back(), 0)
        for level in range(first_level, key.size(), 2):
            rest = j - key[0][level]
            if inner.total == 0 and rest <= 0:
                digits[digits.size() - 1] = key[0][level + 1]
            elif rest <= inner.total:
                define(cnf, -run_digit(cnf, window, inner, rest), -key[0][level + 1], digits.back())
            if rest <= 0:
                break
    run.entry = add_entry(&cnf.cache, key[0], digits.data(), digits.size())
    return 0
