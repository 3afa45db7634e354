"""
A short spelling of a matrix, with one word for each column or run of columns.

``1,0,-2`` is a column and ``e3`` a unit vector. In rank 2, ``3,22..38`` stands for the columns
``3,y`` with 22 <= y <= 38 that are primitive. A pyramid is spelled as the rank of its base, the
base and its points, with ``|`` between them.
"""

from collections.abc import Iterator, Sequence
from math import gcd

from .._base.columns import Column
from .._maths.pyramids import with_apexes


def read_columns(text: str, r: int) -> list[Column]:
    if "|" in text:
        low, base, points = text.split("|")
        return list(with_apexes(read_columns(base, int(low)), read_columns(points, int(low)), r))
    return [column for word in text.split() for column in _columns_of(word, r)]


def spell_pyramid(base: str, points: Sequence[Column]) -> str:
    """This is the same in every rank, and so stays short."""
    return f"{len(points[0])}|{base}|{' '.join(map(_word_for, points))}"


def spell_columns(columns: Sequence[Column]) -> str:
    """Spell the matrix up to equivalence: in rank 2 the columns are sorted, and rows may swap."""
    if len(columns[0]) != 2:
        return " ".join(map(_word_for, columns))
    swapped = [column[::-1] for column in columns]
    return min((" ".join(_runs(sorted(form))) for form in (columns, swapped)), key=len)


def _columns_of(word: str, r: int) -> list[Column]:
    if word.startswith("e"):
        return [tuple(int(i == int(word[1:])) for i in range(1, r + 1))]
    start, _, last = word.partition("..")
    column = tuple(map(int, start.split(",")))
    if not last:
        return [column]
    x, first = column
    return [(x, y) for y in range(first, int(last) + 1) if gcd(x, y) == 1]


def _word_for(column: Column) -> str:
    if len(column) > 3 and [entry for entry in column if entry] == [1]:
        return f"e{column.index(1) + 1}"
    return ",".join(map(str, column))


def _runs(columns: Sequence[Column]) -> Iterator[str]:
    runs: list[list[Column]] = []
    for column in columns:
        if runs and column == _next_primitive(runs[-1][-1]):
            runs[-1].append(column)
        else:
            runs.append([column])
    for run in runs:
        yield _word_for(run[0]) + (f"..{run[-1][1]}" if len(run) > 1 else "")


def _next_primitive(column: Column) -> Column | None:
    x, y = column
    if x == 0 or gcd(x, y) != 1:
        return None
    return next((x, z) for z in range(y + 1, y + abs(x) + 1) if gcd(x, z) == 1)
