from collections.abc import Sequence

from .._base.columns import Column

def canonical_columns(
    columns: Sequence[Sequence[int]], budget: int
) -> tuple[Column, ...] | None: ...
