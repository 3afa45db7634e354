"""Writes the results of a search to ``--output``, and keeps the better matrices that are there."""

import os
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from .._base.arguments import symbol
from .._base.matrices import to_columns
from .._base.sage_imports import ZZ, Matrix
from .._base.signs import fold, unfold
from .._base.user_warnings import warn
from .._maths.verification import InvalidMatrixError, verify
from .._search.protection import rename_to_backup
from ..matrix_files import read_matrices
from ..results import ColumnNumber
from . import output

_SECONDS_BETWEEN_WRITES = 1.0


class IncumbentFile:
    """The best matrix for each value. The file stays nearly up to date, in case of a kill."""

    def __init__(self, path: str, deltas: range, ranks: range) -> None:
        self._path, self._ranks, self._last_value = path, ranks, (deltas[-1], ranks[-1])
        self._has_all_values = False
        self._matrices: list[Matrix] = []
        self._has_changed, self._written_at = False, time.monotonic()

    def add_result(self, result: ColumnNumber) -> None:
        self._matrices.append(self._choose_matrix(result))
        self._has_changed, self._has_all_values = True, (result.delta, result.r) == self._last_value
        is_due = time.monotonic() > self._written_at + _SECONDS_BETWEEN_WRITES
        if is_due and not output.is_stream(self._path):
            self.save()

    def save(self) -> None:
        if not self._has_changed:
            return
        matrices = self._matrices
        if not self._has_all_values:
            # Any of these may be the best one for a value that is still to come.
            written = set(matrices)
            matrices = matrices + [A for A in self._previous if A not in written]
        try:
            output.write(self._path, matrices)
        except OSError:
            self._has_changed = False  # They were printed instead.
            raise
        self._has_changed, self._written_at = False, time.monotonic()

    @cached_property
    def _previous(self) -> list[Matrix]:
        """This is first read before a write that could lose any of it."""
        matrices = _read_previous_matrices(self._path)
        return [A for A in matrices if A.nrows() in self._ranks and A.base_ring() is ZZ]

    def _choose_matrix(self, result: ColumnNumber) -> Matrix:
        if result.is_exact:
            return result.matrix
        delta, r, kind = int(result.delta), int(result.r), result.kind
        for A in sorted(self._previous, key=lambda A: -A.ncols()):
            if A.nrows() != r or A.is_zero():
                continue
            columns = unfold(fold(to_columns(A), kind), kind)
            if result.lower < len(columns) <= result.upper:
                with suppress(InvalidMatrixError):
                    verify(columns, delta, r, kind)
                    warn(
                        f"{self._path} keeps its larger matrix for {symbol(delta, r, kind)}, with "
                        f"{A.ncols()} columns; --start begins a search with such a matrix"
                    )
                    return A
        return result.matrix


def write_incomplete_list(path: str | None, matrices: Sequence[Matrix], summary: str) -> None:
    """The summary is also a comment in the file, which could otherwise pass for a whole list."""
    if path is None or path == output.STANDARD_OUTPUT:
        output.write_with_summary(path, matrices, summary)
        return
    previous = set(_read_previous_matrices(path))
    if previous >= set(matrices):
        warn(f"{path} has all of these classes already, and is left unchanged")
    else:
        if not previous <= set(matrices):
            warn(rename_to_backup(os.path.realpath(path), "a matrix that the new list lacks"))
        output.write(path, matrices, comment=summary)
    print(summary)


def _read_previous_matrices(path: str) -> list[Matrix]:
    if not output.is_stream(path):
        with suppress(OSError, ValueError), warnings.catch_warnings(action="ignore"):
            return read_matrices(path)
    return []
