"""Matrices as the non-zero entries of their lines, and elimination that keeps them sparse."""

import random
from collections import defaultdict
from collections.abc import Collection
from copy import copy
from typing import Any

from ..._base.sage_imports import Matrix, matrix

# Of a matrix with h rows: line i < h is row i, and line h + j is column j. Each line that is not
# zero has its entries, by the line that crosses it there.
type Lines = dict[int, dict[int, Any]]

_SAMPLE_SIZE = 200
# Elimination gives up after so many steps for each entry, where dense methods are faster.
_STEPS_PER_ENTRY = 30


def sample(A: Matrix) -> list[Any]:
    """Return a few entries, always the same, which serve to choose a method."""
    (height, width), rng = A.dimensions(), random.Random(0)
    return [A[rng.randrange(height), rng.randrange(width)] for _ in range(_SAMPLE_SIZE)]


def sparse_if_suitable(A: Matrix) -> Matrix:
    if 0 in A.dimensions() or 4 * sum(map(bool, sample(A))) > _SAMPLE_SIZE:
        return A.dense_matrix()
    return A if A.is_sparse() else matrix(A.base_ring(), *A.dimensions(), _entries(A), sparse=True)


def nonzero_entries(A: Matrix) -> Lines:
    lines: Lines = defaultdict(dict)
    height = A.nrows()
    for (i, j), entry in _entries(A).items():
        lines[i][height + j] = lines[height + j][i] = entry
    return dict(lines)


def _entries(A: Matrix) -> dict[tuple[int, int], Any]:
    # Sage would keep the positions in the cache of the user's matrix.
    return {at: A[at] for at in copy(A).nonzero_positions(copy=False)}


def indices(lines: Collection[int], height: int) -> tuple[list[int], list[int]]:
    ordered = sorted(lines)
    return [i for i in ordered if i < height], [j - height for j in ordered if j >= height]


def without(lines: Lines, deleted: Collection[int]) -> Lines:
    return {
        line: {other: entry for other, entry in entries.items() if other not in deleted}
        for line, entries in lines.items()
        if line not in deleted
    }


def eliminate(A: Matrix, first: Collection[int] = ()) -> tuple[set[int], Any] | None:
    """
    Return the lines of a non-zero minor of size rank(A) and its size, or None if A fills up.

    The lines ``first`` are preferred, and then short ones.
    """
    lines, chosen, size = nonzero_entries(A), set(), 1
    steps = _STEPS_PER_ENTRY * sum(map(len, lines.values()))

    def preference(line: int) -> tuple[bool, int]:
        return line not in first, len(lines[line])

    for column in sorted((line for line in lines if line >= A.nrows()), key=preference):
        if not lines[column]:
            continue
        row = min(lines[column], key=preference)
        pivot = lines[row][column]
        for line in row, column:
            for other in lines[line].keys() - {row, column}:
                del lines[other][line]
        along, down = lines.pop(row), lines.pop(column)
        del along[column], down[row]
        if (steps := steps - len(along) * len(down)) < 0:
            return None
        for i, multiple in down.items():
            for j, entry in along.items():
                lines[i][j] = lines[j][i] = lines[i].get(j, 0) - multiple / pivot * entry
                if not lines[i][j]:
                    del lines[i][j], lines[j][i]
        chosen |= {row, column}
        size *= abs(pivot)
    return chosen, size
