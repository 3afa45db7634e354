"""The prime factors of a small number. Free of Sage."""

from collections import Counter


def trial_factors(n: int) -> dict[int, int]:
    """Return the exponent of each prime in ``n``."""
    exponents: Counter[int] = Counter()
    p = 2
    while p * p <= n:
        while n % p == 0:
            exponents[p] += 1
            n //= p
        p += 1 + p % 2
    if n > 1:
        exponents[n] += 1
    return exponents
