"""Runs the searches of every long call, so that all of them end alike."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .._base.columns import Columns
from .._base.interrupts import with_result
from .._search.plain_data import Outcome
from .._search.problem import Listing, Problem
from .._search.run import Run, Target
from .._search.session import Session

if TYPE_CHECKING:
    from .listing import Classes


class Driver(Session):
    """A session that gives Ctrl-C the ``result`` so far, and the ``matrices`` of a list."""

    classes: Classes | None = None
    # For a caller who needs all classes at once when the search stops. This holds the search back.
    verifies_during_search = False

    @cached_property
    def proven_values(self) -> dict[tuple[int, int, str], int]:
        """The folded values in the ranks below that the proof holds, by question."""
        return {}

    def reaching(self, result: Callable[[], Any]) -> Driver:
        """Return the context for the searches that improve ``result()``."""
        self._result = result
        return self

    def __exit__(self, *exception: Any) -> None:
        error = exception[1]
        try:
            super().__exit__(*exception)
        except KeyboardInterrupt as late:
            error = late
        if isinstance(error, KeyboardInterrupt):
            vars(error).update(matrices=[] if self.classes is None else self.classes)
            witness = "result.matrix" if self.classes is None else "matrices"
            raise with_result(error, self._result(), witness) from None

    def refuse_if_too_large(self, problem: Problem) -> None:
        """For a call that has work to do before this search, or files to open."""
        try:
            problem.check_limits()
        except ValueError as error:
            raise self.too_large(problem, str(error)) from None

    def too_large(self, problem: Problem, limit: str) -> ValueError:
        where = "" if problem.rank == self.question[1] else f" in rank {problem.rank}"
        return ValueError(f"{self.name} needs too large a search{where}: {limit}")

    def improve(self, problem: Problem, target: Target, take: Callable[[Outcome], None]) -> Outcome:
        """Search for a larger matrix, and let ``take`` have the outcome, even after Ctrl-C."""
        run = Run(self, problem)
        try:
            outcome = run.improve(target)
        except KeyboardInterrupt:
            take(run.so_far)
            raise
        take(outcome)
        return outcome

    def collect(self, problem: Listing, classes: Classes) -> Outcome:
        """Add to ``classes``."""
        self.classes = classes

        def add_batch(batch: list[Columns]) -> None:
            for form in classes.add(batch):
                if self.verifies_during_search and self.seconds_left() > 0:
                    classes.verify_form(form)

        outcome = Run(self, problem).collect(add_batch, classes.forms)
        if outcome.limit:
            raise self.too_large(problem, outcome.limit)
        classes.is_complete = outcome.complete
        return outcome
