"""The command gdelta. Most tests call it in this process, since Sage takes seconds to start."""

import errno
import json
import os
import random
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from toy_search import local_cluster

from sage_gdelta import (
    ColumnNumber,
    column_number,
    extremal_matrices,
    maximal_matrices,
    modularity,
    read_matrices,
    write_matrices,
)
from sage_gdelta._cli import main


def matrices_in(text, tmp_path):
    (tmp_path / "printed.txt").write_text(text)
    return read_matrices(tmp_path / "printed.txt")


def test_values(gdelta):
    assert gdelta("g 13 2") == (0, "g(13, 2) = 16\n", "")
    assert gdelta("s 7 2 --algorithm paper --threads 1 --no-progress") == (0, "s(7, 2) = 10\n", "")
    assert gdelta("h 3 2") == (0, "h(3, 2) = 15\n", "")


def test_a_table(gdelta):
    code, out, _ = gdelta("g 6..7 1..2 --output all.txt")
    rows = ["delta r g", "6 1 12", "7 1 14", "6 2 8", "7 2 10"]
    assert (code, [" ".join(line.split()) for line in out.splitlines()]) == (0, rows)
    assert [A.ncols() for A in read_matrices("all.txt")] == [12, 14, 8, 10]


def test_an_unfinished_search(gdelta):
    code, out, err = gdelta("g 200 4 --time-limit 0 --output A.txt")
    (A,) = read_matrices("A.txt")
    assert (code, out, err) == (3, f"{A.ncols()} <= g(200, 4) <= 105\n", "")
    code, out, _ = gdelta("g 33..36 2 --time-limit 0")
    assert (code, out.split()[5::3]) == (3, ["36..38", "36..38", "38", "38"])


def test_json(gdelta):
    code, out, _ = gdelta("g 5..7 2 --json")
    results = [ColumnNumber.from_json(line) for line in out.splitlines()]
    assert (code, results) == (0, [column_number(delta, 2) for delta in (5, 6, 7)])


@pytest.mark.parametrize("deltas", ["7", "1..7"])
@pytest.mark.parametrize("r", [1, 2])
def test_printed_matrices_can_be_read(gdelta, tmp_path, deltas, r):
    matrices = matrices_in(gdelta(f"g {deltas} {r} --output -")[1], tmp_path)
    assert list(map(modularity, matrices)) == list(range(int(deltas[0]), 8))


def test_a_failed_write_loses_no_matrix(gdelta, tmp_path, monkeypatch):
    def full(path, text):
        raise OSError(errno.ENOSPC, "No space left on device", path)

    monkeypatch.setattr("sage_gdelta._cli.output.write_atomically", full)
    code, out, err = gdelta("g 7 2 --output A.txt")
    assert (code, err) == (2, "gdelta: A.txt: No space left on device\n")
    assert matrices_in(out, tmp_path) == [column_number(7, 2).matrix]


def test_a_range_has_a_directory_of_checkpoints(gdelta):
    first = gdelta("g 33..34 2 --checkpoint runs")
    assert sorted(os.listdir("runs")) == ["g-33-2.sqlite", "g-34-2.sqlite"]
    assert gdelta("g 33..34 2 --checkpoint runs --time-limit 0") == first
    assert gdelta("g 34 2 --checkpoint runs --time-limit 0") == (0, "g(34, 2) = 38\n", "")


