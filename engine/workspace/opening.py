"""Turns a planner's file into a draft, with what carries over from the draft before it."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain

from engine.base.errors import InputError
from engine.intake import saved_mappings
from engine.intake.draft import Draft
from engine.intake.fleet import Fleet
from engine.intake.master_list import is_of_the_network
from engine.intake.register.model import Register
from engine.intake.sites_file import SitesFile
from engine.model.vehicle import VehicleType
from engine.store import plan_list, plans, register_days
from engine.store.working_plan import WorkingPlan
from engine.tables.notices import AmbiguityError, MissingColumnError
from engine.tables.options import ReadOptions
from engine.workspace.register_state import EarlierSettings

# For a file on a map that brings no fleet, until the planner gives one.
_DEFAULT_FLEET = (VehicleType(start_min=8 * 60, end_min=17 * 60, speed_kmh=35, break_min=60),)
_MOST_LOOKED_AT = 5  # saved plans, for one that is not a sample
_KEPT_SETTINGS = ("rules", "detour_factor", "default_service_min", "roads", "waste_rates")


def draft_of_new_file(
    file: SitesFile, previous: Draft, own_fleet: Fleet | None, register: Register | None
) -> Draft:
    """The draft of a new file, read with the mapping saved for its header if there is one.

    Between two of the planner's own files on a map, the rules, distances and currency carry over. A
    file of the `register`'s sites gets what it lacks from there. Raises `InputError` for a file
    that no answer on the Data page could make usable.
    """
    draft = Draft(file)
    if options := saved_mappings.recall(file):
        origin = "Read as you chose for this header before."
        draft = Draft(SitesFile(file.source, options), origin=origin)
    _refuse_if_unusable(draft)
    if register and draft.has_sites and not file.embedded and is_of_the_network(register, draft):
        return _completed_from(register, _with_currency(draft, register.currency or None))
    if not previous.is_sample and _is_geographic(draft.file) and _is_geographic(previous.file):
        draft = replace(draft, **{name: getattr(previous, name) for name in _KEPT_SETTINGS})
    if not previous.is_sample:
        draft = _with_currency(draft, previous.currency)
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


def settings_before(previous: Draft) -> EarlierSettings | None:
    """The settings that a new file might lose: the open plan's, or else the last saved one's."""
    with suppress(InputError):
        saved = (plans.load(entry.id).history for entry in plan_list.own_first()[:_MOST_LOOKED_AT])
        drafts = chain([previous], (history.state.draft for history in saved if history))
        for draft in drafts:
            if draft.has_sites and not draft.is_sample:
                return EarlierSettings(draft.name, draft.settings)
    return None


def settings_before_the_day(work: WorkingPlan) -> EarlierSettings | None:
    """For a day of orders that is not solved yet, what the plan before it had set for itself."""
    draft = work.history.state.draft
    with suppress(InputError):
        if draft.register_id and draft.orders and not work.history.last_planned:
            before = register_days.settings_before(draft, work.saved_as.id if work.saved_as else "")
            return EarlierSettings(*before) if before else None
    return None


def _completed_from(register: Register, draft: Draft) -> Draft:
    """The draft with the register's settings, and its fleet and depots if the file has none."""
    settings = replace(register.settings, fleet=draft.own_fleet[0] or register.settings.fleet)
    rows, last_row = draft.site_list.rows, draft.file.table.numbers[-1]
    has_depot = any(row.values["kind"] == "depot" for row in rows)
    depots = () if has_depot else (site for site in register.sites if site["kind"] == "depot")
    origin = f"{draft.origin} What the file lacks comes from the register {register.name}.".strip()
    edits = dict(enumerate(depots, start=last_row + 1))
    return replace(draft, origin=origin, edits=edits).with_settings(settings)


def _with_currency(draft: Draft, currency: str | None) -> Draft:
    """The draft with a currency that the planner gave earlier, unless its file names one."""
    return draft if draft.units.currency else replace(draft, currency=currency)


def _with_a_fleet(draft: Draft, own_fleet: Fleet | None) -> Draft:
    with suppress(InputError):
        if draft.own_fleet[0] is None and draft.file.is_geographic:
            return replace(draft, fleet=own_fleet or _DEFAULT_FLEET)
    return draft


def _refuse_if_unusable(draft: Draft) -> None:
    with suppress(AmbiguityError, MissingColumnError):  # the Data page asks about these
        faults = draft.site_list.faults
        if not draft.has_sites and len(draft.file.table.names) < 2:
            raise InputError(f"No row can be used. {faults[0]}")
        _ = draft.own_fleet


def _is_geographic(file: SitesFile) -> bool | None:
    """Whether the file's sites are on a map. None while the file cannot be read."""
    with suppress(InputError):
        return file.is_geographic
    return None
