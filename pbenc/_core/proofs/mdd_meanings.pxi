"""A node means that the parts from its layer on weigh at most the upper end of its interval.

A clause then adds up the meanings of a node, a selector and a child. That end is the least over the node's edges, so
the sum is a contradiction, whatever the groups.
"""

from libc.stdint cimport int32_t

from ..cnf cimport Cnf
from ..integer cimport integer
from ..normalise cimport Row
from ..proofs.trace cimport GATE, note_any_of

# from diagram.pxi: Diagram, Edge
# from diagram_cache.pxi: DEPTH, HIGH, LITERAL, NODE_WORDS
# from keys.pxi: read_wide
# from restating.pxi: mean_parts_reach, note_reach, restate_parts


cdef int mean_diagram(Cnf* cnf, Row* row, Diagram* diagram, int32_t top) except -1 nogil:
    """The ids above `top` are its own. They rise along the record, except where a node takes its child's."""
    cdef const int32_t* node
    cdef size_t at
    restate_parts(cnf, row, False)
    for at in range(diagram.record.size() // NODE_WORDS):
        node = diagram.record.data() + at * NODE_WORDS
        if node[LITERAL] > top:
            top = node[LITERAL]
            mean_parts_reach(cnf, -top, node[DEPTH], row.parts.size(), integer(read_wide(node + HIGH) + 1))
    for at in range(row.parts.size()):
        mean_selectors(cnf, row, diagram, at)
    return 0


cdef int mean_selectors(Cnf* cnf, Row* row, Diagram* diagram, size_t depth) except -1 nogil:
    cdef Edge* edge
    cdef size_t i, term
    for i in range(diagram.layers[depth].first_edge + 1, diagram.layers[depth].end_edge):
        edge = &diagram.edges[i]
        if edge.selector == 0:
            continue
        if edge.selector != row.terms[edge.term].lit:
            row.scratch.clear()
            for term in range(edge.term, row.parts[depth].end):
                row.scratch.push_back(row.terms[term].lit)
            note_any_of(&cnf.trace, GATE, edge.selector, row.scratch.data(), row.scratch.size(), 1)
        note_reach(cnf, row, depth, edge.selector, edge.term)
    return 0
