"""Hierarchical clustering of a weighted graph, by rounds of heavy-edge matching as in multilevel partitioning.

In a round each cluster joins the free neighbour that it is most tied to, relative to all the ties of both. Those left
over pair up if they wanted the same neighbour (two-hop matching), so a round removes at least a quarter of the
clusters. Time: O(m log n) for m edges, and O(m) if the graph is about planar.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

cdef enum:
    NOTHING = -1


cdef struct Tie:
    int32_t other
    float weight


# The ties of vertex v are ties[starts[v]:starts[v + 1]]. Each is listed at both of its ends.
cdef cppclass Graph:
    vector[size_t] starts
    vector[Tie] ties


cdef struct Cluster:
    int32_t left  # NOTHING in a leaf
    int32_t right
    int32_t size  # its leaves
    int32_t first  # the least of them


cdef int cluster_graph(Graph* graph, size_t leaves, vector[Cluster]& tree, vector[int32_t]& roots) except -1:
    """A tree for each component, over the first so many vertices; the rest only connect. It uses up the graph."""
    cdef vector[int32_t] nodes, mates, coarse_nodes
    cdef size_t v
    for v in range(graph.starts.size() - 1):
        nodes.push_back(<int32_t>v if v < leaves else <int32_t>NOTHING)
        mates.push_back(v)
        if v < leaves:
            tree.push_back(Cluster(NOTHING, NOTHING, 1, v))
    while not nodes.empty():
        PyErr_CheckSignals()
        coarse_nodes.clear()
        for v in range(nodes.size()):
            if graph.starts[v] == graph.starts[v + 1]:
                mates[v] = NOTHING
                if nodes[v] != NOTHING:
                    roots.push_back(nodes[v])
            elif mates[v] == <int32_t>v:
                coarse_nodes.push_back(nodes[v])
            elif mates[v] > <int32_t>v:
                coarse_nodes.push_back(join_clusters(tree, nodes[v], nodes[mates[v]]))
        contract(graph, mates)
        nodes.swap(coarse_nodes)
        match(graph, mates)
    return 0


cdef int32_t join_clusters(vector[Cluster]& tree, int32_t a, int32_t b) except -2:
    if a == NOTHING or b == NOTHING:
        return max(a, b)
    if tree[b].first < tree[a].first:
        a, b = b, a
    tree.push_back(Cluster(a, b, tree[a].size + tree[b].size, tree[a].first))
    return tree.size() - 1


cdef int contract(Graph* graph, vector[int32_t]& mates) except -1:
    """Merge each vertex with its mate, and parallel ties with each other. A vertex without a mate is dropped."""
    cdef Graph coarse
    cdef vector[int32_t] image
    cdef vector[size_t] seen_at  # by coarse vertex: 1 + the place of the last tie to it
    cdef int32_t v, member, other, count = 0
    cdef size_t i
    image.resize(mates.size())
    for v in range(<int32_t>mates.size()):
        if mates[v] >= v:
            image[v] = image[mates[v]] = count
            count += 1
    seen_at.resize(count)
    coarse.ties.reserve(graph.ties.size())
    coarse.starts.push_back(0)
    for v in range(<int32_t>mates.size()):
        member = v if mates[v] >= v else NOTHING
        while member != NOTHING:
            for i in range(graph.starts[member], graph.starts[member + 1]):
                other = image[graph.ties[i].other]
                if seen_at[other] > coarse.starts.back():
                    coarse.ties[seen_at[other] - 1].weight += graph.ties[i].weight
                elif other != image[v]:
                    coarse.ties.push_back(Tie(other, graph.ties[i].weight))
                    seen_at[other] = coarse.ties.size()
            member = mates[v] if member != mates[v] else NOTHING
        if mates[v] >= v:
            coarse.starts.push_back(coarse.ties.size())
    graph.starts.swap(coarse.starts)
    graph.ties.swap(coarse.ties)
    return 0


cdef int match(Graph* graph, vector[int32_t]& mates) except -1:
    """The closest pairs choose first. A vertex that gets nobody is its own mate."""
    cdef vector[double] degrees
    cdef vector[pair[double, int32_t]] order
    cdef vector[int32_t] favourites, waiting
    cdef int32_t v, other, count = graph.starts.size() - 1
    cdef double closeness
    cdef size_t i
    degrees.resize(count)
    mates.resize(count)
    for v in range(count):
        mates[v] = v
        for i in range(graph.starts[v], graph.starts[v + 1]):
            degrees[v] += graph.ties[i].weight
    for v in range(count):
        favourites.push_back(closest_free(graph, degrees, mates, v, &closeness))
        if favourites[v] != NOTHING:
            order.push_back(pair[double, int32_t](-closeness, v))
    sort(order.begin(), order.end())
    for i in range(order.size()):
        v = order[i].second
        other = closest_free(graph, degrees, mates, v, &closeness) if mates[v] == v else NOTHING
        if other != NOTHING and 2 * closeness >= -order[i].first:
            mates[v], mates[other] = other, v
    waiting.resize(count, NOTHING)
    for v in range(count):
        if mates[v] == v and favourites[v] != NOTHING:
            other = waiting[favourites[v]]
            waiting[favourites[v]] = v if other == NOTHING else NOTHING
            if other != NOTHING:
                mates[v], mates[other] = other, v
    return 0


cdef int32_t closest_free(
    Graph* graph, vector[double]& degrees, vector[int32_t]& mates, int32_t v, double* closeness
) noexcept:
    cdef int32_t other, best = NOTHING
    cdef double rating
    cdef size_t i
    closeness[0] = 0
    for i in range(graph.starts[v], graph.starts[v + 1]):
        other = graph.ties[i].other
        if mates[other] == other:
            rating = graph.ties[i].weight / (degrees[v] * degrees[other])
            if rating > closeness[0]:
                best, closeness[0] = other, rating
    return best
