"""The searches behind gv, w and wv for r >= 2. ``sphinx_docs/other_goals.rst`` has the proofs."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from .._base.columns import Columns
from .._base.matrices import from_columns
from .._base.sage_imports import ZZ, Matrix, matrix
from .._maths.verification import verify
from .._maths.widths import lattice_width
from .._search.problem import MostPoints, Width
from ..bounds import upper
from .driver import Driver
from .record import Attained, Record


def most_points(delta: int, r: int, driver: Driver) -> Attained:
    """Search for gv."""
    driver.refuse_if_too_large(MostPoints(delta, r + 1, "generic"))
    record = Record(driver, r + 1, _unit_simplex(r))
    with driver.reaching(lambda: record.best):
        # The large volumes come first, since their sets leave little to search in the others.
        for volume in range(delta, 0, -1):
            problem = MostPoints(volume, r + 1, "generic", record.best.lower)
            # With a coordinate 1 in front, the points form a generic matrix of this modularity.
            record.search(problem, partial(_measured, problem), int(upper(volume, r + 1)))
    return record.best


def widest_matrix(delta: int, r: int, driver: Driver) -> Attained:
    """Search for w."""
    driver.refuse_if_too_large(largest := Width(delta, r, "generic", points="signed"))
    basis = matrix.diagonal(ZZ, [1] * (r - 1) + [delta], sparse=False)
    return _widest(driver, Record(driver, 0, basis), largest, [delta])


def widest_points(delta: int, r: int, driver: Driver) -> Attained:
    """Search for wv."""
    driver.refuse_if_too_large(largest := Width(delta, r + 1, "generic", points="affine"))
    return _widest(driver, Record(driver, 1, _unit_simplex(r)), largest, range(delta, 0, -1))


def _widest(driver: Driver, record: Record, largest: Width, deltas: Iterable[int]) -> Attained:
    with driver.reaching(lambda: record.best):
        for delta in deltas:
            width = 0
            while record.best.lower >= width:
                width = int(record.best.lower) + 1
                problem = replace(largest, delta=delta, width=width)
                # Whatever is found is wide enough, and so ends this search.
                record.search(problem, partial(_measured, problem), ceiling=1)
    return record.best


def _unit_simplex(r: int) -> Matrix:
    return matrix(ZZ, r, r + 1, lambda i, j: int(j == i + 1))


def _measured(problem: MostPoints, columns: Columns) -> tuple[int, Matrix]:
    """Return the checked points, after their number or width."""
    points = columns
    if problem.points == "affine":
        # The first column is (1, 0, ..., 0), so the heights can take the place of the first row.
        points = [column[1:] for column in columns]
        columns = [(1, *point) for point in points]
    verify(columns, problem.delta, problem.rank, "generic")
    A = from_columns(sorted(points), len(points[0]))
    return int(lattice_width(A)[0]) if isinstance(problem, Width) else len(points), A
