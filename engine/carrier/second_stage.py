"""The second stage of Koca (2010), sections 2.2.2.2 and 2.2.2.3.

It divides the booked trucks into clusters, and loads whole items onto each cluster's trucks.
"""

from collections.abc import Iterator, Sequence
from typing import Literal

from engine.carrier.first_stage import Booking
from engine.carrier.loading import Truck
from engine.carrier.shipment import Shipment
from engine.carrier.units import UnitVariables
from engine.solvers.integer_program import Deadline, IntegerProgram

SecondStage = Literal["ssm-1", "ssm-2"]


def clusters_of(bookings: Sequence[Booking]) -> Iterator[list[Booking]]:
    """The connected parts of the graph of trucks and the points where they stop."""
    left = [booking for booking in bookings if booking.rooms]
    while left:
        points = set(left[0].rooms)
        while more := {p for b in left if points & b.rooms.keys() for p in b.rooms} - points:
            points |= more
        yield [booking for booking in left if points & booking.rooms.keys()]
        left = [booking for booking in left if not points & booking.rooms.keys()]


def points_of(cluster: Sequence[Booking]) -> list[str]:
    """The points at which a cluster's trucks stop."""
    return list(dict.fromkeys(point for booking in cluster for point in booking.rooms))


def load_cluster(
    shipment: Shipment, cluster: Sequence[Booking], model: SecondStage, deadline: Deadline
) -> list[Truck]:
    """Loads whole items onto a cluster's trucks, with the least excess over their capacity.

    Some may be overfull. (SSM-1) also keeps as near as it can to the room that the first stage gave
    each point. The result is empty if no solution is found in time.
    """
    program = IntegerProgram()
    units = UnitVariables(program, shipment.only(points_of(cluster), {}), cluster)
    for number, booking in enumerate(cluster):
        (excess,) = program.add_variables([1])
        program.add_row(units.volume(number) | {excess: -1}, upper=units.scale)
        for point, room in booking.rooms.items() if model == "ssm-1" else ():
            more, less = program.add_variables([1, 1])
            booked = room * units.scale
            program.add_row(units.volume(number, point) | {more: -1, less: 1}, booked, booked)
    values = program.solve(deadline).values
    return [] if values is None else units.trucks(values)
