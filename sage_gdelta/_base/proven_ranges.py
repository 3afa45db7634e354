"""Lets an exact result compare and convert like its value. Free of Sage."""

from copy import copy
from typing import Any

from .obstacles import split_obstacle


class ProvenRange:
    """
    A subclass has ``lower`` and ``upper``, and a ``value`` that raises unless they are equal.

    There is no ``__index__``: with it, Sage would read ``matrix(N)`` as a zero matrix of that size.
    """

    lower: Any
    upper: Any

    @property
    def value(self) -> Any:
        raise NotImplementedError

    def _claim(self) -> tuple[Any, ...]:
        return self.lower, self.upper

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ProvenRange):
            return self._claim() == other._claim()
        return self.lower == self.upper and self.lower == other

    def __hash__(self) -> int:
        return hash(self.lower if self.lower == self.upper else self._claim())

    def __lt__(self, other: Any) -> bool:
        return self.value < value_of(other)

    def __le__(self, other: Any) -> bool:
        return self.value <= value_of(other)

    def __gt__(self, other: Any) -> bool:
        return self.value > value_of(other)

    def __ge__(self, other: Any) -> bool:
        return self.value >= value_of(other)

    def __int__(self) -> int:
        return int(self.value)

    def __float__(self) -> float:
        return float(self.value)

    def _integer_(self, ring: Any) -> Any:
        return ring(self.value)

    def _rational_(self) -> Any:
        return self.value / 1


class ColumnRange(ProvenRange):
    """A range for a column number, whose subclass has a ``matrix`` too."""

    delta: Any
    r: Any
    kind: str
    proof: str

    @property
    def matrix(self) -> Any:
        raise NotImplementedError

    @property
    def _obstacle(self) -> str:
        return split_obstacle(self.proof)[1]

    def _claim(self) -> tuple[Any, ...]:
        # Results are kept in sets and as keys, where different questions must stay apart.
        return self.delta, self.r, self.kind, self.lower, self.upper

    def _matrix_(self, ring: Any = None) -> Any:
        return copy(self.matrix if ring is None else self.matrix.change_ring(ring))


def value_of(number: Any) -> Any:
    return number.value if isinstance(number, ProvenRange) else number
