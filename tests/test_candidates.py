"""The candidate columns and their hypergraph, against the definitions."""

from itertools import combinations, product

import pytest

from sage_gdelta import (
    candidate_columns,
    compatibility_hypergraph,
    is_delta_modular,
    is_generic,
    is_simple,
    max_hyperclique,
    modular_solutions,
)
from sage_gdelta._base.arguments import KINDS
from sage_gdelta._base.sage_imports import ZZ, matrix, vector

BASES = [
    [[1, 0], [0, 1]],
    [[1, 2], [0, 7]],
    [[2, 0], [0, 4]],
    [[1, 3], [3, -1]],
    [[1, 0, 1], [0, 1, 2], [0, 0, 3]],
    [[1, 0, 0], [0, 2, 0], [0, 0, 2]],
]


def is_allowed(A, columns, kind):
    delta = abs(A.det())
    D = A.augment(A * matrix(columns).T / delta)
    if kind == "any":
        up_to_sign = {max(tuple(v), tuple(-v)) for v in D.columns() if v}
        return len(up_to_sign) == D.ncols() and is_delta_modular(D, delta)
    return (is_generic if kind == "generic" else is_simple)(D) and is_delta_modular(D, delta)


def solutions_in(A, entries):
    vectors = (vector(ZZ, x) for x in product(entries, repeat=A.nrows()))
    return [x for x in vectors if not any(entry % A.det() for entry in A * x)]


@pytest.mark.parametrize("rows", [*BASES, [[-6]]])
def test_modular_solutions(rows):
    A = matrix(rows)
    assert modular_solutions(rows) == solutions_in(A, range(abs(A.det())))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rows", BASES)
def test_candidate_columns(rows, kind):
    A = matrix(rows)
    delta = abs(A.det())
    box = solutions_in(A, range(-delta - 1, delta + 2))
    expected = [c for c in box if tuple(c) > tuple(-c) and is_allowed(A, [c], kind)]
    assert candidate_columns(A, kind, keep_multiples=True) == expected
    if kind == "generic":
        assert len(expected) == 2 ** (A.nrows() - 1) * delta
    assert len(expected) <= 3 ** (A.nrows() - 1) * (delta + 1)
    multiples = {tuple(m * c) for c in expected for m in range(2, delta + 1) if kind != "any"}
    assert candidate_columns(A, kind) == [c for c in expected if tuple(c) not in multiples]


@pytest.mark.parametrize(
    ("rows", "kind"),
    [
        *product(BASES[:5], KINDS),
        ([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1], [0, 0, 0, 2]], "generic"),
    ],
)
def test_edges_are_the_allowed_sets(rows, kind):
    A = matrix(rows)
    X = candidate_columns(A, kind, keep_multiples=True)
    H = compatibility_hypergraph(A, kind, keep_multiples=True)
    edges = H.edge_iterator(labels=False) if A.nrows() == 2 else H.blocks()
    sets = (e for size in range(2, A.nrows() + 1) for e in combinations(X, size))
    assert set(map(frozenset, edges)) == {frozenset(e) for e in sets if is_allowed(A, e, kind)}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rows", BASES)
def test_dropping_multiples_keeps_the_clique_number(rows, kind):
    C = max_hyperclique(compatibility_hypergraph(rows, kind))
    assert is_allowed(matrix(rows), C, kind)
    assert len(C) == len(max_hyperclique(compatibility_hypergraph(rows, kind, keep_multiples=True)))


def test_the_hypergraph_knows_a_rank_that_no_edge_has():
    A = matrix([[1, 0, 0, 2], [0, 1, 0, 1], [0, 0, 1, 0], [0, 0, 0, 5]])
    H = compatibility_hypergraph(A)
    assert is_allowed(A, max_hyperclique(H), "generic")
    assert not is_allowed(A, max_hyperclique(H.blocks()), "generic")


@pytest.mark.parametrize(
    ("A", "kind", "message"),
    [
        ([[1, 2, 3]], "generic", "square"),
        ([[1, 2], [2, 4]], "generic", "determinant"),
        ([[3]], "generic", "at least 2"),
        ([[1, 0], [0, 1]], "other", "kind"),
        ([[1, 0], [0, 10**9]], "generic", "limit"),
        (matrix.identity(ZZ, 40), "any", "limit"),
    ],
)
def test_bad_input(A, kind, message):
    for function in (candidate_columns, compatibility_hypergraph):
        with pytest.raises(ValueError, match=message):
            function(A, kind)
