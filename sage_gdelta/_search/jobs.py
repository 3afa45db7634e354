"""Short stretches of work, which a thread or another machine can run."""

from dataclasses import dataclass

from .._base.columns import Columns
from .._kernel import local_search
from .._kernel.control import Control
from .plain_data import Report, Unit
from .problem import Problem


# Jobs compare by identity: the dispatcher files what it has lent under them.
@dataclass(eq=False)
class SearchJob:
    problem: Problem
    units: list[Unit]
    budget: int

    def run(self, control: Control) -> Report:
        return self.problem.advance(self.units, control, self.budget)


@dataclass(eq=False)
class LocalSearchJob:
    problem: Problem
    seed: int
    start: Columns | None
    budget: int

    def run(self, control: Control) -> Report:
        delta, rank, kind = self.problem.delta, self.problem.rank, self.problem.kind
        columns = local_search.improve(
            delta, rank, self.seed, self.start, control, self.budget, kind
        )
        return Report(found=[] if columns is None else [columns])


type Job = SearchJob | LocalSearchJob
