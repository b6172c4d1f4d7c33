"""What a freeze records of a day, and the checks that keep an edit from rewriting it."""

from collections.abc import Iterator

from engine.base.errors import InputError
from engine.base.wording import clock
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import evaluate_route
from engine.model.freeze import Departure, Freeze, PastLoading
from engine.model.locks import departures
from engine.model.plan import Route
from engine.model.problem import Problem
from engine.model.pruning import is_delivery


class PastChangedError(InputError):
    """An edit would change what a vehicle has already loaded, delivered or driven."""


def freeze_at(evaluation: Evaluation, until_min: float) -> Freeze:
    """The freeze of all that the plan has begun before this time.

    A vehicle does not turn round in the street, so the visit that it is heading for is fixed too.
    """
    refuse_if_off_the_past(evaluation)
    routes = (route for route in evaluation.plan.routes if len(route.visits) > 2)
    found = (_departure(evaluation.problem, route, until_min) for route in routes)
    return Freeze(until_min, tuple(filter(None, found)))


def refuse_if_off_the_past(evaluation: Evaluation) -> None:
    """Raises `PastChangedError` if a route has been moved away from what its vehicle drove."""
    problem, routes = evaluation.problem, {r.vehicle: r for r in evaluation.plan.routes}
    for vehicle, departure in departures(problem.locks).items():
        driven = _steps(problem, departure.driven)
        planned = _steps(problem, routes[vehicle]) if vehicle in routes else driven[:1]
        has_work = vehicle in routes or any(share for _, share in driven)
        if has_work and (planned if departure.is_finished else planned[: len(driven)]) != driven:
            raise PastChangedError(
                f"The route of {vehicle} is not the one that it has driven. "
                "Undo that change, or lift the freeze."
            )


def refuse_if_past_differs(before: Evaluation, after: Problem) -> None:
    """Raises `PastChangedError` if the changed problem tells the frozen part of the day otherwise.

    Positions and times are estimates, which a planner may still correct.
    """
    if (freeze := before.problem.locks.freeze) and (
        change := next(_changes_to_the_past(before, after, freeze), None)
    ):
        raise PastChangedError(
            f"The day is frozen up to {clock(freeze.until_min)}, and {change}. "
            "Lift the freeze to change that."
        )


def _changes_to_the_past(before: Evaluation, after: Problem, freeze: Freeze) -> Iterator[str]:
    old, now = before.problem, departures(after.locks)
    for vehicle, departure in departures(old.locks).items():
        if vehicle not in now:
            yield f"{vehicle} has set out"
            continue
        steps = _steps(after, now[vehicle].driven)
        for index, (site_id, share) in enumerate(_steps(old, departure.driven)):
            if steps[index : index + 1] != [(site_id, share)]:
                yield f"the visit of {vehicle} to {old.site(site_id).label} is fixed"
    sites = {site.id: site for site in after.sites}
    for journey in before.journeys:
        for halt in journey.stops if journey.vehicle in now else ():
            was, site = halt.site, sites.get(halt.site.id, halt.site)
            if halt.start_min < freeze.until_min and any(
                (was.demand_in(name), was.pickup_in(name))
                != (site.demand_in(name), site.pickup_in(name))
                for name in {*old.dimensions, *after.dimensions}
            ):
                yield f"{journey.vehicle} has already served the order of {was.label}"


def _steps(problem: Problem, route: Route) -> list[tuple[str, float]]:
    """Each visit's site, with the share of its order that is handled there."""
    return [
        (v.id, problem.site(v.id).share_of(v.quantity) if is_delivery(problem, v) else 0.0)
        for v in route.visits
    ]


def _departure(problem: Problem, route: Route, until_min: float) -> Departure | None:
    journey = evaluate_route(problem, route)
    if journey.timetable.start_min >= until_min:
        return None
    passed = sum(halt.departure_min < until_min for halt in journey.halts)
    pause = journey.timetable.crew_break
    loadings = (trip[0] for trip in journey.trips if trip[0].start_min < until_min)
    return Departure(
        Route(route.vehicle, route.vehicle_type, route.visits[: passed + 1]),
        journey.timetable.start_min,
        pause.start_min if pause and pause.start_min < until_min else None,
        is_finished=passed + 1 >= len(route.visits),
        loadings=tuple(PastLoading(halt.start_min, halt.loaded) for halt in loadings),
    )
