"""Models in the MPS format, fixed or free, with names that have no spaces."""

from .common import LineError, Number, ParsedMatrix, quote
from .entries import exact_decimal
from .models import Model, without_comments
from .source import Source

_ROWS = ("ROWS", "LAZYCONS", "USERCUTS")
_QUADRATIC_OBJECTIVE = ("QUADOBJ", "QMATRIX", "QSECTION")
_SECTIONS = (*_ROWS, *_QUADRATIC_OBJECTIVE, "COLUMNS", "RHS", "RANGES", "BOUNDS", "SOS", "ENDATA")
# With these, a row does not mean what its coefficients say.
_NOT_LINEAR = ("QCMATRIX", "QSECTION", "CSECTION", "INDICATORS", "GENCONS")


def recognises(source: Source) -> object:
    rows = r"^[ \t]*ROWS[ \t]*\n(?:\*.*\n|[ \t]*\n)*\s?[ \t]*[NLGE]\s+\S"
    return source.find(rows) or (source.find(f"(?i){rows}") and source.find(r"(?i)^columns\s*$"))


def read(source: Source) -> list[ParsedMatrix]:
    text = without_comments(source, r"^\*.*|(?<=\S)[ \t]+\$.*")
    model, section, line = Model(), "", 1
    rows: dict[str, dict[str, Number]] = {}
    free_rows: list[str] = []  # The first is the objective.
    lines = ((n, words) for n, each in enumerate(text.split("\n"), 1) if (words := each.split()))
    for line, words in lines:
        keyword = words[0].upper()
        if (keyword in _SECTIONS and len(words) == 1) or words == ["QSECTION", *free_rows[:1]]:
            section = keyword
        elif keyword in _NOT_LINEAR and len(words) <= 2:
            raise LineError(line, f"the section {keyword} makes constraints that are not linear")
        elif section in _ROWS:
            if len(words) != 2 or keyword not in ("N", "L", "G", "E") or words[1] in rows:
                raise LineError(line, "a row needs its type, and a name of its own without spaces")
            rows[words[1]] = {}
            if keyword == "N":
                free_rows.append(words[1])
            else:
                model.constraints.append((line, words[1], rows[words[1]]))
        elif section == "COLUMNS" and words[1:2] != ["'MARKER'"]:
            _add_column(model, rows, line, words)
        elif section == "BOUNDS" and model.variables.keys().isdisjoint(words[1:2]):
            model.variables.update(dict.fromkeys(words[2:3]))  # after the name of the bounds
        elif section in _QUADRATIC_OBJECTIVE:
            model.variables.update(dict.fromkeys(words[:2]))
        if section == "ENDATA":
            _check_rest(source, list(lines))
            return [model.matrix(source)]
    raise LineError(line, "ENDATA is missing; is the file cut short?")


def _add_column(
    model: Model, rows: dict[str, dict[str, Number]], line: int, words: list[str]
) -> None:
    variable, *pairs = words
    if len(pairs) not in (2, 4) or not all(name in rows for name in pairs[::2]):
        raise LineError(line, "a variable needs one or two pairs of a declared row and a number")
    if variable in model.variables and variable != next(reversed(model.variables)):
        raise LineError(line, f"two variables have the name {quote(variable)}; rename one")
    for name, number in zip(pairs[::2], pairs[1::2]):
        model.add_term(line, rows[name], variable, exact_decimal(line, number))


def _check_rest(source: Source, lines: list[tuple[int, list[str]]]) -> None:
    for line, words in lines:
        if " ".join(words).upper() in (*_ROWS, "COLUMNS"):
            raise LineError(line, f"{words[0]} stands after ENDATA; give each model its own file")
    if lines:
        source.warn(lines[0][0], "the text after ENDATA is left out")
