"""
How large the jobs are, who gets them, and how long a search takes. None of this affects a value.

Budgets are in the kernels' steps of about a microsecond. With no clock and one slot, the sequence
of jobs is deterministic.
"""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from .frontier import Frontier, weight_of
from .jobs import SearchJob
from .plain_data import Piece, Report
from .problem import Problem
from .roots import SPARSEST_FIRST

SHORTEST_JOB = 2_000
LONGEST_JOB = 50_000
_COLLECTING_BUDGET = 10_000
_MOST_UNITS_PER_JOB = 4096
# A job on a cluster can neither be stopped nor told of a new record, so it is longer than this
# only where the client needs that to keep up.
_SHORTEST_CLUSTER_JOB, _LONGEST_CLUSTER_JOB = 30_000, 3_000_000
# With Dask a job costs the client up to 10 ms, and leaves the pieces for about two more.
_CLUSTER_JOB_PER_OTHER_JOB = 30_000
_MOST_HASTE = 30
STEPS_PER_SECOND = 1e6
# A checkpoint keeps the search's own work, so a hopeless search gives the ladder only a start.
_STEPS_FOR_A_FIRST_RANGE = 60_000_000


class Pace(NamedTuple):
    """How many jobs run at once, and their budgets."""

    slots: int
    shortest: int
    longest: int
    has_client: bool = False  # which hands out all jobs, and must keep up


# A search this short is over before threads would have started.
INLINE_PACE = Pace(slots=1, shortest=500, longest=500)


def pace_of_threads(threads: int) -> Pace:
    # Handing out a job takes the GIL, for which many threads must not queue.
    return Pace(threads, SHORTEST_JOB * math.ceil(threads / 8), LONGEST_JOB)


def pace_of_cluster(threads: int) -> Pace:
    # On each thread one job runs while the next is on its way.
    return Pace(2 * threads, _SHORTEST_CLUSTER_JOB, _LONGEST_CLUSTER_JOB, has_client=True)


