"""Addable columns and largest extensions, against the definitions."""

import random
from functools import partial
from itertools import combinations
from types import SimpleNamespace

import pytest
from brute_force import box_around, determinant, fits, has_the_properties, supersets

from sage_gdelta import (
    IncompleteSearchError,
    addable_columns,
    column_number,
    largest_extension,
    largest_minor,
    maximal_matrices,
    modularity,
    tables,
)
from sage_gdelta._base import deadline
from sage_gdelta._base.arguments import KINDS
from sage_gdelta._base.matrices import from_columns, to_columns
from sage_gdelta._base.sage_imports import QQ, ZZ, matrix
from sage_gdelta._base.signs import fold, negative, unfold, up_to_sign
from sage_gdelta._kernel import hyperclique_search
from sage_gdelta._maths import addable, candidate_points
from sage_gdelta._solving import extending


def random_matrices(kind, r, most_delta, count):
    rng = random.Random(r)
    while count:
        columns = [tuple(rng.choices(range(-2, 3), k=r)) for _ in range(rng.randint(r, r + 2))]
        A, delta = from_columns(columns, r), max(map(size, combinations(columns, r)))
        is_simple = kind != "simple" or all(map(any, columns))
        if 0 < delta <= most_delta and is_simple and has_the_properties(A, delta, r, kind):
            count -= 1
            yield A, tuple(columns), delta


def size(basis):
    return abs(determinant(basis))


