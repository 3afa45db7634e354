"""The constraint matrix of a model, while its file in the LP or MPS format is read."""

import re
from collections import Counter

from .common import LineError, Number, ParsedMatrix, Row, line_at, quote
from .source import Source

# Invisible characters make two names of one, and U+FFFD, for a byte that is no UTF-8, one of two.
_UNSEEN = re.compile("[\x7f-\x9f\xad\u200c-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufffd]")


def without_comments(source: Source, comments: str) -> str:
    text = re.sub(comments, lambda each: "\n" * each[0].count("\n"), source.text, flags=re.M)
    if odd := _UNSEEN.search(text):
        problem = f"U+{ord(odd[0]):04X} is an invisible character, or the file is not in UTF-8"
        raise LineError(line_at(text, odd.start()), f"{problem}; type this line anew")
    return text


class Model:
    def __init__(self) -> None:
        self.variables: dict[str, None] = {}  # in the order in which they first appear
        self.constraints: list[tuple[int, str, dict[str, Number]]] = []  # line, name, terms

    def add_term(self, line: int, terms: dict[str, Number], variable: str, value: Number) -> None:
        if variable in terms:
            raise LineError(line, f"{quote(variable)} occurs twice in one row; write it once")
        terms[variable], self.variables[variable] = value, None

    def matrix(self, source: Source) -> ParsedMatrix:
        self._drop_slacks(source)
        columns = {variable: j for j, variable in enumerate(self.variables, 1)}
        triples = (
            Row(line, [i, columns[variable], value])
            for i, (line, _, terms) in enumerate(self.constraints, 1)
            for variable, value in terms.items()
        )
        return source.from_triples(1, len(self.constraints), len(columns), triples)

    def _drop_slacks(self, source: Source) -> None:
        """CPLEX and Gurobi write a range as an equation with a further variable, as GLPK does."""
        uses = Counter(variable for _, _, terms in self.constraints for variable in terms)
        for i, (line, name, terms) in enumerate(self.constraints, 1):
            for slack in (f"Rg{name}", f"~r_{i}"):
                if uses[slack] == 1 and terms.get(slack) in (1, -1):
                    del terms[slack], self.variables[slack]
                    source.warn(
                        line, f"{slack} is left out as the slack of a range; rename it to keep it"
                    )
