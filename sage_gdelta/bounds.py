r"""
Bounds on the column numbers

Each function evaluates one bound exactly, rounded down to a Sage ``Integer``, and raises a
``ValueError`` for parameters for which the bound is not proven. :func:`lower` and :func:`upper`
return the best bounds, and :func:`summary` shows them all. No function here runs a search or looks
up a computed value. For a narrower :term:`range`, which also uses the stored values, call
:func:`tables.best_known <sage_gdelta.tables.best_known>`.

Throughout, `p` is the smallest prime above `\Delta`. Numbered statements refer to the paper of
Kriepke, Kyureghyan and Schymura (arXiv:2309.03772), which also gives the sources of cited bounds.

EXAMPLES::

    sage: from sage_gdelta import bounds
    sage: bounds.lower(13, 2), bounds.upper(13, 2)
    (16, 18)
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import comb
from typing import NamedTuple

from ._base.arguments import integer, parameters, positive_integer, symbol
from ._base.prompt_help import keyword_help
from ._base.reasons import Citation, Reason
from ._base.sage_imports import Integer
from ._base.signs import folded_size
from ._bound_summary import Bound, BoundSummary
from ._maths import families
from ._maths.hyperplane_bound import (
    carried_bound,
    carried_citation,
    hyperplane_bound,
    hyperplane_citation,
    hyperplane_reason,
    rank_two_bound,
    rank_two_reason,
)
from ._maths.primes import next_prime

__all__ = [
    "g_large_rank",
    "g_upper_ball",
    "g_upper_bertrand",
    "g_upper_candidates",
    "g_upper_elementary",
    "g_upper_hyperplanes",
    "g_upper_quadratic",
    "g_upper_slices",
    "g_upper_sublinear",
    "gv_upper_slices",
    "h_lower",
    "h_lower_is_tight",
    "h_upper_linear",
    "h_upper_quadratic",
    "lower",
    "s_upper_asymptotic",
    "summary",
    "upper",
    "w_upper",
    "wv_upper",
]

_MAX_BITS = 2**22
_MAX_SLICES = 10**7
_LEE_ET_AL = "Lee, Paat, Stallknecht and Xu"


def __dir__() -> list[str]:
    return __all__


def lower(delta: int, r: int, kind: str = "generic") -> Integer:
    r"""
    Return the best lower bound on `g`, `s` or `h` from theory alone.

    :func:`tables.best_known <sage_gdelta.tables.best_known>` also uses the stored values.

    INPUT:

    - ``delta``, ``r`` -- positive integers
    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``; or ``"g"``, ``"s"`` or ``"h"``

    OUTPUT: the number of columns of :func:`constructions.best <sage_gdelta.constructions.best>`

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: [bounds.lower(5, 3, kind) for kind in ("generic", "simple", "any")]
        [5, 15, 37]
        sage: bounds.lower(10^12, 3), bounds.lower(10^12, 1000)
        (288662, 1004)
    """
    return Integer(families.best_recipe(*parameters(delta, r, kind)).size)


def upper(delta: int, r: int, kind: str = "generic") -> Integer:
    r"""
    Return the best upper bound on `g`, `s` or `h` from theory alone.

    :func:`tables.best_known <sage_gdelta.tables.best_known>` also uses the stored values.

    INPUT:

    - ``delta``, ``r`` -- positive integers
    - ``kind`` -- ``"generic"`` (default), ``"simple"`` or ``"any"``; or ``"g"``, ``"s"`` or ``"h"``

    OUTPUT: the least upper bound in :func:`summary`. For `g` this includes `\Delta + 6` in rank 2,
    and the bounds that follow from lower ranks by duality and contraction; see
    :doc:`/hyperplane_bound`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: [bounds.upper(5, 3, kind) for kind in ("generic", "simple", "any")]
        [8, 67, 135]
        sage: bounds.upper(10^12, 2), bounds.upper(10^12, 3)
        (1000000000006, 12727920)
        sage: bounds.upper(10^12, 1000)
        1013
    """
    return _upper_with_reason(*parameters(delta, r, kind))[0]


def _upper_with_reason(delta: int, r: int, kind: str) -> tuple[Integer, str]:
    """Return :func:`upper` and a sentence that says why it holds, for checked arguments."""
    if r == 1 and kind == "simple":
        return Integer(1), "In rank 1 any two columns are parallel."
    if r == 1:
        size, which = (2 * delta + 1, "") if kind == "any" else (2 * delta, "non-zero ")
        return Integer(size), f"In rank 1 the columns are {which}integers from {-delta} to {delta}."
    value, reason, _ = _least_bound(delta, r, kind)
    if kind != "simple":
        return value, reason
    if r == 2:
        return value, f"In rank 2 a simple matrix is generic. {reason}"
    return _s_from_h(value), f"Adding zero and the negated columns shows 2s + 1 <= h. {reason}"


def _citation(delta: int, r: int, kind: str) -> Citation:
    """Return the theorem behind :func:`upper` as a proof file names it, for r >= 2."""
    citation = _least_bound(delta, r, kind)[2].citation
    assert citation is not None
    return citation()


def summary(delta: int, r: int, kind: str = "generic") -> BoundSummary:
    r"""
    Return a table of the bounds that apply, each with its source and the function that computes it.

    The stored values are not among them: :func:`tables.best_known <sage_gdelta.tables.best_known>`
    adds those, and often gives a much narrower range.

    INPUT: as for :func:`lower`

    OUTPUT: a table that prints as text, with ``latex`` and in Jupyter. It has the attributes
    ``lower`` and ``upper``, and iterates over named tuples ``(relation, value, function, source)``.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.summary(13, 2)
        16 <= g(13, 2) <= 18
          >=  15  constructions.delta_plus_two    (3.1)
          >=  16  constructions.delta_plus_three  (3.2)
          <=  18  bounds.g_upper_ball             Theorem 1.3
          <=  18  bounds.g_upper_elementary       after Theorem 2.1
          <=  19  bounds.upper                    Balla et al.
          <=  26  bounds.g_upper_bertrand         Theorem 1.3
          <=  28  bounds.g_upper_candidates       Remark 4.9
          <= 102  bounds.g_upper_hyperplanes      counting hyperplanes
          <= 171  bounds.g_upper_quadratic        Paat, Schloeter and Weismantel
    """
    delta, r, kind = parameters(delta, r, kind)
    rows = [
        Bound(">=", Integer(recipe.size), f"constructions.{recipe.name}", recipe.source)
        for recipe in families.recipes(delta, r, kind)
    ]
    if r == 1:
        rows.append(Bound("=", upper(delta, r, kind), "bounds.upper", "the definition"))
    else:
        for theorem in _theorems(delta, r, kind):
            try:
                value = Integer(theorem.bound(delta, r))
            except ValueError:
                continue
            relation, source = theorem.relation, theorem.source
            if kind == "simple" and r > 2:
                relation, value = "<=", _s_from_h(value)
                source += "; s is at most (h - 1)/2"
            rows.append(Bound(relation, value, f"bounds.{theorem.function_name()}", source))
    return BoundSummary(symbol(delta, r, kind), rows)


class _Theorem(NamedTuple):
    bound: Callable[[int, int], int]  # raises ValueError where it is not proven
    source: str
    # The proof of a result, given the bound. None if a theorem with one is always as good.
    reason: Callable[[Integer], str] | None = None
    citation: Callable[[], Citation] | None = None  # goes with a reason
    relation: str = "<="
    at_least: int = 0  # The bound is no less, which can spare us a slow evaluation.

    def function_name(self) -> str:
        return self.bound.__name__ if self.bound.__name__ in __all__ else "upper"


def _theorems(delta: int, r: int, kind: str) -> list[_Theorem]:
    """List the upper bounds for r >= 2. For s they bound g in rank 2, and h above."""

    def ball(value: Integer) -> str:
        p = next_prime(delta)
        return (
            f"Modulo {p} a generic {delta}-modular matrix generates an MDS code, so by Ball's "
            f"theorem it has at most max({r}, {p}) + 1 = {value} columns."
        )

    def cite(reason: Reason) -> Callable[[], Citation]:
        return partial(Citation, reason, r)

    def on_h(
        bound: Callable[[int, int], Integer], authors: str, formula: str, reason: Reason
    ) -> _Theorem:
        sentence = f"{authors} prove {formula}, which is {{}} here."
        return _Theorem(bound, authors, sentence.format, cite(reason))

    if kind == "generic" or (kind, r) == ("simple", 2):
        # Since p <= 2 delta, Ball's bound is as good as the other linear ones. The bound by
        # hyperplanes is always below the sublinear one.
        return [
            _Theorem(g_large_rank, "Theorem 1.3", relation="="),
            _Theorem(g_upper_ball, "Theorem 1.3", ball, cite(Reason.BALL), at_least=delta + 2),
            _Theorem(g_upper_elementary, "after Theorem 2.1"),
            _Theorem(g_upper_bertrand, "Theorem 1.3"),
            _Theorem(g_upper_sublinear, "Theorem 1.4"),
            _Theorem(g_upper_quadratic, "Paat, Schloeter and Weismantel"),
            _Theorem(g_upper_candidates, "Remark 4.9"),
            _Theorem(
                rank_two_bound,
                "Balla et al.",
                lambda _: rank_two_reason(delta),
                cite(Reason.RANK_TWO),
            ),
            _Theorem(
                g_upper_hyperplanes,
                "counting hyperplanes",
                lambda _: hyperplane_reason(delta, r),
                partial(hyperplane_citation, delta, r),
                at_least=r * (r - 1) // 3,
            ),
            _Theorem(
                lambda delta, r: carried_bound(delta, r)[0],
                "from a lower rank",
                lambda _: carried_bound(delta, r)[1],
                partial(carried_citation, delta, r),
            ),
        ]
    exact = on_h(
        h_lower,
        _LEE_ET_AL,
        "h = r^2 + r + 1 + 2r(delta - 1) if delta <= 2 or r <= 2",
        Reason.H_EXACT,
    )
    linear = on_h(h_upper_linear, "Averkov and Schymura", "h <= 3^r delta", Reason.H_LINEAR)
    return [
        *([exact._replace(relation="=")] if h_lower_is_tight(delta, r) else []),
        on_h(h_upper_quadratic, _LEE_ET_AL, "h <= (r^2 + r) delta^2 + 1", Reason.H_QUADRATIC),
        linear._replace(at_least=2 ** min(r, 1000)),
    ]


def _least_bound(delta: int, r: int, kind: str) -> tuple[Integer, str, _Theorem]:
    """Return the least bound, its reason and theorem. Of equal bounds, the first is quoted."""
    theorems = _theorems(delta, r, kind)
    found: list[tuple[Integer, int, Callable[[Integer], str]]] = []
    for place, theorem in sorted(enumerate(theorems), key=lambda item: item[1].at_least):
        if theorem.reason and all(theorem.at_least <= value for value, *_ in found):
            with suppress(ValueError):
                found.append((Integer(theorem.bound(delta, r)), place, theorem.reason))
    value, place, reason = min(found)
    return value, reason(value), theorems[place]


def _s_from_h(h: Integer) -> Integer:
    return folded_size(h, "any")


def g_upper_ball(delta: int, r: int) -> Integer:
    r"""
    Return the bound `g(\Delta, r) \leq \max(r, p) + 1` of Theorem 1.3, for `r \geq 2`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.g_upper_ball(7, 2), bounds.g_upper_ball(7, 20)
        (12, 21)
    """
    delta, r = _checked(delta, r, minimum_rank=2)
    return Integer(max(r, next_prime(delta)) + 1)


def g_upper_elementary(delta: int, r: int) -> Integer:
    r"""
    Return the bound `g(\Delta, r) \leq r + p - 1`, for `r \geq 2`, which does not rely on Ball's
    theorem.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.g_upper_elementary(7, 4)
        14
    """
    delta, r = _checked(delta, r, minimum_rank=2)
    return Integer(r + next_prime(delta) - 1)


def g_upper_bertrand(delta: int, r: int) -> Integer:
    r"""
    Return the bound `g(\Delta, r) \leq 2\Delta` of Theorem 1.3, for `2 \leq r \leq 2\Delta - 1`.

    The paper states it for all `r, \Delta \geq 2`, but `g(2, 4) = 5`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.g_upper_bertrand(2, 3)
        4
        sage: bounds.g_upper_bertrand(2, 4)
        Traceback (most recent call last):
        ...
        ValueError: the bound 2 delta needs r <= 2 delta - 1 = 3, but r = 4
    """
    delta, r = _checked(delta, r, minimum_rank=2)
    if r > 2 * delta - 1:
        raise ValueError(f"the bound 2 delta needs r <= 2 delta - 1 = {2 * delta - 1}, but r = {r}")
    return Integer(2 * delta)


def g_large_rank(delta: int, r: int) -> Integer:
    r"""
    Return the value `g(\Delta, r) = r + 1` of Theorem 1.3, for `r \geq \max(2, 2\Delta - 1)`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.g_large_rank(5, 9)
        10
    """
    delta, r = _checked(delta, r, minimum_rank=2)
    if r < 2 * delta - 1:
        raise ValueError(f"the value r + 1 needs r >= 2 delta - 1 = {2 * delta - 1}, but r = {r}")
    return Integer(r + 1)


def g_upper_sublinear(delta: int, r: int) -> Integer:
    r"""
    Return the bound `g(\Delta, r) \leq 130 r^3 \Delta^{2/r}` of Theorem 1.4, for `r \geq 3`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.g_upper_sublinear(10^30, 3)
        351000000000000000000000
        sage: bounds.g_upper_sublinear(10^30 - 1, 3)
        350999999999999999999999
    """
    delta, r = _checked(delta, r, minimum_rank=3)
    return _floor_of_multiple_of_root(130 * r**3, delta**2, r)


def g_upper_hyperplanes(delta: int, r: int) -> Integer:
    r"""
    Return the bound `g(\Delta, r) \leq (r - 1) L (N - 1) / (N - L)` at the best `L`, for
    `r \geq 2`.

    Here `N = \lceil L^r / (r! \, \Delta) \rceil` must exceed `L`. The bound grows like
    `\Delta^{1/(r-1)}`, as does the best construction. See :doc:`/hyperplane_bound` for the proof.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.g_upper_hyperplanes(10^6, 3), bounds.g_upper_ball(10^6, 3)
        (12726, 1000004)
        sage: [bounds.g_upper_hyperplanes(1000, r) for r in (3, 4, 5)]
        [401, 182, 138]
    """
    delta, r = _checked(delta, r, minimum_rank=2)
    _check_power(r, r)
    return Integer(hyperplane_bound(delta, r)[0])


def g_upper_quadratic(delta: int, r: int) -> Integer:
    r"""
    Return the bound `g(\Delta, r) \leq r + \Delta^2` of Paat, Schlöter and Weismantel, for
    `r \geq 2`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.g_upper_quadratic(7, 3)
        52
    """
    delta, r = _checked(delta, r, minimum_rank=2)
    return Integer(r + delta**2)


def g_upper_candidates(delta: int, r: int) -> Integer:
    r"""
    Return the bound `g(\Delta, r) \leq r + 2^{r-1} \Delta` of Remark 4.9, for `r \geq 2`, which
    counts the candidate columns of Algorithm 1.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.g_upper_candidates(7, 3)
        31
    """
    delta, r = _checked(delta, r, minimum_rank=2)
    return r + _power(2, r - 1) * delta


def h_lower(delta: int, r: int) -> Integer:
    r"""
    Return the bound `h(\Delta, r) \geq r^2 + r + 1 + 2r(\Delta - 1)` of (1.3), due to Lee, Paat,
    Stallknecht and Xu.

    In rank 3 it is `6\Delta + 7`, where the paper prints `6\Delta + 9`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: [bounds.h_lower(delta, 3) for delta in range(1, 6)]
        [13, 19, 25, 31, 37]
    """
    return Integer(families.clique_extension(*parameters(delta, r, "any")).size)


def h_lower_is_tight(delta: int, r: int) -> bool:
    r"""
    Return whether a theorem says that :func:`h_lower` equals `h(\Delta, r)`.

    Lee, Paat, Stallknecht and Xu prove this if `\Delta \leq 2` or `r \leq 2`. Otherwise the bound
    may be tight, as for `h(3, 3) = 25`, or not, as for `h(4, 3) = 33`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.h_lower_is_tight(2, 100), bounds.h_lower_is_tight(4, 3)
        (True, False)
    """
    return bool(min(_checked(delta, r)) <= 2)


def h_upper_quadratic(delta: int, r: int) -> Integer:
    r"""
    Return the bound `h(\Delta, r) \leq (r^2 + r) \Delta^2 + 1` of Lee, Paat, Stallknecht and Xu.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.h_upper_quadratic(4, 3)
        193
    """
    delta, r = _checked(delta, r)
    return Integer((r**2 + r) * delta**2 + 1)


def h_upper_linear(delta: int, r: int) -> Integer:
    r"""
    Return the bound `h(\Delta, r) \leq 3^r \Delta` of Averkov and Schymura, cited in Remark 4.9.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.h_upper_linear(4, 3)
        108
    """
    delta, r = _checked(delta, r)
    return _power(3, r) * delta


def s_upper_asymptotic(delta: int, r: int) -> Integer:
    r"""
    Return `\binom{r+1}{2} + 80 \Delta^7 r`, which bounds `s(\Delta, r)` for all large `r`.

    .. WARNING::

        Paat, Stallknecht, Walsh and Xu prove this for `r` "sufficiently large". So the value
        proves nothing about a given `r`, and :func:`upper` and :func:`summary` never use it.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.s_upper_asymptotic(2, 1000)
        10740500
    """
    delta, r = _checked(delta, r)
    return Integer(comb(r + 1, 2) + 80 * delta**7 * r)


def w_upper(delta: int, r: int) -> Integer:
    r"""
    Return the bound `w(\Delta, r) \leq 3r \Delta^{1/r}` of Lemma 2.3 on the lattice width of the
    columns of a `\Delta`-modular matrix of rank `r`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.w_upper(1000, 3), bounds.w_upper(999, 3)
        (90, 89)
    """
    delta, r = _checked(delta, r)
    return _floor_of_multiple_of_root(3 * r, delta, r)


def wv_upper(delta: int, r: int) -> Integer:
    r"""
    Return the bound `wv(\Delta, r) \leq 6r \Delta^{1/r}` of Lemma 2.3 on the lattice width of a set
    in `\ZZ^r` with simplex volume at most `\Delta`.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.wv_upper(1000, 3)
        180
    """
    delta, r = _checked(delta, r)
    return _floor_of_multiple_of_root(6 * r, delta, r)


@keyword_help
def gv_upper_slices(delta: int, r: int, *, width: int | None = None) -> Integer:
    r"""
    Return the bound `gv(\Delta, r) \leq (wv(\Delta, r) + 1) \, r` of Lemma 2.2 (ii).

    For the definitions, see :func:`.geometry.gv` and :func:`.geometry.wv`.

    INPUT:

    - ``delta``, ``r`` -- positive integers
    - ``width`` -- (default: :func:`wv_upper`) the number to use for `wv(\Delta, r)`. If it is the
      lattice width of a particular set, the result bounds the size of that set.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.gv_upper_slices(4, 2), bounds.gv_upper_slices(4, 2, width=2)
        (50, 6)
    """
    delta, r = _checked(delta, r)
    width = wv_upper(delta, r) if width is None else integer(width, "width", minimum=0)
    return Integer((width + 1) * r)


@keyword_help
def g_upper_slices(
    delta: int,
    r: int,
    *,
    width: int | None = None,
    gv: Callable[[int, int], int] | None = None,
) -> Integer:
    r"""
    Return the bound of Lemma 2.2 (i), for `r \geq 2`:

    .. MATH::

        g(\Delta, r) \leq \sup_{a} \sum_{\ell = a}^{a + w(\Delta, r)}
        gv(\Delta / \max(1, |\ell|), r - 1).

    INPUT:

    - ``delta``, ``r`` -- integers
    - ``width`` -- (default: :func:`w_upper`) the number to use for `w(\Delta, r)`. If it is the
      lattice width of the columns of a particular matrix, the result bounds their number.
    - ``gv`` -- a function of ``(delta, r)`` that bounds `gv` from above, such as
      :func:`geometry.gv <sage_gdelta.geometry.gv>`. The default is `\Delta + 1` in dimension 1, and
      :func:`gv_upper_slices` in higher dimensions.

    EXAMPLES::

        sage: from sage_gdelta import bounds
        sage: bounds.g_upper_slices(4, 2, width=3)
        18
        sage: bounds.g_upper_slices(10^12, 3) < bounds.g_upper_sublinear(10^12, 3)
        True
    """
    delta, r = _checked(delta, r, minimum_rank=2)
    width = int(w_upper(delta, r)) if width is None else integer(width, "width", minimum=0)
    if width >= _MAX_SLICES:
        raise ValueError(f"the sum has {width + 1} terms, and the limit is {_MAX_SLICES}")
    if gv is not None and not callable(gv):
        raise TypeError(f"gv must be a function of (delta, r), not {gv!r}")

    def points_at(height: int) -> int:
        volume = delta // max(1, height)
        if volume == 0:
            # Any r points in general position would span a simplex of volume at least 1.
            return r - 1
        if gv is not None:
            return integer(gv(volume, r - 1), "the value of gv")
        return volume + 1 if r == 2 else gv_upper_slices(volume, r - 1)

    # gv grows with its first argument, so the heights 0, 1, -1, 2, ... give the supremum.
    both_signs = sum(points_at(height) for height in range(1, width // 2 + 1))
    unpaired = points_at(width // 2 + 1) if width % 2 else 0
    return Integer(points_at(0) + 2 * both_signs + unpaired)


def _checked(delta: int, r: int, minimum_rank: int = 1) -> tuple[int, int]:
    return positive_integer(delta, "delta"), integer(r, "r", minimum=minimum_rank)


def _check_power(base: int, exponent: int) -> None:
    if exponent * base.bit_length() > _MAX_BITS:
        raise ValueError(f"r is too large: the limit for an exact power is {_MAX_BITS} bits")


def _power(base: int, exponent: int) -> Integer:
    _check_power(base, exponent)
    return Integer(base) ** exponent


def _floor_of_multiple_of_root(factor: int, radicand: int, degree: int) -> Integer:
    return (_power(factor, degree) * radicand).nth_root(degree, truncate_mode=True)[0]
