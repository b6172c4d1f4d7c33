"""Which trucks to hire and where they stop: what Koca's models (IP) and (FSM) have in common.

Trucks to one destination are alike, which is what made her models slow. Here they may be pooled,
with whole numbers of trucks and of stops but no word on which truck makes which; that is a
relaxation, and has no symmetry. Those that are named are hired in order, the fullest first.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from engine.carrier.packing import useful_rates
from engine.carrier.shipment import Shipment
from engine.solvers.integer_program import IntegerProgram


@dataclass(frozen=True)
class TruckGroup:
    """The numbers of the variables of one named truck, or of a pool of trucks.

    `trucks` counts those hired. By point, `stops` counts their stops and `loads` is in truckloads.
    """

    destination: str
    is_pool: bool
    trucks: int
    stops: dict[str, int]
    loads: dict[str, int]


class HiringModel:
    """An integer program that hires trucks to deliver each point's `truckloads` at least cost.

    By destination, `most` is how many trucks may be hired, and `named` how many of those have
    variables of their own. The rest are one pool.
    """

    def __init__(
        self,
        shipment: Shipment,
        truckloads: Mapping[str, float],
        most: Mapping[str, int],
        named: Mapping[str, int],
    ) -> None:
        self.program, self._shipment, self._truckloads = IntegerProgram(), shipment, truckloads
        self._rates = useful_rates(shipment)
        self.groups: list[TruckGroup] = []
        for destination, count in most.items():
            singles = min(count, named.get(destination, 0))
            own = [self._group(destination, 1, is_pool=False) for _ in range(singles)]
            for first, second in pairwise(own):
                self.program.add_row({first.trucks: 1, second.trucks: -1}, lower=0)
                fuller = dict.fromkeys(first.loads.values(), 1)
                self.program.add_row(fuller | dict.fromkeys(second.loads.values(), -1), lower=0)
            if count > singles:
                own.append(pool := self._group(destination, count - singles, is_pool=True))
                if len(own) > 1:
                    last = own[-2]
                    self.program.add_row({last.trucks: count - singles, pool.trucks: -1}, lower=0)
            self.groups += own
        self._add_demands()

    def _group(self, destination: str, most: int, *, is_pool: bool) -> TruckGroup:
        """Adds the variables and constraints of a group of up to `most` trucks."""
        program = self.program
        rates = {p: cost for p, cost in self._rates[destination].items() if p in self._truckloads}
        (trucks,) = program.add_variables(
            [self._shipment.price(destination, [])], most, is_whole=True
        )
        costs = [cost * (point != destination) for point, cost in rates.items()]
        stops = dict(zip(rates, program.add_variables(costs, most, is_whole=True), strict=True))
        loads = dict(zip(rates, program.add_variables([0] * len(rates)), strict=True))
        program.add_row(dict.fromkeys(loads.values(), 1) | {trucks: -1}, upper=0)
        for point in rates:
            whole, part = divmod(self._truckloads[point], 1)
            program.add_row({stops[point]: 1, trucks: -1}, upper=0)
            program.add_row({loads[point]: 1, stops[point]: -1}, upper=0)
            # The last stop brings only the rest of the order.
            program.add_row({loads[point]: 1, stops[point]: -part}, upper=whole * (1 - part))
        return TruckGroup(destination, is_pool, trucks, stops, loads)

    def _add_demands(self) -> None:
        """Each point gets its load, with at least as many stops and trucks as that needs."""
        for point, load in self._truckloads.items():
            serving = [group for group in self.groups if point in group.loads]
            self.program.add_row({group.loads[point]: 1 for group in serving}, load, load)
            self.program.add_row(
                {group.stops[point]: 1 for group in serving}, lower=_trucks_for(load)
            )
        fewest = _trucks_for(sum(self._truckloads.values()))
        self.program.add_row({group.trucks: 1 for group in self.groups}, lower=fewest)


def _trucks_for(truckloads: float) -> int:
    return max(1, math.ceil(truckloads - 1e-9))
