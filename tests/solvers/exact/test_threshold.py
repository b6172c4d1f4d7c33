import csv
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.exact import solomon
from benchmarks.instances import FAMILIES
from engine import Planar, Problem, Rules, Site, VehicleType, evaluate, solve
from engine.model.evaluator.optimality import verdict
from engine.solvers.exact.threshold.assignment import accepted_step
from engine.solvers.exact.threshold.covering import central_sets
from engine.solvers.exact.threshold.routing import ClusterRouting
from engine.solvers.integer_program import Deadline
from engine.solvers.proof import FuzzyStep
from engine.solvers.stages import proved_bound, stages_of
from tests.support.brute_force import brute_force
from tests.support.outside import shared
from tests.support.random_problems import random_problem
from tests.support.square import outcome, square


def stages(problem, seconds=600, **parameters):
    news = []
    solve(problem, "threshold", seconds=seconds, parameters=parameters, on_progress=news.append)
    return stages_of(problem, news)


@pytest.mark.parametrize("threshold", [25, 31.9])
def test_her_set_covering_example(threshold):
    km = np.array([[0, 40, 25, 5], [40, 0, 15, 45], [25, 15, 0, 32], [5, 45, 32, 0]])
    assert (central_sets(km, threshold, Deadline(600)) + 1).tolist() == [2, 4]


def test_her_fuzzy_iterations_stop_where_hers_do():
    with shared("papers/ozfirat/ifgp_iterations.csv").open() as file:
        rows = list(csv.DictReader(file))
    cases = {row["case"]: [other for other in rows if other["case"] == row["case"]] for row in rows}
    assert len(cases) == 13
    for case, own in cases.items():
        steps = [FuzzyStep(int(row["vehicles"]), float(row["fixed_cost"])) for row in own]
        accepted = accepted_step(steps, float(own[0]["expected_loss"]))[1]
        assert own[accepted]["chosen_by_rule"] == "yes", case


@pytest.mark.slow
def test_her_worked_instance_has_her_clusters_and_iterations():
    """Instance 4, in Tables 4.7 and 4.9."""
    shared("public/hvrp")
    (case,) = (case for case in FAMILIES["golden"].cases() if case.name.endswith("04"))
    found = stages(case.load(), first_threshold=36, threshold_step=2, seconds=4)
    assert [len(stage.clustering.clusters) for stage in found[:-1]] == [2, 2, 1]
    level = found[1].clustering
    assert level.steps == ((3, 7000), (4, 7000), (5, 6500), (6, 6000))
    assert (level.accepted_step, round(level.expected_loss)) == (3, 33)
    assert found[-1].evaluation.cost == pytest.approx(6437.33, abs=0.01)


def test_with_windows_model_twm_proves_her_figure():
    shared("public/vrptw")
    found = stages(solomon("C101", 50))
    assert (found[-1].name, round(found[-1].evaluation.cost, 1)) == ("Model TWM", 363.2)
    assert verdict(found[-1].evaluation, proved_bound(found)) == "Proved optimal"


def test_a_cluster_is_routed_to_the_optimum_from_a_poor_plan():
    improved = 0
    for seed in range(60):
        problem = random_problem(seed, 4, without=("even_hours", "split", "reload"), is_tiny=True)
        plain = {"cost_per_hour": 0, "break_min": 0, "max_duration_min": np.inf, "max_km": np.inf}
        sites = (replace(s, release_min=0, pickup=0, other_pickups={}) for s in problem.sites)
        fleet = (replace(vehicle, **plain, end_min=np.inf) for vehicle in problem.fleet)
        problem = replace(problem, sites=tuple(sites), fleet=tuple(fleet))
        first = evaluate(problem, solve(problem, "ssa"))
        if first.feasible:
            (cluster := ClusterRouting(first)).route(Deadline(600), workers=1)
            assert cluster.best.cost == pytest.approx(brute_force(problem).cost), seed
            assert cluster.is_proved, seed
            improved += cluster.best.cost < first.cost
    assert improved > 10


def test_model_ipm_splits_a_delivery_to_save_a_van():
    stops = {name: {"demand": 4} for name in "ABC"}
    problem = square({"capacity": 6, "count": 3, "fixed_cost": 50}, Rules(split=True), **stops)
    cluster = ClusterRouting(outcome(problem, "DAD", "DBD", "DCD"))
    cluster.route(Deadline(600), workers=1)
    assert (cluster.best.cost, cluster.best.feasible, cluster.is_proved) == (340, True, True)


def test_an_assignment_that_cannot_be_packed_gets_more_vans():
    """Three loads of 4 add up to two vans of 6, and need three."""
    stops = {name: {"demand": 4} for name in "ABC"}
    found = stages(square({"capacity": 6}, **stops), first_threshold=50)
    assert (found[0].clustering.steps[0].vehicles, found[0].clustering.repaired) == (2, 1)
    assert (found[-1].evaluation.feasible, found[-1].evaluation.cost) == (True, 240)


def test_a_fleet_that_fits_no_clustering_still_gets_a_plan():
    far_apart = [Site(str(n), 100 * (n % 2), n, demand=1) for n in range(6)]
    sites = (Site("D", 50, 0, kind="depot"), *far_apart)
    found = stages(Problem(sites, (VehicleType(count=1),), Planar()), cluster_stops=3)
    assert found[-1].evaluation.feasible
    assert "routed as one" in found[-1].note


@pytest.mark.slow
def test_it_breaks_no_rule_and_its_bound_is_not_above_the_searchs_plan():
    for seed in range(40):
        problem = random_problem(seed, 3 + seed % 6, without=("even_hours", "reload"))
        found = stages(problem, seconds=0.3, cluster_stops=4)
        ours = found[-1].evaluation
        rival = evaluate(problem, solve(problem, parameters={"iterations": 2000}, workers=1))
        assert ours.violations == (), seed
        assert ours.served != rival.served or (proved_bound(found) or 0) <= rival.cost + 1e-6, seed
