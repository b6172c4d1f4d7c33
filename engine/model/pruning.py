"""Taking visits out of a route."""

from collections.abc import Collection
from dataclasses import replace

from engine.model.plan import Route, Visit
from engine.model.problem import Problem


def is_delivery(problem: Problem, visit: Visit) -> bool:
    """Whether the visit serves a stop. Any other is a start, a reload or an end."""
    return not visit.reload and problem.site(visit.id).is_stop


def pruned(problem: Problem, route: Route, stop_ids: Collection[str] = ()) -> Route:
    """The route without these stops, and without any trip that is left with no stop."""
    kept: list[Visit] = []
    reload = None
    for visit in route.visits[1:-1]:
        if not is_delivery(problem, visit):
            reload = visit
        elif visit.id not in stop_ids:
            kept += [reload, visit] if reload and kept else [visit]
            reload = None
    return replace(route, visits=(route.visits[0], *kept, route.visits[-1]))
