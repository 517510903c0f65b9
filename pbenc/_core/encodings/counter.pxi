"""Unary counters whose outputs exist only on demand, for the watchdogs and cardinality constraints.

A merger adds two unary numbers A and B; its output O_j means "A + B >= j". It merges directly, as in a totalizer,

    A_a and B_b -> O_(a+b)            and, downwards,  O_(a+b+1) -> A_(a+1) or B_(b+1)

or as in Batcher's odd-even network, where D merges the odd digits and E the even ones:

    O_1 = D_1        O_(2i) = D_(i+1) or E_i        O_(2i+1) = D_(i+1) and E_i

The arithmetic, for operands of a and b digits and outputs low..high:

- O_j needs A_i only if B can make up the rest, j - i <= b. So the lowest low - b - 1 digits of A matter to no output,
  nor do digits above `high`. `trim` cuts them from both operands and numbers the outputs down by as many.
- A direct merger has a clause for each pair 0 <= i <= a, 0 <= k <= b with low <= i + k <= high. There are
  (t + 1)(t + 2) / 2 pairs with i + k <= t. `pairs_up_to` takes away those with i > a and those with k > b, each a
  smaller triangle, and puts back those with both.
- In a network, O_j reads D_(j/2 + 1) and E_(j/2), so the halves need about low/2..high/2 + 1. An "or" takes two
  clauses and an "and" one: 1.5 for each output but the first.
- Digit j of (N + t) / 2, for t of 0 or 1, is digit 2j - t of N. So `half` only doubles the step.

Build the mergers first. For a fixed bound, then call `forbid` or `demand`, `plan` and `enforce`.
For bounds that come later, call `plan_every_output`, and `reaches` as often as needed.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, define, new_var, require, spend
from ..integer cimport Integer

# from tree.pxi: left_size

cdef int64_t STEPS_PER_MERGER = 48  # about the nanoseconds, and the bytes, that a merger takes

cdef enum:
    UPWARDS = 1
    DOWNWARDS = 2
    GIVEN = -2
    UNPLANNED = -3


# A number in unary: its digit j, from 1, is output first + (j - 1) * step of a merger.
# With step 0 each of its digits is the literal `node`.
cdef struct Unary:
    int32_t node
    int32_t first
    int32_t step
    int32_t size


cdef struct Merger:
    Unary left
    Unary right
    int32_t low  # only outputs low..high are asked for,
    int32_t high
    int32_t stride  # and among them only each stride-th
    int32_t too_many  # a sum that it must not reach, or 0
    int32_t enough  # a sum that it must reach, or 0
    # The first of its two odd-even sub-mergers, or -1 if it merges directly. GIVEN for a chain, and UNPLANNED for a
    # direct merger whose low..high widen as outputs are asked for.
    int32_t halves
    int64_t slots  # where its outputs start in Counter.outputs; -1 until one is asked for


cdef struct Job:
    int32_t node
    int32_t output
    int direction


# The mergers first..end count Counter.keys[key:key_end], after the cache's tag, times `sign`.
cdef struct Tally:
    size_t first
    size_t end
    size_t key
    size_t key_end
    int32_t sign


# For a proof: the stretch of the restated row below a merger. See proofs/counter_meanings.pxi.
cdef cppclass Span:
    size_t first
    size_t end
    Integer unit
    Integer tare


cdef cppclass Counter:
    bint networks  # use odd-even merging where that is smaller
    vector[Merger] mergers
    vector[int32_t] outputs
    vector[char] defined  # by output: the directions emitted or queued
    vector[Job] jobs
    vector[Tally] tallies
    vector[int32_t] keys
    vector[Span] spans  # by merger


cdef inline Unary unary(int32_t lit) noexcept nogil:
    """The count of one literal, or the constant 0 for the literal 0."""
    return Unary(lit, 1, 0, lit != 0)


cdef inline Unary half(Unary number, bint plus_one) noexcept nogil:
    """(number + plus_one) // 2, which only renumbers digits."""
    cdef int32_t size = (number.size + plus_one) // 2
    if size <= 1 and number.step:
        # Repeated halving must not overflow the step.
        return Unary(number.node, number.first + (0 if plus_one or size == 0 else number.step), 1, size)
    return Unary(number.node, number.first + (0 if plus_one else number.step), 2 * number.step, size)