def test_check(gdelta, tmp_path):
    text = "1,0,1\n0,1,3\n\n1 0 1 2\n0 1 1 2\n\n1 0\n2 0\n\n1/2 0 1\n0 1/3 1\n"
    (tmp_path / "A.txt").write_text(text)
    code, out, _ = gdelta("check A.txt")
    assert code == 0
    assert out.splitlines() == [
        "matrix 0: 2 x 3, rank 2, modularity 3, generic, simple",
        "matrix 1: 2 x 4, rank 2, modularity 2, not generic (the minor on columns 2, 3 vanishes), "
        "not simple (columns 2, 3 are parallel)",
        "matrix 2: 2 x 2, rank 1, modularity 2, "
        "not generic (the minor on row 0 and column 1 vanishes), not simple (column 1 is zero)",
        "matrix 3: 2 x 3, rank 2, modularity 1/2, generic, simple",
    ]
    assert json.loads(gdelta("check A.txt --json")[1].splitlines()[1]) == {
        "rows": 2,
        "columns": 4,
        "rank": 2,
        "modularity": "2",
        "generic": False,
        "vanishing_minor": {"rows": [0, 1], "columns": [2, 3]},
        "simple": False,
        "zero_or_parallel_columns": [2, 3],
        "file_format": "rows",
    }


def test_check_with_a_time_limit(gdelta):
    rng = random.Random(0)
    write_matrices("A.txt", [[rng.randint(-(10**6), 10**6) for _ in range(60)] for _ in range(20)])
    code, out, _ = gdelta("check A.txt --time-limit 0")
    words = r"matrix 0: 20 x 60, rank 20, (\d+) <= modularity <= (\d+), not known to be generic, "
    ends = list(re.fullmatch(words + "simple\n", out).groups())
    assert (code, int(ends[0]) < int(ends[1])) == (3, True)
    code, out, _ = gdelta("check A.txt --time-limit 0 --json")
    facts = json.loads(out)
    assert (code, facts["modularity"], facts["generic"]) == (3, None, None)
    assert facts["modularity_range"] == ends
    write_matrices("A.txt", [[1, 0, 1], [0, 1, 3]])
    assert gdelta("check A.txt --time-limit 0") == gdelta("check A.txt")


