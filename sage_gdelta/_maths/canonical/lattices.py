"""
Row lattices of small integer matrices.

Sage's own Hermite form costs more in conversions than these matrices cost in arithmetic.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from math import gcd
from operator import mul

from ..._base.columns import Column

type Row = Sequence[int]


def dot(u: Row, v: Row) -> int:
    return sum(map(mul, u, v))


def hermite_rows(rows: Iterable[Row]) -> list[Row]:
    """Return the non-zero rows of the Hermite normal form."""
    row_of_pivot: dict[int, Row] = {}
    for row in rows:
        changed = False
        for j in range(len(row)):
            if not row[j]:
                continue
            if j not in row_of_pivot:
                row_of_pivot[j] = row if row[j] > 0 else [-x for x in row]
                changed = True
                break
            changed = changed or row[j] % row_of_pivot[j][j] != 0
            row_of_pivot[j], row = _eliminate(row_of_pivot[j], row, j)
        # Reducing after every row keeps the size of the entries polynomial.
        if changed:
            pivots = sorted(row_of_pivot)
            for count, j in enumerate(pivots):
                for i in pivots[:count]:
                    if not 0 <= row_of_pivot[i][j] < row_of_pivot[j][j]:
                        row_of_pivot[i] = _reduce(row_of_pivot[i], row_of_pivot[j], j)
    return [row_of_pivot[j] for j in sorted(row_of_pivot)]


def last_hermite_columns(rows: Sequence[Row], k: int) -> list[Column]:
    """
    For each column after the first ``k``, return the last column of the Hermite form of these
    ``k`` columns and that one. They must be independent.
    """
    rows = hermite_rows(rows)
    return _last_columns(rows[:k], rows[k:], range(k, len(rows[0])), 0)


def last_hermite_columns_modulo(
    modulus: int, rows: Sequence[Row], k: int, vanishing: int = 0
) -> list[Column]:
    """
    Like :func:`last_hermite_columns`, with ``modulus`` times each unit vector as a further row.

    Only the part of the lattice that is zero in the first ``vanishing`` columns is kept, and these
    columns are left out. They count towards ``k``.
    """
    width = len(rows[0])
    above: list[Row] = []
    below: list[Row] = [[x % modulus for x in row] for row in rows]
    for j in range(k):
        pivot: Row = [0] * j + [modulus] + [0] * (width - j - 1)
        for i, row in enumerate(below):
            if row[j]:
                pivot, row = _eliminate(pivot, row, j)
                below[i] = [x % modulus for x in row]
                if max(pivot) >= modulus or min(pivot) < 0:
                    pivot = [x % modulus for x in pivot]
        if j >= vanishing:
            above = [_reduce(row, pivot, j) for row in above]
            above.append(pivot)
    return _last_columns(above, below, range(k, width), modulus)


def dual_basis(rows: Sequence[Row]) -> tuple[list[Row], int]:
    """For independent rows B, return the numerators and least denominator of (B B^T)^-1 B."""
    system = [[dot(row, other) for other in rows] + list(row) for row in rows]
    # Fraction-free Gauss-Jordan elimination. B B^T is positive definite, so no pivot vanishes.
    previous = 1
    for i in range(len(rows)):
        pivot, *pivot_row = system[i]
        for j, (factor, *row) in enumerate(system):
            if j != i and (factor or pivot != previous):
                row = [(pivot * x - factor * y) // previous for x, y in zip(row, pivot_row)]
            system[j] = row
        previous = pivot
    common = gcd(previous, *chain.from_iterable(system))
    return [[x // common for x in row] for row in system], previous // common


def _last_columns(
    above: list[Row], below: list[Row], columns: Iterable[int], modulus: int
) -> list[Column]:
    pivots = ((j, gcd(modulus, *[row[j] for row in below])) for j in columns)
    return [(*[row[j] % pivot for row in above], pivot) for j, pivot in pivots]


def _reduce(row: Row, pivot_row: Row, j: int) -> Row:
    quotient = row[j] // pivot_row[j]
    return [x - quotient * y for x, y in zip(row, pivot_row)] if quotient else row


def _eliminate(pivot_row: Row, row: Row, j: int) -> tuple[Row, Row]:
    """Return two rows with the same span, whose entries at ``j`` are the gcd and zero."""
    if row[j] % pivot_row[j] == 0:
        return pivot_row, _reduce(row, pivot_row, j)
    divisor = gcd(pivot_row[j], row[j])
    a, b = pivot_row[j] // divisor, row[j] // divisor
    t = pow(b, -1, a)
    s = (1 - t * b) // a
    return (
        [s * x + t * y for x, y in zip(pivot_row, row)],
        [a * y - b * x for x, y in zip(pivot_row, row)],
    )
