r"""
Matrices with many columns

Every matrix returned here is immutable and over `\ZZ`. A construction raises a ``ValueError`` if it
does not apply to the parameters, or if the matrix would have more than `10^7` entries. Numbered
statements refer to the paper of Kriepke, Kyureghyan and Schymura (arXiv:2309.03772).

EXAMPLES::

    sage: from sage_gdelta import constructions, is_generic, modularity
    sage: A = constructions.best(8, 2); A
    [0 1 1 1 1 1 1 2 2 2 3 3]
    [1 0 1 2 3 4 5 3 5 7 7 8]
    sage: is_generic(A), modularity(A)
    (True, 8)
"""

from collections.abc import Iterable
from math import isqrt
from typing import Any

from ._adapters.matrices import integer_matrix, is_collection
from ._base.arguments import integer, kind_named, parameters, positive_integer
from ._base.columns import Columns
from ._base.matrices import from_columns, to_columns
from ._base.sage_imports import Integer, Matrix
from ._base.signs import fold, unfold
from ._maths import families, pyramids
from ._maths.elimination import rank
from ._maths.examination import examined
from ._maths.gale import dual_columns
from ._maths.primes import is_prime
from ._maths.simplicity import find_kind_violation
from ._maths.verification import blamed_on, verify

__all__ = [
    "basis_and_diagonal",
    "best",
    "clique_extension",
    "delta_plus_four",
    "delta_plus_three",
    "delta_plus_two",
    "dual",
    "family_24_mod_30",
    "fitted_moment_curve",
    "interval_matrix",
    "moment_curve",
    "moment_curve_bound",
    "moment_curve_modularity",
    "nu",
    "pyramid",
    "raise_rank",
    "scale",
    "tight_family",
]


def __dir__() -> list[str]:
    return __all__


def best(delta: int, r: int, kind: str = "generic") -> Matrix:
    r"""
    Return the `\Delta`-modular matrix of rank `r` with the most columns that this module can build.

    INPUT:

    - ``delta``, ``r`` -- positive integers
    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``; or ``"g"``, ``"s"`` or ``"h"``

    OUTPUT: a matrix of that kind whose largest minor equals `\Delta` in absolute value. It has
    :func:`bounds.lower <sage_gdelta.bounds.lower>` columns, and
    :func:`bounds.summary <sage_gdelta.bounds.summary>` names the construction. No search runs, so
    from rank 3 on there is often a larger matrix.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.best(24, 2).ncols()
        30
        sage: constructions.best(3, 4)
        [ 1  0  0  1 -1  0]
        [ 0  1  0  0  1 -1]
        [ 0  0  1  1  0 -1]
        [ 0  0  0  3 -1 -1]
        sage: constructions.best(2, 1, "any")
        [ 0  1  2 -1 -2]
    """
    delta, r, kind = parameters(delta, r, kind)
    return _build(families.best_recipe(delta, r, kind), r)


def basis_and_diagonal(delta: int, r: int) -> Matrix:
    r"""
    Return the generic `\Delta`-modular matrix with columns `e_1, \ldots, e_r, (\Delta, \ldots,
    \Delta)` of Section 2.1.

    It is :term:`extremal` if `r \geq 2\Delta - 1` and `r \geq 2`.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.basis_and_diagonal(2, 3)
        [1 0 0 2]
        [0 1 0 2]
        [0 0 1 2]
    """
    delta, r = positive_integer(delta, "delta"), positive_integer(r, "r")
    if delta == r == 1:
        raise ValueError("for delta = 1 and r = 1 the two columns coincide")
    return _build(families.basis_and_diagonal(delta, r), r)


def interval_matrix(a: Iterable[int] | int, b: Iterable[int] | int) -> Matrix:
    r"""
    Return the generic matrix `M(a, b)` of Section 3.1.

    INPUT:

    - ``a``, ``b`` -- sequences of `m` integers with `a_j \leq b_j`; or two integers, for `m = 1`

    OUTPUT: the matrix with columns `(0, 1)` and `(j, k)`, for `1 \leq j \leq m` and all `k` coprime
    to `j` with `a_j \leq k \leq b_j`

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.interval_matrix([0, 1], [2, 5])
        [0 1 1 1 2 2 2]
        [1 0 1 2 1 3 5]
    """
    first, last = _integers(a, "a"), _integers(b, "b")
    if len(first) != len(last) or not first:
        raise ValueError(
            f"a and b must have the same positive length, not {len(first)} and {len(last)}"
        )
    for j, (x, y) in enumerate(zip(first, last)):
        if x > y:
            raise ValueError(f"a must not exceed b, but a[{j}] = {x} and b[{j}] = {y}")
    size = 1 + sum(y - x + 1 for x, y in zip(first, last))
    return families.build(lambda: families.interval_columns(first, last), 2, size)


