r"""
Generic matrices as MDS codes

Modulo a prime `p > \Delta`, no maximal minor of a generic `\Delta`-modular matrix vanishes. So the
matrix generates a *maximum distance separable* (MDS) code, whose length is bounded by Ball's
theorem. This is Section 2.1 of the paper of Kriepke, Kyureghyan and Schymura (arXiv:2309.03772).

Importing this catalogue by its name hides Sage's own ``codes``. To keep both, use
``from sage_gdelta import codes as delta_codes``.

EXAMPLES::

    sage: from sage_gdelta import codes, constructions
    sage: C = codes.linear_code(constructions.delta_plus_three(5)); C
    [8, 2] linear code over GF(7)
    sage: codes.is_mds(C)
    True
"""

from typing import Any, NamedTuple

from ._adapters.holders import kind_of_holder
from ._adapters.matrices import integer_matrix
from ._base.arguments import integer
from ._base.main_thread import require_main_thread
from ._base.prompt_help import keyword_help
from ._base.sage_imports import QQ, ZZ, Integer, Matrix, matrix, sage_part
from ._base.user_warnings import warn_if_tall
from ._maths.families import check_size
from .predicates import modularity

__all__ = [
    "BallBound",
    "check_ball_bound",
    "is_mds",
    "linear_code",
    "reduce_mod_prime",
    "reed_solomon_code",
    "reed_solomon_matrix",
]


def __dir__() -> list[str]:
    return __all__


class BallBound(NamedTuple):
    r"""
    The parameters of an MDS code over a prime field, together with Ball's bound on its length.

    ATTRIBUTES:

    - ``p``, ``rank``, ``length`` -- the size of the field, and the dimension and length of the code
    - ``bound`` -- the number `\max(r, p) + 1`
    - ``holds``, ``is_attained`` -- whether the length is at most the bound, and whether it is equal

    EXAMPLES::

        sage: from sage_gdelta import codes, constructions
        sage: check = codes.check_ball_bound(constructions.delta_plus_four(8))
        sage: check.length, check.bound, check.is_attained
        (12, 12, True)
    """

    p: Integer
    rank: Integer
    length: Integer
    bound: Integer
    holds: bool
    is_attained: bool


@keyword_help
def reduce_mod_prime(A: Any, *, p: int | None = None) -> Matrix:
    r"""
    Return an integer matrix as an immutable matrix over `\GF{p}`.

    INPUT:

    - ``A`` -- an integer matrix
    - ``p`` -- a prime; by default the smallest one above the modularity of ``A``. Modulo that
      prime, a set of columns is independent exactly if it is independent over `\QQ`.

    EXAMPLES::

        sage: from sage_gdelta import codes
        sage: M = codes.reduce_mod_prime([[1, 0, 1, 1], [0, 1, 1, -2]]); M
        [1 0 1 1]
        [0 1 1 3]
        sage: M.base_ring()
        Finite Field of size 5
    """
    require_main_thread("the catalogue codes")
    A = integer_matrix(A)
    prime = modularity(A).next_prime() if p is None else Integer(integer(p, "p"))
    if not prime.is_prime():
        raise ValueError(f"p must be a prime, not {p}")
    reduced = A.change_ring(_field(prime))
    reduced.set_immutable()
    return reduced


@keyword_help
def linear_code(A: Any, *, p: int | None = None) -> Any:
    r"""
    Return the Sage ``LinearCode`` that the rows of :func:`reduce_mod_prime` generate.

    EXAMPLES::

        sage: from sage_gdelta import codes, constructions
        sage: codes.linear_code(constructions.delta_plus_four(8))
        [12, 2] linear code over GF(11)
    """
    generator = reduce_mod_prime(A, p=p)
    warn_if_tall(generator.dimensions())
    return _code(generator)


@keyword_help
def is_mds(C: Any, *, certificate: bool = False) -> Any:
    r"""
    Return whether a linear code of dimension `k` is MDS: whether every `k` columns of a generator
    matrix are independent.

    INPUT:

    - ``C`` -- a linear code, or a matrix whose rows span one, over any finite field
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, columns)``, with the indices of `k` dependent columns

    ALGORITHM: for each set of `k - 2` columns, project along them and look for two parallel columns
    among the others. A code is MDS exactly if its dual is, so the one of lower dimension is tested.

    EXAMPLES::

        sage: from sage_gdelta import codes, constructions
        sage: A = constructions.delta_plus_two(4)
        sage: codes.is_mds(codes.reduce_mod_prime(A))
        True
        sage: codes.is_mds(codes.reduce_mod_prime(A, p=3), certificate=True)
        (False, (0, 4))

    The hexacode::

        sage: a = GF(4, "a").gen()
        sage: codes.is_mds(matrix([[1, 0, 0, 1, a, a], [0, 1, 0, a, 1, a], [0, 0, 1, a, a, 1]]))
        True
    """
    columns = _dependent_columns(_generator_matrix(C, "C"))
    return (columns is None, columns) if certificate else columns is None


