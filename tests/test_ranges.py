"""With a time limit, the ladder lowers the upper end of a range."""

import math
import re
from types import SimpleNamespace
from unittest import mock

import pytest
from toy_search import NEVER, time_runs_out

from sage_gdelta import bounds, column_number, tables
from sage_gdelta._base.signs import folded_size
from sage_gdelta._search import dispatcher, ladder, local_search, pacing
from sage_gdelta._search.dispatcher import Dispatcher
from sage_gdelta._search.pacing import Pace
from sage_gdelta._search.plain_data import State
from sage_gdelta._search.problem import Largest
from sage_gdelta._solving import induction
from sage_gdelta._solving.compiled import CompiledSearch
from sage_gdelta._solving.driver import Driver

HARD = [(71, 3, "generic"), (47, 4, "generic"), (20, 4, "simple"), (30, 4, "any")]


def stored(delta, r, kind):
    return tables.lookup(delta, r, kind).lower


@pytest.fixture
def simulate(monkeypatch):
    """Run a search on a clock that counts steps, with two jobs under way at a time."""
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    for module in (dispatcher, ladder, pacing):
        monkeypatch.setattr(module, "time", clock)

    def run(delta, r, kind, limit):
        clock.now, running, uppers = 0, [], set()
        bound = folded_size(int(bounds.upper(delta, r, kind)), kind)
        problem = Largest(delta, r, kind)
        search = Dispatcher(problem, State(), bound=bound, deadline=limit)
        search.prepare_roots()
        while clock.now < limit and not search.control.stopped:
            while len(running) < 2 and (job := search.take(Pace(2, 300, 300))):
                running.append(job)
            job = running.pop(0)
            clock.now += job.budget / 2e6
            search.settle(job, job.run(search.control_for(job)))
            uppers.add(search.upper_end())
        return search.outcome(), uppers - {bound}, clock.now

    return run


@pytest.mark.parametrize("with_local_search", [True, False])
@pytest.mark.parametrize(
    "question", [(36, 3, "generic"), (25, 4, "generic"), (12, 4, "simple"), (12, 4, "any")]
)
def test_every_upper_end_holds_the_known_value(question, with_local_search, simulate, monkeypatch):
    if not with_local_search:  # Then rungs begin below the value, and find matrices themselves.
        monkeypatch.setattr(local_search, "applies_to", lambda problem: False)
    value, seen = folded_size(stored(*question), question[2]), set()
    for limit in (0.003, 0.01, 0.03, 0.1):
        outcome, uppers, _ = simulate(*question, limit)
        assert len(outcome.columns) <= value <= min(uppers, default=value)
        assert not outcome.complete or len(outcome.columns) == value
        seen |= uppers
    assert seen


@pytest.mark.parametrize("question", [(36, 3, "generic"), (24, 4, "generic"), (9, 4, "any")])
def test_a_search_that_would_finish_still_does(question, simulate):
    unlimited, uppers, seconds = simulate(*question, math.inf)
    assert unlimited.complete and not uppers
    # For h, the time left is estimated only roughly.
    limited = simulate(*question, (1.2 if question[2] == "generic" else 1.5) * seconds)[0]
    assert limited.complete and len(limited.columns) == len(unlimited.columns)


def test_a_hopeless_search_gives_its_time_to_the_range(simulate):
    outcome, uppers, _ = simulate(71, 3, "generic", 0.4)
    assert len(uppers) > 1 and not outcome.complete
    assert len(outcome.columns) <= outcome.upper == min(uppers) <= 36


def first_range(question, **options):
    # From the bound that rank 3 gives, the first rung would take long.
    no_contraction = mock.patch.object(CompiledSearch, "contract_from_ranks_below")
    with no_contraction, time_runs_out(lambda search: search._upper is not None):
        return column_number(*question, time_limit=NEVER, **options)


@pytest.mark.parametrize("question", HARD)
def test_the_result_the_bar_and_the_checkpoint_have_both_ends(question, tmp_path, capsys):
    N = first_range(question, checkpoint=tmp_path / "run", progress=True, threads=2)
    assert N.lower < N.upper < bounds.upper(*question)
    assert bounds.lower(*question) <= N.lower
    search = f"An exhaustive .* with more than {N.upper} (distinct )?columns."
    assert re.fullmatch(f"{search}( It rests on bounds [^.]*[.])?", N.proof)
    assert f"{N} [" in capsys.readouterr().err
    induction._computed.clear()
    again = column_number(*question, time_limit=0, checkpoint=tmp_path / "run")
    assert (again.lower, again.upper, again.proof) == (N.lower, N.upper, N.proof)


def test_a_high_rank_takes_its_upper_end_from_a_low_one():
    N = first_range((47, 12, "generic"))
    assert N.lower < N.upper < bounds.upper(47, 12)
    assert f"rank 4 with more than {N.upper - 8} columns. An exhaustive" in N.proof
    assert N.upper - 8 >= stored(47, 4, "generic")


@pytest.mark.parametrize(("question", "searched"), [((19, 6), [3, 4, 5]), ((24, 30), [])])
def test_low_ranks_are_settled_before_a_higher_one_is_searched(question, searched, monkeypatch):
    ranks, improve = [], Driver.improve

    def recorded(driver, problem, *others):
        ranks.append((problem.rank, problem.floor == 0))
        return improve(driver, problem, *others)

    monkeypatch.setattr(Driver, "improve", recorded)
    assert column_number(*question, time_limit=NEVER) == tables.lookup(*question)
    assert [rank for rank, is_whole in ranks if is_whole and rank < question[1]] == searched
    assert ranks == sorted(ranks)


def test_a_checkpoint_keeps_what_a_low_rank_has_proved(tmp_path):
    options = {"checkpoint": tmp_path / "run"}
    with time_runs_out(lambda search: search.problem.rank > 3):
        N = column_number(30, 7, time_limit=NEVER, **options)
    assert N.upper <= stored(30, 3, "generic") + 4 < bounds.upper(30, 7)
    assert column_number(30, 7, time_limit=0, **options).upper == N.upper


def test_a_search_ends_when_its_record_meets_a_saved_upper_end():
    problem = Largest(40, 3, "generic")
    search = Dispatcher(problem, State(upper=24))
    search.prepare_roots()
    while job := search.take(Pace(1, 2000, 2000)):
        search.settle(job, job.run(search.control_for(job)))
    assert search.outcome().complete and len(search.outcome().columns) == 24
    assert not search.snapshot(0)[0].exhausted
