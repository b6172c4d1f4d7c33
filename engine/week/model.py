"""A week: a plan for each day, and the ATMs whose cash it manages."""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from engine.base import limits
from engine.base.errors import InputError
from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.safety import safest

WeekMethod = Literal["best", "switch"]
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_COSTS_OVER_FUEL = 2  # Fenerci takes labour and wear to cost as much again as the fuel


@dataclass(frozen=True, kw_only=True)
class WeekTerms:
    """The settings with which a week is planned. The default prices are Fenerci's.

    `closed` holds weekdays and ISO dates. Switch routes each day with `router` and `improve`, and
    makes no move that is `rejected`: an ATM's id, with the day that it would leave. The fields from
    `start` on concern planning from stocks.
    """

    method: WeekMethod = "best"
    seconds: float = 10.0
    seed: int = 0
    daily_interest: float = 0.0002
    fuel_price: float = 5.0
    km_per_litre: float = 10.0
    closed: tuple[str, ...] = ()
    router: str = "ssa"
    improve: tuple[str, ...] = ()
    rejected: tuple[tuple[str, dt.date], ...] = ()
    start: dt.date | None = None
    days: int = 7
    cover_days: int = 2
    service_level: float = 0.95
    interval_days: int = 3
    country: str | None = None

    def __post_init__(self) -> None:
        most = limits.WEEK_DAYS
        checks = {
            "The daily interest must be a fraction from 0 to 0.1.": 0 <= self.daily_interest <= 0.1,
            "The fuel price and the km a litre must be above 0.": 0 < self.fuel_price < math.inf
            and 0 < self.km_per_litre < math.inf,
            f"A week is 2 to {most} days.": 2 <= self.days <= most,
            f"The cover is 0 to {most} days.": 0 <= self.cover_days <= most,
            "The service level must be from 0.5 to 0.999.": 0.5 <= self.service_level <= 0.999,
            f"The fixed interval is 1 to {most} days.": 1 <= self.interval_days <= most,
        }
        for cause, holds in checks.items():
            if not holds:
                raise InputError(cause)

    def is_closed(self, date: dt.date) -> bool:
        return not {WEEKDAYS[date.weekday()], date.isoformat()}.isdisjoint(self.closed)

    @property
    def cost_per_km(self) -> float:
        return _COSTS_OVER_FUEL * self.fuel_price / self.km_per_litre

    def priced(self, problem: Problem) -> Problem:
        """The problem with each km costing twice its fuel, unless the fleet has its own costs."""
        if problem.has_rates:
            return problem
        fleet = tuple(replace(van, cost_per_km=self.cost_per_km) for van in problem.fleet)
        return replace(problem, fleet=fleet)

    def is_priced_by_fuel(self, problem: Problem) -> bool:
        """Whether the problem's costs are those that `priced` gives."""
        rates = {(van.fixed_cost, van.cost_per_km, van.cost_per_hour) for van in problem.fleet}
        return rates == {(0, self.cost_per_km, 0)}


@dataclass(frozen=True)
class Atm:
    """An ATM's cash over the week. Each of its tuples has a value for every day.

    `outflow` is the expected withdrawals, `stock` the opening stock and `safety` the safety stock.
    With a schedule, `outflow` is what falls due, and its stock is the cash that came early.
    `actual` is what was really withdrawn, where the history reaches that far.
    """

    id: str
    label: str
    outflow: tuple[float, ...]
    stock: float = 0.0
    max_stock: float = math.inf
    safety: tuple[float, ...] = ()
    actual: tuple[float, ...] = ()


@dataclass(frozen=True)
class PlannedDay:
    """One day of a week: its problem and its plan.

    Once it has been opened for editing, it follows the saved plan with `plan_id`. `revision` is the
    revision of that plan which it holds.
    """

    date: dt.date
    problem: Problem
    plan: Plan = Plan()  # noqa: RUF009
    is_open: bool = True
    plan_id: str = ""
    revision: int = 0

    @property
    def evaluation(self) -> Evaluation:
        return self._evaluation.for_the_reader()

    @cached_property
    def _evaluation(self) -> Evaluation:
        return evaluate(self.problem, self.plan)

    @cached_property
    def deliveries(self) -> dict[str, float]:
        """The amount delivered to each served stop, by its id."""
        found: dict[str, float] = defaultdict(float)
        for journey in self.evaluation.journeys:
            for halt in journey.stops:
                found[halt.site.id] += halt.quantity
        return dict(found)

    def at_its_safest(self) -> "PlannedDay":
        """The day as a planner is to see it. The searches compare costs, and can do without."""
        return replace(self, plan=safest(self.problem, self.plan))


@dataclass(frozen=True)
class VisitMove:
    """Visits that were brought forward together from `origin` to `target`, and what that saved."""

    ids: tuple[str, ...]
    labels: tuple[str, ...]
    origin: dt.date
    target: dt.date
    amount: float
    km_saved: float
    routing_saved: float
    interest: float

    @property
    def net_saving(self) -> float:
        return self.routing_saved - self.interest


@dataclass(frozen=True)
class Week:
    """A plan for each day of a period, and the baseline that it is compared with.

    `days` has every date, closed ones too. `baseline` is the schedule as it was given or, if the
    week was planned from stocks, a fixed-interval policy.
    """

    name: str
    terms: WeekTerms
    is_scheduled: bool
    machines: tuple[Atm, ...]
    days: tuple[PlannedDay, ...]
    baseline: tuple[PlannedDay, ...]
    moves: tuple[VisitMove, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def currency(self) -> str:
        return self.days[0].problem.currency

    @property
    def load_unit(self) -> str:
        return self.days[0].problem.load_unit

    @property
    def has_rates(self) -> bool:
        """Always true: where the fleet has none, the terms price its km."""
        return True

    @property
    def baseline_name(self) -> str:
        return "As scheduled" if self.is_scheduled else f"Every {self.terms.interval_days} days"

    @property
    def can_be_replayed(self) -> bool:
        """Whether real withdrawals are known for these days, to test the plan against."""
        return any(atm.actual for atm in self.machines)
