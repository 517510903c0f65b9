"""Lucky phases, as CaDiCaL and Kissat try them: all variables in order, with one value and no search.

Users number items by size and jobs by time, so this is often first fit, which a search by activity may long miss.
"""

from libc.stdint cimport int32_t, int64_t

# from inequalities.pxi: Inequalities
# from propagation.pxi: Propagator
# from structure.pxd: slot

cdef int64_t LUCKY_STEPS_PER_TERM = 20  # a long row is read again whenever its slack falls


def lucky_assignments(Inequalities problem not None, int32_t top):
    """Those that satisfy the inequalities, as a byte for each variable after an unused one."""
    cdef Propagator propagator = Propagator(problem, top)
    cdef int32_t var
    if not propagator.fix_units():
        return []
    cdef size_t fixed = propagator.trail.size()
    found = []
    for is_forward in (True, False):
        for sign in (1, -1):
            if assign_in_order(propagator, top, is_forward, sign):
                found.append(bytearray([propagator.is_true[slot(var)] if var else 0 for var in range(top + 1)]))
            propagator.backtrack(fixed)
    return found


cdef int assign_in_order(Propagator propagator, int32_t top, bint is_forward, int32_t sign) except -1:
    """A variable whose value fails at once gets the other. Returns 0 if both fail."""
    cdef int64_t stop = propagator.steps + LUCKY_STEPS_PER_TERM * (propagator.occurrences.size() + top)
    cdef int32_t i, lit
    for i in range(top):
        lit = sign * (i + 1 if is_forward else top - i)
        if propagator.is_open(lit) and not decide(propagator, lit, stop) and not decide(propagator, -lit, stop):
            return 0
    return 1


cdef int decide(Propagator propagator, int32_t lit, int64_t stop) except -1:
    """On a conflict, or at the stop, it leaves all as it was and returns 0."""
    cdef size_t before = propagator.trail.size()
    propagator.assign(lit)
    if propagator.propagate(stop - propagator.steps) and propagator.steps < stop:
        return 1
    propagator.backtrack(before)
    return 0
