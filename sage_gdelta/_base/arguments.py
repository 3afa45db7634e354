"""Checks of scalar arguments. Free of Sage."""

import operator
from collections.abc import Sequence
from typing import Any

ALGORITHMS = ("cliquer", "hyperclique", "paper")
KINDS = ("generic", "simple", "any")
LETTER_OF_KIND = {"generic": "g", "simple": "s", "any": "h"}
KIND_OF_LETTER = {letter: kind for kind, letter in LETTER_OF_KIND.items()}


def integer(value: Any, name: str, minimum: int | None = None) -> int:
    """Return a Python, Sage or NumPy integer as an ``int``."""
    try:
        if isinstance(value, bool):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if minimum is not None and number < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {number}")
    return number


def positive_integer(value: Any, name: str) -> int:
    return integer(value, name, minimum=1)


def one_of(value: Any, name: str, choices: Sequence[str]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def kind_named(value: Any, kinds: Sequence[str] = KINDS) -> str:
    """Return one of ``kinds``, which may also be given by its letter."""
    name = one_of(value, "kind", [*kinds, *(LETTER_OF_KIND[kind] for kind in kinds)])
    return KIND_OF_LETTER.get(name, name)


def parameters(delta: Any, r: Any, kind: Any) -> tuple[int, int, str]:
    """Return the checked parameters of a column number."""
    return positive_integer(delta, "delta"), positive_integer(r, "r"), kind_named(kind)


def symbol(delta: int, r: int, kind: str) -> str:
    """Return the name of a column number, as in ``g(24, 3)``. Checkpoints store it."""
    return f"{LETTER_OF_KIND[kind]}({delta}, {r})"


def file_stem(delta: int, r: int, kind: str) -> str:
    """Return the name of a column number's files in a directory, as in ``g-24-3``."""
    return f"{LETTER_OF_KIND[kind]}-{delta}-{r}"
