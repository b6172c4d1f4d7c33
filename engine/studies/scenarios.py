"""Scenarios: the open problem with other vehicles or rules, each solved afresh."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from engine.base.errors import InputError
from engine.base.wording import amount, cash_unit, exposure_unit, number, quoted
from engine.editing.resolve_job import ResolveJob
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.intake.fleet import insured_for
from engine.jobs.batch import Batch
from engine.model.locks import Locks
from engine.model.security import Security
from engine.model.vehicle import VehicleType
from engine.tables.values.numbers import CellError, read_typed_amount

AS_IT_IS = "As it is"
EXPOSURE = "Exposure limit"
_OFF = "off"
MOST_SCENARIOS = 24
_MOST_DEPOT_CHOICES = 2000
_RELOADING = {
    "none": {"reload": False},
    "at depots": {"reload": True, "reload_at_branches": False},
    "at branches too": {"reload": True, "reload_at_branches": True},
}
_SPLITTING = {"no": {"split": False}, "yes": {"split": True}}


@dataclass(frozen=True)
class Lever:
    """A setting that scenarios can vary. Its values are text, as a planner types or picks them.

    `offered` are to pick from beside the `usual` ones. With `is_closed`, no other may be typed.
    """

    apply: Callable[[Draft, str], Draft]
    usual: Sequence[str]
    offered: Sequence[str] = ()
    is_closed: bool = False
    unit: str = ""


def levers_of(draft: Draft, exposure: float = 0.0) -> dict[str, Lever]:
    """The settings that can be varied, by label.

    A mixed fleet has a capacity and a number for each of its types. The usual limits on exposure
    are shares of `exposure`.
    """
    fleet, rules, levers = draft.fleet_in_use, draft.rules_in_use, {}
    for vehicle in fleet:
        of_type = f" of {vehicle.name}" if len(fleet) > 1 else ""
        resize, recount = (partial(_with_vehicles, vehicle.name, f) for f in ("capacity", "count"))
        levers[f"Capacity{of_type}"] = Lever(resize, _capacities(draft, vehicle), unit=cash_unit())
        levers[f"Number{of_type or ' of vans'}"] = Lever(recount, _counts(draft, vehicle))
    sites = draft.sites[:_MOST_DEPOT_CHOICES]
    places = {f"{site.label} ({site.id})": site for site in sites}
    branches = [label for label, site in places.items() if site.kind == "branch"]
    reloading = list(_RELOADING)[: 3 if branches else 2]
    largest, demand = max(v.cash_limit for v in fleet), sum(site.demand for site in draft.sites)
    return levers | {
        "Shift hours": Lever(_with_shift, ("7", "8", "10")),
        "Demand %": Lever(_with_demand, ("80", "120", "150")),
        "Depot": Lever(_with_depot, branches[:3], list(places)),
        "Reloading": Lever(partial(_with_rules, _RELOADING), reloading, is_closed=True),
        "Splitting": Lever(
            partial(_with_rules, _SPLITTING), ["no" if rules.split else "yes"], [*_SPLITTING], True
        ),
        EXPOSURE: Lever(
            partial(_with_security, "risk_limit"),
            _shares_of(exposure),
            [_OFF],
            unit=exposure_unit(),
        ),
        "Insured value": Lever(
            _with_insurance, _shares_of(min(largest, demand)), [_OFF], unit=cash_unit()
        ),
        "Minutes between arrivals": Lever(
            partial(_with_security, "arrival_gap_min"), ("0", "15", "45")
        ),
    }


def scenarios_of(draft: Draft, chosen: Mapping[str, Sequence[str]]) -> dict[str, Draft]:
    """The problem as it is, and a draft for every combination of the chosen values, by name.

    Locks belong to one plan, and are left out. A register's vans stay out of service.
    """
    chosen = {label: values for label, values in chosen.items() if values}
    if (count := math.prod(map(len, chosen.values()))) > MOST_SCENARIOS:
        raise InputError(
            f"That makes {number(count)} scenarios, and the limit is {MOST_SCENARIOS}."
        )
    levers, unlocked = levers_of(draft), replace(draft, locks=None if draft.orders else Locks())
    scenarios = {AS_IT_IS: unlocked}
    for values in product(*chosen.values()) if chosen else ():
        scenario, settings = unlocked, list(zip(chosen, values, strict=True))
        for label, value in settings:
            try:
                scenario = levers[label].apply(scenario, value)
            except CellError as error:
                raise InputError(f"{label}: {quoted(value)} {error}.") from None
        scenarios[", ".join(f"{label}: {value}" for label, value in settings)] = scenario
    return scenarios


def start_solving(scenarios: Mapping[str, Draft], seconds: float) -> Batch[ResolveJob]:
    """Solves each scenario with the same time and one core, so that costs can be compared."""
    start = partial(ResolveJob, method="best", seconds=seconds, workers=1)
    return Batch({name: partial(start, State(draft)) for name, draft in scenarios.items()})


def outcomes_of(batch: Batch[ResolveJob]) -> dict[str, State]:
    """The solved state of each scenario that has finished, by name."""
    return {name: solve.outcome(solve.state).state for name, solve in batch.finished.items()}


def _capacities(draft: Draft, vehicle: VehicleType) -> list[str]:
    demand = sum(site.demand for site in draft.sites) or 1
    size = vehicle.capacity if 0 < vehicle.capacity < math.inf else demand / 4
    return list(dict.fromkeys(amount(float(f"{size * n / 3:.2g}")) for n in (2, 4, 5)))


def _counts(draft: Draft, vehicle: VehicleType) -> list[str]:
    demand = sum(site.demand for site in draft.sites)
    needed = max(1, math.ceil(demand / (vehicle.capacity or math.inf)))
    count = needed if vehicle.count is None else vehicle.count
    return [str(n) for n in range(max(0, count - 2), count + 2) if n != vehicle.count][-3:]


def _shares_of(value: float) -> list[str]:
    shares = (0.8, 0.6, 0.4) if value else ()
    return list(dict.fromkeys(amount(float(f"{value * share:.2g}")) for share in shares))


def _with_security(field: str, draft: Draft, text: str) -> Draft:
    rules = draft.rules_in_use
    value: Any = getattr(Security(), field) if text == _OFF else read_typed_amount(text)
    return replace(draft, rules=replace(rules, security=replace(rules.security, **{field: value})))


def _with_insurance(draft: Draft, text: str) -> Draft:
    limit = math.inf if text == _OFF else read_typed_amount(text)
    return replace(draft, fleet=insured_for(draft.fleet_in_use, limit))


def _with_vehicles(name: str, attribute: str, draft: Draft, text: str) -> Draft:
    value = read_typed_amount(text)
    if attribute == "count" and not value.is_integer():
        raise CellError("is not a whole number")
    change: dict[str, Any] = {attribute: int(value) if attribute == "count" else value}
    fleet = (replace(v, **change) if v.name == name else v for v in draft.fleet_in_use)
    return replace(draft, fleet=tuple(fleet))


def _with_shift(draft: Draft, text: str) -> Draft:
    """Sets each shift's length in hours. It keeps its start, and one set by length stays so."""
    minutes = 60 * read_typed_amount(text)

    def lasting(vehicle: VehicleType) -> VehicleType:
        end_min = vehicle.start_min + minutes
        if vehicle.end_min < math.inf and vehicle.max_duration_min == math.inf:
            return replace(vehicle, end_min=end_min)
        return replace(vehicle, max_duration_min=minutes, end_min=max(vehicle.end_min, end_min))

    return replace(draft, fleet=tuple(map(lasting, draft.fleet_in_use)))


