"""The two questions, for minors of size rank(A) and of any size, and the order of the methods."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from ..._base.child_process import Send
from ..._base.deadline import NO_DEADLINE, Deadline
from ..._base.sage_imports import QQ, Matrix
from .. import minors
from ..elimination import cleared, complement, divided, eliminate_rows, first_basis, solved
from ..isolation import run_isolated
from .monitor import run_search
from .narrowing import Found, Goal, Narrowing, indices_of, labels_of
from .sizes import compute_absolute_determinant, hadamard_bound
from .sparse import eliminate, indices, sparse_if_suitable
from .tableaux import LabelledTableau, propose_columns

# A scan in words visits so many minors while a search gets ready: at least, and for each entry.
_SCAN_AT_LEAST, _SCAN_PER_ENTRY = 2 * 10**6, 10**4
_WORDS_ARE_FASTER_BY = 200
# A scan starts with dense work. For more entries than this, that may be the larger part.
_MOST_SCANNED_ENTRIES = 10**5
# A scan with no time does a fixed few milliseconds of work, which refutes many a false claim.
_GLANCE = 0.0
# The tableau of a first minor up to this size may show a structure, which a larger one would hide.
_NEARLY_UNIMODULAR = 16


def largest_of_rank_size(A: Matrix, goal: Goal) -> Found:
    """Search the minors of size rank(A). The matrix may be sparse."""
    deadline, (short, long) = Deadline(goal.seconds), sorted(A.dimensions())
    if short * long <= _MOST_SCANNED_ENTRIES:
        A = A.dense_matrix()
        with suppress(TimeoutError):
            if _scan_is_faster(A, math.comb(long, min(short, long // 2))):
                seconds = _scan_time(goal)
                return _scanned(minors.extreme_rank_minor(A, goal.bound, seconds=seconds), goal)
    return run_search(partial(_search_rank_size, A, goal, deadline), A, goal, deadline)


def _search_rank_size(A: Matrix, goal: Goal, deadline: Deadline, send: Send) -> None:
    if goal.bound is not None and A.nrows() * A.ncols() <= _MOST_SCANNED_ENTRIES:
        with suppress(TimeoutError):
            if minor := _glance(A, goal.bound):
                send((Found(minor, None), 1.0))
                return
    A = sparse_if_suitable(A)
    rows, columns = _find_basis(A)
    size = compute_absolute_determinant(A.matrix_from_rows_and_columns(rows, columns))
    first = minors.Minor(tuple(rows), tuple(columns), size)
    search = Narrowing(A, goal, deadline, send, first, hadamard_bound(A, len(rows)))

    def offer_basis_with(lines: set[int]) -> None:
        if found := eliminate(A, lines):
            search.offer(*indices(found[0], A.nrows()))

    def sparse_steps() -> None:
        if A.is_sparse():  # No minor of size rank(A) is above the largest of any size.
            search.try_structure(A, 1, offer_basis_with)

    search.run(sparse_steps, lambda: _add_tableaux(search, A, deadline))


def largest_of_any_size(A: Matrix, goal: Goal) -> Found:
    """Search the minors of all sizes, the empty one included. The matrix may be sparse."""
    deadline, (height, width) = Deadline(goal.seconds), A.dimensions()
    if height * width <= _MOST_SCANNED_ENTRIES:
        A = A.dense_matrix()
        is_faster = _scan_is_faster(A, math.comb(height + width, height))
        if is_faster or goal.bound is not None:
            with suppress(TimeoutError):
                seconds = _scan_time(goal) if is_faster else _GLANCE
                return _scanned(minors.extreme_minor(A, goal.bound, seconds=seconds), goal)
    return run_search(partial(_search_any_size, A, goal, deadline), A, goal, deadline)


def _search_any_size(A: Matrix, goal: Goal, deadline: Deadline, send: Send) -> None:
    A, (height, width) = sparse_if_suitable(A), A.dimensions()
    empty = minors.Minor((), (), QQ(1))
    search = Narrowing(A, goal, deadline, send, empty, hadamard_bound(A))

    def sparse_steps() -> None:
        search.try_structure(A, 1, lambda lines: search.offer(*indices(lines, height)))

    def dense_steps() -> None:
        labels = [*(~i for i in range(height)), *range(width)]
        tableau = LabelledTableau(A.dense_matrix().change_ring(QQ), labels, deadline)
        search.add_blocks(empty, [tableau])

    search.run(sparse_steps, dense_steps)


def _scan_is_faster(A: Matrix, count: int) -> bool:
    affordable = _SCAN_AT_LEAST + _SCAN_PER_ENTRY * A.nrows() * A.ncols()
    if count * _WORDS_ARE_FASTER_BY <= affordable:
        return True
    if count > affordable:
        return False
    size = min(A.dimensions())
    return size * (cleared(A)[0].height() * math.isqrt(size)).nbits() < 64


def _scan_time(goal: Goal) -> float:
    """A scan that is cut short shows nothing, so it leaves time for the search."""
    return max(goal.seconds / 2, 0.1)


def _scanned(minor: minors.Minor, goal: Goal) -> Found:
    return Found(minor, None if goal.is_passed_by(minor.size) else minor.size)


def _glance(A: Matrix, bound: int) -> minors.Minor | None:
    scaled, denominator = cleared(A)
    rows, tableau = eliminate_rows(scaled)
    scale = denominator ** len(rows)
    columns, size = minors.scan(tableau, bound * scale, False, _GLANCE)
    minor = minors.Minor(tuple(sorted(rows)), tuple(columns), QQ((size, scale)))
    return minor if minor.size > bound else None


def compute_rank(A: Matrix, deadline: Deadline = NO_DEADLINE) -> int:
    """The matrix may be sparse. This may raise ``OutOfTime``."""
    return run_isolated(lambda _: len(_find_basis(A)[0]), A, deadline)


def _find_basis(A: Matrix) -> tuple[list[int], list[int]]:
    """Return the rows and columns of a non-zero minor of size rank(A)."""
    if (A := sparse_if_suitable(A)).is_sparse() and (found := eliminate(A)):
        return indices(found[0], A.nrows())
    return first_basis(cleared(A.dense_matrix())[0])


def _add_tableaux(search: Narrowing, A: Matrix, deadline: Deadline) -> None:
    """The choices of the rows and of the columns are independent, and each has its tableau."""
    scaled, denominator = cleared(A.dense_matrix())
    rank = len(search.best.rows)
    # Each tableau costs as much as many determinants, so start from a large minor.
    if search.best.size * denominator**rank > _NEARLY_UNIMODULAR:
        rows = search.best.rows
        search.offer(rows, propose_columns(scaled.matrix_from_rows(rows)))
        columns = search.best.columns
        search.offer(propose_columns(_rows_of(scaled, columns)), columns)
    start = search.best
    tableaux = []
    for M, chosen, labels in [
        (scaled.matrix_from_rows(start.rows), list(start.columns), range(A.ncols())),
        (_rows_of(scaled, start.columns), list(start.rows), range(~0, ~A.nrows(), -1)),
    ]:
        if 0 < rank < M.ncols() and not search.is_settled():
            deadline.check_timeout()
            entries = divided(*solved(M, chosen))
            order = [labels[index] for index in chosen + complement(chosen, M.ncols())]
            tableaux.append(LabelledTableau(entries, order, deadline))
    if len(tableaux) == 1 and not A.is_sparse():
        entries, order, _ = tableaux[0]
        search.try_structure(
            entries,
            start.size,
            lambda lines: search.offer(*indices_of(labels_of(start) ^ {order[i] for i in lines})),
        )
    if not search.is_settled():
        search.add_blocks(start, tableaux)


def _rows_of(A: Matrix, columns: Sequence[int]) -> Matrix:
    return A.matrix_from_columns(columns).transpose()
