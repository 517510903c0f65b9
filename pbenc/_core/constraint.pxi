"""Emits a normalised row: its conditions as a guard, clauses and at-most-ones directly, the rest by an encoding."""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .cnf cimport Cnf, define_all_of, new_var, require, require_all
from .integer cimport Integer, Term, integer
from .normalise cimport (
    CLAUSE, GROUP, IMPOSSIBLE, TRIVIAL, Inequality, Row, Witness, coarsen, is_cardinality, list_raising, make_parts,
    saturate, settle, some_term, take_conditions,
)
from .rows cimport EQUAL, UNEQUAL

from pbenc._core import tuning

# from amo.pxi: at_most_one
# from checks.pxi: is_settled
# from engine.pxd: Workspace
# from engine.pyx: Policy
# from learning.pxi: PARTLY, groups_inside
# from order.pxi: follow_common_order
# from subset_sums.pxi: can_equal

cdef size_t MAX_GUARD = tuning.MAX_GUARD


cdef int encode_constraint(Workspace* space, Policy policy) except -1 nogil:
    cdef Cnf* cnf = space.cnf
    cdef Term* condition = space.normalised.conditions
    cdef Inequality* first = space.normalised.inequalities.data()
    cdef Inequality* end = first + space.normalised.inequalities.size()
    cdef size_t count
    space.row.written = space.opposite.written = space.normalised.written
    cnf.method = NULL
    cnf.guard.clear()
    while condition < space.normalised.end:
        cnf.guard.push_back(-condition.lit)
        condition += 1
    if space.normalised.merged.size() > MAX_GUARD:
        shorten_guard(space, 0)
    while first < end:
        count = 1
        while first + count < end and first[count].truth == first.truth:
            count += 1
        encode_comparison(space, policy, first, count)
        first += count
    cnf.guard.clear()
    return 0


cdef int shorten_guard(Workspace* space, size_t kept) except -1 nogil:
    """Replace many conditions, after the first `kept`, with one variable that they imply."""
    cdef Cnf* cnf = space.cnf
    cdef int32_t active
    if cnf.guard.size() > kept + MAX_GUARD and (<Witness>space.witness).follows_shortcuts:
        active = new_var(cnf)
        cnf.guard.push_back(active)
        define_all_of(cnf, cnf.guard.data() + kept, cnf.guard.size() - kept)
        cnf.guard.resize(kept)
        cnf.guard.push_back(-active)
    return 0


cdef int encode_comparison(Workspace* space, Policy policy, Inequality* inequalities, size_t count) except -1 nogil:
    if inequalities.truth:
        space.cnf.guard.push_back(-inequalities.truth)
    if inequalities.op == EQUAL:
        encode_equality(space, policy, inequalities)
    elif inequalities.op == UNEQUAL:
        encode_difference(space, policy, inequalities, count)
    else:
        encode_inequality(space, policy, inequalities)
    if inequalities.truth:
        space.cnf.guard.pop_back()
    return 0


cdef int make_both_directions(Workspace* space, Integer& bound) except -1 nogil:
    make_parts(&space.opposite, space.normalised.merged, True, bound)
    return make_parts(&space.row, space.normalised.merged, False, bound)


cdef int encode_equality(Workspace* space, Policy policy, Inequality* directions) except -1 nogil:
    cdef Cnf* cnf = space.cnf
    cdef const char* earlier = cnf.method
    cdef size_t start = cnf.size
    make_both_directions(space, directions.bound)
    if not can_equal(&space.row, &space.opposite):
        if (<Witness>space.witness).follows_shortcuts:
            return require(cnf, 0, 0, 0)
    elif policy.kernel.method.equality != NULL and suits_one_structure(space):
        cnf.method = policy.kernel.method.name
        follow_common_order(cnf, &space.row)
        if policy.kernel.method.equality(cnf, &space.row):
            return (<Witness>space.witness).see_row(cnf, start, &space.row, &directions[0], True)
        cnf.method = earlier
    encode_inequality(space, policy, &directions[0])
    return encode_inequality(space, policy, &directions[1])


cdef int suits_one_structure(Workspace* space) except -1 nogil:
    cdef Row* row = &space.row
    if row.parts.size() <= 2 or row.total <= row.bound or row.bound.is_one():
        return False
    return (<Witness>space.witness).follows_one_structure(row)


cdef int forbid_pairs(Workspace* space, Integer& bound) except -1 nogil:
    """For two terms: a clause against each assignment that meets the bound, as in the usual clauses of a parity."""
    cdef Term* a = &space.normalised.merged[0]
    cdef Term* b = a + 1
    cdef Integer zero
    cdef int values
    for values in range(4):
        if (a.weight if values & 1 else zero) + (b.weight if values & 2 else zero) == bound:
            require(space.cnf, -a.lit if values & 1 else a.lit, -b.lit if values & 2 else b.lit, 0)
    return 0


