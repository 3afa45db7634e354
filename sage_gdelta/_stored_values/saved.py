"""Reads the files that ``gdelta recompute`` and ``gdelta prove`` leave in a directory."""

from pathlib import Path

from .._base.arguments import file_stem
from ..results import ColumnNumber


def read_result(path: Path) -> ColumnNumber:
    try:
        result = ColumnNumber.from_json(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if path.stem != file_stem(result.delta, result.r, result.kind):
        raise ValueError(f"{path} holds {result}, which does not fit its name")
    return result


def read_class_count(path: Path) -> int:
    text = path.read_bytes().strip()
    if not text.isdigit():
        raise ValueError(f"{path} does not hold a number of classes")
    return int(text)
