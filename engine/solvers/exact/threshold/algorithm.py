"""The Threshold algorithm's steps 1 to 10: cluster, assign vans, route, raise the threshold.

The stops are covered with neighbourhoods whose radius is the threshold. A mixed fleet goes through
the fuzzy iterations (chapter 4), split deliveries through model IPM (5.1), and both through both
(5.4). With windows nothing is clustered, as in 6.1.1.

Mızrak Özfırat proves each subproblem before she raises the threshold, which took her minutes. Here
each first gets a plan from a short search, and the proofs follow, from the cheapest threshold on,
for as long as there is time.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from engine.base.array_types import Floats
from engine.base.errors import InputError
from engine.base.wording import amount, number
from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.exact.bound import bound_of
from engine.solvers.exact.incumbent import (
    Incumbent,
    deadline_of,
    rank_of,
    warm_start_plan,
    with_the_search_ready,
)
from engine.solvers.exact.threshold.assignment import AssignedCluster, Assignment, accepted_step
from engine.solvers.exact.threshold.covering import central_sets
from engine.solvers.exact.threshold.routing import ClusterRouting
from engine.solvers.integer_program import Deadline
from engine.solvers.method import Run
from engine.solvers.proof import Clustering, FuzzyStep, Proof
from engine.solvers.vehicle_names import name_routes

_MOST_STOPS_WITH_WINDOWS = 150
_THRESHOLDS_SHARE, _SEARCH_SHARE, _BOUND_SHARE = 0.7, 0.3, 0.15
_STEPS_IN_THE_FIRST_THRESHOLD = 25
_MISSES_IN_A_ROW = 10  # since a higher threshold can give smaller sets again


@dataclass
class _ThresholdLevel:
    """One threshold's clusters with their routes, and the fuzzy steps that chose their vans."""

    threshold: float
    subproblems: list[ClusterRouting]
    steps: list[FuzzyStep]
    accepted: int
    expected_loss: float
    repairs: int

    def evaluation(self, problem: Problem) -> Evaluation:
        """Evaluates all the clusters' routes as one plan."""
        routes = (route for each in self.subproblems for route in each.best.plan.routes)
        return evaluate(problem, name_routes(problem, [replace(r, vehicle="") for r in routes]))

    def clustering(self) -> Clustering:
        return Clustering(
            self.threshold,
            tuple(tuple(stop.id for stop in each.best.problem.stops) for each in self.subproblems),
            sum(each.is_proved for each in self.subproblems),
            self.repairs,
            tuple(self.steps),
            self.accepted,
            self.expected_loss,
        )


def solve(problem: Problem, run: Run) -> Plan:
    """Returns the best plan of any threshold. Raises InputError for too many stops with windows."""
    has_windows = any(stop.open_min or stop.close_min < np.inf for stop in problem.stops)
    if has_windows and len(problem.stops) > _MOST_STOPS_WITH_WINDOWS:
        raise InputError(
            f"With time windows, the method threshold takes up to {_MOST_STOPS_WITH_WINDOWS} "
            f"stops, and there are {number(len(problem.stops))}. Use best."
        )
    run = with_the_search_ready(run)
    incumbent = Incumbent(problem, run)
    with ThreadPoolExecutor(run.workers) as pool:
        levels = [] if has_windows else list(_levels(problem, run, incumbent, pool))
        if not levels:
            return _as_one_cluster(problem, run, incumbent, has_windows=has_windows)
        bounded = incumbent.evaluation
        bound = bound_of(
            bounded, deadline_of(run, _BOUND_SHARE).left_s, should_stop=run.should_stop
        )
        for level in sorted(levels, key=lambda level: rank_of(level.evaluation(problem))):
            _prove(level.subproblems, run, pool)
            incumbent.offer(level.evaluation(problem).plan)
    for level in levels:
        plan, name = level.evaluation(problem).plan, f"Threshold {amount(level.threshold)}"
        run.finish_stage(name, plan, clustering=level.clustering())
    is_valid = bound is not None and bounded.served == incumbent.evaluation.served
    proof = Proof(bound) if bound is not None and is_valid else None
    run.finish_stage("The best of them", incumbent.evaluation.plan, proof=proof)
    return incumbent.evaluation.plan


def _as_one_cluster(problem: Problem, run: Run, incumbent: Incumbent, *, has_windows: bool) -> Plan:
    """Routes the problem unclustered: it has windows, or no threshold gave usable clusters."""
    incumbent.offer(warm_start_plan(problem, run.seed, deadline_of(run, _SEARCH_SHARE), run.start))
    run.finish_stage("First plan", incumbent.evaluation.plan)
    whole = ClusterRouting(incumbent.evaluation)
    whole.route(deadline_of(run), run.workers)
    note = "No threshold gave clusters in time that the fleet can serve, so it was routed as one."
    # Model IPM lets a van visit a stop only once, so its bound is not one for every plan.
    proof = None if any(map(problem.may_split, problem.stops)) else Proof(whole.bound)
    name = "Model TWM" if has_windows else "As one cluster"
    run.finish_stage(name, whole.best.plan, "" if has_windows else note, proof=proof)
    return whole.best.plan


