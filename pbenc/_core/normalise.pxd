from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .cnf cimport Cnf
from .integer cimport Integer, Term
from .rows cimport Header, Rows


cdef enum Shape:
    TRIVIAL  # it always holds
    IMPOSSIBLE
    CLAUSE  # not all of its literals are true
    ALL_FALSE  # none is
    GROUP  # at most one is
    WEIGHTED
    NO_SHAPE  # an exception was raised


# splitting.pxi

# Where an inequality of `!=` holds: the sign with which the variable "the sum is below the bound" is its condition.
cdef enum:
    BELOW = 1
    ABOVE = -1
    EITHER_SIDE = 0  # for any other comparator


# `sum <= bound`, or `sum >= bound` if `negate`, over the terms of its row and under the conditions of that row.
cdef cppclass Inequality:
    size_t source  # the index of that row
    int op  # of the comparison that it is part of
    bint negate
    Integer bound
    int32_t truth  # a further condition: the row's `iff` literal or its negation, or 0
    int side
    bint defines_side  # its side is then its only condition
    # `normalise` adds the rest.
    Shape shape
    Integer excess  # by which it fails at worst
    bint is_plain  # a clause that is emitted as it is under `Policy.keeps_clauses`, so that a group may rest on it


cdef int split_row(
    size_t source, int op, Integer& bound, int32_t iff, bint parsimonious, vector[Inequality]& found
) except -1 nogil


# written.pxi

cdef cppclass Normalised:
    vector[Term] merged  # one non-zero coefficient for each variable
    vector[Inequality] inequalities
    Term* written  # the row's own terms, and from `conditions` to `end` its conditions
    Term* conditions
    Term* end


cdef int normalise(Normalised* row, Term* terms, Header* header, size_t index, bint parsimonious) except -1 nogil
cdef int list_raising(Normalised* row, Inequality* inequality, int32_t sign, vector[int32_t]& lits) except -1 nogil
cdef Shape fold_conditions(
    Normalised* row, Inequality* inequality, vector[Term]& terms, Integer* bound
) except NO_SHAPE nogil


# groups.pxi

cdef enum:
    GROUPS_PER_VARIABLE = 64  # the newest that a row considers, so that its time does not grow with the formula


cdef enum Kind:
    AT_MOST_ONE
    EXACTLY_ONE
    CHAIN  # each literal implies the one before it
    MINOR_CHAIN  # a chain that takes only the terms that nothing else does


cdef struct Group:
    size_t first  # its literals are members[first:end]: sorted, or in the order of a chain
    size_t end
    Kind kind
    int32_t last_hit  # while a row is partitioned: its newest hit, or -1
    int32_t hits


cdef struct Member:
    int32_t lit
    int32_t group
    int64_t older  # the same variable's entry in an older group, or -1


cdef struct Slot:
    int32_t variable  # 0 if free
    int64_t member  # its entry in its newest group, or -1


cdef struct Hit:
    int32_t term
    int32_t place  # in the group
    int32_t lit  # as the group has it
    int32_t older


# Terms of one row that one group takes: claimed[first:end].
cdef struct Share:
    int32_t group
    size_t first
    size_t end


cdef cppclass Groups:
    vector[Group] groups
    vector[Member] members
    vector[Slot] newest  # a hash table with open addressing, which is several times quicker to fill than std's
    size_t variables  # in it

    # The result of `partition`.
    vector[Share] shares
    vector[Hit] claimed
    vector[char] taken  # by term

    vector[Hit] hits
    vector[int32_t] touched
    vector[pair[int64_t, int32_t]] queue


cdef int remember(Groups* known, vector[int32_t]& lits, Kind kind) except -1 nogil
cdef void forget(Groups* known, size_t count) noexcept nogil
cdef int partition(Groups* known, Term* terms, size_t size) except -1 nogil


cdef inline Slot* slot_of(Groups* known, int32_t var) noexcept nogil:
    """The variable's slot, or the free one that it would get. There must be a group."""
    cdef size_t mask = known.newest.size() - 1, at = (<uint64_t>var * 0x9E3779B97F4A7C15ULL >> 32) & mask
    while known.newest[at].variable and known.newest[at].variable != var:
        at = (at + 1) & mask
    return &known.newest[at]


cdef inline size_t group_size(Groups* known, int32_t group) noexcept nogil:
    return known.groups[group].end - known.groups[group].first


cdef inline bint is_chain(Groups* known, int32_t group) noexcept nogil:
    return known.groups[group].kind == CHAIN or known.groups[group].kind == MINOR_CHAIN


# normalise.pyx

# The share of a row that one group or chain takes. Row.terms[begin:stop] rise in weight: zero up to `first`,
# positive up to `end`, and from there too heavy ever to be true. Its value is the largest weight among the true
# terms[first:end].
cdef struct Part:
    size_t begin
    size_t first
    size_t end
    size_t stop
    int32_t group  # -1 for a lone literal, or what comes of a chain
    bint is_exactly_one  # exactly one of terms[begin:stop] is true
    bint has_none  # one term means "none of the others"; its literal is 0 until `settle`
    bint is_chain  # each term implies those before it; otherwise at most one is true
    bint has_stops  # until `settle`, its terms may have an `unless`
    int32_t place  # where its first term was written
    int32_t rank  # by which it is ordered: its place, or that in the order which rows have in common
    int32_t path  # of that term in the tree that presolve chose, or 0; see encodings/tree.pxi


