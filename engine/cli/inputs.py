"""Reads the files and flags of a command into a draft, a baseline and a starting plan."""

import os
from argparse import Namespace
from collections.abc import Container
from dataclasses import replace

from engine.base.errors import InputError
from engine.base.wording import counted, listed
from engine.cli import advice, printing
from engine.cli.orders import load_orders
from engine.cli.security import security_of
from engine.documents.plan_json import read_plan
from engine.intake.draft import Draft
from engine.intake.driven_routes import read_driven
from engine.intake.fleet import Fleet, insured_for, read_fleet
from engine.intake.geocoding import geocode, privacy_warning, with_confirmed, with_positions
from engine.intake.sites_file import open_with_depot
from engine.intake.waste import WasteRates
from engine.model.locks import with_routes_locked
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.rules import Rules
from engine.outputs.order_tables import OrderSummary
from engine.roads.opening import open_roads
from engine.roads.road_travel import RoadTravel
from engine.roads.source import Roads
from engine.studies.saving import Baseline, as_driven
from engine.tables.notices import Notice
from engine.tables.options import EVERY_COLUMN, ReadOptions
from engine.tables.source import Source

_VARIABLES = {
    "offline": "CASHROUTE_OFFLINE",
    "tiles": "CASHROUTE_TILES",
    "geocoder": "CASHROUTE_GEOCODER",
    "offered_roads": "CASHROUTE_ROADS",
    "ca_file": "CASHROUTE_CA_FILE",
    "data_dir": "CASHROUTE_DATA_DIR",
    "sign_in": "CASHROUTE_SIGN_IN",
    "no_sign_in": "CASHROUTE_NO_SIGN_IN",
    "cores": "CASHROUTE_CORES",
    "scheduler": "CASHROUTE_SCHEDULER",
}


def apply_settings(arguments: Namespace) -> None:
    """Copies the flags that are settings to their environment variables."""
    for flag, variable in _VARIABLES.items():
        if (value := getattr(arguments, flag, None)) not in (None, False):
            os.environ[variable] = str(value)


def load_sites(arguments: Namespace) -> tuple[Draft, list[Notice]]:
    """A draft of the sites alone, with a notice for each address that `--geocode` missed."""
    apply_settings(arguments)
    if arguments.accept_rough and not arguments.geocode:
        raise InputError("--accept-rough needs --geocode.")
    options = replace(
        shared_options(arguments),
        sheet=arguments.sheet,
        columns=dict(arguments.column),
        axes=arguments.axes,
        scale=arguments.scale,
        crs=arguments.crs,
    )
    source = Source.from_path(arguments.file)
    rates = WasteRates(arguments.kg_per_bed, arguments.kg_per_operation, arguments.collect_every)
    if getattr(arguments, "register", None):
        draft, notices = load_orders(arguments, source, options)
        return replace(
            draft,
            waste_rates=draft.waste_rates if rates == WasteRates() else rates,
            currency=arguments.currency or draft.currency,
        ), notices
    file, depot = open_with_depot(source, options, getattr(arguments, "depot", None))
    draft = Draft(file, depot=depot, waste_rates=rates, currency=arguments.currency)
    return _geocoded(draft, arguments.accept_rough) if arguments.geocode else (draft, [])


def load_problem(arguments: Namespace, *, any_day: bool = False) -> tuple[Draft, list[Notice]]:
    """The draft, with the notices on both its files and its problem.

    With `any_day`, a file of several dates need not have one chosen.
    """
    draft, notices = load_draft(arguments)
    return draft, [*notices, *notices_on(draft, any_day=any_day)]


def load_draft(arguments: Namespace) -> tuple[Draft, list[Notice]]:
    """The draft with its fleet, rules and roads, and the notices on its files."""
    draft, notices = load_sites(arguments)
    fleet, fleet_notices = _fleet(arguments, draft)
    own = draft.rules_in_use
    rules = Rules(
        reload=arguments.reload or own.reload,
        split=arguments.split or own.split,
        even_hours=arguments.even_hours or own.even_hours,
        reload_at_branches=own.reload_at_branches and not arguments.no_branch_reload,
        reload_min=own.reload_min if arguments.reload_min is None else arguments.reload_min,
        security=security_of(arguments, own.security),
    )
    if arguments.insured_limit is not None:
        fleet = insured_for(fleet or draft.fleet_in_use, arguments.insured_limit)
    if not rules.reload and (arguments.no_branch_reload or arguments.reload_min is not None):
        raise InputError("--reload-min and --no-branch-reload need --reload.")
    draft = replace(
        draft,
        fleet=fleet or draft.fleet,
        day=arguments.date or draft.day,
        rules=rules,
        rounding=arguments.rounding or draft.rounding,
        detour_factor=arguments.detour or draft.detour_factor,
        default_service_min=arguments.service_min or draft.default_service_min,
        roads=_roads(arguments, draft),
    )
    return draft, [*notices, *draft.notices, *fleet_notices]


