"""The default algorithm: theorems first, then duality, then a search at the rank itself."""

from contextlib import suppress

from .._base.main_thread import on_main_thread
from .algorithm_1_driver import LAST_DELTA_FOR_CLIQUER, narrow_by_algorithm_1
from .compiled import CompiledSearch
from .duality import narrow_from_lower_ranks


def narrow_by_default(search: CompiledSearch) -> None:
    """A theorem settles rank 1, and h in rank 2, so these never reach a search."""
    bracket = search.bracket
    # Cliquer catches Ctrl-C by a jump that is safe only on the main thread.
    suits_cliquer = bracket.r == 2 and bracket.delta <= LAST_DELTA_FOR_CLIQUER and on_main_thread()
    if not bracket.is_exact and suits_cliquer and not search.writes_proof:
        with suppress(ImportError):  # A modular Sage may lack Cliquer.
            narrow_by_algorithm_1(bracket, "cliquer")
    # Different parts of a proof would find different matrices, and so end in different ranks.
    if not bracket.is_exact and bracket.r > 2 and bracket.kind == "generic" and not bracket.is_part:
        narrow_from_lower_ranks(search)
    if not bracket.is_exact:
        search.narrow(search.fastest(bracket.r), stop_at_bound=True)
