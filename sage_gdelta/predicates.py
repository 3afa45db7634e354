r"""
Modularity, genericity and related properties

A matrix may have any shape and rank, and rational entries. Every answer is exact. A matrix of
rank 0 has one minor of that size, the empty one, which is 1.

With ``certificate=True`` a predicate returns ``(True, None)`` or ``(False, (rows, columns))``,
where ``A[rows, columns]`` is a submatrix that shows why the property fails. Indices start at 0.

The predicates stop at the first offending minor. Those that test a bound on the minors use the
search of :doc:`/largest_minor`. Those that test genericity compute every minor, which takes a few
nanoseconds each, or about a microsecond if the minors exceed 63 bits. An `r \times n` matrix has
`\binom{n}{r}` minors of size `r`, and `\binom{n + r}{r}` of all sizes.
"""

from typing import Any

from ._adapters.matrices import perhaps_sparse_matrix, rational_matrix
from ._base.arguments import positive_integer
from ._base.interrupts import with_result
from ._base.prompt_help import keyword_help
from ._base.sage_imports import ZZ
from ._base.user_warnings import warn_if_tall
from ._maths.elimination import divided
from ._maths.largest_minor import Found, Goal, largest_of_any_size, largest_of_rank_size
from ._maths.minors import Minor, extreme_minor, extreme_rank_minor
from ._maths.simplicity import zero_or_parallel_columns
from ._minor_range import MinorRange
from ._search.options import checked_progress, checked_time_limit

__all__ = [
    "is_delta_bound",
    "is_delta_modular",
    "is_delta_submodular",
    "is_generic",
    "is_simple",
    "is_totally_delta_modular",
    "is_totally_delta_submodular",
    "is_totally_generic",
    "largest_minor",
    "modularity",
    "total_modularity",
]

type _Submatrix = tuple[tuple[int, ...], tuple[int, ...]]
type _Answer = bool | tuple[bool, _Submatrix | None]


def modularity(A: Any) -> Any:
    r"""
    Return the largest absolute value of a minor of size `\operatorname{rank}(A)`.

    INPUT:

    - ``A`` -- an integer or rational matrix

    OUTPUT: an integer, or a rational number if the value is not integral

    This can take very long for a large matrix. :func:`largest_minor` accepts a time limit, and also
    returns the rows and columns of the minor.

    EXAMPLES::

        sage: from sage_gdelta import modularity
        sage: modularity(matrix([[1, 0, 1, 1], [0, 1, 2, -3]]))
        5
        sage: modularity([[1, 2], [3, 6]])  # of rank 1
        6
        sage: modularity([[1/2, 0], [0, 1/3]])
        1/6
        sage: modularity(zero_matrix(2, 3))
        1
    """
    return largest_minor(A).value


def total_modularity(A: Any) -> Any:
    r"""
    Return the largest absolute value of a minor of any size.

    This is the largest subdeterminant, which integer programmers often call `\Delta`. The empty
    minor counts, so it is at least 1. It is the :func:`modularity` of `(A \; I)`.

    INPUT:

    - ``A`` -- an integer or rational matrix

    OUTPUT: an integer, or a rational number if the value is not integral

    ``largest_minor(A, total=True)`` accepts a time limit, and also returns the rows and columns of
    the minor.

    EXAMPLES::

        sage: from sage_gdelta import modularity, total_modularity
        sage: A = matrix([[1, 3], [0, 2]])
        sage: total_modularity(A), modularity(A)
        (3, 2)
        sage: total_modularity(graphs.CycleGraph(51).incidence_matrix())
        2
    """
    return largest_minor(A, total=True).value


