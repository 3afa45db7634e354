"""The range for the largest minor of a matrix, which its structure and its blocks narrow."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, repeat
from typing import Any, NamedTuple

from ..._base.child_process import Send
from ..._base.deadline import Deadline, OutOfTime
from ..._base.obstacles import obstacle
from ..._base.sage_imports import QQ, ZZ, Matrix
from ..elimination import cleared
from ..isolation import require_isolation
from ..minors import Minor
from .block import LARGEST_SEARCH, Block
from .nearly_unimodular import NearlyUnimodular
from .sizes import compute_absolute_determinant
from .tableaux import LabelledTableau, connected_parts, larger_minor, pivoted

_MOST_DENSE_ENTRIES = 10**8
# With fewer, branch and bound is mostly the faster, so even quick steps wait for their turn.
_FEWEST_ROWS = 20
_LIMIT = f"branch and bound is limited to blocks with rank^2 * columns <= {LARGEST_SEARCH}"


class Goal(NamedTuple):
    """When a search may stop, and how it shows itself."""

    bound: int | None = None  # at any minor above this
    floor: int = 0  # once no minor can be above this
    seconds: float = math.inf
    progress: bool | None = None
    title: str = "{} <= largest minor <= {}"
    on_interrupt: Callable[[Found], object] = lambda _: None

    def is_passed_by(self, size: Any) -> bool:
        return self.bound is not None and size > self.bound


class Found(NamedTuple):
    minor: Minor  # the largest that was seen
    upper: Any  # None if that is above the goal's bound
    obstacle: str = ""


def labels_of(minor: Minor) -> set[int]:
    """The label of column j is j, and that of row i is ~i."""
    return {*minor.columns, *(~i for i in minor.rows)}


def indices_of(labels: Iterable[int]) -> tuple[list[int], list[int]]:
    ordered = sorted(labels)
    return [~i for i in reversed(ordered) if i < 0], [j for j in ordered if j >= 0]


class Narrowing:
    def __init__(
        self, A: Matrix, goal: Goal, deadline: Deadline, send: Send, first: Minor, upper: Any
    ) -> None:
        self.best = first  # of the minors that were computed on A itself
        self._matrix, self._goal, self._deadline, self._first_upper = A, goal, deadline, upper
        self._denominator = ZZ(cleared(A)[1]) ** min(A.dimensions())  # of every minor
        self._send, self._witness = send, first
        self._structures: list[tuple[NearlyUnimodular, Any]] = []
        self._attempts: list[Iterator[object]] = []
        # The blocks multiply the size of the minor with these labels, once all of them are there.
        self._labels, self._size = labels_of(first), first.size
        self._blocks: list[Block] = []
        self._has_all_blocks = False
        self._is_too_large = A.nrows() * A.ncols() > _MOST_DENSE_ENTRIES

    def offer(self, rows: Sequence[int], columns: Sequence[int]) -> None:
        if len(rows) == len(columns):
            square = self._matrix.matrix_from_rows_and_columns(rows, columns)
            if (size := compute_absolute_determinant(square)) > self.best.size:
                self.best = Minor(tuple(rows), tuple(columns), size)
                self._send_range()

    def try_structure(self, T: Matrix, size: Any, offer: Callable[[set[int]], object]) -> None:
        """Take the quick steps now. No minor may exceed ``size`` times the largest one of T."""
        if not NearlyUnimodular.suits(T):
            return
        self._deadline.check_timeout()
        structure = NearlyUnimodular(T, offer, self._deadline)
        self._structures.append((structure, size))
        for steps in structure.attempts():
            for wait in steps:
                self._send_range()
                if wait or self.is_settled() or min(T.dimensions()) < _FEWEST_ROWS:
                    waits = (repeat(None, each + 1) for each in chain([wait], steps))
                    self._attempts.append(chain.from_iterable(waits))
                    break
            if self.is_settled():
                return

    def add_blocks(self, start: Minor, tableaux: Iterable[LabelledTableau]) -> None:
        """Take the tableaux of a minor, which between them give all others."""
        self._labels, self._size = labels_of(start), start.size
        for tableau in tableaux:
            # Move to a minor that no single exchange enlarges.
            while not self.is_settled() and (lines := larger_minor(tableau)):
                labels = self._labels ^ {tableau.labels[line] for line in lines}
                self._labels, self._size = labels, self._size * tableau.size(lines)
                self._send_range()
                self._deadline.check_timeout()
                tableau = tableau if self.is_settled() else pivoted(tableau, lines)
            if self.is_settled():
                return
            self._blocks += map(Block, connected_parts(tableau))
        self._has_all_blocks = True

    def run(self, sparse_steps: Callable[[], object], dense_steps: Callable[[], object]) -> None:
        """Call these two to prepare the search, as far as there is need and time. Then search."""
        self._send_range()
        with suppress(OutOfTime):
            sparse_steps()
            if not (self.is_settled() or self._is_too_large):
                require_isolation(self._matrix)
                self._send_range()
                self._deadline.check_timeout()
                dense_steps()
                self._send_range()
        with suppress(OutOfTime):
            self._take_turns()
        self._send_range()
        if self._deadline.end == math.inf and not self.is_settled():
            raise ValueError(
                f"the matrix is too large for a search: {_LIMIT}; "
                "largest_minor gives a range, with a time limit"
            )

    def is_settled(self) -> bool:
        lower = self._lower()
        return self._upper() <= max(lower, self._goal.floor) or self._goal.is_passed_by(lower)

    def _take_turns(self) -> None:
        """So a hard block keeps no other from refuting a claim."""
        blocks = self._blocks if self._has_all_blocks else []
        while (blocks := [block for block in blocks if block.can_advance]) or self._attempts:
            for block in blocks:
                if self.is_settled() or not self._deadline.left():
                    return
                floor = max(self._goal.floor, self.best.size)
                block.advance(floor * block.upper / self._product_of_uppers())
                self._send_range()
            for attempt in list(self._attempts):
                if self.is_settled() or not self._deadline.left():
                    return
                if next(attempt, False) is False:
                    self._attempts.remove(attempt)
                    self._send_range()

    def _found(self) -> Found:
        minor = self._checked_minor()
        if self._goal.is_passed_by(minor.size):
            return Found(minor, None)
        is_stuck = any(block.lower < block.upper for block in self._blocks if block.is_too_large)
        is_to_blame = (is_stuck or self._is_too_large) and minor.size < self._upper()
        return Found(minor, self._upper(), obstacle(_LIMIT) if is_to_blame else "")

    def _lower(self) -> Any:
        return max(self.best.size, self._size * math.prod(block.lower for block in self._blocks))

    def _upper(self) -> Any:
        bounds = [size * each.upper for each, size in self._structures if each.upper < math.inf]
        bounds += [self._product_of_uppers()] if self._has_all_blocks else []
        bound = QQ(min([self._first_upper, *bounds]))
        return (bound * self._denominator).floor() / self._denominator

    def _product_of_uppers(self) -> Any:
        return self._size * math.prod(block.upper for block in self._blocks)

    def _send_range(self) -> None:
        """The process may be killed in any later step, so each range has a checked minor."""
        fractions = [block.fraction_done for block in self._blocks if block.lower < block.upper]
        self._send((self._found(), 1.0 if self.is_settled() else min(0.999, *fractions or [0.0])))

    def _checked_minor(self) -> Minor:
        for minor in self.best, self._witness:
            if minor.size == self._lower():
                return minor
        labels = set(self._labels)
        for block in self._blocks:
            labels ^= {block.tableau.labels[line] for line in block.lines}
        rows, columns = indices_of(labels)
        size = compute_absolute_determinant(
            self._matrix.matrix_from_rows_and_columns(rows, columns)
        )
        if size != self._lower():
            raise RuntimeError("a minor failed its check; please report this bug")
        self._witness = Minor(tuple(rows), tuple(columns), size)
        return self._witness
