"""
The known families of matrices with many columns.

A :class:`Recipe` knows its number of columns without building them. Lower bounds and the best
construction both come from :func:`best_recipe`, so they cannot disagree.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, combinations, islice
from math import comb, isqrt
from typing import NamedTuple

from .._base.columns import Column
from .._base.matrices import from_columns
from .._base.sage_imports import Integer, Matrix
from .._base.signs import unfold, with_both_signs
from .gale import dual_columns
from .interval_families import columns_over, families_of_rank
from .minors import extreme_rank_minor
from .primes import is_prime
from .pyramid_bases import Base, bases
from .pyramids import pyramid_size, with_apexes

MAX_ENTRIES = 10**7
LAST_S_OF_FAMILY_24_MOD_30 = 16
# The true modularity of a moment curve costs one determinant for each choice of r columns.
_MAX_MINORS_OF_MOMENT_CURVE = 5000

# The vectors a and b of M(a, b).
type Intervals = tuple[Sequence[int], Sequence[int]]


class Recipe(NamedTuple):
    """A matrix with ``size`` columns, the public construction behind it, and its origin."""

    size: int
    name: str
    source: str
    columns: Callable[[], Iterable[Column]]


def build(columns: Callable[[], Iterable[Column]], rows: int, size: int) -> Matrix:
    """Return the matrix with these columns, of which there are at most ``size``."""
    check_size(rows, size)
    return from_columns(list(columns()), rows)


def check_size(rows: int, size: int) -> None:
    if rows * size > MAX_ENTRIES:
        raise ValueError(
            f"a matrix with {rows} rows and {size} columns is too large: "
            f"the limit is {MAX_ENTRIES} entries"
        )


def best_recipe(delta: int, r: int, kind: str) -> Recipe:
    return max(recipes(delta, r, kind), key=lambda recipe: recipe.size)


def recipes(delta: int, r: int, kind: str) -> list[Recipe]:
    """Return the recipes for matrices of this kind and rank that are exactly delta-modular."""
    if r == 1 and kind == "generic":
        return [Recipe(2 * delta, "best", "the definition", lambda: _non_zero_integers(delta))]
    if r == 2 and kind != "any":
        return [recipe for recipe, _ in _rank_two(delta)]
    if kind != "generic":
        pyramids = (_pyramid(base, r, kind) for base in bases(delta, r, kind))
        intervals = _intervals_over_bases(delta, r) if kind == "simple" else ()
        return [clique_extension(delta, r, kind), *pyramids, *intervals]
    curves = [fitted_moment_curve(delta, r), _scaled_moment_curve(delta, r)]
    return [basis_and_diagonal(delta, r), *_duals(delta, r), *filter(None, curves)]


def basis_and_diagonal(delta: int, r: int) -> Recipe:
    def columns() -> list[Column]:
        return [*(_sparse_column(r, {i: 1}) for i in range(r)), (delta,) * r]

    return Recipe(r + 1, "basis_and_diagonal", "Section 2.1", columns)


def clique_extension(delta: int, r: int, kind: str) -> Recipe:
    def primitive() -> Iterator[Column]:
        yield from (_sparse_column(r, {i: 1}) for i in range(r))
        yield from (_sparse_column(r, {i: 1, j: -1}) for i, j in combinations(range(r), 2))
        for i in range(1, r):
            yield from (_sparse_column(r, {0: k, i: -1}) for k in range(2, delta + 1))

    def symmetric() -> list[Column]:
        multiples = (_sparse_column(r, {0: k}) for k in range(2, delta + 1))
        return with_both_signs([*primitive(), *multiples])

    name, source = "clique_extension", "Lee, Paat, Stallknecht and Xu"
    if kind == "any":
        return Recipe(r * r + r + 1 + 2 * r * (delta - 1), name, source, symmetric)
    if r == 1:
        return Recipe(1, name, "the definition", lambda: [(delta,)])
    return Recipe(comb(r + 1, 2) + (r - 1) * (delta - 1), name, source, primitive)


def _pyramid(base: Base, r: int, kind: str) -> Recipe:
    def columns() -> list[Column]:
        return unfold(list(with_apexes(*base.columns_and_points(), r)), kind)

    size = pyramid_size(base.column_count, base.point_count, r - base.rank, kind)
    return Recipe(size, base.construction, base.source, columns)


def _intervals_over_bases(delta: int, r: int) -> Iterator[Recipe]:
    for family in families_of_rank(r):
        if member := family.member(delta):
            source = f"intervals over {family.source}"
            columns = partial(columns_over, family.base, member.first, member.last)
            yield Recipe(family.size(member), "best", source, columns)


def interval_columns(a: Sequence[int], b: Sequence[int]) -> Iterator[Column]:
    """Yield the columns of M(a, b)."""
    return columns_over([(j,) for j in range(1, len(a) + 1)], a, b)


def intervals_plus_four(delta: int) -> Intervals:
    s, residue = divmod(delta, 12)
    if residue == 2:
        return (0, 4 * s + 1, 9 * s + 1), (7 * s + 1, 10 * s + 1, delta)
    return (0, 4 * s + 3, 9 * s + 7), (7 * s + 5, 10 * s + 7, delta)


def intervals_24_mod_30(s: int, nu: int) -> Intervals:
    return (
        (0, 6 * s + 5, 12 * s + 10, 18 * s + 15, 25 * s + 21),
        (11 * s + 9, 16 * s + 13, 21 * s + 17, 26 * s + 13 + nu, 30 * s + 24),
    )


@cache
def largest_nu(s: int) -> int:
    """Return the largest even nu for which the family's matrix is (30s + 24)-modular."""

    def fits(nu: int) -> bool:
        # A determinant is linear in each column, so the ends of the intervals decide.
        a, b = intervals_24_mod_30(s, nu)
        ends = [*enumerate(a, start=1), *enumerate(b, start=1)]
        return all(abs(x * v - y * u) <= 30 * s + 24 for (x, y), (u, v) in combinations(ends, 2))

    nu = 0
    while fits(nu + 2):
        nu += 2
    return nu


