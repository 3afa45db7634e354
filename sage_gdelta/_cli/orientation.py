"""The warning for a file whose rows may be the points."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._base.user_warnings import is_tall, warn

if TYPE_CHECKING:
    from .._base.sage_imports import Matrix


def warn_if_tall(arguments: argparse.Namespace, matrices: Sequence[Matrix], answer: str) -> None:
    tall = next((index for index, A in enumerate(matrices) if is_tall(A.dimensions())), None)
    if tall is not None and not arguments.transpose:
        warn(
            f"matrix {tall} has more rows than columns, and {answer} is about the columns; if its "
            "rows are the points or inequalities, pass --transpose"
        )
