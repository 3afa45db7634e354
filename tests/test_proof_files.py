"""Writing a proof loses neither the proof nor any other file."""

import gzip
import io
import os
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
from toy_search import once, press_ctrl_c, time_runs_out

from sage_gdelta import column_number, g_delta, tables, verify_proof
from sage_gdelta._search import pacing
from sage_gdelta._search.proof_file import ProofFile

pytestmark = pytest.mark.filterwarnings("error:.*is now in")


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(pacing, "SHORTEST_JOB", 50)
    monkeypatch.setattr(pacing, "LONGEST_JOB", 50)
    return tmp_path / "proof.gz"


def has_begun(search):
    return search.pacer.fraction_done() > 0.05


def interrupted(path, **options):
    with once(has_begun, press_ctrl_c), pytest.raises(KeyboardInterrupt):
        column_number(36, 3, proof_file=path, **options)


def out_of_time(path, **options):
    with time_runs_out(has_begun), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert not column_number(36, 3, proof_file=path, time_limit=10**5, **options).is_exact


def assert_finished(path, **options):
    column_number(36, 3, proof_file=path, **options)
    assert verify_proof(path) == tables.lookup(36, 3).value


def test_a_read_only_file_is_refused_before_the_search(path):
    path.write_text("notes")
    path.chmod(0o444)
    with pytest.raises(PermissionError, match=r"read-only.*proof\.gz"):
        column_number(200, 4, proof_file=path)
    assert (path.read_text(), os.listdir(path.parent)) == ("notes", ["proof.gz"])


def test_what_is_no_proof_is_kept(path):
    column_number(7, 3, proof_file=path)
    proof = path.read_bytes()
    for n, data in enumerate([b"notes", gzip.compress(b"notes"), proof[:-9], proof + b"x"], 1):
        path.write_bytes(data)
        with pytest.warns(UserWarning, match=f"not written as a proof file, .*proof.gz.kept-{n}$"):
            column_number(5, 3, proof_file=path)
        assert verify_proof(path) == g_delta(5, 3)
        assert (path.parent / f"proof.gz.kept-{n}").read_bytes() == data


@pytest.mark.parametrize("weaker", [{"time_limit": 0}, {"proof_part": (1, 2)}])
def test_a_stronger_proof_is_kept(weaker, path):
    column_number(20, 3, proof_file=path)
    with pytest.raises(UserWarning, match="says more about the same number"):
        column_number(20, 3, proof_file=path, **weaker)
    assert verify_proof(f"{path}.kept-1") == 16
    assert sorted(os.listdir(path.parent)) == ["proof.gz", "proof.gz.kept-1"]


@pytest.mark.parametrize("question", [(5, 3, "g"), (13, 4, "g"), (13, 3, "s")])
def test_a_proof_for_another_number_is_kept(question, path):
    column_number(13, 3, proof_file=path)
    with pytest.warns(UserWarning, match=r"a proof file for g\(13, 3\), .*proof.gz.kept-1$"):
        N = column_number(*question, proof_file=path)
    assert (verify_proof(path), repr(verify_proof(f"{path}.kept-1"))) == (N, "g(13, 3) = 12")


def test_a_concluded_proof_that_was_never_renamed_is_kept(path):
    column_number(13, 3, proof_file=f"{path}.partial")
    with pytest.warns(UserWarning, match="cannot resume"):
        column_number(5, 3, proof_file=path)
    assert verify_proof(f"{path}.partial.kept-1") == 12


def test_a_path_can_be_used_again(path):
    path.touch()
    for delta, options in [(20, {"time_limit": 0}), (20, {}), (20, {})]:
        N = column_number(delta, 3, proof_file=path, **options)
        assert (verify_proof(path), os.listdir(path.parent)) == (N, ["proof.gz"])


def test_a_file_in_the_place_of_the_unfinished_proof_is_kept(path):
    (path.parent / "proof.gz.partial").write_text("notes")
    with pytest.warns(UserWarning, match="cannot resume"):
        column_number(5, 3, proof_file=path)
    assert (path.parent / "proof.gz.partial.kept-1").read_text() == "notes"


@pytest.mark.slow
@pytest.mark.parametrize("stop", [interrupted, out_of_time])
def test_two_checkpoints_of_one_name(stop, path):
    checkpoints = [path.parent / name / "state" for name in "ab"]
    for checkpoint in checkpoints:
        checkpoint.parent.mkdir()
        stop(path, checkpoint=checkpoint)
    for checkpoint in checkpoints:
        assert_finished(path, checkpoint=checkpoint)
    assert not list(path.parent.glob("*partial*"))


def test_a_checkpoint_that_was_moved_away_still_finds_its_proof(path):
    checkpoint, moved = path.parent / "state", path.parent / "moved"
    interrupted(path, checkpoint=checkpoint)
    checkpoint.rename(moved)
    with pytest.warns(UserWarning, match="cannot resume"):
        interrupted(path, checkpoint=checkpoint)
    assert_finished(path, checkpoint=moved)
    assert_finished(path, checkpoint=checkpoint)


def replace_by_notes(partial):
    partial.unlink()
    partial.write_text("notes")


def test_an_unfinished_proof_that_is_replaced(path):
    partial = path.parent / "proof.gz.partial"
    with once(has_begun, lambda: replace_by_notes(partial)):
        assert_finished(path)
    assert partial.read_text() == "notes"


def test_an_unfinished_proof_that_is_deleted_can_be_resumed(path):
    def delete_and_stop():
        (path.parent / "proof.gz.state.partial").unlink()
        press_ctrl_c()

    with once(has_begun, delete_and_stop), pytest.raises(KeyboardInterrupt):
        column_number(36, 3, proof_file=path, checkpoint=path.parent / "state")
    assert_finished(path, checkpoint=path.parent / "state")


@pytest.mark.parametrize("mode", ["wb", "r+b"])
def test_an_unfinished_proof_that_is_overwritten(mode, path):
    def overwrite():
        with open(f"{path}.partial", mode) as stream:
            stream.write(b"notes")

    with once(has_begun, overwrite), pytest.raises(OSError, match="was overwritten during"):
        column_number(36, 3, proof_file=path)
    assert os.listdir(path.parent) == ["proof.gz.partial"]


def test_two_searches_cannot_share_a_proof(path):
    other = ProofFile(str(path), None)
    other.begin(b"in progress")
    with pytest.raises(OSError, match="another search"):
        column_number(13, 3, proof_file=path)
    assert path.with_suffix(".gz.partial").read_bytes() == b"in progress"
    other.close()


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_pipe_that_does_not_block(buffering):
    read_end, write_end = os.pipe()
    for end in (read_end, write_end):
        os.set_blocking(end, False)
    with ThreadPoolExecutor(1) as pool, open(read_end, "rb", buffering) as reader:
        checked = pool.submit(verify_proof, reader)
        with open(write_end, "wb", buffering) as writer:
            N = column_number(40, 3, proof_file=writer)
        assert checked.result() == N


def test_a_stream_that_takes_a_little_at_a_time():
    class Narrow(io.BytesIO):
        def write(self, data):
            return super().write(data[:7])

    N = column_number(13, 3, proof_file=(stream := Narrow()))
    assert verify_proof(io.BytesIO(stream.getvalue())) == N
