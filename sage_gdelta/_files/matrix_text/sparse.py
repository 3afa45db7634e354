"""Triples of a row, a column and an entry, under the header of CMR or of LinBox."""

import re
from collections.abc import Sequence
from itertools import batched

from . import octave
from .blocks import split_blocks
from .common import LineError, Number, ParsedMatrix, Row, line_at, sizes
from .entries import EntryReader
from .grids import read_grid
from .source import Source

_FIRST_NUMBERS = re.compile(r'^[ \t,;"]*[-+]?[0-9].*', re.MULTILINE)
_BARE_NUMBER = re.compile(r"\n *-?[0-9]")
# LinBox has a letter where CMR has the count, and ends with three zeros.
_LINBOX = re.compile(r"[ \t]*([0-9]{1,12})[ \t]+([0-9]{1,12})[ \t]+[MIR][ \t]*")


def recognises(source: Source) -> bool:
    """Whether the header is LinBox's, or CMR's with its blank line. We write neither."""
    first = _FIRST_NUMBERS.search(source.text)
    if first is None or _LINBOX.fullmatch(first[0]):
        return first is not None
    if len(re.findall("[0-9]+", first[0].partition("#")[0])) != 3:
        return False
    if _BARE_NUMBER.match(source.text, first.end()):  # Spares a tall matrix a second reading.
        return False
    try:
        blocks = _blocks(source.text)
    except LineError:
        return False
    if len(blocks) < 2 or len(blocks[0]) > 1:
        return False
    header, *rows = (row.entries for block in blocks for row in block)
    size = sizes(header)
    whole_rows = rows if source.text.endswith("\n") else rows[:-1]
    if not size or 0 in size or any(len(row) != 3 for row in [header, *whole_rows]):
        return False
    # A damaged file must be refused too, so the right count or the right positions suffice.
    if len(rows) == size[2]:
        return all(sizes(row[:2]) for row in rows)
    return size[2] <= size[0] * size[1] and all(_is_inside(row, size) for row in rows[: size[2]])


def could_be_triples(entries: Sequence[Number]) -> bool:
    """Whether these numbers are a valid file in CMR's format."""
    size = sizes(entries[:3])
    if len(entries) < 3 or not size or 0 in size[:2] or len(entries) != 3 * size[2] + 3:
        return False
    positions = set(zip(entries[3::3], entries[4::3]))
    return len(positions) == size[2] and all(_is_inside(each, size) for each in positions)


def read(source: Source) -> list[ParsedMatrix]:
    if octave.recognises(source):
        return octave.read(source)
    first = _FIRST_NUMBERS.search(source.text)
    if first and (header := _LINBOX.fullmatch(first[0])):
        return [_read_linbox(source, first, int(header[1]), int(header[2]))]
    try:
        return _read_cmr(source)
    except LineError as error:
        raise LineError(
            error.line, f"{error.problem}; if the lines are no sparse triples, pass format='rows'"
        ) from None


def _read_linbox(source: Source, header: re.Match[str], nrows: int, ncols: int) -> ParsedMatrix:
    line = line_at(source.text, header.start())
    blocks = _blocks("\n" * (line - 1) + source.text[header.end() :])
    rows = [row for block in blocks for row in block]
    if not rows or rows[-1].entries != [0, 0, 0]:
        raise LineError(line, "LinBox's last line '0 0 0' is missing; is the file cut short?")
    return source.from_triples(line, nrows, ncols, rows[:-1])


def _read_cmr(source: Source) -> list[ParsedMatrix]:
    matrices, blocks = [], iter(_blocks(source.text))
    for block in blocks:
        if len(block) == 1:  # CMR does not mind if all is on one line.
            line, entries = block[0]
            block = [Row(line, list(triple)) for triple in batched(entries, 3)]
        header, *rows = block
        size = sizes(header.entries)
        if not size or len(size) != 3:
            raise LineError(header.line, "a sparse matrix starts with 'rows columns count'")
        while len(rows) < size[2] and (more := next(blocks, None)):
            rows += more
        if len(rows) != size[2]:
            cut = ", so the file could be cut short" * (len(rows) < size[2])
            raise LineError(
                header.line, f"this header counts {size[2]} triples, but {len(rows)} follow{cut}"
            )
        matrices.append(source.from_triples(header.line, size[0], size[1], rows))
    if not matrices:
        raise LineError(1, "the file holds no matrix")
    source.warn_if_unfinished()
    return matrices


def _blocks(text: str) -> list[list[Row]]:
    blocks, reader = split_blocks(text.split("\n"), comments_may_separate=False), EntryReader()
    for block in blocks:
        if not block.is_bare():
            raise LineError(block.start, "a sparse matrix has neither brackets nor a '# shape'")
    return [read_grid(block, reader).rows for block in blocks]


def _is_inside(triple: Sequence[Number], size: Sequence[int]) -> bool:
    return all(isinstance(i, int) and 1 <= i <= end for i, end in zip(triple, size[:2]))
