import random
from itertools import combinations

import pytest

from sage_gdelta import codes, constructions
from sage_gdelta._base.sage_imports import matrix


def field(q):
    return codes.reed_solomon_matrix(q, 1).base_ring()


@pytest.mark.parametrize("q", [2, 3, 4, 7, 9, 31])
def test_is_mds_agrees_with_the_ranks_of_all_column_sets(q):
    rng, elements, answers = random.Random(q), list(field(q)), set()
    for _ in range(120):
        rows, n = rng.randint(1, 5), rng.randint(1, 8)
        M = matrix(field(q), rows, n, rng.choices(elements, k=rows * n))
        k = M.rank()
        dependent = [c for c in combinations(range(n), k) if M.matrix_from_columns(c).rank() < k]
        answer, columns = codes.is_mds(M, certificate=True)
        assert answer is codes.is_mds(M) is (not dependent)
        assert columns in (dependent or [None])
        answers.add(answer)
    assert answers == {True, False}


@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 8, 9, 11])
def test_reed_solomon_codes_are_mds(q):
    for r in range(1, q + 1):
        C = codes.reed_solomon_code(q, r)
        assert (C.length(), C.dimension(), codes.is_mds(C)) == (q + 1, r, True)
        if r >= 2 and C.base_ring().is_prime_field():
            assert codes.check_ball_bound(C) == (q, r, q + 1, q + 1, True, True)


def test_one_changed_column_is_found_wherever_it_stands():
    for r in (3, 4, 9):
        for j in range(12):
            M = matrix(codes.reed_solomon_matrix(11, r).columns()).transpose()
            M[:, j] = sum(M.column((j + step) % 12) for step in range(1, r))
            answer, columns = codes.is_mds(M, certificate=True)
            assert not answer
            assert M.matrix_from_columns(columns).rank() < len(columns) == r


@pytest.mark.parametrize("r", [2, 3, 5])
def test_generic_matrices_reduce_to_mds_codes(r):
    for delta in range(1, 26):
        A = constructions.best(delta, r)
        report = codes.check_ball_bound(A)
        assert report.p == next(p for p in (2, 3, 5, 7, 11, 13, 17, 19, 23, 29) if p > delta)
        assert (report.rank, report.length, report.holds) == (r, A.ncols(), True)
        assert codes.check_ball_bound(codes.linear_code(A)) == report


def test_a_large_prime():
    A = constructions.basis_and_diagonal(10**10, 2)
    assert codes.check_ball_bound(A).p == 10**10 + 19


def test_bad_input():
    with pytest.raises(TypeError, match="reduce_mod_prime"):
        codes.is_mds([[1, 0], [0, 1]])
    with pytest.raises(ValueError, match="p must be a prime"):
        codes.reduce_mod_prime([[1]], p=4)
    with pytest.raises(ValueError, match="vanishes modulo p"):
        codes.linear_code([[2, 4]], p=2)
    with pytest.raises(ValueError, match="prime field"):
        codes.check_ball_bound(codes.reed_solomon_code(4, 2))
    with pytest.raises(ValueError, match="rank of at least 2"):
        codes.check_ball_bound([[1, 2, 3]])
    with pytest.raises(ValueError, match="prime power"):
        codes.reed_solomon_matrix(6, 2)
    with pytest.raises(ValueError, match="at most q"):
        codes.reed_solomon_matrix(5, 6)
