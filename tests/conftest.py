"""Fixtures that several test files share."""

import fcntl
import gc
import signal
import subprocess
import sys
import threading

import pytest
from cysignals.pysignals import changesignal
from toy_search import TESTS, local_cluster

from sage_gdelta._cli import main
from sage_gdelta._solving import extending, induction

pytest.register_assert_rewrite("browsing")


def pytest_collection_finish():
    gc.freeze()  # Otherwise each full collection goes through all of Sage.


@pytest.fixture(autouse=True)
def no_rank_remembered():
    """Otherwise the searches of a test would depend on the tests before it."""
    induction._computed.clear()


@pytest.fixture(autouse=True)
def unlimited_preparation(monkeypatch):
    """Otherwise an extension with a short time limit would depend on the speed of the machine."""
    monkeypatch.setattr(extending, "_PREPARATION_SECONDS", 10**6)


@pytest.fixture
def no_thread_left():
    yield
    assert not [thread for thread in threading.enumerate() if thread.name == "gdelta"]


@pytest.fixture
def ctrl_c_restored():
    """For libraries that replace Sage's handler of Ctrl-C, without which a later alarm crashes."""
    with changesignal(signal.SIGINT, signal.default_int_handler):
        yield


@pytest.fixture(scope="session")
def manual():
    """Return the directory of the built manual, which is up to date."""
    source = TESTS.parent / "sphinx_docs"
    with open(source / "conf.py") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # against the other processes of pytest-xdist
        command = [sys.executable, "-m", "sphinx", "-qW", source, source / "_build"]
        subprocess.run(command, check=True)
    return source / "_build"


@pytest.fixture
def scratch_tables(tmp_path, monkeypatch):
    """Point the tables at copies, and return the copy for g."""
    from sage_gdelta._stored_values import records

    for kind in ("generic", "simple", "any"):
        (tmp_path / kind).write_text(records.path_of(kind).read_text())
    monkeypatch.setattr(records, "path_of", lambda kind: tmp_path / kind)
    records.stored_records.cache_clear()
    yield tmp_path / "generic"
    records.stored_records.cache_clear()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    pytest.importorskip("distributed")
    with local_cluster(2, tmp_path_factory.mktemp("dask")) as cluster:
        yield cluster


@pytest.fixture
def client(cluster):
    from distributed import Client

    with Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        yield client


@pytest.fixture
def gdelta(capsys, tmp_path, monkeypatch):
    """Return a function from a command to its exit code, output and error output."""
    monkeypatch.chdir(tmp_path)

    def run(command):
        try:
            code = main(command.split())
        except SystemExit as exit:
            code = exit.code
        return code, *capsys.readouterr()

    return run
