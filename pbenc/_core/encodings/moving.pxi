"""A sum that is encoded once and bounded many times, each bound under a selector literal.

The sum feeds a watchdog whose tare T is a free binary number; O_j means "T + sum >= j * 2^p". With
K + 1 = m * 2^p - T_K, the selector s of the bound K says:

    s -> not O_m            s and O_(m-1) -> T >= T_K

Comparing the tare, instead of fixing it, lets any set of selectors be true together. A sum too large for a watchdog
feeds an adder, whose result each selector compares with its bound.

Terms that come later are a block of their own. Its count of each bucket is merged with the count so far, as in the
incremental totalizer of Martins, Joshi, Manquinho and Lynce (2014). Only the carries and the tare are made again.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, define, mark, new_var, require, roll_back
from ..engine cimport Engine
from ..integer cimport Integer, Term, from_python
from ..normalise cimport Part, Row, merge_terms, normalise, settle
from ..rows cimport Rows

from pbenc._core import tuning

# from adder.pxi: add_columns, add_up, bits_at_most
# from buckets.pxi: Buckets, bucket_entries, count_bucket, fill_buckets
# from counter.pxi: Counter, Merger, UNPLANNED, Unary, half, merge, plan_every_output, reaches, unary, widen
# from watchdog.pxi: split_bound

cdef double MOVING_TOTALIZERS = tuning.MOVING_TOTALIZERS
cdef double MOVING_ENTRIES = tuning.MOVING_ENTRIES
cdef int MAX_DIRECT_BOUND = tuning.MAX_DIRECT_BOUND


cdef class MovingBound:
    """Upper bounds on the sum of all the rows' terms, or on its negation. Discard it if an engine's call is undone."""

    cdef Engine engine
    cdef Rows rows
    cdef bint negate, is_adder
    cdef double max_watchdog, spent  # in estimated clauses
    cdef size_t terms_read, terms_built
    cdef Row block  # the terms that are read and not built
    cdef Row built  # only its terms and parts, which an adder needs if it takes over
    cdef Counter counter
    cdef vector[Unary] counts  # by bucket
    cdef Unary top_bucket
    cdef vector[int32_t] bits  # the complement of the tare, or the result of the adder
    # The sum is offset + scale * a number from 0 to total.
    cdef object offset, scale, total, built_offset, built_total

    def __cinit__(self, Engine engine not None, Rows rows not None, bint negate, double max_watchdog):
        self.engine, self.rows, self.negate, self.max_watchdog = engine, rows, negate, max_watchdog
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
        normalise(&self.block, merged, self.negate, loose)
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

    def enforce(self, int32_t selector, level):
        cdef Cnf* cnf = self.engine.cnf
        cdef Integer bound = from_python(level)
        cdef vector[char] digits
        cdef int64_t multiple
        self.engine.enter()
        if level >= 0 and self.is_chain:
            return self.enforce_on_chain(selector, bound)
        if level >= 0 and self.terms_built < self.terms_read:
            self.build(cnf, min(level, self.total - level) < MAX_DIRECT_BOUND)
        cnf.guard.push_back(-selector)
        if level < 0:
            require(cnf, 0, 0, 0)
        elif self.is_adder:
            bound.binary(digits)
            bits_at_most(cnf, self.bits, digits)
        else:
            multiple = split_bound(bound, self.bits.size(), digits)
            if multiple <= self.top_bucket.size and not self.take_as_output(selector, multiple):
                require(cnf, -reaches(cnf, &self.counter, self.top_bucket, multiple), 0, 0)
            if multiple > 1 and not self.bits.empty():
                cnf.guard.push_back(-reaches(cnf, &self.counter, self.top_bucket, multiple - 1))
            bits_at_most(cnf, self.bits, digits)
        cnf.guard.clear()

    cdef int take_as_output(self, int32_t selector, int32_t value) except -1:
        """In a count that grows by a few terms at a time, a clause for each selector would be much of its size."""
        if not self.bits.empty() or self.top_bucket.step == 0:
            return False
        cdef Merger* merger = &self.counter.mergers[self.top_bucket.node]
        if merger.halves != UNPLANNED:
            return False
        widen(&self.counter, self.top_bucket.node, value)
        if self.counter.outputs[merger.slots + value - merger.low]:
            return False
        self.counter.outputs[merger.slots + value - merger.low] = -selector
        reaches(self.engine.cnf, &self.counter, self.top_bucket, value)
        return True

    cdef object enforce_on_chain(self, int32_t selector, Integer& bound):
        """One integer is bounded by its own order literal."""
        cdef size_t term = self.block.parts[0].first
        while self.block.terms[term].weight <= bound:
            term += 1
        define(self.engine.cnf, -selector, -self.block.terms[term].lit, 0)

    def tare(self, level):
        """Assumptions that fix the tare for an enforced level. They are wrong beside a tighter level."""
        if self.is_adder or level < 0:
            return []
        return [self.bits[bit] if level >> bit & 1 else -self.bits[bit] for bit in range(self.bits.size())]

    cdef int build(self, Cnf* cnf, bint is_tight) except -1:
        settle(cnf, &self.block, False)
        append_parts(&self.built, &self.block)
        if self.is_adder:
            add_to_number(cnf, &self.block, self.bits)
        elif not self.block.parts.empty():
            self.is_adder = bucket_entries(&self.block) > min(MOVING_ENTRIES, self.max_watchdog)
            self.is_adder = self.is_adder or not self.build_watchdog(cnf, is_tight)
            if self.is_adder:
                self.bits.clear()
                self.built.total = from_python(self.total)
                add_up(cnf, &self.built, self.bits)
        self.terms_built, self.built_offset, self.built_total = self.terms_read, self.offset, self.total
        return 0

    cdef int build_watchdog(self, Cnf* cnf, bint is_tight) except -1:
        """A tight bound asks for few outputs, and those are cheapest from totalizers."""
        cdef Mark start = mark(cnf)
        cdef Buckets buckets
        cdef Unary bucket, carry
        cdef size_t bit, first = self.counter.mergers.size()
        fill_buckets(cnf, &self.block, False, &buckets)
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
        self.counter.networks = self.terms_built > 0 and self.counts.size() > 1
        cdef double clauses = plan_every_output(&self.counter, first)
        if clauses > self.max_watchdog or clauses > MOVING_TOTALIZERS and not is_tight:
            self.counter.networks = True
            clauses = plan_every_output(&self.counter, first)
        self.spent += clauses
        if self.spent > self.max_watchdog:
            roll_back(cnf, start)
        return self.spent <= self.max_watchdog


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
