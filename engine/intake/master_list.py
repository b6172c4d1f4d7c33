"""Makes a register from a file of sites, and brings one up to date with a later file or a day."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any, NamedTuple

from engine.base.errors import InputError
from engine.base.wording import counted, listed
from engine.intake.columns import IS_DAILY, IS_URGENT, SITE_TIMES, UNKNOWN_ID
from engine.intake.draft import Draft
from engine.intake.exported_plans import cells_of
from engine.intake.file_units import PLAIN_UNITS
from engine.intake.register.merging import merged_settings
from engine.intake.register.model import KEPT_COLUMNS, Register, kept_cells
from engine.intake.site_cells import SiteCells, overridden
from engine.intake.sites import SiteRow
from engine.model.travel import TravelMatrix
from engine.tables.notices import NoDemandNotice, Notice

_NEAR_DEGREES = 0.01  # about a km
_ONLY_FOR_A_DAY = {"id", "demand", "stock"}


class MasterListUpdate(NamedTuple):
    """The register after a master list, and the notices on that file."""

    register: Register
    notices: list[Notice]


def register_of(draft: Draft) -> Register:
    """A register of the draft's usable sites, on all its dates, and of its settings.

    Raises `InputError` if it has no depot, or its distances could not be kept.
    """
    if isinstance(draft.travel, TravelMatrix):
        raise InputError("A register cannot keep the distances that are listed in this file.")
    sites = _with_chosen_depot({cells["id"]: cells for _, cells in _usable_rows(draft)}, draft)
    embedded = draft.file.embedded
    name = draft.title or (embedded and embedded.name) or PurePath(draft.file.source.name).stem
    kept = tuple(map(kept_cells, sites.values()))
    currency, load_unit, _ = draft.units
    if (
        draft.load_unit is None
        and load_unit == PLAIN_UNITS
        and not draft.file.table.column("demand")
    ):
        load_unit = ""  # each stop only counted as one, and its orders will bring amounts
    return Register(
        name, kept, draft.settings, draft.file.is_geographic, currency, load_unit=load_unit
    )


def with_master_list(register: Register, draft: Draft) -> MasterListUpdate:
    """The register with the sites of a newer list.

    A column that the list lacks stays as it is, and so does a site whose row is set aside. A site
    that is not listed is retired, unless the list has no site of its kind.
    """
    if draft.file.is_geographic != register.is_geographic:
        raise InputError("One of the list and the register is on a map, and the other on a plane.")
    names = draft.file.table.names
    if not {"id", "name"} & set(names):
        raise InputError("A master list needs ids or names.", draft.file.source.place)
    columns = {*names, *register.axes, *(("open", "close") if "window" in names else ())}
    listed_sites: dict[str, SiteCells] = {}
    for row, cells in _usable_rows(draft):
        site_id = _id_in(register, row, is_by_id="id" in names)
        if site_id in listed_sites and row.date is None:
            place = draft.file.table.place(row=row.row)
            raise InputError(f"The row is a second one for the site {site_id}.", place)
        listed_sites[site_id] = _merged(register.by_id.get(site_id), cells, columns, site_id)
    if not listed_sites:
        raise InputError(f"No row can be used. {''.join(map(str, draft.site_list.faults[:1]))}")

    faulty = (row for row in draft.site_list.rows if not row.site)
    spared = {_id_in(register, row, is_by_id="id" in names) for row in faulty}
    kinds = {site["kind"] for site in listed_sites.values()}
    kept = {
        site_id: site
        for site_id, site in register.by_id.items()
        if site_id in listed_sites or site_id in spared or site["kind"] not in kinds
    }
    notices = [n for n in draft.site_list.notices if not isinstance(n, NoDemandNotice)]
    updated = register.with_sites((kept | listed_sites).values())
    return MasterListUpdate(updated, [*notices, *draft.site_list.faults])


def with_changes_of(register: Register, draft: Draft) -> Register:
    """The register with what the planner has changed for one day, where that could last.

    That is any setting, the depot, and a site's position, hours and the like. An order's amount is
    not, and nor is a stop that was added or removed by hand.
    """
    base = draft.base_settings or register.settings
    register = register.with_settings(merged_settings(base, draft.settings, register.settings))
    unknown = {r.row for r in draft.file.contents.records if UNKNOWN_ID in r.faults}
    for row in draft.site_list.rows if draft.edits else ():
        edited = (draft.edits.get(row.row) or {}).keys() & set(KEPT_COLUMNS) - _ONLY_FOR_A_DAY
        edited -= {"priority"} if row.values.get(IS_URGENT) is not None else set()
        if row.site and row.row in unknown:
            register = register.with_site(row.site.id, {**row.values, "demand": None})
        elif row.site and edited and row.site.id in register.by_id:
            register = register.with_site(row.site.id, {n: row.values.get(n) for n in edited})
    if draft.depot is not None:
        return register.with_sites(_with_chosen_depot(register.by_id, draft).values())
    return register


def is_of_the_network(register: Register, draft: Draft) -> bool:
    """Whether most of the draft's stops are in the register, by both id and position."""

    def is_known(row: SiteRow) -> bool:
        known = register.by_id.get(register.index.find(row.values["id"]) or "", {})
        gaps = (abs(known[axis] - row.values[axis]) for axis in register.axes)
        return bool(known) and max(gaps) < _NEAR_DEGREES

    if draft.file.is_geographic != register.is_geographic:
        return False
    rows = [row for row in draft.site_list.rows if row.site]
    return sum(map(is_known, rows)) > len(rows) / 2


