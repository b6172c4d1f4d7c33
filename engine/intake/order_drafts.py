"""Makes a draft of a day's orders, and carries a draft's edits over to amended ones."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from engine.intake.draft import Draft
from engine.intake.register.merging import merged_settings
from engine.intake.register.model import Register
from engine.intake.register.order_book import OrderBook
from engine.intake.site_cells import SiteCells, is_load
from engine.intake.sites import Edits
from engine.intake.sites_file import SitesFile
from engine.model.locks import Locks, with_routes_locked
from engine.model.vehicle import named_vehicles


def draft_of_orders(register: Register, book: OrderBook, register_id: str = "") -> Draft:
    """The draft of the book's orders, with the register's fleet, rules and distances."""
    day = book.dates[0] if len(book.dates) == 1 else None
    draft = Draft(SitesFile(book.as_source()), day=day, register_id=register_id)
    return draft.with_settings(register.settings)


def with_orders(draft: Draft, register: Register, book: OrderBook, afresh: str = "") -> Draft:
    """The draft with another book of orders. Each of the planner's edits stays with its site.

    A setting that the register has changed is taken, unless the planner has changed it too. The
    site `afresh` is taken as ordered, though the planner had removed it or set its amounts.
    """
    assert draft.orders is not None
    file, was = SitesFile(book.as_source()), draft.orders.register.settings
    day = book.dates[0] if len(book.dates) == 1 else None
    changed = replace(draft, file=file, day=day, edits=_carried_edits(draft, file, book, afresh))
    return changed.with_settings(merged_settings(was, draft.settings, register.settings))


def with_new_vans_out(before: Draft, draft: Draft) -> Draft:
    """The draft, with any van that its fleet has gained taken out if it is out of service."""
    if not (draft.orders and draft.locks is not None and draft.fleet != before.fleet):
        return draft
    had = named_vehicles(before.fleet_in_use)
    gained = (route for route in draft.vans_out if route.vehicle not in had)
    return replace(draft, locks=with_routes_locked(draft.locks, gained))


def for_a_week(draft: Draft, dates: Sequence[dt.date]) -> Draft:
    """The draft with no locks. A van that is out of service on any of the dates is left out."""
    if draft.orders is None:
        return replace(draft, locks=Locks())
    names = {name for day in dates for name in draft.orders.register.vans_out(day)}
    out = Counter(v.name for name, v in named_vehicles(draft.fleet_in_use).items() if name in names)
    fleet = (replace(v, count=v.count and v.count - out[v.name]) for v in draft.fleet_in_use)
    return replace(draft, locks=Locks(), fleet=tuple(fleet))


def _carried_edits(draft: Draft, file: SitesFile, book: OrderBook, afresh: str) -> Edits:
    """The edits by their sites' new rows, without the cells that the register now has too."""
    old = {record.row: record.values["id"] for record in draft.file.contents.records}
    new = {record.values["id"]: record for record in file.contents.records}
    found = {line.given: line.site_id for line in book.lines if line.site_id}
    edits: dict[int, SiteCells | None] = {}
    free_rows = count(max(file.table.numbers) + 1)
    for row, cells in draft.edits.items():
        if row not in old:
            edits |= {next(free_rows): {**cells, "date": book.dates[0]}} if cells else {}
        elif record := new.get(old[row]) or new.get(found.get(old[row])):
            is_afresh = record.values["id"] == afresh
            kept = {
                name: value
                for name, value in (cells or {}).items()
                if (not is_afresh if is_load(name) else value != record.values.get(name))
                or name in record.faults
            }
            if kept or (cells is None and not is_afresh):
                edits[record.row] = kept or None
    return edits
