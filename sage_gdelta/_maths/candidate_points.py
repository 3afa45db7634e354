"""The lattice points that could join a matrix, by their coordinates in one of its bases."""

import random
from collections.abc import Iterator, Sequence
from itertools import batched

from .._base.deadline import Deadline
from .canonical.lattices import Row

MAX_TRIALS = 3 * 10**6
_TRIALS_PER_BATCH, _MIN_BATCH_SIZE = 4000, 32


class CandidatePoints:
    """
    Up to sign, the points of a triangular lattice with coordinates from ``least`` to ``delta``.

    They must also pass with each column of the tableau: a 2 by 2 minor of the two is a maximal
    minor of the matrix, times the determinant. A *trial* is a value for one coordinate of a point.
    """

    def __init__(
        self, lattice: list[Row], tableau: Sequence[Row], determinant: int, delta: int, least: int
    ) -> None:
        self._lattice, self._tableau = lattice, tableau
        self._delta, self._least, self._max_product = delta, least, delta * determinant
        self._pairs: dict[int, list[tuple[int, int, int]]] = {}

    def enumerate_points(self, deadline: Deadline) -> Iterator[Row]:
        """Go depth first, in batches, so that a caller who stops early pays for little more."""
        rank, trial_count, has_estimate = len(self._lattice), 0, False
        stack: list[tuple[int, list[Row]]] = [(0, [[0] * rank])]
        while stack:
            deadline.check_timeout()
            axis, points = stack.pop()
            if axis == rank:
                yield from filter(any, points)
            elif len(points) > (batch_size := self._get_batch_size(axis)):
                if not has_estimate:
                    self._check_estimate(points, axis, trial_count, deadline)
                    has_estimate = True
                stack += reversed([(axis, list(batch)) for batch in batched(points, batch_size)])
            else:
                trial_count += len(points) * self._count_values(axis)
                self._check_limit(trial_count)
                stack.append((axis + 1, self._extend_points(points, axis)))

    def _check_estimate(
        self, points: list[Row], first_axis: int, trial_count: float, deadline: Deadline
    ) -> None:
        """Extrapolate the trials from a sample, which is drawn again for each axis."""
        rng, weight = random.Random(0), 1.0
        for axis in range(first_axis, len(self._lattice)):
            deadline.check_timeout()
            trial_count += weight * len(points) * min(self._count_values(axis), MAX_TRIALS + 1)
            self._check_limit(trial_count)
            if len(points) > (sample_size := self._get_batch_size(axis)):
                weight *= len(points) / sample_size
                points = rng.sample(points, sample_size)
            points = self._extend_points(points, axis)

    def _check_limit(self, trial_count: float) -> None:
        if trial_count > MAX_TRIALS:
            raise ValueError(
                f"with delta = {self._delta}, this matrix leaves more than {MAX_TRIALS} columns to "
                "try, which is the limit"
            )

    def _count_values(self, axis: int) -> int:
        return 2 * self._delta // self._lattice[axis][axis] + 1

    def _get_batch_size(self, axis: int) -> int:
        return max(_MIN_BATCH_SIZE, _TRIALS_PER_BATCH // self._count_values(axis))

    def _get_pairs(self, axis: int) -> list[tuple[int, int, int]]:
        """Return each earlier axis, with the entries of a column of the tableau on both axes."""
        if axis not in self._pairs:
            rows = self._tableau
            self._pairs[axis] = [
                (j, a, b) for j in range(axis) for a, b in set(zip(rows[j], rows[axis])) if a and b
            ]
        return self._pairs[axis]

    def _extend_points(self, points: list[Row], axis: int) -> list[Row]:
        step, pairs = self._lattice[axis], self._get_pairs(axis)
        delta, least, most = self._delta, self._least, self._max_product
        extended: list[Row] = []
        for point in points:
            start = (point[axis] + delta) % step[axis] - delta if any(point) else 0
            for x in range(start, delta + 1, step[axis]):
                if abs(x) >= least and all(
                    least <= abs(a * x - b * point[j]) <= most for j, a, b in pairs
                ):
                    factor = (x - point[axis]) // step[axis]
                    extended.append([p + factor * s for p, s in zip(point, step)])
        return extended
