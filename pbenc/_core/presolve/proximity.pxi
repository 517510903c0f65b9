"""Orders the terms of long sums by proximity (Reeves, Filipe, Hsu, Martins and Heule, 2025), as a tree.

Two variables are tied if they share a row that is much shorter than the longest sum, and the shorter the more. One
clustering of that graph serves all sums. Each term gets its path in the tree, which encodings/tree.pxi reads.
Variables that nothing ties keep the order in which they were written.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..integer cimport Term, variable
from ..normalise cimport WEIGHTED, partition
from ..rows cimport Header, Rows

from pbenc._core import tuning

# from clustering.pxi: Cluster, Graph, NOTHING, Tie, cluster_graph
# from finder.pxi: GroupFinder
# from inequalities.pxi: Inequalities

cdef size_t MIN_ORDERED_PARTS = tuning.MIN_ORDERED_PARTS
cdef size_t TIE_REACH = 3  # terms to each side that a row ties a term to, so that a long row makes no clique
cdef int64_t TIED_TERMS = 50_000  # of the rows around the long sums that are read, so that other rows cost no time
cdef int64_t TIED_TERMS_PER_VARIABLE = 50  # and more for each variable of those sums

cdef enum:
    ROOT = 1 << 30  # the bit above all forks, so that no path is 0


# Lists of variables, or of the lists that a variable is in: list i is items[starts[i]:starts[i + 1]].
cdef cppclass Lists:
    vector[size_t] starts
    vector[int32_t] items


@cython.final
cdef class Proximity:
    cdef GroupFinder finder
    cdef vector[int32_t] vertices  # by variable, or NOTHING; those of long sums come first
    cdef vector[int32_t] variables  # by vertex
    cdef vector[Cluster] tree
    cdef vector[int32_t] paths, components  # by leaf

    def __cinit__(self, GroupFinder finder not None, Rows rows not None, Rows sums not None, others, int32_t top):
        """`rows` are the finder's, and `sums` its objectives. The rows in `others` only tie."""
        cdef Lists scopes
        cdef Graph graph
        cdef vector[int32_t] roots
        cdef size_t i, longest
        self.finder = finder
        self.vertices.resize(top + 1, NOTHING)
        longest = max(self.add_leaves(sums, False), self.add_leaves(rows, True))
        if not longest:
            return
        self.paths.resize(self.variables.size())
        self.components.resize(self.variables.size())
        scopes.starts.push_back(0)
        for each in (rows, *others):
            self.add_scopes(each, longest // 4, &scopes)
        self.tie(&scopes, &graph)
        cluster_graph(&graph, self.paths.size(), self.tree, roots)
        cdef vector[pair[int32_t, int32_t]] in_order
        for i in range(roots.size()):
            in_order.push_back(pair[int32_t, int32_t](self.tree[roots[i]].first, roots[i]))
        sort(in_order.begin(), in_order.end())
        self.lay_out_components(in_order.data(), in_order.size(), ROOT, ROOT >> 1)

    cdef int long_sums(self, Rows rows, bint are_constraints, vector[size_t]& found) except -1:
        """The rows that are long and more than a clause or a group."""
        cdef Inequalities problem = self.finder.problem
        cdef vector[char] is_sum
        cdef size_t row
        is_sum.resize(rows.headers.size(), True)
        if are_constraints:
            if problem.is_whole.size() != rows.headers.size():
                raise IndexError("these are not the finder's rows")
            for row in range(is_sum.size()):
                is_sum[row] = not problem.is_whole[row]
            for row in range(problem.shapes.size()):
                is_sum[problem.sources[row]] |= problem.shapes[row] == WEIGHTED
        for row in range(is_sum.size()):
            if is_sum[row] and rows.headers[row].conditions - rows.headers[row].first >= MIN_ORDERED_PARTS:
                found.push_back(row)
        return 0

    cdef int64_t add_leaves(self, Rows rows, bint are_constraints) except -1:
        """Returns the length of the longest sum."""
        cdef vector[size_t] found
        cdef size_t row, i, longest = 0
        self.check_covers(rows)
        self.long_sums(rows, are_constraints, found)
        for row in found:
            longest = max(longest, rows.headers[row].conditions - rows.headers[row].first)
            for i in range(rows.headers[row].first, rows.headers[row].conditions):
                self.vertex(variable(rows.terms[i].lit))
        return longest

    cdef int check_covers(self, Rows rows) except -1:
        if <size_t>rows.top >= self.vertices.size():
            raise IndexError("the rows have variables that the problem lacks")
        return 0

    cdef inline int32_t vertex(self, int32_t var) except -1:
        if self.vertices[var] == NOTHING:
            self.vertices[var] = self.variables.size()
            self.variables.push_back(var)
        return self.vertices[var]

    cdef int add_scopes(self, Rows rows, size_t longest, Lists* scopes) except -1:
        cdef Header* header
        cdef size_t row, i, size
        self.check_covers(rows)
        for row in range(rows.headers.size()):
            header = &rows.headers[row]
            size = header.end - header.first + (header.iff != 0)
            if 2 <= size <= longest:
                for i in range(header.first, header.end):
                    scopes.items.push_back(variable(rows.terms[i].lit))
                if header.iff:
                    scopes.items.push_back(variable(header.iff))
                scopes.starts.push_back(scopes.items.size())
        return 0

    cdef int choose_scopes(self, Lists* scopes, vector[int32_t]& chosen) except -1:
        """Breadth first from the sums, so that a small sum in a large problem pays only for its surroundings."""
        cdef Lists uses
        cdef vector[char] is_chosen
        cdef int64_t budget = TIED_TERMS + TIED_TERMS_PER_VARIABLE * <int64_t>self.paths.size()
        cdef size_t i, j, scope, visited = 0
        uses.starts.resize(self.vertices.size() + 2)
        for i in range(scopes.items.size()):
            uses.starts[scopes.items[i] + 2] += 1
        for i in range(2, uses.starts.size()):
            uses.starts[i] += uses.starts[i - 1]
        uses.items.resize(scopes.items.size())
        for scope in range(scopes.starts.size() - 1):
            for i in range(scopes.starts[scope], scopes.starts[scope + 1]):
                uses.items[uses.starts[scopes.items[i] + 1]] = scope
                uses.starts[scopes.items[i] + 1] += 1
        is_chosen.resize(scopes.starts.size())
        while visited < self.variables.size() and budget > 0:
            for i in range(uses.starts[self.variables[visited]], uses.starts[self.variables[visited] + 1]):
                scope = uses.items[i]
                if not is_chosen[scope] and budget > 0:
                    is_chosen[scope] = True
                    chosen.push_back(scope)
                    budget -= scopes.starts[scope + 1] - scopes.starts[scope]
                    for j in range(scopes.starts[scope], scopes.starts[scope + 1]):
                        self.vertex(scopes.items[j])
            visited += 1
        return 0

    cdef int tie(self, Lists* scopes, Graph* graph) except -1:
        """A row ties each variable only to the nearest in it, which keeps the graph linear in the problem."""
        cdef vector[int32_t] chosen
        cdef size_t scope, i, j, first, end
        cdef int32_t v
        self.choose_scopes(scopes, chosen)
        graph.starts.resize(self.variables.size() + 2)
        for scope in chosen:
            first, end = scopes.starts[scope], scopes.starts[scope + 1]
            for i in range(first, end):
                v = scopes.items[i] = self.vertices[scopes.items[i]]
                graph.starts[v + 2] += min(i - first, TIE_REACH) + min(end - 1 - i, TIE_REACH)
        for i in range(2, graph.starts.size()):
            graph.starts[i] += graph.starts[i - 1]
        graph.ties.resize(graph.starts.back())
        for scope in chosen:
            first, end = scopes.starts[scope], scopes.starts[scope + 1]
            for i in range(first, end):
                v = scopes.items[i]
                for j in range(i - min(i - first, TIE_REACH), min(end, i + TIE_REACH + 1)):
                    if j != i:
                        graph.ties[graph.starts[v + 1]] = Tie(scopes.items[j], 1.0 / (end - first - 1))
                        graph.starts[v + 1] += 1
        graph.starts.pop_back()
        return 0

    cdef void lay_out_components(self, pair[int32_t, int32_t]* roots, size_t count, int32_t path, int32_t bit) noexcept:
        """Halve them by their leaves."""
        cdef size_t i, left = 1
        cdef int64_t total = 0, on_left = self.tree[roots[0].second].size
        if count == 1:
            self.lay_out(roots[0].second, roots[0].second, path, bit)
            return
        for i in range(count):
            total += self.tree[roots[i].second].size
        while left + 1 < count and 2 * on_left + self.tree[roots[left].second].size < total:
            on_left += self.tree[roots[left].second].size
            left += 1
        self.lay_out_components(roots, left, path, bit >> 1)
        self.lay_out_components(roots + left, count - left, path | bit, bit >> 1)

    cdef void lay_out(self, int32_t node, int32_t component, int32_t path, int32_t bit) noexcept:
        """Below 30 forks the leaves share a path."""
        if self.tree[node].left == NOTHING:
            self.paths[node], self.components[node] = path, component
        else:
            self.lay_out(self.tree[node].left, component, path, bit >> 1)
            self.lay_out(self.tree[node].right, component, path | bit, bit >> 1)

    def ordered(self, Rows rows not None, bint are_constraints):
        """The rows or the sums that it was given, with paths on each long sum that the ties say something about."""
        cdef Rows result = rows
        cdef vector[size_t] found
        cdef vector[size_t] seen_in  # by component: 1 + the last row with a part in it
        cdef size_t row, i
        self.long_sums(rows, are_constraints, found)
        seen_in.resize(self.tree.size())
        for row in found:
            if self.is_tied(rows, row, seen_in):
                if result is rows:
                    result = rows.copy()
                for i in range(rows.headers[row].first, rows.headers[row].conditions):
                    result.terms[i].path = self.paths[self.vertices[variable(rows.terms[i].lit)]]
        return result

    cdef int is_tied(self, Rows rows, size_t row, vector[size_t]& seen_in) except -1:
        """Whether it has many parts, and most are connected to another. A knapsack of groups has no such ties."""
        cdef Term* terms = rows.terms.data() + rows.headers[row].first
        cdef size_t i, size = rows.headers[row].conditions - rows.headers[row].first, parts = 0, components = 0
        cdef int32_t component
        partition(&self.finder.known, terms, size)
        for i in range(self.finder.known.shares.size()):
            self.finder.known.taken[self.finder.known.claimed[self.finder.known.shares[i].first].term] = False
        for i in range(size):
            if not self.finder.known.taken[i]:
                component = self.components[self.vertices[variable(terms[i].lit)]]
                parts, components = parts + 1, components + (seen_in[component] != row + 1)
                seen_in[component] = row + 1
        return parts >= MIN_ORDERED_PARTS and 2 * components <= parts
