"""Matrices in brackets: nested lists, and what Sage, NumPy and PARI print."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from .blocks import Block
from .common import MAX_NESTING, LineError, ParsedMatrix, Row, quote, stack
from .entries import EntryReader, why_no_number
from .grids import check_commas

_TOKEN = re.compile(
    r"""\s*(?:
      (?P<flat>[\[({][^\[\](){}]*[\])}])
    | (?P<open>[\[({] | (?:np\.|numpy\.)?(?:[mM]atrix|array)\((?:\s*(?:ZZ|QQ)\s*,)?
                      (?:(?:\s*[0-9]{1,12}\s*,){2}(?=\s*\[))?)
    | (?P<close>(?:dtype=[\w.]+\s*)?[\])}])
    | (?P<separator>[,;])
    | (?P<stray>[^\s,;\[\](){}]+)
    )""",
    re.VERBOSE,
)
_CLOSER = {"[": "]", "(": ")", "{": "}"}
_SUBDIVISION = re.compile(r"[-+]+")


@dataclass
class _Node:
    """A pair of brackets, with either text or other pairs in it."""

    line: int
    column: int
    opener: str
    text: str | None = None
    children: list[_Node] = field(default_factory=list)
    comma_follows: bool = False


def read_brackets(block: Block, reader: EntryReader) -> list[ParsedMatrix]:
    root = _parse(block)
    for node in filter(_is_row, root.children):
        _refuse_empty(node)
        if "\n" in (node.text or "").strip():
            raise LineError(
                node.line,
                "this list could be one long row, or a row for each line; "
                "put each row in brackets of its own, or pass format='matlab' if each line is one",
            )
    return _matrices(root, reader)


def _refuse_empty(row: _Node) -> None:
    if not (row.text or "").strip():
        raise LineError(
            row.line,
            "empty brackets could be no matrix or an empty one of any shape; "
            "write a line such as '# shape: 3 x 0' instead",
        )


def _parse(block: Block) -> _Node:
    # Comment lines were left out, so restore them as empty lines to keep the numbering.
    line = block.lines[0][0]
    texts = dict(block.lines)
    text = "\n".join(texts.get(n, "") for n in range(line, block.lines[-1][0] + 1)).rstrip()
    path = [_Node(line, 0, "")]
    position = line_start = 0
    for token in _TOKEN.finditer(text):
        kind = token.lastgroup or ""
        word, start = token[kind], token.start(kind)
        if breaks := text.count("\n", position, start):
            line, line_start = line + breaks, text.rfind("\n", position, start) + 1
        position = start
        siblings = path[-1].children
        if kind == "flat":
            _check_pair(line, word[0], line + word.count("\n"), word[-1])
            siblings.append(_Node(line, start - line_start, word[0], word[1:-1]))
        elif kind == "open":
            if len(path) >= MAX_NESTING:
                raise LineError(line, f"brackets are nested deeper than the limit of {MAX_NESTING}")
            path.append(_Node(line, start - line_start, word))
        elif kind == "close":
            if len(path) == 1:
                raise LineError(line, f"{word[-1]!r} closes no bracket; remove it or add its pair")
            node = path.pop()
            _check_pair(node.line, node.opener, line, word[-1])
            path[-1].children.append(_unwrap(node))
        elif kind == "stray":
            raise _stray(line, word, text.find(_closer(path[-1].opener), start) < 0, path[-1])
        elif word == ";" and len(path) == 1:
            continue  # the end of a statement, as in GAP
        elif word == "," and siblings and not siblings[-1].comma_follows:
            siblings[-1].comma_follows = True
        else:
            raise LineError(line, f"{word!r} is out of place; remove it or add the missing row")
    if len(path) > 1:
        raise _unclosed(path[-1])
    return path[0]


def _closer(opener: str) -> str:
    return _CLOSER.get(opener, ")")


def _check_pair(opened_in: int, opener: str, line: int, closer: str) -> None:
    if closer != _closer(opener):
        raise LineError(
            line, f"{closer!r} does not match {quote(opener)} in line {opened_in}; correct one"
        )


def _unclosed(node: _Node) -> LineError:
    return LineError(node.line, f"{quote(node.opener)} is never closed; is the file cut short?")


def _stray(line: int, word: str, stays_open: bool, parent: _Node) -> LineError:
    if parent.opener and stays_open:
        return _unclosed(parent)
    if "..." in word:
        return LineError(line, why_no_number(word))
    return LineError(
        line,
        f"{quote(word)} stands beside the rows, and a file is never evaluated; write out the "
        "matrix that is meant, with only numbers in the brackets of each row",
    )


def _unwrap(node: _Node) -> _Node:
    """Replace a call such as ``array([...])`` by its argument."""
    if node.opener in _CLOSER:
        return node
    if len(node.children) != 1:
        raise LineError(node.line, f"{quote(node.opener)} must hold one list of rows")
    argument = node.children[0]
    argument.comma_follows = False
    # matrix([1, 2]) is a matrix by itself, where array([1, 2]) can be a row.
    is_matrix = argument.text is not None and "array" not in node.opener
    return node if is_matrix or _stated_size(node) else argument


def _stated_size(node: _Node) -> list[int]:
    return list(map(int, re.findall("[0-9]+", node.opener)))


def _sized(node: _Node, reader: EntryReader) -> ParsedMatrix:
    """Read ``matrix(2, 3, [...])``, whose list holds the rows, or all entries row by row."""
    (nrows, ncols), argument = _stated_size(node), node.children[0]
    if _is_row(argument):
        entries = _row(argument.line, argument.text or "", reader).entries
        if len(entries) == nrows * ncols:
            return ParsedMatrix(node.line, nrows, ncols, entries)
    else:
        found = _matrices(argument, reader)
        if [(A.nrows, A.ncols) for A in found] == [(nrows, ncols)]:
            return found[0]
    raise LineError(node.line, f"this list does not fill a {nrows} x {ncols} matrix")


def _is_row(node: _Node) -> bool:
    return node.text is not None and ";" not in node.text


def _matrices(node: _Node, reader: EntryReader) -> list[ParsedMatrix]:
    if _stated_size(node):
        return [_sized(node, reader)]
    if node.text is not None:  # rows with semicolons between them, as in PARI or MATLAB
        rows, line = [], node.line
        for text in node.text.rstrip().removesuffix(";").split(";"):
            if not text.strip():
                raise LineError(line, "a row is empty; fill it in or remove its semicolon")
            rows.append(_row(line, text, reader))
            line += text.count("\n")
        return [stack(rows)]
    if all(map(_is_row, node.children)):
        return [_stack(group, reader) for group in _group_rows(node)]
    for child in filter(_is_row, node.children):
        raise LineError(child.line, "a row stands beside whole matrices; check the brackets")
    return [matrix for child in node.children for matrix in _matrices(child, reader)]


def _group_rows(node: _Node) -> list[list[_Node]]:
    """Tell the rows of one matrix from Sage's printed list of several."""
    rows = node.children
    commas = [row.comma_follows for row in rows[:-1]]
    if not any(commas):
        lines = {row.line for row in rows}
        if len(lines) != len(rows) and not (node.opener and lines == {node.line}):
            raise _misplaced(rows[0])
        return [rows]
    if all(commas):
        for row in rows:
            if "," not in (row.text or "") and len((row.text or "").split()) > 1:
                raise LineError(
                    row.line,
                    "these could be the rows of one matrix, or Sage's list of matrices with one "
                    "row each; put commas between the entries, or write [[1 2]] for each matrix",
                )
        return [rows]
    if any("," in (row.text or "") for row in rows):
        raise LineError(rows[commas.index(False)].line, "a comma is missing after a row; add it")
    for row in rows:
        _refuse_empty(row)
    if node.opener and node.line == rows[0].line:
        return _one_after_another(rows)
    return _side_by_side(rows)


def _one_after_another(rows: list[_Node]) -> list[list[_Node]]:
    """Read the output of ``print([A, B])``, where a comma ends each matrix."""
    groups = [[rows[0]]]
    for previous, row in pairwise(rows):
        if previous.comma_follows:
            groups.append([])
        elif previous.line == row.line:
            raise _misplaced(row)
        groups[-1].append(row)
    return groups


def _side_by_side(rows: list[_Node]) -> list[list[_Node]]:
    """Read a list as Sage's prompt shows it: in bands of matrices that end on one line."""
    groups: list[list[_Node]] = []
    band: dict[int, list[_Node]] = {}
    for row, following in zip(rows, [*rows[1:], None]):
        band.setdefault(row.column, []).append(row)
        if following and (following.line == row.line or not row.comma_follows):
            continue
        for column in sorted(band):
            group = band[column]
            lines = [member.line for member in group]
            if (
                lines != list(range(row.line - len(group) + 1, row.line + 1))
                or any(member.comma_follows for member in group[:-1])
                or not (group[-1].comma_follows or group[-1] is row)
            ):
                raise _misplaced(group[0])
            groups.append(group)
        band = {}
    return groups


def _misplaced(row: _Node) -> LineError:
    return LineError(
        row.line,
        "it is unclear which of these rows belong to one matrix; "
        "put each row on a line of its own, and a blank line between matrices",
    )


def _stack(group: list[_Node], reader: EntryReader) -> ParsedMatrix:
    rows = [
        _row(node.line, node.text or "", reader)
        for node in group
        if not _SUBDIVISION.fullmatch(node.text or "")
    ]
    if not rows:
        raise LineError(group[0].line, "this matrix has dividing lines but no rows; add them")
    return stack(rows)


def _row(line: int, text: str, reader: EntryReader) -> Row:
    if "," in text:
        check_commas(line, text)
        cells = text.rstrip().removesuffix(",").split(",")
    else:
        cells = text.replace("|", " ").split()
    if "\n" not in text:
        return reader.row(line, cells)
    # A row that wraps is read cell by cell, so that an error names the very line.
    entries, position, cell_line = [], 0, line
    for cell in cells:
        start = text.index(cell.strip(), position)
        cell_line += text.count("\n", position, start)
        position = start + len(cell.strip())
        entries += reader.row(cell_line, [cell]).entries
    return Row(line, entries)
