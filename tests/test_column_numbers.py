"""g, s and h: against published values, brute force and one another, and on bad input."""

from fractions import Fraction

import pytest
from brute_force import has_the_properties, largest_matrices
from test_rank_two import published as published_in_rank_two

from sage_gdelta import (
    IncompleteSearchError,
    bounds,
    column_number,
    g_delta,
    h_delta,
    is_generic,
    modularity,
    s_delta,
)
from sage_gdelta._base.matrices import from_columns
from sage_gdelta._base.sage_imports import ZZ, Integer
from sage_gdelta._search.plain_data import Outcome
from sage_gdelta._search.problem import CheckpointError
from sage_gdelta._search.run import Run
from sage_gdelta._solving import algorithm_1_driver

KINDS = ("generic", "simple", "any")

# From Kriepke, Kyureghyan and Schymura (arXiv:2309.03772) and their data, for delta = 2, 3, ...
# Each entry has the last delta that is quick, and the values.
PUBLISHED = {
    ("generic", 3): (
        22,
        "4 6 6 8 8 8 8 12 10 12 12 12 14 13 14 14 14 16 16 16 16 17 16 17 18 18 18 18 19 19 20 20 "
        "20 20 21 22 22 22 24",
    ),
    ("generic", 4): (
        16,
        "5 6 6 8 7 8 9 10 9 10 10 10 11 10 11 11 12 12 12 12 12 12 12 12 12 12 13",
    ),
    ("generic", 5): (13, "6 6 6 8 8 8 10 10 10 10 10 10 10 10 10 11 10 11 11 11 11 11 12"),
    ("any", 3): (10, "19 25 33 37 43 49 55 61 67 73 79 85 91 97 103 109 115 121 127"),
    ("any", 4): (4, "29 37 49 53 61 69"),
}


def published_cases():
    for (kind, r), (last_quick, values) in PUBLISHED.items():
        for delta, value in enumerate(map(int, values.split()), start=2):
            marks = [pytest.mark.slow] * (delta > last_quick)
            yield pytest.param(delta, r, kind, value, marks=marks)


@pytest.mark.parametrize(("delta", "r", "kind", "value"), list(published_cases()))
def test_published_values(delta, r, kind, value):
    N = column_number(delta, r, kind)
    assert (N.value, N.lower, N.upper, N.matrix.dimensions()) == (value, value, value, (r, value))


def test_published_values_in_rank_two():
    for delta in [*range(1, 451), 1550]:
        assert g_delta(delta, 2) == published_in_rank_two(delta)
    for delta in range(1, 60):
        assert s_delta(delta, 2) == published_in_rank_two(delta)


@pytest.mark.parametrize(
    ("kind", "r", "last_delta"),
    [
        *((kind, 1, 4) for kind in KINDS),
        ("generic", 2, 4),
        ("simple", 2, 3),
        ("any", 2, 3),
        ("generic", 3, 3),
        ("generic", 4, 1),
        ("simple", 3, 1),
        ("any", 3, 1),
    ],
)
def test_brute_force(kind, r, last_delta):
    for delta in range(1, last_delta + 1):
        value = len(largest_matrices(delta, r, kind)[0])
        for algorithm in [None, "hyperclique", "paper"] + ["cliquer"] * (r == 2):
            N = column_number(delta, r, kind, algorithm=algorithm)
            assert N.value == value
            assert has_the_properties(N.matrix, delta, r, kind)


@pytest.mark.parametrize(
    ("kind", "r", "last_delta"),
    [
        ("generic", 2, 26),
        ("simple", 2, 14),
        ("any", 2, 8),
        ("generic", 3, 8),
        ("simple", 3, 4),
        ("any", 3, 3),
        ("generic", 4, 5),
    ],
)
def test_the_algorithms_agree(kind, r, last_delta):
    for delta in range(1, last_delta + 1):
        algorithms = [None, "hyperclique"] + ["paper"] * (delta <= 12) + ["cliquer"] * (r == 2)
        results = [column_number(delta, r, kind, algorithm=name) for name in algorithms]
        assert len({N.value for N in results}) == 1
        assert all(has_the_properties(N.matrix, delta, r, kind) for N in results)


