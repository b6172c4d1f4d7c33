"""The fleet of a VRPLIB file, whose sections have a line for each vehicle."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from engine.base.errors import InputError
from engine.model.vehicle import VehicleType

_NUMBERS = {
    "capacity": "capacity",
    "vehicles_fixed_cost": "fixed_cost",
    "vehicles_unit_distance_cost": "cost_per_km",
    "vehicles_max_distance": "max_km",
    # In CVRPLIB, DISTANCE limits a route's length with its service times.
    "distance": "max_duration_min",
    "vehicles_max_duration": "max_duration_min",
}
ALLOWED_CLIENTS, RELOAD_DEPOTS = "vehicles_allowed_clients", "vehicles_reload_depot"
FLEET_KEYS = {*_NUMBERS, "vehicles", "vehicles_depot", ALLOWED_CLIENTS, RELOAD_DEPOTS}

Sections = Mapping[str, Sequence[Sequence[str]]]  # by key, the words of each line


class VrplibFleet(NamedTuple):
    """The vehicle types and, by node, the key that keeps the wrong vehicles from it."""

    types: tuple[VehicleType, ...]
    required_keys: dict[str, str]


def read_fleet(
    instance: Mapping[str, Any], sections: Sections, depots: Sequence[str], stops: Sequence[str]
) -> VrplibFleet:
    """Groups like vehicles into types. A value given once holds for every vehicle.

    Raises `InputError` if a section does not list each vehicle, or names the wrong kind of node.
    """
    listed = {key: lines for key, lines in sections.items() if key in FLEET_KEYS}
    count = instance.get("vehicles", max(map(len, listed.values()), default=None))
    columns = {key: _by_vehicle(key, lines, count) for key, lines in listed.items()}
    rows = int(count) if count and columns else 1
    given_once = (FLEET_KEYS & instance.keys()) - {"vehicles", *columns}
    columns |= {key: [str(instance[key]).split()] * rows for key in given_once}
    if any(set(allowed) != set(depots) for allowed in columns.get(RELOAD_DEPOTS, ())):
        cause = "must let every vehicle reload at every depot"
        raise InputError(f"{RELOAD_DEPOTS.upper()} {cause}. Anything else is not supported.")

    required, held = _access_keys(columns.get(ALLOWED_CLIENTS, ()), depots, stops)
    vehicles = Counter(
        _vehicle({key: column[row] for key, column in columns.items()}, depots, held.get(row, ()))
        for row in range(rows)
    )
    if len(vehicles) == 1:
        return VrplibFleet((replace(next(iter(vehicles)), count=count),), required)
    types = (
        replace(vehicle, name=f"Type {number}", count=alike)
        for number, (vehicle, alike) in enumerate(vehicles.items(), start=1)
    )
    return VrplibFleet(tuple(types), required)


def _by_vehicle(key: str, lines: Sequence[Sequence[str]], count: int | None) -> list[list[str]]:
    numbers = [str(number) for number in range(1, len(lines) + 1)]
    if len(lines) != count or [words[0] for words in lines] != numbers:
        raise InputError(f"{key.upper()}_SECTION must list the vehicles from 1 to {count}.")
    return [list(words[1:]) for words in lines]


def _vehicle(
    values: Mapping[str, Sequence[str]], depots: Sequence[str], keys: tuple[str, ...]
) -> VehicleType:
    def only(key: str) -> str:
        if len(values[key]) != 1:
            raise InputError(f"{key.upper()} must give one value for each vehicle.")
        return values[key][0]

    fields: dict[str, Any] = {
        name: float(only(key)) for key, name in _NUMBERS.items() if key in values
    }
    fields["max_duration_min"] = fields.get("max_duration_min") or math.inf  # 0 means no limit
    depot = only("vehicles_depot") if "vehicles_depot" in values else None
    if depot is not None and depot not in depots:
        raise InputError(f"VEHICLES_DEPOT names node {depot}, which is not a depot.")
    return VehicleType(depot=depot, has=keys, **fields)


def _access_keys(
    allowed: Sequence[Sequence[str]], depots: Sequence[str], stops: Sequence[str]
) -> tuple[dict[str, str], dict[int, tuple[str, ...]]]:
    """Each stop's key, and each vehicle's keys. Stops with the same vehicles share a key."""
    served = [set(nodes) for nodes in allowed]
    if unknown := set[str]().union(*served) - {*depots, *stops}:
        raise InputError(f"{ALLOWED_CLIENTS.upper()} names the unknown node {min(unknown)}.")
    keys: dict[frozenset[int], str] = {}
    required = {}
    for stop in stops:
        rows = frozenset(row for row, nodes in enumerate(served) if stop in nodes)
        if len(rows) < len(served):
            required[stop] = keys.setdefault(rows, f"access-{len(keys) + 1}")
    held = {
        row: tuple(key for rows, key in keys.items() if row in rows) for row in range(len(served))
    }
    return required, held
