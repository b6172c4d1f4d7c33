"""Taking visits out of a route."""

from collections.abc import Collection
from dataclasses import replace

from engine.model.plan import Route, Visit
from engine.model.problem import Problem


def is_delivery(problem: Problem, visit: Visit) -> bool:
    """Whether the visit serves a stop. Any other is a start, a reload or an end."""
    return not visit.reload and problem.site(visit.id).is_stop


def pruned(problem: Problem, route: Route, stop_ids: Collection[str] = ()) -> Route:
    """The route without these stops, and without any trip that is left with no stop.

    A trip that had no stop before stays: the vehicle drives it to load or unload elsewhere. A route
    with no stop left has no trip.
    """
    trips: list[list[Visit]] = [[route.visits[0]]]
    for visit in route.visits[1:-1]:
        if is_delivery(problem, visit):
            trips[-1].append(visit)
        else:
            trips.append([visit])
    visits: list[Visit] = []
    for loading, *stops in trips:
        kept = [visit for visit in stops if visit.id not in stop_ids]
        if kept or not stops:
            visits += [loading if visits else route.visits[0], *kept]
    if not any(is_delivery(problem, visit) for visit in visits[1:]):
        visits = [route.visits[0]]
    return replace(route, visits=(*visits, route.visits[-1]))
