r"""
Lattice points, widths and facets

The geometry of Section 2.2 of the paper of Kriepke, Kyureghyan and Schymura (arXiv:2309.03772).
All arithmetic is exact.

A point set ``S`` in `\ZZ^r` is a list of points, a Sage matrix whose *columns* are the points, or a
``Polyhedron`` or ``LatticePolytope``, which stands for its *vertices*. A repeated point counts
once. Nested lists or a NumPy array with no more rows than columns are rejected, since the points
could be either the rows or the columns: wrap them in ``matrix``, or give the points as tuples.

EXAMPLES::

    sage: from sage_gdelta import geometry
    sage: S = [(0, 0), (2, 1), (1, 2), (1, 1)]
    sage: geometry.is_in_general_position(S), geometry.simplex_volume(S)
    (True, 3)
    sage: geometry.lattice_width(S)
    (2, (0, 1))
"""

import os
from collections.abc import Set
from math import isqrt
from typing import Any

from ._adapters.holders import held_points, kind_of_holder
from ._adapters.matrices import integer_matrix, is_collection, rational_matrix
from ._base.arguments import positive_integer
from ._base.columns import Columns
from ._base.main_thread import require_main_thread
from ._base.matrices import from_columns, to_columns
from ._base.prompt_help import keyword_help
from ._base.sage_imports import QQ, ZZ, Integer, Matrix, sage_part, vector
from ._base.user_warnings import warn_if_tall
from ._maths import widths
from ._maths.elimination import rank
from ._maths.families import build
from ._maths.simplicity import find_kind_violation
from ._search.options import Options
from ._solving.driver import Driver
from ._solving.listing import list_polytopes
from ._solving.point_sets import most_points, widest_matrix, widest_points
from .predicates import is_generic, modularity

__all__ = [
    "facet_polyhedron",
    "facet_system",
    "gv",
    "is_in_general_position",
    "lattice_width",
    "simplex_volume",
    "slices",
    "symmetric_polytopes",
    "w",
    "width",
    "wv",
]


def __dir__() -> list[str]:
    return __all__


@keyword_help
def is_in_general_position(S: Any, *, certificate: bool = False) -> Any:
    r"""
    Return whether no `r + 1` points of a set in `\ZZ^r` lie on an affine hyperplane.

    INPUT:

    - ``S`` -- a point set
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, points)``, with `r + 1` points on a hyperplane

    EXAMPLES::

        sage: from sage_gdelta import geometry
        sage: geometry.is_in_general_position([(t, t^2) for t in range(10)])
        True
        sage: geometry.is_in_general_position([(0, 0), (1, 0), (1, 1), (2, 2)], certificate=True)
        (False, ((0, 0), (1, 1), (2, 2)))
    """
    points = _point_set(S)
    r, n = points.dimensions()
    lifted = widths.with_row_of_ones(points)
    answer: Any
    if rank(lifted) <= r:
        answer = (n <= r, (None, range(r + 1)))
    else:
        answer = is_generic(lifted, certificate=True)
    holds, submatrix = answer
    if not certificate:
        return holds
    return (True, None) if holds else (False, tuple(points.column(j) for j in submatrix[1]))


def simplex_volume(S: Any) -> Integer:
    r"""
    Return the largest normalized volume of a simplex on `r + 1` points of a set in `\ZZ^r`.

    The normalized volume is `r!` times the volume. A set within a hyperplane gives 0.

    EXAMPLES::

        sage: from sage_gdelta import geometry
        sage: geometry.simplex_volume([(0, 0), (3, 0), (0, 2), (1, 1)])
        6
        sage: geometry.simplex_volume([(0, 0), (1, 1), (5, 5)])
        0
    """
    lifted = widths.with_row_of_ones(_point_set(S))
    return modularity(lifted) if rank(lifted) == lifted.nrows() else Integer(0)


def width(S: Any, direction: Any) -> Any:
    r"""
    Return the width `\max_{x \in S} x \cdot v - \min_{x \in S} x \cdot v` in a direction `v`.

    INPUT:

    - ``S`` -- a point set
    - ``direction`` -- a non-zero integer or rational vector

    EXAMPLES::

        sage: from sage_gdelta import geometry
        sage: geometry.width([(0, 0), (3, 0), (0, 2)], (1, -1))
        5
    """
    points = _point_set(S)
    return widths.width(points, _direction(direction, points.nrows()))