class Pacer:
    """Cuts jobs from one frontier. Only ``fraction_done`` needs no lock."""

    def __init__(self, problem: Problem, frontier: Frontier, deadline: float) -> None:
        self._problem, self._frontier, self._deadline = problem, frontier, deadline
        self._units_per_job = 64
        self.searched = 0  # steps
        self._all_roots = 0
        self._initial_weight = self._weight_before_sample = 0.0
        self._sample_seconds = 0.0  # summed over the slots
        self._lent_at: dict[SearchJob, float] = {}
        self._started_at = time.monotonic()

    def start(self, all_roots: int, remaining_roots: int) -> None:
        """Start the clock, just before the remaining roots join the frontier."""
        self._all_roots = all_roots
        self._started_at = time.monotonic()
        self.forget_sample()
        self._weight_before_sample += remaining_roots
        self._initial_weight = self._weight_before_sample

    def forget_sample(self) -> None:
        """Let ``is_hopeless`` judge by the jobs from now on, which a new record makes faster."""
        self._weight_before_sample = self._frontier.weight
        self._sample_seconds = 0.0

    def fraction_done(self) -> float:
        if self._frontier.roots is None:
            return 0.0
        return min(max(1 - self._frontier.weight / max(self._all_roots, 1), 0.0), 1.0)

    def seconds_left(self) -> float:
        return self._extrapolated(time.monotonic() - self._started_at, self._initial_weight)

    def is_hopeless(self, pace: Pace) -> bool:
        """Return whether a fair sample says that the search needs several times the time left."""
        sample, limit = self._sample_seconds / pace.slots, self._deadline - self._started_at
        if sample <= max(limit / 100, 0):
            return False
        # A small sample is less certain: the factor is 23 after 1% of the time, and 5 after 10%.
        margin = 3 + 0.2 * limit / sample
        if self._problem.kind != "generic":  # The first few classes may hold all the work.
            margin *= max(len(self._frontier.roots or ()) / SPARSEST_FIRST, 1)
        needed = self._extrapolated(sample, self._weight_before_sample)
        return needed > margin * (self._deadline - time.monotonic())

    def lend_job(self, pace: Pace) -> SearchJob | None:
        if not self._frontier.available:
            return None
        pieces = self._frontier.peek(self._units_for_job(pace))
        units = [piece.unit for piece in pieces]
        job = SearchJob(self._problem, units, self._budget_for(pieces, pace))
        self._frontier.lend(job, pieces)
        self._lent_at[job] = time.monotonic()
        return job

    def _units_for_job(self, pace: Pace) -> int:
        available = self._frontier.available
        fair_share = available if pace.slots == 1 else math.ceil(available / (2 * pace.slots))
        least = self._frontier.light_pieces() if pace.has_client else 0
        return max(min(self._units_per_job, fair_share), least)

    def _budget_for(self, pieces: Sequence[Piece], pace: Pace) -> int:
        """Return the budget of a job with these pieces, which are not yet lent."""
        # Long jobs save the cost of resuming a unit, and short ones keep a short search balanced.
        budget = min(max(self.searched // (16 * pace.slots), pace.shortest), pace.longest)
        are_few_left = pace.slots > 1 and self._frontier.available < 32 * pace.slots
        if are_few_left and weight_of(pieces) * pace.slots > self._frontier.available_weight():
            budget //= 8  # The others are about to starve, so split these pieces soon.
        if pace.has_client:
            budget = max(budget, self._budget_that_spares_the_client(pieces))
        if self._problem.collects:
            budget = min(budget, _COLLECTING_BUDGET)
        return max(budget, 1)

    def _budget_that_spares_the_client(self, pieces: Sequence[Piece]) -> int:
        others, limit = len(self._lent_at), self._deadline - self._started_at
        # Pieces with n times their share of the work are split n times as soon. Since the shares
        # add up, this at most doubles the number of jobs.
        shares = others * weight_of(pieces) / max(self._frontier.weight, 1e-300)
        budget = _CLUSTER_JOB_PER_OTHER_JOB * others / min(max(shares, 1), _MOST_HASTE)
        return int(min(budget, STEPS_PER_SECOND * limit / 10))

    def learn_from(self, job: SearchJob, report: Report) -> None:
        """Count the job's steps, and aim at jobs with a few more units than they can finish."""
        self._sample_seconds += time.monotonic() - self._lent_at.pop(job)
        if report.left or 0 < report.taken < len(job.units):
            self.searched += job.budget
            self._units_per_job = min(2 * report.taken + 8, _MOST_UNITS_PER_JOB)
        elif report.taken:
            self.searched += job.budget // 4  # a guess: a clock would not be deterministic
            if report.taken >= self._units_per_job:
                self._units_per_job = min(2 * report.taken, _MOST_UNITS_PER_JOB)

    def _extrapolated(self, spent: float, weight_before: float) -> float:
        """Return what the rest will cost, if the way from ``weight_before`` has cost ``spent``."""
        left = self._frontier.weight
        done = weight_before - left
        return spent * max(left, 0.0) / done if done > 0 else math.inf


def local_search_share(searched: int, climbed: int | None, kind: str, is_in_vain: bool) -> float:
    """
    Return the steps that it may have spent, given those of the search and of a ladder that is at
    work. The search ``is_in_vain`` if it can neither finish in time nor be resumed.
    """
    # A fifth of the search's steps at first, 6% after 1 s, and 2% after 4 min.
    usual = min(0.2 * searched, searched**0.8)
    if not is_in_vain:
        return usual
    if kind != "generic":
        return usual + searched  # as for the ladder
    return 9 * searched if climbed is None else usual + climbed / 4


def ladder_share(searched: int, kind: str, *, is_hopeless: bool, is_saved: bool) -> float:
    usual = 0.08 * searched
    if not is_hopeless:
        return usual
    # For s and h the hardest classes come first, so a search may only seem hopeless.
    most = 12 * searched if kind == "generic" else searched
    return usual + min(most, _STEPS_FOR_A_FIRST_RANGE) if is_saved else most
