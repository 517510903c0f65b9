"""Mixed-integer rounding (MIR) cuts (Marchand and Wolsey, 2001), strengthened by the groups.

A cut is a row that every solution obeys and a fractional point does not.
A row is a sum of parts, each a group or a lone literal. Take a reference weight off each part, and their total off the
bound. With that bound `q * d + f`, the function `a // d * (d - f) + max(0, a % d - f)` rises and is superadditive, so
it can be applied to each part and to the bound. Any references and divisor d give a valid row, in exact integers;
floating point only chooses them.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort, unique
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..integer cimport Integer, Term, integer, variable
from ..normalise cimport WEIGHTED
from ..rows cimport EQUAL, LESS, Header, Rows
from .structure cimport Inequalities, slot

cdef size_t MAX_ROUNDED_CHOICES = 60  # fractional values of a row's parts; each is a divisor to try on all of them
cdef double FRACTION = 1e-6
cdef double MIN_DEPTH = 1e-3
cdef int64_t MAX_TOTAL = 1LL << 59  # of a row, so that nothing overflows


# A weight that a part takes at the point, and to what extent.
cdef struct Choice:
    size_t part
    int64_t weight
    double extent


cdef inline int64_t floor_remainder(int64_t amount, int64_t divisor) noexcept:
    return (amount % divisor + divisor) % divisor


cdef inline int64_t rounded(int64_t amount, int64_t divisor, int64_t rest) noexcept:
    cdef int64_t remainder = floor_remainder(amount, divisor)
    return (amount - remainder) // divisor * (divisor - rest) + max(0, remainder - rest)


@cython.final
cdef class MirSeparator:
    cdef readonly size_t steps
    cdef size_t groups, visits
    cdef vector[size_t] group_of  # by slot: its largest group, from 1
    cdef vector[size_t] visited  # by variable: the visit of a row that last had it
    cdef vector[pair[size_t, size_t]] members  # of the row: its part, and the term
    cdef vector[int64_t] references  # by part
    cdef vector[Choice] choices  # of the parts that have several
    cdef int64_t room  # the bound, less the references
    cdef vector[int64_t] divisors
    cdef int64_t divisor  # the best so far
    cdef double depth  # by which that divisor cuts the point off

    def __cinit__(self, Rows groups not None, int32_t top):
        cdef vector[size_t] sizes = vector[size_t](slot(-max(top, groups.top)) + 1)
        cdef size_t group, i, at, size
        self.groups = groups.headers.size()
        self.group_of.resize(sizes.size())
        self.visited.resize(top + 1)
        for group in range(groups.headers.size()):
            size = groups.headers[group].end - groups.headers[group].first
            for i in range(groups.headers[group].first, groups.headers[group].end):
                at = slot(groups.terms[i].lit)
                if size > sizes[at]:
                    sizes[at], self.group_of[at] = size, group + 1

    def separate(self, Inequalities problem not None, bytes point not None):
        """At most one cut from each weighted row. The point is a double for each variable, after an unused one."""
        cdef Rows rows = problem.rows, found = Rows()
        cdef Header* header
        cdef int64_t heaviest
        cdef size_t row
        if min(len(point) // sizeof(double), self.visited.size()) <= <size_t>rows.top:
            raise IndexError("the rows have another problem's variables")
        for row in range(rows.headers.size()):
            header = &rows.headers[row]
            if problem.shapes[row] == WEIGHTED and problem.length(row) > 1 and not header.bound.is_negative():
                heaviest = rows.terms[header.end - 1].weight.value()
                if heaviest < MAX_TOTAL // <int64_t>problem.length(row) and self.list_members(rows, header):
                    if self.split(rows, header, <const double*><const char*>point) and self.search(heaviest):
                        self.write(rows, found)
        return found

    cdef int list_members(self, Rows rows, Header* header) except -1:
        """Returns 0 if a variable is both a term and a condition, and so could count twice in a group."""
        cdef size_t i, group
        self.members.clear()
        self.steps += header.end - header.first
        self.visits += 1
        for i in range(header.first, header.end):
            if self.visited[variable(rows.terms[i].lit)] == self.visits:
                return 0
            self.visited[variable(rows.terms[i].lit)] = self.visits
            group = self.group_of[slot(rows.terms[i].lit)]
            self.members.push_back(pair[size_t, size_t](group if group else self.groups + 1 + i, i))
        sort(self.members.begin(), self.members.end())
        return 1

    cdef int split(self, Rows rows, Header* header, const double* point) except -1:
        """Give each part its likeliest weight as the reference. Returns whether the row is worth a search."""
        cdef size_t i, first, group, at = 0
        cdef double extent, unused, slack = header.bound.value()
        cdef int64_t heaviest = rows.terms[header.end - 1].weight.value()
        cdef Term* term
        cdef Choice likeliest
        self.references.clear()
        self.choices.clear()
        self.room = header.bound.value()
        while at < self.members.size():
            first, unused, group = self.choices.size(), 1, self.members[at].first
            while at < self.members.size() and self.members[at].first == group:
                term, self.members[at].first = &rows.terms[self.members[at].second], self.references.size()
                extent = point[term.lit] if term.lit > 0 else 1 - point[-term.lit]
                if extent > FRACTION:
                    self.choices.push_back(Choice(self.references.size(), term.weight.value(), extent))
                    unused, slack = unused - extent, slack - extent * term.weight.value()
                at += 1
            if unused > FRACTION:
                self.choices.push_back(Choice(self.references.size(), 0, unused))
            likeliest = Choice(0, 0, 0)
            for i in range(first, self.choices.size()):
                if self.choices[i].extent > likeliest.extent:
                    likeliest = self.choices[i]
            self.references.push_back(likeliest.weight)
            self.room -= likeliest.weight
            if self.choices.size() == first + 1:
                self.choices.pop_back()
        return 0 < self.choices.size() <= MAX_ROUNDED_CHOICES and slack < heaviest

    cdef int search(self, int64_t heaviest) except -1:
        """Keep each change of a reference that cuts deeper. Returns whether the point is cut off."""
        cdef Choice choice
        cdef int64_t before
        self.depth, self.divisor = MIN_DEPTH, 0
        self.try_divisors(heaviest)
        for choice in self.choices:
            before = self.references[choice.part]
            if choice.weight != before:
                self.refer(choice.part, choice.weight)
                if not self.try_divisors(heaviest):
                    self.refer(choice.part, before)
        return self.divisor > 0

    cdef inline void refer(self, size_t part, int64_t weight) noexcept:
        self.room += self.references[part] - weight
        self.references[part] = weight

    cdef int try_divisors(self, int64_t heaviest) except -1:
        cdef Choice choice
        cdef int64_t divisor
        cdef int halvings
        cdef double depth, before = self.depth
        self.divisors.assign(1, heaviest)
        for choice in self.choices:
            divisor = abs(choice.weight - self.references[choice.part])
            for halvings in range(3):
                if divisor >> halvings > 1:
                    self.divisors.push_back(divisor >> halvings)
        sort(self.divisors.begin(), self.divisors.end())
        self.divisors.erase(unique(self.divisors.begin(), self.divisors.end()), self.divisors.end())
        self.steps += self.divisors.size() * self.choices.size()
        for divisor in self.divisors:
            depth = self.depth_by(divisor)
            if depth > self.depth:
                self.depth, self.divisor = depth, divisor
        return self.depth > before

    cdef double depth_by(self, int64_t divisor) noexcept:
        """The point's distance from the cut, among the fractional literals."""
        cdef int64_t reference, rest = floor_remainder(self.room, divisor)
        cdef double value, length = 0, excess = -rounded(self.room, divisor, rest)
        cdef Choice choice
        for choice in self.choices:
            reference = self.references[choice.part]
            value = rounded(choice.weight - reference, divisor, rest)
            excess += value * choice.extent
            value -= rounded(-reference, divisor, rest)
            length += value * value
        return excess / sqrt(length) if length else 0

    cdef int write(self, Rows rows, Rows found) except -1:
        cdef int64_t reference, weight, rest = floor_remainder(self.room, self.divisor)
        cdef int64_t bound = rounded(self.room, self.divisor, rest)
        cdef pair[size_t, size_t] member
        cdef Integer number
        for reference in self.references:
            bound -= rounded(-reference, self.divisor, rest)
        for member in self.members:
            reference = self.references[member.first]
            weight = rounded(rows.terms[member.second].weight.value() - reference, self.divisor, rest)
            number = integer(weight - rounded(-reference, self.divisor, rest))
            found.push(rows.terms[member.second].lit, number)
        number = integer(bound)
        return found.close(found.terms.size(), LESS | EQUAL, number, 0, 0)
