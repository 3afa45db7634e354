"""Threads, time limits and interrupts, on the toy kernel."""

import os
import random
import signal
import threading
import time
from fractions import Fraction

import pytest
from toy_search import (
    ENDLESS,
    Trees,
    assert_searched_once,
    collect,
    has_a_matrix,
    improve,
    leaves,
    matrix_at,
    opened,
    output_of,
    solve,
    time_runs_out,
    toy,
)

from sage_gdelta._kernel.control import Control
from sage_gdelta._search import options
from sage_gdelta._search.plain_data import Outcome, Report
from sage_gdelta._search.roots import scattered

pytestmark = pytest.mark.usefixtures("no_thread_left")

QUESTION = (3, 4, "simple")


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize(("roots", "depth"), [(1, 1), (1, 8), (5, 5), (150, 1)])
def test_every_leaf_is_searched_once(roots, depth, threads):
    problem = toy(roots, depth)
    assert_searched_once(problem, solve(problem, threads=threads))


def test_threads_share_a_single_root(monkeypatch):
    workers, advance = set(), Trees.advance

    def spy(*arguments):
        workers.add(threading.current_thread())
        return advance(*arguments)

    monkeypatch.setattr(Trees, "advance", spy)
    solve(toy(1, 10), threads=4)
    assert len(workers - {threading.main_thread()}) == 4


def test_one_thread_runs_the_same_jobs_each_time(monkeypatch):
    jobs, advance = [], Trees.advance

    def spy(self, units, control, budget):
        jobs[-1].append((units, control.best, budget))
        time.sleep(random.random() / 1000)
        return advance(self, units, control, budget)

    monkeypatch.setattr(Trees, "advance", spy)
    for _ in range(2):
        jobs.append([])
        solve(toy(12, 4), threads=1)
    assert jobs[0] == jobs[1]


def test_known_matrix_floor_and_ceiling():
    known = [(0,)] * 9
    with opened(QUESTION) as session:
        assert improve(session, toy(3, 3), known=known)[:2] == (known, True)
        assert improve(session, toy(3, 3, floor=9))[:2] == (None, True)
        assert len(improve(session, toy(3, 3, floor=8)).columns) == 9
        outcome = improve(session, toy(3, ENDLESS), known=known, ceiling=9)
        assert outcome == Outcome(known, True)
        outcome = improve(session, toy(3, ENDLESS), ceiling=5)
        assert outcome.complete
        assert len(outcome.columns) == 5


@pytest.mark.parametrize("threads", [1, 3])
def test_collected_matrices_arrive_once_in_the_calling_thread(threads):
    problem, found = toy(5, 5, floor=3, collects=True), []

    def on_found(batch):
        assert threading.current_thread() is threading.main_thread()
        found.extend(batch)

    with opened(QUESTION, threads=threads) as session:
        assert collect(session, problem, on_found).complete
    matrices = (matrix_at(problem, leaf) for leaf in range(leaves(problem)))
    assert sorted(found) == [columns for columns in matrices if len(columns) > 3]


def test_a_collection_is_incomplete_until_all_is_delivered():
    with opened(QUESTION, time_limit=0.2) as session:
        outcome = collect(session, toy(5, 4, collects=True), lambda batch: time.sleep(0.2))
    assert not outcome.complete


def test_the_time_limit_covers_the_whole_session():
    limit = Fraction(1, 5)
    with time_runs_out(has_a_matrix), opened(QUESTION, threads=2, time_limit=limit) as session:
        outcome = improve(session, toy(3, ENDLESS))
        assert not outcome.complete
        assert outcome.columns
        assert session.seconds_left() <= 0
        assert improve(session, toy(1, 1)) == Outcome(None, False)


def test_the_time_limit_stops_the_listing_of_roots(monkeypatch):
    def endless_roots(self, control):
        while not control.stopped:
            time.sleep(0.001)
        raise InterruptedError

    monkeypatch.setattr(Trees, "roots", endless_roots)
    assert solve(toy(20, 1), time_limit=0.05) == Outcome(None, False)


@pytest.mark.parametrize("time_limit", [None, 0, 1000])
def test_a_problem_beyond_the_limits_names_the_limit(time_limit):
    outcome = solve(toy(1, ENDLESS + 1), time_limit=time_limit)
    assert outcome == Outcome(None, False, limit="the trees exceed the limit")


