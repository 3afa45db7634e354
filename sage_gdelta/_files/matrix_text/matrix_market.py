"""Matrix Market: a line that names the layout, a line of sizes, and a line for each entry."""

import re

from .common import LineError, Number, ParsedMatrix, Row, quote, sizes
from .entries import exact_decimal, unrounded_integer
from .source import Source

_BANNER = re.compile(
    r"\s*%+ ?MatrixMarket\s+matrix\s+(coordinate|array)\s+(integer|unsigned-integer|real|double"
    r"|pattern)\s+(general|symmetric|hermitian|skew-symmetric)\b",
    re.IGNORECASE,
)


def recognises(source: Source) -> object:
    return source.find(r"(?i)^[ \t]*(?:%%MatrixMarket|%+ ?MatrixMarket +matrix +[ac])")


def read(source: Source) -> list[ParsedMatrix]:
    if not (banner := _BANNER.match(source.text)):
        example = "'%%MatrixMarket matrix array integer general'"
        raise LineError(
            1, f"the first line must be such as {example}, and not name complex entries"
        )
    layout, field, symmetry = map(str.lower, banner.groups())
    (line, header), *body = [
        Row(line, [_number(line, cell, field) for cell in text.split()])
        for line, text in enumerate(source.text.split("\n"), 1)
        if text.strip() and not text.lstrip().startswith("%")
    ] or [Row(1, [])]
    size = sizes(header)
    if size is None or len(size) != (2 if layout == "array" else 3):
        raise LineError(line, f"the sizes do not fit the layout {quote(layout)}")
    nrows, ncols, sign = size[0], size[1], -1 if symmetry == "skew-symmetric" else 1
    if symmetry != "general" and nrows != ncols:
        raise LineError(line, f"a {symmetry} matrix must be square")
    source.check_size(line, nrows, ncols)
    # An array goes column by column, and with a symmetry starts each at or below the diagonal.
    tops = [0 if symmetry == "general" else j + (sign < 0) for j in range(ncols)]
    count = sum(nrows - top for top in tops) if layout == "array" else size[2]
    if len(body) != count:
        raise LineError(line, f"{len(body)} lines follow, not {count}; is the file cut short?")
    positions = ((i + 1, j + 1) for j, top in enumerate(tops) for i in range(top, nrows))
    triples = []
    for at, entries in body:
        triple = [*(next(positions) if layout == "array" else ()), *entries]
        triples.append(Row(at, triple + [1] * (field == "pattern")))
        if len(triples[-1].entries) != 3:
            raise LineError(at, f"this line does not fit the header '{layout} {field}'")
        i, j, value = triples[-1].entries
        if i == j and value != sign * value:
            raise LineError(at, "a skew-symmetric matrix has zeros on its diagonal")
        if i != j and symmetry != "general":
            triples.append(Row(at, [j, i, sign * value]))
    source.warn_if_unfinished()
    return [source.from_triples(line, nrows, ncols, triples)]


def _number(line: int, cell: str, field: str) -> Number:
    value = exact_decimal(line, cell)
    is_integer = "integer" in field and isinstance(value, int)
    return value if is_integer else unrounded_integer(line, value, quote(cell))
