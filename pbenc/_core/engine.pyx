"""The state of one formula (clauses, ids and groups), changed in calls that can be undone.

A call is `begin`, `claim` for the caller's literals, any number of additions, and `commit` or `undo`.
"""

cimport cython
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.stdint cimport INT32_MAX, int64_t
from libc.stdlib cimport realloc
from libcpp.algorithm cimport sort, upper_bound

from .cnf cimport (
    clear_table, define, define_all, lift_budget, make_room, mark, new_var, refuse_size, roll_back, set_budget,
)
from .integer cimport variable
from .normalise cimport AT_MOST_ONE, CHAIN, EXACTLY_ONE, MINOR_CHAIN, forget, normalise, remember
from .rows cimport EQUAL, Header, as_list, as_literal

from pbenc._core import tuning
from pbenc.errors import InvalidConstraintError, VariableClashError

# from amo.pxi: at_most_one
# from checks.pxi: are_well_formed
# from constraint.pxi: encode_constraint
# from known.pxi: groups_of, is_known
# from learning.pxi: NO_GROUP, list_group
# from ledger.pxi: Charge, Ledger

cdef size_t MAX_CACHE_WORDS = tuning.MAX_CACHE_WORDS
cdef size_t SPARE_INTS = tuning.SPARE_INTS
cdef size_t MIN_TERMS_WITHOUT_GIL = tuning.MIN_TERMS_WITHOUT_GIL
cdef object UNLIMITED = 2**50
cdef Witness NOBODY = Witness()

include "checks.pxi"
include "amo.pxi"
include "order.pxi"
include "subset_sums.pxi"
include "learning.pxi"
include "constraint.pxi"
include "known.pxi"
include "ledger.pxi"
include "feed.pxi"


cdef class Kernel:
    """The handle by which the table of encodings refers to compiled functions."""

    def __init__(self):
        raise TypeError("kernels are made by the core")

    @property
    def name(self):
        return self.method.name.decode()


cdef Kernel make_kernel(Method method):
    cdef Kernel kernel = Kernel.__new__(Kernel)
    kernel.method = method
    return kernel


@cython.final
cdef class Policy:
    def __cinit__(self, Kernel kernel not None, max_clauses, bint learns=False, *, bint keeps_clauses=False,
                  int64_t resolution=0, double clauses_per_bit=INT32_MAX, double problem_bits=0):
        self.kernel, self.max_clauses = kernel, max_clauses
        self.learns, self.keeps_clauses, self.resolution = learns, keeps_clauses, resolution
        # No formula comes near 2^50 clauses, and the work that so many allow still fits 64 bits.
        self.budget = Budget(min(max_clauses, UNLIMITED), not kernel.method.chooses, clauses_per_bit, problem_bits)


