"""Runs many jobs, a few at a time. One that is refused or dies does not affect the others."""

import threading
from collections.abc import Callable, Mapping
from concurrent import futures
from typing import Any, Generic, TypeVar

from engine.base import settings, visitor
from engine.base.errors import InputError
from engine.jobs.job import IN_A_BATCH, Job

BatchJob = TypeVar("BatchJob", bound=Job[Any, Any])

_MOST_ON_A_CLUSTER = 128
_POLL_S = 0.2


class Batch(Generic[BatchJob]):
    """A set of named jobs, of which at most `workers` run at a time.

    `starters` make the jobs, by name, as workers come free. `on_end` is called for each that ran.
    By default there are as many workers as the cores or the cluster can take.
    """

    def __init__(
        self,
        starters: Mapping[str, Callable[[], BatchJob]],
        workers: int | None = None,
        on_end: Callable[[str, BatchJob], None] = lambda name, job: None,
    ) -> None:
        self.names, self.was_stopped = list(starters), False
        self._jobs: dict[str, BatchJob] = {}
        self.refusals: dict[str, str] = {}
        self._visitor, self._on_end = visitor.current(), on_end
        workers = workers or (_MOST_ON_A_CLUSTER if settings.scheduler() else settings.cores())
        self._starting = threading.Lock()
        threads = futures.ThreadPoolExecutor(workers)
        self._futures = [threads.submit(self._run, *entry) for entry in starters.items()]
        threads.shutdown(wait=False)

    @property
    def is_running(self) -> bool:
        return not all(future.done() for future in self._futures)

    @property
    def running(self) -> dict[str, BatchJob]:
        return {name: job for name, job in self._started.items() if job.is_running}

    @property
    def finished(self) -> dict[str, BatchJob]:
        """The jobs that ended with a result, in the order in which they were given."""
        jobs = self._started.items()
        return {name: job for name, job in jobs if not job.is_running and job.result is not None}

    @property
    def failures(self) -> dict[str, str]:
        """The message of each job that was refused or failed, by name."""
        failed = {name: job.failure for name, job in self._started.items() if job.failure}
        return self.refusals | failed

    @property
    def queue_position(self) -> int:
        """The best position of its started jobs in the queue; 0 once any of them has a core."""
        return min((job.queue_position for job in self.running.values()), default=0)

    @property
    def ended_count(self) -> int:
        return sum(future.done() for future in self._futures)

    def wait(self, timeout_s: float | None = None) -> None:
        while timeout_s is None and futures.wait(self._futures, _POLL_S).not_done:
            pass  # on Windows, Ctrl-C does not end a wait that has no limit
        for future in futures.wait(self._futures, timeout_s).done:
            future.result()

    def stop(self) -> None:
        """Stops the batch. Running jobs keep their best so far, and waiting ones never start."""
        with self._starting:
            self.was_stopped |= self.is_running
        for job in self.running.values():
            job.stop()

    @property
    def _started(self) -> dict[str, BatchJob]:
        return {name: self._jobs[name] for name in self.names if name in self._jobs}

    def _run(self, name: str, start: Callable[[], BatchJob]) -> None:
        IN_A_BATCH.set(True)  # for this thread, which is the batch's own
        try:
            with self._starting, visitor.acting_for(self._visitor):
                if self.was_stopped:
                    return
                job = self._jobs[name] = start()
            job.wait()
            self._on_end(name, job)
        except InputError as error:
            self.refusals[name] = str(error)
