"""What a week costs, and where its cash is. The routes' figures come from the evaluator."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.array_types import Floats
from engine.week.model import PlannedDay, Week


@dataclass(frozen=True, eq=False)
class WeekEvaluation:
    """A week's routing and interest costs, and the cash in each ATM on each day.

    The arrays are by ATM and day. Cash comes in the morning, and `stocks` are the evening's.
    `unmet` is what customers could not take out, and `returned` what did not fit in the ATM.
    """

    routing: float
    interest: float
    distance_km: float
    visits: int
    delivered: Floats
    stocks: Floats
    unmet: Floats
    returned: Floats

    @property
    def total(self) -> float:
        return self.routing + self.interest

    @property
    def stock_outs(self) -> int:
        """Days on which an ATM runs dry, over all ATMs."""
        return int(np.count_nonzero(self.unmet))


def evaluate_week(
    week: Week, days: Sequence[PlannedDay] | None = None, *, replay: bool = False
) -> WeekEvaluation:
    """Evaluates the week's own days, or other `days` such as its baseline.

    A `replay` takes out what was really withdrawn, in place of the forecast.
    """
    days, atms = week.days if days is None else days, week.machines
    shape = len(atms), len(days)
    delivered = np.reshape([[d.deliveries.get(atm.id, 0.0) for d in days] for atm in atms], shape)
    outflow = np.reshape([(replay and atm.actual) or atm.outflow for atm in atms], shape)
    stock = np.array([atm.stock for atm in atms], float)
    size = np.array([np.inf if week.is_scheduled else atm.max_stock for atm in atms], float)
    stocks, unmet, returned = np.zeros((3, *shape))
    for day in range(len(days)):
        returned[:, day] = _excess(stock + delivered[:, day], np.maximum(size, stock))
        stock = stock + delivered[:, day] - returned[:, day]
        unmet[:, day] = _excess(outflow[:, day], stock)
        stock = stocks[:, day] = np.maximum(stock - outflow[:, day], 0)
    return WeekEvaluation(
        sum(day.evaluation.cost for day in days),
        float(stocks.sum()) * week.terms.daily_interest,
        sum(day.evaluation.distance_km for day in days),
        sum(day.evaluation.stops_served for day in days),
        delivered,
        stocks,
        unmet,
        returned,
    )


def rank_week(week: Week) -> tuple[int, float]:
    """A sort key, lower for a better week: unserved visits, then total cost.

    Cost alone would favour a week that leaves visits unserved.
    """
    return sum(len(day.evaluation.unserved) for day in week.days), evaluate_week(week).total


def is_feasible_week(week: Week) -> bool:
    """Whether every day keeps its rules, and no ATM is expected to run dry or overflow."""
    evaluation = evaluate_week(week)
    is_feasible = all(d.evaluation.feasible and (d.is_open or not d.deliveries) for d in week.days)
    return is_feasible and not evaluation.stock_outs and not evaluation.returned.any()


def _excess(values: Floats, limits: Floats) -> Floats:
    """How far each value exceeds its limit. Rounding noise counts as 0."""
    excess = values - limits
    return np.where(excess > 1e-6 + 1e-9 * values, excess, 0.0)
