"""A job: a background task that queues for cores, reports its progress and can be stopped."""

import pickle
import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import Generic, TypeVar

from engine.base import log, notation, settings, visitor
from engine.base.errors import InputError
from engine.jobs.cluster import run_on_cluster
from engine.jobs.process import WorkerMessage, run_in_process
from engine.jobs.queue import SOLVES, CoreQueue

JobMessage = TypeVar("JobMessage")
JobResult = TypeVar("JobResult")

IN_A_BATCH = ContextVar("in_a_batch", default=False)


class Job(Generic[JobMessage, JobResult]):
    """Runs `task(on_progress=..., should_stop=...)` in another process. It must be picklable.

    Progress collects in `messages`, and the outcome is in `result` or `failure`. By default it asks
    for as many `cores` as one solve may have. In a batch it has one, and goes to the cluster if
    there is one.
    """

    def __init__(
        self, task: Callable[..., JobResult], *, cores: int | None = None, queue: CoreQueue = SOLVES
    ) -> None:
        self.messages: list[JobMessage] = []
        self.result: JobResult | None = None
        self.failure: str | None = None
        self._stop, self._queue = threading.Event(), queue
        pickled = pickle.dumps(notation.bind(task))
        self._scheduler = settings.scheduler() if IN_A_BATCH.get() else None
        wanted = 1 if IN_A_BATCH.get() else cores or settings.cores_per_job()
        asker = visitor.current()
        self._request = None if self._scheduler else queue.join(asker.name or asker, wanted)
        self._thread = threading.Thread(target=self._run, args=[pickled, asker.name], daemon=True)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        """Whether it is running or still waiting in the queue."""
        return self._thread.is_alive()

    @property
    def queue_position(self) -> int:
        """Its position in the queue, from 1; or 0 if it is not waiting."""
        return self._queue.place_of(self._request) if self._request else 0

    @property
    def was_stopped(self) -> bool:
        return self._stop.is_set()

    def wait(self, timeout_s: float | None = None) -> None:
        self._thread.join(timeout_s)

    def stop(self) -> None:
        """Asks for the best result so far, without waiting for it."""
        if self.is_running:
            self._stop.set()
        if self._request:
            self._queue.leave(self._request, only_if_waiting=True)

    def _run(self, task: bytes, user: str) -> None:
        try:
            if self._scheduler:
                run_on_cluster(self._scheduler, task, self._stop, self._receive)
            elif self._request and (cores := self._queue.wait(self._request)):
                run_in_process(task, cores, self._stop, self._receive)
        except InputError as error:
            self.failure = str(error)
        finally:
            if self._request:
                self._queue.leave(self._request)
            if self.result is None and self.failure is None and not self.was_stopped:
                self.failure = "The work ended early; the machine may have run out of memory."
            if self.failure:  # its text may name sites and amounts
                log.record("failure", user=user, what="a job")

    def _receive(self, message: WorkerMessage) -> None:
        match message:
            case "progress", progress:
                self.messages.append(progress)
            case "result", result:
                self.result = result
            case "failure", cause:
                self.failure = cause
