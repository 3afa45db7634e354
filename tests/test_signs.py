"""The conversion of h to and from "up to sign"."""

import pytest

from sage_gdelta._base.signs import fold, folded_size, unfold, unfolded_size

SQUARE = [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]


def test_h_is_folded():
    half = fold(SQUARE, "any")
    assert sorted(half) == [(0, 1), (1, -1), (1, 0), (1, 1)]
    assert sorted(unfold(half, "any")) == SQUARE
    assert (folded_size(9, "any"), unfolded_size(4, "any")) == (4, 9)


def test_an_even_upper_bound_on_h_is_rounded_down():
    assert [folded_size(size, "any") for size in (107, 108, 109)] == [53, 53, 54]


@pytest.mark.parametrize("kind", ["generic", "simple"])
def test_g_and_s_are_left_alone(kind):
    columns = [(-1, 0), (0, 1), (1, -1)]
    assert fold(columns, kind) == unfold(columns, kind) == columns
    assert folded_size(8, kind) == unfolded_size(8, kind) == 8
