"""GGPW and GBM: the generalised global polynomial watchdog (Bofill, Coll, Suy and Villaret, 2019).

Bucket r counts in unary the parts whose weight has bit r, and takes half of the count below it as a carry.
A constant tare T makes K + 1 + T a multiple m of the top bit; then "the top bucket reaches m" is forbidden.
With y_r a part's entry in bucket r, A the count of those entries, C the carry and O their sum (see counter.pxi):

    x -> y_r, if x's weight has bit r        A_a and C_c -> O_(a+c)        C_c of bucket r+1 is O_(2c - T_r)

GGPW counts with totalizers, O(N^2 log q) clauses. GBM, the binary merger of Manthey, Philipp and Steinke, uses
odd-even networks where they are smaller, O(N log^2 N log q). Both detect a conflict by unit propagation.
"""

from libc.stdint cimport INT32_MAX, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, mark, refuse_size, roll_back
from ..integer cimport Integer, integer
from ..normalise cimport Row

# from buckets.pxi: Buckets, bucket_entries, count_bucket, fill_buckets
# from counter.pxi: Counter, Unary, forbid, half, merge, plan, reserve_counter, unary
# from counter_meanings.pxi: restate_buckets, span_watchdog
# from tallies.pxi: enforce_shared

cdef double MAX_BUCKET_ENTRIES = 12 * 10**6  # more would take a gigabyte of mergers


cdef int64_t split_bound(Integer& bound, size_t top_bit, vector[char]& digits) except -1 nogil:
    """Return m, and put the bound's bits below the top one in `digits`. The tare is their complement."""
    cdef Integer multiple = bound.shifted_right(top_bit)
    bound.binary(digits)
    digits.resize(top_bit)
    return multiple.value() + 1 if multiple < integer(INT32_MAX) else INT32_MAX


cdef double plan_watchdog(Cnf* cnf, Row* row, Counter* counter) except -1 nogil:
    """Emit the buckets' helpers, and estimate the clauses with them."""
    cdef int64_t before = cnf.count
    cdef Buckets buckets
    cdef vector[char] digits
    cdef Unary bucket, total = unary(0)
    cdef vector[Unary] counts, totals  # by bit, for a proof
    cdef size_t bit
    fill_buckets(cnf, row, False, &buckets)
    cdef int64_t multiple = split_bound(row.bound, buckets.lits.size() - 1, digits)
    for bit in range(buckets.lits.size()):
        if bit:
            total = half(total, not digits[bit - 1])
        count_bucket(counter, &buckets, bit, &bucket)
        merge(counter, bucket, total, &total)
        if cnf.is_certified:
            counts.push_back(bucket)
            totals.push_back(total)
    if cnf.is_certified:
        restate_buckets(cnf, row, &buckets)
        span_watchdog(cnf, counter, counts, totals, digits)
    forbid(cnf, counter, total, multiple)
    return plan(cnf, counter) + (cnf.count - before)


cdef double watchdog_size(Cnf* cnf, Row* row, bint networks) except -1 nogil:
    cdef Mark start = mark(cnf)
    cdef Counter counter
    counter.networks = networks
    cdef double clauses = plan_watchdog(cnf, row, &counter)
    roll_back(cnf, start)
    return clauses


cdef int watchdog_within(Cnf* cnf, Row* row, bint networks, double clauses) except -1 nogil:
    """Encode the row if that is estimated to take at most `clauses`. Otherwise emit nothing and return 0."""
    cdef double entries = bucket_entries(row)
    if entries > min(clauses + 64, <double>MAX_BUCKET_ENTRIES):
        return 0
    cdef Mark start = mark(cnf)
    cdef Counter counter
    counter.networks = networks
    reserve_counter(&counter, <size_t>entries)
    if plan_watchdog(cnf, row, &counter) > clauses:
        roll_back(cnf, start)
        return 0
    enforce_shared(cnf, &counter)
    return 1


cdef int encode_watchdog(Cnf* cnf, Row* row, bint networks) except -1 nogil:
    # The margin leaves close cases to the exact count.
    cdef double allowed = cnf.preferred_count - cnf.count
    if not watchdog_within(cnf, row, networks, allowed + min(allowed, 5e6) + 1e5):
        refuse_size()
    return 0


cdef int encode_ggpw(Cnf* cnf, Row* row) except -1 nogil:
    return encode_watchdog(cnf, row, False)


cdef int encode_gbm(Cnf* cnf, Row* row) except -1 nogil:
    return encode_watchdog(cnf, row, True)
