"""Many jobs, a few at a time. One that is refused or dies costs only itself."""

import threading
from collections.abc import Callable, Mapping
from concurrent import futures
from typing import Any, Generic, TypeVar

from engine.errors import InputError
from engine.jobs.job import Job

Member = TypeVar("Member", bound=Job[Any, Any])


class Batch(Generic[Member]):
    """`starters` make the jobs, by name, when their turn comes."""

    def __init__(self, starters: Mapping[str, Callable[[], Member]], workers: int) -> None:
        self.names, self.was_stopped = list(starters), False
        self._jobs: dict[str, Member] = {}
        self._refusals: dict[str, str] = {}
        self._starting = threading.Lock()
        threads = futures.ThreadPoolExecutor(workers)
        self._turns = [threads.submit(self._run, *entry) for entry in starters.items()]
        threads.shutdown(wait=False)

    @property
    def is_running(self) -> bool:
        return not all(turn.done() for turn in self._turns)

    @property
    def running(self) -> dict[str, Member]:
        return {name: job for name, job in self._started.items() if job.is_running}

    @property
    def finished(self) -> dict[str, Member]:
        """Those with a result, in the order in which they were given."""
        jobs = self._started.items()
        return {name: job for name, job in jobs if not job.is_running and job.result is not None}

    @property
    def failures(self) -> dict[str, str]:
        failed = {name: job.failure for name, job in self._started.items() if job.failure}
        return self._refusals | failed

    @property
    def ended_count(self) -> int:
        return sum(turn.done() for turn in self._turns)

    def wait(self, timeout_s: float | None = None) -> None:
        for turn in futures.wait(self._turns, timeout_s).done:
            turn.result()

    def stop(self) -> None:
        """Running jobs keep their best so far, and waiting ones never start."""
        with self._starting:
            self.was_stopped = True
        for job in self.running.values():
            job.stop()

    @property
    def _started(self) -> dict[str, Member]:
        return {name: self._jobs[name] for name in self.names if name in self._jobs}

    def _run(self, name: str, start: Callable[[], Member]) -> None:
        with self._starting:
            if self.was_stopped:
                return
            try:
                job = self._jobs[name] = start()
            except InputError as error:
                self._refusals[name] = str(error)
                return
        job.wait()
