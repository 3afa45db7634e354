r"""
Columns that can be added to a given matrix

The matrix must have integer entries and full row rank, and be of the ``kind`` that is asked for:

- ``"generic"`` or ``"g"``: no maximal minor is zero, and no column is repeated;
- ``"simple"`` or ``"s"``: no column is zero, and no two are parallel;
- ``"any"`` or ``"h"``: no column is repeated.

Otherwise a ``ValueError`` names the offending columns. Indices start at 0.
"""

from typing import Any

from ._adapters.matrices import integer_matrix
from ._base.arguments import kind_named, positive_integer
from ._base.matrices import from_columns
from ._base.sage_imports import Matrix
from ._maths.addable import addable
from ._maths.examination import examined
from ._search.options import Options
from ._solving.extending import extend

__all__ = ["addable_columns", "largest_extension"]


def addable_columns(A: Any, kind: str = "generic", delta: int | None = None) -> Matrix:
    r"""
    Return, up to sign, all columns that can be added individually to a matrix.

    INPUT:

    - ``A`` -- an integer matrix of full row rank
    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``; the kind of ``A``, which a new
      column must preserve
    - ``delta`` -- (default: the modularity of ``A``) the bound on the maximal minors

    OUTPUT:

    An immutable matrix over `\ZZ`, with its columns in lexicographic order. It has no columns
    exactly if ``A`` is :term:`maximal`. Of `v` and `-v` it contains the one whose first non-zero
    entry is positive, or the other if that one is already in ``A``. The second case occurs for
    ``"any"``, and for ``"generic"`` in rank 1. For ``"any"`` the zero column can be added too.

    ALGORITHM:

    By Cramer's rule, a basis of largest determinant leaves finitely many candidates. For each
    candidate, the minors that involve it are tested exactly.

    EXAMPLES::

        sage: from sage_gdelta import addable_columns
        sage: A = matrix([[1, 0, 1], [0, 1, 2]])
        sage: addable_columns(A)
        [1 2]
        [1 2]
        sage: addable_columns(A, delta=3)
        [ 1  1  1  2  2  2  3]
        [-1  1  3  1  2  3  3]
        sage: addable_columns(A, "any")
        [-1 -1  0  0  0  1  2]
        [-2  0 -1  0  2  1  2]

    The matrix itself must be of the given kind::

        sage: addable_columns([[1, 0, 2], [0, 1, 0]])
        Traceback (most recent call last):
        ...
        ValueError: A must be generic, but the minor on the columns (0, 2) is zero
    """
    kind = kind_named(kind)
    delta = None if delta is None else positive_integer(delta, "delta")
    columns, basis, modularity = examined(integer_matrix(A), kind, delta)
    return from_columns(sorted(addable(columns, basis, delta or modularity, kind)), len(basis))


def largest_extension(
    A: Any, kind: str = "generic", delta: int | None = None, **options: Any
) -> Matrix:
    r"""
    Return a largest matrix that begins with the columns of `A`, is of the given kind, and has no
    maximal minor above `\Delta`.

    INPUT:

    - ``A`` -- an integer matrix of full row rank
    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``
    - ``delta`` -- (default: the modularity of ``A``) the bound on the maximal minors, which the
      result need not attain
    - ``options`` -- ``threads``, ``time_limit``, ``progress``, ``checkpoint`` and ``client``, as
      for :func:`~sage_gdelta.column_numbers.column_number`

    OUTPUT:

    An immutable matrix over `\ZZ`, verified exactly. If the time limit ends the search, this raises
    :class:`~sage_gdelta.results.IncompleteSearchError`, whose ``result.matrix`` is the largest
    extension found so far. The same time is allowed for examining `A` and listing its addable
    columns, before the search. If it ends before `A` is known to be valid, ``result`` is ``None``.

    ALGORITHM:

    The search begins at the :term:`node` whose chosen columns are those of `A`; see
    :doc:`/other_goals`. With a time limit, a first extension is built before the search, by adding
    short columns greedily.

    EXAMPLES:

    This matrix has no extension with `g(9, 3) = 12` columns::

        sage: from sage_gdelta import largest_extension, modularity
        sage: A = matrix([[1, 0, 1, 1], [0, 1, 2, 1], [0, 0, 9, 1]])
        sage: B = largest_extension(A)
        sage: B.ncols(), modularity(B), B[:, :4] == A
        (8, 9, True)
        sage: largest_extension(A, delta=11).ncols()
        12

    For ``"any"`` the result contains the zero column and the negative of each column::

        sage: largest_extension([[1, 0], [0, 1]], "any").ncols()
        7
    """
    kind = kind_named(kind)
    delta = None if delta is None else positive_integer(delta, "delta")
    return extend(integer_matrix(A), kind, delta, Options.without_proof(options))
