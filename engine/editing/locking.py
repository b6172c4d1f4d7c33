"""Setting and lifting locks. A lock that contradicts another is refused."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from engine.base.errors import InputError
from engine.base.wording import clock, counted
from engine.editing.moves import roster_of
from engine.editing.past import freeze_at
from engine.editing.roster import VisitRef
from engine.editing.state import Edit, State
from engine.model.locks import Locks, Pin, with_routes_locked, withdrawn
from engine.model.plan import Route
from engine.model.problem import Problem


class ListedLock(NamedTuple):
    """One lock in words, and the locks that would be left without it."""

    description: str
    others: Locks


def lock_route(state: State, vehicle: str) -> Edit:
    """Locks a vehicle's whole route as it stands."""
    route = roster_of(state)[vehicle]
    if len(route.visits) == 2:
        raise InputError(f"{vehicle} has no route to lock.")
    locks = with_routes_locked(state.problem.locks, [route])
    return _edit(f"Locked the route of {vehicle}", state, locks)


def unlock_route(state: State, vehicle: str) -> Edit:
    """Lifts the lock on a vehicle's route or its beginning, or puts it back in service."""
    is_off = vehicle in withdrawn(state.problem.locks)
    label = f"Put {vehicle} back in service" if is_off else f"Unlocked the route of {vehicle}"
    return _edit(label, state, _without_route_locks(state, vehicle))


def lock_up_to(state: State, ref: VisitRef) -> Edit:
    """Locks a route from its start up to and including this visit."""
    route, locks = _route_at(state, ref), _without_route_locks(state, ref.vehicle)
    beginning = replace(route, visits=route.visits[: ref.index + 1])
    label = f"Locked {route.vehicle} up to {state.problem.site(ref.id).label}"
    return _edit(label, state, locks, beginnings=(*locks.beginnings, beginning))


def pin(state: State, stop_id: str, vehicle: str) -> Edit:
    """Requires this vehicle to serve the stop. It replaces any earlier pin of the stop."""
    locks, route = state.problem.locks, roster_of(state)[vehicle]
    pins = (
        *(p for p in locks.pins if p.stop != stop_id),
        Pin(stop_id, vehicle, route.vehicle_type),
    )
    return _edit(
        f"Pinned {state.problem.site(stop_id).label} to {vehicle}", state, locks, pins=pins
    )


def pair(state: State, first: str, second: str) -> Edit:
    """Requires the stop `second` to come straight after the stop `first`."""
    problem, locks = state.problem, state.problem.locks
    label = f"Put {problem.site(second).label} straight after {problem.site(first).label}"
    return _edit(label, state, locks, pairs=tuple(dict.fromkeys([*locks.pairs, (first, second)])))


def freeze(state: State, until_min: float) -> Edit:
    """Fixes all that is loaded and driven before `until_min`, in minutes after midnight."""
    frozen, locks = freeze_at(state.evaluation, until_min), state.problem.locks
    return _edit(f"Froze the day up to {clock(until_min)}", state, locks, freeze=frozen)


def locks_in_words(problem: Problem, locks: Locks) -> Iterator[ListedLock]:
    """Each lock with its description. `problem` gives the sites their names."""
    labels = {site.id: site.label for site in problem.sites}

    def without(kind: str, lock: object) -> Locks:
        rest: dict[str, Any] = {kind: tuple(o for o in getattr(locks, kind) if o != lock)}
        return replace(locks, **rest)

    if locks.freeze:
        words = f"The day is frozen up to {clock(locks.freeze.until_min)}"
        yield ListedLock(words, replace(locks, freeze=None))
    for route in locks.routes:
        what = "is out of service" if route.vehicle in withdrawn(locks) else "keeps its whole route"
        yield ListedLock(f"{route.vehicle} {what}", without("routes", route))
    for route in locks.beginnings:
        words = f"{route.vehicle} keeps its first {counted(len(route.visits) - 1, 'visit')}"
        yield ListedLock(words, without("beginnings", route))
    for each in locks.pins:
        words = f"{labels.get(each.stop, each.stop)} is served by {each.vehicle}"
        yield ListedLock(words, without("pins", each))
    for stops in locks.pairs:
        first, second = (labels.get(stop, stop) for stop in stops)
        yield ListedLock(f"{second} comes straight after {first}", without("pairs", stops))


def _route_at(state: State, ref: VisitRef) -> Route:
    """The route of this visit. Raises `InputError` if the visit is no longer there."""
    roster = roster_of(state)
    roster.visit_at(ref)
    return roster[ref.vehicle or ""]


def _without_route_locks(state: State, vehicle: str | None) -> Locks:
    locks = state.problem.locks
    return replace(
        locks,
        routes=tuple(route for route in locks.routes if route.vehicle != vehicle),
        beginnings=tuple(route for route in locks.beginnings if route.vehicle != vehicle),
    )


def _edit(label: str, state: State, locks: Locks, **changes: Any) -> Edit:
    """The edit that sets these locks. Raises `InputError` if they contradict each other."""
    draft = replace(state.draft, locks=replace(locks, **changes))
    _ = draft.problem
    return Edit(label, State(draft, state.plan))
