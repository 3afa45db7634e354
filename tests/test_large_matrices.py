"""Time limits and memory for large matrices. No test here reads the real clock."""

import random
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest
from cysignals.pysignals import changesignal, getossignal, python_os_handler
from cysignals.signals import AlarmInterrupt, python_check_interrupt
from test_largest_minor import FAMILIES, needs_cmr, random_matrices, size_of, uniform
from test_nearly_unimodular import incidence
from toy_search import press_ctrl_c

from sage_gdelta import (
    addable_columns,
    is_delta_modular,
    is_generic,
    largest_minor,
    modularity,
    write_matrices,
)
from sage_gdelta._base import deadline
from sage_gdelta._base.sage_imports import ZZ, matrix
from sage_gdelta._maths import elimination, isolation
from sage_gdelta._maths.largest_minor import narrowing, search, sizes, sparse, unimodularity


def forbidden(*arguments):
    raise AssertionError("this step takes too long")


@pytest.fixture
def stopped_clock(monkeypatch):
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=lambda: 0))


@pytest.mark.parametrize("total", [False, True])
def test_a_digraph_needs_no_dense_step(total, monkeypatch, stopped_clock):
    monkeypatch.setattr(search, "first_basis", forbidden)
    monkeypatch.setattr(narrowing.Narrowing, "add_blocks", forbidden)
    rng = random.Random(1)
    A = incidence([rng.sample(range(1000), 2) for _ in range(5000)], -1)
    for B in A, A.dense_matrix(), A.transpose():
        found = largest_minor(B, total=total, time_limit=0)
        assert (found.value, len(found.rows)) == (1, 0 if total else 999)


def test_a_digraph_needs_no_child_process(monkeypatch):
    monkeypatch.setattr(isolation, "run_in_child", forbidden)
    rng = random.Random(1)
    A = incidence([rng.sample(range(100), 2) for _ in range(600)], -1)
    assert is_delta_modular(A, 1) and modularity(A) == 1


def test_a_sparse_matrix_too_large_to_fill(monkeypatch):
    monkeypatch.setattr(narrowing, "_MOST_DENSE_ENTRIES", 1000)
    monkeypatch.setattr(search, "_MOST_SCANNED_ENTRIES", 0)
    edges = [(v, (v + step) % 40) for v in range(40) for step in (1, 3)]
    assert is_delta_modular(incidence(edges, -1), 1)
    A = incidence(edges, 3)
    with pytest.raises(ValueError, match="too large for a search"):
        modularity(A)
    found = largest_minor(A, time_limit=10**6)
    assert 1 < found.lower < found.upper
    assert "too large to run" in found._obstacle


@pytest.fixture
def block_step(monkeypatch, tmp_path):
    """Return a function that blocks a step, and calls ``action`` here once it has begun."""
    marker = tmp_path / "has_begun"

    def wait_for_signal(*_):
        marker.touch()
        signal.pause()

    def patch_step(owner, name, action):
        def read_clock():
            now[0] += (marker.exists() and action()) or 0
            return now[0]

        now = [0]
        monkeypatch.setattr(owner, name, wait_for_signal)
        monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=read_clock))

    return patch_step


def advance_clock():
    return 0.1


LARGE_MATRICES = pytest.mark.parametrize(
    "A", [uniform(random.Random(2), 100, 300, 5), uniform(random.Random(2), 20, 60, 10**1000)]
)


@LARGE_MATRICES
def test_the_time_limit_ends_an_elimination(A, block_step):
    block_step(search, "solved", advance_clock)
    found = largest_minor(A, time_limit=1)
    assert size_of(A, found.rows, found.columns) == found.lower < found.upper


@LARGE_MATRICES
def test_ctrl_c_ends_an_elimination(A, block_step):
    block_step(search, "solved", press_ctrl_c)
    with pytest.raises(KeyboardInterrupt) as caught:
        modularity(A)
    found = caught.value.result
    assert size_of(A, found.rows, found.columns) == found.lower < found.upper


