"""Work in another process: it waits for its turn, reports its news, and can be stopped."""

import pickle
import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import Generic, TypeVar

from engine.base import settings, visitor
from engine.base.errors import InputError
from engine.jobs.cluster import run_on_cluster
from engine.jobs.process import WorkerMessage, run_in_process
from engine.jobs.queue import SOLVES, CoreQueue

JobMessage = TypeVar("JobMessage")
JobResult = TypeVar("JobResult")

IN_A_BATCH = ContextVar("in_a_batch", default=False)


class Job(Generic[JobMessage, JobResult]):
    """Runs `task(on_progress=..., should_stop=...)`, which must be picklable.

    By default it asks for as many `cores` as one solve may have. In a batch it has one, and goes to
    the cluster if there is one.
    """

    def __init__(
        self, task: Callable[..., JobResult], *, cores: int | None = None, queue: CoreQueue = SOLVES
    ) -> None:
        self.messages: list[JobMessage] = []
        self.result: JobResult | None = None
        self.failure: str | None = None
        self._stop, self._queue, content = threading.Event(), queue, pickle.dumps(task)
        self._scheduler = settings.scheduler() if IN_A_BATCH.get() else None
        wanted, asker = 1 if IN_A_BATCH.get() else cores or settings.cores_each(), visitor.current()
        self._turn = None if self._scheduler else queue.join(asker.name or asker, wanted)
        asker.running.add(self)
        self._thread = threading.Thread(target=self._run, args=[content], daemon=True)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        """Or waiting to."""
        return self._thread.is_alive()

    @property
    def place(self) -> int:
        """In the queue, from 1; or 0."""
        return self._queue.place_of(self._turn) if self._turn else 0

    @property
    def was_stopped(self) -> bool:
        return self._stop.is_set()

    def wait(self, timeout_s: float | None = None) -> None:
        self._thread.join(timeout_s)

    def stop(self) -> None:
        """Asks for the best result so far, without waiting for it."""
        if self.is_running:
            self._stop.set()
        if self._turn:
            self._queue.leave(self._turn, only_if_waiting=True)

    def _run(self, task: bytes) -> None:
        try:
            if self._scheduler:
                run_on_cluster(self._scheduler, task, self._stop, self._hear)
            elif self._turn and (cores := self._queue.wait(self._turn)):
                run_in_process(task, cores, self._stop, self._hear)
        except InputError as error:
            self.failure = str(error)
        finally:
            if self._turn:
                self._queue.leave(self._turn)
            if self.result is None and self.failure is None and not self.was_stopped:
                self.failure = "The work ended early; the machine may have run out of memory."

    def _hear(self, message: WorkerMessage) -> None:
        match message:
            case "progress", news:
                self.messages.append(news)
            case "result", result:
                self.result = result
            case "failure", cause:
                self.failure = cause
