"""Writes a plan as JSON, and reads it back. Reading needs only the decisions, not the figures."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from engine.base import notation
from engine.base.errors import InputError, Place
from engine.documents.versions import VERSION, parse_plan_document
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Halt, Journey
from engine.model.evaluator.ledger import Ledger
from engine.model.evaluator.optimality import proving_bound
from engine.model.evaluator.waits import LoadedWait
from engine.model.locks import locked_visit_count
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.pruning import is_delivery
from engine.model.quantities import with_quantities
from engine.model.site import MAIN
from engine.tables.formats.text import decode
from engine.tables.sheet import cell_text
from engine.tables.source import Source


def plan_document(evaluation: Evaluation, bound: float | None = None) -> dict[str, Any]:
    """The evaluated plan as a dict for JSON. `bound` is a lower bound on its cost, if known."""
    with notation.of(evaluation.problem), notation.for_programs():
        return _plan_document(evaluation.for_the_reader(), bound)


def _plan_document(evaluation: Evaluation, bound: float | None) -> dict[str, Any]:
    return {
        "version": VERSION,
        "currency": evaluation.problem.currency or None,
        "cost": _rounded(evaluation.cost),
        "distance": _rounded(evaluation.distance_km),
        "exposure": _rounded(evaluation.exposure),
        "feasible": evaluation.feasible,
        "lower_bound": None if bound is None else _rounded(min(bound, evaluation.cost)),
        "optimal": evaluation.feasible
        and bound is not None
        and bound >= proving_bound(evaluation.cost),
        "travel": evaluation.problem.travel.describe(),
        "routes": [_route_document(evaluation.problem, journey) for journey in evaluation.journeys],
        "unserved": [
            {"id": stop.id, "reason": stop.reason, "remedy": stop.remedy}
            for stop in evaluation.unserved
        ],
        "violations": [vars(violation) for violation in evaluation.violations],
        "long_waits": list(map(_wait_document, evaluation.long_waits)),
        "ledger": _ledger_document(evaluation.ledger),
    }


def plan_json(evaluation: Evaluation, bound: float | None = None) -> bytes:
    """`plan_document` as JSON in UTF-8."""
    return json.dumps(plan_document(evaluation, bound), indent=1, ensure_ascii=False).encode()


def read_plan(source: Source, problem: Problem) -> Plan:
    """Reads a plan's JSON as a plan for this problem, or raises `InputError`.

    Depots that are not in doubt and the quantities of split stops may be left out.
    """
    document = parse_plan_document(decode(source)[0], source.place)
    routes = []
    for number, entry in enumerate(document["routes"], start=1):
        try:
            routes.append(_read_route(entry, problem))
        except InputError as error:
            raise InputError(error.cause, Place(f"{source.name}, route {number}")) from None
    plan = with_quantities(problem, Plan(tuple(routes)))
    return Plan(tuple(_without_plain_quantities(problem, route) for route in plan.routes))


def read_arrivals(source: Source) -> Iterator[tuple[str, float]]:
    """The site id and start of service, in minutes, of each visit in a plan's JSON but reloads."""
    for route in parse_plan_document(decode(source)[0], source.place)["routes"]:
        visits = route.get("visits") if isinstance(route, dict) else None
        for visit in visits if isinstance(visits, list) else [None]:
            match visit:
                case {"reload": True}:
                    pass
                case {"id": str() | int() as site_id, "start": int() | float() as start}:
                    yield str(site_id), float(start)
                case _:
                    raise InputError('Each visit needs an "id" and a "start".', source.place)


def _without_plain_quantities(problem: Problem, route: Route) -> Route:
    """Keeps the quantity of partial visits only, so that the others follow a changed demand."""

    def is_partial(visit: Visit) -> bool:
        site = problem.site(visit.id)
        return is_delivery(problem, visit) and visit.quantity not in (site.demand, site.order_size)

    visits = (v if is_partial(v) else replace(v, quantity=None) for v in route.visits)
    return replace(route, visits=tuple(visits))


