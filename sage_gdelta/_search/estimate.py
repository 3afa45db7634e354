"""
Estimates the processor time that a search still needs. None of this affects a value.

A *survey* runs a few random classes and the open pieces in short jobs, the largest unit first. Of
the units of about one size it runs only one, chosen at random, and counts its time for all of them.
So it is quick even if a class takes days, and its mean is the time of the whole. This is Chen's
heuristic sampling (SIAM J. Comput. 21, 1992).
"""

import math
import random
import time
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

from .._kernel.control import Control
from .frontier import Frontier
from .plain_data import Unit
from .problem import Problem

_CLASSES_PER_SURVEY = 4
_BUDGET = 4_000
_SIZES_PER_DOUBLING = 3
_LEAST_PART_DONE = 1 / 30
# The weights of open units are guesses. Once the weight has fallen to this fraction, a sample no
# longer stands for what is left. Below the least weight, rounding errors dominate it.
_MIN_FRACTION_OF_SAMPLED_WEIGHT, _MIN_WEIGHT = 1 / 100, 1e-9
# The surveys get half of a thread at first, until they have had a hundredth of the estimate
# or so many seconds. A little more keeps the estimate up to date.
_FIRST_SHARE, _PART_OF_ESTIMATE, _MOST_FIRST_SECONDS = 1 / 2, 1 / 100, 30.0
_LASTING_SHARE = 1 / 200
# A few surveys that meet only easy classes must not end the sampling by their low estimate.
_FEW_SURVEYS, _SECONDS_FOR_FEW_SURVEYS = 12, 1.0


class Survey:
    """Its ``seconds`` grow until it ``is_finished``."""

    def __init__(
        self, problem: Problem, units: Iterable[tuple[Unit, float]], chance: random.Random
    ) -> None:
        """Each unit comes with the number of those for which it stands."""
        self._problem, self._chance = problem, chance
        self._by_size: dict[tuple[float, int], tuple[Unit, float]] = {}
        self.seconds = self._choices_at_roots = self._most_choices_at_roots = 0.0
        for position, (unit, count) in enumerate(units):
            self._add(unit, count, position)

    @property
    def is_finished(self) -> bool:
        return not self._by_size

    def advance(self, control: Control) -> None:
        unit, count = self._by_size.pop(max(self._by_size))
        started_at = time.thread_time()
        report = self._problem.advance([unit], control, _BUDGET)
        self.seconds += count * (time.thread_time() - started_at)
        for left, _ in report.left:
            self._add(left, count)
        self._choices_at_roots = self._count_choices_at_roots()
        self._most_choices_at_roots = max(self._most_choices_at_roots, self._choices_at_roots)

    def extrapolated_seconds(self) -> float:
        """Guess at the end from the choices that the roots have lost, as if all cost the same."""
        part_done = 1 - self._choices_at_roots / max(self._most_choices_at_roots, 1)
        return self.seconds / max(part_done, _LEAST_PART_DONE)

    def _count_choices_at_roots(self) -> float:
        shapes = ((self._problem.shape_of(unit), count) for unit, count in self._by_size.values())
        return sum(shape.choices * count for shape, count in shapes if shape and not shape.depth)

    def _add(self, unit: Unit, count: float, position: int = 0) -> None:
        size: tuple[float, int]
        if shape := self._problem.shape_of(unit):
            size = round(_SIZES_PER_DOUBLING * math.log2(shape.choices + 1)), -shape.depth
        else:  # Nothing tells which classes are alike.
            size = math.inf, position % _CLASSES_PER_SURVEY
        other, others = self._by_size.get(size, (unit, 0.0))
        is_taken = self._chance.random() * (count + others) < count
        self._by_size[size] = unit if is_taken else other, count + others


@dataclass
class _Series:
    """The surveys under one record. A larger record prunes more, and begins a new series."""

    record: int
    started_at: float = field(default_factory=time.monotonic)
    spent: float = 0.0
    running: Survey | None = None
    vote: float = 0.0  # of the running survey
    finished: int = 0
    sum_of_rates: float = 0.0
    sum_of_votes: float = 0.0

    def allowance(self, seconds_left: float | None) -> float:
        enough = _PART_OF_ESTIMATE * seconds_left if seconds_left and self.finished else math.inf
        if self.finished < _FEW_SURVEYS:
            enough = max(enough, _SECONDS_FOR_FEW_SURVEYS)
        elapsed = time.monotonic() - self.started_at
        return min(_FIRST_SHARE * elapsed, enough, _MOST_FIRST_SECONDS) + _LASTING_SHARE * elapsed


class Estimator:
    """One survey after another. One thread may call ``keep_up``, and any thread the rest."""

    def __init__(
        self,
        problem: Problem,
        frontier: Frontier,
        control: Control,
        lock: AbstractContextManager[object],
    ) -> None:
        """``frontier`` and ``control`` are those of the search, and ``lock`` guards the first."""
        self._problem, self._frontier, self._lock = problem.with_likely_bounds(), frontier, lock
        self._wanted_at = math.inf
        # A survey keeps no matrix, so it must not raise the record of the search.
        self._search_control, self._control = control, Control()
        self._chance = random.Random(0)
        self._series: _Series | None = None
        self._rate: float | None = None  # seconds for each unit of the frontier's weight
        self._sampled_weight = 0.0  # when the latest survey began

    def want(self, delay: float) -> None:
        """Begin the surveys in so many seconds at the latest."""
        self._wanted_at = min(self._wanted_at, time.monotonic() + delay)

    def stop(self) -> None:
        self._control.stop()

    def seconds_left(self) -> float | None:
        rate = self._rate
        return None if rate is None or self._is_sample_stale() else rate * self._get_weight()

    def keep_up(self) -> None:
        """Work for as long as the surveys are behind their share of the time."""
        if time.monotonic() < self._wanted_at or self._frontier.roots is None:
            return
        series, record = self._series, self._search_control.best
        if series is None or series.record != record:
            series = self._series = _Series(record)
            self._control.raise_to(record)
        while series.spent <= series.allowance(self.seconds_left()) and not self._control.stopped:
            started_at = time.monotonic()
            self._advance(series)
            series.spent += time.monotonic() - started_at

    def _get_weight(self) -> float:
        return max(self._frontier.weight, _MIN_WEIGHT)

    def _is_sample_stale(self) -> bool:
        return self._get_weight() < _MIN_FRACTION_OF_SAMPLED_WEIGHT * self._sampled_weight

    def _advance(self, series: _Series) -> None:
        if self._is_sample_stale():
            self._rate = series.running = None
        if series.running is None:
            with self._lock:
                units = self._frontier.sample(_CLASSES_PER_SURVEY, self._chance)
                self._sampled_weight = self._get_weight()
            # A later survey, of less work, says more about what is left now.
            series.vote = 1 / self._sampled_weight
            series.running = Survey(self._problem, units, self._chance)
        survey = series.running
        if not survey.is_finished:
            survey.advance(self._control)
        rates = series.sum_of_rates + series.vote**2 * survey.seconds
        votes = series.sum_of_votes + series.vote
        if survey.is_finished:
            series.sum_of_rates, series.sum_of_votes = rates, votes
            series.finished += 1
            self._rate, series.running = rates / votes, None
        elif not series.finished:  # In high ranks the first survey takes long.
            self._rate = series.vote * survey.extrapolated_seconds()
        else:  # The surveys that find the most work take longest, so this one must not be ignored.
            self._rate = max(self._rate or 0.0, rates / votes)
