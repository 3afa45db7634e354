"""
What each release offered still works, and what it stored still opens.

Each directory was written by the commit in its name, through ``pin_release.py``. Never change one.
"""

import json
import pickletools
import shutil
import sqlite3
import zlib
from contextlib import closing
from itertools import product
from pathlib import Path

import public_interface
import pytest
from pin_release import (
    LISTINGS,
    MATRICES,
    OTHER_SEARCHES,
    SEARCHES,
    SEARCHES_FOR_S_AND_H,
    minors_to_save,
    objects_to_save,
)

from sage_gdelta import (
    ColumnNumber,
    IncompleteSearchError,
    column_number,
    is_generic,
    max_hyperclique,
    modularity,
    read_matrices,
    verify_proof,
)
from sage_gdelta._base.sage_imports import sage_part
from sage_gdelta._cli import main
from sage_gdelta._search import local_search
from sage_gdelta._search.jobs import SearchJob
from sage_gdelta._stored_values.saved import read_result

RELEASES = ["3716cd1", "4f73452", "049e68f"]
# Each has its upgrade step in CHANGELOG.md.
INTENDED_BREAKS = ["gdelta table lost --latex=False"]
SINCE_PROOFS = pytest.mark.parametrize("release", RELEASES[1:], indirect=True)
SINCE_INDUCTION = pytest.mark.parametrize("release", RELEASES[2:], indirect=True)


@pytest.fixture(params=RELEASES)
def release(request, tmp_path):
    """Return a copy of a release's directory."""
    name = f"release_{request.param}"
    return shutil.copytree(Path(__file__).parent / "data" / name, tmp_path / name)


@pytest.fixture
def commit(release):
    return release.name.removeprefix("release_")


@pytest.fixture
def is_first(commit):
    return commit == RELEASES[0]


@pytest.fixture
def load(release):
    sage_load = sage_part("sage.misc.persist", "load", "passagemath-objects")
    return lambda name: sage_load(str(release / name))


@pytest.fixture
def searched(monkeypatch):
    """Return the set of the units that jobs have been given."""
    units, run = set(), SearchJob.run

    def spy(job, control):
        units.update(job.units)
        return run(job, control)

    monkeypatch.setattr(SearchJob, "run", spy)
    return units


def test_the_interface_is_kept(release):
    released = json.loads((release / "interface.json").read_text())
    assert public_interface.breaks(released, public_interface.describe()) == INTENDED_BREAKS


@pytest.mark.parametrize(
    ("current", "expected"),
    [
        ({"f": ["0:a=0", "1:b=1", "2:c=2", "d=3", ".e"], "g": ["0:a"]}, []),
        ({}, ["f is gone"]),
        ({"f": ["0:a", "1:b=2"]}, ["f lost 1:b=1"]),
        ({"f": ["0:a", "b=1"]}, ["f lost 1:b=1"]),
        ({"f": ["0:a", "1:b=1", "c"]}, ["f needs c"]),
        ({"f": ["0:x", "1:b=1"]}, ["f lost 0:a", "f needs 0:x"]),
    ],
)
def test_a_break_is_told_from_an_addition(current, expected):
    assert public_interface.breaks({"f": ["0:a", "1:b=1"]}, current) == expected


def partial_units(path):
    with closing(sqlite3.connect(path)) as database:
        searches = database.execute("SELECT problem, state FROM searches").fetchall()
    return {
        tuple(unit)
        for problem, state in searches
        for unit, _ in json.loads(state)["open"]
        if len(unit) > json.loads(problem)["rank"] ** 2
    }


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("name", "question", "reached", "value"),
    [
        ("g-16-3", (16, 3, "generic"), 13, 14),
        ("g-19-4", (19, 4, "generic"), 11, 12),
        ("g-19-8", (19, 8, "generic"), 11, 12),
        ("s-6-4", (6, 4, "simple"), 27, 28),
        ("h-9-4", (9, 4, "any"), 87, 87),
    ],
)
def test_an_unfinished_checkpoint_resumes(
    name, question, reached, value, threads, release, searched, monkeypatch
):
    # For g and s only the partial units hold the optimum, and nothing may make up for losing them.
    monkeypatch.setattr(local_search, "applies_to", lambda problem: False)
    path = release / f"{name}.sqlite"
    stored = partial_units(path)
    so_far = column_number(*question, checkpoint=path, time_limit=0)
    assert (so_far.lower, so_far.is_exact) == (reached, False)
    assert column_number(*question, checkpoint=path, threads=threads).value == value
    assert stored & searched


@pytest.mark.parametrize(
    ("release", "name"),
    [
        *product(RELEASES[1:], [*LISTINGS, *OTHER_SEARCHES]),
        *product(RELEASES[2:], SEARCHES_FOR_S_AND_H),
    ],
    indirect=["release"],
)
def test_the_checkpoint_of_another_question_resumes(name, release, load, searched):
    call, path = SEARCHES[name], release / f"{name}.sqlite"
    stored, saved = partial_units(path), load(f"error_{name}.sobj")
    with pytest.raises(IncompleteSearchError) as so_far:
        call(checkpoint=path, time_limit=0)
    assert (str(so_far.value), so_far.value.matrices) == (str(saved), saved.matrices)
    assert so_far.value.result == saved.result
    assert bool(saved.matrices) == (name in [*LISTINGS, "all_h", "maximal_h", "primitive_s"])
    answer = call(checkpoint=path)
    assert stored & searched or (name, stored) == ("primitive", set())
    assert answer.ncols() == call().ncols() if "extension" in name else answer == call()


