"""Warnings that point at the user's own line, so that Python shows each once. Free of Sage."""

import os
import warnings

from .paths import escape_control_characters

_PACKAGE_PREFIX = os.path.dirname(os.path.dirname(__file__)) + os.sep


def warn(message: str) -> None:
    warnings.warn(escape_control_characters(message), skip_file_prefixes=(_PACKAGE_PREFIX,))


def is_tall(shape: tuple[int, int]) -> bool:
    return shape[0] > shape[1] > 0


def warn_if_tall(*shapes: tuple[int, int]) -> None:
    """For questions about columns. The text is always the same, lest a loop repeat it."""
    if any(map(is_tall, shapes)):
        warn(
            "this matrix has more rows than columns, and the answer is about its columns; if its "
            "rows are the points or inequalities, transpose it, or read its file with "
            "transpose=True"
        )
