"""States a column number, as text or LaTeX, and the time that its search still needs."""

from typing import Any

from .._base.arguments import symbol

_SECONDS_IN = {"years": 365 * 86400, "days": 86400, "hours": 3600, "minutes": 60}


def statement(name: str, lower: int, upper: int, at_most: str) -> str:
    if lower == upper:
        return f"{name} = {lower}"
    return f"{lower} {at_most} {name} {at_most} {upper}"


def statement_of(number: Any, at_most: str) -> str:
    """Return the statement of a result, or of an entry of the tables."""
    name = symbol(number.delta, number.r, number.kind)
    return statement(name, number.lower, number.upper, at_most)


def outlook(seconds: float) -> str:
    """Say how much processor time a search probably still needs, with two digits."""
    unit = next((unit for unit, length in _SECONDS_IN.items() if seconds >= 2 * length), "seconds")
    number = float(f"{seconds / _SECONDS_IN.get(unit, 1):.2g}")
    return f"an estimate of the processor time that remains is {number:,g} {unit}"