# A row after one step of normalising. See proofs/history.pxi.
cdef cppclass Stage:
    vector[Integer] weights  # by term
    Integer bound
    Integer divisor  # of the weights and the bound before, rounded down
    bint is_saturated  # instead: no part is more than the excess below its largest weight
    vector[Term] conditions  # that replace a part


cdef cppclass History:
    vector[Term] terms  # before `settle`
    vector[Part] parts
    vector[Term] shifts  # the least weight that was taken off a part
    vector[Stage] stages


# The sum over parts <= bound. What an encoding receives has 0 < weight <= bound < total, and its parts in the order of
# their paths, or else of their ranks.
cdef cppclass Row:
    vector[Term] terms
    vector[Part] parts
    vector[Part] spent  # parts left with no positive weight
    Integer bound
    Integer total  # the sum of the parts' largest weights
    Shape shape  # after `saturate`, over one literal for each part
    vector[Term] conditions  # that `take_conditions` found among the parts
    vector[int32_t] forbidden  # literals that are too heavy under those
    Integer offset  # after `make_parts` with no heavy term, the caller's sum is offset + scale * this sum
    Integer scale
    bint can_equal  # false if the sum cannot be exactly the bound
    Groups* known
    History* history  # NULL without a proof
    const Term* written  # by place, for their paths
    vector[int32_t] scratch


cdef int merge_terms(Term* terms, size_t size, vector[Term]& merged, Integer* bound) except -1 nogil
cdef int make_parts(Row* row, vector[Term]& merged, bint negate, Integer& bound) except -1 nogil
cdef int saturate(Row* row) except -1 nogil
cdef int tighten(Row* row) except -1 nogil
cdef int take_conditions(Cnf* cnf, Row* row) except -1 nogil
cdef int coarsen(Row* row, int64_t resolution) except -1 nogil
cdef int settle(Cnf* cnf, Row* row, bint both_ways) except -1 nogil
cdef int32_t some_term(Cnf* cnf, Row* row, Part* part, bint both_ways) except 0 nogil
cdef int32_t run_literal(Cnf* cnf, Row* row, size_t part, size_t first, size_t end) except 0 nogil
cdef int32_t chain_literal(Cnf* cnf, Row* row, size_t part, vector[char]& chosen, bint both_ways) except? -1 nogil
cdef int sort_parts(Row* row) except -1 nogil
cdef void restore_order(Row* row) noexcept nogil
cdef int is_narrow(Row* row) except -1 nogil
cdef int require_narrow(Row* row) except -1 nogil


# shapes.pxi

# What decides the shape of a sum of parts with positive weights. Set `parts` to 0, then include each.
cdef cppclass Spread:
    size_t parts
    Integer least  # of all weights
    Integer second_least  # of those of the other parts
    Integer most
    Integer total  # of the parts' largest weights


cdef inline int include_part(Spread* spread, Integer& lightest, Integer& heaviest) except -1 nogil:
    if spread.parts == 0 or lightest < spread.least:
        spread.second_least = spread.least
        spread.least = lightest
    elif spread.parts == 1 or lightest < spread.second_least:
        spread.second_least = lightest
    if spread.most < heaviest:
        spread.most = heaviest
    spread.total = spread.total + heaviest
    spread.parts += 1
    return 0


cdef Shape shape_of(Spread* spread, Integer& bound) except NO_SHAPE nogil


# witness.pxi

cdef class Witness:
    # Steps that no proof can follow: one variable for many conditions, an equality refuted by its sums, a clause
    # rewritten by groups, and an at-most-one from unequal weights.
    cdef bint follows_shortcuts

    cdef int follows_one_structure(self, Row* row) except -1 nogil
    cdef int select(self, Rows rows) except -1
    cdef int see_inputs(self, Cnf* cnf, Row* row, vector[int32_t]& lits, int32_t sign) except -1 nogil
    cdef int see_clause(self, Cnf* cnf, size_t start, Inequality* inequality) except -1 nogil
    cdef int see_row(self, Cnf* cnf, size_t start, Row* row, Inequality* inequality, bint is_equality) except -1 nogil
    cdef int see_group(self, Cnf* cnf, size_t start, vector[int32_t]& lits) except -1


cdef inline bint is_impossible(Row* row) noexcept nogil:
    return row.bound.is_negative()


cdef inline bint has_tree(Row* row) noexcept nogil:
    return not row.parts.empty() and row.parts[0].path != 0


cdef inline bint is_cardinality(Row* row) noexcept nogil:
    cdef size_t i
    for i in range(row.parts.size()):
        if not row.terms[row.parts[i].end - 1].weight.is_one():
            return False
    return True


# The rest are for narrow rows.

cdef inline int64_t weight(Row* row, size_t term) noexcept nogil:
    return row.terms[term].weight.value()


cdef inline int64_t largest(Row* row, size_t part) noexcept nogil:
    return weight(row, row.parts[part].end - 1)


cdef inline int64_t narrow_total(Row* row) noexcept nogil:
    cdef size_t i
    cdef int64_t total = 0
    for i in range(row.parts.size()):
        total += largest(row, i)
    return total


cdef inline size_t run_end(Row* row, size_t term, size_t end) noexcept nogil:
    """The end of the run of equal weights that starts at `term`."""
    cdef size_t after = term + 1
    while after < end and row.terms[after].weight == row.terms[term].weight:
        after += 1
    return after


cdef inline bint has_one_weight(Row* row, size_t part) noexcept nogil:
    return row.terms[row.parts[part].first].weight == row.terms[row.parts[part].end - 1].weight


cdef inline size_t low_zeros(int64_t number) noexcept nogil:
    cdef size_t zeros = 0
    while not number >> zeros & 1:
        zeros += 1
    return zeros
