"""The edges of the compatibility hypergraph, on plain ints. Free of Sage."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import mul

from .._base.columns import Column

MAX_VERTICES = 10**4
MAX_EDGES = 2 * 10**6

type Edge = tuple[int, ...]


def compatible_sets(columns: Sequence[Column], delta: int, kind: str) -> Iterator[Edge]:
    """Yield the sets of 2 to r candidates that are delta-bound and of this kind, as indices."""
    if len(columns) > MAX_VERTICES:
        raise ValueError(
            f"a stored hypergraph is limited to {MAX_VERTICES} vertices, "
            f"but there are {len(columns)} candidate columns"
        )
    if not columns:
        return
    plain = [tuple(map(int, column)) for column in columns]
    edges = _pairs if len(plain[0]) == 2 else _sets
    count = 0
    for batch in edges(plain, delta, kind):
        count += len(batch)
        if count > MAX_EDGES:
            raise ValueError(f"a stored hypergraph is limited to {MAX_EDGES} edges")
        yield from batch


def _pairs(columns: Sequence[Column], delta: int, kind: str) -> Iterator[list[Edge]]:
    """A quicker :func:`_sets` for two rows."""
    low, high = int(kind != "any"), delta * delta
    for j, (a, b) in enumerate(columns):
        yield [(i, j) for i, (c, d) in enumerate(columns[:j]) if low <= abs(a * d - b * c) <= high]


def _sets(columns: Sequence[Column], delta: int, kind: str) -> Iterator[list[Edge]]:
    """Yield the edges in batches, by increasing size.

    A set is an edge if its proper subsets are, and its minors of full size are allowed.
    """
    r = len(columns[0])
    minors_of: dict[Edge, Sequence[int]] = {(j,): column for j, column in enumerate(columns)}
    later: dict[Edge, set[int]] = {(): set(range(len(columns)))}  # What extends a set to an edge.
    for size in range(2, r + 1):
        expansions, bound = _laplace_expansions(r, size), delta**size
        # Minors of two columns all vanish if these are parallel.
        is_of_kind = all if kind == "generic" else any if kind == "simple" and size == 2 else None
        next_minors_of: dict[Edge, Sequence[int]] = {}
        next_later: dict[Edge, set[int]] = {}
        for edge, minors in minors_of.items():
            cofactors = [[sign * minors[m] for sign, m in terms] for terms in expansions]
            faces = combinations(edge, size - 2)
            batch = []
            for j in sorted(set.intersection(*(later[face] for face in faces))):
                if j <= edge[-1]:
                    continue
                extended = [sum(map(mul, row, columns[j])) for row in cofactors]
                if max(map(abs, extended)) <= bound and (not is_of_kind or is_of_kind(extended)):
                    batch.append((*edge, j))
                    if size < r:
                        next_minors_of[batch[-1]] = extended
            if size < r:
                next_later[edge] = {longer[-1] for longer in batch}
            yield batch
        minors_of, later = next_minors_of, next_later


def _laplace_expansions(r: int, size: int) -> list[list[tuple[int, int]]]:
    """For each set of rows and each row i, return the sign and index of the cofactor of entry i.

    The sign is 0 for a row outside the set.
    """
    index = {rows: m for m, rows in enumerate(combinations(range(r), size - 1))}
    expansions = []
    for rows in combinations(range(r), size):
        terms = [(0, 0)] * r
        for place, i in enumerate(rows):
            terms[i] = (-1 if place % 2 else 1, index[rows[:place] + rows[place + 1 :]])
        expansions.append(terms)
    return expansions
