"""A dated schedule, whose visits may be brought forward."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from engine.base import limits
from engine.base.errors import InputError
from engine.base.wording import counted
from engine.forecast.history import dates_from
from engine.intake.draft import Draft
from engine.intake.order_drafts import for_a_week
from engine.model.evaluator.violation import exceeds
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.site import Site
from engine.week.model import Atm, PlannedDay, VisitMove, Week, WeekTerms

DayRouter = Callable[[Problem, Plan], Plan]  # from a changed day, and its plan before the change


def scheduled_week(draft: Draft, terms: WeekTerms) -> Week:
    """The week that a file of dated visits gives, not yet routed. A date with no row is closed."""
    dates = draft.site_list.dates
    if len(dates) < 2:
        raise InputError(
            f"The file has {counted(len(dates), 'date')}, and a schedule needs at least two. "
            "Give the visits dates, or give a history of withdrawals with each ATM's stock.",
            draft.file.source.place,
        )
    if (span := (dates[-1] - dates[0]).days + 1) > limits.WEEK_DAYS:
        cause = f"From {dates[0]} to {dates[-1]} is more than the limit of {limits.WEEK_DAYS} days."
        raise InputError(cause, draft.file.source.place)
    problems = {
        day: terms.priced(for_a_week(replace(draft, day=day), [day]).problem) for day in dates
    }
    # A stop may move to any day, so all days' legs are measured together.
    travel = problems[dates[0]].travel
    if cut_off := travel.cut_off([s for p in problems.values() for s in p.sites]):
        site_id, reason = next(iter(cut_off.items()))
        raise InputError(f'The roads do not join "{site_id}" to the other days\' sites. {reason}')
    problems = {day: replace(problem, travel=travel) for day, problem in problems.items()}
    empty = replace(problems[dates[0]], sites=problems[dates[0]].depots, set_aside=())
    days = tuple(
        PlannedDay(
            date, problems.get(date, empty), is_open=date in problems and not terms.is_closed(date)
        )
        for date in dates_from(dates[0], span)
    )
    visits = {(stop.id, day.date) for day in days for stop in day.problem.stops}
    for atm, date in set(terms.rejected) - visits:
        if all(atm != other for other, _ in visits) or not dates[0] <= date <= dates[-1]:
            raise InputError(f'There is no visit of "{atm}" on {date} to reject.')
    name = f"{replace(draft, day=None).name}, {dates[0]} to {dates[-1]}"
    return Week(name, terms, True, _atms(draft, days), days, days)


def _atms(draft: Draft, days: Sequence[PlannedDay]) -> tuple[Atm, ...]:
    """The schedule's ATMs, each with its room for early cash as its `max_stock`.

    The room is its size less any stock that is given. A daily visit has none, so it never moves,
    and nor does one to a site that is out of service on some day.
    """
    rooms: dict[str, float] = {}
    for row in draft.site_list.rows:
        room = row.values.get("max_stock", math.inf) - row.values.get("stock", 0.0)
        rooms[row.values["id"]] = min(
            rooms.get(row.values["id"], math.inf), room if row.date else -1
        )
    outages = draft.orders.register.outages if draft.orders else ()
    rooms |= {o.id: -1 for o in outages if not o.is_van and any(o.covers(d.date) for d in days)}
    due = [{stop.id: stop.demand for stop in day.problem.stops} for day in days]
    labels = {stop.id: stop.label for day in days for stop in day.problem.stops}
    return tuple(
        Atm(atm, label, tuple(day.get(atm, 0.0) for day in due), max_stock=rooms[atm])
        for atm, label in labels.items()
    )


class VisitSchedule:
    """A schedule under search: its days as they stand, and the moves that led there.

    Days are given by index. A visit moves from the day `origin` to the earlier day `target`.
    """

    def __init__(self, week: Week, routed: Sequence[PlannedDay], router: DayRouter) -> None:
        self.days, self.moves = list(routed), list[VisitMove]()
        self._week, self._baseline, self._router = week, tuple(routed), router
        self._atms = {atm.id: atm for atm in week.machines}

    @property
    def week(self) -> Week:
        moves = tuple(self.moves)
        return replace(self._week, days=tuple(self.days), baseline=self._baseline, moves=moves)

    def open_days_before(self, day: int) -> list[int]:
        """The open days before this one, the nearest first."""
        return [earlier for earlier in reversed(range(day)) if self.days[earlier].is_open]

    def interest(self, stops: Sequence[Site], origin: int, target: int) -> float:
        """The interest on these stops' cash for the days by which it comes early."""
        amount = sum(stop.demand for stop in stops)
        return amount * self._week.terms.daily_interest * (origin - target)

    def may_move(self, stop: Site, origin: int, target: int) -> bool:
        """Whether a visit may come forward: the ATM has room, and the move is not rejected.

        A pickup stays, since its cash is not there yet. So does a visit that is unserved, and
        one to a branch whose stock is there for that day's vehicles.
        """
        day, atm = self.days[origin], self._atms[stop.id]
        if stop.id not in day.deliveries or stop.pickup or any(stop.other_pickups.values()):
            return False
        if stop.stock and stop in day.problem.reload_sites:
            return False
        if any(
            s.id == stop.id and (s.x, s.y) != (stop.x, stop.y)
            for s in self.days[target].problem.sites
        ):
            return False  # one id for two places
        # It stays behind the ATM's earlier visits, whose room it would otherwise take.
        if any(stop.id in between.deliveries for between in self.days[target + 1 : origin]):
            return False
        came = sum(earlier.deliveries.get(stop.id, 0.0) for earlier in self.days[: target + 1])
        held = max(0.0, came - sum(atm.outflow[:target])) + stop.demand
        is_rejected = (stop.id, day.date) in self._week.terms.rejected
        return not is_rejected and not exceeds(held, atm.max_stock)

    def try_moving(self, stops: Sequence[Site], origin: int, target: int) -> bool:
        """Routes both days again, and keeps the move if that saves more than its interest.

        Returns whether the move was kept.
        """
        if not all(self.may_move(stop, origin, target) for stop in stops):
            return False
        ids, before = {stop.id for stop in stops}, (self.days[origin], self.days[target])
        sites = tuple(site for site in before[0].problem.sites if site.id not in ids)
        joined = _joined(before[1], stops)
        try:
            after = self._routed(before[0], sites), self._routed(before[1], joined)
        except InputError:  # the router cannot honour a rule that now binds, such as a stock
            return False
        served = before[0].deliveries.keys() - ids, before[1].deliveries.keys() | ids
        if any(
            d.evaluation.violations or d.deliveries.keys() != s
            for d, s in zip(after, served, strict=True)
        ):
            return False
        old, new = ([day.evaluation for day in side] for side in (before, after))
        move = VisitMove(
            tuple(stop.id for stop in stops),
            tuple(stop.label for stop in stops),
            before[0].date,
            before[1].date,
            sum(stop.demand for stop in stops),
            sum(e.distance_km for e in old) - sum(e.distance_km for e in new),
            sum(e.cost for e in old) - sum(e.cost for e in new),
            self.interest(stops, origin, target),
        )
        if exceeds(move.routing_saved, move.interest):
            self.days[origin], self.days[target] = after
            self.moves.append(move)
        return self.days[origin] is after[0]

    def _routed(self, day: PlannedDay, sites: tuple[Site, ...]) -> PlannedDay:
        problem = replace(day.problem, sites=sites)
        return replace(day, problem=problem, plan=self._router(problem, day.plan))


def _joined(day: PlannedDay, stops: Sequence[Site]) -> tuple[Site, ...]:
    """The day's sites with these stops. A visit merges with one that its ATM already has."""
    sites = {site.id: site for site in day.problem.sites}
    for stop in stops:
        if there := sites.get(stop.id):
            stop = replace(
                there,
                demand=there.demand + stop.demand,
                other_demands=_added(there.other_demands, stop.other_demands),
                priority=max(there.priority, stop.priority),
            )
        sites[stop.id] = stop
    return tuple(sites.values())


def _added(one: Mapping[str, float], other: Mapping[str, float]) -> dict[str, float]:
    return {name: one.get(name, 0.0) + other.get(name, 0.0) for name in {**one, **other}}
