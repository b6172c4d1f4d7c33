"""The stops that the planner has placed by hand.

A hand move is no rule of the problem: the evaluator and the studies never see it. It lasts while
the plan agrees with it, and `keeping` turns it into locks for the time of a solve.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.pruning import is_delivery


@dataclass(frozen=True)
class HandMove:
    """A stop that was given to a `vehicle` or, with None, left unserved.

    With `keeps_place`, it was also given its place in the route. `origin` is the vehicle that
    it came from.
    """

    stop: str
    vehicle: str | None
    keeps_place: bool = False
    origin: str | None = None

    @property
    def description(self) -> str:
        if self.vehicle is None:
            return "Left unserved by hand"
        return f"Put {'at this place in' if self.keeps_place else 'on'} {self.vehicle} by hand"


HandMoves = tuple[HandMove, ...]


def merged(earlier: Iterable[HandMove], later: Iterable[HandMove]) -> HandMoves:
    """Each stop's latest move."""
    return tuple({move.stop: move for move in (*earlier, *later)}.values())


def in_force(moves: HandMoves, problem: Problem, plan: Plan) -> HandMoves:
    """The moves with which the plan agrees."""
    if not moves:
        return ()
    vehicles: dict[str, list[str | None]] = {stop.id: [] for stop in problem.stops}
    for route in plan.routes:
        for visit in route.visits:
            if is_delivery(problem, visit):
                vehicles[visit.id].append(route.vehicle)
    return tuple(
        move
        for move in moves
        if move.stop in vehicles and move.vehicle in (vehicles[move.stop] or [None])
    )