def left_out_of_register(draft: Draft) -> str:
    """A sentence on the rows that `register_of` cannot keep, or "" if there is none."""
    if not (lost := [row.values["id"] for row in draft.site_list.rows if not row.site]):
        return ""
    return f"{counted(len(lost), 'row')} set aside, and not in the register: {listed(lost)}."


def _with_chosen_depot(sites: Mapping[str, SiteCells], draft: Draft) -> Mapping[str, SiteCells]:
    """The sites by id, with any depot that the planner has chosen in place of the listed ones."""
    if draft.depot is None:
        return sites
    depot = next(site for site in draft.sites if site.kind == "depot")
    position = cells_of(depot, ("lon", "lat") if draft.file.is_geographic else ("x", "y"))
    chosen = {**sites.get(depot.id, {}), **position, IS_DAILY: depot.is_daily}
    others = {i: site for i, site in sites.items() if site["kind"] != "depot" and i != depot.id}
    return {depot.id: chosen, **others}


def _usable_rows(draft: Draft) -> Iterator[tuple[SiteRow, dict[str, Any]]]:
    """The rows with their cells, without the demand of one unit that stands in for none."""
    has_demands = "demand" in draft.file.table.names
    for row in draft.site_list.rows:
        if row.site:
            yield row, {k: v for k, v in row.values.items() if has_demands or k != "demand"}


def _id_in(register: Register, row: SiteRow, *, is_by_id: bool) -> str:
    """The id of the row's site in the register or, for a new site, the id that it is to have."""
    if is_by_id:
        found = register.index.with_id(row.values["id"])
        return found[0] if len(found) == 1 else str(row.values["id"])
    name: str = row.values.get("name", row.values["id"])
    return named[0] if len(named := register.index.named(name)) == 1 else name


def _merged(old: SiteCells | None, new: SiteCells, columns: set[str], site_id: str) -> SiteCells:
    if old is None:
        return {**new, "id": site_id}
    changes = {name: new.get(name) for name in columns - {"id"}}
    if any(changes.get(name) is not None for name in SITE_TIMES):
        changes[IS_DAILY] = kept_cells(new).get(IS_DAILY)
    return overridden(old, changes)
