"""The best plan of a tiny problem, by trying them all on the evaluator."""

from functools import cache
from itertools import permutations, product

from engine import Plan, Route, Visit, evaluate
from engine.model.journey import follow
from engine.model.rules import broken_on_route


def rank(evaluation):
    """Fewest unserved stops by priority, then least cost."""
    problem = evaluation.problem
    missed = [problem.site(stop.id).priority for stop in evaluation.unserved]
    return *(missed.count(priority) for priority in (2, 1, 0)), evaluation.cost


def brute_force(problem):
    """A van serves a stop at most once, and every trip has a stop."""
    vans = [vehicle for vehicle in problem.fleet for _ in range(vehicle.count)]
    loadings = [None, *(Visit(site.id, reload=True) for site in problem.reload_sites)]

    @cache
    def cheapest(van, calls):
        routes = [
            Route(f"Van {van}", vans[van].name, (Visit(start.id), *visits, Visit(end.id)))
            for start, end in problem.depot_pairs(vans[van])
            for order in permutations(calls)
            for reloads in product(loadings, repeat=len(calls) - 1)
            for visits in [
                [v for pair in zip((None, *reloads), order, strict=True) for v in pair if v]
            ]
        ]
        journeys = ((follow(problem, route), route) for route in routes)
        sound = [(j.cost, route) for j, route in journeys if not broken_on_route(problem, j)]
        return min(sound, key=lambda found: found[0], default=(0, None))[1]

    plans = []
    for shares in product(*(_shares(problem, stop) for stop in problem.stops)):
        loads = [tuple(visit for share in shares if (visit := share[van])) for van in (0, 1)]
        routes = [cheapest(van, calls) for van, calls in enumerate(loads) if calls]
        plans += [Plan(tuple(routes))] * all(routes)
    return min((evaluate(problem, plan) for plan in plans), key=rank)


def _shares(problem, stop):
    """What each of the two vans leaves at the stop."""
    whole = Visit(stop.id)
    parts = range(1, int(stop.demand)) if problem.rules.split else ()
    splits = [(Visit(stop.id, part), Visit(stop.id, stop.demand - part)) for part in parts]
    return [(None, None), (whole, None), (None, whole), *splits]
