"""Chooses the vector instructions of the hyperclique search, and tries them before use."""

import os
import warnings
from functools import cache

from .._kernel import hyperclique_search
from .._kernel.control import Control
from .plain_data import Unit

type _Trial = tuple[int, int, str, Unit, int]  # delta, rank, kind, Hermite form, steps

_PORTABLE = "portable"
# A quick search gets one trial of under a millisecond: with covers and probing, or with triangles.
_TRIAL_FOR_G = (7, 4, "generic", (1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 7), 20)
_TRIAL_FOR_S_AND_H = (5, 3, "any", (1, 0, 0, 0, 1, 0, 1, 2, 5), 20)
# Longer searches can afford these too, which reach larger graphs and both widths of lanes.
_LEAST_DELTA_FOR_ALL_TRIALS = 32
_LONGER_TRIALS = (
    (17, 3, "generic", (1, 0, 0, 0, 1, 0, 3, 7, 17), 300),
    (11, 4, "generic", (1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 2, 3, 4, 11), 300),
    (131, 2, "generic", (1, 0, 50, 131), 300),
)


def vector_path(delta: int, kind: str) -> str:
    path = os.environ.get("GDELTA_VECTOR_PATH") or hyperclique_search.PATHS[-1]
    if path not in hyperclique_search.PATHS:
        choices = ", ".join(map(repr, hyperclique_search.PATHS))
        raise ValueError(f"GDELTA_VECTOR_PATH must be one of {choices} here, not {path!r}")
    trials: list[_Trial] = [_TRIAL_FOR_G if kind == "generic" else _TRIAL_FOR_S_AND_H]
    if delta >= _LEAST_DELTA_FOR_ALL_TRIALS:
        trials += _LONGER_TRIALS
    is_trusted = path == _PORTABLE or all(_passes(path, trial) for trial in trials)
    return path if is_trusted else _PORTABLE


@cache
def _passes(path: str, trial: _Trial) -> bool:
    delta, rank, kind, form, steps = trial
    below = range(3, 2 * delta + 2, 2) if kind == "any" else ()  # the theorem for rank 2
    report, expected = (
        hyperclique_search.advance(
            delta, rank, kind, [form], Control(), steps, path=each, eager=True, below=below
        )
        for each in (path, _PORTABLE)
    )
    # All paths take the same steps, so even their counts of nodes must agree.
    if report != expected:
        warnings.warn(
            f"the vector path {path!r} disagrees with {_PORTABLE!r} on this machine, so the search "
            f"uses {_PORTABLE!r}; please report this, with your processor and compiler",
            RuntimeWarning,
            stacklevel=1,
        )
    return report == expected
