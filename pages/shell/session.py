"""What one planner has open: the data being worked on, the plan on show, and running jobs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.intake import remembered
from engine.intake.draft import Draft
from engine.intake.findings import AmbiguityError, MissingColumnError, Notice
from engine.intake.fleet import Fleet, read_fleet
from engine.intake.geocoding import Lookup
from engine.intake.options import ReadOptions
from engine.intake.sites_file import SitesFile
from engine.intake.source import Source
from engine.jobs.job import Job
from engine.jobs.solving import SolveJob
from engine.model.evaluation import Evaluation, evaluate
from engine.model.vehicle import VehicleType
from engine.samples import Sample, samples
from pages.shell.welcome import welcome_job

_USUAL_FLEET = (VehicleType(start_min=8 * 60, end_min=17 * 60, speed_kmh=35, break_min=60),)


@dataclass(frozen=True)
class OpenPlan:
    draft: Draft
    evaluation: Evaluation
    method: str


@dataclass(frozen=True)
class FleetQuestion:
    source: Source
    options: ReadOptions
    error: AmbiguityError


@dataclass
class Session:
    draft: Draft
    plan: OpenPlan | None = None
    job: SolveJob | None = None
    job_draft: Draft | None = None
    is_welcome_job: bool = False
    geocoding: Job[Lookup, list[Lookup]] | None = None
    failed_lookups: list[Lookup] = field(default_factory=list)
    own_fleet: Fleet | None = None  # the planner's, which stays for the next file of sites
    fleet_notices: list[Notice] = field(default_factory=list)
    fleet_question: FleetQuestion | None = None
    origins: dict[Source, str] = field(default_factory=dict)
    error: str | None = None

    @property
    def origin(self) -> str:
        """A line on where the open data comes from, or how it was read."""
        return self.origins.get(self.draft.file.source, "")

    @property
    def obstacle(self) -> InputError | None:
        """Why the data cannot be planned yet."""
        try:
            _ = self.draft.problem
        except InputError as error:
            return error
        return None

    @property
    def plan_on_show(self) -> OpenPlan | None:
        """The open plan stays until other data is ready to take its place."""
        is_replaced = self.plan and self.plan.draft.file.source is not self.draft.file.source
        return None if is_replaced and not self.obstacle else self.plan

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        """Refused input leaves everything as it was, with a message for the page to show."""
        try:
            yield
        except InputError as error:
            self.report(error)

    def report(self, error: InputError) -> None:
        self.error = str(error)

    def change(self, **changes: Any) -> None:
        self.draft = replace(self.draft, **changes)

    def open_sample(self, sample: Sample) -> None:
        self._open(sample.open(), sample.origin)

    def open_file(self, source: Source) -> None:
        file, origin = SitesFile(source), ""
        if options := remembered.recall(file):
            file, origin = SitesFile(source, options), "Read as you chose for this header before."
        draft = Draft(file)
        with suppress(AmbiguityError, MissingColumnError):  # the Data page asks about these
            rows = draft.site_list.rows
            if (
                not any(row.site or row.needs_geocoding for row in rows)
                and len(file.table.names) < 2
            ):
                raise InputError(f"No row can be used. {draft.site_list.faults[0]}")
            _ = draft.own_fleet
        if not self._is_sample and _is_geographic(file) and _is_geographic(self.draft.file):
            kept = ("rules", "detour_factor", "default_service_min")
            draft = replace(draft, **{name: getattr(self.draft, name) for name in kept})
        self._open(self._with_a_fleet(draft), origin)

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
            draft = replace(
                draft, depot=None, fleet=None if draft.fleet == _USUAL_FLEET else draft.fleet
            )
        self.draft = draft if draft.fleet else self._with_a_fleet(draft)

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
        self.own_fleet, self.fleet_notices = self.own_fleet if self._is_sample else fleet, []

    def go_back_to_plan(self) -> None:
        if self.plan:
            self._open(self.plan.draft, self.origins.get(self.plan.draft.file.source, ""))
            self.own_fleet = None if self._is_sample else self.own_fleet and self.draft.fleet

    def solve(self, method: str, **settings: object) -> None:
        job = SolveJob(self.draft.problem, method, **settings)
        self.stop()
        self.job, self.job_draft, self.is_welcome_job = job, self.draft, False

    def stop(self) -> None:
        if self.job and not self.is_welcome_job:  # that one belongs to every visitor
            self.job.stop()

    def collect_result(self) -> None:
        job, draft = self.job, self.job_draft
        if job is None or draft is None or job.is_running:
            return
        self.job = None
        if job.failure or job.best_plan is None:
            self.error = job.failure or "The solve was stopped before it had a plan."
        else:
            self.plan = OpenPlan(draft, evaluate(draft.problem, job.best_plan), job.method)

    @property
    def _is_sample(self) -> bool:
        return bool(self.draft.title)

    def _open(self, draft: Draft, origin: str) -> None:
        if self.geocoding:
            self.geocoding.stop()
        self.geocoding, self.failed_lookups = None, []
        kept = {
            held.file.source for held in (self.job_draft, self.plan and self.plan.draft) if held
        }
        self.origins = {source: line for source, line in self.origins.items() if source in kept}
        self.draft, self.origins[draft.file.source] = draft, origin

    def _with_a_fleet(self, draft: Draft) -> Draft:
        with suppress(InputError):
            if draft.own_fleet[0] is None and draft.file.is_geographic:
                return replace(draft, fleet=self.own_fleet or _USUAL_FLEET)
        return draft


def current_session() -> Session:
    if "session" not in st.session_state:
        draft, job = welcome_job()
        origins = {draft.file.source: samples()[0].origin}
        st.session_state["session"] = Session(
            draft, job=job, job_draft=draft, is_welcome_job=True, origins=origins
        )
    session: Session = st.session_state["session"]
    return session


def _is_geographic(file: SitesFile) -> bool | None:
    with suppress(InputError):
        return file.is_geographic
    return None