@pytest.mark.parametrize("algorithm", ["cliquer", "hyperclique", "paper"])
def test_a_named_algorithm_takes_no_short_cut(algorithm):
    assert "Ball" in column_number(5, 2).proof
    assert "found no" in column_number(5, 2, algorithm=algorithm).proof


def test_the_default_in_rank_two(monkeypatch):
    assert "Cliquer" in column_number(31, 2).proof
    assert "interval" in column_number(33, 2).proof

    def missing(*_):
        raise ImportError("no Cliquer")

    monkeypatch.setattr(algorithm_1_driver, "cliquer_search", missing)
    assert column_number(31, 2).value == 34
    for time_limit in (None, 60):
        with pytest.raises(ImportError, match="no Cliquer"):
            column_number(31, 2, algorithm="cliquer", time_limit=time_limit)


def test_large_matrices_from_theorems():
    assert (g_delta(5000, 1), s_delta(10**50, 1), h_delta(5000, 1)) == (10000, 1, 10001)
    assert (g_delta(1, 40), s_delta(1, 40), h_delta(1, 40)) == (41, 820, 1641)
    assert (g_delta(10006, 2), h_delta(3000, 2), h_delta(2, 30)) == (10008, 12003, 991)


@pytest.mark.parametrize(
    ("r", "deltas"),
    [
        (4, range(1, 13)),
        (5, range(1, 12)),
        (6, range(1, 11)),
        (7, range(1, 9)),
        pytest.param(6, range(11, 19), marks=pytest.mark.slow),
        pytest.param(7, range(9, 15), marks=pytest.mark.slow),
    ],
)
def test_duality_against_the_direct_search(r, deltas):
    for delta in deltas:
        assert g_delta(delta, r) == g_delta(delta, r, algorithm="hyperclique")


@pytest.mark.parametrize(
    ("delta", "r", "value", "reason"),
    [
        (16, 9, 12, "one of rank 4 with 13 columns"),
        (20, 12, 15, "one of rank 4 with 16 columns"),
        (24, 30, 31, "Ball"),
        (24, 27, 29, "one of rank 3 with 30 columns"),
        (19, 22, 23, "one of rank 2 with 24 columns"),
        (10, 5, 10, "Contracting"),
        (24, 20, 22, "one of rank 3 with 23 columns"),
    ],
)
def test_high_ranks(delta, r, value, reason):
    N = column_number(delta, r)
    assert (N.value, is_generic(N.matrix), modularity(N.matrix)) == (value, True, delta)
    assert reason in N.proof


@pytest.mark.parametrize(
    ("delta", "r", "kind", "algorithm"),
    [
        (200, 4, "generic", None),
        (200, 9, "generic", None),
        (10**9, 3, "generic", None),
        (10**30, 4, "generic", None),
        (5, 40, "any", None),
        (40, 4, "simple", None),
        (450, 2, "generic", "hyperclique"),
        (450, 2, "generic", "cliquer"),
        (40, 4, "generic", "paper"),
        (5, 40, "any", "paper"),
    ],
)
def test_a_time_limit_gives_a_range(delta, r, kind, algorithm):
    N = column_number(delta, r, kind, algorithm=algorithm, time_limit=0)
    assert not N.is_exact
    assert N.matrix.ncols() == N.lower < N.upper == bounds.upper(delta, r, kind)
    assert N.lower >= min(bounds.lower(delta, r, kind), 40)
    assert "found no" not in N.proof

    # A fast machine narrows some of these ranges, and finishes the hyperclique search in rank 2.
    later = column_number(delta, r, kind, algorithm=algorithm, time_limit=0.1)
    assert not later.is_exact or (algorithm, later.value) == ("hyperclique", 452)
    assert N.lower <= later.matrix.ncols() == later.lower <= later.upper <= N.upper
    assert later.upper == N.upper or "found no" in later.proof


@pytest.mark.parametrize("algorithm", [None, "cliquer", "hyperclique", "paper"])
def test_a_generous_time_limit_changes_nothing(algorithm):
    N = column_number(7, 2, algorithm=algorithm, threads=1)
    assert column_number(7, 2, algorithm=algorithm, threads=1, time_limit=1e300) == N


def test_an_unfinished_search_raises_with_its_result():
    with pytest.raises(IncompleteSearchError, match=r"<= g\(200, 4\) <= 105") as caught:
        g_delta(200, 4, time_limit=0)
    assert modularity(caught.value.result.matrix) == 200


