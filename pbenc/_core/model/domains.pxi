"""The values that each variable may still take.

A variable that an equation makes `scale * other + shift` is an affine view of the other, and shares its domain and
literals. The views form a union-find forest with path compression, and only a root has a domain of its own.
"""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from ..integer cimport variable
from .expressions cimport Store

from bisect import bisect_left, bisect_right
from math import inf


class Infeasible(Exception):
    """Some variable has no value left."""


cdef enum:
    OPEN = -1  # beside 0 and 1, for a truth


cdef class Domains:
    cdef Store store
    cdef vector[int32_t] roots
    cdef list scales, shifts  # by variable
    cdef list lows, highs  # by root; None where there is no bound
    cdef list gapped  # by root: its values, if they have gaps
    cdef vector[int32_t] changed  # roots; negative if one has got its first bound on a side
    cdef list trail  # while something is supposed: roots with their earlier domains

    def __cinit__(self, Store store not None, *args):
        cdef int32_t var
        self.store, self.lows, self.highs = store, store.lows.copy(), store.highs.copy()
        self.scales, self.shifts, self.gapped = [1] * len(self.lows), [0] * len(self.lows), [None] * len(self.lows)
        for var in range(len(self.lows)):
            self.roots.push_back(var)

    cdef int read_gaps(self) except -1:
        for var, values in self.store.domains.items():
            if type(values) is list:
                self.keep(var, values)
                continue
            self.roots.push_back(self.roots.size())
            for field, start in ((self.lows, None), (self.highs, None), (self.gapped, None), (self.scales, 1)):
                field.append(start)
            self.shifts.append(0)
            self.alias(var, self.roots.back(), values.step, values.start)
        return 0

    cdef int alias(self, int32_t var, int32_t root, scale, shift) except -1:
        """Both are roots so far."""
        self.roots[var], self.scales[var], self.shifts[var] = root, scale, shift
        self.restrict(var, self.lows[var], self.highs[var])
        return 0 if self.gapped[var] is None else self.keep(var, self.gapped[var])

    cdef int32_t root_of(self, int32_t var) except 0:
        """Afterwards the variable's scale and shift are those from its root."""
        cdef vector[int32_t] path
        cdef int32_t parent = self.roots[var]
        if self.roots[parent] == parent:
            return parent
        while self.roots[self.roots[var]] != self.roots[var]:
            path.push_back(var)
            var = self.roots[var]
        while not path.empty():
            parent, var = var, path.back()
            path.pop_back()
            self.shifts[var] += self.scales[var] * self.shifts[parent]
            self.scales[var] *= self.scales[parent]
            self.roots[var] = self.roots[parent]
        return self.roots[var]

    cdef object end(self, int32_t var, bint upper):
        cdef int32_t root = self.root_of(var)
        if root == var:
            return self.highs[var] if upper else self.lows[var]
        value = self.highs[root] if upper == (self.scales[var] > 0) else self.lows[root]
        return None if value is None else self.scales[var] * value + self.shifts[var]

    def low(self, int32_t var):
        value = self.end(var, False)
        return -inf if value is None else value

    def high(self, int32_t var):
        value = self.end(var, True)
        return inf if value is None else value

    cpdef object size(self, int32_t var):
        """Infinite without both bounds."""
        cdef int32_t root = self.root_of(var)
        if self.gapped[root] is not None:
            return len(self.gapped[root])
        return inf if self.lows[root] is None or self.highs[root] is None else self.highs[root] - self.lows[root] + 1

    cpdef object values(self, int32_t var):
        """Rising."""
        cdef int32_t root = self.root_of(var)
        scale, shift = self.scales[var], self.shifts[var]
        if self.gapped[root] is None:
            return range(self.end(var, False), self.end(var, True) + 1, abs(scale))
        return [scale * value + shift for value in self.gapped[root]][::1 if scale > 0 else -1]

    cpdef bint contains(self, int32_t var, value) except -1:
        cdef int32_t root = self.root_of(var)
        if root != var:
            value, rest = divmod(value - self.shifts[var], self.scales[var])
            if rest:
                return False
        low, high, values = self.lows[root], self.highs[root], self.gapped[root]
        if low is not None and value < low or high is not None and value > high:
            return False
        return values is None or values[bisect_left(values, value)] == value

    cdef inline bint is_fixed(self, int32_t root) except -1:
        return self.lows[root] is not None and self.lows[root] == self.highs[root]

    cdef int truth(self, int32_t ref) except -2:
        if not self.is_fixed(self.root_of(variable(ref))):
            return OPEN
        return (self.end(variable(ref), False) == 1) == (ref > 0)

    cdef int make_true(self, int32_t ref) except -1:
        return self.restrict(variable(ref), <int>(ref > 0), <int>(ref > 0))

    cpdef int restrict(self, int32_t var, low, high) except -1:
        """None or an infinity leaves a side as it is."""
        cdef int32_t root = self.root_of(var)
        low, high = None if type(low) is float else low, None if type(high) is float else high
        if root != var:
            scale, shift = self.scales[var], self.shifts[var]
            if scale < 0:
                low, high = high, low
            low = None if low is None else -((shift - low) // scale)
            high = None if high is None else (high - shift) // scale
        before, after, values = self.lows[root], self.highs[root], self.gapped[root]
        low = before if low is None or before is not None and low <= before else low
        high = after if high is None or after is not None and high >= after else high
        if low is before and high is after:
            return 0
        if values is not None:
            return self.set_values(root, values[bisect_left(values, low):bisect_right(values, high)])
        if low is not None and high is not None and low > high:
            raise Infeasible
        return self.set_domain(root, low, high, None)

    cpdef int keep(self, int32_t var, allowed) except -1:
        """Remove all values but these."""
        cdef int32_t root = self.root_of(var)
        scale, shift = self.scales[var], self.shifts[var]
        values = sorted({(value - shift) // scale for value in allowed if self.contains(var, value)})
        return 0 if len(values) == self.size(root) else self.set_values(root, values)

    cdef int set_values(self, int32_t root, list values) except -1:
        if not values:
            raise Infeasible
        low, high = values[0], values[len(values) - 1]
        return self.set_domain(root, low, high, None if high - low + 1 == len(values) else values)

    cdef int set_domain(self, int32_t root, low, high, values) except -1:
        if self.trail is not None:
            self.trail.append((root, self.lows[root], self.highs[root], self.gapped[root]))
        is_first = (self.lows[root] is None) != (low is None) or (self.highs[root] is None) != (high is None)
        self.changed.push_back(-root if is_first else root)
        self.lows[root], self.highs[root], self.gapped[root] = low, high, values
        return 0
