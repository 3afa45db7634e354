"""
Time the search on one thread, and compare it with another solver.

    python benchmarks/search.py
    python benchmarks/search.py --against './solve {delta} {r} {letter}' g,30,3 h,16,3 g,1..450,2

Each run is a fresh process, and the fastest of a few counts. Our time and memory leave out the
start of Sage. Rank 2 uses the default algorithm, and higher ranks use "hyperclique". If the other
solver prints "= VALUE", that value must agree with ours. Its memory never shows as less than that
of this script, from which it is forked.
"""

import argparse
import multiprocessing
import os
import platform
import re
import resource
import shlex
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple
from unittest import mock

from sage_gdelta._base.arguments import KIND_OF_LETTER
from sage_gdelta._cli.flags import as_range, integer_or_range
from sage_gdelta._kernel.hyperclique_search import PATHS
from sage_gdelta._search.run import Run as SearchRun

DEFAULT_CASES = """
    g,30,3 g,36,3 g,40,3 g,24,4 g,28,4 g,30,4 g,20,5 g,24,5 g,14,6
    h,16,3 h,20,3 h,5,4 h,6,4 h,7,4 s,17,3 s,20,3 s,6,4 g,1..450,2 g,1..1550,2
"""
BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Case(NamedTuple):
    name: str
    letter: str
    deltas: range
    r: int


class Run(NamedTuple):
    seconds: float
    megabytes: float
    values: list
    nodes: int = 0


def case(text):
    letter, deltas, r = text.split(",")
    if letter not in KIND_OF_LETTER:
        raise ValueError(letter)
    return Case(f"{letter}({deltas},{r})", letter, as_range(integer_or_range(deltas)), int(r))


def megabytes(usage):
    return usage.ru_maxrss * BYTES_PER_RSS_UNIT / 1e6


def run_ours(case):
    from sage_gdelta import column_number

    outcomes, run = [], SearchRun.improve

    def counting_run(*arguments, **options):
        outcomes.append(run(*arguments, **options))
        return outcomes[-1]

    options = {"algorithm": None if case.r == 2 else "hyperclique", "threads": 1, "progress": False}
    kind = KIND_OF_LETTER[case.letter]
    before = megabytes(resource.getrusage(resource.RUSAGE_SELF))
    with mock.patch.object(SearchRun, "improve", counting_run):
        started = time.perf_counter()
        values = [int(column_number(d, case.r, kind, **options).value) for d in case.deltas]
        seconds = time.perf_counter() - started
    memory = megabytes(resource.getrusage(resource.RUSAGE_SELF)) - before
    return Run(seconds, memory, values, sum(outcome.nodes for outcome in outcomes))


def in_fresh_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def run_other(command, case, timeout):
    """Return ``None`` if the solver does not finish in time."""
    seconds, memory, values = 0.0, 0.0, []
    for delta in case.deltas:
        words = shlex.split(command.format(delta=delta, r=case.r, letter=case.letter))
        with tempfile.TemporaryFile("w+") as output:
            started = time.perf_counter()
            process = subprocess.Popen(words, stdout=output, stderr=output, start_new_session=True)
            timer = threading.Timer(timeout - seconds, os.killpg, (process.pid, signal.SIGKILL))
            timer.start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
            except KeyboardInterrupt:
                os.killpg(process.pid, signal.SIGKILL)
                raise
            finally:
                timer.cancel()
            seconds += time.perf_counter() - started
            output.seek(0)
            text = output.read()
        if seconds >= timeout:
            return None
        if status:
            sys.exit(f"{shlex.join(words)} failed:\n{text}")
        memory = max(memory, megabytes(usage))
        values.append(int(found[-1]) if (found := re.findall(r"= (\d+)", text)) else None)
    return Run(seconds, memory, values)


def comparison(ours, other, timeout):
    if other is None:
        return f"{'> ' + format(timeout, '.0f'):>9} {'':>7} {f'> {timeout / ours.seconds:.0f}':>8}"
    agrees = all(theirs in (None, value) for theirs, value in zip(other.values, ours.values))
    figures = f"{other.seconds:9.2f} {other.megabytes:7.0f} {other.seconds / ours.seconds:8.1f}"
    return figures + ("" if agrees else "  THE VALUES DIFFER")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", type=case, metavar="LETTER,DELTA,R")
    parser.add_argument("--against", metavar="COMMAND", help="with {delta}, {r} and {letter}")
    parser.add_argument("--timeout", type=float, default=300, help="for the other solver")
    parser.add_argument("--repeats", type=int, default=3, help="of runs under ten seconds")
    arguments, ratios = parser.parse_args(), []

    def fastest(run, *run_arguments):
        runs = [run(*run_arguments)]
        while len(runs) < arguments.repeats and runs[-1] and runs[-1].seconds < 10:
            runs.append(run(*run_arguments))
        return min(filter(None, runs), key=lambda each: each.seconds, default=None)

    print(f"{platform.platform()}, vector path {os.environ.get('GDELTA_VECTOR_PATH', PATHS[-1])}")
    other_titles = f" {'other s':>9} {'MB':>7} {'ratio':>8}" if arguments.against else ""
    print(f"{'case':<12} {'value':>5} {'seconds':>8} {'nodes':>9} {'MB':>4}{other_titles}")
    for each in arguments.cases or map(case, DEFAULT_CASES.split()):
        ours = fastest(in_fresh_process, run_ours, each)
        row = (
            f"{each.name:<12} {ours.values[-1]:5} {ours.seconds:8.3f} {ours.nodes:9} "
            f"{ours.megabytes:4.0f}"
        )
        if arguments.against:
            other = fastest(run_other, arguments.against, each, arguments.timeout)
            row += " " + comparison(ours, other, arguments.timeout)
            ratios.append((other.seconds if other else arguments.timeout) / ours.seconds)
        print(row, flush=True)
    if ratios:
        print(f"geometric mean of the ratios: {statistics.geometric_mean(ratios):.1f}")


if __name__ == "__main__":
    main()
