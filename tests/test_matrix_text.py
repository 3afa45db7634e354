"""The text reader, without Sage: ordinary files, refused files, and fuzzing."""

import json
import random
import re
import subprocess
import sys
from fractions import Fraction

import pytest

from sage_gdelta._files.matrix_text.common import MAX_DIGITS, MAX_LINES, MAX_NESTING, LineError
from sage_gdelta._files.matrix_text.reading import parse_matrices

A = [[1, 0, -2], [4, 15, 6]]
B = [[7, 8], [9, 10], [11, 12]]


def read(text, format=None):
    data = text.encode() if isinstance(text, str) else text
    return [
        [M.entries[i * M.ncols : (i + 1) * M.ncols] for i in range(M.nrows)]
        for M in parse_matrices(data, format)[0]
    ]


@pytest.mark.parametrize(
    "text",
    [
        " 1,  0, -2\n 4, 15,  6\n\n",
        "1 0 -2\n4 15 6",
        "1\t0\t-2\t\n4\t15\t6\t\n",
        "\t1\t0\t-2\n\t4\t15\t6\n",
        "1  0 -2\n4 \t15\t6\n",
        "1,\t0,\t-2\n4,\t15,\t6\n",
        "sep=;\n1;0;-2;\r\n4;15;6;\r\n",
        "1,0,-2\r\r\n4,15,6\r\r\n",
        "1,0,-2\r4,15,6\r\x1a",
        "1 0 -2;\n4 15 6;\n",
        '"1","0","-2"\n"4","15","6"\n"","",""\n',
        "My matrix,,,\n,,,\n,1,0,-2\n,4,15,6\n,,,\n",
        "+1\u00a00\u00a0\u22122\n4 15 6\n",
        "1.0 -0.0 -2.\n4.00 1.5e1 12/2\n",
        "1.000000e+00 0.000000e+00 -2.000000e+00\n4.000000e+00 1.500000e+01 6.000000e+00\n",
        "1.000;0.000;-2.000\n4.000;15.000;6.000\n",
        "# 1 2 3\n% 4 5 6\n// 7\n1 0 -2 # first\n4 15 6\n# end",
        "Delta = 13, r = 2\n1 0 -2\n4 15 6\n",
        "g(13, 2) = 16\n1,0,-2\n4,15,6\n",
        "A generic 13-modular matrix of rank 2\n=====\n1 0 -2\n4 15 6\n",
        "Example 1\n1 0 -2\n4 15 6\n",
        "x1,x2,x3\n1,0,-2\n4,15,6\n",
        "2 3\n1 0 -2\n4 15 6\n",
        "```csv\n 1,  0, -2\n 4, 15,  6\n```",
        "sage: A\n[ 1  0 -2]\n[ 4 15  6]\n",
        "[ 1  0|-2]\n[-----+--]\n[ 4 15| 6]\n",
        "⎛ 1  0 -2⎞\n⎝ 4 15  6⎠\n",
        "(1, 0, -2)\n(4, 15, 6)\n",
        "[(1, 0, -2), (4, 15, 6)]",
        "[\n [1, 0, -2],  # first\n\n # second\n [4,\n 15, 6,],\n]",
        "A := [ [ 1, 0, -2 ], \n  [ 4, 15, 6 ] ];;\n",
        "{{1, 0, -2}, {4, 15, 6}}",
        "[1, 0, -2; 4, 15, 6]",
        "A = [1 0 -2;\n 4 15 6];",
        "[[ 1.  0. -2.]\n [ 4. 15.\n   6.]]",
        "array([[ 1,  0, -2],\n       [ 4, 15,  6]], dtype=int8)",
        "A = matrix(ZZ, [[1, 0, -2], [4, 15, 6]])",
        "sage: A = matrix(\n....: [[1, 0, -2], [4, 15, 6]]) #(\nsage: A\n[1 0 -2]\n[4 15 6]\nsage:",
        f">>> A = np.array(\n... {A})\n>>> A\narray({A})\n>>> ",
        f"In [1]: for _ in [1]:\n   ...:     A = {A}\n\nIn [2]: A\nOut[2]: {A}\n\nIn [3]:",
        "julia> A = [1 0 -2\n  4 15 6]\n2×3 Array{Int64,2}:\n 1 0 -2\n 4 15 6\n\njulia> ",
        "2×3 Matrix{Rational{Int64}}:\n 1//1 0//1 -2//1\n 4//1 15//1 6//1\n",
        "octave:1> A = [1 0 -2; 4 15 6]\nA =\n\n   1    0   -2\n   4   15    6\n\noctave:2> ",
        "In[1]:= A = {{1, 0, -2}, {4, 15, 6}}\n\nOut[1]= {{1, 0, -2}, {4, 15, 6}}\n\nIn[2]:= ",
        "> rbind(c(1, 0, -2),\n+ c(4, 15, 6))\n [,1] [,2] [,3]\n[1,] 1 0 -2\n[2,] 4 15 6\n> ",
    ],
)
def test_forms_of_one_matrix(text):
    assert read(text) == [A]


