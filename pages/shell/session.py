"""What one planner has open: the work, what is selected in it, and running jobs."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from engine.editing import locking
from engine.editing.history import History
from engine.editing.repair import repaired
from engine.editing.resolving import Resolve
from engine.editing.state import Edit, State
from engine.errors import InputError
from engine.intake import remembered
from engine.intake.draft import Draft
from engine.intake.findings import AmbiguityError, MissingColumnError, Notice
from engine.intake.fleet import Fleet, read_fleet
from engine.intake.geocoding import Lookup
from engine.intake.options import ReadOptions
from engine.intake.sites_file import SitesFile
from engine.intake.source import Source
from engine.jobs.bounding import Bounds
from engine.jobs.job import Job
from engine.jobs.measuring import Measurement
from engine.model.vehicle import VehicleType
from engine.samples import Sample
from engine.solvers.stages import Stage, proved_bound
from engine.store.plan_file import open_plan_file
from engine.store.work import Work
from pages.shell.carrier import Carrier
from pages.shell.focus import Focus
from pages.shell.studies import Studies
from pages.shell.weekly import Weekly
from pages.shell.welcome import SAMPLE_BOUNDS, is_the_sample
from pages.shell.whatif import WhatIf

_USUAL_FLEET = (VehicleType(start_min=8 * 60, end_min=17 * 60, speed_kmh=35, break_min=60),)
_CHANGES = {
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
}


@dataclass(frozen=True)
class FleetQuestion:
    source: Source
    options: ReadOptions
    error: AmbiguityError


@dataclass
class Session:
    work: Work
    earlier_work: Work | None = None  # the last that had a plan, to go back to
    focus: Focus = field(default_factory=Focus)
    studies: Studies = field(default_factory=Studies)
    weekly: Weekly = field(default_factory=Weekly)
    whatif: WhatIf = field(default_factory=WhatIf)
    carrier: Carrier = field(default_factory=Carrier)
    measurement: Measurement | None = None
    own_bounds: Bounds = field(default_factory=Bounds)
    solves: dict[Work, Resolve] = field(default_factory=dict)
    step_under_review: str | None = None
    geocoding: Job[Lookup, list[Lookup]] | None = None
    failed_lookups: list[Lookup] = field(default_factory=list)
    own_fleet: Fleet | None = None  # the planner's, which stays for the next file of sites
    fleet_notices: list[Notice] = field(default_factory=list)
    fleet_question: FleetQuestion | None = None
    error: str | None = None

    @property
    def state(self) -> State:
        return self.work.history.state

    @property
    def draft(self) -> Draft:
        return self.state.draft

    @property
    def obstacle(self) -> InputError | None:
        """Why the data cannot be planned yet."""
        try:
            _ = self.draft.problem
        except InputError as error:
            return error
        return None

    @property
    def work_on_show(self) -> Work:
        """A plan stays on show until other data is ready to take its place."""
        is_ready = self.work.history.last_planned or not self.obstacle
        return self.work if is_ready else self.earlier_work or self.work

    @property
    def solve(self) -> Resolve | None:
        return self.solves.get(self.work)

    @property
    def bounds(self) -> Bounds:
        return SAMPLE_BOUNDS if is_the_sample(self.state) else self.own_bounds

    @property
    def under_review(self) -> State | None:
        """The plan before a solve, until the planner keeps the new one or does anything else."""
        history = self.work.history
        if history.step.id != self.step_under_review:
            return None
        return history.at(history.present - 1).last_planned

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        """Refused input leaves everything as it was, with a message for the page to show."""
        try:
            yield
        except InputError as error:
            self.report(error)

    def report(self, error: InputError) -> None:
        self.error = str(error)

    def edit(self, make: Callable[..., Edit], *arguments: object) -> None:
        with self.reporting_errors():
            self.work.record(make(self.state, *arguments))

    def go_to(self, position: int) -> None:
        self.keep()
        with self.reporting_errors():
            self.work.go_to(position)

    def keep(self) -> None:
        self.step_under_review = None

    def change(self, **changes: Any) -> None:
        """Changes one of the draft's settings."""
        draft = replace(self.draft, **changes)
        if not self._waits_for_roads(draft, partial(self.change, **changes)):
            with self.reporting_errors():
                if "roads" in changes and not self.obstacle:
                    _ = draft.cut_off  # roads that miss the depot leave the plan as it was
                self._amend(_CHANGES[next(iter(changes))], draft)

    def lift(self, lock: locking.Lock) -> None:
        self._amend(f"Lifted a lock: {lock.words[:-1]}", replace(self.draft, locks=lock.others))

    def open_work(self, work: Work) -> None:
        for job in (self.geocoding, self.solve, self.measurement, self.whatif):
            if job:
                job.stop()
        self.studies.leave_the_problem()
        if self.work.history.last_planned or self.solve:
            self.earlier_work = self.work
        self.work, self.focus, self.geocoding, self.failed_lookups = work, Focus(), None, []
        self.whatif, self.measurement = WhatIf(), None

    def open_saved(self, plan_id: str) -> None:
        self.open_work(Work.reopen(plan_id))

    def forget(self, deleted_id: str) -> None:
        """What is open stays so, but is no longer a saved thing."""
        for kept in (self.work, self.carrier.saved):
            kept.ticket = None if kept.ticket and kept.ticket.id == deleted_id else kept.ticket
        if (week := self.weekly.saved) and week.ticket and week.ticket.id == deleted_id:
            self.weekly.saved = None

    def open_plan_file(self, source: Source) -> None:
        self.open_work(Work.begin(Edit(f"Imported {source.name}", open_plan_file(source))))

    def open_sample(self, sample: Sample) -> None:
        self._begin(sample.open())

    def open_file(self, source: Source) -> None:
        draft = Draft(SitesFile(source))
        if draft.file.is_exported_plan:
            self.open_plan_file(source)
            return
        if options := remembered.recall(draft.file):
            origin = "Read as you chose for this header before."
            draft = Draft(SitesFile(source, options), origin=origin)
        _refuse_if_hopeless(draft)
        if not self.draft.title and _is_geographic(draft.file) and _is_geographic(self.draft.file):
            kept = ("rules", "detour_factor", "default_service_min", "roads", "waste_rates")
            draft = replace(draft, **{name: getattr(self.draft, name) for name in kept})
        draft = self._with_a_fleet(draft)
        if not self._waits_for_roads(draft, partial(self._begin, draft)):
            self._begin(draft)

    def answer(self, changes: Mapping[str, Any]) -> None:
        """Changes how the file is read."""
        self.read_with(self.draft.file.options.answered(changes))

    def read_with(self, options: ReadOptions) -> None:
        file = SitesFile(self.draft.file.source, options)
        remembered.remember(file)
        draft = replace(self.draft, file=file)
        if options.sheet != self.draft.file.options.sheet:
            draft = Draft(file, fleet=draft.fleet)
        if _is_geographic(file) != _is_geographic(self.draft.file):
            fleet = None if draft.fleet == _USUAL_FLEET else draft.fleet
            draft = replace(draft, depot=None, fleet=fleet)
        self._amend(
            "Read the file another way", draft if draft.fleet else self._with_a_fleet(draft)
        )

    def open_fleet(self, source: Source, options: ReadOptions) -> None:
        self.fleet_question = None
        try:
            fleet, notices = read_fleet(source, options)
        except AmbiguityError as error:
            self.fleet_question = FleetQuestion(source, options, error)
        else:
            self.set_fleet(fleet)
            self.fleet_notices = notices

    def set_fleet(self, fleet: Fleet) -> None:
        self.change(fleet=fleet)
        self.own_fleet, self.fleet_notices = self.own_fleet if self.draft.title else fleet, []

    def start_solve(self, **settings: Any) -> None:
        if self.solve is None:
            self.solves[self.work] = Resolve(self.state, **settings)

    def collect_results(self) -> None:
        """Each goes to the work that it was started for, whichever is open by now."""
        for work, solve in list(self.solves.items()):
            if not solve.is_running:
                del self.solves[work]
                with self.reporting_errors():
                    self._adopt(work, solve)
        with self.reporting_errors():
            self.weekly.collect_result()
        with self.reporting_errors():
            self.carrier.collect_results()
        if (measurement := self.measurement) and not measurement.is_running:
            if measurement.result:
                measurement.then()
            elif not measurement.was_stopped:
                self.error = f"Nothing was changed. {measurement.failure}"
            self.measurement = None

    def adopt(self, solve: Resolve, stage: Stage | None) -> None:
        self._adopt(self.work, solve, stage)

    def _adopt(self, work: Work, solve: Resolve, stage: Stage | None = None) -> None:
        edit = solve.outcome(work.history.state, stage)
        work.remark = " ".join(solve.caveats)
        if solve.methods[0].is_exact and (bound := proved_bound(solve.stages)) is not None:
            bounds = SAMPLE_BOUNDS if is_the_sample(edit.state) else self.own_bounds
            bounds.record(solve.stages[-1].evaluation, bound)
        if work.ticket is None and work.history.state.plan is None and not work.save_failure:
            work.history = History.opening(edit)  # the first screen's sample is saved once changed
        else:
            work.record(edit)
            if work is self.work:
                self.step_under_review = work.history.step.id
                self.focus.zoom(self.focus.van)  # the review takes the selection's place

    def _waits_for_roads(self, draft: Draft, then: Callable[[], None]) -> bool:
        if (self.measurement and not self.measurement.is_running) or not Measurement.is_needed(
            draft
        ):
            return False
        if self.measurement:
            self.measurement.stop()
        self.measurement = Measurement(draft, then)
        return True

    def _begin(self, draft: Draft) -> None:
        self.open_work(Work.begin(Edit(f"Opened {draft.name}", State(draft))))

    def _amend(self, label: str, draft: Draft) -> None:
        """Another day or sheet is another plan. Any other change is mended into this one."""
        planned, state = self.work.history.last_planned, State(draft)
        if (planned or self.solve) and _subject(draft) != _subject(self.draft):
            self._begin(replace(draft, locks=None))
            return
        with suppress(InputError):  # the page says what is missing
            state = repaired(planned, draft) if planned else state
        self.work.record(Edit(label, state))

    def _with_a_fleet(self, draft: Draft) -> Draft:
        with suppress(InputError):
            if draft.own_fleet[0] is None and draft.file.is_geographic:
                return replace(draft, fleet=self.own_fleet or _USUAL_FLEET)
        return draft


def _refuse_if_hopeless(draft: Draft) -> None:
    with suppress(AmbiguityError, MissingColumnError):  # the Data page asks about these
        has_sites = any(row.site or row.needs_geocoding for row in draft.site_list.rows)
        if not has_sites and len(draft.file.table.names) < 2:
            raise InputError(f"No row can be used. {draft.site_list.faults[0]}")
        _ = draft.own_fleet


def _subject(draft: Draft) -> tuple[object, ...]:
    return draft.day, draft.file.options.sheet


def _is_geographic(file: SitesFile) -> bool | None:
    with suppress(InputError):
        return file.is_geographic
    return None
