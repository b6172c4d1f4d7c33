"""Sites, visits and the rules in force, in words."""

import math
from collections.abc import Iterator
from dataclasses import replace

from engine.base.wording import amount, clock, duration, listed, window
from engine.model.daily_times import release_for, windows_for
from engine.model.evaluator.journey import Halt, Journey
from engine.model.evaluator.waits import LONG_WAIT_MIN, loaded_waits
from engine.model.locks import locked_visit_count
from engine.model.problem import Problem
from engine.model.site import KIND_LABELS, MAIN, Site
from engine.model.times import TOLERANCE_MIN


def site_details(site: Site) -> list[str]:
    """The lines of a site's tooltip."""
    lines = [f"{KIND_LABELS[site.kind]} {site.id}"]
    if site.is_stop:
        lines.append(f"Demand {amount(site.demand)}")
    lines += [f"Demand {amount(value)} {name}" for name, value in site.other_demands.items()]
    if site.pickup:
        lines.append(f"Pickup {amount(site.pickup)}")
    lines += [f"Pickup {amount(value)} {name}" for name, value in site.other_pickups.items()]
    if site.stock is not None:
        lines.append(f"Stock {amount(site.stock)}")
    lines.append(f"Window: {window(site.open_min, site.close_min)}")
    if site.release_min:
        lines.append(f"Cash ready at {clock(site.release_min)}")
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
    hands_in = f", and hands in {amount(handed_in)}" if handed_in else ""
    if halt.purpose == "end":
        return f"{vehicle} is back at {at}{hands_in}"
    if halt.purpose != "stop":
        verb = "loads" if halt.purpose == "start" else "reloads"
        return f"{vehicle} {verb} {amount(halt.loaded[MAIN])} at {at}{hands_in}"
    work = duration(halt.departure_min - halt.start_min)
    handled = " and ".join(_handled(halt)) or "leaves 0"
    return f"{vehicle}, stop {halt.number}: {handled} at {at} ({work})"


def halt_notes(problem: Problem, journey: Journey, index: int) -> list[str]:
    """Notes on the visit at `index`, such as a part delivery, a lock, a key or several walks."""
    halt = journey.halts[index]
    site, locks = halt.site, problem.locks
    if halt.purpose != "stop":
        return _wait_notes(journey, index)
    release_min = as_met(problem, journey, halt).release_min
    followers = [problem.site(second).label for first, second in locks.pairs if first == site.id]
    walks = problem.rules.security.walks(site, halt.share)
    bundles = problem.bundles_for(site, halt.quantity)
    notes = {
        f"Requires {listed(site.requires)}": site.requires,
        f"{walks} walks": walks > 1,
        ", ".join(f"{b.notes:,} × {amount(b.denomination.value)}" for b in bundles): bundles,
        f"Part of {amount(site.order_size)}": is_part(halt),
        f"Cash ready at {clock(release_min)}": release_min,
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
    places = "depots or branches" if rules.reload_at_branches else "depots"
    lines = {
        f"Vans may reload at {places}": rules.reload,
        "Deliveries and pickups may be split": rules.split,
        "Hours are evened out": rules.even_hours,
        "Some visits are locked": bool(problem.locks),
    }
    return [line for line, applies in lines.items() if applies]


def security_in_force(problem: Problem) -> Iterator[str]:
    """In words, each security rule in force."""
    security = problem.rules.security
    if any(van.insured_limit < math.inf for van in problem.fleet):
        yield "Cash on board stays within each van's insured limit"
    if security.risk_limit < math.inf:
        yield f"A trip's exposure, cash on board × km, is at most {amount(security.risk_limit)}"
    if security.arrival_gap_min:
        gap, count = amount(security.arrival_gap_min), security.arrivals_remembered
        yield f"Arrivals are {gap} minutes or more from a stop's last {count}"
    if any(site.requires for site in problem.sites):
        yield "A site that requires a key or a clearance gets a van that has it"
    if security.curfew_min < math.inf:
        yield f"Work at every stop ends by {clock(security.curfew_min)}"
    if security.pavement_limit < math.inf:
        limit, walk = amount(security.pavement_limit), duration(security.walk_min)
        yield f"A crew carries up to {limit} on a walk, and each further walk takes {walk}"
    if security.denominations:
        notes = listed(amount(kind.value) for kind in security.denominations)
        yield f"An ATM's cash goes into cassettes of {notes}"


def _handled(halt: Halt) -> Iterator[str]:
    """What a stop gets and gives: in cash or, if there is none, in the other dimensions."""
    has_cash = halt.quantity or halt.collected[MAIN]
    for verb, loads in ("leaves", halt.delivered), ("collects", halt.collected):
        for name in [MAIN] if has_cash else loads:
            if loads[name]:
                yield f"{verb} {amount(loads[name])} {name}".rstrip()


def _wait_notes(journey: Journey, index: int) -> list[str]:
    """The long wait with cash on board before this visit, if there is one."""
    halt, long_min = journey.halts[index], LONG_WAIT_MIN + TOLERANCE_MIN
    return [
        f"Waits {duration(wait.minutes)} with {amount(wait.cash)} on board"
        for wait in (loaded_waits(journey) if halt.start_min - halt.arrival_min > long_min else ())
        if wait.minutes > long_min
        and halt.arrival_min - TOLERANCE_MIN <= wait.start_min < halt.start_min
    ]