cdef int reserve_counter(Counter* counter, size_t inputs) except -1 nogil:
    """For a few inputs, growing the vectors would take a tenth of the time."""
    counter.mergers.reserve(inputs)
    counter.outputs.reserve(4 * inputs)
    counter.defined.reserve(4 * inputs)
    counter.jobs.reserve(32)
    return 0


cdef int32_t add_merger(Counter* counter, Unary a, Unary b) except -1 nogil:
    counter.mergers.push_back(Merger(a, b, a.size + b.size + 1, 0, 1, 0, 0, -1, -1))
    return counter.mergers.size() - 1


cdef int merge(Counter* counter, Unary a, Unary b, Unary* total) except -1 nogil:
    if a.size == 0 or b.size == 0:
        total[0] = b if a.size == 0 else a
    else:
        total[0] = Unary(add_merger(counter, a, b), 1, 1, a.size + b.size)
    return 0


cdef int given(Counter* counter, const int32_t* chain, size_t size, Unary* number) except -1 nogil:
    """The count of a chain, whose literals are its digits already."""
    cdef size_t i
    if size == 1:
        number[0] = unary(chain[0])
        return 0
    counter.mergers.push_back(Merger(unary(0), unary(0), 1, size, 1, 0, 0, GIVEN, counter.outputs.size()))
    for i in range(size):
        counter.outputs.push_back(chain[i])
        counter.defined.push_back(UPWARDS | DOWNWARDS)
    number[0] = Unary(counter.mergers.size() - 1, 1, 1, size)
    return 0


cdef int merge_all(
    Counter* counter, const Unary* numbers, const int32_t* paths, size_t size, Unary* total
) except -1 nogil:
    cdef Unary a, b
    if size <= 1:
        total[0] = numbers[0] if size else unary(0)
        return 0
    cdef size_t left = left_size(paths, size)
    merge_all(counter, numbers, paths, left, &a)
    merge_all(counter, numbers + left, paths + left, size - left, &b)
    return merge(counter, a, b, total)


cdef inline int32_t position(Unary number, int32_t digit) noexcept nogil:
    return number.first + (digit - 1) * number.step


cdef inline bint is_input(Counter* counter, Unary number) noexcept nogil:
    return number.step == 0 or counter.mergers[number.node].halves == GIVEN


cdef int forbid(Cnf* cnf, Counter* counter, Unary number, int64_t value) except -1 nogil:
    """Require number < value, for a positive value."""
    if value <= number.size:
        if is_input(counter, number):
            require(cnf, -digit(cnf, counter, number, value, UPWARDS), 0, 0)
        else:
            counter.mergers[number.node].too_many = position(number, value)
    return 0


cdef int demand(Cnf* cnf, Counter* counter, Unary number, int64_t value) except -1 nogil:
    """Require number >= value, for a value that it can reach."""
    if value > 0:
        if is_input(counter, number):
            require(cnf, digit(cnf, counter, number, value, DOWNWARDS), 0, 0)
        else:
            counter.mergers[number.node].enough = position(number, value)
    return 0


cdef void expect(Counter* counter, Unary number, int32_t low, int32_t high) noexcept nogil:
    """Note that digits low..high of the number may be asked for."""
    cdef Merger* merger
    low, high = max(low, 1), min(high, number.size)
    if number.step and low <= high:
        merger = &counter.mergers[number.node]
        merger.low = min(merger.low, position(number, low))
        merger.high = max(merger.high, position(number, high))
        merger.stride = number.step


cdef inline int32_t trim(Merger* merger, Unary* a, Unary* b) noexcept nogil:
    """The digits of the operands that the expected outputs depend on. Returns how many low digits were cut."""
    a[0], b[0] = merger.left, merger.right
    cdef int32_t cut_a = max(0, merger.low - min(b.size, merger.high) - 1)
    cdef int32_t cut_b = max(0, merger.low - min(a.size, merger.high) - 1)
    cdef int32_t high = merger.high - cut_a - cut_b
    a.first, a.size = position(a[0], cut_a + 1), min(a.size - cut_a, high)
    b.first, b.size = position(b[0], cut_b + 1), min(b.size - cut_b, high)
    return cut_a + cut_b


