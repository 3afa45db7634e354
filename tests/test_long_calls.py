"""Every long call treats time limits, Ctrl-C, checkpoints, progress bars and clusters alike."""

import pickle
import re
import signal
import sys
import weakref
from collections.abc import Callable
from functools import partial
from typing import NamedTuple
from unittest import mock

import pytest
from toy_search import has_begun, once, press_ctrl_c, time_runs_out

from sage_gdelta import (
    IncompleteSearchError,
    addable_columns,
    column_number,
    extremal_matrices,
    g_delta,
    h_delta,
    largest_extension,
    largest_minor,
    maximal_matrices,
    modularity,
)
from sage_gdelta._base.sage_imports import ZZ, Matrix, matrix
from sage_gdelta._maths.largest_minor.block import Block
from sage_gdelta._solving.listing import Classes
from sage_gdelta.geometry import gv, lattice_width, symmetric_polytopes, w, wv

pytestmark = pytest.mark.usefixtures("no_thread_left")
EASY = matrix(ZZ, [[1, 0, 7], [0, 1, 18], [0, 0, 31]])
HARD = matrix(ZZ, [[1, 0, 0, 23], [0, 1, 0, 58], [0, 0, 1, 101], [0, 0, 0, 251]])


def assert_a_range(ending):
    N = ending.result
    assert (N.is_exact, N.matrix.ncols(), modularity(N.matrix)) == (False, N.lower, N.delta)
    assert N.lower > 24
    assert re.search(rf"\d+ <= [gh]\({N.delta}, {N.r}\) <= \d+", str(ending))


def assert_an_extension(ending):
    _, lower, A = ending.result
    assert lower == A.ncols() > 4
    assert (A[:, :4], modularity(A)) == (HARD, 251)


def assert_points(ending):
    name, lower, S = ending.result
    assert lower == (S.ncols() if name.startswith("gv") else lattice_width(S)[0])
    assert f"{name} >= {lower}" in str(ending)


def assert_extremal(ending):
    assert ending.result == 42
    assert {A.ncols() for A in ending.matrices} == {42}
    assert re.search(r"g\(40, 2\) = 42( is not complete|;)", str(ending))


def assert_classes(ending):
    assert {modularity(A) for A in ending.matrices} == {40}
    assert re.search(f"(not complete|unfinished).* with {len(ending.matrices)} ", str(ending))
    if "maximal" in str(ending):
        assert addable_columns(ending.matrices[0]).ncols() == 0
    if isinstance(ending, KeyboardInterrupt):
        assert list(ending.result) == ending.result.matrices == ending.matrices[:]


class Call(NamedTuple):
    function: Callable
    short: tuple  # arguments
    name: str  # of the short call
    endless: tuple
    assert_reached: Callable  # for the exception that has ended the endless call
    is_under_way: Callable = has_begun


def value_of_column_number(*question, **options):
    return column_number(*question, **options).value


RANGE_OF_G = (150, 3), assert_a_range, lambda search: len(search.columns) > 24
RANGE_OF_H = (40, 5, "h"), assert_a_range
CLASSES = (40, 3), assert_classes
POINTS = (1000, 2), assert_points
EXTENSION = (HARD,), assert_an_extension, lambda search: search.columns
CALLS = [
    Call(value_of_column_number, (16, 4), "g(16, 4)", *RANGE_OF_G),
    Call(g_delta, (20, 3), "g(20, 3)", *RANGE_OF_G),
    Call(h_delta, (6, 4), "h(6, 4)", (40, 5), assert_a_range),
    Call(extremal_matrices, (7, 2), "g(7, 2)", (40, 2), assert_extremal),
    Call(extremal_matrices, (8, 3), "g(8, 3)", *RANGE_OF_G),
    Call(extremal_matrices, (11, 4), "g(11, 4)", *RANGE_OF_G),
    Call(extremal_matrices, (6, 3, "h"), "h(6, 3)", *RANGE_OF_H),
    Call(maximal_matrices, (4, 3), "g(4, 3)", *CLASSES),
    Call(symmetric_polytopes, (4, 3), "symmetric_polytopes(4, 3)", *CLASSES),
    Call(largest_extension, (EASY,), "largest_extension(A)", *EXTENSION),
    Call(gv, (24, 2), "gv(24, 2)", *POINTS),
    Call(w, (24, 2), "w(24, 2)", *POINTS),
    Call(wv, (24, 2), "wv(24, 2)", *POINTS),
]


@pytest.fixture(params=CALLS, ids=lambda call: call.function.__name__)
def call(request):
    return request.param


