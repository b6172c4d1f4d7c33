from dataclasses import replace

import pytest

from engine import InputError, Locks, Pin, Rules, Site, Visit, evaluate
from engine.model.quantities import with_quantities
from tests.support.square import broken, plan_of, square

(ROUTE,) = plan_of("DACD").routes
BEGINNING = replace(ROUTE, visits=ROUTE.visits[:2])
PART = replace(ROUTE, visits=(Visit("D"), Visit("A", 1)))


@pytest.mark.parametrize(
    ("locks", "keeping", "breaking"),
    [
        (Locks(routes=(ROUTE,)), ["DACD", "DBD"], ["DACBD"]),
        (Locks(beginnings=(BEGINNING,)), ["DABCD"], ["DCABD"]),
        (Locks(pins=(Pin("B", "Van 2", "Van"),)), ["DAD", "DBCD"], ["DABD", "DCD"]),
        (Locks(pairs=(("A", "C"),)), ["DBACD"], ["DBCAD"]),
    ],
)
def test_the_evaluator_checks_each_lock(locks, keeping, breaking):
    problem = replace(square(), locks=locks)
    assert broken(problem, *keeping) == []
    assert [rule for rule, _ in broken(problem, *breaking)] == ["lock"]


@pytest.mark.parametrize(
    ("locks", "cause"),
    [
        (Locks(pairs=(("A", "Z"),)), 'no site with the id "Z"'),
        (Locks(pairs=(("A", "B"), ("A", "C"))), "contradicts another pair"),
        (Locks(pairs=(("A", "B"), ("B", "A"))), "circle"),
        (Locks(routes=(ROUTE,), pairs=(("A", "B"),)), "contradicts a locked route"),
        (Locks(routes=(ROUTE,), pins=(Pin("A", "Van 2", "Van"),)), "locked to two vehicles"),
        (Locks(routes=(ROUTE,), pins=(Pin("B", "Van 1", "Van"),)), "locked without it"),
        (Locks(beginnings=(PART,), pins=(Pin("A", "Van 1", "Van"),)), "only a part of its demand"),
        (Locks(routes=(ROUTE,), beginnings=(BEGINNING,)), "locked twice"),
    ],
)
def test_locks_that_cannot_all_hold_are_refused(locks, cause):
    with pytest.raises(InputError, match=f"A lock cannot be kept.*{cause}"):
        replace(square(), locks=locks)


def test_the_amounts_of_a_split_are_worked_out_from_ids_alone():
    problem = square({"capacity": 6}, Rules(split=True), A={"demand": 7}, B={"demand": 9})
    plan = with_quantities(problem, plan_of("DABD", "DACD", "DBD"))
    assert [[visit.quantity for visit in route.visits[1:-1]] for route in plan.routes] == [
        [3, 3],
        [4, None],
        [6],
    ]
    assert evaluate(problem, plan).feasible


@pytest.mark.parametrize(
    ("changes", "routes", "parts"),
    [
        ({"A": {"demand": 0, "pickup": 9}, "B": {"pickup": 2}}, ("DABD", "DAD"), [3, 6]),
        ({"A": {"demand": 0, "other_demands": {"kg": 7}}}, ("DAD", "DAD", "DAD"), [5, 1, 1]),
        ({"A": {"demand": 7}, "D": {"stock": 2}}, ("DAD", "EAE"), [2, 5]),
    ],
)
def test_so_are_those_of_pickups_and_further_loads_and_within_stocks(changes, routes, parts):
    fleet, depot = {"capacity": 6, "other_capacities": {"kg": 5}}, Site("E", 9, 9, kind="depot")
    problem = square(fleet, Rules(split=True), extra=[depot], **changes)
    plan = with_quantities(problem, plan_of(*routes))
    assert [route.visits[1].quantity for route in plan.routes] == parts
    assert evaluate(problem, plan).violations == ()


def test_a_locked_part_of_a_pickup_cannot_be_pinned_and_the_whole_can():
    problem, pins = square(A={"demand": 0, "pickup": 4}), (Pin("A", "Van 1", "Van"),)
    with pytest.raises(InputError, match="only a part"):
        replace(problem, locks=Locks(beginnings=(PART,), pins=pins))
    whole = replace(PART, visits=(Visit("D"), Visit("A", 4)))
    assert broken(replace(problem, locks=Locks(beginnings=(whole,), pins=pins)), "DACBD") == []
