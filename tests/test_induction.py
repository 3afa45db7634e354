"""The hull, the key and the triangles, and how a call gets the rank below for them."""

import sqlite3
from contextlib import closing
from unittest import mock

import pytest
from root_units import bounds_below, classes, search
from toy_search import NEVER, has_begun, once, press_ctrl_c, time_runs_out

from sage_gdelta import column_number, extremal_matrices, largest_extension, tables
from sage_gdelta._base.sage_imports import ZZ, matrix
from sage_gdelta._base.signs import folded_size
from sage_gdelta._maths.canonical import canonical_key
from sage_gdelta._search.problem import Below, Largest, Problem
from sage_gdelta._search.run import Run
from sage_gdelta._solving import induction

RULES = ("hull", "key", "triangles")
KINDS = pytest.mark.parametrize("kind", ["simple", "any"])


def sizes(quick, slow):
    rows = [*quick, *(pytest.param(*row, marks=pytest.mark.slow) for row in slow)]
    return pytest.mark.parametrize(("delta", "rank"), rows)


def stored(delta, rank, kind):
    return folded_size(int(tables.lookup(delta, rank, kind).lower), kind)


def listed(delta, rank, kind, size, collect, **options):
    found = search(delta, rank, kind, classes(delta, rank), size - 1, collect=collect, **options)[1]
    return set(map(canonical_key, found))


@pytest.fixture
def problems(monkeypatch):
    """The problems that are run, in their order."""
    seen, begin = [], Run.__init__

    def recorded(run, session, problem):
        begin(run, session, problem)
        seen.append(run._problem)

    monkeypatch.setattr(Run, "__init__", recorded)
    return seen


@KINDS
@sizes([(9, 3), (4, 4), (6, 4), (2, 5), (3, 5)], [(16, 3), (8, 4), (9, 4), (4, 5), (5, 5), (2, 6)])
def test_each_class_keeps_its_optimum_from_a_record_just_below(delta, rank, kind):
    for form in classes(delta, rank):
        size = search(delta, rank, kind, [form], without=["anchor", "hull"])[0]
        for options in ({}, {"eager": True}, {"budget": 0}):
            for off in ([], ["triangles"], ["colouring"]):
                arguments = {"without": ["anchor", *off], **options}
                assert search(delta, rank, kind, [form], size - 1, **arguments)[0] == size


@KINDS
@sizes([(6, 3), (8, 3), (3, 4), (4, 4), (2, 5)], [(12, 3), (6, 4), (7, 4), (3, 5), (4, 5), (2, 6)])
@pytest.mark.parametrize("collect", ["all", "primitive"])
def test_each_rule_keeps_every_extremal_class(delta, rank, kind, collect):
    question = delta, rank, kind, stored(delta, rank, kind), collect
    expected = listed(*question, without=["hull"])
    assert expected or collect == "primitive"
    for options in ({}, {"eager": True}, {"budget": 0}):
        for off in ([], ["key"], ["triangles"], ["colouring"]):
            assert listed(*question, without=off, **options) == expected


@KINDS
@sizes([(6, 2), (3, 3), (4, 3), (2, 4)], [(6, 3), (3, 4), (2, 5)])
@pytest.mark.parametrize("collect", ["all", "primitive"])
def test_the_key_keeps_every_class_of_small_matrices(delta, rank, kind, collect):
    question = delta, rank, kind, rank + 3, collect
    expected = listed(*question, without=["convexity", "anchor", "hull"])
    assert listed(*question, without=["convexity"]) == expected != set()


@KINDS
@pytest.mark.parametrize("rule", RULES)
def test_each_rule_prunes(rule, kind):
    # In small cases the energy, which the key replaces, does as well.
    delta = 5 if rule == "key" else 3
    question = delta, 6, kind, classes(delta, 6), stored(delta, 6, kind)
    off = ["key", "triangles"] if rule == "hull" else []
    assert search(*question, without=off)[2] < search(*question, without=[*off, rule])[2]


@pytest.mark.parametrize(
    ("delta", "rank", "kind"), [(3, 6, "any"), (3, 6, "simple"), (4, 4, "any")]
)
def test_a_bound_that_is_one_too_small_loses_the_optimum(delta, rank, kind):
    size, below = stored(delta, rank, kind), bounds_below(delta, rank, kind)
    question = delta, rank, kind, classes(delta, rank), size - 1
    assert search(*question, below=below)[0] == size
    assert search(*question, below=[bound - 1 for bound in below])[0] == size - 1


@KINDS
def test_the_bounds_are_maxima_over_all_smaller_modularities(kind, problems):
    N = column_number(10, 4, kind)
    assert tables.lookup(10, 4, kind) == N
    assert problems[-1].below == Below(bounds_below(10, 4, kind), is_exact=True)
    assert f"(d, 3) <= {tables.lookup(10, 3, kind).lower} for d <= 10" in N.proof


def test_a_larger_value_at_a_smaller_modularity_counts(problems):
    induction._computed[2, 3, "any"] = 15
    column_number(4, 4, "any")
    assert problems[-1].below.bounds == (6, 15, 15, 16)


