"""Matrix Market, and the binary format of NumPy."""

import io
import random
import re
import sys

import pytest
from test_matrix_formats import M, parse, read


def refused(data, words="", format=None):
    with pytest.raises(ValueError, match=re.escape(words) or None):
        read(data, format)


@pytest.fixture
def numpy():
    return pytest.importorskip("numpy")


def market(kind, body):
    return f"%%MatrixMarket matrix {kind}\n% a comment\n" + body.replace("; ", "\n") + "\n"


@pytest.mark.parametrize(
    ("kind", "body", "expected"),
    [
        ("coordinate integer general", "2 3 4; 1 1 1; 1 3 1; 2 2 1; 2 3 5", M),
        ("array real general", "2 3; 1.0; 0; 0; 1e0; 1; 0.5E1", M),
        ("coordinate pattern symmetric", "2 2 2; 1 1; 2 1", [[1, 1], [1, 0]]),
        ("coordinate integer skew-symmetric", "2 2 1; 2 1 3", [[0, -3], [3, 0]]),
        ("array integer symmetric", "2 2; 1; 2; 3", [[1, 2], [2, 3]]),
        ("array integer skew-symmetric", "2 2; 3", [[0, -3], [3, 0]]),
        ("coordinate integer general", f"1 1 1; 1 1 {2**70}", [[2**70]]),
        ("coordinate real general", "1 2 0", [[0, 0]]),
        ("array integer general", "0 2", []),
    ],
)
def test_matrix_market(kind, body, expected):
    text = market(kind, body)
    assert read(text) == read(text[:-1] + " ", "matrixmarket") == [expected]
    refused(text, "format='matrixmarket'", "sparse")


@pytest.mark.parametrize(
    ("kind", "body", "words"),
    [
        ("coordinate integer general", "2 2 1; 1 1 1.5", "not an integer"),
        ("coordinate real general", "2 2 1; 1 1 1/2", "not a number"),
        ("coordinate real general", "2 2 1; 1 1", "does not fit"),
        ("coordinate pattern general", "2 2 1; 1 1 7", "does not fit"),
        ("coordinate real general", "2 2 1; 1 1 0.5", "not an integer"),
        ("coordinate real general", "2 2 1; 1 1 1.00000000000000000001", "not an integer"),
        ("coordinate real general", f"2 2 1; 1 1 {2**53 + 1}", "2^53"),
        ("coordinate complex general", "2 2 1; 1 1 1 0", "complex"),
        ("coordinate integer general", "2 2 1; 3 1 1", "no entry (3, 1)"),
        ("coordinate integer general", "2 2 2; 1 1 1; 1 1 1", "twice"),
        ("coordinate integer symmetric", "2 2 2; 1 2 1; 2 1 1", "twice"),
        ("coordinate integer symmetric", "2 3 1; 2 1 1", "square"),
        ("coordinate integer skew-symmetric", "2 2 1; 1 1 1", "skew-symmetric"),
        ("array integer symmetric", "2 2; 1; 2", "cut short"),
        ("coordinate integer general", "2 2 99999999999; 1 1 1", "cut short"),
        ("array integer general", "100000 100000; 1", "limit"),
        ("coordinate integer general", "100000 100000 1; 1 1 1", "limit"),
    ],
)
def test_matrix_market_refusals(kind, body, words):
    refused(market(kind, body), words)


@pytest.mark.parametrize("sign", [0, 1, -1])
@pytest.mark.parametrize("kind", [int, float])
def test_what_scipy_writes(sign, kind, numpy):
    write, sparse = pytest.importorskip("scipy.io").mmwrite, pytest.importorskip("scipy.sparse")
    A = numpy.array(random.Random(1).choices([0, 0, 1, -7, 1000], k=25), kind).reshape(5, 5)
    A = A + sign * A.T
    for stored in A, sparse.coo_matrix(A):
        write(stream := io.BytesIO(), stored)
        assert read(stream.getvalue()) == [A.tolist()]


def test_matrix_market_without_the_last_line_break():
    assert "cut short" in parse(market("array integer general", "1 1; 12")[:-2])[1][0]


def saved(numpy, *arrays):
    stream = io.BytesIO()
    for array in arrays:
        numpy.save(stream, array)
    return stream.getvalue()


def test_npy(numpy):
    A = numpy.array(M)
    for array in [A, A.astype(">i2"), A.astype("f4"), A.astype("g"), numpy.asfortranarray(A)]:
        assert read(saved(numpy, array)) == read(saved(numpy, array), "npy") == [M]
    assert read(saved(numpy, numpy.array([A, A]), A > 0)) == [M, M, [[1, 0, 1], [0, 1, 1]]]
    assert read(saved(numpy, numpy.array([[2**64 - 1]], "u8"))) == [[[2**64 - 1]]]
    assert read(saved(numpy, numpy.zeros((2, 0)))) == [[[], []]]


def test_npy_refusals(numpy):
    for array, words in [
        (numpy.array([[0.5]]), "not an integer"),
        (numpy.array([[numpy.nan]]), "not an integer"),
        (numpy.array([[2**53 + 1]], "f8"), "2^53"),
        (numpy.array([[2**24 + 1]], "f4"), "2^24"),
        (numpy.array(M, object), "unpickled"),
        (numpy.array(M, complex), "complex"),
        (numpy.array([1, 2]), "two axes"),
        (numpy.zeros((10**6, 0, 0)), "nonempty"),
    ]:
        refused(saved(numpy, array), words)
    data = saved(numpy, numpy.array(M))
    refused(data.replace(b"(2, 3), }" + b" " * 10, b"(200000, 300000), }"), "NumPy")
    refused(saved(numpy, numpy.zeros((10**7 + 1, 0))), "limit")
    for length in range(6, len(data)):
        refused(data[:length], "NumPy")


def test_a_missing_numpy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "numpy", None)
    with pytest.raises(ImportError, match=r"pip install numpy$"):
        read(b"\x93NUMPY")
