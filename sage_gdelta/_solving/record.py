"""The best matrix for a question that has no range, since its searches prove no upper end."""

from collections.abc import Callable
from typing import NamedTuple

from .._base.columns import Columns
from .._base.sage_imports import Integer, Matrix
from .._maths.verification import InvalidMatrixError, blamed_on
from .._search.plain_data import Outcome
from .._search.problem import Problem
from .._search.run import Target
from ..results import IncompleteSearchError
from .driver import Driver

# Checks what a search has found, and returns its worth and the matrix for the user.
type Measure = Callable[[Columns], tuple[int, Matrix]]


class Attained(NamedTuple):
    """Users get this of an unfinished search. Saved ones name this module."""

    name: str
    lower: Integer
    matrix: Matrix

    def __repr__(self) -> str:
        return f"{self.name} >= {self.lower}"


class Record:
    def __init__(self, driver: Driver, lower: int, matrix: Matrix) -> None:
        self._driver = driver
        matrix.set_immutable()
        self.best = Attained(driver.name, Integer(lower), matrix)

    def search(
        self, problem: Problem, measure: Measure, ceiling: int | None, known: Columns | None = None
    ) -> None:
        """Raise unless the search is complete. What it finds or knows must be a better matrix."""

        def take(outcome: Outcome) -> None:
            if outcome.columns is None:
                return
            with blamed_on(f"the search for {self.best.name}"):
                lower, matrix = measure(outcome.columns)
                if lower <= self.best.lower:
                    raise InvalidMatrixError(f"its matrix reaches only {lower}")
            self.best = Attained(self.best.name, Integer(lower), matrix)

        outcome = self._driver.improve(problem, Target(known, ceiling, check=measure), take)
        if outcome.limit:
            raise self._driver.too_large(problem, outcome.limit)
        if not outcome.complete:
            raise IncompleteSearchError(self.best, estimate=outcome.estimate)
