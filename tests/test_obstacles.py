"""Where a limit on the size stops a search, the result says so."""

import pickle

import pytest
from toy_search import NEVER, time_runs_out

from sage_gdelta import (
    IncompleteSearchError,
    column_number,
    extremal_matrices,
    geometry,
    largest_minor,
    maximal_matrices,
    tables,
    write_matrices,
)
from sage_gdelta._base.sage_imports import ZZ, matrix
from sage_gdelta._maths.largest_minor import block
from sage_gdelta._search.problem import Problem
from sage_gdelta._stored_values.merging import merged

NO_HELP = "more time will not change that: .*"


@pytest.mark.parametrize(
    ("question", "options", "limit"),
    [
        ((30, 9, "s"), {"time_limit": NEVER}, "candidate columns"),
        ((3, 16, "h"), {"time_limit": 0}, "ranks 2 to 15"),
        ((10**6, 3), {"time_limit": 0.01}, "candidate columns"),
        ((200004, 2), {"time_limit": NEVER}, "100000 in rank 2"),
        ((20000, 2), {"time_limit": NEVER, "algorithm": "paper"}, "limit"),
    ],
)
def test_a_result_names_the_limit(question, options, limit):
    N = column_number(*question, **options)
    for result in (N, pickle.loads(pickle.dumps(N))):
        with pytest.raises(IncompleteSearchError, match=NO_HELP + limit):
            result.value  # noqa: B018
    assert limit in N.proof and "more time" not in merged(None, N).proof


@pytest.mark.parametrize("question", [(30, 9, "s"), (5, 10**4, "s")])
def test_so_does_the_best_known_range(question):
    assert "more time" not in tables.best_known(*question).proof
    with pytest.raises(IncompleteSearchError, match=NO_HELP + "limit"):
        tables.best_known(*question, time_limit=NEVER).value  # noqa: B018


@pytest.mark.parametrize("question", [(40, 4), (30, 20)])
def test_where_more_time_would_help_no_limit_is_blamed(question):
    """Rank 20 is beyond the search, but duality needs only rank 3."""
    with pytest.raises(IncompleteSearchError, match="did not finish"):
        column_number(*question, time_limit=0).value  # noqa: B018


def test_a_limit_that_shows_only_when_the_classes_are_listed(monkeypatch):
    def too_many(*_):
        raise ValueError("too many classes")

    monkeypatch.setattr(Problem, "roots", too_many)
    assert "too many classes" in column_number(200, 3, "s", time_limit=NEVER).proof
    with time_runs_out(lambda search: search.columns and len(search.columns) >= 12):
        assert "too many classes" in column_number(23, 3, time_limit=NEVER).proof
    with pytest.raises(IncompleteSearchError, match=NO_HELP + "too many classes"):
        extremal_matrices(200, 3, "s", time_limit=NEVER)
    for function in (maximal_matrices, geometry.gv):
        with pytest.raises(ValueError, match=r"too large a search.*: too many classes"):
            function(5, 3, time_limit=NEVER)
    with pytest.raises(ValueError, match="too large a search: too many classes"):
        column_number(23, 3)


def test_the_largest_minor(monkeypatch, gdelta):
    monkeypatch.setattr(block, "LARGEST_SEARCH", 10)
    A = matrix(ZZ, 10, 60, lambda i, j: (i + 2) ** (j + 1) % 101 % 7 - 3)
    with pytest.raises(IncompleteSearchError, match=NO_HELP + "block"):
        largest_minor(A, time_limit=NEVER).value  # noqa: B018
    write_matrices("A.txt", [A.augment(A[:, 0])])
    code, out, _ = gdelta(f"check A.txt --time-limit {NEVER}")
    assert code == 3 and "more time will not" in out


@pytest.mark.parametrize("command", ["s 30 9", "recompute s 30 9", "table s 30 9 --best-known"])
def test_the_command_line(command, gdelta):
    _, _, err = gdelta(f"{command} --time-limit {NEVER}")
    assert err.startswith("gdelta: s(30, 9): The search is too large") and "candidate" in err