@keyword_help
def largest_minor(
    A: Any, *, total: bool = False, time_limit: float | None = None, progress: bool | None = None
) -> MinorRange:
    r"""
    Return the :func:`modularity` of `A`, or a proven range for it, with a minor that attains the
    lower end.

    INPUT:

    - ``A`` -- an integer or rational matrix
    - ``total`` -- boolean (default: ``False``); whether minors of all sizes count, as in
      :func:`total_modularity`
    - ``time_limit`` -- seconds (default: ``None``); return a range after this time
    - ``progress`` -- whether to show a progress bar. By default one appears after two seconds, in a
      terminal or a notebook.

    OUTPUT: an immutable object that compares and converts like its value, if it is exact. It has
    the attributes

    - ``lower``, ``upper`` -- the ends of the range
    - ``is_exact`` -- whether they are equal
    - ``value`` -- the modularity; raises :class:`~sage_gdelta.results.IncompleteSearchError` if
      only a range is known
    - ``rows``, ``columns`` -- tuples of indices; ``A[rows, columns]`` has the determinant
      `\pm` ``lower``. If time ran out before the first minor, both are empty, and ``lower`` is 1,
      or 0 for a matrix over `\QQ`.

    ALGORITHM:

    Branch and bound with Hadamard's inequality, and a separate bound for matrices that are nearly
    totally unimodular. See :doc:`/largest_minor`.

    EXAMPLES:

    This matrix has `7 \cdot 10^{10}` maximal minors::

        sage: from sage_gdelta import largest_minor
        sage: A = matrix(10, 60, lambda i, j: ZZ(i + 2)^(j + 1) % 101 % 7 - 3)
        sage: L = largest_minor(A); L
        modularity = 78895464
        sage: abs(A[L.rows, L.columns].det()) == L.value
        True

    A grid with one diagonal has an odd cycle, but no two disjoint ones::

        sage: G = graphs.Grid2dGraph(6, 6)
        sage: G.add_edge((2, 2), (3, 3))
        sage: A = G.incidence_matrix()
        sage: L = largest_minor(A, total=True); L
        total modularity = 2
        sage: abs(A[L.rows, L.columns].det())
        2

    For this matrix the exact value is out of reach::

        sage: A = random_matrix(ZZ, 40, 120, x=-3, y=4)
        sage: L = largest_minor(A, time_limit=0.5)
        sage: L.is_exact, abs(A[L.rows, L.columns].det()) == L.lower < L.upper
        (False, True)
    """
    seconds, bar = checked_time_limit(time_limit), checked_progress(progress)
    if total not in (True, False):
        raise TypeError(f"total must be True or False, not {total!r}")
    reached: list[Found] = []
    goal = Goal(seconds=seconds, progress=bar, on_interrupt=reached.append)
    search = largest_of_any_size if total else largest_of_rank_size
    try:
        return _as_range(search(perhaps_sparse_matrix(A), goal), total)
    except KeyboardInterrupt as interrupt:
        if not reached:
            raise
        result = _as_range(reached[0], total)
        raise with_result(interrupt, result, "result.rows and .columns") from None


def _as_range(found: Found, total: bool) -> MinorRange:
    (rows, columns, lower), upper, obstacle = found
    ends = _whole_if_possible(lower), _whole_if_possible(upper)
    return MinorRange(*ends, rows, columns, obstacle, bool(total))


@keyword_help
def is_delta_modular(A: Any, delta: Any, *, certificate: bool = False) -> _Answer:
    r"""
    Return whether the largest absolute minor of size `\operatorname{rank}(A)` equals `\Delta`.

    INPUT:

    - ``A`` -- an integer or rational matrix
    - ``delta`` -- a positive integer
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, (rows, columns))``. The submatrix gives a minor above `\Delta` or, if all
      are below `\Delta`, a largest one.

    EXAMPLES::

        sage: from sage_gdelta import is_delta_modular
        sage: A = matrix([[1, 0, 1, 1], [0, 1, 2, -3]])
        sage: is_delta_modular(A, 5)
        True
        sage: is_delta_modular(A, 6, certificate=True)
        (False, ((0, 1), (2, 3)))
        sage: A[(0, 1), (2, 3)].det()
        -5
    """
    A, delta = perhaps_sparse_matrix(A), positive_integer(delta, "delta")
    minor = largest_of_rank_size(A, _exactly(delta, certificate)).minor
    return _answer(minor.size == delta, minor, certificate)


@keyword_help
def is_delta_submodular(A: Any, delta: Any, *, certificate: bool = False) -> _Answer:
    r"""
    Return whether no minor of size `\operatorname{rank}(A)` exceeds `\Delta` in absolute value.

    INPUT:

    - ``A`` -- an integer or rational matrix
    - ``delta`` -- a positive integer
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, (rows, columns))``, with a minor above `\Delta`

    EXAMPLES::

        sage: from sage_gdelta import is_delta_submodular
        sage: A = matrix([[1, 0, 1, 1], [0, 1, 2, -3]])
        sage: is_delta_submodular(A, 6)
        True
        sage: is_delta_submodular(A, 4, certificate=True)
        (False, ((0, 1), (2, 3)))
    """
    A, delta = perhaps_sparse_matrix(A), positive_integer(delta, "delta")
    minor = largest_of_rank_size(A, _at_most(delta)).minor
    return _answer(minor.size <= delta, minor, certificate)


@keyword_help
def is_totally_delta_modular(A: Any, delta: Any, *, certificate: bool = False) -> _Answer:
    r"""
    Return whether `A` is `\Delta`-modular and no minor of any size exceeds `\Delta`.

    So `\Delta` has to be attained by a minor of size `\operatorname{rank}(A)`.

    INPUT:

    - ``A`` -- an integer or rational matrix
    - ``delta`` -- a positive integer
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, (rows, columns))``. The submatrix gives a minor above `\Delta` or, if there is
      none, a largest one of size `\operatorname{rank}(A)`, which is below `\Delta`.

    EXAMPLES::

        sage: from sage_gdelta import is_totally_delta_modular
        sage: is_totally_delta_modular([[1, 1], [-1, 1]], 2)
        True
        sage: is_totally_delta_modular([[1, 3], [0, 2]], 2, certificate=True)
        (False, ((0,), (1,)))
        sage: is_totally_delta_modular([[1, 3], [0, 2]], 3, certificate=True)
        (False, ((0, 1), (0, 1)))
    """
    A, delta = perhaps_sparse_matrix(A), positive_integer(delta, "delta")
    minor = largest_of_any_size(A, _at_most(delta)).minor
    if minor.size <= delta:
        minor = largest_of_rank_size(A, _exactly(delta, certificate)).minor
    return _answer(minor.size == delta, minor, certificate)


