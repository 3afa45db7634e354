"""Algorithm 1 of the paper, as printed. It shares no search code with the fast search.

Both searches yield the best matrix so far after each Hermite form, and the last one is optimal. For
the kind "any" it has no zero column, and only one of v and -v.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from .._base.matrices import from_columns
from .._base.sage_imports import ZZ, Matrix, sage_part
from .._kernel.stored_hypergraph import maximum_hyperclique
from .._maths.candidate_tuples import candidate_tuples
from .._maths.compatibility import Edge, compatible_sets
from ..hermite import hermite_forms


def paper_search(delta: int, r: int, kind: str) -> Iterator[Matrix]:
    """Search the forms that Operations 1 and 2 leave, for r >= 2."""
    forms = hermite_forms(delta, r, "operations")
    return _algorithm_1(forms, delta, kind, partial(maximum_hyperclique, k=r))


def cliquer_search(delta: int, kind: str) -> Iterator[Matrix]:
    """Search one form of each class in rank 2."""
    return _algorithm_1(hermite_forms(delta, 2, "classes"), delta, kind, _cliquer)


def _algorithm_1(
    forms: Iterable[Matrix],
    delta: int,
    kind: str,
    maximum_clique: Callable[[int, Iterable[Edge]], list[int]],
) -> Iterator[Matrix]:
    g, D = 0, None
    for A in forms:
        r = A.nrows()
        X = candidate_tuples(A, delta, kind)
        hyperedges = compatible_sets(X, delta, kind)
        C = [X[j] for j in maximum_clique(len(X), hyperedges)]
        if r + len(C) > g:
            g = r + len(C)
            D = A.augment((A * from_columns(C, r) / delta).change_ring(ZZ))
            D.set_immutable()
        yield D


def _cliquer(vertex_count: int, edges: Iterable[Edge]) -> list[int]:
    graph = sage_part("sage.graphs.graph", "Graph", "passagemath-graphs")
    max_clique = sage_part("sage.graphs.cliquer", "max_clique", "passagemath-cliquer")
    G = graph(vertex_count, sparse=False)
    G.add_edges(edges)
    return sorted(max_clique(G))
