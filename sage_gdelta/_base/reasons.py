"""The reasons for an upper bound that sphinx_docs/proof_format.rst numbers."""

from enum import IntEnum
from typing import NamedTuple


class Reason(IntEnum):
    TREES = 0
    BALL = 1
    RANK_TWO = 2
    HYPERPLANES = 3
    H_EXACT = 4
    H_QUADRATIC = 5
    H_LINEAR = 6


class Citation(NamedTuple):
    """A reason, applied in a rank from which duality or contraction may carry it upwards."""

    reason: Reason
    rank: int
    width: int = 0  # the L of the bound by hyperplanes
