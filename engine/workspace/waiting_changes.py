"""Changes to a plan's data that wait for a job: for its roads, or for its addresses' positions."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from engine.base import visitor
from engine.base.errors import InputError
from engine.intake.draft import Draft
from engine.intake.geocoding import geocode, with_positions
from engine.jobs.job import Job
from engine.jobs.queue import LOOKUPS
from engine.workspace.open_plan import OpenPlan
from engine.workspace.road_measurement import RoadMeasurement


def waits_for_roads(
    plan: OpenPlan, draft: Draft, then: Callable[[Any], None], *, opens_a_plan: bool = False
) -> bool:
    """Starts measuring the draft's legs, if that is too slow to do at once."""
    with (jobs := plan.jobs).lock:
        is_just_measured = jobs.measurement and not jobs.measurement.is_running
        if is_just_measured or not RoadMeasurement.is_needed(draft):
            return False
        if jobs.measurement:
            jobs.measurement.stop()
        jobs.measurement = RoadMeasurement(draft, then, opens_a_plan=opens_a_plan)
    return True


def finish_measuring(plan: OpenPlan, workspace: object) -> None:
    """Makes the waiting change in the `workspace` that has the plan open, once it is measured."""
    with (jobs := plan.jobs).lock:
        if (measurement := jobs.measurement) is None or measurement.is_running:
            return
        try:
            if measurement.was_stopped:
                return
            if not measurement.result:
                raise InputError(f"Nothing was changed. {measurement.failure}")
            with plan.applying_a_result():
                measurement.then(workspace)
        finally:
            jobs.measurement = None


def start_geocoding(plan: OpenPlan, addresses: Iterable[str]) -> None:
    task = partial(geocode, list(addresses), visitor.current().folder)
    with (jobs := plan.jobs).lock:
        jobs.geocoding = jobs.geocoding or Job(task, queue=LOOKUPS)


def finish_geocoding(plan: OpenPlan, change: Callable[..., None]) -> None:
    """Has `change` place the rows that were found, even if the job then failed or was stopped."""
    with (jobs := plan.jobs).lock:
        if (job := jobs.geocoding) is None or job.is_running:
            return
        jobs.geocoding = None
        jobs.failed_lookups = [lookup for lookup in job.messages if lookup.failure]
        with plan.applying_a_result():
            draft = plan.work.history.state.draft
            change(edits=with_positions(draft.edits, draft.site_list.rows, job.messages))
    if job.failure:
        raise InputError(job.failure)
