"""Matrices in LaTeX, as papers have them and as Sage prints them."""

import re

from .common import LineError, ParsedMatrix, quote, stack
from .entries import EntryReader
from .source import Source

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_KIND = r"array|[pbBvV]?(?:small)?matrix\*?"
_START = rf"\\begin *\{{(?P<kind>{_KIND})\}}|\\p?matrix *\{{"
_ALIGNMENT = re.compile(r"\[[a-z| ]{1,200}\]")
_COLUMNS = re.compile(rf"\s*{_GROUP}")
_COMMENT = re.compile(r"(?<!\\)%.*|^[ \t]*(?:#|```|sage: ).*", re.MULTILINE)
_ROW_END = re.compile(r"\\\\\*?(?:\[[-0-9. ]{1,12}[a-z]{2}\])?|\\cr(?![a-zA-Z])")
_SPACE = re.compile(
    r"\\[hv]?phantom *(?:\{[^{}]*\}|[-+0-9])|\\(?:cline|hspace\*?)\{[^{}]*\}|\\[,;:! ]|~"
    r"|\\(?:hline|hdashline|hfill|displaystyle|textstyle)(?![a-zA-Z])"
)
_STYLE = re.compile(r"(?:\\(?:mathbf|mathrm|textbf|boldsymbol|bm) *)?\{([^{}]*)\}")
_FRACTION = re.compile(r"\\[dt]?frac" + r" *(?:\{ *(-?[0-9]+) *\}|([0-9]))" * 2)
_SIZED = r"\\(?:left|right|[bB]igg?[lr]?) *(?:[.()\[\]]|\\[{}]|\\[lr]brack)"
_DELIMITER = re.compile(rf"{_SIZED}|(?<!\\)[()\[\]]")

# What may stand next to a matrix. All else could be a factor, a power or another block.
_BREAK = r"[=$,;&]|\\q?quad|\\[][()]|\n *\n"
_PROSE = r"(?<![\\a-zA-Z])[a-zA-Z]{4,}\.? *\n"
_BEFORE = re.compile(
    rf"(?:\A|{_BREAK}|:|\\coloneqq|{_PROSE}|\\(?:begin|label|text|mbox)\{{[^{{}}]*\}})\s*\Z"
)
_AFTER = re.compile(
    rf"\s*?(?:\Z|{_BREAK}|\.|\\(?:in|end|label|tag|text|mbox|nonumber|notag)\b|\n *[\w{{}}']+ *:?=)"
)
_OTHER_MATRIX = re.compile(r"[0-9] *& *-?[0-9]|^[ \t\[]*-?[0-9][-0-9 ,\]]*$|(?<!\w)\(\)", re.M)


def recognises(source: Source) -> object:
    return "\\" in source.text and re.search(_START, _COMMENT.sub("", source.text))


def read(source: Source) -> list[ParsedMatrix]:
    # A comment leaves its line, for the numbering, but that line is no break of a paragraph.
    text, reader = _COMMENT.sub("\t", source.text.replace("\t", " ")), EntryReader()
    matrices: list[ParsedMatrix] = []
    position, line, starts = 0, 1, re.compile(_START)
    while start := starts.search(text, position):
        gap = text[position : start.start()]
        _check_gap(line, gap, follows=bool(matrices), precedes=start["kind"] or "pmatrix")
        line += gap.count("\n")
        begin, end, after = _body(line, text, start)
        matrices.append(
            _matrix(line + text.count("\n", start.start(), begin), text[begin:end], reader)
        )
        line, position = line + text.count("\n", start.start(), after), after
    if not matrices:
        raise LineError(1, r"the file has no matrix in LaTeX, such as \begin{pmatrix}")
    _check_gap(line, text[position:], follows=True, precedes=None)
    return matrices


def _body(line: int, text: str, start: re.Match[str]) -> tuple[int, int, int]:
    """Return where the cells begin and end, and where the text goes on."""
    begin, kind = start.end(), start["kind"]
    if kind is None:  # plain TeX
        if group := _COLUMNS.match(text, begin - 1):
            return begin, group.end() - 1, group.end()
    else:
        for option in [_ALIGNMENT, _COLUMNS] if kind == "array" else [_ALIGNMENT]:
            begin = found.end() if (found := option.match(text, begin)) else begin
        if end := re.compile(rf"\\end *\{{{re.escape(kind)}\}}").search(text, begin):
            return begin, end.start(), end.end()
    raise LineError(line, f"{start[0]} is never closed; is the file cut short?")


def _check_gap(line: int, gap: str, follows: bool, precedes: str | None) -> None:
    """Raise if the text between matrices could change one of them, or hold one more."""
    if other := _OTHER_MATRIX.search(gap):
        raise LineError(
            line + gap.count("\n", 0, other.start()),
            "this could be a matrix in a form that is not read; write it as a pmatrix",
        )
    bare = _DELIMITER.sub("\t", _SPACE.sub(" ", _ROW_END.sub(",", gap)))
    if follows and precedes and not bare.strip():
        # Matrices on lines of their own are a list, unless one pair of brackets holds both.
        if "\n" in gap and (precedes[0] in "pbBvV" or _DELIMITER.search(gap)):
            return
        raise _beside(line, "another matrix")
    if follows and not _AFTER.match(bare):
        raise _beside(line, quote(bare.split()[0]))
    if precedes and not _BEFORE.search(bare.rstrip(" \t")[-200:]):
        raise _beside(line + gap.count("\n"), quote(bare.split()[-1]))


def _beside(line: int, what: str) -> LineError:
    return LineError(
        line,
        f"{what} stands beside the matrix, and could be a factor, a power or a block; "
        "write out the matrix that is meant, between dollar signs",
    )


def _matrix(line: int, body: str, reader: EntryReader) -> ParsedMatrix:
    rows, texts = [], _ROW_END.split(body)
    for index, text in enumerate(texts, 1):
        cells = _SPACE.sub(" ", text)
        if cells.strip() or index == 1 or index < len(texts):
            at = line + cells[: len(cells) - len(cells.lstrip())].count("\n")
            if "dots" in cells:
                raise LineError(at, "dots stand for entries that are left out; write them all")
            rows.append(reader.row(at, map(_cell, cells.split("&"))))
        line += text.count("\n")
    return stack(rows)


def _cell(text: str) -> str:
    text = text.strip()
    sign, number = (text[0], text[1:].lstrip()) if text.startswith(("-", "+")) else ("", text)
    if styled := _STYLE.fullmatch(number):
        number = styled[1].strip()
    if fraction := _FRACTION.fullmatch(number):
        number = "/".join(filter(None, fraction.groups()))
    return sign + number