def test_an_error_in_one_thread_stops_all(monkeypatch):
    calls, advance = iter(range(20)), Trees.advance

    def failing(*arguments):
        if next(calls, None) == 19:
            raise MemoryError("in a kernel")
        return advance(*arguments)

    monkeypatch.setattr(Trees, "advance", failing)
    with pytest.raises(MemoryError, match="in a kernel"):
        solve(toy(3, ENDLESS), threads=3)


def test_a_record_without_its_matrix_is_no_result(monkeypatch):
    def forgetful(self, units, control, budget):
        control.raise_to(5)
        return Report(taken=len(units))

    monkeypatch.setattr(Trees, "advance", forgetful)
    with pytest.raises(RuntimeError, match="without reporting"):
        solve(toy(3, 3))


def test_interrupts_at_random_moments_lose_nothing_and_leave_no_thread(tmp_path):
    code = f"""
import random, signal, threading
signal.signal(signal.SIGALRM, signal.default_int_handler)
random.seed(1)
problem, path = toy(12, 9), {str(tmp_path / "run")!r}
for attempt in range(60):
    options = {{"checkpoint": path}} if attempt % 2 else {{}}
    with opened((12, 9, "simple"), threads=1 + attempt % 3, **options) as session:
        try:
            delay = random.choice([0.001, 0.01, 0.03]) * random.random()
            signal.setitimer(signal.ITIMER_REAL, delay + 1e-5)
            improve(session, problem)
            time.sleep(60)
        except KeyboardInterrupt:
            assert threading.active_count() == 1
assert_searched_once(problem, solve(problem, threads=16, checkpoint=path))
"""
    assert output_of(code) == ""


def test_ctrl_c():
    timer = threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        solve(toy(3, ENDLESS), threads=3)
    timer.join()


def test_a_search_runs_outside_the_main_thread():
    outcomes = []
    thread = threading.Thread(target=lambda: outcomes.append(solve(toy(3, 4), threads=2)))
    thread.start()
    thread.join()
    assert_searched_once(toy(3, 4), *outcomes)


@pytest.mark.parametrize(
    ("threads", "parallel", "expected"),
    [
        (None, None, 12),
        ("1", "8", 12),  # what Sage's launcher sets by itself
        ("1", "1", 1),  # what it makes of SAGE_NUM_THREADS=1
        ("1", None, 1),
        ("3", "3", 3),
        ("64", "64", 12),
        ("0", None, 12),
        ("many", None, 12),
    ],
)
def test_default_threads(monkeypatch, threads, parallel, expected):
    monkeypatch.setattr(os, "process_cpu_count", lambda: 12)
    for name, value in [("SAGE_NUM_THREADS", threads), ("SAGE_NUM_THREADS_PARALLEL", parallel)]:
        monkeypatch.delenv(name, raising=False)
        if value is not None:
            monkeypatch.setenv(name, value)
    assert options.default_threads() == expected


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("threads", 0, ValueError),
        ("threads", 10**6, ValueError),
        ("threads", 2.0, TypeError),
        ("threads", True, TypeError),
        ("time_limit", -1, ValueError),
        ("time_limit", float("nan"), ValueError),
        ("time_limit", "10", TypeError),
        ("time_limit", True, TypeError),
        ("progress", "yes", TypeError),
        ("checkpoint", True, TypeError),
        ("checkpoint", "", ValueError),
        ("checkpoint", "runs/", ValueError),
        ("client", "scheduler", TypeError),
    ],
)
def test_a_bad_option_is_named(name, value, error):
    with pytest.raises(error, match=name):
        opened(QUESTION, **{name: value})


@pytest.mark.parametrize("sparse_first", [False, True])
@pytest.mark.parametrize("count", [1, 2, 6, 30, 1000])
def test_scattering_keeps_every_root(count, sparse_first):
    rows = [(row + 1, row % 7) for row in range(count)]
    table = [entry for row in rows for entry in row]
    roots = scattered(table, 2, Control(), sparse_first=sparse_first)
    assert sorted(roots.between(0, count)) == rows
    assert sorted(roots.without([*rows[::2], (0, 0)], Control()).between(0, count)) == rows[1::2]
