"""The columns that can join a matrix. It shares no code with the searches, and so checks them."""

from collections.abc import Iterable, Iterator, Sequence
from operator import mul

from .._base.columns import Column, Columns
from .._base.deadline import NO_DEADLINE, Deadline, OutOfTime
from .._base.matrices import from_columns
from .._base.signs import negative, up_to_sign
from .._kernel import minors as kernel
from .candidate_points import CandidatePoints
from .canonical.lattices import Row, hermite_rows
from .elimination import row_basis_and_tableau
from .largest_minor import Goal, largest_of_rank_size
from .simplicity import direction

# After this time, branch and bound is likely to be quicker than the rest of a scan of all minors.
_SECONDS_TO_SCAN = 0.01


def addable(
    columns: Sequence[Column],
    basis: Columns,
    delta: int,
    kind: str,
    *,
    greedily: bool = False,
    deadline: Deadline = NO_DEADLINE,
) -> Iterator[Column]:
    """
    Yield, up to sign, each column that keeps the matrix of this kind with no minor above delta.

    ``basis`` is any basis among the columns. The larger its determinant, the fewer are tried.
    With ``greedily``, each of them joins the matrix, which ends up maximal.
    """
    r, is_generic = len(basis), kind == "generic"
    present, half = set(columns), up_to_sign(columns)
    if kind == "any" and (0,) * r not in present:
        yield (0,) * r
    if kind == "any" or (is_generic and r == 1):
        yield from (opposite for opposite in map(negative, columns) if opposite not in present)
    taken = set(map(direction, half) if kind == "simple" else half)

    # The coordinates of a column in the basis, times its determinant, are minors by Cramer's rule.
    others = sorted(set(half).difference(up_to_sign(basis)))
    units = [(0,) * i + (1,) + (0,) * (r - 1 - i) for i in range(r)]
    A = from_columns(basis + units + others, r)
    _, (_, _, determinant, entries) = row_basis_and_tableau(A, deadline)
    width = r + len(others)
    lattice = hermite_rows(entries[j::width] for j in range(r))
    rows = [entries[i * width + r : (i + 1) * width] for i in range(r)]

    def fits(column: Column, coordinates: Row) -> bool:
        # The scan begins with the first columns, so that most failures show early.
        tableau = [x for first, row in zip(coordinates, rows) for x in (first, *row)]
        seconds = deadline.left() if is_generic else _SECONDS_TO_SCAN
        try:
            return 0 < kernel.scan(tableau, r, determinant, delta, is_generic, seconds)[1] <= delta
        except TimeoutError:
            if is_generic:
                raise OutOfTime from None
            goal = Goal(bound=delta, floor=delta, seconds=deadline.left())
            minor, upper, _ = largest_of_rank_size(from_columns([*half, column], r), goal)
            if minor.size <= delta < upper:
                raise OutOfTime from None
            return bool(minor.size <= delta)

    points = CandidatePoints(lattice, rows, determinant, delta, int(is_generic))
    candidates: Iterable[Row] = points.enumerate_points(deadline)
    if greedily:
        # Multiples of the columns at hand make room for a large pyramid. Then come short columns.
        lines = set(map(direction, [*units, *zip(*rows)]))
        candidates = sorted(
            candidates, key=lambda point: (direction(tuple(point)) not in lines, _length(point))
        )
    for coordinates in candidates:
        deadline.check_timeout()
        column = tuple([sum(map(mul, row, coordinates)) // determinant for row in zip(*basis)])
        column = max(column, negative(column))
        key = direction(column) if kind == "simple" else column
        if key not in taken and fits(column, coordinates):
            yield column
            if greedily:
                half.append(column)
                taken.add(key)
                for row, x in zip(rows, coordinates):
                    row.insert(0, x)


def _length(coordinates: Row) -> int:
    """The basis and its differences are shortest here, since they raise no minor."""
    return sum(x * x for x in coordinates) + sum(coordinates) ** 2
