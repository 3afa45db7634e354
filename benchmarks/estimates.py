"""
Compare the estimate after a twentieth of a search with the processor time that the rest takes.

    python benchmarks/estimates.py h,6,7 g,42,4

Each run is a fresh process on one thread. A first one finds the time of the whole. A second stops
after a twentieth of that, and a third goes on from its checkpoint.
"""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path

from search import case, in_fresh_process

DEFAULT_CASES = """
    g,71,3 g,80,3 g,42,4 g,45,4 g,36,5 s,24,4 s,14,5 s,5,7 s,3,10 h,40,4 h,16,5 h,6,7 h,4,8
"""


def timed(case, **options):
    from sage_gdelta import column_number

    started = time.process_time()
    question = case.deltas[0], case.r, case.letter
    result = column_number(*question, threads=1, progress=False, **options)
    return time.process_time() - started, result.estimated_seconds_left


def main():
    parser = argparse.ArgumentParser(description=__doc__.strip().splitlines()[0])
    parser.add_argument("cases", nargs="*", type=case, metavar="LETTER,DELTA,R")
    print(f"{'case':<10}{'whole':>8}{'rest':>8}{'estimate':>10}{'ratio':>7}")
    for each in parser.parse_args().cases or map(case, DEFAULT_CASES.split()):
        with tempfile.TemporaryDirectory() as directory:
            run = partial(timed, each, checkpoint=Path(directory) / "search.sqlite")
            whole, _ = in_fresh_process(timed, each)
            _, estimate = in_fresh_process(partial(run, time_limit=whole / 20))
            rest, _ = in_fresh_process(run)
        figures = "none" if estimate is None else f"{estimate:10.0f}{estimate / rest:7.2f}"
        print(f"{each.name:<10}{whole:8.0f}{rest:8.0f}{figures:>10}", flush=True)


if __name__ == "__main__":
    main()
