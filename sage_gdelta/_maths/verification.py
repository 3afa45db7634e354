"""
The exact check of a matrix before it is returned. It shares no code with the searches.

A determinant is linear in each column, so its largest absolute value is attained at vertices of
the convex hull of the columns and their negatives. That keeps the check of large matrices short.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from math import comb, gcd
from operator import add, sub

from .._base.columns import Column
from .._base.matrices import from_columns
from .._base.signs import negative, up_to_sign, with_both_signs
from .largest_minor import Goal, largest_of_rank_size
from .minors import extreme_rank_minor

# Below this number of minors, a scan of all is quicker than a look for inner points.
_FEW_MINORS = 10**6


class InvalidMatrixError(ValueError):
    """A matrix is not what it was claimed to be."""


@contextmanager
def blamed_on(finder: str) -> Iterator[None]:
    """Around the check of what we have found, whose failure is our bug and not bad input."""
    try:
        yield
    except InvalidMatrixError as error:
        raise RuntimeError(f"{finder} failed its check: {error}; please report this") from error


def verify(columns: Sequence[Column], delta: int, r: int, kind: str) -> None:
    """Raise unless these distinct columns form a delta-modular matrix of rank r and this kind."""
    if set(map(len, columns)) != {r}:
        raise InvalidMatrixError(f"the matrix does not have {r} rows")
    if kind == "any" or (kind, r) == ("generic", 1):
        if len(set(columns)) < len(columns):
            raise InvalidMatrixError("the matrix has a column twice")
        if kind == "generic" and (0,) in columns:
            raise InvalidMatrixError("the matrix has a zero column")
    elif kind == "simple" or r == 2:
        _verify_simple(columns)

    if kind == "generic" and r > 2:
        _verify_minors(columns, delta, r, forbid_zero=True)
    elif r == 1:
        _verify_minors([min(columns), max(columns)], delta, r)
    elif r == 2:
        xs, ys = zip(*columns)
        turned = columns if len(set(ys)) <= len(set(xs)) else list(zip(ys, xs))
        _verify_minors(_ends_of_lines(turned), delta, r)
    else:
        half = up_to_sign(columns)
        if not _is_pyramid(half, delta, r):
            few = comb(len(half), r) <= _FEW_MINORS
            _verify_minors(half if few else _without_midpoints(half), delta, r)


def _verify_simple(columns: Sequence[Column]) -> None:
    zero = (0,) * len(columns[0])
    directions = set()
    for column in columns:
        divisor = gcd(*column) if column > zero else -gcd(*column)
        if divisor == 0:
            raise InvalidMatrixError("the matrix has a zero column")
        directions.add(column if divisor == 1 else tuple([x // divisor for x in column]))
    if len(directions) < len(columns):
        raise InvalidMatrixError("the matrix has two parallel columns")


def _verify_minors(
    columns: Sequence[Column], delta: int, r: int, forbid_zero: bool = False
) -> None:
    A = from_columns(columns, r)
    if forbid_zero or r <= 2:
        minor = extreme_rank_minor(A, delta, forbid_zero)
    else:
        minor = largest_of_rank_size(A, Goal(bound=delta, progress=False)).minor
    if len(minor.rows) < r:
        raise InvalidMatrixError(f"the matrix has rank {len(minor.rows)}, not {r}")
    if minor.size == 0:
        raise InvalidMatrixError("the matrix has a vanishing minor")
    if minor.size > delta:
        raise InvalidMatrixError(f"the matrix has a minor of {minor.size}, above {delta}")
    if minor.size < delta:
        raise InvalidMatrixError(f"the largest minor of the matrix is {minor.size}, not {delta}")


def _ends_of_lines(points: Collection[Column]) -> list[Column]:
    """Return the first and the last point on each line parallel to the first axis."""
    ordered = sorted(points)
    # A dictionary keeps the last value for each key.
    return [p for run in (ordered, ordered[::-1]) for p in {p[1:]: p for p in run}.values()]


def _without_midpoints(half: Sequence[Column]) -> list[Column]:
    """Drop columns v for which v + d and v - d are columns up to sign. No vertex is such a v."""
    points = set(with_both_signs(half))
    steps, kept = list(half), []
    for v in half:
        for i, d in enumerate(steps):
            if tuple(map(add, v, d)) in points and tuple(map(sub, v, d)) in points:
                steps.insert(0, steps.pop(i))  # It is likely to serve again.
                break
        else:
            kept.append(v)
    return kept


def _is_pyramid(half: Sequence[Column], delta: int, r: int) -> bool:
    """
    Recognise a delta-modular pyramid whose apexes are the last unit vectors.

    By the lemma of sphinx_docs/pyramids.rst, no minor is larger than those of the base with all
    differences of the points. And the differences from one point give minors of the matrix: add to
    them the column from that point to each apex.
    """
    for low in range(max(map(_rows_of_base, half), default=r), r):
        heads = [_head(column, low) for column in half if sum(column[low:])]
        if heads and len(heads) == len(set(heads)) * (r - low):
            break  # Each apex is joined to each point.
    else:
        return False
    base = {column[:low] for column in half if not any(column[low:])}
    points = _ends_of_lines(set(heads))
    attained = base.union(up_to_sign([tuple(map(sub, p, points[0])) for p in points]))
    bounding = base.union(up_to_sign([tuple(map(sub, p, q)) for p in points for q in points]))
    with suppress(InvalidMatrixError):
        verify(list(attained), delta, low, "any")
        if bounding != attained:
            verify(list(bounding), delta, low, "any")
        return True
    return False


def _head(column: Column, low: int) -> Column:
    """Return the point of a column that is, up to sign, a point less an apex."""
    return column[:low] if sum(column[low:]) < 0 else negative(column[:low])


def _rows_of_base(column: Column) -> int:
    """Return the least rank of a base, at least 1, in whose pyramid this column could lie."""
    *others, last = (i for i, x in enumerate(column) if x)
    if abs(column[last]) > 1:
        return last + 1
    is_edge = not others or (len(others) == 1 and sum(column) == 0)
    return 1 if is_edge else others[-1] + 1