def delta_plus_two(delta: int) -> Matrix:
    r"""
    Return the generic `\Delta`-modular matrix (3.1), with two rows and `\Delta + 2` columns.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.delta_plus_two(4)
        [1 0 1 1 1 1]
        [0 1 1 2 3 4]
    """
    delta = positive_integer(delta, "delta")
    return _with_identity_first(interval_matrix(0, delta))


def delta_plus_three(delta: int) -> Matrix:
    r"""
    Return the generic `\Delta`-modular matrix (3.2), with two rows and `\Delta + 3` columns.

    INPUT:

    - ``delta`` -- an odd integer, at least 3. The paper also allows 1, but `g(1, 2) = 3`.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.delta_plus_three(5)
        [1 0 1 1 1 1 1 2]
        [0 1 1 2 3 4 5 5]
    """
    delta = integer(delta, "delta", minimum=3)
    if delta % 2 == 0:
        raise ValueError(f"delta must be odd, not {delta}")
    return _with_identity_first(interval_matrix((0, delta), (delta, delta)))


def delta_plus_four(delta: int) -> Matrix:
    r"""
    Return the generic `\Delta`-modular matrix of Proposition 3.2, with two rows and `\Delta + 4`
    columns.

    INPUT:

    - ``delta`` -- an even integer, at least 8, that is 2 modulo 3

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.delta_plus_four(8)
        [0 1 1 1 1 1 1 2 2 2 3 3]
        [1 0 1 2 3 4 5 3 5 7 7 8]
    """
    delta = integer(delta, "delta", minimum=8)
    if delta % 6 != 2:
        raise ValueError(f"delta must be even and 2 modulo 3, not {delta}")
    return interval_matrix(*families.intervals_plus_four(delta))


def tight_family(delta: int) -> str | None:
    r"""
    Return which of the families F1, F2 and F3 of Section 3.1 contains `\Delta`, or ``None``.

    In these families `g(\Delta, 2) = p + 1` for the smallest prime `p > \Delta`. This value is
    attained by :func:`delta_plus_two`, :func:`delta_plus_three` and :func:`delta_plus_four`,
    respectively.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: [constructions.tight_family(delta) for delta in range(2, 10)]
        ['F1', 'F2', 'F1', 'F2', 'F1', None, 'F3', 'F2']
    """
    delta = positive_integer(delta, "delta")
    if delta % 2 == 1:
        return "F2" if delta >= 3 and is_prime(delta + 2) else None
    if is_prime(delta + 1):
        return "F1"
    return "F3" if delta % 3 == 2 and is_prime(delta + 3) else None


def family_24_mod_30(delta: int) -> Matrix:
    r"""
    Return the generic `\Delta`-modular matrix (4.2), with `\Delta + 2 + \nu_s / 2` columns.

    INPUT:

    - ``delta`` -- an integer `30s + 24` with `0 \leq s \leq 16`; see :func:`nu`

    EXAMPLES::

        sage: from sage_gdelta import constructions, modularity
        sage: A = constructions.family_24_mod_30(54)
        sage: A.ncols(), modularity(A)
        (59, 54)
    """
    s, residue = divmod(positive_integer(delta, "delta"), 30)
    last = families.LAST_S_OF_FAMILY_24_MOD_30
    if residue != 24 or s > last:
        raise ValueError(f"delta must be 30s + 24 with 0 <= s <= {last}, not {delta}")
    return interval_matrix(*families.intervals_24_mod_30(s, families.largest_nu(s)))


def nu(s: int) -> Integer:
    r"""
    Return the parameter `\nu_s` of :func:`family_24_mod_30`.

    INPUT:

    - ``s`` -- an integer with `0 \leq s \leq 16`. Beyond that, even `\nu = 0` gives a minor above
      `30s + 24`.

    ALGORITHM: `\nu` is increased for as long as the matrix stays `(30s + 24)`-modular. Only even
    values are tried, since an odd value adds no column.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: [constructions.nu(s) for s in range(15)]
        [8, 6, 6, 6, 6, 4, 4, 4, 4, 2, 2, 2, 2, 0, 0]
    """
    s = integer(s, "s", minimum=0)
    if s > families.LAST_S_OF_FAMILY_24_MOD_30:
        raise ValueError(f"s must be at most {families.LAST_S_OF_FAMILY_24_MOD_30}, not {s}")
    return Integer(families.largest_nu(s))