def check_ball_bound(A: Any) -> BallBound:
    r"""
    Compare the length `n` of an MDS code with Ball's bound `n \leq \max(r, p) + 1` (Theorem 2.1).

    INPUT:

    - ``A`` -- a generic integer matrix, to which :func:`reduce_mod_prime` is applied; or an MDS
      code or its generator matrix over a prime field. The rank `r` must be at least 2.

    OUTPUT: a :class:`BallBound`, the named tuple ``(p, rank, length, bound, holds, is_attained)``

    EXAMPLES::

        sage: from sage_gdelta import codes, constructions
        sage: codes.check_ball_bound(constructions.delta_plus_three(7))
        BallBound(p=11, rank=2, length=10, bound=12, holds=True, is_attained=False)
        sage: codes.check_ball_bound([[1, 0, 2], [0, 1, 0]])
        Traceback (most recent call last):
        ...
        ValueError: Ball's bound needs an MDS code, but the columns (0, 2) of A are dependent
    """
    if kind_of_holder(A) or not hasattr(A, "base_ring") or A.base_ring() in (ZZ, QQ):
        A = reduce_mod_prime(A)
    generator = _generator_matrix(A, "A")
    p = generator.base_ring().order()
    r, n = map(Integer, generator.dimensions())
    if not p.is_prime():
        raise ValueError(f"Ball's bound needs a prime field, but A is over GF({p})")
    if r < 2:
        raise ValueError(f"Ball's bound needs a rank of at least 2, but A has rank {r}")
    if (columns := _dependent_columns(generator)) is not None:
        raise ValueError(
            f"Ball's bound needs an MDS code, but the columns {columns} of A are dependent"
        )
    bound = max(r, p) + 1
    return BallBound(p, r, n, bound, n <= bound, n == bound)


def reed_solomon_matrix(q: int, r: int) -> Matrix:
    r"""
    Return the `r \times (q + 1)` generator matrix of the extended Reed--Solomon code over `\GF{q}`.

    INPUT:

    - ``q`` -- a prime power
    - ``r`` -- an integer with `1 \leq r \leq q`

    OUTPUT: the immutable matrix with columns `(1, t, \ldots, t^{r-1})` for all `t`, and `e_r`

    EXAMPLES::

        sage: from sage_gdelta import codes
        sage: codes.reed_solomon_matrix(5, 3)
        [1 1 1 1 1 0]
        [0 1 2 3 4 0]
        [0 1 4 4 1 1]
    """
    require_main_thread("the catalogue codes")
    q, r = integer(q, "q", minimum=2), integer(r, "r", minimum=1)
    if r > q:
        raise ValueError(f"r must be at most q = {q}, not {r}")
    check_size(r, q + 1)
    if not Integer(q).is_prime_power():
        raise ValueError(f"q must be a prime power, not {q}")
    field = _field(q)
    generator = matrix(field, [[*(t**i for t in field), int(i == r - 1)] for i in range(r)])
    generator.set_immutable()
    return generator


def reed_solomon_code(q: int, r: int) -> Any:
    r"""
    Return the Sage ``LinearCode`` that :func:`reed_solomon_matrix` generates.

    EXAMPLES:

    Over a prime field it meets Ball's bound::

        sage: from sage_gdelta import codes, g_delta
        sage: C = codes.reed_solomon_code(11, 4); C
        [12, 4] linear code over GF(11)
        sage: codes.check_ball_bound(C).is_attained
        True

    No generic integer matrix of rank 4 with modularity below 11 has as many columns::

        sage: max(g_delta(delta, 4) for delta in range(1, 11))
        10
    """
    return _code(reed_solomon_matrix(q, r))


def _field(order: int) -> Any:
    module = "sage.rings.finite_rings.finite_field_constructor"
    return sage_part(module, "GF", "passagemath-pari")(order, "a")


def _code(generator: Matrix) -> Any:
    if generator.is_zero():
        raise ValueError("A vanishes modulo p, and a LinearCode needs a non-zero word")
    return sage_part("sage.coding.linear_code", "LinearCode", "passagemath-modules")(generator)


def _generator_matrix(C: Any, name: str) -> Matrix:
    """Return a basis of the code, as the rows of a matrix."""
    require_main_thread("the catalogue codes")
    generator = C.generator_matrix() if hasattr(C, "generator_matrix") else C
    ring = generator.base_ring() if isinstance(generator, Matrix) else ZZ
    if not (ring.is_field() and ring.is_finite()):
        raise TypeError(
            f"{name} must be a linear code or a matrix over a finite field; "
            "reduce_mod_prime turns an integer matrix into one"
        )
    warn_if_tall(generator.dimensions())
    return generator.dense_matrix().echelon_form()[: generator.rank()]


def _dependent_columns(generator: Matrix) -> tuple[int, ...] | None:
    """Return as many dependent columns as there are rows, if the matrix has such."""
    k, n = generator.dimensions()
    if k in (0, n):
        return None
    if 2 * k > n:
        # Columns are a basis exactly if the others are one in the dual code.
        in_dual = _dependent_columns(generator.right_kernel_matrix())
        return None if in_dual is None else tuple(j for j in range(n) if j not in in_dual)
    found = _small_dependent_set(dict(enumerate(map(list, generator.columns()))), k)
    if found is None:
        return None
    padding = [j for j in range(n) if j not in found][: k - len(found)]
    return tuple(sorted(found + padding))


def _small_dependent_set(columns: dict[int, list[Any]], k: int) -> list[int] | None:
    """Return the indices of at most k dependent columns of length k, if there are k such."""
    scaled: list[tuple[int, int, list[Any]]] = []
    first_on_line: dict[tuple[Any, ...], int] = {}
    for j, column in columns.items():
        pivot = next((i for i, x in enumerate(column) if x), None)
        if pivot is None:
            return [j]
        scaled.append((j, pivot, [x / column[pivot] for x in column]))
        if k >= 2 and (first := first_on_line.setdefault(tuple(scaled[-1][2]), j)) != j:
            return [first, j]
    if k <= 2:
        return None
    for position, (j, pivot, axis) in enumerate(scaled[: len(scaled) - k + 1]):
        projected = {
            later: [
                x - column[pivot] * a for i, (x, a) in enumerate(zip(column, axis)) if i != pivot
            ]
            for later, _, column in scaled[position + 1 :]
        }
        if (found := _small_dependent_set(projected, k - 1)) is not None:
            return [j, *found]
    return None
