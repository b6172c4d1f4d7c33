"""The few figures by which a plan is judged, and a site's details, in words."""

import math
from typing import NamedTuple

from engine.model.evaluation import Evaluation
from engine.model.journey import Halt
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


def problem_summary(problem: Problem) -> str:
    """Demand beside capacity shows at a glance when the two are in different units."""
    counts = f"{counted(len(problem.stops), 'stop')}, {counted(len(problem.depots), 'depot')}"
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
