"""Security limits that no plan can meet, and the smallest that would serve the stops."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from engine.base import limits
from engine.base.wording import amount, clock, listed
from engine.model.cassettes import fewest_slots
from engine.model.direct_trips import DirectTrip, direct_trips
from engine.model.evaluator.violation import exceeds
from engine.model.problem import Problem
from engine.model.site import Site


class _Limit(NamedTuple):
    """A kind of security limit, with the wording of its remedy and of the value that it needs."""

    name: str
    remedy: str
    words: Callable[[float], str]
    means: str = "plan"  # what is known to fail; in a matrix, a way by other stops may be shorter


_INSURED = _Limit("insured limit", "Insure a van for {}", lambda cash: _at_least(cash))
_EXPOSURE = _Limit(
    "exposure limit", "Raise the limit to {}", lambda risk: _at_least(risk), "direct trip"
)
_CURFEW = _Limit(
    "curfew", "Move the curfew to {}", lambda time: clock(math.ceil(time - 1e-7)), "direct trip"
)
_SLOTS = _Limit("room for cassettes", "Make room for {} cassettes", amount)


class Shortfall(NamedTuple):
    """A security limit that is too tight for a stop, and the least value that would serve it."""

    limit: _Limit
    needed: float

    @property
    def reason(self) -> str:
        return f"No {self.limit.means} can serve it within the {self.limit.name}."

    @property
    def remedy(self) -> str:
        return self.limit.remedy.format(self.limit.words(self.needed)) + "."


def shortfalls(problem: Problem, stops: Sequence[Site]) -> Iterator[tuple[Site, Shortfall]]:
    """Each of these stops with each security limit that it cannot be served within."""
    security = problem.rules.security
    has_limits = min(security.risk_limit, security.curfew_min) < math.inf or security.denominations
    if has_limits or any(van.insured_limit < math.inf for van in problem.fleet):
        for stop, trip in zip(stops, direct_trips(problem, stops), strict=True):
            yield from ((stop, shortfall) for shortfall in _shortfalls_of(problem, stop, trip))


def shortfall_notices(problem: Problem) -> Iterator[str]:
    """A message for each limit that rules out some stops, and one for keys that no vehicle has."""
    found = defaultdict(list)
    for stop, shortfall in shortfalls(problem, problem.stops):
        found[shortfall.limit].append((stop.label, shortfall.needed))
    for limit, stops in found.items():
        labels, needs = zip(*stops, strict=True)
        remedy = Shortfall(limit, max(needs)).remedy
        yield f"No {limit.means} can serve {listed(labels)} within the {limit.name}. {remedy}"
    vans = [van for van in problem.fleet if van.count != 0]
    if locked := [s.label for s in problem.stops if vans and all(v.lacks_for(s) for v in vans)]:
        yield f"No van has the keys and clearances for {listed(locked)}."


def _shortfalls_of(problem: Problem, stop: Site, trip: DirectTrip) -> Iterator[Shortfall]:
    """One stop's shortfalls. If it may be split, they are for the share that one visit brings."""
    security = problem.rules.security
    vans = [van for van in problem.fleet if van.count != 0 and not van.lacks_for(stop)]
    if not vans:
        return
    share = 1.0
    if problem.is_oversize(stop):
        share = min(1.0, max(1, *(problem.most_units(van, stop) for van in vans)) / stop.demand)
    elif problem.may_split(stop):
        share = min(1.0, math.ceil(stop.demand / limits.VISITS_PER_STOP) / stop.demand)
    if problem.overfills(stop):
        yield Shortfall(_SLOTS, fewest_slots(stop.demand, security.denominations))
    cash = max(stop.demand, stop.pickup) * share
    if exceeds(cash, max(van.insured_limit for van in vans)):
        yield Shortfall(_INSURED, cash)
    if exceeds(trip.exposure * share, security.risk_limit):
        yield Shortfall(_EXPOSURE, trip.exposure * share)
    if exceeds(done := trip.first_min + security.service_min(stop, share), security.curfew_min):
        yield Shortfall(_CURFEW, done)


def _at_least(value: float) -> str:
    """An amount in words, rounded up so that it is enough."""
    return amount(math.ceil(value * 100 - 1e-6) / 100 if value < 1000 else math.ceil(value - 1e-8))
