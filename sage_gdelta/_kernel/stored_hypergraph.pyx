"""Maximum hypercliques of a stored hypergraph. See stored_hypergraph.hpp for the method."""

from libcpp.vector cimport vector

from .signal_poll cimport SignalPoll, poll_for_this_thread

cdef extern from "stored_hypergraph.hpp" namespace "gdelta":
    cdef cppclass StoredHypergraph:
        StoredHypergraph(int, size_t, SignalPoll) except +
        void add_edge(vector[int]) except +
        vector[int] run() except + nogil


def maximum_hyperclique(int vertex_count, edges, size_t k):
    """Return a largest set of vertices whose subsets of size 2 to k are all edges, sorted.

    The vertices are 0, ..., vertex_count - 1, and none occurs twice in an edge. Edges of other
    sizes are ignored.
    """
    cdef vector[int] vertices
    if vertex_count < 0 or k < 2:
        raise ValueError("vertex_count must be at least 0, and k at least 2")
    cdef StoredHypergraph* search = new StoredHypergraph(vertex_count, k, poll_for_this_thread())
    try:
        for edge in edges:
            vertices = edge
            for vertex in vertices:
                if not 0 <= vertex < vertex_count:
                    raise ValueError(f"edges name the unknown vertex {vertex}")
            if 2 <= vertices.size() <= k:
                search.add_edge(vertices)
        with nogil:
            vertices = search.run()
        return sorted(<list>vertices)
    finally:
        del search
