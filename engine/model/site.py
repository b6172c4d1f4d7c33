"""A site: its position, its demand and its time window."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from engine.base.errors import InputError
from engine.base.translation import N_, _
from engine.model.cassettes import check_slots

SiteKind = Literal["atm", "hospital", "branch", "depot"]
KINDS: tuple[SiteKind, ...] = ("atm", "hospital", "branch", "depot")
KIND_LABELS: dict[SiteKind, str] = {
    "atm": N_("ATM"),
    "hospital": N_("Hospital"),
    "branch": N_("Branch"),
    "depot": N_("Depot"),
}

MAIN = ""  # the load dimension of the plain `demand`, `pickup` and `capacity`
SITE_TEXTS = ("address", "district", "note")  # the fields that only a crew's sheet needs


@dataclass(frozen=True)
class Site:
    """A depot, or a place that may need a visit.

    Times of day are minutes from midnight. Amounts are in any unit that the capacities share.

    Attributes:
        id: A text that is unique in the problem.
        x: The longitude in degrees on a map, or km on a plane.
        y: The latitude in degrees on a map, or km on a plane.
        kind: "atm", "hospital", "branch" or "depot". See `is_stop` for which need a visit.
        name: The name that a planner sees. With "", the kind and id are shown.
        demand: The amount to deliver in the main load dimension, which is cash.
        pickup: The amount to collect in the main load dimension.
        other_demands: The amounts to deliver in further load dimensions, by their names.
        other_pickups: The amounts to collect in further load dimensions, by their names.
        service_min: The minutes of work at a visit. At a depot, the minutes to load a vehicle.
        open_min: The earliest time at which service may start.
        close_min: The latest time at which service may start. Infinite if it never closes.
        release_min: The time before which this stop's goods cannot be loaded.
        priority: When the fleet is short, one stop of a higher priority outweighs any number of
            a lower one.
        node: Its junction in a road table, or its row in a matrix file. "" if none is named.
        requires: The keys and clearances that a vehicle needs, all of them, to visit it.
        slots: The cassettes that an ATM holds, from 1 to 10. None takes `Security.slots`.
        stock: The most cash that a depot or branch gives out, over all vehicles. See `supply_in`
            for what None means.
        is_daily: Whether the window and the release time come round every day, so that each
            vehicle meets the turn that falls in its shift. Otherwise they are absolute.
        is_urgent: Whether the planner has marked it as urgent. That shows in its `label`, and is no
            rule: `priority` decides which stops are served.
        address: Its street address, for the crew.
        district: The district that it lies in, for the crew.
        note: Anything else that the crew should know, such as which door to use.

    Raises:
        InputError: If `id` is not a text, `kind` is unknown, the position is not finite, an amount
            or a time is negative or not finite (`close_min` may be infinite), it closes before it
            opens, `requires` is a single text, or `slots` is out of range.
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
    stock: float | None = None
    is_daily: bool = False
    is_urgent: bool = False
    address: str = ""
    district: str = ""
    note: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.id, str):
            raise InputError(f"The id of site {self.id} must be a text.")
        if self.kind not in KINDS:
            raise InputError(f'Site {self.id} is of the unknown kind "{self.kind}".')
        if not (math.isfinite(self.x) and math.isfinite(self.y)):
            raise InputError(f"Site {self.id} has no finite position.")
        times = (self.service_min, self.open_min, self.release_min)
        for value in (*self._amounts(), self.stock or 0, *times):
            if not 0 <= value < math.inf:
                raise InputError(f"Site {self.id} has a negative or non-finite amount or time.")
        if not self.open_min <= self.close_min:
            raise InputError(f"Site {self.id} closes before it opens.")
        if isinstance(self.requires, str):
            raise InputError(f"What site {self.id} requires must be a tuple of names.")
        if self.slots is not None:
            check_slots(self.slots)

    @property
    def label(self) -> str:
        """The name that a planner sees: its `name`, or else its kind and id, as `ATM 12`."""
        name = self.name or f"{_(KIND_LABELS[self.kind])} {self.id}"
        return _("Urgent: {name}", name=name) if self.is_urgent else name

    @property
    def is_stop(self) -> bool:
        """Whether it needs a visit: an ATM or hospital always, a branch only if it has a load."""
        return any(self._amounts()) if self.kind == "branch" else self.kind != "depot"

    @property
    def order_size(self) -> float:
        """The amount that split visits share out: its demand or, with none, its first other load.

        A pickup comes before further dimensions, which go by name. It is 0 for a site with no load.
        """
        if self.demand or self.pickup:
            return self.demand or self.pickup
        others = (*sorted(self.other_demands.items()), *sorted(self.other_pickups.items()))
        return next((load for _name, load in others if load), 0.0)

    def share_of(self, quantity: float | None) -> float:
        """The share of all its loads that a visit with this `Visit.quantity` handles."""
        if quantity is None or not self.order_size or not (quantity or self.demand):
            return 1.0
        return quantity / self.order_size

    def supply_in(self, dimension: str) -> float:
        """The most that vehicles can load here in this dimension, over the day.

        Cash is limited by the `stock`. Without one, a branch has none of what it orders itself, and
        any other supply is unlimited.
        """
        if dimension == MAIN and self.stock is not None:
            return self.stock
        return 0.0 if self.kind == "branch" and self.demand_in(dimension) else math.inf

    def demand_in(self, dimension: str) -> float:
        """The amount to deliver in this load dimension, or 0. The main dimension is named ""."""
        return self.demand if dimension == MAIN else self.other_demands.get(dimension, 0.0)

    def pickup_in(self, dimension: str) -> float:
        """The amount to collect in this load dimension, or 0. The main dimension is named ""."""
        return self.pickup if dimension == MAIN else self.other_pickups.get(dimension, 0.0)

    def _amounts(self) -> tuple[float, ...]:
        if not (self.other_demands or self.other_pickups):
            return self.demand, self.pickup
        return self.demand, self.pickup, *self.other_demands.values(), *self.other_pickups.values()
