"""A bound on the minors of all sizes, where deleting a few lines leaves no violator (Lemma 7)."""

import math
import random
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any

from ..._base.deadline import Deadline
from ..._base.sage_imports import ZZ, Matrix
from .sparse import Lines, nonzero_entries, sample, without
from .unimodularity import core, full_test, graph_vertices, other_entry, quick_test

_MOST_DELETIONS, _MOST_CHOICES = 16, 10**4
_PACKINGS, _QUICK_PACKINGS = 200, 20
# In the time of one slice of branch and bound: so many entries, or lines times entries.
_SHRUNK_IN_A_SLICE, _TESTED_IN_A_SLICE = 2000, 30000

# It yields, before each step, how many slices of other work that step is worth waiting for.
type Steps = Iterator[int]


class NearlyUnimodular:
    """``upper`` falls as the steps go on, and ``offer`` gets the lines of promising minors."""

    def __init__(self, T: Matrix, offer: Callable[[set[int]], object], deadline: Deadline) -> None:
        self.upper: Any = math.inf
        self._offer, self._deadline = offer, deadline
        self._height, self._lines = T.nrows(), nonzero_entries(T)
        has_vertices = graph_vertices(self._lines, self._height) is not None
        self._is_graph = has_vertices and not other_entry(self._lines)
        self._most_deletions = min(_MOST_DELETIONS, 1 + min(T.dimensions()) // 4)
        self._violators: list[set[int]] = []

    @staticmethod
    def suits(T: Matrix) -> bool:
        if 0 in T.dimensions():
            return False
        entries = sample(T)
        return 4 * sum(entry not in (-1, 0, 1) for entry in entries) < len(entries)

    def attempts(self) -> list[Steps]:
        """Delete columns, or rows, or both. A bound from one need not be the best of the three."""
        rows = {line for line in self._lines if line < self._height}
        kinds = self._lines.keys() - rows, rows, set(self._lines)
        return [*map(self._attempt, kinds), self._pack()]

    def _attempt(self, deletable: set[int]) -> Steps:
        """Delete the fewest lines that meet all violators so far, until no further one is found."""
        count = 0
        while count <= self._most_deletions:
            choices = [violator & deletable for violator in self._violators]
            branches = max(map(len, choices), default=1) ** max(0, count - 1)
            if branches > _MOST_CHOICES:
                return
            yield 0 if count <= 2 else 1 + branches // 1000
            if (deleted := _meeting_all(choices, count)) is None:
                count += 1
            elif violator := (yield from self._test(without(self._lines, deleted))):
                self._violators.append(violator)
                self._offer(violator)
                self._deadline.check_timeout()
            else:
                if violator is not None:
                    self.upper = min(self.upper, self._bound(deleted))
                return

    def _test(self, lines: Lines) -> Generator[int, None, set[int] | None]:
        if (violator := quick_test(lines, self._height)) is not None:
            return violator
        entries = sum(map(len, lines.values()))
        yield 1 + entries // _SHRUNK_IN_A_SLICE
        with suppress(ImportError):
            for ordered in lines, dict(reversed(lines.items())):
                small = core(ordered, self._height, self._deadline)
                if violator := full_test(small, self._height, self._deadline):
                    return violator
            yield 1 + len(lines) * entries // _TESTED_IN_A_SLICE
            return full_test(lines, self._height, self._deadline)
        return None

    def _bound(self, deleted: set[int]) -> Any:
        bound, lines = 1, self._lines
        if self._is_graph:
            return 2 ** len(deleted)  # Lemma 6
        for are_rows in False, True:
            parallel = {line for line in lines if (line < self._height) == are_rows}
            others = [lines[line] for line in parallel - deleted]
            for line in parallel & deleted:
                bound *= max(1, _short_combination(lines[line], others, self._deadline))
            lines = without(lines, parallel & deleted)
        return bound

    def _pack(self) -> Steps:
        """Offer unions of disjoint odd cycles of a graph, whose determinants multiply."""
        yield 0
        if self.upper == math.inf or not self._is_graph:
            return
        rng = random.Random(0)
        for done, known in enumerate(self._violators + [set()] * _PACKINGS):
            union = set(known)
            lines = dict(rng.sample(list(self._lines.items()), len(self._lines)))
            while violator := quick_test(without(lines, union), self._height):
                union |= violator
            self._offer(union)
            self._deadline.check_timeout()
            yield 0 if done < _QUICK_PACKINGS else 1


def _meeting_all(sets: list[set[int]], count: int) -> set[int] | None:
    """Return at most ``count`` elements that meet each set, if there are such."""
    if not sets or count == 0:
        return None if sets else set()
    choices = min(sets, key=len) if count > 1 else set.intersection(*sets)
    for element in sorted(choices):
        rest = _meeting_all([each for each in sets if element not in each], count - 1)
        if rest is not None:
            return rest | {element}
    return None


def _short_combination(
    line: dict[int, Any], others: list[dict[int, Any]], deadline: Deadline
) -> Any:
    """Write a line in the others and unit vectors. Return the sum of the absolute coefficients."""
    plain, denominator = (
        sum(map(abs, line.values())),
        math.lcm(*(a.denominator() for a in line.values())),
    )
    if plain <= 2 or plain * denominator > 2**40:
        return plain
    rest = {index: entry * denominator for index, entry in line.items()}
    multiples = [0] * len(others)
    with suppress(ImportError):
        multiples = _proposed_multiples(rest, others, deadline)
    for multiple, other in zip(multiples, others):
        for index, entry in other.items():
            rest[index] = rest.get(index, 0) - multiple * entry
    return min(plain, sum(map(abs, [*multiples, *rest.values()])) / ZZ(denominator))


def _proposed_multiples(
    line: dict[int, Any], others: list[dict[int, Any]], deadline: Deadline
) -> list[int]:
    """Solve the linear program. A poor solution makes the bound weak, but never wrong."""
    from scipy.optimize import linprog
    from scipy.sparse import csc_matrix, hstack

    indices = {
        index: i for i, index in enumerate({index for each in [line, *others] for index in each})
    }
    vectors = others + [{index: 1} for index in indices]
    triples = [(float(a), indices[i], j) for j, each in enumerate(vectors) for i, a in each.items()]
    values, rows, columns = zip(*triples)
    M = csc_matrix((values, (rows, columns)), (len(indices), len(vectors)))
    x = linprog(
        [1] * 2 * len(vectors),
        A_eq=hstack([M, -M]),
        b_eq=[float(line.get(index, 0)) for index in indices],
        options={"time_limit": deadline.left()},
    ).x
    return [0 if x is None else round(x[j] - x[len(vectors) + j]) for j in range(len(others))]
