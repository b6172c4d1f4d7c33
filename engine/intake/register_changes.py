"""What differs between two registers, or between two sets of settings, in a planner's words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from engine.base.wording import amount, cash, listed, number
from engine.intake.columns import IS_DAILY, SITES
from engine.intake.fleet import rows_of
from engine.intake.fleet_columns import FLEET
from engine.intake.register.model import PlanSettings, Register, StandingOrder
from engine.intake.register.setting_values import SETTINGS, setting_values
from engine.intake.site_cells import SiteCells
from engine.model.travel.straight import great_circle_km
from engine.tables.schema import Schema
from engine.tables.values.typed import as_typed

SiteChangeKind = Literal["Added", "Moved", "Changed", "Retired"]

_LEAST_MOVE_KM = 0.001  # a list with fewer decimals has moved nothing


class SiteChange(NamedTuple):
    """One thing that happens to a site. A site may be both moved and changed."""

    kind: SiteChangeKind
    site: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.kind} {self.site}" + (f": {self.detail}" if self.detail else "")


def register_changes(old: Register, new: Register) -> list[str]:
    """Every difference, apart from the log."""
    changes = [f"Renamed to {new.name}"] if new.name != old.name else []
    changes += [f"Currency: {new.currency or 'none'}"] if new.currency != old.currency else []
    changes += [f"Loads: {new.load_unit or 'cash'}"] if new.load_unit != old.load_unit else []
    changes += setting_changes(old.settings, new.settings)
    changes += [each.in_words() for each in new.outages if each not in old.outages]
    changes += [f"Ended: {each.in_words()}" for each in old.outages if each not in new.outages]
    was, now = old.standing_orders, new.standing_orders
    changes += [f"Standing order: {standing_in_words(each)}" for each in now if each not in was]
    changes += [f"Ended: {standing_in_words(each)}" for each in was if each not in now]
    return changes + [str(change) for change in site_changes(old, new)]


def site_changes(old: Register, new: Register) -> Iterator[SiteChange]:
    for site_id, site in new.by_id.items() if new.sites is not old.sites else ():
        if (before := old.by_id.get(site_id)) is None:
            yield SiteChange("Added", new.label(site_id))
        elif before != site:
            if (km := _km_between(before, site)) >= _LEAST_MOVE_KM:
                distance = f"{number(km * 1000)} m" if km < 1 else f"{number(km, 1)} km"
                yield SiteChange("Moved", new.label(site_id), f"by {distance}")
            if cells := list(_cell_changes(before, site, SITES, ignored=new.axes)):
                yield SiteChange("Changed", new.label(site_id), "; ".join(cells))
    yield from (SiteChange("Retired", old.label(i)) for i in old.by_id if i not in new.by_id)


def setting_changes(old: PlanSettings, new: PlanSettings) -> list[str]:
    was, now = ({row["name"]: row for row in rows_of(side.fleet)} for side in (old, new))
    changes = [f"Van type {name} is removed" for name in was if name not in now]
    for name, row in now.items():
        if name not in was:
            changes.append(f"Van type {name} is added")
        else:
            changes += (f"{name}, {cell}" for cell in _cell_changes(was[name], row, FLEET))
    changes += _cell_changes(_described(old), _described(new), SETTINGS)
    return changes


def standing_in_words(order: StandingOrder) -> str:
    loads = {"gets": order.demand, "hands in": order.pickup}
    what = listed(f"{verb} {cash(load)}" for verb, load in loads.items() if load)
    return f"{order.id} {what} on every {order.days}"


def _described(settings: PlanSettings) -> dict[str, Any]:
    kinds = settings.rules.security.denominations
    return setting_values(settings) | {
        "Notes": listed(
            f"{amount(each.value, 6)} ({amount(each.share, 6)}, "
            f"{number(each.notes_per_cassette)} a cassette)"
            for each in kinds
        )
        if kinds
        else None,
        "Distances": settings.roads.title if settings.roads else "straight lines",
    }


def _cell_changes(
    old: Mapping[str, Any], new: Mapping[str, Any], schema: Schema, ignored: tuple[str, ...] = ()
) -> Iterator[str]:
    for name in {**old, **new}:
        if name not in (*ignored, IS_DAILY):
            was, now = (_shown(side.get(name), name, schema) for side in (old, new))
            if was != now:
                yield f"{schema.label(name)}: {was} → {now}"


def _shown(value: Any, name: str, schema: Schema) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    content = getattr(schema.field(name), "content", "text").replace("minutes", "amount")
    return as_typed(value, content) or "none"


def _km_between(one: SiteCells, other: SiteCells) -> float:
    if "lat" in one:
        return float(great_circle_km(one["lat"], one["lon"], other["lat"], other["lon"]))
    return math.hypot(one["x"] - other["x"], one["y"] - other["y"])
