"""The limits, the error and the result that all parts of the reader share."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

# A later release may raise these limits but never lower them: stored files must still open.
MAX_BYTES = 128 * 2**20
MAX_LINES = 10**7
MAX_DIGITS = 100_000
MAX_NESTING = 32
# Rows and columns of matrices without entries take memory, but no room in the file.
MAX_EMPTY_SIZE = 10**7
# So do the zeros of sparse matrices. This counts all entries of those in one file.
MAX_FILLED = 10**7

NO_MATRICES = "# no matrices"
INPUT = "# typed at a prompt"

type Number = int | Fraction


class LineError(ValueError):
    """A fault at one line of a file, counted from 1."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(f"line {line}: {problem}")
        self.line, self.problem = line, problem


class Row(NamedTuple):
    line: int
    entries: list[Number]


class ParsedMatrix(NamedTuple):
    line: int
    nrows: int
    ncols: int
    entries: list[Number]  # row by row
    is_bare: bool = False  # nothing but the layout of its numbers tells its shape
    format: str = "rows"


def stack(rows: list[Row], hint: str = "") -> ParsedMatrix:
    """Return the matrix with these rows, which must have one length."""
    first = rows[0]
    entries: list[Number] = []
    for row in rows:
        if len(row.entries) != len(first.entries):
            raise _ragged(rows, row, hint)
        entries += row.entries
    return ParsedMatrix(first.line, len(rows), len(first.entries), entries)


def _ragged(rows: list[Row], odd: Row, hint: str) -> LineError:
    usual = rows[0]
    if len(rows) > 2 and all(len(row.entries) == len(odd.entries) for row in rows[1:]):
        odd, usual = usual, odd
    count = "1 entry" if len(odd.entries) == 1 else f"{len(odd.entries)} entries"
    return LineError(
        odd.line,
        f"this row has {count}, but the one in line {usual.line} has {len(usual.entries)}; "
        f"give all rows one length, and put a blank line between matrices{hint}",
    )


def looks_cut_short(shapes: list[tuple[int, int]]) -> bool:
    """Whether several matrices of one shape are followed by a last one that lacks rows."""
    return (
        len(shapes) > 2
        and len(set(shapes[:-1])) == 1
        and shapes[-1][0] < shapes[0][0]
        and shapes[-1][1] == shapes[0][1]
    )


def sizes(entries: Sequence[Number]) -> tuple[int, ...] | None:
    """Return the entries if all could be dimensions or indices."""
    found = tuple(n for n in entries if isinstance(n, int) and 0 <= n < 2**40)
    return found if len(found) == len(entries) else None


def open_brackets(text: str) -> int:
    return sum(map(text.count, "[({")) - sum(map(text.count, "])}"))


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def quote(text: str) -> str:
    """Return a piece of the file, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")
