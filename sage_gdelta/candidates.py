r"""
Candidate columns and their compatibility

Let `A` be a square integer matrix with `|\det A| = \Delta > 0`. The matrix `(A, AC/\Delta)` is
integral and `\Delta`-modular exactly when the columns of `C` solve `Ax = 0 \bmod \Delta` and `C` is
`\Delta`-*bound*, that is, no minor of `C` of size `m` exceeds `\Delta^m` in absolute value. The
matrix is generic exactly when `C` is *totally generic*, that is, no minor of `C` vanishes. The
functions here list the possible columns of `C`, and the sets of them that may occur together.
"""

from typing import Any

from ._adapters.matrices import integer_matrix
from ._base.arguments import kind_named
from ._base.columns import Columns
from ._base.prompt_help import keyword_help
from ._base.sage_imports import ZZ, Matrix, sage_part
from ._maths.candidate_tuples import MAX_VECTORS, candidate_tuples, solution_tuples
from ._maths.compatibility import compatible_sets

__all__ = ["candidate_columns", "compatibility_hypergraph", "modular_solutions"]


def modular_solutions(A: Any) -> list[Any]:
    r"""
    Return the solutions of `Ax = 0 \bmod \Delta`, where `\Delta = |\det A|`.

    INPUT:

    - ``A`` -- a square integer matrix with `1 \leq \Delta \leq 10^6`

    OUTPUT: a sorted list of `\Delta` immutable vectors over `\ZZ`, with entries from 0 to
    `\Delta - 1`

    ALGORITHM:

    If `PAQ = \operatorname{diag}(\alpha_1, \dots, \alpha_r)` is the Smith form, the solutions are
    the vectors `Qy` in which `y_i` is a multiple of `\Delta / \alpha_i`.

    EXAMPLES::

        sage: from sage_gdelta import modular_solutions
        sage: modular_solutions(matrix([[1, 2], [0, 5]]))
        [(0, 0), (1, 2), (2, 4), (3, 1), (4, 3)]
        sage: modular_solutions([[2, 0], [0, 2]])
        [(0, 0), (0, 2), (2, 0), (2, 2)]
    """
    A, delta = _basis(A, least_rank=1)
    if delta > MAX_VECTORS:
        raise ValueError(f"|det A| is {delta}, but the limit is {MAX_VECTORS} solutions")
    return _vectors(sorted(solution_tuples(A, delta)), A.nrows())


@keyword_help
def candidate_columns(A: Any, kind: str = "generic", *, keep_multiples: bool = False) -> list[Any]:
    r"""
    Return the vectors `c` for which the column `Ac/\Delta` may be added to `A`.

    They solve `Ax = 0 \bmod \Delta`, and their entries are at most `\Delta = |\det A|` in absolute
    value. Of `c` and `-c`, only the one whose first non-zero entry is positive is listed.

    INPUT:

    - ``A`` -- an invertible integer matrix with `r \geq 2` rows
    - ``kind`` -- which columns are allowed:

      - ``"generic"`` (default) -- no entry of `c` is zero
      - ``"simple"`` -- the column is not zero, nor parallel to a column of `A`
      - ``"any"`` -- the column is not zero, nor up to sign a column of `A`

    - ``keep_multiples`` -- boolean (default: ``False``); whether to list the multiples `\ell c`,
      `\ell > 1`, of other candidates. They do not change the values of `g` and `s`, but are needed
      to find all extremal matrices. For ``"any"`` they are always listed.

    OUTPUT: a sorted list of immutable vectors over `\ZZ`

    A :class:`ValueError` is raised if the bound on their number, which is `2^{r-1} \Delta` for
    ``"generic"`` and `3^{r-1} (\Delta + 1)` otherwise, exceeds `10^6`.

    EXAMPLES::

        sage: from sage_gdelta import candidate_columns
        sage: A = matrix([[1, 1], [0, 3]])
        sage: X = candidate_columns(A); X
        [(1, -1), (1, 2), (2, 1), (3, 3)]
        sage: [A * c / 3 for c in X]
        [(0, -1), (1, 2), (1, 1), (2, 3)]
        sage: candidate_columns(A, keep_multiples=True)
        [(1, -1), (1, 2), (2, -2), (2, 1), (3, -3), (3, 3)]
    """
    A, delta = _basis(A, least_rank=2)
    kind = kind_named(kind)
    return _vectors(candidate_tuples(A, delta, kind, keep_multiples), A.nrows())


@keyword_help
def compatibility_hypergraph(A: Any, kind: str = "generic", *, keep_multiples: bool = False) -> Any:
    r"""
    Return the hypergraph whose edges are sets of candidate columns that may be added to `A`
    together.

    Its vertices are the :func:`candidate_columns`. A set of 2 to `r` of them is an edge if the
    matrix with these columns is `\Delta`-bound. For ``"generic"`` that matrix must also be totally
    generic, and for ``"simple"`` it must have no two parallel columns. So the `r`-hypercliques are
    the matrices `C` for which `(A, AC/\Delta)` is `\Delta`-modular and of the given kind.

    INPUT: as for :func:`candidate_columns`

    OUTPUT: a Sage graph if `A` has 2 rows, and a Sage hypergraph otherwise

    More than 10,000 vertices or 2 million edges raise a :class:`ValueError`.

    EXAMPLES::

        sage: from sage_gdelta import compatibility_hypergraph, is_generic
        sage: from sage_gdelta import max_hyperclique, modularity
        sage: compatibility_hypergraph([[1, 1], [0, 3]])
        Graph on 4 vertices
        sage: A = matrix([[1, 0, 1], [0, 1, 2], [0, 0, 5]])
        sage: C = column_matrix(max_hyperclique(compatibility_hypergraph(A)))
        sage: D = block_matrix([[A, A * C / 5]])
        sage: D.ncols(), is_generic(D), modularity(D)
        (8, True, 5)
    """
    A, delta = _basis(A, least_rank=2)
    kind = kind_named(kind)
    X = candidate_columns(A, kind, keep_multiples=keep_multiples)
    edges = [[X[j] for j in edge] for edge in compatible_sets(X, delta, kind)]
    if A.nrows() == 2:
        graph = sage_part("sage.graphs.graph", "Graph", "passagemath-graphs")
        return graph([X, edges], format="vertices_and_edges")
    hypergraph = sage_part(
        "sage.combinat.designs.incidence_structures", "IncidenceStructure", "passagemath-graphs"
    )
    H = hypergraph(points=X, blocks=edges, check=False)
    # Read by max_hyperclique. The edges do not show the rank if no r candidates are compatible.
    H._hyperclique_rank = A.nrows()
    return H


def _basis(A: Any, least_rank: int) -> tuple[Matrix, int]:
    """Return the checked matrix and its absolute determinant."""
    A = integer_matrix(A)
    if not A.is_square():
        raise ValueError(f"A must be square, not {A.nrows()} by {A.ncols()}")
    if A.nrows() < least_rank:
        raise ValueError(f"A must be at least {least_rank} by {least_rank}")
    delta = abs(int(A.determinant()))
    if delta == 0:
        raise ValueError("A must have a non-zero determinant")
    return A, delta


def _vectors(tuples: Columns, length: int) -> list[Any]:
    vectors = list(map(ZZ**length, tuples))
    for vector in vectors:
        vector.set_immutable()
    return vectors
