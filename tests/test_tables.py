"""The stored tables: every matrix, their consistency, and the commands around them."""

import csv
import json
import random
import re
import subprocess
import sys
from math import gcd
from pathlib import Path

import pytest

from sage_gdelta import bounds, column_number, extremal_matrices, tables
from sage_gdelta._cli import main
from sage_gdelta._stored_values import records, update
from sage_gdelta._stored_values.columns import read_columns, spell_columns

ENTRIES = {(entry.kind, entry.delta, entry.r): entry for entry in tables.entries()}
QUICK = {
    "generic": {1: 24, 2: 200, 3: 30, 4: 20, 5: 18, **dict.fromkeys(range(6, 30), 12)},
    "simple": {3: 16, 4: 5, 5: 2},
    "any": {3: 16, 4: 5, 5: 2},
}
WITHIN_SECONDS = {3: 40, 4: 16, 5: 10, 6: 5, 7: 4, 8: 3, 9: 3}


def test_every_matrix_attains_its_lower_end():
    for entry in tables.entries():  # The attribute checks the matrix, and raises if it is wrong.
        assert entry.matrix.dimensions() == (entry.r, entry.lower)
        assert entry.matrix.is_immutable()


def test_entries_respect_the_bounds_and_their_standing():
    for (kind, delta, r), entry in ENTRIES.items():
        upper = bounds.upper(delta, r, kind)
        assert bounds.lower(delta, r, kind) <= entry.lower <= entry.upper <= upper
        assert entry.is_exact == (entry.standing in ("search", "theorem"))
        assert (entry.standing == "theorem") == (entry.lower == upper)
        assert entry.classes is None or entry.is_exact
        assert (entry.published is None) == (entry.source is None)


def test_g_is_at_most_s_which_is_at_most_half_of_h():
    compared = 0
    for (kind, delta, r), entry in ENTRIES.items():
        if kind == "simple" and ("any", delta, r) in ENTRIES:
            assert tables.lookup(delta, r).lower <= entry.upper
            assert 2 * entry.lower + 1 <= ENTRIES["any", delta, r].upper
            compared += 1
    assert compared >= 40


def test_duality_and_contraction():
    for (kind, delta, r), entry in ENTRIES.items():
        if kind != "generic" or r < 2:
            continue
        for k in range(2, min(entry.lower - r, 60) + 1):
            if delta <= 24 or ("generic", delta, k) in ENTRIES:
                assert tables.lookup(delta, k).upper >= r + k
        if ("generic", delta, r - 1) in ENTRIES and r > 2:
            assert entry.lower <= ENTRIES["generic", delta, r - 1].upper + 1


def test_every_rank_is_known_up_to_delta_24():
    for delta in range(1, 25):
        assert all(tables.lookup(delta, r).is_exact for r in range(1, 60))
        assert tables.lookup(delta, 59).matrix.dimensions() == (59, 60)


def test_the_manual_says_how_far_each_row_goes():
    page = (Path(__file__).parents[1] / "sphinx_docs" / "tables.rst").read_text(encoding="utf-8")
    rows = re.findall(r"^(?=`(\w)\(\\Delta, (\d+)\)`).{32}(.*)", page, re.MULTILINE)
    assert len(rows) == 21
    for letter, r, cells in rows:
        entries = [e for i, e in enumerate(tables.entries(letter, int(r)), 1) if e.delta == i]
        exact, checked, counted = (
            [*(bool(getattr(e, name)) for e in entries), False].index(False)
            for name in ("is_exact", "checked", "classes")
        )
        ranges = len(entries) if len(entries) > exact else 0
        assert cells.split() == [str(n) for n in (exact, ranges, checked, counted) if n]


def test_the_ranges_of_g_are_narrow():
    assert all(2 * e.upper <= 3 * e.lower for e in tables.entries("g", 3))
    assert all(2 * e.upper <= 5 * e.lower for e in tables.entries("g", 4))


def test_every_published_value_is_confirmed_except_one():
    published = [entry for entry in ENTRIES.values() if entry.published]
    assert sum(entry.source == "arXiv:2309.03772" for entry in published) >= 602
    assert all(entry.is_exact for entry in published)
    assert [str(e) for e in published if e.lower != e.published] == ["g(40, 5) = 12"]


@pytest.mark.parametrize("kind", QUICK)
def test_quick_entries_are_recomputed(kind):
    quick = [e for e in tables.entries(kind) if e.delta <= QUICK[kind].get(e.r, 0)]
    assert len(quick) > 20
    for entry in quick:
        assert column_number(entry.delta, entry.r, kind).value == entry.lower == entry.upper
        if entry.classes and entry.classes < 100 and entry.delta <= 8 and entry.r <= 3:
            assert len(extremal_matrices(entry.delta, entry.r, kind)) == entry.classes


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["simple", "any"])
def test_further_values_and_counts_for_s_and_h_are_recomputed(kind):
    for entry in tables.entries(kind):
        if entry.delta > WITHIN_SECONDS.get(entry.r, 0):
            continue
        if entry.lower == entry.upper:
            assert column_number(entry.delta, entry.r, kind).value == entry.lower
        if entry.classes:
            assert len(extremal_matrices(entry.delta, entry.r, kind)) == entry.classes


