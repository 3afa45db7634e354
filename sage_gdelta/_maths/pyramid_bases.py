"""The bases whose pyramids beat the construction of Lee, Paat, Stallknecht and Xu in some rank."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from .._base.columns import Columns
from .._base.signs import up_to_sign
from .pyramids import difference, differences, most_points_with_differences, of_kind


class Base(NamedTuple):
    """A folded matrix and a set of points. Their sizes are known before they are built."""

    construction: str
    source: str
    rank: int
    column_count: int
    point_count: int
    columns_and_points: Callable[[], tuple[Columns, Columns]]


def bases(delta: int, r: int, kind: str) -> Iterator[Base]:
    """Yield those of modularity delta and rank at most r."""
    if delta % 4 == 0 and r >= 2:
        yield _hexagon(delta // 4, kind)
    for a, b, rank in [(1, 1, 3), (2, 1, 2), (2, 2, 2)]:
        if delta == (a + b) ** rank and rank <= r:
            yield _difference_of_simplices(a, b, rank, kind)
    for letter, rank, modularity in [("B", 3, 2), ("D", 5, 2), ("E", 6, 3)]:
        if delta == modularity and rank <= r:
            yield _root_system(letter, rank)


def _hexagon(k: int, kind: str) -> Base:
    def rows(*ends: tuple[int, int, int]) -> Columns:
        return [(x, y) for y, first, last in ends for x in range(first, last + 1)]

    def columns_and_points() -> tuple[Columns, Columns]:
        columns = rows((0, 1, 2 * k), (1, -k, 2 * k), (2, 0, 2 * k))
        return of_kind(columns, kind), rows((-1, -k, 0), (0, -k, k), (1, 0, k))

    count = 7 * k + 2 if kind == "any" else 4 * k + 2
    return Base("pyramid", "a hexagon", 2, count, 4 * k + 3, columns_and_points)


@cache
def _difference_of_simplices(a: int, b: int, rank: int, kind: str) -> Base:
    def multiple_of_simplex(factor: int) -> Columns:
        sums = combinations_with_replacement(range(rank + 1), factor)
        return [tuple(map(vertices.count, range(rank))) for vertices in sums]

    pairs = product(multiple_of_simplex(a), multiple_of_simplex(b))
    points = sorted({difference(p, q) for p, q in pairs})
    source = f"{a}T - {b}T in dimension {rank}".replace("1T", "T")
    return _built("pyramid", source, of_kind(differences(points), kind), points)


@cache
def _root_system(letter: str, rank: int) -> Base:
    roots = _roots_of_b3() if letter == "B" else roots_of_diagram(rank)
    points = most_points_with_differences(roots)
    return _built("raise_rank", f"the root system {letter}{rank}", roots, points)


def _built(construction: str, source: str, columns: Columns, points: Columns) -> Base:
    rank = len(points[0])
    return Base(construction, source, rank, len(columns), len(points), lambda: (columns, points))


def _roots_of_b3() -> Columns:
    return up_to_sign([v for v in product((1, 0, -1), repeat=3) if 0 in v])


@cache
def roots_of_diagram(rank: int) -> Columns:
    """For D4, D5 and E6: a path of simple roots, and one more that is joined to its middle."""
    edges = [*((i, i + 1) for i in range(rank - 2)), ((rank - 1) // 2, rank - 1)]
    return [
        v
        for v in product(range(4), repeat=rank)
        if sum(x * x for x in v) - sum(v[i] * v[j] for i, j in edges) == 1
    ]
