"""What is proven about one column number, while the work on it goes on."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from math import comb

from .._base.arguments import symbol
from .._base.columns import Column
from .._base.obstacles import obstacle, with_obstacle
from .._base.reasons import Citation, Reason
from .._base.signs import unfold
from .._maths.families import Recipe, check_size, recipes
from .._maths.verification import blamed_on
from ..bounds import _citation, _upper_with_reason
from ..results import ColumnNumber

# The check of a generic matrix visits every minor. These numbers of them take well under a second.
_MAX_SHORT_MINORS = 3 * 10**7
_MAX_LONG_MINORS = 10**5
_LONGEST_SHORT_MINOR = 2**62


class Bracket:
    """A matrix with ``lower`` columns, and a ``proof`` that none has more than ``upper``."""

    def __init__(self, delta: int, r: int, kind: str, *, is_part: bool = False) -> None:
        """
        Start from the constructions and theorems. The matrix is not built before it is used.

        With ``is_part``, a search covers only some classes. Its bound then stays out of the result.
        """
        self.delta, self.r, self.kind, self.is_part = delta, r, kind, is_part
        check_size(r, r)
        self._recipe = _best_checkable_recipe(delta, r, kind)
        self.lower = self._recipe.size
        check_size(r, self.lower)
        upper, self.proof = _upper_with_reason(delta, r, kind)
        self.upper = int(upper)
        self._theorem = self.upper, self.proof
        self._searched_rank: int | None = None
        self.limit: str | None = None  # on the size, if that and not the time stopped the work
        self.estimate: float | None = None  # as in `Outcome`, of the first unfinished search

    def __str__(self) -> str:
        return symbol(self.delta, self.r, self.kind)

    @cached_property
    def columns(self) -> list[Column]:
        return list(self._recipe.columns())

    @property
    def is_exact(self) -> bool:
        return self.lower >= self.upper

    def offer(self, found: Sequence[Column]) -> int:
        """Keep a search's folded matrix if it is larger, and return its unfolded size."""
        columns = unfold(found, self.kind)
        if len(columns) > self.lower:
            self.columns, self.lower = columns, len(columns)
        return len(columns)

    def bound(self, upper: int, proof: str, searched_rank: int) -> None:
        if upper <= self.upper:
            self.upper, self.proof, self._searched_rank = upper, proof, searched_rank

    def citation(self) -> Citation:
        if self._searched_rank is None:
            return _citation(self.delta, self.r, self.kind)
        return Citation(Reason.TREES, self._searched_rank)

    def none_larger(self, size: int, search: str, reliance: str = "") -> None:
        """Record that ``search``, which is the subject of a sentence, ran to its end."""
        kind = {"generic": "generic ", "simple": "simple ", "any": ""}[self.kind]
        columns = "distinct columns" if self.kind == "any" else "columns"
        self.bound(
            size,
            f"{search} found no {kind}{self.delta}-modular matrix of rank {self.r} "
            f"with more than {size} {columns}.{reliance}",
            self.r,
        )

    def result(self) -> ColumnNumber:
        upper, proof = self._theorem if self.is_part else (self.upper, self.proof)
        if is_finished := self.is_part and self.is_exact:
            proof += " The part of the proof is finished."
        if not self.is_exact:
            proof = with_obstacle(proof, obstacle(self.limit))
        estimate = None if self.is_exact else self.estimate
        with blamed_on(str(self)):
            return ColumnNumber(
                *(self.delta, self.r, self.kind, self.columns, upper, proof),
                is_finished_part=is_finished,
                estimate=estimate,
            )


def is_checkable(delta: int, r: int, kind: str, size: int) -> bool:
    """Return whether a construction with ``size`` columns is quick to check."""
    most_minors = _MAX_SHORT_MINORS if delta <= _LONGEST_SHORT_MINOR else _MAX_LONG_MINORS
    return kind != "generic" or r <= 2 or comb(size, r) <= most_minors


def _best_checkable_recipe(delta: int, r: int, kind: str) -> Recipe:
    known = recipes(delta, r, kind)
    if kind == "generic" and r > 2:
        size, longest = r + 1, max(recipe.size for recipe in known)
        while size < longest and is_checkable(delta, r, kind, size + 1):
            size += 1
        known = [recipe for whole in known if (recipe := _at_most(size, whole))]
    return max(known, key=lambda recipe: recipe.size)


def _at_most(size: int, recipe: Recipe) -> Recipe | None:
    if recipe.size <= size:
        return recipe
    if recipe.name != "fitted_moment_curve":
        return None
    # This family begins with a basis of determinant ±delta.
    return recipe._replace(size=size, columns=lambda: islice(recipe.columns(), size))
