"""A time limit on the clock, for work that is polled between its steps. Free of Sage."""

import math
import time

# A step may begin this long after the limit, so that a small matrix gets a fair range at any limit.
_GRACE = 0.25


class OutOfTime(TimeoutError):
    """Ours alone, so that we catch no error from a user's own signal handler."""


class Deadline:
    def __init__(self, seconds: float = math.inf) -> None:
        self.end = time.monotonic() + seconds

    def left(self) -> float:
        return max(0.0, self.end - time.monotonic())

    def check_timeout(self) -> None:
        """Raise ``OutOfTime`` unless another step may begin."""
        if time.monotonic() > self.end + _GRACE:
            raise OutOfTime

    def add_grace_period(self) -> Deadline:
        """Return the deadline at which a step that is still running is killed."""
        return Deadline(self.end + 2 * _GRACE - time.monotonic())


NO_DEADLINE = Deadline()
