"""The rules, one function each. A rule yields a violation for every way in which it is broken.

A rule takes effect by being listed: in `ROUTE_RULES` if it checks one route, in `PLAN_RULES` if it
checks the routes together, or in `SECURITY_RULES` of `security_checks.py`.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from engine.base.wording import amount, cash, clock, counted, duration, listed, load_noun
from engine.model.daily_times import closing_for
from engine.model.evaluator.journey import Halt, Journey
from engine.model.evaluator.security_checks import ARRIVAL, SECURITY_RULES
from engine.model.evaluator.violation import Violation, exceeds, violation_at
from engine.model.freeze import PastLoading
from engine.model.locks import departures, out_of_service, withdrawn
from engine.model.plan import Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery
from engine.model.site import MAIN
from engine.model.times import TOLERANCE_MIN


def capacity(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """The load on board stays within the vehicle's capacity, in every dimension."""
    for trip in journey.trips:
        for dimension in problem.dimensions:
            fullest = max(trip, key=lambda halt: halt.on_board[dimension])
            load, limit = fullest.on_board[dimension], journey.vehicle_type.capacity_in(dimension)
            if exceeds(load, limit):
                yield violation_at(
                    "capacity",
                    journey,
                    fullest,
                    f"leaves {fullest.site.label} with {_load(load, dimension)}, "
                    f"which is {amount(load - limit)} more than it holds",
                )


