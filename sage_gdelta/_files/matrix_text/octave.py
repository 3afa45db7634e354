"""The text that Octave's ``save`` writes. Comments state the type and size of each variable."""

import re

from .common import LineError, ParsedMatrix, Row, quote, stack
from .entries import EntryReader
from .source import Source

_FIELD = re.compile(r"\s*# *(\w+): *(.*?)")
_DENSE = ("matrix", "bool matrix", "float matrix")
_SCALAR = ("scalar", "bool", "float scalar")
_SPARSE = ("sparse matrix", "sparse bool matrix")
_SKIPPED = ("cell", "string", "sq_string")  # The members of a cell follow it as variables.


def recognises(source: Source) -> object:
    return source.find(
        r"^[ \t]*# type: (?:[\w ]{0,30}matrix[ \t]*\n[ \t]*# "
        r"(?:rows: *[0-9]+\n[ \t]*# columns|nnz|ndims|size):"
        r"|\w{0,30}range\n# base)"
    )


def read(source: Source) -> list[ParsedMatrix]:
    variables: list[tuple[int, dict[str, str], list[tuple[int, str]]]] = []
    for line, text in enumerate(source.text.split("\n"), 1):
        field = _FIELD.fullmatch(text.rstrip())
        if field and field[1] == "type":
            variables.append((line, {}, []))
        if field and variables:
            variables[-1][1][field[1]] = field[2]
        elif text.strip() and not text.lstrip().startswith("#"):
            if not variables:
                raise LineError(line, "Octave's line '# type:' must come before the data")
            variables[-1][2].append((line, text))
    if not variables:
        raise LineError(1, "the file holds no matrix")
    source.warn_if_unfinished()
    return [_matrix(source, *each) for each in variables if each[1]["type"] not in _SKIPPED]


def _matrix(
    source: Source, line: int, fields: dict[str, str], lines: list[tuple[int, str]]
) -> ParsedMatrix:
    kind = fields["type"]
    if kind not in _DENSE + _SCALAR + _SPARSE or "ndims" in fields:
        raise LineError(
            line,
            f"Octave does not save this {quote(kind)} row by row; "
            "save double(full(A)), for a matrix A with two axes",
        )

    def size(name: str) -> int:
        value = "1" if kind in _SCALAR else fields.get(name, "")
        if not re.fullmatch("[0-9]{1,12}", value):
            raise LineError(line, f"a line '# {name}: ' with a number must follow this one")
        return int(value)

    nrows, ncols, reader = size("rows"), size("columns"), EntryReader()
    rows: list[Row] = [reader.row(number, text.split()) for number, text in lines]
    count = size("nnz") if kind in _SPARSE else nrows * bool(ncols)
    if len(rows) != count:
        raise LineError(line, f"{len(rows)} lines follow, not {count}; is the file cut short?")
    if kind in _SPARSE or not rows:
        return source.from_triples(line, nrows, ncols, rows)
    if len(rows[0].entries) != ncols:
        raise LineError(rows[0].line, f"this row must have {ncols} entries; is it cut short?")
    return stack(rows)
