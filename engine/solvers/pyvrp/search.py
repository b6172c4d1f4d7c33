"""Runs PyVRP: first for a plan that serves every stop, then, failing that, for the most stops."""

import math
import warnings

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.method import Run
from engine.solvers.pyvrp.translation import Translation

_FEASIBILITY_SHARE = 0.3  # of the budget, spent looking for a plan that serves every stop
_REPORT_EVERY_S = 0.2


def solve(problem: Problem, run: Run) -> Plan:
    """Solves with every stop required and, if that gives no feasible plan, with stops optional."""
    translation = Translation(problem)
    if translation.is_empty:
        return Plan()
    data = translation.data()
    callbacks = _RunCallbacks(translation, run)
    dearest = _direct_trip_cost_bound(data)

    penalties = pyvrp.PenaltyParams(max_penalty=max(pyvrp.PenaltyParams().max_penalty, dearest))
    best = _search(data, callbacks, penalties)
    if not best.is_feasible():
        # A stop is worth more than any route costs, and a broken rule outweighs any stop.
        prize = 3 * dearest
        data = data.replace(
            clients=[_optional(client, prize) for client in data.clients()],
            groups=[pyvrp.ClientGroup(group.clients, required=False) for group in data.groups()],
        )
        kept = [_trimmed(data, route) for route in best.routes()]
        start = pyvrp.Solution(data, [route for route in kept if route is not None])
        callbacks.on_best(start)
        all_loads = sum(sum(client.delivery + client.pickup) for client in data.clients())
        penalty = min(4 * prize, 2**61 // (1 + all_loads))  # PyVRP's integers must not overflow
        strict = pyvrp.PenaltyParams(min_penalty=penalty, max_penalty=penalty)
        best = _search(data, callbacks, strict, start)
    return translation.plan(best)


class _RunCallbacks(pyvrp.IteratedLocalSearchCallbacks):
    """PyVRP's callbacks and stopping criterion, passed on to the run."""

    def __init__(self, translation: Translation, run: Run) -> None:
        self.run = run
        self._translation = translation
        self._iterations = 0
        self._has_plan = False
        self._unreported: pyvrp.Solution | None = None
        self._reported_s = -math.inf

    def on_start(self, ils: pyvrp.IteratedLocalSearch) -> None:
        self.on_best(ils.initial_solution)

    def on_best(self, best: pyvrp.Solution) -> None:
        if best.is_feasible():
            self._has_plan, self._unreported = True, best

    def __call__(self, best_cost: float) -> bool:
        fraction = self.run.fraction(self._iterations)
        self._iterations += 1
        if self.run.elapsed_s - self._reported_s > _REPORT_EVERY_S:
            found, self._unreported = self._unreported, None
            self.run.report(fraction, None if found is None else self._translation.plan(found))
            self._reported_s = self.run.elapsed_s
        return fraction >= (1 if self._has_plan else _FEASIBILITY_SHARE) or self.run.should_stop()


def _search(
    data: pyvrp.ProblemData,
    callbacks: _RunCallbacks,
    penalties: pyvrp.PenaltyParams,
    start: pyvrp.Solution | None = None,
) -> pyvrp.Solution:
    parameters = pyvrp.SolveParams(pyvrp.IteratedLocalSearchParams(callbacks=callbacks), penalties)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PenaltyBoundWarning)  # unserved stops say it better
        result = pyvrp.solve(
            data,
            callbacks,
            callbacks.run.seed,
            collect_stats=False,
            params=parameters,
            initial_solution=start,
        )
    return result.best


def _direct_trip_cost_bound(data: pyvrp.ProblemData) -> int:
    """An upper bound on what any vehicle costs that goes to one stop and back."""
    longest_service = max(client.service_duration for client in data.clients())
    return 1 + max(
        vehicle.fixed_cost
        + vehicle.unit_distance_cost * 2 * int(data.distance_matrix(vehicle.profile).max())
        + vehicle.unit_duration_cost
        * (2 * int(data.duration_matrix(vehicle.profile).max()) + longest_service)
        for vehicle in data.vehicle_types()
    )


def _optional(client: pyvrp.Client, prize: int) -> pyvrp.Client:
    return pyvrp.Client(
        client.location,
        client.delivery,
        client.pickup,
        client.service_duration,
        client.tw_early,
        client.tw_late,
        client.release_time,
        prize=prize,
        required=False,
        group=client.group,
    )


def _trimmed(data: pyvrp.ProblemData, route: pyvrp.Route) -> pyvrp.Route | None:
    """The route with those of its visits, taken in order, that keep it feasible; or None."""
    kept: list[pyvrp.Activity] = []
    trimmed = None
    for visit in list(route)[1:-1]:
        activity = pyvrp.Activity(visit.type, visit.idx)
        longer = pyvrp.Route(data, [*kept, activity], route.vehicle_type())
        if longer.is_feasible():
            kept.append(activity)
            trimmed = longer if activity.is_client() else trimmed
    return trimmed
