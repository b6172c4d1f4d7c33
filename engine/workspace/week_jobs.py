"""The job that plans a week, and the jobs of a week that is saved."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from engine.base.errors import InputError
from engine.jobs.job import Job
from engine.store.provenance import Provenance
from engine.store.weeks import SavedWeek
from engine.week.model import Week, WeekTerms
from engine.week.planning import plan_week
from engine.week.prices import PriceStudy
from engine.week.stocked_sites import StockedSites
from engine.week.time_budget import WeekProgress
from engine.workspace.item_jobs import ItemJobs, JobOrBatch


class WeekJob(Job[WeekProgress, Week]):
    """Plans a week on these `terms`, from the inputs that `made_from` records."""

    def __init__(
        self, given: Week | StockedSites, terms: WeekTerms, made_from: Provenance | None
    ) -> None:
        self.terms, self.made_from, self.is_scheduled = terms, made_from, isinstance(given, Week)
        super().__init__(partial(plan_week, given, terms))

    def outcome(self) -> Week:
        """The week, once the job has ended. Raises `InputError` if it gave none."""
        if self.result is None:
            raise InputError(self.failure or "It was stopped before it had a week.")
        return self.result


@dataclass(eq=False)
class SavedWeekJobs(ItemJobs):
    """One planner's jobs for a saved week: planning it again without a move, and other prices."""

    replanning: WeekJob | None = None
    prices: PriceStudy | None = None

    @property
    def started(self) -> list[JobOrBatch]:
        return [job for job in (self.replanning, self.prices) if job]

    def collect(self, saved: SavedWeek) -> None:
        """Brings `saved` up to the last result, and saves the week if it has been planned again."""
        job = self.replanning
        if job and job.is_running:
            job = None
        if job or self.is_ahead_of(saved.saved_as):
            with suppress(InputError):  # a week that has been deleted is saved as a copy
                saved.catch_up()
        if job:
            self.replanning = None
            saved.save(job.outcome())
            self.note_result(saved.saved_as)
            if self.prices:
                self.prices.stop()
            self.prices = None
