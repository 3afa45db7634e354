"""The search for a largest minor, against the scan of all minors."""

import math
import pickle
import random
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from itertools import combinations, count
from types import SimpleNamespace

import pytest

from sage_gdelta import (
    IncompleteSearchError,
    is_delta_bound,
    is_delta_modular,
    is_delta_submodular,
    is_totally_delta_modular,
    is_totally_delta_submodular,
    largest_minor,
    modularity,
)
from sage_gdelta._base import deadline
from sage_gdelta._base.sage_imports import QQ, ZZ, matrix
from sage_gdelta._kernel.largest_minor import MinorSearch
from sage_gdelta._maths.largest_minor import block, search
from sage_gdelta._maths.largest_minor.nearly_unimodular import NearlyUnimodular
from sage_gdelta._maths.largest_minor.sizes import common_denominator
from sage_gdelta._maths.largest_minor.tableaux import LabelledTableau
from sage_gdelta._maths.minors import extreme_minor, extreme_rank_minor

needs_cmr = pytest.mark.skipif(not find_spec("passagemath_cmr"), reason="needs passagemath-cmr")
HUGE = 10**40


def filled(height, width, entry):
    return matrix(QQ, height, width, [entry() for _ in range(height * width)])


def uniform(rng, height, width, size=3):
    return filled(height, width, lambda: rng.randint(-size, size))


def network(rng, height, width):
    A = matrix(QQ, height + 1, width)
    for j in range(width):
        tail, head = rng.sample(range(height + 1), 2)
        A[tail, j], A[head, j] = 1, -1
    return A[:height]