cdef int encode_difference(Workspace* space, Policy policy, Inequality* inequalities, size_t count) except -1 nogil:
    """The last two inequalities are the sum below the bound and above it."""
    cdef Integer bound = inequalities[count - 2].bound + integer(1)
    cdef vector[int32_t] conditions
    cdef size_t i
    make_both_directions(space, bound)
    if not can_equal(&space.row, &space.opposite):
        return 0
    if space.normalised.merged.size() == 2:
        return forbid_pairs(space, bound)
    # At an end of the sum's range, only one side is left.
    if space.row.bound.is_zero():
        return encode_inequality(space, policy, &inequalities[count - 1])
    if space.opposite.bound.is_zero():
        return encode_inequality(space, policy, &inequalities[count - 2])
    cdef int32_t below = new_var(space.cnf)
    for i in range(count):
        if inequalities[i].defines_side:
            conditions.swap(space.cnf.guard)
        space.cnf.guard.push_back(-inequalities[i].side * below)
        encode_inequality(space, policy, &inequalities[i])
        space.cnf.guard.pop_back()
        if inequalities[i].defines_side:
            conditions.swap(space.cnf.guard)
    return 0


cdef int encode_inequality(Workspace* space, Policy policy, Inequality* inequality) except -1 nogil:
    cdef Cnf* cnf = space.cnf
    cdef Row* row = &space.row
    cdef size_t i, given = cnf.guard.size(), start = cnf.size
    if inequality.shape == CLAUSE and encode_clause(space, policy, inequality):
        return 0
    assert not (inequality.is_plain and policy.keeps_clauses) or cnf.size > start
    make_parts(row, space.normalised.merged, inequality.negate, inequality.bound)
    saturate(row)
    if row.shape != IMPOSSIBLE:
        if policy.resolution:
            coarsen(row, policy.resolution)
        settle(cnf, row, False)
        if policy.kernel.method.chooses and row.parts.size() > 2:
            take_conditions(cnf, row)
    for i in range(row.conditions.size()):
        cnf.guard.push_back(-row.conditions[i].lit)
    if row.shape != IMPOSSIBLE:
        shorten_guard(space, given)
    for i in range(row.forbidden.size()):
        require(cnf, -row.forbidden[i], 0, 0)
    encode_settled(space, policy)
    (<Witness>space.witness).see_row(cnf, start, row, inequality, False)
    cnf.guard.resize(given)
    return 0


cdef int encode_clause(Workspace* space, Policy policy, Inequality* inequality) except -1 nogil:
    """Returns whether that is all. A named encoding goes on, for what it promises to propagate with the groups."""
    cdef size_t start = space.cnf.size
    cdef bint is_all = policy.keeps_clauses and policy.kernel.method.chooses
    list_raising(&space.normalised, inequality, -1, space.lits)
    is_all = is_all or not (<Witness>space.witness).follows_shortcuts or groups_inside(space) != PARTLY
    if is_all or policy.keeps_clauses:
        require_all(space.cnf, space.lits)
        (<Witness>space.witness).see_clause(space.cnf, start, inequality)
    return is_all


cdef int encode_settled(Workspace* space, Policy policy) except -1 nogil:
    cdef Cnf* cnf = space.cnf
    cdef Row* row = &space.row
    if row.shape == TRIVIAL:
        return 0
    if row.shape == IMPOSSIBLE:
        return require(cnf, 0, 0, 0)
    if row.shape == CLAUSE:
        list_parts(space, -1)
        return require_all(cnf, space.lits)
    if row.shape == GROUP and not policy.kernel.method.takes_at_most_one:
        if (<Witness>space.witness).follows_shortcuts or is_cardinality(row):
            list_parts(space, 1)
            return at_most_one(cnf, space.lits)
    cnf.method = policy.kernel.method.name
    follow_common_order(cnf, row)
    assert is_settled(row)
    return policy.kernel.method.inequality(cnf, row)


cdef int list_parts(Workspace* space, int32_t sign) except -1 nogil:
    """For each part, `sign` times a literal that is true if it adds to the sum."""
    cdef size_t part
    space.lits.clear()
    for part in range(space.row.parts.size()):
        space.lits.push_back(sign * some_term(space.cnf, &space.row, &space.row.parts[part], False))
    return (<Witness>space.witness).see_inputs(space.cnf, &space.row, space.lits, sign)
