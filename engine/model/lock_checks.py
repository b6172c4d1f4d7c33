"""Refuses locks that no plan could keep."""

from collections import Counter
from itertools import pairwise

from engine.base.errors import InputError
from engine.model.locks import Locks, Pin, departures, fixed_visits, whole_routes
from engine.model.plan import Route
from engine.model.problem_data import ProblemData


def check_locks(problem: ProblemData, locks: Locks) -> None:
    """Refuses locks that name what the problem lacks, or that contradict each other."""
    _check_freeze(problem, locks)
    try:
        _check_names(problem, locks)
        _check_pins(problem, locks, _locked_vehicles(problem, locks))
        _check_pairs(problem, locks)
        _check_partial_deliveries(problem, locks)
    except InputError as error:
        raise InputError(f"A lock cannot be kept. {error}") from None


def _check_freeze(problem: ProblemData, locks: Locks) -> None:
    """Refuses a freeze on an open route. If its stops changed, cash could stay on board."""
    open_types = {vehicle.name for vehicle in problem.fleet if not vehicle.returns}
    for name, departure in departures(locks).items():
        if departure.driven.vehicle_type in open_types:
            raise InputError(
                f"The day cannot be frozen once {name} has set out, since it does not return to a "
                "depot, and could not bring back what it has loaded. Let it return."
            )


def _check_names(problem: ProblemData, locks: Locks) -> None:
    """Refuses an unknown vehicle type or stop, and a vehicle that is given two types."""
    types: dict[str, str] = {}
    driven = [each.driven for each in departures(locks).values()]
    naming_vehicles: list[Route | Pin] = [*locks.routes, *locks.beginnings, *driven, *locks.pins]
    for lock in naming_vehicles:
        problem.vehicle_type(lock.vehicle_type)
        if types.setdefault(lock.vehicle, lock.vehicle_type) != lock.vehicle_type:
            raise InputError(f"The locks give {lock.vehicle} two vehicle types.")
    for stop_id in (*(pin.stop for pin in locks.pins), *(s for pair in locks.pairs for s in pair)):
        if not problem.site(stop_id).is_stop:
            raise InputError(f"{problem.site(stop_id).label} is locked, but is not a stop.")


def _locked_vehicles(problem: ProblemData, locks: Locks) -> dict[str, set[str]]:
    """For each stop in a locked route or beginning, the vehicles that visit it there."""
    routes = (*locks.routes, *locks.beginnings)
    for vehicle, count in Counter(route.vehicle for route in routes).items():
        if count > 1:
            raise InputError(f"The route of {vehicle} is locked twice.")
    vehicles: dict[str, set[str]] = {}
    for route in fixed_visits(locks).values():
        if not route.visits or problem.site(route.visits[0].id).kind != "depot":
            raise InputError(f"The locked visits of {route.vehicle} must start at a depot.")
        for visit in route.visits:
            site = problem.site(visit.id)
            if site.is_stop and not visit.reload:
                if site.id in vehicles and not problem.may_split(site):
                    raise InputError(f"{site.label} is locked into two visits.")
                vehicles.setdefault(site.id, set()).add(route.vehicle)
    return vehicles


def _check_pins(problem: ProblemData, locks: Locks, vehicles: dict[str, set[str]]) -> None:
    """Refuses pins and pairs that tie a stop to two vehicles, or to a route locked without it."""
    whole = whole_routes(locks)
    for pin in locks.pins:
        label = problem.site(pin.stop).label
        if pin.vehicle in whole and pin.vehicle not in vehicles.get(pin.stop, ()):
            raise InputError(
                f"{label} is pinned to {pin.vehicle}, whose route is locked without it."
            )
        if vehicles.setdefault(pin.stop, {pin.vehicle}) != {pin.vehicle}:
            raise InputError(f"{label} is locked to two vehicles.")
    for _ in locks.pairs:  # often enough for a vehicle to pass along the longest chain
        for first, second in locks.pairs:
            shared = vehicles.get(first, set()) | vehicles.get(second, set())
            vehicles[first] = vehicles[second] = shared
            if len(shared) > 1:
                labels = f"{problem.site(first).label} and {problem.site(second).label}"
                raise InputError(f"{labels} are a pair, but are locked to different vehicles.")


def _check_partial_deliveries(problem: ProblemData, locks: Locks) -> None:
    """Refuses a pin or pair on a locked partial delivery, whose rest needs another visit."""
    tied = {stop for pair in locks.pairs for stop in pair} | {pin.stop for pin in locks.pins}
    for route in fixed_visits(locks).values():
        for visit in route.visits:
            site = problem.site(visit.id)
            is_part = site.is_stop and not visit.reload and site.share_of(visit.quantity) != 1
            if is_part and site.id in tied:
                raise InputError(
                    f"{site.label} gets only a part of its demand from {route.vehicle}, "
                    "which is locked, so it cannot also be pinned or paired."
                )


def _check_pairs(problem: ProblemData, locks: Locks) -> None:
    """Refuses pairs that fork, form a cycle, contradict locked visits, or have an oversize stop."""
    successors, predecessors = dict(locks.pairs), {second: first for first, second in locks.pairs}
    legs = [
        leg
        for route in fixed_visits(locks).values()
        for leg in pairwise(None if v.reload else v.id for v in route.visits)
    ]
    for first, second in locks.pairs:
        pair = f"The pair {problem.site(first).label}, {problem.site(second).label}"
        if successors[first] != second or predecessors[second] != first:
            raise InputError(f"{pair} contradicts another pair.")
        if any((start == first) != (end == second) for start, end in legs):
            raise InputError(f"{pair} contradicts a locked route.")
        if any(problem.is_oversize(problem.site(stop)) for stop in (first, second)):
            raise InputError(f"{pair} has a stop that needs more than one van load.")
        stop = second
        for _ in successors:
            stop = successors.get(stop, stop)
            if stop == first:
                raise InputError(f"{pair} closes a circle of pairs.")
