"""What the server does about the jobs of plans, weeks and loadings that no tab has open."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial

from engine.base import log, notation, settings, visitor
from engine.base.errors import InputError
from engine.store import plans
from engine.store.loadings import SavedLoads
from engine.store.weeks import SavedWeek
from engine.workspace import item_jobs
from engine.workspace.carrier_loads import LoadingJobs
from engine.workspace.item_jobs import ItemJobs
from engine.workspace.plan_jobs import PlanJobs
from engine.workspace.road_measurement import RoadMeasurement
from engine.workspace.week_jobs import SavedWeekJobs
from engine.workspace.workspace import Workspace

KEPT_S = 8 * 3600  # how long the results that are only in memory wait for a tab
MOST_KEPT = 5  # of one planner's items with such results

_STOPPED = "No tab had this open, so its work was stopped early."
_KEPT = "What it had found is kept."
_NOT_CHANGED = "The change that was waiting for its distances was not made."


def tend(now: float) -> None:
    """Saves results, stops abandoned jobs, and frees old results.

    `now` is a `time.monotonic()`. An item is open if a tab has marked it so since then.
    """
    everything = sorted(item_jobs.all_shared(), key=lambda jobs: jobs.open_at, reverse=True)
    abandoned = [jobs for jobs in everything if now - jobs.open_at > settings.abandoned_after_s()]
    # A trend analysis and a forecast go with a tab from plan to plan.
    wanted = {job for jobs in everything if jobs not in abandoned for job in jobs.started}
    for jobs in everything:
        if jobs.open_at < now:
            _save_results(jobs)
    kept = Counter[str]()
    for jobs in abandoned:
        if running := [job for job in jobs.started if job.is_running and job not in wanted]:
            is_measuring = any(isinstance(job, RoadMeasurement) for job in running)
            jobs.remark = f"{_STOPPED} {_NOT_CHANGED if is_measuring else _KEPT}"
            for job in running:
                job.stop()
            continue
        is_awaited = bool(jobs.item_id) and not jobs.is_empty
        kept[jobs.planner.name] += is_awaited
        if not is_awaited or kept[jobs.planner.name] > MOST_KEPT or now - jobs.open_at > KEPT_S:
            _save_results(jobs)  # a job may have ended since the loop above
            item_jobs.release(jobs)


def _save_results(jobs: ItemJobs) -> None:
    """Saves what has ended, as its planner. It waits for a tab if they may not open the item."""
    try:
        with jobs.lock, visitor.acting_for(jobs.planner), suppress(InputError):
            match jobs:
                case PlanJobs(latest=latest, has_result_to_save=True) if latest:
                    if plans.revision_of(jobs.item_id):
                        with notation.of(latest.history.state.draft.units):
                            Workspace(replace(latest)).save_results()
                case SavedWeekJobs(replanning=job) if job and not job.is_running:
                    jobs.attempt(partial(jobs.collect, SavedWeek.reopen(jobs.item_id)))
                case LoadingJobs(solve=solve) if solve and not solve.job.is_running:
                    jobs.attempt(partial(jobs.collect, SavedLoads.reopen(jobs.item_id)))
    except Exception as error:  # one item's fault must not end the upkeep of all the others
        log.failure("saving a job's result", error, user=jobs.planner.name)
