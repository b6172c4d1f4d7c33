"""For each rule that a trial breaks, the least changes that would lift it, and what to blame.

These are proposals. One is offered as a remedy only after a further trial has borne it out.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from engine.base.wording import amount, cash, cash_unit, counted, exposure, listed, number
from engine.model.cassettes import MOST_SLOTS, fewest_slots
from engine.model.evaluator.reasons.changes import Change, Setting
from engine.model.evaluator.reasons.obstacle import Obstacle, Relaxation
from engine.model.evaluator.reasons.time_relaxations import TIME_RELAXATIONS
from engine.model.evaluator.rule_checks import cash_loaded, locked_visits, vehicles_taken
from engine.model.evaluator.violation import exceeds
from engine.model.locks import departures, out_of_service
from engine.model.site import MAIN


def relaxations(obstacle: Obstacle) -> list[Relaxation]:
    """The alternative ways to lift the fault. There may be none, as for what is driven already."""
    propose = _BY_RULE.get(obstacle.fault.rule)
    proposed = filter(None, propose(obstacle)) if propose else ()
    return [[replace(change, fault=obstacle.fault) for change in each] for each in proposed]


def rounded_up(value: float) -> float:
    """An amount as `amount` shows it, so that what a planner reads is enough."""
    return math.ceil(value * 100 - 1e-6) / 100 if value < 1000 else math.ceil(value - 1e-8)


def _keys(at: Obstacle) -> Iterator[Relaxation]:
    given, needed = at.given, listed(at.site.requires)
    lacking = dict.fromkeys(key for halt in at.journey.halts for key in given.lacks_for(halt.site))
    counts = [van.count for van in at.plan.problem.fleet if not van.lacks_for(at.site)]
    holders = sum(count or 0 for count in counts)
    if at.site.id != at.stop.id or None in counts:
        cause = ""
    elif holders > 1:
        cause = f"Only {number(holders)} vans have {needed}, and none can fit this stop in."
    elif holders:
        cause = f"Only one van has {needed}, and it cannot fit this stop in."
    else:
        cause = f"It takes a van that has {needed}, and there is none."
    advice = f"give {listed(lacking)} to a van{at.of_type}"
    yield [at.of_vehicle(Setting.KEYS, (*at.vehicle.has, *lacking), advice, cause)]


def _capacity(at: Obstacle) -> Iterator[Relaxation]:
    changes = []
    for name in at.trial.problem.dimensions:
        if exceeds(load := _peak(at, name), at.vehicle.capacity_in(name)):
            unit, needed = f" {cash_unit() if name == MAIN else name}".rstrip(), rounded_up(load)
            advice = f"raise the capacity{at.of_type} to {amount(needed)}{unit}"
            cause = (
                f"It is too large for any van{at.of_type}: {amount(load)}{unit} against a "
                f"capacity of {amount(at.given.capacity_in(name))}."
            )
            change = at.of_vehicle(Setting.CAPACITY, needed, advice, at.if_alone(cause))
            changes.append(replace(change, dimension=name))
    yield changes


def _insured(at: Obstacle) -> Iterator[Relaxation]:
    most = rounded_up(_peak(at, MAIN))
    yield [at.of_vehicle(Setting.INSURED, most, f"insure a van{at.of_type} for {cash(most)}")]


def _exposure(at: Obstacle) -> Iterator[Relaxation]:
    risk = rounded_up(max(risk for journey in at.trial.journeys for risk in journey.exposures))
    advice = f"raise the exposure limit to {exposure(risk, amount)}"
    yield [Change(Setting.EXPOSURE, "", risk, advice)]


def _max_km(at: Obstacle) -> Iterator[Relaxation]:
    km = rounded_up(at.journey.distance_km)
    advice = f"raise the maximum distance{at.of_type} to {amount(km)} km"
    way = "there and back" if at.given.returns else "the way there"
    cause = (
        f"It is too far: {way} is {amount(km)} km, and {at.van} may drive "
        f"{amount(at.given.max_km)}."
    )
    yield [at.of_vehicle(Setting.MAX_KM, km, advice, at.if_alone(cause))]


def _open_route(at: Obstacle) -> Iterator[Relaxation]:
    advice = f"let the vans{at.of_type} return to a depot"
    cause = f"{at.site.label} has a pickup, and a van{at.of_type} does not return to a depot."
    yield [at.of_vehicle(Setting.RETURNS, True, advice, cause)]


def _cassettes(at: Obstacle) -> Iterator[Relaxation]:
    site, security = at.site, at.trial.problem.rules.security
    needed, slots = fewest_slots(site.demand, security.denominations), security.slots_at(site)
    cause = f"{site.label} needs at least {number(needed)} cassettes, and holds {slots}."
    if needed <= MOST_SLOTS:
        where = "" if site.id == at.stop.id else f" at {site.label}"
        advice = f"make room for {needed} cassettes{where}"
        yield [Change(Setting.SLOTS, site.id, needed, advice, cause)]
    else:
        full = slots * max(each.cassette_value for each in security.denominations)
        most = -rounded_up(-full)
        advice = f"lower the demand of {site.label} to {cash(most)}"
        yield [Change(Setting.DEMAND, site.id, most, advice, cause)]


def _stock(at: Obstacle) -> Iterator[Relaxation]:
    site = at.plan.problem.site(at.site.id)
    tried = {journey.vehicle for journey in at.trial.journeys}
    others = (
        load for van, load in at.plan.cash_loaded.get(site.id, {}).items() if van not in tried
    )
    total = sum(others) + sum(cash_loaded(at.trial.journeys)[site.id].values())
    if site.stock is not None and exceeds(total, at.site.supply_in(MAIN)):
        advice = f"raise the stock of {site.label} to {cash(needed := rounded_up(total))}"
        cause = f"{site.label} would give out {cash(total)}, and holds {amount(site.stock)}."
        yield [Change(Setting.STOCK, site.id, needed, advice, cause)]


def _fleet(at: Obstacle) -> Iterator[Relaxation]:
    problem, vehicle = at.trial.problem, at.given
    further = [journey for journey in at.trial.journeys if journey.vehicle not in at.plan.routes]
    taken = vehicles_taken(problem, [*at.plan.journeys, *further])[vehicle.name]
    if vehicle.count is None or (more := taken - vehicle.count) <= 0:
        return
    advice = f"add {'a van' if more == 1 else counted(more, 'van')}{at.of_type}"
    cause = f"No van{at.of_type} is free."
    if len(further) > 1:
        cause = f"In {number(len(further))} parts, it takes more vans{at.of_type} than are free."
    yield [at.of_vehicle(Setting.COUNT, taken, advice, cause)]
    for name, route in out_of_service(problem.locks).items():
        is_at_home = name not in departures(at.plan.problem.locks)
        if more == 1 and route.vehicle_type == vehicle.name and is_at_home:
            advice, cause = f"put {name} back in service", f"{name} is out of service."
            yield [Change(Setting.LOCKED_ROUTE, name, route, advice, cause)]


def _locks(at: Obstacle) -> Iterator[Relaxation]:
    problem, journeys, name, stop = at.trial.problem, at.trial.journeys, at.journey.vehicle, at.stop
    changes = []
    for pin in problem.locks.pins:
        if pin.stop == stop.id and any(journey.vehicle != pin.vehicle for journey in journeys):
            cause = f"It is pinned to {pin.vehicle}, which cannot fit it in."
            changes.append(Change(Setting.PIN, stop.id, pin, "remove the pin", cause))
    for pair in (pair for pair in problem.locks.pairs if stop.id in pair):
        partner = problem.site(pair[1] if pair[0] == stop.id else pair[0])
        if all(halt.site.id != partner.id for halt in at.journey.stops):
            advice = f"unpair it from {partner.label}"
            cause = f"No van can fit it in back to back with {partner.label}."
            changes.append(Change(Setting.PAIR, partner.id, pair, advice, cause))
    if any(fault.vehicle == name for fault in locked_visits(problem, journeys)):
        for setting in (Setting.LOCKED_ROUTE, Setting.LOCKED_BEGINNING):
            for route in (r for r in getattr(problem.locks, setting.field) if r.vehicle == name):
                changes.append(Change(setting, name, route, f"unlock {name}", f"{name} is locked."))
    yield changes


def _reload(at: Obstacle) -> Iterator[Relaxation]:
    if not at.trial.problem.rules.reload:
        yield [Change(Setting.RELOAD, "", True, "allow reloading", "No van may reload.")]


def _split(at: Obstacle) -> Iterator[Relaxation]:
    if not at.trial.problem.rules.split:
        cause = f"{at.site.label} may not be split."
        yield [Change(Setting.SPLIT, "", True, "allow splitting", cause)]


def _peak(at: Obstacle, dimension: str) -> float:
    """The most on board any tried vehicle of the type that is at fault."""
    journeys = (j for j in at.trial.journeys if j.vehicle_type.name == at.vehicle.name)
    return max(halt.on_board[dimension] for journey in journeys for halt in journey.halts)


_BY_RULE: dict[str, Callable[[Obstacle], Iterator[Relaxation]]] = {
    "keys": _keys,
    "capacity": _capacity,
    "insured": _insured,
    "exposure": _exposure,
    "max_km": _max_km,
    "open_route": _open_route,
    "cassettes": _cassettes,
    "stock": _stock,
    "fleet": _fleet,
    "lock": _locks,
    "reload": _reload,
    "duplicate": _split,
    **TIME_RELAXATIONS,
}
