"""The formats of other programs that we read ourselves, and those that we refuse by name."""

import bz2
import gzip
import io
import lzma
import random
import re
import tarfile
import tracemalloc
import zipfile
from fractions import Fraction

import pytest

from sage_gdelta._files.matrix_text import decoding
from sage_gdelta._files.matrix_text.common import MAX_FILLED, LineError
from sage_gdelta._files.matrix_text.reading import FORMATS, parse_matrices

M = [[1, 0, 1], [0, 1, 5]]
N = [[-7, Fraction(1, 2)]]
TRIPLES = "1 1 1\n1 3 1\n2 2 1\n2 3 5\n"
OCTAVE = "# name: S\n# type: sparse matrix\n# nnz: 4\n# rows: 2\n# columns: 3\n" + TRIPLES
BODY = r"1 & 0 & 1 \\ 0 & 1 & 5"
PMATRIX = rf"\begin{{pmatrix}} {BODY} \end{{pmatrix}}"
PARTS = "A =\n\n  Columns 1 through 2\n\n   1   0\n   0   1\n\n  Column 3\n\n   1\n   5\n\n"


def parse(text, format=None):
    matrices, warnings = parse_matrices(text.encode() if isinstance(text, str) else text, format)
    rows = [[A.entries[i * A.ncols : (i + 1) * A.ncols] for i in range(A.nrows)] for A in matrices]
    return rows, warnings


def read(text, format=None):
    matrices, warnings = parse(text, format)
    assert warnings == []
    return matrices


FORMS = [
    ("sparse", "2 3 4\n\n" + TRIPLES),
    ("sparse", "# made by CMR\nMy matrix\n\n2 3 5\n\n2 1 0\n# the rest\n" + TRIPLES),
    ("sparse", "2,3,4\n,,\n" + TRIPLES.replace(" ", ",")),
    ("sparse", "2 3 M\n" + TRIPLES + "0 0 0\n"),
    ("sparse", OCTAVE),
    ("octave", "# Created by Octave\n" + OCTAVE + "\n\n"),
    ("octave", "# name: A\n# type: matrix\n# rows: 2\n# columns: 3\n 1 0 1\n 0 1 5\n\n\n"),
    ("4ti2", "2 3\n\n1 0 1\n0 1 5\n"),
    ("rows", "⎛\n⎝\n1 0 1\n0 1 5\n⎞\n⎠\n"),
    ("rows", "A =\n⎡\n⎢\n⎣1 0 1\n\n0 1 5⎤\n⎥\n⎦"),
    ("rows", "A = \uf8eb\uf8ed 1 0 1\n0 1 5 \uf8f6\uf8f8"),
    ("rows", "matrix(ZZ, 2, 3, [1, 0, 1, 0, 1, 5])"),
    ("rows", "A = Matrix(2,3,[1, 0, 1, 0,\n 1, 5])"),
    ("rows", "matrix(QQ, 2, 3, [[1, 0, 1], [0, 1, 5]])"),
    ("macaulay2", "| 1 0 1 |\n| 0 1 5 |\n"),
    ("macaulay2", "{-1} | 1 0 1 |\n{-1} | 0 1 5 |\n"),
    ("macaulay2", "A = matrix{{1, 0, 1},\n  {0, 1, 5}};"),
    ("macaulay2", "matrix {{1, 0, 1}, {0, 1, 5}}\n"),
    (
        "macaulay2",
        "i1 : A = matrix {{1,0,1},{0,1,5}}\n\no1 = | 1 0 1 |\n     | 0 1 5 |\n\n"
        "              2       3\no1 : Matrix ZZ  <-- ZZ\n\ni2 : ",
    ),
    ("gp", "\n[1 0 1]\n\n[0 1 5]\n\n"),
    ("gp", "? A = [1,0,1;0,1,5]\n%1 = \n[1 0 1]\n\n[0 1 5]\n\n? "),
    ("gp", "%1 = [1, 0, 1; 0, 1, 5]\n"),
    ("matlab", "A = [1 0 1\n     0 1 5];\n"),
    ("matlab", "A = [\n 1, 0, 1\n 0, 1, 5\n];\n"),
    ("matlab", ">> A\n\n" + PARTS + ">> "),
    ("matlab", " Columns 1 and 2:\n   1   0\n   0   1\n Column 3:\n   1\n   5"),
    ("palp", "2 3  M:9 3 N:5 3\n 1 0 1\n 0 1 5\n"),
    ("palp", "6 1 2 3 M:7 3 N:7 3\n2 3  Vertices of P\n    1    0    1\n    0    1    5\n"),
    ("latex", "\\begin{pmatrix}\n1 & 0 & 1 \\\\\n0 & 1 & 5\n\\end{pmatrix}\n"),
    ("latex", rf"Let $A_1 := {PMATRIX} \in \mathbb{{Z}}^{{2 \times 3}}$, and 2 more."),
    (
        "latex",
        rf"\[ A = \left[\begin{{array}}{{@{{}}*{{2}}{{r}}|r}} {BODY} \end{{array}}\right]. \]",
    ),
    (
        "latex",
        rf"\begin{{equation}}\label{{A}} \bigl(\begin{{smallmatrix}}{BODY}\end{{smallmatrix}}",
    ),
    ("latex", rf"$$\begin{{bmatrix*}}[r] \hline {BODY} \\ \hline \end{{bmatrix*}}$$"),
    ("latex", r"\pmatrix{1 & 0 & {1} \cr \phantom{-}0 & \mathbf{1} & \frac{10}2 \cr}"),
    ("latex", "Example\n\\begin{pmatrix} 1&0&1\\\\[2pt] % 9&9&9\\\\\n\\,0&+1&~5\\end{pmatrix}"),
]


