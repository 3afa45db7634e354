"""The bound for nearly unimodular matrices, against the scan and on graphs beyond it."""

import math
import random
import sys

import pytest
from test_largest_minor import (  # noqa: F401
    always_search,
    assignment,
    needs_cmr,
    network,
    size_of,
    ticking_clock,
    without_cmr,
)

from sage_gdelta import is_totally_delta_submodular, largest_minor, modularity, total_modularity
from sage_gdelta._base.deadline import NO_DEADLINE
from sage_gdelta._base.sage_imports import QQ, ZZ, matrix
from sage_gdelta._maths.largest_minor.nearly_unimodular import NearlyUnimodular
from sage_gdelta._maths.largest_minor.sparse import indices, nonzero_entries
from sage_gdelta._maths.largest_minor.unimodularity import quick_test
from sage_gdelta._maths.minors import extreme_minor


def incidence(edges, sign=1):
    entries = {
        (vertex, j): entry for j, edge in enumerate(edges) for vertex, entry in zip(edge, (1, sign))
    }
    return matrix(ZZ, 1 + max(map(max, edges)), len(edges), entries, sparse=True)


def with_identity(A):
    return A.dense_matrix().augment(matrix.identity(A.nrows()))


def grid(n):
    across = [(v, v + 1) for v in range(n * n) if (v + 1) % n]
    return across + [(v, v + n) for v in range(n * n - n)]


def signed_graph(rng):
    A = matrix(QQ, 7, 10)
    for j in range(10):
        for i in rng.sample(range(7), rng.choice([0, 1, 2, 2, 2, 2])):
            A[i, j] = rng.choice([1, -1])
    return A


def network_matrix(rng, height, width):
    return network(rng, height, height + width).echelon_form()[:, height:]


def damaged_network(rng):
    A = matrix(QQ, network_matrix(rng, 7, 9).rows())
    for _ in range(rng.randint(0, 3)):
        A[rng.randrange(7), rng.randrange(9)] = rng.choice([0, 1, -1, 1, -1, 2, QQ((3, 2))])
    return A


def with_combinations(rng):
    A = network_matrix(rng, 6, 8)
    A = A.augment(A * matrix(QQ, 8, 1, rng.choices([0, 0, 1, -1], k=8)))
    return A.stack(matrix(QQ, 1, 6, rng.choices([0, 0, 1, QQ((1, 2))], k=6)) * A)


FAMILIES = [signed_graph, damaged_network, with_combinations]


@pytest.mark.parametrize("rounds", [40, pytest.param(1500, marks=pytest.mark.slow)])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_bound_and_the_quick_test_agree_with_the_scan(family, rounds):
    rng, tight = random.Random(1), 0
    for _ in range(rounds):
        A = family(rng)
        A = rng.choice([A, A.transpose()])
        largest = extreme_minor(A).size
        violator = quick_test(nonzero_entries(A), A.nrows())
        if violator:
            assert size_of(A, *indices(violator, A.nrows())) not in (0, 1)
        assert violator != set() or largest == 1
        structure = NearlyUnimodular(A, lambda _: None, NO_DEADLINE)
        for steps in structure.attempts():
            list(steps)
        assert structure.upper >= largest
        tight += structure.upper == largest
    assert tight > rounds // 20


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ([(v, (v + 1) % 51) for v in range(51)], 2),
        ([*grid(6), (14, 21)], 2),
        ([*grid(10), (14, 25), (66, 77)], 4),
        ([*grid(10), (0, 90 + 1), (8, 99)], 4),
        ([*grid(10), (44, 55), (44, 33)], 2),
        ([(u, v) for u in range(50) for v in range(50, 100)] + [(0, 1), (50, 51)], 4),
    ],
)
def test_graphs_with_few_odd_cycles(edges, expected, without_cmr):  # noqa: F811
    G = incidence(edges)
    for A in G, G.transpose():
        found = largest_minor(A, total=True)
        assert found.value == size_of(A, found.rows, found.columns) == expected
    assert total_modularity(G) == modularity(with_identity(G)) == expected
    assert str(found) == f"total modularity = {expected}"
    assert is_totally_delta_submodular(G, expected)
    assert not is_totally_delta_submodular(G, expected - 1)


def test_odd_cycles_that_must_cross_get_a_short_range(ticking_clock):  # noqa: F811
    # Each joins opposite corners of a plane grid, so they meet, though at no fixed vertex.
    found = largest_minor(incidence([*grid(9), (0, 80), (8, 72)]), total=True, time_limit=300)
    assert (found.lower, found.upper) == (2, 4)


@needs_cmr
def test_a_network_matrix_with_the_sum_of_two_columns():
    A = network_matrix(random.Random(2), 30, 90)
    sums = (A.augment(A[:, j] + A[:, j + 1]) for j in range(89))
    B = next(B for B in sums if B.height() == 2)
    assert total_modularity(B) == total_modularity(B.transpose()) == 2


@pytest.mark.parametrize("has_scipy", [True, False])
def test_a_side_constraint(has_scipy, monkeypatch):
    if has_scipy:
        pytest.importorskip("scipy.optimize")
    else:
        monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    A = assignment(6)
    A = A.stack(2 * A[0, :] + A[1, :])
    structure = NearlyUnimodular(A, lambda _: None, NO_DEADLINE)
    list(structure.attempts()[1])
    assert structure.upper == (3 if has_scipy else 18) < math.inf