@pytest.mark.parametrize(
    "text",
    [
        "1,0,-2\n4,15,6\n,,\n7,8,\n9,10,\n11,12,\n",
        "Delta=1\n1 0 -2\n4 15 6\nDelta=20\n7 8\n9 10\n11 12\n",
        "# no. 1\n1 0 -2\n4 15 6\n# no. 2\n7 8\n9 10\n11 12\n",
        "2 3\n1 0 -2\n4 15 6\n3 2\n7 8\n9 10\n11 12\n",
        "[1 0 -2]\n[4 15 6]\n\n[7 8]\n[9 10]\n[11 12]\n",
        "[[1 0 -2]\n[4 15 6], [7 8]\n[9 10]\n[11 12]]\n",
        "[\n            [ 7  8]\n[ 1  0 -2]  [ 9 10]\n[ 4 15  6], [11 12]\n]\n",
        "[\n[ 1  0 -2]\n[ 4 15  6],\n\n[ 7  8]\n[ 9 10]\n[11 12]\n]\n",
        f"{A}\n# another\n{B}\n",
        "sage: A\n[1 0 -2]\n[4 15 6]\nsage: B\n[7 8]\n[9 10]\n[11 12]\n",
        f"A = {A}\nB = {B}\n",
        ">>> print(A)\n1 0 -2\n4 15 6\n>>> print(B)\n7 8\n9 10\n11 12\n",
        f"[matrix({A}), matrix({B})]",
        json.dumps([[A], [B]], indent=1),
    ],
)
def test_forms_of_two_matrices(text):
    assert read(text) == [A, B]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 0\n0 1\n", [[[1, 0], [0, 1]]]),
        ("1, 2\n0, 5\n", [[[1, 2], [0, 5]]]),
        ("1 1\n0 5\n\n1 2\n0 5\n", [[[1, 1], [0, 5]], [[1, 2], [0, 5]]]),
        ("  1,100, 20\n", [[[1, 100, 20]]]),
        ("[[1], [2]]", [[[1], [2]]]),
        ("[[], []]", [[[], []]]),
        ('[["1/2", "-3"]]', [[[Fraction(1, 2), -3]]]),
        ("[\n       [1 0]\n[5 6], [0 1]\n]", [[[5, 6]], [[1, 0], [0, 1]]]),
        ("[matrix([1, 2]), matrix([3, 4])]", [[[1, 2]], [[3, 4]]]),
        ("9007199254740991.0 1.234567e+06 0e999999999", [[[2**53 - 1, 1234567, 0]]]),
    ],
)
def test_close_calls(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
def test_encodings(encoding):
    assert read("Größte Matrix\r\n1 0 -2\r\n4 15 6\r\n".encode(encoding)) == [A]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "no matrix"),
        ("1 2 3\n4 5\n", 2, "has 2 entries"),
        ("1,2\n3,4,5\n6,7,8\n", 1, "has 2 entries"),
        ("1,2,3\n4,,6\n", 2, "empty"),
        ("1\t2\t3\n4\t\t6\n", 2, "empty"),
        ("\t1\t2\n3\t4\t\n", 1, "empty"),
        ("1\t\n\t2\n", 2, "empty"),
        (",1,2\n", 1, "empty"),
        ("1 2 3\n4 x 6\n7 8 9\n", 2, "'x' is not a number"),
        ("1 2 3\n4 5 6\nend\n", 3, "'end'"),
        ("1 2 3\n4 5 6\n\nend\n", 4, "no matrix follows"),
        ("1 x 3\n4 5 6\n", 1, "'x'"),
        ("x 2\n4 5\n", 1, "start it with #"),
        ("x,y,3\n4,5,6\n", 1, "'x'"),
        ("1 2 3 is the first row\n4 5 6\n", 1, "'is'"),
        ("A = 1 2\n4 5\n", 1, "'A'"),
        ("NaN NaN\n4 5\n", 1, "'NaN'"),
        ("1O\n4\n", 1, "'1O'"),
        ("#N/A,2,3\n4,5,6\n", 1, "#N/A"),
        ("1 2 #DIV/0!\n4 5\n", 1, "#DIV/0!"),
        ("####,2,3\n4,5,6\n", 1, "####"),
        ("1,0;2,0\n3,0;4,0\n", 1, "decimal comma"),
        ("1,5;\n2,5;\n", 1, "decimal comma"),
        ("1\t2\n1,234\t5\n", 2, "thousands"),
        ("1 234\t5\n2 345\t6\n", 1, "thousands"),
        ("1\u202f234 5\n", 1, "thousands"),
        ("1,5 2,5\n", 1, "decimal comma"),
        ('"1,234",5\n', 1, "thousands"),
        ("1,000,2\n", 1, "leading zero"),
        ("5, 1,234, 6\n", 1, "thousands"),
        ("3;1.000\n", 1, "1 or 1000"),
        ("1;2\n3,4\n", 2, "other separators"),
        (",1,2\n3,4,5\n6,7,8\n", 1, "empty"),
        ("x 1 2\nx 3 4\n", 1, "'x'"),
        ("r1,1,2,3\nr2,,4,5\n", 2, "empty"),
        (",a,b,c\nr1,1,2,3\nr2,3,y,4\n", 3, "'y'"),
        ("n,a,b,c\nr1,1,2,\nr2,4,5,\n", 2, "empty"),
        ("     [,1] [,2]\n[1,]    1    2\n     [,3] [,4]\n[1,]    3    4\n", 3, "into parts"),
        ("   a  b  \\\n0  1  2\n\n   c  d\n0  3  4\n", 1, "into parts"),
        ("0110\n1011\n", 1, "without separators"),
        ("julia> A = [1 2\n 3 4\n", 1, "bracket open"),
        ("sage: A = matrix([[1, 2]])\n", 1, "no matrix"),
        ("2×3 Matrix{Int64}:\n 1  0  2\n", 1, "not 2 x 3"),
        ("1 0.5\n", 1, "rounded"),
        ("0.333333\n", 1, "rounded"),
        ("1.234568e+17\n", 1, "rounded"),
        ("1e+06\n", 1, "rounded"),
        ("9.007199254740992000e+15\n", 1, "rounded"),
        ("1e999999999999\n", 1, "rounded"),
        ("1e-999999999999\n", 1, "rounded"),
        ("1/0\n", 1, "denominator"),
        ("2 2\n1 0\n0 1\n", 1, "format='4ti2'"),
        ("0 3\n", 1, "format='4ti2'"),
        ("2 3\n\n1 2 3\n4 5 6\n\n7 8\n9 1\n", 1, "format='4ti2'"),
        ("3 3\n1 2 3\n4 5 6\n", 1, "3 rows must follow"),
        ("1 2 3\n\n4 5 6\n", 3, "double-spaced"),
        ("[1 2 3]\n\n[4 5 6]\n", 3, "double-spaced"),
        ("1 2 3\n# note\n4 5 6\n", 2, "inside one matrix or between two"),
        ("[[1 2], [3 4]]", 1, "one row each"),
        ("[1 2\n 3 4]", 1, "one long row"),
        ("[]", 1, "shape"),
        ("1,2,3\n,,\n4,5,6\n7,8,9\n", 2, "inside one matrix or between two"),
        ("a,b,c\n1,2,\n4,5,\n", 2, "empty"),
        ("1 0\n0 1\n\n1 0\n0 2\n\n1 0\n", 7, "cut short"),
        (" 1,  0,  2\n 0,  1, 1", 2, "cut short"),
        ("[[], [1 2]\n[3 4]]", 1, "shape"),
        ("28\n\n1 2 3\n4 5 6\n", 1, "a count"),
        ("# 1 2\n3 4\n5 6\n# 7 8\n9 10\n", 4, "inside one matrix or between two"),
        ("[1 2]\n[3 4]\nword\n[5 6]\n", 3, "'word'"),
        ("[1 2] [5 6]\n[3 4] [7 8]\n", 1, "unclear"),
        ("[\n[1 2] [5 6]\n[3 4], [7 8]\n]", 2, "unclear"),
        ("[[1 2 ... 8 9]\n [1 2 ... 8 9]]", 1, "left out"),
        ("[[1 2]\n ...\n [1 2]]", 2, "left out"),
        ("30 x 30 dense matrix over Integer Ring\n\n[1 2]\n", 1, "A.str()"),
        ("[[1, 2],\n [3, 4]", 1, "cut short"),
        ("[1 2]\n[3 4", 2, "cut short"),
        ("1 2]\n[3 4]", 1, "not a number"),
        ("[1 2]\n3 4", 2, "only some rows"),
        ("[[1, 2}]", 1, "does not match"),
        ("[[1, 2]]]", 1, "closes no bracket"),
        ("[[1, 2],, [3, 4]]", 1, "out of place"),
        ("[[1, 2],\n [3,\n x]]", 3, "'x'"),
        ("[[1, 2], [[3, 4]]]", 1, "beside whole matrices"),
        ("[[2^3, 1+1]]", 1, "not a number"),
        ("[[__import__('os'), 1]]", 1, "beside the rows"),
        ('{"format": "sage_gdelta.ColumnNumber", "matrix": [[1]]}\n', 1, "from_json"),
        ("1 2 3\n4 5 \0\0\0", 2, "damaged"),
        ("# shape: 2 x 2\n1 2\n", 1, "1 x 2, not 2 x 2"),
        ("# shape: 2 x 2\n", 1, "cut short"),
        ("# shape: 99999999999 x 0\n", 1, "limit"),
    ],
)
def test_refusals_name_the_line_and_the_cause(text, line, words):
    with pytest.raises(LineError, match=f"^line {line}: .*{re.escape(words)}"):
        read(text)


