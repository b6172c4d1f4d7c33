"""A plan holds decisions only. Its times, loads and costs come from the evaluator."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Visit:
    """A call at the site with this id.

    `quantity` is the part of the demand left there; without it, all. Pickups and other load
    dimensions go in the same proportion. `reload` is needed only at a branch that is also a stop.
    """

    id: str
    quantity: float | None = None
    reload: bool = False


@dataclass(frozen=True)
class Route:
    """One vehicle's day, from its start depot to its end depot, reloads included."""

    vehicle: str
    vehicle_type: str
    visits: tuple[Visit, ...]


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...] = ()