@pytest.mark.parametrize("function", [is_generic, addable_columns, elimination.rank])
def test_ctrl_c_ends_the_eliminations_of_other_functions(function, block_step):
    block_step(elimination, "_echelon_form", press_ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        function(uniform(random.Random(2), 100, 300, 5))


@pytest.mark.parametrize("denominator", [1, 1000])
def test_a_timeout_before_the_first_minor_gives_a_true_range(denominator, block_step, monkeypatch):
    A = uniform(random.Random(3), 4, 9, 9).change_ring(ZZ)
    A = A if denominator == 1 else A / denominator
    expected = modularity(A)
    monkeypatch.setattr(search, "_MOST_SCANNED_ENTRIES", 0)
    monkeypatch.setattr(isolation, "_MAX_INLINE_ENTRIES", 0)
    block_step(search, "compute_absolute_determinant", advance_clock)
    found = largest_minor(A, time_limit=1)
    assert (found.rows, found.columns, found.lower) == ((), (), int(denominator == 1))
    assert found.lower < expected < found.upper


def test_the_time_limit_of_check_covers_the_rank(block_step, gdelta):
    write_matrices("A.txt", uniform(random.Random(2), 100, 300, 5))
    block_step(elimination, "_echelon_form", advance_clock)
    code, out, _ = gdelta("check A.txt --time-limit 1")
    assert code == 3
    assert out.startswith("matrix 0: 100 x 300, rank unknown, 1 <= modularity <= ")


@pytest.mark.parametrize("family", FAMILIES)
def test_a_child_process_gives_the_same_minor(family, monkeypatch):
    monkeypatch.setattr(search, "_MOST_SCANNED_ENTRIES", 0)
    A = next(iter(random_matrices(family, 1)))
    expected = vars(largest_minor(A))
    monkeypatch.setattr(isolation, "_MAX_INLINE_ENTRIES", 0)
    assert vars(largest_minor(A)) == expected


@needs_cmr
def test_the_timeout_of_cmr_prints_nothing(stopped_clock, capfd):
    rng = random.Random(4)
    signs = matrix(ZZ, 60, 120, lambda *_: rng.choice([-1, 1] + [0] * 30))
    lines = sparse.nonzero_entries(signs)
    assert unimodularity.full_test(lines, 60, deadline.Deadline(1e-9)) is None
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("family", FAMILIES)
def test_both_eliminations_agree_with_sage(family, monkeypatch):
    monkeypatch.setattr(elimination, "_WIDEST_ECHELON", 1)
    rng = random.Random(family)
    for A in random_matrices(family, 6):
        A = A.matrix_from_columns(rng.choices(range(A.ncols()), k=9))
        A = A.matrix_from_rows(rng.choices(range(A.nrows()), k=rng.randint(1, 12)))
        rows, columns = elimination.first_basis(elimination.cleared(A)[0])
        assert (tuple(rows), tuple(columns)) == (A.pivot_rows(), A.pivots())
        lines, size = sparse.eliminate(A)
        square = A.matrix_from_rows_and_columns(*sparse.indices(lines, A.nrows()))
        assert square.dimensions() == (A.rank(), A.rank())
        assert (
            size
            == abs(square.det())
            == sizes.compute_absolute_determinant(square.sparse_matrix())
            > 0
        )
    assert sizes.compute_absolute_determinant(matrix(ZZ, 2, 2, [1, 2, 2, 4], sparse=True)) == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_memory_is_linear_in_the_columns():
    code = """
import random, resource, psutil
from sage_gdelta import largest_minor
from sage_gdelta._base.sage_imports import ZZ, matrix
A = matrix(ZZ, 10, 30000, random.Random(1).choices(range(-9, 10), k=300000))
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 10**9,) * 2)
from sage_gdelta._base import deadline
from sage_gdelta._maths.elimination import row_basis_and_tableau
deadline._GRACE = 10**6  # The first minor must not depend on the speed of the machine.
assert len(row_basis_and_tableau(A * 10**6)[1].entries) == 299900
assert largest_minor(A, time_limit=1).lower > 1
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("function", [modularity, is_generic, elimination.rank])
@pytest.mark.parametrize(
    ("number", "expected"), [(signal.SIGINT, KeyboardInterrupt), (signal.SIGALRM, AlarmInterrupt)]
)
def test_no_signal_jumps_out_of_flint_for_a_small_matrix(function, number, expected, monkeypatch):
    def interrupt(_):
        assert getossignal(number) == python_os_handler
        assert signal.getsignal(number) is not python_check_interrupt
        signal.raise_signal(number)

    monkeypatch.setattr(elimination, "_echelon_form", interrupt)
    with changesignal(signal.SIGINT, python_check_interrupt):
        sage_handlers = signal.getsignal(number), getossignal(number)
        with pytest.raises(KeyboardInterrupt) as caught:
            function(uniform(random.Random(5), 10, 40, 10**30))
        assert (signal.getsignal(number), getossignal(number)) == sage_handlers
    assert type(caught.value) is expected
