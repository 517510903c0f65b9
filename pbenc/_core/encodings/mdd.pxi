"""MDD: a reduced multi-valued decision diagram (Bofill, Coll, Suy and Villaret, 2017). Without groups, a BDD.

Node (i, k) means "parts i.. sum to at most k", and stands for an interval of such budgets k.
Selector y_j of a part means "its weight is at least that of term j".

    v -> child_0        v and y_j -> child_j, where child_j differs from the child before it
    x_j -> y_j          y_(j+1) -> y_j          y_j and not x_j -> y_(j+1), in an exactly-one part

In a parsimonious formula also  child_j and not y_(j+1) -> v,  and each selector implies its terms or the next.

A chain's literals are its selectors. Size: O(nK), and for two chains one clause a value with no auxiliary.
Arc consistent, also for exactly-one groups, chains and negative weights.
"""

from libc.stdint cimport SIZE_MAX, int32_t, int64_t
from libcpp.vector cimport vector

from ..cnf cimport Cnf, Mark, define, define_all, mark, new_var, refuse_size, require, roll_back, spend
from ..normalise cimport Part, Row, require_narrow

from pbenc._core import tuning

# from diagram.pxi: Diagram, Edge, FALSE, FAR, Layer, Node, TRUE, find_node, index_densely, lay_out, store_node
# from diagram_cache.pxi: cache_diagram, opposite_literal, recall_diagram, record_node
# from mdd_meanings.pxi: mean_diagram

cdef double MIN_SHARED_DIAGRAM = tuning.MIN_SHARED_DIAGRAM
cdef int64_t MDD_TRIAL_CLAUSES = 10**6  # tried when the estimate is over the limit, so that a refusal is quick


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
        # The nodes with the whole budget hold. Under a condition only the root says so, and the rest can be shared.
        layer.node.lit = emit_node(cnf, row, diagram, depth, depth == 0 or layer.budget == bound and cnf.guard.empty())
        assert layer.node.low <= layer.budget <= layer.node.high
        nodes_left -= 1
        if depth == 0 or cnf.count > last_count or nodes_left < 0:
            return depth == 0
        store_node(diagram, depth)
        record_node(diagram, depth)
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
    layer.node.low, layer.node.high = edges[fits].weight, edges[over].weight - 1
    layer.node.lit = -selector(cnf, row, &row.parts[depth], layer, edges + over)
    return store_node(diagram, depth)


cdef int32_t emit_node(Cnf* cnf, Row* row, Diagram* diagram, size_t depth, bint required) except? -1 nogil:
    """The node's literal. One that is `required` holds, so it needs no variable."""
    cdef Layer* layer = &diagram.layers[depth]
    cdef Edge* first = &diagram.edges[layer.first_edge]
    cdef Edge* end = diagram.edges.data() + layer.end_edge
    cdef Edge* edge = first + 1
    cdef Part* part = &row.parts[depth]
    cdef int32_t node = 0
    while edge < end and edge.child == first.child:
        edge += 1
    if required:
        if first.child != TRUE:
            require(cnf, first.child, 0, 0)
    elif edge == end:
        return first.child
    elif first.child == TRUE and edge.child == FALSE:
        return -selector(cnf, row, part, layer, edge)
    else:
        node = opposite_literal(diagram, depth) or new_var(cnf)
        if first.child != TRUE:
            define(cnf, -node, first.child, 0)
        if cnf.is_parsimonious:
            emit_converse(cnf, row, part, layer, first, end, node)
    while edge < end:
        if edge.child != (edge - 1).child and edge.child != TRUE:
            if required:
                require(cnf, -selector(cnf, row, part, layer, edge), edge.child, 0)
            else:
                define(cnf, -node, -selector(cnf, row, part, layer, edge), edge.child)
        edge += 1
    return TRUE if required else node


cdef int emit_converse(
    Cnf* cnf, Row* row, Part* part, Layer* layer, Edge* edge, Edge* end, int32_t node
) except -1 nogil:
    cdef int32_t child
    while edge < end and edge.child != FALSE:
        child = edge.child
        while edge < end and edge.child == child:
            edge += 1
        define(cnf, 0 if child == TRUE else -child, selector(cnf, row, part, layer, edge) if edge < end else 0, node)
    return 0


cdef inline bint has_one_zero(Cnf* cnf, Part* part) noexcept nogil:
    """Its negation is then a selector. Not in a proof, where that literal may have a meaning in another part too."""
    return not cnf.is_certified and part.is_exactly_one and part.first - part.begin == 1 and part.end == part.stop


cdef inline int32_t selector(Cnf* cnf, Row* row, Part* part, Layer* layer, Edge* edge) except 0 nogil:
    if edge.selector == 0:
        layer.has_new_selector = True
        if part.is_chain or edge.term + 1 == part.end:
            edge.selector = row.terms[edge.term].lit
        elif edge.term == part.first and has_one_zero(cnf, part):
            edge.selector = -row.terms[part.begin].lit
        else:
            edge.selector = new_var(cnf)
    return edge.selector


cdef int emit_ladder(Cnf* cnf, Row* row, Part* part, Edge* first, Edge* end) except -1 nogil:
    """Define the selectors that some node used. The terms between two of them count as one step."""
    cdef Edge* edge = first + 1
    cdef int32_t below = 0
    cdef size_t term, stop, start = part.begin
    cdef bint is_input = False  # `below` is a literal of the group, whose own clauses define it
    if part.is_chain:
        return 0
    while True:
        while edge < end and edge.selector == 0:
            edge += 1
        stop = edge.term if edge < end else part.end  # the step from `below` has the terms from `start` up to here
        if below and not is_input:
            for term in range(start, stop):
                define(cnf, -row.terms[term].lit, below, 0)
        if cnf.is_parsimonious and below and not is_input and (edge == end or not part.is_exactly_one):
            row.scratch.assign(1, -below)
            for term in range(start, stop):
                row.scratch.push_back(row.terms[term].lit)
            row.scratch.push_back(edge.selector if edge < end else 0)
            define_all(cnf, row.scratch)
        if edge == end:
            return 0
        if below:
            define(cnf, -edge.selector, below, 0)
        is_input = edge.term + 1 == part.end or edge.term == part.first and has_one_zero(cnf, part)
        if part.is_exactly_one and (below or not is_input):
            row.scratch.assign(1, -below)
            for term in range(start, edge.term):
                row.scratch.push_back(row.terms[term].lit)
            if not below:
                for term in range(part.end, part.stop):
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
    cdef vector[int32_t] key
    cdef double estimate = lay_out(&diagram, row)
    cdef bint is_shared = estimate >= MIN_SHARED_DIAGRAM and row.parts.size() > 2
    is_shared &= not cnf.is_parsimonious and not cnf.is_certified
    index_densely(&diagram, clauses)
    diagram.record_room = SIZE_MAX if cnf.is_certified else 0
    if is_shared:
        recall_diagram(cnf, row, &diagram, key)
    if build_diagram(cnf, row, &diagram, clauses):
        if cnf.is_certified:
            mean_diagram(cnf, row, &diagram, start.top)
        for i in range(row.parts.size()):
            if diagram.layers[i].has_new_selector:
                emit_ladder(
                    cnf, row, &row.parts[i],
                    &diagram.edges[diagram.layers[i].first_edge], diagram.edges.data() + diagram.layers[i].end_edge,
                )
        if cnf.count <= start.count + clauses:
            if is_shared:
                cache_diagram(cnf, &diagram, key)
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
