"""
The totally unimodular matrix of a regular matroid.

Sage rescales and pivots a representation freely, so no other matroid determines its minors.
"""

from math import comb
from typing import Any

from .._base.sage_imports import QQ, ZZ, Matrix, matrix, sage_part
from .._maths.largest_minor import Goal, largest_of_any_size

# A matroid without a representation is compared with the matrix on every set of rank size.
MAX_SUBSET_COUNT = 10**6


def find_regular_representation(M: Any, name: str) -> Matrix:
    """Return the matrix with unit columns at the first basis, or raise if M is not regular."""
    if hasattr(M, "regular_matroid"):  # graphic
        M = M.regular_matroid()
    if hasattr(M, "groundset_list"):
        elements = M.groundset_list()
    else:
        elements = sorted(M.groundset(), key=_import_matroid_name("utilities", "cmp_elements_key"))
    linear_matroid = _import_matroid_name("linear_matroid", "LinearMatroid")
    is_linear = isinstance(M, linear_matroid)
    if is_linear and M.base_ring() is ZZ:  # Over ZZ, Sage assumes that every pivot is a unit.
        M = linear_matroid(M.representation().change_ring(QQ), elements)
    if not is_linear and comb(len(elements), M.rank()) > MAX_SUBSET_COUNT:
        raise ValueError(
            f"{name} is a matroid without a representation, and its subsets of size {M.rank()} "
            f"exceed the limit of {MAX_SUBSET_COUNT}; pass a matrix that represents it"
        )
    A = _compute_signs(M, elements, is_rational=is_linear and M.base_ring() is QQ)
    is_unimodular = largest_of_any_size(A, Goal(bound=1, floor=1)).minor.size == 1
    if not (is_unimodular and _is_representation(A, M, elements, is_linear)):
        raise ValueError(
            f"{name} is a matroid that is not regular, so its minors depend on the representation, "
            "which Sage changes for a dual or a minor; pass the integer matrix itself"
        )
    return A


def _compute_signs(M: Any, elements: list[Any], is_rational: bool) -> Matrix:
    """Up to the signs of rows and columns, only this matrix can be totally unimodular."""
    weights = {element: len(elements) - j for j, element in enumerate(elements)}
    basis = M.max_weight_independent(elements, weights)
    ordered_basis = [element for element in elements if element in basis]
    # Sage derives the signs from the circuits, in a way that is correct for a regular matroid.
    signed = M if is_rational else M._local_ternary_matroid(basis)
    reduced, rows, columns = signed.representation(B=basis, reduced=True, labels=True)
    row_index = {element: i for i, element in enumerate(ordered_basis)}
    column_index = {element: j for j, element in enumerate(elements)}
    entries = {(i, column_index[element]): 1 for element, i in row_index.items()}
    for (i, j), entry in reduced.dict().items():
        sign = entry.sign() if is_rational else entry.lift_centered()
        entries[row_index[rows[i]], column_index[columns[j]]] = sign
    return matrix(ZZ, len(basis), len(elements), entries, sparse=False)


def _is_representation(A: Matrix, M: Any, elements: list[Any], is_linear: bool) -> bool:
    linear_matroid = _import_matroid_name("linear_matroid", "LinearMatroid")
    if not is_linear:
        return bool(M.equals(linear_matroid(A.change_ring(QQ), elements)))
    # Any two representations of a regular matroid over one field are equivalent.
    return bool(linear_matroid(A.change_ring(M.base_ring()), elements).is_field_equivalent(M))


def _import_matroid_name(module: str, name: str) -> Any:
    return sage_part(f"sage.matroids.{module}", name, "passagemath-modules")
