"""Ranks, bases and tableaux of dense matrices, in memory that is linear in the entries."""

from typing import NamedTuple

from .._base.deadline import NO_DEADLINE, Deadline
from .._base.interrupts import defer_interrupts
from .._base.sage_imports import QQ, ZZ, Matrix
from .._kernel import minors as kernel
from .isolation import require_isolation, run_isolated

# FLINT's echelon form takes memory for the square of the columns, so it gets only so many at once.
_WIDEST_ECHELON = 1000


class Tableau(NamedTuple):
    """The matrix `|det B| B^{-1} N`, row by row, for the columns B of a basis and the others, N."""

    basis: list[int]
    others: list[int]
    determinant: int
    entries: list[int]


def cleared(A: Matrix) -> tuple[Matrix, int]:
    """Return an integer matrix and a denominator whose quotient is A."""
    if A.base_ring() is ZZ:
        return A, 1
    # A product with a scalar would first have Sage build a sample matrix, which takes far longer.
    scaled, denominator = A._clear_denom()
    return scaled, int(denominator)


def divided(A: Matrix, denominator: int) -> Matrix:
    """Undo :func:`cleared`, again without the operator."""
    return A.change_ring(QQ)._lmul_(QQ((1, denominator)))


def complement(indices: list[int], count: int) -> list[int]:
    return sorted(set(range(count)).difference(indices))


def rank(A: Matrix) -> int:
    """Return the rank, on any thread. Sage's own method may ask PARI for a prime."""
    return run_isolated(lambda _: len(first_basis(cleared(A)[0])[0]), A)


def row_basis_and_tableau(A: Matrix, deadline: Deadline = NO_DEADLINE) -> tuple[list[int], Tableau]:
    """Return rank(A) independent rows of an integer matrix, and a tableau of those rows."""
    return run_isolated(lambda _: eliminate_rows(A), A, deadline)


def eliminate_rows(A: Matrix) -> tuple[list[int], Tableau]:
    """The same, for a caller within ``run_isolated``."""
    try:
        rows, basis, determinant, entries = kernel.eliminate(A.list(), A.nrows())
    except OverflowError:
        rows, basis, determinant, entries = _eliminate_with_flint(A)
    return rows, Tableau(basis, complement(basis, A.ncols()), determinant, entries)


@defer_interrupts()
def _eliminate_with_flint(A: Matrix) -> tuple[list[int], list[int], int, list[int]]:
    rows, basis = first_basis(A)
    square = A.matrix_from_rows_and_columns(rows, basis)
    determinant = int(abs(square.determinant(algorithm="flint")))
    product, denominator = solved(A.matrix_from_rows(rows), basis)
    entries = [int(entry) * (determinant // denominator) for entry in product.list()]
    return rows, basis, determinant, entries


def solved(A: Matrix, basis: list[int]) -> tuple[Matrix, int]:
    """Return `B^{-1} N` as :func:`cleared` would, for an integer matrix of full row rank."""
    height, others = len(basis), complement(basis, A.ncols())
    if 2 * len(others) <= height:
        return cleared(_echelon_form(A.matrix_from_columns(basis + others))[:, height:])
    square = A.matrix_from_columns(basis).change_ring(QQ)
    inverse, denominator = cleared(square.inverse(algorithm="flint"))
    return inverse * A.matrix_from_columns(others), denominator


@defer_interrupts()
def first_basis(A: Matrix) -> tuple[list[int], list[int]]:
    """Return the first rank(A) independent rows of an integer matrix, and the first columns."""
    require_isolation(A)
    if A.nrows() > A.ncols():
        columns, rows = first_basis(A.transpose())
        return rows, columns
    rows, columns, candidates, count = [], [], list(range(A.ncols())), A.nrows()
    while candidates and count:
        window = columns + candidates[:count]
        columns = [window[j] for j in _echelon_form(A.matrix_from_columns(window)).pivots()]
        if len(columns) == A.nrows():
            return list(range(A.nrows())), columns
        # In the span of the columns so far, the other rows are these combinations of the first.
        echelon = _echelon_form(A.matrix_from_columns(columns).transpose())
        rows = list(echelon.pivots())
        others = complement(rows, A.nrows())
        combinations, denominator = cleared(echelon.matrix_from_columns(others).transpose())
        rest = A.matrix_from_rows(others) * denominator - combinations * A.matrix_from_rows(rows)
        candidates = sorted({j for _, j in rest.nonzero_positions(copy=False)})
        count = max(count, min(2 * count, _WIDEST_ECHELON))
    return rows, columns


def _echelon_form(A: Matrix) -> Matrix:
    echelon = A.change_ring(QQ)
    echelon.echelonize(algorithm="flint:multimodular")  # Much faster if the result is small.
    return echelon
