"""Files that are valid as bare rows and could be meant another way. They are read as rows."""

import math

from .common import Number, ParsedMatrix, sizes
from .source import Source
from .sparse import could_be_triples


def check(source: Source, matrices: list[ParsedMatrix]) -> None:
    if matrices and all(A.is_bare for A in matrices) and (other := _meaning(source, matrices)):
        first = matrices[0]
        source.warn(
            first.line,
            f"this is read as a {first.nrows} x {first.ncols} matrix, but could be {other}, "
            "or pass format='rows' to keep this reading",
        )


def _meaning(source: Source, matrices: list[ParsedMatrix]) -> str | None:
    first, *others = matrices
    size = sizes(first.entries[:2])
    if all(A.ncols == 1 < A.nrows for A in matrices) and _have_one_length(first.entries):
        return "rows of digits without separators; put spaces between the entries for that"
    if first.ncols < 2 or size is None:
        return None
    is_one_line = first.nrows == 1 and not others
    if all((A.ncols == 3 or is_one_line) and could_be_triples(A.entries) for A in matrices):
        return "a sparse matrix under its header; pass format='sparse' for that"
    if is_one_line and 1 < size[0] * size[1] == first.ncols - 2:
        return "two dimensions and then the entries; pass format='4ti2' for that"
    if is_one_line and first.ncols == 3 and 0 not in size and source.text.endswith("\n\n"):
        return "the header of a sparse matrix that is cut short; restore the file"
    if (first.nrows, first.ncols) == (1, 2) and others and others[0].ncols == size[1]:
        return "the dimensions of a matrix with another number of rows than follow; restore them"
    return None


def _have_one_length(entries: list[Number]) -> bool:
    digits = int(math.log10(int(min(entries)))) if min(entries) >= 10 else 0
    return digits > 0 and max(entries) < 10 ** (digits + 1)