def test_format_settles_ambiguities():
    assert read("1 2\n0 5\n", "rows") == [[[1, 2], [0, 5]]]
    assert read("1 2\n0 5\n", "4ti2") == [[[0, 5]]]
    assert read("2 3\n\n1 0 -2 4\n15 6\n", "4ti2") == [A]
    assert read("1 0 -2\n# note\n4 15 6\n", "rows") == [A]
    assert read("1 2 3\n\n4 5 6\n", "rows") == [[[1, 2, 3]], [[4, 5, 6]]]
    assert read("0,1,2\n5,6,7\n", "rows") == [[[0, 1, 2], [5, 6, 7]]]
    with pytest.raises(LineError, match="6 entries, but 4 follow"):
        read("3 2\n1 0\n0 1\n", "4ti2")


def test_limits():
    assert read("9" * MAX_DIGITS) == [[[10**MAX_DIGITS - 1]]]
    assert read("[" * MAX_NESTING + "1" + "]" * MAX_NESTING) == [[[1]]]
    too_deep = "[" * (MAX_NESTING + 1) + "1" + "]" * (MAX_NESTING + 1)
    for text in ["9" * (MAX_DIGITS + 1), too_deep, "1\n" * (MAX_LINES + 1)]:
        with pytest.raises(LineError, match="limit"):
            read(text)


