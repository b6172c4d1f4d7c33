"""A place on the map, and what it asks for."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from engine.base.errors import InputError
from engine.model.cassettes import check_slots

SiteKind = Literal["atm", "hospital", "branch", "depot"]
KINDS: tuple[SiteKind, ...] = ("atm", "hospital", "branch", "depot")
KIND_LABELS: dict[SiteKind, str] = {
    "atm": "ATM",
    "hospital": "Hospital",
    "branch": "Branch",
    "depot": "Depot",
}

MAIN = ""  # the load dimension of the plain `demand`, `pickup` and `capacity`


@dataclass(frozen=True)
class Site:
    """On a map, `x` is the longitude and `y` the latitude. Times are minutes from midnight.

    The window limits the start of service. A depot's `service_min` is the time to load a van.
    A stop's goods cannot be loaded before `release_min`. When the fleet is short, one stop of a
    higher `priority` outweighs any number of a lower one. `node` is its junction in a road table.
    Only a van that has all that it `requires` may call. `slots` is an ATM's room for cassettes.
    """

    id: str
    x: float
    y: float
    _: KW_ONLY
    kind: SiteKind = "atm"
    name: str = ""
    demand: float = 0.0
    pickup: float = 0.0
    other_demands: Mapping[str, float] = field(default_factory=dict, hash=False)
    other_pickups: Mapping[str, float] = field(default_factory=dict, hash=False)
    service_min: float = 0.0
    open_min: float = 0.0
    close_min: float = math.inf
    release_min: float = 0.0
    priority: int = 0
    node: str = ""
    requires: tuple[str, ...] = ()
    slots: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.id, str):
            raise InputError(f"The id of site {self.id} must be a text.")
        if self.kind not in KINDS:
            raise InputError(f'Site {self.id} is of the unknown kind "{self.kind}".')
        if not (math.isfinite(self.x) and math.isfinite(self.y)):
            raise InputError(f"Site {self.id} has no finite position.")
        times = (self.service_min, self.open_min, self.release_min)
        if not all(0 <= value < math.inf for value in (*self._amounts(), *times)):
            raise InputError(f"Site {self.id} has a negative or non-finite amount or time.")
        if not self.open_min <= self.close_min:
            raise InputError(f"Site {self.id} closes before it opens.")
        if isinstance(self.requires, str):
            raise InputError(f"What site {self.id} requires must be a tuple of names.")
        if self.slots is not None:
            check_slots(self.slots)

    @property
    def label(self) -> str:
        return self.name or f"{KIND_LABELS[self.kind]} {self.id}"

    @property
    def is_stop(self) -> bool:
        """An ATM is visited even with nothing to deliver; a branch only when it asks."""
        return any(self._amounts()) if self.kind == "branch" else self.kind != "depot"

    def demand_in(self, dimension: str) -> float:
        return self.demand if dimension == MAIN else self.other_demands.get(dimension, 0.0)

    def pickup_in(self, dimension: str) -> float:
        return self.pickup if dimension == MAIN else self.other_pickups.get(dimension, 0.0)

    def _amounts(self) -> tuple[float, ...]:
        others = (*self.other_demands.values(), *self.other_pickups.values())
        return (self.demand, self.pickup, *others)
