"""The table of formats, and the choice of one for a file."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from . import doubts, foreign, latex, lp, matrix_market, mps, npy, octave, plain, printed, sparse
from .common import LineError, ParsedMatrix
from .prompts import without_input
from .source import Source


class Format(NamedTuple):
    # True only for a mark that no file of ours has, and that no other reading could explain.
    recognises: Callable[[Source], object]
    read: Callable[[Source], list[ParsedMatrix]]


def _plain(format: str) -> Format:
    return Format(lambda _: False, lambda source: plain.read(source, source.text, format))


# The first format that recognises a file reads it, and ``plain`` reads all other files.
FORMATS = {
    **{format: _plain(format) for format in ("rows", "labelled", "4ti2")},
    "npy": Format(npy.recognises, npy.read),  # before all that need text
    "matrixmarket": Format(matrix_market.recognises, matrix_market.read),
    "mps": Format(mps.recognises, mps.read),
    "lp": Format(lp.recognises, lp.read),
    "octave": Format(octave.recognises, octave.read),
    "sparse": Format(sparse.recognises, sparse.read),
    "latex": Format(latex.recognises, latex.read),
    "macaulay2": Format(printed.is_macaulay2, printed.read_macaulay2),
    "gp": Format(printed.is_gp, printed.read_gp),
    "matlab": Format(printed.is_matlab, printed.read_matlab),
    "palp": Format(printed.is_palp, printed.read_palp),
}
# Names in these files are free, and can be the keywords or the prompts of another program.
_WITH_FREE_NAMES = ("npy", "matrixmarket", "mps", "lp", "latex")


def parse_matrices(data: bytes, format: str | None = None) -> tuple[list[ParsedMatrix], list[str]]:
    """Return the matrices in the bytes of a file and the warnings, or raise a ``ValueError``."""
    source = Source(data)
    chosen = format or _recognise(source, _WITH_FREE_NAMES)
    if chosen not in _WITH_FREE_NAMES:
        source.text = without_input(source.text)
        chosen = format or _recognise(source, FORMATS)
    try:
        matrices = FORMATS[chosen].read(source) if chosen else plain.read(source, source.text)
    except LineError:
        # Advice on one line would mislead if the whole file is of another kind.
        found = _recognise(source, FORMATS) if format else chosen
        if found and found != chosen:
            raise LineError(1, f"this file has another format; pass format='{found}'") from None
        if found not in _WITH_FREE_NAMES:
            foreign.check(source, None)
        if found is None and lp.has_sections(source):
            lp.read(source)  # says that End is missing
        raise
    if format is None and chosen not in _WITH_FREE_NAMES:
        foreign.check(source, matrices)
    if chosen is None:
        doubts.check(source, matrices)
    return [A._replace(format=chosen) for A in matrices] if chosen else matrices, source.warnings


def _recognise(source: Source, formats: Iterable[str]) -> str | None:
    return next((name for name in formats if FORMATS[name].recognises(source)), None)
