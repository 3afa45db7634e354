r"""
Integer matrices with bounded subdeterminants

The public interface is ``__all__`` and the catalogues ``bounds``, ``codes``, ``constructions``,
``geometry``, ``plots`` and ``tables``. A name that begins with an underscore is internal.
``sphinx_docs/architecture.rst`` describes the structure of the package.

EXAMPLES::

    sage: from sage_gdelta import *
    sage: g_delta(13, 2)
    16
"""

from importlib import import_module
from typing import Any

from ._base.version import __version__ as __version__

# Names load on first use, because cluster workers import this package and must not import Sage.
_NAMES_BY_MODULE = {
    "candidates": ["candidate_columns", "compatibility_hypergraph", "modular_solutions"],
    "classification": ["extremal_matrices", "maximal_matrices"],
    "column_numbers": ["column_number", "g_delta", "h_delta", "s_delta"],
    "equivalence": ["automorphism_group", "canonical_form", "is_equivalent"],
    "extensions": ["addable_columns", "largest_extension"],
    "hermite": ["count_hermite_forms", "hermite_forms"],
    "hypercliques": ["max_hyperclique"],
    "matrix_files": ["read_matrices", "write_matrices"],
    "predicates": [
        "is_delta_bound",
        "is_delta_modular",
        "is_delta_submodular",
        "is_generic",
        "is_simple",
        "is_totally_delta_modular",
        "is_totally_delta_submodular",
        "is_totally_generic",
        "largest_minor",
        "modularity",
        "total_modularity",
    ],
    "proofs": ["verify_proof"],
    "results": ["ColumnNumber", "IncompleteSearchError"],
}
_MODULE_BY_NAME = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}

# The catalogues stay out of __all__: Sage has global names `codes` and `constructions`.
_CATALOGUES = ["bounds", "codes", "constructions", "geometry", "plots", "tables"]

__all__ = sorted(_MODULE_BY_NAME)


def __getattr__(name: str) -> Any:
    if name in _CATALOGUES:
        return import_module(f"{__name__}.{name}")
    if name not in _MODULE_BY_NAME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_MODULE_BY_NAME[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, *_CATALOGUES]
