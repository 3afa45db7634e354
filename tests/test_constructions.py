import random
from itertools import combinations

import pytest

from sage_gdelta import bounds, constructions, is_generic, is_simple, modularity
from sage_gdelta._base.matrices import from_columns, to_columns
from sage_gdelta._base.sage_imports import ZZ, Integer, matrix, vector
from sage_gdelta._maths import families

KINDS = ("generic", "simple", "any")


def check(A, delta, r, size, kind="generic"):
    assert A.base_ring() is ZZ
    assert A.is_immutable()
    assert (A.nrows(), A.rank(), A.ncols(), len(set(to_columns(A)))) == (r, r, size, size)
    assert modularity(A) == delta
    assert kind == "any" or {"generic": is_generic, "simple": is_simple}[kind](A)


def test_families_of_rank_two():
    for delta in range(1, 200):
        check(constructions.delta_plus_two(delta), delta, 2, delta + 2)
    for delta in range(3, 200, 2):
        check(constructions.delta_plus_three(delta), delta, 2, delta + 3)
    for delta in range(8, 400, 6):
        check(constructions.delta_plus_four(delta), delta, 2, delta + 4)


@pytest.mark.parametrize("s", range(17))
def test_nu_is_as_large_as_it_can_be(s):
    delta, nu = 30 * s + 24, constructions.nu(s)
    check(constructions.family_24_mod_30(delta), delta, 2, delta + 2 + nu // 2)
    longer = constructions.interval_matrix(*families.intervals_24_mod_30(s, nu + 2))
    assert modularity(longer) > delta


def test_the_family_24_mod_30_ends_where_it_is_refused():
    A = constructions.interval_matrix(*families.intervals_24_mod_30(17, 0))
    assert modularity(A) > 30 * 17 + 24


def test_tight_families_are_where_the_three_matrices_meet_balls_bound():
    for delta in range(2, 1000):
        excess = bounds.g_upper_ball(delta, 2) - delta
        expected = {2: "F1", 3: "F2", 4: "F3" if delta % 3 == 2 else None}.get(excess)
        assert constructions.tight_family(delta) == expected
    assert constructions.tight_family(1) is None


def test_interval_matrix():
    A = constructions.interval_matrix(vector([-1, 2, -3]), (0, 2, 3))
    assert to_columns(A) == [(0, 1), (1, -1), (1, 0), (3, -2), (3, -1), (3, 1), (3, 2)]
    assert constructions.interval_matrix(Integer(0), 2) == matrix([[0, 1, 1, 1], [1, 0, 1, 2]])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("r", range(1, 5))
def test_best_attains_the_lower_bound(r, kind):
    for delta in range(1, 9):
        check(constructions.best(delta, r, kind), delta, r, bounds.lower(delta, r, kind), kind)


@pytest.mark.parametrize("r", [3, 4, 5, 6, 7, 10, 25])
def test_every_generic_recipe_is_what_it_claims(r):
    huge = [10**5] if r < 5 else [10**6, 10**8 + 1] if r < 10 else [10**6 + 3]
    for delta in [*range(1, 62), 360, 2520, 9973, *huge]:
        for recipe in families.recipes(delta, r, "generic"):
            check(from_columns(list(recipe.columns()), r), delta, r, recipe.size)


@pytest.mark.parametrize(
    ("r", "deltas"),
    [
        (2, range(1, 400)),
        (3, range(100, 6000, 23)),
        (4, range(3000, 200000, 1999)),
        (5, range(10**5, 10**7, 299993)),
        (6, range(10**7, 10**9, 10**8 + 7)),
    ],
)
def test_fitted_moment_curve_is_exactly_modular(r, deltas):
    recipes = [(delta, families.fitted_moment_curve(delta, r)) for delta in deltas]
    assert sum(recipe is not None for _, recipe in recipes) > len(deltas) / 2
    for delta, recipe in recipes:
        if recipe is None:
            with pytest.raises(ValueError, match="too small"):
                constructions.fitted_moment_curve(delta, r)
        else:
            check(constructions.fitted_moment_curve(delta, r), delta, r, recipe.size)


@pytest.mark.parametrize("p", [2, 3, 5, 7, 11, 13])
def test_moment_curve(p):
    for r in range(2, min(p, 7) + 1):
        delta = constructions.moment_curve_modularity(p, r)
        check(constructions.moment_curve(p, r), delta, r, p)
        assert delta <= constructions.moment_curve_bound(p, r)
        factor, rest = divmod(constructions.moment_curve_bound(p, r), (p - 1) ** (r - 1))
        assert rest == 0
        assert (factor - 1) ** 2 < (r - 1) ** (r - 1) <= factor**2


@pytest.mark.parametrize("kind", KINDS)
def test_scaling(kind):
    A = constructions.best(4, 3, kind)
    for k in range(1, 5):
        check(constructions.scale(A, k), 4 * k, 3, A.ncols(), kind)


def test_dual_has_the_complementary_minors():
    rng = random.Random(1)
    for _ in range(150):
        r = rng.randint(1, 4)
        n, reach = r + rng.randint(1, 3), rng.choice([1, 4, 10**12])
        A = matrix(ZZ, r, n, [rng.randint(-reach, reach) for _ in range(r * n)])
        A[0] *= rng.randint(1, 3)
        if A.rank() < r:
            continue
        B = constructions.dual(A)
        assert (A * B.transpose()).is_zero()
        assert B.hermite_form() == B
        for chosen in combinations(range(n), r):
            others = [j for j in range(n) if j not in chosen]
            assert abs(A[:, list(chosen)].det()) == abs(B[:, others].det())


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("basis_and_diagonal", (1, 1), "coincide"),
        ("best", (5, 2, "x"), "kind must be one of"),
        ("best", (10**12, 2), "too large"),
        ("best", (2, 10**6), "too large"),
        ("clique_extension", (2, 3, "generic"), "kind must be one of"),
        ("delta_plus_two", (0,), "at least 1"),
        ("delta_plus_three", (1,), "at least 3"),
        ("delta_plus_three", (4,), "odd"),
        ("delta_plus_four", (2,), "at least 8"),
        ("delta_plus_four", (11,), "even"),
        ("dual", ([[1, 0], [0, 1]],), "more columns"),
        ("dual", ([[1, 2, 3], [2, 4, 6]],), "full row rank"),
        ("family_24_mod_30", (25,), "30s"),
        ("family_24_mod_30", (534,), "30s"),
        ("interval_matrix", ([0, 1], [2]), "same positive length"),
        ("interval_matrix", ([0, 3], [2, 1]), "must not exceed"),
        ("moment_curve", (9, 3), "prime"),
        ("moment_curve", (3, 4), "at least r"),
        ("nu", (17,), "at most 16"),
        ("scale", ([[1, 1], [0, 0]], 2), "full row rank"),
        ("scale", ([[1, 1]], 0), "k must be at least 1"),
    ],
)
def test_refuses_parameters_for_which_it_fails(name, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(constructions, name)(*arguments)
