"""
Raises the rank of a matrix, and keeps its modularity. The proof is in sphinx_docs/pyramids.rst.

Matrices are folded, as in ``signs``.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from math import comb, gcd
from operator import sub

from .._base.columns import Column, Columns
from .._base.signs import negative, unfolded_size, up_to_sign, with_both_signs
from .._kernel.stored_hypergraph import maximum_hyperclique
from .addable import addable
from .simplicity import direction


def with_apexes(base: Iterable[Column], points: Sequence[Column], r: int) -> Iterator[Column]:
    """Yield the base, the differences of an apex and a point, and those of two apexes."""
    low = len(points[0])
    apexes = [tuple(int(i == j) for i in range(low, r)) for j in range(low, r)]
    yield from (column + (0,) * (r - low) for column in base)
    yield from (negative(point) + apex for apex in apexes for point in points)
    yield from ((0,) * low + difference(a, b) for a, b in combinations(apexes, 2))


def pyramid_size(base: int, points: int, apexes: int, kind: str) -> int:
    """Return the unfolded size of :func:`with_apexes`, for a folded base of this size."""
    return unfolded_size(base + points * apexes + comb(apexes, 2), kind)


def differences(points: Sequence[Column]) -> Columns:
    return up_to_sign([difference(p, q) for p, q in combinations(points, 2)])


def of_kind(columns: Columns, kind: str) -> Columns:
    """For s, keep the longest column in each direction, which has the largest minors."""
    if kind == "any":
        return columns
    by_length = sorted(columns, key=lambda column: gcd(*column))
    return list({direction(column): column for column in by_length}.values())


def most_points_that_fit(columns: Sequence[Column], basis: Columns, delta: int) -> Columns:
    """Return points for a pyramid over a delta-modular matrix, which has this basis."""
    symmetric = with_both_signs(up_to_sign(columns))
    more = addable(symmetric, basis, delta, "any", greedily=True)
    return most_points_with_differences([*symmetric, *more])


def most_points_with_differences(columns: Sequence[Column]) -> Columns:
    """Return a largest set of points whose differences are among the columns, up to sign."""
    # After a translation the first point is zero, and the others are lexicographically positive.
    half = sorted(up_to_sign(columns))
    allowed, pairs = set(half), combinations(range(len(half)), 2)
    edges = ((i, j) for i, j in pairs if difference(half[j], half[i]) in allowed)
    clique = maximum_hyperclique(len(half), edges, 2)
    return [(0,) * len(half[0]), *(half[i] for i in sorted(clique))]


def difference(p: Column, q: Column) -> Column:
    return tuple(map(sub, p, q))