def _route_document(problem: Problem, journey: Journey) -> dict[str, Any]:
    crew_break = journey.timetable.crew_break
    return {
        "vehicle": journey.vehicle,
        "vehicle_type": journey.vehicle_type.name,
        "cost": _rounded(journey.cost),
        "distance": _rounded(journey.distance_km),
        "exposures": list(map(_rounded, journey.exposures)),
        "locked_visits": locked_visit_count(problem.locks, journey.vehicle),
        "break": crew_break
        and {"start": _rounded(crew_break.start_min), "end": _rounded(crew_break.end_min)},
        "visits": [_visit_document(problem, halt) for halt in journey.halts],
    }


def _visit_document(problem: Problem, halt: Halt) -> dict[str, Any]:
    notes = {
        f"{b.denomination.value:g}": b.notes for b in problem.bundles_for(halt.site, halt.quantity)
    }
    is_part = not halt.site.demand and halt.share not in (0, 1)  # `quantity` cannot show it
    return {
        "id": halt.site.id,
        "quantity": halt.quantity,
        **({"part": halt.part} if is_part else {}),
        "start": _rounded(halt.start_min),
        "on_board": _rounded(halt.on_board[MAIN]),
        **({"pickup": halt.collected[MAIN]} if halt.collected[MAIN] else {}),
        **{f"quantity_{name}": load for name, load in halt.delivered.items() if name and load},
        **{f"pickup_{name}": load for name, load in halt.collected.items() if name and load},
        **_loads_document("loaded", halt.loaded),
        **_loads_document("handed_in", halt.handed_in),
        **({"notes": notes} if notes else {}),
        **({"reload": True} if halt.purpose == "reload" else {}),
    }


def _loads_document(key: str, loads: Mapping[str, float]) -> dict[str, float]:
    return {f"{key}_{n}" if n else key: _rounded(load) for n, load in loads.items() if load}


def _wait_document(wait: LoadedWait) -> dict[str, Any]:
    return {
        "vehicle": wait.vehicle,
        "id": wait.site.id,
        "start": _rounded(wait.start_min),
        "minutes": _rounded(wait.minutes),
        "on_board": _rounded(wait.cash),
        "message": wait.message,
    }


def _ledger_document(ledger: Ledger) -> dict[str, Any]:
    return {
        "sites": [
            {
                "id": account.site.id,
                "kind": account.site.kind,
                "stock": account.site.stock,
                "went_out": _rounded(account.went_out),
                "came_in": _rounded(account.came_in),
            }
            for account in ledger.sites
        ],
        "vehicles": [
            {
                "vehicle": account.vehicle,
                "loaded": _rounded(account.loaded),
                "collected": _rounded(account.collected),
                "delivered": _rounded(account.delivered),
                "returned": _rounded(account.returned),
                "short": _rounded(account.short),
            }
            for account in ledger.vehicles
        ],
        "delivered_elsewhere": _rounded(ledger.delivered_elsewhere),
        "collected_elsewhere": _rounded(ledger.collected_elsewhere),
    }


def _rounded(value: float) -> float:
    return round(float(value), 6)


def _read_route(entry: Any, problem: Problem) -> Route:
    match entry:
        case {"vehicle": str() | int() as name, "vehicle_type": str(kind), "visits": list(items)}:
            vehicle = problem.vehicle_type(kind)
            visits = [_read_visit(item, problem) for item in items]
        case _:
            raise InputError('A route needs "vehicle", "vehicle_type" and a list of "visits".')
    # Depots may be left out where there is no doubt about them.
    pairs = problem.depot_pairs(vehicle)
    if not visits or problem.site(visits[0].id).kind != "depot":
        if len(pairs) > 1 and visits:
            raise InputError("The first visit must be the depot that the vehicle starts from.")
        visits.insert(0, Visit(pairs[0][0].id))
    if len(visits) == 1 or problem.site(visits[-1].id).kind != "depot":
        visits.append(Visit(vehicle.end_depot or visits[0].id))
    return Route(str(name), kind, tuple(visits))


def _read_visit(item: Any, problem: Problem) -> Visit:
    fields = item if isinstance(item, dict) else {"id": item}
    site_id = fields.get("id")
    if not isinstance(site_id, str | int):
        raise InputError('A visit needs an "id".')
    site = problem.site(cell_text(site_id))
    quantity = fields.get("part" if "part" in fields and not site.demand else "quantity")
    if quantity is not None and not (isinstance(quantity, int | float) and 0 <= quantity < 1e300):
        raise InputError(f"The quantity for {site.label} must be a number, 0 or more.")
    return Visit(site.id, quantity, reload=fields.get("reload") is True)
