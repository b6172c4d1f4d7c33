"""How one plan differs from another."""

from collections import defaultdict
from dataclasses import dataclass

from engine.base import notation
from engine.base.wording import clock, counted, duration, km, listed, money, signed
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Journey
from engine.model.problem import Problem

_MOST_VEHICLES_NAMED = 2


@dataclass(frozen=True)
class Transfer:
    """A stop that is served by other vehicles than before. `before` and `after` name them."""

    id: str
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class RouteChange:
    """A vehicle's route before and after. A side is None where the vehicle does not go out."""

    vehicle: str
    before: Journey | None
    after: Journey | None


def transfers(before: Evaluation, after: Evaluation) -> list[Transfer]:
    """The stops whose vehicles differ, with those that only one of the problems has."""
    was, now = _vehicles_by_stop(before), _vehicles_by_stop(after)
    labels = {stop.id: stop.label for stop in (*before.problem.stops, *after.problem.stops)}
    return [
        Transfer(stop, label, was.get(stop, "Not listed"), now.get(stop, "Not listed"))
        for stop, label in labels.items()
        if was.get(stop) != now.get(stop)
    ]


def route_changes(before: Evaluation, after: Evaluation) -> list[RouteChange]:
    """The routes that differ in their sites, quantities or times."""
    was, now = ({j.vehicle: j for j in side.journeys} for side in (before, after))
    changes = (RouteChange(vehicle, was.get(vehicle), now.get(vehicle)) for vehicle in now | was)
    return [change for change in changes if _outline(change.before) != _outline(change.after)]


def effect_in_words(before: Evaluation, after: Evaluation) -> str:
    """The change in any cost, km, latest return and unserved stops. Empty if nothing changed."""
    changes = route_changes(before, after)
    unserved = len(after.unserved) - len(before.unserved)
    is_priced = _are_priced_alike(before.problem, after.problem)
    if not changes and not unserved and not (is_priced and before.cost != after.cost):
        return ""
    finish_min = (after.latest_return_min or 0) - (before.latest_return_min or 0)
    parts = []
    if is_priced:
        with notation.of(after.problem):
            parts.append(f"cost {signed(after.cost - before.cost, money)}")
    parts += [
        signed(after.distance_km - before.distance_km, km),
        f"latest return {signed(round(finish_min), duration)}",
    ]
    if unserved:
        parts.append(
            f"{counted(abs(unserved), 'stop')} {'more' if unserved > 0 else 'fewer'} unserved"
        )
    if len(changes) <= _MOST_VEHICLES_NAMED:
        parts += map(_return_in_words, changes)
    return ", ".join(parts)


def _are_priced_alike(before: Problem, after: Problem) -> bool:
    """Whether both costs are money, and not in two different currencies."""
    return (
        before.has_rates and after.has_rates and len({before.currency, after.currency} - {""}) < 2
    )


def _return_in_words(change: RouteChange) -> str:
    if change.after is None:
        return f"{change.vehicle} stays in"
    end_min = change.after.timetable.end_min
    back = f"{change.vehicle} back at {clock(end_min)}"
    if change.before is None:
        return back
    return f"{back} ({signed(round(end_min - change.before.timetable.end_min), duration)})"


def _vehicles_by_stop(evaluation: Evaluation) -> dict[str, str]:
    """By stop id, the names of the vehicles that serve it."""
    vehicles: dict[str, set[str]] = defaultdict(set)
    for journey in evaluation.journeys:
        for halt in journey.stops:
            vehicles[halt.site.id].add(journey.vehicle)
    return {s.id: listed(sorted(vehicles[s.id])) or "Unserved" for s in evaluation.problem.stops}


def _outline(journey: Journey | None) -> list[tuple[str, float, float]]:
    halts = journey.halts if journey else ()
    return [(halt.site.id, halt.part, round(halt.start_min, 2)) for halt in halts]
