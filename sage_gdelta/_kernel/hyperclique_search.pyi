from collections.abc import Sequence
from typing import Any

from .._base.columns import Columns
from .control import Control

PATHS: tuple[str, ...]
RULES: tuple[str, ...]

def check_size(delta: int, rank: int, kind: str, named: int = 0, **goal: Any) -> None: ...
def advance(
    delta: int,
    rank: int,
    kind: str,
    units: Sequence[Sequence[int]],
    control: Control,
    budget: int,
    *,
    path: str | None = None,
    **goal: Any,
) -> tuple[list[Columns], int, list[tuple[tuple[int, ...], float]], int]: ...
