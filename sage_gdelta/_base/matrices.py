"""Conversions between Sage matrices and columns of plain ints."""

from collections.abc import Sequence

from .columns import Columns
from .sage_imports import ZZ, Matrix, matrix


def from_columns(columns: Sequence[Sequence[int]], rows: int) -> Matrix:
    """Return the immutable matrix over ZZ with these columns."""
    A = matrix(ZZ, rows, len(columns), [column[i] for i in range(rows) for column in columns])
    A.set_immutable()
    return A


def to_columns(A: Matrix) -> Columns:
    """Return the columns of an integer matrix as tuples of plain ints."""
    entries = [int(entry) for entry in A.list()]
    return [tuple(entries[j :: A.ncols()]) for j in range(A.ncols())]
