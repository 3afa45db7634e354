"""
Times ``canonical_form`` on plain and on very symmetric matrices, and ``extremal_matrices``, with
and without the C++ form. Takes no arguments.
"""

import random
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from itertools import combinations
from unittest import mock

from sage_gdelta import canonical_form, extremal_matrices
from sage_gdelta._base.matrices import from_columns
from sage_gdelta._base.sage_imports import ZZ, Matrix, matrix
from sage_gdelta._maths.canonical import form

REPEATS = 5

# Up to sign, the non-zero columns of a 4-modular matrix with h(4, 4) = 49 columns.
H_4_4 = [
    [1, 0, 1, 0, 0, 1, 2, -1, 1, 0, 1, -1, 0, -1, 1, 0, 1, -1, 0, -1, 0, 2, 0, 2],
    [0, 1, -1, 0, 0, 1, -1, 2, 0, 1, -1, 1, -1, 0, 0, 1, -1, 1, -1, 0, 0, 0, 2, -2],
    [0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0],
    [0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, -1, 0, 0, 0],
]


def roots(n: int, signs: tuple[int, ...]) -> Matrix:
    """Return the columns e_i + sign e_j for i < j."""
    pairs = combinations(range(n), 2)
    columns = [[(k == i) + s * (k == j) for k in range(n)] for i, j in pairs for s in signs]
    return from_columns(columns, n)


def with_negatives(A: Matrix) -> Matrix:
    return A.augment(-A)


def random_entries(rng: random.Random, m: int, n: int, bound: int) -> Matrix:
    return matrix(ZZ, m, n, [rng.randint(-bound, bound) for _ in range(m * n)])


def code_lattice(rng: random.Random, n: int, q: int) -> Matrix:
    """Return a basis of the vectors that lie, modulo q, in a random code of rate one half."""
    one = matrix(ZZ, n // 2, n // 2, 1)
    return one.augment(random_entries(rng, n // 2, n // 2, q)).stack((0 * one).augment(q * one))


def scrambled(rng: random.Random, A: Matrix) -> Matrix:
    columns = [rng.choice((1, -1)) * column for column in A.columns()]
    rng.shuffle(columns)
    B = matrix(ZZ, columns).transpose()
    for _ in range(3 * A.nrows()):
        B.add_multiple_of_row(*rng.sample(range(A.nrows()), 2), rng.randint(-3, 3))
    return B


def cases(rng: random.Random) -> Iterator[tuple[str, Matrix]]:
    yield "generic, 4 x 12", from_columns([[1, t, t**2, t**3] for t in range(12)], 4)
    yield "random, 4 x 12", random_entries(rng, 4, 12, 9)
    yield "random, 4 x 12, 100 digits", random_entries(rng, 4, 12, 10**100)
    yield "random, 8 x 200", random_entries(rng, 8, 200, 9)
    yield "h(4, 4), 49 columns", with_negatives(matrix(ZZ, H_4_4)).augment(matrix(ZZ, 4, 1))
    yield "root system A6", with_negatives(roots(7, (-1,)))
    yield "root system D6", with_negatives(roots(6, (1, -1)))
    yield "root system D10", with_negatives(roots(10, (1, -1)))
    yield "D6 in a random sublattice", random_entries(rng, 6, 6, 9) * roots(6, (1, -1))
    yield "identity, 10 x 10", matrix(ZZ, 10, 10, 1)
    yield "twice the identity, 40 x 40", matrix(ZZ, 40, 40, 2)
    yield "random, 20 x 20", random_entries(rng, 20, 20, 9)
    yield "code lattice modulo 2, 16 x 16", code_lattice(rng, 16, 2)
    yield "code lattice modulo 101, 16 x 16", code_lattice(rng, 16, 101)


def compare(name: str, expected: object, calls: list[Callable[[], object]]) -> None:
    """Time calls that must all give ``expected``, taking turns with Python alone."""
    python_alone = partial(mock.patch.object, form, "canonical_columns", lambda *_: None)
    ours: list[float] = []
    python: list[float] = []
    for call in calls:
        for times, context in [(ours, nullcontext), (python, python_alone)]:
            with context():
                start = time.process_time()
                result = call()
                times.append(1000 * (time.process_time() - start))
            if result != expected:
                raise SystemExit(f"{name}: the results differ")
    median, other = statistics.median(ours), statistics.median(python)
    print(f"{name:34}{median:10.2f}{max(ours):10.2f}{other:11.2f}{other / median:7.1f}", flush=True)


def main() -> None:
    rng = random.Random(1)
    print(f"{'':34}{'median ms':>10}{'worst ms':>10}{'Python ms':>11}{'ratio':>7}")
    for name, A in cases(rng):
        calls = [partial(canonical_form, scrambled(rng, A)) for _ in range(REPEATS)]
        compare(name, canonical_form(A), calls)
    for question in [(13, 3), (12, 4), (12, 3, "any"), (12, 2)]:
        listing = partial(extremal_matrices, *question, threads=1, progress=False)
        compare(f"extremal_matrices{question}", listing(), [listing] * REPEATS)


if __name__ == "__main__":
    main()
