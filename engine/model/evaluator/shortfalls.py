"""Security limits that rule a stop out whatever the plan, to be reported before any solve."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.base import notation
from engine.base.errors import InputError
from engine.base.wording import amount, cash_unit, exposure_unit, listed
from engine.model.cassettes import fewest_slots
from engine.model.direct_trips import DirectTrip, direct_trips
from engine.model.evaluator.reasons.changes import Change, Setting, with_changes
from engine.model.evaluator.reasons.relaxations import rounded_up
from engine.model.evaluator.reasons.time_relaxations import time_of_day
from engine.model.evaluator.unserved import Explainer
from engine.model.evaluator.violation import exceeds
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.site import Site

_MOST_TRIED = 20  # stops, for a remedy


class _SecurityLimit(NamedTuple):
    """A kind of security limit, with the wording of a remedy, and of a mere lower bound."""

    setting: Setting
    name: str
    remedy: str
    bound: str = "It would have to be at least {}."
    means: str = "plan"  # what is known to fail; in a matrix, a way by other stops may be shorter


_INSURED = _SecurityLimit(Setting.INSURED, "insured limit", "Insure a van for {}.")
_EXPOSURE = _SecurityLimit(
    Setting.EXPOSURE, "exposure limit", "Raise the limit to {}.", means="direct trip"
)
_CURFEW = _SecurityLimit(
    Setting.CURFEW, "curfew", "Move the curfew to {}.", "Work would last until {}.", "direct trip"
)
_SLOTS = _SecurityLimit(
    Setting.SLOTS, "room for cassettes", "Make room for {} cassettes.", "It takes {} cassettes."
)


def shortfall_notices(problem: Problem) -> Iterator[str]:
    """A message for each limit that rules out some stops, and one for keys that no vehicle has.

    It gives the least limit that they need, as a remedy only if a trial then serves each of them.
    """
    for limit, needs in _shortfalls(problem).items():
        stops, most = list(needs), max(needs.values())
        if limit is _CURFEW:
            needed: float = math.ceil(most - 1e-7)
            words = time_of_day(needed, problem.rules.security.is_curfew_daily)
        else:
            needed = most if limit is _SLOTS else rounded_up(most)
            with notation.of(problem):
                units = {_INSURED: cash_unit(), _EXPOSURE: exposure_unit()}
            words = f"{amount(needed)} {units.get(limit, '')}".rstrip()
        ending = limit.remedy if _lets_in(problem, limit.setting, needed, stops) else limit.bound
        labels = listed(stop.label for stop in stops)
        yield f"No {limit.means} can serve {labels} within the {limit.name}. {ending.format(words)}"
    vans = [van for van in problem.fleet if van.count != 0]
    if locked := [s.label for s in problem.stops if vans and all(v.lacks_for(s) for v in vans)]:
        yield f"No van has the keys and clearances for {listed(locked)}."


def _shortfalls(problem: Problem) -> dict[_SecurityLimit, dict[Site, float]]:
    """For each limit that is too tight for some stops, the least that each of them needs."""
    found: dict[_SecurityLimit, dict[Site, float]] = defaultdict(dict)
    security = problem.rules.security
    has_limits = min(security.risk_limit, security.curfew_min) < math.inf or security.denominations
    if has_limits or any(van.insured_limit < math.inf for van in problem.fleet):
        day = problem.in_absolute_time()
        for stop, trip in zip(day.stops, direct_trips(day, day.stops), strict=True):
            for limit, needed in _shortfalls_of(day, stop, trip):
                found[limit][stop] = needed
    return found


def _shortfalls_of(
    problem: Problem, stop: Site, trip: DirectTrip
) -> Iterator[tuple[_SecurityLimit, float]]:
    """One stop's shortfalls. If it may be split, they are those of a single unit of it."""
    security = problem.rules.security
    vans = [van for van in problem.fleet if van.count != 0 and not van.lacks_for(stop)]
    if not vans:
        return
    share = min(1.0, 1 / stop.order_size) if problem.may_split(stop) else 1.0
    if problem.overfills(stop):
        yield _SLOTS, fewest_slots(stop.demand, security.denominations)
    cash = max(stop.demand, stop.pickup) * share
    if exceeds(cash, max(van.insured_limit for van in vans)):
        yield _INSURED, cash
    if exceeds(trip.exposure * share, security.risk_limit):
        yield _EXPOSURE, trip.exposure * share
    if exceeds(done := trip.first_min + security.service_min(stop, share), security.curfew_min):
        yield _CURFEW, done


def _lets_in(problem: Problem, setting: Setting, value: float, stops: Sequence[Site]) -> bool:
    """Whether each of the stops, with the fleet to itself, can be served at this value."""
    if len(stops) > _MOST_TRIED:
        return False
    subjects = {
        "site": [stop.id for stop in stops],
        "vehicle": [van.name for van in problem.fleet if van.insured_limit < value],
    }
    changes = [Change(setting, subject, value) for subject in subjects.get(setting.owner, [""])]
    try:
        eased = with_changes(problem, changes)
    except InputError:  # no machine holds so many cassettes
        return False
    if setting is Setting.CURFEW and eased.has_several_turns:
        return False  # a later curfew for one shift may be an earlier one for another
    explainer = Explainer(eased, Plan())
    return all(explainer.fits(eased.site(stop.id)) for stop in stops)