def window(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """Every visit starts by the time that its site closes."""
    vehicle = problem.vehicle_type(journey.vehicle_type.name)
    for halt in journey.reached:
        late_min = halt.start_min - closing_for(halt.site, vehicle, halt.start_min)
        if late_min > TOLERANCE_MIN:
            lateness = f"reaches {halt.site.label} {duration(late_min)} after it closes"
            yield violation_at("window", journey, halt, lateness)


def shift(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """A vehicle is back by the end of its shift, and is out no longer than its maximum duration."""
    vehicle, timetable = journey.vehicle_type, journey.timetable
    if (late_min := timetable.end_min - vehicle.end_min) > TOLERANCE_MIN:
        verb = "is back" if vehicle.returns else "finishes"
        lateness = f"{verb} {duration(late_min)} after its shift ends at {clock(vehicle.end_min)}"
        yield violation_at("shift", journey, None, lateness)
    if (over_min := timetable.duration_min - vehicle.max_duration_min) > TOLERANCE_MIN:
        limit = duration(vehicle.max_duration_min)
        yield violation_at(
            "shift", journey, None, f"is out {duration(over_min)} longer than its {limit}"
        )


def crew_break(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """A break that is owed starts by the time that its window closes."""
    pause = journey.timetable.crew_break
    closes = journey.vehicle_type.break_window_from(journey.timetable.start_min)[1]
    if pause is not None and pause.start_min - closes > TOLERANCE_MIN:
        yield violation_at("break", journey, None, f"cannot start its break by {clock(closes)}")


def max_km(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """A vehicle drives no further than its maximum distance."""
    driven, limit = journey.distance_km, journey.vehicle_type.max_km
    if exceeds(driven, limit):
        excess = f"drives {amount(driven)} km, and may drive {amount(limit)} km"
        yield violation_at("max_km", journey, None, excess)


def depot(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """A route starts and ends at its type's depots. With no end depot, it ends at its start."""
    start, end = journey.halts[0], journey.halts[-1]
    due_start = problem.site(journey.vehicle_type.depot or start.site.id)
    due_end = problem.site(journey.vehicle_type.end_depot or due_start.id)
    for verb, halt, due in (("starts", start, due_start), ("ends", end, due_end)):
        if halt.site.id != due.id:
            yield violation_at(
                "depot", journey, halt, f"{verb} at {halt.site.label}, not at {due.label}"
            )


def open_route(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """A vehicle that does not return collects nothing, so it ends its day empty."""
    for halt in () if journey.vehicle_type.returns else journey.stops:
        if any(halt.collected.values()):
            what = f"collects at {halt.site.label}, and does not return to a depot"
            yield violation_at("open_route", journey, halt, what)


def reload(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """A vehicle reloads only at the sites where the rules allow it."""
    for halt in journey.halts:
        if halt.purpose == "reload" and halt.site not in problem.reload_sites:
            yield violation_at("reload", journey, halt, f"may not reload at {halt.site.label}")


def supply(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """A vehicle loads nothing that a site has none of, and no branch fills its own order."""
    for loading, *stops in journey.trips if problem.reload_sites or problem.limited_sources else ():
        site = loading.site
        for dimension, load in loading.loaded.items():
            if load and not site.supply_in(dimension):
                what = f"loads {_load(load, dimension)} at {site.label}, which has none to give"
                yield violation_at("stock", journey, loading, what)
                break
        else:
            if any(stop.site is site and any(stop.delivered.values()) for stop in stops):
                what = f"fills the order of {site.label} with what it loaded there"
                yield violation_at("stock", journey, loading, what)


def already_out(problem: Problem, journey: Journey) -> Iterator[Violation]:
    """A vehicle that has set out keeps its loading times, and delivers only what it loaded."""
    if not (departure := departures(problem.locks).get(journey.vehicle)):
        return
    loadings = departure.loadings or (PastLoading(departure.start_min, {}),)
    for number, (trip, past) in enumerate(zip(journey.trips, loadings, strict=False)):
        left = f"{'reloaded' if number else 'set out'} at {clock(past.start_min)}"
        if trip[0].start_min - past.start_min > TOLERANCE_MIN:
            early = f"{left}, before this trip's {load_noun()} was ready"
            yield violation_at("lock", journey, None, early)
        for dimension, loaded in trip[0].loaded.items():
            if exceeds(due := sum(halt.delivered[dimension] for halt in trip), loaded):
                short = f"{left} with {_load(due - loaded, dimension)} less than this route needs"
                yield violation_at("lock", journey, None, short)
    if exceeds(load := max(halt.on_board[MAIN] for halt in journey.halts), departure.load):
        left = f"set out at {clock(departure.start_min)}"
        short = f"{left} with {cash(load - departure.load)} less than this route needs"
        yield violation_at("lock", journey, None, short)


def vehicles_taken(problem: Problem, journeys: Sequence[Journey]) -> Counter[str]:
    """The number of vehicles of each type that go out or are out of service."""
    idle = out_of_service(problem.locks).keys() - {journey.vehicle for journey in journeys}
    taken = Counter(journey.vehicle_type.name for journey in journeys)
    return taken + Counter(r.vehicle_type for r in problem.locks.routes if r.vehicle in idle)


def fleet(problem: Problem, journeys: Sequence[Journey]) -> Iterator[Violation]:
    """A plan takes no more vehicles of a type than the fleet has, and gives each one route."""
    used = vehicles_taken(problem, journeys)
    for vehicle in problem.fleet:
        if vehicle.count is not None and used[vehicle.name] > vehicle.count:
            message = (
                f"The plan uses {counted(used[vehicle.name], 'vehicle')} of the type "
                f"{vehicle.name}, and the fleet has {vehicle.count}."
            )
            yield Violation("fleet", None, None, message)
    for name, routes in Counter(journey.vehicle for journey in journeys).items():
        if routes > 1:
            yield Violation("fleet", name, None, f"{name} is given {routes} routes.")


def delivery(problem: Problem, journeys: Sequence[Journey]) -> Iterator[Violation]:
    """A visited stop gets its whole demand: at once or, where it may be split, in whole units."""
    visits_by_site: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for journey in journeys:
        for halt in journey.stops:
            visits_by_site[halt.site.id].append(
                (journey.vehicle, halt.part if halt.site.order_size else halt.quantity)
            )
    for site_id, visits in visits_by_site.items():
        site, (vehicles, quantities) = problem.site(site_id), zip(*visits, strict=True)
        received = sum(quantities)
        fractions = sum(abs(quantity - round(quantity)) > 1e-7 for quantity in quantities)
        if len(visits) > 1 and not problem.may_split(site):
            message = f"{site.label} is visited {len(visits)} times, by {listed(vehicles)}."
            yield Violation("duplicate", vehicles[-1], site_id, message)
        elif exceeds(received, site.order_size) or exceeds(site.order_size, received):
            asked = amount(site.order_size)
            given = cash(received) if site.demand else amount(received)
            message = f"{site.label} gets {given}, and asks for {asked}."
            yield Violation("quantity", vehicles[-1], site_id, message)
        elif fractions > 1:  # one part has to carry the fraction of a demand that is not whole
            message = f"The demand of {site.label} is not split in whole units."
            yield Violation("quantity", vehicles[-1], site_id, message)


def stock(problem: Problem, journeys: Sequence[Journey]) -> Iterator[Violation]:
    """All vehicles together load no more cash at a depot or branch than its stock."""
    for site_id, loads in cash_loaded(journeys).items():
        site, total = problem.site(site_id), sum(loads.values())
        if site.stock and exceeds(total, site.stock):
            message = f"{site.label} gives out {cash(total)}, and holds {amount(site.stock)}."
            yield Violation("stock", next(reversed(loads)), site_id, message)


def cash_loaded(journeys: Sequence[Journey]) -> dict[str, dict[str, float]]:
    """By site id and then by vehicle, the cash that is loaded there."""
    loads: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for journey in journeys:
        for halt in journey.halts:
            if halt.loaded[MAIN]:
                loads[halt.site.id][journey.vehicle] += halt.loaded[MAIN]
    return loads


def locked_visits(problem: Problem, journeys: Sequence[Journey]) -> Iterator[Violation]:
    """Locked routes, locked first stops and what has been driven stay as they are."""
    locks, driven = problem.locks, {journey.vehicle: journey for journey in journeys}
    for route in locks.routes:
        if not _keeps(problem, driven.get(route.vehicle), route, is_whole=True):
            is_off = route.vehicle in withdrawn(locks)
            what = "is out of service" if is_off else "has lost its locked route"
            yield Violation("lock", route.vehicle, None, f"{route.vehicle} {what}.")
    for route in locks.beginnings:
        if not _keeps(problem, driven.get(route.vehicle), route, is_whole=False):
            message = f"{route.vehicle} has lost its locked first stops."
            yield Violation("lock", route.vehicle, None, message)
    for name, departure in departures(locks).items():
        if not _keeps(problem, driven.get(name), departure.driven, is_whole=departure.is_finished):
            message = f"{name} has already driven this part of its day in another way."
            yield Violation("lock", name, None, message)


def pins(problem: Problem, journeys: Sequence[Journey]) -> Iterator[Violation]:
    """A pinned stop is served only by the vehicle that it is pinned to."""
    pinned = {pin.stop: pin for pin in problem.locks.pins}
    for journey in journeys:
        served_by = (journey.vehicle, journey.vehicle_type.name)
        for halt in journey.stops:
            pin = pinned.get(halt.site.id)
            if pin and (pin.vehicle, pin.vehicle_type) != served_by:
                what = f"serves {halt.site.label}, which is pinned to {pin.vehicle}"
                yield violation_at("lock", journey, halt, what)


def pairs(problem: Problem, journeys: Sequence[Journey]) -> Iterator[Violation]:
    """The second stop of a pair comes straight after the first, or neither is served."""
    for first, second in problem.locks.pairs:
        for journey in journeys:
            ids = [halt.site.id if halt.purpose == "stop" else None for halt in journey.halts]
            if any((one == first) != (two == second) for one, two in pairwise(ids)):
                labels = f"{problem.site(first).label} and {problem.site(second).label}"
                yield violation_at("lock", journey, None, f"does not serve {labels} back to back")


ROUTE_RULES: tuple[Callable[[Problem, Journey], Iterator[Violation]], ...] = (
    capacity,
    window,
    shift,
    crew_break,
    max_km,
    depot,
    open_route,
    reload,
    supply,
    already_out,
    *SECURITY_RULES,
)
PLAN_RULES: tuple[Callable[[Problem, Sequence[Journey]], Iterator[Violation]], ...] = (
    fleet,
    delivery,
    stock,
    locked_visits,
    pins,
    pairs,
)


def route_violations(problem: Problem, journey: Journey) -> list[Violation]:
    """The violations of every rule in `ROUTE_RULES` on this route."""
    return [violation for rule in ROUTE_RULES for violation in rule(problem, journey)]


def hard_violations(problem: Problem, journey: Journey) -> list[Violation]:
    """The route's violations but for repeated arrivals, for which no stop is left unserved."""
    return [fault for fault in route_violations(problem, journey) if fault.rule != ARRIVAL]


def _load(value: float, dimension: str) -> str:
    return cash(value) if dimension == MAIN else f"{amount(value)} {dimension}"


def _keeps(problem: Problem, journey: Journey | None, locked: Route, *, is_whole: bool) -> bool:
    """Whether the journey has the locked visits: as its whole route, or as its beginning."""
    if journey is None:
        return not any(is_delivery(problem, visit) for visit in locked.visits)
    halts = journey.halts if is_whole else journey.halts[: len(locked.visits)]
    return (
        journey.vehicle_type.name == locked.vehicle_type
        and len(halts) == len(locked.visits)
        and all(map(_is_as_locked, halts, locked.visits))
    )


def _is_as_locked(halt: Halt, visit: Visit) -> bool:
    due = halt.site.share_of(visit.quantity) * halt.site.order_size
    is_same_amount = halt.purpose != "stop" or math.isclose(halt.part, due, abs_tol=1e-7)
    return halt.site.id == visit.id and is_same_amount
