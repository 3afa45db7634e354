"""
Runs code that cannot be polled, such as FLINT or Cliquer, in a process that can be killed.

A signal handler that jumps out of such code can corrupt the heap. Also, there is only one timer
signal, and it belongs to the user's ``alarm()``. Free of Sage.
"""

import os
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn

from .deadline import Deadline, OutOfTime
from .interrupts import raise_swallowed_interrupt
from .user_warnings import warn

type Send = Callable[[Any], object]

_POLL_INTERVAL = 0.05
_LONGEST_ALARM = 2**30  # seconds
_is_child = False


def is_child_process() -> bool:
    return _is_child


def run_in_child[Result](
    function: Callable[[Send], Result],
    deadline: Deadline,
    on_message: Send = lambda _: None,
    on_poll: Callable[[], object] = lambda: None,
) -> Result:
    """
    Return ``function(send)``, or raise ``OutOfTime`` at the deadline.

    In this process, ``on_message`` gets what is sent, and ``on_poll`` runs during each wait.
    """
    receiver, sender = Pipe(duplex=False)
    child_pid = 0
    # Ctrl-C reaches the whole process group. It stays blocked in the child, which must never
    # unwind into the caller's code.
    signal_mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        # Python warns of locks that other threads hold, but the child only computes.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            child_pid = os.fork()
        if child_pid == 0:
            _serve(function, deadline, receiver, sender)
        signal.pthread_sigmask(signal.SIG_SETMASK, signal_mask)
        sender.close()
        result: Result = _receive_result(receiver, deadline, on_message, on_poll)
        return result
    finally:
        if child_pid:
            with suppress(ProcessLookupError, ChildProcessError):  # if SIGCHLD is ignored
                os.kill(child_pid, signal.SIGKILL)
                os.waitpid(child_pid, 0)
        receiver.close()
        sender.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, signal_mask)


def _serve(
    function: Callable[[Send], object], deadline: Deadline, receiver: Connection, sender: Connection
) -> NoReturn:
    global _is_child
    try:
        _is_child, parent_pid = True, os.getppid()
        receiver.close()
        # In case the parent is killed. The first handler must wait for FLINT, but the second not.
        signal.signal(signal.SIGVTALRM, lambda *_: os.getppid() == parent_pid or os._exit(0))
        signal.setitimer(signal.ITIMER_VIRTUAL, 1, 1)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(int(min(deadline.left(), _LONGEST_ALARM)) + 2)
        # CMR prints its timeouts and failures, with paths into its own source.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        with warnings.catch_warnings(action="always", category=UserWarning):
            warnings.showwarning = lambda warning, *_: sender.send(("warning", warning))
            sender.send(("result", function(lambda message: sender.send(("message", message)))))
    except Exception as error:
        sender.send(("error", error))
    finally:
        os._exit(0)


def _receive_result(
    receiver: Connection, deadline: Deadline, on_message: Send, on_poll: Callable[[], object]
) -> Any:
    while (seconds_left := deadline.left()) > 0:
        raise_swallowed_interrupt()
        on_poll()
        if not receiver.poll(min(seconds_left, _POLL_INTERVAL)):
            continue
        try:
            tag, content = receiver.recv()
        except EOFError:
            raise RuntimeError(
                "the child process of the computation died, perhaps for lack of memory"
            ) from None
        match tag:
            case "result":
                return content
            case "error":
                raise content
            case "message":
                on_message(content)
            case "warning" if isinstance(content, UserWarning):
                warn(str(content))
    raise OutOfTime
