"""From whatever users pass as matrices to the text of a file."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

from .._base.sage_imports import Matrix
from .._files.matrix_text.writing import SpelledMatrix, format_matrices
from .holders import kind_of_holder
from .matrices import is_array, is_collection, rational_matrix


def matrices_as_text(matrices: Any) -> str:
    """Return what ``write_matrices`` writes."""
    return format_matrices([_spell(A, label) for label, A in _labelled(matrices)])


def _labelled(matrices: Any) -> list[tuple[str, Any]]:
    """Return one matrix or several as a list, each with its name for error messages."""
    if _is_one_object(matrices):
        return [("matrices", matrices)]
    if not isinstance(matrices, Iterable) or isinstance(matrices, (str, bytes, Mapping)):
        raise TypeError(
            f"matrices must be a matrix or a list of them, not of type {type(matrices).__name__}"
        )
    items = [_as_list(item) for item in matrices]
    if items and all(isinstance(item, list) for item in items):
        if not any(items):
            raise ValueError(
                "matrices holds only empty lists, which could be rows or matrices; "
                "pass Sage matrices, such as matrix(2, 0)"
            )
        if not any(is_collection(value) for item in items for value in item):
            if isinstance(matrices, Set):
                raise TypeError("matrices is a set of rows, which have no order; pass a list")
            return [("matrices", items)]
    return [(f"matrices[{i}]", item) for i, item in enumerate(items)]


def _as_list(item: Any) -> Any:
    return item if _is_one_object(item) or not is_collection(item) else list(item)


def _is_one_object(value: Any) -> bool:
    return isinstance(value, Matrix) or is_array(value) or kind_of_holder(value) is not None


def _spell(A: Any, name: str) -> SpelledMatrix:
    A = rational_matrix(A, name)
    # Sage spells the entries, since Python refuses an int of more than 4300 digits.
    return SpelledMatrix(A.nrows(), A.ncols(), [str(entry) for entry in A.list()])
