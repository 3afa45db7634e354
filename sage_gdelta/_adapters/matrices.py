"""Converts what users pass as a matrix to a Sage matrix over ZZ or QQ."""

import numbers
import os
import reprlib
from collections.abc import Iterable, Mapping, Set, Sized
from typing import Any

from .._base.sage_imports import QQ, ZZ, Integer, Matrix, matrix
from .holders import held_matrix

# The zeros of a sparse array must not take all memory.
_MOST_FILLED = 10**8


def rational_matrix(A: Any, name: str = "A") -> Matrix:
    """Return whatever may stand for a matrix as a dense one over ZZ or QQ."""
    M = perhaps_sparse_matrix(A, name)
    if M is not A and M.is_sparse() and M.nrows() * M.ncols() > _MOST_FILLED:
        raise ValueError(
            f"{name} is {M.nrows()} x {M.ncols()}, above the limit of {_MOST_FILLED} entries"
        )
    return M.dense_matrix()


def perhaps_sparse_matrix(A: Any, name: str = "A") -> Matrix:
    if isinstance(A, Matrix):
        if A.base_ring() not in (ZZ, QQ):
            raise TypeError(
                f"{name} must be a matrix over ZZ or QQ, not over {A.base_ring()}; "
                f"if its entries stand for integers, pass {name}.change_ring(ZZ)"
            )
        return A
    if not isinstance(A, (list, tuple)) and (held := held_matrix(A, name)) is not None:
        return held
    rows = [_items(row, name) for row in _items(A.tolist() if hasattr(A, "tolist") else A, name)]
    width = A.shape[1] if is_array(A) else len(rows[0]) if rows else 0
    for i, row in enumerate(rows):
        if len(row) != width:
            raise ValueError(f"{name} is ragged: row 0 has {width} entries, row {i} has {len(row)}")
    entries = [_exact_entry(entry, name) for row in rows for entry in row]
    ring = ZZ if all(entry.denominator() == 1 for entry in entries) else QQ
    return matrix(ring, len(rows), width, entries)


def integer_matrix(A: Any, name: str = "A") -> Matrix:
    """Like :func:`rational_matrix`, but over ZZ."""
    A = rational_matrix(A, name)
    if A.base_ring() is ZZ:
        return A
    if A.denominator() != 1:
        raise ValueError(f"{name} must have integer entries, but has a fraction")
    return A.change_ring(ZZ)


def is_array(value: Any) -> bool:
    """Return whether this is a NumPy array with two axes."""
    return getattr(value, "ndim", None) == 2


def is_collection(value: Any) -> bool:
    """Return whether this can be a row, or a list of rows."""
    # Sage's vectors can be iterated, but only through their length and indices.
    return isinstance(value, (Iterable, Sized)) and not isinstance(
        value, (str, bytes, Mapping, Set)
    )


def _items(value: Any, name: str) -> list[Any]:
    if isinstance(value, Matrix):
        raise TypeError(f"{name} must be one matrix, not a list of them; pass {name}[0]")
    if is_collection(value):
        return list(value)
    if isinstance(value, (str, os.PathLike)):
        advice = "for the matrix in a file, pass read_matrices(path)[0]"
    else:
        advice = (
            "pass a Sage, NumPy or SciPy matrix, a list of rows such as [[1, 0, 2]], a regular "
            "matroid, or a MixedIntegerLinearProgram"
        )
    raise TypeError(
        f"{name} must be a matrix or a list of rows, but found {reprlib.repr(value)}; {advice}"
    )


def _exact_entry(entry: Any, name: str) -> Any:
    if isinstance(entry, numbers.Integral):
        return Integer(int(entry))
    if isinstance(entry, QQ(0).__class__):
        return entry
    if isinstance(entry, numbers.Rational):
        return QQ((int(entry.numerator), int(entry.denominator)))
    raise TypeError(
        f"{name} must have integer or rational entries, not {entry!r}; write them as in 2 or 1/2"
    )