def lattice_width(S: Any) -> tuple[Integer, Any]:
    r"""
    Return the least :func:`width` of a point set over all non-zero integer directions.

    OUTPUT: the pair of the width and a primitive direction that attains it. The width is 0 exactly
    if the points lie on a hyperplane.

    ALGORITHM:

    The directions of width at most `w` lie in an ellipsoid, given by the covariance of a
    well-spread sample of the points. The lattice points of the ellipsoid are enumerated exactly,
    over an LLL-reduced basis, and Hölder's inequality rules most of them out from their first few
    coordinates. The time grows exponentially with the dimension, but hardly with the size of the
    coordinates.

    EXAMPLES::

        sage: from sage_gdelta import constructions, geometry
        sage: geometry.lattice_width(constructions.family_24_mod_30(24))
        (5, (1, 0))

    A thin, skew triangle::

        sage: N = 10^20
        sage: geometry.lattice_width([(0, 0), (3 * N + 3, 3 * N), (N * N + N + 1, N * N + 1)])
        (1, (100000000000000000000, -100000000000000000001))
    """
    least, direction = widths.lattice_width(_point_set(S))
    return least, _immutable(direction)


def slices(A: Any, direction: Any = None) -> dict[Any, Matrix]:
    r"""
    Sort the columns of a matrix into parallel hyperplanes, as in the proof of Lemma 2.2.

    INPUT:

    - ``A`` -- an integer matrix, or a polytope, which stands for its vertices. Nested lists with
      more rows than columns are rejected, as they are likely a list of points: wrap them in
      ``column_matrix`` or ``matrix``.
    - ``direction`` -- a non-zero vector `v`; by default the one from :func:`lattice_width`

    OUTPUT: a dictionary that maps each height `\ell` that occurs, in increasing order, to the
    matrix of the columns `x` with `x \cdot v = \ell`

    EXAMPLES::

        sage: from sage_gdelta import constructions, geometry
        sage: layers = geometry.slices(constructions.delta_plus_four(8))
        sage: {height: layer.ncols() for height, layer in layers.items()}
        {0: 1, 1: 6, 2: 3, 3: 2}
        sage: layers[2]
        [2 2 2]
        [3 5 7]
    """
    points = _columns_unless_lists(A, "A")
    A = _non_empty(integer_matrix(A) if points is None else points, "A")
    if A.nrows() > A.ncols() and points is None:
        raise ValueError(
            f"A has {A.nrows()} rows of length {A.ncols()}: pass column_matrix(A) if its rows are "
            "the points, or matrix(A) if its columns are"
        )
    if direction is None:
        v = widths.lattice_width(_distinct(A))[1]
    else:
        v = _direction(direction, A.nrows())
    layers: dict[Any, Columns] = {}
    for height, column in zip(v * A, to_columns(A)):
        layers.setdefault(height, []).append(column)
    return {height: from_columns(layers[height], A.nrows()) for height in sorted(layers)}


