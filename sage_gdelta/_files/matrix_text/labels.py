"""
The header and the row labels of a table, as pandas, R and spreadsheets write or print them.

The first column holds labels if it has names, or if the header leaves its corner empty. Numbers
that only look like labels could be data, and give a doubt.
"""

import re
from dataclasses import replace
from itertools import pairwise

from .blocks import Block
from .common import quote
from .grids import separator_of
from .titles import could_be_entry

_NUMBER = re.compile(r"[-+]?[0-9.][-+0-9./eE]*")
_SYMBOL = re.compile(r"[^\W\d]|\w*[0-9]")  # as "a" or "x12", and unlike a word of a title
_INDEX_NAME = re.compile(r"index|idx|id|row|no\.?|nr\.?", re.IGNORECASE)
_CHOICE = "pass format='labelled' to leave it out, or format='rows' to keep it"

type _Cells = list[re.Match[str]]


def with_plain_labels(text: str) -> str:
    """Respell R's ``[1,]`` and ``[,1]``, and move the name of an index of pandas out of a table."""
    text = re.sub(r"(?m)^ *\[([0-9]+),\](?= +-?[0-9])|\[,([0-9]+)\]", r"V\1\2", text)
    return re.sub(r"(?m)^((?: +[^\W\d]\w*)+ *)\n([^\W\d]\w* *)$", r"\2\n\1", text)


def without_labels(block: Block, are_meant: bool) -> tuple[Block, str | None]:
    """Return the rows alone, and a doubt. With ``are_meant``, all that could be labels are."""
    rows, doubt = block.lines, None
    separator = separator_of(re.sub(r'^\s*"[^"]*"', "", rows[-1][1]))
    cell = re.compile(r'"[^"]*"|' + (rf"[^\s{separator}][^{separator}]*" if separator else r"\S+"))
    top, bottom = _filled(cell, rows[0][1]), _filled(cell, rows[-1][1])
    header = _filled(cell, block.title[1]) if block.title else []
    labels = _texts([found for _, text in rows if (found := cell.search(text))])
    if _has_empty_corner(top, bottom, separator) and _go_together(_texts(top), labels[1:]):
        header, rows, labels = top, rows[1:], labels[1:]
    names = _texts(header)

    are_names = (len(rows) > 1 or len(names) >= len(bottom) - 1 > 0) and _are_names(labels)
    has_corner = _has_empty_corner(header, bottom, separator) and _go_together(names, labels)
    has_labels = are_names or has_corner
    is_indented = 0 < len(header) < len(bottom) and header[0].start() > bottom[0].start()
    if not has_labels and _could_be_index(names, labels, len(bottom), is_indented):
        name = f", {quote(names[0])}," if len(names) == len(bottom) else ""
        has_labels, doubt = are_meant, f"the first column{name} could label the rows; {_CHOICE}"

    has_header = has_corner or len(names) >= max(len(bottom) - 1, 2)
    is_large = min(len(rows), len(top)) > 1 and max(len(rows), len(top)) > 2
    numbers_columns = _increase(_texts(top[1:])) if are_names else counts_from_zero(_texts(top))
    if numbers_columns and is_large and not has_header:
        doubt = f"the first row could be a header that numbers the columns; {_CHOICE}"
        rows = rows[1:] if are_meant else rows

    if are_names and labels[-1].lower() in ("total", "sum"):
        doubt = f"the row {quote(labels[-1])} is kept; remove it if it only sums the others"

    if has_labels:
        rows = [(n, cell.sub(lambda label: " " * len(label[0]), text, 1)) for n, text in rows]
    title = None if has_corner and header is not top else block.title
    return replace(block, title=title, lines=rows, labelled=rows != block.lines), doubt


def counts_from_zero(cells: list[str]) -> bool:
    return all(each == str(i) for i, each in enumerate(cells))


def _filled(cell: re.Pattern[str], text: str) -> _Cells:
    # pandas reads an empty name back as "Unnamed: 0".
    return [each for each in cell.finditer(text) if each[0].strip(' "') not in ("", "Unnamed: 0")]


def _texts(cells: _Cells) -> list[str]:
    return [each[0].strip(' "') for each in cells]


def _has_empty_corner(above: _Cells, row: _Cells, separator: str) -> bool:
    if not above or len(row) < (2 if separator else 3):  # One word could be a title.
        return False
    is_aligned = {each.end() for each in row[1:]} <= {each.end() for each in above}
    if is_aligned and not separator and above[0].start() >= row[0].end():
        return True
    if len(above) != len(row) - 1:
        return False
    if above[0][0][0] == row[0][0][-1] == '"' != row[-1][0][0]:
        return True  # R writes no corner, but quotes the names and the labels.
    before, before_row = (each[0].string[: each[0].start()] for each in (above, row))
    if separator:
        return before.count(separator) > before_row.count(separator)
    return (before, before_row) == (" ", "") and row[0][0].isalnum() and _are_symbols(_texts(above))


def _are_names(labels: list[str]) -> bool:
    are_words = not any(map(_NUMBER.fullmatch, labels)) and not all(map(could_be_entry, labels))
    return are_words and len(set(labels)) == len(labels)


def _go_together(names: list[str], labels: list[str]) -> bool:
    """Whether these are a header and labels, and not data whose first entry was lost."""
    if _are_names(labels) or not any(map(_NUMBER.fullmatch, names)):
        return True
    from_one = counts_from_zero(["0", *names]) and counts_from_zero(["0", *labels])
    return from_one or (counts_from_zero(names) and _is_index(labels))


def _could_be_index(names: list[str], labels: list[str], width: int, is_indented: bool) -> bool:
    if len(names) < 2 or len(names) not in (width - 1, width):
        return width > 1 and len(labels) > 2 and counts_from_zero(labels)
    if len(names) == width and _INDEX_NAME.fullmatch(names[0]):
        return True
    if len(labels) < 3:
        return len(names) < width and labels[1:] in (["1"], ["2"]) and _increase(labels)
    stands_out = _are_symbols(names[1:]) and not _are_symbols(names[:1]) and len(names) == width
    return _is_index(labels) if stands_out or is_indented else _increase(labels)


def _is_index(labels: list[str]) -> bool:
    return all(map(str.isdigit, labels)) and len(set(labels)) == len(labels)


def _are_symbols(names: list[str]) -> bool:
    return all(map(_SYMBOL.fullmatch, names))


def _increase(cells: list[str]) -> bool:
    keys = [(len(each), each) for each in cells]
    return all(map(str.isdigit, cells)) and all(a < b for a, b in pairwise(keys))
