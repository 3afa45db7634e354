def eliminate(entries: list[int], height: int) -> tuple[list[int], list[int], int, list[int]]: ...
def scan(
    tableau: list[int],
    height: int,
    determinant: int,
    bound: int | None,
    forbid_zero: bool,
    seconds: float,
) -> tuple[list[tuple[int, int]], int]: ...
