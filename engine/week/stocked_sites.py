"""The sites that are to be kept in cash, matched with their history."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import listed, number, quoted
from engine.forecast.history import Withdrawals
from engine.intake.draft import Draft
from engine.intake.order_drafts import for_a_week
from engine.model.problem import Problem
from engine.model.site import MAIN, Site
from engine.tables.schema import fold


@dataclass(frozen=True)
class StockedSites:
    """The input for planning from stocks: the problem, its ATMs' stocks and their history.

    `stocks` has the opening stock and the size of each site that is to be kept in cash, by id.
    """

    problem: Problem
    stocks: Mapping[str, tuple[float, float]]
    history: Withdrawals
    notes: tuple[str, ...] = ()


def stocked_sites(draft: Draft, history: Withdrawals, dates: Sequence[dt.date]) -> StockedSites:
    """Matches the history's ATMs to the sites by id or else by name, in the order of the sites.

    A site with a stock is kept in cash, and gives none to vehicles. The exceptions are a depot, and
    a branch with no history and no `max_stock`: their stock is for vehicles to load. `dates` are
    those of the week.
    """
    place = draft.file.source.place
    problem = for_a_week(draft, dates).problem
    rows = {row.site.id: row.values for row in draft.rows_of_the_day if row.site}
    sites = [site for site in problem.sites if site.kind != "depot"]
    series = {fold(atm): n for n, atm in enumerate(history.atms)} | {
        a: n for n, a in enumerate(history.atms)
    }
    found = {
        site.id: next(
            (series[key] for key in (site.id, fold(site.id), fold(site.name)) if key in series),
            None,
        )
        for site in sites
    }
    if all(row is None for row in found.values()):
        raise InputError(
            f"The history matches no ATM. It has {listed(map(quoted, history.atms), 3)}, and the "
            f"sites' ids are {listed((quoted(site.id) for site in sites), 3)}."
        )
    stocked = [site for site in sites if "stock" in rows[site.id]]
    sources = [
        site.id
        for site in stocked
        if site.kind == "branch" and found[site.id] is None and "max_stock" not in rows[site.id]
    ]
    kept = [site for site in stocked if site.id not in sources]
    if not kept:
        raise InputError("No site has a stock. Add the columns stock and max_stock.", place)
    if len(kept) > limits.WEEK_ATMS:
        raise InputError(
            f"There are more ATMs than a week's limit of {number(limits.WEEK_ATMS)}.", place
        )
    uses = Counter(found.values())
    outages = draft.orders.register.outages if draft.orders else ()
    outages = tuple(outage for outage in outages if any(map(outage.covers, dates)))
    kinds = {
        "Out of service on some day, and so left out all week": [o.id for o in outages if o.is_van],
        "Out of service on some day, but planned as if in service": [
            site.id for site in kept if any(o.id == site.id and not o.is_van for o in outages)
        ],
        "Left out for having no stock": [
            s.id for s in sites if s.is_stop and "stock" not in rows[s.id]
        ],
        "Not kept in cash, being a branch with no history and no max_stock": sources,
        "In the history but not among the usable sites": [
            a for n, a in enumerate(history.atms) if n not in uses
        ],
        "Sharing one history, by their name": [
            site.id for site in kept if found[site.id] is not None and uses[found[site.id]] > 1
        ],
        "More stock than max_stock": [
            s.id for s in kept if rows[s.id]["stock"] > rows[s.id].get("max_stock", math.inf)
        ],
    }
    blank = np.full(history.amounts.shape[1], np.nan)
    amounts = [blank if (row := found[site.id]) is None else history.amounts[row] for site in kept]
    kept_ids = {site.id for site in kept}
    with_supplies = tuple(
        replace(site, stock=0.0)
        if site.kind == "branch" and (site.id in kept_ids or not site.supply_in(MAIN))
        else site
        for site in problem.sites
    )
    return StockedSites(
        replace(problem, sites=with_supplies, name=replace(draft, day=None).name),
        {s.id: (rows[s.id]["stock"], _size(problem, s, rows[s.id])) for s in kept},
        Withdrawals(tuple(site.id for site in kept), history.first_day, np.array(amounts)),
        tuple(f"{kind}: {listed(ids)}." for kind, ids in kinds.items() if ids),
    )


def _size(problem: Problem, atm: Site, row: Mapping[str, float]) -> float:
    """The most cash that the ATM holds: its `max_stock`, or less if its cassettes hold less."""
    security, size = problem.rules.security, row.get("max_stock", math.inf)
    if not security.takes_cassettes(atm):
        return size
    return min(size, security.slots_at(atm) * max(d.cassette_value for d in security.denominations))
