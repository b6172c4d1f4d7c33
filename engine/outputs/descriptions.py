"""Sites, visits and the rules in force, in words."""

import math
from collections.abc import Iterator
from dataclasses import replace

from engine.base.translation import N_, _
from engine.base.wording import (
    amount,
    cash,
    clock,
    duration,
    exposure,
    listed,
    load_noun,
    number,
    window,
)
from engine.model.daily_times import release_for, windows_for
from engine.model.evaluator.journey import Halt, Journey
from engine.model.evaluator.violation import Violation
from engine.model.evaluator.waits import LONG_WAIT_MIN, loaded_waits
from engine.model.locks import locked_visit_count
from engine.model.problem import Problem
from engine.model.site import KIND_LABELS, MAIN, Site
from engine.model.times import TOLERANCE_MIN

_BROKEN_RULES = {
    "capacity": N_("Over capacity"),
    "window": N_("After closing time"),
    "shift": N_("Longer than the shift"),
    "break": N_("Break too late"),
    "max_km": N_("Over the distance limit"),
    "depot": N_("Wrong depot"),
    "open_route": N_("Collects, but does not return"),
    "reload": N_("Reloading not allowed"),
    "fleet": N_("More routes than vans"),
    "duplicate": N_("Visited more than once"),
    "quantity": N_("Not the amount ordered"),
    "stock": N_("Not enough stock"),
    "lock": N_("Against a lock or the frozen day"),
    "insured": N_("Over the insured limit"),
    "exposure": N_("Over the exposure limit"),
    "arrival": N_("Too near a recent arrival time"),
    "keys": N_("Key or clearance missing"),
    "curfew": N_("After the curfew"),
    "cassettes": N_("Too many cassettes"),
}


def broken_rule(violation: Violation) -> str:
    """What is wrong, in a few words. Unlike the message, they are translated and hold no amount."""
    return _(_BROKEN_RULES.get(violation.rule, violation.rule))


def site_details(site: Site) -> list[str]:
    """The lines of a site's tooltip."""
    lines = [f"{KIND_LABELS[site.kind]} {site.id}"]
    if site.is_stop:
        lines.append(f"Demand {cash(site.demand)}")
    lines += [f"Demand {amount(value)} {name}" for name, value in site.other_demands.items()]
    if site.pickup:
        lines.append(f"Pickup {cash(site.pickup)}")
    lines += [f"Pickup {amount(value)} {name}" for name, value in site.other_pickups.items()]
    if site.stock is not None:
        lines.append(f"Stock {cash(site.stock)}")
    lines.append(f"Window: {window(site.open_min, site.close_min)}")
    if site.release_min:
        lines.append(_ready_at(site.release_min))
    if site.priority:
        lines.append(f"Priority {site.priority}")
    if site.requires:
        lines.append(f"Requires {listed(site.requires)}")
    return lines


def as_met(problem: Problem, journey: Journey, halt: Halt) -> Site:
    """The halt's site, with the turn of its daily window and release time that this van meets."""
    site, vehicle = halt.site, problem.vehicle_type(journey.vehicle_type.name)
    if not site.is_daily:
        return site
    first, *later = windows_for(site, vehicle)
    opens, closes = max([first, *(w for w in later if w[0] <= halt.start_min + TOLERANCE_MIN)])
    if closes < 0:  # the nearest turn was yesterday's
        opens, closes = site.open_min, site.close_min
    release_min = release_for(site, vehicle)
    return replace(site, open_min=max(0.0, opens), close_min=closes, release_min=release_min)


def halt_details(vehicle: str, halt: Halt) -> str:
    """One line on what a vehicle does at a halt, and when."""
    at, handed_in = clock(halt.start_min), halt.handed_in[MAIN]
    hands_in = f", and hands in {cash(handed_in)}" if handed_in else ""
    if halt.purpose == "end":
        return f"{vehicle} is back at {at}{hands_in}"
    if halt.purpose != "stop":
        verb = "loads" if halt.purpose == "start" else "reloads"
        return f"{vehicle} {verb} {cash(halt.loaded[MAIN])} at {at}{hands_in}"
    work = duration(halt.departure_min - halt.start_min)
    handled = " and ".join(_handled(halt)) or "leaves 0"
    return f"{vehicle}, stop {halt.number}: {handled} at {at} ({work})"


