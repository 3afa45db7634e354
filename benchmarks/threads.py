"""
Compare what threads gain on one search with what independent processes gain on this machine.

    python benchmarks/threads.py g 40 3 --threads 2

Cores that share a cache or an execution unit keep both gains below their number.
"""

import argparse
import multiprocessing
import statistics
import time

from sage_gdelta._base.arguments import KIND_OF_LETTER


def seconds(question, threads):
    from sage_gdelta import column_number

    started = time.perf_counter()
    column_number(*question, algorithm="hyperclique", threads=threads, progress=False)
    return time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("letter", choices=KIND_OF_LETTER)
    parser.add_argument("delta", type=int)
    parser.add_argument("r", type=int)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=9)
    arguments = parser.parse_args()
    question = arguments.delta, arguments.r, KIND_OF_LETTER[arguments.letter]
    count = arguments.threads

    seconds(question, 1)  # The forked processes inherit a running Sage.
    alone, threaded, side_by_side = [], [], []
    with multiprocessing.get_context("fork").Pool(count) as pool:
        for _ in range(arguments.repeats):
            alone.append(seconds(question, 1))
            threaded.append(seconds(question, count))
            side_by_side += pool.starmap(seconds, [(question, 1)] * count, chunksize=1)
    one = statistics.median(alone)
    thread_gain = one / statistics.median(threaded)
    process_gain = count * one / statistics.median(side_by_side)
    print(f"one thread: {one:.3f} s")
    print(f"gain of {count} threads: {thread_gain:.2f}, of {count} processes: {process_gain:.2f}")
    print(f"threads reach {thread_gain / process_gain:.0%} of the processes' gain")


if __name__ == "__main__":
    main()
