"""The security rules, one function each. The pavement limit acts through the timetable instead.

A rule takes effect by being listed in `SECURITY_RULES`, which is part of `ROUTE_RULES` in
`rule_checks.py`. A rule that checks the routes together goes in `PLAN_RULES` there.
"""

import math
from collections.abc import Iterator

from engine.base import wording
from engine.base.wording import amount, cash, clock, duration, listed, number
from engine.model.arrivals import minutes_apart
from engine.model.cassettes import fewest_slots
from engine.model.daily_times import curfew_for
from engine.model.evaluator.journey import Journey
from engine.model.evaluator.violation import Violation, exceeds, violation_at
from engine.model.problem import Problem
from engine.model.site import MAIN
from engine.model.times import TOLERANCE_MIN, is_barred

ARRIVAL = "arrival"


def insured_value(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """The cash on board stays within the vehicle's insured limit."""
    limit = journey.vehicle_type.insured_limit
    for trip in journey.trips if limit < math.inf else ():
        fullest = max(trip, key=lambda halt: halt.on_board[MAIN])
        if exceeds(load := fullest.on_board[MAIN], limit):
            what = f"leaves {fullest.site.label} with {cash(load)}"
            yield violation_at(
                "insured", journey, fullest, f"{what}, and is insured for {amount(limit)}"
            )


def exposure(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """Each trip's exposure, the sum over its legs of cash times km, stays within the risk limit."""
    limit = problem.rules.security.risk_limit
    for trip, risk in enumerate(journey.exposures if limit < math.inf else (), start=1):
        if exceeds(risk, limit):
            where = f" on trip {trip}" if len(journey.trips) > 1 else ""
            size = wording.exposure(risk, amount)
            what = f"has an exposure of {size}{where}, and the limit is {amount(limit)}"
            yield violation_at("exposure", journey, None, what)


def arrival(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """Service at a stop starts at least the arrival gap away from its remembered arrivals."""
    for halt in journey.stops if problem.memories else ():
        memory = problem.memories.get(halt.site.id)
        if memory and is_barred(halt.start_min, memory.barred):
            apart, past = min((minutes_apart(halt.start_min, time), time) for time in memory.kept)
            what = (
                f"is at {halt.site.label} at {clock(halt.start_min)}, {duration(apart)} from a "
                f"recent arrival at {clock(past)}"
            )
            yield violation_at(ARRIVAL, journey, halt, what)


def keys(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """A vehicle visits only the sites for which it has all the keys and clearances."""
    for halt in {halt.site.id: halt for halt in journey.halts if halt.site.requires}.values():
        if lacking := journey.vehicle_type.lacks_for(halt.site):
            what = f"calls at {halt.site.label} without {listed(lacking)}"
            yield violation_at("keys", journey, halt, what)


def curfew(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """Service at every stop ends by the curfew."""
    ends = curfew_for(problem.rules.security, problem.vehicle_type(journey.vehicle_type.name))
    for halt in journey.stops if ends < math.inf else ():
        if (late_min := halt.departure_min - ends) > TOLERANCE_MIN:
            what = f"works at {halt.site.label} until {duration(late_min)} after the curfew"
            yield violation_at("curfew", journey, halt, f"{what} at {clock(ends)}")


def cassettes(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """An ATM's demand fits in the cassettes that it holds."""
    security = problem.rules.security
    for halt in journey.stops if security.denominations else ():
        if problem.overfills(halt.site):
            needed = fewest_slots(halt.site.demand, security.denominations)
            what = (
                f"brings {halt.site.label} at least {number(needed)} cassettes, and it holds "
                f"{security.slots_at(halt.site)}"
            )
            yield violation_at("cassettes", journey, halt, what)


SECURITY_RULES = (insured_value, exposure, arrival, keys, curfew, cassettes)