@pytest.mark.parametrize(("format", "text"), FORMS)
def test_forms_of_one_matrix(format, text):
    assert read(text) == read(text, format) == [M]
    assert read(text.replace("\n", "\r\n").encode("utf-16")) == [M]
    assert read(gzip.compress(text.encode())) == [M]


@pytest.mark.parametrize(
    "text",
    [
        "2 3 4\n\n" + TRIPLES + "\n1 2 2\n\n1 1 -7\n1 2 1/2\n",
        OCTAVE + "\n\n# name: B\n# type: matrix\n# rows: 1\n# columns: 2\n -7 1/2\n",
        "2 3\n\n1 0 1\n0 1 5\n\n1 2\n\n-7 1/2\n",
        "o1 = | 1 0 1 |\n     | 0 1 5 |\no2 = | -7 1/2 |\n",
        "%1 = \n[1 0 1]\n\n[0 1 5]\n\n%2 = \n[-7 1/2]\n\n",
        "\n[1 0 1]\n\n[0 1 5]\n\n\n[-7 1/2]\n\n",
        "[1, 0, 1; 0, 1, 5]\nMat([-7, 1/2])\n",
        PARTS + "B =\n\n  -7  1/2\n",
        "2 3  M:9 3 N:5 3\n 1 0 1\n 0 1 5\n1 2  M:3 2 N:3 2\n-7 1/2\n",
        rf"A = {PMATRIX}, \qquad B = \begin{{bmatrix}} - 7 & \tfrac12 \end{{bmatrix}}",
        PMATRIX + "\n" + r"\left(\begin{array}{rr} -7 & \frac{1}{2} \end{array}\right)",
    ],
)
def test_forms_of_two_matrices(text):
    assert read(text) == [M, N]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 3\n\n4 5 6\n7 8 9\n", [[[1, 2, 3]], [[4, 5, 6], [7, 8, 9]]]),
        ("# shape: 1 x 3\n2 2 2\n\n1 1 1\n2 2 1\n", [[[2, 2, 2]], [[1, 1, 1], [2, 2, 1]]]),
        ("2 2 2\n1 1 1\n1 1 1\n", [[[2, 2, 2], [1, 1, 1], [1, 1, 1]]]),
        ("\n[1 2]\n\n[1 0 1]\n[0 1 5]\n", [[[1, 2]], M]),
        ("\n[1 2]\n\n[1 2 3]\n", [[[1, 2]], [[1, 2, 3]]]),
        ("# " + PMATRIX + "\n1 0 1\n0 1 5\n", [M]),
        ("# name: A\n# type: generic\n1 0 1\n0 1 5\n", [M]),
        ("Maximum matrix\nsuch that Delta = 5\n1 0 1\n0 1 5\n", [M]),
        ("# from polymake.org\n1 0 1\n0 1 5\n", [M]),
        ("V-representation\n1 0 1\n0 1 5\n", [M]),
        ("amb_space 3\ncone 2\n1 0 1\n0 1 5\n", [M]),
        ("A = [1, 0,\n 1; 0, 1,\n 5];", [M]),
    ],
)
def test_look_alikes_keep_their_reading(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "format", "meant"),
    [
        ("2 3 4\n" + TRIPLES, "sparse", M),
        (("2 3 4\n" + TRIPLES).replace("\n", " ") + "\n", "sparse", M),
        ("2 3 0\n\n", "sparse", [[0] * 3] * 2),
        ("2 3 1 0 1 0 1 5\n", "4ti2", M),
    ],
)
def test_two_meanings_keep_the_rows_and_name_the_option(text, format, meant):
    matrices, (warning,) = parse(text)
    assert matrices == read(text, "rows")
    assert re.findall(r"format='(\w+)'", warning) == [format, "rows"]
    assert read(text, format) == [meant]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3 3\n\n1 0 1\n0 1 5\n", "dimensions"),
        ("INEQUALITIES\n1 0 1\n0 1 5\n", "polymake"),
        ("1011\n1101\n1110\n", "without separators"),
        ("amb_space 3\ncone 2\n1 0 1\n0 1 5\n\ngrading\n1 1 0\n", "Normaliz"),
    ],
)
def test_other_doubts(text, words):
    matrices, (warning,) = parse(text)
    assert (matrices, words in warning) == (read(text, "rows"), True)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("2 3 5\n\n" + TRIPLES, 1, "cut short"),
        ("2 3 3\n\n" + TRIPLES, 1, "3 triples, but 4"),
        ("2 2 4\n\n" + TRIPLES, 4, "no entry (1, 3)"),
        ("2 3 2\n\n0 0 1\n1 1 1\n", 3, "counted from 1"),
        ("2 3 5\n\n" + TRIPLES + "1 3 1\n", 7, "twice"),
        ("2 3 M\n" + TRIPLES, 1, "cut short"),
        ("% note\n2 3 M\n1 1 1\n0 0 0\n1 2 1\n0 0 0\n", 4, "no entry (0, 0)"),
        (OCTAVE.replace("nnz: 4", "nnz: 5"), 2, "cut short"),
        ("# type: matrix\n# rows: 3\n# columns: 3\n 1 0 1\n 0 1 5\n", 1, "cut short"),
        ("# type: diagonal matrix\n# rows: 2\n# columns: 2\n1\n1\n", 1, "full(A)"),
        ("# type: int32 matrix\n# ndims: 2\n 1 2\n 1\n 0\n", 1, "full(A)"),
        ("# type: permutation matrix\n# size: 2\n# orient: c\n2\n1\n", 1, "full(A)"),
        ("# type: double_range\n# base, limit, increment\n1 3 1\n", 1, "full(A)"),
        ("⎛⎝1 0 1 0 1 5⎞⎠", 1, "where the rows end"),
        ("⎛\n⎝\n1\n0\n0\n1\n⎞\n⎠", 1, "where the rows end"),
        ("⎛\n⎝\n1 0 1\n0 1 5\n", 1, "where the rows end"),
        ("⎡ ⎛1 0⎞  ⎛1 0⎞ ⎤\n⎣ ⎝0 1⎠, ⎝0 2⎠ ⎦", 1, "where the rows end"),
        ("matrix(ZZ, 2, 2, [1, 0, 1, 0, 1, 5])", 1, "does not fill"),
        ("matrix(ZZ, 3, 2, [[1, 0, 1], [0, 1, 5]])", 1, "does not fill"),
        ("[1 0 1; 0 1 5]'", 1, "never evaluated"),
        ("o1 = | 1 0\n     | 0 1\n     -----\n     1 |\n     5 |\n", 1, "toString"),
        ("| 1 0 |\n\no2 = 0\n\n              2       3\no2 : Matrix ZZ  <-- ZZ\n", 3, "toString"),
        ("| 1 0 |\n| 0 x2 |\n", 2, "'x2'"),
        (PARTS.replace("Column 3", "Column 4"), 8, "do not fit"),
        (PARTS.replace("   5\n", ""), 8, "do not fit"),
        ("A =\n\n   1.0e+03 *\n\n   1.0000   2.0000\n", 3, "mat2str"),
        ("A =\n\n   (1,1)        1\n   (2,3)        5\n", 3, "full(A)"),
        ("3 3  M:9 3 N:5 3\n 1 0 1\n 0 1 5\n", 1, "not 3 x 3"),
        (PMATRIX.replace("5", "x"), 1, "'x' is not"),
        (PMATRIX.replace("5", r"2\frac{1}{2}"), 1, "not a number"),
        (PMATRIX.replace("5", r"1\phantom{0}2"), 1, "several entries"),
        (PMATRIX.replace("5", ""), 1, "empty"),
        (PMATRIX.replace("0 & 1 & 5", "\n\n0 & 1"), 3, "2 entries"),
        (PMATRIX.replace("0 & 1 & 5", "\n\\vdots & & \\ddots"), 2, "dots"),
        (PMATRIX[:-3], 1, "cut short"),
        ("A = \\frac{1}{2}\n" + PMATRIX, 2, "factor"),
        ("A = -" + PMATRIX, 1, "factor"),
        (r"2\,\left(" + PMATRIX + r"\right)", 1, "factor"),
        (r"\left(" + PMATRIX + r"\right)^{T}", 1, "power"),
        (PMATRIX + " + " + PMATRIX, 1, "beside"),
        (PMATRIX + PMATRIX, 1, "beside"),
        ("\\left(" + (PMATRIX.replace("pm", "m") + "\n") * 2 + "\\right)", 1, "block"),
        (PMATRIX + "\n\n$\\bordermatrix{1 & 2}$", 3, "not read"),
        (PMATRIX + "\n\n1 2\n3 4\n", 3, "not read"),
        (rf"\left[(), {PMATRIX}\right]", 1, "not read"),
    ],
)
def test_refusals_name_the_line_and_the_cause(text, line, words):
    with pytest.raises(LineError, match=f"^line {line}: .*{re.escape(words)}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "format"),
    [("2 3 4\n\n" + TRIPLES, "sparse"), ("2 3 M\n" + TRIPLES + "0 0 0\n", None), (OCTAVE, None)],
)
def test_no_cut_of_a_sparse_file_gives_another_matrix_in_silence(text, format):
    text = text.replace("2 3 5", "2 3 55")
    for length in range(text.index("1 1 1") + 1, len(text)):
        for option in {format, None}:
            try:
                matrices, warnings = parse(text[:length], option)
            except LineError:
                continue
            assert warnings or matrices == read(text), text[:length]


