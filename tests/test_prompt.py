"""What a user meets at Sage's prompt: help, kinds, results as numbers, and Ctrl-C."""

import inspect
import re
import subprocess
import sys

import public_interface
import pytest
from toy_search import once, press_ctrl_c

from sage_gdelta import (
    IncompleteSearchError,
    column_number,
    g_delta,
    h_delta,
    largest_minor,
    modularity,
    read_matrices,
    s_delta,
    tables,
    write_matrices,
)
from sage_gdelta._base.sage_imports import QQ, ZZ, matrix, sage_part
from sage_gdelta._search import dispatcher

FUNCTIONS = [getattr(module, name) for module, name in public_interface.functions()]
LETTERS = {"g": "generic", "s": "simple", "h": "any"}
EXACT = {
    "result": lambda: column_number(9, 3),
    "entry": lambda: tables.lookup(9, 3),
    "minor": lambda: largest_minor([[3, 0], [0, 4]]),
}


def at_the_prompt(*lines):
    code = f"""
from sage.repl.interpreter import get_test_shell
shell = get_test_shell()
for line in {["from sage_gdelta import *", *lines]!r}:
    shell.run_cell(line)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return re.sub(r"\x1b\[[\d;]*m", "", done.stdout)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_sage_sees_the_true_signature(function):
    seen = sage_part("sage.misc.sageinspect", "sage_signature", "passagemath-repl")(function)

    def described(signature):
        return [(p.name, p.kind, p.default) for p in signature.parameters.values()]

    assert described(seen) == described(inspect.signature(function))


def test_the_question_mark_shows_it():
    shown = " ".join(at_the_prompt("column_number?").split())
    assert "kind='generic', *, algorithm=None," in shown
    assert "client=None" in shown


def test_a_coloured_traceback_has_no_visible_escape_codes():
    shown = at_the_prompt("%colors linux", "%xmode Context", "g_delta(0, 2)")
    assert 'return column_number(delta, r, "generic", **options).value' in shown
    assert "^[" not in shown


@pytest.mark.parametrize("function", [g_delta, s_delta, h_delta])
def test_the_help_names_every_option(function):
    options = inspect.getfullargspec(column_number).kwonlyargs
    assert [name for name in options if f"``{name}``" not in function.__doc__] == []


@pytest.mark.parametrize(
    "function",
    [f for f in FUNCTIONS if "kind" in inspect.signature(f).parameters],
    ids=lambda function: function.__name__,
)
def test_a_letter_is_a_kind(function):
    samples = {"delta": 4, "r": 3, "A": [[1, 0, 1], [0, 1, 1], [0, 0, 3]]}
    samples["points"] = [[0, 1, 2]]
    arguments = {
        name: samples[name] for name in inspect.signature(function).parameters.keys() & samples
    }

    def answer(kind):
        found = function(kind=kind, **arguments)
        return [part.options() for part in found] if function.__name__ == "growth" else repr(found)

    for letter, kind in LETTERS.items():
        if letter != "g" or function.__name__ not in ("clique_extension", "pyramid", "raise_rank"):
            assert answer(letter) == answer(kind)


@pytest.mark.parametrize("make", EXACT.values(), ids=EXACT)
def test_an_exact_result_is_like_its_value(make):
    N = make()
    for twelve in (12, ZZ(12), QQ(12), 12.0):
        for left, right in [(N, twelve), (twelve, N)]:
            assert (left == right, left != right) == (True, False)
        assert (twelve + 1 == N, twelve + 1 != N) == (False, True)
        assert twelve - 1 < N <= twelve <= N < twelve + 1
        assert twelve + 1 > N >= twelve
        assert len({N, twelve}) == 1
    converted = [int(N), float(N), ZZ(N), QQ(N)]
    assert converted == [12] * 4
    assert list(map(type, converted)) == [int, float, type(ZZ(0)), type(QQ(0))]
    assert N not in (None, "12", [12])


def test_results_are_equal_if_they_say_the_same():
    N = column_number(9, 3)
    assert N == tables.lookup(9, 3) == column_number(9, 3, algorithm="hyperclique")
    assert max(column_number(10, 3), N, tables.lookup(8, 3)) is N
    assert len(set(tables.entries())) == len(tables.entries())


@pytest.mark.parametrize(
    "make", [lambda: column_number(200, 4, time_limit=0), lambda: tables.best_known(200, 4)]
)
def test_a_range_passes_for_no_number(make):
    N = make()
    assert (N.lower == N, N.upper == N, N in {N.lower, N.upper}) == (False, False, False)
    assert {N} == {make()}
    for use in (int, float, ZZ, QQ, lambda N: N.upper > N, lambda N: N.lower < N):
        with pytest.raises(IncompleteSearchError, match=r"<= g\(200, 4\) <="):
            use(N)
    assert matrix(N) == N.matrix


@pytest.mark.parametrize("name", ["result", "entry"])
def test_a_result_stands_for_its_matrix(name, tmp_path):
    N = EXACT[name]()
    assert matrix(N) == matrix(QQ, N) == N.matrix
    assert (matrix(N).is_mutable(), matrix(QQ, N).base_ring(), modularity(N)) == (True, QQ, 9)
    for written, count in [(N, 1), ([N, N], 2)]:
        write_matrices(tmp_path / "A", written)
        assert read_matrices(tmp_path / "A") == [N.matrix] * count


@pytest.mark.parametrize(("r", "kind"), [(3, "h"), (4, "g")])
def test_ctrl_c_keeps_a_proven_upper_end(r, kind, monkeypatch):
    # Only the ladder works, and only on its first rung, so that no machine can finish too soon.
    monkeypatch.setattr(dispatcher.Dispatcher, "_search_job", lambda *_: None)
    monkeypatch.setattr(dispatcher, "ladder_share", lambda *_, **__: 10**15)
    monkeypatch.setattr(dispatcher.Ladder, "is_useful", lambda ladder, _: ladder._is_first)
    with (
        pytest.raises(KeyboardInterrupt) as caught,
        once(lambda search: search.proven_so_far().upper, press_ctrl_c),
    ):
        column_number(60, r, kind, time_limit=600)
    N = caught.value.result
    assert N.lower < N.upper < column_number(60, r, kind, time_limit=0).upper


def test_ctrl_c_takes_one_line_at_the_prompt_and_its_advice_works():
    shown = at_the_prompt(
        "from sage_gdelta._search.progress import Progress; import signal, sys",
        "Progress.show = lambda *_: signal.raise_signal(signal.SIGINT)",
        "g_delta(150, 3)",
        "sys.last_value.result.matrix.nrows()",
    )
    assert re.fullmatch(
        r"KeyboardInterrupt: stopped at .*sys.last_value.result.matrix\s+3\n", shown
    )