cdef class Engine:
    def __cinit__(self, ClauseBuffer clauses not None, bint parsimonious):
        self.clauses = clauses
        self.cnf = self.space.cnf = clauses.cnf
        self.cnf.is_parsimonious = parsimonious
        self.space.row.known = self.space.opposite.known = &self.known
        self.space.row.history = self.space.opposite.history = NULL
        self.witness, self.space.witness = NOBODY, <void*>NOBODY

    def certify(self, Witness prover not None):
        """From now on, it derives the clauses of each row and group. Rows then have neither conditions nor `!=`."""
        self.witness, self.space.witness = prover, <void*>prover
        self.cnf.is_certified, self.space.row.history = True, &self.space.history

    cdef int begin(self, int32_t top, occupied) except -1:
        """Start a call in which new ids are above `top` and outside the sorted `occupied` ranges, if any."""
        if self.in_call:
            raise RuntimeError("this Encoder is in the middle of a call; give each thread its own")
        self.enter()
        self.cnf.blocked.clear()
        for first, last in occupied or ():
            if first <= INT32_MAX and last >= max(first, 1):
                self.cnf.blocked.push_back(IdRange(max(first, 1), min(last, INT32_MAX)))
        self.cnf.role_changes.clear()
        self.start, self.groups_at_start = mark(self.cnf), self.known.groups.size()
        self.cnf.top = self.callers_top = max(self.cnf.top, top)
        self.cnf.last_free = self.recorded = 0
        self.in_call = True
        return 0

    cdef void forget_earlier_rows(self) noexcept:
        """Later ones rely neither on their groups nor on their auxiliaries."""
        forget(&self.known, 0)
        clear_table(&self.cnf.helpers)
        clear_table(&self.cnf.cache)

    cdef int enter(self) except -1:
        self.clauses.check_idle()
        self.clauses.own_data()
        self.cnf.guard.clear()
        lift_budget(self.cnf)
        return 0

    cdef bint is_issued(self, int32_t var) noexcept:
        cdef IdRange last = IdRange(var, INT32_MAX)
        cdef size_t after = upper_bound(self.issued.begin(), self.issued.end(), last) - self.issued.begin()
        return after > 0 and var <= self.issued[after - 1].second

    cpdef check(self, Rows rows):
        """That the rows name no auxiliary variable."""
        cdef size_t i
        if not self.issued.empty() and rows.top >= self.issued[0].first:
            for i in range(rows.terms.size()):
                check_not_issued(self, variable(rows.terms[i].lit))
            for i in range(rows.headers.size()):
                check_not_issued(self, variable(rows.headers[i].iff))

    cpdef claim(self, Rows rows):
        """Check the rows, and keep new ids above theirs."""
        self.check(rows)
        self.cnf.top = self.callers_top = max(self.cnf.top, rows.top)

    def new_vars(self, int64_t count, int32_t above=0):
        """Ids for the caller, which are no auxiliaries."""
        self.recorded = self.new_auxiliaries()
        self.record_auxiliaries()
        self.cnf.top = max(self.cnf.top, above)
        ids = [new_var(self.cnf) for _ in range(count)]
        self.callers_top = self.cnf.top
        return ids

    @property
    def added(self):
        """The auxiliary variables and the clauses of this call so far."""
        return self.new_auxiliaries(), self.new_clauses()

    cdef int64_t new_clauses(self) noexcept:
        return self.cnf.count - self.start.count

    cdef int64_t new_auxiliaries(self) noexcept:
        cdef int64_t variables = self.recorded + self.cnf.top - self.callers_top
        cdef int32_t seen = self.callers_top
        cdef size_t i
        for i in range(self.cnf.blocked.size()):
            if seen < self.cnf.blocked[i].second <= self.cnf.top:
                variables -= self.cnf.blocked[i].second - max(seen, self.cnf.blocked[i].first - 1)
                seen = self.cnf.blocked[i].second
        return variables

    cdef int commit(self, bint keep_clauses) except -1:
        assert self.in_call and self.cnf.guard.empty()
        self.record_auxiliaries()
        if not keep_clauses:
            self.clear()
        self.in_call = False
        return 0

    cdef int undo(self, bint keep_ids) except -1:
        """Forget the call. If some of its clauses are beyond recall, `keep_ids` stops their ids being reused."""
        cdef int32_t top = self.cnf.top
        if not self.in_call:
            return 0
        if keep_ids:
            self.record_auxiliaries()
        else:
            while not self.issued.empty() and self.issued.back().first > self.start.top:
                self.issued.pop_back()
            if not self.issued.empty():
                self.issued.back().second = min(self.issued.back().second, self.start.top)
        roll_back(self.cnf, self.start)
        forget(&self.known, self.groups_at_start)
        if keep_ids:
            self.cnf.top = top
        shrink(self.cnf)
        self.in_call = False
        return 0

    cdef int clear(self) except -1:
        """Drop the clauses, which have been delivered."""
        self.enter()
        self.cnf.size = self.cnf.count = self.cnf.checkpoint = self.start.size = self.start.count = 0
        shrink(self.cnf)
        return 0

    cdef int record_auxiliaries(self) except -1:
        cdef int32_t last, done = self.callers_top
        cdef size_t i
        for i in range(self.cnf.blocked.size() + 1):
            last = self.cnf.top if i == self.cnf.blocked.size() else min(self.cnf.top, self.cnf.blocked[i].first - 1)
            if last > done:
                if not self.issued.empty() and self.issued.back().second == done:
                    self.issued.back().second = last
                else:
                    self.issued.push_back(IdRange(done + 1, last))
            if i < self.cnf.blocked.size():
                done = max(done, self.cnf.blocked[i].second)
        self.callers_top = self.cnf.top
        return 0

    def add_clauses(self, Rows rows not None):
        """Emit the literals of each row as they are."""
        cdef size_t index
        self.enter()
        for index in range(rows.headers.size()):
            self.read_literals(rows, index)
            define_all(self.cnf, self.space.lits)

    def read_clause(self, lits, ClauseBuffer into not None):
        """Append the caller's clause to the buffer, or raise and append nothing. Returns the buffer's highest id."""
        into.own_data()
        if type(lits) is list and read_quickly(self, lits, into.cnf):
            return into.cnf.top
        cdef list items = as_list(lits, "lits")
        cdef Py_ssize_t i
        cdef int32_t top = 0
        # Reading a literal may run the caller's code, and that may come back here.
        cdef vector[int32_t] clause
        clause.reserve(len(items))
        for i, item in enumerate(items):
            clause.push_back(as_literal(item, "lits", i))
            top = max(top, variable(clause.back()))
            if not self.issued.empty():
                check_not_issued(self, variable(clause.back()))
        into.own_data()
        define_all(into.cnf, clause)
        into.cnf.top = max(into.cnf.top, top)
        return into.cnf.top

    def read_clauses(self, clauses, ClauseBuffer into not None, int32_t top):
        """Likewise for each of an iterable, into a buffer with ids up to `top`. An error leaves some in it."""
        cdef Py_ssize_t index = 0
        into.cnf.top = top
        for lits in clauses:
            into.own_data()
            if type(lits) is not list or not read_quickly(self, lits, into.cnf):
                try:
                    self.read_clause(lits, into)
                except (TypeError, InvalidConstraintError, VariableClashError) as error:
                    raise type(error)(f"in clause {index}, {error}") from None
            index += 1

    def emit(self, ClauseBuffer clauses not None):
        """Emit the caller's clauses as they are. Their ids must have been claimed."""
        self.enter()
        self.clauses._extend(clauses)

    def add_groups(self, Rows rows not None, bint assume):
        """Remember each row, a plain sum `<= 1` or `== 1`, as a group. Emit its clauses unless `assume`."""
        cdef size_t index, start
        cdef bint is_exactly_one
        self.enter()
        for index in range(rows.headers.size()):
            self.read_literals(rows, index)
            is_exactly_one = rows.headers[index].op == EQUAL
            if not assume:
                start = self.cnf.size
                at_most_one(self.cnf, self.space.lits)
                if is_exactly_one:
                    define_all(self.cnf, self.space.lits)
                self.witness.see_group(self.cnf, start, self.space.lits)
            self.remember_literals(EXACTLY_ONE if is_exactly_one else AT_MOST_ONE)

    def add_chains(self, Rows rows not None, bint assume, bint minor=False):
        """Remember the literals of each row as a chain. Emit its clauses unless `assume`."""
        cdef size_t index, i
        self.enter()
        for index in range(rows.headers.size()):
            self.read_literals(rows, index)
            if not assume:
                for i in range(1, self.space.lits.size()):
                    define(self.cnf, -self.space.lits[i], self.space.lits[i - 1], 0)
            self.remember_literals(MINOR_CHAIN if minor else CHAIN)

    cdef int read_literals(self, Rows rows, size_t index) except -1:
        cdef Header* header = rows.header(index)
        cdef size_t i
        self.space.lits.clear()
        for i in range(header.first, header.conditions):
            self.space.lits.push_back(rows.terms[i].lit)
        return 0

    cdef int remember_literals(self, Kind kind) except -1:
        # With a variable twice, it fixes variables instead of relating them, and is of no use to a row.
        cdef vector[int32_t]* variables = &self.space.row.scratch
        cdef size_t i
        variables.clear()
        for i in range(self.space.lits.size()):
            variables.push_back(variable(self.space.lits[i]))
        sort(variables.begin(), variables.end())
        for i in range(1, variables.size()):
            if variables[0][i] == variables[0][i - 1]:
                return 0
        if variables.size() > 1 and not is_known(&self.known, self.space.lits, kind):
            remember(&self.known, self.space.lits, kind)
        return 0

    def known_about(self, list seeds not None, int64_t literals):
        """The groups and the chains that the variables of these rows are in, up to so many literals."""
        cdef Rows rows = Rows()
        if not self.known.groups.empty():
            for each in seeds:
                rows.extend(each)
        return groups_of(&self.known, rows, literals)

    cpdef str add(self, Rows rows, Py_ssize_t index, Policy policy):
        """Encode one row and return the name of the encoding that ran. Emits nothing if it raises."""
        cdef int kind
        rows.header(index)
        self.enter()
        add_row(self, rows, index, policy)
        if policy.learns and self.cnf.method == NULL:
            kind = list_group(&self.space)
            if kind != NO_GROUP:
                self.remember_literals(<Kind>kind)
        return self.cnf.method.decode("ascii") if self.cnf.method else "direct"

    def measure(self, Rows rows not None, Py_ssize_t index, Policy policy not None):
        """The clauses that `add` would emit."""
        cdef Mark before = mark(self.cnf)
        rows.header(index)
        self.enter()
        self.cnf.is_certified, self.space.witness = False, <void*>NOBODY  # a proof cannot be rolled back
        try:
            add_row(self, rows, index, policy)
        finally:
            self.cnf.is_certified, self.space.witness = self.witness is not NOBODY, <void*>self.witness
        clauses = self.cnf.count - before.count
        roll_back(self.cnf, before)
        return clauses

    def add_rows(self, Rows rows not None, bytes skip not None, size_t start, size_t end, Policy policy not None, *,
                 size_t room, Ledger ledger):
        """Encode the rows from `start` to `end`, except those to skip, until about `room` ints have been written.

        `cursor` is then the next row, or after an error the row that failed. A ledger is charged for each row.
        """
        cdef size_t full = self.cnf.size + room
        cdef const char* skipped = skip
        cdef Charge charge
        if min(<size_t>len(skip), rows.headers.size()) < end:
            raise IndexError("there are not so many rows and flags")
        self.enter()
        self.cursor = start
        while self.cursor < end and self.cnf.size < full:
            if not skipped[self.cursor]:
                charge = Charge(self.cursor, NULL, -self.new_auxiliaries(), -self.cnf.count)
                add_row(self, rows, self.cursor, policy)
                if ledger is not None:
                    charge.encoding = self.cnf.method
                    charge.variables += self.new_auxiliaries()
                    charge.clauses += self.cnf.count
                    ledger.charges.push_back(charge)
            self.cursor += 1


