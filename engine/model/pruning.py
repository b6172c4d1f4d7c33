"""Taking visits out of a route."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from engine.model.locks import beginnings, departures
from engine.model.plan import Route, Visit
from engine.model.problem import Problem


def is_delivery(problem: Problem, visit: Visit) -> bool:
    """Whether the visit serves a stop. Any other is a start, a reload or an end."""
    return not visit.reload and problem.site(visit.id).is_stop


def pruned(problem: Problem, route: Route, stop_ids: Collection[str] = ()) -> Route:
    """The route without its deliveries to these stops. See `without_visits` for its trips."""
    visits = enumerate(route.visits)
    indices = {n for n, visit in visits if visit.id in stop_ids and is_delivery(problem, visit)}
    return without_visits(problem, route, indices)


def without_visits(problem: Problem, route: Route, indices: Collection[int]) -> Route:
    """The route without the visits at these indices, and without the trips that this empties.

    A trip that had no stop before stays, as the vehicle drives it to load or unload elsewhere. So
    does a reload that is locked or driven, and one that hands in pickups on the way to a branch.
    """
    visits, settled = route.visits, _settled_count(problem, route)
    kept = [visits[0]]
    skipped: list[Visit] = []
    for reloads, stops in _trips(problem, route):
        kept += [visits[n] for n in reloads if n < settled and n not in indices]
        free = [visits[n] for n in reloads if n >= settled and n not in indices]
        left = [visits[n] for n in stops if n not in indices]
        has_served = any(is_delivery(problem, visit) for visit in kept)
        if not left and (stops or not has_served):
            skipped += free
            continue
        was_first = reloads[:1] == [1] or not reloads
        if free and not (has_served or was_first or route.vehicle in departures(problem.locks)):
            # This trip is now the first, and loads at the start unless the place could matter.
            free = free[free[0].id == visits[0].id or not problem.may_gain_by_empty_trips :]
        elif free and not _is_depot(problem, free[0]) and _carries_pickups(problem, kept):
            kept += [visit for visit in skipped if _is_depot(problem, visit)][:1]
        kept, skipped = [*kept, *free, *left], []
    return replace(route, visits=(*kept, visits[-1]))


def _trips(problem: Problem, route: Route) -> Iterator[tuple[list[int], list[int]]]:
    """The indices of each run of reloads, and of the stops that follow it."""
    reloads: list[int] = []
    stops: list[int] = []
    for index in range(1, len(route.visits) - 1):
        if is_delivery(problem, route.visits[index]):
            stops.append(index)
        elif stops:
            yield reloads, stops
            reloads, stops = [index], []
        else:
            reloads.append(index)
    yield reloads, stops


def _settled_count(problem: Problem, route: Route) -> int:
    """How many of the route's first visits are locked as its beginning, or have been driven."""
    departure = departures(problem.locks).get(route.vehicle)
    fixed = beginnings(problem.locks).get(route.vehicle) or (departure and departure.driven)
    pairs = zip(route.visits, fixed.visits if fixed else (), strict=False)
    return len(list(takewhile(lambda pair: pair[0].id == pair[1].id, pairs)))


def _is_depot(problem: Problem, visit: Visit) -> bool:
    return problem.site(visit.id).kind == "depot"


def _carries_pickups(problem: Problem, visits: Sequence[Visit]) -> bool:
    """Whether anything has been collected since the last of these visits to a depot."""
    since = takewhile(lambda visit: not _is_depot(problem, visit), reversed(visits))
    stops = [problem.site(visit.id) for visit in since if is_delivery(problem, visit)]
    return any(stop.pickup_in(name) for stop in stops for name in problem.pickup_dimensions)
