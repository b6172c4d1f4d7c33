"""Chooses days, amounts and routes together: ruin and recreate, under simulated annealing.

Some ATMs lose all their visits of the week. Each then gets its cheapest set of visits and amounts,
given everyone else's routes.
"""

import math
import random
from collections.abc import Collection, Iterator, Sequence
from copy import copy

from engine.solvers.classic.neighbourhood import nearest_jobs
from engine.solvers.classic.network import Tour
from engine.week.amounts import Appetite, Call, cheapest, holding_cost
from engine.week.clock import Clock
from engine.week.loops import Loop, Roads

_MOST_RUINED = 12
_MOST_RUINED_OF_A_ROUTE = 30
_HOT, _COLD = 0.6, 0.01  # temperatures, in the mean cost of a visit
_ROUTE_CHANCE, _SCATTER_CHANCE, _TILT_CHANCE = 0.15, 0.15, 0.5


class Rota:
    """By day, the vans' loops; and by ATM, its amount on each day, or None if it has no place."""

    def __init__(
        self, roads: Roads, appetites: Sequence[Appetite], is_open: Sequence[bool]
    ) -> None:
        self._roads, self._appetites, self._is_open = roads, appetites, is_open
        self.loops: list[list[Loop]] = [[] for _ in is_open]
        self.amounts: list[list[float] | None] = [None] * len(appetites)
        self._holding = 0.0
        self._eager = [atm for atm, appetite in enumerate(appetites) if appetite.holding < 0]
        self._eager.sort(key=lambda atm: appetites[atm].holding)

    def copy(self) -> "Rota":
        twin = copy(self)
        twin.loops, twin.amounts = [list(loops) for loops in self.loops], list(self.amounts)
        return twin

    def rank(self) -> tuple[int, float]:
        cost = self._holding + sum([loop.cost for loops in self.loops for loop in loops])
        for atm, amounts in self.topped_up().items():
            appetite = self._appetites[atm]
            cost += holding_cost(appetite, amounts) - holding_cost(
                appetite, self.amounts[atm] or ()
            )
        return self.amounts.count(None), cost

    def remove(self, atms: Collection[int]) -> None:
        for day, loops in enumerate(self.loops):
            for index, loop in enumerate(loops):
                if leaving := [atm for atm in loop.tour.nodes if atm in atms]:
                    tour = loop.tour.through([atm for atm in loop.tour.nodes if atm not in atms])
                    freed = sum(amounts[day] for atm in leaving if (amounts := self.amounts[atm]))
                    loops[index] = Loop(self._roads, tour, loop.load - freed)
            loops[:] = [loop for loop in loops if loop.tour.nodes]
        for atm in atms:
            self._holding -= holding_cost(self._appetites[atm], self.amounts[atm] or ())
            self.amounts[atm] = None

    def insert(self, atm: int, tilts: Sequence[float]) -> None:
        """`tilts` multiply each day's costs, to make it try what it would not."""
        offers = [list(self._offers(atm, day, tilt)) for day, tilt in enumerate(tilts)]
        if choice := cheapest(self._appetites[atm], offers):
            for loops, call, amount in zip(self.loops, choice.calls, choice.amounts, strict=True):
                if call:
                    old, tour = call
                    at = loops.index(old) if old.tour.nodes else len(loops)
                    loops[at : at + 1] = [Loop(self._roads, tour, old.load + amount)]
            self.amounts[atm] = choice.amounts
            self._holding += holding_cost(self._appetites[atm], choice.amounts)

    def topped_up(self) -> dict[int, list[float]]:
        """An ATM in which cash costs less than in the vault takes all that the vans can bring."""
        if not self._eager:
            return {}
        homes = [{atm: loop for loop in loops for atm in loop.tour.nodes} for loops in self.loops]
        rooms, found = {loop: loop.room for loops in self.loops for loop in loops}, {}
        for atm in self._eager:
            total, found[atm] = 0.0, list(self.amounts[atm] or ())
            for day, amount in enumerate(found[atm]):
                if loop := homes[day].get(atm):
                    more = min(amount + rooms[loop], self._appetites[atm].most[day] - total)
                    rooms[loop] -= more - amount
                    found[atm][day], total = more, total + more
        return found

    def _offers(self, atm: int, day: int, tilt: float) -> Iterator[Call[tuple[Loop, Tour]]]:
        """The cheapest, and then any dearer one with more room, until one has room for all."""
        least, most, _ = self._appetites[atm]
        wanted = min(most[day], least[-1]) - (least[day - 1] if day else 0.0)
        if wanted <= 0 or not self._is_open[day]:
            return
        loops = [*self.loops[day], *self._roads.spare(self.loops[day])]
        room, price = 0.0, math.inf  # of the roomiest so far
        for loop in sorted(loops, key=lambda loop: loop.guess(atm)):
            if room >= wanted and loop.guess(atm) >= price:
                return
            if loop.room > room or (loop.room > 0 and loop.guess(atm) < price):
                cost, tour = loop.place(atm)
                if tour:
                    yield Call(cost * tilt, loop.room, (loop, tour))
                    if (min(loop.room, wanted), -cost) > (room, -price):
                        room, price = min(loop.room, wanted), cost


