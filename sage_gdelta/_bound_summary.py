"""The table that ``bounds.summary`` returns. Saved ones name this module, so it must stay here."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ._base.sage_imports import Integer
from ._display.statements import statement

_LATEX_OF_RELATION = {">=": r"\geq", "<=": r"\leq", "=": "="}
_MAX_DIGITS = 30


class Bound(NamedTuple):
    """One statement about a column number, the function that gives it, and its origin."""

    relation: str
    value: Integer
    function: str
    source: str


class BoundSummary:
    """The bounds on one column number. Iteration gives them as :class:`Bound`."""

    def __init__(self, symbol: str, bounds: Sequence[Bound]) -> None:
        self._symbol = symbol
        self._bounds = sorted(bounds, key=lambda bound: (bound.value, bound.relation != ">="))
        self.lower = max(bound.value for bound in bounds if bound.relation != "<=")
        self.upper = min(bound.value for bound in bounds if bound.relation != ">=")

    def __iter__(self) -> Iterator[Bound]:
        return iter(self._bounds)

    def __repr__(self) -> str:
        rows = [(b.relation, _shortened(b.value, "{}...e{}"), b.function, b.source) for b in self]
        value_width = max(len(row[1]) for row in rows)
        function_width = max(len(row[2]) for row in rows)
        lines = [
            f"  {relation:>2} {value:>{value_width}}  {function:<{function_width}}  {source}"
            for relation, value, function, source in rows
        ]
        return "\n".join([self._headline("<="), *lines])

    def _latex_(self) -> str:
        rows = [
            " & ".join(
                [
                    _LATEX_OF_RELATION[bound.relation],
                    _shortened(bound.value, r"{}\ldots \cdot 10^{{{}}}"),
                    r"\mathtt{" + bound.function.replace("_", r"\_").replace(".", "{.}") + "}",
                    r"\text{" + bound.source + "}",
                ]
            )
            for bound in self
        ]
        table = "\\begin{array}{crll}\n" + " \\\\\n".join(rows) + "\n\\end{array}"
        return "\\begin{array}{l}\n" + self._headline(r"\leq") + f" \\\\\n{table}\n\\end{{array}}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def _headline(self, at_most: str) -> str:
        return statement(self._symbol, self.lower, self.upper, at_most)


def _shortened(value: Integer, scientific: str) -> str:
    digits = str(value)
    if len(digits) <= _MAX_DIGITS:
        return digits
    return scientific.format(f"{digits[0]}.{digits[1:4]}", len(digits) - 1)
