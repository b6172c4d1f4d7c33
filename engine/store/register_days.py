"""A register's saved plans, by date: the plan of a day, and what the days before it tell."""

import datetime as dt
import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from statistics import median

from engine.base.errors import InputError
from engine.documents.serialising import from_json
from engine.intake.draft import Draft
from engine.intake.order_drafts import with_orders
from engine.intake.register.matching import book_orders, with_sites_as_booked
from engine.intake.register.model import PlanSettings
from engine.intake.register.order_book import OrderBook, OrderLine, OrdersLoad
from engine.model.locks import departures
from engine.model.security import MOST_REMEMBERED
from engine.store import plans, registers
from engine.store.database import transaction
from engine.store.registers import SavedRegister
from engine.store.working_plan import WorkingPlan

_MOST_FILES_OF_DAYS = 5
_DAYS_REMEMBERED = 90  # with a plan: enough for ten visits to a site that gets one a week

# Of several plans for one date, the one that was changed last counts.
_PLANS_BY_DAY = f"""SELECT id, day, max(saved_at) FROM plans
    WHERE register_id = :register AND day < :day AND problem NOTNULL AND {plans.MAY_OPEN}
    GROUP BY day ORDER BY day DESC LIMIT :most"""


def plans_of_the_day(register_id: str, day: dt.date | None) -> list[str]:
    """The ids of the register's plans for this date, or for several, the latest first."""
    with transaction() as database:
        query = f"SELECT id FROM plans WHERE register_id = ? AND day IS ? AND {plans.MAY_OPEN}"
        rows = database.execute(f"{query} ORDER BY saved_at DESC", [register_id, day and str(day)])
        return [row["id"] for row in rows]


def work_of_the_day(register_id: str, day: dt.date) -> WorkingPlan | None:
    """The register's latest plan of orders for this date."""
    for plan_id in plans_of_the_day(register_id, day):
        with suppress(InputError):
            if (work := WorkingPlan.reopen(plan_id)).history.state.draft.orders:
                return work
    return None


def orders_waiting_for(register_id: str, day: dt.date) -> tuple[list[OrderLine], OrdersLoad | None]:
    """This date's orders in the latest file of several dates that has it, and that file."""
    for plan_id in plans_of_the_day(register_id, None)[:_MOST_FILES_OF_DAYS]:
        with suppress(InputError):
            book = WorkingPlan.reopen(plan_id).history.state.draft.orders
            if book and day in book.dates:
                return [line for line in book.lines if line.date == day], book.latest
    return [], None


def settings_before(draft: Draft, plan_id: str) -> tuple[str, PlanSettings] | None:
    """The name and settings of the register's plan before this one, if they were its own."""
    with transaction() as database:
        row = database.execute(
            f"""SELECT title, own_settings FROM plans
                WHERE register_id = ? AND day <= ? AND id != ? AND {plans.MAY_OPEN}
                ORDER BY day DESC, saved_at DESC LIMIT 1""",
            [draft.register_id, str(draft.day or dt.date.max), plan_id],
        ).fetchone()
    if row is None or row["own_settings"] is None:
        return None
    return row["title"], from_json(PlanSettings, row["own_settings"])


def with_lines(
    draft: Draft,
    lines: Iterable[OrderLine],
    load: OrdersLoad | None = None,
    day: dt.date | None = None,
    afresh: str = "",
) -> Draft:
    """A day's draft with these orders in place of its own, and with the register as it is now.

    A site that a van has set out for stays as it was. `load` is the file that has brought the
    change, and `day` a new date. For `afresh`, see `with_orders`.
    """
    before, saved = draft.orders, registers.load(draft.register_id)
    if before is None or draft.day is None:
        raise InputError("Choose one day of these orders first.")
    driven = {v.id for out in departures(draft.locks_in_use).values() for v in out.driven.visits}
    saved = replace(saved, register=with_sites_as_booked(saved.register, before, driven))
    day = day or draft.day
    book = book_for(saved, (replace(line, date=day) for line in lines), [day])
    return with_orders(draft, saved.register, book.after(*before.loads, load), afresh)


def book_for(
    saved: SavedRegister, lines: Iterable[OrderLine], dates: Sequence[dt.date]
) -> OrderBook:
    """The book of these orders, with what the register's earlier days tell."""
    with transaction() as database:
        values = {"register": saved.id, "day": str(dates[0]), "most": _DAYS_REMEMBERED}
        days = database.execute(_PLANS_BY_DAY, values).fetchall()
        leftovers = _leftovers(database, days[0]) if days else []
        book = book_orders(saved.register, lines, dates, leftovers)
        ordered = {line.site_id for line in book.lines}
        arrivals, usual = _last_visits(database, [day["id"] for day in days], ordered)
    earlier = replace(book.earlier, arrivals=arrivals, usual=usual)
    return replace(book, earlier=earlier, revision=saved.saved_as.revision)


def _leftovers(database: sqlite3.Connection, plan: sqlite3.Row) -> list[OrderLine]:
    query = "SELECT id, unserved FROM plan_stops WHERE plan_id = ? AND unserved NOTNULL"
    day, rows = dt.date.fromisoformat(plan["day"]), database.execute(query, [plan["id"]])
    return [OrderLine(site_id, day, json.loads(loads), "leftover") for site_id, loads in rows]


def _last_visits(
    database: sqlite3.Connection, plan_ids: Sequence[str], site_ids: Set[str]
) -> tuple[dict[str, tuple[float, ...]], dict[str, float]]:
    """By site id, the times of its last visits and their median amount. Give the latest first."""
    times: dict[str, list[float]] = defaultdict(list)
    amounts: dict[str, list[float]] = defaultdict(list)
    query = """SELECT id, demand, starts FROM plan_stops
        WHERE plan_id = ? AND starts NOTNULL AND id IN (SELECT value FROM json_each(?))"""
    for plan_id in plan_ids:
        wanted = [each for each in site_ids if len(times.get(each, ())) < MOST_REMEMBERED]
        for site_id, demand, starts in database.execute(query, [plan_id, json.dumps(wanted)]):
            times[site_id] += json.loads(starts)
            amounts[site_id] += [demand] if demand else []
    arrivals = {site_id: tuple(own[:MOST_REMEMBERED]) for site_id, own in times.items()}
    return arrivals, {site_id: median(own) for site_id, own in amounts.items() if own}
