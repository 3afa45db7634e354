r"""
The classification of extremal and of maximal matrices
"""

import math
import os
from collections.abc import Iterable
from functools import partial
from typing import Any

from ._base.arguments import parameters, symbol
from ._base.matrices import from_columns
from ._base.prompt_help import keyword_help
from ._base.sage_imports import Matrix
from ._base.signs import fold, folded_size, unfold
from ._maths.verification import InvalidMatrixError, blamed_on, verify
from ._search.options import Options
from ._search.plain_data import Form
from ._search.problem import Listing
from ._solving.bracket import Bracket
from ._solving.compiled import CompiledSearch
from ._solving.default import narrow_by_default
from ._solving.driver import Driver
from ._solving.induction import with_rank_below
from ._solving.listing import Classes, list_maximal
from .results import ColumnNumber, IncompleteSearchError

__all__ = ["extremal_matrices", "maximal_matrices"]


@keyword_help
def extremal_matrices(
    delta: int,
    r: int,
    kind: str = "generic",
    *,
    primitive: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> list[Matrix]:
    r"""
    Return the matrices that attain a column number, one from each
    :term:`equivalence class <equivalent>`.

    INPUT:

    - ``delta``, ``r`` -- positive integers

    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``; or ``"g"``, ``"s"`` or ``"h"``

    - ``primitive`` -- boolean (default: ``False``); whether to keep only the classes in which the
      entries of each non-zero column are coprime. There may be none. This is recommended in rank 2,
      where non-primitive columns lead to very many classes.

    - ``threads``, ``time_limit``, ``progress``, ``checkpoint``, ``client`` -- as for
      :func:`~sage_gdelta.column_numbers.column_number`, whose checkpoint can also be used here

    OUTPUT:

    A list of immutable matrices over `\ZZ`, each verified exactly. For `r \geq 2` they are
    canonical forms, in the lexicographic order of their columns. A canonical form does not
    distinguish `v` from `-v`, so for `h` each matrix consists of the zero column, a canonical form,
    and the negative of that form.

    The list is complete. If the time limit ends the search, this raises
    :class:`~sage_gdelta.results.IncompleteSearchError`, whose ``matrices`` are those found so far.
    The ``KeyboardInterrupt`` raised by Ctrl-C has the same attribute. A ``ValueError`` is raised if
    the matrices have more than `10^7` entries in total.

    ALGORITHM:

    A first search finds the column number. A second lists matrices of that size, at least one of
    each class, and :func:`~sage_gdelta.equivalence.canonical_form` removes the duplicates.

    EXAMPLES::

        sage: from sage_gdelta import extremal_matrices
        sage: [A.dimensions() for A in extremal_matrices(9, 3)]
        [(3, 12), (3, 12)]
        sage: [len(extremal_matrices(delta, 3, "any")) for delta in range(1, 7)]
        [1, 3, 3, 1, 5, 7]
        sage: len(extremal_matrices(7, 2)), len(extremal_matrices(7, 2, primitive=True))
        (9, 2)
        sage: extremal_matrices(3, 1)
        [[ 1  2  3 -1 -2 -3]]

    With a checkpoint, repeating the call resumes the search::

        sage: path = tmp_filename()
        sage: extremal_matrices(7, 2, checkpoint=path, time_limit=0)
        Traceback (most recent call last):
        ...
        IncompleteSearchError: the list for g(7, 2) = 10 is not complete: time ran out with 0 of
        its classes
        sage: len(extremal_matrices(7, 2, checkpoint=path))
        9
    """
    question = parameters(delta, r, kind)
    if not isinstance(primitive, bool):
        raise TypeError(f"primitive must be True or False, not {primitive!r}")
    driver = Driver(question, Options(threads, time_limit, progress, checkpoint, client))
    return _list_extremal(driver, primitive)


def maximal_matrices(delta: int, r: int, kind: str = "generic", **options: Any) -> list[Matrix]:
    r"""
    Return the matrices to which no column can be added, one from each
    :term:`equivalence class <equivalent>`.

    Every `\Delta`-modular matrix of the given rank and kind is equivalent to a matrix formed by
    some of the columns of a matrix in the list.

    INPUT:

    - ``delta``, ``r`` -- positive integers

    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``; or ``"g"``, ``"s"`` or ``"h"``

    - ``options`` -- ``threads``, ``time_limit``, ``progress``, ``checkpoint`` and ``client``, as
      for :func:`~sage_gdelta.column_numbers.column_number`

    OUTPUT:

    A complete list of canonical forms, with the same conventions, errors and limit as
    :func:`extremal_matrices`. The matrices are sorted by decreasing number of columns, and then in
    the lexicographic order of their columns. So the list begins with the extremal matrices.

    The time limit also applies to verifying the list. If it ends only that step, the error has
    ``has_all_classes`` set, and its ``matrices`` are the complete list.

    ALGORITHM:

    See :doc:`/other_goals`. Each matrix is verified to be maximal by the code of
    :func:`~sage_gdelta.extensions.addable_columns`, which the search does not use.

    EXAMPLES::

        sage: from sage_gdelta import maximal_matrices
        sage: maximal_matrices(3, 2)
        [
        [ 1  0  1  1  2 -1]  [1 0 2 1 3]  [1 0 2 2 1]
        [ 0  1 -1  1 -1  2], [0 1 1 2 3], [0 1 2 1 2]
        ]
        sage: [A.ncols() for A in maximal_matrices(2, 3, "simple")]
        [9, 8, 8, 8]
        sage: [len(maximal_matrices(delta, 2, "any")) for delta in range(1, 9)]
        [1, 1, 2, 3, 3, 4, 5, 7]
    """
    delta, r, kind = question = parameters(delta, r, kind)
    driver = Driver(question, Options.without_proof(options))
    if r == 1:  # No two columns lie in one minor.
        return extremal_matrices(delta, r, kind)
    return list_maximal(driver)


def _list_extremal(driver: Driver, primitive: bool) -> list[Matrix]:
    delta, r, kind = question = driver.question
    collect = "primitive" if primitive else "all"
    if r > 1:
        driver.refuse_if_too_large(Listing(*question))
    bracket = Bracket(*question)
    with driver.reaching(bracket.result):
        narrow_by_default(CompiledSearch(bracket, driver))
        result = bracket.result()
        if r == 1:
            # The columns are all that the definition allows, or for s the one column ±delta.
            return [result.matrix] if delta == 1 or not primitive else []
        if not result.is_exact:
            raise IncompleteSearchError(result)
        subject = f"the extremal matrices for {bracket}"
        classes = Classes(subject, kind, partial(_checked_extremal, result), primitive)
        floor = folded_size(bracket.lower, kind) - 1
        listing = with_rank_below(Listing(*question, floor, collect=collect), driver)
        if (outcome := driver.collect(listing, classes)).complete:
            with blamed_on(f"the listing for {bracket}"):
                # The first matrix was found by other rules, so it tests that none is missing.
                if not classes.forms_of([fold(bracket.columns, kind)]) <= classes.forms:
                    raise InvalidMatrixError("a known class is missing")
            return classes.matrices
    if driver.deadline == math.inf:
        raise RuntimeError(f"the listing for {bracket} ended early; please report this")
    found = len(classes)
    message = f"the list for {result} is not complete: time ran out with {found} of its classes"
    raise IncompleteSearchError(result, message, partial(list, classes), outcome.estimate)


def _checked_extremal(result: ColumnNumber, forms: Iterable[Form]) -> list[Matrix]:
    """Saved errors name this function, so it must stay here."""
    delta, r, matrices = int(result.delta), int(result.r), []
    for form in forms:
        columns = unfold(form, result.kind)
        with blamed_on(f"the listing for {symbol(delta, r, result.kind)}"):
            if len(columns) != result.lower:
                raise InvalidMatrixError(f"a matrix has {len(columns)} columns, not {result.lower}")
            verify(columns, delta, r, result.kind)
        matrices.append(from_columns(columns, r))
    return matrices
