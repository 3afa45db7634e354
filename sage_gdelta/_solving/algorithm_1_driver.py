"""Narrows a bracket with Algorithm 1 of the paper, on Cliquer or on a stored hypergraph."""

import math
from functools import partial

from .._base.child_process import Send, run_in_child
from .._base.deadline import Deadline, OutOfTime
from .._base.interrupts import raise_swallowed_interrupt
from .._base.main_thread import on_main_thread
from .._base.matrices import to_columns
from .._base.signs import unfolded_size
from .algorithm_1 import cliquer_search, paper_search
from .bracket import Bracket

# Cliquer is the paper's method. Our own search is faster, but up to here Cliquer takes at most a
# few hundredths of a second, so neither a time limit nor Ctrl-C has to end it.
LAST_DELTA_FOR_CLIQUER = 32
_DESCRIPTIONS = {
    "cliquer": "Cliquer, on the graph of every Hermite class,",
    "paper": "Algorithm 1 of Kriepke, Kyureghyan and Schymura",
}


def narrow_by_algorithm_1(bracket: Bracket, algorithm: str, seconds: float = math.inf) -> None:
    """Search without the help of any construction or bound."""
    search = partial(_send_incumbents, bracket.delta, bracket.r, bracket.kind, algorithm)
    is_slow_cliquer = algorithm == "cliquer" and bracket.delta > LAST_DELTA_FOR_CLIQUER
    try:
        if seconds < math.inf or (is_slow_cliquer and on_main_thread()):
            size = run_in_child(search, Deadline(seconds), bracket.offer)
        else:
            size = search(bracket.offer)
    except OutOfTime:
        return
    except ValueError as error:  # It names a limit on the size.
        if seconds == math.inf:
            raise
        bracket.limit = str(error)
        return
    bracket.none_larger(unfolded_size(size, bracket.kind), _DESCRIPTIONS[algorithm])


def _send_incumbents(delta: int, r: int, kind: str, algorithm: str, send: Send) -> int:
    """Return the number of columns of the last matrix that was sent."""
    search = cliquer_search(delta, kind) if algorithm == "cliquer" else paper_search(delta, r, kind)
    size = 0
    for D in search:
        raise_swallowed_interrupt()
        if D.ncols() > size:
            size = D.ncols()
            send(to_columns(D))
    return size
