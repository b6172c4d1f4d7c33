"""Makes up for what an earlier Cashroute did not store."""

import math
from dataclasses import replace

from engine.base.wording import MINUTES_PER_DAY
from engine.model.freeze import Departure, PastLoading
from engine.model.locks import Locks, departures
from engine.model.problem import Problem
from engine.model.site import MAIN, Site


def lacks_loadings(locks: Locks) -> bool:
    """Whether a freeze knows the most that a vehicle had on board, but not what it loaded."""
    return any(map(_has_only_its_peak, departures(locks).values()))


def with_known_loadings(problem: Problem) -> Problem:
    """The problem with the loadings that such a freeze implies.

    Where vehicles carry only cash and collect none, the most on board is what they set out with.
    """
    freeze = problem.locks.freeze
    is_plain = problem.dimensions == (MAIN,) and not problem.pickup_dimensions
    if not (freeze and is_plain and lacks_loadings(problem.locks)):
        return problem
    known = tuple(
        replace(each, loadings=(PastLoading(each.start_min, {MAIN: each.load}),))
        if _has_only_its_peak(each)
        else each
        for each in freeze.departures
    )
    return replace(problem, locks=replace(problem.locks, freeze=replace(freeze, departures=known)))


def as_stored_in(problem: Problem, stored: Problem) -> Problem:
    """The problem, read afresh from its file, without what `stored` may be too old to say.

    An earlier Cashroute kept no stocks, no texts for the crews, no units, and one turn of each
    daily time. Why a row is set aside may have been worded for another reader.
    """
    problem = replace(problem, currency=stored.currency, load_unit=stored.load_unit)
    if [stop.id for stop in problem.set_aside] == [stop.id for stop in stored.set_aside]:
        problem = replace(problem, set_aside=stored.set_aside)
    if not _has_crew_texts(stored):
        problem = without_crew_texts(problem)
    earlier = {site.id: site for site in stored.sites}
    sites = tuple(_as_stored(site, earlier.get(site.id, site)) for site in problem.sites)
    security, was = problem.rules.security, stored.rules.security
    turns = (security.curfew_min, security.curfew_min + MINUTES_PER_DAY)
    if not was.is_curfew_daily and security.is_curfew_daily and was.curfew_min in turns:
        security = replace(security, curfew_min=was.curfew_min, is_curfew_daily=False)
    return replace(problem, sites=sites, rules=replace(problem.rules, security=security))


def without_crew_texts(problem: Problem) -> Problem:
    """The problem without its addresses, districts, notes, crews and plates."""
    if not _has_crew_texts(problem):
        return problem
    sites = tuple(replace(site, address="", district="", note="") for site in problem.sites)
    fleet = tuple(replace(vehicle, crew="", plate="") for vehicle in problem.fleet)
    return replace(problem, sites=sites, fleet=fleet)


def _has_crew_texts(problem: Problem) -> bool:
    of_sites = any(site.address or site.district or site.note for site in problem.sites)
    return of_sites or any(vehicle.crew or vehicle.plate for vehicle in problem.fleet)


def _has_only_its_peak(departure: Departure) -> bool:
    return departure.load < math.inf and not departure.loadings


def _as_stored(site: Site, stored: Site) -> Site:
    days = (-MINUTES_PER_DAY, 0, MINUTES_PER_DAY)
    turns = [(max(0.0, site.open_min + day), site.close_min + day) for day in days]
    if site.is_daily and not stored.is_daily and (stored.open_min, stored.close_min) in turns:
        site = replace(site, open_min=stored.open_min, close_min=stored.close_min, is_daily=False)
    return replace(site, stock=None) if stored.stock is None else site
