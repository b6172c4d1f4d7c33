"""PyVRP's plans keep the rules that PyVRP itself does not have."""

import pytest

from engine import InputError, VehicleType, evaluate, solve
from engine.solvers.features import features_of
from engine.solvers.registry import METHODS
from tests.support.cash_days import LEAST_KM, at, daily, line
from tests.support.daily_problems import daily_problem

pytestmark = pytest.mark.without_search


def solved(problem):
    return evaluate(problem, solve(problem, "pyvrp", parameters={"iterations": 40}))


@pytest.mark.parametrize("name", LEAST_KM)
def test_a_day_worked_by_hand(name):
    problem, km = LEAST_KM[name]
    result = solved(problem)
    assert (result.feasible, result.distance_km) == (True, km)


def test_a_crew_sets_out_early_enough_for_the_common_break_to_be_its_own():
    """Setting out at 12:30 would do for both stops, with no time between them for a break."""
    stops = at("A", 30, service_min=100, **daily(13, 13)), at("B", 230, **daily(18, 18))
    crew = VehicleType(start_min=360, break_min=30, fixed_cost=500, max_duration_min=1200)
    result = solved(line(*stops, at("C", 5, service_min=100), fleet=(crew,)))
    assert result.feasible
    assert all(
        journey.timetable.crew_break or journey.timetable.duration_min <= 300
        for journey in result.journeys
    )


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (line(at("D", 0, stock=50), at("A", 10, demand=60)), "a depot's stock"),
        (line(at("A", 10, release_min=660), fleet=(VehicleType(break_min=30),)), "breaks that"),
    ],
)
def test_what_it_cannot_keep_is_refused(problem, cause):
    with pytest.raises(InputError, match=f"cannot honour {cause}"):
        solve(problem, "pyvrp")


@pytest.mark.slow
def test_no_rule_is_broken_on_random_days():
    problems = {seed: daily_problem(seed, 2 + seed % 9) for seed in range(100)}
    taken = {s: p for s, p in problems.items() if features_of(p) <= METHODS["pyvrp"].supports}
    assert sum(problem.has_several_turns for problem in taken.values()) > 10
    for seed, problem in taken.items():
        assert solved(problem).violations == (), seed
