"""Runs the jobs of a search on the workers of a Dask cluster."""

import asyncio
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from distributed import KilledWorker

from .._base.version import __version__
from .._kernel.control import Control
from .dispatcher import Dispatcher
from .jobs import Job
from .pacing import pace_of_cluster
from .plain_data import Report

_MOST_LOSSES_PER_SLOT = 5
_POLL_INTERVAL = 0.05  # seconds
_CENSUS_INTERVAL = 1.0


class ClusterFeeder:
    """
    Keeps the workers supplied until the search stops.

    Every call that waits for the scheduler runs in the client's event loop, so that a silent
    cluster cannot delay an interrupt.
    """

    def __init__(self, search: Dispatcher, client: Any) -> None:
        self._search, self._client = search, client
        self._pace = pace_of_cluster(threads=1)
        self._in_flight: dict[Any, Job] = {}  # by Dask's future
        self._arrivals: SimpleQueue[tuple[Any, Report | Exception]] = SimpleQueue()
        self._most_in_flight = 0
        self._losses = 0  # since the last report

    def run(self) -> None:
        census = self._start(self._follow_cluster_size())
        try:
            while not self._search.control.stopped:
                self._check_connection()
                self._submit_jobs()
                with suppress(Empty):
                    self._receive(*self._arrivals.get(timeout=_POLL_INTERVAL))
        finally:
            # The units of a cancelled job stay lent, and so a checkpoint keeps them open.
            with suppress(RuntimeError):  # The event loop may have closed.
                census.cancel()
                if self._client.status == "running":
                    self._start(self._cancel_unfinished())

    def _start(self, coroutine: Any) -> Future[Any]:
        return asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise ConnectionError("the Dask client was closed, or has lost its scheduler")

    def _submit_jobs(self) -> None:
        while len(self._in_flight) < self._pace.slots and (job := self._search.take(self._pace)):
            # Dask would search the arguments of a task for futures, but not those of a partial.
            function = partial(gdelta_job, job, self._search.control_for(job).best, _release(job))
            task = self._client.submit(function, pure=False)
            self._in_flight[task] = job
            self._most_in_flight = max(self._most_in_flight, len(self._in_flight))
            self._start(self._fetch(task))

    async def _fetch(self, task: Any) -> None:
        try:
            self._arrivals.put((task, await self._client.gather(task, asynchronous=True)))
        except Exception as error:
            self._arrivals.put((task, error))
        task.release()

    async def _cancel_unfinished(self) -> None:
        # The scheduler would log an error for a finished task, which is being fetched.
        unfinished = [task for task in self._in_flight if not task.done()]
        await self._client.cancel(unfinished, asynchronous=True)

    def _receive(self, task: Any, result: Report | Exception) -> None:
        job = self._in_flight.pop(task)
        if isinstance(result, Report):
            self._losses = 0
            self._search.settle(job, result)
        elif isinstance(result, (CancelledError, KilledWorker)):
            # Dask gives up after a few deaths, as when the allocations of all workers expire.
            self._losses += 1
            if self._losses > _MOST_LOSSES_PER_SLOT * self._most_in_flight:
                raise RuntimeError("the Dask workers keep dying; see their logs") from result
            self._search.settle(job, Report())
        else:
            self._check_connection()  # Closing the client also breaks the fetches under way.
            raise result

    async def _follow_cluster_size(self) -> None:
        while True:
            with suppress(OSError):
                threads = sum((await self._client.nthreads(asynchronous=True)).values())
                self._search.threads = threads
                # With no worker, a waiting job is what makes an adaptive cluster start one.
                self._pace = pace_of_cluster(max(threads, 1))
            await asyncio.sleep(_CENSUS_INTERVAL)


def _release(job: Job) -> str:
    return f"{__version__} (rules {job.problem.rules_version})"


def gdelta_job(job: Job, best: int, client_release: str) -> Report:
    """Run on a worker. Dask's dashboard shows this name."""
    if _release(job) != client_release:
        raise RuntimeError(
            f"a Dask worker has sage_gdelta {_release(job)}, but the client has {client_release}"
        )
    return job.run(Control(best))
