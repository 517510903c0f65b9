"""From a constraint as written to the inequalities that encodings take: comparators, conditions, trivial cases."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from .cnf cimport Cnf, define_all_of, new_var, require, require_all
from .integer cimport Integer, Term, integer
from .normalise cimport (
    CLAUSE, GROUP, IMPOSSIBLE, TRIVIAL, Inequality, Part, Row, Shape, coarsen, group_size, is_cardinality, is_chain,
    is_impossible, list_raising, merge_terms, normalise, partition, settle, shape_of_parts, shape_of_sum, some_term,
    split_row, tighten, weight,
)
from .rows cimport EQUAL, UNEQUAL, Header

from pbenc._core import tuning

# from amo.pxi: at_most_one
# from checks.pxi: is_settled
# from engine.pxd: Task
# from order.pxi: follow_common_order

cdef size_t MAX_GUARD = tuning.MAX_GUARD
cdef size_t MAX_SUBSET_PARTS = tuning.MAX_SUBSET_PARTS
cdef int64_t MAX_SUBSET_BOUND = tuning.MAX_SUBSET_BOUND


cdef int encode_constraint(Task* task, Term* terms, Header* header, size_t index) except -1 nogil:
    cdef Cnf* cnf = task.cnf
    cdef size_t i, count
    cdef bint has_conditions = header.iff or header.conditions < header.end
    task.bound = header.bound
    merge_terms(terms + header.first, header.conditions - header.first, task.merged, &task.bound)
    split_row(index, header.op, task.bound, header.iff, cnf.is_exact and has_conditions, task.inequalities)
    task.row.written = terms + header.first
    cnf.method = NULL
    cnf.guard.clear()
    for i in range(header.conditions, header.end):
        cnf.guard.push_back(-terms[i].lit)
    if task.merged.size() > MAX_GUARD:
        shorten_guard(cnf, 0)
    i = 0
    while i < task.inequalities.size():
        count = 1
        while i + count < task.inequalities.size() and task.inequalities[i + count].truth == task.inequalities[i].truth:
            count += 1
        encode_comparison(task, &task.inequalities[i], count)
        i += count
    cnf.guard.clear()
    return 0


cdef int shorten_guard(Cnf* cnf, size_t kept) except -1 nogil:
    """Replace many conditions, after the first `kept`, with one variable that they imply."""
    cdef int32_t active
    if cnf.guard.size() > kept + MAX_GUARD:
        active = new_var(cnf)
        cnf.guard.push_back(active)
        define_all_of(cnf, cnf.guard.data() + kept, cnf.guard.size() - kept)
        cnf.guard.resize(kept)
        cnf.guard.push_back(-active)
    return 0


cdef int encode_comparison(Task* task, Inequality* inequalities, size_t count) except -1 nogil:
    if inequalities.truth:
        task.cnf.guard.push_back(-inequalities.truth)
    if inequalities.op == EQUAL:
        encode_equality(task, inequalities)
    elif inequalities.op == UNEQUAL:
        encode_difference(task, inequalities, count)
    else:
        encode_inequality(task, inequalities)
    if inequalities.truth:
        task.cnf.guard.pop_back()
    return 0


cdef int can_equal(Task* task) except -1 nogil:
    """A cheap necessary condition. Leaves the `<=` direction in `task.row`."""
    normalise(&task.row, task.merged, True, task.bound)
    if task.row.can_equal:
        normalise(&task.row, task.merged, False, task.bound)
    return task.row.can_equal and can_reach_bound(&task.row)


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


cdef int encode_equality(Task* task, Inequality* directions) except -1 nogil:
    cdef Row* row = &task.row
    cdef const char* earlier = task.cnf.method
    if not can_equal(task):
        return require(task.cnf, 0, 0, 0)
    if task.method.equality != NULL and row.parts.size() > 2 and row.bound < row.total and not row.bound.is_one():
        task.cnf.method = task.method.name
        follow_common_order(task.cnf, row)
        if task.method.equality(task.cnf, row):
            return 0
        task.cnf.method = earlier
    encode_inequality(task, &directions[0])
    return encode_inequality(task, &directions[1])


cdef int forbid_pairs(Task* task) except -1 nogil:
    """For two terms: a clause against each assignment that meets the bound, as in the usual clauses of a parity."""
    cdef Term* a = &task.merged[0]
    cdef Term* b = &task.merged[1]
    cdef Integer zero
    cdef int values
    for values in range(4):
        if (a.weight if values & 1 else zero) + (b.weight if values & 2 else zero) == task.bound:
            require(task.cnf, -a.lit if values & 1 else a.lit, -b.lit if values & 2 else b.lit, 0)
    return 0


cdef int encode_difference(Task* task, Inequality* inequalities, size_t count) except -1 nogil:
    """The last two inequalities are the sum below the bound and above it."""
    cdef vector[int32_t] conditions
    cdef size_t i
    if not can_equal(task):
        return 0
    if task.merged.size() == 2:
        return forbid_pairs(task)
    # At an end of the sum's range, only one side is left.
    if task.row.bound.is_zero():
        return encode_inequality(task, &inequalities[count - 1])
    normalise(&task.row, task.merged, True, task.bound)
    if task.row.bound.is_zero():
        return encode_inequality(task, &inequalities[count - 2])
    cdef int32_t below = new_var(task.cnf)
    for i in range(count):
        if inequalities[i].defines_side:
            conditions.swap(task.cnf.guard)
        task.cnf.guard.push_back(-inequalities[i].side * below)
        encode_inequality(task, &inequalities[i])
        task.cnf.guard.pop_back()
        if inequalities[i].defines_side:
            conditions.swap(task.cnf.guard)
    return 0


cdef int encode_inequality(Task* task, Inequality* inequality) except -1 nogil:
    cdef Cnf* cnf = task.cnf
    cdef Row* row = &task.row
    cdef size_t given = cnf.guard.size()
    if shape_of_sum(task.merged, inequality) == CLAUSE:
        list_clause(task, inequality)
        if task.keep_clauses and task.method.chooses or groups_add_nothing(task):
            return require_all(cnf, task.lits)
        if task.keep_clauses:
            # The groups may rest on this clause. A named encoding adds what it promises to propagate with them.
            require_all(cnf, task.lits)
    normalise(row, task.merged, inequality.negate, inequality.bound)
    if is_impossible(row):
        return require(cnf, 0, 0, 0)
    tighten(row)
    if task.resolution:
        coarsen(row, task.resolution)
    settle(cnf, row, False)
    if task.method.chooses and row.parts.size() > 2:
        take_conditions(cnf, row)
    encode_settled(task)
    cnf.guard.resize(given)
    return 0


cdef inline int list_clause(Task* task, Inequality* inequality) except -1 nogil:
    """Some literal of a clause lowers its sum, and so raises that of the opposite inequality."""
    return list_raising(task.merged, not inequality.negate, task.lits)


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
        if part.exact and row.terms[part.first].weight != excess and bound < row.terms[part.end - 1].weight:
            return 0
    for i in range(row.parts.size()):
        part = &row.parts[i]
        if row.terms[part.first].weight == excess:
            cnf.guard.push_back(-some_term(cnf, row, part, False))
            part.first = part.end
    row.bound = bound
    if is_impossible(row):
        return 0
    shorten_guard(cnf, given)
    for i in range(row.parts.size()):
        part = &row.parts[i]
        while part.end > part.first and row.terms[part.end - 1].weight > row.bound:
            part.end -= 1
            require(cnf, -row.terms[part.end].lit, 0, 0)
    return tighten(row)


cdef int encode_settled(Task* task) except -1 nogil:
    cdef Cnf* cnf = task.cnf
    cdef Row* row = &task.row
    cdef Shape shape = shape_of_parts(row)
    if shape == TRIVIAL:
        return 0
    if shape == IMPOSSIBLE:
        return require(cnf, 0, 0, 0)
    if shape == CLAUSE:
        list_parts(task, -1)
        return require_all(cnf, task.lits)
    if shape == GROUP and not task.method.takes_at_most_one:
        list_parts(task, 1)
        return at_most_one(cnf, task.lits)
    cnf.method = task.method.name
    follow_common_order(cnf, row)
    assert is_settled(row)
    return task.method.inequality(cnf, row)


cdef int list_parts(Task* task, int32_t sign) except -1 nogil:
    """For each part, `sign` times a literal that is true if it adds to the sum."""
    cdef size_t part
    task.lits.clear()
    for part in range(task.row.parts.size()):
        task.lits.push_back(sign * some_term(task.cnf, &task.row, &task.row.parts[part], False))
    return 0


cdef int groups_add_nothing(Task* task) except -1 nogil:
    """Whether the clause propagates all that it and the groups imply: each group that it meets twice is inside it."""
    cdef size_t i
    partition(task.row.known, task.merged.data(), task.merged.size())
    for i in range(task.row.known.shares.size()):
        if is_chain(task.row.known, task.row.known.shares[i].group):
            return False
        if task.row.known.shares[i].end - task.row.known.shares[i].first != group_size(
            task.row.known, task.row.known.shares[i].group
        ):
            return False
    for i in range(task.row.known.claimed.size()):
        if task.row.known.claimed[i].lit != task.lits[task.row.known.claimed[i].term]:
            return False
    return True
