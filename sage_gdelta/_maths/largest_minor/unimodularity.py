"""
Total unimodularity. A *violator* is a square submatrix whose determinant is not 0 or ±1.

Each test returns the lines of a violator, an empty set if there is none, or None if it cannot tell.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import batched
from typing import Any

from ..._base.child_process import is_child_process, run_in_child
from ..._base.deadline import Deadline
from ..._base.sage_imports import ZZ, Matrix, matrix, sage_part
from ..._base.streams import discard_standard_error
from ..isolation import is_interruptible
from .sparse import Lines, without
from .tableaux import spanning_tree

_LONGEST_TIME = 1e9
# With so many rows and columns together, CMR takes milliseconds.
_MAX_INLINE_LINES = 40


def sign_pattern(lines: Lines) -> Lines | None:
    """Return the signs of a connected matrix, if scaling its rows and columns can give them."""
    scale: dict[int, Any] = {}
    for line, parent in spanning_tree(lines):
        scale[line] = 1 if line == parent else abs(lines[line][parent]) / scale[parent]
    if any(abs(a) != scale[i] * scale[j] for i in lines for j, a in lines[i].items()):
        return None
    return {i: {j: entry.sign() for j, entry in lines[i].items()} for i in lines}


def other_entry(lines: Lines) -> set[int]:
    """Return the lines of an entry other than 0 and ±1, if there is one."""
    others = ({i, j} for i in lines for j, entry in lines[i].items() if entry not in (1, -1))
    return next(others, set())


def graph_vertices(lines: Lines, height: int) -> list[int] | None:
    """Return the rows if no column has more than two entries, or the columns if no row has."""
    rows, columns = _rows_and_columns(lines, height)
    for vertices, edges in (rows, columns), (columns, rows):
        if all(len(lines[edge]) <= 2 for edge in edges):
            return vertices
    return None


def quick_test(lines: Lines, height: int) -> set[int] | None:
    """Test in about linear time: the entries, signed graphs, and network matrices."""
    if violator := other_entry(lines):
        return violator
    if (vertices := graph_vertices(lines, height)) is not None:
        return _odd_cycle(lines, vertices)
    with suppress(ImportError, RuntimeError):
        signs = _for_cmr(lines, *_rows_and_columns(lines, height))
        if signs.is_network_matrix() or signs.is_conetwork_matrix():
            return set()
    return None


def core(lines: Lines, height: int, deadline: Deadline) -> Lines:
    """Delete lines while the quick test cannot pass the rest, where a violator is then likely."""
    count = len(lines)
    while count := count // 2:
        for batch in batched(list(lines), count):
            deadline.check_timeout()
            rest = without(lines, set(batch))
            lines = lines if quick_test(rest, height) == set() else rest
    return lines


def full_test(lines: Lines, height: int, deadline: Deadline) -> set[int] | None:
    """Test entries ±1 with CMR, which is slow to find a violator. It may raise an ImportError."""
    rows, columns = _rows_and_columns(lines, height)
    signs, seconds = _for_cmr(lines, rows, columns), min(deadline.left() / 2, _LONGEST_TIME)
    # CMR cannot be polled, and prints each timeout or failure, which a child process discards.
    if is_child_process():
        violator = _run_cmr(signs, seconds)
    elif len(lines) > _MAX_INLINE_LINES and is_interruptible(deadline):
        violator = run_in_child(lambda _: _run_cmr(signs, seconds), deadline.add_grace_period())
    else:
        with discard_standard_error():
            violator = _run_cmr(signs, _LONGEST_TIME)
    if violator is None:
        return None
    return {*(rows[i] for i in violator[0]), *(columns[j] for j in violator[1])}


def _run_cmr(signs: Matrix, seconds: float) -> tuple[Sequence[int], Sequence[int]] | None:
    """Return the indices of the rows and columns of a violator."""
    try:
        holds, (_, violator) = signs.is_totally_unimodular(time_limit=seconds, certificate=True)
    except RuntimeError:
        return None  # The time is up, or CMR 1.4 has failed on a 3-sum with inconsistent signs.
    return ((), ()) if holds else violator


def _rows_and_columns(lines: Lines, height: int) -> tuple[list[int], list[int]]:
    return [i for i in lines if i < height], [j for j in lines if j >= height]


def _for_cmr(lines: Lines, rows: list[int], columns: list[int]) -> Matrix:
    cmr = sage_part("sage.matrix.matrix_cmr_sparse", "Matrix_cmr_chr_sparse", "passagemath-cmr")
    index = {line: j for j, line in enumerate(columns)}
    entries = {(i, index[j]): a for i, row in enumerate(rows) for j, a in lines[row].items()}
    # From a matrix in place of its entries, CMR would take time for each zero.
    return cmr(matrix(ZZ, len(rows), len(columns), sparse=True).parent(), entries)


def _odd_cycle(lines: Lines, vertices: list[int]) -> set[int]:
    """Sign the vertices so that each edge sums to 0, or find a cycle that forbids it (Lemma 6)."""
    signs: dict[int, int] = {}
    parents: dict[int, int] = {}
    for root in vertices:
        queue = [] if root in signs else [root]
        signs.setdefault(root, 1)
        for vertex in queue:
            for edge, entry in lines[vertex].items():
                for other in lines[edge].keys() - {vertex}:
                    sign = signs[vertex] if entry != lines[edge][other] else -signs[vertex]
                    if other not in signs:
                        signs[other], parents[other], parents[edge] = sign, edge, vertex
                        queue.append(other)
                    elif signs[other] != sign:
                        return {edge} | _tree_path(parents, vertex, other)
    return set()


def _tree_path(parents: dict[int, int], *ends: int) -> set[int]:
    paths = [[end] for end in ends]
    for path in paths:
        while path[-1] in parents:
            path.append(parents[path[-1]])
    common = set(paths[0]).intersection(paths[1])
    return set(paths[0] + paths[1]) - common | {next(filter(common.__contains__, paths[0]))}
