r"""
Checking the proof file for a column number
"""

import io
import os
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

from ._base.signs import unfold
from ._checker.running import Verdict, check, format_reason, missing_parts
from .results import ColumnNumber

__all__ = ["verify_proof"]


def verify_proof(
    path: str | os.PathLike[str] | BinaryIO | Iterable[str | os.PathLike[str]],
) -> ColumnNumber:
    r"""
    Check a :term:`proof file` with a small program that is independent of the search, and return
    the result that it proves.

    :func:`~sage_gdelta.column_numbers.column_number` writes such a file if it is given the option
    ``proof_file``. See :doc:`/proofs` for pipes, parts and long runs.

    INPUT:

    - ``path`` -- the path of a proof file, a binary stream, or a list of the paths of all parts of
      a proof file

    OUTPUT: a :class:`~sage_gdelta.results.ColumnNumber`, which may be a range. Its ``proof`` names
    every theorem that the file cites. If the file is wrong, damaged or incomplete, a ``ValueError``
    names the first step that fails.

    EXAMPLES::

        sage: from sage_gdelta import column_number, verify_proof
        sage: path = tmp_filename(ext=".gz")
        sage: column_number(13, 3, proof_file=path)
        g(13, 3) = 12
        sage: N = verify_proof(path); N
        g(13, 3) = 12
        sage: print(N.proof)
        The independent checker has accepted a proof by trees for 15 Hermite classes in rank 3.

    One part alone proves no upper bound::

        sage: path = tmp_filename(ext=".gz")
        sage: _ = column_number(13, 3, proof_file=path, proof_part=(1, 2))
        sage: verify_proof(path)
        Traceback (most recent call last):
        ...
        ValueError: every step is right, but the proof for g(13, 3) lacks part 2 of 2
    """
    verdicts = [check(source) for source in _sources(path)]
    if complaint := missing_parts(verdicts):
        raise ValueError(f"every step is right, but {complaint}")
    return _result_of(verdicts)


def _sources(path: Any) -> list[Any]:
    is_list = isinstance(path, Iterable) and not _is_file(path)
    sources = list(path) if is_list else [path]
    if not sources:
        raise ValueError("the list of the parts of a proof is empty")
    for source in sources:
        if not _is_file(source) or isinstance(source, io.TextIOBase):
            raise TypeError(f"a proof must be a path or a binary stream, not {source!r}")
    return sources


def _is_file(source: Any) -> bool:
    return isinstance(source, (str, bytes, os.PathLike)) or hasattr(source, "read")


def _result_of(verdicts: Sequence[Verdict]) -> ColumnNumber:
    """Combine all parts of one proof."""
    delta, r, kind = verdicts[0].question
    columns = unfold(max((each.columns for each in verdicts), key=len), kind)
    proof = f"The independent checker has accepted a proof by {format_reason(verdicts)}."
    return ColumnNumber(delta, r, kind, columns, max(each.upper for each in verdicts), proof)