def moment_curve(p: int, r: int) -> Matrix:
    r"""
    Return the generic matrix `A_{p,r}` of Proposition 3.3.

    INPUT:

    - ``p`` -- a prime, at least ``r``
    - ``r`` -- an integer, at least 2

    OUTPUT: the matrix with columns `(1, t, \ldots, t^{r-1})` for `1 \leq t \leq p`, reduced modulo
    `p` into `\{1, \ldots, p\}`. The paper calls it `\Delta`-modular for the `\Delta` of
    :func:`moment_curve_bound`, but in general it is only `\Delta`-submodular: see
    :func:`moment_curve_modularity`.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.moment_curve(7, 3)
        [1 1 1 1 1 1 1]
        [1 2 3 4 5 6 7]
        [1 4 2 2 4 1 7]
    """
    p, r = _prime_and_rank(p, r)
    return families.build(lambda: families.moment_curve_columns(p, r), r, p)


def moment_curve_modularity(p: int, r: int) -> Integer:
    r"""
    Return the exact modularity `\Delta` of :func:`moment_curve`, for which `g(\Delta, r) \geq p`.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.moment_curve_modularity(7, 3)
        30
    """
    return Integer(families.moment_curve_modularity(*_prime_and_rank(p, r)))


def moment_curve_bound(p: int, r: int) -> Integer:
    r"""
    Return `\lceil (r-1)^{(r-1)/2} \rceil (p-1)^{r-1}`, the bound of Proposition 3.3 on the minors
    of :func:`moment_curve`.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.moment_curve_bound(7, 3)
        72
    """
    p, r = _prime_and_rank(p, r)
    families.check_size(r, r)
    return Integer((isqrt((r - 1) ** (r - 1) - 1) + 1) * (p - 1) ** (r - 1))


def fitted_moment_curve(delta: int, r: int) -> Matrix:
    r"""
    Return a generic matrix that is exactly `\Delta`-modular, and whose number of columns grows like
    `\Delta^{1/(r-1)}`.

    Since `g` is not monotone, :func:`moment_curve` bounds `g(\Delta, r)` only if `\Delta` is a
    multiple of its modularity. This variant gives the growth in Theorem 1.5 (ii) for every large
    `\Delta`.

    INPUT:

    - ``delta`` -- an integer large enough for the prime `p` below to exist
    - ``r`` -- an integer, at least 2

    OUTPUT: a matrix with `p + 1` columns. Here `p \geq r` is the largest prime that does not divide
    `\Delta` and satisfies `(k + 1) q^{r-1} \leq \Delta`, where `k = \lceil \sqrt{r} \rceil` and
    `q = kp + 2`.

    ALGORITHM:

    The first `r` columns form a matrix `B`: they are `q e_i - e_{i+1}` for `i < r`, and the vector
    `d` of the digits of `\Delta` in base `q`, with `|d_i| \leq q/2` for `i < r`. The first `r - 1`
    columns are a basis of the integer kernel of the linear form `f(x) = \sum_i q^{i-1} x_i`, so
    `|\det B| = f(d) = \Delta`.

    Let `(I, C)` be the moment curve modulo `p` with its point at infinity, in systematic form.
    Each further column `u` is a non-zero multiple of a column of `BC` modulo `p`, chosen with
    `u_r \in \{0, 1\}` and `|u_i| \leq p/2`. The matrix is generic because it is so modulo `p`.

    Write `u = Bs`. Then `|s_r| = |f(u)| / \Delta \leq 1/k`, and `q s_i - s_{i-1} = u_i - s_r d_i`
    gives `|s_i| \leq (p/2 + q/2k) / (q - 1) = 1/k` for `i < r`. So `s` has length at most 1, and by
    Hadamard's inequality no minor exceeds `|\det B|`.

    EXAMPLES::

        sage: from sage_gdelta import constructions, is_generic, modularity
        sage: A = constructions.fitted_moment_curve(10^4, 3)
        sage: A.ncols(), is_generic(A), modularity(A)
        (24, True, 10000)
    """
    delta, r = positive_integer(delta, "delta"), integer(r, "r", minimum=2)
    recipe = families.fitted_moment_curve(delta, r)
    if recipe is None:
        raise ValueError(f"delta = {delta} is too small for a fitted moment curve of rank {r}")
    return _build(recipe, r)


