from collections.abc import Callable, Iterable

def maximum_hyperclique(
    vertex_count: int,
    edges: Iterable[Iterable[int]],
    k: int,
    poll: Callable[[], None] | None = None,
) -> list[int]: ...
