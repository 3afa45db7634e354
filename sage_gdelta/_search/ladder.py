"""
Lowers the upper end of a range, while the search for the value goes on.

A *rung* is a second search through the work that is left, which pretends to have a larger record,
its *floor*. That is far cheaper, and when it ends no matrix has more columns than the floor or the
true record. Only that conclusion matters for correctness. The rest of this file is scheduling.
"""

import math
import time

from .._kernel.control import Control
from .frontier import Frontier
from .jobs import Job, SearchJob
from .pacing import Pace, Pacer
from .plain_data import Report
from .problem import Largest

# A rung must end within this part of the time that is left, since half a rung proves nothing.
_PART_OF_TIME_LEFT = 0.9
# Later rungs take at most this many times as long as all before, so that the bound falls steadily.
_GROWTH = 6
# A rung is judged after this part of its time, or sooner if it is far too slow.
_SAMPLE = 0.05
_FAR_TOO_SLOW = 4
# For s and h the hardest classes come first, so a floor stays for this part of the time left.
_PATIENCE_FOR_S_AND_H = 0.25


class Ladder:
    """One rung after another. Only ``stop``, ``control_for`` and ``top`` need no lock."""

    def __init__(
        self, problem: Largest, frontier: Frontier, control: Control, top: int, deadline: float
    ) -> None:
        """``frontier`` and ``control`` are those of the search, and ``top`` is an upper bound."""
        self._problem, self._frontier, self._control = problem, frontier, control
        self.top = top
        self._deadline = deadline
        self._created_at = time.monotonic()
        self._rung: _Rung | None = None
        self._is_first = True
        self.spent = 0  # steps

    def stop(self) -> None:
        """To be called after the search's own control has stopped."""
        if rung := self._rung:
            rung.control.stop()

    def control_for(self, job: Job) -> Control | None:
        """Return the control of a running job, if the job is the ladder's."""
        rung = self._rung
        return rung.control if rung and rung.frontier.has_lent(job) else None

    def is_useful(self, pace: Pace) -> bool:
        if self._rung is None:
            return self.top > self._control.best + 1
        return self._rung.control.best < self.top - 1 or not self._rung.pacer.is_hopeless(pace)

    def next_job(self, allowance: float, pace: Pace) -> SearchJob | None:
        """Return a job, unless all jobs so far have had ``allowance`` steps."""
        if self.spent >= allowance or not self.is_useful(pace):
            return None
        rung = self._rung or self._start_rung()
        rung.control.raise_to(self._control.best)
        rung.keep_to_schedule(self.top)
        job = rung.pacer.lend_job(pace)
        self.spent += job.budget if job else 0
        return job

    def settle(self, job: SearchJob, report: Report) -> int | None:
        """Take in a report whose matrices the search has taken. Return any bound that it proves."""
        assert self._rung is not None
        self._rung.frontier.settle(job, report)
        self._rung.pacer.learn_from(job, report)
        if not self._rung.frontier.exhausted:
            return None
        # What the search had finished before the rung began was pruned by the search's record.
        self.top = max(self._rung.control.best, self._control.best)
        self._rung, self._is_first = None, False
        return self.top

    def _start_rung(self) -> _Rung:
        now = time.monotonic()
        seconds = _PART_OF_TIME_LEFT * (self._deadline - now)
        if not self._is_first:
            seconds = min(seconds, _GROWTH * (now - self._created_at))
        floor = (self._control.best + self.top) // 2
        # In a proof, a tree that the search has begun can go on in only one way.
        frontier = self._frontier.fork(self._problem.rank**2 if self._problem.proof_part else None)
        self._rung = _Rung(self._problem, frontier, floor, seconds, self._deadline)
        if self._control.stopped:  # `stop` may have come too early to see this rung.
            self.stop()
        return self._rung


class _Rung:
    def __init__(
        self, problem: Largest, frontier: Frontier, floor: int, seconds: float, deadline: float
    ) -> None:
        self.frontier = frontier
        self.control = Control(floor)
        self.pacer = Pacer(problem, frontier, deadline)
        self._sample, self._due_at = _SAMPLE * seconds, time.monotonic() + seconds
        self._patience = 0 if problem.kind == "generic" else _PATIENCE_FOR_S_AND_H
        self._restart_clock()

    def keep_to_schedule(self, top: int) -> None:
        """Raise the floor if the rung would end too late. Its finished work stays valid."""
        floor, now = self.control.best, time.monotonic()
        if floor >= top - 1 or self._raised_at + self._patience * (self._due_at - now) > now:
            return
        lateness = self.pacer.seconds_left() / max(self._due_at - now, self._sample, 1e-9)
        if lateness > 1 and (now - self._raised_at) * min(lateness, _FAR_TOO_SLOW) > self._sample:
            part = 1 / 3 if lateness > _FAR_TOO_SLOW else 1 / 8
            self.control.raise_to(floor + math.ceil((top - 1 - floor) * part))
            self._restart_clock()

    def _restart_clock(self) -> None:
        self._raised_at = time.monotonic()
        self.pacer.start(0, 0)
