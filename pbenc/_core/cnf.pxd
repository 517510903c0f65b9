from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .proofs.trace cimport COMMANDER, PREFIX, Trace, note_any_of

ctypedef pair[int32_t, int32_t] IdRange


cdef struct Entry:
    uint64_t digest
    size_t first  # its key and then its content are in Table.words from here
    int32_t key_size
    int32_t size  # of the content
    int32_t older  # the next entry in the same bucket, or -1


# A map between lists of ints that only grows at its end, so that it can be rolled back.
cdef cppclass Table:
    vector[Entry] entries
    vector[int32_t] words
    vector[int32_t] buckets
    size_t dropped  # entries that were cleared away before these


cdef struct Mark:
    size_t size
    int64_t count
    int32_t top
    size_t helpers
    size_t cache
    size_t role_changes
    size_t traced_terms
    size_t notes


# What the encoding of one row may take.
cdef struct Budget:
    int64_t clauses
    bint is_strict  # otherwise that is only a preference
    double clauses_per_bit  # the row's share of a problem's budget
    double problem_bits  # of all the weighted rows that are encoded together, or 0


# The formula under construction: all that an encoding may touch.
cdef cppclass Cnf:
    int32_t* data  # zero-terminated clauses
    size_t size
    size_t capacity
    size_t checkpoint  # writing past it calls make_room, which also polls
    int64_t count

    int32_t top
    int32_t last_free  # ids up to here are known not to be blocked
    vector[IdRange] blocked  # sorted by start

    vector[int32_t] guard  # the negated conditions, added to each clause that restricts the inputs
    int64_t max_count  # passing it is an error
    int64_t preferred_count  # `auto` stays under it if it can
    Budget budget  # which those two follow from
    int64_t work
    int64_t next_poll
    int64_t max_work
    bint is_parsimonious  # every auxiliary is defined in both directions
    bint is_certified  # a proof derives every clause, from what the encodings note in `trace`
    Trace trace
    const char* method  # the encoding that ran, or NULL if a few clauses were enough

    Table helpers  # members -> variable, roles
    vector[pair[int32_t, int]] role_changes  # undo log: a helper and its earlier roles
    Table cache  # what earlier rows built, for later ones to share; it may be cleared between rows


cdef int make_room(Cnf* cnf, size_t extra) except -1 nogil
cdef int poll(Cnf* cnf) except -1 nogil
cdef int skip_blocked(Cnf* cnf) except -1 nogil
cdef int refuse_size() except -1 nogil
cdef int refuse_width() except -1 nogil
cdef void set_budget(Cnf* cnf, Budget budget) noexcept nogil
cdef void lift_budget(Cnf* cnf) noexcept nogil
cdef Mark mark(Cnf* cnf) noexcept nogil
cdef void roll_back(Cnf* cnf, Mark start) noexcept nogil
cdef int write_clause(Cnf* cnf, const int32_t* lits, size_t size, bint guarded) except -1 nogil


cdef inline int32_t new_var(Cnf* cnf) except 0 nogil:
    if cnf.top >= cnf.last_free:
        skip_blocked(cnf)
    cnf.top += 1
    return cnf.top


cdef inline int spend(Cnf* cnf, int64_t steps) except -1 nogil:
    """Account for work that emits no clause, so that it too can be interrupted and refused."""
    cnf.work += steps
    if cnf.work > cnf.next_poll:
        poll(cnf)
    return 0


# A literal 0 is left out of a clause: it stands for a true premise or a false conclusion.

cdef inline int define4(Cnf* cnf, int32_t a, int32_t b, int32_t c, int32_t d) except -1 nogil:
    if cnf.size + 5 > cnf.checkpoint:
        make_room(cnf, 5)
    cdef int32_t* out = cnf.data + cnf.size
    out[0] = a
    out += a != 0
    out[0] = b
    out += b != 0
    out[0] = c
    out += c != 0
    out[0] = d
    out += d != 0
    out[0] = 0
    cnf.size = out + 1 - cnf.data
    cnf.count += 1
    return 0


cdef inline int define(Cnf* cnf, int32_t a, int32_t b, int32_t c) except -1 nogil:
    """A clause that only defines auxiliary variables, and so holds whatever the conditions."""
    return define4(cnf, a, b, c, 0)


cdef inline int require(Cnf* cnf, int32_t a, int32_t b, int32_t c) except -1 nogil:
    """A clause that restricts the inputs, and so holds only under the conditions."""
    if cnf.guard.empty():
        return define4(cnf, a, b, c, 0)
    cdef int32_t[3] lits = [a, b, c]
    return write_clause(cnf, lits, 3, True)


cdef inline int define_all(Cnf* cnf, vector[int32_t]& lits) except -1 nogil:
    return write_clause(cnf, lits.data(), lits.size(), False)


cdef inline int define_down(Cnf* cnf, int32_t lit, const int32_t* causes, size_t size, size_t step) except -1 nogil:
    """For a commander of causes[0:size:step]. In a parsimonious formula, it implies one of them."""
    cdef vector[int32_t] clause
    cdef size_t i = 0
    if cnf.is_certified:
        note_any_of(&cnf.trace, COMMANDER, lit, causes, size, step)
    if cnf.is_parsimonious:
        while i < size:
            clause.push_back(causes[i])
            i += step
        clause.push_back(-lit)
        define_all(cnf, clause)
    return 0


cdef inline int define_all_of(Cnf* cnf, const int32_t* clause, size_t size) except -1 nogil:
    """The last literal is true if all the others are false, and in a parsimonious formula only then."""
    cdef size_t i
    if cnf.is_certified:
        note_any_of(&cnf.trace, PREFIX, -clause[size - 1], clause, size - 1, 1)
    if cnf.is_parsimonious:
        for i in range(size - 1):
            define(cnf, -clause[size - 1], -clause[i], 0)
    return write_clause(cnf, clause, size, False)


cdef inline int require_all(Cnf* cnf, vector[int32_t]& lits) except -1 nogil:
    return write_clause(cnf, lits.data(), lits.size(), True)


# table.pxi

# The first word of a cache entry's key.
cdef enum:
    COUNT_KEY
    DIAGRAM_KEY
    ADDER_KEY
    WINDOW_KEY
    RUN_KEY
    FAMILY_KEY
    RANK_KEY

cdef int32_t find_entry(Table* table, vector[int32_t]& key) noexcept nogil
cdef int32_t older_entry(Table* table, int32_t index) noexcept nogil
cdef int32_t add_entry(Table* table, vector[int32_t]& key, const int32_t* words, size_t size) except -1 nogil
cdef void clear_table(Table* table) noexcept nogil


cdef inline int32_t* content(Table* table, int32_t index) noexcept nogil:
    """The pointer lasts until the next entry is added."""
    return table.words.data() + table.entries[index].first + table.entries[index].key_size


# helpers.pxi

# What the clauses emitted so far say about a helper y for the set S.
cdef enum:
    UP = 1  # x -> y for each x in S
    DOWN = 2  # y -> some x in S
    EXCLUDES = 4  # y -> no other literal of the group (emitted by the caller)
    COVERS = 8  # no other literal of an exactly-one group -> y (emitted by the caller)

cdef int32_t helper(Cnf* cnf, vector[int32_t]& members, int roles, int* new_roles) except 0 nogil


cdef inline int32_t any_of(Cnf* cnf, vector[int32_t]& members) except 0 nogil:
    cdef int new_roles
    return members[0] if members.size() == 1 else helper(cnf, members, UP, &new_roles)