def clique_extension(delta: int, r: int, kind: str = "any") -> Matrix:
    r"""
    Return the `\Delta`-modular matrix of Lee, Paat, Stallknecht and Xu that gives the bound (1.3).

    INPUT:

    - ``delta``, ``r`` -- positive integers
    - ``kind`` -- ``"any"`` (default) or ``"simple"``; or ``"h"`` or ``"s"``

    OUTPUT: for ``"any"``, the `r^2 + r + 1 + 2r(\Delta - 1)` columns that are zero or, up to sign,
    `e_i`, `e_i - e_j`, `k e_1` or `k e_1 - e_i` with `2 \leq k \leq \Delta`. For ``"simple"``, one
    column from each of the `\binom{r+1}{2} + (r - 1)(\Delta - 1)` lines that these columns span.

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.clique_extension(2, 2)
        [ 0  1  0  1  2  2 -1  0 -1 -2 -2]
        [ 0  0  1 -1 -1  0  0 -1  1  1  0]
        sage: constructions.clique_extension(2, 3, "simple")
        [ 1  0  0  1  1  0  2  2]
        [ 0  1  0 -1  0  1 -1  0]
        [ 0  0  1  0 -1 -1  0 -1]
    """
    delta, r, kind = parameters(delta, r, kind_named(kind, ("any", "simple")))
    return _build(families.clique_extension(delta, r, kind), r)


def pyramid(points: Any, r: int, kind: str = "any") -> Matrix:
    r"""
    Return the matrix of rank `r` whose columns are the pairwise differences among the given points
    and some new unit vectors, the *apexes*.

    INPUT:

    - ``points`` -- an integer matrix with `\ell` rows. Its columns are distinct points that lie in
      no common hyperplane.
    - ``r`` -- an integer, at least `\ell`
    - ``kind`` -- ``"any"`` (default) or ``"simple"``; or ``"h"`` or ``"s"``

    OUTPUT: for ``"any"``, all differences among the points and `e_{\ell+1}, \ldots, e_r`. For
    ``"simple"``, a longest difference in each direction. The modularity is the same for every `r`;
    see :doc:`/pyramids`.

    EXAMPLES:

    A hexagon with its centre gives more columns than :func:`clique_extension`::

        sage: from sage_gdelta import constructions, modularity
        sage: Q = matrix([[0, 1, -1, 0, 0, 1, -1], [0, 0, 0, 1, -1, 1, -1]])
        sage: A = constructions.pyramid(Q, 4)
        sage: A.ncols(), modularity(A), constructions.clique_extension(4, 4).ncols()
        (49, 4, 45)
        sage: constructions.pyramid([[0, 1, 2]], 2, "simple")
        [ 2  0 -1 -2]
        [ 0  1  1  1]
    """
    Q, kind = integer_matrix(points, "points"), kind_named(kind, ("any", "simple"))
    low, columns = Q.nrows(), to_columns(Q)
    r = integer(r, "r", minimum=max(low, 1))
    if flaw := find_kind_violation(Q, "any"):
        raise ValueError(f"the points must be distinct, but {flaw}")
    if not 0 < low < rank(from_columns([(1, *point) for point in columns], low + 1)):
        raise ValueError("the points, which are the columns, must lie in no common hyperplane")
    base = pyramids.of_kind(pyramids.differences(columns), kind)
    return from_columns(_pyramid_columns(base, columns, r, kind), r)


