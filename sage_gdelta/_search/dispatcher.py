"""Cuts one search into jobs, and takes in their reports."""

import math
import threading
import time
from collections.abc import Iterable, Sequence
from itertools import batched
from queue import SimpleQueue

from .._base.columns import Columns
from .._kernel.control import Control
from . import local_search, proof_blocks
from .estimate import Estimator
from .frontier import Frontier
from .jobs import Job, SearchJob
from .ladder import Ladder
from .pacing import Pace, Pacer, ladder_share, local_search_share
from .plain_data import Outcome, Report, State, Unit
from .problem import Largest, Problem
from .proof_stream import ProofStream

_MATRICES_PER_BATCH = 256
_MOST_UNDELIVERED_BATCHES = 64
# The ladder waits for a tenth of the time limit, or this many seconds, to let a quick search end.
_LONGEST_WAIT_FOR_LADDER = 1.0


class Dispatcher:
    """
    The state of a running search, shared by its threads.

    An exception from a signal handler can strike the main thread anywhere. So once other threads
    run, it may only call ``stop``, ``abandon_roots``, ``upper_end``, ``delivered``,
    ``proven_so_far`` and the estimates of the pacer and the estimator, and read ``outbox``.
    """

    def __init__(
        self,
        problem: Problem,
        state: State,
        *,
        ceiling: int | None = None,
        bound: int | None = None,
        deadline: float = math.inf,
        is_saved: bool = False,
        proof: ProofStream | None = None,
    ) -> None:
        """``ceiling`` and ``bound`` are as in ``Target``."""
        self.problem = problem
        self.columns = state.columns
        self.control = Control(self._record())
        # Batches of collected matrices, for the main thread. None marks the end.
        self.outbox: SimpleQueue[list[Columns] | None] = SimpleQueue()
        self._undelivered: dict[int, list[Columns]] = {}
        self._post(state.found)
        self.threads = 1  # that run jobs; a cluster may have none
        self._nodes, self._classes = state.nodes, state.classes
        self._ceiling, self._bound, self._upper = ceiling, bound, state.upper
        self._is_saved, self._proof = is_saved, proof
        self._frontier = Frontier(state.open_pieces)
        self.pacer = Pacer(problem, self._frontier, deadline)
        self._changed = threading.Condition()
        self.estimator = Estimator(problem, self._frontier, self.control, self._changed)
        self._roots_control = Control()
        self._local_search = (
            local_search.LocalSearchRounds(problem) if local_search.applies_to(problem) else None
        )
        self._ladder = None
        # In rank 2, which has a search of its own, a theorem leaves little to narrow.
        if deadline < math.inf and bound is not None and problem.method == "hyperclique":
            assert isinstance(problem, Largest)
            top = min(bound, state.upper or bound)
            self._ladder = Ladder(problem, self._frontier, self.control, top, deadline)
        now = time.monotonic()
        self._ladder_due_at = now + min((deadline - now) / 10, _LONGEST_WAIT_FOR_LADDER)

    def stop(self) -> None:
        self.control.stop()
        self._roots_control.stop()
        self.estimator.stop()
        if self._ladder is not None:
            self._ladder.stop()

    def upper_end(self) -> int | None:
        return min((end for end in (self._bound, self._upper) if end is not None), default=None)

    def delivered(self, batch: list[Columns]) -> None:
        """Leave a batch from ``outbox`` out of later snapshots."""
        del self._undelivered[id(batch)]

    def abandon_roots(self) -> None:
        """Leave the time to the local search, if there is one and the roots are still not ready."""
        if self._local_search is not None:
            self._roots_control.stop()

    def prepare_roots(self, begun: Iterable[Unit] = ()) -> None:
        """Make the root units available, except those that an earlier run has begun."""
        try:
            roots = self.problem.roots(self._roots_control)
            remaining = roots.without(begun, self._roots_control)
        except InterruptedError:
            return
        with self._changed:
            self._classes = len(roots)
            self.pacer.start(len(roots), len(remaining))
            self._frontier.add_roots(remaining)
            self._announce()

    def take(self, pace: Pace, wait: bool = False) -> Job | None:
        """Return a job, or ``None`` if the search has stopped or, without ``wait``, has none."""
        with self._changed:
            while not self.control.stopped:
                job = self._job_for_the_range(pace) or self._search_job(pace)
                if job is not None or not wait:
                    return job
                # The main thread takes no lock, so it notifies nobody.
                self._changed.wait(0.01)
        return None

    def control_for(self, job: Job) -> Control:
        """Return what a job that was taken is to run with."""
        return (self._ladder and self._ladder.control_for(job)) or self.control

    def settle(self, job: Job, report: Report) -> None:
        """Take in a report. An empty one hands the job's units back."""
        with self._changed:
            if self.problem.collects:
                self._post(report.found)
            else:
                for columns in report.found:
                    if len(columns) > len(self.columns or ()):
                        self.columns = columns
                        self.control.raise_to(len(columns))
                        self.pacer.forget_sample()
            if report.proof:
                self._add_to_proof(job, report.proof)
            if isinstance(job, SearchJob) and self._ladder and self._ladder.control_for(job):
                self._upper = self._ladder.settle(job, report) or self._upper
            elif isinstance(job, SearchJob):
                self._frontier.settle(job, report)
                self._nodes += report.nodes
                self.pacer.learn_from(job, report)
            self._announce()

    def snapshot(self, roots_saved: int) -> tuple[State, list[Unit]] | None:
        """
        Return the state, and the root units that were begun after the first ``roots_saved``.

        Return ``None`` while a kernel holds a record whose matrix it has not yet reported: other
        jobs may have pruned with that record.
        """
        with self._changed:
            if self.control.best > self._record():
                return None
            frontier = self._frontier
            found = [columns for batch in self._undelivered.copy().values() for columns in batch]
            pieces, exhausted = frontier.open_pieces(), frontier.exhausted and not found
            counts = self._nodes, self._classes
            state = State(self.columns, pieces, exhausted, *counts, self._upper, found)
            if self._proof is not None:
                state = state._replace(proof_end=self._proof.end)
            roots, begun = frontier.roots, frontier.roots_begun
        return state, [] if roots is None else roots.between(roots_saved, begun)

    def outcome(self) -> Outcome:
        """Return the outcome, once all jobs have ended. A listing must also be delivered."""
        if self.control.best > self._record():
            raise RuntimeError("the search raised its record without reporting a matrix")
        if self._is_complete():
            return self.proven_so_far()._replace(complete=not self._undelivered, estimate=None)
        return self.proven_so_far()

    def proven_so_far(self) -> Outcome:
        """Return what holds even if an interrupt has struck in the middle of ``settle``."""
        outcome = Outcome(self.columns, False, self._nodes, self._classes, self._upper)
        return outcome._replace(estimate=self.estimator.seconds_left())

    def _add_to_proof(self, job: Job, trees: bytes) -> None:
        """Must come before the job's open units are lent again, whose trees go on from these."""
        assert self._proof is not None
        control = self.control_for(job)
        lane, limit = int(control is not self.control), max(control.best, self.control.best)
        self._proof.append(proof_blocks.lane_and_limit(lane, limit) + trees)

    def _post(self, found: Sequence[Columns]) -> None:
        for batch in map(list, batched(found, _MATRICES_PER_BATCH)):
            self._undelivered[id(batch)] = batch
            self.outbox.put(batch)

    def _record(self) -> int:
        return self.problem.record(self.columns)

    def _is_complete(self) -> bool:
        return self._frontier.exhausted or reaches(self._record(), self._ceiling, self._upper)

    def _announce(self) -> None:
        if self._is_complete():
            self.stop()
        self._changed.notify_all()

    def _job_for_the_range(self, pace: Pace) -> Job | None:
        """Return a job that moves one end of the range, if either is due its share."""
        rounds, ladder, kind = self._local_search, self._ladder, self.problem.kind
        if self._frontier.roots is None:
            return rounds.next_job(math.inf, self.columns) if rounds else None
        searched, is_hopeless = self.pacer.searched, self.pacer.is_hopeless(pace)
        if rounds is not None:
            climbed = ladder.spent if ladder and ladder.is_useful(pace) else None
            is_in_vain = is_hopeless and not self._is_saved
            share = local_search_share(searched, climbed, kind, is_in_vain)
            if job := rounds.next_job(share, self.columns):
                return job
        if ladder is None or time.monotonic() < self._ladder_due_at:
            return None
        share = ladder_share(searched, kind, is_hopeless=is_hopeless, is_saved=self._is_saved)
        return ladder.next_job(share, pace)

    def _search_job(self, pace: Pace) -> Job | None:
        if self.outbox.qsize() > _MOST_UNDELIVERED_BATCHES:
            return None
        return self.pacer.lend_job(pace)


def reaches(record: int, *upper_bounds: int | None) -> bool:
    return any(bound is not None and record >= bound for bound in upper_bounds)
