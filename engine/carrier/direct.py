"""The Direct Approach: model (IP) of Koca (2010), section 2.2.1."""

from collections import defaultdict
from collections.abc import Sequence

from engine.carrier.hiring import HiringModel, TruckGroup
from engine.carrier.incumbent import LoadingIncumbent
from engine.carrier.loading import Truck
from engine.carrier.packing import truck_bounds, useful_rates
from engine.carrier.shipment import Shipment
from engine.carrier.units import Mix, UnitVariables, mix_of
from engine.solvers.integer_program import Deadline

MOST_VARIABLES = 200_000


def variable_count(shipment: Shipment) -> int:
    """An estimate of the direct model's size: a variable for each truck, point and item."""
    rates, bounds = useful_rates(shipment), truck_bounds(shipment)
    return sum(bounds[d] * len(shipment.orders[p]) for d, points in rates.items() for p in points)


def solve_directly(incumbent: LoadingIncumbent, deadline: Deadline) -> None:
    """Solves model (IP), and gives its loadings and bounds to the incumbent.

    The solver may overfill a truck within its tolerance. That mix of sizes is then barred, and the
    model is solved again.
    """
    barred: list[Mix] = []
    while True:
        trucks = _solve(incumbent, deadline, barred)
        overfull = (mix_of(incumbent.shipment, t) for t in trucks if t.fill(incumbent.shipment) > 1)
        if incumbent.is_proved or not (new := [mix for mix in overfull if mix not in barred]):
            return
        barred += new


def _solve(incumbent: LoadingIncumbent, deadline: Deadline, barred: Sequence[Mix]) -> list[Truck]:
    """Solves the model once, from the incumbent. Returns its trucks, which may be overfull."""
    shipment, bounds = incumbent.shipment, truck_bounds(incumbent.shipment)
    truckloads = {p: float(load) * shipment.shrinkage for p, load in shipment.truckloads.items()}
    model = HiringModel(shipment, truckloads, bounds, named=bounds)
    program, groups = model.program, model.groups
    units = UnitVariables(program, shipment, [(group.destination, group.loads) for group in groups])
    room = units.scale / shipment.shrinkage
    for number, group in enumerate(groups):
        program.add_row(units.volume(number) | {group.trucks: -room}, upper=0)
        for point, load in group.loads.items():
            program.add_row(units.volume(number, point) | {load: -room}, 0, 0)
        for mix in barred:
            units.bar(number, mix)
    if start := _in_slots(shipment, groups, incumbent.trucks):
        values = units.values_in(start)
        for group, truck in zip(groups, start, strict=True):
            values[group.trucks] = bool(truck)
            values |= {n: bool(truck and point in truck.points) for point, n in group.stops.items()}
        program.start_from(values)
    outcome = program.solve(
        deadline,
        on_solution=lambda values: incumbent.offer(units.trucks(values)),
        on_bound=incumbent.raise_bound,
    )
    incumbent.raise_bound(outcome.bound)
    return [] if outcome.values is None else units.trucks(outcome.values)


def _in_slots(
    shipment: Shipment, groups: Sequence[TruckGroup], trucks: Sequence[Truck]
) -> list[Truck | None]:
    """Matches trucks to the model's groups, as a warm start. Empty if one has no place there."""
    waiting = defaultdict(list)
    for truck in sorted(trucks, key=lambda truck: truck.fill(shipment)):
        waiting[truck.destination].append(truck)
    slots = [waiting[g.destination].pop() if waiting[g.destination] else None for g in groups]
    fits = all(set(t.points) <= g.stops.keys() for g, t in zip(groups, slots, strict=True) if t)
    return slots if trucks and fits and not any(waiting.values()) else []
