"""For each rule that a trial breaks, the least changes that would lift it, and what to blame.

These are proposals. One is offered as a remedy only after a further trial has borne it out.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from engine.base.wording import MINUTES_PER_DAY, amount, clock, counted, duration, listed
from engine.model.cassettes import MOST_SLOTS, fewest_slots
from engine.model.daily_times import closing_for, curfew_for, release_for, windows_for
from engine.model.evaluator.changes import Change, Setting
from engine.model.evaluator.journey import Halt, Journey
from engine.model.evaluator.rule_checks import cash_loaded, locked_visits, vehicles_taken
from engine.model.evaluator.trials import Trial, TrialPlan
from engine.model.evaluator.violation import Violation, exceeds
from engine.model.locks import departures, out_of_service
from engine.model.site import MAIN, Site
from engine.model.times import TOLERANCE_MIN
from engine.model.vehicle import VehicleType

Relaxation = list[Change]  # which together would lift a fault


@dataclass(frozen=True)
class Obstacle:
    """A fault in the trial of a stop. A time that many routes share moves by whole `step_min`."""

    plan: TrialPlan
    stop: Site
    trial: Trial
    fault: Violation
    step_min: int

    @property
    def journey(self) -> Journey:
        """The route that breaks the rule. If they do so together, the first."""
        journeys = self.trial.journeys
        return next((each for each in journeys if each.vehicle == self.fault.vehicle), journeys[0])

    @property
    def vehicle(self) -> VehicleType:
        """Its vehicle type, after the trial's changes."""
        return self.trial.problem.vehicle_type(self.journey.vehicle_type.name)

    @property
    def given(self) -> VehicleType:
        """Its vehicle type as the planner gave it."""
        return self.plan.problem.vehicle_type(self.journey.vehicle_type.name)

    @property
    def site(self) -> Site:
        return self.trial.problem.site(self.fault.id or self.stop.id)

    @property
    def of_type(self) -> str:
        """Names the vehicle's type, where the fleet has several."""
        return f" of the type {self.vehicle.name}" if len(self.trial.problem.fleet) > 1 else ""

    @property
    def van(self) -> str:
        """The vehicle that was tried, told apart from any that might do better."""
        has_choice = len(self.trial.problem.depot_pairs(self.vehicle)) > 1
        origin = f" from {self.journey.halts[0].site.label}" if has_choice else ""
        return f"a van{self.of_type}{origin}"

    def if_alone(self, cause: str) -> str:
        """The cause, if the stop was tried on a direct trip. It would be true of no other."""
        return cause if self.trial.placement.kind == "alone" else ""

    def name_of(self, site: Site) -> str:
        return "it" if site.id == self.stop.id else site.label

    def later(self, time_min: float, site: Site | None = None) -> int:
        step_min = 1 if site and site.kind != "depot" else self.step_min
        return math.ceil((time_min - TOLERANCE_MIN / 2) / step_min) * step_min

    def earlier(self, time_min: float, site: Site | None = None) -> int:
        return -self.later(-time_min, site)

    def of_vehicle(self, setting: Setting, value: object, advice: str, cause: str = "") -> Change:
        return Change(setting, self.vehicle.name, value, advice, cause)


def relaxations(obstacle: Obstacle) -> list[Relaxation]:
    """The alternative ways to lift the fault. There may be none, as for what is driven already."""
    propose = _BY_RULE.get(obstacle.fault.rule)
    proposed = filter(None, propose(obstacle)) if propose else ()
    return [[replace(change, fault=obstacle.fault) for change in each] for each in proposed]


def rounded_up(value: float) -> float:
    """An amount as `amount` shows it, so that what a planner reads is enough."""
    return math.ceil(value * 100 - 1e-6) / 100 if value < 1000 else math.ceil(value - 1e-8)


def time_of_day(time_min: float, is_daily: bool) -> str:
    return clock(time_min % MINUTES_PER_DAY if is_daily else time_min)


def _keys(at: Obstacle) -> Iterator[Relaxation]:
    given, needed = at.given, listed(at.site.requires)
    lacking = dict.fromkeys(key for halt in at.journey.halts for key in given.lacks_for(halt.site))
    counts = [van.count for van in at.plan.problem.fleet if not van.lacks_for(at.site)]
    holders = sum(count or 0 for count in counts)
    if at.site.id != at.stop.id or None in counts:
        cause = ""
    elif holders > 1:
        cause = f"Only {holders:,} vans have {needed}, and none can fit this stop in."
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
            unit, needed = "" if name == MAIN else f" {name}", rounded_up(load)
            advice = f"raise the capacity{at.of_type} to {amount(needed)}{unit}"
            cause = (
                f"It is too large for any van{at.of_type}: {amount(load)}{unit} against a "
                f"capacity of {amount(at.given.capacity_in(name))}."
            )
            change = at.of_vehicle(Setting.CAPACITY, needed, advice, at.if_alone(cause))
            changes.append(replace(change, dimension=name))
    yield changes


