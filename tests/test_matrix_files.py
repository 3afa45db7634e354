import itertools
import random
import warnings

import pytest

from sage_gdelta import read_matrices, write_matrices
from sage_gdelta._base.sage_imports import QQ, ZZ, matrix, sage_part, vector
from sage_gdelta._files.matrix_text import writing
from sage_gdelta._files.matrix_text.common import MAX_BYTES, MAX_DIGITS

# Users have stored files like these. Add cases, but never change one.
STORED = [
    ([], "# no matrices\n"),
    (
        [matrix([[1, 0, -2], [0, 3, 10]]), matrix([[1, 2], [0, 5]])],
        " 1  0 -2\n 0  3 10\n\n1 2\n0 5\n",
    ),
    (
        [matrix(3, 1), matrix(3, 1), matrix(2, 1)],
        "0\n0\n0\n\n0\n0\n0\n\n# shape: 2 x 1\n0\n0\n",
    ),
    ([matrix([[2, 2, 1], [1, 2, 7]])], "# shape: 2 x 3\n2 2 1\n1 2 7\n"),
    ([matrix([[1, 2], [0, 5]])], "# shape: 2 x 2\n1 2\n0 5\n"),
    (
        [matrix(0, 3), matrix([[QQ(1) / 2, 3]]), matrix(2, 0), matrix([[10**20], [1]])],
        "# shape: 0 x 3\n\n# shape: 1 x 2\n1/2   3\n\n# shape: 2 x 0\n\n100000000000000000000\n1\n",
    ),
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "matrices.txt"


def assert_round_trip(path, matrices):
    write_matrices(path, matrices)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert read_matrices(path) == matrices


@pytest.mark.parametrize(("matrices", "text"), STORED)
def test_the_written_form_is_fixed(path, matrices, text):
    assert_round_trip(path, matrices)
    assert path.read_bytes() == text.encode()


def test_round_trip_of_random_lists(path):
    rng = random.Random(1)
    pools = [range(4), [1, 2], range(-2000, 2000), [QQ(n) / 6 for n in range(-9, 9)], [1, -(7**99)]]
    for _ in range(500):
        pool = rng.choice(pools)
        shapes = [
            (rng.randint(0, 4), rng.choice([0, 1, 2, 2, 3])) for _ in range(rng.randint(1, 3))
        ]
        assert_round_trip(path, [matrix(QQ, m, n, rng.choices(pool, k=m * n)) for m, n in shapes])


def test_round_trip_of_rows_that_look_like_dimensions(path):
    for rows in itertools.product([(0, 2), (1, 0), (1, 2), (2, 2)], repeat=4):
        assert_round_trip(path, [matrix(rows)])
        assert_round_trip(path, [matrix(rows[:1]), matrix(rows[1:])])


def as_3716cd1_wrote(matrices):
    """The first release's writer, for lists of rows with short entries. Never change it."""
    shapes = [(len(A), len(A[0])) for A in matrices]
    like_4ti2 = all(A[0][1:] == [2] and 1 <= A[0][0] < len(A) for A in matrices)
    stated = [like_4ti2 or m == 1 for m, _ in shapes]
    if len(shapes) > 2 and len(set(shapes[:-1])) == 1:
        stated[-1] |= shapes[-1][0] < shapes[0][0] and shapes[-1][1] == shapes[0][1]
    texts = []
    for A, (m, n), is_stated in zip(matrices, shapes, stated):
        width = max(len(str(x)) for row in A for x in row)
        rows = "".join(" ".join(str(x).rjust(width) for x in row) + "\n" for row in A)
        texts.append(f"# shape: {m} x {n}\n" * is_stated + rows)
    return "\n".join(texts)


def look_alikes(rng):
    """Return matrices whose rows are those of a file in another format."""
    m, n = rng.randint(1, 3), rng.randint(1, 4)
    A = [rng.choices(range(-1, 4), k=n) for _ in range(m)]
    triples = [[i + 1, j + 1, x] for i, row in enumerate(A) for j, x in enumerate(row) if x]
    header, flat = [m, n, len(triples)], list(itertools.chain(*A))
    choices = [
        [A],
        [[header, *triples]],
        [[header], triples or A],
        [[header, *triples, [0, 0, 0]]],
        [[list(itertools.chain(header, *triples))]],
        [[[m, n]], A],
        [[[m, n, *flat]]],
        [[row] for row in A],
        [[rng.choices(range(4), k=2) for _ in range(m)]],
    ]
    return rng.choice(choices)


def test_what_the_first_release_wrote_reads_back_and_is_now_unambiguous(path):
    rng, warned = random.Random(3), 0
    for _ in range(600):
        lists = [A for _ in range(rng.choice([1, 1, 2])) for A in look_alikes(rng)]
        matrices = list(map(matrix, lists))
        path.write_text(as_3716cd1_wrote(lists))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            assert read_matrices(path) == matrices
        assert all("format='rows'" in str(each.message) for each in caught)
        warned += len(caught)
        assert_round_trip(path, matrices)
    assert warned > 20


def test_a_warning_points_at_the_caller(path):
    path.write_text("2 2 1\n1 2 7\n")
    with pytest.warns(UserWarning, match=r"matrices\.txt, line 1: .*format='sparse'") as caught:
        read_matrices(path)
    assert [each.filename for each in caught] == [__file__]


def test_transpose(path):
    matrices = [matrix([[1, 2, 3], [4, 5, 6]]), matrix(0, 2)]
    write_matrices(path, matrices)
    found = read_matrices(path, transpose=True)
    assert found == [A.transpose() for A in matrices]
    assert all(A.is_immutable() for A in found)
    with pytest.raises(TypeError, match="transpose"):
        read_matrices(path, transpose="no")


def test_the_latex_that_sage_prints(path):
    latex, rng = sage_part("sage.misc.latex", "latex", "passagemath-categories"), random.Random(4)
    pool = [QQ(n) / 2 for n in range(-30, 30)]
    for _ in range(40):
        shapes = [(rng.randint(1, 4), rng.randint(1, 5)) for _ in range(rng.randint(1, 3))]
        matrices = [matrix(m, n, rng.choices(pool, k=m * n)) for m, n in shapes]
        matrices[0].subdivide(*(rng.choices(range(n + 1), k=2) for n in shapes[0]))
        for text in [latex(matrices), latex(tuple(matrices)), "\n".join(map(latex, matrices))]:
            path.write_text(text)
            assert read_matrices(path) == matrices, text


def test_round_trip_of_huge_entries(path):
    largest = ZZ(10) ** MAX_DIGITS - 1
    assert_round_trip(path, [matrix([[-largest, ZZ(3) ** 20000 / ZZ(2) ** 20000], [0, 1]])])


def test_rings_and_immutability(path):
    path.write_text("[[4/2, 1.0]]\n[[1/2, 1]]\n")
    found = read_matrices(str(path))
    assert [A.base_ring() for A in found] == [ZZ, QQ]
    assert all(A.is_immutable() for A in found)


def test_one_matrix_or_several_in_any_container(path):
    numpy = pytest.importorskip("numpy")
    rows = [[1, 2, 3], [4, 5, 6]]
    A = matrix(rows)
    for one in [A, A.sparse_matrix(), rows, list(map(vector, rows)), numpy.array(rows)]:
        write_matrices(path, one)
        assert read_matrices(path) == [A]
        write_matrices(path, iter([one, one]))
        assert read_matrices(path) == [A, A]
    write_matrices(path, numpy.array([rows, rows]))
    assert read_matrices(path) == [A, A]
    write_matrices(path, numpy.zeros((0, 3), dtype=int))
    assert read_matrices(path) == [matrix(0, 3)]


def test_what_sage_prints(path):
    formatter = pytest.importorskip("sage.repl.display.formatter").SagePlainTextFormatter()
    rng = random.Random(2)
    for _ in range(60):
        shapes = [(rng.randint(2, 4), rng.randint(1, 6))]
        shapes += [(rng.randint(1, 4), rng.randint(1, 6)) for _ in range(rng.randint(0, 8))]
        rng.shuffle(shapes)
        matrices = [matrix(m, n, rng.choices(range(-20, 200), k=m * n)) for m, n in shapes]
        matrices[0].subdivide(rng.randint(0, shapes[0][0]), rng.randint(0, shapes[0][1]))
        for text in [formatter(matrices), str(matrices), "\n\n".join(A.str() for A in matrices)]:
            path.write_text(text)
            assert read_matrices(path) == matrices, text


def test_what_numpy_prints_and_saves(path):
    numpy = pytest.importorskip("numpy")
    array = numpy.arange(-90, 90).reshape(2, 3, 30)
    expected = [matrix(part.tolist()) for part in array]
    for text in [str(array), repr(array), str(array.astype(float)), repr(list(array))]:
        path.write_text(text)
        assert read_matrices(path) == expected
    numpy.savetxt(path, array[0], header="30 columns")
    assert read_matrices(path) == expected[:1]


@pytest.mark.parametrize(
    ("matrices", "error", "words"),
    [
        (5, TypeError, "matrices must be"),
        ([1, 2], TypeError, r"matrices\[0\]"),
        ([[], []], ValueError, "rows or matrices"),
        ([[[1]], [[0.5]]], TypeError, r"matrices\[1\]"),
        ([[1, 2], [3]], ValueError, "ragged"),
        ([[10**MAX_DIGITS]], ValueError, "limit"),
    ],
    ids=range(6),
)
def test_bad_matrices_leave_the_file_alone(path, matrices, error, words):
    path.write_text("old")
    with pytest.raises(error, match=words):
        write_matrices(path, matrices)
    assert path.read_text() == "old"


def test_bad_arguments(path):
    with pytest.raises(TypeError, match="path"):
        write_matrices([matrix([[1]])], path)
    with pytest.raises(ValueError, match="format"):
        read_matrices(path, format="csv")
    with pytest.raises(FileNotFoundError):
        read_matrices(path)


def test_errors_name_the_file_and_the_line(path):
    path.write_text("1 2 3\n4 5\n")
    with pytest.raises(ValueError, match=r"matrices\.txt, line 2: "):
        read_matrices(path)


def test_the_size_limit_holds_both_ways(path, monkeypatch):
    with path.open("wb") as stream:
        stream.truncate(MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 128 MiB"):
        read_matrices(path)
    monkeypatch.setattr(writing, "MAX_BYTES", 10)
    with pytest.raises(ValueError, match="limit"):
        write_matrices(path, matrix(3, 3))


def test_a_tilde_is_the_home_directory(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    A = matrix([[1, 0, 2], [0, 1, 3]])
    write_matrices("~/A.txt", A)
    assert read_matrices("~/A.txt") == read_matrices(tmp_path / "A.txt") == [A]
