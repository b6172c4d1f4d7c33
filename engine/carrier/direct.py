"""The Direct Approach: model (IP) of Koca (2010), section 2.2.1."""

from collections import defaultdict
from collections.abc import Sequence

from engine.carrier.best_so_far import BestSoFar
from engine.carrier.hiring import Group, HiringModel
from engine.carrier.loading import Truck
from engine.carrier.packing import truck_bounds, useful_rates
from engine.carrier.shipment import Shipment
from engine.carrier.units import Units
from engine.integer_program import Clock

MOST_VARIABLES = 200_000


def variable_count(shipment: Shipment) -> int:
    rates, bounds = useful_rates(shipment), truck_bounds(shipment)
    return sum(bounds[d] * len(shipment.orders[p]) for d, points in rates.items() for p in points)


def solve_directly(best: BestSoFar, clock: Clock) -> None:
    shipment, bounds = best.shipment, truck_bounds(best.shipment)
    truckloads = {point: float(load) for point, load in shipment.truckloads.items()}
    model = HiringModel(shipment, truckloads, bounds, named=bounds)
    program, groups = model.program, model.groups
    units = Units(program, shipment, [(group.destination, group.loads) for group in groups])
    for number, group in enumerate(groups):
        program.add_row(units.volume(number) | {group.trucks: -units.scale}, upper=0)
        for point, load in group.loads.items():
            program.add_row(units.volume(number, point) | {load: -units.scale}, 0, 0)
    if start := _in_slots(shipment, groups, best.trucks):
        values = units.values_in(start)
        for group, truck in zip(groups, start, strict=True):
            values[group.trucks] = bool(truck)
            values |= {n: bool(truck and point in truck.points) for point, n in group.stops.items()}
        program.start_from(values)
    outcome = program.solve(
        clock,
        on_solution=lambda values: best.offer(units.trucks(values)),
        on_bound=best.raise_bound,
    )
    best.raise_bound(outcome.bound)


def _in_slots(
    shipment: Shipment, groups: Sequence[Group], trucks: Sequence[Truck]
) -> list[Truck | None]:
    """Empty if the model has no place for one of them."""
    waiting = defaultdict(list)
    for truck in sorted(trucks, key=lambda truck: truck.fill(shipment)):
        waiting[truck.destination].append(truck)
    slots = [waiting[g.destination].pop() if waiting[g.destination] else None for g in groups]
    fits = all(set(t.points) <= g.stops.keys() for g, t in zip(groups, slots, strict=True) if t)
    return slots if trucks and fits and not any(waiting.values()) else []
