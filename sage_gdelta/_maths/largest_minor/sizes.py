"""What can be said of the minors of a rational matrix without a search."""

from math import isqrt, prod
from typing import Any

from ..._base.deadline import NO_DEADLINE, Deadline
from ..._base.matrices import to_columns
from ..._base.sage_imports import QQ, ZZ, Matrix, matrix
from ..elimination import cleared
from ..isolation import require_isolation
from .sparse import eliminate, nonzero_entries


def compute_absolute_determinant(square: Matrix) -> Any:
    size = square.nrows()
    if square.is_sparse():
        if found := eliminate(square):
            return QQ(found[1] if len(found[0]) == 2 * size else 0)
        require_isolation(square)
    scaled, denominator = cleared(square.dense_matrix())
    return abs(scaled.determinant(algorithm="flint")) / QQ(denominator**size)


def hadamard_bound(A: Matrix, size: int | None = None) -> Any:
    """Bound the minors of this size, or else of all sizes: the maximal minors of (I, A)."""
    (scaled, denominator), height = cleared(A), A.nrows()
    if A.is_sparse():
        columns = (each for line, each in nonzero_entries(scaled).items() if line >= height)
        squares = [sum(a * a for a in column.values()) for column in columns]
    else:
        squares = (matrix(ZZ, 1, height, [1] * height) * scaled.elementwise_product(scaled)).list()
    if size is None:
        size, squares = height, squares + [denominator**2] * height
    return QQ((isqrt(prod(sorted(squares, reverse=True)[:size])), denominator**size))


def common_denominator(entries: Matrix, deadline: Deadline = NO_DEADLINE) -> int:
    """Return that of the minors of all sizes: the index of Z^h in the lattice of (I, entries)."""
    scaled, modulus = cleared(entries)
    columns = [[a % modulus for a in column] for column in to_columns(scaled)]
    index = 1
    # Hermite's elimination. The lattice holds the unit vectors times the modulus.
    for left in range(entries.nrows(), 0, -1):
        pivot, remainders = [modulus] + [0] * (left - 1), []
        for column in filter(any, columns):
            while column[0]:
                deadline.check_timeout()
                times = pivot[0] // column[0]
                pivot, column = column, [(a - times * b) % modulus for a, b in zip(pivot, column)]
            remainders.append(column[1:])
        index *= modulus // pivot[0]
        columns = remainders
    return index
