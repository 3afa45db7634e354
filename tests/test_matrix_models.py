"""Models in the MPS and LP formats."""

import gzip
import random
from fractions import Fraction

import pytest
from test_matrix_formats import M, parse, read
from test_matrix_libraries import refused

from sage_gdelta._files.matrix_text.common import LineError

MPS = """NAME T
ROWS
 N obj
 L r1
 N free
 E r2
COLUMNS
 m 'MARKER' 'INTORG'
 x obj 0.3 r1 1
 m 'MARKER' 'INTEND'
 y r2 1.0 free 9
 z r1 1 r2 5
RHS
 rhs r1 6.5
RANGES
 range r1 2
BOUNDS
 UP bound x 1e30
ENDATA
"""
LP = """\\ a comment
Maximize
 obj: 0.3 x + y
Subject To
 r1: x + z <= 6.5
 y
  + 5z = -2
Bounds
 0 <= x <= 1e30
General
 x
End
"""


@pytest.mark.parametrize(("format", "text"), [("mps", MPS), ("lp", LP)])
def test_a_model_has_a_row_for_each_constraint_and_nothing_else(format, text):
    assert read(text) == read(text, format) == read(gzip.compress(text.encode())) == [M]
    assert read(text.replace("\n", "\r\n").encode("utf-16")) == read(text.rstrip()) == [M]
    for space in "\t\u00a0\u2003\u2009\u3000":
        assert read(text.replace(" y", f"{space}y").replace(" z", f" {space}z")) == [M]
    refused(text, f"format='{format}'", "rows")


@pytest.mark.parametrize(
    "text",
    [
        MPS.lower().replace("'marker'", "'MARKER'"),
        MPS.replace(" UP bound x 1e30", " UP bound x 1\n LO x 2\nSOS\n S1 SOS s 1\n x 1"),
        MPS.replace("r1 6.5", "r1 6.5 unknown 1"),
        MPS.replace("r2 5", "r2 0.5D1 $ a note"),
        MPS.replace(" E r2", "LAZYCONS\n E r2"),
        MPS.replace("ROWS", "OBJSENSE\n MAX\nROWS").replace(" z ", " name "),
        MPS.replace("ENDATA", "QSECTION obj\n x y 0.5\nENDATA\n* a note"),
        LP.replace("x + z", "x + 0 y - - z + 3"),
        LP.replace("Maximize\n obj:", "min").replace("\n y\n", "\ni2 : y\n"),
        LP.replace("0.3 x + y", "0.3 x + y + [ x ^ 2 + 2 x*y ] / 2 + 7"),
        LP.replace("x + z", "-1 <= x + z"),
        LP.replace(" y\n  +", "Lazy Constraints\n y +"),
        LP.replace("General", "SOS\n s: S1:: x:1 y:2\nGeneral").replace("0 <= x <= 1e30", "x free"),
        LP.replace("r1:", "r-1;a:").replace("6.5", "+inf"),
        *(
            LP.replace("5z", "5 z").replace(" z", f" {name}")
            for name in ["z(1,2)", "z[1,-2]", "z_('A',_2)", "inflow", "nanny", "e", "größe", "bin2"]
        ),
    ],
)
def test_what_leaves_the_matrix_alone(text):
    assert read(text) == [M]


