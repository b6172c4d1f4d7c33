"""A week as the replenishment search holds it."""

import math
from collections.abc import Collection, Iterator, Sequence
from copy import copy

from engine.solvers.classic.network import Tour
from engine.week.amounts import Appetite, Call, Choice, cheapest, holding_cost
from engine.week.loops import Loop, Roads
from engine.week.model import Day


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

    def follow(self, days: Sequence[Day]) -> None:
        """Takes over the routes, unless they reload, split a delivery or leave one out."""
        network = self._roads.network
        atms = {network.site(atm).id: atm for atm in network.jobs}
        vans = {(x.tour.van.vehicle.name, x.tour.van.start): x.tour.van for x in self._roads.idle}
        for day in days:
            calls = sum(len(journey.halts) - 2 for journey in day.evaluation.journeys)
            if day.evaluation.unserved or calls != len(day.deliveries):
                return
        for loops, day in zip(self.loops, days, strict=False):
            for journey in day.evaluation.journeys:
                van = vans[journey.vehicle_type.name, network.depots[journey.halts[0].site.id]]
                tour = Tour(van, tuple(atms[halt.site.id] for halt in journey.stops))
                loops.append(Loop(self._roads, tour, sum(h.quantity for h in journey.stops)))
        for site_id, atm in atms.items() if days else ():
            amounts = self.amounts[atm] = [day.deliveries.get(site_id, 0.0) for day in days]
            self._holding += holding_cost(self._appetites[atm], amounts)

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
        appetite = self._appetites[atm]
        offers = [list(self._offers(atm, day, tilt)) for day, tilt in enumerate(tilts)]
        # The rules are slow to check, so only the calls that are chosen meet them.
        while choice := cheapest(appetite, offers):
            dearer = [
                day for day, loop in enumerate(choice.calls) if loop and _is_dearer(loop, atm)
            ]
            if not dearer:
                self._make(atm, choice)
                return
            for day in dearer:
                offers[day] = list(self._offers(atm, day, tilts[day]))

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

    def _make(self, atm: int, choice: Choice[Loop]) -> None:
        for loops, old, amount in zip(self.loops, choice.calls, choice.amounts, strict=True):
            if old and (tour := old.tour_with(atm)):
                at = loops.index(old) if old.tour.nodes else len(loops)
                loops[at : at + 1] = [Loop(self._roads, tour, old.load + amount)]
        self.amounts[atm] = choice.amounts
        self._holding += holding_cost(self._appetites[atm], choice.amounts)

    def _offers(self, atm: int, day: int, tilt: float) -> Iterator[Call[Loop]]:
        """The cheapest, and then any dearer one with more room, until one has room for all."""
        least, most, _ = self._appetites[atm]
        wanted = min(most[day], least[-1]) - (least[day - 1] if day else 0.0)
        if wanted <= 0 or not self._is_open[day]:
            return
        loops, room = [*self.loops[day], *self._roads.spare(self.loops[day])], 0.0
        for loop in sorted([x for x in loops if x.room > 0], key=lambda loop: loop.price(atm)):
            if room >= wanted or loop.price(atm) == math.inf:
                return
            if loop.room > room:
                room = loop.room
                yield Call(loop.price(atm) * tilt, room, loop)


def _is_dearer(loop: Loop, atm: int) -> bool:
    """Whether the rules raise the price of the call."""
    hoped = loop.price(atm)
    loop.tour_with(atm)
    return loop.price(atm) > hoped
