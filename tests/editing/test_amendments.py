from dataclasses import replace

import pytest

from engine import InputError, Plan, Route, Rules, Site, TravelMatrix, VehicleType, Visit
from engine.editing import amendments, locking, moves, outages
from engine.editing.repair import repaired
from engine.editing.roster import VisitRef
from engine.editing.state import State
from tests.support.editing import faults, from_table, paths, planned, state_of, unserved
from tests.support.square import plan_of, square


@pytest.fixture
def state():
    return planned(square({"capacity": 7, "count": 2}), "DACD", "DBD")


def test_a_new_stop_goes_to_the_cheapest_place_with_room(state):
    near_a = amendments.add_stop(state, (30, 20), {"id": "N", "demand": 1})
    assert (near_a.label, paths(near_a.state)["Van 1"]) == ("Added ATM N to Van 1", "DANCD")
    heavier = amendments.add_stop(state, (30, 20), {"id": "N", "demand": 2}).state
    assert (paths(heavier)["Van 1"], "N" in paths(heavier)["Van 2"]) == ("DACD", True)


def test_a_new_stop_with_no_room_waits_until_a_van_is_added(state):
    edit = amendments.add_stop(state, (30, 20), {"demand": 5})
    assert edit.label == "Added ATM new-1, for which no van has room"
    assert (paths(edit.state), unserved(edit.state)) == (paths(state), ["new-1"])
    assert paths(amendments.add_van(edit.state, "Van").state)["Van 3"] == "Dnew-1D"


def test_a_changed_stop_moves_only_if_it_breaks_its_route(state):
    assert paths(amendments.change_site(state, "C", {"demand": 3}).state) == paths(state)
    moved = amendments.change_site(state, "C", {"demand": 4}).state
    assert (paths(moved)["Van 1"], faults(moved)) == ("DAD", [])
    earlier = amendments.change_site(state, "C", {"close": 50}).state
    assert faults(earlier) == unserved(earlier) == []
    nowhere = amendments.change_site(state, "C", {"demand": 5}).state
    assert (paths(nowhere), len(faults(nowhere))) == (paths(state), 1)


def test_a_stop_that_was_left_out_on_purpose_stays_out(state):
    without = moves.unserve(state, VisitRef("C", "Van 1", 2)).state
    assert unserved(amendments.move_site(without, "A", (31, 0)).state) == ["C"]


def test_a_removed_stop_leaves_its_route_and_its_locks(state):
    locked = locking.pair(locking.lock_route(state, "Van 1").state, "A", "C").state
    after = amendments.remove_site(locked, "A").state
    assert (paths(after)["Van 1"], faults(after), after.problem.locks.pairs) == ("DCD", [], ())
    assert after.problem.locks.routes == after.plan.routes[:1]


def test_a_depot_moves_and_goes_unless_it_is_the_last(state):
    assert amendments.move_site(state, "D", (30, 40)).state.evaluation.distance_km == 80 + 60
    with pytest.raises(InputError, match="only depot"):
        amendments.remove_site(state, "D")
    two = planned(square(extra=[Site("E", 60, 0, kind="depot")]), "DACBD")
    assert paths(amendments.remove_site(two, "D").state) == {"Van 1": "EACBE"}


def test_a_depot_that_was_set_on_the_map_moves():
    plan = Plan((Route("Van 1", "Van", tuple(map(Visit, ["depot", "A", "depot"]))),))
    state = from_table("id,x,y\nA,30,0", plan, depot=(0, 0))
    assert amendments.move_site(state, "depot", (20, 0)).state.evaluation.distance_km == 20


def test_made_up_ids_do_not_shift_when_a_row_goes():
    plan = Plan((Route("Van 1", "Van", tuple(map(Visit, ["D", "A", "A-2", "D"]))),))
    state = from_table("id,kind,x,y\nD,depot,0,0\nA,atm,30,0\nA,atm,0,40", plan)
    after = amendments.remove_site(state, "A").state
    assert (paths(after), after.evaluation.distance_km) == ({"Van 1": "DA-2D"}, 80)


def test_a_van_out_of_service_hands_its_stops_on_and_can_come_back():
    state = planned(square({"capacity": 7, "count": 3}), "DACD", "DBD")
    after = outages.take_out_of_service(state, "Van 1").state
    assert (sorted(paths(after)), unserved(after), faults(after)) == (["Van 2", "Van 3"], [], [])
    assert faults(moves.give(after, ["A"], "Van 1").state)[-1] == "Van 1 is out of service."
    assert not locking.unlock_route(after, "Van 1").state.problem.locks