def _insured(at: Obstacle) -> Iterator[Relaxation]:
    cash = rounded_up(_peak(at, MAIN))
    yield [at.of_vehicle(Setting.INSURED, cash, f"insure a van{at.of_type} for {amount(cash)}")]


def _exposure(at: Obstacle) -> Iterator[Relaxation]:
    risk = rounded_up(max(risk for journey in at.trial.journeys for risk in journey.exposures))
    yield [Change(Setting.EXPOSURE, "", risk, f"raise the exposure limit to {amount(risk)}")]


def _max_km(at: Obstacle) -> Iterator[Relaxation]:
    km = rounded_up(at.journey.distance_km)
    advice = f"raise the maximum distance{at.of_type} to {amount(km)} km"
    cause = (
        f"It is too far: there and back is {amount(km)} km, and {at.van} may drive "
        f"{amount(at.given.max_km)}."
    )
    yield [at.of_vehicle(Setting.MAX_KM, km, advice, at.if_alone(cause))]


def _cassettes(at: Obstacle) -> Iterator[Relaxation]:
    site, security = at.site, at.trial.problem.rules.security
    needed, slots = fewest_slots(site.demand, security.denominations), security.slots_at(site)
    cause = f"{site.label} needs at least {needed:,} cassettes, and holds {slots}."
    if needed <= MOST_SLOTS:
        where = "" if site.id == at.stop.id else f" at {site.label}"
        advice = f"make room for {needed} cassettes{where}"
        yield [Change(Setting.SLOTS, site.id, needed, advice, cause)]
    else:
        full = slots * max(each.cassette_value for each in security.denominations)
        most = -rounded_up(-full)
        advice = f"lower the demand of {site.label} to {amount(most)}"
        yield [Change(Setting.DEMAND, site.id, most, advice, cause)]


def _stock(at: Obstacle) -> Iterator[Relaxation]:
    site = at.plan.problem.site(at.site.id)
    tried = {journey.vehicle for journey in at.trial.journeys}
    others = (
        cash for van, cash in at.plan.cash_loaded.get(site.id, {}).items() if van not in tried
    )
    total = sum(others) + sum(cash_loaded(at.trial.journeys)[site.id].values())
    if site.stock is not None and exceeds(total, at.site.supply_in(MAIN)):
        advice = f"raise the stock of {site.label} to {amount(needed := rounded_up(total))}"
        cause = f"{site.label} would give out {amount(total)}, and holds {amount(site.stock)}."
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
        cause = f"In {len(further):,} parts, it takes more vans{at.of_type} than are free."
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


def _window(at: Obstacle) -> Iterator[Relaxation]:
    site, halts = at.site, at.journey.halts
    late_min, index = max(
        (halt.start_min - closing_for(site, at.vehicle, halt.start_min), index)
        for index, halt in enumerate(halts)
        if halt.site.id == site.id
    )
    closes, given_min = (
        at.later(site.close_min + late_min, site),
        at.plan.problem.site(site.id).close_min,
    )
    advice = f"keep {at.name_of(site)} open until {time_of_day(closes, site.is_daily)}"
    cause = (
        f"It closes at {time_of_day(given_min, site.is_daily)}, before "
        f"{'anyone' if at.van == 'a van' else at.van} can arrive "
        f"({time_of_day(at.later(halts[index].start_min, site), site.is_daily)} on a direct trip)."
    )
    pause = at.journey.timetable.crew_break
    is_by_distance = site.id == at.stop.id and not (pause and pause.call <= index)
    cause = at.if_alone(cause) if is_by_distance else ""
    yield [Change(Setting.CLOSING, site.id, closes, advice, cause)]
    yield _earlier(at, index, late_min)
    yield _break_after(at, index, late_min)


def _curfew(at: Obstacle) -> Iterator[Relaxation]:
    security, halts = at.trial.problem.rules.security, at.journey.halts
    last = max(index for index, halt in enumerate(halts) if halt.purpose == "stop")
    late_min = halts[last].departure_min - curfew_for(security, at.vehicle)
    ends = at.later(security.curfew_min + late_min)
    advice = f"move the curfew to {time_of_day(ends, security.is_curfew_daily)}"
    yield [Change(Setting.CURFEW, "", ends, advice)]
    yield _earlier(at, last, late_min)
    yield _break_after(at, last, late_min)


