"""A plan, which holds decisions only. Its times, loads and costs come from the evaluator."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Visit:
    """One visit of a route: to serve a stop, to reload, or to start or end the day.

    Attributes:
        id: The id of the site.
        quantity: The part of the stop's `demand` that is left there, in the same unit. None for
            all of it. Pickups and other load dimensions go in the same proportion. At a stop with
            no demand it is the part of `Site.order_size`, and 0 also stands for all of it.
        reload: Whether the vehicle loads here instead of serving the site. It is needed only at a
            branch that is also a stop.
    """

    id: str
    quantity: float | None = None
    reload: bool = False


@dataclass(frozen=True)
class Route:
    """One vehicle's day.

    Attributes:
        vehicle: The name of the vehicle, which is unique in the plan.
        vehicle_type: The name of its type in the fleet.
        visits: The visits in order, from its start depot to its end depot, reloads included.
            A vehicle that does not return lists its start depot again, but does not drive there.
    """

    vehicle: str
    vehicle_type: str
    visits: tuple[Visit, ...]


@dataclass(frozen=True)
class Plan:
    """A solution: who visits what, in what order, leaving how much. `evaluate` gives its figures.

    Attributes:
        routes: One route for each vehicle that is used. A stop that is on none is unserved.
    """

    routes: tuple[Route, ...] = ()
