"""From the text of one cell to an exact number."""

import re
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from .common import MAX_DIGITS, LineError, Number, Row, quote

_RATIONAL = re.compile(r"([-+]?)([0-9]+)(?://?([0-9]+))?")
UNSIGNED_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_DECIMAL = re.compile(f"[-+]?{UNSIGNED_DECIMAL}")
_GROUPED = re.compile(r"[-+]?[0-9]+(?:[,.'’ ][0-9]+)+")
# Python's limit on converting a string to an int cannot be set below this.
_SAFE_DIGITS = 640


class EntryReader(dict[str, Number]):
    """Reads cells and remembers them, since a large file repeats a few values."""

    def __missing__(self, cell: str) -> Number:
        entry = self[cell] = _entry(cell.strip())
        return entry

    def row(self, line: int, cells: Iterable[str]) -> Row:
        try:
            return Row(line, list(map(self.__getitem__, cells)))
        except ValueError as error:
            raise LineError(line, str(error)) from None


def _entry(cell: str) -> Number:
    if len(cell) >= 2 and cell[0] == cell[-1] and cell[0] in "\"'":
        cell = cell[1:-1].strip()
    if match := _RATIONAL.fullmatch(cell):
        sign, numerator, denominator = match.groups()
        value = _natural(numerator) if denominator is None else _fraction(numerator, denominator)
        return -value if sign == "-" else value
    if not _DECIMAL.fullmatch(cell):
        raise ValueError(why_no_number(cell))
    return _whole_decimal(cell)


def exact_decimal(line: int, cell: str) -> Number:
    """Return the fraction that a decimal spells. Fortran writes an exponent with D."""
    number = cell.upper().replace("D", "E")
    if not _DECIMAL.fullmatch(number):
        raise LineError(line, f"{quote(cell)} is not a number such as -3, 0.25 or 1e6")
    if len(number) > MAX_DIGITS or re.search("E[-+]?0*[1-9][0-9]{3}", number):
        raise LineError(line, f"{quote(cell)} exceeds the limit on digits or on the exponent")
    numerator, denominator = Decimal(number).as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def unrounded_integer(line: int, value: Any, shown: object, bits: int = 53) -> int:
    """Return a floating-point number of that precision if it can only mean one integer."""
    if abs(value) < 2**bits and value == int(value):
        return int(value)
    raise LineError(
        line,
        f"{shown} is not an integer below 2^{bits}, and may have been rounded; write the matrix as "
        "rows of text, with all digits, and with fractions such as 1/2",
    )


def why_no_number(cell: str) -> str:
    if not cell:
        return "a cell is empty; fill it in, with 0 if it is zero"
    if "..." in cell or "…" in cell:
        return (
            "'...' stands for entries that were left out in printing; "
            "save the whole matrix, as with numpy.savetxt or print(A.tolist())"
        )
    if _GROUPED.fullmatch(cell) or cell.count('"') == 1:
        return (
            f"{quote(cell)} could have a decimal comma, a thousands separator or several entries; "
            "write numbers without either, and use one kind of separator"
        )
    return f"{quote(cell)} is not a number; write an integer or a fraction, such as -3 or 1/2"


def _natural(digits: str) -> int:
    if len(digits) > MAX_DIGITS:
        raise ValueError(f"a number has {len(digits)} digits, but the limit is {MAX_DIGITS}")
    if len(digits) > 1 and digits[0] == "0":
        raise ValueError(
            f"{quote(digits)} has a leading zero, so it could be the end of a number such as "
            "1,000, or a row without separators; write numbers without leading zeros, thousands "
            "separators or decimal commas, and put spaces between entries"
        )
    return _from_digits(digits)


def _from_digits(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return _from_digits(digits[:-half]) * 10**half + _from_digits(digits[-half:])


def _fraction(numerator: str, denominator: str) -> Number:
    if denominator == "0":
        raise ValueError("a fraction has the denominator 0; correct it")
    value = Fraction(_natural(numerator), _natural(denominator))
    return value.numerator if value.denominator == 1 else value


def _whole_decimal(cell: str) -> int:
    """Return a floating-point number that shows every digit of an integer."""
    value = Decimal(cell, Context(traps=[]))  # NaN for a huge exponent
    shows_units = value.is_finite() and int(value.as_tuple().exponent) <= 0
    if value == 0 or (shows_units and value.copy_abs() < 2**53 and value == int(value)):
        return int(value)
    raise ValueError(
        f"{quote(cell)} may have been rounded; write it as an integer with all its digits, "
        "or as a fraction such as 1/2"
    )