def replenish(
    roads: Roads,
    appetites: Sequence[Appetite],
    is_open: Sequence[bool],
    clock: Clock,
    until: float,
    seed: int,
) -> Rota:
    dice, level = random.Random(seed), [1.0] * len(is_open)
    depot = roads.idle[0].tour.van.start if roads.idle else 0
    orders = [
        lambda atm: -roads.km[depot][atm],
        lambda atm: -appetites[atm].least[-1],
        lambda atm: dice.random(),
        lambda atm: dice.random(),
    ]
    current = Rota(roads, appetites, is_open)
    for atm in sorted(range(len(appetites)), key=orders[0]):
        current.insert(atm, level)
    best, began = current, clock.fraction
    rank = best_rank = current.rank()
    loops = [loop for loops in current.loops for loop in loops]
    visit_cost = sum(loop.cost for loop in loops) / max(1, sum(len(x.tour.nodes) for x in loops))
    neighbours = nearest_jobs(roads.network, 3 * _MOST_RUINED).tolist()

    while loops and clock.has_time(until, "Choosing days, amounts and routes"):
        ruined, trial = _ruined(current, neighbours, dice), current.copy()
        trial.remove(ruined)
        tilts, tilted = list(level), dice.randint(1, len(ruined)) * (dice.random() < _TILT_CHANCE)
        tilts[dice.randrange(len(tilts))] = dice.choice([0.0, dice.random(), 10.0])
        for count, atm in enumerate(sorted(ruined, key=dice.choice(orders))):
            trial.insert(atm, tilts if count < tilted else level)
        temperature = (
            visit_cost * _HOT * (_COLD / _HOT) ** ((clock.fraction - began) / (until - began))
        )
        if (new := trial.rank()) < (rank[0], rank[1] - temperature * math.log(1 - dice.random())):
            current, rank = trial, new
            if rank < best_rank:
                best, best_rank = current, rank
    return best


def _ruined(rota: Rota, neighbours: Sequence[Sequence[int]], dice: random.Random) -> set[int]:
    """A route's ATMs, or some near each other; and at times one that has no place."""
    seed, count, kind = (
        dice.randrange(len(neighbours)),
        dice.randint(1, _MOST_RUINED),
        dice.random(),
    )
    missing = (
        [atm for atm, amounts in enumerate(rota.amounts) if amounts is None]
        if None in rota.amounts
        else []
    )
    if missing and dice.random() < 0.3:
        seed = dice.choice(missing)
    loops = dice.choice(rota.loops)
    if kind < _ROUTE_CHANCE and loops:
        nodes = dice.choice(loops).tour.nodes
        first = dice.randrange(max(1, len(nodes) - _MOST_RUINED_OF_A_ROUTE))
        return set(nodes[first : first + _MOST_RUINED_OF_A_ROUTE])
    near = neighbours[seed]
    if kind < _ROUTE_CHANCE + _SCATTER_CHANCE:
        near = dice.sample(near, len(near))
    return {seed, *near[: count - 1]}
