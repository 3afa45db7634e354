"""What ``largest_minor`` returns. Saved ones name this module, so it must stay here."""

from dataclasses import dataclass
from typing import Any

from ._base.proven_ranges import ProvenRange
from ._display.statements import statement
from .results import IncompleteSearchError


@dataclass(frozen=True, repr=False, eq=False)
class MinorRange(ProvenRange):
    lower: Any
    upper: Any
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    # Those that an earlier release has saved lack these two.
    _obstacle: str = ""
    _is_total: bool = False

    @property
    def is_exact(self) -> bool:
        return bool(self.lower == self.upper)

    @property
    def value(self) -> Any:
        if not self.is_exact:
            raise IncompleteSearchError(self)
        return self.lower

    def __repr__(self) -> str:
        return statement("total " * self._is_total + "modularity", self.lower, self.upper, "<=")

    def _latex_(self) -> str:
        return statement(r"\Delta", self.lower, self.upper, r"\leq")

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"
