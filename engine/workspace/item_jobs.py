"""The jobs of a saved plan, week or loading, which all of one planner's tabs on it share.

They are in the server's memory, under the planner's name and the item's id. So a tab finds only its
own planner's, and only for an item that the store has let it open.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

from engine.base import visitor
from engine.base.errors import InputError
from engine.base.visitor import Visitor
from engine.jobs.batch import Batch
from engine.jobs.job import Job
from engine.store.plans import SavedAs

JobOrBatch = Job[Any, Any] | Batch[Any]

_lock = threading.Lock()
_shared: dict[tuple[str, bool, str], "ItemJobs"] = {}
_unsaved: set["ItemJobs"] = set()  # no tab can find these, but they too can be abandoned


@dataclass(eq=False)
class ItemJobs:
    """What the jobs of any saved item have in common.

    `lock` is held to start a job or to apply its result, so that each happens once. `failures` and
    `remark` wait for the next tab that is drawn.
    """

    item_id: str = ""  # empty while the item is not saved, and these are one tab's alone
    planner: Visitor = visitor.NOBODY
    open_at: float = field(default_factory=time.monotonic)  # when a tab last had the item open
    result_revision: int = 0  # the item's, after the last result was saved in it
    is_cancelled: bool = False
    failures: list[InputError] = field(default_factory=list)
    remark: str = ""
    lock: threading.RLock = field(default_factory=threading.RLock)

    @property
    def started(self) -> list[JobOrBatch]:
        """The jobs that are running, or whose results are held here."""
        raise NotImplementedError

    @property
    def is_empty(self) -> bool:
        """Whether a tab that came back would find nothing here."""
        return not (self.started or self.failures or self.remark)

    def shared_as(self, saved_as: SavedAs | None) -> Self:
        """The visitor's jobs for the item as it is saved now. A copy of it starts with none."""
        item_id, who = saved_as.id if saved_as else "", visitor.current()
        jobs = self if self.item_id in ("", item_id) and not self.is_cancelled else type(self)()
        with _lock:
            if item_id:
                _unsaved.discard(jobs)
                known = _shared.setdefault((who.name, who.is_manager, item_id), jobs)
                assert isinstance(known, type(self))
                jobs = known
            elif any(job.is_running for job in jobs.started):
                _unsaved.add(jobs)
            jobs.item_id, jobs.planner = item_id, who
        return jobs

    def mark_open(self) -> None:
        self.open_at = time.monotonic()

    def is_ahead_of(self, saved_as: SavedAs | None) -> bool:
        """Whether a result has been saved in the item since this revision of it."""
        return saved_as is not None and saved_as.revision < self.result_revision

    def note_result(self, saved_as: SavedAs | None) -> None:
        """Notes the revision in which a result was saved, for the other tabs to catch up with."""
        if saved_as and saved_as.id == self.item_id:
            self.result_revision = saved_as.revision

    def attempt(self, collect: Callable[[], None]) -> None:
        """Applies a job's result, and keeps a refusal among the `failures`."""
        with self.lock:
            try:
                collect()
            except InputError as error:
                self.failures.append(error)

    def take_failures(self) -> list[InputError]:
        with self.lock:
            failures, self.failures = self.failures, []
        return failures

    def take_remark(self) -> str:
        with self.lock:
            remark, self.remark = self.remark, ""
        return remark


def all_shared() -> list[ItemJobs]:
    """Every planner's jobs for every item. It is for the server's upkeep, not for a page."""
    with _lock:
        return [*_shared.values(), *_unsaved]


def release(jobs: ItemJobs) -> None:
    """Lets go of an item's jobs and results. A tab that still holds them shares them again."""
    with _lock:
        _unsaved.discard(jobs)
        _shared.pop((jobs.planner.name, jobs.planner.is_manager, jobs.item_id), None)


def cancel(item_id: str) -> None:
    """Ends every planner's jobs for a deleted item. Their results are never applied."""
    for jobs in all_shared():
        if jobs.item_id == item_id:
            with jobs.lock:
                jobs.is_cancelled = True
                release(jobs)
            for job in jobs.started:
                job.stop()