def test_an_unfinished_search_in_a_low_rank_proves_nothing(monkeypatch):
    monkeypatch.setattr(Run, "_search", lambda *_, **__: Outcome(None, complete=False))
    for delta, r in [(16, 9), (10, 5), (3, 4)]:
        N = column_number(delta, r, time_limit=60)
        assert (N.lower, N.upper) == (bounds.lower(delta, r), bounds.upper(delta, r))


def test_a_wrong_matrix_is_never_returned(monkeypatch):
    columns = [(1, t, t * t) for t in range(9)]
    monkeypatch.setattr(Run, "_search", lambda *_, **__: Outcome(columns, complete=True))
    with pytest.raises(RuntimeError, match="failed its check"):
        column_number(7, 3)


def test_a_search_that_misses_a_construction_is_noticed(monkeypatch):
    monkeypatch.setattr(
        algorithm_1_driver, "paper_search", lambda *_: [from_columns([(1, 0), (0, 7)], 2)]
    )
    with pytest.raises(RuntimeError, match="failed its check"):
        column_number(7, 2, algorithm="paper")


@pytest.mark.parametrize(
    ("delta", "r", "kind"), [(13, 3, "generic"), (16, 9, "generic"), (4, 3, "any")]
)
def test_a_checkpoint_keeps_the_result(tmp_path, delta, r, kind):
    path = tmp_path / "run.sqlite"
    N = column_number(delta, r, kind, checkpoint=path)
    assert column_number(delta, r, kind, checkpoint=path, time_limit=0) == N
    with pytest.raises(CheckpointError, match="belongs to"):
        column_number(delta + 1, r, kind, checkpoint=path)


def test_types():
    numpy = pytest.importorskip("numpy")
    for number in (int, Integer, numpy.int8, numpy.uint64):
        N = column_number(number(13), number(2), threads=number(1), time_limit=number(100))
        assert {type(x) for x in (N.value, N.upper, N.delta, N.r)} == {Integer}
        assert N.value == 16
        assert N.matrix.base_ring() is ZZ
        assert N.matrix.is_immutable()


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        *((name, value, ValueError) for name in ("delta", "r", "threads") for value in (0, -3)),
        *(
            (name, value, TypeError)
            for name in ("delta", "r", "threads")
            for value in (2.5, 2.0, "3", True, Fraction(5, 2))
        ),
        ("kind", "x", ValueError),
        ("kind", None, TypeError),
        ("algorithm", "fast", ValueError),
        ("algorithm", 1, TypeError),
        ("time_limit", -1, ValueError),
        ("time_limit", float("nan"), ValueError),
        ("time_limit", "10", TypeError),
        ("progress", "yes", TypeError),
        ("checkpoint", 3, TypeError),
        ("client", "127.0.0.1", TypeError),
    ],
)
def test_bad_arguments_are_named_even_if_no_search_is_needed(name, value, error):
    with pytest.raises(error, match=f"^{name} "):
        column_number(**{"delta": 5, "r": 1, name: value})


def test_options_that_do_not_go_together(tmp_path):
    for r in (1, 3):
        with pytest.raises(ValueError, match="algorithm 'cliquer' needs r = 2"):
            g_delta(5, r, algorithm="cliquer")
    with pytest.raises(ValueError, match="takes no checkpoint"):
        g_delta(5, 2, algorithm="paper", checkpoint=tmp_path / "run")
    with pytest.raises(TypeError, match="timeout"):
        g_delta(5, 2, timeout=1)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("delta", "r", "kind", "algorithm"),
    [
        (10**9, 1, "generic", None),
        (10**9, 2, "generic", None),
        (10**6, 2, "generic", None),
        (10**9, 3, "generic", None),
        (10**9, 3, "generic", "paper"),
        (10**6, 50, "generic", None),
        (10**5, 3, "any", None),
        (5, 40, "any", None),
        (5, 40, "simple", None),
        (2, 40, "generic", "hyperclique"),
        (3, 10**9, "generic", None),
    ],
)
def test_impossible_sizes_name_the_limit(delta, r, kind, algorithm):
    with pytest.raises(ValueError, match=r"limit(?!,)"):
        column_number(delta, r, kind, algorithm=algorithm)
