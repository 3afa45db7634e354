"""Narrows g(delta, r) by searches in lower ranks. The proofs are in sphinx_docs/duality.rst."""

from collections.abc import Sequence

from .._base.columns import Column
from .._base.matrices import from_columns
from .._maths.families import best_recipe
from .._maths.gale import dual_columns
from .._maths.minors import extreme_rank_minor
from .._search.plain_data import Outcome
from .compiled import CompiledSearch


def narrow_from_lower_ranks(search: CompiledSearch) -> None:
    """Settle g if it is below 2r - 1. Otherwise reach 2r - 1, and try to prove g <= 2r."""
    bracket = search.bracket
    delta, r = bracket.delta, bracket.r
    while not bracket.is_exact and (k := bracket.lower + 1 - r) < r:
        search.contract_from_ranks_below(k)
        if bracket.is_exact:
            return
        outcome = search.find_generic(k, r + k)
        if _has_columns(outcome, r + k):
            bracket.offer(dual_columns(shortened(outcome.columns or (), r + k)))
            continue
        if outcome.complete:
            bracket.bound(
                r + k - 1,
                f"The dual of a generic {delta}-modular matrix of rank {r} with {r + k} columns "
                f"would be one of rank {k} with {r + k} columns. "
                f"{search.found_none(k, outcome)}",
                k,
            )
        return

    search.contract_from_ranks_below(r)
    size = 2 * r
    if bracket.lower <= size < bracket.upper and best_recipe(delta, r - 1, "generic").size < size:
        search.find_generic(r - 1, size)  # If there is none, contraction gives g <= 2r.


def _has_columns(outcome: Outcome, size: int) -> bool:
    return len(outcome.columns or ()) >= size


def shortened(columns: Sequence[Column], size: int) -> list[Column]:
    """Return ``size`` of the columns, among them those of a largest minor."""
    basis = extreme_rank_minor(from_columns(columns, len(columns[0]))).columns
    order = sorted(range(len(columns)), key=lambda j: j not in basis)
    return [columns[j] for j in order[:size]]
