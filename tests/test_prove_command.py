"""``gdelta prove``, and the mark that it earns for an entry of the tables."""

import os
import signal
import subprocess
import sys

import pytest

from sage_gdelta import column_number, tables
from sage_gdelta._cli import main
from sage_gdelta._search import proof_blocks
from sage_gdelta._stored_values import records, update


def change(question, **fields):
    delta, r, kind = question
    stored = dict(records.stored_records(kind))
    stored[delta, r] = stored[delta, r]._replace(**fields)
    records.write_records(kind, stored.values())


@pytest.fixture
def prove(tmp_path, capsys, scratch_tables):
    def run(arguments):
        code = main(["prove", *arguments.split(), "--directory", str(tmp_path / "work")])
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [
        ("g 13 3", "g(13, 3) = 12, by trees for 15 Hermite classes in rank 3"),
        ("g 16 9", "g(16, 9) = 12, by trees for 250 Hermite classes in rank 4, and duality"),
        ("g 7 40", "g(7, 40) = 41, by "),
        ("s 7 2", "s(7, 2) = 10, by trees"),
        ("g 1550 2", "g(1550, 2) = 1554, by Ball's theorem"),
        ("h 4 4", "h(4, 4) = 49, by trees"),
    ],
)
def test_each_sort_of_value_is_proven(prove, arguments, verdict):
    code, out, _ = prove(arguments)
    assert code == 0
    assert out.startswith(f"verified: {verdict}")
    assert out.endswith("\n1 value, 0 differences, 0 unfinished\n")


@pytest.mark.parametrize(
    ("question", "upper", "statement"),
    [
        ((30, 3, "generic"), 22, "19 <= g(30, 3) <= 22, by trees"),
        ((30, 3, "generic"), 32, "19 <= g(30, 3) <= 32, by Ball's theorem"),
        ((10, 3, "any"), 71, "67 <= h(10, 3) <= 71, by trees"),
    ],
)
def test_a_range_is_proven_as_it_stands(prove, question, upper, statement):
    change(question, upper=upper)
    delta, r, kind = question
    code, out, _ = prove(f"{'h' if kind == 'any' else 'g'} {delta} {r}")
    assert code == 0
    assert out.startswith(f"verified: {statement}")


@pytest.mark.parametrize("upper", [4, 11])
def test_a_false_entry_differs_and_earns_no_mark(prove, tmp_path, upper):
    change((13, 3, "generic"), lower=4, upper=upper, columns="e1 e2 e3 13,13,13")
    code, out, _ = prove("g 13 3")
    assert code == 1
    assert "verified: g(13, 3) = 12" in out
    assert "DIFFERS" in out
    assert not list((tmp_path / "work").iterdir())


def test_an_unfinished_proof_earns_no_mark(prove, tmp_path):
    code, out, _ = prove("g 60 3 --time-limit 0")
    assert code == 3
    assert "unfinished, the table has g(60, 3) = 28" in out
    assert not list((tmp_path / "work").iterdir())


@pytest.mark.parametrize("block", ["lane_and_limit", "conclusion"])
def test_a_refused_proof_earns_no_mark(prove, tmp_path, monkeypatch, block):
    monkeypatch.setattr(proof_blocks, block, lambda *_: proof_blocks.compressed(b"?"))
    code, out, error = prove("g 30 3")
    assert (code, out) == (2, "")
    assert "not a valid proof" in error
    assert not list((tmp_path / "work").iterdir())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_both_search_and_checker_is_reported_as_such(number):
    command = [sys.executable, "-m", "sage_gdelta", "prove", "g", "51", "4", "--progress"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        process.stderr.read(1)  # The bar shows that the search is running.
        os.killpg(process.pid, number)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 128 + number


def test_numbers_without_an_entry_are_left_out(prove):
    assert prove("g 1550..1560 2")[1].endswith("\n1 value, 0 differences, 0 unfinished\n")
    assert "none of these" in prove("g 5000 3")[2]


def test_the_mark_belongs_to_the_upper_end_that_was_checked(prove, tmp_path):
    change((30, 3, "generic"), upper=22, checked=False)
    prove("g 30 3")
    update.update(tmp_path / "work")
    assert tables.lookup(30, 3).checked is tables.best_known(30, 3).checked is True
    (tmp_path / "work" / "g-30-3.json").write_text(column_number(30, 3).to_json())
    update.update(tmp_path / "work")
    assert (tables.lookup(30, 3).upper, tables.lookup(30, 3).checked) == (19, False)


def test_an_inferred_bound_is_not_marked():
    assert not tables.best_known(40, 20).checked
    assert not tables.lookup(24, 100).checked
