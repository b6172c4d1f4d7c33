"""How the saving changes with the price of fuel and of money: Fenerci's Table 5.12, widened."""

from dataclasses import replace
from functools import partial
from itertools import product

from engine.jobs.batch import Batch
from engine.jobs.job import Job
from engine.week.model import Week
from engine.week.planning import plan_week
from engine.week.time_budget import WeekProgress

FUEL_FACTORS = (1, 2, 4)
INTEREST_FACTORS = (0.5, 1, 2)

PriceStudy = Batch[Job[WeekProgress, Week]]


def start_price_study(week: Week) -> PriceStudy:
    """Runs Switch for each pair of prices. A fleet's own cost per km rises with the fuel."""

    def start(fuel: float, interest: float) -> Job[WeekProgress, Week]:
        days = []
        for day in week.baseline:
            fleet = tuple(replace(v, cost_per_km=v.cost_per_km * fuel) for v in day.problem.fleet)
            days.append(replace(day, problem=replace(day.problem, fleet=fleet)))
        terms = replace(
            week.terms,
            method="switch",
            fuel_price=week.terms.fuel_price * fuel,
            daily_interest=week.terms.daily_interest * interest,
        )
        return Job(partial(plan_week, replace(week, baseline=tuple(days)), terms))

    pairs = product(FUEL_FACTORS, INTEREST_FACTORS)
    return Batch({f"fuel × {f}, interest × {i}": partial(start, f, i) for f, i in pairs})
