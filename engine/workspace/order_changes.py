"""The planner's changes to the open day's orders. Each is one step of the plan's history."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from engine.base.errors import InputError
from engine.base.wording import counted, listed
from engine.editing.orders import make_urgent, refuse_if_served, with_amended_orders
from engine.editing.state import Edit, State
from engine.intake.draft import Draft
from engine.intake.register.matching import amended, matched
from engine.intake.register.model import Register
from engine.intake.register.order_book import OrderBook, OrderLine, OrdersLoad
from engine.intake.site_cells import SiteCells, for_storing, has_load
from engine.outputs.order_tables import OrderSummary
from engine.store import register_days, registers
from engine.workspace.workspace import Workspace


def follow_register(workspace: Workspace) -> None:
    """Matches the open orders with the register as it is now."""
    amend(workspace, "Took up the register's changes", book_of(workspace).lines)


def is_behind_register(workspace: Workspace) -> bool:
    """Whether the register has been changed since the open orders were matched with it."""
    book = workspace.draft.orders
    saved = workspace.own_register if book else None
    return bool(book and saved and book.revision != saved.saved_as.revision)


def leftovers(draft: Draft) -> list[OrderLine]:
    """The orders that the day before left unserved, for sites that have none on this day."""
    book, day = draft.orders, draft.day
    if not (book and day):
        return []
    return [o for o in book.earlier.leftovers if replace(o, date=day).key not in book.orders]


def add_leftovers(workspace: Workspace) -> None:
    book = book_of(workspace)
    lines = [replace(line, date=book.dates[0]) for line in leftovers(workspace.draft)]
    joined = amended(_register(workspace), book.lines, lines)
    amend(workspace, f"Added {counted(len(lines), 'unserved order')}", joined)


def not_in_the_last_file(book: OrderBook) -> list[OrderLine]:
    """The orders of an earlier file that the last one does not mention. They stand."""
    lines = (line for line in book.lines if line.origin == "file" and not line.is_blank)
    return [line for line in lines if line.load != book.latest.digest]


def drop_earlier_orders(workspace: Workspace) -> None:
    book = book_of(workspace)
    dropped = {line.key for line in not_in_the_last_file(book)}
    lines = [line for line in book.lines if line.key not in dropped]
    amend(workspace, f"Removed {counted(len(dropped), 'earlier order')}", lines)


def correct_id(workspace: Workspace, unknown: OrderLine, text: str) -> None:
    """Gives the orders for an unknown id to the site that `text` finds, in later files too."""
    site_id = _register(workspace).index.require(text)
    lines = [
        replace(line, meant=site_id) if line.key == unknown.key else line
        for line in book_of(workspace).lines
    ]
    amend(workspace, f"Took {unknown.label} to be {site_id}", lines)


def add_to_register(workspace: Workspace, unknown: OrderLine, cells: SiteCells) -> None:
    """Adds the site of an unknown id to the register, with its position in `cells`."""
    if not unknown.given or _register(workspace).index.candidates(unknown.given):
        raise InputError(f"{unknown.remark} Say which site is meant.")
    registers.update(workspace.draft.register_id, lambda old: old.with_site(unknown.given, cells))
    amend(workspace, f"Added {unknown.given} to the register", book_of(workspace).lines)


def add_urgent(workspace: Workspace, site_id: str, loads: SiteCells) -> None:
    """Serves a site as early as the rules allow. One that has an order needs no other `loads`."""
    draft, register = workspace.draft, _register(workspace)
    refuse_if_served(workspace.state, site_id)
    if any(stop.id == site_id for stop in draft.problem.stops):
        workspace.edit(make_urgent, site_id, loads)
        return
    assert draft.day is not None
    (line,) = matched(register, [OrderLine(site_id, draft.day, for_storing(loads), "urgent")])
    if not (line.site_id and has_load(loads)):
        raise InputError(line.remark or "An urgent order needs an amount.")
    if outage := register.outage_of(site_id, draft.day):
        raise InputError(f"{outage.in_words()}.")
    lines = amended(register, book_of(workspace).lines, [line])
    finish = partial(make_urgent, site_id=site_id, loads={})
    amend(workspace, "", lines, finish=finish, afresh=site_id)


def book_of(workspace: Workspace) -> OrderBook:
    if (book := workspace.draft.orders) is None:
        raise InputError("The open plan was not made from orders.")
    return book


def amend(
    workspace: Workspace,
    label: str,
    lines: Iterable[OrderLine],
    load: OrdersLoad | None = None,
    *,
    day: dt.date | None = None,
    finish: Callable[[State], Edit] | None = None,
    afresh: str = "",
) -> None:
    """Records the open day with these orders, and then `finish`, as one step.

    The other arguments are those of `register_days.with_lines`.
    """
    rebook = partial(register_days.with_lines, lines=list(lines), load=load, day=day, afresh=afresh)
    started_from, measured = workspace.draft, rebook(workspace.draft)

    def record(tab: Workspace) -> None:
        draft = measured if tab.draft is started_from else rebook(tab.draft)
        planned = tab.work.history.last_planned
        state = with_amended_orders(planned, draft) if planned else State(draft)
        tab.work.record(finish(state) if finish else Edit(label, state))
        if planned and load and draft.orders:
            tab.work.remark += _on_the_amendment(OrderSummary(draft, draft.orders))

    workspace.once_measured(measured, record)


def _register(workspace: Workspace) -> Register:
    return registers.load(workspace.draft.register_id).register


def _on_the_amendment(summary: OrderSummary) -> str:
    """A file with no date may have been meant for tomorrow, and its summary is on another page."""
    checks = listed(dict.fromkeys(each.kind.lower() for each in summary.doubts))
    return (
        f" {summary.book.latest.file} has amended the plan of {summary.draft.day}. If it is for "
        "another day, press Undo, and set the day before you load it."
        + (f" Check the orders on the Data page: {checks}." if checks else "")
    )
