from array import array

from .control import Control

MAX_DELTA: int
MAX_RANK: int
MAX_ENTRIES: int

def hermite_classes(
    delta: int, rank: int, control: Control | None = None, *, limit: int = ...
) -> array[int]: ...
def count_hermite_classes(
    delta: int, rank: int, control: Control | None = None, *, limit: int = ...
) -> int: ...
