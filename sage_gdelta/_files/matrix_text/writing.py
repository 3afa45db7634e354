"""The form that we write. Stored files have it, so every later reader must accept it."""

from itertools import batched
from typing import NamedTuple

from .common import MAX_BYTES, MAX_DIGITS, MAX_EMPTY_SIZE, MAX_LINES, NO_MATRICES, looks_cut_short
from .labels import counts_from_zero
from .sparse import could_be_triples

# Padding to the width of one huge entry would only bloat the file.
_WIDEST_PADDING = 20


class SpelledMatrix(NamedTuple):
    nrows: int
    ncols: int
    entries: list[str]  # row by row, as in "-3" or "1/2"


def format_matrices(matrices: list[SpelledMatrix]) -> str:
    """Return the text of a file, or raise if the reader's limits would refuse it."""
    if not matrices:
        return NO_MATRICES + "\n"
    if sum(A.nrows + A.ncols for A in matrices if not A.entries) > MAX_EMPTY_SIZE:
        raise ValueError(
            f"the empty matrices exceed the limit of {MAX_EMPTY_SIZE} rows and columns in all"
        )
    # Programs that read bare numbers stop at a comment, so the shape is stated only if needed.
    like_4ti2 = all(map(_could_start_with_dimensions, matrices))
    unclear = [like_4ti2 or A.nrows == 1 or not A.entries or _like_sparse(A) for A in matrices]
    unclear[0] |= all(map(_could_be_a_table, matrices))
    unclear[-1] |= looks_cut_short([(A.nrows, A.ncols) for A in matrices])
    text = "\n".join(map(_format, matrices, unclear))
    if len(text) > MAX_BYTES or text.count("\n") > MAX_LINES:
        raise ValueError(
            f"the file would exceed the limit of {MAX_BYTES >> 20} MiB or {MAX_LINES} lines; "
            "write several files"
        )
    return text


def _could_start_with_dimensions(A: SpelledMatrix) -> bool:
    return A.ncols == 2 and A.entries[1:2] == ["2"] and A.entries[0] in map(str, range(1, A.nrows))


def _could_be_a_table(A: SpelledMatrix) -> bool:
    if A.ncols < 2:  # Its entries could be rows without separators.
        return all(len(entry) > 1 for entry in A.entries)
    firsts = A.entries[: A.ncols], A.entries[:: A.ncols]
    return max(A.nrows, A.ncols) > 2 and any(map(counts_from_zero, firsts))


def _like_sparse(A: SpelledMatrix) -> bool:
    if A.ncols != 3 or A.entries[2] != str(A.nrows - 1):
        return False
    # Only sizes and positions matter, and int() refuses very long numbers.
    return could_be_triples([int(e) if e.isdigit() and len(e) < 20 else -1 for e in A.entries])


def _format(A: SpelledMatrix, state_shape: bool) -> str:
    lines = [f"# shape: {A.nrows} x {A.ncols}\n"] if state_shape else []
    width = max(map(len, A.entries), default=0)
    if width > MAX_DIGITS and any(
        len(part) > MAX_DIGITS for entry in A.entries for part in entry.lstrip("-").split("/")
    ):
        raise ValueError(f"an entry has more digits than the limit of {MAX_DIGITS}")
    cells = [entry.rjust(width) for entry in A.entries] if width <= _WIDEST_PADDING else A.entries
    lines += [" ".join(row) + "\n" for row in batched(cells, A.ncols or 1)]
    return "".join(lines)
