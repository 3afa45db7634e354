"""The local search: what it returns is valid, repeatable and good. Budgets count steps."""

import threading
from itertools import count

import pytest

from sage_gdelta import bounds, constructions, is_generic, modularity
from sage_gdelta._base.matrices import from_columns, to_columns
from sage_gdelta._kernel.control import Control
from sage_gdelta._kernel.local_search import improve, supports


def assert_valid(columns, delta, rank):
    assert all(type(column) is tuple and len(column) == rank for column in columns)
    A = from_columns(columns, rank)
    assert A.rank() == rank and is_generic(A) and modularity(A) == delta


def search(delta, rank, target, steps):
    """Return the best matrix of some rounds, which end early once it has ``target`` columns."""
    control, best = Control(), None
    for seed in count(1):
        if control.best >= target or 20_000 * seed > steps:
            return best
        best = improve(delta, rank, seed, None if seed % 2 else best, control, 20_000) or best


@pytest.mark.parametrize("rank", range(3, 9))
def test_matrices_are_valid_and_set_the_record(rank):
    for delta in (1, 2, 3, 10, 49, 720, 2000, 32768, 100_000):
        control = Control()
        rounds = (improve(delta, rank, seed, None, control, 10_000) for seed in range(20))
        columns = next(filter(None, rounds))
        assert control.best == len(columns) >= rank
        assert_valid(columns, delta, rank)


@pytest.mark.parametrize(
    ("delta", "rank", "value"),
    [(9, 3, 12), (10, 3, 10), (23, 3, 17), (40, 3, 24), (41, 3, 22), (9, 4, 10), (30, 4, 13),
     (8, 5, 10), (24, 5, 12)],
)  # fmt: skip
def test_known_values_are_reached(delta, rank, value):
    columns = search(delta, rank, value, 2_000_000)
    assert len(columns) == value
    assert_valid(columns, delta, rank)


@pytest.mark.parametrize(("delta", "rank", "target"), [(200, 4, 20), (1000, 3, 100)])
def test_constructions_are_beaten(delta, rank, target):
    columns = search(delta, rank, target, 2_000_000)
    assert len(columns) >= target > bounds.lower(delta, rank)
    assert_valid(columns, delta, rank)


def test_a_record_that_stands_is_left_alone():
    # g(10, 3) = 10, although there are 12 columns whose largest minor is 9.
    control = Control(10)
    assert improve(10, 3, 1, None, control, 50_000) is None
    assert control.best == 10


def test_the_seed_decides():
    results = [improve(60, 3, seed, None, Control(), 3000) for seed in (1, 1, 2, -1, 2**64 + 1)]
    assert results[0] == results[1] == results[4]
    assert len(set(map(tuple, results))) == 3


def test_a_start_is_used():
    good = search(30, 4, 13, 2_000_000)
    # In other coordinates, and with a column less.
    start = [(a + 300 * b, b - 20 * c, c, d + a + 300 * b) for a, b, c, d in good[:-1]]
    assert improve(30, 4, 1, None, Control(12), 300) is None
    assert len(improve(30, 4, 1, start, Control(12), 300)) == 13


@pytest.mark.parametrize(
    "start",
    [
        [],
        [(0, 0, 0)],
        [(1, 0, 0), (2, 0, 0), (0, 1, 0)],
        [(1, 0, 0), (0, 1, 0), (0, 0, 13)] * 3,
        [(1, 0, 0), (0, 1, 0), (10**30, -(10**30), 13)],
        [(1, t, t * t) for t in range(30)],
        [(1, t, -t) for t in range(5000)],
        to_columns(constructions.best(13, 3)),
    ],
    ids=["empty", "zero", "flat", "repeats", "huge", "large minors", "long", "construction"],
)
def test_any_start_gives_a_valid_matrix(start):
    assert_valid(improve(13, 3, 1, start, Control(), 5000), 13, 3)


def test_no_budget_or_a_stop_gives_nothing():
    assert improve(9, 3, 1, None, Control(), 0) is improve(9, 3, 1, None, Control(), -5) is None
    control = Control()
    control.stop()
    assert improve(9, 3, 1, None, control, 10**30) is None
    assert control.best == 0


@pytest.mark.parametrize(("delta", "rank"), [(40, 3), (100_000, 3), (100_000, 8)])
def test_another_thread_can_stop_an_endless_call(delta, rank):
    control = Control()
    threading.Timer(0.05, control.stop).start()
    columns = improve(delta, rank, 1, None, control, 10**30)
    assert control.stopped and control.best == len(columns or ())


def test_bad_input():
    assert supports(1, 3) and supports(100_000, 8)
    for delta, rank in ((0, 3), (100_001, 3), (10**30, 3), (5, 2), (5, 9), (5, -(10**30))):
        assert not supports(delta, rank)
        with pytest.raises(ValueError, match="the local search needs"):
            improve(delta, rank, 1, None, Control(), 1000)
    with pytest.raises(ValueError, match="length 3, not 2"):
        improve(5, 3, 1, [(1, 0, 0), (0, 1)], Control(), 1000)
    with pytest.raises(TypeError, match="integer"):
        improve(5, 3, 1, [(1, 0, 0.5)], Control(), 1000)
    with pytest.raises(TypeError, match="control"):
        improve(5, 3, 1, None, None, 1000)
