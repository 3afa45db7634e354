r"""
Maximum hypercliques
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from itertools import combinations
from typing import Any

from ._base.arguments import integer
from ._base.sage_imports import Matrix
from ._kernel.stored_hypergraph import maximum_hyperclique
from ._maths.compatibility import Edge

__all__ = ["max_hyperclique"]

_MAX_SUBSETS = 5 * 10**6


def max_hyperclique(H: Any, k: Any = None) -> list[Any]:
    r"""
    Return a largest set of vertices whose subsets of size `2, \dots, k` are all edges.

    A `k`-uniform hypergraph with `k \geq 3` has no edges of size 2, so this definition would allow
    only single vertices. For such a hypergraph the usual definition applies instead: every subset
    of size exactly `k` is an edge.

    INPUT:

    - ``H`` -- a Sage graph, a Sage hypergraph (an incidence structure), or a list of edges, each
      a collection of distinct, hashable vertices
    - ``k`` -- an integer, at least 2; larger edges are ignored. The default is the size of the
      largest edge, but for a result of :func:`~sage_gdelta.compatibility_hypergraph` it is the
      rank, even if no edge is that large.

    OUTPUT: a list of vertices, which is empty only if ``H`` has no vertex

    ALGORITHM:

    Branch and bound on bitsets. The bound comes from a greedy colouring of the graph in which two
    vertices are adjacent if both can be added to those chosen so far. For a uniform hypergraph the
    subsets of the edges are stored too, and a :class:`ValueError` is raised if there are more than
    5 million.

    EXAMPLES::

        sage: from sage_gdelta import max_hyperclique
        sage: max_hyperclique(Graph([(1, 2), (2, 3), (1, 3), (3, 4)]))
        [1, 2, 3]

    All pairs of four vertices are edges here, but only one triple::

        sage: edges = list(Subsets("abcd", 2)) + [("a", "b", "d")]
        sage: sorted(max_hyperclique(edges))
        ['a', 'b', 'd']
        sage: sorted(max_hyperclique(edges, 2))
        ['a', 'b', 'c', 'd']

    A uniform hypergraph::

        sage: max_hyperclique(Hypergraph([[1, 2, 3], [1, 2, 4], [1, 3, 4], [2, 3, 4], [3, 4, 5]]))
        [1, 2, 3, 4]
    """
    if k is not None:
        k = integer(k, "k", minimum=2)
    labels, edges = _numbered(H)
    sizes = set(map(len, edges))
    largest = max(sizes, default=2)
    if k is None:
        k = getattr(H, "_hyperclique_rank", largest)
    if k >= 3 and sizes == {k}:
        clique = _uniform_clique(len(labels), edges, k)
    else:
        # Without an edge of size largest + 1, no larger subset can matter.
        clique = maximum_hyperclique(len(labels), edges, min(k, largest + 1))
    return [labels[v] for v in clique]


def _numbered(H: Any) -> tuple[list[Any], set[Edge]]:
    """Return the vertices, and the edges of two or more vertices as sorted indices."""
    if hasattr(H, "edge_iterator"):
        if H.is_directed():
            raise TypeError("H must be undirected")
        vertices, blocks = H, H.edge_iterator(labels=False)
    elif hasattr(H, "ground_set"):
        vertices, blocks = H.ground_set(), H.blocks()
    elif type(H).__name__ == "EdgesView":  # Its module is missing without Sage's graphs.
        vertices, blocks = (), (edge[:2] for edge in H)
    elif isinstance(H, Matrix):
        raise TypeError("H must not be a matrix; for an adjacency matrix, pass Graph(H)")
    elif isinstance(H, Iterable) and not isinstance(H, (str, bytes, Mapping)):
        vertices, blocks = (), H
    else:
        raise TypeError(f"H must be a graph, a hypergraph or a list of edges, not {H!r}")
    index: dict[Hashable, int] = {vertex: i for i, vertex in enumerate(vertices)}
    edges = set()
    for block in blocks:
        if isinstance(block, tuple) and len(block) == 3 and block[2] is None:
            raise ValueError(f"{block!r} has a label; list a graph's edges with labels=False")
        try:
            members = [index.setdefault(vertex, len(index)) for vertex in block]
        except TypeError:
            raise TypeError(
                f"each edge of H must be a collection of hashable vertices, not {block!r}"
            ) from None
        edge = tuple(sorted(set(members)))
        # More than a loop: this could be a row of an adjacency matrix, or an edge with a weight.
        if len(members) > max(len(edge), 2):
            raise ValueError(f"the edge {block!r} of H holds a vertex twice")
        if len(edge) >= 2:
            edges.add(edge)
    return list(index), edges


def _uniform_clique(vertex_count: int, edges: set[Edge], k: int) -> list[int]:
    """Return a largest set of vertices whose subsets of size exactly k are all edges."""
    # In a clique that is more than an edge, each set of k - 1 vertices lies in two edges or more.
    degree = Counter(face for edge in edges for face in combinations(edge, k - 1))
    level = {edge for edge in edges if all(degree[face] > 1 for face in combinations(edge, k - 1))}
    if not level:
        return list(min(edges))
    # Once the subsets of the edges are edges too, both definitions agree from k vertices on.
    closure = list(level)
    for size in range(k - 1, 1, -1):
        faces: set[Edge] = set()
        for edge in level:
            faces.update(combinations(edge, size))
            if max(2**k, len(closure) + len(faces)) > _MAX_SUBSETS:
                raise ValueError(f"the edges of H have more than {_MAX_SUBSETS} subsets, the limit")
        closure.extend(faces)
        level = faces
    return maximum_hyperclique(vertex_count, closure, k)
