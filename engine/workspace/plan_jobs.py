"""The jobs of one plan, and those of their results that are not saved in it."""

from dataclasses import dataclass, field

from engine.editing.resolve_job import ResolveJob
from engine.intake.geocoding import Lookup
from engine.jobs.job import Job
from engine.solvers.bound_cache import BoundCache
from engine.store.plans import SavedAs
from engine.store.weeks import SavedWeek
from engine.store.working_plan import WorkingPlan
from engine.workspace.history_file import HistoryFile
from engine.workspace.item_jobs import ItemJobs, JobOrBatch
from engine.workspace.methods import MethodsWorkspace
from engine.workspace.road_measurement import RoadMeasurement
from engine.workspace.scenarios import ScenariosWorkspace
from engine.workspace.week_jobs import WeekJob


@dataclass(frozen=True, eq=False)
class SolvedPlan:
    """A plan just after a solve, and the `earlier` revisions from which only solves led to it."""

    work: WorkingPlan
    earlier: frozenset[SavedAs | None]


@dataclass(eq=False)
class PlanJobs(ItemJobs):
    """One planner's jobs for a plan. `latest` is the plan as a tab last had it; no tab edits it."""

    latest: WorkingPlan | None = None
    solve: ResolveJob | None = None
    solved: SolvedPlan | None = None
    step_under_review: str | None = None
    measurement: RoadMeasurement | None = None
    geocoding: Job[Lookup, list[Lookup]] | None = None
    failed_lookups: list[Lookup] = field(default_factory=list)
    scenarios: ScenariosWorkspace = field(default_factory=ScenariosWorkspace)
    methods: MethodsWorkspace = field(default_factory=MethodsWorkspace)
    bounds: BoundCache = field(default_factory=BoundCache)
    history_file: HistoryFile | None = None
    week_job: WeekJob | None = None
    week: SavedWeek | None = None  # the last that was planned from this plan; no tab edits it
    is_week_new: bool = False  # until a tab has opened it

    @property
    def started(self) -> list[JobOrBatch]:
        own = [job for job in (self.solve, self.measurement, self.geocoding, self.week_job) if job]
        forecasts = list(self.history_file.forecasts.values()) if self.history_file else []
        return [*own, *forecasts, *self.scenarios.started, *self.methods.started]

    @property
    def is_empty(self) -> bool:
        held = self.step_under_review, self.failed_lookups, self.history_file, self.week
        return super().is_empty and not any(held)

    @property
    def has_result_to_save(self) -> bool:
        """Whether a job has ended whose result needs no tab. Opening another plan needs one."""
        measurement = self.measurement
        measuring = None if measurement and measurement.opens_a_plan else measurement
        jobs = self.solve, self.geocoding, self.week_job, measuring
        return any(job and not job.is_running for job in jobs)

    def take_over(self, before: "PlanJobs") -> None:
        """Takes, from the plan that a tab had open before, what serves any plan."""
        self.history_file = self.history_file or before.history_file
        self.methods.trend = self.methods.trend or before.methods.trend
        if self.latest is None:
            self.bounds = before.bounds  # one cache runs one job, however many plans are opened
