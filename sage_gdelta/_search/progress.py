"""The progress bar."""

import math
import os
import sys
import threading
import time
import warnings
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from .._base.interrupts import raise_swallowed_interrupt
from .dispatcher import Dispatcher

DELAY = 2.0  # seconds before a bar appears by itself
_DELAY_OF_ESTIMATE = 1.0  # A shorter search loses no time to it.
_REFRESH_INTERVAL = 0.25
_REFRESH_INTERVAL_IN_A_LOG = 30.0
_DAY = 86400
# A stream that is full, closed or missing must not end a search.
_STREAM_ERRORS = (OSError, ValueError, AttributeError)


class Bar:
    """A bar that appears when it is due: at once, never, or for a person who has waited."""

    def __init__(self, wanted: bool | None, deadline: float = math.inf) -> None:
        self._wanted, self.deadline = wanted, deadline
        self._started_at = time.monotonic()
        self._due_at = {True: 0.0, False: math.inf, None: self._started_at + DELAY}[wanted]
        self._bar: Any = None

    def is_due(self, last: bool = False) -> bool:
        """Return whether the caller should draw now. Every long loop asks this often."""
        raise_swallowed_interrupt()
        now = time.monotonic()
        if now < self._due_at and not (last and self._bar is not None):
            return False
        watched = is_interactive()
        # A bar that nobody asked for must not end the search, even in an incomplete installation.
        if self._wanted is None and self._bar is None and not (watched and find_spec("tqdm")):
            self._due_at = math.inf
            return False
        self._due_at = now + (_REFRESH_INTERVAL if watched else _REFRESH_INTERVAL_IN_A_LOG)
        return True

    def draw(self, title: str, fraction: float, left: float | None = None, note: str = "") -> None:
        """Show the share of the work done, and the seconds ``left`` unless the limit is sooner."""
        now = time.monotonic()
        if self.deadline < math.inf:
            left = min(max(self.deadline - now, 0.0), math.inf if left is None else left)
        outlook = note or ("" if left is None else f"<{_duration(left)}")
        text = f"{title} [{_duration(now - self._started_at)}{outlook}]"
        with suppress(*_STREAM_ERRORS):
            if self._bar is None:
                self._bar = _new_bar(text, fraction, leave=bool(self._wanted))
            else:
                self._bar.n = fraction
                self._bar.set_description_str(text)

    def close(self) -> None:
        if self._bar is not None:
            with suppress(*_STREAM_ERRORS):
                self._bar.close()


class Progress(Bar):
    """One bar for all the searches that answer a question. For the main thread only."""

    def show(self, search: Dispatcher, asked: str, *, last: bool = False) -> None:
        if not self.is_due(last):
            return
        finished = last and search.outcome().complete
        fraction = 1.0 if finished else min(search.pacer.fraction_done(), 0.999)
        search.estimator.want(_DELAY_OF_ESTIMATE)
        estimate, threads = search.estimator.seconds_left(), search.threads
        left = 0.0 if finished else math.inf if estimate is None else estimate / max(threads, 1)
        note = "" if threads else ", waiting for workers"
        size = len(search.columns or ())
        title = search.problem.title(asked, size, search.upper_end(), finished)
        self.draw(title, fraction, left, note)


def is_interactive() -> bool:
    """Return whether a person watches standard error, in a terminal or a notebook."""
    if getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False):
        return False
    # Python's doctest module replaces only standard output.
    if type(sys.stdout).__module__ == "doctest":
        return False
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return True
    with suppress(*_STREAM_ERRORS):
        return sys.stderr.isatty()
    return False


def _new_bar(text: str, fraction: float, leave: bool) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # In a notebook without widgets, a text bar will do.
        from tqdm.auto import tqdm

    class Plain(tqdm):
        monitor_interval = 0  # tqdm's monitor is a thread that would outlive the search

    Plain.set_lock(threading.RLock())  # and its default lock can start a process
    layout = "{desc} {percentage:5.1f}%|{bar}|"
    return Plain(desc=text, total=1.0, initial=fraction, leave=leave, bar_format=layout, **_size())


def _size() -> dict[str, int]:
    with suppress(*_STREAM_ERRORS):
        # Containers and batch systems can make such terminals, and tqdm would print nothing.
        if 0 in os.get_terminal_size(sys.stderr.fileno()):
            return {"ncols": 79, "nrows": 24}
    return {"dynamic_ncols": True}


def _duration(seconds: float) -> str:
    if seconds > 1000 * 365 * _DAY:
        return "?"
    if seconds > 2 * _DAY:
        return f"{seconds / _DAY:,.0f} days"
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes:02}:{rest:02}"