def _with_demand(draft: Draft, text: str) -> Draft:
    """Scales every load to a percentage. Whole amounts stay whole, unless they are under 10."""
    factor = read_typed_amount(text.strip("% ")) / 100
    edits = dict(draft.edits)
    for row in draft.rows_of_the_day:
        loads = {
            name: round(value * factor, 0 if float(value).is_integer() and value >= 10 else 3)
            for name, value in row.values.items()
            if name.startswith(("demand", "pickup"))
        }
        if row.site and loads:
            edits[row.row] = {**(edits.get(row.row) or {}), **loads}
    return replace(draft, edits=edits)


def _with_depot(draft: Draft, text: str) -> Draft:
    """Sets one depot for all vehicles: a site, or a position with any latitude first."""
    fleet = tuple(replace(vehicle, depot=None, end_depot=None) for vehicle in draft.fleet_in_use)
    for site in draft.sites:
        if text in (f"{site.label} ({site.id})", site.id, site.name):
            return replace(draft, depot=site.id, fleet=fleet)
    if position := re.fullmatch(r"\s*(-?\d+\.?\d*)\s*[, ]\s*(-?\d+\.?\d*)\s*", text):
        first, second = map(float, position.groups())
        point = (second, first) if draft.file.is_geographic else (first, second)
        return replace(draft, depot=point, fleet=fleet)
    raise CellError("is neither a site nor a position such as 41.08, 28.97")


def without_arrival_rule(draft: Draft) -> Draft:
    """The draft without the rule that keeps arrival times apart from earlier days'."""
    return _with_security("arrival_gap_min", draft, _OFF)


def _with_rules(settings: Mapping[str, Any], draft: Draft, text: str) -> Draft:
    return replace(draft, rules=replace(draft.rules_in_use, **settings[text]))