@pytest.mark.parametrize("start", ["", "[", "1 2\n"])
@pytest.mark.parametrize("piece", [*'1 ,.[(#a"-\t', "1 ", "1,", " #", "a(", "a=", "[]"])
def test_long_runs_are_refused_with_a_short_message(start, piece):
    with pytest.raises(LineError) as caught:
        read("z\n" + start + piece * 30_000 + "\nz")
    assert len(str(caught.value)) < 300


def joined(matrices, separator, row="{}"):
    return "\n".join(
        "".join(row.format(separator.join(map(str, r))) + "\n" for r in M) for M in matrices
    )


def nested(matrices):
    return str([[[str(entry) for entry in row] for row in M] for M in matrices]).replace("'", "")


LAYOUTS = [
    lambda Ms: joined(Ms, " "),
    lambda Ms: joined(Ms, ", "),
    lambda Ms: joined(Ms, "\t"),
    lambda Ms: joined(Ms, ";", "{};"),
    lambda Ms: joined(Ms, " ", "[{}]"),
    lambda Ms: joined([[[len(M), len(M[0])], *M] for M in Ms], " "),
    nested,
    lambda Ms: nested(Ms).replace("[", "{").replace("]", "}").replace("}, ", "},\n"),
]


def random_matrices(rng, smallest):
    values = rng.choice([range(4), range(-2000, 2000), [Fraction(n, 3) for n in range(-9, 9)]])
    shapes = [
        (rng.randint(smallest, 4), rng.randint(smallest, 5)) for _ in range(rng.randint(1, 3))
    ]
    return [[rng.choices(values, k=n) for _ in range(m)] for m, n in shapes]


