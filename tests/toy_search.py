"""
A kernel that sleeps through binary trees, for tests of all that surrounds the real kernels.

It prunes nothing, and each leaf adds its own number to the count of nodes. So that count shows any
work that is lost or done twice, which the value of a real search would rarely do.
"""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from sage_gdelta._search.options import Options
from sage_gdelta._search.plain_data import Report
from sage_gdelta._search.problem import Largest
from sage_gdelta._search.progress import Progress
from sage_gdelta._search.roots import Roots
from sage_gdelta._search.run import Run, Target
from sage_gdelta._search.session import Session

LEAF_STEPS = 500
ENDLESS = 40  # a depth that no test will finish
NEVER = 10**12  # seconds
TESTS = Path(__file__).parent


def toy(roots, depth, floor=0, collects=False):
    return (ListedTrees if collects else Trees)(roots, depth, "simple", floor)


def opened(question, **options):
    return Session(question, Options(**options))


def improve(session, problem, **target):
    return Run(session, problem).improve(Target(**target))


def collect(session, problem, add, kept=None):
    return Run(session, problem).collect(add, set() if kept is None else kept)


def solve(problem, **options):
    with opened((problem.delta, problem.rank, problem.kind), **options) as session:
        return improve(session, problem)


def matrix_at(problem, leaf):
    """One leaf has the largest matrix, with 9 columns."""
    return [(leaf,)] * (9 if leaf == 2 * leaves(problem) // 3 else 1 + leaf % 5)


def leaves(problem):
    return problem.delta << problem.rank


def assert_searched_once(problem, outcome):
    assert outcome.complete
    assert len(outcome.columns) == 9
    assert outcome.nodes == sum(leaf**2 + 1 for leaf in range(leaves(problem)))
    assert outcome.classes == problem.delta


def has_a_matrix(search):
    return len(search.columns or ()) >= 5


def has_begun(search):
    return search.pacer.searched > 0


def press_ctrl_c():
    raise KeyboardInterrupt


@contextmanager
def once(condition, action):
    """Call ``action`` when the main thread first sees a search that meets ``condition``."""
    pending, show = [action], Progress.show

    def show_and_act(progress, search, asked, **options):
        show(progress, search, asked, **options)
        if pending and condition(search):
            pending.pop()()

    with mock.patch.object(Progress, "show", show_and_act):
        yield
    assert not pending


@contextmanager
def time_runs_out(condition):
    """Let a time limit expire on ``condition``, however slow the processor or the disk is."""
    with mock.patch("sage_gdelta._search.session.time") as clock:
        clock.monotonic.return_value = 0
        with once(condition, lambda: clock.monotonic.configure_mock(return_value=10**15)):
            yield


class Trees(Largest):
    """A unit is the number of a tree, followed by a path of zeros and ones."""

    rules_version = 1

    def check_limits(self):
        if self.rank > ENDLESS:
            raise ValueError("the trees exceed the limit")

    def has_few_roots(self):
        return self.delta < 10

    def roots(self, control):
        return Roots(range(self.delta), 1, range(self.delta))

    def advance(self, units, control, budget):
        found, stack, taken, nodes = [], [], 0, 0
        while budget > 0 and not control.stopped and (stack or taken < len(units)):
            if not stack:
                stack.append(units[taken])
                taken += 1
            unit = stack.pop()
            if len(unit) <= self.rank:
                stack += [(*unit, 1), (*unit, 0)]
                continue
            time.sleep(LEAF_STEPS / 1e6)
            budget -= LEAF_STEPS
            leaf = sum(digit << place for place, digit in enumerate(reversed(unit)))
            nodes += leaf**2 + 1
            columns = matrix_at(self, leaf)
            if len(columns) > control.best:
                found.append(columns)
                if not self.collects:
                    control.raise_to(len(columns))
        left = [(unit, 0.5 ** (len(unit) - len(units[taken - 1]))) for unit in reversed(stack)]
        return Report(found, taken, left, nodes)


class ListedTrees(Trees):
    collects = True


def start_python(code, **options):
    """Run ``code`` in a new process that has the names of this module."""
    path = os.pathsep.join([str(TESTS), *sys.path])
    return subprocess.Popen(
        [sys.executable, "-c", "from toy_search import *\n" + code],
        env={**os.environ, "PYTHONPATH": path},
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options},
    )


def output_of(code, **options):
    with start_python(code, **options) as process:
        try:
            output, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 0, errors
    return output + errors


def local_cluster(workers, directory, **options):
    import dask
    import distributed

    # With no failure allowed, Dask leaves it to us to repeat the jobs of a dead worker.
    with dask.config.set({"distributed.scheduler.allowed-failures": 0}):
        return distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=2,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=directory,
            **options,
        )
