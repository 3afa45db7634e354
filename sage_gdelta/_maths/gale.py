"""The Gale dual of an integer matrix, on columns of plain ints."""

from collections.abc import Sequence
from math import prod

from .._base.columns import Column

# Row vectors here have few non-zero entries, so they map a position to its entry.
type _Sparse = dict[int, int]


def dual_columns(columns: Sequence[Column]) -> list[Column]:
    """
    Return the columns of a matrix in Hermite form whose maximal minors are, up to sign, those of
    the given matrix on the complementary columns. The given matrix must have full row rank.
    """
    kernel, common_divisor = _kernel_and_common_divisor(columns)
    # A basis of the integer kernel has the same minors, divided by their common divisor.
    kernel[-1] = {j: common_divisor * entry for j, entry in kernel[-1].items()}
    _reduce_above_pivots(kernel)
    return [tuple(row.get(j, 0) for row in kernel) for j in range(len(columns))]


def _kernel_and_common_divisor(columns: Sequence[Column]) -> tuple[list[_Sparse], int]:
    """Return an echelon basis of the integer kernel, and the gcd of the maximal minors."""
    # Unimodular column operations: each column is reduced against a triangular basis of the
    # lattice of those to its right, and remembers which combination of the columns it is.
    basis: dict[int, tuple[list[int], _Sparse]] = {}
    kernel = []
    for j in reversed(range(len(columns))):
        column, combination = list(columns[j]), {j: 1}
        for i in range(len(column)):
            if column[i] and i not in basis:
                basis[i] = column, combination
                break
            while column[i]:
                pivot, pivot_combination = basis[i]
                quotient = column[i] // pivot[i]
                column = [x - quotient * y for x, y in zip(column, pivot)]
                combination = _subtract(combination, quotient, pivot_combination)
                if column[i]:
                    basis[i], (column, combination) = (column, combination), basis[i]
        else:
            kernel.append(combination if combination[j] > 0 else _subtract({}, 1, combination))
    return kernel[::-1], abs(prod(pivot[i] for i, (pivot, _) in basis.items()))


def _reduce_above_pivots(rows: list[_Sparse]) -> None:
    reduced_row_at: dict[int, _Sparse] = {}
    for i in reversed(range(len(rows))):
        row = rows[i]
        position = pivot = min(row)
        while later := [j for j in row if j > position and j in reduced_row_at]:
            position = min(later)
            below = reduced_row_at[position]
            row = _subtract(row, row[position] // below[position], below)
        rows[i] = reduced_row_at[pivot] = row


def _subtract(row: _Sparse, factor: int, other: _Sparse) -> _Sparse:
    difference = dict(row)
    for j, entry in other.items():
        difference[j] = difference.get(j, 0) - factor * entry
    return {j: entry for j, entry in difference.items() if entry}