def assignment(n):
    return matrix(ZZ, 2 * n, n * n, lambda i, j: int(i == j // n or i - n == j % n))


def mixed_rows(rng, A):
    A = matrix(QQ, A.rows())
    for _ in range(3 * A.nrows()):
        A.add_multiple_of_row(*rng.sample(range(A.nrows()), 2), rng.randint(-3, 3))
    return A


def scaled_columns(rng, A, factors):
    return A * matrix.diagonal(QQ, rng.choices(factors, k=A.ncols()))


FAMILIES = {
    "small": uniform,
    "sparse": lambda rng, *shape: filled(*shape, lambda: rng.choice([0, 0, 0, 0, 1, -1, 2])),
    "signs": lambda rng, *shape: filled(*shape, lambda: rng.choice([1, -1])),
    "rational": lambda rng, *shape: filled(
        *shape, lambda: QQ((rng.randint(-5, 5), rng.randint(1, 6)))
    ),
    "huge": lambda rng, *shape: uniform(rng, *shape, HUGE),
    "beyond doubles": lambda rng, *shape: filled(
        *shape, lambda: rng.randint(-3, 3) * 10 ** rng.choice([0, 200, 400])
    ),
    "ties": lambda rng, *shape: uniform(rng, shape[0], shape[0], HUGE) * uniform(rng, *shape, 1),
    "near ties": lambda rng, *shape: (
        10 ** rng.randint(12, 20) * uniform(rng, *shape, 1) + uniform(rng, *shape, 1)
    ),
    "near-singular": lambda rng, height, width: (
        HUGE * uniform(rng, height, height - 1) * uniform(rng, height - 1, width)
        + uniform(rng, height, width, 1)
    ),
    "low rank": lambda rng, height, width: (
        uniform(rng, height + 4, height) * uniform(rng, height, width)
    ),
    "tall": lambda rng, height, width: uniform(rng, width, height),
    "direct sum": lambda rng, height, width: mixed_rows(
        rng, uniform(rng, 2, 5).block_sum(uniform(rng, height - 1, width - 2))
    ),
    "network": lambda rng, *shape: mixed_rows(rng, network(rng, *shape)),
    "scaled network": lambda rng, *shape: scaled_columns(rng, network(rng, *shape), [1, 2, 3]),
    "network and more": lambda rng, height, width: network(rng, height, width - 1).augment(
        uniform(rng, height, 1, 1)
    ),
}


def random_matrices(family, count):
    rng = random.Random(family)
    for _ in range(count):
        height = rng.randint(2, 6)
        yield FAMILIES[family](rng, height, height + rng.randint(1, 7))


@pytest.fixture
def always_search(monkeypatch):
    monkeypatch.setattr(search, "_scan_is_faster", lambda *_: False)


@pytest.fixture
def without_cmr(monkeypatch):
    monkeypatch.setitem(sys.modules, "sage.matrix.matrix_cmr_sparse", None)


def out_of_time(*arguments, **options):
    raise TimeoutError


@pytest.fixture(params=["every method", "branch and bound alone"])
def methods(request, monkeypatch, always_search):
    if request.param != "every method":
        request.getfixturevalue("without_cmr")
        monkeypatch.setattr(block, "_MINORS_PER_DETERMINANT", 0)
        monkeypatch.setattr(block, "sign_pattern", lambda _: None)
        monkeypatch.setattr(NearlyUnimodular, "suits", lambda _: False)
        monkeypatch.setattr(search, "minors", SimpleNamespace(**vars(search.minors)))
        search.minors.scan = search.minors.extreme_minor = out_of_time


@pytest.fixture
def ticking_clock(monkeypatch):
    """A second passes at each look at the clock, so a time limit cuts at a fixed point."""
    clock = SimpleNamespace(monotonic=count().__next__)
    monkeypatch.setattr(deadline, "time", clock)


def size_of(A, rows, columns):
    return abs(A.matrix_from_rows_and_columns(rows, columns).det())


def assert_range_holds(A, found, expected):
    assert found.lower <= expected <= found.upper
    assert len(found.rows) == A.rank()
    assert size_of(A, found.rows, found.columns) == found.lower


@pytest.mark.parametrize("rounds", [12, pytest.param(400, marks=pytest.mark.slow)])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_search_agrees_with_the_scan(family, rounds, methods):
    for A in random_matrices(family, rounds):
        found = largest_minor(A)
        assert found.is_exact
        assert_range_holds(A, found, extreme_rank_minor(A).size)
        found = largest_minor(A, total=True)
        assert found.value == size_of(A, found.rows, found.columns) == extreme_minor(A).size


@pytest.mark.parametrize("rounds", [3, pytest.param(60, marks=pytest.mark.slow)])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_predicates_agree_with_the_scan(family, rounds, methods):
    for A in random_matrices(family, rounds):
        top, overall = extreme_rank_minor(A).size, extreme_minor(A).size
        for delta in {max(1, int(x) + d) for x in (top, overall) for d in (-1, 0, 1)}:
            for predicate, expected in [
                (is_delta_modular, top == delta),
                (is_delta_submodular, top <= delta),
                (is_totally_delta_modular, top == delta >= overall),
                (is_totally_delta_submodular, overall <= delta),
            ]:
                holds, where = predicate(A, delta, certificate=True)
                assert holds is predicate(A, delta) is expected
                assert holds or size_of(A, *where) > delta or size_of(A, *where) == top < delta
        for delta in (max(1, int(A.height())), 2 * int(A.height()) + 1):
            assert is_delta_bound(A, delta) is (extreme_minor(A / delta).size <= 1)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_search_that_is_cut_anywhere_gives_a_true_range(
    family, methods, ticking_clock, monkeypatch
):
    monkeypatch.setattr(block, "_SLICE", 2000)
    for A in random_matrices(family, 2):
        expected, total = extreme_rank_minor(A).size, extreme_minor(A).size
        for limit in (0, 2, 3, 5, 8, 15, 30, 60, 120, 250):
            assert_range_holds(A, largest_minor(A, time_limit=limit), expected)
            found = largest_minor(A, total=True, time_limit=limit)
            assert size_of(A, found.rows, found.columns) == found.lower <= total <= found.upper


@pytest.mark.parametrize("family", ["small", "signs", "near ties", "near-singular", "network"])
def test_the_kernel_rules_out_no_minor_that_reaches_the_target(family):
    rng = random.Random(family)
    for A in random_matrices(family, 8):
        T = A / max(1, A.height())
        whole = matrix(QQ, T.nrows(), T.nrows(), 1).augment(T)
        bases = list(combinations(range(whole.ncols()), T.nrows()))[:: 1 + T.nrows() ** 2 // 4]
        sizes = {basis: abs(whole.matrix_from_columns(basis).det()) for basis in bases}
        attained = sorted(set(sizes.values()))
        for target in [attained[-1], rng.choice(attained[len(attained) * 3 // 4 :])]:
            kernel = MinorSearch(list(map(float, T.list())), T.nrows())
            left = {basis for basis in bases if sizes[basis] >= target}
            while left:
                assert kernel.bound() >= float(target)
                basis = kernel.advance(math.nextafter(float(target), 0), 2**63)
                assert basis
                left.discard(tuple(sorted(basis)))


@pytest.mark.parametrize("family", ["rational", "sparse", "huge"])
def test_the_common_denominator_of_all_minors(family):
    for A in random_matrices(family, 10):
        T = A[:3, :5] / 12
        minors = [minor for size in (1, 2, 3) for minor in T.minors(size)]
        assert common_denominator(T) == math.lcm(*(minor.denominator() for minor in minors))


@pytest.mark.parametrize("A", [[], [[0] * 5] * 3, [[2, 1], [1, 5]], [[3, -7, 7]], matrix(0, 4)])
def test_matrices_that_leave_nothing_to_search(A, always_search):
    assert modularity(A) == extreme_rank_minor(matrix(ZZ, A)).size
    assert is_totally_delta_submodular(A, 9)


def test_a_matrix_beyond_the_scan():
    rng = random.Random(1)
    first, second = uniform(rng, 6, 30), uniform(rng, 6, 30)
    expected = extreme_rank_minor(first).size * extreme_rank_minor(second).size
    # The last columns are averages of others. They join the blocks, and add no larger minor.
    A = 2 * first.block_sum(second)
    A = mixed_rows(rng, A.augment((A[:, :5] + A[:, -5:]) / 2))
    assert modularity(A) == 2**12 * expected


@needs_cmr
def test_large_unimodular_matrices():
    rng = random.Random(2)
    assert modularity(assignment(7)) == 1
    assert is_totally_delta_submodular(assignment(6), 1)
    assert is_totally_delta_modular(assignment(12), 1)
    assert is_delta_bound(assignment(12), 2)
    A = network(rng, 60, 300)
    assert modularity(mixed_rows(rng, 3 * A)) == 3 ** A.rank()


@needs_cmr
def test_cmr_agrees_with_the_scan_near_regular_matroids(always_search):
    rng = random.Random(3)
    r10 = matrix(QQ, 5, 5, lambda i, j: [-1, 1, 0, 0, 1][(j - i) % 5])
    answers = set()
    for _ in range(150):
        graph = network(rng, 6, 13).echelon_form()[:, 6:]
        A = matrix(QQ, rng.choice([r10, graph, graph.transpose()]).rows())
        A[rng.randrange(5), rng.randrange(5)] = rng.randint(-1, 1)
        answers.add(answer := is_totally_delta_submodular(A, 1))
        assert answer is (extreme_minor(A).size == 1)
    assert answers == {True, False}


@needs_cmr
def test_a_three_sum_on_which_cmr_fails(capfd):
    rows = ["+++00000", "++0+0000", "+000+0+-", "0+000+00", "00+0---+", "000+---+", "000000--"]
    T = matrix(QQ, [["-0+".index(sign) - 1 for sign in row] for row in rows])
    work = block.Block(LabelledTableau(T, [*range(15)]))
    while work.can_advance:
        work.advance(0)
    assert work.lower == work.upper == extreme_minor(T).size > 1
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("cmr", [True, False])
def test_false_claims_about_a_matrix_beyond_the_search(cmr, request):
    if not cmr:
        request.getfixturevalue("without_cmr")
    # The planes of a 4 x 4 x 4 table
    A = matrix(
        ZZ, 48, 64, lambda i, j: int(i % 16 == [j % 16, j // 4, j % 4 + j // 16 * 4][i // 16])
    )
    for predicate in (is_delta_modular, is_totally_delta_submodular):
        holds, where = predicate(A, 1, certificate=True)
        assert not holds
        assert size_of(A, *where) > 1
    assert not is_delta_modular(A, 10**30)
    assert is_delta_submodular(A, 10**30)


def test_without_cmr_a_slow_case_says_what_would_help(without_cmr, ticking_clock, monkeypatch):
    monkeypatch.setattr(block, "_SLICES_BEFORE_HINT", 3)
    monkeypatch.setattr(block, "_SLICE", 10**5)
    with pytest.warns(UserWarning, match="pip install passagemath-cmr") as caught:
        # A network matrix, with a row for each arc of a path
        intervals = [range(start, end) for start, end in combinations(range(19), 2)]
        A = matrix(ZZ, 18, len(intervals), lambda i, j: int(i in intervals[j]))
        found = largest_minor(A, total=True, time_limit=1000)
    assert [warning.filename for warning in caught] == [__file__]
    assert found.lower == 1 < found.upper


def test_a_range_never_passes_for_a_value():
    found = largest_minor(uniform(random.Random(4), 30, 90), time_limit=0)
    assert str(found) == f"{found.lower} <= modularity <= {found.upper}"
    assert not found.is_exact
    with pytest.raises(IncompleteSearchError, match="<= modularity <=") as caught:
        found.value  # noqa: B018
    assert caught.value.result == found == pickle.loads(pickle.dumps(found))


def test_a_search_that_would_not_fit_in_memory(monkeypatch, always_search):
    A = uniform(random.Random(5), 5, 12)
    monkeypatch.setattr(block, "LARGEST_SEARCH", 10)
    with pytest.raises(ValueError, match="too large for a search"):
        modularity(A)
    assert_range_holds(A, largest_minor(A, time_limit=10**6), extreme_rank_minor(A).size)


def test_progress(capsys, ticking_clock):
    rng = random.Random(6)
    value = largest_minor(uniform(rng, 8, 50), progress=True).value
    assert f"{value} <= largest minor <= {value} [" in (shown := capsys.readouterr().err)
    assert "100.0%" in shown
    largest_minor(uniform(rng, 30, 90), time_limit=400, progress=True)
    assert re.search(r"e\d+ <= largest minor <= ", shown := capsys.readouterr().err)
    assert "100.0%" not in shown


def test_another_thread():
    A = uniform(random.Random(7), 7, 40).block_sum(assignment(4))
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(modularity, A).result() == modularity(A)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"total": "no"}, TypeError),
        ({"time_limit": -1}, ValueError),
        ({"progress": "yes"}, TypeError),
    ],
)
def test_bad_options(options, error):
    with pytest.raises(error, match=next(iter(options))):
        largest_minor([[1]], **options)
