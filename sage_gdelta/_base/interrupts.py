"""Lets Ctrl-C reach a search, and hand over what it had reached. Free of Sage."""

import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NoReturn

from .main_thread import on_main_thread

_swallowed: list[BaseException] = []


@contextmanager
def defer_interrupts() -> Iterator[None]:
    """
    Let Ctrl-C and ``alarm()`` wait for the end of a step in C, which must therefore be short.

    Sage's own handlers jump out of such a step, and within ``malloc`` that hangs or crashes Sage.
    """
    with ExitStack() as stack:
        if on_main_thread() and (cysignals := sys.modules.get("cysignals.signals")):
            from cysignals.pysignals import changesignal

            # Any other handler is the user's, or ours already. Sage delivers an alarm through its
            # handler for SIGINT, so that one is replaced last.
            if signal.getsignal(signal.SIGALRM) == signal.SIG_DFL:
                stack.enter_context(changesignal(signal.SIGALRM, _raise_alarm_interrupt))
            if signal.getsignal(signal.SIGINT) is cysignals.python_check_interrupt:
                stack.enter_context(changesignal(signal.SIGINT, signal.default_int_handler))
        yield


def _raise_alarm_interrupt(*_: object) -> NoReturn:
    raise sys.modules["cysignals.signals"].AlarmInterrupt


@contextmanager
def interrupts_kept() -> Iterator[None]:
    """
    A signal's exception can strike inside a finalizer or the callback of a weak reference, where
    Python only prints it. Keep it for ``raise_swallowed_interrupt``, or the end of the block.
    """
    if not on_main_thread():  # Signals reach no other.
        yield
        return

    def keep(unraisable: Any) -> None:
        if isinstance(unraisable.exc_value, (Exception, type(None))):
            previous(unraisable)
        else:
            _swallowed.append(unraisable.exc_value)

    previous = sys.unraisablehook
    try:
        sys.unraisablehook = keep
        with defer_interrupts():
            yield
    finally:
        sys.unraisablehook = previous
        raise_swallowed_interrupt()


def raise_swallowed_interrupt() -> None:
    if _swallowed and on_main_thread():
        interrupt = _swallowed[0]
        _swallowed.clear()
        raise interrupt


def with_result(interrupt: KeyboardInterrupt, result: Any, witness: str) -> KeyboardInterrupt:
    """
    Attach a result, say which attribute to look at, and drop the frames of the search.

    The type stays: Sage's alarm has one of its own, and Python's exit code depends on it.
    """
    message = f"stopped at {result}; see sys.last_value.{witness}"
    interrupt.args = (message,)
    # IPython shows these lines in place of a traceback.
    lines = [f"{type(interrupt).__name__}: {message}"]
    vars(interrupt).update(result=result, _render_traceback_=lines.copy)
    return interrupt.with_traceback(None)
