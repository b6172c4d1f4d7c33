"""`read_problem`, with which a program reads a problem from files."""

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
    currency: str | None = None,
) -> Problem:
    """Reads a problem from a sites table, an exported plan, or a VRPLIB or Solomon file.

    Each notice about the input is issued as a `UserWarning`. A stop whose row cannot be used, or
    that the roads do not reach, goes into the problem's `set_aside`.

    Args:
        sites: The path of the file.
        fleet: The path of a fleet table, or the vehicle types themselves. None takes the fleet in
            the sites' file, or else one `VehicleType()`, which has no limits.
        depot: A site's id or name, or a latitude and longitude in degrees (x and y on a plane).
            It replaces the file's depots. None keeps them.
        date: The day to read. It is needed only if the file has several dates.
        rules: None takes the file's rules, or else `Rules()`.
        rounding: How each straight leg is rounded: "none", "nearest" (to whole km) or "trunc1"
            (down to one decimal). None takes the file's rounding, or else "none".
        detour_factor: Road km for each km of great circle, from 1 to 10. None takes the file's
            factor, or else 1.3. It has no effect on a plane.
        roads: The path of a road table, a matrix or a map extract, or an OSRM server's address.
            None takes the file's own distances, or else straight lines.
        columns: Maps the file's headers to canonical columns, as in `{"sum": "demand"}`. Other
            headers are recognised by their names.
        currency: The code or sign of the currency of the cash and the costs, such as "TRY". None
            takes the one that the file names, if any.

    Returns:
        The problem of that day.

    Raises:
        InputError: If a file or the roads cannot be read, or are over a size limit; no row can be
            used; there is no usable depot; `date` is needed, is not in the file, or is not a
            `datetime.date`; `roads` comes with `rounding` or `detour_factor`; `currency` is not
            one; or `Problem` or the travel source refuses what was read.
    """
    # Imported here, so that a solver's process does not pay for the file formats.
    from engine.intake.draft import Draft
    from engine.intake.fleet import read_fleet
    from engine.intake.sites_file import open_with_depot
    from engine.roads.opening import open_roads
    from engine.tables.currencies import typed_currency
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
        currency=currency and typed_currency(currency),
    )
    for notice in (*notices, *draft.notices, *draft.site_list.faults, *draft.problem_notices):
        warnings.warn(str(notice), stacklevel=2)
    return draft.problem
