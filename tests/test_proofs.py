"""Writing proofs: every way in which a search can run must give one that the checker accepts."""

import gzip
import io
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import pytest
from plain_checker import PlainChecker, around, kernel_proof, saved
from root_units import classes
from toy_search import once, press_ctrl_c, start_python, time_runs_out

from sage_gdelta import bounds, column_number, g_delta, tables, verify_proof
from sage_gdelta._checker.running import check
from sage_gdelta._kernel.control import Control
from sage_gdelta._kernel.hyperclique_search import PATHS, advance
from sage_gdelta._search import dispatcher, pacing
from sage_gdelta._search.problem import CheckpointError

GDELTA = [sys.executable, "-m", "sage_gdelta"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof.gz"


@pytest.fixture
def short_jobs(monkeypatch):
    monkeypatch.setattr(pacing, "SHORTEST_JOB", 50)
    monkeypatch.setattr(pacing, "LONGEST_JOB", 50)


def proven(path, *question, **options):
    if "checkpoint" not in options:
        path.unlink(missing_ok=True)
    N = column_number(*question, proof_file=path, **options)
    checked = verify_proof(path)
    assert checked == N
    return checked


@pytest.mark.parametrize(
    "kind, r, deltas",
    [("g", 2, 26), ("g", 3, 30), ("g", 4, 18), ("g", 5, 14), ("g", 6, 10)]
    + [(kind, r, deltas) for kind in "sh" for r, deltas in [(2, 14), (3, 14), (4, 6), (5, 4)]],
)
@pytest.mark.parametrize("algorithm", [None, "hyperclique"])
def test_a_proof_gives_the_value(kind, r, deltas, algorithm, path):
    for delta in range(1, deltas + 1):
        N = proven(path, delta, r, kind, algorithm=algorithm)
        assert N.value == tables.best_known(delta, r, kind).value


def test_the_proofs_of_two_new_values(path):
    assert (proven(path, 9, 4, "h"), proven(path, 3, 5, "s")) == (87, 25)


@pytest.mark.parametrize(
    "delta, r, reason",
    [
        (20, 12, "360 Hermite classes in rank 4, and duality"),
        (13, 15, "in rank 2, and duality"),
        (10, 5, "in rank 4, and contraction"),
        (5, 40, "Ball's theorem"),
    ],
)
def test_a_high_rank(delta, r, reason, path):
    assert reason in proven(path, delta, r).proof


LEE_ET_AL = "the theorem of Lee, Paat, Stallknecht and Xu (arXiv:2105.08160)"


@pytest.mark.parametrize(
    ("question", "theorem"),
    [
        ((4, 4, "h"), f"with {LEE_ET_AL} in lower ranks"),
        ((2, 5, "h"), f"by {LEE_ET_AL} in rank 5"),
        ((5, 40), "by Ball's theorem (doi:10.4171/JEMS/316)"),
    ],
)
def test_the_verdict_names_each_theorem_once(question, theorem, path):
    reason = proven(path, *question).proof
    assert theorem in reason
    assert reason.count("theorem") == 1


def test_every_cited_theorem_has_a_reference(path):
    references = set()
    for question in [(114, 2), (10**6, 3), (5, 40), (24, 3, "h"), (3, 4, "h")]:
        column_number(*question, proof_file=path, time_limit=0)
        references.update(theorem.partition("(")[2][:-1] for theorem in check(path).theorems)
        path.unlink()
    page = "sphinx_docs/hyperplane_bound.rst"
    papers = {"arXiv:2105.08160", "arXiv:2111.06294", "arXiv:2412.18002", "doi:10.4171/JEMS/316"}
    assert references == {page, *papers}
    assert (Path(__file__).parents[1] / page).exists()


def test_the_verdict_on_parts_names_the_theorems_of_each_part(gdelta):
    column_number(9, 4, "h", proof_file="1", proof_part=(1, 2))
    column_number(9, 4, "h", proof_file="2", proof_part=(2, 2), time_limit=0)
    reason = "by all 2 parts, with the theorem of Averkov and Schymura (arXiv:2111.06294) and "
    assert reason + LEE_ET_AL in verify_proof(["1", "2"]).proof
    assert reason + LEE_ET_AL in gdelta("verify 1 2")[1].splitlines()[-1]


def test_every_high_rank(path):
    for delta in range(2, 17):
        for r in range(7, delta + 8):
            assert proven(path, delta, r).value == g_delta(delta, r)


def test_the_checker_evaluates_each_theorem_as_the_bounds_do(path):
    questions = [(d, r, "g") for d in (1, 7, 24, 120, 5000, 10**6) for r in (3, 4, 9, 30, 64)]
    questions += [(d, r, kind) for d in (1, 2, 3, 24) for r in (2, 3, 4) for kind in "sh"]
    reasons = set()
    for question in [*questions, (114, 2, "g")]:
        N = proven(path, *question, time_limit=0)
        assert N.upper == bounds.upper(*question)
        reasons.add(bounds._citation(int(N.delta), int(N.r), N.kind).reason)
    assert reasons == {1, 2, 3, 4, 5, 6}


@pytest.mark.parametrize("vector_path", PATHS)
@pytest.mark.parametrize("budget", [1, 300])
@pytest.mark.parametrize("eager", [False, True])
def test_trees_that_pause_anywhere(vector_path, budget, eager, path):
    for question in [(17, 3, "generic"), (12, 4, "generic"), (8, 3, "any"), (4, 4, "simple")]:
        numbers = kernel_proof(*question, budget, eager=eager, path=vector_path)
        assert verify_proof(saved(path, numbers)) == column_number(*question)
    for question in [(8, 3, "any"), (4, 4, "simple")]:
        numbers = kernel_proof(*question, budget, version=1, eager=eager, path=vector_path)
        assert verify_proof(saved(path, numbers)) == column_number(*question)


def test_an_inner_column_that_is_lost_in_a_pause(path):
    numbers = kernel_proof(9, 3, "simple", 1)
    assert any(step.letter == "R" for step in PlainChecker(numbers).steps)
    assert verify_proof(saved(path, numbers)) == column_number(9, 3, "s")


@pytest.mark.parametrize("question", [(128, 2, "generic"), (130, 2, "any"), (131, 2, "simple")])
def test_trees_with_wide_numbers(question, path):
    assert proven(path, *question, algorithm="hyperclique").is_exact


@pytest.mark.parametrize("question", [(26, 3, "generic"), (18, 4, "generic"), (8, 4, "any")])
def test_trees_that_are_stopped_in_the_middle_of_a_step(question, path):
    delta, rank, _ = question
    units, trees, best, columns = classes(delta, rank), bytearray(), 0, None
    with ThreadPoolExecutor(1) as pool:
        for attempt in range(10**6):
            control = Control(best)
            job = pool.submit(advance, *question, units, control, 10**12, proof=trees)
            time.sleep(1e-5 * attempt)
            control.stop()
            found, taken, left, _ = job.result()
            best, columns = control.best, found[-1] if found else columns
            if not (units := [unit for unit, _ in left] + units[taken:]):
                break
    numbers = around(bytes(trees), *question, columns, 1 if "generic" in question else 2)
    assert verify_proof(saved(path, numbers)) == column_number(*question)


@pytest.mark.parametrize("question", [(30, 3, "g"), (18, 4, "g"), (8, 4, "h"), (7, 4, "s")])
def test_many_threads(question, path, short_jobs):
    assert proven(path, *question, threads=8).is_exact


def has_a_range(search):
    return search._upper is not None and not search.problem.is_rank_below


@pytest.mark.parametrize(
    "question, reason",
    [
        ((90, 3, "g"), "rank 3."),
        ((30, 4, "h"), f"rank 4, with {LEE_ET_AL} in lower ranks."),
        pytest.param((60, 20, "g"), "and contraction.", marks=pytest.mark.slow),
    ],
)
def test_the_upper_end_of_a_range(question, reason, path, monkeypatch):
    monkeypatch.setattr(dispatcher, "ladder_share", lambda searched, *_, **__: 20 * searched)
    with time_runs_out(has_a_range):
        N = proven(path, *question, time_limit=10**5)
    assert N.lower < N.upper < bounds.upper(*question)
    assert "by trees" in N.proof and N.proof.endswith(reason)


def has_done(fraction):
    return lambda search: search.pacer.fraction_done() > fraction


def test_a_proof_is_resumed_after_a_range_and_after_an_interrupt(path, tmp_path, short_jobs):
    options = {"checkpoint": tmp_path / "state", "threads": 2}
    with time_runs_out(has_done(0.05)):
        assert not proven(path, 36, 3, time_limit=10**5, **options).is_exact
    with once(has_done(0.2), press_ctrl_c), pytest.raises(KeyboardInterrupt):
        column_number(36, 3, proof_file=path, **options)
    assert sorted(os.listdir(tmp_path)) == ["proof.gz", "proof.gz.state.partial", "state"]
    assert not verify_proof(path).is_exact
    assert proven(path, 36, 3, **options) == tables.lookup(36, 3).value
    assert sorted(os.listdir(tmp_path)) == ["proof.gz", "state"]

    whole = path.read_bytes()
    proven(path, 36, 3, **options)
    assert path.read_bytes() == whole
    proven(path, 13, 3)
    with pytest.raises(CheckpointError, match="belongs to a proof that is neither in"):
        column_number(36, 3, proof_file=path, **options)
    assert verify_proof(path) == g_delta(13, 3)


@pytest.mark.parametrize("kind", "sh")
@pytest.mark.parametrize("part", [(1, 1), (2, 2)])
def test_a_proof_is_resumed_in_each_rank(kind, part, path, tmp_path, short_jobs):
    options = {"proof_file": path, "proof_part": part, "checkpoint": tmp_path / "state"}
    for rank in (4, 5):

        def is_under_way(search, rank=rank):
            return (search.problem.delta, search.problem.rank) == (7, rank) and has_done(0)(search)

        with once(is_under_way, press_ctrl_c), pytest.raises(KeyboardInterrupt):
            column_number(7, 5, kind, **options)
    column_number(7, 5, kind, **options)
    first = tmp_path / "first.gz"
    if part != (1, 1):
        column_number(7, 5, kind, proof_file=first, proof_part=(1, 2))
    assert verify_proof([first, path][-part[1] :]) == tables.lookup(7, 5, kind).value


def test_a_range_in_the_rank_below_serves_a_proof(path, monkeypatch):
    def has_a_range_below(search):
        return search.problem.delta == 16 and search.problem.is_rank_below and search._upper

    monkeypatch.setattr(dispatcher, "_LONGEST_WAIT_FOR_LADDER", 0)
    monkeypatch.setattr(dispatcher, "ladder_share", lambda searched, *_, **__: 20 * searched)
    with time_runs_out(has_a_range_below):
        assert not proven(path, 16, 5, "h", time_limit=10**5).is_exact


def test_a_proof_holds_the_rank_below_although_the_process_knows_it(path):
    assert column_number(4, 5, "h") == proven(path, 4, 5, "h") == proven(path, 4, 5, "h")


@pytest.mark.slow
@pytest.mark.parametrize(
    "question, value",
    [((5, 6, "h"), 91), ((4, 7, "h"), 109), ((3, 9, "h"), 127), ((4, 7, "s"), 53)],
)
def test_proofs_in_high_ranks(question, value, path):
    assert proven(path, *question) == value


def test_a_checkpoint_without_a_proof_vouches_for_nothing(path, tmp_path):
    for _ in range(2):
        column_number(20, 12, checkpoint=tmp_path / "state")
        assert proven(path, 20, 12, checkpoint=tmp_path / "state") == 15


KILLED_RUN = """
import signal
from sage_gdelta import column_number
from sage_gdelta._search import checkpoint, proof_file, supervisor
supervisor.SAVE_INTERVAL = 0.01
append, save, saves = proof_file.ProofFile.append, checkpoint.SavedSearch.save, []
checkpoint.SavedSearch.save = lambda *arguments: saves.append(save(*arguments))
def append_half(self, members):
    if self.end.length > 10**6 and (saves or not {checkpoint!r}):
        append(self, members[: len(members) // 2])
        os.kill(os.getpid(), signal.SIGKILL)
    append(self, members)
proof_file.ProofFile.append = append_half
column_number(45, 3, proof_file={path!r}, checkpoint={checkpoint!r}, threads=2)
"""


@pytest.mark.parametrize("name", [None, "state"])
def test_a_killed_run_leaves_no_proof(name, path, tmp_path):
    checkpoint = name and str(tmp_path / name)
    code = KILLED_RUN.format(path=str(path), checkpoint=checkpoint)
    with start_python(code) as process:
        assert process.wait(600) == -signal.SIGKILL, process.stderr.read()
    assert not path.exists()
    (partial,) = tmp_path.glob("*.partial")
    with pytest.raises(ValueError, match="ends too early"):
        verify_proof(partial)
    assert proven(path, 45, 3, checkpoint=checkpoint) == tables.lookup(45, 3).value


def test_an_interrupt_keeps_the_old_proof(path, tmp_path):
    proven(path, 13, 3)
    with once(has_done(0), press_ctrl_c), pytest.raises(KeyboardInterrupt):
        column_number(90, 3, proof_file=path)
    assert (os.listdir(tmp_path), verify_proof(path)) == (["proof.gz"], g_delta(13, 3))


def test_a_full_disk_ends_the_search():
    stream = mock.Mock(spec=["write", "flush"])
    stream.write.side_effect = [None, None, OSError(28, "No space left on device")]
    with pytest.raises(OSError, match="No space left"):
        column_number(90, 3, proof_file=stream, threads=4)
    assert stream.write.call_count == 3


@pytest.mark.parametrize("question", [(26, 3, "g"), (9, 4, "h"), (8, 5, "g"), (3, 5, "s")])
def test_parts(question, tmp_path):
    paths = [tmp_path / f"{i}.gz" for i in range(1, 8)]
    for i, path in enumerate(paths, 1):
        N = column_number(*question, proof_file=path, proof_part=(i, 7))
        assert N.upper == bounds.upper(*question)
    assert verify_proof(paths) == column_number(*question)
    count = sum(int(check(path).reason.split()[2]) for path in paths)
    assert count == len(classes(*question[:2]))
    with pytest.raises(ValueError, match=r"lacks part 3 of 7, and 1 more$"):
        verify_proof([*paths[:2], *paths[4:], paths[0], paths[1]])
    for other, part in [(question, (7, 8)), ((5, 3), (7, 7))]:
        paths[-1].unlink()
        column_number(*other, proof_file=paths[-1], proof_part=part)
        with pytest.raises(ValueError, match="not the parts of one proof"):
            verify_proof(paths)


def test_a_part_cannot_pass_for_another(path):
    column_number(26, 3, proof_file=path, proof_part=(1, 2))
    data = gzip.decompress(path.read_bytes())
    for part in (b"\2\2", b"\1\1"):
        path.write_bytes(gzip.compress(data.replace(b"\3\1\2", b"\3" + part, 1), 1))
        with pytest.raises(ValueError, match="class 2 with"):
            verify_proof(path)


def test_streams(tmp_path):
    stream = io.BytesIO()
    N = column_number(13, 3, proof_file=stream)
    assert verify_proof(io.BytesIO(stream.getvalue())) == N
    os.mkfifo(fifo := tmp_path / "fifo")
    with ThreadPoolExecutor(1) as pool:
        checked = pool.submit(verify_proof, fifo)
        assert column_number(26, 3, proof_file=fifo) == checked.result()


@pytest.mark.parametrize(
    "question, options, error, complaint",
    [
        ((5, 1), {}, ValueError, "rank 1"),
        ((5, 65), {}, ValueError, "r <= 64"),
        ((10**7, 3), {"time_limit": 1}, ValueError, "delta <= 1000000"),
        ((2, 20, "h"), {}, ValueError, "2\\^40 minors"),
        ((30, 8), {"algorithm": "hyperclique"}, ValueError, "Hermite forms exceed"),
        ((5, 3), {"algorithm": "paper"}, ValueError, "takes no proof_file"),
        ((5, 3), {"proof_file": 3}, TypeError, "proof_file must be"),
        ((5, 3), {"proof_file": io.StringIO()}, TypeError, "binary stream"),
        ((5, 3), {"proof_file": "none/proof.gz"}, FileNotFoundError, "none/proof.gz'"),
        ((5, 3), {"proof_file": "."}, IsADirectoryError, "'.'"),
        ((5, 3), {"checkpoint": "proof.gz"}, ValueError, "overwrite the checkpoint"),
        ((5, 3), {"proof_file": io.BytesIO(), "checkpoint": "c"}, ValueError, "regular file"),
        ((5, 3), {"proof_file": None, "proof_part": (1, 2)}, ValueError, "needs a proof_file"),
        ((5, 3), {"proof_part": (0, 2)}, ValueError, "at least 1"),
        ((5, 3), {"proof_part": (3, 2)}, ValueError, "i <= m"),
        ((5, 3), {"proof_part": "1/2"}, TypeError, "a pair"),
    ],
)
def test_refusals(question, options, error, complaint, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(error, match=complaint):
        column_number(*question, **{"proof_file": "proof.gz", **options})
    assert os.listdir() == []


@pytest.mark.parametrize(
    "source, error", [(3, TypeError), (io.StringIO(), TypeError), ([], ValueError), ("no", OSError)]
)
def test_what_is_no_proof(source, error):
    with pytest.raises(error):
        verify_proof(source)


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_the_command_pipes_a_proof_into_the_checker(name):
    command = [*GDELTA, "h", "4", "3", "--proof-file", name]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as search:
        verdict = "verified: h(4, 3) = 33, by trees for 9 Hermite classes in rank 3\n"
        done = subprocess.run([*GDELTA, "verify", "-"], stdin=search.stdout, capture_output=True)
        assert (done.returncode, done.stdout.decode(), done.stderr) == (0, verdict, b"")
        assert (search.stderr.read(), search.wait()) == (b"h(4, 3) = 33\n", 0)


def test_the_command_with_ranges_and_parts(gdelta, tmp_path):
    for part in ("1/2", "2/2"):
        assert gdelta(f"g 12..13 3 --proof-file . --proof-part {part}")[0] == 0
    files = sorted(tmp_path.iterdir())
    verify_all = "verify " + " ".join(file.name for file in files)
    for seconds, code in [(0, 3), (10**6, 0)]:
        flags = f"--proof-file {files[-1].name} --proof-part 2/2 --time-limit {seconds}"
        assert gdelta(f"g 13 3 {flags}")[0] == code
    assert files[-1].name == "g-13-3-part-2-of-2.proof.gz"
    code, output, _ = gdelta(verify_all)
    assert (code, output.splitlines()[-1]) == (0, "verified: g(13, 3) = 12, by all 2 parts")
    code, output, errors = gdelta(f"verify {files[-1].name}")
    assert (code, errors) == (3, "gdelta: the proof for g(13, 3) lacks part 1 of 2\n")
    assert "as far as part 2 of 2 goes" in output
    files[0].write_bytes(files[0].read_bytes()[:-9])
    code, output, errors = gdelta(verify_all)
    assert (code, output) == (2, "") and "is not a valid proof" in errors


@pytest.mark.parametrize(
    "flags, complaint",
    [
        ("5 3 --proof-part 1/2", "needs --proof-file"),
        ("5 3 --proof-file p --proof-part 0/2", "from 1 on"),
        ("5 3 --proof-file p --output p", "would overwrite"),
        ("5..6 3 --proof-file -", "needs a directory"),
    ],
)
def test_the_command_refuses(flags, complaint, gdelta):
    code, output, errors = gdelta(f"g {flags}")
    assert (code, output) == (2, "") and complaint in errors