def raise_rank(A: Any, r: int, kind: str = "any") -> Matrix:
    r"""
    Return a matrix of rank `r` with the modularity of `A`, by adding apexes as in :func:`pyramid`.

    INPUT:

    - ``A`` -- an integer matrix of full row rank, and of the given kind
    - ``r`` -- an integer, at least the rank of ``A``
    - ``kind`` -- ``"any"`` (default) or ``"simple"``; or ``"h"`` or ``"s"``

    OUTPUT: a verified matrix whose first columns are those of ``A``, padded with zeros. For
    ``"any"`` it contains the zero column and the negative of each column.

    ALGORITHM:

    Columns are added to ``A`` greedily, parallel ones too, until no more can be added; so the size
    limit of :func:`~sage_gdelta.extensions.addable_columns` applies. A clique search finds a
    largest set of points whose differences are among all these columns. The result contains only
    the columns of ``A`` and the differences that involve an apex. See :doc:`/pyramids`.

    EXAMPLES::

        sage: from sage_gdelta import constructions, is_simple, modularity, tables
        sage: A = tables.lookup(5, 6, "s").matrix
        sage: B = constructions.raise_rank(A, 7, "s")
        sage: A.ncols(), B.ncols(), modularity(B), is_simple(B)
        (43, 54, 5, True)
    """
    A, kind = integer_matrix(A), kind_named(kind, ("any", "simple"))
    r = integer(r, "r", minimum=max(A.nrows(), 1))
    columns, basis, delta = examined(A, kind)
    points = pyramids.most_points_that_fit(columns, basis, delta)
    raised = _pyramid_columns(fold(columns, kind), points, r, kind)
    raised = list(dict.fromkeys([v + (0,) * (r - len(v)) for v in columns] + raised))
    with blamed_on("a pyramid"):
        verify(raised, delta, r, kind)
    return from_columns(raised, r)


def scale(A: Any, k: int) -> Matrix:
    r"""
    Turn a `\Delta`-modular matrix into a `k\Delta`-modular one, by multiplying its last row by `k`.

    The same columns stay independent, so `g(k\Delta, r) \geq g(\Delta, r)`, and likewise for `s`
    and `h`.

    INPUT:

    - ``A`` -- an integer matrix of full row rank
    - ``k`` -- a positive integer

    EXAMPLES::

        sage: from sage_gdelta import constructions
        sage: constructions.scale(constructions.delta_plus_two(2), 5)
        [ 1  0  1  1]
        [ 0  5  5 10]
    """
    A, k = _of_full_row_rank(A), positive_integer(k, "k")
    return from_columns(families.scaled(to_columns(A), k), A.nrows())


def dual(A: Any) -> Matrix:
    r"""
    Return the dual of an `r \times n` matrix: an `(n - r) \times n` matrix with the same maximal
    minors, up to sign.

    INPUT:

    - ``A`` -- an integer matrix of full row rank, with more columns than rows

    OUTPUT: a matrix in Hermite form whose rows are orthogonal to those of ``A``. Each of its
    maximal minors is, up to sign, the minor of ``A`` on the complementary columns. So it has the
    same modularity, and is generic exactly if ``A`` is. If it has a single row, entries may repeat.

    ALGORITHM: a basis of the integer kernel of ``A``, with one row multiplied by the greatest
    common divisor of the maximal minors of ``A``

    EXAMPLES::

        sage: from sage_gdelta import constructions, is_generic, modularity
        sage: B = constructions.dual(constructions.delta_plus_three(5))
        sage: B.dimensions(), is_generic(B), modularity(B)
        ((6, 8), True, 5)
        sage: constructions.dual([[2, 0, 2], [0, 1, 3]])
        [ 2  6 -2]
    """
    A = _of_full_row_rank(A)
    r, n = A.dimensions()
    if n == r:
        raise ValueError("A must have more columns than rows")
    return families.build(lambda: dual_columns(to_columns(A)), n - r, n)


def _build(recipe: families.Recipe, r: int) -> Matrix:
    return families.build(recipe.columns, r, recipe.size)


def _pyramid_columns(base: Columns, points: Columns, r: int, kind: str) -> Columns:
    size = pyramids.pyramid_size(len(base), len(points), r - len(points[0]), kind)
    families.check_size(r, size)
    return unfold(list(pyramids.with_apexes(base, points, r)), kind)


def _with_identity_first(A: Matrix) -> Matrix:
    first, second, *others = to_columns(A)
    return from_columns([second, first, *others], 2)


def _integers(values: Any, name: str) -> list[int]:
    if is_collection(values):
        return [integer(value, f"each entry of {name}") for value in values]
    return [integer(values, name)]


def _prime_and_rank(p: int, r: int) -> tuple[int, int]:
    p, r = integer(p, "p"), integer(r, "r", minimum=2)
    if p < r or not is_prime(p):
        raise ValueError(f"p must be a prime that is at least r = {r}, not {p}")
    return p, r


def _of_full_row_rank(A: Any) -> Matrix:
    A = integer_matrix(A)
    if not 0 < A.nrows() == rank(A):
        raise ValueError(f"A must have full row rank, but has {A.nrows()} rows and rank {rank(A)}")
    return A
