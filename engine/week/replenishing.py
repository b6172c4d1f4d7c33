"""Chooses days, amounts and routes together: ruin and recreate, under simulated annealing.

Some ATMs lose all their visits of the week. Each then gets its cheapest set of visits and amounts,
given everyone else's routes.
"""

import math
import random
from collections.abc import Sequence

from engine.solvers.classic.neighbourhood import nearest_jobs
from engine.week.amounts import Appetite
from engine.week.clock import Clock
from engine.week.loops import Roads
from engine.week.model import Day
from engine.week.rota import Rota

_MOST_RUINED = 12
_ATMS_FOR_CAUTION, _MOST_CAUTION = 60, 4
_MOST_RUINED_OF_A_ROUTE = 30
_HOT, _COLD = 0.6, 0.01  # temperatures, in the mean cost of a visit
_ROUTE_CHANCE, _SCATTER_CHANCE, _TILT_CHANCE = 0.15, 0.15, 0.5


def replenish(
    roads: Roads,
    appetites: Sequence[Appetite],
    is_open: Sequence[bool],
    clock: Clock,
    until: float,
    seed: int,
    start: Sequence[Day] = (),
) -> Rota:
    """It sets out from the `start`'s routes or from its own first ones, whichever cost less."""
    dice, level = random.Random(seed), [1.0] * len(is_open)
    depot = roads.idle[0].tour.van.start if roads.idle else 0
    orders = [
        lambda atm: -roads.km[depot][atm],
        lambda atm: -appetites[atm].least[-1],
        lambda atm: dice.random(),
        lambda atm: dice.random(),
    ]

    def first(days: Sequence[Day], tilts: Sequence[float]) -> Rota:
        rota = Rota(roads, appetites, is_open)
        rota.follow(days)
        for atm in sorted(range(len(appetites)), key=orders[0]):
            if rota.amounts[atm] is None:
                rota.insert(atm, tilts)
        return rota

    current = min((first(days, level) for days in [(), start][: 1 + bool(start)]), key=Rota.rank)
    if None in current.amounts:  # with visits free, each takes little room, and more may fit
        current = min(current, first((), [0.0] * len(level)), key=Rota.rank)
    best, began = current, clock.fraction
    rank = best_rank = current.rank()
    loops = [loop for loops in current.loops for loop in loops]
    visit_cost = sum(loop.cost for loop in loops) / max(1, sum(len(x.tour.nodes) for x in loops))
    neighbours = nearest_jobs(roads.network, 3 * _MOST_RUINED).tolist()
    # With many ATMs each gets few tries, and small changes at a low temperature use them best.
    caution = min(_MOST_CAUTION, max(1, len(appetites) / _ATMS_FOR_CAUTION))
    hot = _HOT / caution

    while loops and clock.has_time(until, "Choosing days, amounts and routes"):
        ruined, trial = _ruined(current, neighbours, caution, dice), current.copy()
        trial.remove(ruined)
        tilts, tilted = (
            list(level),
            dice.randint(1, len(ruined)) * (dice.random() < _TILT_CHANCE / caution),
        )
        tilts[dice.randrange(len(tilts))] = dice.choice([0.0, dice.random(), 10.0])
        for count, atm in enumerate(sorted(ruined, key=dice.choice(orders))):
            trial.insert(atm, tilts if count < tilted else level)
        temperature = (
            visit_cost * hot * (_COLD / hot) ** ((clock.fraction - began) / (until - began))
        )
        if (new := trial.rank()) < (rank[0], rank[1] - temperature * math.log(1 - dice.random())):
            current, rank = trial, new
            if rank < best_rank:
                best, best_rank = current, rank
    return best


def _ruined(
    rota: Rota, neighbours: Sequence[Sequence[int]], caution: float, dice: random.Random
) -> set[int]:
    """A route's ATMs, or some near each other; and at times one that has no place."""
    seed, kind = dice.randrange(len(neighbours)), dice.random()
    count = 1 + int(_MOST_RUINED * dice.random() ** caution)
    missing = (
        [atm for atm, amounts in enumerate(rota.amounts) if amounts is None]
        if None in rota.amounts
        else []
    )
    if missing and dice.random() < 0.3:
        seed = dice.choice(missing)
    loops = dice.choice(rota.loops)
    if kind < _ROUTE_CHANCE / caution**1.5 and loops:
        nodes = dice.choice(loops).tour.nodes
        first = dice.randrange(max(1, len(nodes) - _MOST_RUINED_OF_A_ROUTE))
        return set(nodes[first : first + _MOST_RUINED_OF_A_ROUTE])
    near = neighbours[seed]
    if kind > 1 - _SCATTER_CHANCE:
        near = dice.sample(near, len(near))
    return {seed, *near[: count - 1]}
