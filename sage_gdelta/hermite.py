r"""
Hermite normal forms of a given determinant

A Hermite form is upper triangular, with a positive diagonal and `0 \le a_{ij} < a_{jj}` above it.
Listing them is Step 1 of Algorithm 1 in the paper.
"""

from collections.abc import Iterator
from functools import cache
from itertools import batched, combinations_with_replacement, product
from math import gcd
from typing import Any

from ._base.arguments import one_of, positive_integer
from ._base.columns import Column, Columns
from ._base.hermite_counts import count_all_forms
from ._base.matrices import from_columns
from ._base.sage_imports import Integer, Matrix
from ._kernel.hermite_classes import count_hermite_classes, hermite_classes
from ._maths import primes

__all__ = ["count_hermite_forms", "hermite_forms"]

_REDUCTIONS = ("none", "operations", "classes")
_MAX_FORMS = 5 * 10**6
_MAX_ENTRIES = 10**8
_MAX_COUNT_BITS = 10**8


def hermite_forms(delta: Any, r: Any, reduction: str = "classes") -> list[Matrix]:
    r"""
    Return Hermite normal forms of size `r \times r` and determinant `\Delta`.

    INPUT:

    - ``delta``, ``r`` -- positive integers

    - ``reduction`` -- which forms to list:

      - ``"classes"`` (default) -- one for each :term:`Hermite class`, that is, up to unimodular row
        operations and permuting and negating columns. Each form is the least of its class in the
        following order, by which the list is also sorted. Forms are compared row by row, from the
        last row up. Of two rows, the one with the larger diagonal entry comes first, and ties are
        broken lexicographically.

      - ``"operations"`` -- those left by the paper's Operations 1 and 2, at least one for each
        class. They satisfy `a_{ii} \le \gcd(a_{i,i+1}, a_{i+1,i+1})`; a column `j` that follows
        a diagonal block has `a_{ij} \le a_{jj}/2` for `i < j`; and the last column is sorted if
        the diagonal is `(1, \ldots, 1, \Delta)`.

      - ``"none"`` -- all of them

    OUTPUT: a list of immutable upper triangular matrices over `\ZZ`, in a fixed order

    A ``ValueError`` is raised if there are more than `5 \cdot 10^6` forms, or more than `10^8`
    matrix entries in total.

    ALGORITHM:

    The classes are listed by orderly generation. If a form is the least of its class, so is the
    form given by its last rows. So the least forms are built one row at a time, and the other forms
    are never visited. See :doc:`/hermite_classes`.

    EXAMPLES::

        sage: from sage_gdelta import hermite_forms
        sage: hermite_forms(4, 2)
        [
        [1 0]  [1 1]  [1 2]  [2 0]
        [0 4], [0 4], [0 4], [0 2]
        ]
        sage: [len(hermite_forms(7, 3, how)) for how in ("none", "operations", "classes")]
        [57, 10, 7]

    TESTS::

        sage: hermite_forms(1000, 5, "none")
        Traceback (most recent call last):
        ...
        ValueError: delta = 1000 and r = 5 give more Hermite forms than the limit of 4000000
    """
    delta, r, reduction = _checked(delta, r, reduction)
    limit = min(_MAX_FORMS, _MAX_ENTRIES // r**2)
    if reduction == "classes":
        entries = hermite_classes(delta, r, limit=limit)
        return [from_columns(columns, r) for columns in batched(batched(entries, r), r)]
    # The first two tests spare us from factoring a huge delta.
    if (
        not limit
        or (r > 1 and delta > 2 * limit)
        or count_hermite_forms(delta, r, reduction) > limit
    ):
        raise ValueError(
            f"delta = {delta} and r = {r} give more Hermite forms than the limit of {limit}"
        )
    forms = _all_forms if reduction == "none" else _reduced_forms
    return [
        from_columns([column + (0,) * (r - len(column)) for column in form], r)
        for diagonal in _diagonals(delta, r, increasing=reduction == "operations")
        for form in forms(diagonal)
    ]


def count_hermite_forms(delta: Any, r: Any, reduction: str = "classes") -> Integer:
    r"""
    Return the number of forms that :func:`hermite_forms` lists, without storing them.

    INPUT:

    - ``delta``, ``r`` -- positive integers

    - ``reduction`` -- ``"none"``, ``"operations"`` or ``"classes"`` (default), for the paper's
      `H(\Delta, r)`, `H_{op}(\Delta, r)` and `H_\simeq(\Delta, r)`

    OUTPUT: an integer

    ALGORITHM:

    For `\Delta = \prod p^e`, Gruber's formula gives
    `H(\Delta, r) = \prod_p \prod_{j=1}^e (p^{j+r-1} - 1)/(p^j - 1)`, and `H_{op}` is a sum over
    the diagonals. The classes are generated one by one, up to a limit of `10^{10}`.

    EXAMPLES:

    The paper's table::

        sage: from sage_gdelta import count_hermite_forms
        sage: for reduction in ("none", "operations", "classes"):
        ....:     print([count_hermite_forms(delta, 4, reduction) for delta in range(12, 21)])
        [6200, 2380, 6000, 6240, 11811, 5220, 18150, 7240, 24180]
        [652, 84, 283, 204, 1267, 165, 1287, 220, 2523]
        [149, 37, 99, 89, 250, 64, 259, 80, 360]

    The formula needs only the prime factors::

        sage: count_hermite_forms(10^30, 20, "none").ndigits()
        571
    """
    delta, r, reduction = _checked(delta, r, reduction)
    if r == 1 or delta == 1:
        return Integer(1)
    if reduction == "classes":
        return Integer(count_hermite_classes(delta, r))
    if r * delta.bit_length() > _MAX_COUNT_BITS:
        raise ValueError(f"r times the bit length of delta exceeds the limit of {_MAX_COUNT_BITS}")
    if reduction == "operations":
        return _count_reduced(delta, r)
    return count_all_forms({Integer(p): e for p, e in primes.factors(delta).items()}, r)


def _checked(delta: Any, r: Any, reduction: Any) -> tuple[int, int, str]:
    return (
        positive_integer(delta, "delta"),
        positive_integer(r, "r"),
        one_of(reduction, "reduction", _REDUCTIONS),
    )


def _diagonals(delta: int, r: int, increasing: bool) -> list[tuple[int, ...]]:
    """Return the tuples of ``r`` positive integers with product ``delta``."""
    starts: list[tuple[tuple[int, ...], int]] = [((), delta)]
    for _ in range(r - 1):
        starts = [
            ((*start, d), rest // d)
            for start, rest in starts
            for d in primes.divisors(rest)
            if not increasing or max(start[-1:], default=1) <= d <= rest // d
        ]
    return [(*start, rest) for start, rest in starts]


def _all_forms(diagonal: tuple[int, ...]) -> Iterator[tuple[Column, ...]]:
    """Iterate over the forms with this diagonal, each column cut off below it."""
    return product(*(_columns(j, d, d) for j, d in enumerate(diagonal)))


def _columns(j: int, d: int, bound: int) -> Columns:
    """Return the columns with ``j`` entries below ``bound``, followed by ``d``."""
    return [(*above, d) for above in product(*[range(bound)] * j)]


def _reduced_forms(diagonal: tuple[int, ...]) -> list[tuple[Column, ...]]:
    """Like :func:`_all_forms`, but only those left by Operations 1 and 2."""
    forms: list[tuple[Column, ...]] = [((diagonal[0],),)]
    for j, d in enumerate(diagonal[1:], start=1):
        if j == len(diagonal) - 1 and diagonal[j - 1] == 1:
            sorted_entries = combinations_with_replacement(range(d // 2 + 1), j)
            return [(*forms[0], (*above, d)) for above in sorted_entries]
        # The first form is the diagonal one.
        forms = [
            (*form, column)
            for bound, group in ((d // 2 + 1, forms[:1]), (d, forms[1:]))
            for form in group
            for column in _columns(j, d, bound)
            if gcd(column[j - 1], d) >= diagonal[j - 1]
        ]
    return forms


def _count_reduced(delta: int, r: int) -> Integer:
    divisors = cache(primes.divisors)

    @cache
    def totient(n: int) -> int:
        for p in primes.factors(n):
            n -= n // p
        return n

    @cache
    def completions(j: int, rest: int, previous: int, after_diagonal: bool) -> Integer:
        """Count the choices of columns ``j`` and up, whose diagonal has product ``rest``."""
        if j == r - 1 and previous == 1:
            return Integer(rest // 2 + j).binomial(j)
        if j == r:
            return Integer(1)
        count = Integer(0)
        for d in [rest] if j == r - 1 else divisors(rest):
            if d < max(previous, 2) or d ** (r - j) > rest:
                continue
            # Exactly totient(d / g) residues have gcd g with d, symmetrically about d / 2.
            residues = [totient(d // g) for g in divisors(d) if g >= previous]
            if j == 0:
                columns = Integer(1)
            elif after_diagonal:
                columns = Integer(d // 2 + 1) ** (j - 1) * sum((n + 1) // 2 for n in residues)
            else:
                columns = Integer(d) ** (j - 1) * sum(residues)
            count += completions(j + 1, rest // d, d, after_diagonal)
            count += (columns - 1) * completions(j + 1, rest // d, d, False)
        return count

    leading_ones = range(max(0, r - delta.bit_length()), r)
    return sum((completions(j, delta, 1, True) for j in leading_ones), Integer(0))
