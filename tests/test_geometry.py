import random
from itertools import combinations, product
from math import gcd

import pytest
from brute_force import volume

from sage_gdelta import bounds, constructions, geometry, modularity
from sage_gdelta._base.matrices import from_columns, to_columns
from sage_gdelta._base.sage_imports import QQ, ZZ, matrix, vector


def random_points(rng, r, n, reach):
    return sorted({tuple(rng.randint(-reach, reach) for _ in range(r)) for _ in range(n)})


def test_general_position_and_volume_agree_with_all_simplices():
    rng = random.Random(1)
    for _ in range(300):
        r = rng.randint(1, 3)
        S = random_points(rng, r, rng.randint(1, 7), rng.choice([1, 5]))
        volumes = [volume(simplex) for simplex in combinations(S, r + 1)]
        answer, flat = geometry.is_in_general_position(S + S[:1], certificate=True)
        assert answer is all(volumes)
        if not answer:
            assert len(set(map(tuple, flat)).intersection(S)) == r + 1
            assert volume(flat) == 0
        assert geometry.simplex_volume(from_columns(S, r)) == max(volumes, default=0)


def width_by_exhaustion(S):
    """A direction is fixed by its values on r edges, and these are at most the width."""
    r, points = len(S[0]), matrix(S)
    simplex = max(combinations(S, r + 1), key=volume)
    inverse = matrix(QQ, [vector(p) - vector(simplex[0]) for p in simplex[1:]]).inverse()
    reach = min(max(column) - min(column) for column in points.columns())
    directions = (inverse * vector(y) for y in product(range(-reach, reach + 1), repeat=r))
    heights = (points * v for v in directions if v and v.denominator() == 1)
    return min(max(h) - min(h) for h in heights)


@pytest.mark.parametrize(("r", "reach", "rounds"), [(1, 9, 5), (2, 8, 40), (3, 3, 12), (4, 1, 10)])
def test_lattice_width_is_exact_and_survives_huge_shears(r, reach, rounds):
    rng = random.Random(r)
    for _ in range(rounds):
        S = random_points(rng, r, r + rng.randint(1, 5), reach)
        expected = width_by_exhaustion(S) if geometry.simplex_volume(S) else 0
        skewed = matrix(S).transpose()
        for _ in range(3 * (r - 1)):
            skewed.add_multiple_of_row(*rng.sample(range(r), 2), rng.randint(-(10**9), 10**9))
        skewed += matrix(ZZ, r, len(S), lambda i, j: 10**30 * i)
        for points in (S, skewed):
            least, direction = geometry.lattice_width(points)
            assert least == expected == geometry.width(points, direction)
            assert gcd(*direction) == 1


def test_lattice_width_with_a_dense_cluster_and_a_few_far_points():
    S = [*product(range(15), repeat=2), (10**12, 0), (0, 10**12)]
    assert geometry.lattice_width(S)[0] == 10**12


@pytest.mark.parametrize("r", [2, 4, 8, 12])
def test_lattice_width_of_circulant_simplices(r):
    entries = {0: 1, 1: r // 2, r: -(r // 2)}
    S = matrix(ZZ, r, r + 1, lambda i, j: entries.get((j - i) % (r + 1), 0))
    least, direction = geometry.lattice_width(S)
    assert least == geometry.width(S, direction) == r


def test_lattice_width_of_flat_sets():
    assert geometry.lattice_width([(1, 1), (7, 5), (-2, -1)]) == (0, vector([2, -3]))
    assert geometry.lattice_width([(3, 4, 5)])[0] == 0


@pytest.mark.parametrize(("delta", "r"), [(24, 2), (30, 3), (5000, 3), (9, 4)])
def test_slices_partition_the_columns(delta, r):
    A = constructions.best(delta, r)
    least, direction = geometry.lattice_width(A)
    layers = geometry.slices(A)
    assert max(layers) - min(layers) == least <= bounds.w_upper(delta, r)
    assert sorted(c for layer in layers.values() for c in to_columns(layer)) == sorted(
        to_columns(A)
    )
    assert all(set(direction * layer) == {height} for height, layer in layers.items())
    assert A.ncols() <= bounds.g_upper_slices(delta, r, width=least)


@pytest.mark.parametrize(
    "A",
    [
        constructions.best(24, 2),
        constructions.best(4, 3, "simple"),
        constructions.best(2, 4, "simple"),
        matrix([[7]]),
        matrix([[1, 0, 1], [0, 1, 1], [0, 0, 0]]),
        matrix([[10**9, 10**9 + 1, 10**9 + 2], [1, 1, 1]]),
    ],
)
def test_every_inequality_of_the_facet_system_is_a_facet(A):
    pytest.importorskip("sage.geometry.polyhedron.constructor")
    B, d = geometry.facet_system(A)
    assert B.base_ring() is d.base_ring() is ZZ
    assert modularity(B) == modularity(A)
    assert len(geometry.facet_polyhedron(A).inequalities()) == B.nrows() == 2 * A.ncols()


def test_forms_of_a_point_set():
    S = [(0, 0), (3, 0), (0, 2)]
    for points in (S, set(S), map(vector, S), [list(p) for p in S], matrix(S).transpose()):
        assert geometry.width(points, (1, QQ((-1, 2)))) == 4


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("lattice_width", ([],), "empty"),
        ("lattice_width", ([[1, 0, 1], [0, 1, 1]],), r"matrix\(S\)"),
        ("simplex_volume", ([(0, 0), (1,)],), "ragged"),
        ("simplex_volume", ([(0, QQ((1, 2)))],), "integer entries"),
        ("width", ([(0, 0)], (0, 0)), "non-zero vector of length 2"),
        ("width", ([(0, 0)], (1, 0, 0)), "non-zero vector of length 2"),
        ("slices", ([(0, 0), (1, 0), (0, 1)],), "column_matrix"),
        ("gv", (10**6, 2), "too large"),
        ("gv", (1, 15), r"gv\(1, 15\) needs too large a search in rank 16"),
        ("w", (5000, 2), "limit of 16384"),
        ("wv", (300, 6), "too large"),
        ("w", (0, 2), "delta must be at least 1"),
        ("symmetric_polytopes", (1, 10), "limit of 16384"),
        ("facet_system", ([[1, 0], [1, 0]],), "column 1 is zero"),
        ("facet_system", ([[1, 0, 2], [1, 1, 2]],), "columns 0 and 2 are parallel"),
    ],
)
def test_bad_input(name, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(geometry, name)(*arguments)


def test_square_nested_lists_could_be_rows_or_points():
    rows = [[1, 0, 4], [0, 1, 4], [0, 0, 9]]
    with pytest.raises(ValueError, match=r"pass matrix\(S\)"):
        geometry.width(rows, (0, 0, 1))
    assert geometry.width(matrix(rows), (0, 0, 1)) == 9
    assert geometry.width(list(map(tuple, rows)), (0, 0, 1)) == 5
