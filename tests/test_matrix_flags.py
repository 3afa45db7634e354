"""Formats, ``--transpose`` and warnings on the command line."""

import json
import random
import re
import subprocess
import sys
import warnings

import pytest

from sage_gdelta._cli import flags, main
from sage_gdelta._files.matrix_text.reading import FORMATS


@pytest.fixture
def gdelta(capsys, tmp_path):
    """Return a function from a command and its file to the exit code and both outputs."""

    def run(command, text):
        (tmp_path / "A.txt").write_text(text)
        return main([*command.split(), str(tmp_path / "A.txt")]), *capsys.readouterr()

    return run


def test_a_warning_is_one_line_that_names_the_flag(gdelta):
    text = "2 2 2\n1 1 1\n2 2 7\n"
    code, out, err = gdelta("check", text)
    assert (code, "3 x 3" in out) == (0, True)
    assert err.startswith("gdelta: warning: ") and "pass --format sparse" in err.splitlines()[0]
    code, out, err = gdelta("check --format sparse", text)
    assert (code, "2 x 2" in out, "modularity 7" in out) == (0, True, True)
    assert re.fullmatch(r"gdelta: .*A\.txt is read in the format sparse\n", err)


def test_check_shows_what_it_read(gdelta):
    text = ",a,b\nr1,1/2,3\nr2,0,2\n"
    _, out, err = gdelta("check --show", text)
    assert out.startswith("[1/2   3]\n[  0   2]\nmatrix 0: 2 x 2")
    assert err.endswith("format labelled\n")
    facts = json.loads(gdelta("check --show --json", text)[1])
    assert (facts["matrix"], facts["file_format"]) == ([["1/2", "3"], ["0", "2"]], "labelled")
    assert gdelta("check", "1 3\n1 0 1\n")[2].endswith("format 4ti2\n")


def test_check_total(gdelta):
    code, out, _ = gdelta("check --total", "1 3\n0 2\n")
    assert (code, out) == (
        0,
        "matrix 0: 2 x 2, rank 2, total modularity 3 (the minor on row 0 and column 1), "
        "modularity 2, generic, simple\n",
    )
    facts = json.loads(gdelta("check --total --json", "1 3\n0 2\n")[1])
    assert (facts["total_modularity"], facts["modularity"]) == ("3", "2")
    assert facts["largest_minor"] == {"rows": [0], "columns": [1]}
    rng = random.Random(1)
    rows = str([rng.choices(range(-3, 4), k=90) for _ in range(30)])
    code, out, _ = gdelta("check --total --json --time-limit 0", rows)
    lower, upper = map(int, json.loads(out)["total_modularity_range"])
    assert (code, json.loads(out)["total_modularity"], lower < upper) == (3, None, True)


@pytest.mark.filterwarnings("error")
def test_any_warning_is_printed_once(gdelta, monkeypatch):
    def read(arguments):
        for _ in range(2):
            warnings.warn("two\nlines; pass transpose=True", stacklevel=1)
        raise ValueError("pass format='gp' or transpose=True")

    monkeypatch.setattr(flags, "read_input_file_with_formats", read)
    assert gdelta("check", "") == (
        2,
        "",
        "gdelta: warning: two lines; pass --transpose\ngdelta: pass --format gp or --transpose\n",
    )


def test_transpose(gdelta):
    points = "[[(1, 0), (0, 1), (1, 1)], [(1, 0), (0, 1), (1, 2)], [(1, 0), (0, 1), (2, 3)]]"
    code, out, err = gdelta("reduce --transpose", points)
    assert (code, out.splitlines()[0], err) == (0, "# 3 matrices in 3 classes", "")
    assert gdelta("check --transpose", points)[1].count("2 x 3") == 3


def test_the_help_offers_all_formats_and_loads_no_library():
    code = (
        "import atexit, sys; from sage_gdelta._cli import main; "
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main(['check', '--help'])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert set(FORMATS) <= set(done.stdout.replace(",", " ").split())
    assert {"sage", "numpy", "scipy"}.isdisjoint(done.stderr.split())
    assert "sage_gdelta._cli" in done.stderr.split()
