"""Joins what a planner has changed for a day with what the register has changed since."""

from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

from engine.base.errors import InputError
from engine.intake.register.model import PlanSettings
from engine.intake.waste import WasteRates
from engine.model.rules import Rules
from engine.model.security import Security
from engine.model.vehicle import VehicleType

_BY_FIELD = (PlanSettings, Rules, Security, VehicleType, WasteRates)


def merged_settings(base: PlanSettings, own: PlanSettings, theirs: PlanSettings) -> PlanSettings:
    """Both sides' changes to `base`, value by value. Where both changed a value, `own` wins."""
    was, mine, others = ({v.name: v for v in side.fleet} for side in (base, own, theirs))
    types = (_merged(was.get(name), mine.get(name), others.get(name)) for name in mine | others)
    fleet = tuple(filter(None, types)) or own.fleet
    settings: PlanSettings = _merged(base, own, theirs)
    return replace(settings, fleet=fleet)


def _merged(base: Any, own: Any, theirs: Any) -> Any:
    if own == base:
        return theirs
    if theirs != base and all(isinstance(side, _BY_FIELD) for side in (base, own, theirs)):
        names = (each.name for each in fields(own))
        values = {n: _merged(getattr(base, n), getattr(own, n), getattr(theirs, n)) for n in names}
        with suppress(InputError):  # such as a shift that would end before it starts
            return replace(own, **values)
    return own
