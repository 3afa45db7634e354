"""The warning for a matrix whose rows may be the points."""

import warnings

import pytest

from sage_gdelta import (
    automorphism_group,
    canonical_form,
    codes,
    geometry,
    is_equivalent,
    is_generic,
    is_simple,
    largest_minor,
    modularity,
)
from sage_gdelta._base.sage_imports import ZZ, matrix

TALL = matrix(ZZ, [[1, 0], [0, 1], [1, 2]])
ABOUT_COLUMNS = [
    automorphism_group,
    canonical_form,
    lambda A: is_equivalent(A, A),
    is_simple,
    codes.check_ball_bound,
    codes.linear_code,
    lambda A: codes.is_mds(codes.reduce_mod_prime(A)),
    geometry.facet_polyhedron,
    geometry.facet_system,
    geometry.is_in_general_position,
    geometry.lattice_width,
    geometry.simplex_volume,
    geometry.slices,
    lambda A: geometry.width(A, [1] * A.nrows()),
]


def warnings_of(function, matrices, action="always"):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter(action, UserWarning)
        for A in matrices:
            function(A)
    return [each for each in caught if each.category is UserWarning]


@pytest.mark.parametrize("function", ABOUT_COLUMNS, ids=range(len(ABOUT_COLUMNS)))
def test_a_question_about_columns_warns_once(function):
    assert warnings_of(function, [TALL.transpose(), TALL[:2]]) == []
    (warning,) = warnings_of(function, [TALL])
    assert "transpose=True" in str(warning.message)
    assert warning.filename == __file__
    assert len(warnings_of(function, [TALL, TALL.stack(TALL), 2 * TALL], "default")) == 1


@pytest.mark.parametrize("function", [modularity, largest_minor, is_generic])
def test_other_questions_do_not(function):
    assert warnings_of(function, [TALL]) == []


def test_the_answer_stays_that_for_the_columns():
    assert geometry.lattice_width(TALL)[0] == 0
    assert geometry.lattice_width(TALL.transpose())[0] == 1
    assert warnings_of(geometry.lattice_width, [list(map(tuple, TALL))]) == []
