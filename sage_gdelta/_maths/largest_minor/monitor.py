"""Runs a search here or in a child process, and keeps its latest range."""

from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from ..._base.child_process import Send
from ..._base.deadline import Deadline, OutOfTime
from ..._base.interrupts import interrupts_kept
from ..._base.sage_imports import QQ, ZZ, Matrix
from ..._search.progress import Bar
from ..isolation import count_entry_bits, run_isolated
from ..minors import Minor
from .narrowing import Found, Goal


def run_search(search: Callable[[Send], None], A: Matrix, goal: Goal, deadline: Deadline) -> Found:
    """``search`` sends each new range, with the fraction of the work that is done."""
    monitor = _Monitor(goal.title, Bar(goal.progress, deadline.end))
    try:
        with interrupts_kept(), closing(monitor.bar):
            with suppress(OutOfTime):
                run_isolated(search, A, deadline, monitor.update, monitor.draw)
            monitor.draw(last=True)
    except KeyboardInterrupt:
        if monitor.found is not None:
            goal.on_interrupt(monitor.found)
        raise
    return monitor.found or _compute_trivial_range(A)


class _Monitor:
    def __init__(self, title: str, bar: Bar) -> None:
        self.bar, self._title = bar, title
        self.found: Found | None = None
        self._fraction_done = 0.0

    def update(self, status: tuple[Found, float]) -> None:
        self.found, self._fraction_done = status
        self.draw()

    def draw(self, last: bool = False) -> None:
        if self.bar.is_due(last):
            ends = (self.found.minor.size, self.found.upper) if self.found else (None, None)
            self.bar.draw(self._title.format(*map(_abbreviate_number, ends)), self._fraction_done)


def _compute_trivial_range(A: Matrix) -> Found:
    """Bound the minors of every non-zero size by Hadamard's inequality, without any elimination."""
    max_rank = min(A.dimensions())
    exponent = max_rank * (count_entry_bits(A) + (max_rank.bit_length() + 1) // 2)
    return Found(Minor((), (), QQ(A.base_ring() is ZZ)), QQ(ZZ(1) << exponent))


def _abbreviate_number(number: Any) -> str:
    if number is None:
        return "?"
    return str(number if QQ(number).height() < 10**12 else number.n(digits=4))
