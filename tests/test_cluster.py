"""Searches on a real Dask cluster of processes, on the loopback interface."""

import gc
import logging
import math
import os
import re
import signal
import time

import pytest
from toy_search import (
    ENDLESS,
    TESTS,
    Trees,
    assert_searched_once,
    collect,
    has_a_matrix,
    improve,
    leaves,
    local_cluster,
    once,
    opened,
    solve,
    time_runs_out,
    toy,
)

from sage_gdelta import column_number, verify_proof
from sage_gdelta._search import dispatcher
from sage_gdelta._search.problem import LargestInRankTwo

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("no_thread_left")


def lacks_workers(search):
    return search.threads == 0


def test_every_leaf_is_searched_once_and_every_worker_helps(client):
    def tasks_done(dask_worker):
        return dask_worker.state.executed_count

    before, problem = client.run(tasks_done), toy(1, 11)
    assert_searched_once(problem, solve(problem, client=client))
    assert all(count > before[worker] for worker, count in client.run(tasks_done).items())


def test_a_real_kernel_runs_on_workers_without_sage(client):
    def has_sage():
        import sys

        return "sage" in sys.modules

    outcome = solve(LargestInRankTwo(10080, 2, "generic"), client=client)
    assert (len(outcome.columns), outcome.complete) == (10082, True)
    assert not any(client.run(has_sage).values())


def test_a_proof_from_workers(tmp_path):
    path = tmp_path / "proof.gz"
    cluster = local_cluster(2, tmp_path)
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        assert column_number(30, 3, proof_file=path, client=client) == verify_proof(path) == 19


def test_collecting(client):
    problem, found = toy(12, 6, collects=True), []
    with opened((12, 6, "simple"), client=client) as session:
        assert collect(session, problem, found.extend).complete
    assert sorted(columns[0][0] for columns in found) == list(range(leaves(problem)))


def test_the_ladder_climbs_on_workers(client, monkeypatch):
    monkeypatch.setattr(dispatcher, "_LONGEST_WAIT_FOR_LADDER", 0)
    monkeypatch.setattr(dispatcher, "ladder_share", lambda *arguments, **options: math.inf)
    with opened((12, 7, "simple"), client=client, time_limit=10**9) as session:
        outcome = improve(session, toy(12, 7), bound=100)
    assert outcome.complete and len(outcome.columns) == 9 <= outcome.upper < 100


def test_time_limit_ctrl_c_and_progress_with_a_checkpoint(client, tmp_path, capsys):
    problem, path = toy(12, 10), tmp_path / "run"
    with time_runs_out(has_a_matrix):
        first = solve(problem, client=client, checkpoint=path, time_limit=1, progress=True)
    assert not first.complete
    assert "s(12, 10)" in capsys.readouterr().err
    ctrl_c = once(
        lambda search: search._nodes > first.nodes,
        lambda: os.kill(os.getpid(), signal.SIGINT),
    )
    with pytest.raises(KeyboardInterrupt), ctrl_c:
        solve(problem, client=client, checkpoint=path)
    assert_searched_once(problem, solve(problem, checkpoint=path, threads=16))


def test_a_stopped_search_leaves_no_task_and_no_complaint(client, caplog):
    with time_runs_out(has_a_matrix):
        solve(toy(3, ENDLESS), client=client, time_limit=1)
    patience = time.monotonic() + 30
    while client.cluster.scheduler.tasks:
        assert time.monotonic() < patience
        time.sleep(0.01)
    gc.collect()  # asyncio complains when it frees a task.
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]


def test_a_worker_with_other_rules_is_refused(client, monkeypatch):
    monkeypatch.setattr(Trees, "rules_version", 2)
    with pytest.raises(RuntimeError, match=r"worker has .*rules 1.* client has .*rules 2"):
        solve(toy(12, 5), client=client)


def test_closing_the_client_ends_the_search(client):
    with pytest.raises(ConnectionError, match="Dask client"), once(has_a_matrix, client.close):
        solve(toy(3, ENDLESS), client=client)
    with pytest.raises(ValueError, match="client is closed"):
        solve(toy(3, ENDLESS), client=client)


def test_a_time_limit_holds_while_the_workers_are_silent(client):
    workers = client.run(os.getpid).values()
    try:
        for worker in workers:
            os.kill(worker, signal.SIGSTOP)
        assert solve(toy(12, 5), client=client, time_limit=0.2)[:2] == (None, False)
    finally:
        for worker in workers:
            os.kill(worker, signal.SIGCONT)


def test_a_killed_worker_changes_nothing(client):
    problem, victim = toy(12, 9), min(client.run(os.getpid).values())
    with once(has_a_matrix, lambda: os.kill(victim, signal.SIGKILL)):
        outcome = solve(problem, client=client)
    assert_searched_once(problem, outcome)
    client.wait_for_workers(2, timeout=60)
    assert victim not in client.run(os.getpid).values()


def test_a_search_waits_for_its_first_worker(tmp_path, capsys):
    problem = toy(12, 5)
    with local_cluster(0, tmp_path) as cluster, distributed.Client(cluster) as client:
        with time_runs_out(lacks_workers):
            assert not solve(problem, client=client, time_limit=1, progress=True).complete
        assert "waiting for workers" in capsys.readouterr().err
        with once(lacks_workers, lambda: cluster.scale(1)):
            assert_searched_once(problem, solve(problem, client=client))


def test_losing_the_scheduler_ends_the_search(tmp_path):
    cluster = local_cluster(0, tmp_path)
    client = distributed.Client(cluster.scheduler_address, timeout=5, set_as_default=False)
    loss = pytest.raises(ConnectionError, match="lost its scheduler")
    with client, loss, once(lacks_workers, cluster.close):
        solve(toy(12, 5), client=client)


def test_a_worker_computes_a_whole_value(tmp_path):
    from sage_gdelta import g_delta

    def imports_late(delta):
        from sage_gdelta import h_delta

        return h_delta(delta, 3)

    with local_cluster(1, tmp_path) as cluster, distributed.Client(cluster) as client:
        with pytest.raises(ImportError, match="Sage can start only on the main thread"):
            client.submit(imports_late, 3).result(timeout=120)
        client.run(exec, "from sage_gdelta import *", {})
        assert client.submit(imports_late, 4).result(timeout=120) == 33
        client.restart()
        assert client.submit(g_delta, 9, 3).result(timeout=120) == 12


def test_a_search_runs_with_security(tmp_path):
    with local_cluster(1, tmp_path, security=True) as cluster, cluster.get_client() as client:
        assert cluster.scheduler_address.startswith("tls://127.0.0.1")
        assert_searched_once(toy(3, 4), solve(toy(3, 4), client=client))


@pytest.mark.usefixtures("ctrl_c_restored")
def test_the_slurm_recipes_use_what_the_extra_installs(tmp_path):
    dask_jobqueue = pytest.importorskip("dask_jobqueue")
    manual = (TESTS.parent / "sphinx_docs" / "long_runs.rst").read_text(encoding="utf-8")
    options = re.search(r"with SLURMCluster\((.*?)\) as cluster", manual, re.DOTALL)[1]
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with dask_jobqueue.SLURMCluster(
        **eval(f"dict({options})"),
        security=True,
        shared_temp_directory=str(tmp_path),
        scheduler_options=local,
    ) as cluster:
        assert re.search(r"--cpus-per-task=32\b.*tls://", cluster.job_script(), re.DOTALL)
    assert re.findall(r"^ +srun (\S+)", manual, re.MULTILINE) == [
        '--cpus-per-task="$SLURM_CPUS_PER_TASK"'
    ]
