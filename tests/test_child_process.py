"""A child process returns what its function does, and outlives neither its deadline nor us."""

import os
import signal
import warnings
from types import SimpleNamespace

import psutil
import pytest
from toy_search import start_python

from sage_gdelta._base.child_process import run_in_child
from sage_gdelta._base.deadline import NO_DEADLINE, OutOfTime


def send_pid_and_wait(send):
    send(os.getpid())
    signal.pause()


def test_the_child_process_is_ended_and_leaves_the_timer_alone():
    pids = []
    signal.alarm(1000)
    try:
        with pytest.raises(OutOfTime):
            deadline = SimpleNamespace(left=lambda: 0 if pids else 600)
            run_in_child(send_pid_and_wait, deadline, pids.append)
    finally:
        assert signal.alarm(0) > 900
    assert not psutil.pid_exists(pids[0])


def test_a_dead_child_process_is_no_finished_search():
    with pytest.raises(RuntimeError, match="died"):
        run_in_child(lambda _: os._exit(0), NO_DEADLINE)


def test_errors_and_warnings_reach_the_caller():
    def warn_and_fail(_):
        warnings.warn("from the child", stacklevel=1)
        raise ValueError("also from the child")

    with pytest.warns(UserWarning, match="from the child"), pytest.raises(ValueError, match="also"):
        run_in_child(warn_and_fail, NO_DEADLINE)


def test_ctrl_c_is_for_the_parent_alone():
    assert run_in_child(lambda _: os.kill(os.getpid(), signal.SIGINT) or 7, NO_DEADLINE) == 7
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, ())


def test_the_child_of_a_killed_process_ends():
    code = """
from sage_gdelta._base.child_process import run_in_child
from sage_gdelta._base.deadline import NO_DEADLINE
def loop_forever(_):
    print("running", flush=True)
    while True:
        pass
run_in_child(loop_forever, NO_DEADLINE)
"""
    with start_python(code) as parent:
        assert parent.stdout.readline() == "running\n"
        parent.kill()
        # The output ends only when the child has closed it too.
        assert parent.communicate(timeout=600)[0] == ""
