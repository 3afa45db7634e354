"""Keeps time limits and Ctrl-C working while FLINT, which cannot be polled, has a large matrix."""

import math
from collections.abc import Callable
from contextlib import suppress

from .._base.child_process import Send, is_child_process, run_in_child
from .._base.deadline import NO_DEADLINE, Deadline
from .._base.main_thread import on_main_thread
from .._base.sage_imports import QQ, ZZ, Matrix

# Within these limits, no step takes more than a few tenths of a second.
_MAX_INLINE_ENTRIES = 50_000
_MAX_INLINE_SECONDS = 0.05
# Beyond this, even a copy of the matrix would keep Ctrl-C waiting.
_MAX_POLLED_ENTRIES = 10**6


class _IsolationRequired(Exception):
    pass


def is_interruptible(deadline: Deadline) -> bool:
    """Return whether a time limit or a signal can end the computation on this thread."""
    return deadline.end < math.inf or on_main_thread()


def require_isolation(A: Matrix) -> None:
    """Before FLINT gets a large matrix, have ``run_isolated`` begin again in a child process."""
    if _needs_child_process(A, NO_DEADLINE):
        raise _IsolationRequired


def run_isolated[Result](
    function: Callable[[Send], Result],
    A: Matrix,
    deadline: Deadline = NO_DEADLINE,
    on_message: Send = lambda _: None,
    on_poll: Callable[[], object] = lambda: None,
) -> Result:
    """Like ``run_in_child``, if the work on ``A`` needs that. This may raise ``OutOfTime``."""
    # Sparse and word-sized steps poll for Ctrl-C, and often suffice. They need no time for a fork.
    may_begin_here = deadline.end == math.inf and A.nrows() * A.ncols() <= _MAX_POLLED_ENTRIES
    if may_begin_here or not _needs_child_process(A, deadline):
        with suppress(_IsolationRequired):
            return function(on_message)
    return run_in_child(function, deadline.add_grace_period(), on_message, on_poll)


def _needs_child_process(A: Matrix, deadline: Deadline) -> bool:
    return not is_child_process() and is_interruptible(deadline) and _is_large(A)


def count_entry_bits(A: Matrix) -> int:
    """Return the length of the longest numerator or denominator."""
    if A.is_sparse():
        return max((int(QQ(entry).height().nbits()) for entry in A.dict().values()), default=0)
    return int(A.height().nbits())


def _is_large(A: Matrix) -> bool:
    entry_count, max_rank = A.nrows() * A.ncols(), min(A.dimensions())
    if entry_count > _MAX_INLINE_ENTRIES:
        return True
    # By Hadamard's inequality, an entry of a tableau has at most so many machine words.
    bits = count_entry_bits(A) + (0 if A.base_ring() is ZZ else int(A.denominator().nbits()))
    word_count = 1 + max_rank * (bits + max_rank.bit_length() / 2) / 64
    seconds = entry_count * (1.5e-9 * max_rank * word_count + 5e-8 * word_count**1.5)
    return bool(seconds > _MAX_INLINE_SECONDS)
