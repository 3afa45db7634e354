"""
Time the steps around the search.

    python benchmarks/steps.py
"""

import timeit
from unittest import mock

from sage_gdelta import g_delta
from sage_gdelta._kernel.hermite_classes import hermite_classes
from sage_gdelta._solving import default


def without_cliquer(delta):
    with mock.patch.object(default, "LAST_DELTA_FOR_CLIQUER", 0):
        return g_delta(delta, 2)


def main():
    steps = {
        "Hermite classes for (40, 5)": lambda: hermite_classes(40, 5),
        "Hermite classes for (16, 6)": lambda: hermite_classes(16, 6),
        "g_delta(13, 2), after the first call": lambda: g_delta(13, 2),
        "g_delta(13, 2) without Cliquer": lambda: without_cliquer(13),
        "g_delta(31, 2)": lambda: g_delta(31, 2),
        "g_delta(31, 2) without Cliquer": lambda: without_cliquer(31),
        "g_delta(9, 3)": lambda: g_delta(9, 3),
        "g_delta(16, 9)": lambda: g_delta(16, 9),
        "g_delta(20, 12)": lambda: g_delta(20, 12),
        "g_delta(24, 30)": lambda: g_delta(24, 30),
    }
    for name, step in steps.items():
        print(f"{name:<38} {1000 * min(timeit.repeat(step, number=1, repeat=5)):8.1f} ms")


if __name__ == "__main__":
    main()