def test_searches_do_not_read_the_tables():
    script = (
        "import sys; from sage_gdelta import *; g_delta(9, 3); h_delta(4, 3); g_delta(54, 2);"
        f"assert {records.__name__!r} not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_lookup_refuses_what_it_lacks():
    with pytest.raises(KeyError, match=r"h\(1000, 3\)"):
        tables.lookup(1000, 3, "any")
    with pytest.raises(ValueError, match="delta"):
        tables.lookup(0, 3)
    with pytest.raises(TypeError, match="r must be"):
        tables.table([3], "4")
    assert tables.lookup(24, 2, "simple").matrix.ncols() == 30


def test_columns_survive_their_spelling():
    generator = random.Random(1)
    for _ in range(300):
        r = generator.choice((1, 2, 2, 4))
        size = 5 if r == 2 else 1
        columns = list({tuple(generator.randint(-size, size) for _ in range(r)) for _ in range(60)})
        if generator.random() < 0.5:
            columns = [column for column in columns if gcd(*column) == 1]
        read = sorted(read_columns(spell_columns(columns), r))
        assert read == sorted(columns) or (r == 2 and read == sorted(c[::-1] for c in columns))


def recompute(directory, *arguments):
    return main(["recompute", *arguments, "--directory", str(directory / "work")])


def test_recompute_resumes_and_agrees(tmp_path, capsys, monkeypatch):
    assert recompute(tmp_path, "g", "30", "3", "--time-limit", "0") == 3
    assert "unfinished; the table has g(30, 3) = 19" in capsys.readouterr().out
    assert recompute(tmp_path, "g", "29..30", "3") == 0
    first = capsys.readouterr().out
    assert first.endswith("g(30, 3) = 19: agrees\n2 values, 0 differences, 0 unfinished\n")
    monkeypatch.setattr("sage_gdelta.column_numbers.column_number", None)
    assert recompute(tmp_path, "g", "29..30", "3") == 0
    assert capsys.readouterr().out == first.replace(": agrees", " (from an earlier run): agrees")


def test_recompute_reports_differences(tmp_path, capsys, scratch_tables):
    text = scratch_tables.read_text().replace("g(9, 3) = 12", "g(9, 3) = 11")
    scratch_tables.write_text(text.replace("classes: 25\n", "classes: 26\n"))
    assert recompute(tmp_path, "g", "7..9", "3", "--classes") == 1
    lines = capsys.readouterr().out.splitlines()
    assert ["DIFFERS" in line for line in lines] == [True, False, True, False]
    with pytest.raises(ValueError, match=r"g-7-3\.classes contradicts"):
        update.update(tmp_path / "work")
    (tmp_path / "work" / "g-7-3.classes").unlink()
    with pytest.raises(ValueError, match=r"g\(9, 3\) = 12 contradicts"):
        update.update(tmp_path / "work")


def test_a_misplaced_result_is_refused(tmp_path, capsys, scratch_tables):
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "g-9-3.json").write_text(column_number(8, 3).to_json())
    assert recompute(tmp_path, "g", "9", "3") == 2
    assert "does not fit its name" in capsys.readouterr().err
    with pytest.raises(ValueError, match="does not fit its name"):
        update.update(tmp_path / "work")


def test_update_adds_new_values_and_keeps_the_rest(tmp_path, scratch_tables):
    before = scratch_tables.read_text()
    assert recompute(tmp_path, "g", "1550..1551", "2") == 0
    update.update(tmp_path / "work")
    assert tables.lookup(1551, 2).matrix.ncols() == 1554
    assert len(set(scratch_tables.read_text().split("\n\n")) ^ set(before.split("\n\n"))) == 1


def test_the_table_command(capsys):
    entry = tables.lookup(150, 3)
    assert main(["table", "g", "150", "2..4", "--format", "latex"]) == 0
    assert f"$150$ & $152$ & $[{entry.lower}, {entry.upper}]$ &  " in capsys.readouterr().out
    assert main(["table", "g", "150", "3"]) == 0
    assert capsys.readouterr().out.split()[-1] == f"{entry.lower}..{entry.upper}"
    assert main(["table", "g", "5000", "3"]) == 2
    assert "none of these" in capsys.readouterr().err


def test_the_table_as_data(capsys):
    assert main(["table", "g", "39..43", "5", "--format", "csv"]) == 0
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert [rows[1][key] for key in ("delta", "lower", "published")] == ["40", "12", "13"]
    assert rows[1]["proof"] == tables.lookup(40, 5).proof
    assert main(["table", "h", "500", "2..3", "--format", "json", "--best-known"]) == 0
    low, high = json.loads(capsys.readouterr().out)
    assert (low["upper"], low["is_exact"], high["is_exact"]) == (2003, True, False)
    assert high["matrix"] == list(map(list, tables.best_known(500, 3, "h").matrix))


def test_a_b_file_has_only_exact_values_and_no_gap(capsys):
    assert main(["table", "h", "3..5", "3", "--format", "oeis"]) == 0
    assert capsys.readouterr().out == "3 25\n4 33\n5 37\n"
    gap = next(entry.delta for entry in tables.entries("g", 3) if not entry.is_exact)
    assert main(["table", "g", "1..200", "3", "--format", "oeis"]) == 3
    out, err = capsys.readouterr()
    assert len(out.splitlines()) == gap - 1
    assert f"ends before g({gap}, 3)" in err
    assert main(["table", "h", "3..5", "3..4", "--format", "oeis"]) == 2
    assert "single rank" in capsys.readouterr().err


def test_recompute_resumes_the_count_of_classes(tmp_path, capsys):
    assert recompute(tmp_path, "g", "7", "2", "--classes", "--time-limit", "0") == 3
    assert "g(7, 2) = 10, classes unfinished" in capsys.readouterr().out
    assert recompute(tmp_path, "g", "7", "2", "--classes") == 0
    assert "9 classes" in capsys.readouterr().out
    assert not list((tmp_path / "work").glob("*.sqlite"))
