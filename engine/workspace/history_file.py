"""An uploaded history of withdrawals, and the forecasts that are made from it."""

from dataclasses import dataclass, field
from functools import partial
from typing import Self

from engine.forecast.forecasting import Forecast, forecast_task
from engine.forecast.history import Withdrawals
from engine.forecast.reading import read_withdrawals
from engine.jobs.job import Job
from engine.jobs.queue import BACKGROUND
from engine.tables.notices import AmbiguityError, Notice
from engine.tables.options import ReadOptions
from engine.tables.source import Source

_FORECAST_DAYS = 28


@dataclass(frozen=True)
class HistoryFile:
    """A file of withdrawals, with what was read from it or the `question` that holds that up."""

    source: Source
    options: ReadOptions
    withdrawals: Withdrawals | None = None
    notices: tuple[Notice, ...] = ()
    question: AmbiguityError | None = None
    forecasts: dict[str | None, Job[None, Forecast]] = field(default_factory=dict)

    @classmethod
    def read(cls, source: Source, options: ReadOptions) -> Self:
        """Reads the file. An ambiguous one waits with its question."""
        try:
            withdrawals, notices = read_withdrawals(source, options)
        except AmbiguityError as question:
            return cls(source, options, question=question)
        return cls(source, options, withdrawals, tuple(notices))

    def forecast(self, country: str | None) -> Job[None, Forecast]:
        """The forecast job for this country's holidays. It starts on first use, or if stopped."""
        assert self.withdrawals is not None
        if country not in self.forecasts or self.forecasts[country].was_stopped:
            task = partial(forecast_task, self.withdrawals, _FORECAST_DAYS, country)
            self.forecasts[country] = Job(task, cores=1, queue=BACKGROUND)
        return self.forecasts[country]
