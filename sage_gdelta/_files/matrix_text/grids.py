"""Rows of bare numbers, with or without the line of dimensions that 4ti2 puts first."""

import re
from typing import NamedTuple

from .blocks import Block
from .common import LineError, ParsedMatrix, Row, sizes, stack
from .entries import EntryReader, why_no_number
from .titles import check_title

_TRAILING = ",; \t\f"
_DECIMAL_COMMA = re.compile(r"\s*[-+]?[0-9]+,[0-9]+[;\t][\s;]*")
_THOUSANDS_SPACE = re.compile(r"[0-9] [0-9]{3}(?![0-9])")
_THOUSANDS_COMMA = re.compile(r"[0-9],[0-9]{3}(?![0-9])")
_THOUSANDS_POINT = re.compile(r"(?<![0-9.])[1-9][0-9]{0,2}\.000(?![0-9eE])")
_ZERO_WITH_POINT = re.compile(r"(?<![0-9.])0\.000")


class Grid(NamedTuple):
    block: Block
    separator: str  # of the first row; "" for spaces
    rows: list[Row]


def read_grid(block: Block, reader: EntryReader) -> Grid:
    """Return the rows of a block, which may still be ragged."""
    first_line, first_text = block.lines[0]
    separator, indent, _ = _split(first_line, first_text)
    if indent and separator != "\t" and len(block.lines) == 1 and not block.labelled:
        raise LineError(first_line, why_no_number(""))
    rows = []
    for line, text in block.lines:
        own_separator, own_indent, cells = _split(line, text)
        if own_indent != indent:
            raise LineError(line if own_indent > indent else first_line, why_no_number(""))
        rows.append(reader.row(line, cells))
        mixed = own_separator.strip() != separator.strip()
        if mixed and len(cells) > 1 and len(rows[0].entries) > 1:
            raise LineError(
                line,
                f"this row has other separators than line {first_line}; use one kind, "
                "and no decimal commas or thousands separators",
            )
    grid = Grid(block, separator, rows)
    _check_points(grid)
    if block.title:
        width = len(rows[0].entries)
        check_title(*block.title, width, separator)
        fields = len(block.title[1].rstrip(_TRAILING).split(separator)) if separator else 0
        if separator and indent + width < fields <= len(first_text.split(separator)):
            raise LineError(first_line, why_no_number("") + ", or remove its name from the header")
    return grid


def as_matrix(grid: Grid) -> ParsedMatrix:
    size = _dimensions(grid.rows[0]) if not grid.separator.strip() else None
    hint = ""
    if size and len(grid.rows) > 1 and len(grid.rows[1].entries) == size[1] != 2:
        hint = (
            f"; if line {grid.rows[0].line} gives the dimensions, as in 4ti2, "
            f"then {size[0]} rows must follow, and every matrix needs such a line"
        )
    return stack(grid.rows, hint)


def as_4ti2(grid: Grid) -> list[ParsedMatrix] | None:
    """Return the matrices if the grid is laid out as 4ti2 writes, with a line for each row."""
    try:
        found = read_4ti2(grid.rows)
    except LineError:
        return None
    # The rows "1 0" and "0 1" are a matrix, not the sizes of two empty ones.
    widths = [width for A in found if A.entries for width in [2] + [A.ncols] * A.nrows] or [2]
    is_laid_out = widths == [len(row.entries) for row in grid.rows] and not grid.separator.strip()
    return [A._replace(format="4ti2") for A in found] if is_laid_out else None


def read_4ti2(rows: list[Row]) -> list[ParsedMatrix]:
    """Read rows that are known to be in 4ti2's form, where entries may wrap at any point."""
    matrices = []
    remaining = iter(rows)
    for header in remaining:
        size, entries = _dimensions(Row(header.line, header.entries[:2])), header.entries[2:]
        # Entries may follow on this line, if all do. Else any row could pass for dimensions.
        if size is None or len(entries) not in (0, size[0] * size[1]):
            raise LineError(header.line, "the 4ti2 form needs the numbers of rows and columns here")
        while len(entries) < size[0] * size[1] and (row := next(remaining, None)):
            entries += row.entries
        if len(entries) != size[0] * size[1]:
            raise LineError(
                header.line,
                f"a {size[0]} x {size[1]} matrix has {size[0] * size[1]} entries, "
                f"but {len(entries)} follow; correct the dimensions or the rows",
            )
        matrices.append(ParsedMatrix(header.line, *size, entries))
    return matrices


def separator_of(text: str) -> str:
    """Return the separator of a row, or ``""`` for spaces."""
    data = text.rstrip(_TRAILING)
    core = data.lstrip()
    if ";" in core:
        return ";"
    if "," in core and ("\t" not in core or re.search(r",\s", core)):
        return ","
    return "\t" if "\t" in core or ("\t" in data and " " not in core) else ""


def _split(line: int, text: str) -> tuple[str, int, list[str]]:
    """Return the separator of a row, its number of leading empty cells, and the other cells."""
    if _DECIMAL_COMMA.fullmatch(text):
        raise LineError(line, why_no_number(text.strip(_TRAILING)))
    separator, data = separator_of(text), text.rstrip(_TRAILING)
    core = data.lstrip()
    if not separator:
        return "", 0, core.split()
    if separator == ",":
        check_commas(line, data)
    cells = data.split(separator)
    indent = next(i for i, cell in enumerate(cells) if cell.strip())
    cells = cells[indent:]
    if separator == "\t" and " " in core and not _THOUSANDS_SPACE.search(core):
        cells = [part for cell in cells for part in cell.split() or [""]]
    return separator, indent, cells


def check_commas(line: int, text: str) -> None:
    """Raise on a row such as ``5, 1,234``, unless the space is only padding to a fixed width."""
    if ", " in text and _THOUSANDS_COMMA.search(text):
        cells = text.split(",")
        if len({len(cell) for cell in cells[1:]}) > 1:
            raise LineError(line, why_no_number(_THOUSANDS_COMMA.findall(text)[0]))


def _check_points(grid: Grid) -> None:
    """Raise on ``1.000`` where the point could separate thousands."""
    lines = grid.block.lines
    suspects = [(n, m) for n, text in lines if "." in text and (m := _THOUSANDS_POINT.search(text))]
    if not suspects or any(_ZERO_WITH_POINT.search(text) for _, text in lines):
        return
    all_alike = sum(text.count(".000") for _, text in lines) == sum(
        len(row.entries) for row in grid.rows
    )
    if not all_alike or grid.separator in (";", "\t"):
        line, number = suspects[0][0], suspects[0][1].group()
        raise LineError(
            line,
            f"{number!r} could be {number[:-4]} or {number.replace('.', '')}; "
            "write it without the point",
        )


def _dimensions(row: Row) -> tuple[int, int] | None:
    size = sizes(row.entries) if len(row.entries) == 2 else None
    return (size[0], size[1]) if size else None
