"""The predicates against Sage's own minors."""

import random
from fractions import Fraction
from unittest import mock

import pytest

from sage_gdelta import (
    is_delta_bound,
    is_delta_modular,
    is_delta_submodular,
    is_generic,
    is_simple,
    is_totally_delta_modular,
    is_totally_delta_submodular,
    is_totally_generic,
    modularity,
)
from sage_gdelta._base.sage_imports import QQ, ZZ, Integer, matrix, sage_part
from sage_gdelta._maths.largest_minor.block import Block

ENTRIES = {
    "sparse": lambda rng: rng.choice([0, 0, 1, -1]),
    "small": lambda rng: rng.randint(-4, 4),
    "rational": lambda rng: QQ((rng.randint(-5, 5), rng.randint(1, 4))),
    "medium": lambda rng: rng.randint(-(2**13), 2**13),
    "word limits": lambda rng: (
        rng.choice([1, -1]) * (2 ** rng.choice([0, 31, 63]) - rng.randint(0, 1))
    ),
    "huge": lambda rng: rng.randint(-(10**30), 10**30),
}


def random_matrices(family, count=60):
    rng = random.Random(family)
    ring = QQ if family == "rational" else ZZ
    for _ in range(count):
        height, width = rng.randint(0, 5), rng.randint(0, 6)
        A = matrix(ring, height, width, [ENTRIES[family](rng) for _ in range(height * width)])
        if height > 1 and rng.random() < 0.3:
            rank = rng.randint(1, height - 1)
            mix = matrix(ZZ, height, rank, [rng.randint(-2, 2) for _ in range(height * rank)])
            A = mix * A[:rank]
        yield A


def explanation(A, predicate, expected, *arguments):
    """Check both forms of the answer, and return the offending submatrix if there is one."""
    assert predicate(A, *arguments) is expected
    holds, where = predicate(A, *arguments, certificate=True)
    assert holds is expected
    assert (where is None) is expected
    return None if holds else A.matrix_from_rows_and_columns(*where)


@pytest.mark.parametrize("family", ENTRIES)
def test_predicates_agree_with_sages_minors(family):
    for A in random_matrices(family):
        rank = A.rank()
        sizes = [[1]] + [list(map(abs, A.minors(k))) for k in range(1, min(A.dimensions()) + 1)]
        top, overall = max(sizes[rank]), max(map(max, sizes))
        assert modularity(A) == top

        B = explanation(A, is_generic, all(sizes[rank]))
        assert B is None or (B.nrows() == rank and B.det() == 0)
        B = explanation(A, is_totally_generic, all(map(all, sizes)))
        assert B is None or B.det() == 0

        entry = max(map(abs, A.list()), default=1)
        for delta in {max(1, int(x) + d) for x in (top, overall, entry) for d in (-1, 0, 1)}:
            B = explanation(A, is_delta_submodular, top <= delta, delta)
            assert B is None or (B.nrows() == rank and abs(B.det()) > delta)
            B = explanation(A, is_delta_modular, top == delta, delta)
            assert B is None or abs(B.det()) > delta or abs(B.det()) == top < delta
            B = explanation(A, is_totally_delta_submodular, overall <= delta, delta)
            assert B is None or abs(B.det()) > delta
            B = explanation(A, is_totally_delta_modular, top == delta >= overall, delta)
            assert B is None or abs(B.det()) > delta or abs(B.det()) == top < delta
            bound = all(max(minors) <= delta**k for k, minors in enumerate(sizes))
            B = explanation(A, is_delta_bound, bound, delta)
            assert B is None or abs(B.det()) > delta ** B.nrows()


@pytest.mark.parametrize("family", ["sparse", "small", "rational"])
def test_is_simple_agrees_with_ranks(family):
    for A in random_matrices(family):
        pairs = [sorted({i, j}) for j in range(A.ncols()) for i in range(j + 1)]
        expected = all(A.matrix_from_columns(pair).rank() == len(pair) for pair in pairs)
        B = explanation(A, is_simple, expected)
        assert B is None or B.rank() < B.ncols() <= 2


@pytest.mark.parametrize("shape", [(2, 30), (3, 14), (6, 11), (9, 12), (11, 4)])
@pytest.mark.parametrize("largest", [1, 30, 2**20])
def test_modularity_of_larger_matrices(shape, largest):
    rng = random.Random(largest)
    A = matrix(ZZ, *shape, [rng.randint(-largest, largest) for _ in range(shape[0] * shape[1])])
    assert modularity(A) == max(map(abs, A.minors(A.rank())))


@pytest.mark.parametrize("bits", [15, 16, 30, 31, 32, 62, 63, 64])
def test_both_sides_of_the_word_limits(bits):
    for a in (2**bits - 1, 2**bits, 2**bits + 1):
        A = [[1, 0, a, a], [0, 1, a, -a]]
        assert modularity(A) == 2 * a * a
        assert is_delta_modular(A, 2 * a * a)
        assert not is_delta_submodular(A, 2 * a * a - 1)


def test_minors_that_vanish_only_modulo_a_word():
    assert is_generic([[1, 0, 2**32, 2**32], [0, 1, 2**32, 2**33]])


def test_high_rank():
    A = matrix.identity(ZZ, 300).augment(matrix(ZZ, 300, 1, range(1, 301)))
    assert is_generic(A)
    assert modularity(A) == 300


def test_stops_at_the_first_offender():
    A = matrix(ZZ, 12, 200, lambda i, j: (j % 199) ** i)
    assert not is_delta_submodular(A, 1)
    assert not is_totally_generic(A)


@pytest.mark.parametrize("largest", [1, 10**30])
def test_alarm_interrupts(largest):
    alarm = sage_part("cysignals.alarm", "alarm", "cysignals")
    interrupt = sage_part("cysignals.alarm", "AlarmInterrupt", "cysignals")
    rng = random.Random(0)
    A = matrix(ZZ, 10, 200, [rng.randint(-largest, largest) for _ in range(2000)])
    # The alarm must strike our search: inside Sage's calls of FLINT, it can corrupt the heap.
    with (
        mock.patch.object(Block, "_test_unimodularity", lambda _: alarm(0.2)),
        mock.patch.object(Block, "offer"),
        pytest.raises(interrupt),
    ):
        modularity(A)
    assert modularity([[2]]) == 2


def test_input_and_output_types():
    assert isinstance(modularity([[Fraction(1, 2), 0], [0, 4]]), Integer)
    assert modularity(matrix(ZZ, [[1, 2], [3, 4]], sparse=True)) == 2
    assert modularity([]) == 1


@pytest.mark.parametrize(
    ("A", "delta", "error", "named"),
    [
        ([[1]], 0, ValueError, "delta"),
        ([[1]], 2.5, TypeError, "delta"),
        ([[1.0]], 1, TypeError, "A"),
        ([[1], [1, 2]], 1, ValueError, "ragged"),
    ],
)
def test_bad_input(A, delta, error, named):
    with pytest.raises(error, match=named):
        is_delta_modular(A, delta)