@pytest.mark.parametrize("layout", [MPS.replace("r2 5", "r2 {}"), LP.replace("5z", "{} z")])
def test_a_coefficient_is_the_fraction_that_is_written(layout):
    for text in [f"{2**53 + 1}", "-1e20", "12.00", ".5", "1.00000000000000000001", "1e-400", "0.1"]:
        assert read(layout.format(text))[0][1][2] == Fraction(text)
    for text in ["1e4000", "inf", "nan", "1,5", "1/2", "five", "0x10", "2 3", "2\u00a0000"]:
        refused(layout.format(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (MPS.replace("z r1 1", "z r2 1"), "line 12: 'z' occurs twice"),
        (MPS.replace("RHS", " x r2 1\nRHS"), "two variables have the name 'x'"),
        (MPS.replace("N free", "G r1"), "a name of its own"),
        (MPS.replace("z r1 1", "z r3 1"), "declared row"),
        (MPS.replace("r2 5", "r2"), "pairs"),
        (MPS.replace("r2 5", "r2 5 obj 1"), "pairs"),
        (MPS.replace("r1", "r 1"), "without spaces"),
        (MPS.replace("ENDATA", "QCMATRIX r1\n x x 1\nENDATA"), "not linear"),
        (MPS.replace("ENDATA", "INDICATORS\n IF r1 x 1\nENDATA"), "not linear"),
        (MPS + MPS, "after ENDATA"),
        (MPS + "COLUMNS\n w r1 1\nENDATA\n", "line 20: COLUMNS stands after ENDATA"),
        (MPS.replace("x", "ä").encode("cp1252"), "UTF-8"),
        (LP.replace("5z", "5z\u2060"), "line 7: U+2060"),
        (LP.replace("x + z", "x + z + x"), "'x' occurs twice"),
        (LP.replace("x + z", "bound2 + 2 bound2"), "'bound2' occurs twice"),
        (LP.replace("5z", "5\u2009000z"), "line 7: a space"),
        (LP.replace("<= 6.5", "<= 2 y"), "line 5: 'r1: x + z <= 2 y' does not start a linear"),
        (LP.replace("x + z", "2 (x + z)"), "linear constraint"),
        (LP.replace("x + z", "x + 2×z"), "linear constraint"),
        (LP.replace("x + z", "x + [ z ^ 2 ]"), "linear constraint"),
        (LP.replace("r1:", "r1: y = 1 ->"), "linear constraint"),
        (LP.replace(" y\n", " gen + y\n"), "list of variables"),
        (LP.replace("General", " r3: x + y <= 1\nGeneral"), "a bound"),
        (LP.replace("End\n", ""), "End is missing"),
        (LP + " r3: x <= 1\nEnd\n", "after End"),
    ],
)
def test_refusals_name_the_cause(text, words):
    refused(text, words)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LP.replace("x + z <=", "x + z - Rgr1 ="), "Rgr1 is left out"),
        (LP.replace("5z", "5z - ~r_2"), "~r_2 is left out"),
        (MPS.replace("RHS", " Rgr2 r2 1\nRHS"), "Rgr2 is left out"),
        (MPS + " w r1 1\n", "line 20: the text after ENDATA"),
    ],
)
def test_what_is_left_out_with_a_warning(text, words):
    matrices, (warning,) = parse(text)
    assert (matrices, words in warning) == ([M], True)


@pytest.mark.parametrize(("format", "text"), [("mps", MPS), ("lp", LP)])
def test_a_model_cut_anywhere_is_refused(format, text):
    for length in range(len(text) - 1):
        refused(text[:length])
        refused(text[:length], format=format)


def test_fuzz_gives_a_matrix_or_an_error_with_a_line():
    rng = random.Random(1)
    pieces = [*"019 \n,;:.-+<=[]()*\\$ex", "End\n", "ROWS\n", "\nst\n", "inf", "9" * 5000, ""]
    for _ in range(3000):
        format, text = rng.choice([("mps", MPS), ("lp", LP)])
        for _ in range(rng.randint(1, 3)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 0, 1, 5]) :]
        try:
            (rows,), _ = parse(text, format)
        except LineError as error:
            assert 1 <= error.line <= 1 + text.count("\n"), repr(text)
        else:
            assert len(set(map(len, rows))) <= 1, repr(text)


@pytest.mark.parametrize("extension", ["mps", "lp"])
def test_what_highs_writes(extension, tmp_path):
    highspy = pytest.importorskip("highspy")
    rng, path = random.Random(1), tmp_path / f"model.{extension}"
    for _ in range(10):
        rows = [rng.choices([0, 0, 1, -1, 12345], k=60) for _ in range(rng.randint(1, 5))]
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        for _ in rows[0]:
            highs.addCol(0.5, 0, 1, 0, [], [])
        for row in rows:
            highs.addRow(-highspy.kHighsInf, 3, len(row), range(len(row)), row)
        highs.writeModel(str(path))
        assert read(path.read_bytes()) == [rows]
