"""Why a stop is on no route, and what would help."""

import math
from collections.abc import Sequence

from engine.base.wording import amount, clock, listed
from engine.model.evaluator.journey import Journey, evaluate_route
from engine.model.evaluator.rule_checks import hard_violations, vehicles_taken
from engine.model.evaluator.shortfalls import shortfalls
from engine.model.evaluator.violation import Violation
from engine.model.plan import Route, Visit
from engine.model.problem import Problem, Unserved
from engine.model.site import MAIN, Site
from engine.model.vehicle import VehicleType


def explain_unserved(problem: Problem, stop: Site, journeys: Sequence[Journey]) -> Unserved:
    """Explains why a stop is unserved, by trying it alone on a vehicle of every type."""
    if short := next((shortfall for _, shortfall in shortfalls(problem, [stop])), None):
        return Unserved(stop.id, stop.label, short.reason, short.remedy)
    trials = [
        evaluate_route(problem, Route("", vehicle.name, (Visit(start.id), load, Visit(end.id))))
        for vehicle in problem.fleet
        if vehicle.count != 0
        for load in [_one_load(problem, vehicle, stop)]
        for start, end in problem.depot_pairs(vehicle)
    ]
    outcomes = [(trial, hard_violations(problem, trial)) for trial in trials]
    able = [trial.vehicle_type for trial, broken in outcomes if not broken]
    used = vehicles_taken(problem, journeys)
    if able and problem.is_oversize(stop):
        largest = max(problem.most_units(vehicle, stop) for vehicle in able)
        reason = (
            f"It is too large for any van, and the fleet cannot bring the "
            f"{math.ceil(stop.demand / largest):,} loads of up to {amount(largest)} that it needs."
        )
        remedy = "Add vans or allow reloading, and check that demand and capacity have one unit."
    elif able and any(pin.stop == stop.id for pin in problem.locks.pins):
        reason, remedy = "The van that it is pinned to cannot fit it in.", "Remove the pin."
    elif able and any(stop.id in pair for pair in problem.locks.pairs):
        reason, remedy = "No van can fit it in back to back with its pair.", "Remove the pair."
    elif any(vehicle.count is None or used[vehicle.name] < vehicle.count for vehicle in able):
        reason, remedy = "It is on no route, though a van is free.", "Give it to a van, or solve."
    elif able or not trials:
        reason = "The fleet is full: no van has the room or the time left for it."
        remedy = "Add a van, lengthen the shifts or allow reloading."
    else:
        reason, remedy = _blocking_rule(problem, stop, outcomes)
    return Unserved(stop.id, stop.label, reason, remedy)


def _one_load(problem: Problem, vehicle: VehicleType, stop: Site) -> Visit:
    """A visit with the stop's whole demand or, if it may be split, with as much as fits."""
    if problem.may_split(stop) and not problem.holds(vehicle, stop, stop.demand):
        return Visit(stop.id, problem.most_units(vehicle, stop) or None)
    return Visit(stop.id)


def _blocking_rule(
    problem: Problem, stop: Site, outcomes: Sequence[tuple[Journey, list[Violation]]]
) -> tuple[str, str]:
    """The reason and remedy for a stop whose every trial route breaks a rule.

    It drops the trials that break each rule in turn, and blames the rule that leaves none.
    """

    def clear_of(rule: str, site_id: str | None = None) -> list[tuple[Journey, list[Violation]]]:
        return [
            (trial, broken)
            for trial, broken in outcomes
            if not any(fault.rule == rule and site_id in (None, fault.id) for fault in broken)
        ]

    if not clear_of("keys"):
        keys = listed(dict.fromkeys(key for h in outcomes[0][0].halts for key in h.site.requires))
        return f"It takes a van that has {keys}, and there is none.", "Add that to a van."
    outcomes = clear_of("keys")
    if not clear_of("capacity"):
        reason = _too_large(problem, stop, [trial.vehicle_type for trial, _ in outcomes])
        return reason, "Add a larger van, or lower the amount."
    outcomes = clear_of("capacity")
    for rule in ("insured", "exposure", "curfew"):
        if not clear_of(rule):
            message = next(fault.message for fault in outcomes[0][1] if fault.rule == rule)
            return f"Even a van that serves nothing else{message}", "Ease that limit."
        outcomes = clear_of(rule)
    if not clear_of("window", stop.id):
        earliest = min(trial.halts[1].start_min for trial, _ in outcomes)
        return (
            f"It closes at {clock(stop.close_min)}, before anyone can arrive "
            f"({clock(earliest)} at the earliest).",
            "Widen its window, or start a shift earlier.",
        )
    outcomes = clear_of("window", stop.id)
    if not clear_of("max_km"):
        shortest = min(trial.distance_km for trial, _ in outcomes)
        return (
            f"It is too far: there and back is {amount(shortest)} km, more than a van may drive.",
            "Check its position, or raise the maximum distance.",
        )
    back = min(trial.timetable.end_min for trial, _ in clear_of("max_km"))
    return (
        f"No crew can serve it within its shift and the depot's hours (back at {clock(back)} at "
        "the earliest).",
        "Check its position and window, or lengthen a shift.",
    )


def _too_large(problem: Problem, stop: Site, fleet: Sequence[VehicleType]) -> str:
    for dimension in problem.dimensions:
        load = max(stop.demand_in(dimension), stop.pickup_in(dimension))
        largest = max(vehicle.capacity_in(dimension) for vehicle in fleet)
        if load > largest:
            unit = "" if dimension == MAIN else f" {dimension}"
            return (
                f"It is too large for any van: {amount(load)}{unit} against a capacity of "
                f"{amount(largest)}."
            )
    return "It is too large for any van: none has the capacity for all its loads at once."
