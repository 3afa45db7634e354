"""
The exact lattice width of a finite set, whose points are the columns of an integer matrix.

Fix a sample of the points, and choose the coordinates of a direction one by one. Let y be the
sample's heights in that direction, and u the part of y that is orthogonal to the constants and to
the heights of the coordinates not yet chosen. Then u·u = u·y. As the entries of u sum to 0, that is
at most half the width times the sum of the |u_i|. This leaves finitely many values for each
coordinate. The choice of the sample and the reduction of the basis only affect how long it takes.
"""

from collections.abc import Callable, Iterator
from itertools import count
from operator import mul
from typing import Any

from .._base.main_thread import require_main_thread
from .._base.sage_imports import QQ, ZZ, Integer, Matrix, matrix, vector

_SAMPLES_PER_DIMENSION = 6


def with_row_of_ones(points: Matrix) -> Matrix:
    return matrix(ZZ, 1, points.ncols(), [1] * points.ncols()).stack(points)


def width(points: Matrix, direction: Any) -> Any:
    heights = (direction * points).list()
    return max(heights) - min(heights)


def lattice_width(points: Matrix) -> tuple[Integer, Any]:
    """Return the lattice width and a primitive direction that attains it."""
    require_main_thread("the lattice width")
    lifted = with_row_of_ones(points)
    moments = lifted * lifted.transpose()
    if moments.rank() < lifted.nrows():
        normal = _scaled_covariance(moments).change_ring(QQ).right_kernel_matrix().row(0)
        # One entry of a row in echelon form is 1, so this multiple is primitive.
        return Integer(0), vector(ZZ, normal * normal.denominator())

    sample = _spread_sample(lifted)
    basis = _scaled_covariance(sample * sample.transpose()).LLL_gram().transpose()
    reduced_points = basis * points
    best, direction = min((width(reduced_points, e), e) for e in (ZZ ** points.nrows()).basis())
    directions = _thin_directions(basis * sample[1:], lambda: int(best))
    for coordinates in directions:
        candidate = vector(ZZ, coordinates)
        best, direction = min((best, direction), (width(reduced_points, candidate), candidate))
    direction = direction * basis
    return best, max(direction, -direction)


def _scaled_covariance(moments: Matrix) -> Matrix:
    """Return the covariance matrix of a sample, times the square of its size."""
    sums = moments[1:, :1]
    return moments[0, 0] * moments[1:, 1:] - sums * sums.transpose()


def _spread_sample(lifted: Matrix) -> Matrix:
    """
    Return columns, with repeats, whose covariance has about the shape of the whole set.

    It starts from an affine basis and keeps adding the point that is farthest out, measured by the
    sample so far. Taking all points would let a dense cluster outweigh the few that set the width.
    """
    dimension = lifted.nrows()
    sample = lifted.matrix_from_columns(lifted.change_ring(QQ).pivots())
    moments = sample * sample.transpose()
    ones = vector(ZZ, [1] * dimension)
    for size in range(dimension, _SAMPLES_PER_DIMENSION * dimension):
        inverse = moments.inverse()
        scale = inverse.denominator()
        distances = ones * ((scale * inverse).change_ring(ZZ) * lifted).elementwise_product(lifted)
        distance, j = max(zip(distances, count()))
        # For the best weights the left side would be dimension * scale (Kiefer and Wolfowitz).
        if 2 * size * distance <= 3 * dimension * scale:
            break
        moments += lifted[:, j] * lifted[:, j].transpose()
        sample = sample.augment(lifted[:, j])
    return sample


def _thin_directions(sample: Matrix, best: Callable[[], int]) -> Iterator[list[int]]:
    """Yield one of ±x for each integer x ≠ 0 in which the sample is thinner than ``best()``."""
    levels, scale = _orthogonal_parts(sample)

    def extend(tail: list[int], u: list[int]) -> Iterator[list[int]]:
        if len(tail) == len(levels):
            if any(tail) and max(u) - min(u) < scale * best():
                yield tail
            return
        (own, *others), axis = levels[-1 - len(tail)]
        shift = sum(map(mul, others, tail))
        start = -(shift // own)
        for side in [count(start), count(start - 1, -1)] if any(tail) else [count(0)]:
            for x in side:
                times = own * x + shift
                longer = [a + times * b for a, b in zip(u, axis)]
                # Further out on this side, the product of y with this u is larger still.
                if 2 * sum(map(mul, longer, longer)) > scale * (best() - 1) * sum(map(abs, longer)):
                    break
                yield from extend([x, *tail], longer)

    return extend([], [0] * sample.ncols())


def _orthogonal_parts(sample: Matrix) -> tuple[list[tuple[list[int], list[int]]], int]:
    """
    Return integer pairs (form, axis) and a scale, by the method of Gram and Schmidt.

    The axes are orthogonal. The heights x·sample, less their mean and times the scale, are the sum
    over i of (form_i·x[i:]) axis_i.
    """
    size = sample.ncols()
    rows = [row - vector(QQ, [sum(row) / size] * size) for row in sample.rows()]
    forms = []
    for i, row in enumerate(rows):
        form = vector(QQ, [later * row for later in rows[i:]]) / (row * row)
        for j in range(i + 1, len(rows)):
            rows[j] -= form[j - i] * row
        forms.append(list(map(int, form * form.denominator())))
    axes = matrix(QQ, [row / form[0] for row, form in zip(rows, forms)])
    scale = axes.denominator()
    return list(zip(forms, (list(map(int, axis)) for axis in scale * axes))), int(scale)
