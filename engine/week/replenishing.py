"""Chooses days, amounts and routes together: ruin and recreate, under simulated annealing.

Some ATMs lose all their visits of the week. Each then gets its cheapest set of visits and amounts,
given everyone else's routes.
"""

import math
import random
from collections.abc import Sequence

from engine.solvers.classic.neighbourhood import nearest_clients
from engine.week.day_route import WeekNetwork
from engine.week.model import PlannedDay
from engine.week.solution import WeekSolution
from engine.week.time_budget import TimeBudget
from engine.week.visit_patterns import DeliveryBounds

_MOST_RUINED = 12
_ATMS_FOR_CAUTION, _MOST_CAUTION = 60, 4
_MOST_RUINED_OF_A_ROUTE = 30
_HOT, _COLD = 0.6, 0.01  # temperatures, in the mean cost of a visit
_ROUTE_CHANCE, _SCATTER_CHANCE, _BIAS_CHANCE = 0.15, 0.15, 0.5


def replenish(
    week_network: WeekNetwork,
    all_bounds: Sequence[DeliveryBounds],
    is_open: Sequence[bool],
    budget: TimeBudget,
    until: float,
    seed: int,
    start: Sequence[PlannedDay] = (),
) -> WeekSolution:
    """The best solution found before the fraction `until` of the time budget is spent.

    The search begins from the routes of `start` or from its own construction, whichever is better.
    """
    rng, even_weights = random.Random(seed), [1.0] * len(is_open)
    depot = week_network.idle[0].tour.van.start if week_network.idle else 0
    sort_keys = [
        lambda atm: -week_network.km[depot][atm],
        lambda atm: -all_bounds[atm].least[-1],
        lambda atm: rng.random(),
        lambda atm: rng.random(),
    ]

    def constructed(days: Sequence[PlannedDay], day_weights: Sequence[float]) -> WeekSolution:
        solution = WeekSolution(week_network, all_bounds, is_open)
        solution.adopt_routes(days)
        for atm in sorted(range(len(all_bounds)), key=sort_keys[0]):
            if solution.amounts[atm] is None:
                solution.insert(atm, day_weights)
        return solution

    current = constructed((), even_weights)
    if start:
        current = min(current, constructed(start, even_weights), key=WeekSolution.rank)
    if None in current.amounts:  # with visits free, each takes little room, and more may fit
        current = min(current, constructed((), [0.0] * len(even_weights)), key=WeekSolution.rank)
    best, began = current, budget.fraction
    rank = best_rank = current.rank()
    routes = [route for routes in current.routes for route in routes]
    visit_count = sum(len(route.tour.nodes) for route in routes)
    visit_cost = sum(route.cost for route in routes) / max(1, visit_count)
    neighbours = nearest_clients(week_network.network, 3 * _MOST_RUINED).tolist()
    # With many ATMs each gets few tries, and small changes at a low temperature use them best.
    caution = min(_MOST_CAUTION, max(1, len(all_bounds) / _ATMS_FOR_CAUTION))
    hot = _HOT / caution

    while routes and budget.has_time(until, "Choosing days, amounts and routes"):
        ruined, candidate = _ruined(current, neighbours, caution, rng), current.copy()
        candidate.remove(ruined)
        # At times, the first few insertions see one day as cheaper or dearer than it is.
        biased_count = rng.randint(1, len(ruined))
        is_biased = rng.random() < _BIAS_CHANCE / caution
        day_weights = list(even_weights)
        day_weights[rng.randrange(len(day_weights))] = rng.choice([0.0, rng.random(), 10.0])
        for count, atm in enumerate(sorted(ruined, key=rng.choice(sort_keys))):
            candidate.insert(
                atm, day_weights if is_biased and count < biased_count else even_weights
            )
        temperature = (
            visit_cost * hot * (_COLD / hot) ** ((budget.fraction - began) / (until - began))
        )
        if (new := candidate.rank()) < (
            rank[0],
            rank[1] - temperature * math.log(1 - rng.random()),
        ):
            current, rank = candidate, new
            if rank < best_rank:
                best, best_rank = current, rank
    return best


def _ruined(
    solution: WeekSolution, neighbours: Sequence[Sequence[int]], caution: float, rng: random.Random
) -> set[int]:
    """The ATMs to remove: a route's, or some near each other, at times round an unserved one."""
    seed, kind = rng.randrange(len(neighbours)), rng.random()
    count = 1 + int(_MOST_RUINED * rng.random() ** caution)
    missing = (
        [atm for atm, amounts in enumerate(solution.amounts) if amounts is None]
        if None in solution.amounts
        else []
    )
    if missing and rng.random() < 0.3:
        seed = rng.choice(missing)
    routes = rng.choice(solution.routes)
    if kind < _ROUTE_CHANCE / caution**1.5 and routes:
        nodes = rng.choice(routes).tour.nodes
        first = rng.randrange(max(1, len(nodes) - _MOST_RUINED_OF_A_ROUTE))
        return set(nodes[first : first + _MOST_RUINED_OF_A_ROUTE])
    near = neighbours[seed]
    if kind > 1 - _SCATTER_CHANCE:
        near = rng.sample(near, len(near))
    return {seed, *near[: count - 1]}
