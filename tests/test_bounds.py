from functools import cache
from math import comb, factorial

import pytest

from sage_gdelta import bounds, geometry
from sage_gdelta._base.sage_imports import Integer
from sage_gdelta._solving.algorithm_1 import paper_search

KINDS = ("generic", "simple", "any")
SMALL = [(delta, 2) for delta in range(1, 9)] + [(1, 3), (2, 3), (3, 3), (1, 4)]
SEARCHED = [(delta, r, kind) for delta, r in SMALL for kind in KINDS]
SEARCHED += [(4, 3, "generic"), (5, 3, "generic"), (2, 4, "generic"), (3, 4, "generic")]
OF_DELTA_AND_R = [getattr(bounds, name) for name in bounds.__all__]


@cache
def searched(delta, r, kind):
    """Algorithm 1 uses no bound, so it can judge them."""
    *_, A = paper_search(delta, r, kind)
    return 2 * A.ncols() + 1 if kind == "any" else A.ncols()


@pytest.mark.parametrize(("delta", "r", "kind"), SEARCHED)
def test_every_line_of_the_summary_holds_for_the_searched_value(delta, r, kind):
    value = searched(delta, r, kind)
    for relation, bound, function, _ in bounds.summary(delta, r, kind):
        assert {"<=": value <= bound, ">=": value >= bound, "=": value == bound}[relation], function


@pytest.mark.parametrize("kind", KINDS)
def test_lower_and_upper_are_the_best_of_the_summary(kind):
    for delta in [*range(1, 40), 384, 10**6, 10**10, 10**11, 10**12, 10**40]:
        for r in [*range(1, 9), 30, 1000]:
            summary = bounds.summary(delta, r, kind)
            lower, upper = bounds.lower(delta, r, kind), bounds.upper(delta, r, kind)
            assert (summary.lower, summary.upper) == (lower, upper)
            assert type(lower) is type(upper) is Integer
            assert lower <= upper
            if r > 1 and kind != "simple":
                assert str(upper) in bounds._upper_with_reason(delta, r, kind)[1]


def test_values_that_follow_from_theorems():
    def value(*parameters):
        assert bounds.lower(*parameters) == bounds.upper(*parameters)
        return bounds.lower(*parameters)

    for n in range(2, 30):
        assert [value(n, 1, kind) for kind in KINDS] == [2 * n, 1, 2 * n + 1]
        assert [value(1, n, kind) for kind in KINDS] == [n + 1, comb(n + 1, 2), n * n + n + 1]
        assert value(n, 2 * n - 1) == bounds.g_large_rank(n, 2 * n - 1) == 2 * n
        assert value(n, 2, "any") == 4 * n + 3


def test_formulas():
    assert bounds.g_upper_ball(113, 5) == 128
    assert bounds.g_upper_ball(113, 200) == 201
    assert bounds.g_upper_elementary(113, 5) == 131
    assert bounds.g_upper_bertrand(113, 225) == 226
    assert bounds.g_upper_quadratic(10, 5) == 105
    assert bounds.g_upper_candidates(10, 5) == 165
    assert bounds.h_lower(10, 5) == 121
    assert bounds.h_upper_quadratic(10, 5) == 3001
    assert bounds.h_upper_linear(10, 5) == 2430
    assert bounds.s_upper_asymptotic(10, 5) == 4 * 10**9 + 15


@pytest.mark.parametrize("r", [3, 4, 7, 50])
def test_roots_are_rounded_down_exactly(r):
    for delta in [1, 2, 1000, *(base**r + step for base in (7, 10**9) for step in (-1, 0, 1))]:
        for bound, power in [
            (bounds.g_upper_sublinear(delta, r), (130 * r**3) ** r * delta**2),
            (bounds.w_upper(delta, r), (3 * r) ** r * delta),
            (bounds.wv_upper(delta, r), (6 * r) ** r * delta),
        ]:
            assert bound**r <= power < (bound + 1) ** r


