"""Takes one problem from its saved state to its outcome."""

import math
import time
from collections.abc import Callable
from functools import partial
from queue import Empty
from typing import NamedTuple

from .._base.columns import Columns
from . import local_search
from .dispatcher import Dispatcher, reaches
from .options import default_threads
from .pacing import INLINE_PACE, Pace, pace_of_threads
from .plain_data import Form, Outcome, State
from .problem import CheckpointError, Problem
from .session import Session
from .supervisor import Supervisor, Task

_POLL_INTERVAL = 0.05


class Target(NamedTuple):
    """What the caller knows of the largest matrix."""

    known: Columns | None = None  # a matrix to beat
    ceiling: int | None = None  # a proven upper bound, at which the search ends
    bound: int | None = None  # the upper end of the user's range, to be lowered under a time limit
    check: Callable[[Columns], object] = lambda _: None  # raises if a saved matrix is invalid
    is_preparation: bool = False  # of another search, whose estimate is the one that counts


class Run:
    """
    All of the caller's functions run in the caller's thread.

    For a problem beyond its limits, the outcome names the limit. If there are a time limit and a
    local search, that runs alone.
    """

    def __init__(self, session: Session, problem: Problem) -> None:
        self._session, self._saved = session, session.saved_search(problem)
        self._problem = self._saved.problem if self._saved else problem
        self._state = self._saved.state if self._saved else State()
        self._kept: set[Form] = set()
        self._add: Callable[[list[Columns]], object] = lambda _: None
        self._limit: str | None = None
        self.so_far = Outcome(None, False)  # what holds after Ctrl-C

    def improve(self, target: Target) -> Outcome:
        """Search for a matrix with more columns than the known one and the floor."""
        restored = self._state.columns or []
        try:
            if restored:
                target.check(restored)
        except (ArithmeticError, LookupError, RuntimeError, TypeError, ValueError) as error:
            message = f"checkpoint {self._session.options.checkpoint} holds an invalid matrix"
            raise CheckpointError(f"{message}: {error}") from error
        if target.known is not None and len(target.known) > len(restored):
            self._state = self._state._replace(columns=[tuple(map(int, v)) for v in target.known])
        return self._search(target)

    def collect(self, add: Callable[[list[Columns]], object], kept: set[Form]) -> Outcome:
        """``add`` gets what is found, and puts into ``kept`` what a checkpoint is to give back."""
        self._add, self._kept = add, kept
        kept.update(self._state.kept)
        return self._search(Target())

    def _search(self, target: Target) -> Outcome:
        session, problem, state = self._session, self._problem, self._state
        record = problem.record(state.columns)
        self.so_far = Outcome(state.columns, False, state.nodes, state.classes, state.upper)
        if state.exhausted or reaches(record, target.ceiling, state.upper):
            return self.so_far._replace(complete=True)
        try:
            problem.check_limits()
        except ValueError as error:
            self._limit = str(error)
        if session.seconds_left() <= 0 or not self._can_go_on():
            return self.so_far._replace(limit=self._limit)

        search = Dispatcher(
            problem,
            state,
            ceiling=target.ceiling,
            bound=target.bound,
            deadline=session.deadline,
            is_saved=bool(self._saved),
            proof=session.proof,
        )
        if session.deadline < math.inf and not target.is_preparation:
            search.estimator.want(delay=0)
        prepare = None if self._limit else partial(self._prepare_roots, search)
        try:
            if prepare and not (self._saved or problem.collects) and problem.has_few_roots():
                # With nothing to save, an interrupt may as well strike in the middle of this.
                prepare()
                prepare = None
                if job := search.take(INLINE_PACE):
                    search.settle(job, job.run(search.control_for(job)))
            if not search.control.stopped:
                save = partial(self._save, search) if self._saved else None
                tasks = self._tasks(search, prepare)
                # The only thread must not spend all its time on listing classes.
                is_hurried = prepare is not None and len(tasks) == 1 and save is None
                Supervisor(search, tasks, save).run(partial(self._attend, search, is_hurried))
            session.progress.show(search, session.name, last=True)
        finally:
            self.so_far = search.proven_so_far()
        return search.outcome()._replace(limit=self._limit)

    def _can_go_on(self) -> bool:
        has_end = self._session.deadline < math.inf
        return self._limit is None or (has_end and local_search.applies_to(self._problem))

    def _attend(self, search: Dispatcher, is_hurried: bool) -> None:
        """Show the progress and deliver what is collected, until the search or the time ends."""
        session, at_first = self._session, self._session.seconds_left()
        while (left := session.seconds_left()) > 0:
            if is_hurried and left < 2 * at_first / 3:
                search.abandon_roots()
            session.progress.show(search, session.name)
            try:
                batch = search.outbox.get(timeout=min(left, _POLL_INTERVAL))
            except Empty:
                continue
            if batch is None:
                return
            self._add(batch)
            search.delivered(batch)

    def _tasks(self, search: Dispatcher, prepare: Task | None) -> list[Task]:
        """Return what each thread is to do. The first one begins with ``prepare``."""
        options = self._session.options
        if options.client is not None:
            from .cluster import ClusterFeeder

            first = [] if prepare is None else [prepare]
            return [*first, ClusterFeeder(search, options.client).run, partial(_estimate, search)]
        pace = pace_of_threads(options.threads or default_threads())
        search.threads = pace.slots
        others = [partial(_work, search, pace)] * (pace.slots - 1)
        return [partial(_work_and_estimate, search, pace, prepare), *others]

    def _prepare_roots(self, search: Dispatcher) -> None:
        try:
            search.prepare_roots(self._saved.begun() if self._saved else ())
        except ValueError as error:  # too many classes, which `check_limits` cannot always tell
            self._limit = str(error)
            if not self._can_go_on():
                search.stop()

    def _save(self, search: Dispatcher) -> bool:
        assert self._saved is not None
        snapshot = search.snapshot(self._saved.roots_saved)
        if snapshot is None:
            return False
        if self._session.proof is not None:
            self._session.proof.sync()
        # In this order, a batch that is delivered meanwhile is saved twice, and not lost. The copy
        # is a single step, in which no other thread can add to the set.
        state, newly_begun = snapshot
        self._saved.save(state._replace(kept=list(self._kept.copy())), newly_begun)
        return True


def _work(search: Dispatcher, pace: Pace, after_each_job: Task = lambda: None) -> None:
    while job := search.take(pace, wait=True):
        search.settle(job, job.run(search.control_for(job)))
        after_each_job()


def _work_and_estimate(search: Dispatcher, pace: Pace, prepare: Task | None) -> None:
    if prepare:
        prepare()
    _work(search, pace, search.estimator.keep_up)


def _estimate(search: Dispatcher) -> None:
    """On a cluster, each short step of a survey would have to wait behind a long job."""
    while not search.control.stopped:
        search.estimator.keep_up()
        time.sleep(_POLL_INTERVAL)
