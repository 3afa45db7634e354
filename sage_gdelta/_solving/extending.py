"""The search for a largest matrix that begins with given columns."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from math import gcd, inf

from .._base.columns import Column, Columns
from .._base.deadline import Deadline, OutOfTime
from .._base.matrices import from_columns
from .._base.sage_imports import Integer, Matrix
from .._base.signs import fold, folded_size, negative, unfold, up_to_sign
from .._maths.addable import addable
from .._maths.canonical.lattices import hermite_rows
from .._maths.examination import examined
from .._maths.largest_minor import Goal, largest_of_rank_size
from .._maths.simplicity import direction, find_kind_violation
from .._maths.verification import InvalidMatrixError, blamed_on
from .._search.options import Options
from .._search.problem import Extension
from ..bounds import upper
from ..results import IncompleteSearchError
from .driver import Driver
from .induction import with_rank_below
from .record import Attained, Record

# The rank below may be far harder than an extension, so it gets a time that fits the choice.
_SECONDS_PER_PAIR = 1e-6
# Each run must examine the matrix and list its addable columns. That may take the time limit and so
# many seconds more, before the clock of the search starts, so that short runs make progress too.
_PREPARATION_SECONDS = 0.25
_MAX_ADDABLE_COLUMNS = 16384  # the vertices of the kernel's graph
_NAME = "largest_extension(A)"


def extend(A: Matrix, kind: str, delta: int | None, options: Options) -> Matrix:
    deadline, reached = Deadline(options.time_limit + _PREPARATION_SECONDS), None
    try:
        columns, basis, modularity = examined(A, kind, delta, deadline=deadline)
        if kind == "any":
            columns = list(dict.fromkeys(columns + unfold(fold(columns, kind), kind)))
        reached = Attained(_NAME, Integer(len(columns)), from_columns(columns, len(basis)))
        driver = Driver((delta or modularity, len(basis), kind), options, _NAME)
        with driver.clock_stopped():
            allowed = _list_addable_columns(columns, basis, driver, deadline)
    except TimeoutError:
        if deadline.left():  # from a user's own signal handler
            raise
        step = "listing the addable columns" if reached else "examining the minors"
        message = (
            f"time_limit = {options.time_limit:g} ran out while {step} of A, before the search"
        )
        raise IncompleteSearchError(reached, message) from None
    return _search_extension(columns, basis, modularity, allowed, driver)


def _list_addable_columns(
    columns: Columns, basis: Columns, driver: Driver, deadline: Deadline
) -> Columns:
    """Refuse the search as soon as the columns exceed one of its limits."""
    delta, r, kind = driver.question
    choices = addable(columns, basis, delta, kind, deadline=deadline)
    if r == 1:
        return list(choices)
    choices = (column for column in choices if kind == "any" or gcd(*column) == 1)
    problem = Extension(delta, r, kind)
    if allowed := list(islice(choices, 1)):
        driver.refuse_if_too_large(problem)
    allowed += islice(choices, _MAX_ADDABLE_COLUMNS)
    if len(allowed) > _MAX_ADDABLE_COLUMNS:
        limit = f"the columns that can be added exceed the limit of {_MAX_ADDABLE_COLUMNS}"
        raise driver.too_large(problem, limit)
    return allowed


def _search_extension(
    columns: Columns, basis: Columns, modularity: int, allowed: Columns, driver: Driver
) -> Matrix:
    """The determinant of ``basis`` must be ± the modularity."""
    delta, r, kind = driver.question
    if r == 1:
        # No two columns lie in one minor.
        rest = allowed + list(map(negative, allowed))
        return _checked(list(dict.fromkeys(columns + rest)), delta, kind)
    if not allowed:
        return _checked(columns, delta, kind)

    in_basis = set(up_to_sign(basis))
    chosen = [column for column in up_to_sign(columns) if column not in in_basis]
    if kind == "simple":
        # The rule of convexity looks for the primitive column of a direction. It changes no bound.
        chosen += [direction(column) for column in chosen if gcd(*column) > 1]
    given = r + len(chosen)
    # In the coordinates of the search, the basis is a Hermite form.
    moved = list(zip(*hermite_rows(zip(*basis, *chosen, *allowed))))
    original = {max(new, negative(new)): old for new, old in zip(moved[given:], allowed)}
    start = (*chain(*moved[:r]), len(chosen), *chain(*moved[r:]))

    def measure(found: Columns) -> tuple[int, Matrix]:
        added = sorted(original[column] for column in up_to_sign(found[given:]))
        longer = columns + added + (list(map(negative, added)) if kind == "any" else [])
        return len(longer), _checked(longer, delta, kind)

    problem = Extension(delta, r, kind, given, start=start)
    driver.refuse_if_too_large(problem)
    most = given + folded_size(int(upper(delta, r, kind)), kind) - len(fold(columns, kind))
    # The bound is for matrices that attain delta.
    ceiling = most if modularity == delta else None
    record = Record(driver, len(columns), from_columns(columns, r))
    with driver.reaching(lambda: record.best):
        place = dict(zip(allowed, moved[given:]))
        greedy = [place[column] for column in _greedy_choice(columns, basis, driver)]
        problem = with_rank_below(problem, driver, _SECONDS_PER_PAIR * len(allowed) ** 2)
        record.search(problem, measure, ceiling, moved[:given] + greedy if greedy else None)
    return record.best.matrix


def _greedy_choice(columns: Columns, basis: Columns, driver: Driver) -> Iterator[Column]:
    """In a high rank, the time may run out before the search has made its first choice."""
    delta, _, kind = driver.question
    # A search that is resumed again and again must get on.
    spared = driver.seconds_left() / 2 if driver.options.checkpoint else 0
    deadline = Deadline(driver.seconds_left() - spared)
    choices = addable(columns, basis, delta, kind, greedily=True, deadline=deadline)
    with suppress(OutOfTime):
        while spared < driver.seconds_left() < inf and (column := next(choices, None)):
            yield column


def _checked(columns: Columns, delta: int, kind: str) -> Matrix:
    A = from_columns(columns, len(columns[0]))
    with blamed_on("an extension"):
        if flaw := find_kind_violation(A, kind):
            raise InvalidMatrixError(flaw)
        # A given matrix can have far too many minors for `verify`.
        if largest_of_rank_size(A, Goal(bound=delta, floor=delta)).minor.size > delta:
            raise InvalidMatrixError(f"the matrix has a minor above {delta}")
    return A
