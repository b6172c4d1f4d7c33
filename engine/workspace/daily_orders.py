"""Opens a register's days: from a file of orders, or by their date."""

import datetime as dt
from collections.abc import Sequence

from engine.base.errors import InputError
from engine.intake import saved_mappings
from engine.intake.order_drafts import draft_of_orders
from engine.intake.register.matching import amended
from engine.intake.register.order_book import OrderLine, OrdersLoad
from engine.intake.register.orders_file import OrdersFile
from engine.store import register_days, registers
from engine.store.document_tables import REGISTERS
from engine.store.registers import SavedRegister
from engine.store.working_plan import WorkingPlan
from engine.tables.notices import AmbiguityError
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.workspace.order_changes import amend, book_of
from engine.workspace.register_state import FileQuestion, LoadedOrders
from engine.workspace.workspace import Workspace


def open_orders(
    workspace: Workspace,
    source: Source,
    day: dt.date | None = None,
    options: ReadOptions | None = None,
    register_id: str = "",
) -> None:
    """Opens a file of orders as a new day, or amends the plan that its day already has.

    `day` is for a file that has no dates. `options` are the planner's answers on how to read it.
    Without a `register_id`, the register is the one that knows the file's sites.
    """
    state, file = workspace.registers, OrdersFile(source, options or ReadOptions())
    state.orders_question = None
    try:
        if options is None and (recalled := saved_mappings.recall(file)):
            file = OrdersFile(source, recalled)
        saved = registers.load(register_id) if register_id else register_for(workspace, file)
        given = file.read(saved.register, day, state.today)
    except AmbiguityError as error:
        state.orders_question = FileQuestion(source, file.options, error, day)
        return
    if options:
        saved_mappings.remember(file)
    if len(given.dates) > 1:
        _begin(workspace, saved, given.lines, given.dates, given.load)
    else:
        _add_to_day(workspace, saved, given.dates[0], given.lines, given.load)
    state.orders = LoadedOrders(source, file.options, given.notices, day)


def open_day(workspace: Workspace, saved: SavedRegister, day: dt.date) -> None:
    """Opens the register's plan for this date, or a new one with the orders that it has so far."""
    if work := _plan_of(workspace, saved.id, day):
        _switch_to(workspace, work)
    else:
        lines, load = register_days.orders_waiting_for(saved.id, day)
        _begin(workspace, saved, lines, [day], load)


def choose_day(workspace: Workspace, day: dt.date) -> None:
    """Opens one day of the open orders, which are for several, as a plan of its own."""
    book, saved = book_of(workspace), registers.load(workspace.draft.register_id)
    work = _plan_of(workspace, saved.id, day)
    own = work and work.history.state.draft.orders
    if work and own and any(load.digest == book.latest.digest for load in own.loads):
        _switch_to(workspace, work)
    else:
        _add_to_day(workspace, saved, day, [o for o in book.lines if o.date == day], book.latest)


def move_to_day(workspace: Workspace, day: dt.date) -> None:
    """Gives the open orders another date, with that day's standing orders and outages."""
    if day == workspace.draft.day:
        return
    if _plan_of(workspace, workspace.draft.register_id, day):
        raise InputError(f"{day} already has a plan. Load the file for that day, to amend it.")
    amend(workspace, f"Moved the orders to {day}", book_of(workspace).lines, day=day)


def register_for(workspace: Workspace, file: OrdersFile) -> SavedRegister:
    """The register that knows most of the file's sites. Among equals, the one in use."""
    saved = workspace.require_register()
    if file.share_known_to(saved.register) == 1:
        return saved
    others = (registers.load(entry.id) for entry in REGISTERS.entries() if entry.id != saved.id)
    return max((saved, *others), key=lambda each: file.share_known_to(each.register))


def _plan_of(workspace: Workspace, register_id: str, day: dt.date) -> WorkingPlan | None:
    """The day's plan of orders: the open one, unless another tab has changed it, or the latest."""
    draft, work = workspace.draft, workspace.work
    if draft.orders and (draft.register_id, draft.day) == (register_id, day) and not work.is_stale:
        return work
    return register_days.work_of_the_day(register_id, day)


def _switch_to(workspace: Workspace, work: WorkingPlan) -> None:
    if work is not workspace.work:
        workspace.open_work(work)


def _add_to_day(
    workspace: Workspace,
    saved: SavedRegister,
    day: dt.date,
    lines: Sequence[OrderLine],
    load: OrdersLoad,
) -> None:
    if work := _plan_of(workspace, saved.id, day):
        _switch_to(workspace, work)
        joined = amended(saved.register, book_of(workspace).lines, lines)
        amend(workspace, f"Amended the orders with {load.file}", joined, load)
    else:
        waiting, earlier = register_days.orders_waiting_for(saved.id, day)
        _begin(workspace, saved, amended(saved.register, waiting, lines), [day], earlier, load)


def _begin(
    workspace: Workspace,
    saved: SavedRegister,
    lines: Sequence[OrderLine],
    dates: Sequence[dt.date],
    *loads: OrdersLoad | None,
) -> None:
    book = register_days.book_for(saved, lines, dates).after(*loads)
    draft = draft_of_orders(saved.register, book, saved.id)
    workspace.once_measured(draft, lambda tab: tab.begin(draft), opens_a_plan=True)
