"""The variables d of Koca's models: whole units on each truck. Items of one size count as one."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from engine.base.array_types import Floats
from engine.carrier.loading import Truck
from engine.carrier.shipment import Shipment
from engine.carrier.tables import Load
from engine.solvers.integer_program import IntegerProgram

_FINEST_SCALE = 10**6

Slot = tuple[str, Collection[str]]  # a truck's destination, and the points that it may carry for
Mix = Counter[Fraction]  # a truck's units, by size


def mix_of(shipment: Shipment, truck: Truck) -> Mix:
    """A truck's units, counted by size."""
    return sum((Counter({shipment.sizes[x.item]: x.units}) for x in truck.loads), Counter())


class UnitVariables:
    """Adds to a program the units on each truck, by point and size, so that every order is met.

    There is one truck for each slot. `scale` makes the sizes whole where it can, to keep clear of
    the solver's tolerance.
    """

    def __init__(self, program: IntegerProgram, shipment: Shipment, slots: Sequence[Slot]) -> None:
        self._program, self._shipment, self._slots = program, shipment, slots
        wanted: Counter[tuple[str, Fraction]] = Counter()
        for point, order in shipment.orders.items():
            for item, units in order.items():
                wanted[point, shipment.sizes[item]] += units
        self.scale = min(_FINEST_SCALE, math.lcm(*(size.denominator for _, size in wanted)))
        self._numbers: list[dict[tuple[str, Fraction], int]] = []
        for _, points in slots:
            own = [key for key in wanted if key[0] in points]
            most = [min(wanted[key], 10**9) for key in own]
            numbers = program.add_variables([0] * len(own), most, is_whole=True)
            self._numbers.append(dict(zip(own, numbers.tolist(), strict=True)))
        for key, units in wanted.items():
            program.add_row({own[key]: 1 for own in self._numbers if key in own}, units, units)

    def volume(self, truck: int, point: str | None = None) -> dict[int, float]:
        """The terms of a truck's load, for one point or all, in `scale` parts of a truck."""
        own = self._numbers[truck].items()
        return {n: float(size * self.scale) for (at, size), n in own if point in (None, at)}

    def bar(self, truck: int, mix: Mix) -> None:
        """Forbids a mix on a truck: it must have fewer units in at least one of the mix's sizes."""
        choices = self._program.add_variables([0] * len(mix), 1, is_whole=True)
        self._program.add_row(dict.fromkeys(choices, 1), lower=1)
        for (size, count), is_fewer in zip(mix.items(), choices, strict=True):
            own = {n: 1 for (_, its_size), n in self._numbers[truck].items() if its_size == size}
            most = max(count, 1 // size)
            self._program.add_row(own | {is_fewer: most - count + 1}, upper=most)

    def values_in(self, trucks: Sequence[Truck | None]) -> dict[int, float]:
        """The variables' values for a warm start, given a truck or None for each slot."""
        values = {number: 0.0 for own in self._numbers for number in own.values()}
        for own, truck in zip(self._numbers, trucks, strict=True):
            for load in truck.loads if truck else ():
                values[own[load.point, self._shipment.sizes[load.item]]] += load.units
        return values

    def trucks(self, values: Floats) -> list[Truck]:
        """The trucks that carry anything in a solution, with sizes turned back into items."""
        left = {point: dict(order) for point, order in self._shipment.orders.items()}
        alike = defaultdict(list)
        for point, order in left.items():
            for item in order:
                alike[point, self._shipment.sizes[item]].append(item)

        def item_loads(point: str, size: Fraction, count: int) -> Iterator[Load]:
            for item in alike[point, size]:
                if units := min(count, left[point][item]):
                    left[point][item] -= units
                    count -= units
                    yield Load(point, item, units)

        trucks = (
            Truck(
                destination,
                tuple(x for key, n in own.items() for x in item_loads(*key, round(values[n]))),
            )
            for (destination, _), own in zip(self._slots, self._numbers, strict=True)
        )
        return [truck for truck in trucks if truck.loads]
