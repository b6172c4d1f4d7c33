"""Matches orders with a register's sites, and joins the orders that come from several places."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import replace

from engine.base.wording import listed, quoted
from engine.intake.register.model import Register, StandingOrder
from engine.intake.register.order_book import EarlierDays, OrderBook, OrderLine, gives_cash
from engine.intake.register.site_index import caseless
from engine.intake.site_cells import StoredCells, has_load

_MOST_SUGGESTED = 100  # each compares an unknown id with every site


def book_orders(
    register: Register,
    lines: Iterable[OrderLine],
    dates: Sequence[dt.date],
    leftovers: Iterable[OrderLine] = (),
) -> OrderBook:
    """The book of these orders, and of the standing ones for sites that have no other that day.

    `leftovers` are only offered.
    """
    given = matched(register, (line for line in lines if line.origin != "standing"))
    due = {line.key: line for line in _standing_lines(register, dates)}
    for number, line in enumerate(given):
        if line.is_blank and line.key in due and "demand" in line.cells:
            given[number] = replace(line, remark="Its 0 cancels the standing order.")
        elif line.is_blank and line.key in due:
            given[number] = replace(line, remark="It has no amount, so the standing order holds.")
    settled = {line.key for line in given if not line.is_blank or "demand" in line.cells}
    standing = [line for key, line in due.items() if key not in settled]
    offered = matched(register, leftovers, most_suggested=0)
    needed = {line.site_id for line in (*given, *standing, *offered)}
    return OrderBook(
        _cut_down(register, needed, dates),
        tuple(dates),
        (*given, *standing),
        earlier=EarlierDays(leftovers=tuple(offered)),
    )


def amended(
    register: Register, old: Iterable[OrderLine], new: Sequence[OrderLine]
) -> list[OrderLine]:
    """The orders after `new` ones, each of which replaces the old ones for its site and day.

    A blank one cancels an earlier file's order, but not one that the planner has added. An id that
    the planner has corrected stays corrected. A file that is read again replaces its own lines.
    """
    old = matched(register, old, most_suggested=0)
    meant = {caseless(line.given): line.meant for line in old if line.meant and line.given}
    new = [replace(line, meant=meant.get(caseless(line.given), line.meant)) for line in new]
    new = matched(register, new, most_suggested=0)
    named = {line.key for line in new if line.given}
    ordered = {line.key for line in new if not line.is_blank}
    loads = {line.load for line in new if line.load}
    kept = [
        line
        for line in old
        if line.load not in loads and line.key not in (named if line.origin == "file" else ordered)
    ]
    return [*kept, *new]


def with_sites_as_booked(register: Register, book: OrderBook, ids: Set[str]) -> Register:
    """The register with these sites, their outages and their standing orders as in the book."""
    if not (ids := ids & book.register.by_id.keys()):
        return register
    sites = {str(s["id"]): s for s in register.sites}
    sites |= {str(s["id"]): s for s in book.register.sites if s["id"] in ids}
    outages = [each for each in register.outages if each.is_van or each.id not in ids]
    standing = [each for each in register.standing_orders if each.id not in ids]
    standing += (
        StandingOrder(o.site_id, (o.date.weekday(),), o.amount, float(o.cells.get("pickup", 0)))
        for o in book.lines
        if o.origin == "standing" and o.site_id in ids
    )
    return replace(
        register,
        sites=tuple(sites.values()),
        outages=tuple(outages),
        standing_orders=tuple(standing),
    )


def matched(
    register: Register, lines: Iterable[OrderLine], most_suggested: int = _MOST_SUGGESTED
) -> list[OrderLine]:
    """The lines, each with its site or with the reason why it has none.

    The first few that are unknown get their nearest ids too.
    """
    index, found, unknown = register.index, [], 0
    for line in lines:
        site_id, remark = _site_of(register, line)
        if not (site_id or remark or line.is_blank):
            unknown += 1
            remark = index.why_unknown(line.given, suggests=unknown <= most_suggested)
        found.append(replace(line, site_id=site_id, remark=remark))
    return found


def _site_of(register: Register, line: OrderLine) -> tuple[str, str]:
    """The line's site, or "", and a remark if there is a doubt."""
    index = register.index
    if line.meant in register.by_id:
        line = replace(line, given=line.meant, name="")
    if not line.given:
        return "", "The order names no site."
    site_id = index.find(line.given)
    is_as_named = site_id and line.name in ("", register.by_id[site_id].get("name", line.name))
    named = [] if is_as_named or not line.name else index.named(line.name)
    if site_id is None:
        possible = [each for each in named if each in (index.candidates(line.given) or named)]
        if len(possible) != 1:
            return "", ""
        site_id, remark = possible[0], f"{quoted(line.given)} was found by its name."
    elif named and site_id not in named:
        remark = f"Its name is that of {listed(named, 3)}. The id was followed."
    elif line.given == site_id and not named and (twins := index.padded_twins(site_id)):
        remark = f"If its zeros were dropped, it is {listed(twins, 3, conjunction='or')}."
    else:
        remark = ""
    if register.by_id[site_id]["kind"] == "depot" and has_load(line.cells):
        return "", f"{site_id} is a depot, which takes no order."
    return site_id, remark


def _standing_lines(register: Register, dates: Sequence[dt.date]) -> Iterator[OrderLine]:
    for day in dates:
        for order in register.standing_orders:
            if day.weekday() in order.weekdays:
                loads = {"demand": order.demand, "pickup": order.pickup}
                cells: StoredCells = {name: load for name, load in loads.items() if load}
                yield OrderLine(order.id, day, cells, "standing", site_id=order.id)


def _cut_down(register: Register, ids: set[str], dates: Sequence[dt.date]) -> Register:
    """The register with these sites, the places to load, and the outages that are not over."""
    sites = tuple(site for site in register.sites if site["id"] in ids or gives_cash(site))
    kept = {site["id"] for site in sites}
    outages = tuple(
        outage
        for outage in register.outages
        if (outage.is_van or outage.id in kept) and (outage.last or dates[0]) >= dates[0]
    )
    settings = register.settings.unlocated()
    return replace(
        register, sites=sites, settings=settings, outages=outages, standing_orders=(), log=()
    )
