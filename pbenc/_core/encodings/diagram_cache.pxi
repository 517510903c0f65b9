"""Shares an MDD between rows over one sum: a new bound or condition is one more root on the same nodes.

The opposite inequality needs the converse clauses, and takes the negation of each node's variable for them.
"""

from libc.stdint cimport int32_t, int64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..cnf cimport DIAGRAM_KEY, Cnf, add_entry, content, find_entry, older_entry
from ..normalise cimport Row

# from diagram.pxi: Diagram, Layer, Node, TRUE, store_node
# from keys.pxi: has_only_lone_terms, push_wide, read_wide, sum_key
# from tallies.pxi: MAX_CACHE_WORDS

# An entry has the selector of each edge, and then these words for each node.
cdef enum:
    DEPTH = 0
    LITERAL = 1
    LOW = 2
    HIGH = 4
    NODE_WORDS = 6


cdef int record_node(Diagram* diagram, size_t depth) except -1 nogil:
    if diagram.record.size() < diagram.record_room:
        diagram.record.push_back(depth)
        diagram.record.push_back(diagram.layers[depth].node.lit)
        push_wide(diagram.record, diagram.layers[depth].node.low)
        push_wide(diagram.record, diagram.layers[depth].node.high)
    return 0


cdef int recall_diagram(Cnf* cnf, Row* row, Diagram* diagram, vector[int32_t]& key) except -1 nogil:
    """Leaves the row's own key in `key`."""
    cdef const int32_t* words
    cdef Layer* layer
    cdef size_t at
    cdef int32_t entry = -1
    if has_only_lone_terms(row) and not cnf.cache.entries.empty():
        sum_key(row, DIAGRAM_KEY, -1, key)
        entry = find_entry(&cnf.cache, key)
    while entry >= 0:
        for at in range((cnf.cache.entries[entry].size - diagram.edges.size()) // NODE_WORDS):
            words = content(&cnf.cache, entry) + diagram.edges.size() + at * NODE_WORDS
            if words[LITERAL] != TRUE:
                diagram.opposites[
                    pair[size_t, int64_t](words[DEPTH], diagram.layers[words[DEPTH]].rest - 1 - read_wide(words + LOW))
                ] = -words[LITERAL]
        entry = older_entry(&cnf.cache, entry)

    sum_key(row, DIAGRAM_KEY, 1, key)
    entry = find_entry(&cnf.cache, key)
    if entry >= 0:
        for at in range(diagram.edges.size()):
            diagram.edges[at].selector = content(&cnf.cache, entry)[at]
    while entry >= 0:
        for at in range((cnf.cache.entries[entry].size - diagram.edges.size()) // NODE_WORDS):
            words = content(&cnf.cache, entry) + diagram.edges.size() + at * NODE_WORDS
            layer = &diagram.layers[words[DEPTH]]
            layer.node = Node(read_wide(words + LOW), read_wide(words + HIGH), words[LITERAL])
            store_node(diagram, words[DEPTH])
        entry = older_entry(&cnf.cache, entry)
    diagram.record_room = MAX_CACHE_WORDS // 2
    diagram.record.reserve(diagram.edges.size() + 64 * NODE_WORDS)
    diagram.record.resize(diagram.edges.size())
    return 0


cdef int cache_diagram(Cnf* cnf, Diagram* diagram, vector[int32_t]& key) except -1 nogil:
    cdef size_t i
    for i in range(diagram.edges.size()):
        diagram.record[i] = diagram.edges[i].selector
    add_entry(&cnf.cache, key, diagram.record.data(), diagram.record.size())
    return 0


cdef int32_t opposite_literal(Diagram* diagram, size_t depth) except? -1 nogil:
    """For the node being built, or 0."""
    cdef pair[size_t, int64_t] key = pair[size_t, int64_t](depth, diagram.layers[depth].node.high)
    return diagram.opposites[key] if not diagram.opposites.empty() and diagram.opposites.count(key) else 0
