"""Results: how they print, how they are stored, and the check of their matrices."""

import copy
import json
import pickle
import random
from itertools import product

import pytest
from brute_force import has_the_properties

from sage_gdelta import ColumnNumber, IncompleteSearchError, column_number
from sage_gdelta._base.matrices import from_columns
from sage_gdelta._base.sage_imports import matrix, sage_part
from sage_gdelta._maths import verification
from sage_gdelta._maths.families import best_recipe
from sage_gdelta._maths.verification import InvalidMatrixError, verify

# Users have stored these two forms. Never change them.
VERSION_1 = (
    '{"format": "sage_gdelta.ColumnNumber", "version": 1, "delta": 3, "r": 2, "kind": "generic", '
    '"lower": 5, "upper": 6, "is_exact": false, "proof": "Ball.", '
    '"matrix": [[0, 1, 1, 1, 1], [1, 0, 1, 2, 3]]}'
)
PICKLE = b"csage_gdelta.results\n_unpickle\n(V%s\ntR." % VERSION_1.encode()


def test_the_stored_forms():
    N = ColumnNumber.from_json(VERSION_1)
    assert (N.delta, N.r, N.kind, N.lower, N.upper, N.proof) == (3, 2, "generic", 5, 6, "Ball.")
    assert N.matrix == matrix([[0, 1, 1, 1, 1], [1, 0, 1, 2, 3]])
    assert N.to_json() == VERSION_1 and N.estimated_seconds_left is None
    assert pickle.loads(PICKLE) == N
    for encoding in ("utf-8-sig", "utf-16"):
        assert ColumnNumber.from_json(f"{VERSION_1}\r\n".encode(encoding)) == N


def test_printing():
    latex = sage_part("sage.misc.latex", "latex", "passagemath-repl")
    exact, partial = column_number(3, 2, "any"), ColumnNumber.from_json(VERSION_1)
    assert (repr(exact), str(partial)) == ("h(3, 2) = 15", "5 <= g(3, 2) <= 6")
    assert latex(partial) == r"5 \leq g(3, 2) \leq 6"
    assert exact._repr_latex_() == "$h(3, 2) = 15$"


@pytest.mark.parametrize("kind", ["generic", "simple", "any"])
def test_round_trips(tmp_path, kind):
    save, load = (sage_part("sage.misc.persist", name, "passagemath") for name in ("save", "load"))
    N = column_number(7, 2, kind)
    save(N, str(tmp_path / "N.sobj"))
    copies = [load(str(tmp_path / "N.sobj")), ColumnNumber.from_json(N.to_json()), copy.copy(N)]
    assert {N, *copies} == {N}
    assert all(other.matrix == N.matrix and other.matrix.is_immutable() for other in copies)


def test_results_are_immutable():
    N = ColumnNumber.from_json(VERSION_1)
    for name in ("lower", "upper", "matrix", "is_exact"):
        with pytest.raises(AttributeError):
            setattr(N, name, 6)


def test_a_range_has_no_value():
    N = ColumnNumber.from_json(VERSION_1)
    with pytest.raises(IncompleteSearchError, match=r"only 5 <= g\(3, 2\) <= 6") as caught:
        _ = N.value
    assert caught.value.result is N
    assert pickle.loads(pickle.dumps(caught.value)).result == N


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("format", "other", '"format"'),
        ("version", 2, "newer release"),
        ("version", None, "version must be"),
        ("delta", 4, "largest minor"),
        ("delta", 2, "above 2"),
        ("delta", 3.0, "delta must be"),
        ("r", 3, "3 rows"),
        ("kind", "x", "kind must be"),
        ("lower", 6, "5 columns, not 6"),
        ("upper", 4, "upper is 4"),
        ("is_exact", True, "is_exact"),
        ("proof", None, "proof must be"),
        *(("estimated_seconds_left", bad, "of seconds") for bad in (-1, "1", True, float("nan"))),
        ("matrix", [], "2 rows"),
        ("matrix", [1, 2], "list of rows"),
        ("matrix", [[1, 0], [0]], "ragged"),
        ("matrix", [[1, 0], [0, 3.0]], "integer entries"),
        ("matrix", [[0, 1, 1, 2, 1], [1, 0, 1, 2, 3]], "parallel"),
    ],
)
def test_bad_json(key, value, message):
    with pytest.raises(ValueError, match=f"cannot read a column number: .*{message}"):
        ColumnNumber.from_json(json.dumps({**json.loads(VERSION_1), key: value}))


def test_text_that_is_no_result():
    missing = VERSION_1.replace('"upper": 6, ', "")
    for text in ("", "[]", VERSION_1[:-1], missing, "[" * 10**6, b"\xff\xff"):
        with pytest.raises(ValueError, match="cannot read a column number"):
            ColumnNumber.from_json(text)
    with pytest.raises(TypeError, match="text must be"):
        ColumnNumber.from_json(json.loads(VERSION_1))


def passes(columns, delta, r, kind):
    try:
        verify(columns, delta, r, kind)
    except InvalidMatrixError:
        return False
    return True


@pytest.mark.parametrize("few_minors", [0, 10**6])
@pytest.mark.parametrize("r", [1, 2, 3, 4])
@pytest.mark.parametrize("kind", ["generic", "simple", "any"])
def test_the_check_agrees_with_the_definitions_near_the_constructions(
    monkeypatch, kind, r, few_minors
):
    monkeypatch.setattr(verification, "_FEW_MINORS", few_minors)
    rng, verdicts = random.Random(r), set()
    for delta, _ in product((2, 3), range(30)):
        columns = list(best_recipe(delta, r, kind).columns())
        columns = rng.sample(columns, min(len(columns), rng.randint(r + 1, 12)))
        for _ in range(rng.randrange(3)):
            j, i = rng.randrange(len(columns)), rng.randrange(r)
            v = rng.choice(columns)
            columns[j] = (*v[:i], v[i] + rng.randint(-1, 1), *v[i + 1 :])
        expected = has_the_properties(from_columns(columns, r), delta, r, kind)
        assert passes(columns, delta, r, kind) == expected, columns
        verdicts.add(expected)
    assert verdicts == {True, False}


def test_the_check_of_large_matrices_notices_one_bad_column():
    for delta, r, kind, bad in [(3000, 2, "generic", (1, 3001)), (100, 3, "any", (101, 0, 0))]:
        columns = list(best_recipe(delta, r, kind).columns())
        # A shear hides the structure of the construction.
        sheared = [(*v[:-1], v[-1] + v[0]) for v in [*columns, bad]]
        assert passes(sheared[:-1], delta, r, kind)
        assert not passes(sheared, delta, r, kind)
