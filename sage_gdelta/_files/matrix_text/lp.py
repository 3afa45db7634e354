"""Models in the LP format of CPLEX. The grammar is a pattern for each section, over token kinds."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from .common import LineError, Number, ParsedMatrix, line_at, quote
from .entries import UNSIGNED_DECIMAL, exact_decimal
from .models import Model, without_comments
from .source import Source

_SENSE = r"(?:min|max)(?:imi[sz]e|imum)?"
_SUBJECT_TO = r"subject[ \t]+to|such[ \t]+that|st\.?|s\.t\."
_SECTION = re.compile(
    rf"^[ \t]*(?:(?P<objective>{_SENSE})|(?P<bounds>bounds?)|(?P<sets>sos)|(?P<end>end)"
    rf"|(?P<rows>{_SUBJECT_TO}|lazy[ \t]+constraints(?:[ \t]+[1-3]$)?|user[ \t]+cuts)"
    r"|(?P<types>bin(?:ary|aries)?|gen(?:erals?)?|integers?|semi(?:s|-continuous)?)"
    r")(?!\S|[ \t]*[:<>=])",
    re.IGNORECASE | re.MULTILINE,
)
_LETTER = r"[^-+<>=:\s*^/\[\]—―×·⋅∗≤≥]"
_NAME = rf"{_LETTER}+(?:\[[^][\s]*\]{_LETTER}*)*"
# A Label, a Number, a number at the End of its line, a Variable, a Sign, a Comparison, or Other.
_TOKEN = re.compile(
    rf"(?m)(?P<L>^[ \t]*[^<>=:\s]+|{_NAME})[ \t]*:"
    rf"|(?P<N>{UNSIGNED_DECIMAL}|(?i:inf(?:inity)?)(?!{_LETTER}|\[))(?P<E>[ \t]*\n)?"
    rf"|(?![.,;])(?P<V>{_NAME})|(?P<S>[-+])|(?P<C>[<>=]+)|(?P<O>\S)"
)
_TERM = "(?:[NE]?V|[NE])"
_STATEMENTS = {
    "objective": ("[^C]", "an objective such as 'cost: 2 x - y'"),
    "rows": (
        f"L?(?:S*[NE]C)?(?:S*{_TERM}(?:S+{_TERM})*)?CS*E",
        "a linear constraint such as 'c1: 2 x - y <= 3' or '1 <= x + y <= 2' that ends its line",
    ),
    "bounds": ("(?:S*[NE]C)?V(?:CS*[NE])?", "a bound such as '0 <= x <= 1' or 'x free'"),
    "types": ("V", "a list of variables"),
    "sets": ("[^C]", "a set such as 's1: S1:: x:1 y:2'"),
}
_SPLIT_NUMBER = re.compile(r"(?<![^-+:\s])[0-9]+[ '’][0-9]{3}(?![0-9])")


class _Token(NamedTuple):
    line: int
    kind: str
    text: str


def has_sections(source: Source) -> object:
    return all(source.find(rf"(?i)^[ \t]*(?:{mark})(?!\S)") for mark in (_SENSE, _SUBJECT_TO))


def recognises(source: Source) -> object:
    # The first two marks alone could start the lines of a title.
    return has_sections(source) and source.find(r"(?i)^[ \t]*end[ \t]*$")


def read(source: Source) -> list[ParsedMatrix]:
    text = without_comments(source, r"\\.*|/\*(?s:.*?)(?:\*/|\Z)|;[ \t]*$")
    heads = list(_SECTION.finditer(text))
    end = next((i for i, head in enumerate(heads) if head["end"]), None)
    if end is None:
        raise LineError(line_at(text, len(text.rstrip())), "End is missing; is the file cut short?")
    for start, stop in (0, heads[0].start()), (heads[end].end(), len(text)):
        if stray := re.compile(r"\S.*").search(text, start, stop):
            problem = f"{quote(stray[0])} stands before the objective or after End; remove it"
            raise LineError(line_at(text, stray.start()), problem)
    model, line = Model(), line_at(text, heads[0].start())
    for head, following in pairwise(heads):
        section, body = head.lastgroup or "", text[head.end() : following.start()]
        for statement in _statements(section, line, body):
            if section == "rows":
                _add_constraint(model, statement)
            for _, kind, name in statement:
                if kind == "V" and (section, name.lower()) != ("bounds", "free"):
                    model.variables[name] = None
        line += body.count("\n")
    return [model.matrix(source)]


def _statements(section: str, line: int, body: str) -> Iterator[list[_Token]]:
    tokens = list(_tokens(line, body))
    kinds, position = "".join(token.kind for token in tokens), 0
    pattern, expected = re.compile(_STATEMENTS[section][0]), _STATEMENTS[section][1]
    while position < len(tokens):
        if not (statement := pattern.match(kinds, position)):
            at = tokens[position].line
            text = body.split("\n")[at - line]
            raise LineError(at, f"{quote(text)} does not start {expected}")
        yield tokens[position : statement.end()]
        position = statement.end()


def _tokens(line: int, body: str) -> Iterator[_Token]:
    position = 0
    for token in _TOKEN.finditer(body):
        line, position = line + body.count("\n", position, token.start()), token.start()
        kind, text = token.lastgroup or "", (token["L"] or token[0]).strip()
        if kind == "N" and _SPLIT_NUMBER.match(body, position):
            raise LineError(line, "a space or an apostrophe stands inside a number; remove it")
        # In "2 (x + y)", the parentheses would pass for letters.
        yield _Token(
            line, "O" if kind == "V" and text.count("(") != text.count(")") else kind, text
        )


def _add_constraint(model: Model, tokens: list[_Token]) -> None:
    terms: dict[str, Number] = {}
    sign, coefficient = 1, "1"
    for previous, (line, kind, text) in zip([tokens[0], *tokens], tokens):
        if previous.kind not in "SNE" or (kind == "S" and previous.kind != "S"):
            sign, coefficient = 1, "1"
        if kind == "V":
            model.add_term(line, terms, text, sign * exact_decimal(line, coefficient))
        elif kind in "NE":
            coefficient = text
        elif text == "-":
            sign = -sign
    model.constraints.append((tokens[0].line, tokens[0].text, terms))