@SINCE_PROOFS
def test_a_checkpoint_keeps_matrices_that_waited_for_their_canonical_forms(release, searched):
    listed = LISTINGS["maximal"](checkpoint=release / "found.sqlite")
    assert not searched
    assert listed == LISTINGS["maximal"]()


@SINCE_PROOFS
def test_a_checkpoint_keeps_an_upper_end(release, commit):
    N = column_number(60, 4, checkpoint=release / "upper.sqlite", time_limit=0)
    upper = {"4f73452": 27, "049e68f": 28}[commit]
    assert repr(N) == f"15 <= g(60, 4) <= {upper}"


@SINCE_PROOFS
@pytest.mark.parametrize(
    ("names", "statement"),
    [
        (["g-5-2"], "g(5, 2) = 8"),
        (["g-9-6"], "g(9, 6) = 10"),
        (["g-20-3"], "g(20, 3) = 16"),
        (["s-6-3"], "s(6, 3) = 17"),
        (["h-4-4"], "h(4, 4) = 49"),
        (["part-1", "part-2"], "g(13, 3) = 12"),
    ],
)
def test_a_proof_is_accepted(names, statement, release):
    assert repr(verify_proof([release / f"{name}.proof.gz" for name in names])) == statement


@SINCE_PROOFS
def test_a_proof_of_a_range_is_accepted(release, commit):
    upper = {"4f73452": 395, "049e68f": 810}[commit]
    assert repr(verify_proof(release / "range.proof.gz")) == f"187 <= h(30, 3) <= {upper}"


@SINCE_INDUCTION
def test_parts_in_proof_format_2_are_accepted_and_completed(release):
    first, second = (release / f"s-part-{part}.proof.gz" for part in (1, 2))
    column_number(4, 4, "simple", proof_file=release / "new", proof_part=(2, 2))
    assert verify_proof([first, second]) == verify_proof([first, release / "new"]) == 22


@SINCE_PROOFS
def test_a_new_part_completes_an_old_one(release):
    N = column_number(13, 3, proof_file=release / "new", proof_part=(2, 2))
    assert verify_proof([release / "part-1.proof.gz", release / "new"]) == 12
    old = ColumnNumber.from_json((release / "part.json").read_text())
    assert (old, old.proof) == (N, N.proof)


@SINCE_PROOFS
@pytest.mark.parametrize(
    "name, state, question, value",
    [
        ("unfinished", "unfinished.sqlite", (6, 3, "any"), 43),
        ("s-3-5", "state/s-3-5.sqlite", (3, 5, "simple"), 25),
    ],
)
def test_an_unfinished_proof_is_finished(name, state, question, value, release, searched):
    path, checkpoint = release / f"{name}.proof.gz", release / state
    stored = partial_units(checkpoint)
    assert column_number(*question, proof_file=path, checkpoint=checkpoint) == value
    assert verify_proof(path) == value
    assert stored & searched


@SINCE_PROOFS
def test_a_saved_largest_minor(load, commit):
    exact, partial = load("minor.sobj"), load("minor_range.sobj")
    assert (repr(exact), exact.value) == ("modularity = 5", 5)
    assert (exact.rows, exact.columns) == ((0, 1), (2, 3))
    expected = {
        "4f73452": (194602980037847280, 377519533905034498364589547377),
        "049e68f": (318393114913433409, 275656059095245187302),
    }
    assert (partial.lower, partial.upper) == expected[commit]
    assert (partial.is_exact, len(partial.rows), len(partial.columns)) == (False, 20, 20)


@SINCE_INDUCTION
def test_a_saved_total_minor_and_the_error_of_a_minor(load):
    assert repr(load("total_minor.sobj")) == "total modularity = 9"
    assert load("error_minor.sobj").result == load("minor_range.sobj")


@SINCE_INDUCTION
@pytest.mark.parametrize(
    ("name", "text", "seconds"),
    [
        ("range", "15 <= g(60, 4) <= 28", 2335.5447802459616),
        ("entry", "18 <= g(90, 4) <= 34", 51163.78939888468),
        ("error", "15 <= g(60, 4) <= 29; an estimate", 3395.4628694647995),
        ("error_gv", "gv(90, 3) >= 15; an estimate", 3058.1940165410683),
        ("error_maximal", "with 336 classes; an estimate", 3.8091272303312134),
    ],
)
def test_a_saved_object_keeps_its_estimate(name, text, seconds, load):
    saved = load(f"estimated_{name}.sobj")
    assert text in str(saved)
    assert saved.estimated_seconds_left == seconds


