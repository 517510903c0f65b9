"""A sum that is encoded once and bounded many times, each bound under a selector literal.

The sum feeds a watchdog whose tare T is a free binary number; O_j means "T + sum >= j * 2^p". With
K + 1 = m * 2^p - T_K, the selector s of the bound K says:

    s -> not O_m            s and O_(m-1) -> T >= T_K

Comparing the tare, instead of fixing it, lets any set of selectors be true together. A sum too large for a watchdog
feeds an adder, whose result each selector compares with its bound.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, define, mark, new_var, require, roll_back
from ..engine cimport Engine
from ..integer cimport Integer, Term, from_python
from ..normalise cimport Row, merge_terms, normalise, settle
from ..rows cimport Header, Rows

from pbenc._core import tuning

cdef double MOVING_TOTALIZERS = tuning.MOVING_TOTALIZERS
cdef double MOVING_ENTRIES = tuning.MOVING_ENTRIES


cdef class MovingBound:
    """Upper bounds on the first row's sum, or on its negation. Discard it if a call of the engine is undone."""

    cdef Engine engine
    cdef Row row
    cdef Counter counter
    cdef Unary top_bucket
    cdef vector[int32_t] bits  # the complement of the tare, or the result of the adder
    cdef bint is_built, is_adder
    cdef double max_watchdog
    cdef object offset, scale, total

    def __cinit__(self, Engine engine not None, Rows rows not None, bint negate, double max_watchdog):
        cdef Header* header = rows.header(0)
        cdef vector[Term] merged
        cdef Integer minus_constant, loose
        cdef size_t i
        engine.clauses.check_idle()
        self.engine, self.max_watchdog = engine, max_watchdog
        self.row.known, self.row.written = &engine.known, rows.terms.data() + header.first
        merge_terms(rows.terms.data() + header.first, header.conditions - header.first, merged, &minus_constant)
        # With a bound that no sum can pass, no term is too heavy.
        for i in range(merged.size()):
            if merged[i].weight.is_negative() == negate:
                loose = loose + merged[i].weight
        normalise(&self.row, merged, negate, loose)
        self.offset = self.row.offset.to_python() - minus_constant.to_python() * (-1 if negate else 1)
        self.scale, self.total = self.row.scale.to_python(), self.row.total.to_python()

    @property
    def is_chain(self):
        return self.row.parts.size() == 1 and self.row.parts[0].is_chain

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
        if level >= 0 and not self.is_built:
            self.build(cnf)
        cnf.guard.push_back(-selector)
        if level < 0:
            require(cnf, 0, 0, 0)
        elif self.is_adder:
            bound.binary(digits)
            bits_at_most(cnf, self.bits, digits)
        else:
            multiple = split_bound(bound, self.bits.size(), digits)
            if multiple <= self.top_bucket.size:
                require(cnf, -reaches(cnf, &self.counter, self.top_bucket, multiple), 0, 0)
            if multiple > 1 and not self.bits.empty():
                cnf.guard.push_back(-reaches(cnf, &self.counter, self.top_bucket, multiple - 1))
            bits_at_most(cnf, self.bits, digits)
        cnf.guard.clear()

    cdef object enforce_on_chain(self, int32_t selector, Integer& bound):
        """One integer is bounded by its own order literal."""
        cdef size_t term = self.row.parts[0].first
        while self.row.terms[term].weight <= bound:
            term += 1
        define(self.engine.cnf, -selector, -self.row.terms[term].lit, 0)

    def tare(self, level):
        """Assumptions that fix the tare for an enforced level. They are wrong beside a tighter level."""
        if self.is_adder or level < 0:
            return []
        return [self.bits[bit] if level >> bit & 1 else -self.bits[bit] for bit in range(self.bits.size())]

    cdef int build(self, Cnf* cnf) except -1:
        settle(cnf, &self.row, False)
        cdef bint is_large = bucket_entries(&self.row) > min(MOVING_ENTRIES, self.max_watchdog)
        self.is_adder = is_large or not self.build_watchdog(cnf)
        if self.is_adder:
            add_up(cnf, &self.row, self.bits)
        self.is_built = True
        return 0

    cdef int build_watchdog(self, Cnf* cnf) except -1:
        cdef Mark start = mark(cnf)
        cdef Buckets buckets
        cdef Unary bucket
        cdef size_t bit
        fill_buckets(cnf, &self.row, False, &buckets)
        buckets.paths.push_back(0)  # for the tare
        self.top_bucket = unary(0)
        for bit in range(buckets.lits.size()):
            if bit + 1 < buckets.lits.size():
                self.bits.push_back(new_var(cnf))
                buckets.lits[bit].push_back(-self.bits.back())
                buckets.parts[bit].push_back(self.row.parts.size())
            count_bucket(&self.counter, &buckets, bit, &bucket)
            merge(&self.counter, bucket, half(self.top_bucket, False), &self.top_bucket)
        self.counter.networks = False
        if plan_every_output(&self.counter, 0) <= min(MOVING_TOTALIZERS, self.max_watchdog):
            return 1
        self.counter.networks = True
        if plan_every_output(&self.counter, 0) <= self.max_watchdog:
            return 1
        roll_back(cnf, start)
        self.bits.clear()
        self.counter.mergers.clear()
        return 0
