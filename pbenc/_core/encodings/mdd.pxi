"""MDD: a reduced multi-valued decision diagram (Bofill, Coll, Suy and Villaret, 2017). Without groups, a BDD.

Node (i, k) means "parts i.. sum to at most k", and stands for an interval of such budgets k.
Selector y_j of a part means "its weight is at least that of term j".

    v -> child_0        v and y_j -> child_j, where child_j differs from the child before it
    x_j -> y_j          y_(j+1) -> y_j          y_j and not x_j -> y_(j+1), in an exactly-one part

A chain's literals are its selectors. Size: O(nK), and for two chains one clause a value with no auxiliary.
Arc consistent, also for exactly-one groups, chains and negative weights.
"""

from cython.operator cimport dereference
from libc.stdint cimport INT32_MIN, INT64_MAX, int32_t, int64_t
from libcpp.map cimport map
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, define, define_all, mark, new_var, refuse_size, require, roll_back, spend
from ..integer cimport integer
from ..normalise cimport Part, Row, largest, narrow_total, require_narrow, run_end, sort_parts, weight

from pbenc._core import tuning

cdef int64_t MAX_DENSE_SLOTS = tuning.MAX_DENSE_SLOTS
cdef int64_t MDD_TRIAL_CLAUSES = tuning.MDD_TRIAL_CLAUSES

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
    cdef int64_t bound = row.bound.value(), total = narrow_total(row), before = 0, step = 0
    cdef double paths = 1, clauses = 0
    cdef Layer* layer
    order_parts(row)
    diagram.layers.resize(count + 1)
    diagram.edges.reserve(count + row.terms.size())
    for i in range(count):
        layer = &diagram.layers[i]
        layer.rest = total - before
        layer.low, layer.high = max(0, bound - before), min(bound, layer.rest - 1)
        layer.width = min(paths, <double>((layer.high - layer.low) // max(step, 1) + 1))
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


cdef inline void enter_layer(Layer* layer, int64_t budget) noexcept nogil:
    layer.budget, layer.next_edge = budget, layer.first_edge
    layer.node.low, layer.node.high = -FAR, FAR


cdef inline bint find_children(Diagram* diagram, size_t depth) noexcept nogil:
    """Go on through the edges of the node being built, up to one whose child does not exist yet."""
    cdef Layer* layer = &diagram.layers[depth]
    cdef Edge* edge = diagram.edges.data() + layer.next_edge
    cdef Edge* end = diagram.edges.data() + layer.end_edge
    cdef int64_t budget = layer.budget, low = layer.node.low, high = layer.node.high
    cdef Node child
    while edge < end and find_node(diagram, depth + 1, budget - edge.weight, &child):
        edge.child = child.lit
        low, high = max(low, child.low + edge.weight), min(high, child.high + edge.weight)
        edge += 1
    layer.next_edge, layer.node.low, layer.node.high = edge - diagram.edges.data(), low, high
    return edge == end


cdef int build_diagram(Cnf* cnf, Row* row, Diagram* diagram, int64_t clauses) except -1 nogil:
    """Depth first, emitting each node once its children exist. Returns 0 on passing so many clauses."""
    cdef int64_t last_count = cnf.count + clauses
    cdef int64_t nodes_left = 2 * clauses + 4 * row.parts.size() + 50000  # a node may cost memory and no clause
    cdef size_t depth = 0
    cdef int64_t bound = row.bound.value()
    cdef Layer* layer
    enter_layer(&diagram.layers[0], bound)
    while True:
        layer = &diagram.layers[depth]
        if not find_children(diagram, depth):
            depth += 1
            enter_layer(layer + 1, layer.budget - diagram.edges[layer.next_edge].weight)
            if depth + 1 == row.parts.size():
                last_node(cnf, row, diagram)
                depth -= 1
            continue
        layer.node.lit = emit_node(cnf, row, diagram, depth, layer.budget == bound)
        assert layer.node.low <= layer.budget <= layer.node.high
        nodes_left -= 1
        if depth == 0 or cnf.count > last_count or nodes_left < 0:
            return depth == 0
        store_node(diagram, depth)
        spend(cnf, layer.end_edge - layer.first_edge)
        depth -= 1


cdef int last_node(Cnf* cnf, Row* row, Diagram* diagram) except -1 nogil:
    """A node of the last part is "not its first weight above the budget", so two chains take linear time."""
    cdef size_t depth = row.parts.size() - 1
    cdef Layer* layer = &diagram.layers[depth]
    cdef Edge* edges = diagram.edges.data()
    cdef size_t middle, fits = layer.first_edge, over = layer.end_edge - 1
    while over - fits > 1:
        middle = (fits + over) // 2
        if edges[middle].weight <= layer.budget:
            fits = middle
        else:
            over = middle
    layer.node = Node(edges[fits].weight, edges[over].weight - 1, -selector(cnf, row, &row.parts[depth], edges + over))
    return store_node(diagram, depth)


cdef int32_t emit_node(Cnf* cnf, Row* row, Diagram* diagram, size_t depth, bint required) except? -1 nogil:
    """The node's literal. One with the whole budget is `required`: it holds, so it needs no variable."""
    cdef Edge* first = &diagram.edges[diagram.layers[depth].first_edge]
    cdef Edge* end = diagram.edges.data() + diagram.layers[depth].end_edge
    cdef Edge* edge = first + 1
    cdef Part* part = &row.parts[depth]
    cdef int32_t node = 0
    while edge < end and edge.child == first.child:
        edge += 1
    if edge == end:
        return first.child
    if not required:
        if first.child == TRUE and edge.child == FALSE:
            return -selector(cnf, row, part, edge)
        node = new_var(cnf)
        if first.child != TRUE:
            define(cnf, -node, first.child, 0)
    while edge < end:
        if edge.child != (edge - 1).child and edge.child != TRUE:
            if required:
                require(cnf, -selector(cnf, row, part, edge), edge.child, 0)
            else:
                define(cnf, -node, -selector(cnf, row, part, edge), edge.child)
        edge += 1
    return TRUE if required else node


cdef inline bint has_one_zero(Part* part) noexcept nogil:
    return part.exact and part.first - part.begin == 1 and part.end == part.stop


cdef inline int32_t selector(Cnf* cnf, Row* row, Part* part, Edge* edge) except 0 nogil:
    if edge.selector == 0:
        if part.is_chain or edge.term + 1 == part.end:
            edge.selector = row.terms[edge.term].lit
        elif edge.term == part.first and has_one_zero(part):
            edge.selector = -row.terms[part.begin].lit
        else:
            edge.selector = new_var(cnf)
    return edge.selector


cdef int emit_ladder(Cnf* cnf, Row* row, Part* part, Edge* first, Edge* end) except -1 nogil:
    """Define the selectors that some node used. The terms between two of them count as one step."""
    cdef Edge* edge = first + 1
    cdef int32_t below = 0
    cdef size_t term, start = part.begin
    cdef bint is_input = False  # `below` is a literal of the group, whose own clauses define it
    if part.is_chain:
        return 0
    while True:
        while edge < end and edge.selector == 0:
            edge += 1
        if below and not is_input:
            for term in range(start, edge.term if edge < end else part.end):
                define(cnf, -row.terms[term].lit, below, 0)
        if edge == end:
            return 0
        if below:
            define(cnf, -edge.selector, below, 0)
        is_input = edge.term + 1 == part.end or edge.term == part.first and has_one_zero(part)
        if part.exact and (below or not is_input):
            row.scratch.assign(1, -below)
            for term in range(start, edge.term):
                row.scratch.push_back(row.terms[term].lit)
            for term in range(part.stop if below else part.end, part.stop):
                row.scratch.push_back(row.terms[term].lit)
            row.scratch.push_back(edge.selector)
            define_all(cnf, row.scratch)
        below, start = edge.selector, edge.term
        edge += 1


cdef double diagram_size(Row* row) except -1 nogil:
    """An upper bound on the clauses for a narrow row: close for random weights, loose for structured ones."""
    cdef Diagram diagram
    return lay_out(&diagram, row)


cdef int diagram_within(Cnf* cnf, Row* row, int64_t clauses) except -1 nogil:
    """Encode a narrow row if that takes at most `clauses`. Otherwise emit nothing and return 0."""
    cdef Diagram diagram
    cdef Mark start = mark(cnf)
    cdef size_t i
    lay_out(&diagram, row)
    index_densely(&diagram, clauses)
    if build_diagram(cnf, row, &diagram, clauses):
        for i in range(row.parts.size()):
            emit_ladder(
                cnf, row, &row.parts[i],
                &diagram.edges[diagram.layers[i].first_edge], diagram.edges.data() + diagram.layers[i].end_edge,
            )
        if cnf.count <= start.count + clauses:
            return 1
    roll_back(cnf, start)
    return 0


cdef int encode_mdd(Cnf* cnf, Row* row) except -1 nogil:
    require_narrow(row)
    cdef int64_t allowed = cnf.preferred_count - cnf.count
    if diagram_size(row) > allowed:
        allowed = min(allowed, MDD_TRIAL_CLAUSES)
    if not diagram_within(cnf, row, allowed):
        refuse_size()
    return 0