def fitting(columns, delta, kind):
    basis = max(combinations(columns, len(columns[0])), key=size)
    box = box_around(basis, -(-delta // size(basis)))
    return [v for v in box if fits(columns, v, delta, kind)]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("r", "most_delta", "count"), [(1, 2, 9), (2, 8, 40), (3, 9, 20), (4, 5, 4)]
)
def test_addable_columns(kind, r, most_delta, count):
    for A, columns, least in random_matrices(kind, r, most_delta, count):
        for delta in [None, least + 1] if r < 4 else [None]:
            valid = fitting(columns, delta or least, kind)
            expected = [v for v in valid if v >= negative(v) or negative(v) not in valid]
            assert addable_columns(A, kind, delta) == from_columns(expected, r)


@pytest.mark.parametrize("kind", ["simple", "any"])
def test_branch_and_bound_agrees_with_the_scan(kind, monkeypatch):
    cases = [A for A, _, _ in random_matrices(kind, 3, 6, 10)]
    expected = [addable_columns(A, kind) for A in cases]

    class NoScan:
        @staticmethod
        def scan(*_):
            raise TimeoutError

    monkeypatch.setattr(addable, "kernel", NoScan)
    assert [addable_columns(A, kind) for A in cases] == expected


@pytest.mark.parametrize(
    ("kind", "r", "most_delta", "count"),
    [
        *((kind, 1, 2, 6) for kind in KINDS),
        *[("generic", 2, 8, 40), ("generic", 3, 7, 25)],
        pytest.param("generic", 4, 5, 2, marks=pytest.mark.slow),
        *[("simple", 2, 6, 30), ("simple", 3, 2, 12), ("any", 2, 4, 30), ("any", 3, 2, 8)],
    ],
)
def test_largest_extension(kind, r, most_delta, count):
    for index, (A, columns, least) in enumerate(random_matrices(kind, r, most_delta, count)):
        delta, time_limit = min(least + index % 3, most_delta), [None, 10**9][index % 2]
        B = largest_extension(A, kind, None if delta == least else delta, time_limit=time_limit)
        assert B[:, : A.ncols()] == A and B.is_immutable()
        assert modularity(B) <= delta and has_the_properties(B, modularity(B), r, kind)
        # Zero and negatives cost nothing for "any", and would only make the plain search slow.
        is_folded = kind == "any" and r > 1
        start = tuple(up_to_sign(columns)) if is_folded else columns
        valid = fitting(start, delta, kind)
        valid = valid if r == 1 else [v for v in valid if v > (0,) * r]
        sets = supersets(start, valid, partial(fits, delta=delta, kind=kind))
        most = max(len(chosen) for chosen, _ in sets)
        assert B.ncols() == (2 * most + 1 if is_folded else most)


@pytest.mark.parametrize(
    "question", [(9, 3, "g"), (6, 4, "g"), (6, 3, "s"), (3, 4, "s"), (8, 3, "h")]
)
def test_a_part_of_a_maximal_matrix_extends_at_least_as_far(question):
    """These have multiples among their columns, and symmetric bases."""
    rng, kind, most = random.Random(0), question[2], column_number(*question).value
    listed = maximal_matrices(*question)
    for M in listed[:5] + rng.sample(listed, 40):
        assert largest_extension(M, kind) == M
        basis = largest_minor(M).columns
        others = [j for j in range(M.ncols()) if j not in basis]
        for count in (0, 1, len(others) // 2):
            part = M[:, sorted([*basis, *rng.sample(others, count)])]
            assert M.ncols() <= largest_extension(part, kind).ncols() <= most


@pytest.mark.parametrize(
    ("kind", "r", "most"),
    [("g", 3, 12), ("g", 4, 5), ("s", 3, 8), ("h", 3, 6), ("s", 4, 3), ("h", 4, 4)],
)
def test_a_unimodular_basis_with_a_larger_delta(kind, r, most):
    """In each of these ranges, a largest matrix for the bound has a unimodular basis."""
    for delta in range(1, most + 1):
        best = max(column_number(each, r, kind).value for each in range(1, delta + 1))
        assert largest_extension(matrix.identity(ZZ, r), kind, delta).ncols() == best


@pytest.mark.parametrize("kind", KINDS)
def test_the_greedy_choice_is_maximal(kind):
    for _, columns, least in random_matrices(kind, 3, 3, 5):
        basis, delta = list(max(combinations(columns, 3), key=size)), least + 1
        columns = unfold(fold(columns, kind), kind)
        columns += addable.addable(columns, basis, delta, kind, greedily=True)
        B = from_columns(unfold(fold(columns, kind), kind), 3)
        assert addable_columns(B, kind, delta).ncols() == 0  # This checks B too.


@pytest.mark.parametrize(("kind", "r", "delta"), [("g", 5, 4), ("s", 5, 2), ("h", 6, 1)])
def test_too_many_columns_are_foreseen_but_never_falsely(kind, r, delta, monkeypatch):
    A = matrix.identity(ZZ, r)
    count = addable_columns(A, kind, delta).ncols()
    monkeypatch.setattr(candidate_points, "MAX_TRIALS", 2 * count)
    assert addable_columns(A, kind, delta).ncols() == count
    # Listing would run out of memory.
    monkeypatch.setattr(candidate_points, "MAX_TRIALS", 10**12)
    with pytest.raises(ValueError, match="columns to try"):
        addable_columns(matrix.identity(ZZ, 50), kind, delta)


@pytest.fixture
def extended_points(monkeypatch):
    """Return a list with the size of each batch of partial columns that was built."""
    sizes, extend_points = [], candidate_points.CandidatePoints._extend_points

    def extend_and_count(*arguments):
        points = extend_points(*arguments)
        sizes.append(len(points))
        return points

    monkeypatch.setattr(candidate_points.CandidatePoints, "_extend_points", extend_and_count)
    return sizes


@pytest.mark.parametrize(("kind", "delta"), [("s", 1), ("h", 2)])
def test_a_circuit_of_high_rank_is_refused_from_a_sample(kind, delta, extended_points):
    A = matrix.identity(ZZ, 40).augment(matrix(ZZ, 40, 1, [1] * 40))
    with pytest.raises(ValueError, match="columns to try"):
        addable_columns(A, kind, delta)
    assert sum(extended_points) < 10**5


def test_an_extension_stops_listing_at_its_limit(extended_points):
    """There are nearly a million candidates."""
    with pytest.raises(ValueError, match="can be added exceed the limit of 16384"):
        largest_extension(matrix.identity(ZZ, 9), "s", delta=2)
    assert sum(extended_points) < 10**5
    hyperclique_search.check_size(2, 9, "simple", extending._MAX_ADDABLE_COLUMNS, extends=True)


def test_batches_lose_no_candidate(monkeypatch):
    A = matrix(ZZ, [[1, 0, 0, 1, 1], [0, 1, 0, 2, -1], [0, 0, 1, 3, 1]])
    expected = [addable_columns(A, kind, 9) for kind in KINDS]
    monkeypatch.setattr(candidate_points, "_TRIALS_PER_BATCH", 1)
    monkeypatch.setattr(candidate_points, "_MIN_BATCH_SIZE", 2)
    assert [addable_columns(A, kind, 9) for kind in KINDS] == expected


@pytest.mark.parametrize(
    ("step", "words", "lower"),
    [("examined", "examining the minors", None), ("addable", "listing the addable columns", 3)],
)
def test_the_time_limit_covers_the_preparation(step, words, lower, monkeypatch):
    clock, function = SimpleNamespace(monotonic=lambda: 0), getattr(extending, step)

    def expire_and_call(*arguments, **options):
        clock.monotonic = lambda: 10**9
        return function(*arguments, **options)

    monkeypatch.setattr(deadline, "time", clock)
    monkeypatch.setattr(extending, step, expire_and_call)
    A = matrix.identity(ZZ, 3) if lower else tables.lookup(3, 7, "s").matrix
    with pytest.raises(IncompleteSearchError, match=f"time_limit = 5 .* {words}") as caught:
        largest_extension(A, "s", delta=3, time_limit=5)
    assert getattr(caught.value.result, "lower", None) == lower


def test_a_high_rank_and_huge_entries(monkeypatch):
    r = 12
    units = matrix.identity(ZZ, r).columns()
    edges = [*units, *(u - v for u, v in combinations(units, 2))]
    mixing = matrix(ZZ, r, r, lambda i, j: 10 ** (30 * (j - i)) if i <= j <= i + 1 else 0)
    complete = mixing * matrix(edges).transpose()
    assert addable_columns(complete[:, :-3], "s").ncols() == 3
    assert largest_extension(complete, "s") == complete
    # The first node of this search would take hours. The greedy choice meets the upper bound.
    assert largest_extension(complete[:, :-3], "s", time_limit=10**9).ncols() == 78
    monkeypatch.setattr(extending, "_greedy_choice", lambda *_: ())
    with pytest.raises(IncompleteSearchError, match=">= 75"):
        largest_extension(complete[:, :-3], "s", time_limit=0.1)


def test_only_the_addable_columns_count_towards_the_limit():
    """A basis alone would have 16,768 candidates, and here the minors need 32-bit lanes."""
    A = matrix.identity(ZZ, 8)[:, :7].augment(from_columns([(2, 5, 11, 23, 31, 47, 60, 131)], 8))
    more = [(1, 2, 4, 9, 12, 18, 23, 50), (1, 3, 4, 11, 13, 22, 28, 59)]
    A = A.augment(from_columns(more, 8))
    children = (A.augment(column) for column in addable_columns(A).columns())
    assert largest_extension(A).ncols() == max(largest_extension(B).ncols() for B in children) == 12


@pytest.mark.parametrize("function", [addable_columns, largest_extension])
@pytest.mark.parametrize(
    ("A", "kind", "message"),
    [
        ([[1, 0, 1, 2], [0, 1, 1, 2]], "g", r"be generic, but the minor on the columns \(2, 3\)"),
        ([[1, 0, 2]], "g", r"columns \(1,\) is zero"),
        ([[3, 1, 3]], "g", "columns 0 and 2 are equal"),
        ([[1, 0, 0], [0, 1, -2]], "s", "be simple, but columns 1 and 2 are parallel"),
        ([[1, 0, 0], [0, 0, 1]], "s", "column 1 is zero"),
        ([[1, 0, 0], [0, 1, 1]], "h", "columns 1 and 2 are equal"),
        ([[0, 1, 2], [0, 2, 4]], "h", r"full row rank 2, but has rank 1: its columns \(1,\) span"),
        ([[1, 0], [0, 1], [1, 1]], "g", "rank 2: .*transpose"),
        ([[0, 0]], "h", "it is zero"),
        (matrix(ZZ, 2, 0), "g", "empty"),
        (matrix(QQ, [[1, 3]]) / 2, "g", "integer entries"),
        ([[1]], "x", "kind"),
        ([[1, 0], [0, 10**9]], "g", "limit"),
    ],
)
def test_bad_input(function, A, kind, message):
    with pytest.raises(ValueError, match=message):
        function(A, kind)


def test_bad_options():
    for function in (addable_columns, largest_extension):
        with pytest.raises(ValueError, match=r"columns \(0, 2\) is ±5, above delta = 4"):
            function([[1, 0, 1], [0, 1, 5]], delta=4)
    with pytest.raises(TypeError, match="'proof_file' is none of the options threads, "):
        largest_extension([[1]], proof_file="proof")
    with pytest.raises(ValueError, match="too large a search: delta = 9000 exceeds"):
        largest_extension([[1, 0], [0, 9000]])


def test_one_checkpoint_keeps_two_matrices_apart(tmp_path):
    listed = maximal_matrices(7, 3)
    parts = [M[:, list(largest_minor(M).columns)] for M in listed[::20]]
    sizes = [largest_extension(A).ncols() for A in parts]
    assert len(set(sizes)) > 1
    for limit in (None, 0):
        options = {"checkpoint": tmp_path / "run", "time_limit": limit}
        assert [largest_extension(A, **options).ncols() for A in parts] == sizes
    assert to_columns(largest_extension(parts[0], **options))[:3] == to_columns(parts[0])
