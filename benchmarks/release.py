"""
Compare the search with that of another release, on one thread. Needs Linux.

    pip install --no-deps --target DIRECTORY SOURCE_OF_THE_RELEASE
    python benchmarks/release.py DIRECTORY g,37,4 g,52,4,100

A fourth number n takes only every n-th Hermite class, with the value from the tables as the record.
Both versions run at once and share one core, so that a noisy machine slows them alike. The figures
are processor times, without the start of Sage.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time

DEFAULT_CASES = ["g,37,4", "g,30,5", "g,52,4,100", "g,42,5,100"]


def measure(letter, delta, r, stride=None):
    """Return the value and the seconds, with whichever sage_gdelta comes first on the path."""
    from sage_gdelta import column_number, tables
    from sage_gdelta._kernel.control import Control
    from sage_gdelta._kernel.hermite_classes import hermite_classes
    from sage_gdelta._kernel.hyperclique_search import advance

    if stride is None:
        started = time.process_time()
        value = column_number(
            delta, r, letter, algorithm="hyperclique", threads=1, progress=False
        ).value
        return value, time.process_time() - started
    assert letter == "g", "the classes of s and h need the rank below"
    forms, record = (
        hermite_classes(delta, r, Control()),
        Control(int(tables.lookup(delta, r).lower)),
    )
    units = [tuple(forms[k : k + r * r]) for k in range(0, len(forms), stride * r * r)]
    started = time.process_time()
    advance(delta, r, "generic", units, record, 10**15)
    return record.best, time.process_time() - started


def start(case, directory):
    letter, *numbers = case.split(",")
    program = f"import release; print(*release.measure({letter!r}, {', '.join(numbers)}))"
    return subprocess.Popen(
        [sys.executable, "-c", program],
        cwd=os.path.dirname(os.path.abspath(__file__)),
        env={**os.environ, "PYTHONPATH": directory},
        stdout=subprocess.PIPE,
        text=True,
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("directory", type=os.path.abspath)
    parser.add_argument("cases", nargs="*", default=DEFAULT_CASES, metavar="LETTER,DELTA,R[,N]")
    arguments, ratios = parser.parse_args(), []
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(f"{'case':<14}{'value':>6}{'seconds':>9}{'other':>9}{'ratio':>7}")
    for case in arguments.cases:
        runs = [start(case, ""), start(case, arguments.directory)]
        (value, ours), (other_value, other) = (run.communicate()[0].split() for run in runs)
        if value != other_value:
            sys.exit(f"the values for {case} differ: {value} and {other_value}")
        ratios.append(float(other) / float(ours))
        print(f"{case:<14}{value:>6}{float(ours):9.2f}{float(other):9.2f}{ratios[-1]:7.2f}")
    print(f"geometric mean of the ratios: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
