"""Loaded trucks, and the feasibility check that every loading goes through, in exact fractions."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from engine.carrier.shipment import Shipment
from engine.carrier.tables import Load
from engine.model.evaluator.optimality import proving_bound


@dataclass(frozen=True)
class Truck:
    """A hired truck: its final destination, and what it carries for each point."""

    destination: str
    loads: tuple[Load, ...]

    @property
    def points(self) -> list[str]:
        """The points at which it unloads."""
        return list(dict.fromkeys(load.point for load in self.loads))

    def fill(self, shipment: Shipment, point: str | None = None) -> Fraction:
        """The share of the truck that is filled, for one point or for all."""
        loads = (load for load in self.loads if point in (None, load.point))
        return sum((shipment.sizes[load.item] * load.units for load in loads), Fraction())

    def cost(self, shipment: Shipment) -> float:
        return shipment.price(self.destination, self.points)


@dataclass(frozen=True)
class Loading:
    """The loaded trucks that an approach found. No loading costs less than `lower_bound`."""

    trucks: tuple[Truck, ...]
    lower_bound: float
    seconds: float
    notes: tuple[str, ...] = ()

    def is_optimal(self, shipment: Shipment) -> bool:
        return self.lower_bound >= proving_bound(cost_of(shipment, self.trucks))


def cost_of(shipment: Shipment, trucks: Iterable[Truck]) -> float:
    return sum(truck.cost(shipment) for truck in trucks)


def faults_of(shipment: Shipment, trucks: Iterable[Truck]) -> Iterator[str]:
    """Yields a message for each rule that the trucks break: capacity, stops, orders and limits."""
    owed = Counter({(p, i): n for p, order in shipment.orders.items() for i, n in order.items()})
    hired: Counter[str] = Counter()
    for truck in trucks:
        hired[truck.destination] += 1
        for load in truck.loads:
            owed[load.point, load.item] -= load.units
        if truck.fill(shipment) > 1:
            yield f"A truck to {truck.destination} is overfull."
        for point in set(truck.points) - shipment.rates[truck.destination].keys():
            yield f"A truck to {truck.destination} may not stop at {point}."
    for (point, item), units in owed.items():
        if units:
            yield f"{point} gets {abs(units)} too {'few' if units > 0 else 'many'} of {item}."
    for destination, count in hired.items():
        if count > shipment.most_trucks.get(destination, count):
            yield f"Too many trucks go to {destination}."
