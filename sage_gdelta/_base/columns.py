"""A matrix as columns of plain ints, which is how everything below Sage holds it."""

type Column = tuple[int, ...]
type Columns = list[Column]
