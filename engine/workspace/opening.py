"""Turns a planner's file into a draft, with what carries over from the draft before it."""

from contextlib import suppress
from dataclasses import replace

from engine.base.errors import InputError
from engine.intake import saved_mappings
from engine.intake.draft import Draft
from engine.intake.fleet import Fleet
from engine.intake.sites_file import SitesFile
from engine.model.vehicle import VehicleType
from engine.tables.notices import AmbiguityError, MissingColumnError
from engine.tables.options import ReadOptions

# For a file on a map that brings no fleet, until the planner gives one.
_DEFAULT_FLEET = (VehicleType(start_min=8 * 60, end_min=17 * 60, speed_kmh=35, break_min=60),)
_KEPT_SETTINGS = ("rules", "detour_factor", "default_service_min", "roads", "waste_rates")


def draft_of_new_file(file: SitesFile, previous: Draft, own_fleet: Fleet | None) -> Draft:
    """The draft of a new file, read with the mapping saved for its header if there is one.

    Between two of the planner's own files on a map, the rules and distances carry over. Raises
    `InputError` for a file that no answer on the Data page could make usable.
    """
    draft = Draft(file)
    if options := saved_mappings.recall(file):
        origin = "Read as you chose for this header before."
        draft = Draft(SitesFile(file.source, options), origin=origin)
    _refuse_if_unusable(draft)
    if not previous.is_sample and _is_geographic(draft.file) and _is_geographic(previous.file):
        draft = replace(draft, **{name: getattr(previous, name) for name in _KEPT_SETTINGS})
    return _with_a_fleet(draft, own_fleet)


def draft_read_again(previous: Draft, options: ReadOptions, own_fleet: Fleet | None) -> Draft:
    """The same file with other options, which are saved for the next file with its header."""
    file = SitesFile(previous.file.source, options)
    saved_mappings.remember(file)
    draft = replace(previous, file=file)
    if options.sheet != previous.file.options.sheet:
        draft = Draft(file, fleet=draft.fleet)
    if _is_geographic(file) != _is_geographic(previous.file):
        fleet = None if draft.fleet == _DEFAULT_FLEET else draft.fleet
        draft = replace(draft, depot=None, fleet=fleet)
    return draft if draft.fleet else _with_a_fleet(draft, own_fleet)


def _with_a_fleet(draft: Draft, own_fleet: Fleet | None) -> Draft:
    with suppress(InputError):
        if draft.own_fleet[0] is None and draft.file.is_geographic:
            return replace(draft, fleet=own_fleet or _DEFAULT_FLEET)
    return draft


def _refuse_if_unusable(draft: Draft) -> None:
    with suppress(AmbiguityError, MissingColumnError):  # the Data page asks about these
        has_sites = any(row.site or row.needs_geocoding for row in draft.site_list.rows)
        if not has_sites and len(draft.file.table.names) < 2:
            raise InputError(f"No row can be used. {draft.site_list.faults[0]}")
        _ = draft.own_fleet


def _is_geographic(file: SitesFile) -> bool | None:
    """Whether the file's sites are on a map. None while the file cannot be read."""
    with suppress(InputError):
        return file.is_geographic
    return None
