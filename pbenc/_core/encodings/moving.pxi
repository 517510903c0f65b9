"""A sum that is encoded once and bounded many times, each bound under a selector literal.

The sum feeds a watchdog whose tare T is a free binary number; O_j means "T + sum >= j * 2^p". With
K + 1 = m * 2^p - T_K, the selector s of the bound K says:

    s -> not O_m            s and O_(m-1) -> T >= T_K

Comparing the tare, instead of fixing it, lets any set of selectors be true together. A sum too large for a watchdog
feeds an adder, whose result each selector compares with its bound.

Terms that come later are a block of their own. Its count of each bucket is merged with the count so far, as in the
incremental totalizer of Martins, Joshi, Manquinho and Lynce (2014). Only the carries and the tare are made again.

Nobody knows the later bounds and terms. So a sum takes the first `Form` that suits its first bound, and is built
again in a later form when that one cannot serve a bound within its allowance. Earlier selectors keep their clauses.
"""

from libc.math cimport log2
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Budget, Cnf, Mark, define, lift_budget, mark, new_var, require, roll_back, set_budget
from ..engine cimport Engine
from ..integer cimport Integer, Term, from_python
from ..normalise cimport Part, Row, make_parts, merge_terms, settle
from ..rows cimport Rows

from pbenc._core import tuning
from pbenc._core.cnf import OverBudget

# from adder.pxi: add_columns, add_up, bits_at_most
# from buckets.pxi: Buckets, bucket_entries, count_bucket, fill_buckets
# from counter.pxi: Counter, UNPLANNED, Unary, enforce, expect, forbid, half, is_input, merge, plan
# from counter.pxi: plan_every_output, reaches, unary
# from watchdog.pxi: split_bound

cdef double MOVING_TOTALIZERS = tuning.MOVING_TOTALIZERS
cdef double MOVING_ENTRIES = 500_000  # bucket entries above which even planning a watchdog takes too long
cdef int MAX_DIRECT_BOUND = tuning.MAX_DIRECT_BOUND

# A narrow plan is thrown away at the first bound outside it, so it must be so many times smaller than a full one.
cdef double NARROW_GAIN = 2

cdef enum Form:
    NARROW  # odd-even networks, planned only for the first bound and those near it
    TOTALIZERS  # their outputs cost nothing until a bound needs them
    NETWORKS
    ADDER


