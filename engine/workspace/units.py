"""The planner's actions on units: a plan's currency, loads and rates, and a tariff's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from engine.base.errors import InputError
from engine.base.wording import quoted
from engine.carrier.sample import sample_tables
from engine.carrier.tables import CarrierTables
from engine.model.problem import has_rates
from engine.tables.currencies import WORDS, typed_currency
from engine.workspace.registers import change_register
from engine.workspace.workspace import Workspace

RATES = {"cost_per_km": "Cost a km", "cost_per_hour": "Cost an hour", "fixed_cost": "Cost a day"}
LONGEST_LOAD_UNIT = 12


def set_currency(workspace: Workspace, typed: str) -> None:
    """Sets the currency, in the plan's register too. A blank says that there is none."""
    code = typed_currency(typed)
    if (saved := workspace.own_register) and saved.register.currency != code:
        change_register(workspace, lambda register: replace(register, currency=code))
    if workspace.draft.units.currency != code or workspace.draft.lacks_currency:
        workspace.change(currency=code)


def set_load_unit(workspace: Workspace, typed: str) -> None:
    """Sets the unit of the main load, in the plan's register too. A blank says that it is cash."""
    unit = "" if typed.strip().lower() == "cash" else " ".join(typed.split())
    if unit.lower() in WORDS:
        raise InputError(f"{quoted(unit)} is a currency. For cash, leave the unit of loads blank.")
    if len(unit) > LONGEST_LOAD_UNIT:
        raise InputError(f"A unit has at most {LONGEST_LOAD_UNIT} letters, such as kg or trays.")
    if (saved := workspace.own_register) and saved.register.load_unit != unit:
        change_register(workspace, lambda register: replace(register, load_unit=unit))
    if workspace.draft.units.load_unit != unit:
        workspace.change(load_unit=unit)


def set_rates(workspace: Workspace, rates: Mapping[str, float | None], currency: str) -> None:
    """Gives every type of van these `RATES`, of which a blank one is 0, in a typed currency."""
    costs: dict[str, Any] = {name: rates.get(name) or 0.0 for name in RATES}
    if not any(costs.values()):
        raise InputError("Give at least one rate above 0.")
    fleet = tuple(replace(van, **costs) for van in workspace.draft.fleet_in_use)
    if not has_rates(fleet):
        raise InputError("A rate of just 1 a km counts as none. Give an hour's or a day's too.")
    if typed_currency(currency):
        set_currency(workspace, currency)
    workspace.set_fleet(fleet)


def carrier_tables(workspace: Workspace) -> CarrierTables:
    """The open carrier tables, in the open plan's currency unless their tariff has its own.

    A sample plan says nothing about the currency of the planner's own tariff.
    """
    tables, draft = workspace.carrier.tables, workspace.draft
    if tables.currency or (draft.is_sample and tables.tariff != sample_tables().tariff):
        return tables
    return replace(tables, currency=draft.units.currency)


def set_carrier_currency(workspace: Workspace, typed: str) -> None:
    workspace.carrier.change(replace(workspace.carrier.tables, currency=typed_currency(typed)))


def solve_loads(workspace: Workspace, **settings: Any) -> None:
    """Solves the carrier's tables. They keep the currency in which they are shown."""
    saved, tables = workspace.carrier.saved, carrier_tables(workspace)
    if tables != saved.day.tables:
        saved.save(replace(saved.day, tables=tables))
    workspace.carrier.solve(**settings)
