"""Runs the threads of a search where no signal handler can interrupt them."""

import _thread
import signal
import threading
import time
from collections.abc import Callable, Sequence
from functools import partial

from .dispatcher import Dispatcher

type Task = Callable[[], None]

SAVE_INTERVAL = 3.0  # seconds
_SECONDS_OF_QUICK_SAVE = 0.1
_RETRY_INTERVAL = 0.05
# For this many seconds, further interrupts cannot cut the last save short.
_GRACE = 10.0
_MAIN_THREAD_SIGNALS = (signal.SIGINT, signal.SIGALRM, signal.SIGTERM, signal.SIGHUP)


class Supervisor:
    """
    A thread that starts one thread for each task, saves now and then, and outlives them all.

    Ctrl-C can raise between any two instructions of the main thread, even inside ``threading``. So
    the main thread shares no lock with the others, and changes nothing that is saved.

    For that reason it cannot call ``Thread.start``, which takes locks. A bare thread, the launcher,
    does so. After an interrupt the main thread cannot know whether it has started the launcher, and
    so whether to wait. ``_decide_launch`` settles that: the launcher proposes yes, the shutdown
    proposes no, and both obey whichever came first. So either the supervisor runs and the shutdown
    waits for it, or nothing runs.
    """

    def __init__(
        self,
        dispatcher: Dispatcher,
        tasks: Sequence[Task],
        save: Callable[[], bool] | None,
    ) -> None:
        self._dispatcher, self._tasks, self._save = dispatcher, tasks, save
        self._thread = threading.Thread(target=self._supervise, name="gdelta", daemon=True)
        self._errors: list[BaseException] = []
        self._decision: dict[str, bool] = {}
        self._is_attended, self._done = True, False

    def run(self, attend: Callable[[], None]) -> None:
        """Run the tasks, while this thread calls ``attend``. Leave nothing running."""
        try:
            # Unlike Thread.start, this either happens or does not.
            _thread.start_new_thread(self._launch, ())
            attend()
            self._shut_down()
        except BaseException:
            patience = time.monotonic() + _GRACE
            while True:
                try:
                    self._shut_down()
                    break
                except BaseException:
                    if time.monotonic() > patience:
                        raise
            # A failed save matters more than the interrupt, which stays as its context. But the
            # reader of a proof's pipe has most likely ended by the same signal.
            if self._errors and not isinstance(self._errors[0], BrokenPipeError):
                self._raise_first_error()
            raise
        self._raise_first_error()

    def _decide_launch(self, proposal: bool) -> bool:
        # One atomic step which, unlike taking a lock, can be repeated after a further interrupt.
        return self._decision.setdefault("launch", proposal)

    def _shut_down(self) -> None:
        self._dispatcher.stop()
        self._is_attended = False
        if not self._decide_launch(False):
            return
        while not self._done:
            time.sleep(0.001)
        if self._thread.ident is not None:
            self._thread.join()

    def _raise_first_error(self) -> None:
        if self._errors:
            raise self._errors[0]

    def _launch(self) -> None:
        if not self._decide_launch(True):
            return
        try:
            # Sage's handlers may jump into the main thread's stack. New threads inherit the mask.
            signal.pthread_sigmask(signal.SIG_BLOCK, _MAIN_THREAD_SIGNALS)
            self._thread.start()
        except BaseException as error:
            self._errors.append(error)
            self._finish()

    def _supervise(self) -> None:
        threads: list[threading.Thread] = []
        self._guarded(partial(self._start_tasks, threads))
        if self._save is not None:
            self._guarded(partial(self._keep_saving, self._save, threads))
        for thread in threads:
            thread.join()
        if self._save is not None:
            if self._dispatcher.problem.collects:
                self._wait_for_delivery()
            self._guarded(self._save)
        self._finish()

    def _wait_for_delivery(self) -> None:
        """The last save is to hold what the main thread makes of the batches that still wait."""
        self._dispatcher.outbox.put(None)
        while self._is_attended:
            time.sleep(0.001)

    def _finish(self) -> None:
        self._done = True
        self._dispatcher.outbox.put(None)

    def _start_tasks(self, threads: list[threading.Thread]) -> None:
        for task in self._tasks:
            if self._dispatcher.control.stopped:
                break
            thread = threading.Thread(target=self._guarded, args=[task], name="gdelta", daemon=True)
            thread.start()
            threads.append(thread)

    def _keep_saving(self, save: Callable[[], bool], threads: list[threading.Thread]) -> None:
        pause = SAVE_INTERVAL
        for thread in threads:
            thread.join(pause)
            while thread.is_alive():
                started_at = time.monotonic()
                is_saved, seconds = save(), time.monotonic() - started_at
                pause = pause_after_save(seconds) if is_saved else _RETRY_INTERVAL
                thread.join(pause)

    def _guarded(self, function: Callable[[], object]) -> None:
        try:
            function()
        except BaseException as error:
            self._errors.append(error)
            self._dispatcher.stop()


def pause_after_save(seconds: float) -> float:
    """On a large cluster or a slow disk, a save can take seconds."""
    return SAVE_INTERVAL * max(1, seconds / _SECONDS_OF_QUICK_SAVE)
