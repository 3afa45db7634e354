"""Pyramids, and their exact check, against a scan of all minors."""

import random
from itertools import combinations
from math import comb

import pytest
from brute_force import has_the_properties

from sage_gdelta import bounds, column_number, constructions, is_simple, modularity, tables
from sage_gdelta._base.matrices import from_columns, to_columns
from sage_gdelta._base.sage_imports import ZZ, matrix
from sage_gdelta._base.signs import up_to_sign
from sage_gdelta._maths import families, verification
from sage_gdelta._maths.minors import extreme_rank_minor
from sage_gdelta._maths.pyramids import with_apexes


def scanned(columns, r):
    minor = extreme_rank_minor(from_columns(up_to_sign(columns), r))
    return minor.size if len(minor.rows) == r else 0


def random_points(rng, low):
    while True:
        points = list({tuple(rng.choices(range(-1, 3), k=low)) for _ in range(low + 3)})
        if matrix(ZZ, [(1, *point) for point in points]).rank() > low:
            return points


@pytest.mark.parametrize("kind", ["simple", "any"])
@pytest.mark.parametrize("delta", [2, 3, 4, 8, 9, 12, 16, 20])
def test_each_recipe_has_its_size_and_modularity(delta, kind):
    for r in range(1, 8 if delta <= 3 else 6):
        for recipe in families.recipes(delta, r, kind):
            columns = list(recipe.columns())
            assert (len(set(columns)), scanned(columns, r)) == (recipe.size, delta)
            assert kind == "any" or is_simple(from_columns(columns, r))


@pytest.mark.parametrize("r", [6, 7, 12, 10**9])
def test_the_formulas(r):
    for delta, linear, constant in [(4, 9, -3), (8, 19, -11), (9, 19, -5), (16, 33, -9)]:
        assert bounds.lower(delta, r, "h") == r * r + linear * r + constant
    for k in (3, 5, 8, 10**6):
        assert bounds.lower(4 * k, r, "h") == bounds.h_lower(4 * k, r) + 2 * max(0, r - k - 1)


def test_the_recipes_attain_all_stored_h_but_one_and_the_root_systems():
    exact = [e for e in tables.entries("h") if e.is_exact]
    assert [str(e) for e in exact if bounds.lower(e.delta, e.r, "h") != e] == ["h(12, 6) = 187"]
    for question in [(2, 3), (2, 5), (3, 6), (3, 7)]:
        assert bounds.lower(*question, "s") == tables.lookup(*question, "s")


@pytest.mark.parametrize("kind", ["simple", "any"])
@pytest.mark.parametrize("question", [(8, 12), (9, 40), (4000, 10), (3, 7), (5, 40)])
def test_a_result_in_a_high_rank_is_checked_by_its_structure(question, kind, monkeypatch):
    search = verification.largest_of_rank_size

    def in_a_low_rank(A, goal):
        assert A.nrows() < question[1]
        return search(A, goal)

    monkeypatch.setattr(verification, "largest_of_rank_size", in_a_low_rank)
    assert column_number(*question, kind, time_limit=0).lower == bounds.lower(*question, kind)


def test_the_structural_check_agrees_with_a_scan():
    rng, recognised = random.Random(0), 0
    for _ in range(600):
        low, apexes = rng.randint(1, 3), rng.randint(1, 3)
        r, points = low + apexes, random_points(rng, low)
        pairs = rng.sample(list(combinations(points, 2)), rng.randint(0, comb(len(points), 2)))
        base = [tuple(x - y for x, y in zip(p, q)) for p, q in pairs]
        columns = [list(column) for column in with_apexes(base, points, r)]
        for _ in range(rng.choice([0, 0, 1, 2])):
            if rng.random() < 0.3:
                columns.pop(rng.randrange(len(columns)))
            elif columns:
                rng.choice(columns)[rng.randrange(r)] += rng.choice([-2, -1, 1, 2])
        half = up_to_sign(list(map(tuple, columns)))
        true = scanned(half, r)
        for delta in {1, true - 1, true, true + 1, *rng.choices(range(1, true + 2), k=3)}:
            if delta > 0 and verification._is_pyramid(half, delta, r):
                assert delta == true
                recognised += 1
    assert recognised > 100


@pytest.mark.parametrize("low", [1, 2, 3])
def test_pyramid(low):
    rng = random.Random(low)
    for _ in range(10):
        points = random_points(rng, low)
        Q = from_columns(points, low)
        differences = {tuple(x - y for x, y in zip(p, q)) for p in points for q in points}
        delta = scanned(differences, low)
        for apexes in range(3):
            A, B = (constructions.pyramid(Q, low + apexes, kind) for kind in "hs")
            assert A.ncols() == len(differences) + apexes * (2 * len(points) + apexes - 1)
            assert modularity(A) == modularity(B) == delta and is_simple(B)
            lines = {matrix(v).rref().rows()[0] for v in A.columns() if v}
            assert B.ncols() == len(lines)


@pytest.mark.parametrize("kind", ["simple", "any"])
def test_raise_rank(kind):
    for delta in (1, 2, 5):
        raised = constructions.raise_rank(constructions.clique_extension(delta, 3, kind), 12, kind)
        assert raised.ncols() == constructions.clique_extension(delta, 12, kind).ncols()
    # The points need not have their differences among the columns.
    A = matrix(ZZ, [[2, 0, 2], [0, 1, 1]])
    for r in (2, 3):
        B = constructions.raise_rank(A, r, kind)
        assert has_the_properties(B, 2, r, kind) and B[:2, :3] == A and B[2:, :3] == 0
        assert len(up_to_sign(to_columns(B))) == 3 + 4 * (r - 2)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("pyramid", ([[0, 1, 0]], 3), "distinct, but columns 0 and 2 are equal"),
        ("pyramid", ([[0, 1, 2], [1, 2, 3]], 3), "no common hyperplane"),
        ("pyramid", ([[0, 0], [1, 0], [0, 1]], 3), "are the columns"),
        ("pyramid", ([], 3), "no common hyperplane"),
        ("pyramid", ([[0, 1, 0], [0, 0, 1]], 1), "at least 2"),
        ("pyramid", ([[0, 1]], 3, "g"), "kind"),
        ("pyramid", ([[0, 1]], 10**9), "too large"),
        ("raise_rank", ([[1, 2]], 10**9), "too large"),
        ("raise_rank", ([[1, 2]], 3, "s"), "columns 0 and 1 are parallel"),
        ("raise_rank", ([[1, 2], [2, 4]], 3), "full row rank"),
        ("raise_rank", ([[1, 0], [0, 1]], 1), "at least 2"),
    ],
)
def test_bad_input(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(constructions, function)(*arguments)
