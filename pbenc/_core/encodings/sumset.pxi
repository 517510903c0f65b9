"""The values that a partial sum can take."""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport lower_bound, sort, unique, upper_bound
from libcpp.vector cimport vector

from ..cnf cimport Cnf, spend
from ..normalise cimport Row, weight

from pbenc._core import tuning

cdef int64_t MAX_DENSE_SPAN = tuning.MAX_DENSE_SPAN
cdef int64_t STEPS_PER_SORTED = 48  # about the nanoseconds for sorting a partial sum
cdef int64_t STEPS_PER_KEPT = 12  # about the bytes for keeping one, since steps also bound memory


ctypedef vector[int64_t] Values  # rising, without repeats


cdef int part_values(Row* row, size_t part, Values& values) except -1 nogil:
    cdef size_t term
    values.assign(1, 0)
    for term in range(row.parts[part].first, row.parts[part].end):
        if weight(row, term) != values.back():
            values.push_back(weight(row, term))
    return 0


cdef int sumset(Cnf* cnf, Values& a, Values& b, int64_t low, int64_t high, Values& sums) except -1 nogil:
    """Replace `sums` with 0 and each sum of a value of `a` and one of `b` that lies in low..high."""
    if a.size() > b.size():
        return sumset(cnf, b, a, low, high, sums)
    sums.assign(1, 0)
    low, high = max(low, 1), min(high, a.back() + b.back())
    if low > high:
        return 0
    if high - low < min(MAX_DENSE_SPAN, <int64_t>(16 * a.size() * b.size())):
        by_flags(cnf, a, b, low, high, sums)
    else:
        by_sorting(cnf, a, b, low, high, sums)
    return spend(cnf, STEPS_PER_KEPT * sums.size())


cdef inline size_t first_from(Values& values, int64_t least) noexcept nogil:
    return lower_bound(values.begin(), values.end(), least) - values.begin()


cdef inline size_t first_above(Values& values, int64_t most) noexcept nogil:
    return upper_bound(values.begin(), values.end(), most) - values.begin()


cdef int by_flags(Cnf* cnf, Values& a, Values& b, int64_t low, int64_t high, Values& sums) except -1 nogil:
    cdef vector[char] flags
    cdef size_t i, j, first, end
    cdef int64_t offset, value
    spend(cnf, high - low)
    flags.resize(high - low + 1)
    cdef char* reached = flags.data()
    cdef const int64_t* others = b.data()
    for i in range(a.size()):
        first, end, offset = first_from(b, low - a[i]), first_above(b, high - a[i]), a[i] - low
        spend(cnf, end - first)
        for j in range(first, end):
            reached[offset + others[j]] = True
    for value in range(low, high + 1):
        if reached[value - low]:
            sums.push_back(value)
    return 0


cdef int by_sorting(Cnf* cnf, Values& a, Values& b, int64_t low, int64_t high, Values& sums) except -1 nogil:
    cdef size_t i, j, first, end
    for i in range(a.size()):
        first, end = first_from(b, low - a[i]), first_above(b, high - a[i])
        spend(cnf, STEPS_PER_SORTED * (end - first))
        for j in range(first, end):
            sums.push_back(a[i] + b[j])
    sort(sums.begin(), sums.end())
    sums.erase(unique(sums.begin(), sums.end()), sums.end())
    return 0
