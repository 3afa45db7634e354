"""Tells a title from a damaged row, which must not be dropped as if it were one."""

import re

from .common import LineError
from .entries import why_no_number

_LONGEST_TITLE = 1000
_CELL = re.compile(r"[^\s,;\"]+")
_LETTER = re.compile(r"[^\W\d_]")
_WORD = re.compile(r"^[(\['*]*[^\W\d_]|[^\W\d_]{4}")
_MISSING_VALUE = re.compile(
    r"[-+]?(?:nan|inf|infinity)|n/?a|<na>|null|none|true|false|err:\d+|#.*|[-?.]+|[oli]",
    re.IGNORECASE,
)
_CALL = re.compile(r"\b(\w+)\([^()]*\)")
_SETTING = re.compile(r"\b[^\W\d]\w* ?:?[=:≤≥<>] ?-?\d+\b")
_BRACKETED_ROW = re.compile(r"[\[{] *-?\d+[ ,]+-?\d|\[ *-?\d+ *\]")
_TWO_NUMBERS = re.compile(r"\s*-?\d+[\s,;]+-?\d+\b")
_SAGE_SUMMARY = re.compile(r"\d+ x \d+ (?:dense|sparse) matrix over")


def check_title(line: int, text: str, width: int | None = None, separator: str = "") -> None:
    """Raise unless ``text`` is a title. With ``width``, a table that wide is directly below."""
    if _SAGE_SUMMARY.search(text[:_LONGEST_TITLE]):
        raise LineError(line, "Sage printed the size of a matrix but no entries; print A.str()")
    if len(text) > _LONGEST_TITLE or not is_title(text, width, separator):
        # Dropping a line that starts like a row or like dimensions would change the matrix.
        hint = "" if _TWO_NUMBERS.match(text) else "; if this line is a title, start it with #"
        raise stray_text(line, text, hint)


def stray_text(line: int, text: str, hint: str) -> LineError:
    """Return the error for text where a row belongs, naming a cell that is no number or label."""
    cells = _CELL.findall(text)
    words = [cell for cell in cells if cell.strip("+-0123456789./") or "..." in cell] or [text]
    has_label = len(words) == 2 < len(cells) - 1 and words[0] == cells[0] and "=" not in words
    return LineError(line, why_no_number(words[has_label]) + hint)


def is_title(text: str, width: int | None = None, separator: str = "") -> bool:
    if not _LETTER.search(text) or _BRACKETED_ROW.search(text):
        return False
    if text.count("[") != text.count("]") or text.count("{") != text.count("}"):
        return False
    # The numbers in "g(13, 2) = 16" are no entries, though a lone one could be a labelled row.
    prose = _CALL.sub(r"\1", text)
    if width != 1:
        prose = _SETTING.sub("", prose)
    cells = [cell for cell in _CELL.findall(prose) if cell not in ("=", ":=", ":")]
    entries = sum(map(could_be_entry, cells))
    if 2 * entries > len(cells):
        return False
    are_names = all(len(cell) == 1 and cell.isalpha() for cell in filter(could_be_entry, cells))
    if width is None or are_names or text.rstrip(",;\t ").endswith(":"):
        return True
    fields = text.rstrip(",;\t ").split(separator or None)
    if separator and len(fields) == 1 < width:
        return entries < width or not could_be_entry(cells[0])
    return entries < width and len(fields) != width


def could_be_entry(cell: str) -> bool:
    return bool(_MISSING_VALUE.fullmatch(cell) or not _WORD.search(cell))
