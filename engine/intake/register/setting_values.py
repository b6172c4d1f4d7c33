"""The settings that are one value each, by name: to compare them, and to list them on a sheet."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from engine.base.wording import MINUTES_PER_DAY
from engine.intake.register.model import PlanSettings
from engine.tables.schema import Field, Schema

# Each is the field of that name in `Rules`, `Security`, `WasteRates` or `PlanSettings`.
SETTINGS = Schema(
    "settings",
    (
        Field("split", "text", "Splitting"),
        Field("even_hours", "text", "Even hours"),
        Field("reload", "text", "Reloading"),
        Field("reload_at_branches", "text", "Reloading at branches"),
        Field("reload_min", "minutes", "Minutes to reload"),
        Field("risk_limit", "amount", "Exposure limit"),
        Field("curfew_min", "time", "Curfew"),
        Field("pavement_limit", "amount", "Pavement limit"),
        Field("walk_min", "minutes", "Minutes a walk"),
        Field("arrival_gap_min", "minutes", "Minutes between arrivals"),
        Field("arrivals_remembered", "whole", "Arrivals remembered"),
        Field("slots", "whole", "Cassettes in an ATM"),
        Field("rounding", "text", "Rounding of legs"),
        Field("detour_factor", "amount", "Detour factor"),
        Field("default_service_min", "minutes", "Minutes at a stop"),
        Field("kg_per_bed", "amount", "Waste a bed (kg a week)"),
        Field("kg_per_operation", "amount", "Waste an operation (kg a week)"),
        Field("interval_days", "amount", "Days between collections"),
    ),
    required_columns=(),
)


def setting_values(settings: PlanSettings) -> dict[str, Any]:
    parts = (settings, settings.rules, settings.rules.security, settings.waste_rates)
    values = {name: value for part in parts for name, value in vars(part).items()}
    return {setting.name: values[setting.name] for setting in SETTINGS.fields}


def with_setting_values(settings: PlanSettings, values: Mapping[str, Any]) -> PlanSettings:
    """The settings with these values. Raises `InputError` for one that is out of range."""

    def changed(part: Any, **more: Any) -> Any:
        own = {each.name: values[each.name] for each in fields(part) if each.name in values}
        return replace(part, **own, **more)

    security = changed(settings.rules.security)
    security = replace(security, is_curfew_daily=security.curfew_min < MINUTES_PER_DAY)
    rules = changed(settings.rules, security=security)
    result: PlanSettings = changed(settings, rules=rules, waste_rates=changed(settings.waste_rates))
    return result
