"""
The canonical form on plain ints, without Sage.

``sphinx_docs/equivalence.rst`` defines the form. Users store it, so the code may change only in
ways that keep every result.
"""

from .form import Canonization, canonical_key, canonize

__all__ = ["Canonization", "canonical_key", "canonize"]
