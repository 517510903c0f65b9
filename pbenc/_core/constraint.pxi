"""From a constraint as written to the inequalities that encodings take: comparators, conditions, trivial cases."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from .cnf cimport Cnf, define_all_of, new_var, require, require_all
from .integer cimport Integer, Term, integer, push_term
from .normalise cimport (
    CLAUSE, GROUP, IMPOSSIBLE, TRIVIAL, Inequality, Part, Row, Shape, coarsen, group_size, is_cardinality, is_chain,
    is_impossible, list_raising, merge_terms, normalise, partition, settle, shape_of_parts, shape_of_sum, some_term,
    record_stage, split_row, tighten, weight,
)
from .proofs.prover cimport Prover
from .proofs.trace cimport RESTATED, note, note_term
from .rows cimport EQUAL, UNEQUAL, Header

from pbenc._core import tuning

# from amo.pxi: at_most_one
# from checks.pxi: is_settled
# from engine.pxd: Workspace
# from engine.pyx: Policy
# from order.pxi: follow_common_order

cdef size_t MAX_GUARD = tuning.MAX_GUARD
cdef size_t MAX_SUBSET_PARTS = tuning.MAX_SUBSET_PARTS
cdef int64_t MAX_SUBSET_BOUND = 2**13  # of an equality whose sums are listed, in a bitset that must stay small


cdef int encode_constraint(Workspace* space, Policy policy, Term* terms, Header* header, size_t index) except -1 nogil:
    cdef Cnf* cnf = space.cnf
    cdef size_t i, count
    cdef bint has_conditions = header.iff or header.conditions < header.end
    space.bound = header.bound
    merge_terms(terms + header.first, header.conditions - header.first, space.merged, &space.bound)
    split_row(index, header.op, space.bound, header.iff, cnf.is_parsimonious and has_conditions, space.inequalities)
    space.row.written = terms + header.first
    cnf.method = NULL
    cnf.guard.clear()
    for i in range(header.conditions, header.end):
        cnf.guard.push_back(-terms[i].lit)
    if space.merged.size() > MAX_GUARD:
        shorten_guard(cnf, 0)
    cdef Inequality* first = space.inequalities.data()
    cdef Inequality* end = first + space.inequalities.size()
    while first < end:
        count = 1
        while first + count < end and first[count].truth == first.truth:
            count += 1
        encode_comparison(space, policy, first, count)
        first += count
    cnf.guard.clear()
    return 0


cdef int shorten_guard(Cnf* cnf, size_t kept) except -1 nogil:
    """Replace many conditions, after the first `kept`, with one variable that they imply. A proof keeps them all."""
    cdef int32_t active
    if cnf.guard.size() > kept + MAX_GUARD and not cnf.is_certified:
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


cdef int can_equal(Workspace* space) except -1 nogil:
    """A cheap necessary condition. Leaves the `<=` direction in `space.row`."""
    normalise(&space.row, space.merged, True, space.bound)
    if space.row.can_equal:
        normalise(&space.row, space.merged, False, space.bound)
    return space.row.can_equal and can_reach_bound(&space.row)


cdef int can_reach_bound(Row* row) except -1 nogil:
    """Exact for a short row with a small bound, which is where the sums have gaps. Otherwise true."""
    cdef vector[uint64_t] before, sums  # a bit for each
    cdef size_t part, term, i, whole, shift
    if row.parts.size() > MAX_SUBSET_PARTS or not row.bound < integer(MAX_SUBSET_BOUND) or is_cardinality(row):
        return True
    sums.resize(row.bound.value() // 64 + 1)
    sums[0] = 1
    for part in range(row.parts.size()):
        before = sums
        for term in range(row.parts[part].first, row.parts[part].end):
            whole, shift = weight(row, term) // 64, weight(row, term) % 64
            for i in range(whole, sums.size()):
                sums[i] |= before[i - whole] << shift
                if shift and i > whole:
                    sums[i] |= before[i - whole - 1] >> (64 - shift)
    return sums.back() >> (row.bound.value() % 64) & 1


cdef int encode_equality(Workspace* space, Policy policy, Inequality* directions) except -1 nogil:
    cdef Cnf* cnf = space.cnf
    cdef const char* earlier = cnf.method
    cdef size_t start = cnf.size
    if not can_equal(space):
        # A proof has no step for that, and leaves it to the solver.
        if not cnf.is_certified:
            return require(cnf, 0, 0, 0)
    elif policy.kernel.method.equality != NULL and suits_one_structure(cnf, &space.row):
        cnf.method = policy.kernel.method.name
        follow_common_order(cnf, &space.row)
        if policy.kernel.method.equality(cnf, &space.row):
            return prove_row(space, start, &directions[0], True)
        cnf.method = earlier
    encode_inequality(space, policy, &directions[0])
    return encode_inequality(space, policy, &directions[1])


cdef int suits_one_structure(Cnf* cnf, Row* row) except -1 nogil:
    """A proof takes heavy terms out of the `<=` alone, so with those it needs an inequality for each direction."""
    cdef size_t term
    if cnf.is_certified:
        for term in range(row.terms.size()):
            if row.history.stages[0].bound < row.history.stages[0].weights[term]:
                return False
    return row.parts.size() > 2 and row.bound < row.total and not row.bound.is_one()


cdef inline int prove_row(Workspace* space, size_t start, Inequality* inequality, bint is_equality) except -1 nogil:
    if space.cnf.is_certified:
        with gil:
            (<Prover>space.prover).prove_row(space.cnf, start, &space.row, inequality, is_equality)
    return 0


cdef int forbid_pairs(Workspace* space) except -1 nogil:
    """For two terms: a clause against each assignment that meets the bound, as in the usual clauses of a parity."""
    cdef Term* a = &space.merged[0]
    cdef Term* b = &space.merged[1]
    cdef Integer zero
    cdef int values
    for values in range(4):
        if (a.weight if values & 1 else zero) + (b.weight if values & 2 else zero) == space.bound:
            require(space.cnf, -a.lit if values & 1 else a.lit, -b.lit if values & 2 else b.lit, 0)
    return 0


cdef int encode_difference(Workspace* space, Policy policy, Inequality* inequalities, size_t count) except -1 nogil:
    """The last two inequalities are the sum below the bound and above it."""
    cdef vector[int32_t] conditions
    cdef size_t i
    if not can_equal(space):
        return 0
    if space.merged.size() == 2:
        return forbid_pairs(space)
    # At an end of the sum's range, only one side is left.
    if space.row.bound.is_zero():
        return encode_inequality(space, policy, &inequalities[count - 1])
    normalise(&space.row, space.merged, True, space.bound)
    if space.row.bound.is_zero():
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
    cdef size_t given = cnf.guard.size(), start = cnf.size
    if shape_of_sum(space.merged, inequality) == CLAUSE:
        list_clause(space, inequality)
        if cnf.is_certified:
            require_all(cnf, space.lits)
            with gil:
                return (<Prover>space.prover).prove_clause(cnf, start, inequality)
        if policy.keeps_clauses and policy.kernel.method.chooses or groups_add_nothing(space):
            return require_all(cnf, space.lits)
        if policy.keeps_clauses:
            # The groups may rest on this clause. A named encoding adds what it promises to propagate with them.
            require_all(cnf, space.lits)
    normalise(row, space.merged, inequality.negate, inequality.bound)
    if not is_impossible(row):
        tighten(row)
        if policy.resolution:
            coarsen(row, policy.resolution)
        settle(cnf, row, False)
        if policy.kernel.method.chooses and row.parts.size() > 2:
            take_conditions(cnf, row)
    encode_settled(space, policy)
    prove_row(space, start, inequality, False)
    cnf.guard.resize(given)
    return 0


cdef inline int list_clause(Workspace* space, Inequality* inequality) except -1 nogil:
    """Some literal of a clause lowers its sum, and so raises that of the opposite inequality."""
    return list_raising(space.merged, not inequality.negate, space.lits)


cdef int take_conditions(Cnf* cnf, Row* row) except -1 nogil:
    """A part whose one weight is the row's whole excess is a condition in disguise: without it, the row holds."""
    cdef Integer excess = row.total - row.bound, bound = row.bound
    cdef Part* part
    cdef size_t i, given = cnf.guard.size()
    for i in range(row.parts.size()):
        if row.terms[row.parts[i].first].weight == excess:
            bound = bound - excess
    if bound == row.bound:
        return 0
    for i in range(row.parts.size()):
        part = &row.parts[i]
        # Forbidding some terms of an exactly-one part, under a guard, would lose what its least weight propagates.
        if part.is_exactly_one and row.terms[part.first].weight != excess and bound < row.terms[part.end - 1].weight:
            return 0
    for i in range(row.parts.size()):
        part = &row.parts[i]
        if row.terms[part.first].weight == excess:
            cnf.guard.push_back(-some_term(cnf, row, part, False))
            part.first = part.end
            if row.history:
                push_term(row.history.conditions, -cnf.guard.back(), excess)
                row.history.conditions.back().link = part.begin
    row.bound = bound
    if row.history:
        record_stage(row, integer(1), False)
    if is_impossible(row):
        return 0
    shorten_guard(cnf, given)
    for i in range(row.parts.size()):
        part = &row.parts[i]
        while part.end > part.first and row.terms[part.end - 1].weight > row.bound:
            part.end -= 1
            require(cnf, -row.terms[part.end].lit, 0, 0)
    return tighten(row)


