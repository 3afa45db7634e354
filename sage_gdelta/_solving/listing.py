"""Lists of matrices, one for each class. Saved errors name ``Classes`` and the checks here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from math import gcd
from typing import Any

from .._base.columns import Columns
from .._base.matrices import from_columns
from .._base.sage_imports import Matrix
from .._base.signs import negative, unfold
from .._maths.addable import addable
from .._maths.canonical import canonical_key
from .._maths.convex_position import are_symmetric_vertices
from .._maths.families import MAX_ENTRIES
from .._maths.minors import extreme_rank_minor
from .._maths.verification import InvalidMatrixError, blamed_on, verify
from .._search.plain_data import Form
from .._search.problem import Listing, Problem
from ..results import IncompleteSearchError
from .driver import Driver

type Check = Callable[[Iterable[Form]], list[Matrix]]


class Classes(Sequence[Matrix]):
    """
    The canonical forms of the folded matrices that a search finds. After Ctrl-C users get this, as
    the sequence of the matrices, each of which is checked when it is read.
    """

    is_complete = False

    def __init__(
        self, subject: str, kind: str, checked: Check, primitive: bool | None = None
    ) -> None:
        """``primitive`` is the user's choice to keep only primitive columns, if there is one."""
        self.subject, self.checked, self._primitive = subject, checked, primitive
        self._signs = 2 if kind == "any" else 1
        self.forms: set[Form] = set()
        self._entries = 0

    def add(self, batch: list[Columns]) -> set[Form]:
        """Return the forms that are new."""
        new = self.forms_of(batch) - self.forms
        # Before the first batch, a checkpoint may have filled in forms.
        self._entries = (self._entries or _entries(self.forms)) + _entries(new)
        self.forms |= new
        if self._signs * self._entries > MAX_ENTRIES:
            advice = "; those with primitive columns are fewer" if self._primitive is False else ""
            raise ValueError(f"{self.subject} exceed the limit of {MAX_ENTRIES} entries{advice}")
        return new

    def forms_of(self, matrices: list[Columns]) -> set[Form]:
        wanted = (A for A in matrices if not self._primitive or all(gcd(*v) == 1 for v in A))
        return set(map(canonical_key, wanted))

    @cached_property
    def in_order(self) -> list[Form]:
        return sorted(self.forms, key=lambda form: (-len(form), form))

    @cached_property
    def verified(self) -> dict[Form, Matrix]:
        """The matrices that were checked so far. Those that an earlier release saved lack this."""
        return {}

    def verify_form(self, form: Form) -> Matrix:
        if form not in self.verified:
            self.verified[form] = self.checked([form])[0]
        return self.verified[form]

    @property
    def matrices(self) -> list[Matrix]:
        return self[:]

    def __getitem__(self, index: Any) -> Any:
        forms = self.in_order[index]
        if isinstance(index, slice):
            return list(map(self.verify_form, forms))
        return self.verify_form(forms)

    def __len__(self) -> int:
        return len(self.forms)

    def __repr__(self) -> str:
        if self.is_complete:
            return f"the verification of the complete list of {self.subject}"
        return f"an unfinished list of {self.subject}, with {len(self)} of its classes"


def _entries(forms: Iterable[Form]) -> int:
    return sum(len(form) * len(form[0]) for form in forms)


def list_maximal(driver: Driver) -> list[Matrix]:
    problem = Listing(*driver.question, collect="maximal")
    subject = f"the maximal matrices for {driver.name}"
    return _complete_list(driver, problem, subject, partial(_checked_maximal, problem))


def list_polytopes(delta: int, r: int, driver: Driver) -> list[Matrix]:
    problem = Listing(delta, r, "any", collect="polytopes")
    subject = f"the symmetric polytopes of modularity {delta} in dimension {r}"
    return _complete_list(driver, problem, subject, partial(_checked_vertices, problem))


def _complete_list(
    driver: Driver, problem: Listing, subject: str, checked: Callable[[Form], Matrix]
) -> list[Matrix]:
    driver.refuse_if_too_large(problem)
    classes = Classes(subject, problem.kind, partial(_all_checked, subject, checked))
    with driver.reaching(lambda: classes):
        outcome, forms = driver.collect(problem, classes), classes.in_order
        # The check can take many times as long as the search.
        pending = _while_time_lasts(driver, forms if outcome.complete else [])
        matrices = list(map(classes.verify_form, pending))
    if not outcome.complete:
        message = f"the list of {subject} is not complete: time ran out with {len(forms)} classes"
    elif len(matrices) < len(forms):
        message = (
            f"the list of {subject} is complete, with {len(forms)} classes, but time ran out "
            "during their verification"
        )
    else:
        return matrices
    raise IncompleteSearchError(
        None, message, partial(list, classes), outcome.estimate, has_all_classes=outcome.complete
    )


def _while_time_lasts(driver: Driver, forms: list[Form]) -> Iterator[Form]:
    for done, form in enumerate(forms):
        if driver.seconds_left() <= 0:
            return
        if driver.progress.is_due():
            driver.progress.draw(f"{driver.name}: checking matrices", done / len(forms))
        yield form


def _all_checked(
    subject: str, checked: Callable[[Form], Matrix], forms: Iterable[Form]
) -> list[Matrix]:
    with blamed_on(f"the search for {subject}"):
        return list(map(checked, forms))


def _checked_maximal(problem: Problem, form: Form) -> Matrix:
    columns = unfold(form, problem.kind)
    verify(columns, problem.delta, problem.rank, problem.kind)
    A = from_columns(columns, problem.rank)
    basis = [columns[j] for j in extreme_rank_minor(A, problem.delta - 1).columns]
    for column in addable(columns, basis, problem.delta, problem.kind):
        raise InvalidMatrixError(f"the column {column} can be added to a matrix")
    return A


def _checked_vertices(problem: Problem, form: Form) -> Matrix:
    columns: Columns = [*form, *map(negative, form)]
    verify(columns, problem.delta, problem.rank, "any")
    if not are_symmetric_vertices(form):
        raise InvalidMatrixError("a column is no vertex")
    return from_columns(columns, problem.rank)
