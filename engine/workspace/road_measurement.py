"""Measures a draft's road distances outside the web process, while a change waits for them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from engine.base.errors import InputError
from engine.intake.draft import Draft
from engine.jobs.job import Job
from engine.roads.road_travel import RoadTravel
from engine.roads.router import ProgressListener, RoadProgress

_MOST_AT_ONCE = 2  # new sites that are measured without a job


class RoadMeasurement(Job[RoadProgress, bool]):
    """A job that measures a draft's legs into the cache on disk.

    `then` makes the waiting change once more, and finds the legs in the cache. It is given the
    workspace that collects the result, which after a refresh is not the one that asked for it.
    """

    def __init__(self, draft: Draft, then: Callable[[Any], None], *, opens_a_plan: bool) -> None:
        assert isinstance(draft.travel, RoadTravel)
        self.then, self.opens_a_plan = then, opens_a_plan
        super().__init__(partial(_measure, draft.travel), cores=1)

    @staticmethod
    def is_needed(draft: Draft) -> bool:
        """Whether the draft has too many new sites to measure without a job."""
        return draft.unmeasured_count > _MOST_AT_ONCE


def _measure(
    travel: RoadTravel, on_progress: ProgressListener, should_stop: Callable[[], bool]
) -> bool:
    def tell(progress: RoadProgress) -> None:
        if should_stop():
            raise InputError("It was stopped.")
        on_progress(progress)

    travel.measure(on_progress=tell)
    return True
