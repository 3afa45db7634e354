"""Numbers of Hermite forms and classes, from the prime factors of delta. Free of Sage."""

from collections.abc import Mapping
from math import comb, factorial, prod
from typing import Any

from .trial_division import trial_factors


def count_all_forms(factors: Mapping[Any, int], r: int) -> Any:
    """Gruber's formula, in the arithmetic of the primes."""
    count = 1
    for p, exponent in factors.items():
        for j in range(1, exponent + 1):
            count = count * (p ** (j + r - 1) - 1) // (p**j - 1)
    return count


def fewest_classes(delta: int, r: int) -> int:
    """
    Return a lower bound on the number of classes, which is close if there are many.

    The forms whose group Z^r / (row lattice) is cyclic are the r-tuples that generate Z/delta, up
    to units. Their classes are the multisets of such generators up to sign, again up to units.
    Any other class holds at most one form for each signed permutation, up to a common sign.
    """
    factors = trial_factors(delta)
    subgroups = [(delta, 1)]  # orders, with their values of the Moebius function
    for p in factors:
        subgroups += [(order // p, -sign) for order, sign in subgroups]
    units = prod(p**exponent - p ** (exponent - 1) for p, exponent in factors.items())
    multisets = sum(sign * comb(order // 2 + r, r) for order, sign in subgroups)
    cyclic_forms = sum(sign * order**r for order, sign in subgroups) // units
    other_forms = count_all_forms(factors, r) - cyclic_forms
    return multisets // max(units // 2, 1) + other_forms // (2 ** (r - 1) * factorial(r))
