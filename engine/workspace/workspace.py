"""What one tab has open, and the actions on it: open, change, edit, solve and undo."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, Self

from engine.base.errors import InputError
from engine.editing import locking
from engine.editing.history import History
from engine.editing.importing import open_plan_file
from engine.editing.resolve_job import ResolveJob
from engine.editing.state import Edit, State
from engine.intake.draft import Draft
from engine.intake.fleet import Fleet, read_fleet
from engine.intake.geocoding import Lookup
from engine.intake.order_drafts import with_new_vans_out
from engine.intake.register_changes import setting_changes
from engine.intake.samples import Sample
from engine.intake.sites_file import SitesFile
from engine.jobs.job import Job
from engine.solvers.bound_cache import BoundCache
from engine.solvers.stages import Stage
from engine.store.registers import SavedRegister
from engine.store.working_plan import WorkingPlan
from engine.tables.notices import AmbiguityError, Notice
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.workspace import item_jobs, waiting_changes
from engine.workspace.carrier_loads import CarrierWorkspace
from engine.workspace.draft_changes import CHANGE_LABELS, is_another_day, with_draft
from engine.workspace.methods import MethodsWorkspace
from engine.workspace.open_plan import OpenPlan
from engine.workspace.opening import (
    draft_of_new_file,
    draft_read_again,
    settings_before,
    settings_before_the_day,
)
from engine.workspace.register_state import (
    FileQuestion,
    RegisterState,
    has_any_register,
    register_of_the_day,
)
from engine.workspace.road_measurement import RoadMeasurement
from engine.workspace.sample_solve import sample_solve
from engine.workspace.scenarios import ScenariosWorkspace
from engine.workspace.week import WeekWorkspace


class Workspace:
    """The open plan, and what the other pages have open.

    An action that is refused raises `InputError`, and leaves everything as it was. Long work runs
    as a job, which belongs to the plan and not to the tab. Its result takes effect in
    `collect_results`.
    """

    def __init__(self, work: WorkingPlan) -> None:
        self.plan = OpenPlan(work)
        self._earlier: OpenPlan | None = None
        self.week = WeekWorkspace(lambda: self.plan)
        self.carrier = CarrierWorkspace()
        self.registers = RegisterState()
        self.earlier_settings = settings_before_the_day(work)
        self.own_fleet: Fleet | None = None  # the planner's, which stays for the next file of sites
        self.fleet_notices: list[Notice] = []
        self.fleet_question: FileQuestion | None = None

    @classmethod
    def on_the_sample(cls) -> Self:
        """A workspace on the first screen's sample, with its shared solve. It is not saved."""
        solve = sample_solve()
        workspace = cls(WorkingPlan(History.opening(Edit("Opened the sample", solve.state))))
        workspace.plan.jobs.solve = solve
        return workspace

    @property
    def work(self) -> WorkingPlan:
        return self.plan.work

    @property
    def earlier_work(self) -> WorkingPlan | None:
        """The last that had a plan, to go back to."""
        return self._earlier.work if self._earlier else None

    @property
    def state(self) -> State:
        return self.work.history.state

    @property
    def draft(self) -> Draft:
        return self.state.draft

    @property
    def obstacle(self) -> InputError | None:
        """The error that keeps the data from being planned, or None."""
        try:
            _ = self.draft.problem
        except InputError as error:
            return error
        return None

    @property
    def work_on_show(self) -> WorkingPlan:
        """The plan to show: the open one, or the earlier one while the new data is not ready."""
        is_ready = self.work.history.last_planned or not self.obstacle
        return self.work if is_ready else self.earlier_work or self.work

    @property
    def solve(self) -> ResolveJob | None:
        """The solve that runs for the open plan."""
        return self.plan.solve

    @property
    def measurement(self) -> RoadMeasurement | None:
        return self.plan.jobs.measurement

    @property
    def geocoding(self) -> Job[Lookup, list[Lookup]] | None:
        return self.plan.jobs.geocoding

    @property
    def failed_lookups(self) -> list[Lookup]:
        return self.plan.jobs.failed_lookups

    @property
    def scenarios(self) -> ScenariosWorkspace:
        return self.plan.jobs.scenarios

    @property
    def methods(self) -> MethodsWorkspace:
        return self.plan.jobs.methods

    @property
    def bounds(self) -> BoundCache:
        """The cache of lower bounds for the open plan. All visitors share the sample's."""
        return self.plan.bounds_for(self.state)

    @property
    def step_under_review(self) -> str | None:
        return self.plan.jobs.step_under_review

    @property
    def under_review(self) -> State | None:
        return self.plan.under_review

    @property
    def register(self) -> SavedRegister | None:
        return self.registers.in_use(self.draft)

    @property
    def own_register(self) -> SavedRegister | None:
        return register_of_the_day(self.draft)

    @property
    def has_register(self) -> bool:
        return has_any_register()

    def require_register(self) -> SavedRegister:
        return self.registers.require(self.draft)

    @property
    def dropped_settings(self) -> list[str]:
        """How the open plan differs from the `earlier_settings`, in words."""
        with suppress(InputError):
            if earlier := self.earlier_settings:
                return setting_changes(earlier.settings, self.draft.settings)
        return []

    def take_earlier_settings(self) -> None:
        if earlier := self.earlier_settings:
            self.change(**vars(earlier.settings))

    def forget_earlier_settings(self) -> None:
        self.earlier_settings = None

    def open_work(self, work: WorkingPlan) -> None:
        """Opens another plan. The jobs of the one that was open stay with it."""
        before, earlier = self.plan, self._earlier
        if (measurement := self.measurement) and measurement.opens_a_plan:
            measurement.stop()  # the planner has chosen this plan instead
        before.share()
        if before.work.history.last_planned or before.solve:
            self._earlier = before
        self.plan = earlier if earlier and earlier.work is work else OpenPlan(work)
        self.plan.jobs.take_over(before.jobs)
        self.plan.jobs.mark_open()
        self.earlier_settings, self.registers.orders = settings_before_the_day(work), None

    def begin(self, draft: Draft) -> None:
        """Opens the draft as a new plan."""
        self.open_work(WorkingPlan.begin(Edit(f"Opened {draft.name}", State(draft))))

    def open_saved(self, plan_id: str) -> None:
        self.open_work(WorkingPlan.reopen(plan_id))

    def open_plan_file(self, source: Source) -> None:
        self.open_work(WorkingPlan.begin(Edit(f"Imported {source.name}", open_plan_file(source))))

    def open_sample(self, sample: Sample) -> None:
        self.begin(sample.open())

    def open_file(self, source: Source) -> None:
        """Opens a file of sites, or an exported plan."""
        file = SitesFile(source)
        if file.is_exported_plan:
            self.open_plan_file(source)
            return
        register = saved.register if (saved := self.register) else None
        draft = draft_of_new_file(file, self.draft, self.own_fleet, register)
        earlier = self.earlier_settings or settings_before(self.draft)

        def begin(tab: Workspace) -> None:
            tab.begin(draft)
            tab.earlier_settings = earlier

        self.once_measured(draft, begin, opens_a_plan=True)

    def once_measured(
        self, draft: Draft, then: Callable[["Workspace"], None], *, opens_a_plan: bool = False
    ) -> None:
        """Calls `then` at once, or when a job has measured the draft's new legs."""
        if not waiting_changes.waits_for_roads(self.plan, draft, then, opens_a_plan=opens_a_plan):
            then(self)

    def forget(self, deleted_id: str) -> None:
        """Lets go of a saved item that was deleted, and ends its jobs.

        An open plan or loading stays open, but is not saved. An open week is closed.
        """
        item_jobs.cancel(deleted_id)
        for work in (self.work, self.earlier_work):
            if work and work.saved_as and work.saved_as.id == deleted_id:
                work.saved_as = None
        self.carrier.forget(deleted_id)
        if (week := self.week.saved) and week.saved_as and week.saved_as.id == deleted_id:
            self.week.close()

    def answer(self, changes: Mapping[str, Any]) -> None:
        """Changes some of the options with which the file is read."""
        self.read_with(self.draft.file.options.with_changes(changes))

    def read_with(self, options: ReadOptions) -> None:
        """Reads the open file again with these options."""
        draft = draft_read_again(self.draft, options, self.own_fleet)
        self._amend("Read the file another way", draft)

    def open_fleet(self, source: Source, options: ReadOptions) -> None:
        """Reads a fleet file. One that can be read in several ways waits as `fleet_question`."""
        self.fleet_question = None
        try:
            fleet, notices = read_fleet(source, options)
        except AmbiguityError as error:
            self.fleet_question = FileQuestion(source, options, error)
        else:
            self.set_fleet(fleet)
            self.fleet_notices = notices

    def set_fleet(self, fleet: Fleet) -> None:
        """Changes the fleet. Unless a sample is open, it is also kept for the next file."""
        self.change(fleet=fleet)
        self.fleet_notices = []
        if not self.draft.is_sample:
            self.own_fleet = fleet

    def start_geocoding(self, addresses: Iterable[str]) -> None:
        waiting_changes.start_geocoding(self.plan, addresses)

    def finish_geocoding(self) -> None:
        waiting_changes.finish_geocoding(self.plan, self.change)

    def change(self, **changes: Any) -> None:
        """Changes a field of the draft. If new legs have to be measured, it waits for that."""
        draft = with_new_vans_out(self.draft, replace(self.draft, **changes))
        if waiting_changes.waits_for_roads(self.plan, draft, lambda tab: tab.change(**changes)):
            return
        if "roads" in changes and not self.obstacle:
            _ = draft.cut_off  # refuses roads that miss the depot
        self._amend(CHANGE_LABELS[next(iter(changes))], draft)

    def edit(self, make: Callable[..., Edit], *arguments: object) -> None:
        """Makes and records an edit.

        `make` is a function of `engine.editing`, which gets the present state before `arguments`.
        """
        self.work.record(make(self.state, *arguments))

    def lift(self, lock: locking.ListedLock) -> None:
        """Removes one lock."""
        self._amend(f"Lifted a lock: {lock.description}", replace(self.draft, locks=lock.others))

    def go_to(self, position: int) -> None:
        """Undoes or redoes, to this step of the history."""
        self.keep()
        self.work.go_to(position)

    def keep(self) -> None:
        """Keeps a solve's plan, which ends its review."""
        self.plan.jobs.step_under_review = None

    def start_solve(self, **settings: Any) -> None:
        """Starts a `ResolveJob` with these settings, unless the open plan has one running."""
        self.plan.start_solve(**settings)

    def adopt(self, solve: ResolveJob, stage: Stage | None = None) -> None:
        """Makes the result of a study's solve, or of one of its stages, the open plan."""
        self.plan.adopt(solve, stage)

    def mark_open(self) -> None:
        """Notes that a tab has all this open, which keeps its jobs going. Any thread may."""
        for jobs in self._open_jobs():
            jobs.mark_open()

    def collect_results(self) -> list[InputError]:
        """Applies the result of each job that has ended, and returns the failures of all."""
        if self._earlier and self.work_on_show is self._earlier.work:
            self._earlier.collect_solve()
        self._collect_for_the_plan()
        self.week.collect_results()
        self.carrier.collect_results()
        self.work.remark = " ".join(filter(None, [self.plan.jobs.take_remark(), self.work.remark]))
        return [failure for jobs in self._open_jobs() for failure in jobs.take_failures()]

    def save_results(self) -> None:
        """As `collect_results`, for a plan that no tab has open. What there is to say waits."""
        jobs = self.plan.jobs
        self._collect_for_the_plan(may_open_a_plan=False)
        jobs.attempt(self.week.save_new_week)
        jobs.remark = " ".join(filter(None, [jobs.remark, self.work.remark]))

    def _open_jobs(self) -> set[item_jobs.ItemJobs]:
        return {self.plan.jobs, self.week.source.jobs, self.week.jobs, self.carrier.jobs}

    def _collect_for_the_plan(self, *, may_open_a_plan: bool = True) -> None:
        self.plan.collect_solve()
        jobs = self.plan.jobs
        jobs.attempt(self.finish_geocoding)
        if may_open_a_plan or not (jobs.measurement and jobs.measurement.opens_a_plan):
            jobs.attempt(partial(waiting_changes.finish_measuring, self.plan, self))
        self.plan.share()

    def _amend(self, label: str, draft: Draft) -> None:
        """Records a new draft and repairs the plan. Another day or sheet starts a new plan."""
        history = self.work.history
        if (history.last_planned or self.solve) and is_another_day(draft, self.draft):
            self.begin(replace(draft, locks=None))
        else:
            self.work.record(Edit(label, with_draft(history, draft)))
