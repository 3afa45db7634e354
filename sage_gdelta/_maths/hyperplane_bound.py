"""The upper bounds on g of sphinx_docs/hyperplane_bound.rst, with the sentences to quote."""

from collections.abc import Iterator
from math import factorial, isqrt

from .._base.reasons import Citation, Reason
from .._base.sage_imports import Integer

_MOST_WIDTHS_EACH_WAY = 500
_HIGHEST_RANK_TO_CARRY = 200


def hyperplane_bound(delta: int, r: int) -> tuple[int, int]:
    """Return the least bound that the theorem gives, for r >= 2, and the L that gives it."""
    volume = factorial(r) * delta
    # Without rounding, this L would be best. The rounding of N matters only this close to it.
    centre = int(Integer(r * volume).nth_root(r - 1, truncate_mode=True)[0]) + 1
    reach = min(2 * isqrt(centre) // r**2 + 3, _MOST_WIDTHS_EACH_WAY)
    found = []
    for width in range(max(centre - reach, 1), centre + reach + 1):
        points = -(-(width**r) // volume)
        if points > width:
            found.append(((r - 1) * width * (points - 1) // (points - width), width))
    return min(found)


def hyperplane_reason(delta: int, r: int) -> str:
    bound, width = hyperplane_bound(delta, r)
    return (
        f"In rank {r} a hyperplane holds at most {r - 1} of the columns, and counting the "
        f"hyperplanes with short normals (L = {width}) allows at most {bound} columns."
    )


def hyperplane_citation(delta: int, r: int) -> Citation:
    return Citation(Reason.HYPERPLANES, r, hyperplane_bound(delta, r)[1])


def rank_two_bound(delta: int, r: int) -> int:
    if r != 2:
        raise ValueError(f"the bound delta + 6 needs r = 2, but r = {r}")
    return delta + 6


def rank_two_reason(delta: int) -> str:
    return (
        "Balla, Filakovsky, Kielak, Kral and Schlomberg prove g <= delta + 6 in rank 2, "
        f"which is {delta + 6} here."
    )


def carried_bound(delta: int, r: int) -> tuple[int, str]:
    """Return the least bound that duality or contraction takes from a lower rank, and why."""
    if r < 3:
        raise ValueError(f"a bound from a lower rank needs r >= 3, but r = {r}")
    bound, low, by_duality = min(_carried_bounds(delta, r))
    if by_duality:
        step = (
            f"The dual of a generic {delta}-modular matrix of rank {r} with more than {bound} "
            f"columns would give one of rank {low} with {bound + 1} columns."
        )
    else:
        step = (
            f"Contracting a generic {delta}-modular matrix of rank {r} with more than {bound} "
            f"columns would give one of rank {low} with more than {bound - r + low} columns."
        )
    return bound, f"{step} {rank_two_reason(delta) if low == 2 else hyperplane_reason(delta, low)}"


def carried_citation(delta: int, r: int) -> Citation:
    low = min(_carried_bounds(delta, r))[1]
    return Citation(Reason.RANK_TWO, 2) if low == 2 else hyperplane_citation(delta, low)


def _carried_bounds(delta: int, r: int) -> Iterator[tuple[int, int, bool]]:
    # As the rank grows, the theorem's bound is least near ln(delta) / 2, and then rises.
    highest = min(r - 1, delta.bit_length() // 2 + 4, _HIGHEST_RANK_TO_CARRY)
    for low in range(2, highest + 1):
        columns = rank_two_bound(delta, 2) if low == 2 else hyperplane_bound(delta, low)[0]
        yield columns + r - low, low, False
        if columns < r + low:
            yield r + low - 1, low, True
