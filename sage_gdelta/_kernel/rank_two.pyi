from collections.abc import Iterable, Sequence

from .control import Control

MAX_DELTA: int
RULES: tuple[str, ...]

def initial_units(delta: int) -> list[tuple[int, ...]]: ...
def advance(
    delta: int,
    unit: Sequence[int],
    control: Control,
    budget: int,
    *,
    without: Iterable[str] = (),
) -> tuple[list[tuple[int, int]] | None, list[tuple[int, ...]], int]: ...
