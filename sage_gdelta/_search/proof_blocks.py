"""The blocks of sphinx_docs/proof_format.rst around the kernel's trees, each a gzip member."""

import gzip
from math import comb

from .._base.arguments import KINDS
from .._base.columns import Columns
from .._base.hermite_counts import count_all_forms
from .._base.reasons import Citation
from .._base.trial_division import trial_factors
from .plain_data import Part

MAGIC = b"gdelta proof\n"
_MOST_DELTA, _MOST_RANK = 10**6, 64
_MOST_COLUMNS, _MOST_FORMS = 2**16 - 1, 2**31


def check_question(delta: int, r: int) -> None:
    if r == 1:
        raise ValueError("rank 1 follows from the definitions, and has no proof file")
    if delta > _MOST_DELTA or r > _MOST_RANK:
        raise ValueError(f"a proof is limited to delta <= {_MOST_DELTA} and r <= {_MOST_RANK}")


def check_matrix_size(r: int, columns: int, kind: str) -> None:
    exponent = 32 if kind == "generic" else 40
    if columns > _MOST_COLUMNS or comb(columns, r) > 2**exponent:
        raise ValueError(
            f"the matrix of a proof is limited to {_MOST_COLUMNS} columns and 2^{exponent} minors, "
            f"but this one would have rank {r} and {columns} columns up to sign"
        )


def check_forms(delta: int, rank: int) -> None:
    if (forms := count_all_forms(trial_factors(delta), rank)) > _MOST_FORMS:
        raise ValueError(f"{forms} Hermite forms exceed the limit of 2^31 for a proof")


def header(question: tuple[int, int, str], part: Part) -> bytes:
    delta, r, kind = question
    version = 1 if kind == "generic" else 2
    return compressed(MAGIC + _numbers(version, KINDS.index(kind), delta, r, *part))


def lane_and_limit(lane: int, limit: int) -> bytes:
    return compressed(b"L" + _numbers(lane, limit))


def bound_below(delta: int, citation: Citation) -> bytes:
    return compressed(b"E" + _numbers(delta, *citation))


def conclusion(citation: Citation, claim: int, columns: Columns) -> bytes:
    entries = (2 * x if x >= 0 else -2 * x - 1 for column in columns for x in map(int, column))
    return compressed(b"Q" + _numbers(*citation, claim, len(columns), *entries))


def compressed(data: bytes | bytearray) -> bytes:
    # Trees hardly repeat themselves, so higher levels cost much and gain little.
    return gzip.compress(data, compresslevel=1, mtime=0)


def _numbers(*values: int) -> bytes:
    digits = bytearray()
    for value in values:
        while value >= 128:
            value, digit = divmod(value, 128)
            digits.append(digit + 128)
        digits.append(value)
    return bytes(digits)
