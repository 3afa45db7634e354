"""The lists of maximal matrices and of symmetric polytopes."""

import pickle
from unittest import mock

import pytest
from brute_force import matrices_up_to_sign
from root_units import classes, search

from sage_gdelta import (
    IncompleteSearchError,
    addable_columns,
    canonical_form,
    extremal_matrices,
    maximal_matrices,
    modularity,
)
from sage_gdelta._base.arguments import KINDS
from sage_gdelta._base.matrices import from_columns, to_columns
from sage_gdelta._base.signs import fold, negative
from sage_gdelta._kernel.hyperclique_search import PATHS
from sage_gdelta._maths.canonical import canonical_key
from sage_gdelta._search.plain_data import Outcome
from sage_gdelta._search.run import Run
from sage_gdelta._solving import listing
from sage_gdelta.geometry import symmetric_polytopes


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("kind", "r", "last_delta"),
    [
        *[("generic", 2, 7), ("generic", 3, 4), ("generic", 4, 2), ("simple", 2, 5)],
        *[("simple", 3, 2), ("any", 2, 4), ("any", 3, 2), slow("generic", 3, 6), slow("any", 3, 3)],
    ],
)
def test_maximal_matrices_agree_with_brute_force(kind, r, last_delta):
    for delta in range(1, last_delta + 1):
        everything = matrices_up_to_sign(delta, r, kind)
        expected = {canonical_key(A) for A, is_maximal in everything if is_maximal}
        listed = [tuple(fold(to_columns(A), kind)) for A in maximal_matrices(delta, r, kind)]
        assert sorted(map(canonical_key, listed)) == sorted(expected)


@pytest.mark.parametrize(("delta", "r"), [(1, 2), (2, 2), (3, 2), (4, 2), (1, 3), slow(2, 3)])
def test_polytopes_agree_with_brute_force(delta, r):
    polyhedron = pytest.importorskip("sage.geometry.polyhedron.constructor").Polyhedron
    halves = {canonical_key(A) for A, _ in matrices_up_to_sign(delta, r, "any")}
    hulls = (polyhedron([*half, *map(negative, half)]) for half in halves)
    expected = {canonical_key(to_columns(P.vertices_matrix())) for P in hulls}
    listed = map(to_columns, symmetric_polytopes(delta, r))
    assert sorted(map(canonical_key, listed)) == sorted(expected)


# Averkov and Schymura, in the repository mschymura/delta-classification.
@pytest.mark.parametrize(
    ("r", "counts"),
    [
        (2, [2, 4, 7, 15, 16, 35, 29, 72, 77, 126, 99, 306, 178]),
        (3, [5, 32, 102, 554, 996]),
        pytest.param(3, [5, 32, 102, 554, 996, 5937, 8029], marks=pytest.mark.slow),
        (4, [17, 448]),
    ],
)
def test_published_counts_of_polytopes(r, counts):
    assert [len(symmetric_polytopes(delta, r)) for delta in range(1, len(counts) + 1)] == counts


@pytest.mark.parametrize(
    ("delta", "r", "count"), [(14, 2, 355), slow(8, 3, 45185), slow(3, 4, 4059), (1, 5, 81)]
)
def test_further_counts_of_polytopes(delta, r, count):
    assert len(symmetric_polytopes(delta, r)) == count


@pytest.mark.parametrize(("delta", "r"), [(12, 2), (5, 3), (2, 4), slow(3, 4), slow(7, 3)])
def test_the_maximal_polytopes_are_the_hulls_of_the_maximal_matrices(delta, r):
    hulls = []
    for V in symmetric_polytopes(delta, r):
        # A polytope is maximal if all its addable points, which include those inside, fit at once.
        half = from_columns(fold(to_columns(V.augment(addable_columns(V, "any"))), "any"), r)
        hulls.append(canonical_key(to_columns(half)))
    expected = [canonical_key(fold(to_columns(A), "any")) for A in maximal_matrices(delta, r, "h")]
    assert set(expected) == {half for half in hulls if modularity(from_columns(half, r)) == delta}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("delta", "r"), [(3, 1), (9, 2), (6, 3), (3, 4)])