@pytest.fixture
def is_under_way(call, monkeypatch):
    """Return a condition on the search, which for a listing waits for some classes."""
    sizes, add = [0], Classes.add

    def add_and_count(classes, batch):
        new_forms = add(classes, batch)
        sizes.append(len(classes))
        return new_forms

    monkeypatch.setattr(Classes, "add", add_and_count)
    return lambda search: sizes[-1] if search.problem.collects else call.is_under_way(search)


def answer(call, **options):
    """Return what does not depend on the course of the search."""
    found = call.function(*call.short, **options)
    return found.ncols() if isinstance(found, Matrix) else found


def press_ctrl_c_in_a_callback():
    """There Python would print the exception, and go on."""
    weakref.finalize(set(), signal.raise_signal, signal.SIGINT)


def test_a_time_limit(call, is_under_way):
    with pytest.raises(IncompleteSearchError) as caught, time_runs_out(is_under_way):
        call.function(*call.endless, time_limit=10**6)
    call.assert_reached(pickle.loads(pickle.dumps(caught.value)))
    assert not caught.value.has_all_classes


@pytest.mark.parametrize("press", [press_ctrl_c, press_ctrl_c_in_a_callback])
def test_ctrl_c(call, is_under_way, press):
    hook = sys.unraisablehook
    with pytest.raises(KeyboardInterrupt) as caught, once(is_under_way, press):
        call.function(*call.endless)
    assert type(caught.value) is KeyboardInterrupt
    assert not [frame for frame in caught.traceback if frame.path.parent.name == "_search"]
    assert sys.unraisablehook is hook
    copy = pickle.loads(pickle.dumps(caught.value))
    call.assert_reached(copy)
    advice = re.fullmatch(r"stopped at .*; see sys.last_value.(result.matrix|matrices)", str(copy))
    assert (advice[1] == "matrices") == bool(copy.matrices)


def test_runs_that_are_cut_short_add_up(call, tmp_path):
    whole, found, limit, path = answer(call), [], 0, tmp_path / "run"
    while True:
        try:
            assert answer(call, checkpoint=path, time_limit=limit) == whole
            break
        except IncompleteSearchError as error:
            copy = pickle.loads(pickle.dumps(error))
            assert str(copy) == str(error)
            assert set(found) <= set(copy.matrices) <= set(whole if isinstance(whole, list) else [])
            found, limit = copy.matrices, 1.5 * limit + 0.001
    assert limit > 0
    # For these two the time limit covers the check, which a checkpoint does not remember.
    if call.function not in (maximal_matrices, symmetric_polytopes):
        assert answer(call, checkpoint=path, time_limit=0) == whole
    with pytest.raises(OSError, match=f"belongs to {re.escape(call.name)}, not"):
        g_delta(25, 3, checkpoint=path)


def test_a_checkpoint_keeps_what_ctrl_c_hands_over(call, is_under_way, tmp_path):
    run = partial(call.function, *call.endless, checkpoint=tmp_path / "run")
    with pytest.raises(KeyboardInterrupt) as interrupt, once(is_under_way, press_ctrl_c):
        run()
    with pytest.raises(IncompleteSearchError) as resumed:
        run(time_limit=0)
    assert list(interrupt.value.matrices) == resumed.value.matrices
    if not resumed.value.matrices:
        assert interrupt.value.result.lower == resumed.value.result.lower


def test_a_progress_bar(call, capsys):
    assert answer(call, progress=False) == answer(call)
    assert capsys.readouterr().err == ""
    answer(call, progress=True)
    assert re.search(rf"{re.escape(call.name)}.*\] +[\d.]+%", capsys.readouterr().err)


def test_a_cluster(call, client, tmp_path):
    whole = answer(call)
    # With a checkpoint, not even the first job runs here.
    with mock.patch("sage_gdelta._search.run._work", None):
        assert answer(call, client=client, checkpoint=tmp_path / "run") == whole


@pytest.mark.parametrize("press", [press_ctrl_c, press_ctrl_c_in_a_callback])
@pytest.mark.parametrize("function", [modularity, largest_minor])
def test_ctrl_c_keeps_the_best_minor(function, press):
    """This search has neither checkpoints nor clusters, so it is not in the table."""
    A = matrix(20, 100, lambda i, j: ZZ(i + 2) ** (j + 1) % 211 % 7 - 3)
    pressed = mock.patch.object(Block, "advance", lambda *_: press())
    with pressed, pytest.raises(KeyboardInterrupt, match="<= modularity <=") as caught:
        function(A)
    L = caught.value.result
    assert abs(A[L.rows, L.columns].det()) == L.lower < L.upper
