"""The sites, fleet, travel and rules of one day, and what follows from them."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Self

from engine.base import limits
from engine.base.errors import InputError, Place
from engine.base.wording import number
from engine.model.cassettes import CASSETTES, Bundle, fewest_slots, pack
from engine.model.daily_times import curfew_for, has_several_turns, with_absolute_times
from engine.model.rules import Rules
from engine.model.site import MAIN, Site
from engine.model.travel import GreatCircle, Planar, Travel
from engine.model.vehicle import VehicleType


@dataclass(frozen=True)
class ProblemData:
    """The base of `Problem`: the part that its locks and past arrivals are checked against.

    `Problem` documents the fields and the errors.
    """

    sites: tuple[Site, ...]
    fleet: tuple[VehicleType, ...]
    travel: Travel
    _: KW_ONLY
    rules: Rules = Rules()  # noqa: RUF009

    def __post_init__(self) -> None:
        if self.rules.security.denominations:
            object.__setattr__(self, "sites", tuple(map(self._with_cassettes, self.sites)))
        _refuse_repeats("site id", (site.id for site in self.sites))
        _refuse_repeats("vehicle type", (vehicle.name for vehicle in self.fleet))
        if not self.depots:
            raise InputError("There is no depot.")
        if not self.fleet:
            raise InputError("The fleet has no vehicle type.")
        refuse_too_many_stops(len(self.stops))
        for site in self.sites:
            if self.travel.is_geographic and abs(site.y) > 90:
                raise InputError(
                    f"Site {site.id} has the latitude {site.y:g}. Are x and y swapped?"
                )
        depot_ids = {None, *(depot.id for depot in self.depots)}
        for vehicle in self.fleet:
            if unknown := {vehicle.depot, vehicle.end_depot} - depot_ids:
                depot_id = next(iter(unknown))
                raise InputError(
                    f'In the fleet, "{vehicle.name}" uses the depot "{depot_id}", which is not one.'
                )

    @cached_property
    def depots(self) -> tuple[Site, ...]:
        """The sites of the kind "depot", in the order of `sites`."""
        return tuple(site for site in self.sites if site.kind == "depot")

    @cached_property
    def stops(self) -> tuple[Site, ...]:
        """The sites that need a visit, in the order of `sites`."""
        return tuple(site for site in self.sites if site.is_stop)

    @cached_property
    def reload_sites(self) -> tuple[Site, ...]:
        """The sites at which a vehicle may load again. Empty unless the rules allow reloading."""
        kinds = ("depot", "branch") if self.rules.reload_at_branches else ("depot",)
        return tuple(site for site in self.sites if self.rules.reload and site.kind in kinds)

    @cached_property
    def loading_sites(self) -> tuple[Site, ...]:
        """The reload sites that are of use: all but the branches that can supply no other stop."""

        def supplies(branch: Site, stop: Site) -> bool:
            wanted = [name for name in self.dimensions if stop.demand_in(name)]
            return bool(wanted) and stop is not branch and all(map(branch.supply_in, wanted))

        return tuple(
            site
            for site in self.reload_sites
            if site.kind == "depot" or any(supplies(site, stop) for stop in self.stops)
        )

    @cached_property
    def limited_sources(self) -> tuple[Site, ...]:
        """The depots and loading sites that could not load all that the stops ask for."""
        totals = {name: sum(s.demand_in(name) for s in self.stops) for name in self.dimensions}
        return tuple(
            site
            for site in dict.fromkeys((*self.depots, *self.loading_sites))
            if any(site.supply_in(name) < total for name, total in totals.items())
            or (site.kind == "branch" and any(map(site.demand_in, totals)))
        )

    @cached_property
    def may_gain_by_empty_trips(self) -> bool:
        """Whether a trip with no stop, such as driving out empty to a branch, could be of use.

        It takes several places to load, and a reason: an exposure limit, a stock, a release time,
        or shortcuts. With one place, a crew may still wait for a release before a quicker reload,
        or take a fixed break there.
        """
        has_releases = any(stop.release_min for stop in self.stops)
        if len(self.loading_sites) < 2:
            is_quicker = any(self.reload_min_at(s) < s.service_min for s in self.loading_sites)
            has_break = any(van.break_min and van.has_fixed_break for van in self.fleet)
            return has_releases and bool(self.reload_sites) and (is_quicker or has_break)
        has_limits = self.rules.security.risk_limit < math.inf or bool(self.limited_sources)
        return has_limits or has_releases or self.may_have_shortcuts

    @property
    def may_have_shortcuts(self) -> bool:
        """Whether the way by another site may be shorter than the direct one, as on roads."""
        return not isinstance(self.travel, GreatCircle | Planar)

    @property
    def has_open_routes(self) -> bool:
        """Whether some vehicle type ends its day at its last stop."""
        return not all(vehicle.returns for vehicle in self.fleet)

    @cached_property
    def has_several_turns(self) -> bool:
        """Whether the fleet meets more than one turn of some daily window, release or curfew."""
        curfews = {curfew_for(self.rules.security, vehicle) for vehicle in self._working_fleet}
        return len(curfews) > 1 or any(
            has_several_turns(site, self._working_fleet) for site in self.sites
        )

    def in_absolute_time(self) -> Self:
        """This problem with no time that comes round every day.

        It is the same problem unless it `has_several_turns`. Then it is a relaxation: each window
        spans all its turns, and the earliest release and the latest curfew hold for all.
        """
        security, fleet = self.rules.security, self._working_fleet
        if not (security.is_curfew_daily or any(site.is_daily for site in self.sites)):
            return self
        curfew_min = max(curfew_for(security, vehicle) for vehicle in fleet)
        security = replace(security, curfew_min=curfew_min, is_curfew_daily=False)
        sites = tuple(with_absolute_times(site, fleet) for site in self.sites)
        return replace(self, sites=sites, rules=replace(self.rules, security=security))

    @cached_property
    def dimensions(self) -> tuple[str, ...]:
        """The names of the load dimensions: the main one, "", then those that some stop uses."""
        names = {name for stop in self.stops for name in (*stop.other_demands, *stop.other_pickups)}
        return (MAIN, *sorted(names))

    @cached_property
    def pickup_dimensions(self) -> tuple[str, ...]:
        """The names of the load dimensions in which something is collected."""
        return tuple(n for n in self.dimensions if any(stop.pickup_in(n) for stop in self.stops))

    def site(self, site_id: str) -> Site:
        """The site with this id. Raises `InputError` if there is none."""
        if site_id not in self._sites_by_id:
            raise InputError(f'There is no site with the id "{site_id}".')
        return self._sites_by_id[site_id]

    def vehicle_type(self, name: str) -> VehicleType:
        """The vehicle type with this name. Raises `InputError` if there is none."""
        for vehicle in self.fleet:
            if vehicle.name == name:
                return vehicle
        known = ", ".join(f'"{vehicle.name}"' for vehicle in self.fleet)
        raise InputError(f'There is no vehicle type "{name}". The fleet has {known}.')

    def depot_pairs(self, vehicle: VehicleType) -> list[tuple[Site, Site]]:
        """Each pair of start and end depot that a vehicle of this type may have."""
        starts = self.depots if vehicle.depot is None else (self.site(vehicle.depot),)
        end = None if vehicle.end_depot is None else self.site(vehicle.end_depot)
        return [(start, end or start) for start in starts]

    def holds(self, vehicle: VehicleType, stop: Site, quantity: float) -> bool:
        """Whether an empty vehicle can take `quantity` of the stop's `order_size`."""
        most = self._fitting_share(vehicle.limit_in, stop) * stop.order_size
        return quantity <= most * (1 + 1e-13)

    def most_units(self, vehicle: VehicleType, stop: Site) -> float:
        """The whole units of the stop's `order_size` that an empty vehicle can take."""
        share = min(1.0, self._fitting_share(vehicle.limit_in, stop))
        return float(math.floor(share * stop.order_size * (1 + 1e-13)))

    def is_oversize(self, stop: Site) -> bool:
        """Whether the stop's loads are above the capacity of every vehicle that has its keys.

        An insured limit counts as a capacity only where splitting is allowed. An ATM with
        cassettes cannot be split, and is never oversize.
        """
        fleet = [vehicle for vehicle in self.fleet if vehicle.count != 0]
        vehicles = [vehicle for vehicle in fleet if not vehicle.lacks_for(stop)] or fleet
        limits = (each.limit_in if self.rules.split else each.capacity_in for each in vehicles)
        shares = (self._fitting_share(limit, stop) for limit in limits)
        return self._is_divisible(stop) and all(share * (1 + 1e-13) < 1 for share in shares)

    def may_split(self, stop: Site) -> bool:
        """Whether several visits may share the stop's loads: by the rules, or as oversize."""
        return self._is_divisible(stop) if self.rules.split else self.is_oversize(stop)

    def bundles_for(self, stop: Site, quantity: float) -> tuple[Bundle, ...]:
        """The notes that make up `quantity` of cash for the stop. Empty without denominations."""
        security = self.rules.security
        slots = security.slots_at(stop) if security.takes_cassettes(stop) else None
        return pack(quantity, security.denominations, slots) if security.denominations else ()

    def overfills(self, stop: Site) -> bool:
        """Whether the stop's demand needs more cassettes than its ATM holds."""
        security = self.rules.security
        return security.takes_cassettes(stop) and security.slots_at(stop) < fewest_slots(
            stop.demand, security.denominations
        )

    def _is_divisible(self, stop: Site) -> bool:
        """Whether it has a load that can be split. An ATM's cassettes change in one visit."""
        return stop.order_size > 0 and not self.rules.security.takes_cassettes(stop)

    def _with_cassettes(self, site: Site) -> Site:
        if not self.rules.security.takes_cassettes(site):
            return site
        count = sum(bundle.cassettes for bundle in self.bundles_for(site, site.demand))
        return replace(site, other_demands={**site.other_demands, CASSETTES: float(count)})

    def _fitting_share(self, limit_in: Callable[[str], float], stop: Site) -> float:
        """The share of the stop's loads that fits in the tightest dimension. It can be over 1."""
        loads = {name: max(stop.demand_in(name), stop.pickup_in(name)) for name in self.dimensions}
        shares = (limit_in(name) / load for name, load in loads.items() if load)
        return min(shares, default=math.inf)

    def reload_min_at(self, site: Site) -> float:
        """The minutes that a reload takes at this site."""
        return site.service_min if self.rules.reload_min is None else self.rules.reload_min

    @cached_property
    def _working_fleet(self) -> tuple[VehicleType, ...]:
        return tuple(vehicle for vehicle in self.fleet if vehicle.count != 0) or self.fleet

    @cached_property
    def _sites_by_id(self) -> dict[str, Site]:
        return {site.id: site for site in self.sites}


def refuse_too_many_stops(count: int, place: Place | None = None) -> None:
    if count > limits.STOPS_PER_DAY:
        cause = (
            f"The day has {number(count)} stops, and the limit is {number(limits.STOPS_PER_DAY)}."
        )
        raise InputError(f"{cause} Plan each depot or region on its own.", place)


def _refuse_repeats(what: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f'The {what} "{name}" is used {count} times.')
