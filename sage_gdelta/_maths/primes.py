"""Proven primes and factors, on any thread. Sage's own call PARI, which needs the main one."""

import os
import subprocess
import sys
from functools import lru_cache
from itertools import count

from .._base.main_thread import on_main_thread
from .._base.sage_imports import Integer
from .._base.trial_division import trial_factors

_LAST_FOR_TRIAL_DIVISION = 10**13
# Numbers travel in hexadecimal, of which Python converts any length.
_PARI_PROGRAM = """
import sys, cypari2
pari = cypari2.Pari(sizemax=2**30)
pari.default("factor_proven", 1)
n = pari(int(sys.argv[2], 16))
answer = [n.isprime()] if sys.argv[1] == "isprime" else n.factor()[0]
print(*(hex(int(number)) for number in answer))
"""


def is_prime(n: int) -> bool:
    if on_main_thread():
        return bool(Integer(n).is_prime())
    # Fermat's test refutes nearly every composite number, and is not trusted for more.
    if n < 2 or pow(2, n, n) != 2 % n:
        return False
    if n <= _LAST_FOR_TRIAL_DIVISION:
        return trial_factors(n) == {n: 1}
    return _from_pari_process("isprime", n) == [1]


def next_prime(n: int) -> int:
    if on_main_thread():
        return int(Integer(n).next_prime())
    return next(filter(is_prime, count(n + 1)))


def factors(n: int) -> dict[int, int]:
    """Return the exponent of each prime in the positive integer ``n``."""
    if on_main_thread():
        return {int(p): int(exponent) for p, exponent in Integer(n).factor()}
    if n <= _LAST_FOR_TRIAL_DIVISION:
        return trial_factors(n)
    return {p: int(Integer(n).valuation(p)) for p in _from_pari_process("factor", n)}


def divisors(n: int) -> list[int]:
    found = [1]
    for p, exponent in factors(n).items():
        found = [d * p**e for d in found for e in range(exponent + 1)]
    return sorted(found)


@lru_cache
def _from_pari_process(question: str, n: int) -> list[int]:
    done = subprocess.run(
        [sys.executable, "-c", _PARI_PROGRAM, question, hex(n)],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        raise RuntimeError(
            f"off the main thread PARI needs a process of its own, and that failed: {done.stderr}"
        )
    return [int(word, 16) for word in done.stdout.split()]