def test_the_order_is_fixed_and_begins_with_the_extremal_matrices(delta, r, kind):
    listed, extremal = (
        maximal_matrices(delta, r, kind, threads=1),
        extremal_matrices(delta, r, kind),
    )
    assert listed == maximal_matrices(delta, r, kind, threads=3)
    assert [A for A in listed if A.ncols() == listed[0].ncols()] == extremal
    if kind != "any" and r > 1:
        forms = set(map(canonical_form, listed))
        assert listed == sorted(forms, key=lambda A: (-A.ncols(), to_columns(A)))


@pytest.mark.parametrize(
    ("delta", "r", "kind", "collect"),
    [
        *((delta, r, "generic", "maximal") for delta, r in [(12, 2), (9, 3), (8, 4), (5, 5)]),
        *[(5, 3, "simple", "maximal"), (2, 4, "simple", "maximal"), (5, 3, "any", "maximal")],
        *[(2, 4, "any", "maximal"), (4, 3, "any", "polytopes"), (1, 4, "any", "polytopes")],
        *[
            slow(6, 5, "generic", "maximal"),
            slow(4, 6, "generic", "maximal"),
            slow(2, 4, "any", "polytopes"),
        ],
    ],
)
def test_no_rule_pause_or_vector_path_changes_a_list(delta, r, kind, collect):
    def listed(**options):
        _, found, _ = search(delta, r, kind, classes(delta, r), collect=collect, **options)
        return set(map(canonical_key, found))

    expected = listed(budget=0)
    assert all(listed(path=path) == expected for path in PATHS)
    for rules in (["blockers"], ["anchor"], ["orbits"], ["convexity"], ["anchor", "orbits"]):
        assert listed(without=rules) == expected, rules


LISTS = pytest.mark.parametrize("function", [maximal_matrices, symmetric_polytopes])


@LISTS
def test_the_time_limit_covers_the_check(function, tmp_path):
    whole = function(4, 3, checkpoint=tmp_path / "run")
    with pytest.raises(IncompleteSearchError, match=r"is complete, .* verification") as caught:
        function(4, 3, checkpoint=tmp_path / "run", time_limit=0)
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.has_all_classes, error.matrices) == (True, whole)


@LISTS
def test_ctrl_c_during_the_check_keeps_the_list(function):
    pressed = mock.patch.object(listing, "_while_time_lasts", side_effect=KeyboardInterrupt)
    with pressed, pytest.raises(KeyboardInterrupt, match="the complete list") as caught:
        function(4, 3)
    assert list(caught.value.matrices) == function(4, 3)


@LISTS
def test_too_many_classes(function, monkeypatch):
    monkeypatch.setattr(listing, "MAX_ENTRIES", 10**4)
    with pytest.raises(ValueError, match="exceed the limit of 10000 entries"):
        function(40, 3)


@pytest.mark.parametrize(
    ("function", "columns", "message"),
    [
        (maximal_matrices, [(1, 0), (0, 2), (1, 1)], "can be added"),
        (maximal_matrices, [(1, 0), (0, 3)], "above 2"),
        (symmetric_polytopes, [(1, 0), (1, 1), (1, 2)], "no vertex"),
        (symmetric_polytopes, [(1, 0), (0, 1), (0, 2)], "no vertex"),
    ],
)
def test_a_wrong_matrix_is_noticed(function, columns, message):
    def collect(_run, add, _kept):
        add([columns])
        return Outcome(None, True)

    with mock.patch.object(Run, "collect", collect), pytest.raises(RuntimeError, match=message):
        function(2, 2)


def test_the_segment():
    assert symmetric_polytopes(10**20, 1) == [from_columns([(10**20,), (-(10**20),)], 1)]