@SINCE_INDUCTION
def test_json_keeps_its_estimate(release):
    N = ColumnNumber.from_json((release / "estimated_range.json").read_text())
    assert (repr(N), N.estimated_seconds_left) == ("15 <= g(60, 4) <= 28", 2335.5447802459616)


@SINCE_INDUCTION
def test_a_saved_list_from_an_interrupt(load):
    saved = load("interrupted_list.sobj")
    assert len(saved) == 75
    assert list(saved) == load("error_maximal.sobj").matrices


@SINCE_INDUCTION
def test_a_saved_result_keeps_its_size_limit(load):
    with pytest.raises(IncompleteSearchError, match=r"617 <= s\(50, 12\).* limit of 131072"):
        int(load("size_limit.sobj"))


@SINCE_PROOFS
def test_a_checked_result(release):
    assert repr(read_result(release / "recompute" / "g-7-3.checked")) == "g(7, 3) = 8"


def test_saved_results(load, is_first):
    exact, partial, error = map(load, ("result.sobj", "range.sobj", "error.sobj"))
    assert (repr(exact), exact.value) == ("g(9, 3) = 12", 12)
    assert (exact.matrix.ncols(), modularity(exact.matrix), is_generic(exact.matrix)) == (
        12,
        9,
        True,
    )
    assert "Ball's theorem" in exact.proof
    assert (partial.delta, partial.r, partial.is_exact) == (200, 4, False)
    assert partial.upper == (212 if is_first else 105)
    assert isinstance(error, IncompleteSearchError)
    assert error.result == partial


def test_saved_table_entries(load, is_first):
    entry = load("entry.sobj")
    assert (repr(entry), entry.standing, entry.classes) == ("h(4, 3) = 33", "search", 1)
    assert entry.checked is not is_first
    assert (entry.matrix.dimensions(), modularity(entry.matrix)) == ((3, 33), 4)
    entry = load("entry_with_matrix.sobj")
    assert (repr(entry), entry.published, entry.source) == ("g(13, 3) = 12", 12, "arXiv:2309.03772")
    assert (entry.matrix.dimensions(), modularity(entry.matrix)) == ((3, 12), 13)
    cell = r"\geq 36" if is_first else "36"
    assert f"$100$ & $102$ & ${cell}$" in load("table.sobj")._latex_()


def test_a_saved_summary(load, is_first):
    summary = load("summary.sobj")
    assert (summary.lower, summary.upper) == (16, 18)
    values = [15, 16, 18, 18, 26, 28, 171] + ([] if is_first else [19, 102])
    assert [bound.value for bound in summary] == sorted(values)
    assert list(summary)[2] == ("<=", 18, "bounds.g_upper_ball", "Theorem 1.3")
    assert repr(summary).startswith("16 <= g(13, 2) <= 18\n")
    assert r"16 \leq g(13, 2) \leq 18" in summary._latex_()


def test_a_saved_ball_check(load):
    expected = {"p": 11, "rank": 2, "length": 10, "bound": 12, "holds": True, "is_attained": False}
    assert load("ball_check.sobj")._asdict() == expected


def test_a_saved_hypergraph(load):
    assert len(max_hyperclique(load("hypergraph.sobj"))) == 3


def our_names_in(saved):
    arguments = (argument for _, argument, _ in pickletools.genops(zlib.decompress(saved)))
    return {text for text in map(str, arguments) if text.startswith("sage_gdelta.")}


def test_objects_are_saved_under_the_released_names(release, load, is_first):
    """A saved object names the module of its class, which then has to stay for ever."""
    dumps = sage_part("sage.misc.persist", "dumps", "passagemath-objects")
    objects = objects_to_save() | ({} if is_first else minors_to_save())
    for name, value in objects.items():
        assert our_names_in(dumps(value)) == our_names_in((release / f"{name}.sobj").read_bytes())
    assert our_names_in(dumps(load("entry.sobj"))) == {"sage_gdelta.tables Entry"}


@pytest.mark.parametrize(
    ("arguments", "line"),
    [
        ("g 7 3 --classes", "g(7, 3) = 8, 25 classes (from an earlier run): agrees"),
        ("g 8 3 --classes", "g(8, 3) = 8, 89 classes (from an earlier run): agrees"),
        ("h 4 3", "h(4, 3) = 33 (from an earlier run): agrees"),
        ("s 5 3", "s(5, 3) = 15 (from an earlier run): agrees"),
        ("g 15 3 --time-limit 0", "12 <= g(15, 3) <= "),
        ("g 15 3", "g(15, 3) = 13: agrees"),
    ],
)
def test_a_recompute_directory_resumes(arguments, line, release, capsys, monkeypatch):
    monkeypatch.setattr("sage_gdelta.classification.extremal_matrices", None)
    main(["recompute", *arguments.split(), "--directory", str(release / "recompute")])
    assert capsys.readouterr().out.startswith(line)


@pytest.mark.parametrize("name", MATRICES)
def test_written_matrices(name, release, is_first, recwarn):
    assert read_matrices(release / f"{name}.txt") == MATRICES[name]
    assert len(recwarn) == (is_first and name == "like_sparse")
    assert all("format='sparse'" in str(warning.message) for warning in recwarn)
