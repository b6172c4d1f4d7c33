"""The best plan of a tiny problem, by trying them all on the evaluator."""

from functools import cache
from itertools import pairwise, permutations, product

from engine import Plan, Route, Visit, evaluate
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import route_violations


def rank(evaluation):
    """Fewest unserved stops by priority, then least cost."""
    return _rank(
        [evaluation.problem.site(stop.id) for stop in evaluation.unserved], evaluation.cost
    )


def _rank(missed, cost):
    return *(sum(stop.priority == priority for stop in missed) for priority in (2, 1, 0)), cost


def brute_force(problem):
    """A van serves a stop at most once, and every trip has a stop."""
    vans = [vehicle for vehicle in problem.fleet for _ in range(vehicle.count)]
    loadings = [None, *(Visit(site.id, reload=True) for site in problem.reload_sites)]

    km, row = (
        problem.travel.matrix(problem.sites).km,
        {s.id: n for n, s in enumerate(problem.sites)},
    )

    def without_wages(route):
        van, legs = problem.vehicle_type(route.vehicle_type), pairwise(route.visits)
        return van.fixed_cost + van.cost_per_km * sum(km[row[a.id], row[b.id]] for a, b in legs)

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
        best = None
        for route in sorted(routes, key=without_wages):
            if best and without_wages(route) >= best[0]:
                break
            journey = evaluate_route(problem, route)
            if not (best and journey.cost >= best[0]) and not route_violations(problem, journey):
                best = journey.cost, route
        return best

    ranked = []
    for shares in product(*(_shares(problem, stop) for stop in problem.stops)):
        loads = [tuple(visit for share in shares if (visit := share[van])) for van in (0, 1)]
        found = [cheapest(van, calls) for van, calls in enumerate(loads) if calls]
        if all(found):
            missed = [
                stop for stop, share in zip(problem.stops, shares, strict=True) if not any(share)
            ]
            plan = Plan(tuple(route for _, route in found))
            ranked.append((_rank(missed, sum(cost for cost, _ in found)), plan))
    return evaluate(problem, min(ranked, key=lambda entry: entry[0])[1])


def _shares(problem, stop):
    """What each of the two vans leaves at the stop."""
    whole = Visit(stop.id)
    parts = range(1, int(stop.demand)) if problem.rules.split else ()
    splits = [(Visit(stop.id, part), Visit(stop.id, stop.demand - part)) for part in parts]
    return [(None, None), (whole, None), (None, whole), *splits]