def test_a_van_that_breaks_down_keeps_what_it_has_driven():
    frozen = locking.freeze(planned(square({"count": 2}), "DACBD"), 20).state
    after = outages.take_out_of_service(frozen, "Van 1").state
    assert (paths(after)["Van 1"], unserved(after), faults(after)) == ("DAD", [], [])
    assert after.evaluation.journeys[1].timetable.start_min == 20


@pytest.mark.parametrize(("demand", "parts"), [(6, [3, 3]), (3.5, [3, 0.5]), (2, [2])])
def test_the_parts_of_a_split_follow_its_demand(demand, parts):
    routes = (
        Route(f"Van {n}", "Van", (Visit("D"), Visit("A", part), Visit("D")))
        for n, part in ((1, 3), (2, 1))
    )
    state = state_of(square(rules=Rules(split=True)), Plan(tuple(routes)))
    after = amendments.change_site(state, "A", {"demand": demand}).state
    assert [journey.stops[0].quantity for journey in after.evaluation.journeys] == parts


@pytest.mark.parametrize(("pickup", "parts"), [(6, [3, 3]), (4, [3, 1]), (2, [2])])
def test_the_parts_of_a_split_pickup_follow_it(pickup, parts):
    routes = (
        Route(f"Van {n}", "Van", (Visit("D"), Visit("A", part), Visit("D")))
        for n, part in ((1, 3), (2, 1))
    )
    problem = square(rules=Rules(split=True), A={"demand": 0, "pickup": 4})
    state = State(state_of(problem, Plan()).draft, Plan(tuple(routes)))
    after = amendments.change_site(state, "A", {"pickup": pickup}).state
    assert [journey.stops[0].collected[""] for journey in after.evaluation.journeys] == parts


def test_a_new_pickup_above_every_capacity_is_shared():
    state = planned(square({"capacity": 9}), "DACBD")
    after = amendments.add_stop(state, (30, 20), {"id": "N", "demand": 0, "pickup": 12}).state
    halts = [halt for journey in after.evaluation.journeys for halt in journey.stops]
    assert sorted(halt.collected[""] for halt in halts if halt.site.id == "N") == [3, 9]
    assert after.evaluation.feasible


def test_a_removed_stop_takes_its_trip_along():
    state = planned(square(rules=Rules(reload=True)), "DADBDCD")
    assert paths(amendments.remove_site(state, "B").state) == {"Van 1": "DADCD"}


def test_a_stop_that_outgrows_its_vault_moves_to_another():
    depots = {"D": {"stock": 9}, "extra": [Site("E", 90, 0, kind="depot")]}
    state = planned(square(**depots), "DAD", "DBCD")
    after = amendments.change_site(state, "A", {"demand": 5}).state
    assert (sorted(paths(after).values()), faults(after)) == (["DBCD", "EAE"], [])


def test_a_renamed_type_keeps_its_routes_and_a_smaller_fleet_drops_the_shortest(state):
    renamed = repaired(state, replace(state.draft, fleet=(VehicleType("Truck", capacity=7),)))
    assert paths(renamed) == paths(state)
    one_van = repaired(state, replace(state.draft, fleet=(VehicleType(count=1),)))
    assert paths(one_van) == {"Van 1": "DACBD"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda s: amendments.move_site(s, "A", (29, 95)), "latitude 95 is out of range"),
        (lambda s: amendments.change_site(s, "Z", {"demand": 1}), 'no site with the id "Z"'),
        (lambda s: amendments.add_van(s, "Van"), "as many"),
    ],
)
def test_a_change_that_makes_no_sense_is_refused(change, cause):
    state = from_table("id,kind,lat,lon\nD,depot,41.08,28.97\nA,atm,41.06,28.99", plan_of("DAD"))
    with pytest.raises(InputError, match=cause):
        change(state)


def test_a_table_of_distances_has_none_for_a_new_stop():
    problem = square()
    matrix = TravelMatrix("DABC", problem.travel.matrix(problem.sites).km)
    with pytest.raises(InputError, match="come from a table"):
        amendments.add_stop(planned(replace(problem, travel=matrix), "DAD"), (1, 1), {})
