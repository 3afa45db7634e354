"""
The one place where h is converted to and from "up to sign".

Zero and the negative of a column never raise the modularity, so a largest matrix for h has them.
The searches and the stored values leave them out, and we call such a matrix *folded*. For g and s,
folding changes nothing.
"""

from collections.abc import Sequence
from operator import neg

from .columns import Column, Columns


def fold(columns: Sequence[Column], kind: str) -> Columns:
    return up_to_sign(columns) if kind == "any" else list(columns)


def unfold(columns: Sequence[Column], kind: str) -> Columns:
    return with_both_signs(columns) if kind == "any" else list(columns)


def folded_size(size: int, kind: str) -> int:
    """Return the most columns of a folded matrix that unfolds to at most ``size``."""
    return (size - 1) // 2 if kind == "any" else size


def unfolded_size(size: int, kind: str) -> int:
    return 2 * size + 1 if kind == "any" else size


def up_to_sign(columns: Sequence[Column]) -> Columns:
    """Return the non-zero columns, each once, with a positive first non-zero entry."""
    return list(dict.fromkeys(max(v, negative(v)) for v in columns if any(v)))


def with_both_signs(half: Sequence[Column]) -> Columns:
    """Return zero, these columns, and their negatives."""
    return [(0,) * len(half[0]), *half, *map(negative, half)]


def negative(column: Column) -> Column:
    return tuple(map(neg, column))