def notices_on(draft: Draft, *, any_day: bool = False) -> list[Notice]:
    """The notices on a draft's problem and on the rows set aside. Measures the roads first."""
    faults = [fault for row in draft.rows_of_the_day for fault in row.distinct_faults]
    faults += OrderSummary(draft, draft.orders).warnings() if draft.orders else []
    is_open = any_day and draft.day is None and len(draft.site_list.dates) > 1
    one_day = replace(draft, day=draft.site_list.dates[0]) if is_open else draft
    if one_day.unmeasured_count and isinstance(one_day.travel, RoadTravel):
        one_day.travel.measure(on_progress=printing.measuring_printer())
    return [*one_day.problem_notices, *faults]


def shared_options(arguments: Namespace) -> ReadOptions:
    """The reading options that apply to every file of a command."""
    return ReadOptions(
        encoding=arguments.encoding,
        decimal=dict(arguments.decimal),
        date_order=arguments.date_order,
        times=getattr(arguments, "times", None),
    )


def _roads(arguments: Namespace, draft: Draft) -> Roads | None:
    roads = None
    if arguments.roads:
        decimal = dict(arguments.decimal).get(EVERY_COLUMN)
        unit, encoding = arguments.roads_unit, arguments.encoding
        with advice.reading("roads"):
            roads = open_roads(arguments.roads, unit=unit, decimal=decimal, encoding=encoding)
    if (roads or draft.roads_in_use) and (arguments.detour or arguments.rounding):
        raise InputError("--detour and --rounding are for straight lines, not for roads.")
    if arguments.roads_unit and (roads is None or roads.kind in ("extract", "server")):
        raise InputError("--roads-unit needs --roads, with a table or a matrix.")
    roads = roads or (draft.roads_in_use if draft.orders else None)
    if arguments.traffic and roads is None:
        raise InputError("--traffic needs --roads.")
    return roads and replace(roads, time_factor=arguments.traffic or roads.time_factor)


def _fleet(arguments: Namespace, draft: Draft) -> tuple[Fleet | None, list[Notice]]:
    given = {"capacity": arguments.capacity, "count": arguments.vehicles}
    changes = {name: value for name, value in given.items() if value is not None}
    if changes and (arguments.fleet or len(draft.fleet_in_use) > 1):
        raise InputError("Give either a fleet table, or --capacity and --vehicles.")
    if arguments.fleet:
        sheet, columns = arguments.fleet_sheet, dict(arguments.fleet_column)
        options = replace(shared_options(arguments), sheet=sheet, columns=columns)
        with advice.reading("fleet"):
            fleet, notices = read_fleet(Source.from_path(arguments.fleet), options)
        return fleet, advice.notices_for("fleet", notices)
    return ((replace(draft.fleet_in_use[0], **changes),) if changes else None), []


def _geocoded(draft: Draft, accepted: Container[int]) -> tuple[Draft, list[Notice]]:
    rows = [row for row in draft.site_list.rows if row.needs_geocoding]
    if rows and (warning := privacy_warning()):
        printing.remark(warning)
    lookups = geocode([row.address for row in rows], on_progress=printing.print_lookup)
    failures = {lookup.address: lookup.failure for lookup in lookups if lookup.failure}
    notices = [
        Notice(f"{row.address}: {failures[row.address]}", draft.file.table.place(), (row.row,))
        for row in rows
        if row.address in failures
    ]
    draft = replace(draft, edits=with_positions(draft.edits, rows, lookups))
    rough = [row for row in draft.site_list.rows if row.rough_match]
    if waiting := [row.row for row in rough if row.row not in accepted]:
        # Said at once, since a refusal for want of these rows would drop a notice.
        printing.remark(
            f"Found only roughly, and set aside: {counted(len(waiting), 'row')}. Give their "
            f"positions in the file, or confirm with --accept-rough {','.join(map(str, waiting))}"
        )
    confirmed = (row for row in rough if row.row in accepted)
    return replace(draft, edits=with_confirmed(draft.edits, confirmed)), notices


def load_baseline(arguments: Namespace, draft: Draft, notices: list[Notice]) -> Baseline | None:
    """The routes driven today, from `--driven` or else from the sites' own columns.

    A fault in the sites' columns is not worth a refusal, so it is appended to `notices`.
    """
    if arguments.driven:
        source = Source.from_path(arguments.driven)
        with advice.reading("driven"):
            driven = read_driven(source, shared_options(arguments))
        return as_driven(draft, driven)
    try:
        return as_driven(draft, draft.driven_in_use) if draft.driven_in_use else None
    except InputError as error:
        notices.append(Notice(f"No saving is worked out. {error.cause}", error.place))
        return None


def load_start(arguments: Namespace, problem: Problem) -> tuple[Problem, Plan | None]:
    """The problem with the routes of `--lock` locked, and the plan of `--from`."""
    if arguments.start is None:
        if arguments.lock:
            raise InputError("--lock needs --from, the plan whose routes it keeps.")
        return problem, None
    source = Source.from_path(arguments.start)
    plan = read_plan(source, problem)
    routes = {route.vehicle: route for route in plan.routes}
    if unknown := set(arguments.lock) - routes.keys():
        vehicle = next(iter(unknown))
        raise InputError(f'There is no vehicle "{vehicle}". It has {listed(routes)}.', source.place)
    locked = [route for route in plan.routes if route.vehicle in arguments.lock]
    return replace(problem, locks=with_routes_locked(problem.locks, locked)), plan
