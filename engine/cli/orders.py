"""`--register`: reads a command's file as orders for the sites of a register."""

import datetime as dt
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.base.errors import InputError, Place
from engine.base.wording import listed, quoted
from engine.cli import advice
from engine.editing.orders import with_amended_orders
from engine.editing.state import Edit, State
from engine.intake.draft import Draft
from engine.intake.master_list import register_of
from engine.intake.order_drafts import draft_of_orders
from engine.intake.register.matching import amended, book_orders
from engine.intake.register.model import Register
from engine.intake.register.orders_file import GivenOrders, OrdersFile
from engine.intake.register_file import is_register_file, read_register
from engine.intake.sites_file import open_with_depot
from engine.outputs.order_tables import OrderSummary
from engine.store import register_days, registers
from engine.store.document_tables import REGISTERS
from engine.store.registers import SavedRegister
from engine.store.working_plan import WorkingPlan
from engine.tables.notices import NoDemandNotice, Notice
from engine.tables.options import ReadOptions
from engine.tables.source import Source


def load_orders(
    arguments: Namespace, source: Source, options: ReadOptions
) -> tuple[Draft, list[Notice]]:
    """The draft of the orders in `source`, with the notices on both files."""
    if arguments.geocode:
        raise InputError("--geocode does not apply: the register has the positions.")
    depot, notices = getattr(arguments, "depot", None), list[Notice]()
    saved = None if Path(arguments.register).exists() else _saved_register(arguments.register)
    if saved:
        register = saved.register
    else:
        with advice.reading("register"):
            register, notices, depot = _register_in(
                Source.from_path(arguments.register), options, depot
            )
        notices = advice.notices_for("register", notices)
    if isinstance(depot, str):
        depot = register.index.require(depot)
        register = register.with_site(depot, {"kind": "depot"})
    elif depot and register.is_geographic:
        depot = depot[1], depot[0]
    day = getattr(arguments, "date", None)
    given = OrdersFile(source, options).read(register, day, dt.date.today())
    if saved:
        draft = _day_of(
            replace(saved, register=register), given, amends=arguments.command == "solve"
        )
    else:
        draft = draft_of_orders(
            register, book_orders(register, given.lines, given.dates).after(given.load)
        )
    return replace(draft, depot=depot or draft.depot), [*notices, *given.notices]


def day_to_amend(draft: Draft) -> WorkingPlan | None:
    """The saved plan that the draft's day already has."""
    if draft.register_id and draft.day:
        return register_days.work_of_the_day(draft.register_id, draft.day)
    return None


def carried_over(draft: Draft, work: WorkingPlan | None) -> State:
    """The draft with the routes and locks of that plan, if there is one."""
    planned = work and work.history.last_planned
    return with_amended_orders(planned, draft) if planned else State(draft)


def orders_document(draft: Draft) -> dict[str, Any]:
    """The keys that a command's JSON gains where its file held orders."""
    if draft.orders is None:
        return {}
    return {
        "date": draft.day and str(draft.day),
        "orders": OrderSummary(draft, draft.orders).document(),
    }


def save_as_the_day(state: State, work: WorkingPlan | None) -> None:
    """Saves a plan with its register, for the dashboard to open and later days to remember."""
    edit = Edit("Planned on the command line", state)
    if work:
        work.record(edit)
    if failure := (work or WorkingPlan.begin(edit)).save_failure:
        raise InputError(failure)


def _day_of(saved: SavedRegister, given: GivenOrders, *, amends: bool) -> Draft:
    """The draft of a saved register's day. If it `amends`, the day keeps what it had."""
    lines, register, day = given.lines, saved.register, given.dates[0]
    if amends and len(given.dates) == 1:
        work = register_days.work_of_the_day(saved.id, day)
        if work and (book := (draft := work.history.state.draft).orders):
            return register_days.with_lines(draft, amended(register, book.lines, lines), given.load)
        lines = amended(register, register_days.orders_waiting_for(saved.id, day)[0], lines)
    book = register_days.book_for(saved, lines, given.dates).after(given.load)
    return draft_of_orders(register, book, saved.id)


def _saved_register(name: str) -> SavedRegister:
    entries = REGISTERS.entries()
    found = [entry for entry in entries if entry.name == name]
    if len(found) > 1:
        raise InputError(f"{len(found)} saved registers are called {quoted(name)}. Rename one.")
    if not found:
        names = f" The saved ones are {listed(quoted(e.name) for e in entries)}." if entries else ""
        raise InputError(f"There is no such file, and no such saved register.{names}", Place(name))
    return registers.load(found[0].id)


def _register_in(
    source: Source, options: ReadOptions, depot: str | tuple[float, float] | None
) -> tuple[Register, list[Notice], str | tuple[float, float] | None]:
    """The register in a file, its notices, and `depot` unless that has become part of it."""
    if is_register_file(source):
        return read_register(source), [], depot
    # The flags that name a sheet or a column are for the orders.
    file, depot = open_with_depot(source, replace(options, sheet=None, columns={}), depot)
    draft = Draft(file, depot=depot)
    register = register_of(draft)
    notices = [notice for notice in draft.notices if not isinstance(notice, NoDemandNotice)]
    return register, [*notices, *draft.site_list.faults], None
