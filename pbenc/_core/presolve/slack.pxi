"""A quick look for a fractional point that satisfies every row, and the weighted ones with slack.

No sum of the rows is then tight, so the relaxation need not be solved. Each sweep moves the point towards each row
that it breaks (Agmon, Motzkin and Schoenberg's relaxation method). A wrong verdict costs only time or strength.
"""

from libc.math cimport sqrt
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport Term
from ..normalise cimport WEIGHTED
from ..rows cimport EQUAL, Header, Rows

# from inequalities.pxi: Inequalities

cdef size_t MAX_SWEEPS = 60  # the search only spares loading HiGHS, so it must cost less than that
cdef size_t SWEEPS_TIMES_TERMS = 2 * 10**6  # which lowers the sweeps for a large problem


def has_slack(Inequalities problem not None, Rows groups not None, int32_t top, double wanted):
    """`wanted` is the slack of a weighted row, as a share of its Euclidean length."""
    cdef vector[double] point
    cdef size_t row, sweep, terms = problem.rows.terms.size() + groups.terms.size()
    cdef double margin, broken
    point.resize(max(top, problem.rows.top, groups.top) + 1, 0.5)
    for sweep in range(min(MAX_SWEEPS, SWEEPS_TIMES_TERMS // (terms + 1))):
        broken = 0
        for row in range(problem.shapes.size()):
            margin = wanted if problem.shapes[row] == WEIGHTED and not problem.is_paired(row) else 0
            broken += approach(problem.rows.terms.data(), &problem.rows.headers[row], margin, point.data())
        for row in range(groups.headers.size()):
            broken += approach(groups.terms.data(), &groups.headers[row], 0, point.data())
        # A contradiction among whole numbers is off by at least 1.
        if broken < 0.25:
            return True
    return False


cdef double approach(Term* terms, Header* row, double margin, double* point) noexcept:
    """Returns how far the row was from holding with that margin, which is a share of its length."""
    cdef double value, weight, step, total = 0, length = 0, movable = 0
    cdef size_t i
    for i in range(row.first, row.end):
        weight, value = terms[i].weight.value(), point[terms[i].lit] if terms[i].lit > 0 else 1 - point[-terms[i].lit]
        total, length = total + weight * value, length + weight * weight
        if value > 0:
            movable += weight * weight
    cdef double excess = total - row.bound.value() + margin * sqrt(length)
    if excess < 0 and row.op != EQUAL:
        return 0
    step = (excess + 0.5 * margin * sqrt(length)) / max(movable if excess > 0 else length, 1.0)
    for i in range(row.first, row.end):
        if terms[i].lit > 0:
            point[terms[i].lit] = min(1.0, max(0.0, point[terms[i].lit] - step * terms[i].weight.value()))
        else:
            point[-terms[i].lit] = min(1.0, max(0.0, point[-terms[i].lit] + step * terms[i].weight.value()))
    return abs(excess)
