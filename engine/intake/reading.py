"""Reading a problem from a program."""

import datetime as dt
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

from engine.base.errors import InputError
from engine.model.problem import Problem
from engine.model.rules import Rules
from engine.model.travel import Rounding
from engine.model.vehicle import VehicleType


def read_problem(
    sites: str | Path,
    *,
    fleet: str | Path | Sequence[VehicleType] | None = None,
    depot: str | tuple[float, float] | None = None,
    date: dt.date | None = None,
    rules: Rules | None = None,
    rounding: Rounding | None = None,
    detour_factor: float | None = None,
    roads: str | Path | None = None,
    columns: Mapping[str, str] | None = None,
) -> Problem:
    """Reads a sites table, an exported plan, or a VRPLIB or Solomon file. Notices are warnings.

    `depot` is a site's id, or a latitude and longitude (x and y on a plane). `roads` is a road
    table, a matrix, a map extract or an OSRM server's address. `columns` maps the file's headers
    to canonical columns.
    """
    # Imported here, so that a solver's process does not pay for the file formats.
    from engine.intake.draft import Draft
    from engine.intake.fleet import read_fleet
    from engine.intake.sites_file import open_with_depot
    from engine.roads.opening import open_roads
    from engine.tables.notices import Notice
    from engine.tables.options import ReadOptions
    from engine.tables.source import Source

    if roads is not None and (rounding or detour_factor):
        raise InputError("Rounding and a detour factor are for straight lines, not for roads.")
    if date is not None and type(date) is not dt.date:
        raise InputError(f"The date must be a datetime.date, and not {date!r}.")
    notices: list[Notice] = []
    if isinstance(fleet, str | Path):
        fleet, notices = read_fleet(Source.from_path(fleet), ReadOptions())
    options = ReadOptions(columns=columns or {})
    file, depot = open_with_depot(Source.from_path(sites), options, depot)
    draft = Draft(
        file,
        fleet=None if fleet is None else tuple(fleet),
        depot=depot,
        day=date,
        rules=rules,
        rounding=rounding,
        detour_factor=detour_factor,
        roads=None if roads is None else open_roads(roads),
    )
    for notice in (*notices, *draft.notices, *draft.site_list.faults, *draft.problem_notices):
        warnings.warn(str(notice), stacklevel=2)
    return draft.problem
