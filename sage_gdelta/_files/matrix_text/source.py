"""A file while it is read."""

import re
from collections.abc import Iterable
from functools import cached_property

from .common import MAX_FILLED, LineError, Number, ParsedMatrix, Row, line_at, sizes
from .decoding import decode_text, unzip


class Source:
    def __init__(self, data: bytes) -> None:
        self.data = unzip(data)
        self.warnings: list[str] = []
        self._filled = 0

    @cached_property
    def text(self) -> str:
        return decode_text(self.data)

    @cached_property
    def _has_only_numbers(self) -> bool:
        return not re.search(r"[^-+0-9\s,;./]", self.text)

    def find(self, pattern: str) -> re.Match[str] | None:
        """Search for a mark, which is more than numbers. ``^`` and ``$`` match at each line."""
        # Dozens of searches would take longer than reading a large table.
        return None if self._has_only_numbers else re.search(pattern, self.text, re.MULTILINE)

    def warn(self, line: int, doubt: str) -> None:
        self.warnings.append(f"line {line}: {doubt}")

    def warn_if_unfinished(self) -> None:
        """Call this where a count of lines shows every cut but one within the last number."""
        if self.text[-1:].isdigit():
            self.warn(
                line_at(self.text, len(self.text)),
                "the file could be cut short within its last number; "
                "if it is whole, end this line with a line break",
            )

    def check_size(self, line: int, nrows: int, ncols: int) -> None:
        """Raise if a size that the file merely states would take too much memory."""
        if self._filled + max(nrows, 1) * max(ncols, 1) > MAX_FILLED:
            raise LineError(
                line,
                f"with a {nrows} x {ncols} matrix the file exceeds the limit of {MAX_FILLED} "
                "entries, zeros included",
            )

    def from_triples(self, line: int, nrows: int, ncols: int, rows: Iterable[Row]) -> ParsedMatrix:
        """Return the matrix whose nonzero entries are given as row, column and value."""
        self.check_size(line, nrows, ncols)
        self._filled += max(nrows, 1) * max(ncols, 1)
        entries: list[Number] = [0] * (nrows * ncols)
        seen = set()
        for row in rows:
            position = sizes(row.entries[:2])
            if len(row.entries) != 3 or position is None:
                raise LineError(row.line, "a triple needs a row, a column and an entry")
            i, j = position
            if not (1 <= i <= nrows and 1 <= j <= ncols):
                raise LineError(
                    row.line, f"a {nrows} x {ncols} matrix has no entry ({i}, {j}), counted from 1"
                )
            if position in seen:
                raise LineError(row.line, f"the entry ({i}, {j}) is given twice")
            seen.add(position)
            entries[(i - 1) * ncols + j - 1] = row.entries[2]
        return ParsedMatrix(line, nrows, ncols, entries)
