"""The Switch algorithm: Fenerci (2013), section 5.6.2.

From the last day back, each visit is tried a day earlier, with both days routed again. Where the
day before is closed, it is tried on the last open one, and pays interest for each day between.
"""

from dataclasses import replace

from engine.base.errors import InputError
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.registry import METHODS
from engine.solvers.runner import run_methods
from engine.week.model import Week
from engine.week.schedule import VisitSchedule
from engine.week.time_budget import TimeBudget

_ITERATIONS = {"best": 2000, "pyvrp": 50, "tabu": 50}  # these would run until the time limit


def switch(week: Week, budget: TimeBudget, until: float = 1.0) -> Week:
    """Runs Switch until the fraction `until` of the budget is spent. A note says if it was cut."""
    terms = week.terms
    if terms.router in METHODS and METHODS[terms.router].is_exact:
        raise InputError(
            f"Switch routes each day many times, for which {terms.router} is too slow."
        )
    parameters = {"iterations": _ITERATIONS[terms.router]} if terms.router in _ITERATIONS else {}

    def route(problem: Problem, _: Plan) -> Plan:
        return run_methods(
            problem,
            terms.router,
            improve=terms.improve,
            parameters=parameters,
            seconds=max(0.05, (until - budget.fraction) * terms.seconds / (2 * len(week.days))),
            should_stop=budget.should_stop,
            seed=terms.seed,
            workers=1,
        )

    routed = [replace(day, plan=route(day.problem, day.plan)) for day in week.baseline]
    schedule = VisitSchedule(week, routed, route)
    for origin in reversed(range(len(routed))):
        for target in schedule.open_days_before(origin)[:1]:
            day = schedule.days[origin]
            for stop in day.problem.stops:
                if not budget.has_time(until, f"Trying the visits of {day.date} a day earlier"):
                    note = f"Switch was cut short on {day.date}. Give it more time to try the rest."
                    return replace(schedule.week, notes=(*week.notes, note))
                schedule.try_moving([stop], origin, target)
    return schedule.week
