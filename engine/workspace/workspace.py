"""What one planner has open, and the actions on it: open, change, edit, solve and undo."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

from engine.base import visitor
from engine.base.errors import InputError
from engine.editing import locking
from engine.editing.history import History
from engine.editing.importing import open_plan_file
from engine.editing.past import PastChangedError
from engine.editing.repair import repaired
from engine.editing.resolve_job import ResolveJob
from engine.editing.state import Edit, State
from engine.intake.draft import Draft
from engine.intake.fleet import Fleet, read_fleet
from engine.intake.geocoding import Lookup, geocode, with_positions
from engine.intake.order_drafts import with_new_vans_out
from engine.intake.register_changes import setting_changes
from engine.intake.samples import Sample
from engine.intake.sites_file import SitesFile
from engine.jobs.job import Job
from engine.jobs.queue import LOOKUPS
from engine.solvers.bound_cache import BoundCache
from engine.solvers.stages import Stage, proved_bound
from engine.store import registers
from engine.store.document_tables import REGISTERS
from engine.store.registers import SavedRegister
from engine.store.working_plan import WorkingPlan
from engine.tables.notices import AmbiguityError, Notice
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.workspace.carrier_loads import CarrierWorkspace
from engine.workspace.methods import MethodsWorkspace
from engine.workspace.opening import (
    draft_of_new_file,
    draft_read_again,
    settings_before,
    settings_before_the_day,
)
from engine.workspace.register_state import EarlierSettings, FileQuestion, RegisterState
from engine.workspace.road_measurement import RoadMeasurement
from engine.workspace.sample_solve import SAMPLE_BOUNDS, is_the_sample, sample_solve
from engine.workspace.scenarios import ScenariosWorkspace
from engine.workspace.week import WeekWorkspace

_CHANGE_LABELS = {
    "edits": "Changed the sites",
    "fleet": "Changed the fleet",
    "depot": "Set the depot",
    "day": "Chose the day",
    "rules": "Changed the rules",
    "rounding": "Changed the rounding",
    "detour_factor": "Changed the detour factor",
    "default_service_min": "Changed the minutes at a stop",
    "roads": "Changed the distances",
    "waste_rates": "Changed the rates of waste",
    "driven": "Loaded the routes that are driven today",
    "currency": "Set the currency",
    "load_unit": "Set the unit of the loads",
}


@dataclass
class Workspace:
    """The open plan, the jobs that run for it, and what the other pages have open.

    An action that is refused raises `InputError`, and leaves everything as it was. Long work runs
    as a job, whose result takes effect in `collect_results`.
    """

    work: WorkingPlan
    earlier_work: WorkingPlan | None = None  # the last that had a plan, to go back to
    week: WeekWorkspace = field(default_factory=WeekWorkspace)
    scenarios: ScenariosWorkspace = field(default_factory=ScenariosWorkspace)
    methods: MethodsWorkspace = field(default_factory=MethodsWorkspace)
    carrier: CarrierWorkspace = field(default_factory=CarrierWorkspace)
    registers: RegisterState = field(default_factory=RegisterState)
    earlier_settings: EarlierSettings | None = None
    solves: dict[WorkingPlan, ResolveJob] = field(default_factory=dict)
    step_under_review: str | None = None
    measurement: RoadMeasurement | None = None
    geocoding: Job[Lookup, list[Lookup]] | None = None
    failed_lookups: list[Lookup] = field(default_factory=list)
    own_fleet: Fleet | None = None  # the planner's, which stays for the next file of sites
    fleet_notices: list[Notice] = field(default_factory=list)
    fleet_question: FileQuestion | None = None
    _own_bounds: BoundCache = field(default_factory=BoundCache)

    def __post_init__(self) -> None:
        self.earlier_settings = settings_before_the_day(self.work)

    @classmethod
    def on_the_sample(cls) -> Self:
        """A workspace on the first screen's sample, with its shared solve. It is not saved."""
        solve = sample_solve()
        work = WorkingPlan(History.opening(Edit("Opened the sample", solve.state)))
        return cls(work, solves={work: solve})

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
        return self.solves.get(self.work)

    @property
    def bounds(self) -> BoundCache:
        """The cache of lower bounds for the open plan. All visitors share the sample's."""
        return self._bounds_for(self.state)

    @property
    def under_review(self) -> State | None:
        """The plan before a solve, until the planner keeps the new one or does anything else."""
        history = self.work.history
        if history.step.id != self.step_under_review:
            return None
        return history.at(history.present - 1).last_planned

    @property
    def register(self) -> SavedRegister | None:
        """The register in use: the open plan's, or else the chosen one, or else the latest."""
        with suppress(InputError):
            visible = [entry.id for entry in REGISTERS.entries()]
            wanted = (self.draft.register_id, self.registers.chosen_id, *visible)
            return next((registers.load(each) for each in wanted if each in visible), None)
        return None

    @property
    def own_register(self) -> SavedRegister | None:
        """The register of which the open plan is a day, if the planner can still open it."""
        with suppress(InputError):
            return registers.load(self.draft.register_id) if self.draft.register_id else None
        return None

    @property
    def has_register(self) -> bool:
        """Whether there is any. Unlike `register`, it reads none."""
        with suppress(InputError):
            return bool(REGISTERS.entries())
        return False

    def require_register(self) -> SavedRegister:
        """As `register`, but raises `InputError` with the cause if there is none."""
        if (saved := self.register) is None:
            for entry in REGISTERS.entries():
                registers.load(entry.id)  # refuses one that is damaged
            raise InputError(
                "There is no register to match orders with. Load a full file of sites on the Data "
                'page, and press "Keep as a register".'
            )
        return saved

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
        """Opens another plan, and stops the jobs of the one that was open.

        A stopped solve still gives its best so far to the plan that it was started for.
        """
        for job in (self.geocoding, self.solve, self.measurement, self.scenarios):
            if job:
                job.stop()
        self.methods.drop_solves()
        if self.work.history.last_planned or self.solve:
            self.earlier_work = self.work
        self.work, self.geocoding, self.failed_lookups = work, None, []
        self.scenarios, self.measurement = ScenariosWorkspace(), None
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

        def begin() -> None:
            self.begin(draft)
            self.earlier_settings = earlier

        self.once_measured(draft, begin)

    def once_measured(self, draft: Draft, then: Callable[[], None]) -> None:
        """Calls `then` at once, or when a job has measured the draft's new legs."""
        if not self._waits_for_roads(draft, then):
            then()

    def forget(self, deleted_id: str) -> None:
        """Lets go of a saved item that was deleted.

        An open plan or loading stays open, but is not saved. An open week is closed.
        """
        for item in (self.work, self.carrier.saved):
            if item.saved_as and item.saved_as.id == deleted_id:
                item.saved_as = None
        if (week := self.week.saved) and week.saved_as and week.saved_as.id == deleted_id:
            self.week.saved = None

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
        task = partial(geocode, list(addresses), visitor.current().folder)
        self.geocoding = Job(task, queue=LOOKUPS)

    def finish_geocoding(self) -> None:
        """Places the rows that the job found, even if it then failed or was stopped."""
        if job := self.geocoding:
            self.geocoding, draft = None, self.draft
            self.failed_lookups = [lookup for lookup in job.messages if lookup.failure]
            self.change(edits=with_positions(draft.edits, draft.site_list.rows, job.messages))
            if job.failure:
                raise InputError(job.failure)

    def change(self, **changes: Any) -> None:
        """Changes a field of the draft. If new legs have to be measured, it waits for that."""
        draft = with_new_vans_out(self.draft, replace(self.draft, **changes))
        if self._waits_for_roads(draft, partial(self.change, **changes)):
            return
        if "roads" in changes and not self.obstacle:
            _ = draft.cut_off  # refuses roads that miss the depot
        self._amend(_CHANGE_LABELS[next(iter(changes))], draft)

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
        self.step_under_review = None

    def start_solve(self, **settings: Any) -> None:
        """Starts a `ResolveJob` with these settings, unless the open plan has one running."""
        if self.solve is None:
            self.solves[self.work] = ResolveJob(self.state, **settings)

    def adopt(self, solve: ResolveJob, stage: Stage | None = None) -> None:
        """Makes the result of a study's solve, or of one of its stages, the open plan."""
        self._adopt(self.work, solve, stage)

    def collect_results(self) -> list[InputError]:
        """Applies the result of each job that has ended. Returns the failures.

        A solve's result goes to the plan that it was started for, whichever is open by now.
        """
        ended = [work for work, solve in self.solves.items() if not solve.is_running]
        collectors: list[Callable[[], None]] = [
            *(partial(self._adopt, work, self.solves.pop(work)) for work in ended),
            self.week.collect_result,
            self.carrier.collect_results,
            self._collect_measurement,
        ]
        failures = []
        for collect in collectors:
            try:
                collect()
            except InputError as error:
                failures.append(error)
        return failures

    def _adopt(self, work: WorkingPlan, solve: ResolveJob, stage: Stage | None = None) -> None:
        edit = solve.outcome(work.history.state, stage)
        work.remark = " ".join(solve.caveats)
        if solve.methods[0].is_exact and (bound := proved_bound(solve.stages)) is not None:
            self._bounds_for(edit.state).record(solve.stages[-1].evaluation, bound)
        if work.saved_as is None and work.history.state.plan is None and not work.save_failure:
            work.history = History.opening(edit)  # the first screen's sample is saved once changed
        else:
            work.record(edit)
            if work is self.work:
                self.step_under_review = work.history.step.id

    def _bounds_for(self, state: State) -> BoundCache:
        return SAMPLE_BOUNDS if is_the_sample(state) else self._own_bounds

    def _waits_for_roads(self, draft: Draft, then: Callable[[], None]) -> bool:
        """Starts measuring the draft's legs, if that is too slow to do at once."""
        is_just_measured = self.measurement and not self.measurement.is_running
        if is_just_measured or not RoadMeasurement.is_needed(draft):
            return False
        if self.measurement:
            self.measurement.stop()
        self.measurement = RoadMeasurement(draft, then)
        return True

    def _collect_measurement(self) -> None:
        if (measurement := self.measurement) and not measurement.is_running:
            try:
                if measurement.result:
                    measurement.then()
                elif not measurement.was_stopped:
                    raise InputError(f"Nothing was changed. {measurement.failure}")
            finally:
                self.measurement = None

    def _amend(self, label: str, draft: Draft) -> None:
        """Records a new draft and repairs the plan. Another day or sheet starts a new plan."""
        planned, state = self.work.history.last_planned, State(draft)
        if (planned or self.solve) and _day_and_sheet(draft) != _day_and_sheet(self.draft):
            self.begin(replace(draft, locks=None))
            return
        try:
            state = repaired(planned, draft) if planned else state
        except PastChangedError:
            raise
        except InputError:
            pass  # `obstacle` says what is missing
        self.work.record(Edit(label, state))


def _day_and_sheet(draft: Draft) -> tuple[object, ...]:
    return draft.day, draft.file.options.sheet
