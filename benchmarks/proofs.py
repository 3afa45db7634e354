"""
Compare a search without a proof, the same with one, and the check of that proof, on one thread.

    python benchmarks/proofs.py g,60,3 h,4,7

The times are the least of several turns. They include compression and decompression.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from sage_gdelta import column_number, verify_proof
from sage_gdelta._solving import induction

CASES = ["g,60,3", "g,30,4", "h,20,3", "s,7,4", "h,5,6", "h,4,7", "h,3,8", "s,4,7"]

# A child's peak counts its parent's memory, so the checker is started by a Python without Sage.
PEAK_MEMORY = """
import resource, sys
from sage_gdelta._checker.running import check
check(sys.argv[1])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def seconds(function, *arguments, **options):
    induction._computed.clear()  # Each search is to compute the ranks below.
    started = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - started


def compare(case, path, repeats):
    Path(path).unlink(missing_ok=True)  # Otherwise the proof of the last case would be kept.
    letter, delta, r = case.split(",")
    question, options = (int(delta), int(r), letter), {"threads": 1, "progress": False}
    turns = [
        (
            seconds(column_number, *question, **options),
            seconds(column_number, *question, proof_file=path, **options),
            seconds(verify_proof, path),
        )
        for _ in range(repeats)
    ]
    plain, logged, checked = map(min, zip(*turns))
    kilobytes = int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, path]))
    print(
        f"{letter}({delta}, {r}): search {plain:.3f} s, with a proof {logged / plain:.1f} times "
        f"that, check {checked / logged:.1f} times the latter; "
        f"proof {os.path.getsize(path) / 1e6:.2f} MB, checker at most {kilobytes / 1e3:.0f} MB",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as directory:
        for case in arguments.cases:
            compare(case, os.path.join(directory, "proof.gz"), arguments.repeats)


if __name__ == "__main__":
    main()