@keyword_help
def gv(
    delta: int,
    r: int,
    *,
    certificate: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> Any:
    r"""
    Return `gv(\Delta, r)`: the largest size of a set in `\ZZ^r` in general position whose
    :func:`simplex_volume` is at most `\Delta`.

    INPUT:

    - ``delta``, ``r`` -- positive integers
    - ``certificate`` -- boolean (default: ``False``); whether to return the pair of the number and
      a matrix whose columns form such a set
    - ``threads``, ``time_limit``, ``progress``, ``checkpoint``, ``client`` -- as for
      :func:`~sage_gdelta.column_numbers.column_number`

    If the time limit ends the search, this raises
    :class:`~sage_gdelta.results.IncompleteSearchError`, whose ``result`` has the largest set found
    so far.

    ALGORITHM:

    With a coordinate 1 added, the points form a generic matrix of rank `r + 1`. The search for such
    matrices runs once for each modularity up to `\Delta`; see :doc:`/other_goals`.

    EXAMPLES::

        sage: from sage_gdelta import geometry
        sage: geometry.gv(5, 1)
        6
        sage: [geometry.gv(delta, 2) for delta in range(1, 10)]
        [4, 4, 6, 6, 6, 8, 8, 8, 8]
        sage: geometry.gv(35, 2), geometry.gv(15, 3), geometry.gv(10, 4)
        (16, 9, 10)
        sage: size, S = geometry.gv(3, 2, certificate=True)
        sage: S.ncols(), geometry.is_in_general_position(S), geometry.simplex_volume(S)
        (6, True, 3)
    """
    options = Options(threads, time_limit, progress, checkpoint, client)
    delta, r, driver = _question("gv", delta, r, options)
    if r == 1:
        size = Integer(delta + 1)
        return (size, build(lambda: zip(range(size)), 1, size)) if certificate else size
    _, size, points = most_points(delta, r, driver)
    return (size, points) if certificate else size


@keyword_help
def w(
    delta: int,
    r: int,
    *,
    certificate: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> Any:
    r"""
    Return `w(\Delta, r)`: the largest :func:`lattice_width` of the columns of a generic
    `\Delta`-modular matrix of rank `r`.

    The arguments are those of :func:`gv`. Negating a column can change the width, so the search
    tries both signs; see :doc:`/other_goals`.

    EXAMPLES::

        sage: from sage_gdelta import geometry, is_generic, modularity
        sage: [geometry.w(delta, 2) for delta in range(1, 10)]
        [2, 2, 3, 4, 4, 4, 5, 6, 6]
        sage: width, A = geometry.w(9, 3, certificate=True)
        sage: width, geometry.lattice_width(A)[0], is_generic(A), modularity(A)
        (4, 4, True, 9)
    """
    options = Options(threads, time_limit, progress, checkpoint, client)
    delta, r, driver = _question("w", delta, r, options)
    if r == 1:
        width, points = Integer(2 * delta), from_columns([(-delta,), (delta,)], 1)
    else:
        require_main_thread("w")
        _, width, points = widest_matrix(delta, r, driver)
    return (width, points) if certificate else width


@keyword_help
def wv(
    delta: int,
    r: int,
    *,
    certificate: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> Any:
    r"""
    Return `wv(\Delta, r)`: the largest :func:`lattice_width` of points of `\ZZ^r` in general
    position with simplex volume at most `\Delta`.

    The arguments are those of :func:`gv`. The method is in :doc:`/other_goals`.

    EXAMPLES::

        sage: from sage_gdelta import geometry
        sage: [geometry.wv(delta, 2) for delta in range(1, 10)]
        [1, 2, 2, 2, 3, 3, 3, 4, 4]
        sage: width, S = geometry.wv(12, 3, certificate=True)
        sage: width, geometry.lattice_width(S)[0], geometry.is_in_general_position(S)
        (3, 3, True)
        sage: geometry.simplex_volume(S) <= 12
        True
    """
    options = Options(threads, time_limit, progress, checkpoint, client)
    delta, r, driver = _question("wv", delta, r, options)
    if r == 1:
        width, points = Integer(delta), from_columns([(0,), (delta,)], 1)
    else:
        require_main_thread("wv")
        _, width, points = widest_points(delta, r, driver)
    return (width, points) if certificate else width


def symmetric_polytopes(delta: int, r: int, **options: Any) -> list[Matrix]:
    r"""
    Return one matrix of vertices for each class of lattice polytopes `P = -P` in `\RR^r` with
    modularity `\Delta`.

    The modularity is that of the vertices, which must span `\RR^r`. Two polytopes are in the same
    class if a unimodular map takes one to the other.

    INPUT:

    - ``delta``, ``r`` -- positive integers
    - ``options`` -- ``threads``, ``time_limit``, ``progress``, ``checkpoint`` and ``client``, as
      for :func:`gv`

    OUTPUT:

    A complete list, with the same order, errors and size limit as
    :func:`~sage_gdelta.classification.maximal_matrices`. The columns of each matrix are all the
    vertices: a canonical form, and then its negative.

    EXAMPLES::

        sage: from sage_gdelta import geometry
        sage: geometry.symmetric_polytopes(1, 2)
        [
        [ 1  0  1 -1  0 -1]  [ 1  0 -1  0]
        [ 0  1 -1  0 -1  1], [ 0  1  0 -1]
        ]

    These are the counts of Averkov and Schymura (arXiv:2111.06294)::

        sage: [len(geometry.symmetric_polytopes(delta, 2)) for delta in range(1, 9)]
        [2, 4, 7, 15, 16, 35, 29, 72]
        sage: [len(geometry.symmetric_polytopes(delta, 3)) for delta in range(1, 6)]
        [5, 32, 102, 554, 996]
        sage: [len(geometry.symmetric_polytopes(delta, 4)) for delta in range(1, 3)]
        [17, 448]
    """
    delta, r, driver = _question("symmetric_polytopes", delta, r, Options.without_proof(options))
    if r == 1:
        return [from_columns([(delta,), (-delta,)], 1)]
    return list_polytopes(delta, r, driver)


def facet_system(A: Any) -> tuple[Matrix, Any]:
    r"""
    Return an integer system `Bx \leq d` with two facets for each column of a simple matrix.

    This realises the identities (1.1) and (1.4). The matrix `B` is `A^T` stacked on `-A^T`. It has
    the same modularity as `A`, but is not generic even if `A` is, contrary to the wording of (1.1).

    INPUT:

    - ``A`` -- a simple integer matrix

    OUTPUT: the pair ``(B, d)``

    ALGORITHM:

    For each column `a_i` take `d_i = \lceil N \|a_i\| \rceil`, so that the hyperplanes nearly touch
    a ball of radius `N`. The radius is doubled until the point of each hyperplane nearest to 0
    satisfies all other inequalities strictly, which proves that the hyperplane defines a facet.
    That happens for large `N`, because no two columns are parallel.

    EXAMPLES::

        sage: from sage_gdelta import geometry
        sage: B, d = geometry.facet_system([[1, 0, 1], [0, 1, 1]])
        sage: B.transpose()
        [ 1  0  1 -1  0 -1]
        [ 0  1  1  0 -1 -1]
        sage: d
        (2, 2, 3, 2, 2, 3)
    """
    A = _non_empty(integer_matrix(A), "A")
    warn_if_tall(A.dimensions())
    if flaw := find_kind_violation(A, "simple"):
        raise ValueError(f"A must be simple, but {flaw}")
    norms = [int(column * column) for column in A.columns()]

    def is_facet(i: int, sides: list[int]) -> bool:
        products = A.column(i) * A
        return all(
            j == i or sides[i] * abs(int(product)) < side * norms[i]
            for j, (product, side) in enumerate(zip(products, sides))
        )

    radius = 1
    while True:
        sides = [isqrt(radius**2 * norm - 1) + 1 for norm in norms]
        if all(is_facet(i, sides) for i in range(len(sides))):
            return _immutable(A.augment(-A).transpose()), _immutable(vector(ZZ, 2 * sides))
        radius *= 2


def facet_polyhedron(A: Any) -> Any:
    r"""
    Return the Sage ``Polyhedron`` of :func:`facet_system`: it has `2n` facets if the simple matrix
    ``A`` has `n` columns.

    EXAMPLES::

        sage: from sage_gdelta import constructions, geometry
        sage: P = geometry.facet_polyhedron(constructions.delta_plus_four(8))
        sage: len(P.inequalities())
        24
    """
    require_main_thread("facet_polyhedron")
    B, d = facet_system(A)
    polyhedron = sage_part(
        "sage.geometry.polyhedron.constructor", "Polyhedron", "passagemath-polyhedra"
    )
    return polyhedron(ieqs=[[side, *-row] for side, row in zip(d, B.rows())], base_ring=QQ)


def _question(name: str, delta: int, r: int, options: Options) -> tuple[int, int, Driver]:
    delta, r = positive_integer(delta, "delta"), positive_integer(r, "r")
    return delta, r, Driver((delta, r, "generic"), options, f"{name}({delta}, {r})")


def _point_set(S: Any) -> Matrix:
    """Return the matrix whose columns are the distinct points."""
    points = _columns_unless_lists(S, "S")
    if points is None:
        if isinstance(S, Set):
            S = sorted(S)
        points = integer_matrix(S, "S").transpose()
        if 0 < points.ncols() <= points.nrows() > 1 and _could_be_rows(S):
            raise ValueError(
                f"S has {points.ncols()} rows of length {points.nrows()}: pass matrix(S) if its "
                "columns are the points, or a list of tuples if its rows are"
            )
    return _distinct(_non_empty(points, "S"))


def _columns_unless_lists(S: Any, name: str) -> Matrix | None:
    """Return the points of an object that leaves no doubt which they are."""
    if (vertices := held_points(S, name)) is not None:
        return vertices
    if not isinstance(S, Matrix) and kind_of_holder(S) is None:
        return None
    points = integer_matrix(S, name)
    warn_if_tall(points.dimensions())
    return points


def _distinct(points: Matrix) -> Matrix:
    return from_columns(list(dict.fromkeys(to_columns(points))), points.nrows())


def _could_be_rows(S: Any) -> bool:
    return hasattr(S, "tolist") or any(isinstance(item, list) for item in S)


def _non_empty(A: Matrix, name: str) -> Matrix:
    if 0 in A.dimensions():
        raise ValueError(f"{name} must not be empty")
    return A


def _direction(direction: Any, r: int) -> Any:
    if not is_collection(direction):
        raise TypeError(f"direction must be a vector, not {direction!r}")
    v = rational_matrix([direction], "direction").row(0)
    if len(v) != r or v.is_zero():
        raise ValueError(f"direction must be a non-zero vector of length {r}, not {v}")
    return v


def _immutable(value: Any) -> Any:
    value.set_immutable()
    return value
