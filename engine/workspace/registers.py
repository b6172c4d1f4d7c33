"""The planner's actions on a register: making one, changing it, and loading a master list."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from engine.base.errors import InputError
from engine.editing.state import Edit, State
from engine.intake import saved_mappings
from engine.intake.draft import Draft
from engine.intake.master_list import (
    is_of_the_network,
    left_out_of_register,
    register_of,
    with_changes_of,
    with_master_list,
)
from engine.intake.register.model import Outage, Register
from engine.intake.register_changes import register_changes
from engine.intake.register_file import is_register_file, read_register
from engine.intake.sites_file import SitesFile
from engine.model.locks import out_of_service
from engine.model.vehicle import named_vehicles
from engine.store import registers
from engine.tables.notices import AmbiguityError
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.workspace import daily_orders
from engine.workspace.order_changes import follow_register
from engine.workspace.register_state import FileQuestion, MasterList
from engine.workspace.workspace import Workspace


def make_register(workspace: Workspace) -> None:
    """Keeps the open data as a new register. The open plan becomes its first day."""
    draft, state = workspace.draft, workspace.state
    _ = draft.problem  # refuses data that cannot be planned
    saved = registers.create(register_of(draft), f"Made from {draft.file.source.name}")
    day = draft.day or (None if draft.date else workspace.registers.today)
    linked = State(
        replace(draft, register_id=saved.id, register_settings=draft.settings.unlocated(), day=day),
        state.plan,
    )
    workspace.work.record(Edit(f"Made the register {saved.register.name}", linked))
    workspace.work.remark = left_out_of_register(draft)
    workspace.registers.chosen_id, workspace.earlier_settings = saved.id, None


def import_register(workspace: Workspace, source: Source) -> None:
    """Saves an exported register as a new one, and opens today with it."""
    saved = registers.create(read_register(source), f"Imported from {source.name}")
    daily_orders.open_day(workspace, saved, workspace.registers.today)


def change_register(workspace: Workspace, change: Callable[[Register], Register]) -> None:
    """Changes the register in use. The open plan follows, unless its day is over."""
    saved, draft = registers.update(workspace.require_register().id, change), workspace.draft
    if draft.register_id == saved.id and draft.day and draft.day >= workspace.registers.today:
        _follow(workspace)


def unsaved_changes(workspace: Workspace) -> list[str]:
    """What the planner has changed in the open day, and its register does not have."""
    with suppress(InputError):
        if saved := workspace.own_register:
            changed = with_changes_of(saved.register, workspace.draft)
            return register_changes(saved.register, changed)
    return []


def save_changes(workspace: Workspace) -> None:
    """Takes the `unsaved_changes` into the register, for the days to come."""
    draft = workspace.draft
    registers.update(draft.register_id, lambda register: with_changes_of(register, draft))
    _follow(workspace)


def ignored_outages(workspace: Workspace) -> list[Outage]:
    """The register's outages that touch the open plan, which is of a full file and so has none."""
    draft = workspace.draft
    saved = None if draft.orders or draft.is_sample or workspace.obstacle else workspace.register
    day = draft.date or workspace.registers.today
    outages = [each for each in saved.register.outages if each.covers(day)] if saved else []
    if not (saved and outages and is_of_the_network(saved.register, draft)):
        return []
    sites = {saved.register.index.find(site.id) for site in draft.problem.stops}
    vans = named_vehicles(draft.fleet_in_use).keys() - out_of_service(draft.locks_in_use).keys()
    return [each for each in outages if each.id in (vans if each.is_van else sites)]


def open_master_list(
    workspace: Workspace, source: Source, options: ReadOptions | None = None
) -> None:
    """Reads a newer list of sites, which then waits to be applied or dropped."""
    state, register = workspace.registers, workspace.require_register().register
    state.master_list = state.master_list_question = None
    file = SitesFile(source, options or ReadOptions())
    try:
        if is_register_file(source):
            state.master_list = MasterList(source.name, read_register(source), [])
            return
        if options is None and (recalled := saved_mappings.recall(file)):
            file = SitesFile(source, recalled)
        updated, notices = with_master_list(register, Draft(file))
    except AmbiguityError as error:
        state.master_list_question = FileQuestion(source, file.options, error)
        return
    if options:
        saved_mappings.remember(file)
    state.master_list = MasterList(source.name, updated, notices, Draft(file))


def apply_master_list(workspace: Workspace) -> None:
    if waiting := workspace.registers.master_list:
        workspace.registers.master_list = None
        change_register(workspace, waiting.applied_to)


def drop_master_list(workspace: Workspace) -> None:
    workspace.registers.master_list = None


def _follow(workspace: Workspace) -> None:
    try:
        if workspace.draft.orders and workspace.draft.day:
            follow_register(workspace)
    except InputError as error:
        raise InputError(f"The register is changed, but not the open plan. {error}") from None
