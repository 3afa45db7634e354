"""What Macaulay2, gp, MATLAB and PALP print. Each is respelled for ``plain``, line for line."""

import re
from collections.abc import Callable

from . import plain
from .common import LineError, ParsedMatrix, line_at
from .source import Source


def _sub(pattern: str, new: str | Callable[[re.Match[str]], str], text: str) -> str:
    return re.sub(pattern, new, text, flags=re.MULTILINE)


# Macaulay2 puts each row between bars, perhaps after its degree, as in "o1 = {0} | 1 0 |".
_M2_NAME = r"[ \t]*(?:o[0-9]+ = )?"
_M2_BAR = r"(?:\{[-0-9, ]*\} +)?\|"
_M2_ROW = rf"{_M2_BAR} [^|\n]*\|[ \t]*$"
_M2_SOURCE = r"\bmatrix(?= *\{\s*\{)"


def is_macaulay2(source: Source) -> object:
    return source.find(rf"^{_M2_NAME}{_M2_BAR} +-?[0-9]|^(?:[ \t]*\w+ *:?=)?[ \t]*{_M2_SOURCE}")


def read_macaulay2(source: Source) -> list[ParsedMatrix]:
    if found := source.find(rf"^{_M2_NAME}{_M2_BAR}[^|\n]*$|^o[0-9]+ = 0$"):
        problem = "Macaulay2 has not printed this matrix in one piece; use print toString entries A"
        raise LineError(line_at(source.text, found.start()), problem)
    text = _sub(r"^[ \t]*(?:--|Macaulay2, version |with packages: ).*", "", source.text)
    # The type of a result has its exponents on the line above.
    text = _sub(r"^[ \t0-9]*\n[ \t]*(?:o[0-9]+ : |Matrix (?=.*<--)).*", "\n", text)
    text = _sub(
        rf"^{_M2_NAME}{_M2_ROW}(?:\n[ \t]*{_M2_ROW})*",
        lambda rows: "[" + ";\n".join(rows[0].split("|")[1::2]) + ";]",
        text,
    )
    return plain.read(source, _sub(_M2_SOURCE, "", text))


# gp puts a blank line after each row, and starts on a new line.
_GP_ROW = r"\[[^][,;\n]*\][ \t]*"
_GP_RESULT = r"^%[0-9]+ = ?"
_GP_LIST = rf"{_GP_RESULT}(?=\[[-0-9/, ]*;)"
_GP_ONE_ROW = rf"(?:{_GP_RESULT}|^)Mat\((?:\[([^][\n]*)\]|([-0-9/]+))\)[ \t]*$"


def is_gp(source: Source) -> object:
    marks = rf"\A\n+{_GP_ROW}\n\n\[|{_GP_RESULT}\n+{_GP_ROW}$|{_GP_LIST}|{_GP_ONE_ROW}"
    return source.find(marks) and not source.find(rf"^{_GP_ROW}\n\[")


def read_gp(source: Source) -> list[ParsedMatrix]:
    def join(run: re.Match[str]) -> str:
        rows = re.findall(r"\[(.*)\]", run[0])
        is_ragged = len({len(row.split()) for row in rows}) > 1
        return run[0] if is_ragged else "[" + ";\n\n".join(rows) + ";]"

    text = _sub(r"^\?(?: .*)?$", "#", source.text)
    text = _sub(_GP_LIST, "", text)
    text = _sub(rf"^{_GP_ROW}$(?:\n\n{_GP_ROW}$)*", join, text)
    return plain.read(source, _sub(_GP_ONE_ROW, r"[\1\2;]", text))


# MATLAB ends a row with its line, and shows a wide matrix in parts.
_MATLAB_LIST = r"\[[-+0-9.eE/,;\s]*\]"
_MATLAB_BREAK = r"(?<=[0-9.])[ \t,]*(?=\n\s*[-+0-9.])"
_MATLAB_PART = re.compile(
    r"^[ \t]*Columns? ([0-9]{1,9})(?: (?:through|and) ([0-9]{1,9}))?:?[ \t]*$"
    r"(?:\n[ \t]*$)*(?:\n[ \t]*[-0-9].*)*",
    re.MULTILINE,
)


def is_matlab(source: Source) -> object:
    # Without the name and the semicolon, or with commas at the ends, it could be one long row.
    lists = re.findall(rf"(?m)^[ \t]*\w+ *= *({_MATLAB_LIST}) *;", source.text)
    return source.find(r"^[ \t]*Columns 1 (?:through|and) [0-9]+:?[ \t]*$") or any(
        re.search(_MATLAB_BREAK, each) and not re.search(r",[ \t]*\n", each) for each in lists
    )


def read_matlab(source: Source) -> list[ParsedMatrix]:
    text = _join_parts(source.text)
    return plain.read(
        source, _sub(_MATLAB_LIST, lambda each: _sub(_MATLAB_BREAK, ";", each[0]), text)
    )


def _join_parts(text: str) -> str:
    """Move the later columns of each matrix up to its first ones."""
    lines = text.split("\n")
    homes: list[int] = []  # the indices of the lines that collect the rows
    end = position = width = 0
    for part in _MATLAB_PART.finditer(text):
        gap = text[position : part.start()]
        index = end + gap.count("\n")
        end, position = index + part[0].count("\n"), part.end()
        first, last = int(part[1]), int(part[2] or part[1])
        rows = [i for i in range(index + 1, end + 1) if lines[i].strip()]
        if first == 1:
            homes, width = rows, 0
        if (
            first != width + 1
            or (width and gap.strip())
            or len(rows) != len(homes)
            or {len(lines[i].split()) for i in rows} != {last - first + 1}
        ):
            raise LineError(
                index + 1,
                "MATLAB or Octave has cut this matrix into parts that do not fit together; "
                "print mat2str(A, 17)",
            )
        lines[index], width = "", last
        for home, i in zip(homes, rows):
            if home != i:
                lines[home], lines[i] = f"{lines[home]} {lines[i]}", ""
    return "\n".join(lines)


# PALP puts the dimensions first, and after them what the matrix is, or its numbers of points.
_PALP_HEADER = (
    r"^[ \t]*([0-9]{1,12})[ \t]+([0-9]{1,12})[ \t]+"
    r"(?:M:[0-9]|(?:Vertices|Points|Normal form|Pairing matrix) of (?:P\b|vertices)).*"
)


def is_palp(source: Source) -> object:
    return source.find(_PALP_HEADER)


def read_palp(source: Source) -> list[ParsedMatrix]:
    text = _sub(_PALP_HEADER, r"# shape: \1 x \2", source.text)
    return plain.read(source, _sub(r"^[0-9 ]*M:[0-9].*", "", text))
