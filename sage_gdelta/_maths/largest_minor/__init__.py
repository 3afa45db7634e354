"""
The largest minor of a given matrix. The proofs are in sphinx_docs/largest_minor.rst.

``search`` chooses the methods, and ``narrowing`` sends the range to ``monitor``. First
``nearly_unimodular`` works on the ``sparse`` matrix. Then ``tableaux`` are improved and cut into
blocks. Each ``block`` is settled by ``unimodularity``, by a scan, or by branch and bound.
"""

from .narrowing import Found, Goal
from .search import compute_rank, largest_of_any_size, largest_of_rank_size

__all__ = ["Found", "Goal", "compute_rank", "largest_of_any_size", "largest_of_rank_size"]