cdef int encode_settled(Workspace* space, Policy policy) except -1 nogil:
    cdef Cnf* cnf = space.cnf
    cdef Row* row = &space.row
    cdef Shape shape = shape_of_parts(row)
    if shape == TRIVIAL:
        return 0
    if shape == IMPOSSIBLE:
        return require(cnf, 0, 0, 0)
    if shape == CLAUSE:
        list_parts(space, -1)
        return require_all(cnf, space.lits)
    # A proof needs the at-most-one as an inequality, which the row is only if its weights are equal.
    if shape == GROUP and not policy.kernel.method.takes_at_most_one and (not cnf.is_certified or is_cardinality(row)):
        list_parts(space, 1)
        return at_most_one(cnf, space.lits)
    cnf.method = policy.kernel.method.name
    follow_common_order(cnf, row)
    assert is_settled(row)
    return policy.kernel.method.inequality(cnf, row)


cdef int list_parts(Workspace* space, int32_t sign) except -1 nogil:
    """For each part, `sign` times a literal that is true if it adds to the sum."""
    cdef Cnf* cnf = space.cnf
    cdef size_t part, first
    space.lits.clear()
    for part in range(space.row.parts.size()):
        space.lits.push_back(sign * some_term(cnf, &space.row, &space.row.parts[part], False))
    if cnf.is_certified:
        first = cnf.trace.terms.size()
        for part in range(space.row.parts.size()):
            note_term(&cnf.trace, sign * space.lits[part], integer(1), space.row.parts[part].begin)
        note(&cnf.trace, RESTATED, 0, first, cnf.trace.terms.size(), integer(0))
    return 0


cdef int groups_add_nothing(Workspace* space) except -1 nogil:
    """Whether the clause propagates all that it and the groups imply: each group that it meets twice is inside it."""
    cdef size_t i
    partition(space.row.known, space.merged.data(), space.merged.size())
    for i in range(space.row.known.shares.size()):
        if is_chain(space.row.known, space.row.known.shares[i].group):
            return False
        if space.row.known.shares[i].end - space.row.known.shares[i].first != group_size(
            space.row.known, space.row.known.shares[i].group
        ):
            return False
    for i in range(space.row.known.claimed.size()):
        if space.row.known.claimed[i].lit != space.lits[space.row.known.claimed[i].term]:
            return False
    return True