cdef class MovingBound:
    """Upper bounds on the sum of all the rows' terms, or on its negation. Discard it if an engine's call is undone.

    A bound that would take more than `max_clauses` from a watchdog gets an adder.
    """

    cdef Engine engine
    cdef Rows rows
    cdef bint negate
    cdef double max_clauses
    cdef size_t terms_read, terms_built
    cdef Row block  # the terms that are read and not built
    cdef Row built  # only its terms and parts, from which a later form is made
    cdef double entries  # of their buckets
    # The sum is offset + scale * a number from 0 to total.
    cdef object offset, scale, total, built_offset, built_total

    cdef Form form
    cdef double spent  # clauses of this form
    cdef Counter counter
    cdef vector[Unary] counts  # by bucket; empty until a watchdog is laid out
    cdef Unary top_bucket
    cdef int64_t lowest, highest  # the digits of the top bucket that a narrow plan has
    cdef vector[int32_t] bits  # the complement of the tare, or the result of the adder

    def __cinit__(self, Engine engine not None, Rows rows not None, bint negate, double max_clauses):
        self.engine, self.rows, self.negate, self.max_clauses = engine, rows, negate, max_clauses
        self.offset, self.scale, self.total = self.read_block()

    cdef tuple read_block(self):
        """Returns its offset, scale and total."""
        cdef Term* terms = self.rows.terms.data() + self.terms_built
        cdef vector[Term] merged
        cdef Integer minus_constant, loose
        cdef size_t i
        self.engine.clauses.check_idle()
        self.block.known, self.block.written, self.terms_read = &self.engine.known, terms, self.rows.terms.size()
        merge_terms(terms, self.terms_read - self.terms_built, merged, &minus_constant)
        # With a bound that no sum can pass, no term is too heavy.
        for i in range(merged.size()):
            if merged[i].weight.is_negative() == self.negate:
                loose = loose + merged[i].weight
        make_parts(&self.block, merged, self.negate, loose)
        offset = self.block.offset.to_python() - minus_constant.to_python() * (-1 if self.negate else 1)
        return offset, self.block.scale.to_python(), self.block.total.to_python()

    @property
    def is_behind(self):
        return self.terms_read < self.rows.terms.size()

    def catch_up(self):
        """Take in the terms that the rows have gained. Returns False if nothing that is built can serve them."""
        if self.terms_built == 0:
            return False
        offset, scale, total = self.read_block()
        if total and scale % self.scale:
            return False
        cdef Integer factor = from_python(scale // self.scale)
        cdef size_t i, term
        for i in range(self.block.parts.size()):
            for term in range(self.block.parts[i].first, self.block.parts[i].end):
                self.block.terms[term].weight = self.block.terms[term].weight * factor
        self.offset, self.total = self.built_offset + offset, self.built_total + scale // self.scale * total
        return True

    @property
    def is_chain(self):
        return self.terms_built == 0 and self.block.parts.size() == 1 and self.block.parts[0].is_chain

    def level(self, bound):
        """The bound in the units of the normalised sum: -1 if it never holds, and None if it always does."""
        level = (bound - self.offset) // self.scale
        return None if level >= self.total else max(level, -1)

    def expect_levels(self, list levels):
        """Returns them in the order to enforce them. A narrow plan serves several only in the lower half."""
        if self.terms_built == 0 and len(levels) > 1 and 2 * max(levels) >= self.total:
            self.form = TOTALIZERS
        return sorted(levels, key=lambda level: abs(2 * level - self.total))

    def enforce(self, int32_t selector, level):
        cdef Cnf* cnf = self.engine.cnf
        cdef Integer bound = from_python(level)
        cdef vector[char] digits
        self.engine.enter()
        if level < 0:
            define(cnf, -selector, 0, 0)
            return
        if self.is_chain:
            return self.enforce_on_chain(selector, bound)
        cdef bint has_grown = self.take_block(cnf)
        if self.form == ADDER and has_grown:
            add_to_number(cnf, &self.block, self.bits)
            # Each addition makes a carry out of the top, which the sum cannot reach.
            self.bits.resize(min(self.bits.size(), <size_t>self.total.bit_length()))
        while self.form != ADDER:
            if self.try_watchdog(cnf, selector, level, has_grown):
                return
            self.leave_form(cnf)
        bound.binary(digits)
        cnf.guard.push_back(-selector)
        bits_at_most(cnf, self.bits, digits)
        cnf.guard.clear()

    cdef int take_block(self, Cnf* cnf) except -1:
        """Returns whether there were new parts."""
        if self.terms_built == self.terms_read:
            return False
        settle(cnf, &self.block, False)
        append_parts(&self.built, &self.block)
        self.entries += bucket_entries(&self.block)
        self.terms_built, self.built_offset, self.built_total = self.terms_read, self.offset, self.total
        return not self.block.parts.empty()

    cdef int leave_form(self, Cnf* cnf) except -1:
        cdef Counter empty
        self.form, self.spent, self.counter = <Form>(self.form + 1), 0, empty
        self.counts.clear()
        self.bits.clear()
        if self.form == ADDER:
            self.built.total = from_python(self.total)
            add_up(cnf, &self.built, self.bits)
        return 0

    cdef int try_watchdog(self, Cnf* cnf, int32_t selector, level, bint has_grown) except -1:
        """Returns 0, having emitted nothing, if the form cannot serve the bound within its allowance."""
        cdef Mark start = mark(cnf)
        cdef Integer bound = from_python(level)
        cdef vector[char] digits
        cdef int32_t below = 0
        # Networks for all the terms at once take about e log^2 e clauses.
        cdef double allowance = MOVING_TOTALIZERS + self.entries * log2(self.entries + 4) ** 2 - self.spent
        set_budget(cnf, Budget(<int64_t>min(allowance, self.max_clauses), True, 0, 0))
        try:
            if self.counts.empty():
                fits = self.start_watchdog(cnf, level)
            else:
                fits = not has_grown or self.extend_watchdog(cnf, level)
            fits = fits and self.forbid_multiple(cnf, selector, split_bound(bound, self.bits.size(), digits), &below)
            fits = fits and cnf.count <= cnf.max_count
        except OverBudget:
            fits = False
        cnf.guard.clear()
        lift_budget(cnf)
        if not fits:
            roll_back(cnf, start)
            return False
        self.spent += cnf.count - start.count
        cnf.guard.push_back(-selector)
        if below:
            cnf.guard.push_back(-below)
        bits_at_most(cnf, self.bits, digits)
        cnf.guard.clear()
        return True

    cdef int forbid_multiple(self, Cnf* cnf, int32_t selector, int64_t multiple, int32_t* below) except -1:
        """Emit `s -> not O_m`, and leave O_(m-1) in `below` if there is a tare. Returns 0 if those are not planned."""
        cnf.guard.push_back(-selector)
        if self.form == NARROW and self.counter.mergers[self.top_bucket.node].too_many:
            enforce(cnf, &self.counter)
            self.counter.mergers[self.top_bucket.node].too_many = 0
            return True
        if self.form == NARROW and not self.lowest <= multiple <= self.highest:
            return False
        if multiple <= self.top_bucket.size:
            require(cnf, -reaches(cnf, &self.counter, self.top_bucket, multiple), 0, 0)
        if multiple > 1 and not self.bits.empty():
            below[0] = reaches(cnf, &self.counter, self.top_bucket, multiple - 1)
        return True

    cdef object enforce_on_chain(self, int32_t selector, Integer& bound):
        """One integer is bounded by its own order literal."""
        cdef size_t term = self.block.parts[0].first
        while self.block.terms[term].weight <= bound:
            term += 1
        define(self.engine.cnf, -selector, -self.block.terms[term].lit, 0)

    def tare(self, level):
        """Assumptions that fix the tare for an enforced level. They are wrong beside a tighter level."""
        if self.form == ADDER or level < 0:
            return []
        return [self.bits[bit] if level >> bit & 1 else -self.bits[bit] for bit in range(self.bits.size())]

    cdef inline int is_tight(self, level) except -1:
        """Such a bound asks for few outputs, and those are cheapest from totalizers."""
        return min(level, self.total - level) < MAX_DIRECT_BOUND

    cdef int start_watchdog(self, Cnf* cnf, level) except -1:
        """Over all the terms, in this form or the next that suits. Returns 0 if none does."""
        if self.entries > min(MOVING_ENTRIES, self.max_clauses):
            self.form = NETWORKS
            return False
        self.lay_out(cnf, &self.built)
        cdef Counter full = self.counter
        full.networks = False
        cdef bint is_small = plan_every_output(&full, 0) <= min(MOVING_TOTALIZERS, self.max_clauses)
        full.networks = True
        cdef double networks = plan_every_output(&full, 0)
        if self.form == NARROW and not is_small and not is_input(&self.counter, self.top_bucket):
            if self.plan_narrowly(cnf, level) <= min(networks / NARROW_GAIN, self.max_clauses):
                return True
        self.form = TOTALIZERS if self.form <= TOTALIZERS and (is_small or self.is_tight(level)) else NETWORKS
        self.counter = full
        self.counter.networks = self.form == NETWORKS
        return self.form == TOTALIZERS or networks <= self.max_clauses

    cdef double plan_narrowly(self, Cnf* cnf, level) except -1:
        """For this bound, and in the lower half of the range for all below it. Returns the estimated clauses."""
        cdef Integer bound = from_python(level)
        cdef vector[char] digits
        self.highest = split_bound(bound, self.bits.size(), digits)
        self.lowest = 1 if 2 * level < self.total else self.highest
        if self.bits.empty():
            # A count forbids its first bound in every merger, as a single row does, which saves an output in each.
            forbid(cnf, &self.counter, self.top_bucket, self.highest)
            self.highest -= 1
        if self.lowest <= self.highest:
            expect(&self.counter, self.top_bucket, self.lowest - 1, self.highest)
        self.counter.networks = True
        return plan(cnf, &self.counter)

    cdef int extend_watchdog(self, Cnf* cnf, level) except -1:
        """By the block. Returns 0 if the form cannot take it."""
        cdef size_t first = self.counter.mergers.size()
        if self.form == NARROW or bucket_entries(&self.block) > MOVING_ENTRIES:
            return False
        self.lay_out(cnf, &self.block)
        self.counter.networks = self.form == NETWORKS or self.counts.size() > 1
        if plan_every_output(&self.counter, first) > MOVING_TOTALIZERS and not self.is_tight(level):
            self.counter.networks = True
        return True

    cdef int lay_out(self, Cnf* cnf, Row* row) except -1:
        """Add the row to the count of each bucket, and make the carries and the tare anew."""
        cdef Buckets buckets
        cdef Unary bucket, carry
        cdef size_t bit
        fill_buckets(cnf, row, False, &buckets)
        self.counts.resize(max(self.counts.size(), buckets.lits.size()), unary(0))
        for bit in range(buckets.lits.size()):
            count_bucket(&self.counter, &buckets, bit, &bucket)
            add_to_count(&self.counter, &self.counts[bit], bucket)
        self.top_bucket = unary(0)
        self.bits.clear()
        for bit in range(self.counts.size()):
            carry = half(self.top_bucket, False)
            if bit + 1 < self.counts.size():
                self.bits.push_back(new_var(cnf))
                merge(&self.counter, carry, unary(-self.bits.back()), &carry)
            merge(&self.counter, self.counts[bit], carry, &self.top_bucket)
        return 0


cdef int add_to_count(Counter* counter, Unary* count, Unary more) except -1:
    """Beside a few terms, a slot for each output of each merger would be quadratic."""
    cdef bint are_few = count.size > 0 and 0 < more.size <= 2 + count.size // 8
    merge(counter, count[0], more, count)
    if are_few:
        counter.mergers.back().halves = UNPLANNED
    return 0


cdef int add_to_number(Cnf* cnf, Row* row, vector[int32_t]& bits) except -1:
    cdef Buckets buckets
    cdef size_t bit
    fill_buckets(cnf, row, True, &buckets)
    buckets.lits.resize(max(buckets.lits.size(), bits.size()))
    for bit in range(bits.size()):
        if bits[bit]:
            buckets.lits[bit].push_back(bits[bit])
    bits.clear()
    return add_columns(cnf, buckets.lits, bits)


cdef int append_parts(Row* row, Row* more) except -1:
    cdef size_t i, shift = row.terms.size()
    cdef Part* part
    row.terms.insert(row.terms.end(), more.terms.begin(), more.terms.end())
    for i in range(more.parts.size()):
        row.parts.push_back(more.parts[i])
        part = &row.parts.back()
        part.begin, part.first, part.end = part.begin + shift, part.first + shift, part.end + shift
        part.stop += shift
    return 0