@pytest.mark.parametrize(
    "text",
    [
        "100000 100000 1\n\n1 1 1\n",
        f"{MAX_FILLED + 1} 0 M\n0 0 0\n",
        OCTAVE.replace("rows: 2", "rows: 999999999999"),
    ],
)
def test_a_huge_size_is_refused_before_memory_is_taken(text):
    tracemalloc.start()
    try:
        with pytest.raises(LineError, match=f"limit of {MAX_FILLED} entries"):
            read(text)
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()


def test_the_limits_hold_for_a_whole_file(monkeypatch):
    monkeypatch.setattr("sage_gdelta._files.matrix_text.source.MAX_FILLED", 11)
    with pytest.raises(LineError, match=r"line 11: .*limit"):
        read(OCTAVE * 2)


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compressed_files(module, monkeypatch):
    data = module.compress(OCTAVE.encode())
    assert read(data) == [M]
    for damaged in data[:-5], data[:20] + bytes(20) + data[40:]:
        with pytest.raises(ValueError, match="damaged or cut short"):
            read(damaged)
    monkeypatch.setattr(decoding, "MAX_BYTES", 100)
    with pytest.raises(ValueError, match="limit"):
        read(module.compress(b"1 " * 100))


def test_an_archive_is_named():
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("arr_0.npy", "")
    with tarfile.open(fileobj=tarred, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("A.txt"))
    for stream, words in (zipped, r"\.npz.*numpy\.save"), (tarred, "tar.*unpack"):
        with pytest.raises(ValueError, match=words):
            read(stream.getvalue())


