"""The few figures by which a plan is judged, and a site's details, in words."""

import math
from typing import NamedTuple

from engine.model.evaluation import Evaluation
from engine.model.journey import Halt, Journey
from engine.model.locks import locked_visit_count
from engine.model.problem import Problem
from engine.model.site import KIND_LABELS, MAIN, Site
from engine.wording import amount, clock, counted, duration, window


class Headline(NamedTuple):
    label: str
    text: str


def headlines(evaluation: Evaluation) -> list[Headline]:
    cost, served = evaluation.cost, evaluation.stops_served
    fill, back = evaluation.fill, evaluation.latest_return_min
    return [
        Headline("Cost", f"{cost:,.0f}" if cost >= 10_000 else amount(cost)),
        Headline("Distance", f"{evaluation.distance_km:,.1f} km"),
        Headline("Vans", f"{len(evaluation.journeys):,}"),
        Headline("Stops served", f"{served:,} of {served + len(evaluation.unserved):,}"),
        Headline("Fill", "no limit" if fill is None else f"{fill:.0%}"),
        Headline("Latest return", "–" if back is None else clock(back)),
    ]


def plan_summary(evaluation: Evaluation) -> str:
    figures = dict(headlines(evaluation))
    parts = [f"{figures['Stops served']} stops", counted(len(evaluation.journeys), "van")]
    parts += [figures["Distance"], f"cost {figures['Cost']}"]
    parts += [f"{counted(len(evaluation.violations), 'rule')} broken"] * bool(evaluation.violations)
    return ", ".join(parts)


def problem_summary(problem: Problem) -> str:
    """Demand beside capacity shows at a glance when the two are in different units."""
    counts = f"{counted(len(problem.stops), 'stop')}, {counted(len(problem.depots), 'depot')}"
    counts += f", {len(problem.set_aside):,} set aside" * bool(problem.set_aside)
    demand = sum(stop.demand for stop in problem.stops)
    room = sum(
        math.inf if vehicle.count is None else vehicle.count * vehicle.capacity
        for vehicle in problem.fleet
        if vehicle.count != 0
    )
    fleet = f", and the fleet holds {amount(room)}" if room < math.inf else ""
    return f"{problem.name}: {counts}. The demand is {amount(demand)}{fleet}."


def site_details(site: Site) -> list[str]:
    lines = [f"{KIND_LABELS[site.kind]} {site.id}"]
    if site.is_stop:
        lines.append(f"Demand {amount(site.demand)}")
    lines += [f"Demand {amount(value)} {name}" for name, value in site.other_demands.items()]
    lines += [f"Pickup {amount(site.pickup)}"] * bool(site.pickup)
    lines += [f"Pickup {amount(value)} {name}" for name, value in site.other_pickups.items()]
    lines.append(f"Window: {window(site.open_min, site.close_min)}")
    lines += [f"Cash ready at {clock(site.release_min)}"] * bool(site.release_min)
    lines += [f"Priority {site.priority}"] * bool(site.priority)
    return lines


def halt_details(vehicle: str, halt: Halt) -> str:
    at = clock(halt.start_min)
    if halt.purpose == "end":
        return f"{vehicle} is back at {at}"
    if halt.purpose != "stop":
        verb = "loads" if halt.purpose == "start" else "reloads"
        return f"{vehicle} {verb} {amount(halt.on_board[MAIN])} at {at}"
    work = duration(halt.departure_min - halt.start_min)
    return f"{vehicle}, stop {halt.number}: leaves {amount(halt.quantity)} at {at} ({work})"


def halt_notes(problem: Problem, journey: Journey, index: int) -> list[str]:
    """What is special about a visit: a part delivery, a lock, a release time or a priority."""
    halt = journey.halts[index]
    site, locks = halt.site, problem.locks
    if halt.purpose != "stop":
        return []
    followers = [problem.site(second).label for first, second in locks.pairs if first == site.id]
    notes = {
        f"Part of {amount(site.demand)}": not math.isclose(halt.quantity, site.demand),
        f"Cash ready at {clock(site.release_min)}": site.release_min,
        f"Priority {site.priority}": site.priority,
        "Locked": index < locked_visit_count(problem, journey.vehicle),
        "Pinned to this van": any(pin.stop == site.id for pin in locks.pins),
        f"Straight on to {''.join(followers)}": followers,
    }
    return [note for note, applies in notes.items() if applies]


def rules_in_force(problem: Problem) -> list[str]:
    """The rules that are not in the sites or the fleet."""
    rules = problem.rules
    places = "depots or branches" if rules.reload_at_branches else "depots"
    lines = {
        f"Vans may reload at {places}": rules.reload,
        "Deliveries may be split": rules.split,
        "Hours are evened out": rules.even_hours,
        "Some visits are locked": bool(problem.locks),
    }
    return [line for line, applies in lines.items() if applies]
