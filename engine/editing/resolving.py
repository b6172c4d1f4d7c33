"""Solving again around the planner's choices."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from engine.editing.repair import repaired
from engine.editing.state import Edit, State
from engine.errors import InputError
from engine.jobs.solving import SolveJob
from engine.model.locks import fixed_visits, with_routes_locked
from engine.model.plan import Plan, Route
from engine.model.problem import Problem
from engine.model.pruning import is_delivery
from engine.solvers.naming import name_routes
from engine.solvers.registry import METHODS
from engine.wording import listed


class Resolve:
    """A solve of one state, in the background. With `only`, the other vans' routes stay."""

    def __init__(
        self,
        state: State,
        method: str,
        only: Collection[str] = (),
        *,
        is_warm: bool = True,
        **settings: object,
    ) -> None:
        problem, start = state.problem, state.plan
        if only:
            problem = with_only_these_free(problem, state.evaluation.plan, only)
        self.state, self._only = state, only
        start = start if is_warm and METHODS[method].takes_start else None
        self.job = SolveJob(problem, method, start=start, **settings)

    def stop(self) -> None:
        self.job.stop()

    def outcome(self, present: State) -> Edit:
        """Mended for whatever the planner has done to the problem in the meantime."""
        job = self.job
        if job.failure or job.best_plan is None:
            raise InputError(job.failure or "The solve was stopped before it had a plan.")
        plan = with_familiar_vans(job.problem, job.best_plan, self.state.plan or job.best_plan)
        state = State(self.state.draft, plan)
        if present.draft is not state.draft:
            state = repaired(state, present.draft)
        what = f" {listed(self._only, 3)}" * bool(self._only)
        return Edit(f"Solved{what} with {METHODS[job.method].label}", state)


def with_only_these_free(problem: Problem, plan: Plan, vehicles: Collection[str]) -> Problem:
    """The other routes are locked as they are. Idle vans and unserved stops stay in play."""
    held = [route for route in plan.routes if route.vehicle not in vehicles]
    settled = {visit.id for route in held for visit in route.visits}
    locks = with_routes_locked(problem.locks, held)
    locks = replace(
        locks,
        pins=tuple(pin for pin in locks.pins if pin.stop not in settled),
        pairs=tuple(pair for pair in locks.pairs if settled.isdisjoint(pair)),
    )
    return replace(problem, locks=locks)


def with_familiar_vans(problem: Problem, plan: Plan, earlier: Plan) -> Plan:
    """Gives each route the van, of its type, that had most of its stops in the earlier plan."""
    locked = {*fixed_visits(problem.locks), *(pin.vehicle for pin in problem.locks.pins)}
    routes = [route for route in plan.routes if len(route.visits) > 2]
    had = {
        (visit.id, route.vehicle_type): route.vehicle
        for route in earlier.routes
        for visit in route.visits
        if route.vehicle not in locked
    }
    overlaps = Counter(
        (index, had[visit.id, route.vehicle_type])
        for index, route in enumerate(routes)
        for visit in route.visits
        if is_delivery(problem, visit) and (visit.id, route.vehicle_type) in had
    )
    names = {index: route.vehicle for index, route in enumerate(routes) if route.vehicle in locked}
    for (index, vehicle), _ in overlaps.most_common():
        if vehicle not in names.values():
            names.setdefault(index, vehicle)
    renamed = [Route(names.get(n, ""), r.vehicle_type, r.visits) for n, r in enumerate(routes)]
    return name_routes(problem, renamed, reserved=locked)