def as_text(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


# Each remedy is the words of a refusal, and what they do to a row.
B_MINUS_A = ("without the first column and with all signs changed", lambda r: [-x for x in r[1:]])
FIRST = ("without the first column", lambda row: row[1:])
LAST = ("the last column", lambda row: row[:-1])
WHOLE = ("the rows of the one block", lambda row: row)
INEQUALITIES = [[7, -1, 0, -1], [8, 0, -1, -5]]
POINTS = [[1, *row] for row in M]


@pytest.mark.parametrize("format", [None, "4ti2", "sparse"])
@pytest.mark.parametrize(
    ("program", "layout", "rows", "remedy"),
    [
        ("cdd", "H-representation\nbegin\n2 4 integer\n{}end\n", INEQUALITIES, B_MINUS_A),
        ("lrs", "name\nlinearity 1 1\nbegin\n***** 4 rational\n{}end\n", INEQUALITIES, B_MINUS_A),
        ("cdd", "V-representation\nbegin\n 2 4 rational\n{}end\n", POINTS, FIRST),
        ("LattE", "2 4\n{}linearity 1 1\n", INEQUALITIES, B_MINUS_A),
        ("LattE", "2 4\n{}\nnonnegative 2 1 2\n", INEQUALITIES, B_MINUS_A),
        ("Normaliz", "amb_space 3\ncone 2\n{}grading\n1 1 0\n", M, WHOLE),
        ("Normaliz", "2\n3\n{}integral_closure\n", M, WHOLE),
        ("Normaliz", "amb_space 3\nvertices 2\n{}", [[*row, 1] for row in M], LAST),
        ("Normaliz", "amb_space 3\ninhom_inequalities 2\n{}", [[*row, -4] for row in M], LAST),
        ("polymake", "POINTS\n{}", POINTS, FIRST),
        ("polymake", "_application polytope\n\nFACETS\n{}", INEQUALITIES, B_MINUS_A),
        (
            "polymake",
            '{{"_type": "polytope::Polytope<Rational>", "POINTS": [\n{}]}}',
            POINTS,
            FIRST,
        ),
        ("PALP", "2 3  Equations of P\n{}", [[*row, 4] for row in M], LAST),
    ],
)
def test_a_refusal_names_the_program_and_its_advice_gives_the_matrix(
    program, layout, rows, remedy, format
):
    words, change = remedy
    with pytest.raises(LineError, match=f"{program} .*{words}") as caught:
        read(layout.format(as_text(rows)), format)
    assert "format=" not in str(caught.value)
    assert read(as_text(map(change, rows))) == [M]


@pytest.mark.parametrize(("format", "text"), FORMS)
def test_the_format_that_an_error_advises_gives_the_matrix(format, text):
    for wrong in ("rows", "4ti2", "sparse", "latex", "gp", "palp"):
        try:
            parse(text, wrong)
        except LineError as error:
            if advised := re.search(r"another format; pass format='(\w+)'", str(error)):
                assert read(text, advised[1]) == [M]


@pytest.mark.parametrize(
    ("text", "given", "advised"),
    [
        ("2 3 M\n" + TRIPLES + "0 0 0\n", "rows", "sparse"),
        ("2 3 4\n\n" + TRIPLES, "4ti2", "sparse"),
        ("[1 0 1]\n\n[0 1 5]\n", None, "gp"),
        ("[1, 0, 1,\n 0, 1, 5]", None, "matlab"),
    ],
)
def test_advice_on_the_option(text, given, advised):
    with pytest.raises(LineError, match=f"format='{advised}'"):
        read(text, given)
    assert read(text, advised) == [M]


def test_no_error_advises_to_drop_a_line_of_sizes():
    with pytest.raises(LineError) as caught:
        read("2 3 S\n2 0 1 2 1\n2 1 1 2 5\n")
    assert "#" not in str(caught.value)


def test_fuzz_gives_matrices_or_an_error_with_a_line():
    rng = random.Random(1)
    pieces = [*"019 \n,;.-/[](){}|#%&$\\x⎛⎠", "\n\n", "\\\\", "Column 1\n", "9" * 5000, ""]
    ours = [name for name in FORMATS if name not in ("npy", "matrixmarket", "mps", "lp")]
    for _ in range(6000):
        format, text = rng.choice(FORMS)
        for _ in range(rng.randint(1, 3)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 0, 1, 5]) :]
        try:
            matrices, _ = parse_matrices(
                text.encode(), rng.choice([None, format, rng.choice(ours)])
            )
        except LineError as error:
            assert 1 <= error.line <= 1 + text.count("\n"), repr(text)
        else:
            assert all(len(A.entries) == A.nrows * A.ncols for A in matrices), repr(text)
