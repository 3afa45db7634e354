"""The scan of all minors, which finds the first offending one, or else a largest one."""

import math
from typing import Any, NamedTuple

from .._base.deadline import Deadline
from .._base.sage_imports import QQ, Matrix
from .._kernel import minors as kernel
from .elimination import Tableau, cleared, complement, eliminate_rows
from .isolation import run_isolated


class Minor(NamedTuple):
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    size: Any  # The absolute value, as a Sage rational.


def extreme_rank_minor(
    A: Matrix, bound: int | None = None, forbid_zero: bool = False, seconds: float = math.inf
) -> Minor:
    """Return the first minor of size rank(A) above ``bound``, or zero if that is forbidden.

    If there is none, return a largest one. A scan that passes ``seconds`` raises TimeoutError.
    """
    deadline = Deadline(seconds)
    return run_isolated(lambda _: _scan_rank_minors(A, bound, forbid_zero, deadline), A, deadline)


def _scan_rank_minors(A: Matrix, bound: int | None, forbid_zero: bool, deadline: Deadline) -> Minor:
    A, denominator = cleared(A)
    rows, tableau = eliminate_rows(A)
    scale = denominator ** len(rows)
    limit = None if bound is None else bound * scale
    columns, size = scan(tableau, limit, forbid_zero, deadline.left())
    if len(rows) < A.nrows() and size != 0 and (limit is None or size <= limit):
        # The minors of size rank(A) form a matrix of rank one, so the choice of the columns and
        # that of the rows are independent.
        _, tableau = eliminate_rows(A.matrix_from_columns(columns).transpose())
        rows, size = scan(tableau, limit, forbid_zero, deadline.left())
    return Minor(tuple(sorted(rows)), tuple(columns), QQ((size, scale)))


def extreme_minor(
    A: Matrix, bound: int | None = None, forbid_zero: bool = False, seconds: float = math.inf
) -> Minor:
    """Like :func:`extreme_rank_minor`, for minors of all sizes, the empty one included."""
    height, width = A.dimensions()
    A, denominator = cleared(A)
    # The minors of A are the maximal minors of (A, I). The scale makes all of them integers.
    scale = denominator ** min(height, width)
    factor = scale // denominator
    identity = list(range(width, width + height))
    tableau = Tableau(identity, list(range(width)), scale, [int(a) * factor for a in A.list()])
    basis, size = scan(tableau, None if bound is None else bound * scale, forbid_zero, seconds)
    rows = sorted(j - width for j in set(identity).difference(basis))
    return Minor(tuple(rows), tuple(j for j in basis if j < width), QQ((size, scale)))


def scan(
    tableau: Tableau, bound: int | None, forbid_zero: bool, seconds: float = math.inf
) -> tuple[list[int], int]:
    """Return the columns and size of the first offending maximal minor, or of a largest one."""
    basis, others, determinant, entries = tableau
    if len(basis) > len(others):
        # The transposed tableau has the same minors on complementary columns, and fewer levels.
        transposed = [a for j in range(len(others)) for a in entries[j :: len(others)]]
        dual = Tableau(others, basis, determinant, transposed)
        columns, size = scan(dual, bound, forbid_zero, seconds)
        return complement(columns, len(basis) + len(others)), size
    path, size = kernel.scan(entries, len(basis), determinant, bound, forbid_zero, seconds)
    entered, basis = [], list(basis)
    for i, j in path:
        entered.append(others[j])
        others = [*others[:j], basis.pop(i)]
    return sorted(entered + basis), size
