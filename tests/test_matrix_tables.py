"""Tables with a header or with labels for the rows."""

import pytest
from test_matrix_formats import parse, read

B = [[2, 1, 0, 3], [1, -1, 2, 0], [0, 3, 1, 1]]


def table(header, labels=("", "", ""), separator=","):
    rows = [[label] * bool(label) + list(map(str, row)) for label, row in zip(labels, B)]
    lines = [header] * bool(header) + [",".join(row) for row in rows]
    return "".join(line.replace(",", separator) + "\n" for line in lines)


@pytest.mark.parametrize("separator", ",;\t ")
@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("i,j,k,l", ("", "", "")),
        ("cost,weight,size,time", ("", "", "")),
        ("", ("r1", "r2", "r3")),
        ("", ("h", "i", "j")),
        (",x1,x2,x3,x4", ("r1", "r2", "r3")),
        ("name,x1,x2,x3,x4", ("r1", "r2", "r3")),
        (",2021,2022,2023,2024", ("north", "east", "west")),
        (",0,1,2,3", "012"),
        (",0,1,2,3", "502"),
        (",1,2,3,4", "123"),
        (",a,b,c,d", "025"),
        (",a,b,c,d", "010"),
        ('"V1","V2","V3","V4"', ('"1"', '"2"', '"3"')),
        ('"","V1","V2","V3","V4"', ('"row 1"', '"row 2"', '"row 3"')),
    ],
)
def test_written_tables(header, labels, separator):
    text = table(header, labels, separator)
    assert read(text) == read(text, "labelled") == read("My table\n\n" + text) == [B]
    assert read(text + "\n" + text) == [B, B]


@pytest.mark.parametrize(
    "text",
    [
        "   0  1  2  3\n0  2  1  0  3\n1  1 -1  2  0\n2  0  3  1  1\n",
        "  a cost  b c d\n5      2  1 0 3\n0      1 -1 2 0\n2      0  3 1 1\n",
        "      a  b  c  d\nitem   \n0     2  1  0  3\n2     1 -1  2  0\n5     0  3  1  1\n",
        "     [,1] [,2] [,3] [,4]\n" + table("", ("[1]", "[2]", "[3]"), " ").replace("]", ",]"),
        table("Unnamed: 0,a,b,c,d", "012"),
        table(",,unit cost,b,c,d", (",Product A", ",Product B", ",Product C")),
    ],
)
def test_other_layouts(text):
    assert read(text) == [B]


@pytest.mark.parametrize(
    "title",
    ["My nice matrix", "  A", " Example of rank three", "Delta 19\nRank 3\n", "A, b, and c"],
)
def test_a_title_is_no_header(title):
    assert read(f"{title}\n{table('', separator=' ')}") == [B]


@pytest.mark.parametrize("separator", ", ")
@pytest.mark.parametrize(
    ("header", "labels", "words"),
    [
        ("0,1,2,3", ("", "", ""), "header"),
        ("name,0,1,2,3", ("r1", "r2", "r3"), "header"),
        ("", "012", "first column"),
        ("item,a,b,c,d", "025", "'item'"),
        ("item,a,b,c,d", "502", "'item'"),
        ("id,cost,weight,size,time", "771", "'id'"),
        ("cost,weight,size,time", "123", "first column"),
    ],
)
def test_numbers_that_could_be_labels_are_kept_with_a_warning(header, labels, words, separator):
    text = table(header, labels, separator)
    matrices, (warning,) = parse(text)
    assert words in warning and "format='labelled'" in warning
    assert matrices == read(text, "rows") != [B]
    assert read(text, "labelled") == [B]


def test_rows_that_may_not_belong_get_a_warning():
    text = table(",a,b,c,d", ("r1", "r2", "Total"))
    assert "'Total' is kept" in parse(text)[1][0]
    for labels in ("r1", "r2", "r3"), "012":
        text = table(",a,b,c,d", labels).replace("3\n", "3\n\n")
        assert "remove the gap" in parse(text)[1][0]