@pytest.mark.parametrize("layout", range(len(LAYOUTS)))
def test_a_clean_file_is_read_correctly_or_asks_for_the_format(layout):
    rng = random.Random(layout)
    for _ in range(400):
        matrices = random_matrices(rng, smallest=1)
        text = rng.choice(["", "Results:\n", "# 1 2\n"]) + LAYOUTS[layout](matrices)
        data = text.replace("\n", rng.choice(["\n", "\r\n"])).encode(
            rng.choice(["utf-8", "utf-16"])
        )
        try:
            found = read(data)
        except LineError as error:
            assert "format='rows'" in str(error), text
            found = read(data, "4ti2" if layout == 5 else "rows")
        assert found == matrices, text


@pytest.mark.parametrize("layout", range(len(LAYOUTS)))
def test_a_damaged_cell_never_goes_unnoticed(layout):
    rng = random.Random(layout)
    for _ in range(400):
        matrices = random_matrices(rng, smallest=2)
        row = rng.choice(rng.choice(matrices))
        row[rng.randrange(len(row))] = rng.choice(["x", "word", "NaN", "#REF!", "0.5", "1O", "?"])
        with pytest.raises(LineError):
            read(LAYOUTS[layout](matrices))


def test_a_nested_list_cut_anywhere_is_refused():
    text = json.dumps([A, B], indent=1)
    for length in range(len(text)):
        with pytest.raises(LineError):
            read(text[:length])


@pytest.mark.parametrize("rounds", [10_000, pytest.param(300_000, marks=pytest.mark.slow)])
def test_fuzz_gives_matrices_or_an_error_with_a_line(rounds):
    rng = random.Random(rounds)
    pieces = [*"0123456789 \t\n\r,;.-+/e[](){}|#\"'x=\0\u2212\xa0\u2003\f", "\n\n", "...", "array("]
    pieces += ["# shape: 1 x 2\n", "# shape: 0 x 2\n", "matrix(", "[--]", "[]", "dtype=a", ""]
    accepted = 0
    for _ in range(rounds):
        text = rng.choice([rng.choice(LAYOUTS)(random_matrices(rng, smallest=1)), ""])
        for _ in range(rng.randint(1, 3 if text else 8)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 0, 1, 5]) :]
        try:
            matrices, _ = parse_matrices(text.encode(), rng.choice([None, None, "rows", "4ti2"]))
        except LineError as error:
            line = int(re.match(r"line (\d+): ", str(error))[1])
            assert 1 <= line <= 1 + text.count("\n") + text.count("\r"), repr(text)
        else:
            accepted += 1
            for M in matrices:
                assert len(M.entries) == M.nrows * M.ncols, repr(text)
                assert all(type(entry) in (int, Fraction) for entry in M.entries), repr(text)
    assert accepted > rounds // 50


def test_the_parser_and_the_atomic_writer_do_not_import_sage():
    code = (
        "import sys, sage_gdelta._files.atomic, sage_gdelta._files.matrix_text.reading; "
        "print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "sage_gdelta._files.atomic" in modules
    assert "sage" not in modules
