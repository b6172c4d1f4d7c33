"""A change that waits while its distances are found on the roads, outside the web process."""

from collections.abc import Callable
from functools import partial

from engine.base.errors import InputError
from engine.intake.draft import Draft
from engine.jobs.job import Job
from engine.roads.road_travel import RoadTravel
from engine.roads.router import ProgressListener, RoadProgress

_MOST_AT_ONCE = 2  # new sites that are measured without a job


class RoadMeasurement(Job[RoadProgress, bool]):
    """It fills the cache on disk. `then` makes the change once more, and finds the legs there."""

    def __init__(self, draft: Draft, then: Callable[[], None]) -> None:
        assert isinstance(draft.travel, RoadTravel)
        self.then = then
        super().__init__(partial(_measure, draft.travel), cores=1)

    @staticmethod
    def is_needed(draft: Draft) -> bool:
        return draft.unmeasured_count > _MOST_AT_ONCE


def _measure(
    travel: RoadTravel, on_progress: ProgressListener, should_stop: Callable[[], bool]
) -> bool:
    def tell(news: RoadProgress) -> None:
        if should_stop():
            raise InputError("It was stopped.")
        on_progress(news)

    travel.measure(tell=tell)
    return True
