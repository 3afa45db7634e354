"""Matrices and point sets, straight from the definitions. It shares no code with the package."""

from functools import cache, partial
from itertools import combinations, product
from math import prod
from operator import mul


@cache
def determinant(columns):
    if not columns:
        return 1
    rests = [column[1:] for column in columns]
    return sum(
        (-1) ** j * column[0] * determinant((*rests[:j], *rests[j + 1 :]))
        for j, column in enumerate(columns)
        if column[0]
    )


def are_parallel(u, v):
    return all(u[i] * v[j] == u[j] * v[i] for i, j in combinations(range(len(u)), 2))


def fits(chosen, v, delta, kind):
    """Whether v may join columns that are of this kind and have no minor above delta."""
    minors = [abs(determinant((*others, v))) for others in combinations(chosen, len(v) - 1)]
    if v in chosen or max(minors) > delta:
        return False
    if kind == "simple":
        return not any(are_parallel(u, v) for u in chosen)
    return kind == "any" or 0 not in minors


def triangular_bases(delta, r):
    """Row operations take any basis of determinant ±delta to one of these."""
    for diagonal in product(range(1, delta + 1), repeat=r):
        if prod(diagonal) == delta:
            yield from product(
                *(
                    [(*above, d) + (0,) * (r - 1 - j) for above in product(range(d), repeat=j)]
                    for j, d in enumerate(diagonal)
                )
            )


def largest_matrices(delta, r, kind):
    """Return the columns of largest matrices, at least one of each class."""
    largest = [()]

    def extend(chosen, candidates):
        if len(chosen) > len(largest[0]):
            largest[:] = [chosen]
        elif len(chosen) == len(largest[0]):
            largest.append(chosen)
        for i, v in enumerate(candidates):
            if len(chosen) + len(candidates) - i >= len(largest[0]):
                longer = (*chosen, v)
                extend(longer, [w for w in candidates[i + 1 :] if fits(longer, w, delta, kind)])

    for basis in triangular_bases(delta, r):
        extend(basis, [v for v in box_around(basis) if fits(basis, v, delta, kind)])
    return largest


def box_around(columns, factor=1):
    """By Cramer's rule, a column is a combination of a largest basis with factors in [-1, 1]."""
    reaches = (factor * sum(map(abs, row)) for row in zip(*columns))
    return product(*(range(-reach, reach + 1) for reach in reaches))


def supersets(chosen, candidates, can_join, passed_over=()):
    """Yield each set that grows from ``chosen``, and whether no candidate can join it."""
    fitting = [v for v in candidates if can_join(chosen, v)]
    passed_over = [v for v in passed_over if can_join(chosen, v)]
    yield chosen, not fitting and not passed_over
    for i, v in enumerate(fitting):
        yield from supersets((*chosen, v), fitting[i + 1 :], can_join, passed_over + fitting[:i])


def matrices_up_to_sign(delta, r, kind):
    """Yield every matrix without zero or opposite columns, and whether it is maximal as such."""
    for basis in triangular_bases(delta, r):
        half = [v for v in box_around(basis) if v > (0,) * r]
        yield from supersets(basis, half, partial(fits, delta=delta, kind=kind))


def signed_generic_matrices(delta, r):
    """Yield the maximal ones, with every choice of signs."""
    can_join = partial(fits, delta=delta, kind="generic")
    for basis in triangular_bases(delta, r):
        yield from (
            A for A, is_maximal in supersets(basis, box_around(basis), can_join) if is_maximal
        )


def volume(simplex):
    edges = tuple(tuple(x - y for x, y in zip(p, simplex[0])) for p in simplex[1:])
    return abs(determinant(edges))


def sets_in_general_position(delta, r):
    """Yield the maximal ones around each simplex that has their largest volume."""

    def can_join(chosen, p, most):
        return all(0 < volume((*facet, p)) <= most for facet in combinations(chosen, r))

    for most in range(1, delta + 1):
        for edges in triangular_bases(most, r):
            sets = supersets(((0,) * r, *edges), box_around(edges), partial(can_join, most=most))
            yield from (S for S, is_maximal in sets if is_maximal)


def width_in_box(points, reach):
    """This is the lattice width, if ``reach`` is large enough."""
    r = len(points[0])
    directions = (y for y in product(range(-reach, reach + 1), repeat=r) if y > (0,) * r)
    heights = ([sum(map(mul, y, p)) for p in points] for y in directions)
    return min(max(values) - min(values) for values in heights)


def has_the_properties(A, delta, r, kind):
    """Whether a Sage matrix is delta-modular of rank r and of this kind."""
    columns = [tuple(map(int, column)) for column in A.columns()]
    minors = {abs(determinant(basis)) for basis in combinations(columns, r)}
    if A.nrows() != r or max(minors) != delta or len(set(columns)) < len(columns):
        return False
    if kind == "simple":
        return not any(are_parallel(u, v) for u, v in combinations(columns, 2))
    return kind == "any" or 0 not in minors
