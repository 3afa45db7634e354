"""No result destroys a proof, a checkpoint or a larger matrix that it does not supersede."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from toy_search import NEVER, once, press_ctrl_c, time_runs_out

from sage_gdelta import (
    ColumnNumber,
    addable_columns,
    column_number,
    maximal_matrices,
    read_matrices,
    tables,
    write_matrices,
)
from sage_gdelta._base import deadline
from sage_gdelta._base.matrices import to_columns
from sage_gdelta._cli import matrix_output
from sage_gdelta._solving.listing import Classes

pytestmark = pytest.mark.usefixtures("no_thread_left")


def count_columns(path):
    return [A.ncols() for A in read_matrices(path)]


@pytest.mark.parametrize(
    ("flag", "words"), [("--proof-file", "a proof file"), ("--checkpoint", "a checkpoint")]
)
def test_no_matrix_replaces_a_proof_or_a_checkpoint(flag, words, gdelta):
    gdelta(f"g 13 3 {flag} stored --output A.txt")
    os.symlink("stored", "link")
    before = Path("stored").read_bytes()
    for command in ["g 5 3", "classify g 5 3", "reduce A.txt"]:
        for path in ["stored", "link"]:
            code, out, err = gdelta(f"{command} --output {path}")
            assert (code, out) == (2, "")
            assert f"it is {words}" in err
    with pytest.raises(FileExistsError, match=words):
        write_matrices("stored", [[1]])
    assert Path("stored").read_bytes() == before


def test_no_proof_replaces_a_checkpoint(gdelta):
    gdelta("g 13 3 --checkpoint stored")
    before = Path("stored").read_bytes()
    code, _, err = gdelta("g 200 4 --proof-file stored")
    assert (code, os.listdir(), Path("stored").read_bytes()) == (2, ["stored"], before)
    assert "it is a checkpoint" in err


@pytest.mark.parametrize("question", [("g", 100, 3), ("s", 6, 4), ("h", 9, 4)])
def test_a_larger_matrix_stays_in_the_output(question, gdelta):
    letter, delta, r = question
    A = tables.lookup(delta, r, letter).matrix
    is_larger = A.ncols() > column_number(delta, r, letter, time_limit=0).lower
    write_matrices("best.txt", A)
    code, _, err = gdelta(f"{letter} {delta} {r} --time-limit 0 --output best.txt")
    assert (code, count_columns("best.txt"), os.listdir()) == (3, [A.ncols()], ["best.txt"])
    assert ("keeps its larger matrix" in err) == is_larger


def test_a_matrix_for_another_number_or_a_smaller_one_is_replaced(gdelta):
    for A in tables.lookup(40, 3).matrix, [[1, 0, 0], [0, 1, 0], [0, 0, 100]]:
        write_matrices("best.txt", A)
        assert "warning" not in gdelta("g 100 3 --time-limit 0 --output best.txt")[2]
        assert read_matrices("best.txt") == [column_number(100, 3, time_limit=0).matrix]


def test_each_value_of_a_range_keeps_its_larger_matrix(gdelta, monkeypatch):
    monkeypatch.setattr(matrix_output, "_SECONDS_BETWEEN_WRITES", -1)
    stored = [tables.lookup(delta, 3).matrix for delta in (40, 39)]
    write_matrices("best.txt", stored)
    gdelta("g 38..40 3 --time-limit 0 --output best.txt")
    assert read_matrices("best.txt") == [column_number(38, 3, time_limit=0).matrix, *stored[::-1]]


def test_an_interrupted_range_keeps_the_matrices_of_the_later_values(gdelta):
    A = tables.lookup(100, 3).matrix
    write_matrices("best.txt", A)
    with once(lambda search: search.problem.rank == 3, press_ctrl_c):
        assert gdelta("g 100 2..3 --output best.txt")[0] == 130
    assert count_columns("best.txt") == [102, A.ncols()]


def test_recompute_keeps_both_ends_without_its_checkpoint(gdelta):
    columns = to_columns(tables.lookup(100, 3).matrix)
    path = Path("g-100-3.json")
    path.write_text(ColumnNumber(100, 3, "generic", columns, 50, "A search.").to_json())
    gdelta("recompute g 100 3 --time-limit 0 --directory .")
    N = ColumnNumber.from_json(path.read_text())
    assert (N.lower, N.upper, N.proof) == (36, 50, "A search.")


@pytest.mark.parametrize(
    ("command", "is_kept"),
    [("g 7 3", False), ("g 7 3 --proof-file proof", True), ("classify g 7 3 --maximal", True)],
)
def test_recompute_deletes_only_a_superseded_checkpoint(command, is_kept, gdelta):
    gdelta(f"{command} --checkpoint g-7-3.sqlite")
    assert gdelta("recompute g 7 3 --classes --directory .")[0] == 0
    assert os.path.exists("g-7-3.sqlite") == is_kept


@pytest.fixture
def has_classes(monkeypatch):
    """Return a condition on a search. After that search, no time is left to verify a class."""
    sizes, add = [0], Classes.add

    def add_and_count(classes, batch):
        sizes.append(len(classes))
        return add(classes, batch[:3])

    monkeypatch.setattr(Classes, "add", add_and_count)
    monkeypatch.setattr(deadline.Deadline, "add_grace_period", lambda _: SimpleNamespace(left=int))
    return lambda _: sizes[-1] > 0


@pytest.mark.parametrize("arguments", ["40 3 --maximal", "40 2"])
@pytest.mark.parametrize("exit_code", [3, 130])
def test_classify_writes_the_classes_found(arguments, exit_code, has_classes, gdelta):
    with time_runs_out(has_classes) if exit_code == 3 else once(has_classes, press_ctrl_c):
        code, out, _ = gdelta(f"classify g {arguments} --time-limit {NEVER} --output list.txt")
    matrices = read_matrices("list.txt")
    assert code == exit_code
    assert out.startswith("INCOMPLETE list of") and f": {len(matrices)} class" in out
    assert Path("list.txt").read_text().startswith(f"# {out}")
    assert addable_columns(matrices[0]).ncols() == 0


def test_classify_says_what_stays_unverified_in_a_checkpoint(has_classes, gdelta):
    with time_runs_out(has_classes):
        code, out, err = gdelta(f"classify g 40 3 --maximal --time-limit {NEVER} --checkpoint run")
    assert (code, out) == (3, "")
    assert "there was time to verify only 0 of the" in err


def test_classify_finishes_a_short_verification(gdelta, monkeypatch):
    monkeypatch.setattr(deadline, "_GRACE", NEVER)
    expected = gdelta("classify g 4 3 --maximal --checkpoint run")
    assert gdelta("classify g 4 3 --maximal --checkpoint run --time-limit 0") == expected


@pytest.mark.parametrize(
    ("old", "expected", "backup"),
    [(slice(4), slice(4), None), (slice(1), slice(2), None), (slice(1, 4), slice(2), slice(1, 4))],
)
def test_an_incomplete_list_loses_no_class(old, expected, backup, tmp_path, recwarn):
    matrices, path = maximal_matrices(4, 3), tmp_path / "list.txt"
    write_matrices(path, matrices[old])
    matrix_output.write_incomplete_list(str(path), matrices[:2], "INCOMPLETE")
    assert read_matrices(path) == matrices[expected]
    backups = [read_matrices(each) for each in tmp_path.glob("*.kept-*")]
    assert backups == ([matrices[backup]] if backup else [])
    assert len(recwarn) == (old != slice(1))
