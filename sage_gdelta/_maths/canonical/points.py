"""The points of a matrix, and the invariants that tell them apart."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from math import gcd

from ..._base.columns import Column
from .lattices import (
    dot,
    dual_basis,
    hermite_rows,
    last_hermite_columns,
    last_hermite_columns_modulo,
)

# Takes the chosen points and some others, and gives a value for each of the others.
type Invariant = Callable[[Sequence[int], Sequence[int]], Sequence[object]]
type Permutation = list[int]

# Part of the definition of the form. Up to this rank a set of points has at most 1152 isometries
# (those of the root system F4), so inner products alone leave few leaves.
_LARGEST_METRIC_RANK = 4


class Points:
    """
    Non-zero columns, distinct up to sign, and their negatives, in coordinates of full rank.

    Column ``j`` is point ``2 j`` and its negative is point ``2 j + 1``, so ``p ^ 1`` negates.
    """

    def __init__(self, columns: Sequence[Column], multiplicities: Sequence[int]) -> None:
        self._rows = hermite_rows(zip(*columns))
        dual_rows, self._denominator = dual_basis(self._rows)
        self._vectors = _with_negatives(self._rows)
        self._duals = _with_negatives(dual_rows)  # w(v) in the manual
        self._colours = [
            (count, dot(v, w))
            for count, v, w in zip(multiplicities, self._vectors[::2], self._duals[::2])
        ]
        self.invariants: list[Invariant] = [self._metric]
        if len(self._rows) > _LARGEST_METRIC_RANK and not self._generate_all_integer_vectors():
            self.invariants += [self._lattice, self._dual_lattice, self._hull]

    def __len__(self) -> int:
        return len(self._vectors)

    def hermite_form(self, points: Sequence[int]) -> tuple[Column, ...]:
        """Return the columns of the Hermite form of these points."""
        return tuple(zip(*hermite_rows(_rows(self._vectors, points))))

    def plain_automorphisms(self) -> Iterator[Permutation]:
        """Yield -1, the reflections that negate one column, and enough of those that swap two."""
        identity = list(range(len(self)))
        yield [p ^ 1 for p in identity]
        # Such a reflection needs <v, v> >= 1/2, which at most 2 r columns have.
        long = [p for p in identity if 2 * self._colours[p // 2][1] >= self._denominator]
        for p in long[::2]:
            later = [
                q for q in long if q > p + 1 and self._colours[q // 2] == self._colours[p // 2]
            ]
            for partners in ([p ^ 1], later):
                q = next((q for q in partners if self._can_swap(p, q)), None)
                if q is not None:
                    swap = identity.copy()
                    swap[p], swap[p ^ 1], swap[q], swap[q ^ 1] = q, q ^ 1, p, p ^ 1
                    yield swap

    def _can_swap(self, p: int, q: int) -> bool:
        # The swap changes the rows by multiples of gcd(difference) z, where z is e_p - e_q, or e_p
        # if q = -p. This is in the row lattice if projecting z to the row space keeps its length,
        # and if the coordinates of the projection are integers.
        difference = [x - y for x, y in zip(self._vectors[p], self._vectors[q])]
        dual = [x - y for x, y in zip(self._duals[p], self._duals[q])]
        length, denominator = (4, 2 * self._denominator) if q == p ^ 1 else (2, self._denominator)
        return (
            dot(difference, dual) == length * self._denominator
            and gcd(*difference) * gcd(*dual) % denominator == 0
        )

    def _generate_all_integer_vectors(self) -> bool:
        return all(row[i] == 1 for i, row in enumerate(self._rows)) or all(
            row[i] == 1 for i, row in enumerate(hermite_rows(self._vectors[::2]))
        )

    def _metric(self, chosen: Sequence[int], others: Sequence[int]) -> Sequence[object]:
        if not chosen:
            return [self._colours[p // 2] for p in others]
        newest = self._duals[chosen[-1]]
        return [dot(newest, self._vectors[p]) for p in others]

    def _lattice(self, chosen: Sequence[int], others: Sequence[int]) -> list[Column]:
        return last_hermite_columns(_rows(self._vectors, [*chosen, *others]), len(chosen))

    def _dual_lattice(self, chosen: Sequence[int], others: Sequence[int]) -> list[Column]:
        rows = _rows(self._duals, [*chosen, *others])
        return last_hermite_columns_modulo(self._denominator, rows, len(chosen))

    def _hull(self, chosen: Sequence[int], others: Sequence[int]) -> list[Column]:
        k, r = len(chosen), len(self._rows)
        # The columns hold Gamma y - sum a_j w(v_j), then the a_j, then the y . w(v).
        values = _rows(self._duals, [*chosen, *others])
        rows = [[*gamma, *[0] * k, *row] for gamma, row in zip(self._gamma, values)]
        for j, p in enumerate(chosen):
            rows.append([*self._duals[p ^ 1], *[0] * j, 1, *[0] * (2 * k - j - 1 + len(others))])
        return last_hermite_columns_modulo(self._denominator, rows, r + 2 * k, vanishing=r)

    @cached_property
    def _gamma(self) -> list[list[int]]:
        rows = list(zip(*self._duals[::2]))
        return [[dot(row, other) for other in rows] for row in rows]


def _with_negatives(rows: Sequence[Sequence[int]]) -> list[Column]:
    negated = [[-x for x in row] for row in rows]
    return [v for pair in zip(zip(*rows), zip(*negated)) for v in pair]


def _rows(vectors: Sequence[Column], points: Sequence[int]) -> list[Column]:
    return list(zip(*[vectors[p] for p in points]))
