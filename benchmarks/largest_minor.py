"""
Time ``modularity`` against the scan of all minors, against CMR alone, or against another program.

    python benchmarks/largest_minor.py [--against COMMAND] [FILE ...]

COMMAND gets "rows columns" and the entries on standard input. The files add cases.
"""

import argparse
import random
import subprocess
import time
import timeit
from functools import partial
from math import comb
from pathlib import Path

from sage.matrix.matrix_cmr_sparse import Matrix_cmr_chr_sparse

from sage_gdelta import modularity, read_matrices, tables
from sage_gdelta._adapters.matrices import rational_matrix
from sage_gdelta._base.sage_imports import ZZ, matrix
from sage_gdelta._maths.minors import extreme_rank_minor

LONGEST_SCAN = 10**9


def uniform(rng, height, width, size=3):
    return matrix(ZZ, height, width, [rng.randint(-size, size) for _ in range(height * width)])


def network(rng, height, width):
    arcs = [rng.sample(range(height + 1), 2) for _ in range(width)]
    return matrix(ZZ, height, width, lambda i, j: (i == arcs[j][0]) - (i == arcs[j][1]))


def cmr(A):
    return Matrix_cmr_chr_sparse(A.parent(), A.dict()).is_totally_unimodular()


def cases(files):
    """Yield a name, a matrix, and a totally unimodular matrix with the same minors or None."""
    rng = random.Random(1)
    for question in [(9, 3), (40, 5), (1550, 2), (40, 3, "any"), (2, 6, "any")]:
        entry = tables.lookup(*question)
        yield str(entry), entry.matrix, None
    for shape in [(10, 40), (6, 200), (12, 60), (20, 40)]:
        yield "random", uniform(rng, *shape), None
    yield "random, 100 digits", uniform(rng, 12, 60, 10**100), None
    assignment = matrix(ZZ, 14, 49, lambda i, j: int(i in (j // 7, 7 + j % 7)))
    yield "assignment", assignment, assignment
    A = network(rng, 100, 500)
    yield "network", A, A
    mixed = A[:, :]
    for _ in range(900):
        mixed.add_multiple_of_row(*rng.sample(range(100), 2), rng.randint(-3, 3))
    yield "network, rows mixed", mixed, A
    for file in files:
        A = read_matrices(file)[0]
        is_unimodular = A.height() == 1 and cmr(A.sparse_matrix())
        yield Path(file).name, A, A if is_unimodular else None


def seconds(call):
    start = time.perf_counter()
    call()
    number = max(1, int(0.05 / (time.perf_counter() - start)))
    return min(timeit.repeat(call, number=number, repeat=3)) / number


def rivals(A, unimodular, command):
    def scan():
        return extreme_rank_minor(rational_matrix(A)).size

    if unimodular is not None:
        yield "CMR", partial(cmr, unimodular.sparse_matrix())
        return
    if comb(A.ncols(), A.rank()) <= LONGEST_SCAN:
        if scan() != modularity(A):
            raise SystemExit("the scan gives another value")
        yield "scan", scan
    if command and comb(A.ncols(), A.rank()) > LONGEST_SCAN / 10 and A.height() < 2**53:
        text = " ".join(map(str, [*A.dimensions(), *A.list()]))
        options = {"input": text, "text": True, "stdout": subprocess.DEVNULL, "check": True}
        yield "other", partial(subprocess.run, command.split(), **options)


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--against")
    parser.add_argument("files", nargs="*")
    arguments = parser.parse_args()
    for name, A, unimodular in cases(arguments.files):
        ours = seconds(partial(modularity, A))
        print(f"{name:22}{A.nrows():4} x{A.ncols():5}{1000 * ours:10.3f} ms", end="")
        for rival, call in rivals(A, unimodular, arguments.against):
            theirs = seconds(call)
            print(f"   {rival} {1000 * theirs:.3f} ms, ours/theirs {ours / theirs:.3g}", end="")
        print(flush=True)


if __name__ == "__main__":
    main()
