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
# from restating.pxi: mean_parts_reach, note_reach


cdef int mean_node(Cnf* cnf, Row* row, Diagram* diagram, size_t depth, int32_t node) except -1 nogil:
    return mean_parts_reach(cnf, -node, depth, row.parts.size(), integer(diagram.layers[depth].node.high + 1))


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
