"""The layers of an MDD, a bound on its size, and the index from a budget to its node. mdd.pxi builds on them."""

from cython.operator cimport dereference
from libc.stdint cimport INT32_MIN, INT64_MAX, int32_t, int64_t
from libcpp.map cimport map
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..integer cimport integer
from ..normalise cimport Row, largest, narrow_total, run_end, sort_parts, weight

from pbenc._core import tuning

cdef int64_t MAX_DENSE_SLOTS = tuning.MAX_DENSE_SLOTS
cdef int32_t FALSE = 0
cdef int32_t TRUE = INT32_MIN
cdef int64_t FAR = INT64_MAX // 2  # beyond any budget, with room to add a weight


cdef struct Node:
    int64_t low
    int64_t high
    int32_t lit


cdef struct Layer:
    int64_t low  # budgets that can reach the layer and are not trivial lie in low..high
    int64_t high
    int64_t rest  # the largest sum of this part and those after it
    double width  # an upper bound on its nodes
    int64_t slots  # where its dense index starts, or -1 if it has none
    size_t first_edge  # edge 0 has weight 0, and the others one distinct weight each
    size_t end_edge
    bint has_new_selector
    # The node being built in this layer; the search has at most one in each.
    int64_t budget
    size_t next_edge
    Node node


cdef struct Edge:
    int64_t weight
    size_t term
    int32_t selector  # 0 until a clause needs it
    int32_t child


cdef cppclass Diagram:
    vector[Layer] layers
    vector[Edge] edges
    vector[Node] nodes
    vector[int32_t] dense  # budget -> 1 + index of its node
    map[pair[size_t, int64_t], Node] sparse  # by layer and the interval's upper end
    vector[int32_t] record  # the new nodes, for the cache or a proof
    size_t record_room
    map[pair[size_t, int64_t], int32_t] opposites  # as `sparse`: literals that the opposite inequality made


cdef int order_parts(Row* row) except -1 nogil:
    """By falling weight. But beside two chains a short part goes first: each of its values then costs one chain."""
    cdef size_t i, shortest = 0
    sort_parts(row)
    if row.parts.size() == 3 and row.parts[0].is_chain + row.parts[1].is_chain + row.parts[2].is_chain >= 2:
        for i in range(3):
            if row.parts[i].end - row.parts[i].first < row.parts[shortest].end - row.parts[shortest].first:
                shortest = i
        row.parts[0], row.parts[shortest] = row.parts[shortest], row.parts[0]
    return 0


cdef double lay_out(Diagram* diagram, Row* row) except -1 nogil:
    """Fill in the layers and edges, and return an upper bound on the clauses."""
    cdef size_t i, term, count = row.parts.size()
    cdef int64_t span, bound = row.bound.value(), total = narrow_total(row), before = 0, step = 0
    cdef double paths = 1, clauses = 0
    cdef Layer* layer
    order_parts(row)
    diagram.layers.resize(count + 1)
    diagram.edges.reserve(count + row.terms.size())
    for i in range(count):
        layer = &diagram.layers[i]
        layer.rest = total - before
        layer.low, layer.high = max(0, bound - before), min(bound, layer.rest - 1)
        span = layer.high - layer.low
        layer.width = min(paths, <double>((span // step if step > 1 else span) + 1))
        layer.has_new_selector = False
        layer.first_edge = diagram.edges.size()
        diagram.edges.push_back(Edge(0, 0, 0, 0))
        term = row.parts[i].first
        while term < row.parts[i].end:
            diagram.edges.push_back(Edge(weight(row, term), term, 0, 0))
            if step != 1:
                step = integer(step).gcd(row.terms[term].weight).value()
            term = run_end(row, term, row.parts[i].end)
        layer.end_edge = diagram.edges.size()
        paths = layer.width * (layer.end_edge - layer.first_edge)
        before += largest(row, i)
    paths = 1
    for i in reversed(range(count)):
        layer = &diagram.layers[i]
        paths = min(paths * (layer.end_edge - layer.first_edge), <double>layer.rest)
        layer.width = min(layer.width, paths)
        clauses += (layer.width * (i + 1 < count) + 2) * (layer.end_edge - layer.first_edge)
        clauses += row.parts[i].end - row.parts[i].first
    return clauses


cdef int index_densely(Diagram* diagram, int64_t clauses) except -1 nogil:
    cdef size_t i
    cdef int64_t span, slots = 0, allowed = min(MAX_DENSE_SLOTS, 8 * clauses + 4096)
    cdef Layer* layer
    for i in range(diagram.layers.size() - 1):
        layer = &diagram.layers[i]
        span = layer.high - layer.low + 1
        layer.slots = -1
        if span <= 64 * layer.width + 256 and slots + span <= allowed:
            layer.slots = slots
            slots += span
    diagram.dense.resize(slots)
    diagram.nodes.reserve(40)
    return 0


cdef Node search_layer(Diagram* diagram, size_t depth, int64_t budget) noexcept nogil:
    """The layer's first node that reaches up to the budget; it may begin above it."""
    cdef map[pair[size_t, int64_t], Node].iterator above = diagram.sparse.lower_bound(
        pair[size_t, int64_t](depth, budget)
    )
    if above == diagram.sparse.end() or dereference(above).first.first != depth:
        return Node(FAR, FAR, FALSE)
    return dereference(above).second


cdef inline bint find_node(Diagram* diagram, size_t depth, int64_t budget, Node* node) noexcept nogil:
    cdef Layer* layer = &diagram.layers[depth]
    cdef int32_t index
    if budget < 0:
        node[0] = Node(-FAR, -1, FALSE)
    elif budget >= layer.rest:
        node[0] = Node(layer.rest, FAR, TRUE)
    elif layer.slots >= 0:
        index = diagram.dense[layer.slots + budget - layer.low]
        if index == 0:
            return False
        node[0] = diagram.nodes[index - 1]
    else:
        node[0] = search_layer(diagram, depth, budget)
        return node.low <= budget
    return True


cdef int store_node(Diagram* diagram, size_t depth) except -1 nogil:
    cdef Layer* layer = &diagram.layers[depth]
    cdef int64_t slot
    cdef pair[pair[size_t, int64_t], Node] entry
    if layer.slots < 0:
        entry.first.first, entry.first.second, entry.second = depth, layer.node.high, layer.node
        diagram.sparse.insert(entry)
        return 0
    diagram.nodes.push_back(layer.node)
    cdef int32_t index = diagram.nodes.size()
    cdef int32_t* slots = diagram.dense.data() + layer.slots
    for slot in range(max(layer.node.low, layer.low) - layer.low, min(layer.node.high, layer.high) - layer.low + 1):
        slots[slot] = index
    return 0
