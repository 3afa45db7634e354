"""The plain data that the parts of a search exchange."""

from collections.abc import Sequence
from typing import NamedTuple

from .._base.columns import Column, Columns

# A part of the search space, in the words of a kernel. A root unit is one that was never split.
type Unit = tuple[int, ...]
# Part i of m of a proof has every m-th Hermite class, from the i-th on.
type Part = tuple[int, int]
WHOLE = (1, 1)
type Form = tuple[Column, ...]  # a canonical one


class Outcome(NamedTuple):
    """The end of a search. Its counts include the runs that a checkpoint remembers."""

    columns: Columns | None  # the best matrix: known, restored or found
    complete: bool  # whether nothing beats both `columns` and the floor, or all was collected
    nodes: int = 0
    classes: int = 0  # root units: Hermite classes, or heights in rank 2
    upper: int | None = None  # as in `State`
    limit: str | None = None  # what kept the exhaustive search from running
    estimate: float | None = None  # of the processor seconds that an incomplete search still needs


class Shape(NamedTuple):
    """What suggests that two open units take about equally long."""

    depth: int
    choices: int


class Piece(NamedTuple):
    """An open unit, with an estimate of its work in root units."""

    unit: Unit
    weight: float


class Report(NamedTuple):
    """What a job did. It began ``taken`` units, and finished all but ``left`` of the last one."""

    found: Sequence[Columns] = ()
    taken: int = 0
    left: Sequence[tuple[Unit, float]] = ()  # deepest first, with their shares of that unit
    nodes: int = 0
    proof: bytes = b""  # compressed


class ProofEnd(NamedTuple):
    """How far a proof was written, and its last bytes, by which to recognise it."""

    length: int
    trailer: str


class State(NamedTuple):
    """
    A search between two runs.

    Every matrix that beats both ``columns`` and the floor lies in one of ``open_pieces`` or in a
    root unit that was not begun. A search has ruled out more than ``upper`` columns, if it is set.
    In a listing, what lies in no such unit is equivalent to a matrix that the caller has ``kept``,
    or to one that was ``found`` and waits for it. A proof has all other trees before ``proof_end``.
    """

    columns: Columns | None = None
    open_pieces: Sequence[Piece] = ()
    exhausted: bool = False
    nodes: int = 0
    classes: int = 0
    upper: int | None = None
    found: Sequence[Columns] = ()
    kept: Sequence[Form] = ()
    proof_end: ProofEnd | None = None