def moment_curve_columns(p: int, r: int) -> list[Column]:
    return [tuple(pow(t, i, p) or p for i in range(r)) for t in range(1, p + 1)]


@cache
def moment_curve_modularity(p: int, r: int) -> int:
    return int(extreme_rank_minor(build(lambda: moment_curve_columns(p, r), r, p)).size)


def fitted_moment_curve(delta: int, r: int) -> Recipe | None:
    """The proof is in the docstring of ``constructions.fitted_moment_curve``."""
    k = isqrt(r - 1) + 1
    if r > delta.bit_length() or (k + 1) * (k * r + 2) ** (r - 1) > delta:
        return None
    largest_base = int(Integer(delta // (k + 1)).nth_root(r - 1, truncate_mode=True)[0])
    p = (largest_base - 2) // k
    while p >= r and (delta % p == 0 or not is_prime(p)):
        p -= 1
    if p < r:
        return None
    source = "Proposition 3.3, made exact"
    return Recipe(
        p + 1, "fitted_moment_curve", source, lambda: _fitted_columns(delta, r, p, k * p + 2)
    )


def _fitted_columns(delta: int, r: int, p: int, q: int) -> Iterator[Column]:
    """Yield a basis of determinant ±delta first, and then the short columns."""
    digits, rest = [], delta
    for _ in range(r - 1):
        digits.append(_centred(rest, q))
        rest = (rest - digits[-1]) // q
    basis = [*(_sparse_column(r, {i: q, i + 1: -1}) for i in range(r - 1)), (*digits, rest)]
    yield from basis
    cauchy = ([pow(t - i, -1, p) for i in range(r)] for t in range(r, p))
    for coordinates in chain([[1] * r], cauchy):
        column = [sum(c * x for c, x in zip(coordinates, row)) % p for row in zip(*basis)]
        factor = pow(column[-1], -1, p) if column[-1] else 1
        yield tuple(_centred(factor * x, p) for x in column)


def scaled(columns: Iterable[Column], factor: int) -> list[Column]:
    """Multiply the last row, and with it every maximal minor."""
    return [(*column[:-1], factor * column[-1]) for column in columns]


def _scaled_moment_curve(delta: int, r: int) -> Recipe | None:
    """Return the longest of the short moment curves whose true modularity divides delta."""
    best = None
    for p in _primes_of_short_moment_curves(r):
        if moment_curve_modularity(p, r) > delta:
            break
        if delta % moment_curve_modularity(p, r) == 0:
            best = p
    if best is None:
        return None
    factor = delta // moment_curve_modularity(best, r)
    return Recipe(
        best,
        "moment_curve",
        "Proposition 3.3, scaled",
        lambda: scaled(moment_curve_columns(best, r), factor),
    )


@cache
def _primes_of_short_moment_curves(r: int) -> list[int]:
    primes = []
    # With at most r + 2 columns, a dual does as well.
    p = r + 3
    while comb(p, r) <= _MAX_MINORS_OF_MOMENT_CURVE:
        if is_prime(p):
            primes.append(p)
        p += 1
    return primes


def _rank_two(delta: int) -> list[tuple[Recipe, Intervals]]:
    def family(excess: int, name: str, source: str, ab: Intervals) -> tuple[Recipe, Intervals]:
        return Recipe(delta + excess, name, source, lambda: interval_columns(*ab)), ab

    found = [family(2, "delta_plus_two", "(3.1)", ((0,), (delta,)))]
    if delta % 2 == 1 and delta >= 3:
        found.append(family(3, "delta_plus_three", "(3.2)", ((0, delta), (delta, delta))))
    if delta % 6 == 2 and delta >= 8:
        found.append(family(4, "delta_plus_four", "Proposition 3.2", intervals_plus_four(delta)))
    s, residue = divmod(delta, 30)
    if residue == 24 and s <= LAST_S_OF_FAMILY_24_MOD_30:
        nu = largest_nu(s)
        found.append(family(2 + nu // 2, "family_24_mod_30", "(4.2)", intervals_24_mod_30(s, nu)))
    return found


def _duals(delta: int, r: int) -> list[Recipe]:
    """Return the best dual of r + k columns in a rank k < r that include a minor ±delta."""

    def dual(k: int, columns: Callable[[], Iterable[Column]]) -> list[Recipe]:
        source = f"{r + k} columns in rank {k}"
        return [Recipe(r + k, "dual", source, lambda: dual_columns(list(columns())))]

    k, longest = 2, None
    while k + 1 < r and (curve := fitted_moment_curve(delta, k + 1)) and curve.size > r + k:
        k, longest = k + 1, curve
    if longest is not None:
        return dual(k, lambda: islice(longest.columns(), r + k))
    recipe, (a, _) = max(_rank_two(delta), key=lambda family: family[0].size)
    if recipe.size < r + 2:
        return []
    # In each family the second column is (1, 0), and the last one is (m, delta).
    return dual(2, lambda: [*islice(recipe.columns(), r + 1), (len(a), delta)])


def _non_zero_integers(delta: int) -> Iterator[Column]:
    return ((sign * x,) for sign in (1, -1) for x in range(1, delta + 1))


def _sparse_column(r: int, entries: dict[int, int]) -> Column:
    return tuple(entries.get(i, 0) for i in range(r))


def _centred(x: int, modulus: int) -> int:
    return (x + modulus // 2) % modulus - modulus // 2