def halt_notes(problem: Problem, journey: Journey, index: int) -> list[str]:
    """Notes on the visit at `index`, such as a part delivery, a lock or several walks."""
    halt = journey.halts[index]
    site, locks = halt.site, problem.locks
    if halt.purpose != "stop":
        return _wait_notes(journey, index)
    release_min = as_met(problem, journey, halt).release_min
    followers = [problem.site(second).label for first, second in locks.pairs if first == site.id]
    walks = problem.rules.security.walks(site, halt.share)
    bundles = problem.bundles_for(site, halt.quantity)
    notes = {
        f"{walks} walks": walks > 1,
        ", ".join(f"{number(b.notes)} × {amount(b.denomination.value)}" for b in bundles): bundles,
        f"Part of {(cash if site.demand else amount)(site.order_size)}": is_part(halt),
        _ready_at(release_min): release_min,
        f"Priority {site.priority}": site.priority,
        "Locked": index < locked_visit_count(problem.locks, journey.vehicle),
        "Pinned to this van": any(pin.stop == site.id for pin in locks.pins),
        f"Straight on to {''.join(followers)}": followers,
    }
    return [*_wait_notes(journey, index), *(note for note, applies in notes.items() if applies)]


def is_part(halt: Halt) -> bool:
    """Whether the visit handles only a part of its stop's loads."""
    return halt.purpose == "stop" and not math.isclose(halt.part, halt.site.order_size)


def is_unloading(halt: Halt) -> bool:
    """Whether a reload only hands in what was collected, and takes nothing on."""
    is_reload = halt.purpose == "reload"
    return is_reload and any(halt.handed_in.values()) and not any(halt.loaded.values())


def rules_in_force(problem: Problem) -> list[str]:
    """In words, the routing rules in force that are not in the sites or the fleet."""
    rules = problem.rules
    lines = {
        _("Vans may reload at depots or branches"): rules.reload and rules.reload_at_branches,
        _("Vans may reload at depots"): rules.reload and not rules.reload_at_branches,
        _("Deliveries and pickups may be split"): rules.split,
        _("Hours are evened out"): rules.even_hours,
        _("Some visits are locked"): bool(problem.locks),
    }
    return [line for line, applies in lines.items() if applies]


def security_in_force(problem: Problem) -> Iterator[str]:
    """In words, each security rule in force."""
    security = problem.rules.security
    if any(van.insured_limit < math.inf for van in problem.fleet):
        yield _("Cash on board stays within each van's insured limit")
    if security.risk_limit < math.inf:
        limit = exposure(security.risk_limit, amount)
        yield _("A trip's exposure, cash on board × km, is at most {limit}", limit=limit)
    if security.arrival_gap_min:
        gap, count = amount(security.arrival_gap_min), security.arrivals_remembered
        yield _(
            "Arrivals are {gap} minutes or more from a stop's last {count}", gap=gap, count=count
        )
    if any(site.requires for site in problem.sites):
        yield _("A site that requires a key or a clearance gets a van that has it")
    if security.curfew_min < math.inf:
        yield _("Work at every stop ends by {time}", time=clock(security.curfew_min))
    if security.pavement_limit < math.inf:
        yield _(
            "A crew carries up to {limit} on a walk, and each further walk takes {walk}",
            limit=cash(security.pavement_limit),
            walk=duration(security.walk_min),
        )
    if security.denominations:
        notes = listed(amount(kind.value) for kind in security.denominations)
        yield _("An ATM's cash goes into cassettes of {notes}", notes=notes)


def _ready_at(release_min: float) -> str:
    return f"{load_noun().capitalize()} ready at {clock(release_min)}"


def _handled(halt: Halt) -> Iterator[str]:
    """What a stop gets and gives: in cash or, if there is none, in the other dimensions."""
    has_cash = halt.quantity or halt.collected[MAIN]
    for verb, loads in ("leaves", halt.delivered), ("collects", halt.collected):
        for name in [MAIN] if has_cash else loads:
            if loads[name]:
                load = loads[name]
                yield f"{verb} {cash(load) if name == MAIN else f'{amount(load)} {name}'}"


def _wait_notes(journey: Journey, index: int) -> list[str]:
    """The long wait with cash on board before this visit, if there is one."""
    halt, long_min = journey.halts[index], LONG_WAIT_MIN + TOLERANCE_MIN
    return [
        f"Waits {duration(wait.minutes)} with {cash(wait.cash)} on board"
        for wait in (loaded_waits(journey) if halt.start_min - halt.arrival_min > long_min else ())
        if wait.minutes > long_min
        and halt.arrival_min - TOLERANCE_MIN <= wait.start_min < halt.start_min
    ]
