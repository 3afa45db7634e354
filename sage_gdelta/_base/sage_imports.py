"""Starts Sage, whole or modular. Every use of Sage in the package goes through this module."""

import sys
from importlib import import_module
from typing import Any

from .main_thread import on_main_thread


def _start_sage() -> None:
    if not on_main_thread() and "cysignals.signals" not in sys.modules:
        raise ImportError(
            "Sage can start only on the main thread: run 'from sage_gdelta import *' there first, "
            "which for Dask's workers is client.run(exec, 'from sage_gdelta import *', {})"
        )
    # Single Sage modules fail on circular imports unless one of these has been imported first.
    for entry_point in ("sage.all", "sage.all__sagemath_modules"):
        try:
            import_module(entry_point)
        except ModuleNotFoundError as error:
            if error.name not in ("sage", entry_point):
                raise
        else:
            return
    raise ImportError(
        "sage_gdelta needs SageMath: install it into your Sage, "
        "or with its extra, as in pip install '.[passagemath]'"
    )


_start_sage()

from sage.matrix.constructor import matrix  # noqa: E402
from sage.modules.free_module_element import vector  # noqa: E402
from sage.rings.integer import Integer  # noqa: E402
from sage.rings.integer_ring import ZZ  # noqa: E402
from sage.rings.rational_field import QQ  # noqa: E402
from sage.structure.element import Matrix  # noqa: E402

__all__ = ["QQ", "ZZ", "Integer", "Matrix", "matrix", "sage_part", "vector"]


def sage_part(module: str, name: str, distribution: str) -> Any:
    """Return ``name`` from a Sage module, or say which ``distribution`` would provide it."""
    try:
        return getattr(import_module(module), name)
    except ImportError as error:
        raise ImportError(
            f"this needs {module}, a part of Sage that is missing: pip install {distribution}"
        ) from error
