"""Reads a text of rows and lists, and settles what no single block can settle."""

import re

from .blocks import Block, split_blocks
from .brackets import read_brackets
from .common import MAX_EMPTY_SIZE, NO_MATRICES, LineError, ParsedMatrix, looks_cut_short
from .entries import EntryReader
from .grids import Grid, as_4ti2, as_matrix, read_4ti2, read_grid
from .labels import with_plain_labels, without_labels
from .source import Source


def read(source: Source, text: str, format: str | None = None) -> list[ParsedMatrix]:
    """Return the matrices in the text. ``format`` is "rows", "labelled", "4ti2" or open."""
    lines = with_plain_labels(text).split("\n")
    blocks = split_blocks(lines, comments_may_separate=format is None)
    if not blocks:
        if any(line.strip() == NO_MATRICES for line in lines):
            return []
        raise LineError(1, f"the file holds no matrix; if that is meant, write {NO_MATRICES!r}")
    if format != "4ti2":
        blocks = _without_labels(source, blocks, format)
    reader = EntryReader()
    if format == "4ti2":
        matrices = read_4ti2([row for block in blocks for row in _grid(block, reader).rows])
    elif format is None and (with_dimensions := _detect_4ti2(blocks, reader)):
        matrices = with_dimensions
    else:
        by_block = [_read_block(block, reader) for block in blocks]
        if format is None and _have_dimensions_above(by_block):
            by_block = [[A._replace(is_bare=False, format="4ti2")] for (A,) in by_block[1::2]]
        elif format is None:
            _check_first_block(blocks[0], by_block)
            _check_gaps(blocks, by_block)
            _check_last_block(blocks[-1], by_block)
        matrices = [matrix for found in by_block for matrix in found]
    _check_last_line(blocks[-1], len(lines))
    _check_empty_sizes(matrices)
    return matrices


def _without_labels(source: Source, blocks: list[Block], format: str | None) -> list[Block]:
    are_meant = format == "labelled"
    read = [without_labels(b, are_meant) if b.is_bare() else (b, None) for b in blocks]
    has_header = [bool(a.title) or len(a.lines) > len(b.lines) for a, (b, _) in zip(blocks, read)]
    if read[0][0].labelled and has_header[0] and not all(has_header) and not format:
        line = blocks[has_header.index(False)].start
        source.warn(line, "these rows start a new matrix; if they belong above, remove the gap")
    # Among several matrices, a count in the first row or column of just some is chance.
    all_alike = all(doubt for _, doubt in read)
    for block, doubt in read:
        if doubt and not format and (all_alike or block.labelled or block.title):
            source.warn(block.title[0] if block.title else block.start, doubt)
            break
    return [block for block, _ in read]


def _grid(block: Block, reader: EntryReader) -> Grid:
    if not block.is_bare():
        raise LineError(block.start, "this is not the 4ti2 form; leave out format='4ti2'")
    return read_grid(block, reader)


def _read_block(block: Block, reader: EntryReader) -> list[ParsedMatrix]:
    if block.shape and not block.lines:
        return [ParsedMatrix(block.start, *block.shape, [])]
    if block.bracketed:
        found = read_brackets(block, reader)
    elif block.labelled:
        found = [as_matrix(read_grid(block, reader))._replace(format="labelled")]
    else:
        found = [as_matrix(read_grid(block, reader))._replace(is_bare=not block.shape)]
    if block.shape and block.shape != (found[0].nrows, found[0].ncols):
        raise LineError(
            block.start,
            f"the matrix below is {found[0].nrows} x {found[0].ncols}, not {block.shape[0]} x "
            f"{block.shape[1]}; restore its rows or correct this line",
        )
    return found


def _detect_4ti2(blocks: list[Block], reader: EntryReader) -> list[ParsedMatrix] | None:
    """Return the matrices if each has a line of dimensions, and one at least can be no row."""
    matrices = []
    for block in blocks:
        if not block.is_bare() or len(block.lines[0][1].split()) != 2:
            return None
        found = as_4ti2(read_grid(block, reader))
        if found is None:
            return None
        matrices += found
    if all(matrix.ncols == 2 or not matrix.entries for matrix in matrices):
        raise _dimensions_or_row(matrices[0].line)
    return matrices


