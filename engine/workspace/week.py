"""What one tab has on the Week page."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from engine.base.errors import InputError
from engine.forecast.history import Withdrawals
from engine.store.provenance import Provenance
from engine.store.weeks import SavedWeek
from engine.store.working_plan import WorkingPlan
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.week.model import VisitMove, WeekTerms
from engine.week.planning import prepare
from engine.week.prices import start_price_study
from engine.workspace.history_file import HistoryFile
from engine.workspace.open_plan import OpenPlan
from engine.workspace.week_jobs import SavedWeekJobs, WeekJob


class WeekWorkspace:
    """The open week with its `jobs`, and the `source` plan from which a new week is planned.

    The history of withdrawals and the planning of a new week belong to the source. The week stays
    open when the tab opens another plan, unless that has a week of its own.
    """

    def __init__(self, open_plan: Callable[[], OpenPlan]) -> None:
        self.saved: SavedWeek | None = None
        self.jobs = SavedWeekJobs()
        self._open_plan = open_plan
        self._day: OpenPlan | None = None  # the plan that was opened as a day of the week
        self._origin: OpenPlan | None = None  # the plan that this day's week came from
        self._followed: SavedWeek | None = None

    @property
    def source(self) -> OpenPlan:
        """The open plan or, while that is a day of the week, the plan that the week came from."""
        plan, origin = self._open_plan(), self._origin
        return origin if origin and plan is self._day else plan

    @property
    def is_a_day_open(self) -> bool:
        days, saved_as = self.saved.week.days if self.saved else (), self._open_plan().work.saved_as
        return saved_as is not None and any(day.plan_id == saved_as.id for day in days)

    @property
    def history(self) -> HistoryFile | None:
        return self.source.jobs.history_file

    @property
    def withdrawals(self) -> Withdrawals | None:
        return self.history.withdrawals if self.history else None

    @property
    def job(self) -> WeekJob | None:
        """The job that plans a new week, or the open one again."""
        return self.source.jobs.week_job or self.jobs.replanning

    @property
    def is_of_another_plan(self) -> bool:
        """Whether the open week was planned from other data, in another plan than the source."""
        if not (self.saved and self.saved.made_from):
            return False
        return self.saved.made_from.is_of_another_plan(self._data(self.saved.week.is_scheduled))

    def mismatch(self, terms: WeekTerms, *, is_scheduled: bool) -> str:
        """Why the open week is not what the source gives on these terms. Empty if it is."""
        if not (saved := self.saved):
            return ""
        if saved.made_from is None:
            return (
                f"This may be out of date: it is “{saved.week.name}”, which was saved without a "
                "record of its data."
            )
        data = self._data(saved.week.is_scheduled)
        return saved.made_from.mismatch(self._inputs(data, terms, is_scheduled), "this week is")

    def open_history(self, source: Source, options: ReadOptions) -> None:
        self.source.jobs.history_file = HistoryFile.read(source, options)

    def plan(self, terms: WeekTerms, *, is_scheduled: bool) -> None:
        """Starts planning a new week, from the source's dates or else from stocks."""
        source = self.source
        history = None if is_scheduled else self.withdrawals
        given = prepare(source.work.history.state.draft, terms, history)
        if source.work.saved_as is None:
            source.work.save()  # the week records its id
        data = Provenance.of_plan(source.work, every_day=is_scheduled).without("locks")
        with source.jobs.lock:
            if source.jobs.week_job is None:
                source.jobs.week_job = WeekJob(
                    given, terms, self._inputs(data, terms, is_scheduled)
                )

    def reject(self, move: VisitMove | None) -> None:
        """Plans the week again without that move or, with none, with every move allowed."""
        assert self.saved is not None
        week = self.saved.week
        rejected = (*week.terms.rejected, *((atm, move.origin) for atm in move.ids)) if move else ()
        with self.jobs.lock:
            if self.jobs.replanning is None:
                terms = replace(week.terms, rejected=rejected)
                self.jobs.replanning = WeekJob(week, terms, self.saved.made_from)

    def try_other_prices(self) -> None:
        assert self.saved is not None
        with self.jobs.lock:
            if not (self.jobs.prices and self.jobs.prices.is_running):
                self.jobs.prices = start_price_study(self.saved.week)

    def open_saved(self, week_id: str) -> None:
        """Opens a saved week. One that has just been planned, and not yet seen, still follows."""
        saved = SavedWeek.reopen(week_id)
        self.close()
        self._open(saved)
        self._follow_origin()
        jobs = self.source.jobs
        self._followed = None if jobs.is_week_new else jobs.week

    def close(self) -> None:
        self.saved, self.jobs = None, SavedWeekJobs()
        self._day = self._origin = None

    def save_new_week(self) -> None:
        """Saves the week that was planned from the source, if its job has ended."""
        jobs = self.source.jobs
        if (job := jobs.week_job) and not job.is_running:
            jobs.week_job = None
            saved = SavedWeek(job.outcome(), made_from=job.made_from)
            saved.save(saved.week)
            jobs.week, jobs.is_week_new = saved, True

    def collect_results(self) -> None:
        """Applies the results of the week's jobs, and opens a week that the source has got."""
        self._follow_origin()
        jobs = self.source.jobs
        jobs.attempt(self.save_new_week)
        if (planned := jobs.week) is not self._followed:
            if planned and (jobs.is_week_new or not self.is_a_day_open):
                self._open_planned(planned)
            self._followed, jobs.is_week_new = planned, False
        if saved := self.saved:
            self.jobs = self.jobs.shared_as(saved.saved_as)
            self.jobs.attempt(partial(self.jobs.collect, saved))
            saved.remark = saved.remark or self.jobs.take_remark()

    def follow_edits(self) -> None:
        """Takes up the edits to the week's days, and to the plan that it came from."""
        if self.saved:
            self.saved.follow_edits()
        if (source := self.source) is self._origin:
            source.work.catch_up()

    def _data(self, is_scheduled: bool) -> Provenance:
        """The source's data. A day of the week says nothing about the data of the whole."""
        if self.is_a_day_open and not self._origin and self.saved and self.saved.made_from:
            return replace(self.saved.made_from, digests={})
        return Provenance.of_plan(self.source.work, every_day=is_scheduled)

    def _inputs(self, data: Provenance, terms: WeekTerms, is_scheduled: bool) -> Provenance:
        """The history is not saved, so after a restart it and its replayed days are not known."""
        file = self.history if self.withdrawals and not is_scheduled else None
        return data.with_inputs(
            settings=(is_scheduled, replace(terms, start=None)),
            history=file and (file.source.digest, file.options),
            replay=file and terms.start is not None,
        )

    def _open(self, saved: SavedWeek) -> None:
        self.saved, self.jobs = saved, SavedWeekJobs().shared_as(saved.saved_as)

    def _open_planned(self, planned: SavedWeek) -> None:
        own, planned.remark = replace(planned), ""
        with suppress(InputError):  # it has been deleted since
            own.catch_up()
            self._open(own)

    def _follow_origin(self) -> None:
        """Opens the plan that the week came from, once a day is open and if the visitor may."""
        plan = self._open_plan()
        if plan is not self._day:
            self._day = self._origin = None
            if self.is_a_day_open and self.saved and (made_from := self.saved.made_from):
                self._day = plan
                with suppress(InputError):
                    self._origin = OpenPlan(WorkingPlan.reopen(made_from.plan_id))
        if self._origin:
            self._origin.follow_solves()
            self._origin.share()
