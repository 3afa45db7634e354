"""The rounds of the local search, which finds large matrices but proves nothing."""

from .._base.columns import Columns
from .._kernel import local_search as kernel
from .jobs import LocalSearchJob
from .problem import Largest, Problem

# Budgets are in the kernels' steps of about a microsecond.
_SHORTEST_ROUND = 2_000
_LONGEST_ROUND = 1_000_000


def applies_to(problem: Problem) -> bool:
    return type(problem) is Largest and kernel.supports(problem.delta, problem.rank, problem.kind)


class LocalSearchRounds:
    """Rounds of growing length, with the seeds 1, 2, 3, ..."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._rounds = 0
        self._spent = 0

    def next_job(self, allowance: float, best: Columns | None) -> LocalSearchJob | None:
        """Return the next round, unless all rounds together would exceed ``allowance`` steps."""
        budget = min(max(self._spent // 4, _SHORTEST_ROUND), _LONGEST_ROUND)
        if self._spent + budget > allowance:
            return None
        self._spent += budget
        self._rounds += 1
        # Fresh starts alternate with attempts to improve the best matrix.
        start = None if self._rounds % 2 else best
        return LocalSearchJob(self._problem, self._rounds, start, budget)
