"""Exact steps that keep the largest minor of a tableau, or change it by a known factor."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..._base.deadline import NO_DEADLINE, Deadline
from ..._base.sage_imports import Matrix
from ..._kernel.largest_minor import propose_basis
from .sizes import compute_absolute_determinant
from .sparse import Lines, indices, nonzero_entries


class LabelledTableau(NamedTuple):
    """
    A rational matrix whose minors, of all sizes, are the factors by which a given minor can change.

    The factor on some lines is that of taking their labels into the given minor, or out of it.
    """

    entries: Matrix
    labels: list[int]  # of the rows, then of the columns
    deadline: Deadline = NO_DEADLINE

    def lines_of(self, basis: Iterable[int]) -> set[int]:
        """Return the lines of the minor that equals the one on these columns of (I, entries)."""
        return set(range(self.entries.nrows())).symmetric_difference(basis)

    def size(self, lines: set[int]) -> Any:
        square = self.entries.matrix_from_rows_and_columns(*indices(lines, self.entries.nrows()))
        return compute_absolute_determinant(square)

    def part(self, lines: list[int]) -> LabelledTableau:
        """Return the tableau on these lines, transposed if that gives fewer rows."""
        rows, columns = indices(lines, self.entries.nrows())
        entries = self.entries.matrix_from_rows_and_columns(rows, columns)
        labels = [self.labels[i] for i in sorted(lines)]
        if len(rows) > len(columns):
            entries, labels = entries.transpose(), labels[len(rows) :] + labels[: len(rows)]
        return LabelledTableau(entries, labels, self.deadline)


def propose_columns(A: Matrix) -> list[int]:
    """Return columns of an integer matrix that may give a large minor. They may be too few."""
    height, width = A.dimensions()
    if not 0 < height < width:
        return []
    # At this scale, any column of A is better than a unit vector, and no double overflows.
    shift = A.height().nbits() - 200
    basis = propose_basis([float(entry >> shift) for entry in A.list()], height)
    return sorted(j - height for j in basis if j >= height)


def larger_minor(tableau: LabelledTableau) -> set[int]:
    """Return the lines of a minor above 1. If it returns none, no entry is above 1."""
    height, width = tableau.entries.dimensions()
    tableau.deadline.check_timeout()
    entries = tableau.entries.list()
    if not entries:
        return set()
    lines = tableau.lines_of(propose_basis(list(map(float, entries)), height))
    largest = max(max(entries), min(entries), key=abs)
    if 1 < tableau.size(lines) >= abs(largest):
        return lines
    if abs(largest) <= 1:
        return set()
    i, j = divmod(entries.index(largest), width)
    return {i, height + j}


def pivoted(tableau: LabelledTableau, lines: set[int]) -> LabelledTableau:
    """Return the tableau of the minor that taking the labels of these lines gives (Lemma 1)."""
    T, labels = tableau.entries, list(tableau.labels)
    rows, columns = indices(lines, T.nrows())
    left, right = T.matrix_from_columns(columns), T.matrix_from_rows(rows)
    inverse = left.matrix_from_rows(rows).inverse(algorithm="flint")
    # With these ones, a single product also gives the rows and columns of the pivot.
    for t, (i, j) in enumerate(zip(rows, columns)):
        left[i, t] -= 1
        right[t, j] += 1
        labels[i], labels[T.nrows() + j] = labels[T.nrows() + j], labels[i]
    return LabelledTableau(T - left * (inverse * right), labels, tableau.deadline)


def connected_parts(tableau: LabelledTableau) -> Iterator[LabelledTableau]:
    """Yield tableaux whose largest minors multiply to that of this one, with no entry above 1."""
    lines = nonzero_entries(tableau.entries)
    _drop_dominated(lines, tableau.deadline)
    while lines:
        component = [line for line, _ in spanning_tree(lines)]
        yield tableau.part(component)
        for line in component:
            del lines[line]


def spanning_tree(lines: Lines) -> list[tuple[int, int]]:
    """Return the lines of one component, each after its parent and with it. The root is its own."""
    root = next(iter(lines))
    tree, seen = [(root, root)], {root}
    for line, _ in tree:
        tree += [(child, line) for child in lines[line] if child not in seen]
        seen.update(lines[line])
    return tree


def _drop_dominated(lines: Lines, deadline: Deadline) -> None:
    """Drop lines with at most one entry, and all but the longest of parallel ones (Lemma 2)."""
    while True:
        longest: dict[tuple[Any, ...], tuple[Any, int]] = {}
        for line, entries in lines.items():
            deadline.check_timeout()
            if len(entries) > 1:
                first = entries[min(entries)]
                direction = tuple((other, entries[other] / first) for other in sorted(entries))
                longest[direction] = max(longest.get(direction, (0, line)), (abs(first), line))
        dropped = set(lines).difference(line for _, line in longest.values())
        if not dropped:
            return
        for line in dropped:
            for other in lines.pop(line):
                del lines[other][line]
