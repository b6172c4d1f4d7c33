import pytest

from engine import InputError, VehicleType
from engine.editing import locking, moves, outages
from engine.editing.roster import VisitRef
from tests.support.editing import faults, paths, planned, unserved
from tests.support.square import square


def spares(state, van):
    return outages.spares_for(moves.roster_of(state), van)


def test_the_spare_drives_the_very_route_with_its_locks():
    state = planned(square({"count": 3}), "DCAD", "DBD")
    state = locking.pin(state, "A", "Van 1").state
    state = locking.lock_up_to(state, VisitRef("C", "Van 1", 1)).state
    edit = outages.take_out_of_service(state, "Van 1", "Van 3")
    assert edit.label == "Took Van 1 out of service, and sent Van 3"
    assert (paths(edit.state), faults(edit.state)) == ({"Van 2": "DBD", "Van 3": "DCAD"}, [])
    locks = locking.locks_in_words(edit.state.problem, edit.state.problem.locks)
    assert [lock.description for lock in locks] == [
        "Van 1 is out of service",
        "Van 3 keeps its first 1 visit",
        "ATM A is served by Van 3",
    ]


def test_a_spare_of_its_own_type_is_offered_first_and_a_busy_van_never():
    fleet = (VehicleType(name="Car", count=1), VehicleType(name="Van", count=3))
    state = planned(square(fleet), "DACD", "DBD")
    assert (spares(state, "Van 1"), spares(state, "Van 3")) == (["Van 3", "Car"], [])
    assert spares(outages.take_out_of_service(state, "Van 3").state, "Van 1") == ["Car"]
    with pytest.raises(InputError, match="Van 2 is not free to take over from Van 1"):
        outages.take_out_of_service(state, "Van 1", "Van 2")


def test_a_smaller_spare_takes_what_it_can_and_the_others_the_rest():
    fleet = (VehicleType(name="Van", count=2), VehicleType(name="Car", count=1, capacity=4))
    after = outages.take_out_of_service(planned(square(fleet), "DACD", "DBD"), "Van 1", "Car")
    assert (paths(after.state)["Car"], sorted(paths(after.state)["Van 2"])) == ("DAD", [*"BCDD"])
    assert (faults(after.state), unserved(after.state)) == ([], [])


def test_after_a_breakdown_the_spare_loads_afresh_and_the_van_brings_its_cash_back():
    frozen = locking.freeze(planned(square({"count": 2}), "DACBD"), 20).state
    after = outages.take_out_of_service(frozen, "Van 1", "Van 2").state
    assert (paths(after), faults(after)) == ({"Van 1": "DAD", "Van 2": "DCBD"}, [])
    vans = after.evaluation.ledger.vehicles
    assert [(van.loaded, van.delivered, van.returned) for van in vans] == [(9, 4, 5), (5, 5, 0)]
    assert after.evaluation.journeys[1].timetable.start_min == 20


def test_the_spare_takes_no_cash_that_the_depot_no_longer_has():
    problem = square({"count": 2}, D={"stock": 11})
    frozen = locking.freeze(planned(problem, "DACBD"), 20).state
    after = outages.take_out_of_service(frozen, "Van 1", "Van 2").state
    assert (paths(after)["Van 2"], unserved(after), faults(after)) == ("DCD", ["B"], [])


def test_a_van_that_broke_down_on_the_road_is_given_no_more_work():
    frozen = locking.freeze(planned(square({"count": 2}), "DACBD"), 20).state
    after = outages.take_out_of_service(frozen, "Van 1", "Van 2").state
    assert moves.roster_of(after).in_service() == ["Van 2"]
    assert "Van 1 is out of service." in faults(moves.give(after, ["C"], "Van 1").state)
    assert locking.unlock_route(after, "Van 1").label == "Put Van 1 back in service"


def test_a_spare_that_can_take_nothing_is_not_said_to_be_sent():
    fleet = (VehicleType(name="Van", count=2), VehicleType(name="Car", count=1, capacity=1))
    edit = outages.take_out_of_service(planned(square(fleet), "DACD", "DBD"), "Van 1", "Car")
    assert edit.label == "Took Van 1 out of service"
