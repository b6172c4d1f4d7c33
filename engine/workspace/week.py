"""What one planner has on the Week page."""

from dataclasses import dataclass, field, replace
from functools import partial

from engine.base.errors import InputError
from engine.forecast.forecasting import Forecast, forecast_task
from engine.forecast.history import Withdrawals
from engine.forecast.reading import read_withdrawals
from engine.intake.draft import Draft
from engine.jobs.job import Job
from engine.jobs.queue import BACKGROUND
from engine.store.weeks import SavedWeek
from engine.store.working_plan import WorkingPlan
from engine.tables.notices import AmbiguityError, Notice
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.week.model import VisitMove, Week, WeekTerms
from engine.week.planning import plan_week, prepare
from engine.week.prices import PriceStudy
from engine.week.time_budget import WeekProgress

_FORECAST_DAYS = 28


@dataclass(frozen=True)
class HistoryFile:
    """A file of withdrawals, with what was read from it or the `question` that holds that up."""

    source: Source
    options: ReadOptions
    withdrawals: Withdrawals | None = None
    notices: tuple[Notice, ...] = ()
    question: AmbiguityError | None = None


@dataclass
class WeekWorkspace:
    """The open week, the history of withdrawals, and the jobs that forecast and plan."""

    saved: SavedWeek | None = None
    history: HistoryFile | None = None
    job: Job[WeekProgress, Week] | None = None
    prices: PriceStudy | None = None
    _forecasts: dict[str | None, Job[None, Forecast]] = field(default_factory=dict)
    _planned_from: Draft | None = None
    _replaces_saved: bool = False

    @property
    def withdrawals(self) -> Withdrawals | None:
        return self.history.withdrawals if self.history else None

    def data(self, work: WorkingPlan) -> Draft:
        """The draft to plan from: the open one or, while a day of the week is open, the week's."""
        days = self.saved.week.days if self.saved else ()
        is_a_day = work.saved_as and any(day.plan_id == work.saved_as.id for day in days)
        return self._planned_from if is_a_day and self._planned_from else work.history.state.draft

    def open_history(self, source: Source, options: ReadOptions) -> None:
        """Reads a file of withdrawals. An ambiguous one waits with its question."""
        try:
            withdrawals, notices = read_withdrawals(source, options)
            self.history = HistoryFile(source, options, withdrawals, tuple(notices))
        except AmbiguityError as question:
            self.history = HistoryFile(source, options, question=question)
        self._forecasts = {}

    def forecast(self, withdrawals: Withdrawals, country: str | None) -> Job[None, Forecast]:
        """The forecast job for this country's holidays. It starts on first use, or if stopped."""
        if country not in self._forecasts or self._forecasts[country].was_stopped:
            self._forecasts[country] = Job(
                partial(forecast_task, withdrawals, _FORECAST_DAYS, country),
                cores=1,
                queue=BACKGROUND,
            )
        return self._forecasts[country]

    def plan(self, draft: Draft, terms: WeekTerms, history: Withdrawals | None) -> None:
        """Starts planning a new week: from stocks if there is a `history`, else from a schedule."""
        self.job = Job(partial(plan_week, prepare(draft, terms, history), terms))
        self._planned_from, self._replaces_saved = draft, False

    def reject(self, move: VisitMove | None) -> None:
        """Plans the week again without that move or, with none, with every move allowed."""
        assert self.saved is not None
        week = self.saved.week
        rejected = (*week.terms.rejected, *((atm, move.origin) for atm in move.ids)) if move else ()
        self.job = Job(partial(plan_week, week, replace(week.terms, rejected=rejected)))
        self._replaces_saved = True

    def open_saved(self, week_id: str) -> None:
        self.saved = SavedWeek.reopen(week_id)
        self._planned_from, self._replaces_saved = None, False
        self._forget_prices()

    def collect_result(self) -> None:
        """Saves the week once its job has ended. Raises `InputError` if the job gave none."""
        if (job := self.job) and not job.is_running:
            self.job = None
            if job.result is None:
                raise InputError(job.failure or "It was stopped before it had a week.")
            if not (self._replaces_saved and self.saved):
                self.saved = SavedWeek(job.result)
            self.saved.save(job.result)
            self._forget_prices()

    def _forget_prices(self) -> None:
        if self.prices:
            self.prices.stop()
        self.prices = None
