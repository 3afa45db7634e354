"""The root units of a search, in the order in which they are begun."""

import heapq
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import batched, chain
from math import gcd

from .._kernel.control import Control
from .plain_data import Unit

SPARSEST_FIRST = 8


class Roots:
    """Some rows of a flat table, in a given order. There may be millions, so tuples come late."""

    def __init__(self, table: Sequence[int], width: int, order: Sequence[int]) -> None:
        self._table, self._width, self._order = table, width, order

    def __len__(self) -> int:
        return len(self._order)

    def between(self, start: int, stop: int) -> list[Unit]:
        return [self._row(index) for index in self._order[start:stop]]

    def without(self, units: Iterable[Unit], control: Control) -> Roots:
        dropped = {array("i", unit).tobytes() for unit in until_stopped(units, control)}
        if not dropped:
            return self
        indices = until_stopped(self._order, control)
        kept = (index for index in indices if array("i", self._row(index)).tobytes() not in dropped)
        return Roots(self._table, self._width, array("i", kept))

    def _row(self, index: int) -> Unit:
        return tuple(self._table[index * self._width : (index + 1) * self._width])


def scattered(table: Sequence[int], width: int, control: Control, *, sparse_first: bool) -> Roots:
    """
    Order the rows so that every initial stretch is a fair sample, which predicts the time left.

    With ``sparse_first``, the few rows with the most zeros come before the others.
    """
    count = len(table) // width
    # Steps of about count / (golden ratio) spread most evenly, and a coprime one meets every row.
    step = max(1, count * 618 // 1000)
    while gcd(step, count) > 1:
        step += 1
    first: list[int] = []
    if sparse_first:
        first = heapq.nlargest(
            SPARSEST_FIRST,
            until_stopped(range(count), control),
            key=lambda index: table[index * width : (index + 1) * width].count(0),
        )
    indices = (position * step % count for position in until_stopped(range(1, count + 1), control))
    rest = (index for index in indices if index not in first)
    return Roots(table, width, array("i", chain(first, rest)))


def until_stopped[Item](
    items: Iterable[Item], control: Control, stride: int = 4096
) -> Iterator[Item]:
    for chunk in batched(items, stride):
        if control.stopped:
            raise InterruptedError("the search was stopped")
        yield from chunk