@pytest.mark.parametrize("r", [2, 3, 4, 5, 8, 30])
def test_the_bound_by_hyperplanes_takes_the_best_width(r):
    for delta in [*range(1, 60), 90, 999, 1000, *([10**5, 10**6 + 3] if r > 2 else [])]:
        bound = bounds.g_upper_hyperplanes(delta, r)
        # The bound at a width L exceeds (r - 1) L, so no larger width can be better.
        points = {L: -(-(L**r) // (factorial(r) * delta)) for L in range(1, bound // (r - 1) + 2)}
        assert bound == min((r - 1) * L * (N - 1) // (N - L) for L, N in points.items() if N > L)
        assert r == 2 or bound < bounds.g_upper_sublinear(delta, r)


def test_bounds_from_hyperplanes_and_lower_ranks():
    assert [bounds.upper(10**k, 3) for k in (3, 6, 12)] == [401, 12_726, 12_727_920]
    assert [bounds.upper(*each) for each in [(90, 4), (1000, 4), (1000, 5)]] == [80, 182, 138]
    assert (bounds.upper(120, 2), bounds.upper(113, 3)) == (126, 120)
    # g(1000, 5) <= 138 < 134 + 5, so the dual of 139 columns in rank 134 cannot exist.
    assert bounds.upper(1000, 134) <= 138
    assert "dual" in bounds._upper_with_reason(1000, 134, "generic")[1]
    assert "Contracting" in bounds._upper_with_reason(1000, 20, "generic")[1]


@pytest.mark.parametrize("delta", [2, 30, 113, 1000, 10**6, 10**12])
def test_upper_is_closed_under_duality_and_contraction(delta):
    upper = {r: bounds.upper(delta, r) for r in [*range(2, 60), 200, 1000, 5000]}
    for r in upper:
        for low in range(2, min(r, 60)):
            assert upper[r] <= upper[low] + r - low
            assert upper[r] < r + low or upper[low] >= r + low


@pytest.mark.parametrize(("delta", "r"), [(1, 2), (3, 2), (7, 2), (2, 3), (4, 3)])
def test_slice_bound_is_the_largest_sum_over_all_windows(delta, r):
    def points_at(height):
        volume = delta // max(1, abs(height))
        return gv(volume, r - 1) if volume else r - 1

    gv = cache(geometry.gv)
    for width in range(12):
        sums = [sum(map(points_at, range(a, a + width + 1))) for a in range(-25, 15)]
        assert bounds.g_upper_slices(delta, r, width=width, gv=gv) == max(sums)
        assert bounds.g_upper_slices(delta, r, width=width) >= max(sums)
    assert bounds.g_upper_slices(delta, r) >= searched(delta, r, "generic")


@pytest.mark.parametrize(
    ("bound", "delta", "r", "message"),
    [
        (bounds.g_upper_ball, 5, 1, "r must be at least 2"),
        (bounds.g_upper_elementary, 5, 1, "r must be at least 2"),
        (bounds.g_upper_quadratic, 1, 1, "r must be at least 2"),
        (bounds.g_upper_candidates, 5, 1, "r must be at least 2"),
        (bounds.g_upper_slices, 5, 1, "r must be at least 2"),
        (bounds.g_large_rank, 1, 1, "r must be at least 2"),
        (bounds.g_upper_sublinear, 5, 2, "r must be at least 3"),
        (bounds.g_upper_bertrand, 2, 4, "needs r <= 2 delta - 1"),
        (bounds.g_upper_bertrand, 1, 2, "needs r <= 2 delta - 1"),
        (bounds.g_large_rank, 5, 8, "needs r >= 2 delta - 1"),
        (bounds.h_upper_linear, 5, 10**9, "r is too large"),
        (bounds.g_upper_hyperplanes, 5, 1, "r must be at least 2"),
        (bounds.g_upper_hyperplanes, 5, 10**9, "r is too large"),
        (bounds.g_upper_slices, 10**30, 3, "terms"),
    ],
)
def test_refuses_where_it_is_not_proven_or_does_not_fit(bound, delta, r, message):
    with pytest.raises(ValueError, match=message):
        bound(delta, r)


@pytest.mark.parametrize("bound", OF_DELTA_AND_R)
def test_bad_arguments_are_named(bound):
    with pytest.raises(ValueError, match="delta must be at least 1"):
        bound(0, 3)
    with pytest.raises(TypeError, match="r must be an integer"):
        bound(3, 3.0)


def test_huge_ranks_need_no_huge_power():
    assert bounds.upper(10**12, 10**13) == bounds.lower(10**12, 10**13) == 10**13 + 1
    assert bounds.upper(3, 10**9, "any") == bounds.h_upper_quadratic(3, 10**9)


def test_summary_prints_and_typesets():
    summary = bounds.summary(10**12, 1000, "any")
    assert "1.322...e489" in repr(summary)
    assert "asymptotic" not in repr(bounds.summary(2, 1000, "simple"))
    assert repr(bounds.summary(5, 2)).startswith("g(5, 2) = 8\n")
    latex = summary._latex_()
    assert latex.count("{") == latex.count("}")
    assert r"h\_upper\_linear" in latex
    assert latex in summary._repr_latex_()