def test_a_range_on_the_command_line_computes_the_rank_below_once(gdelta, problems):
    assert gdelta("h 3..6 5")[0] == 0
    searched = [(problem.delta, problem.rank) for problem in problems]
    assert sorted(searched) == [(delta, rank) for delta in range(3, 7) for rank in (3, 4, 5)]


def test_a_range_in_the_rank_below_will_do(problems):
    improve = Run.improve

    def cut_short(run, target):
        outcome = improve(run, target)
        if run._problem.rank == 5:
            return outcome
        return outcome._replace(complete=False, upper=len(outcome.columns) + 1)

    with mock.patch.object(Run, "improve", cut_short):
        N = column_number(4, 5, "any", time_limit=NEVER)
    assert N.value == 67 and "rests on bounds h(d, 4) for d <= 4" in N.proof
    assert problems[-1].below == Below((10, 14, 19, 25), is_exact=False, likely=(10, 14, 18, 24))
    assert all(delta <= 2 for delta, _, _ in induction._computed)


def in_rank_6(search):
    return search.problem.rank == 6 and search.problem.delta == 5 and has_begun(search)


def test_ctrl_c_in_the_rank_below_gives_the_range_of_the_question():
    with once(in_rank_6, press_ctrl_c), pytest.raises(KeyboardInterrupt) as interrupt:
        column_number(5, 7, "any", progress=False)
    assert interrupt.value.result == column_number(5, 7, "any", time_limit=0)


def test_a_checkpoint_keeps_the_rank_below(tmp_path, monkeypatch):
    options = {"checkpoint": tmp_path / "run", "time_limit": NEVER}
    with time_runs_out(lambda search: search.problem.rank == 6 and search.problem.delta == 4):
        assert not column_number(4, 6, "any", **options).is_exact
    induction._computed.clear()
    ranks, advance = set(), Problem.advance

    def recorded(problem, *arguments):
        ranks.add((problem.delta, problem.rank))
        return advance(problem, *arguments)

    monkeypatch.setattr(Problem, "advance", recorded)
    assert column_number(4, 6, "any", **options).value == 87
    assert ranks <= {(4, 6)}


def test_a_finished_checkpoint_answers_without_the_rank_below(tmp_path, monkeypatch):
    column_number(4, 5, "any")
    column_number(4, 5, "any", checkpoint=tmp_path / "run")
    induction._computed.clear()
    monkeypatch.delattr(Problem, "advance")
    assert column_number(4, 5, "any", checkpoint=tmp_path / "run").value == 67


def test_a_checkpoint_keeps_the_rules_with_which_it_was_begun(tmp_path, problems):
    def versions(path):
        with closing(sqlite3.connect(path)) as database:
            return {rules for (rules,) in database.execute("SELECT rules FROM searches")}

    column_number(9, 3, "any", checkpoint=tmp_path / "new")
    assert versions(tmp_path / "new") == {2} and "key" not in problems[-1].goal()["without"]
    with mock.patch.object(Largest, "rules_version", 1):
        column_number(9, 3, "any", checkpoint=tmp_path / "old")
    column_number(9, 3, "any", checkpoint=tmp_path / "old")
    assert versions(tmp_path / "old") == {1} and "key" in problems[-1].goal()["without"]


def test_a_list_uses_the_rank_below_where_that_is_proven(problems):
    for kind, primitive, uses in [
        ("any", False, True),
        ("simple", True, True),
        ("s", False, False),
    ]:
        extremal_matrices(3, 4, kind, primitive=primitive)
        assert problems[-1].collects and bool(problems[-1].below.bounds) == uses


@KINDS
def test_an_extension_keeps_its_optimum_with_the_triangles(kind, problems, monkeypatch):
    given = matrix(ZZ, [[1, 0, 0, 1, 2], [0, 1, 0, 1, 0], [0, 0, 1, 2, 2], [0, 0, 0, 5, 0]])
    for A in (given, given[:, :4]):
        monkeypatch.setattr("sage_gdelta._solving.extending._SECONDS_PER_PAIR", NEVER)
        size = largest_extension(A, kind).ncols()
        assert problems[-1].below.bounds
        goal = {**problems[-1].goal(), "below": (), "without": ["anchor", "hull"]}
        with mock.patch.object(type(problems[-1]), "goal", lambda _, goal=goal: goal):
            assert largest_extension(A, kind).ncols() == size


def test_a_refusal_does_not_wait_for_the_rank_below(problems):
    with pytest.raises(ValueError, match=r"up to 147622 candidate columns, .* limit of 131072"):
        column_number(7, 10, "simple")
    assert [problem.rank for problem in problems] == [10]


@pytest.mark.parametrize("part", [None, (1, 1)])
def test_rank_10_is_within_the_limit(part):
    Largest(3, 10, "any", proof_part=part).check_limits()
    with pytest.raises(ValueError, match="limit of 131072"):
        Largest(3, 11, "any", proof_part=part).check_limits()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("question", "value"),
    [((4, 7, "h"), 109), ((4, 7, "s"), 53), ((3, 9, "h"), 127), ((3, 9, "s"), 61)],
)
def test_high_ranks(question, value):
    assert column_number(*question).value == value