def _have_dimensions_above(by_block: list[list[ParsedMatrix]]) -> bool:
    """Whether each matrix follows its dimensions and a blank line, as in CMR's dense format."""
    matrices = [found[0] for found in by_block]
    return (
        len(matrices) % 2 == 0
        and all(A.is_bare for A in matrices)
        and all(map(_are_dimensions, matrices[::2], matrices[1::2]))
    )


def _are_dimensions(row: ParsedMatrix, A: ParsedMatrix) -> bool:
    return row.is_bare and row.nrows == 1 and row.entries == [A.nrows, A.ncols]


def _dimensions_or_row(line: int) -> LineError:
    return LineError(
        line,
        "these two numbers could be a row, or the dimensions that 4ti2 puts first; "
        "pass format='rows' or format='4ti2'",
    )


def _check_first_block(first: Block, by_block: list[list[ParsedMatrix]]) -> None:
    if first.shape or len(by_block) == 1:
        return
    matrix, following = by_block[0][0], by_block[1][0]
    if _are_dimensions(matrix, following):
        raise _dimensions_or_row(matrix.line)
    if len(matrix.entries) == 1 < len(following.entries) and not first.bracketed:
        raise LineError(
            matrix.line,
            "this number could be a count, a title or a 1 x 1 matrix; "
            "start the line with #, or pass format='rows' to keep it",
        )


def _check_gaps(blocks: list[Block], by_block: list[list[ParsedMatrix]]) -> None:
    """Raise where the lines between two matrices could be stray lines inside one."""
    for block, before, after in zip(blocks[1:], by_block, by_block[1:]):
        A, B = before[-1], after[0]
        is_loose = not (block.shape or block.named) and block.is_row_by_row()
        if block.empty_row and is_loose and A.ncols == B.ncols and A.nrows != B.nrows:
            raise LineError(
                block.empty_row,
                "this row of empty cells could be inside one matrix or between two; "
                "remove it, or pass format='rows' for two",
            )
    if len(blocks) > 1 and all(
        not (block.shape or block.named)
        and block.is_row_by_row()
        and [(each.nrows, each.ncols) for each in found] == [(1, by_block[0][0].ncols)]
        for block, found in zip(blocks, by_block)
    ):
        is_like_gp = all(re.fullmatch(r"\[[^,]*\] *", block.lines[0][1]) for block in blocks)
        for_one = "pass format='gp'" if is_like_gp else "remove the lines between the rows"
        raise LineError(
            blocks[1].start,
            "every row stands alone, so this could be one double-spaced matrix or several with "
            f"one row; {for_one} for one, or pass format='rows' for several",
        )


def _check_last_block(block: Block, by_block: list[list[ParsedMatrix]]) -> None:
    shapes = [(matrix.nrows, matrix.ncols) for found in by_block for matrix in found]
    if block.is_bare() and looks_cut_short(shapes):
        raise LineError(
            block.start,
            f"the last matrix has fewer rows than the {shapes[0][0]} of all others, so the file "
            "could be cut short; complete or remove it, or pass format='rows' to keep it",
        )


def _check_last_line(block: Block, line_count: int) -> None:
    """Raise if aligned rows end in a shorter line with no line break, as 12 cut to 1 would."""
    if block.bracketed or len(block.lines) < 2 or block.lines[-1][0] != line_count:
        return
    *others, last = (text.rstrip(",; \t") for _, text in block.lines)
    padded = any(text.startswith(" ") or "  " in text for text in (*others, last))
    if padded and len(set(map(len, others))) == 1 and len(last) < len(others[0]):
        raise LineError(
            line_count,
            "the file could be cut short within its last number; "
            "if it is whole, end this line with a line break",
        )


def _check_empty_sizes(matrices: list[ParsedMatrix]) -> None:
    total = 0
    for matrix in matrices:
        total += 0 if matrix.entries else matrix.nrows + matrix.ncols
        if total > MAX_EMPTY_SIZE:
            raise LineError(
                matrix.line,
                f"the empty matrices exceed the limit of {MAX_EMPTY_SIZE} rows and columns in all",
            )
