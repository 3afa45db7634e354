"""
Simulate a long search on a large cluster, with the real dispatcher and recorded jobs.

    python benchmarks/many_workers.py g,40,4 h,3,10 --workers 10 100 1000 --hours 1000

The search runs once in short jobs, which form a tree: a job's children go on with what it has left
open. The tree is then stretched to the given core-hours. A stretched job could be paused anywhere,
so it is replaced by a copy of a recorded class, and so on, down to the jobs' true length.

The efficiency is the work in the tree, divided by the workers and by the time of the search.
"""

import argparse
import heapq
import itertools
import random
import time
from dataclasses import dataclass
from unittest import mock

from search import case

from sage_gdelta._base.arguments import KIND_OF_LETTER
from sage_gdelta._kernel.control import Control
from sage_gdelta._search.dispatcher import Dispatcher
from sage_gdelta._search.jobs import SearchJob
from sage_gdelta._search.pacing import STEPS_PER_SECOND, pace_of_cluster
from sage_gdelta._search.plain_data import Report, State
from sage_gdelta._search.problem import Largest, Problem
from sage_gdelta._search.roots import Roots
from sage_gdelta._search.supervisor import pause_after_save

RECORDED_BUDGET = 2000
# All in seconds. The client does one thing at a time, and its costs were measured with Dask.
DELAY_OF_MESSAGE = 0.02
CLIENT_PER_JOB = 3.5e-3  # with the scheduler in the same process
CLIENT_PER_ENTRY_SENT = 5e-8
CLIENT_PER_ENTRY_SAVED = 1.5e-7
MEAN_LIFE_OF_WORKER = 10 * 3600
NOTICE_OF_LOSS = 300  # Dask's default. A new worker then takes its place.


@dataclass
class Recorded:
    """A job with one unit."""

    entries: int  # of the unit
    seconds: float
    children: list  # each with its share
    total: float  # with all descendants


def recorded_classes(delta, r, kind):
    from sage_gdelta import column_number
    from sage_gdelta._base.signs import folded_size
    from sage_gdelta._search.options import Options
    from sage_gdelta._solving.driver import Driver
    from sage_gdelta._solving.induction import with_rank_below

    record = Control(folded_size(int(column_number(delta, r, kind).value), kind))
    problem = with_rank_below(Largest(delta, r, kind), Driver((delta, r, kind), Options()))

    def run(unit):
        started = time.thread_time()
        report = problem.advance([unit], record, RECORDED_BUDGET)
        seconds = time.thread_time() - started
        children = [(run(left), share) for left, share in report.left]
        total = seconds + sum(child.total for child, _ in children)
        return Recorded(len(unit), seconds, children, total)

    roots = problem.roots(record)
    return [run(unit) for unit in roots.between(0, len(roots))]


class Replay:
    """Stands in for the kernel. A unit is a recorded job and the factor that stretches it."""

    def __init__(self, classes, seconds, chance):
        self._chance = chance
        stretch = seconds / sum(each.total for each in classes)
        table = [entry for each in classes for entry in (each, stretch)]
        self.roots = Roots(table, 2, range(len(classes)))
        self._patterns = [each for each in classes if each.children]
        self._sums = list(itertools.accumulate(each.total for each in self._patterns))

    def run(self, job):
        """Return the report, and the seconds that the job takes."""
        budget, spent = job.budget / STEPS_PER_SECOND, 0.0
        if not isinstance(job, SearchJob):
            return Report(), budget
        taken = 0
        while spent < budget and taken < len(job.units):
            recorded, stretch = job.units[taken]
            taken += 1
            spent += recorded.seconds / 3  # The kernel spends at most this on resuming a unit.
            left = [(recorded, stretch, 1.0)]
            spent += self._work(left, max(budget - spent, recorded.seconds))
        return Report(taken=taken, left=[(part[:2], part[2]) for part in reversed(left)]), spent

    def _work(self, stack, budget):
        spent = 0.0
        while stack and spent < budget:
            recorded, stretch, share = stack.pop()
            if stretch * recorded.total <= budget - spent:
                spent += stretch * recorded.total
                continue
            stack += [(child, stretch, share * part) for child, part in recorded.children[::-1]]
            if stretch <= 1:
                spent += stretch * recorded.seconds
                continue
            (copy,) = self._chance.choices(self._patterns, cum_weights=self._sums)
            own_share = share * (1 - sum(part for _, part in recorded.children))
            stack.append((copy, stretch * recorded.seconds / copy.total, own_share))
        return spent


