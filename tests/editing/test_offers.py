import random

import pytest

from engine import solve
from engine.base import notation
from engine.editing import locking, moves, offers
from engine.editing.roster import VisitRef
from tests.support.editing import planned, state_of
from tests.support.random_problems import random_problem
from tests.support.square import square


def test_every_van_is_offered_and_one_that_breaks_a_rule_comes_last():
    state = planned(square({"capacity": 5, "fixed_cost": 100}), "DCD", "DAD", "DBD")
    roster, visit = moves.roster_of(state), VisitRef("C", "Van 1", 1)
    ranked = offers.ranked(offers.for_visit(roster, visit, van) for van in roster)
    assert [offer.description for offer in ranked] == [
        "Van 3, after Depot D: cost −160, −60.0 km",
        "Van 4, after Depot D: cost ±0, ±0.0 km",
        "Van 2, after Depot D: cost −140, −40.0 km",
    ]
    assert "more than it holds" in ranked[-1].fault


def test_with_no_rates_an_offer_has_only_km():
    roster = moves.roster_of(planned(square(), "DACBD"))
    with notation.using(has_rates=False):
        assert offers.for_stops(roster, ["A", "B"], None).description == "Unserved: −40.0 km"


@pytest.mark.parametrize("seed", range(25))
def test_the_price_before_the_drop_is_the_change_after_it(seed):
    rng, problem = random.Random(seed), random_problem(seed, stops=9)
    state = state_of(problem, solve(problem, parameters={"iterations": 5}, workers=1))
    roster = moves.roster_of(state)
    for van in (*roster, None):
        stops = [stop.id for stop in rng.sample(problem.stops, rng.randint(1, 3))]
        offer, before = offers.for_stops(roster, stops, van), state.evaluation
        after = moves.give(state, stops, van).state.evaluation
        assert offer.cost == pytest.approx(after.cost - before.cost, abs=1e-6)
        assert offer.km == pytest.approx(after.distance_km - before.distance_km, abs=1e-6)


def test_an_offer_for_a_stop_that_is_already_served_says_so():
    roster = moves.roster_of(locking.freeze(planned(square(), "DACBD"), 45).state)
    driven = "Van 1 has already driven this part of its day in another way."
    assert offers.for_visit(roster, VisitRef("A", "Van 1", 1), "Van 2").fault == driven
    assert [offers.for_stops(roster, [stop], None).fault for stop in "CB"] == [driven, ""]