def _shift(at: Obstacle) -> Iterator[Relaxation]:
    timetable = at.journey.timetable
    if (late_min := timetable.end_min - at.vehicle.end_min) > TOLERANCE_MIN:
        ends = at.later(timetable.end_min)
        advice = f"end the shift{at.of_type} at {clock(ends)}"
        cause = (
            f"On a direct trip, {at.van} is not back within its shift: it returns at "
            f"{clock(timetable.end_min)}, and the shift ends at {clock(at.given.end_min)}."
        )
        yield [at.of_vehicle(Setting.SHIFT_END, ends, advice, at.if_alone(cause))]
        yield _earlier(at, len(at.journey.halts) - 1, late_min)
    else:
        needed = math.ceil(timetable.duration_min - TOLERANCE_MIN / 2)
        advice = f"let a crew{at.of_type} work {duration(needed)}"
        cause = (
            f"The trip takes {duration(needed)}{' with the break' if timetable.crew_break else ''}"
            f", and a crew{at.of_type} may work {duration(at.given.max_duration_min)}."
        )
        yield [at.of_vehicle(Setting.MAX_DURATION, needed, advice, at.if_alone(cause))]


def _break(at: Obstacle) -> Iterator[Relaxation]:
    if pause := at.journey.timetable.crew_break:
        yield [_later_break(at, pause.start_min)]


def _break_after(at: Obstacle, late_index: int, late_min: float) -> Relaxation:
    """Puts a break at given clock times off until the work at a late halt is done."""
    pause, done_min = at.journey.timetable.crew_break, at.journey.halts[late_index].departure_min
    is_before = pause is not None and pause.call <= late_index and at.vehicle.has_fixed_break
    if not is_before or done_min - late_min <= at.vehicle.break_window[1]:
        return []
    latest = clock(at.given.break_window[1])
    cause = f"A crew{at.of_type} has to start its break by {latest}, and that makes it late."
    return [_later_break(at, done_min - late_min, cause)]


def _later_break(at: Obstacle, start_min: float, cause: str = "") -> Change:
    advice = f"let the break{at.of_type} start as late as {clock(latest := at.later(start_min))}"
    return at.of_vehicle(Setting.BREAK, latest, advice, cause)


def _earlier(at: Obstacle, late_index: int, late_min: float) -> Relaxation:
    """Brings forward the last thing that the vehicle waited for, on its way to a late halt."""
    for index in range(late_index, -1, -1):
        start_min = at.journey.halts[index].start_min
        waits = list(_waits(at, index, start_min - late_min))
        if any(until_min > start_min - TOLERANCE_MIN for until_min, _ in waits):
            changes = [change for _, change in waits]
            return changes if all(change.value >= 0 for change in changes) else []
    return []


def _waits(at: Obstacle, index: int, due_min: float) -> Iterator[tuple[float, Change]]:
    """What keeps a halt from starting by `due_min`: until when, and how to bring it forward."""
    vehicle, halt = at.vehicle, at.journey.halts[index]
    too_late_min = max(0.0, due_min + TOLERANCE_MIN)

    def moved(setting: Setting, site: Site, until_min: float, advice: str, cause: str) -> Change:
        new = at.earlier(getattr(site, setting.field) + due_min - until_min, site)
        old = getattr(at.plan.problem.site(site.id), setting.field)
        given, needed = time_of_day(old, site.is_daily), time_of_day(new, site.is_daily)
        cause = f"{cause} {given}; it would have to be {needed}."
        return Change(setting, site.id, new, f"{advice} {needed}", cause)

    for stop in _loaded_for(at.journey, halt):
        if (ready_min := release_for(stop, vehicle)) > too_late_min:
            cash = "cash" if stop.id == at.stop.id else f"cash for {stop.label}"
            words = f"have the {cash} ready by", f"The {cash} is not ready until"
            yield ready_min, moved(Setting.RELEASE, stop, ready_min, *words)
    openings = (opens for opens, _ in windows_for(halt.site, vehicle))
    opens = max((time for time in openings if time <= halt.start_min + TOLERANCE_MIN), default=0)
    if halt.purpose != "end" and opens > too_late_min:
        words = f"open {at.name_of(halt.site)} at", f"{halt.site.label} opens at"
        yield opens, moved(Setting.OPENING, halt.site, opens, *words)
    if index == 0 and vehicle.start_min > due_min + TOLERANCE_MIN:
        starts = at.earlier(due_min)
        advice = f"start the shift{at.of_type} at {clock(starts)}"
        cause = (
            f"The shift{at.of_type} starts at {clock(at.given.start_min)}; it would have to be "
            f"{clock(starts)}."
        )
        yield vehicle.start_min, at.of_vehicle(Setting.SHIFT_START, starts, advice, cause)


def _loaded_for(journey: Journey, halt: Halt) -> list[Site]:
    """The stops of the trip that starts at this halt, if one does."""
    return [stop.site for trip in journey.trips if trip[0] is halt for stop in trip[1:]]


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
    "cassettes": _cassettes,
    "stock": _stock,
    "fleet": _fleet,
    "lock": _locks,
    "reload": _reload,
    "duplicate": _split,
    "window": _window,
    "curfew": _curfew,
    "shift": _shift,
    "break": _break,
}