@keyword_help
def is_totally_delta_submodular(A: Any, delta: Any, *, certificate: bool = False) -> _Answer:
    r"""
    Return whether no minor of any size exceeds `\Delta` in absolute value.

    For an integer matrix and `\Delta = 1` this is total unimodularity.

    INPUT:

    - ``A`` -- an integer or rational matrix
    - ``delta`` -- a positive integer
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, (rows, columns))``, with a minor above `\Delta`

    EXAMPLES::

        sage: from sage_gdelta import is_totally_delta_submodular
        sage: triangle = matrix([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
        sage: is_totally_delta_submodular(triangle, 2)
        True
        sage: is_totally_delta_submodular(triangle, 1, certificate=True)
        (False, ((0, 1, 2), (0, 1, 2)))
    """
    A, delta = perhaps_sparse_matrix(A), positive_integer(delta, "delta")
    minor = largest_of_any_size(A, _at_most(delta)).minor
    return _answer(minor.size <= delta, minor, certificate)


@keyword_help
def is_delta_bound(A: Any, delta: Any, *, certificate: bool = False) -> _Answer:
    r"""
    Return whether, for every `m`, no minor of size `m` exceeds `\Delta^m` in absolute value.

    INPUT:

    - ``A`` -- an integer or rational matrix
    - ``delta`` -- a positive integer
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, (rows, columns))``, with a minor of size `m` above `\Delta^m`

    EXAMPLES::

        sage: from sage_gdelta import is_delta_bound
        sage: is_delta_bound([[3, 1], [0, 3]], 3)
        True
        sage: is_delta_bound([[3, 1], [-1, 3]], 3, certificate=True)
        (False, ((0, 1), (0, 1)))
    """
    A, delta = perhaps_sparse_matrix(A), positive_integer(delta, "delta")
    minor = largest_of_any_size(divided(A, delta), _at_most(1)).minor
    return _answer(minor.size <= 1, minor, certificate)


@keyword_help
def is_generic(A: Any, *, certificate: bool = False) -> _Answer:
    r"""
    Return whether no minor of size `\operatorname{rank}(A)` vanishes.

    INPUT:

    - ``A`` -- an integer or rational matrix
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, (rows, columns))``, with a vanishing minor

    EXAMPLES::

        sage: from sage_gdelta import is_generic
        sage: is_generic([[1, 0, 1, 1], [0, 1, 2, -3]])
        True
        sage: is_generic([[1, 0, 1, 2], [0, 1, 2, 4]], certificate=True)
        (False, ((0, 1), (2, 3)))
    """
    minor = extreme_rank_minor(rational_matrix(A), forbid_zero=True)
    return _answer(minor.size != 0, minor, certificate)


@keyword_help
def is_totally_generic(A: Any, *, certificate: bool = False) -> _Answer:
    r"""
    Return whether no minor of any size vanishes.

    Such a matrix has full rank.

    INPUT:

    - ``A`` -- an integer or rational matrix
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, (rows, columns))``, with a vanishing minor

    EXAMPLES::

        sage: from sage_gdelta import is_totally_generic
        sage: is_totally_generic([[1, 1, 1], [1, 2, 3]])
        True
        sage: is_totally_generic([[1, 1, 1], [1, 0, 3]], certificate=True)
        (False, ((1,), (1,)))
    """
    A = rational_matrix(A)
    minor = extreme_minor((A * A.denominator()).change_ring(ZZ), forbid_zero=True)
    return _answer(minor.size != 0, minor, certificate)


@keyword_help
def is_simple(A: Any, *, certificate: bool = False) -> _Answer:
    r"""
    Return whether no column is zero and no two columns are parallel.

    INPUT:

    - ``A`` -- an integer or rational matrix
    - ``certificate`` -- boolean (default: ``False``); whether to return ``(True, None)`` or
      ``(False, (rows, columns))``, with all rows, and one zero column or two parallel ones

    EXAMPLES::

        sage: from sage_gdelta import is_simple
        sage: is_simple([[1, 0, 1], [0, 1, 1], [0, 0, 0]])
        True
        sage: is_simple([[1, 0, -2], [2, 1, -4]], certificate=True)
        (False, ((0, 1), (0, 2)))
    """
    A = rational_matrix(A)
    warn_if_tall(A.dimensions())
    columns = zero_or_parallel_columns(A)
    return _answer(not columns, Minor(tuple(range(A.nrows())), columns, 0), certificate)


def _at_most(delta: int) -> Goal:
    return Goal(bound=delta, floor=delta)


def _exactly(delta: int, certificate: bool) -> Goal:
    # Below delta, only a certificate needs the largest minor.
    return Goal(bound=delta, floor=0 if certificate else delta - 1)


def _whole_if_possible(number: Any) -> Any:
    return ZZ(number) if number.denominator() == 1 else number


def _answer(holds: bool, minor: Minor, certificate: bool) -> _Answer:
    if not certificate:
        return holds
    return (True, None) if holds else (False, (minor.rows, minor.columns))
