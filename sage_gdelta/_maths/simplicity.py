"""Zero, parallel and dependent columns."""

from math import gcd, inf

from .._base.columns import Column
from .._base.matrices import to_columns
from .._base.sage_imports import Matrix
from .minors import extreme_rank_minor


def direction(column: Column) -> Column:
    """Return the primitive vector on the line of a column, with a positive first non-zero entry."""
    divisor = gcd(*column) if next(filter(None, column)) > 0 else -gcd(*column)
    return tuple([x // divisor for x in column])


def zero_or_parallel_columns(A: Matrix) -> tuple[int, ...]:
    """Return the first zero column or pair of parallel ones, or nothing if A is simple."""
    first_with_direction: dict[Column, int] = {}
    for j, column in enumerate(to_columns(A * A.denominator())):
        if not any(column):
            return (j,)
        first = first_with_direction.setdefault(direction(column), j)
        if first != j:
            return first, j
    return ()


def find_kind_violation(A: Matrix, kind: str, seconds: float = inf) -> str | None:
    """Return words that name the columns to blame, if an integer matrix is not of this kind."""
    if kind == "simple" and (columns := zero_or_parallel_columns(A)):
        flaw = "column {} is zero" if len(columns) == 1 else "columns {} and {} are parallel"
        return flaw.format(*columns)
    first: dict[Column, int] = {}
    for j, column in enumerate(to_columns(A)):
        if first.setdefault(column, j) != j:
            return f"columns {first[column]} and {j} are equal"
    if kind != "generic":
        return None
    minor = extreme_rank_minor(A, forbid_zero=True, seconds=seconds)
    return None if minor.size else f"the minor on the columns {minor.columns} is zero"
