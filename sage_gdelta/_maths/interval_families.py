"""Simple matrices with an interval over each column of a base. See sphinx_docs/intervals.rst."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import gcd
from typing import NamedTuple

from .._base.columns import Column, Columns
from .pyramid_bases import roots_of_diagram


def columns_over(base: Columns, first: Sequence[int], last: Sequence[int]) -> Iterator[Column]:
    """Yield the last unit vector, and the primitive columns of an interval over each column."""
    yield (0,) * len(base[0]) + (1,)
    for y, a, b in zip(base, first, last):
        yield from ((*y, x) for x in range(a, b + 1) if gcd(*y, x) == 1)


class Seed(NamedTuple):
    """A delta-modular member of a family, by the ends of its intervals."""

    delta: int
    first: Sequence[int]
    last: Sequence[int]

    def plus(self, k: int, step: Seed) -> Seed:
        def ends(own: Sequence[int], others: Sequence[int]) -> list[int]:
            return [x + k * y for x, y in zip(own, others)]

        delta = self.delta + k * step.delta
        return Seed(delta, ends(self.first, step.first), ends(self.last, step.last))


class Family(NamedTuple):
    """Its members are a seed plus a multiple of the first seed."""

    source: str
    base: Columns
    seeds: list[Seed]

    def member(self, delta: int) -> Seed | None:
        step = self.seeds[0]
        for seed in self.seeds:
            k, rest = divmod(delta - seed.delta, step.delta)
            if k >= 0 and rest == 0:
                return seed.plus(k, step)
        return None

    def size(self, member: Seed) -> int:
        """Count its columns. Each column of a base is primitive, or twice a primitive one."""
        return 1 + sum(
            b - a + 1 if gcd(*y) == 1 else (b + 1) // 2 - a // 2
            for y, a, b in zip(self.base, member.first, member.last)
        )


@cache
def families_of_rank(r: int) -> list[Family]:
    if r == 3:
        return [_over_b2(), _over_g2()]
    if r == 4:
        return [_over_c3(), _over_eleven_columns()]
    if r == 5:
        return [_over_roots("D", 4, 6), _over_seventeen_columns()]
    if r == 6:
        return [_over_roots("D", 5, 8)]
    return [_over_roots("E", 6, 12)] if r == 7 else []


def _centred(delta: int, *radii: int) -> Seed:
    return Seed(delta, [-radius for radius in radii], radii)


def _over_roots(letter: str, rank: int, coxeter_number: int) -> Family:
    roots = roots_of_diagram(rank)
    return Family(f"{letter}{rank}", roots, [_centred(coxeter_number, *[1] * len(roots))])


def _over_b2() -> Family:
    seeds = [_centred(2, 1, 1, 0, 0), Seed(3, (0, 0, 3, 0), (3, 3, 3, 0))]
    return Family("B2", [(1, 0), (0, 1), (1, 1), (1, -1)], seeds)


def _over_g2() -> Family:
    seeds = [
        _centred(9, 2, 2, 2, 1, 1, 1),
        _centred(12, 3, 3, 3, 1, 1, 1),
        _centred(24, 6, 6, 6, 2, 2, 2),
        Seed(11, (-2, -2, -2, -1, 0, 0), (3, 3, 3, 1, 2, 2)),
        Seed(14, (-3, -3, -2, -1, 1, 1), (4, 4, 5, 1, 3, 3)),
        Seed(26, (-6, -6, -5, -2, 0, 0), (7, 7, 8, 2, 4, 4)),
    ]
    return Family("G2", [(1, 0), (0, 1), (1, 1), (1, -1), (1, 2), (2, 1)], seeds)


def _over_c3() -> Family:
    rows = [
        (0, 0, 0, 1, 1, 1, 1, 1, 1),
        (0, 1, 1, -1, 0, 0, -1, -1, 1),
        (1, 0, 1, 0, 0, 1, -1, 1, 1),
    ]
    return Family("C3", list(zip(*rows)), [_centred(4, 1, 1, 1, 1, 1, 1, 0, 0, 0)])


def _over_eleven_columns() -> Family:
    rows = [
        (0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1),
        (0, 0, 1, 1, 1, -1, -1, -1, 0, 0, 0),
        (1, 2, -1, 0, 1, -1, 0, 1, -1, 0, 1),
    ]
    seeds = [
        Seed(12, (-2, 0, -2, -2, -1, -1, -1, 0, -1, -1, 0), (3, 2, 1, 2, 2, 2, 3, 3, 2, 3, 3)),
        Seed(3, (0, 1, -1, 0, 0, 0, 0, 1, 0, 0, 1), (1, 1, 0, 0, 1, 0, 1, 1, 0, 1, 1)),
        Seed(5, (0, 1, -1, 0, 0, -1, -1, 0, -1, 0, 0), (1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 1)),
        Seed(6, (-1, 1, -1, -1, 0, -1, -1, 0, -1, -1, 0), (2, 1, 0, 1, 1, 0, 1, 1, 0, 1, 1)),
        Seed(7, (-1, 1, -1, -1, 0, -1, -1, 0, -1, -1, 0), (2, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1)),
        Seed(9, (-2, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0), (2, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2)),
        Seed(10, (-1, 1, -2, -2, -1, -1, -1, 0, -1, -1, 0), (3, 1, 0, 1, 2, 1, 2, 3, 0, 2, 2)),
        Seed(11, (-2, 1, 0, -1, 0, -2, -2, -1, 0, -1, 0), (3, 1, 1, 3, 3, 1, 1, 2, 1, 2, 3)),
        Seed(13, (-3, -1, -1, -2, -1, 0, 0, 0, 0, 0, 0), (3, 1, 1, 2, 1, 3, 4, 3, 3, 4, 3)),
        Seed(14, (-3, -1, -2, -2, -2, 0, 0, 0, 0, 0, 0), (3, 1, 2, 2, 2, 3, 4, 3, 3, 4, 3)),
    ]
    return Family("eleven columns", list(zip(*rows)), seeds)


def _over_seventeen_columns() -> Family:
    rows = [
        (0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1),
        (0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0, 0, 1, 1, 1, 1, 1),
        (0, 1, 1, 1, -1, -1, 0, 0, 0, 0, 1, 1, -1, 0, 0, 0, 1),
        (1, -1, 0, 1, 0, 1, 0, 1, -1, 0, -1, 0, 0, -1, 0, 1, 0),
    ]
    first = (-2, -1, -2, -1, -1, -1, -1, -1, -1, -1, -1, -1, 0, 0, -1, 0, 0)
    last = (2, 1, 2, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 2)
    return Family("seventeen columns", list(zip(*rows)), [Seed(12, first, last)])