cdef int read_quickly(Engine engine, list lits, Cnf* cnf) except -1:
    """Returns 0, having appended nothing, unless all are plain literals of the caller's."""
    cdef Py_ssize_t i, size = len(lits)
    cdef long long lit
    cdef int overflow
    cdef int32_t top = cnf.top, first_issued = INT32_MAX if engine.issued.empty() else engine.issued[0].first
    if cnf.size + size + 1 > cnf.checkpoint:
        make_room(cnf, size + 1)
    if len(lits) != size:  # a signal's handler has changed it
        return 0
    for i in range(size):
        if type(lits[i]) is not int:
            return 0
        lit = PyLong_AsLongLongAndOverflow(lits[i], &overflow)
        if overflow or lit == 0 or not -INT32_MAX <= lit <= INT32_MAX:
            return 0
        if variable(lit) >= first_issued and engine.is_issued(variable(lit)):
            return 0
        cnf.data[cnf.size + i], top = lit, max(top, variable(lit))
    cnf.data[cnf.size + size] = 0
    cnf.size, cnf.count, cnf.top = cnf.size + size + 1, cnf.count + 1, top
    return 1


cdef int add_row(Engine engine, Rows rows, size_t index, Policy policy) except -1:
    cdef Cnf* cnf = engine.cnf
    cdef Header* header = &rows.headers[index]
    if cnf.cache.words.size() > MAX_CACHE_WORDS:
        clear_table(&cnf.cache)
    cdef Mark before = mark(cnf)
    set_budget(cnf, policy.budget)
    (<Witness>engine.space.witness).select(rows)
    normalise(&engine.space.normalised, rows.terms.data(), header, index, cnf.is_parsimonious)
    engine.clauses.busy = True
    try:
        if rows.has_large or header.end - header.first < MIN_TERMS_WITHOUT_GIL:
            encode_constraint(&engine.space, policy)
        else:
            with nogil:
                encode_constraint(&engine.space, policy)
        assert are_well_formed(cnf, before)
        if cnf.count > cnf.max_count:
            refuse_size()
    except BaseException:
        roll_back(cnf, before)
        shrink(cnf)
        raise
    finally:
        engine.clauses.busy = False
    return 0


cdef void shrink(Cnf* cnf) noexcept:
    """Give back the memory of clauses that are gone."""
    cdef void* smaller
    if cnf.capacity > 2 * (cnf.size + SPARE_INTS):
        smaller = realloc(cnf.data, (cnf.size + SPARE_INTS) * sizeof(int32_t))
        if smaller != NULL:
            cnf.data, cnf.capacity, cnf.checkpoint = <int32_t*>smaller, cnf.size + SPARE_INTS, 0


cdef int check_not_issued(Engine engine, int32_t var) except -1:
    if engine.is_issued(var):
        raise VariableClashError(
            f"variable {var} was already issued as an auxiliary of an earlier constraint; reserve your ids first "
            "with top_id= or vpool=, or take them from new_var()"
        )
    return 0
