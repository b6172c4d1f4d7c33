"""What a week costs, and where its cash is. The routes' figures come from the evaluator."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.array_types import Floats
from engine.week.model import PlannedDay, Week


@dataclass(frozen=True, eq=False)
class WeekEvaluation:
    """The arrays are by ATM and day. Cash comes in the morning, and `stocks` are the evening's.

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
    """Of the week's days, or of others. A `replay` takes out what was really withdrawn."""
    days, machines = week.days if days is None else days, week.machines
    shape = len(machines), len(days)
    delivered = np.reshape([[d.deliveries.get(m.id, 0.0) for d in days] for m in machines], shape)
    outflow = np.reshape([(replay and m.actual) or m.outflow for m in machines], shape)
    stock = np.array([machine.stock for machine in machines], float)
    size = np.array([np.inf if week.is_scheduled else m.max_stock for m in machines], float)
    stocks, unmet, returned = np.zeros((3, *shape))
    for day in range(len(days)):
        returned[:, day] = _beyond(stock + delivered[:, day], np.maximum(size, stock))
        stock = stock + delivered[:, day] - returned[:, day]
        unmet[:, day] = _beyond(outflow[:, day], stock)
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
    """Lower is better. A week that leaves visits unserved is cheaper for it."""
    return sum(len(day.evaluation.unserved) for day in week.days), evaluate_week(week).total


def is_feasible_week(week: Week) -> bool:
    """Whether every day keeps its rules, and no ATM is expected to run dry or overflow."""
    books = evaluate_week(week)
    is_feasible = all(d.evaluation.feasible and (d.is_open or not d.deliveries) for d in week.days)
    return is_feasible and not books.stock_outs and not books.returned.any()


def _beyond(values: Floats, limits: Floats) -> Floats:
    excess = values - limits
    return np.where(excess > 1e-6 + 1e-9 * values, excess, 0.0)