def entries(units):
    return sum(recorded.entries for recorded, _ in units)


class Cluster:
    """A client that feeds its workers as ``ClusterFeeder`` does, and keeps a checkpoint."""

    def __init__(self, problem, classes, seconds, workers):
        self._chance = random.Random(0)
        self._replay = Replay(classes, seconds, self._chance)
        self._problem, self._pace = problem, pace_of_cluster(workers)
        self._free_at = [0.0] * workers  # a heap
        self._arrivals, self._numbers = [], itertools.count()
        self.now = self._save_at = 0.0
        self.losses = self.most_pieces = 0

    def run(self):
        with (
            mock.patch("time.monotonic", lambda: self.now),
            mock.patch.object(Problem, "roots", lambda *_: self._replay.roots),
        ):
            search = Dispatcher(self._problem, State(), is_saved=True)
            search.prepare_roots()
            while not search.control.stopped:
                while len(self._arrivals) < self._pace.slots and (job := search.take(self._pace)):
                    self._submit(job)
                arrival, _, job, report = heapq.heappop(self._arrivals)
                self.now = max(self.now, arrival)
                self.now += CLIENT_PER_ENTRY_SENT * entries(unit for unit, _ in report.left)
                search.settle(job, report)
                if self.now >= self._save_at:
                    self._save(search)

    def _submit(self, job):
        self.now += CLIENT_PER_JOB + CLIENT_PER_ENTRY_SENT * entries(getattr(job, "units", ()))
        start = max(self.now + DELAY_OF_MESSAGE, self._free_at[0])
        report, seconds = self._replay.run(job)
        if self._chance.random() < seconds / MEAN_LIFE_OF_WORKER:
            report, seconds = Report(), NOTICE_OF_LOSS
            self.losses += 1
        heapq.heapreplace(self._free_at, start + seconds)
        arrival = start + seconds + DELAY_OF_MESSAGE
        heapq.heappush(self._arrivals, (arrival, next(self._numbers), job, report))

    def _save(self, search):
        state, _ = search.snapshot(roots_saved=len(self._replay.roots))
        self.most_pieces = max(self.most_pieces, len(state.open_pieces))
        seconds = CLIENT_PER_ENTRY_SAVED * entries(piece.unit for piece in state.open_pieces)
        self.now += seconds
        self._save_at = self.now + pause_after_save(seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__.strip().splitlines()[0])
    parser.add_argument("cases", nargs="*", type=case, metavar="LETTER,DELTA,R")
    parser.add_argument("--workers", type=int, nargs="+", default=[10, 100, 1000])
    parser.add_argument("--hours", type=float, default=1000)
    arguments = parser.parse_args()
    print(f"{'case':<10}{'classes':>8}{'workers':>9}{'efficiency':>12}{'lost':>6}{'pieces':>8}")
    for each in arguments.cases or map(case, ["g,40,4", "h,3,10"]):
        question, seconds = (
            (each.deltas[0], each.r, KIND_OF_LETTER[each.letter]),
            3600 * arguments.hours,
        )
        classes = recorded_classes(*question)
        for workers in arguments.workers:
            cluster = Cluster(Largest(*question), classes, seconds, workers)
            cluster.run()
            print(
                f"{each.name:<10}{len(classes):8}{workers:9}{seconds / workers / cluster.now:12.1%}"
                f"{cluster.losses:6}{cluster.most_pieces:8}",
                flush=True,
            )


if __name__ == "__main__":
    main()
