"""The best plan of a tiny problem, by trying them all on the evaluator."""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement, pairwise, permutations, product

from engine import Plan, Route, Visit, evaluate
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import route_violations

# On metric distances, no reload can mend these.
_MADE_WORSE_BY_RELOADS = {"window", "shift", "max_km", "keys", "curfew", "cassettes"}


def rank(evaluation):
    """Fewest unserved stops by priority, then least cost."""
    return _rank(
        [evaluation.problem.site(stop.id) for stop in evaluation.unserved], evaluation.cost
    )


def _rank(missed, cost):
    return *(sum(stop.priority == priority for stop in missed) for priority in (2, 1, 0)), cost


def most_empty_trips(evaluation):
    trips = (journey.trips for journey in evaluation.journeys)
    return max((sum(len(trip) == 1 for trip in each) for each in trips), default=0)


def brute_force(problem, empty_trips=0):
    """For two vans and metric distances. A stop gets up to two visits.

    A route has up to `empty_trips` trips with no stop.
    """
    vans = [vehicle for vehicle in problem.fleet for _ in range(vehicle.count)]
    routes_of = cache(_Routes(problem, empty_trips).cheapest)
    ranked = []
    for shares in product(*(_shares(problem, stop) for stop in problem.stops)):
        missed = [stop for stop, share in zip(problem.stops, shares, strict=True) if not share]
        loads = [tuple(v for share in shares for to, v in share if to == van) for van in (0, 1)]
        used = [(van, calls) for van, calls in enumerate(loads) if calls]
        for found in product(*(routes_of(vans[van].name, calls).items() for van, calls in used)):
            drawn = sum((Counter(dict(draws)) for draws, _ in found), Counter())
            if all(cash <= problem.site(site).stock + 1e-9 for site, cash in drawn.items()):
                routes = [replace(r, vehicle=f"Van {n}") for n, (_, (_, r)) in enumerate(found)]
                cost = sum(cost for _, (cost, _) in found)
                ranked.append((_rank(missed, cost), Plan(tuple(routes))))
    return evaluate(problem, min(ranked, key=lambda entry: entry[0])[1])


def _shares(problem, stop):
    """Each way to serve the stop, as pairs of van and visit."""
    size, ways = stop.order_size, [(), ((0, Visit(stop.id)),), ((1, Visit(stop.id)),)]
    vans = [(0, 0), (0, 1), (1, 1)] if problem.rules.reload else [(0, 1)]
    for part, (one, other) in product(range(1, int(size)) if problem.may_split(stop) else (), vans):
        if one != other or part <= size - part:
            ways.append(((one, Visit(stop.id, part)), (other, Visit(stop.id, size - part))))
    return ways


class _Routes:
    def __init__(self, problem, empty_trips):
        self.problem, self.empty_trips = problem, empty_trips
        self.reloads = [Visit(site.id, reload=True) for site in problem.reload_sites]
        km = problem.travel.matrix(problem.sites).km.tolist()
        ids = [site.id for site in problem.sites]
        self.km = {(a, b): km[i][j] for i, a in enumerate(ids) for j, b in enumerate(ids)}
        self.relaxed = replace(
            problem,
            sites=tuple(replace(site, release_min=0) for site in problem.sites),
            fleet=tuple(replace(van, break_min=0) for van in problem.fleet),
        )

    def cheapest(self, vehicle_type, calls):
        """By what it draws from each stock, the cheapest route with these calls, and its cost."""
        van, best = self.problem.vehicle_type(vehicle_type), {}
        driven = slice(None if van.returns else -1)
        routes = [
            (sum(self.km[a.id, b.id] for a, b in pairwise(visits[driven])), visits)
            for start, end in self.problem.depot_pairs(van)
            for order in dict.fromkeys(permutations(calls))
            for visits in self._with_reloads(van, (Visit(start.id), *order, Visit(end.id)))
        ]
        for km, visits in sorted(routes, key=lambda route: route[0]):
            draws = self._draws(van, visits)
            least = best[draws][0] if draws in best else float("inf")
            if draws is not None and van.fixed_cost + van.cost_per_km * km < least:
                journey = evaluate_route(self.problem, route := Route("", vehicle_type, visits))
                if journey.cost < least and not route_violations(self.problem, journey):
                    best[draws] = journey.cost, route
        return best

    def _with_reloads(self, van, visits):
        journey = evaluate_route(self.relaxed, Route("", van.name, visits))
        if _MADE_WORSE_BY_RELOADS & {f.rule for f in route_violations(self.relaxed, journey)}:
            return
        gaps = range(len(visits) - 1)
        for between in product((0, 1), repeat=len(gaps) - 2):
            for extra in range(self.empty_trips + 1):
                for empty in combinations_with_replacement(gaps, extra):
                    counts = [n + empty.count(gap) for gap, n in enumerate((0, *between, 0))]
                    if all(between[gap - 1] for gap in empty if gap in gaps[1:-1]):
                        for chosen in product(*(product(self.reloads, repeat=n) for n in counts)):
                            legs = zip(visits, (*chosen, ()), strict=True)
                            yield tuple(v for visit, reloads in legs for v in (visit, *reloads))

    def _draws(self, van, visits):
        """The cash loaded at each site that has a stock. None if a trip is plainly overloaded."""
        draws, loading, load = Counter(), self.problem.site(visits[0].id), 0
        for visit in visits[1:-1]:
            site = self.problem.site(visit.id)
            if visit.reload:
                loading, load = site, 0
                continue
            cash = site.demand * site.share_of(visit.quantity)
            if (load := load + cash) > van.cash_limit + 1e-9:
                return None
            if cash and loading.stock is not None:
                draws[loading.id] += cash
        return frozenset(draws.items())
