"""Files whose rows are not simply a matrix. We name the program, and say what to pass instead."""

from typing import NamedTuple

from .common import LineError, ParsedMatrix, line_at
from .source import Source


class Foreign(NamedTuple):
    mark: str
    advice: str
    # A file whose rows can be read is refused only if it has this too. Else it gets a warning.
    proof: str = ""


def _alone(words: str) -> str:
    return rf"^[ \t]*(?:{words})[ \t]*$"


_SAVE = "save only the rows"
_B_MINUS_A = "without the first column and with all signs changed, to get the A of Ax <= b"
_POLYMAKE = r'^_(?:application|type) |"polymake" *: *\[|xmlns="[^"\n]{0,80}polymake|"polytope::'
_CDD = r"^[ \t]*begin\s+[0-9*]+[ \t]+[0-9]+[ \t]+[a-z]+"
_NORMALIZ = r"^[ \t]*amb_space[ \t]+(?:[0-9]+|auto)\b"

_FOREIGN = [
    Foreign(
        rf"\A(?=(?s:.*){_CDD})(?s:.*){_alone('V-representation')}",
        f"cdd or lrs lists points and rays here, after a column of 1 or 0; {_SAVE} between the "
        "line of sizes and 'end', without the first column",
    ),
    Foreign(
        _CDD,
        f"cdd or lrs lists inequalities here, as b -A; {_SAVE} between the line of sizes and "
        f"'end', {_B_MINUS_A}",
    ),
    Foreign(
        r"^[ \t]*(?:linearity|nonnegative)(?:[ \t]+[0-9]+)+[ \t]*$",
        f"LattE lists inequalities here, as b -A; {_SAVE} below the line of sizes, {_B_MINUS_A}; "
        "the constraints of a line 'nonnegative' are not among them",
    ),
    Foreign(
        _NORMALIZ
        + r"|\A\s*[0-9]+\n[0-9]+\n[-0-9\s]*^(?:integral_closure|normalization|polytope|cone"
        r"|inequalities|equations|hyperplanes)",
        f"this input for Normaliz describes more than a matrix; {_SAVE} of the one block that you "
        "mean, without its name and sizes, and drop the last column if the block is 'vertices', "
        "'congruences' or starts with 'inhom_' (for 'inhom_congruences' the last two); "
        "divide each row of 'vertices' by the entry that you drop",
        proof=r"^[ \t]*(?:vertices|congruences|inhom_\w+)\b",
    ),
    Foreign(
        _POLYMAKE + "|" + _alone("POINTS|VERTICES|INEQUALITIES|FACETS"),
        f"polymake puts a homogenising column first; {_SAVE} of one property, those of POINTS or "
        f"VERTICES without the first column (which must be 1), and those of INEQUALITIES or FACETS "
        f"{_B_MINUS_A}; if this line is a title of your own, start it with #",
        proof=_POLYMAKE + r"|^(?:POINTS|VERTICES)\n(?:1 .*(?:\n|\Z))+$",
    ),
    Foreign(
        r"^[0-9]+ [0-9]+ +Equations of P[ \t]*$",
        f"PALP puts the constant b of Ax + b >= 0 last; {_SAVE} without the last column, to get A",
    ),
    Foreign(
        _alone(r"1\.0+e[-+][0-9]+ +\*"),
        "MATLAB or Octave has rounded the entries and taken out this factor; print mat2str(A, 17)",
    ),
    Foreign(
        r"^ +\[,(?!1\])[0-9]+\]|^ .*\S  +\\$",
        "R or pandas has cut this table into parts; save it with write.csv or to_csv",
    ),
    Foreign(
        r"^[ \t]*\([0-9]+, ?[0-9]+\)(?: ->)?[ \t]+-?[0-9]",
        "this is how MATLAB, Octave or SciPy shows a sparse matrix, which is not read; "
        "print mat2str(full(A), 17), or in SciPy A.toarray().tolist()",
    ),
]


def check(source: Source, matrices: list[ParsedMatrix] | None) -> None:
    """Raise or warn at the mark of another program. ``matrices`` are those read, if any were."""
    for each in _FOREIGN:
        if found := source.find(each.mark):
            line = line_at(source.text, found.start())
            if matrices is None or source.find(each.proof):
                raise LineError(line, each.advice) from None
            # One block of Normaliz with no extra column is a matrix under a title.
            if len(matrices) > 1 or not source.find(_NORMALIZ):
                source.warn(line, f"the rows are read as they stand, but {each.advice}")