def _levels(
    problem: Problem, run: Run, incumbent: Incumbent, pool: Executor
) -> Iterator[_ThresholdLevel]:
    """Raises the threshold step by step, and yields each level that the fleet can serve.

    It ends when one set covers all the stops, after too many misses in a row, or at its deadline.
    """
    deadline, most_stops = deadline_of(run, _THRESHOLDS_SHARE), int(run.parameters["cluster_stops"])
    km = problem.travel.matrix(problem.stops).km
    km = np.maximum(km, km.T)
    known: dict[object, ClusterRouting] = {}
    misses, has_level = 0, False
    for threshold in _thresholds(km, run, most_stops):
        centres = None if deadline.is_over else central_sets(km, threshold, deadline)
        if centres is None or (has_level and misses >= _MISSES_IN_A_ROW):
            return
        within = np.where(km[centres] <= threshold, km[centres], np.inf)
        assignment = Assignment(problem, within, most_stops, deadline)
        loss = _expected_loss(problem)
        steps, accepted = accepted_step(assignment.fuzzy_steps(), loss)
        clusters = assignment.clusters(steps[accepted]) if steps else None
        misses = 0 if clusters else misses + 1
        if clusters:
            subproblems, repairs = _first_plans(problem, clusters, known, run, pool)
            level = _ThresholdLevel(threshold, subproblems, steps, accepted, loss, repairs)
            has_level = True
            incumbent.offer(level.evaluation(problem).plan)
            yield level
        if len(centres) == 1:
            return


def _thresholds(km: Floats, run: Run, most_stops: int) -> Iterator[float]:
    """The thresholds in km, rising without end.

    By default the first is where a typical neighbourhood has two thirds of a cluster's most stops.
    """
    neighbour = min(len(km) // 2, most_stops * 2 // 3)
    usual = float(f"{np.median(np.sort(km, axis=1)[:, neighbour]) or km.max() or 1:.2g}")
    threshold = run.parameters["first_threshold"] or usual
    step = run.parameters["threshold_step"] or float(f"{usual / _STEPS_IN_THE_FIRST_THRESHOLD:.1g}")
    while True:
        yield round(threshold, 6)
        threshold += step


def _expected_loss(problem: Problem) -> float:
    """Her ExpectedLoss: the least cost of driving from a depot to the furthest stop."""
    sites, depots = [*problem.depots, *problem.stops], len(problem.depots)
    every = np.arange(len(sites))
    km = problem.travel.between(sites, every[:depots, np.newaxis], every[depots:]).km
    pace = problem.travel.minutes_per_km
    rates = (v.cost_per_km + v.cost_per_hour / 60 * pace(v.speed_kmh) for v in problem.fleet)
    return float(km.min(axis=0).max() * min(rates))


def _first_plans(
    problem: Problem,
    clusters: Sequence[AssignedCluster],
    known: dict[object, ClusterRouting],
    run: Run,
    pool: Executor,
) -> tuple[list[ClusterRouting], int]:
    """A first plan for each cluster, and how many clusters needed repair.

    A cluster whose vans cannot be packed or routed is repaired with any that the others leave.
    `known` caches the plans from one threshold to the next.
    """

    def planned(cluster: AssignedCluster, vans: Sequence[int | None]) -> ClusterRouting:
        if (key := (tuple(cluster.stops), tuple(vans))) not in known:
            fleet = tuple(replace(v, count=n) for v, n in zip(problem.fleet, vans, strict=True))
            sites = (*problem.depots, *(problem.stops[stop] for stop in cluster.stops))
            own = replace(problem, sites=sites, fleet=fleet, set_aside=())
            known[key] = ClusterRouting(
                evaluate(own, warm_start_plan(own, run.seed, deadline_of(run)))
            )
        return known[key]

    def is_feasible(each: ClusterRouting) -> bool:
        visit_counts = Counter(
            halt.site for journey in each.best.journeys for halt in journey.stops
        )
        return each.best.feasible and all(
            n == 1 or problem.may_split(s) for s, n in visit_counts.items()
        )

    subproblems = list(pool.map(lambda cluster: planned(cluster, cluster.vans), clusters))
    infeasible = [place for place, each in enumerate(subproblems) if not is_feasible(each)]
    for place in infeasible:
        others = (each for other, each in enumerate(subproblems) if other != place)
        taken = Counter(j.vehicle_type.name for each in others for j in each.best.journeys)
        spare = [None if v.count is None else v.count - taken[v.name] for v in problem.fleet]
        subproblems[place] = planned(clusters[place], spare)
    return subproblems, len(infeasible)


def _prove(subproblems: Sequence[ClusterRouting], run: Run, pool: Executor) -> None:
    """Solves the unproved clusters, the smallest first, each in its share of the time left."""
    waiting = [each for each in subproblems if not each.is_proved]
    waiting.sort(key=lambda each: len(each.best.problem.stops))

    def route(place: int) -> None:
        deadline: Deadline = deadline_of(run, min(1.0, run.workers / (len(waiting) - place)))
        waiting[place].route(deadline, workers=1)

    list(pool.map(route, range(len(waiting))))