@contextmanager
def running(*arguments):
    with subprocess.Popen(
        [sys.executable, "-m", "sage_gdelta", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def test_check_gives_shape_and_rank_first_and_stops_on_ctrl_c():
    rng = random.Random(0)
    text = str([[rng.randint(-3, 3) for _ in range(120)] for _ in range(40)])
    with running("check", "/dev/stdin") as process:
        with process.stdin:
            process.stdin.write(text)
        heading = "matrix 0: 40 x 120, rank 40"
        assert process.stdout.read(len(heading)) == heading
        wait_for_work(process, seconds=1)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == "\n"
        assert "format rows" in process.stderr.readline()
        said = process.stderr.read()
        assert re.fullmatch(r"gdelta: interrupted( at \d+ <= modularity <= \d+)?\n", said)
        assert process.wait() == 130


def test_points_as_rows(gdelta, tmp_path):
    triangles = [[(1, 0), (0, 1), third] for third in [(1, 1), (1, 2), (2, 3)]]
    (tmp_path / "A.txt").write_text(str(triangles))
    for command in ("check A.txt", "reduce A.txt"):
        code, out, err = gdelta(command)
        assert (code, err.count("warning"), err.endswith("pass --transpose\n")) == (0, 1, True)
    assert out.startswith("# 3 matrices in 1 class\n")
    code, out, err = gdelta("reduce A.txt --transpose")
    assert (code, out.splitlines()[0], err) == (0, "# 3 matrices in 3 classes", "")
    (tmp_path / "A.txt").write_text("1 0 1\n0 1 3\n")
    assert gdelta("reduce A.txt --transpose")[2] == ""


def test_an_ambiguous_file_asks_for_the_flag(gdelta, tmp_path):
    (tmp_path / "A.txt").write_text("2 2\n1 0\n0 1\n")
    code, _, err = gdelta("check A.txt")
    assert (code, err.endswith("pass --format rows or --format 4ti2\n")) == (2, True)
    assert "3 x 2" in gdelta("check A.txt --format rows")[1]
    assert "2 x 2" in gdelta("check A.txt --format 4ti2")[1]


def test_classify(gdelta, tmp_path):
    assert gdelta("classify g 9 3 --output all.txt") == (0, "g(9, 3) = 12: 2 classes\n", "")
    assert read_matrices("all.txt") == extremal_matrices(9, 3)
    printed = matrices_in(gdelta("classify s 7 2 --primitive")[1], tmp_path)
    assert printed == extremal_matrices(7, 2, "simple", primitive=True)
    assert matrices_in(gdelta("classify h 2 1 --primitive")[1], tmp_path) == []


def test_classify_maximal(gdelta):
    summary = "g(5, 3): 60 classes of maximal matrices, with 4 to 8 columns\n"
    assert gdelta("classify g 5 3 --maximal --output all.txt") == (0, summary, "")
    assert read_matrices("all.txt") == maximal_matrices(5, 3)
    assert gdelta("classify g 5 3 --maximal --time-limit 0")[:2] == (3, "")
    assert gdelta("classify g 5 3 --maximal --primitive")[0] == 2


def test_classify_writes_no_list_that_was_cut_short(gdelta, tmp_path):
    command = "classify g 7 2 --checkpoint run --output all.txt"
    code, out, err = gdelta(f"{command} --time-limit 0")
    assert (code, out, (tmp_path / "all.txt").exists()) == (3, "", False)
    assert "is not complete" in err
    assert gdelta(command) == (0, "g(7, 2) = 10: 9 classes\n", "")
    assert gdelta("classify g 7 2 --checkpoint run --output run")[0] == 2


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_under_the_bar_changes_neither_value_nor_exit_code():
    command = [sys.executable, "-m", "sage_gdelta", "g", "24", "3", "--progress"]
    with open("/dev/full", "w") as full:
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=full, text=True)
    assert (done.returncode, done.stdout) == (0, "g(24, 3) = 16\n")


def test_ctrl_c_names_the_range():
    with running("g", "200", "3", "--progress") as process:
        process.stderr.read(1)
        process.send_signal(signal.SIGINT)
        assert re.search(r"interrupted at \d+ <= g\(200, 3\) <= \d+\n$", process.stderr.read())
        assert process.wait() == 130


def test_reduce(gdelta, tmp_path):
    (tmp_path / "A.txt").write_text("[[1,3],[0,7]]\n[[1,1],[0,7]]\n[[1,2],[0,7]]\n")
    assert gdelta("reduce A.txt --output B.txt") == (0, "3 matrices in 2 classes\n", "")
    assert read_matrices("B.txt") == read_matrices("A.txt")[:2]
    assert matrices_in(gdelta("reduce A.txt")[1], tmp_path) == read_matrices("B.txt")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "COMMAND"),
        ("f 1 2", "invalid choice"),
        ("g 13", "required: R"),
        ("g 0 2", "DELTA"),
        ("g -3 2", "DELTA"),
        ("g 2.5 2", "DELTA"),
        ("g 2.. 2", "DELTA"),
        ("g 5 9..3", "empty"),
        ("g 5 2 --threads 0", "--threads"),
        ("g 5 2 --time-limit nan", "--time-limit"),
        ("g 5 2 --time 1", "unrecognized"),
        ("g 5 3 --algorithm cliquer", "r = 2"),
        ("g 5 2 --output missing/A.txt", "directory does not exist"),
        ("g 5 2 --output .", "not the name of a file"),
        ("g 5 2 --output - --json", "--json"),
        ("g 5 2 --output run --checkpoint ./run", "overwrite"),
        ("g 5 2 --checkpoint fraction.txt", "not a checkpoint"),
        ("g 5..6 2 --checkpoint fraction.txt", "needs a directory"),
        ("g 5 2 --scheduler=", "needs an address"),
        ("g 1000000000 2", "limit"),
        ("classify x 5 2", "invalid choice"),
        ("classify g 2..5 2", "DELTA"),
        ("check missing.txt", "missing.txt: No such file"),
        ("check .", "directory"),
        ("check ragged.txt", "line 2"),
        ("reduce fraction.txt", "matrix 0 must have integer entries"),
    ],
)
def test_a_mistake_gets_one_line(gdelta, tmp_path, command, message):
    files = {"ragged.txt": "1 0 1\n0 1\n", "fraction.txt": "1/2 0 1\n0 1 1\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    code, out, err = gdelta(command)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("gdelta: ")
    assert message in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_a_scheduler(gdelta):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        code, out, _ = gdelta(f"g 16 3 --scheduler {cluster.scheduler_address}")
        assert (code, out) == (0, "g(16, 3) = 14\n")
        assert cluster.scheduler.n_tasks > 0


def test_a_scheduler_with_tls(gdelta, tmp_path):
    distributed, dask = map(pytest.importorskip, ["distributed", "dask"])
    security = distributed.Security.temporary()
    (tmp_path / "cert.pem").write_text(security.tls_client_cert)
    (tmp_path / "key.pem").write_text(security.tls_client_key)
    (tmp_path / "other.pem").write_text(distributed.Security.temporary().tls_ca_file)
    files = {"ca-file": "cert.pem", "client.cert": "cert.pem", "client.key": "key.pem"}
    with local_cluster(1, tmp_path, security=security) as cluster:

        def run_with(settings):
            with dask.config.set({f"distributed.comm.tls.{k}": v for k, v in settings.items()}):
                return gdelta(f"g 16 3 --scheduler {cluster.scheduler_address}")

        assert run_with(files)[:2] == (0, "g(16, 3) = 14\n")
        assert cluster.scheduler.n_tasks > 0
        for settings, words in [
            ({}, "TLS needs keys; set distributed.comm.tls.ca-file"),
            ({**files, "client.key": "missing.pem"}, "cannot load the files of"),
            ({**files, "ca-file": "other.pem"}, "certificate does not match"),
        ]:
            code, _, err = run_with(settings)
            assert code == 2
            assert words in err.splitlines()[-1]
        with dask.config.set({"distributed.comm.require-encryption": True}):
            address = cluster.scheduler_address.replace("tls", "tcp")
            assert "requires encryption" in gdelta(f"g 16 3 --scheduler {address}")[2]


@pytest.mark.parametrize("contents", [None, "1 0\n0 x\n", "1 0 1\n0 1 1\n"])
@pytest.mark.parametrize("command", ["check", "verify", "g 5 3 --checkpoint", "g 5 3 --start"])
def test_control_characters_in_a_file_name_are_escaped(command, contents, tmp_path, capsys):
    path = tmp_path / "é\x1b[2J\nb" / "A"
    if contents is not None:
        path.parent.mkdir()
        path.write_text(contents)
    main([*command.split(), str(path)])
    err = capsys.readouterr().err
    assert err.endswith("\n") and err[:-1].isprintable()
    assert r"é\x1b[2J\nb" in err or "start must have r = 3 rows" in err


def test_help_does_not_start_sage():
    script = "import sys; sys.modules['sage'] = None; import sage_gdelta._cli as c; c.main()"
    done = subprocess.run([sys.executable, "-c", script, "g", "--help"], capture_output=True)
    assert (done.returncode, b"--checkpoint" in done.stdout) == (0, True)


def wait_for_work(process, seconds):
    """Wait for processor time, which does not pass while the disk or the machine stalls."""
    times = pytest.importorskip("psutil").Process(process.pid).cpu_times
    enough = times().user + seconds
    while times().user < enough:
        assert process.poll() is None
        time.sleep(0.05)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_saves_the_checkpoint_and_the_finished_matrices(tmp_path, number):
    files = ["--checkpoint", str(tmp_path), "--output", str(tmp_path / "A.txt")]
    with running("g", "60", "2..3", "--threads", "1", *files) as process:
        assert [process.stdout.readline().split()[0] for _ in range(2)] == ["delta", "60"]
        wait_for_work(process, seconds=1)
        process.send_signal(number)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err.count("\n")) == (128 + number, 1)
    assert [A.dimensions() for A in read_matrices(tmp_path / "A.txt")] == [(2, 62)]
    saved = column_number(60, 3, checkpoint=tmp_path / "g-60-3.sqlite", time_limit=0)
    assert column_number(60, 3, time_limit=0).lower < saved.lower < saved.upper
