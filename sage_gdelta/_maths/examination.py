"""Examines a user's matrix, with errors that name the columns to blame."""

from .._base.columns import Columns
from .._base.deadline import NO_DEADLINE, Deadline, OutOfTime
from .._base.matrices import to_columns
from .._base.sage_imports import Matrix
from .elimination import row_basis_and_tableau
from .largest_minor import Goal, largest_of_rank_size
from .simplicity import find_kind_violation


def examined(
    A: Matrix,
    kind: str,
    delta: int | None = None,
    name: str = "A",
    deadline: Deadline = NO_DEADLINE,
) -> tuple[Columns, Columns, int]:
    """
    Return the columns, a basis of largest determinant, and the modularity, at most delta.

    This raises ``TimeoutError`` at the deadline.
    """
    if 0 in A.dimensions():
        raise ValueError(f"{name} must not be empty")
    _require_full_rank(A, name, deadline)
    if flaw := find_kind_violation(A, kind, deadline.left()):
        demand = "have distinct columns" if kind == "any" else f"be {kind}"
        raise ValueError(f"{name} must {demand}, but {flaw}")
    goal = Goal(bound=delta, seconds=deadline.left())
    minor, upper, obstacle = largest_of_rank_size(A, goal)
    if delta is not None and minor.size > delta:
        raise ValueError(
            f"the minor of {name} on the columns {minor.columns} is ±{minor.size}, "
            f"above delta = {delta}"
        )
    if obstacle:
        raise ValueError(f"the modularity of {name} is unknown. {obstacle}")
    if minor.size < upper or not minor.rows:
        raise OutOfTime
    columns = to_columns(A)
    return columns, [columns[j] for j in minor.columns], int(minor.size)


def _require_full_rank(A: Matrix, name: str, deadline: Deadline) -> None:
    rows, tableau = row_basis_and_tableau(A, deadline)
    if len(rows) == A.nrows():
        return
    span = f"its columns {tuple(tableau.basis)} span all others" if rows else "it is zero"
    if len(rows) == A.ncols():
        span = "if its rows are the points, transpose it"
    elif A.nrows() > A.ncols():
        span += "; if its rows are the points, transpose it"
    raise ValueError(
        f"{name} must have full row rank {A.nrows()}, but has rank {len(rows)}: {span}"
    )