cdef inline double triangle(double side) noexcept nogil:
    return (side + 1) * (side + 2) / 2 if side >= 0 else 0


cdef inline double pairs_up_to(double a, double b, double total) noexcept nogil:
    return triangle(total) - triangle(total - a - 1) - triangle(total - b - 1) + triangle(total - a - b - 2)


cdef inline double direct_cost(int32_t a, int32_t b, int32_t low, int32_t high) noexcept nogil:
    return pairs_up_to(a, b, high) - pairs_up_to(a, b, low - 1)


cdef double network_cost(int32_t a, int32_t b, int32_t low, int32_t high, int32_t stride) noexcept nogil:
    if min(a, b) < 3:
        return 1e18
    cdef int32_t odd_a = (a + 1) // 2, odd_b = (b + 1) // 2, first = max(1, low // 2), last = high // 2 + 1
    cdef double halves = min(
        direct_cost(odd_a, odd_b, first + (low > 1), last) + direct_cost(a // 2, b // 2, first, last - 1),
        2 * network_cost(odd_a, b // 2, first, last, 1),
    )
    return halves + 1.5 * (high - low + 1) / stride - 1.5 * (low == 1)


cdef double cost(Counter* counter, Merger* merger, bint* split) noexcept nogil:
    cdef Unary a, b
    cdef int32_t cut = trim(merger, &a, &b)
    cdef int32_t low = merger.low - cut, high = merger.high - cut
    cdef double direct = direct_cost(a.size, b.size, low, high) / merger.stride
    cdef double network = network_cost(a.size, b.size, low, high, merger.stride) if counter.networks else direct
    split[0] = network < direct
    return min(direct, network)


cdef double plan(Cnf* cnf, Counter* counter) except -1 nogil:
    """Pass the bounds down a tree of mergers, and estimate its clauses."""
    cdef size_t node
    cdef Merger* merger
    cdef Unary a, b
    cdef bint split
    cdef double clauses = 0
    for node in reversed(range(counter.mergers.size())):
        merger = &counter.mergers[node]
        a, b = merger.left, merger.right
        if merger.too_many:
            forbid(cnf, counter, a, merger.too_many)
            forbid(cnf, counter, b, merger.too_many)
            expect(counter, a, merger.too_many - b.size, merger.too_many - 1)
            expect(counter, b, merger.too_many - a.size, merger.too_many - 1)
            clauses += min(a.size, b.size, merger.too_many)
        if merger.enough:
            demand(cnf, counter, a, merger.enough - b.size)
            demand(cnf, counter, b, merger.enough - a.size)
            expect(counter, a, merger.enough - b.size + 1, merger.enough)
            expect(counter, b, merger.enough - a.size + 1, merger.enough)
        if merger.low <= merger.high and merger.halves != GIVEN:
            trim(merger, &a, &b)
            expect(counter, a, 1, a.size)
            expect(counter, b, 1, b.size)
            clauses += cost(counter, merger, &split)
    return clauses


cdef double plan_every_output(Counter* counter, size_t first_merger) noexcept nogil:
    """Let any output of the mergers from `first_merger` on be asked for, and estimate their clauses if all are."""
    cdef size_t node
    cdef Merger* merger
    cdef bint split
    cdef double clauses = 0
    for node in range(first_merger, counter.mergers.size()):
        merger = &counter.mergers[node]
        if merger.halves != GIVEN and merger.halves != UNPLANNED:
            merger.low, merger.high = 1, merger.left.size + merger.right.size
            clauses += cost(counter, merger, &split)
    return clauses


cdef inline bint is_subsumed_pair(Unary a, int32_t i, Unary b, int32_t k) noexcept nogil:
    """All digits of a weighted literal are the same, so of the pairs with one sum only its highest is needed."""
    if a.step == 0 and 0 < i < a.size and k > 0:
        return True
    return b.step == 0 and 0 < k < b.size and i > 0 and a.step != 0


cdef int enforce(Cnf* cnf, Counter* counter) except -1 nogil:
    """Emit the planned bounds, and all that they depend on."""
    cdef size_t node
    cdef int32_t i, x
    cdef Merger merger
    for node in reversed(range(counter.mergers.size())):
        merger = counter.mergers[node]
        for i in range(max(1, merger.too_many - merger.right.size), min(merger.left.size, merger.too_many - 1) + 1):
            if is_subsumed_pair(merger.left, i, merger.right, merger.too_many - i):
                continue
            x = digit(cnf, counter, merger.left, i, UPWARDS)
            require(cnf, -x, -digit(cnf, counter, merger.right, merger.too_many - i, UPWARDS), 0)
        for i in range(max(1, merger.enough - merger.right.size + 1), min(merger.left.size, merger.enough) + 1):
            x = digit(cnf, counter, merger.left, i, DOWNWARDS)
            require(cnf, x, digit(cnf, counter, merger.right, merger.enough + 1 - i, DOWNWARDS), 0)
    return run_jobs(cnf, counter)


cdef int32_t reaches(Cnf* cnf, Counter* counter, Unary number, int32_t value) except 0 nogil:
    """A literal that is true if number >= value, for a value in 1..size."""
    cdef int32_t lit = digit(cnf, counter, number, value, UPWARDS)
    run_jobs(cnf, counter)
    return lit


cdef inline int32_t digit(Cnf* cnf, Counter* counter, Unary number, int32_t j, int direction) except 0 nogil:
    if number.step == 0:
        return number.node
    cdef Merger* merger = &counter.mergers[number.node]
    cdef int32_t output = position(number, j)
    if merger.halves == UNPLANNED:
        widen(counter, number.node, output)
    if merger.slots >= 0 and counter.defined[merger.slots + output - merger.low] & direction:
        return counter.outputs[merger.slots + output - merger.low]
    return request(cnf, counter, number.node, output, direction)


cdef int widen(Counter* counter, int32_t node, int32_t output) except -1 nogil:
    """Give an unplanned merger a slot for the output. Its slots at least double each time that they move."""
    cdef Merger* merger = &counter.mergers[node]
    if merger.low <= output <= merger.high:
        return 0
    cdef int64_t i, old = max(0, merger.high - merger.low + 1), slots = counter.outputs.size()
    cdef int32_t low = max(1, min(merger.low, output) - old)
    cdef int32_t high = min(merger.left.size + merger.right.size, max(merger.high, output) + old)
    counter.outputs.resize(slots + high - low + 1)
    counter.defined.resize(counter.outputs.size())
    for i in range(old):
        counter.outputs[slots + merger.low - low + i] = counter.outputs[merger.slots + i]
        counter.defined[slots + merger.low - low + i] = counter.defined[merger.slots + i]
    merger.low, merger.high, merger.slots = low, high, slots
    return 0


cdef int32_t request(Cnf* cnf, Counter* counter, int32_t node, int32_t output, int direction) except 0 nogil:
    """Give the output a variable and queue its clauses; a queue, because the mergers may be deep."""
    assert counter.mergers[node].low <= output <= counter.mergers[node].high  # it was planned for
    if counter.mergers[node].slots < 0:
        open_merger(cnf, counter, node)
    cdef size_t slot = counter.mergers[node].slots + output - counter.mergers[node].low
    cdef int32_t lit = counter.outputs[slot], j, passed
    cdef Unary a, b, odd, even
    if cnf.is_parsimonious and not counter.defined[slot]:
        counter.defined[slot] = direction
        lit = request(cnf, counter, node, output, direction ^ UPWARDS ^ DOWNWARDS)
    counter.defined[slot] |= direction
    if counter.mergers[node].halves >= 0:
        j = output - trim(&counter.mergers[node], &a, &b)
        sub_mergers(counter, node, &odd, &even)
        if j == 1 or j // 2 > even.size or j // 2 + 1 > odd.size:
            # The first and last outputs pass through no comparator.
            if j // 2 + 1 <= odd.size:
                passed = digit(cnf, counter, odd, j // 2 + 1, direction)
            else:
                passed = digit(cnf, counter, even, j // 2, direction)
            if lit == 0:
                counter.outputs[slot] = passed
            elif lit != passed:  # an earlier row gave it a literal
                define(cnf, -passed if direction == UPWARDS else passed, lit if direction == UPWARDS else -lit, 0)
            return counter.outputs[slot]
    if lit == 0:
        lit = counter.outputs[slot] = new_var(cnf)
    counter.jobs.push_back(Job(node, output, direction))
    return lit


cdef int open_merger(Cnf* cnf, Counter* counter, int32_t node) except -1 nogil:
    cdef Merger* merger = &counter.mergers[node]
    cdef Unary a, b, odd, even
    cdef bint split = False
    spend(cnf, STEPS_PER_MERGER + merger.high - merger.low)
    merger.slots = counter.outputs.size()
    counter.outputs.resize(merger.slots + merger.high - merger.low + 1)
    counter.defined.resize(counter.outputs.size())
    if counter.networks:
        cost(counter, merger, &split)
    if not split:
        return 0
    cdef int32_t cut = trim(merger, &a, &b)
    cdef int32_t low = merger.low - cut, high = merger.high - cut
    merger.halves = counter.mergers.size()
    add_merger(counter, half(a, True), half(b, True))
    add_merger(counter, half(a, False), half(b, False))
    sub_mergers(counter, node, &odd, &even)
    expect(counter, odd, low // 2 + 1, high // 2 + 1)
    expect(counter, even, low // 2, high // 2)
    return 0


cdef inline void sub_mergers(Counter* counter, int32_t node, Unary* odd, Unary* even) noexcept nogil:
    cdef int32_t first = counter.mergers[node].halves
    odd[0] = Unary(first, 1, 1, counter.mergers[first].left.size + counter.mergers[first].right.size)
    even[0] = Unary(first + 1, 1, 1, counter.mergers[first + 1].left.size + counter.mergers[first + 1].right.size)


cdef int run_jobs(Cnf* cnf, Counter* counter) except -1 nogil:
    cdef Job job
    cdef Merger* merger
    cdef Unary a, b
    cdef int32_t j, out
    while not counter.jobs.empty():
        job = counter.jobs.back()
        counter.jobs.pop_back()
        merger = &counter.mergers[job.node]
        out = counter.outputs[merger.slots + job.output - merger.low]
        j = job.output - trim(merger, &a, &b)
        if merger.halves >= 0:
            sub_mergers(counter, job.node, &a, &b)
            emit_comparator(cnf, counter, a, b, j, out, job.direction)
        else:
            emit_direct(cnf, counter, a, b, j, out, job.direction)
    return 0


cdef inline int emit_direct(
    Cnf* cnf, Counter* counter, Unary a, Unary b, int32_t j, int32_t out, int direction
) except -1 nogil:
    cdef int32_t i, x, y
    if direction == UPWARDS:
        for i in range(max(0, j - b.size), min(a.size, j) + 1):
            if is_subsumed_pair(a, i, b, j - i):
                continue
            x = digit(cnf, counter, a, i, UPWARDS) if i else 0
            y = digit(cnf, counter, b, j - i, UPWARDS) if i < j else 0
            define(cnf, -x, -y, out)
    else:
        for i in range(max(0, j - 1 - b.size), min(a.size, j - 1) + 1):
            x = digit(cnf, counter, a, i + 1, DOWNWARDS) if i < a.size else 0
            y = digit(cnf, counter, b, j - i, DOWNWARDS) if j - i <= b.size else 0
            define(cnf, -out, x, y)
    return 0


cdef inline int emit_comparator(
    Cnf* cnf, Counter* counter, Unary odd, Unary even, int32_t j, int32_t out, int direction
) except -1 nogil:
    # Downwards is upwards with every literal negated, which swaps "and" with "or".
    cdef int32_t sign = 1 if direction == UPWARDS else -1
    cdef int32_t d = sign * digit(cnf, counter, odd, j // 2 + 1, direction)
    cdef int32_t e = sign * digit(cnf, counter, even, j // 2, direction)
    if (j % 2 == 1) == (direction == UPWARDS):
        return define(cnf, -d, -e, sign * out)
    define(cnf, -d, sign * out, 0)
    return define(cnf, -e, sign * out, 0)
