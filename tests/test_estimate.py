"""The estimate of the processor time that a search still needs."""

import json
import pickle
import random
import re
import statistics
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
from toy_search import NEVER, time_runs_out

from sage_gdelta import (
    ColumnNumber,
    IncompleteSearchError,
    column_number,
    geometry,
    h_delta,
    maximal_matrices,
)
from sage_gdelta._display.statements import outlook
from sage_gdelta._kernel.control import Control
from sage_gdelta._search import estimate
from sage_gdelta._search.frontier import Frontier
from sage_gdelta._search.problem import Largest

pytestmark = pytest.mark.usefixtures("no_thread_left")
SENTENCE = r"an estimate of the processor time that remains is [\d.,e+-]+ [a-z]+s"


def has_an_estimate(search):
    return search.estimator.seconds_left() is not None


@pytest.fixture
def clock_counts_nodes(monkeypatch):
    clock, advance = SimpleNamespace(nodes=0), Largest.advance

    def counting_advance(*arguments):
        report = advance(*arguments)
        clock.nodes += report.nodes
        return report

    monkeypatch.setattr(Largest, "advance", counting_advance)
    monkeypatch.setattr(estimate, "time", SimpleNamespace(thread_time=lambda: clock.nodes))
    monkeypatch.setattr(estimate, "_BUDGET", 300)
    return clock


@pytest.mark.parametrize(("question", "record"), [((24, 4, "generic"), 13), ((4, 4, "any"), 24)])
def test_the_mean_of_the_surveys_is_the_work_of_the_whole(question, record, clock_counts_nodes):
    problem, control, frontier = Largest(*question), Control(record), Frontier([])
    frontier.add_roots(problem.roots(control))
    units = frontier.roots.between(0, len(frontier.roots))
    while units:
        units += [unit for unit, _ in problem.advance([units.pop()], control, 300).left]
    whole, chance, figures = clock_counts_nodes.nodes, random.Random(0), []
    for _ in range(150):
        survey = estimate.Survey(problem, frontier.sample(4, chance), chance)
        while not survey.is_finished:
            survey.advance(control)
        figures.append(survey.seconds)
    assert control.best == record
    assert 2 / 3 < statistics.mean(figures) / whole < 3 / 2


def test_an_unfinished_survey_extrapolates(clock_counts_nodes):
    problem, control = Largest(24, 4, "generic"), Control(13)
    roots, figures = problem.roots(control), []
    for unit in roots.between(0, 40):
        survey = estimate.Survey(problem, [(unit, 1.0)], random.Random(0))
        while not survey.is_finished:
            survey.advance(control)
            figures.append((survey.seconds, survey.extrapolated_seconds()))
        assert survey.extrapolated_seconds() == survey.seconds
    assert all(so_far <= guess <= 30.1 * so_far for so_far, guess in figures)
    assert any(guess > 2 * so_far for so_far, guess in figures)


@pytest.mark.parametrize("question", [(100, 3, "g"), (50, 4, "g"), (30, 4, "s")])
def test_a_range_comes_with_an_estimate_and_keeps_it(question):
    with time_runs_out(has_an_estimate):
        N = column_number(*question, time_limit=NEVER)
    assert not N.is_exact and N.estimated_seconds_left > 0
    assert json.loads(N.to_json())["estimated_seconds_left"] == N.estimated_seconds_left
    for copy in (ColumnNumber.from_json(N.to_json()), pickle.loads(pickle.dumps(N))):
        assert copy.estimated_seconds_left == N.estimated_seconds_left


def test_on_a_cluster_too(client):
    with time_runs_out(has_an_estimate):
        N = column_number(100, 3, time_limit=NEVER, client=client)
    assert N.estimated_seconds_left > 0


def test_without_a_search_or_after_its_end_there_is_none():
    for N in (column_number(50, 4, time_limit=0), column_number(20, 4, time_limit=NEVER)):
        assert N.estimated_seconds_left is None and "estimated" not in N.to_json()


@pytest.mark.parametrize(
    ("function", "arguments"),
    [(h_delta, (40, 4)), (maximal_matrices, (30, 3)), (geometry.gv, (150, 3))],
)
def test_the_error_gives_the_estimate(function, arguments):
    with (
        time_runs_out(has_an_estimate),
        pytest.raises(IncompleteSearchError, match=SENTENCE) as caught,
    ):
        function(*arguments, time_limit=NEVER)
    assert caught.value.estimated_seconds_left > 0


@pytest.mark.parametrize(
    ("command", "exit_code"), [("g 150 3", 3), ("table g 150 3 --best-known", 0)]
)
def test_the_command_line_gives_the_estimate(command, exit_code, gdelta):
    with time_runs_out(has_an_estimate):
        code, out, err = gdelta(f"{command} --time-limit {NEVER}")
    assert code == exit_code and "estimate" not in out
    assert re.fullmatch(rf"gdelta: g\(150, 3\): {SENTENCE}\n", err)


def test_a_sample_stands_only_for_work_of_about_its_weight(clock_counts_nodes):
    problem, control, frontier = Largest(24, 4, "generic"), Control(13), Frontier([])
    frontier.add_roots(problem.roots(control))
    estimator = estimate.Estimator(problem, frontier, control, nullcontext())
    series = estimate._Series(13, started_at=0)
    estimator._advance(series)
    assert estimator.seconds_left() > 0
    frontier.weight = 1e-34  # as after a long chain of splits
    assert estimator.seconds_left() is None
    estimator._advance(series)
    assert estimator.seconds_left() >= 1  # node


def test_a_few_easy_surveys_do_not_end_the_sampling():
    few, many = (estimate._Series(0, started_at=-100, finished=count) for count in (1, 100))
    assert few.allowance(seconds_left=1) > many.allowance(seconds_left=1) + 0.9


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(0.123, "0.12 seconds"), (119, "120 seconds"), (9000, "2.5 hours"), (1e12, "32,000 years")],
)
def test_two_digits_and_a_fitting_unit(seconds, words):
    assert outlook(seconds).endswith(f" is {words}")
