"""The Direct Approach: model (IP) of Koca (2010), section 2.2.1."""

from collections import defaultdict
from collections.abc import Sequence

from engine.carrier.hiring import HiringModel, TruckGroup
from engine.carrier.incumbent import LoadingIncumbent
from engine.carrier.loading import Truck
from engine.carrier.packing import truck_bounds, useful_rates
from engine.carrier.shipment import Shipment
from engine.carrier.units import Mix, Units, mix_of
from engine.solvers.integer_program import Deadline

MOST_VARIABLES = 200_000


def variable_count(shipment: Shipment) -> int:
    rates, bounds = useful_rates(shipment), truck_bounds(shipment)
    return sum(bounds[d] * len(shipment.orders[p]) for d, points in rates.items() for p in points)


def solve_directly(best: LoadingIncumbent, deadline: Deadline) -> None:
    """Solves again for as long as its answer has a truck that is overfull by a hair."""
    barred: list[Mix] = []
    while True:
        trucks = _solve(best, deadline, barred)
        overfull = (mix_of(best.shipment, t) for t in trucks if t.fill(best.shipment) > 1)
        if best.is_settled or not (new := [mix for mix in overfull if mix not in barred]):
            return
        barred += new


def _solve(best: LoadingIncumbent, deadline: Deadline, barred: Sequence[Mix]) -> list[Truck]:
    shipment, bounds = best.shipment, truck_bounds(best.shipment)
    truckloads = {p: float(load) * shipment.shrinkage for p, load in shipment.truckloads.items()}
    model = HiringModel(shipment, truckloads, bounds, named=bounds)
    program, groups = model.program, model.groups
    units = Units(program, shipment, [(group.destination, group.loads) for group in groups])
    room = units.scale / shipment.shrinkage
    for number, group in enumerate(groups):
        program.add_row(units.volume(number) | {group.trucks: -room}, upper=0)
        for point, load in group.loads.items():
            program.add_row(units.volume(number, point) | {load: -room}, 0, 0)
        for mix in barred:
            units.bar(number, mix)
    if start := _in_slots(shipment, groups, best.trucks):
        values = units.values_in(start)
        for group, truck in zip(groups, start, strict=True):
            values[group.trucks] = bool(truck)
            values |= {n: bool(truck and point in truck.points) for point, n in group.stops.items()}
        program.start_from(values)
    outcome = program.solve(
        deadline,
        on_solution=lambda values: best.offer(units.trucks(values)),
        on_bound=best.raise_bound,
    )
    best.raise_bound(outcome.bound)
    return [] if outcome.values is None else units.trucks(outcome.values)


def _in_slots(
    shipment: Shipment, groups: Sequence[TruckGroup], trucks: Sequence[Truck]
) -> list[Truck | None]:
    """Empty if the model has no place for one of them."""
    waiting = defaultdict(list)
    for truck in sorted(trucks, key=lambda truck: truck.fill(shipment)):
        waiting[truck.destination].append(truck)
    slots = [waiting[g.destination].pop() if waiting[g.destination] else None for g in groups]
    fits = all(set(t.points) <= g.stops.keys() for g, t in zip(groups, slots, strict=True) if t)
    return slots if trucks and fits and not any(waiting.values()) else []
