"""What it would cost to give stops to a vehicle, before the planner does it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from engine.base import notation
from engine.base.wording import km, money, signed
from engine.editing.insertions import Insertion, best_insertions
from engine.editing.roster import InsertionPlace, Roster, VisitRef
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import locked_visits
from engine.model.evaluator.violation import Violation
from engine.model.locks import departures
from engine.model.plan import Route, Visit


@dataclass(frozen=True)
class Offer:
    """A priced move to a `vehicle` or, with None, to the unserved stops.

    `cost` and `km` are changes to the whole plan, and `routes` are those that change. `faults` are
    the locks that it disturbs, and the violations on the receiving route. For one stop, `where`
    says its place in words. A visit has that as a `place` too.
    """

    vehicle: str | None
    cost: float
    km: float
    routes: tuple[Route, ...]
    faults: tuple[Violation, ...] = ()
    place: InsertionPlace | None = None
    where: str = ""

    @property
    def fault(self) -> str:
        """The first violation in words, or nothing."""
        return self.faults[0].message if self.faults else ""

    @property
    def description(self) -> str:
        cost = f"cost {signed(self.cost, money)}, " if notation.current().has_rates else ""
        return f"{self.vehicle or 'Unserved'}{self.where}: {cost}{signed(self.km, km)}"


def for_visit(roster: Roster, origin: VisitRef, vehicle: str) -> Offer | None:
    """The visit's best place in this vehicle's route. None if there is no other than its own."""
    for best in best_insertions(roster, origin, most=1, only=vehicle):
        where = _where(roster, best)
        faults = (*_disturbed_locks(roster, best.routes), *best.faults)
        return Offer(vehicle, best.cost, best.km, best.routes, faults, best.place, where)
    return None


def for_stops(roster: Roster, stop_ids: Sequence[str], vehicle: str | None) -> Offer:
    """Each stop in turn at its best place in this vehicle's route. Those already there stay."""
    moving = [s for s in stop_ids if {ref.vehicle for ref in roster.visits_to(s)} != {vehicle}]
    after = Roster(roster.problem, roster.plan_without(set(moving)))
    after |= {van: _emptied(route) for van, route in roster.items() if van not in after}
    faults: tuple[Violation, ...] = ()
    where = ""
    if vehicle is not None:
        for stop in moving:
            (insertion,) = best_insertions(after, Visit(stop), most=1, only=vehicle)
            (after[vehicle],), faults = insertion.routes, insertion.faults
            where = _where(roster, insertion) if len(stop_ids) == 1 else ""
    changed = [van for van, route in roster.items() if after[van] != route]
    was, now = (_price(side, changed) for side in (roster, after))
    routes = tuple(after[van] for van in changed)
    faults = (*_disturbed_locks(roster, routes), *faults)
    return Offer(vehicle, now[0] - was[0], now[1] - was[1], routes, faults, where=where)


def ranked(offers: Iterable[Offer | None]) -> list[Offer]:
    """Those that break no rule first, and then the cheapest."""
    return sorted(filter(None, offers), key=lambda each: (bool(each.faults), each.cost, each.km))


def _disturbed_locks(roster: Roster, routes: Sequence[Route]) -> list[Violation]:
    """What these routes would change of the visits that are driven, or locked as first stops."""
    problem, locks = roster.problem, roster.problem.locks
    held = {route.vehicle for route in locks.beginnings} | departures(locks).keys()
    if not (changed := {route.vehicle: route for route in routes if route.vehicle in held}):
        return []
    # A lock on a whole route follows the planner's edits.
    unlocked = replace(problem, locks=replace(locks, routes=())) if locks.routes else problem
    journeys = [evaluate_route(problem, r) for r in changed.values() if len(r.visits) > 2]
    return [fault for fault in locked_visits(unlocked, journeys) if fault.vehicle in changed]


def _where(roster: Roster, insertion: Insertion) -> str:
    source = insertion.place.load_at
    loading = f", loading at {roster.problem.site(source).label}" if source else ""
    return f", after {insertion.after.label}{loading}"


def _emptied(route: Route) -> Route:
    return replace(route, visits=(route.visits[0], route.visits[-1]))


def _price(roster: Roster, vehicles: Sequence[str]) -> tuple[float, float]:
    """The cost and the km of these vehicles' routes."""
    routes = (roster[van] for van in vehicles if len(roster[van].visits) > 2)
    journeys = [evaluate_route(roster.problem, route) for route in routes]
    return sum(j.cost for j in journeys), sum(j.distance_km for j in journeys)
